// What a firewall filter does to marked packets.
import { parseDscp } from '../../../network/dscp.ts';
import { INPUT_KEYWORDS } from '../syntax/grammar.ts';
import { inetPath, type Path } from '../syntax/paths.ts';
import { type Node, unitsOf } from '../syntax/tree.ts';
import { addressesOf } from './interfaces.ts';
import { isOurs } from './ownership.ts';

export interface Term {
  filter: string;
  name: string;
  node: Node;
  /** How many of the marked packets it matches. Unless the config proves otherwise, some. */
  reach: 'none' | 'some' | 'all';
  /** `divert` is any other way out, such as into a routing instance. */
  action: 'accept' | 'drop' | 'next' | 'divert';
  /** It polices, samples, logs or does anything else that a packet must not miss. */
  enforces: boolean;
}

/** Actions that mtrgen's own replace for marked packets, or that only count them. */
const REPLACEABLE = ['accept', 'next', 'count', 'forwarding-class', 'loss-priority'];
const MODIFIERS = /^(?:log|syslog|sample|policer|three-color-policer|port-mirror.*|dscp|dont-fragment)$/;
/** OSPF, VRRP and IGMP packets go no further than the link. */
const LINK_LOCAL = ['ospf', '89', 'vrrp', '112', 'igmp', '2'];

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

/** The interfaces that have a filter of mtrgen's. */
export function classifiedIn(root: Node): string[] {
  return unitsOf(root).filter((name) => inputFilters(root, name).some(isOurs));
}

function codePoint(word: string): number | null {
  if (/^b[01]{1,6}$/.test(word)) return Number.parseInt(word.slice(1), 2);
  return /^0x[0-3]?[\da-f]$/i.test(word) ? Number(word) : parseDscp(word);
}

/** Names, numbers and ranges; null if one is not understood. */
export function codePointsOf(words: string[]): number[] | null {
  const points: number[] = [];
  for (const word of words) {
    const [from, to = from] = word.split('-').map(codePoint);
    if (from === null || to === null) return null;
    for (let point = from; point <= to; point++) points.push(point);
  }
  return points;
}

function reachOf(term: Node, dscp: number[]): Term['reach'] {
  let matched = dscp;
  let certain = true;
  for (const [condition, values] of term.each('from')) {
    const points = condition === 'dscp' || condition === 'dscp-except' ? codePointsOf(values.words()) : null;
    if (points) matched = matched.filter((point) => points.includes(point) === (condition === 'dscp'));
    else certain = false;
  }
  return matched.length === 0 ? 'none' : certain && matched.length === dscp.length ? 'all' : 'some';
}

/** A term with no action, or with only modifiers, accepts. */
function actionOf(actions: string[]): Term['action'] {
  if (actions.includes('discard') || actions.includes('reject')) return 'drop';
  if (actions.some((action) => !REPLACEABLE.includes(action) && !MODIFIERS.test(action))) return 'divert';
  return actions.includes('next') ? 'next' : 'accept';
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
      return [{ filter, name, node, reach: reachOf(node, dscp), action: actionOf(actions), enforces }];
    });
  return terms?.every((found) => found !== undefined) ? terms.flat() : undefined;
}

/** Whether the term matches only packets that this router does not forward, so that no topology applies to them. */
export function endsHere(root: Node, { node }: Term): boolean {
  const protocols = node.words('from', 'protocol');
  if (protocols.length > 0 && protocols.every((protocol) => LINK_LOCAL.includes(protocol))) return true;
  const listed = node
    .words('from', 'destination-prefix-list')
    .map((list) => root.words('policy-options', 'prefix-list', list));
  const destinations = [
    ...node.words('from', 'destination-address'),
    ...listed.flatMap((list) => (list.length > 0 ? list : [''])),
  ];
  if (destinations.length === 0) return false;
  const own = new Set(
    unitsOf(root).flatMap((name) => addressesOf(root, name).map((address) => address.replace(/\d+$/, '32'))),
  );
  return destinations.every((prefix) => own.has(prefix) || /^224\.0\.0\.\d+\/(?:2[4-9]|3\d)$/.test(prefix));
}
