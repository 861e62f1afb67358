// BGP in the main instance. A setting comes whole from the most specific level that has it: neighbour, group or protocol.
import type { BgpNeighbour } from '../../facts.ts';
import type { HiddenBlock } from '../syntax/parse.ts';
import type { Path } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { hiddenAt } from './hidden.ts';
import { outcomesOf } from './policy.ts';
import { positionOf, type Router } from './router.ts';

export const BGP = ['protocols', 'bgp'];
export const UNICAST = ['family', 'inet', 'unicast'];

export interface Level {
  path: Path;
  node: Node;
}

export interface Session {
  /** Null for a range. */
  address: string | null;
  /** It runs over IPv6. */
  isIpv6: boolean;
  node: Node;
  /** The most specific first. A range has no level of its own. */
  levels: Level[];
  group: Level;
  /** The level that gives its families. With none, it has just the unicast family of its own address. */
  families: Level | undefined;
}

function sessionsOf(root: Node): Session[] {
  const bgp = root.at(...BGP);
  if (!bgp || bgp.has('disable')) return [];
  return bgp.each('group').flatMap(([name, block]) => {
    const group = { path: [...BGP, 'group', name], node: block };
    const session = (word: string, node: Node, own: Level[]): Session => {
      const levels = [...own, group, { path: BGP, node: bgp }];
      const families = levels.find((level) => level.node.has('family'));
      return { address: own.length > 0 ? word : null, isIpv6: word.includes(':'), node, levels, group, families };
    };
    // `peer-auto-discovery` finds its neighbours by IPv6.
    const dynamic = block
      .each('dynamic-neighbor')
      .flatMap(([, node]): [string, Node][] => (node.has('allow') ? node.each('allow') : [['::/0', node]]));
    return [
      ...block
        .each('neighbor')
        .map(([word, node]) => session(word, node, [{ path: [...group.path, 'neighbor', word], node }])),
      ...[...block.each('allow'), ...dynamic].map(([word, node]) => session(word, node, [])),
    ];
  });
}

function settingOf({ levels }: Session, keyword: string): Node | undefined {
  return levels.find(({ node }) => node.has(keyword))?.node.at(keyword);
}

/** The families beneath `family inet` whose routes the session puts into inet.0. */
export function mainFamiliesOf({ families, isIpv6 }: Session): string[] {
  if (!families) return isIpv6 ? [] : ['unicast'];
  const inet = families.node.at('family', 'inet');
  return ['unicast', 'any', 'labeled-unicast'].filter((name) => inet?.has(name) && !inet.has(name, 'rib', 'inet.3'));
}

export function ipv4SessionsOf(root: Node): Session[] {
  return sessionsOf(root).filter((session) => mainFamiliesOf(session).length > 0);
}

/** Naming an IPv4 family in such a group would take that of IPv6 from some of its sessions. */
export function groupsWithImplicitIpv6(root: Node): Set<Node> {
  const sessions = sessionsOf(root).filter(({ isIpv6, families }) => isIpv6 && !families);
  return new Set(sessions.map(({ group }) => group.node));
}

/** A hidden block that may hold a session or bear on one's routes. */
export function hiddenBgp({ hidden }: Router): HiddenBlock | undefined {
  const matters = ({ path }: HiddenBlock) =>
    !/^(?:traceoptions|authentication-key|description)$/.test(path.at(-1) ?? '');
  return hiddenAt(hidden.filter(matters), BGP);
}

/** The different export chains of these sessions. */
export function exportChainsOf(sessions: Session[]): string[][] {
  const lists = new Set(sessions.flatMap((session) => settingOf(session, 'export') ?? []));
  return [...new Map([...lists].map((list) => [list.words().join('\0'), list.words()])).values()];
}

/** An AS may be written as two 16-bit halves. */
const asNumber = (word: string) => word.split('.').reduce((sum, half) => sum * 65536 + Number(half), 0);
const numberIn = (node: Node | undefined) => node?.words().find((word) => /^[\d.]+$/.test(word));

function isExternal(root: Node, session: Session): boolean | null {
  const type = settingOf(session, 'type')?.value();
  if (type === 'internal') return false;
  const peer = numberIn(settingOf(session, 'peer-as'));
  const own = numberIn(settingOf(session, 'local-as')) ?? numberIn(root.at('routing-options', 'autonomous-system'));
  // A session within a confederation is external in name, but keeps next hops as an internal one does.
  const members = root.at('routing-options', 'confederation')?.anywhere('members')?.words() ?? [];
  if (peer && peer !== own && members.includes(peer)) return null;
  if (type === 'external') return true;
  return peer && own ? asNumber(peer) !== asNumber(own) : null;
}

/** For routes that come from another AS, or with `fromOutside` false, from this one. */
function nextHopSelf(router: Router, session: Session, external: boolean | null, fromOutside = true): boolean | null {
  const own = settingOf(session, 'local-address')?.value();
  const byDefault = external && !settingOf(session, 'multihop')?.anywhere('no-nexthop-change');
  const outcomes = outcomesOf(router, settingOf(session, 'export')?.words() ?? [], {
    protocol: 'bgp',
    external: fromOutside,
  });
  const answers = outcomes
    .filter(({ verdict }) => verdict !== 'reject')
    .map(({ verdict, nextHop }) => {
      if (verdict === 'unknown') return null;
      if (nextHop === undefined) return byDefault;
      return nextHop === 'self' || nextHop === own || null;
    });
  return new Set(answers).size > 1 ? null : answers.length === 0 ? fromOutside : answers[0];
}

function addPathsOf(session: Session): BgpNeighbour['addPaths'] {
  const settings = session.families?.node.at('family', 'inet', mainFamiliesOf(session)[0], 'add-path');
  const send = settings?.at('send');
  const limit = Number(send?.value('path-count'));
  const isSelective = send?.has('prefix-policy') || send?.has('multipath') || send?.anywhere('equal-cost-paths');
  const sends = limit > 0 && !isSelective;
  return { send: sends, receive: settings?.has('receive') ?? false, ...(sends && { limit }) };
}

export function neighboursOf(router: Router): BgpNeighbour[] {
  const hidden = hiddenBgp(router);
  const shown = ipv4SessionsOf(router.active).map((session): BgpNeighbour => {
    const external = isExternal(router.active, session);
    return {
      address: session.address,
      localAddress: settingOf(session, 'local-address')?.value() ?? null,
      external,
      reflectorClient: external !== true && settingOf(session, 'cluster') !== undefined,
      nextHopSelf: hidden ? null : nextHopSelf(router, session, external),
      ...(external === false && nextHopSelf(router, session, external, false) && { alwaysNextHopSelf: true }),
      addPaths: addPathsOf(session),
      position: positionOf(router, session.node),
    };
  });
  if (!hidden) return shown;
  const unknown = { address: null, localAddress: null, external: null, reflectorClient: false, nextHopSelf: null };
  const position = { file: router.file, line: hidden.line };
  return [...shown, { ...unknown, addPaths: { send: false, receive: false }, position }];
}
