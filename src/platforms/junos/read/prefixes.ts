// IPv4 prefixes, as routes and policies name them.

export const DEFAULT_ROUTE = '0.0.0.0/0';
const ZERO = '0'.charCodeAt(0);
const OCTET = /(?:[1-9]?\d|1\d\d|2[0-4]\d|25[0-5])/.source;
const IN_FULL = new RegExp(`^${OCTET}(?:\\.${OCTET}){3}(?:/(?:[12]?\\d|3[0-2]))?$`);

/** As the router prints it, or undefined if it is no IPv4 prefix. The CLI also takes `default`, `10/8` and a bare address. */
export function prefixOf(word: string): string | undefined {
  if (IN_FULL.test(word)) return word.includes('/') ? word : `${word}/32`;
  if (word === 'default') return DEFAULT_ROUTE;
  const [, address, length = '32'] = /^(\d{1,3}(?:\.\d{1,3}){0,3})(?:\/(\d\d?))?$/.exec(word) ?? [];
  const octets = [...(address?.split('.') ?? []), '0', '0', '0'].slice(0, 4).map(Number);
  const isValid = address && Number(length) <= 32 && octets.every((octet) => octet < 256);
  return isValid ? `${octets.join('.')}/${length}` : undefined;
}

export function lengthOf(prefix: string): number {
  return Number(prefix.slice(prefix.indexOf('/') + 1));
}

export function numberOf(prefix: string): number {
  let [sum, octet] = [0, 0];
  for (let at = 0; at < prefix.length && prefix[at] !== '/'; at++) {
    if (prefix[at] !== '.') octet = octet * 10 + prefix.charCodeAt(at) - ZERO;
    else [sum, octet] = [(sum + octet) * 256, 0];
  }
  return sum + octet;
}

/** The same for all addresses that share their first `length` bits. */
export function networkKey(address: number, length: number): number {
  return Math.floor(address / 2 ** (32 - length));
}

/** Whether `inner` is `outer` or lies within it. */
export function contains(outer: string, inner: string): boolean {
  const length = lengthOf(outer);
  return lengthOf(inner) >= length && networkKey(numberOf(inner), length) === networkKey(numberOf(outer), length);
}
