import { dottedArea } from '../../../network/area.ts';

const ZERO = '0'.charCodeAt(0);

/** A dotted quad as an unsigned number. */
export function parseQuad(text: string | undefined): number | null {
  if (!text || !/^\d{1,3}(?:\.\d{1,3}){3}$/.test(text)) return null;
  let sum = 0;
  let octet = 0;
  for (let at = 0; at < text.length && octet <= 255; at++) {
    if (text[at] !== '.') octet = 10 * octet + text.charCodeAt(at) - ZERO;
    else {
      sum = 256 * (sum + octet);
      octet = 0;
    }
  }
  return octet > 255 ? null : sum + octet;
}

/** The prefix length of a netmask; null if its ones are not contiguous. */
export function lengthOfMask(mask: number): number | null {
  const hosts = ~mask >>> 0;
  return (hosts & (hosts + 1)) === 0 ? Math.clz32(hosts) : null;
}

export function networkOf(address: number, length: number): number {
  return address - (address % 2 ** (32 - length));
}

/** An address and a netmask as "10.0.0.0/30"; null if they are not. */
export function prefixOf(address: string | undefined, netmask: string | undefined): string | null {
  const [start, mask] = [address, netmask].map(parseQuad);
  const length = mask === null ? null : lengthOfMask(mask);
  return start === null || length === null ? null : `${dottedArea(networkOf(start, length))}/${length}`;
}

/** "10.0.0.1/30" as IOS takes it: "10.0.0.1 255.255.255.252". */
export function withMask(prefix: string): string {
  const [address, length] = prefix.split('/');
  return `${address} ${dottedArea(2 ** 32 - 2 ** (32 - Number(length)))}`;
}
