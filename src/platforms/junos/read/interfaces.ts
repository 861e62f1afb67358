import type { InterfaceFacts } from '../../facts.ts';
import { inetPath, splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { numberOf } from './prefixes.ts';

const NAME = /^(?:[a-z][a-z\d]*-\d+(?:\/\d+){1,2}(?::\d+)*|[a-z]+\d+|irb|vlan|vme)(?:\.(?:0|[1-9]\d{0,4}))?$/;
const NOT_JUNOS = /^(?:gi|te|fa|po|eth|ethernet|gigabitethernet|loopback|vlan|ge|xe|et)\d/;

export function spellInterface(name: string): { name: string } | { fault: string } {
  const lower = name
    .trim()
    .toLowerCase()
    .replace(/ unit /, '.');
  if (NAME.test(lower) && !NOT_JUNOS.test(lower)) return { name: splitUnit(lower).join('.') };
  return { fault: `"${name}" is not a Junos interface name such as ge-0/0/0, xe-1/0/0.100 or ae0` };
}

export function kindOf(name: string, inOspf: boolean): InterfaceFacts['kind'] {
  if (name.startsWith('lo0.')) return 'loopback';
  if (/^(?:gr-|ip-|lt-|vt-|st\d|fti\d|gre\.|ipip\.)/.test(name)) return 'tunnel';
  // Virtual routers use em ports as ordinary links.
  return /^(?:fxp\d|me\d|vme|re\d:mgmt)/.test(name) || (/^em\d/.test(name) && !inOspf) ? 'management' : 'link';
}

/** With prefix lengths. The primary is the one so marked, or else the lowest. */
export function addressesOf(root: Node, name: string): string[] {
  const rank = ([address, node]: [string, Node]) => (node.has('primary') ? -1 : numberOf(address));
  return root
    .each(...inetPath(name), 'address')
    .sort((a, b) => rank(a) - rank(b))
    .map(([address]) => (address.includes('/') ? address : `${address}/32`));
}

export function isEthernet(port: string): boolean {
  return /^(?:(?:[fgx]e|et|mge|xle|fte)-|ae\d|reth\d)/.test(port);
}

/** The far end of a /32, where the config names it. */
export function peerOf(root: Node, name: string): string | undefined {
  const hosts = root.each(...inetPath(name), 'address').filter(([address]) => !/\/(?!32$)/.test(address));
  return hosts.map(([, node]) => node.value('destination')).find(Boolean);
}

/** Of IP packets. A port's `mtu` counts the Ethernet header too, with room for each tag that the port can take. */
export function ipMtuOf(root: Node, name: string): number | null {
  const [portName, unit] = splitUnit(name);
  const port = root.at('interfaces', portName);
  const stated = root.value(...inetPath(name), 'mtu');
  if (stated) return Number(stated) || null;
  if (!port || !isEthernet(portName) || port.has('unit', unit, 'mtu')) return null;
  if (!port.has('mtu')) return 1500;
  const tags =
    port.has('flexible-vlan-tagging') || port.has('stacked-vlan-tagging') ? 2 : Number(port.has('vlan-tagging'));
  return Number(port.value('mtu')) - 14 - 4 * tags || null;
}
