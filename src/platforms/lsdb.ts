// What a dump of the link-state database holds, in no vendor's terms. Each platform's read/lsdb.ts gives it.
import { isIPv4 } from 'node:net';
import { Netmask } from 'netmask';
import { error, InputError, type Position } from '../network/diagnostics.ts';
import { MAX_METRIC, type PlatformName } from '../network/model.ts';

/** Seconds. An LSA of this age is being withdrawn (RFC 2328 §14). */
export const MAX_AGE = 3600;

/** One entry of a router LSA (RFC 2328 §A.4.2). */
export interface RouterLink {
  kind: 'router' | 'transit' | 'stub' | 'virtual';
  /** The neighbour's router ID, the `id` of a network LSA, or a stub's prefix. */
  id: string;
  /** Of the interface. Null if it is unnumbered, or the dump does not show it. */
  address: string | null;
  metric: number;
  /** By MT-ID (RFC 4915 §3.4.1). Null if the dump does not show them. */
  topologies: Map<number, number> | null;
  position: Position;
}

export interface LsaHeader {
  area: number;
  /** The ID of the router that announces it. */
  router: string;
  age: number;
  /** Signed, so that the larger is the newer. Null if the dump does not show it. */
  sequence: number | null;
  /** The dump's router marks it as left behind by a router that it cannot reach. */
  unreachable?: boolean;
  /** What shows that the dump lacks part of it, to follow its name in a sentence. */
  cut?: string;
  /** Nothing shows that its list is whole. */
  mayBeCut?: boolean;
  position: Position;
}

export interface RouterLsa extends LsaHeader {
  type: 'router';
  isBorder: boolean;
  links: RouterLink[];
}

export interface NetworkLsa extends LsaHeader {
  type: 'network';
  /** The designated router's address; the prefix, where the dump shows no addresses. */
  id: string;
  prefix: string | null;
  attached: string[];
}

export interface SummaryLsa extends LsaHeader {
  type: 'summary';
  prefix: string;
  metric: number;
}

export type Lsa = RouterLsa | NetworkLsa | SummaryLsa;

/** One OSPF process's answer to one command. */
export interface Capture {
  platform: PlatformName;
  /** Tells the routers in one file apart, as far as the text does. */
  host: string;
  /** Its number or name, where the text shows one. */
  process: string | null;
  /** The ID of the router that gave it. */
  owner: string | null;
  /** It is of a second instance that stands in for the high topology. */
  isHigh?: boolean;
  lsas: Lsa[];
  position: Position;
}

/** A line without terminal residue or indentation, and with single spaces. Blank ones are left out. */
export interface DumpLine {
  text: string;
  position: Position;
}

export interface DumpReader {
  /** What gives a dump. */
  commands: string[];
  /** The heading of a listing that names LSAs and shows none of their links. */
  listing: RegExp;
  /** Passes over whatever is not in this platform's form. */
  read(lines: readonly DumpLine[]): Capture[];
}

export function damaged({ position }: DumpLine, what: string): InputError {
  const hint = 'Save the dump again, with paging and console logging off.';
  return new InputError(error('lsdb-damaged', `This line is damaged or cut short: ${what}.`, { position, hint }));
}

export function addressAt(line: DumpLine, text: string): string {
  if (isIPv4(text)) return text;
  throw damaged(line, 'an IPv4 address is expected');
}

export function metricAt(line: DumpLine, text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= MAX_METRIC) return Number(text);
  throw damaged(line, `a metric up to ${MAX_METRIC} is expected`);
}

/** `mask` is dotted, or a length with or without its slash. */
export function prefixAt(line: DumpLine, address: string, mask: string): string {
  const length = /^\/?(\d|[12]\d|3[0-2])$/.exec(mask)?.[1];
  const bits = isIPv4(mask) && mask.split('.').map((octet) => Number(octet).toString(2).padStart(8, '0'));
  const ones = length ?? (bits ? /^(1*)0*$/.exec(bits.join(''))?.[1].length : undefined);
  if (ones === undefined) throw damaged(line, 'a network mask is expected');
  return new Netmask(`${addressAt(line, address)}/${ones}`).toString();
}

/** An unnumbered interface announces its index in place of an address (RFC 2328 §12.4.1.1). */
export function interfaceAddress(line: DumpLine, data: string): string | null {
  return addressAt(line, data).startsWith('0.') ? null : data;
}

export function sequenceOf(hex: string): number {
  return Number.parseInt(hex, 16) | 0;
}

/** A network LSA has 24 bytes, and 4 more for each router. */
export function listsFewer({ attached }: NetworkLsa, length: number): boolean {
  return 24 + 4 * attached.length < length;
}
