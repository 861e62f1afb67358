// What a firewall filter does to marked packets.
import { Netmask } from 'netmask';
import { parseDscp } from '../../../network/dscp.ts';
import { INPUT_KEYWORDS } from '../syntax/grammar.ts';
import { globMatches, inetPath, type Path, pattern } from '../syntax/paths.ts';
import { type Node, unitsOf } from '../syntax/tree.ts';
import { addressesOf } from './interfaces.ts';
import { isOurs } from './ownership.ts';
import { Ports } from './ports.ts';
import type { Router } from './router.ts';
import { MODIFIERS } from './statements/filters.ts';

export interface Term {
  filter: string;
  name: string;
  node: Node;
  /** The code points that it can match; null if its condition on them is not understood. */
  points: number[] | null;
  /** How many of the marked packets it matches. Unless the config proves otherwise, some. */
  reach: 'none' | 'some' | 'all';
  /** `divert` is any other way out, such as into a routing instance. */
  action: 'accept' | 'drop' | 'next' | 'divert';
  /** It polices, samples, logs or does anything else that a packet must not miss. */
  enforces: boolean;
}

/** Actions that mtrgen's own replace for marked packets, or that only count them. */
const REPLACEABLE = ['accept', 'next', 'count', 'forwarding-class', 'loss-priority'];
/** OSPF, VRRP and IGMP packets go no further than the link. */
const LINK_LOCAL = ['ospf', '89', 'vrrp', '112', 'igmp', '2'];
const LINK_LOCAL_GROUPS = '224.0.0.0/24';
const PRECEDENCES = pattern(
  'routine priority immediate flash flash-override critical-ecp internet-control net-control',
);

export const DSCP_CONDITIONS = ['dscp', 'dscp-except', 'precedence', 'precedence-except'];
export const EVERY_DSCP = Array.from({ length: 64 }, (_, point) => point);

export function filterPath(root: Node, name: string): Path {
  const short = ['firewall', 'filter', name];
  return root.has(...short) ? short : ['firewall', 'family', 'inet', 'filter', name];
}

export function filterNode(root: Node, name: string): Node | undefined {
  return root.at(...filterPath(root, name));
}

/** Inherited ones included, even where the interface overrides them. */
export function inputFilters(root: Node, name: string): string[] {
  return INPUT_KEYWORDS.flatMap((keyword) => root.words(...inetPath(name), 'filter', keyword));
}

/** Of a `unit` block: whether it attaches any IPv4 filter. */
export function hasFilter(unit: Node): boolean {
  return unit.child('family')?.child('inet')?.child('filter') !== undefined;
}

/** The interfaces that have a filter of mtrgen's. */
export function classifiedIn(root: Node): string[] {
  return unitsOf(root, hasFilter).filter((name) => inputFilters(root, name).some(isOurs));
}

function codePoint(word: string): number | null {
  if (/^b[01]{1,6}$/.test(word)) return Number.parseInt(word.slice(1), 2);
  return /^0x[0-3]?[\da-f]$/i.test(word) ? Number(word) : parseDscp(word);
}

function precedence(word: string): number | null {
  return /^[0-7]$/.test(word) ? Number(word) : null;
}

/** Names, numbers and ranges; null if one is not understood. */
export function codePointsOf(words: string[], read = codePoint): number[] | null {
  const points: number[] = [];
  for (const word of words) {
    const [from, to = from] = word.split('-').map(read);
    if (from === null || to === null) return null;
    for (let point = from; point <= to; point++) points.push(point);
  }
  return points;
}

function pointsOf(term: Node): number[] | null {
  let points = EVERY_DSCP;
  for (const [condition, values] of term.each('from').filter(([word]) => DSCP_CONDITIONS.includes(word))) {
    const isDscp = condition.startsWith('dscp');
    const numbered = values.words().map((word) => (PRECEDENCES.includes(word) ? `${PRECEDENCES.indexOf(word)}` : word));
    const listed = isDscp ? codePointsOf(values.words()) : codePointsOf(numbered, precedence);
    if (!listed) return null;
    points = points.filter((point) => listed.includes(isDscp ? point : point >> 3) !== condition.endsWith('-except'));
  }
  return points;
}

function reachOf(term: Node, points: number[] | null, dscp: number[]): Term['reach'] {
  const matched = dscp.filter((point) => points?.includes(point) ?? true);
  const certain = points !== null && term.words('from').every((word) => DSCP_CONDITIONS.includes(word));
  return matched.length === 0 ? 'none' : certain && matched.length === dscp.length ? 'all' : 'some';
}

/** A term with no action, or with only modifiers, accepts. An action that is not known may end the filter. */
function actionOf(actions: string[]): Term['action'] {
  if (actions.includes('discard') || actions.includes('reject')) return 'drop';
  if (actions.includes('next')) return 'next';
  return actions.includes('accept') || actions.every((action) => MODIFIERS.includes(action)) ? 'accept' : 'divert';
}

/** In order, with nested filters in their place; undefined if a filter is not defined. Junos nests one level only. */
export function termsOf(root: Node, filter: string, dscp: number[], nested = false): Term[] | undefined {
  const terms = filterNode(root, filter)
    ?.each('term')
    .map(([name, node]): Term[] | undefined => {
      const inner = node.value('filter');
      if (inner !== undefined) return nested ? undefined : termsOf(root, inner, dscp, true);
      const actions = node.words('then');
      const enforces = actions.some((action) => !REPLACEABLE.includes(action));
      const points = pointsOf(node);
      return [{ filter, name, node, points, reach: reachOf(node, points, dscp), action: actionOf(actions), enforces }];
    });
  return terms?.every((found) => found !== undefined) ? terms.flat() : undefined;
}

/** An attached filter that is deactivated, or whose terms all are, filters nothing. */
export function isDormant({ written, active }: Router, filter: string): boolean {
  return filterNode(written, filter)?.has('term') === true && !filterNode(active, filter)?.has('term');
}

/** `apply-path` lists the values at a path, such as the subnet of each interface address. Null if there are none. */
function prefixesOf(root: Node, list: string): string[] | null {
  const node = root.at('policy-options', 'prefix-list', list);
  let reached = node?.has('apply-path') ? [['', root] as [string, Node]] : [];
  for (const word of node?.value('apply-path')?.trim().split(/\s+/) ?? []) {
    const glob = /^<(.*)>$/.exec(word)?.[1];
    const fits = ([name]: [string, Node]) => (glob === undefined ? name === word : globMatches(glob, name));
    reached = reached.flatMap(([, level]) => level.each().filter(fits));
  }
  const prefixes = [...(node?.words() ?? []).filter((word) => word !== 'apply-path'), ...reached.map(([name]) => name)];
  // An IPv4 filter passes over IPv6 prefixes.
  const ipv4 = prefixes.filter((prefix) => !prefix.includes(':'));
  return ipv4.length > 0 ? ipv4 : null;
}

function subnetOf(prefix: string): Netmask | undefined {
  try {
    return /^\d+(?:\.\d+){3}(?:\/\d+)?$/.test(prefix) ? new Netmask(prefix) : undefined;
  } catch {
    return undefined;
  }
}

const connected = new WeakMap<Node, Netmask[]>();

function connectedSubnets(root: Node): Netmask[] {
  const known = connected.get(root);
  if (known) return known;
  const ports = new Ports(root);
  const addresses = unitsOf(root).flatMap((name) => (ports.instanceOf(name) === null ? addressesOf(root, name) : []));
  const subnets = [...addresses, LINK_LOCAL_GROUPS].flatMap((address) => subnetOf(address) ?? []);
  connected.set(root, subnets);
  return subnets;
}

/** Whether the term matches only packets for this router or its own subnets, which every topology routes alike. */
export function endsHere(root: Node, { node }: Term): boolean {
  const protocols = node.words('from', 'protocol');
  if (protocols.length > 0 && protocols.every((protocol) => LINK_LOCAL.includes(protocol))) return true;
  const destinations = [
    ...node.words('from', 'destination-address'),
    ...node.words('from', 'destination-prefix-list').flatMap((list) => prefixesOf(root, list) ?? ['']),
  ].map(subnetOf);
  const isConnected = (prefix: Netmask | undefined) =>
    prefix !== undefined && connectedSubnets(root).some((subnet) => subnet.contains(prefix));
  return destinations.length > 0 && destinations.every(isConnected);
}
