import { PREFIX } from '../../platform.ts';
import { parseQuad, prefixOf, withMask } from '../syntax/addresses.ts';
import { abbreviates } from '../syntax/grammar.ts';
import { spellIfKnown } from '../syntax/interface-names.ts';
import { unreadable } from '../syntax/lines.ts';
import { child, children, type Statement, type Tree } from '../syntax/parse.ts';
import { isManagementVrf, vrfOf } from './ports.ts';

export const DEFAULT_ROUTE = '0.0.0.0/0';
/** The `name` of mtrgen's copies. The operator's own is free text, and is never repeated. */
export const COPY = `${PREFIX}-COPY`;

/** A unicast `ip route` outside any VRF. */
export interface Static {
  statement: Statement;
  /** Null for the default one. */
  topology: string | null;
  prefix: string;
  interface?: string;
  /** An address, or `dhcp`. */
  gateway?: string;
  distance: number;
  tag?: string;
  track?: string;
  permanent: boolean;
  isCopy: boolean;
  /** It has no option that mtrgen does not know, and its next hop is not masked. */
  understood: boolean;
}

/** Takes the next hop off the front of the words. An interface name may be typed with a space before its number. */
function takeNextHop(words: string[]): Pick<Static, 'interface' | 'gateway'> {
  const isGateway = () => words[0] === 'dhcp' || parseQuad(words[0]) !== null;
  const typed = isGateway() ? '' : words.splice(0, /\d/.test(words[0]) ? 1 : 2).join('');
  const name = /^nu(ll?)?0$/i.test(typed) ? 'Null0' : /^[a-z][\w/:.-]*\d$/i.test(typed) && spellIfKnown(typed);
  return { ...(name && { interface: name }), ...(isGateway() && { gateway: words.shift() }) };
}

function readStatic(file: string, statement: Statement): Static[] {
  const words: string[] =
    statement.words
      .slice(2)
      .join(' ')
      .match(/"[^"]*"|\S+/g) ?? [];
  const topology = words[0] === 'topology' ? words.splice(0, 2)[1] : 'base';
  // `vrf`, and settings such as `ip route static bfd`.
  if (!/^\d/.test(words[0] ?? '')) return [];
  const prefix = prefixOf(words.shift(), words.shift());
  if (!prefix || words.length === 0) {
    throw unreadable(file, statement.line, '"ip route" needs an IPv4 address, a netmask and a next hop');
  }
  const nextHop = takeNextHop(words);
  const route: Static = {
    statement,
    topology: topology === 'base' ? null : topology,
    prefix,
    ...nextHop,
    distance: 1,
    permanent: false,
    isCopy: false,
    understood: !!(nextHop.interface ?? nextHop.gateway),
  };
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const numbered = /^\d+$/.test(words[0] ?? '');
    if (/^\d+$/.test(word)) route.distance = Number(word);
    else if (abbreviates(word, 'name')) route.isCopy = words.shift() === COPY && route.topology !== null;
    else if (abbreviates(word, 'tag') && numbered) route.tag = words.shift();
    else if (abbreviates(word, 'track') && numbered) route.track = words.shift();
    else if (abbreviates(word, 'permanent')) route.permanent = true;
    else if (word === 'multicast') return [];
    else route.understood = false;
  }
  return [route];
}

/** The VRF that a route's interface is in, if any. */
export function leadsInto(root: Statement, route: Static): string | null {
  return vrfOf(child(root, `interface ${route.interface}`));
}

/** In every topology, but for those out of a management port. */
export function staticsOf({ file, root }: Pick<Tree, 'file' | 'root'>): Static[] {
  return children(root, 'ip route')
    .flatMap((statement) => readStatic(file, statement))
    .filter((route) => !isManagementVrf(leadsInto(root, route)));
}

export function isDiscard(route: Static): boolean {
  return route.interface === 'Null0';
}

/** From the prefix on, in the order that the router prints. */
export function spellStatic(route: Static, name?: string): string {
  return [
    withMask(route.prefix),
    route.interface,
    route.gateway,
    route.distance !== 1 && String(route.distance),
    route.tag && `tag ${route.tag}`,
    route.permanent && 'permanent',
    name && `name ${name}`,
    route.track && `track ${route.track}`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** The routes that a topology needs a copy of. Where the operator gave it a route to a prefix, that one stands. */
export function staticsToCopy(statics: Static[], topology: string): Static[] {
  const theirs = new Set(statics.flatMap((each) => (each.topology === topology && !each.isCopy ? each.prefix : [])));
  return statics.filter((each) => each.topology === null && !theirs.has(each.prefix));
}

/** Whether a topology has a copy of a route. */
export function copiedInto(statics: Static[], topology: string): (route: Static) => boolean {
  const copies = new Set(statics.flatMap((each) => (each.topology === topology ? spellStatic(each) : [])));
  return (route) => copies.has(spellStatic(route));
}
