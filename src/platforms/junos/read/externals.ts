// What the export policies of OSPF announce.
import type { Redistribution } from '../../facts.ts';
import type { Node } from '../syntax/tree.ts';
import { ipv4SessionsOf } from './bgp.ts';
import type { Ospf } from './ospf.ts';
import { acceptances, type Outcome, type Route } from './policy.ts';
import { DEFAULT_ROUTE } from './prefixes.ts';
import { routeFiltersOf } from './route-filters.ts';
import { positionOf, type Router } from './router.ts';
import type { ConfiguredRoute } from './statics.ts';

/** Other sources of routes, by their names in a policy, each with the statement that shows it to be in use. */
const OTHERS = [
  ['isis', 'protocols', 'isis', 'interface'],
  ['rip', 'protocols', 'rip', 'group'],
  ['access', 'routing-options', 'access'],
];
const FAMILIAR = ['direct', 'local', 'static', 'aggregate', 'bgp', 'ospf', 'ospf2', 'ospf3'];

/** The protocols, other than the familiar ones, that run on the router or that a policy names. */
function otherProtocols(root: Node, policies: string[]): string[] {
  const named = policies.flatMap((name) => {
    const policy = root.at('policy-options', 'policy-statement', name);
    return [policy, ...(policy?.each('term') ?? []).map(([, term]) => term)].flatMap(
      (term) => term?.words('from', 'protocol') ?? [],
    );
  });
  const running = OTHERS.filter(([, ...path]) => root.has(...path)).map(([name]) => name);
  return [...new Set([...named, ...running])].filter((name) => !FAMILIAR.includes(name));
}

/** The term by which a chain of export policies takes the routes of such a protocol. */
export function termForOthers(router: Router, policies: string[]): Node | undefined {
  return otherProtocols(router.active, policies)
    .flatMap((protocol) => acceptances(router, policies, { protocol }))
    .find(({ verdict }) => verdict === 'accept')?.term;
}

export function externalsOf(router: Router, ospf: Ospf, routes: ConfiguredRoute[]): Redistribution[] {
  const list = ospf.node?.at('export');
  if (!list) return [];
  const policies = list.words();
  const found = new Map<Redistribution['source'], Node>();
  const configured = new Set(routes.map(({ prefix }) => prefix));
  /** A term that names just such prefixes, and no protocol, is there for those routes. */
  const isForConfigured = ({ term }: Outcome) => {
    const from = term?.at('from');
    const filters = from && !from.has('protocol') ? routeFiltersOf(router, from) : null;
    const isNamed = ({ prefix, min, max }: { prefix: string; min: number; max: number }) =>
      min === max && (prefix === DEFAULT_ROUTE || configured.has(prefix));
    return Boolean(filters?.length && filters.every(isNamed));
  };
  const note = (source: Redistribution['source'], route: Route) => {
    for (const outcome of acceptances(router, policies, route)) {
      if (route.prefix === undefined && isForConfigured(outcome)) continue;
      const kind = outcome.verdict === 'unknown' ? 'unknown' : source;
      if (!found.has(kind)) found.set(kind, outcome.term ?? list);
    }
  };
  note('connected', { protocol: 'direct', tag: null });
  for (const route of routes) {
    if (route.readvertised && !route.isManagement) note(route.prefix === DEFAULT_ROUTE ? 'default' : 'static', route);
  }
  if (ipv4SessionsOf(router.active).length > 0) {
    const onlyDefault = ({ term }: Outcome) => {
      const from = term?.at('from');
      const filters = from && routeFiltersOf(router, from);
      return Boolean(filters?.length && filters.every(({ max }) => max === 0));
    };
    const outcomes = acceptances(router, policies, { protocol: 'bgp' });
    if (!outcomes.every(onlyDefault)) note('bgp', { protocol: 'bgp' });
    // A configured default route is preferred to one from BGP.
    if (!configured.has(DEFAULT_ROUTE)) note('default', { protocol: 'bgp', prefix: DEFAULT_ROUTE });
  }
  for (const protocol of otherProtocols(router.active, policies)) note('other', { protocol });
  return [...found].map(([source, node]) => ({ source, position: positionOf(router, node) }));
}
