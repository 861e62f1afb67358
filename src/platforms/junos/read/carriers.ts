// Where mtrgen's statements for routes stand among the operator's, and what a plan that carries routes rests on.
import type { Scope } from '../../platform.ts';
import { BGP_LEVELS } from '../syntax/grammar.ts';
import { type Path, pattern } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { groupsWithImplicitIpv6, type Session, UNICAST } from './bgp.ts';
import { sourcesOf } from './carried.ts';
import type { Ospf } from './ospf.ts';
import { carriersIn, carriesRoutes, RIB_GROUPS, tableOf } from './ownership.ts';
import type { Router } from './router.ts';
import { AGGREGATE_KEYWORDS, type ConfiguredRoute, STATIC_BLOCKS } from './statics.ts';

const RIB_GROUP_BLOCKS = [...BGP_LEVELS.map((level) => [...pattern(level), ...UNICAST]), ...STATIC_BLOCKS];
/** Blocks that cannot bear a name of mtrgen's, each with the list in which one of its policies marks it. */
const MARKED_BLOCKS = [
  ...AGGREGATE_KEYWORDS.map((keyword) => `routing-options rib * ${keyword} route * policy *`),
  'routing-options resolution rib * import *',
].map(pattern);
/** Of the settings in one row, a route's own hides the default. */
const ALTERNATIVES = ['discard next-table', 'brief full', 'active passive'].map(pattern);

/** In the name of a rib-group of mtrgen's, this comes before the name of the operator's that it stands in for. */
export const STANDS_IN = '-FOR-';

export function resolutionPath(topology: string): Path {
  return ['routing-options', 'resolution', 'rib', tableOf(topology)];
}

export function copyPath({ block, prefix }: ConfiguredRoute, topology: string): Path {
  return ['routing-options', 'rib', tableOf(topology), ...block.slice(-1), 'route', prefix];
}

/** The statements that name a rib-group of mtrgen's. */
export function attachmentsIn(root: Node): Path[] {
  return RIB_GROUP_BLOCKS.flatMap((block) => root.find([...block, 'rib-group', '*']))
    .map(([path]) => path)
    .filter((path) => carriesRoutes(path.at(-1)));
}

export function markedBlocksIn(root: Node): Path[] {
  return MARKED_BLOCKS.flatMap((shape) => root.find(shape))
    .filter(([path]) => carriesRoutes(path.at(-1)))
    .map(([path]) => path.slice(0, -2));
}

/** The operator's rib-group in this block, even if one of mtrgen's stands in for it. */
export function operatorRibGroup(root: Node, block: Path): string | undefined {
  const names = root.words(...block, 'rib-group');
  const [first = ''] = names;
  const at = carriesRoutes(first) ? first.indexOf(STANDS_IN) : -1;
  const replaced = first.slice(at + STANDS_IN.length);
  return at >= 0 && root.has(...RIB_GROUPS, replaced) ? replaced : names.find((name) => !carriesRoutes(name));
}

/** What is in force for an aggregate or generated route, defaults included. A description is free text. */
export function aggregateSettings({ node, defaults }: ConfiguredRoute): Path[] {
  const isHidden = (word: string) =>
    (ALTERNATIVES.find((row) => row.includes(word)) ?? [word]).some((other) => node.has(other));
  return [
    ...node.words().flatMap((word) => (word === 'description' ? [] : node.statements(word))),
    ...(defaults?.words().flatMap((word) => (isHidden(word) ? [] : defaults.statements(word))) ?? []),
  ];
}

/**
 * The `family inet unicast` block of each session, once each. Families are not merged across levels, so it is the one in
 * force; where the family is implicit, it is at a level whose sessions all have just that.
 */
export function unicastBlocks(root: Node, sessions: Session[]): Path[] {
  const mixed = groupsWithImplicitIpv6(root);
  const levels = sessions.map(({ families, group, levels }) => families ?? (mixed.has(group.node) ? levels[0] : group));
  return [...new Map(levels.map(({ node, path }) => [node, [...path, ...UNICAST]])).values()];
}

/** Every family at every level, since a new one could change what the plan's statement displaces. */
function bgpStatements(root: Node, blocks: Path[]): Path[] {
  const families = BGP_LEVELS.flatMap((level) => root.find([...pattern(level), 'family', '*', '*']));
  return [
    ...families.map(([path]) => path),
    ...blocks.flatMap((block) => [
      root.has(...block) ? block : block.slice(0, -UNICAST.length),
      ...root.statements(...block, 'topology'),
    ]),
  ];
}

/** What `owned` adds for the kinds in the scope, as single statements and as whole blocks. */
export function routeStatements(router: Router, ospf: Ospf, scope: Scope): { single: Path[]; blocks: Path[] } {
  const { active } = router;
  const kinds = scope.routes ?? [];
  if (kinds.length === 0) return { single: [], blocks: [] };
  const { sessions, needs } = sourcesOf(router, ospf);
  const routes = [...new Set(kinds.flatMap((kind) => needs[kind]))];
  const bgp = kinds.includes('bgp') ? unicastBlocks(active, sessions) : [];
  const blocks = [...bgp, ...STATIC_BLOCKS];
  const ribGroups = [
    ...carriersIn(active).filter(([section]) => section === 'routing-options'),
    ...blocks.flatMap((block) => operatorRibGroup(active, block) ?? []).map((name) => [...RIB_GROUPS, name]),
  ];
  const ofRoute = (route: ConfiguredRoute): Path[] => {
    const path = [...route.block, 'route', route.prefix];
    // With `static`, a rib-group takes whatever static routes there are.
    if (route.protocol === 'static') return kinds.includes('static') ? [] : [path];
    return [path, ...aggregateSettings(route).map((words) => [...path, ...words])];
  };
  return {
    single: [
      ...(kinds.includes('bgp') ? bgpStatements(active, bgp) : []),
      ...attachmentsIn(active),
      ...blocks.flatMap((block) => active.statements(...block, 'rib-group').slice(0, 1)),
      ...routes.flatMap(ofRoute),
    ],
    blocks: [...ribGroups, ...markedBlocksIn(active), ...scope.topologies.map(resolutionPath)],
  };
}
