import type { Direction } from './headings.ts';
import { directionIn, type Shown, type ShowParser, type ShowSink } from './show.ts';

export const IOS_OUTPUT = /^\s*(\S+ is [a-z -]+, line protocol is |Service-policy (in|out)put:)/m;

const INTERFACE = /^(\S+) is [a-z -]+, line protocol is /;
const RATE = /^\d+ (?:second|minute)s? (in|out)put rate (\d+) bits\/sec/;
const BYTES = /^\d+ packets (in|out)put, (\d+) bytes/;
const BARE_INTERFACE = /^[A-Z][A-Za-z-]+\d[\d/:.]*$/;
const POLICY = /^Service-policy (in|out)put:/;
const CLASS = /^Class-map: (\S+)/;
const CLASS_BYTES = /^\d+ packets, (\d+) bytes/;
const CLASS_RATE = /^\d+ (?:second|minute)s? offered rate (\d+) bps(?:, drop rate (\d+) bps)?/;
const CLASS_SENT = /^\(pkts output\/bytes output\) \d+\/(\d+)/;

/** `show interfaces`. A rate and its byte count are on different lines, so each is passed on alone. */
function readInterfaces(sink: ShowSink): ShowParser['read'] {
  let name = '';
  return (line) => {
    name = INTERFACE.exec(line)?.[1] ?? name;
    if (!name) return;
    const [rate, bytes] = [RATE.exec(line), BYTES.exec(line)];
    if (rate) sink.counter({ interface: name, direction: directionIn(rate[1]), queue: null, bps: Number(rate[2]) });
    if (bytes)
      sink.counter({ interface: name, direction: directionIn(bytes[1]), queue: null, bytes: Number(bytes[2]) });
    const members = /^(?:Members in this channel:(.*)|Member \d+ : ([^\s,]+))/.exec(line);
    for (const member of (members?.[1] ?? members?.[2] ?? '').match(/\S+/g) ?? []) sink.member(member, name);
  };
}

/**
 * `show policy-map interface`. A class with a child policy counts all that the child's classes do, so a class is held
 * back until it is known to have none. Drops are taken off, as the interface's own counter has none of them.
 */
function readPolicies(sink: ShowSink): ShowParser['read'] {
  let name = '';
  let direction: Direction | null = null;
  let held: Shown | null = null;
  /** The class-default of a child policy is not that of its parent, though both are low. */
  let seen = new Set<string>();
  return (line) => {
    if (/^Service-policy\s*:/.test(line)) held = null;
    const [policy, heading] = [POLICY.exec(line), CLASS.exec(line)];
    const leaves = BARE_INTERFACE.test(line) || INTERFACE.test(line) || /^Control Plane|^$/.test(line);
    if (held && (policy || heading || leaves)) {
      while (seen.has(`${held.queue}`)) held.queue = `${held.queue}, again`;
      seen.add(`${held.queue}`);
      sink.counter(held);
      held = null;
    }
    if (leaves) [name, direction] = [BARE_INTERFACE.test(line) ? line : '', null];
    if (policy) [direction, seen] = [directionIn(policy[1]), new Set()];
    if (heading && name && direction) held = { interface: name, direction, queue: heading[1] };
    if (!held) return;
    const [offered, sent, rate] = [CLASS_BYTES.exec(line), CLASS_SENT.exec(line), CLASS_RATE.exec(line)];
    if (offered) held.bytes ??= Number(offered[1]);
    if (sent) held.bytes = Number(sent[1]);
    if (rate) held.bps = Math.max(0, Number(rate[1]) - Number(rate[2] ?? 0));
  };
}

export function iosParser(sink: ShowSink): ShowParser {
  const readers = [readInterfaces(sink), readPolicies(sink)];
  return {
    name: 'IOS show output',
    read(line) {
      for (const read of readers) read(line);
    },
  };
}
