import { isIP } from 'node:net';

// Names end up in paths, config lines, playbooks and shells, so only characters that mean nothing there get in.
export const NAME = /^[A-Za-z0-9](?:[A-Za-z0-9._-]{0,61}[A-Za-z0-9_-])?$/;
export const TOPOLOGY = /^[A-Za-z][A-Za-z0-9_-]{0,31}$/;
const INTERFACE = /^[A-Za-z][A-Za-z0-9/:._-]{0,63}$/;
const HOST = /^[A-Za-z0-9][A-Za-z0-9._-]{0,252}$/;
const LABEL = /^[\p{L}\p{N}][\p{L}\p{M}\p{N} ._:+-]{0,62}$/u;

const ANSIBLE_NAME = /^(all|ungrouped|localhost|mtrgen(_.*)?)$/i;
const BUILT_IN_TOPOLOGY = /^(base|default|ipv4-multicast)$/i;

/** Why this cannot name an inventory, as the end of a sentence that starts with the name; null if it can. */
export function nameFault(name: string): string | null {
  if (name.length > 63) return 'is longer than 63 characters';
  if (name.includes('..') || name.endsWith('.')) return 'may not end with a dot or hold two in a row';
  return NAME.test(name) ? null : 'must start with a letter or digit, and hold only A-Z, a-z, 0-9, ".", "-" and "_"';
}

/** The same for a router. Two routers' names must also differ by more than letter case. */
export function routerNameFault(name: string): string | null {
  return ANSIBLE_NAME.test(name) ? 'has a meaning of its own in the Ansible inventory' : nameFault(name);
}

/** The nearest valid name for a router or an inventory that differs from those taken by more than letter case. */
export function safeName(text: string, taken: Iterable<string> = []): string {
  const plain = text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^A-Za-z0-9._-]+|\.{2,}/g, '-')
    .replace(/^[._-]+/, '')
    .slice(0, 56)
    .replace(/[.-]+$/, '');
  const base = routerNameFault(text) === null ? text : ANSIBLE_NAME.test(plain) ? `r-${plain}` : plain || 'unnamed';
  const used = new Set([...taken].map((name) => name.toLowerCase()));
  let name = base;
  for (let count = 2; used.has(name.toLowerCase()); count++) name = `${base.slice(0, 56)}-${count}`;
  return name;
}

export function topologyFault(name: string): string | null {
  if (BUILT_IN_TOPOLOGY.test(name)) return 'is the name of a topology that routers have built in';
  return TOPOLOGY.test(name) ? null : 'must start with a letter, and hold at most 32 of A-Z, a-z, 0-9, "-" and "_"';
}

/** What holds on every platform; each has stricter rules of its own. */
export function interfaceFault(name: string): string | null {
  return INTERFACE.test(name) && !name.includes('..')
    ? null
    : 'must start with a letter, and hold at most 64 of A-Z, a-z, 0-9, "/", ":", ".", "-" and "_"';
}

export function hostFault(host: string): string | null {
  return HOST.test(host) || (isIP(host) && !host.includes('%'))
    ? null
    : 'must be a host name or an IP address, with no user or port';
}

/** A shared-risk group is only shown, and typed after --fail, where a shell would expand what is refused here. */
export function groupFault(name: string): string | null {
  if (/[\p{C}\p{Zl}\p{Zp}{}$`]/u.test(name)) return 'may not hold a control character, a brace, "$" or "`"';
  return name.trim() === '' || name.length > 63 ? 'must hold from 1 to 63 characters' : null;
}

/** For periods. */
export function labelFault(label: string): string | null {
  return LABEL.test(label) && !label.includes('..')
    ? null
    : 'must start with a letter or digit, and hold at most 63 letters, digits, spaces, ".", ":", "+", "-" and "_"';
}
