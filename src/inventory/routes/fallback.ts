import { type Diagnostic, error, type Position, warning } from '../../network/diagnostics.ts';
import { type Network, ROUTE_KINDS, type RouteKind } from '../../network/model.ts';
import { listOf } from '../../network/wording.ts';
import type { InterfaceFacts } from '../../platforms/facts.ts';
import { otherProtocolRoutes } from './other-protocols.ts';
import { covers, leavesAt, namesOf, plannedInterfaces, type RoutedRouter, speaksIbgp } from './routers.ts';

// Marked traffic falls back to the default table only where the high table has no route for it at all. So a wide route
// in the high table takes the traffic of every narrower one that was left out of it.

const DEFAULT = '0.0.0.0/0';
const NOUNS: Record<RouteKind, string> = { bgp: 'BGP', static: 'static', external: 'external' };

/** A route, the routers that have it, and the one that it leads to. */
interface Route {
  /** Null for any prefix at all. */
  prefix: string | null;
  origin: RoutedRouter;
  holders: RoutedRouter[];
  position: Position | undefined;
  /** It leaves the network at the router that has it. */
  isLocal?: boolean;
  /** Every iBGP router has it. */
  isBgp?: boolean;
}

interface WideRoute extends Route {
  prefix: string;
  what: string;
  /** It is meant to catch only what no narrower route does. */
  isAggregate: boolean;
  /** Junos's fallback is a static default route, which beats a learnt one unless mtrgen lowers its preference. */
  winsOnJunos: boolean;
  /** The area that it is announced into, or sums up. */
  area?: number;
}

const redistributes = ({ externals }: RoutedRouter, ...sources: string[]) =>
  externals.some(({ source }) => sources.includes(source));

function staticRoutes(origin: RoutedRouter, holders: RoutedRouter[], noun: string): WideRoute[] {
  return origin.statics.map(({ prefix, nextHops, position }) => ({
    prefix,
    origin,
    holders,
    position,
    what: `${noun} ${prefix} of ${origin.name}`,
    isLocal: nextHops.every((hop) => leavesAt(origin, hop)),
    isAggregate: nextHops.length === 0 || prefix === DEFAULT,
    winsOnJunos: prefix !== DEFAULT,
  }));
}

function defaultRoute(origin: RoutedRouter, holders: RoutedRouter[], what: string, position?: Position): WideRoute {
  return { prefix: DEFAULT, origin, holders, position, what, isAggregate: true, winsOnJunos: false };
}

function summariesOf(origin: RoutedRouter, holders: RoutedRouter[], kind: RouteKind): WideRoute[] {
  const summaries = origin.facts?.routes?.summaries?.filter((summary) => summary.kind === kind) ?? [];
  return summaries.map(({ prefix, position }) => {
    const what = `The ${NOUNS[kind]} route ${prefix} of ${origin.name}`;
    return { prefix, origin, holders, position, what, isAggregate: true, winsOnJunos: prefix !== DEFAULT };
  });
}

/** A plan for one area takes its border routers for ordinary ones, and only warns. */
function areaRoutes({ stubAreas }: Network, routers: RoutedRouter[]): WideRoute[] {
  if (new Set(routers.flatMap(({ areas }) => areas)).size < 2) return [];
  const defaults = stubAreas.flatMap(({ area, borders }) => {
    const border = borders.find(({ defaultCost }) => defaultCost !== null);
    const inside = routers.filter(({ areas }) => areas.includes(area) && !areas.includes(0));
    if (!border) return [];
    const origin = routers[border.router];
    const settings = origin.facts?.processes.flatMap(({ areas = [] }) => areas).find((one) => one.area === area);
    const route = defaultRoute(origin, inside, `The default route of area ${area}`, settings?.position);
    return { ...route, area, winsOnJunos: borders.every(({ summaries }) => !summaries) };
  });
  const ranges = routers.flatMap((origin) =>
    (origin.facts?.processes.flatMap(({ areas = [] }) => areas) ?? []).flatMap(({ area, ranges }) =>
      ranges.map(({ prefix, position }) => {
        const what = `The area range ${prefix} of ${origin.name}`;
        return { prefix, origin, holders: routers, position, what, area, isAggregate: false, winsOnJunos: true };
      }),
    ),
  );
  return [...defaults, ...ranges];
}

/** What the configs show of the routes that each kind puts into the high table. */
function carriedRoutes(routers: RoutedRouter[], kind: RouteKind): WideRoute[] {
  if (kind === 'static') {
    // Junos runs its one OSPF export policy over the topology's table too.
    const spreads = ({ origin, prefix }: WideRoute) =>
      origin.platform === 'junos' && prefix !== DEFAULT && redistributes(origin, 'static', 'unknown');
    const all = routers.flatMap((router) => staticRoutes(router, [router], 'The static route'));
    return all.map((route) => (spreads(route) ? { ...route, holders: routers } : route));
  }
  const speakers = routers.filter(speaksIbgp);
  if (kind === 'bgp') {
    // A discard route on a BGP router is there to be announced.
    const all = speakers.flatMap((router) => [
      ...staticRoutes(router, speakers, 'The BGP aggregate'),
      ...summariesOf(router, speakers, kind),
    ]);
    return all.filter(({ isAggregate }) => isAggregate);
  }
  return routers.flatMap((router) => [
    ...(redistributes(router, 'static', 'unknown') ? staticRoutes(router, routers, 'The redistributed route') : []),
    ...summariesOf(router, routers, kind),
    ...router.externals
      .filter(({ source }) => source === 'default')
      .map(({ position }) => defaultRoute(router, routers, `The default route of ${router.name}`, position)),
  ]);
}

/** What the configs show of a kind's routes, which only the fallback finds. */
function routesLeftOut(routers: RoutedRouter[], kind: RouteKind, carried: readonly RouteKind[]): Route[] {
  if (kind === 'bgp') {
    return routers.flatMap((origin) =>
      origin.sessions.slice(0, 1).map(({ position }) => ({
        prefix: null,
        origin,
        holders: [origin],
        position,
        isLocal: !speaksIbgp(origin),
        isBgp: true,
      })),
    );
  }
  if (kind === 'static') {
    const announced = (router: RoutedRouter) => carried.includes('external') && redistributes(router, 'static');
    return routers.flatMap((router) => (announced(router) ? [] : staticRoutes(router, [router], '')));
  }
  return routers.flatMap((origin) => {
    // A stub area takes no externals, and an NSSA only its own.
    const holders = routers.filter(
      (router) => !router.isStubbed || router.areas.some((area) => origin.areas.includes(area)),
    );
    const connected = origin.facts?.interfaces.filter(({ ospf, vrf, kind }) => !ospf && !vrf && kind !== 'management');
    return origin.externals.flatMap(({ source, position }) => {
      const prefixes = {
        default: [],
        static: origin.statics.map(({ prefix }) => prefix),
        connected: connected?.flatMap(({ addresses }) => addresses) ?? [],
        bgp: [null],
        other: [null],
        unknown: [null],
      }[source];
      return prefixes.map((prefix) => ({ prefix, origin, holders, position }));
    });
  });
}

/**
 * BIRD tries a default last, and with any routes carried it has all of the default table under the high one. What can still
 * loop is a narrow route that leads across the network, to a router that lacks it and follows the wide one.
 */
function hidesOnBird(wide: WideRoute, narrow: Route, carriesAny: boolean): boolean {
  if (!carriesAny && wide.prefix !== DEFAULT) return true;
  const has = (router: RoutedRouter) => narrow.holders.includes(router) || (speaksIbgp(router) && narrow.isBgp);
  return !narrow.isLocal && !wide.isLocal && !wide.holders.every(has);
}

/** The routers on which the wide route takes the narrow one's traffic. */
function hiddenOn(wide: WideRoute, narrow: Route, carriesAny: boolean): RoutedRouter[] {
  const isWithin = narrow.prefix === null ? wide.isAggregate : covers(wide.prefix, narrow.prefix);
  if (!isWithin || (narrow.prefix === wide.prefix && (narrow.origin === wide.origin || wide.isAggregate))) return [];
  const hides = { ios: true, junos: wide.winsOnJunos, bird: hidesOnBird(wide, narrow, carriesAny) };
  return narrow.holders.filter((router) => wide.holders.includes(router) && hides[router.platform]);
}

function hiddenFault(kind: RouteKind, wides: WideRoute[], narrows: Route[], carriesAny: boolean): Diagnostic[] {
  for (const wide of wides) {
    const hidden = narrows.filter((narrow) => hiddenOn(wide, narrow, carriesAny).length > 0);
    if (hidden.length === 0) continue;
    const where = [...new Set(hidden.flatMap((narrow) => hiddenOn(wide, narrow, carriesAny).map(({ name }) => name)))];
    const example = hidden[0].prefix ? `, such as ${hidden[0].prefix},` : '';
    const message = `${wide.what} would be in the high topology, and hide the ${NOUNS[kind]} routes${example} of ${listOf(where)} from marked traffic, which could loop or be dropped.`;
    const hint = `Add "${kind}" to classes.high.routes, or plan with --topologies 1.`;
    return [error('routes-fallback', message, { position: wide.position ?? hidden[0].position, hint })];
  }
  return [];
}

function otherProtocolFault(wides: WideRoute[], routers: RoutedRouter[], carried: readonly RouteKind[]): Diagnostic[] {
  for (const narrow of otherProtocolRoutes(routers, carried).filter(({ isSure }) => isSure)) {
    const wide = wides.find((one) => hiddenOn(one, { ...narrow, prefix: null }, true).length > 0);
    if (!wide) continue;
    const message = `${wide.what} would be in the high topology, and can hide from marked traffic the routes of another protocol that ${narrow.origin.name} announces here.`;
    const hint = 'No kind carries those. Carry no routes, or plan with --topologies 1.';
    return [error('routes-fallback', message, { position: narrow.position, hint })];
  }
  return [];
}

/** Where OSPF may have a neighbour outside the plan, which announces nothing in the high topology. */
function openPorts(routers: RoutedRouter[]): InterfaceFacts[] {
  return routers.flatMap((router) => {
    const { name, edge, facts } = router;
    const planned = [...edge, ...plannedInterfaces(router)];
    const active = facts?.interfaces.filter(({ ospf, up, kind }) => up && ospf && !ospf.passive && kind !== 'loopback');
    return (
      active?.flatMap((port) => (planned.includes(port.name) ? [] : { ...port, name: `${name}:${port.name}` })) ?? []
    );
  });
}

const PLAN_OUTSIDERS =
  'Plan the routers there too. If there is none, make the interface passive or list it under "edge".';

function outsideFault(wides: WideRoute[], open: InterfaceFacts[], junosYields: boolean): Diagnostic[] {
  for (const { what, prefix, area, holders, winsOnJunos, isAggregate } of wides) {
    const hides = { ios: true, junos: winsOnJunos || junosYields, bird: area !== undefined && prefix !== DEFAULT };
    const isCovered = ({ addresses }: InterfaceFacts) =>
      isAggregate && (prefix === DEFAULT || addresses.some((address) => covers(prefix, address)));
    const ports = open.filter((port) => (area === undefined ? isCovered(port) : port.ospf?.area === area));
    if (ports.length === 0 || !holders.some(({ platform }) => hides[platform])) continue;
    const message = `${what} would be in the high topology, and hide from marked traffic any router behind ${namesOf(ports)}, which is not planned.`;
    const hint = `${PLAN_OUTSIDERS} Or ${area === undefined ? 'carry no routes, or ' : ''}plan with --topologies 1.`;
    return [error('routes-fallback', message, { position: ports[0].position, hint })];
  }
  return [];
}

/** No config shows whether an external neighbour sends a default route. */
function learntDefaults(routers: RoutedRouter[]): WideRoute[] {
  const speakers = routers.filter(speaksIbgp);
  return speakers.flatMap((router) => {
    const session = router.sessions.find(({ isInternal }) => !isInternal);
    const what = `Any default route that ${router.name} learns by BGP`;
    return session ? defaultRoute(router, speakers, what, session.position) : [];
  });
}

/** One platform would follow the route by the high metrics, and the other the fallback by the low ones. */
function mixedFault(wides: WideRoute[], canCarryMore: boolean): Diagnostic[] {
  const on = ({ holders }: WideRoute, isJunos: boolean) =>
    namesOf(holders.filter(({ platform }) => (platform === 'junos') === isJunos));
  const wide = wides.find((one) => !one.winsOnJunos && on(one, true) && on(one, false));
  if (!wide) return [];
  const message = `${wide.what} would be in the high topology of ${on(wide, false)}, while Junos (${on(wide, true)}) follows it by the low metrics. Marked packets could loop between them.`;
  const hint = canCarryMore
    ? 'Carry every kind of route that the network has, under classes.high.routes, or plan with --topologies 1.'
    : 'Junos follows a default in the high topology only where no destination is unsteered. Plan with --topologies 1.';
  return [error('routes-fallback', message, { position: wide.position, hint })];
}

function partialWarning(message: string, position: Position | undefined, hint: string): Diagnostic {
  const risk =
    'If a carried route covers one that is left out, marked traffic follows the carried one. The configs show no such pair, but do not show what is learnt at run time.';
  return warning('routes-partial', `${message} ${risk}`, { position, hint });
}

/** Stops where a route in the high table hides one that is left out, and warns where that cannot be known. */
export function fallbackFindings(network: Network, routers: RoutedRouter[]): Diagnostic[] {
  const carried = network.high.routes ?? [];
  const carriesAny = carried.length > 0;
  const wides = [...areaRoutes(network, routers), ...carried.flatMap((kind) => carriedRoutes(routers, kind))];
  const leftOut = ROUTE_KINDS.filter((kind) => !carried.includes(kind))
    .map((kind) => ({ kind, routes: routesLeftOut(routers, kind, carried) }))
    .filter(({ routes }) => routes.length > 0);
  const open = openPorts(routers);
  const faults = leftOut.flatMap(({ kind, routes }) => hiddenFault(kind, wides, routes, carriesAny));
  faults.push(
    ...otherProtocolFault(wides, routers, carried),
    ...outsideFault(wides, open, carriesAny && !network.unsteered),
  );
  if (faults.length === 0 && network.unsteered) {
    const learnt = carried.includes('bgp') ? learntDefaults(routers) : [];
    faults.push(...mixedFault([...wides, ...learnt], leftOut.length > 0));
  }
  if (faults.length > 0 || !carriesAny || routers.every(({ platform }) => platform === 'bird')) return faults;
  const warnings: Diagnostic[] = [];
  if (leftOut.length > 0) {
    const [inside, outside] = [carried, leftOut.map(({ kind }) => kind)].map((kinds) =>
      listOf(kinds.map((kind) => NOUNS[kind])),
    );
    const message = `The high topology gets ${inside} routes, but not ${outside} ones.`;
    warnings.push(partialWarning(message, leftOut[0].routes[0].position, 'Carry every kind that the network has.'));
  }
  if (open.length > 0) {
    const message = `The high topology gets no routes from behind ${namesOf(open)}.`;
    warnings.push(partialWarning(message, open[0].position, PLAN_OUTSIDERS));
  }
  return warnings;
}
