import { countedOver, hasLonePrefix, isScaled } from '../qualifiers.ts';

export const DIRECTIONS = ['in', 'out'] as const;
export type Direction = (typeof DIRECTIONS)[number];

/** A rate in units of `mbps` Mbit/s, or with no `mbps`, a count of bytes that only grows. */
export interface Unit {
  name: string;
  mbps?: number;
}

export const BYTE_COUNT: Unit = { name: 'bytes counted so far' };

const DIRECTION_WORDS: Record<Direction, RegExp> = {
  in: /^(in|input|inbound|incoming|ingress|rx|receive|received|recv)$/,
  out: /^(out|output|outbound|outgoing|egress|tx|transmit|transmitted|sent)$/,
};
const NOT_TRAFFIC =
  /pkts|packets?|pps|errors?|errs|discards?|drops?|dropped|util|percent|pct|multicast|broadcast|speed|capacity|prev|delta|ipv6|^(id|p?95(th)?)$/;
const POWERS = ['', 'k', 'm', 'g', 't'];
const PER_SECOND = '(?:ps|[ _]?(?:/|per)[ _]?s(?:ec(?:ond)?)?|_s(?:ec)?)';
const RATE_UNIT = new RegExp(
  `(?<![a-z])(?:([kmgt])(?:ilo|ega|iga|era)?(i)?)?(?:(bits?)${PER_SECOND}?|(b|bytes?|octets?)${PER_SECOND})(?![a-z])`,
  'i',
);

/** Apart at case changes: ifHCInOctets gives if, HC, In and Octets. Units such as kB and MiB stay whole. */
function spaced(text: string): string {
  return text
    .replace(/(?<=[a-z])(?<!(?:^|[^A-Za-z])(?:k|[KMGT]i))(?=[A-Z])/g, ' ')
    .replace(/([A-Z]{2})([A-Z][a-z]+)(?<!Bps)/g, '$1 $2');
}

export function wordsOf(text: string): string[] {
  return spaced(text)
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter(Boolean);
}

/** The one direction that a heading, label or metric's name states. */
export function directionOf(text: string): Direction | undefined {
  const words = wordsOf(text).map((word) => word.replace(/^if(?:hc)?(in|out)octets$/, '$1'));
  const stated = DIRECTIONS.filter((direction) => words.some((word) => DIRECTION_WORDS[direction].test(word)));
  return stated.length === 1 ? stated[0] : undefined;
}

/** It counts packets or errors, say, whatever its direction. */
export function isNotTraffic(text: string): boolean {
  return text.includes('%') || wordsOf(text).some((word) => NOT_TRAFFIC.test(word));
}

/** The unit that a heading, label or metric's name states. A capital B is bytes, unless all is in capitals. */
export function unitOf(text: string): Unit | undefined {
  if (isScaled(text) || countedOver(text) !== undefined) return undefined;
  const [match, prefix = '', binary, , base = ''] = RATE_UNIT.exec(spaced(text)) ?? [];
  // "K bytes" are not bytes.
  if (!prefix && hasLonePrefix(spaced(text))) return undefined;
  if (match) {
    const bytes = base.length > 1 || (base === 'B' && /[a-z]/.test(match));
    const size = (binary ? 1024 : 1000) ** POWERS.indexOf(prefix.toLowerCase());
    const name = `${prefix.toUpperCase().replace(/^K$/, 'k')}${binary ? 'i' : ''}${bytes ? 'byte' : 'bit'}/s`;
    // MB/S may be either.
    return match.includes('B/S') ? undefined : { name, mbps: ((bytes ? 8 : 1) * size) / 1e6 };
  }
  const words = wordsOf(text);
  if (!words.some((word) => /^(bytes|(if(hc)?(in|out))?octets|byte64)$/.test(word))) return undefined;
  if (words.some((word) => /^i?rate\d*[smh]?$/.test(word))) {
    return /\*|\b8\b/.test(text) ? undefined : { name: 'byte/s', mbps: 8e-6 };
  }
  return BYTE_COUNT;
}

/** The columns or labels that can name each thing, the most telling first, in lower case and without punctuation. */
export const NAMES = {
  router: 'router routername target hostname sysname host device devicename node agenthost source instance'.split(' '),
  interface: 'interface interfacename ifname intf iface port portname if name ifdescr'.split(' '),
  class: 'class trafficclass forwardingclass cbqoscmname classmap queue queuenumber jnxcosqstatqueuenr'.split(' '),
  time: 'time timestamp datetime date'.split(' '),
};

export function bare(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/\(.*\)|[^a-z\d]/g, '')
    .trim();
}

/** The indexes of the headings that name this thing, the most telling first. */
export function findNamed(headings: readonly string[], thing: keyof typeof NAMES): number[] {
  const plain = headings.map(bare);
  return NAMES[thing].map((name) => plain.indexOf(name)).filter((index) => index >= 0);
}
