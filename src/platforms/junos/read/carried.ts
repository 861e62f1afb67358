// Which routes from outside OSPF a topology's table gets, and by whose statements.
import { ROUTE_KINDS, type RouteKind } from '../../../network/model.ts';
import type { Redistribution, RouteFacts } from '../../facts.ts';
import type { Node } from '../syntax/tree.ts';
import { acceptedByAny } from './announced.ts';
import { exportChainsOf, ipv4SessionsOf, mainFamiliesOf, neighboursOf, type Session, UNICAST } from './bgp.ts';
import { externalsOf, termForOthers } from './externals.ts';
import type { Ospf } from './ospf.ts';
import { carriersIn, fallbackYields, RIB_GROUPS, ROUTES, tableOf } from './ownership.ts';
import { acceptances, outcomesOf, type Route } from './policy.ts';
import { DEFAULT_ROUTE } from './prefixes.ts';
import { positionOf, type Router } from './router.ts';
import { type ConfiguredRoute, configuredRoutesOf } from './statics.ts';

/** The operator's routes from outside OSPF. */
export interface Sources {
  sessions: Session[];
  routes: ConfiguredRoute[];
  externals: Redistribution[];
  /**
   * The configured routes that each kind needs in the topology. A router that announces a route without holding it there
   * would follow another router's announcement of the same prefix, and that router its own.
   */
  needs: Record<RouteKind, ConfiguredRoute[]>;
}

const ONLY_DEFAULT = ['from', 'route-filter', DEFAULT_ROUTE, 'exact'].join();
const known = new WeakMap<Router, Sources>();

export function sourcesOf(router: Router, ospf: Ospf): Sources {
  const cached = known.get(router);
  if (cached) return cached;
  const sessions = ipv4SessionsOf(router.active);
  const routes = configuredRoutesOf(router.active, ospf);
  const transit = routes.filter(({ isManagement }) => !isManagement);
  const exportable = transit.filter(({ readvertised }) => readvertised);
  const announcedBy = (chains: string[][]) => acceptedByAny(router, chains, exportable);
  const needs = {
    bgp: announcedBy(exportChainsOf(sessions)),
    static: transit,
    external: announcedBy([ospf.node?.words('export') ?? []]),
  };
  const sources = { sessions, routes, externals: externalsOf(router, ospf, routes), needs };
  known.set(router, sources);
  return sources;
}

/** Where the fallback stands for every default route, none is needed. */
export function withoutDefaults(sources: Sources): Sources {
  const others = (kind: RouteKind) => sources.needs[kind].filter(({ prefix }) => prefix !== DEFAULT_ROUTE);
  const externals = sources.externals.filter(({ source }) => source !== 'default');
  return {
    ...sources,
    externals,
    needs: { bgp: others('bgp'), static: others('static'), external: others('external') },
  };
}

/** Whether the rib-group that this block names is sure to copy the route into the topology. */
export function copies(router: Router, block: Node | undefined, route: Route, topology: string): boolean {
  const into = tableOf(topology);
  const group = router.active.at(...RIB_GROUPS, block?.value('rib-group') ?? '');
  if (!group?.has('import-rib', into)) return false;
  const outcomes = outcomesOf(router, group.words('import-policy'), { ...route, into });
  const dropsOnlyDefault = (term?: Node) => term?.statements('from', 'route-filter').join() === ONLY_DEFAULT;
  return outcomes.every(({ verdict, term }) =>
    verdict === 'reject' ? !route.prefix && dropsOnlyDefault(term) : verdict !== 'unknown',
  );
}

function carriedInto(router: Router, { sessions, externals, needs }: Sources, topology: string): RouteKind[] {
  const { active } = router;
  const hasRoute = (route: ConfiguredRoute) =>
    active.has('routing-options', 'rib', tableOf(topology), ...route.block.slice(-1), 'route', route.prefix) ||
    copies(router, active.at(...route.block), route, topology);
  const hasSession = (session: Session) => {
    const unicast = session.families?.node.at(...UNICAST);
    const isCopied = unicast?.has('topology', topology) || copies(router, unicast, { protocol: 'bgp' }, topology);
    return isCopied && mainFamiliesOf(session).length === 1;
  };
  const bgp = sessions.length > 0 && sessions.every(hasSession) && needs.bgp.every(hasRoute);
  const sources = externals.map(({ source }) => source).filter((source) => source !== 'connected');
  const policies = active.words('protocols', 'ospf', 'export');
  const isExported = (route: ConfiguredRoute) =>
    hasRoute(route) && acceptances(router, policies, { ...route, table: tableOf(topology) }).length > 0;
  const hasDefault = needs.external.some(({ prefix }) => prefix === DEFAULT_ROUTE);
  const isAnnounced = (source: string) =>
    source === 'static' || (source === 'default' && hasDefault) || (['bgp', 'default'].includes(source) && bgp);
  const isCarried = {
    bgp,
    static: needs.static.length > 0 && needs.static.every(hasRoute),
    external: sources.length > 0 && sources.every(isAnnounced) && needs.external.every(isExported),
  };
  return ROUTE_KINDS.filter((kind) => isCarried[kind]);
}

/** The kinds for which the config has any statement of mtrgen's. The policy for configured routes has a term for each. */
export function ownedKinds(root: Node): RouteKind[] {
  const carriers = carriersIn(root);
  const isForBgp = carriers.some((path) => path.at(-1)?.startsWith(`${ROUTES}-BGP`));
  const terms = root.words('policy-options', 'policy-statement', `${ROUTES}-STATIC`, 'term');
  const kinds = ROUTE_KINDS.filter((kind) => terms.includes(kind) || (kind === 'bgp' && isForBgp));
  // What is left of a change that was undone by hand counts as something, so that a plan takes it out.
  return kinds.length === 0 && carriers.length > 0 ? ['static'] : kinds;
}

/** `topologies` are those that mtrgen may have set up. */
export function routeFactsOf(router: Router, ospf: Ospf, topologies: string[]): RouteFacts | undefined {
  const sources = sourcesOf(router, ospf);
  const { externals, routes } = sources;
  const bgp = neighboursOf(router);
  const statics = routes
    .filter(({ isManagement }) => !isManagement)
    .map(({ prefix, nextHops, node }) => ({ prefix, nextHops, position: positionOf(router, node) }));
  const owned = ownedKinds(router.active);
  if (bgp.length + statics.length + externals.length + owned.length === 0) return undefined;
  const kinds = topologies.flatMap((topology) =>
    carriedInto(router, fallbackYields(router.active, topology) ? sources : withoutDefaults(sources), topology),
  );
  const carried = ROUTE_KINDS.filter((kind) => kinds.includes(kind));
  const [others] = exportChainsOf(sources.sessions).flatMap((chain) => termForOthers(router, chain) ?? []);
  return {
    bgp,
    statics,
    externals,
    ...(others && { othersInBgp: positionOf(router, others) }),
    carried,
    ...(owned.length > 0 && { owned }),
  };
}
