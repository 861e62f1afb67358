// Text → captures.
import { type Diagnostic, error, InputError, type Position, warning } from '../../network/diagnostics.ts';
import { readBytes } from '../../network/files.ts';
import type { PlatformName } from '../../network/model.ts';
import { decodeText } from '../../network/text.ts';
import { birdDump } from '../../platforms/bird/read/lsdb.ts';
import { cleanLine, isCliError } from '../../platforms/capture.ts';
import { iosDump } from '../../platforms/ios/read/lsdb.ts';
import { junosDump } from '../../platforms/junos/read/lsdb.ts';
import type { Capture, DumpLine, DumpReader } from '../../platforms/lsdb.ts';

const MAX_DUMP_BYTES = 64 * 2 ** 20;

export const DUMP_READERS: Record<PlatformName, DumpReader> = { ios: iosDump, junos: junosDump, bird: birdDump };

const quoted = (platform: PlatformName) => DUMP_READERS[platform].commands.map((one) => `"${one}"`).join(' and ');

export function howToDump(platform?: PlatformName): string {
  if (platform) return `Save the whole output of ${quoted(platform)}, with paging off.`;
  return `Save the output of ${quoted('ios')} (IOS), ${quoted('junos')} (Junos), or ${quoted('bird')} (BIRD).`;
}

/** These look enough like IOS to be misread as it. */
const OTHER_SYSTEMS: [name: string, mark: RegExp][] = [
  ['Cisco NX-OS', /^OSPF Router with ID .*\(Process ID \S+ VRF /],
  ['FRR or Quagga', /^OSPF Router with ID \([\d.]+\)$|^LS Type: router-LSA|"(routerLinkStates|Router Link States)" ?:/],
  ['Arista EOS', /^OSPF Router with ID ?\([\d.]+\) \((Instance|Process) ID \d+\) \(VRF /],
  ['NX-OS, EOS or FRR', /^TOS 0 Metric: /],
];
const OSPF_V3 = /^OSPFv3 |^OSPF3 |^network \[[\d.]+-\d+\]|^(stubnet|address) \S*:/;
const STRUCTURED = /<ospf-database-information|"ospf-database-information"/;
const REFUSED =
  /^% ?OSPF: |is not running|: is not up$|^There are multiple OSPF protocols|^Unable to connect to server/;

function linesOf(file: string, text: string): DumpLine[] {
  return text.split(text.includes('\n') ? '\n' : '\r').flatMap((raw, index) => {
    const clean = cleanLine(raw)
      .text.replace(/[\s\u200b]+/g, ' ')
      .trim();
    return clean ? { text: clean, position: { file, line: index + 1 } } : [];
  });
}

function whyEmpty(file: string, lines: DumpLine[]): Diagnostic {
  const first = (pattern: RegExp) => lines.find(({ text }) => pattern.test(text))?.position;
  const fault = (code: string, message: string, position: Position, hint = howToDump()) =>
    error(code, message, { position, hint });
  const [v3, structured] = [first(OSPF_V3), first(STRUCTURED)];
  if (v3) return fault('lsdb-unsupported', 'This is an OSPFv3 database, and mtrgen plans OSPFv2.', v3);
  if (structured)
    return fault('lsdb-unsupported', 'This dump is XML or JSON, and mtrgen reads plain text.', structured);
  for (const [platform, { listing }] of Object.entries(DUMP_READERS)) {
    const position = first(listing);
    const message = 'This is only a summary listing of LSAs: it shows no links or metrics.';
    if (position) return fault('lsdb-listing', message, position, howToDump(platform as PlatformName));
  }
  const refusal = lines.find(({ text }) => isCliError(text) || REFUSED.test(text));
  if (refusal) return fault('not-lsdb', "This holds the router's refusal instead of a database.", refusal.position);
  const headless = first(/^LS Type: |^bits 0x\w+, link count|^distance \d+$/);
  if (headless) {
    const message = 'This dump is truncated, or has no router or network LSA under a heading that names its area.';
    return fault('lsdb-truncated', message, headless);
  }
  const message = lines.length ? 'This is not an OSPF database from IOS, Junos or BIRD.' : 'This dump is empty.';
  return fault('not-lsdb', message, { file, line: lines[0]?.position.line ?? 1 });
}

export interface Dump {
  captures: Capture[];
  diagnostics: Diagnostic[];
}

/**
 * Any mix of platforms and commands. A terminal log may hold secrets, so no message quotes it. With no LSA in it, the
 * reason is an error among the diagnostics; an InputError is thrown for text that could be misread.
 */
export function parseDump(file: string, text: string): Dump {
  const lines = linesOf(file, text);
  for (const [system, mark] of OTHER_SYSTEMS) {
    const position = lines.find((line) => mark.test(line.text))?.position;
    const message = `This dump is from ${system}, which is not supported.`;
    const hint = `Any IOS, Junos or BIRD router in the area has the same database. ${howToDump()}`;
    if (position) throw new InputError(error('lsdb-unsupported', message, { position, hint }));
  }
  const captures = Object.values(DUMP_READERS)
    .flatMap((reader) => reader.read(lines))
    .filter(({ lsas }) => lsas.length > 0)
    .sort((a, b) => (a.position.line ?? 0) - (b.position.line ?? 0));
  if (!captures.length) return { captures, diagnostics: [whyEmpty(file, lines)] };
  const last = lines[lines.length - 1];
  if (!/\d$/.test(text) || !/^(?!stubnet|xnetwork|external|nssa).*metrics?:? \d+$/i.test(last.text))
    return { captures, diagnostics: [] };
  const message = 'The dump ends on a metric with no line end after it, so that number may be cut short.';
  return { captures, diagnostics: [warning('lsdb-truncated', message, { position: last.position })] };
}

/** A file that holds no LSA is a fault, unless it is an answer with none, as of a network with no LAN. */
export function readDumps(files: readonly string[], namedAt?: Position): Dump {
  const dumps = files.map((file) => {
    const { text } = decodeText(readBytes(file, MAX_DUMP_BYTES, namedAt));
    const dump = parseDump(file, text);
    return {
      ...dump,
      isAnswer: /OSPF Router with ID|\bospf da\w* ne/.test(text) && dump.diagnostics[0]?.code === 'not-lsdb',
    };
  });
  const captures = dumps.flatMap((dump) => dump.captures);
  const diagnostics = dumps.flatMap((dump) => (dump.isAnswer && captures.length ? [] : dump.diagnostics));
  if (diagnostics.some(({ severity }) => severity === 'error')) throw new InputError(diagnostics);
  return { captures, diagnostics };
}
