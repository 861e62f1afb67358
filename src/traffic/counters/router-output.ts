import { basename, dirname } from 'node:path';
import { Fault } from '../../network/units.ts';
import { plural } from '../../network/wording.ts';
import type { Reading } from '../reading.ts';
import { parseTime, type Time } from '../times.ts';
import type { Collector, CounterFile } from './collector.ts';
import { IOS_OUTPUT, iosParser } from './ios.ts';
import { JUNOS_OUTPUT, junosParser } from './junos.ts';
import type { ShowParser, ShowSink } from './show.ts';

/** `user@ams-re0> show`, `par#sh` and `RP/0/RP0/CPU0:par#show`. */
const PROMPT = /^(?:[\w.-]+@([\w.-]+)[>#]|(?:RP\/[\w/]+:)?([\w.-]+)[>#]) ?sh/;
/** From `show system uptime` and `show clock`. Only differences are used, so the zone does not matter. */
const JUNOS_CLOCK = /^Current time: (\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)/;
const IOS_CLOCK = /^[*.]?(\d\d?:\d\d:\d\d(?:\.\d+)?) \S+ \w{3} (\w{3} +\d\d? \d{4})$/;

export function isRouterOutput(text: string): boolean {
  return JUNOS_OUTPUT.test(text) || IOS_OUTPUT.test(text);
}

/** The file's name, ever shorter, so that ams-queues.txt finds ams; then its folder's. */
function namesInPath(file: string): string[] {
  const name = basename(file);
  const starts = [...name.matchAll(/[-_. @]/g)].map(({ index }) => name.slice(0, index)).reverse();
  // What is cut off must not be part of another router's name, as in ams-2 or ams-sw1.
  const isWhole = (start: string) =>
    /^(\.|[-_ @](sh|int|if|queue|cos|qos|policy|counter|before|after|\d{4}))/i.test(name.slice(start.length));
  return [...starts.filter(isWhole), name, basename(dirname(file))];
}

/** Without what a pager and a terminal leave in a captured session. */
function cleaned(line: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: backspaces and colour codes are what it removes
  return line.replace(/ ?--More-- ?|---\(more[ \d%]*\)---|\x1b\[[\d;]*[A-Za-z]|\x08/g, '').trim();
}

function clockIn(line: string): Time | undefined {
  const [junos, ios] = [JUNOS_CLOCK.exec(line), IOS_CLOCK.exec(line)];
  const time = (junos || ios) && parseTime(junos?.[1] ?? `${ios?.[2]} ${ios?.[1]}`);
  return time && !(time instanceof Fault) ? time : undefined;
}

/** Saved output of one router, or a session's log with several. No message quotes it, since a log may hold a secret. */
export function readRouterOutput(text: string, source: CounterFile, collector: Collector): Reading {
  const { file } = source;
  const { topology, findings } = collector;
  const lines = text.split('\n').map(cleaned);
  const hostIn = (line: string) => PROMPT.exec(line)?.slice(1).find(Boolean);
  // With several prompts in one log, the file's name is no guide.
  const byPath = new Set(lines.flatMap((line) => hostIn(line) ?? [])).size > 1 ? [] : namesInPath(file);
  let host: string | undefined;
  let time: Time | null = null;
  let position = { file, line: 1 };
  const routers = new Set<string>();
  let count = 0;

  const routerNow = (): number | undefined => {
    if (source.router) return collector.findRouter([source.router], () => ({ position: source.namedAt }));
    const names = host ? [host, host.replace(/[-_.]re[01]$|^re[01][-_.]/, ''), ...byPath] : byPath;
    return collector.findRouter(names.length > 0 ? names : [basename(file)], () => ({ position }));
  };
  const sink: ShowSink = {
    counter({ bps, bytes, ...channel }) {
      count++;
      const router = routerNow();
      if (router === undefined) return;
      routers.add(topology.routers[router].name);
      collector.add({ router, ...channel }, { time, mbps: bps && bps / 1e6, bytes, position }, true);
    },
    member(port, bundle) {
      const router = routerNow();
      if (router !== undefined) collector.addMember(router, port, bundle);
    },
  };
  const parsers: ShowParser[] = [
    ...(JUNOS_OUTPUT.test(text) ? [junosParser(sink)] : []),
    ...(IOS_OUTPUT.test(text) ? [iosParser(sink)] : []),
  ];
  const feed = (line: string) => {
    for (const parser of parsers) parser.read(line);
  };
  for (const [index, line] of lines.entries()) {
    const [prompt, clock] = [hostIn(line), clockIn(line)];
    if (prompt || clock) feed('');
    position = { file, line: index + 1 };
    if (prompt && prompt !== host && host !== undefined) time = null;
    [host, time] = [prompt ?? host, clock ?? time];
    if (line) feed(line);
  }
  feed('');
  if (count === 0) {
    const hint = 'Save "show interfaces" from IOS, and "show interfaces detail" from Junos.';
    findings.warn(
      'counter-gap',
      'empty',
      'file',
      'This output holds no rate or byte count.',
      { position: { file, line: 1 } },
      hint,
    );
  }
  const names = parsers.map(({ name }) => name).join(' and ');
  const whose = routers.size === 1 ? [...routers][0] : plural(routers.size, 'router');
  return { file, how: [`${names} of ${whose}`], leftOut: [] };
}
