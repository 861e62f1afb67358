import { createHash } from 'node:crypto';
import { isIPv4 } from 'node:net';
import { ip2long, long2ip, Netmask } from 'netmask';
import { Fault } from '../network/units.ts';

/** Addresses as numbers, both ends included. */
export interface Span {
  first: number;
  last: number;
}

/** Of a prefix, of the subnet that an interface's address is in, or of a lone address. */
export function spanOf(prefix: string): Span {
  const block = new Netmask(prefix);
  const first = ip2long(block.base);
  return { first, last: first + block.size - 1 };
}

// Netmask alone would also take 10.1, octal and hexadecimal, which are typing errors here.
function addressFault(address: string, example: string): Fault | null {
  if (!isIPv4(address)) return new Fault(`is not IPv4 written as in ${example}`);
  const octet = Number.parseInt(address, 10);
  return octet === 0 || octet === 127 || octet >= 224 ? new Fault('is in a range that routers cannot use') : null;
}

export function parseLoopback(text: string): string | Fault {
  const address = text.replace(/\/32$/, '');
  return addressFault(address, '10.255.0.1') ?? address;
}

export function parseAddress(text: string): string | Fault {
  return addressFault(text, '10.0.1.9, with no prefix length') ?? text;
}

export function parsePrefix(text: string): string | Fault {
  const [, address = '', length] = /^(.*)\/([89]|[12]\d|3[0-2])$/.exec(text) ?? [];
  const fault = addressFault(address, '10.0.0.0/30, with a length from 8 to 32');
  if (fault) return fault;
  const { base } = new Netmask(text);
  return base === address ? text : new Fault('has host bits set', `Did you mean "${base}/${length}"?`);
}

export function parseSubnet(text: string): string | Fault {
  const subnet = parsePrefix(text);
  return subnet === text && text.endsWith('/32')
    ? new Fault('has no room for two ends', 'Use a /31 or a /30.')
    : subnet;
}

export function hostCount(subnet: string): number {
  const { first, last } = new Netmask(subnet);
  return ip2long(last) - ip2long(first) + 1;
}

export function isHostOf(subnet: string, address: string): boolean {
  const { first, last } = new Netmask(subnet);
  return ip2long(first) <= ip2long(address) && ip2long(address) <= ip2long(last);
}

/** The first host addresses of the subnet, with its prefix length. */
export function endAddresses(subnet: string, count = 2): string[] {
  const { first, bitmask } = new Netmask(subnet);
  return Array.from({ length: count }, (_, step) => `${long2ip(ip2long(first) + step)}/${bitmask}`);
}

/**
 * Hands out addresses in blocks of one size. A name's place in the pool follows from the name, not from how many came
 * before it, so adding an entry leaves the others alone; when two names meet, the later one takes the next free place.
 */
export class Pool {
  readonly places: number;
  private readonly first: number;
  private readonly size: number;
  private readonly used: Uint8Array;
  private full = false;

  constructor(prefix: string, size: number, taken: readonly Span[]) {
    const block = new Netmask(prefix);
    const span = size === 1 ? { first: ip2long(block.first), last: ip2long(block.last) } : spanOf(prefix);
    this.first = span.first;
    this.size = size;
    this.places = Math.floor((span.last - span.first + 1) / size);
    this.used = new Uint8Array(this.places);
    for (const { first, last } of taken) {
      if (last >= span.first) this.used.fill(1, Math.max(0, this.placeOf(first)), this.placeOf(last) + 1);
    }
  }

  private placeOf(address: number): number {
    return Math.floor((address - this.first) / this.size);
  }

  /** The first address of a free place; null if there is none. */
  take(name: string): string | null {
    if (this.full) return null;
    const wanted = createHash('sha256').update(name).digest().readUInt32BE() % this.places;
    const after = this.used.indexOf(0, wanted);
    const place = after < 0 ? this.used.indexOf(0) : after;
    this.full = place < 0;
    if (this.full) return null;
    this.used[place] = 1;
    return long2ip(this.first + place * this.size);
  }
}
