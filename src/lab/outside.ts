// The destinations beyond OSPF's own, and the iBGP sessions that spread them.
import type { Inventory } from '../inventory/draft.ts';
import { type RoutedRouter, routedRouters } from '../inventory/routes/routers.ts';
import { areasByRouter, segmentsOf } from '../network/layout.ts';
import type { Network, RouteKind } from '../network/model.ts';
import { destinationAddresses } from './addresses.ts';

export interface OutsideRoute {
  kind: RouteKind;
  name: string;
  prefix: string;
  /** Of the host that answers. */
  address: string;
  /** Those by which its traffic can leave. */
  routers: number[];
}

/** One router's side of an iBGP session. */
export interface IbgpSession {
  router: number;
  peer: number;
  reflectorClient: boolean;
  addPaths: { send: boolean; receive: boolean };
}

export interface Outside {
  routes: OutsideRoute[];
  sessions: IbgpSession[];
}

export const NO_OUTSIDE: Outside = { routes: [], sessions: [] };

const BEST_PATH = { send: false, receive: false };
const ALL_PATHS = { send: true, receive: true };

function orderedPairs(count: number): { router: number; peer: number }[] {
  const all = [...Array(count).keys()];
  return all.flatMap((router) => all.filter((peer) => peer !== router).map((peer) => ({ router, peer })));
}

function throughReflectors(count: number, reflectors: readonly number[]): IbgpSession[] {
  return orderedPairs(count)
    .filter(({ router, peer }) => reflectors.includes(router) || reflectors.includes(peer))
    .map((pair) => ({ ...pair, reflectorClient: !reflectors.includes(pair.peer), addPaths: ALL_PATHS }));
}

/** A router whose sessions are unknown, or lead out of the plan, gets one with every other. With no configs, that is all. */
function asConfigured(routers: RoutedRouter[]): IbgpSession[] {
  const internal = routers.map(({ sessions }) => sessions.filter(({ isInternal }) => isInternal));
  const meshed = internal.map(
    (own) => own.length === 0 || own.some(({ peer, address }) => peer === undefined && address !== null),
  );
  const side = (router: number, peer: number) =>
    internal[router].find((one) => one.peer === peer) ?? internal[router].find(({ address }) => address === null);
  return orderedPairs(routers.length).flatMap(({ router, peer }) => {
    const [own, back] = [side(router, peer), side(peer, router)];
    if (own && back && (own.address ?? back.address) !== null)
      return { router, peer, reflectorClient: own.reflectorClient, addPaths: own.addPaths };
    return meshed[router] || meshed[peer] ? { router, peer, reflectorClient: false, addPaths: BEST_PATH } : [];
  });
}

/** The inventory's exits, or else one at the routers with eBGP, or else one at the first router and the last. */
function exitsOf({ exits }: Network, routers: RoutedRouter[]): Pick<OutsideRoute, 'name' | 'routers'>[] {
  if (exits.length > 0) return exits.map(({ name, routers }) => ({ name, routers }));
  const peering = routers.filter(({ sessions }) => sessions.some(({ isInternal }) => !isInternal));
  return [
    { name: 'the eBGP prefix', routers: peering.length ? peering.map(({ index }) => index) : [0, routers.length - 1] },
  ];
}

/** Others reach an AS boundary router as they reach its loopback only if its external routes enter just that area. */
function boundaryRouter(network: Network): number {
  const typeOf = (area: number) => network.stubAreas.find((stub) => stub.area === area)?.type;
  return areasByRouter(network.routers.length, segmentsOf(network)).findLastIndex((areas, router) => {
    const own = network.routers[router].area;
    return areas.includes(own) && !typeOf(own) && areas.every((area) => area === own || typeOf(area) === 'stub');
  });
}

export function hasOutside({ exits, high }: Network): boolean {
  return exits.length > 0 || high.routes !== undefined;
}

/** `reflectors` replace the saved configs' sessions. */
export function outsideOf(
  { network, configs }: Pick<Inventory, 'network' | 'configs'>,
  reflectors: readonly number[] = [],
): Outside {
  if (!hasOutside(network)) return NO_OUTSIDE;
  const routers = routedRouters(network, configs);
  const boundary = boundaryRouter(network);
  const routes: Omit<OutsideRoute, 'prefix' | 'address'>[] = [
    ...exitsOf(network, routers).map((exit) => ({ kind: 'bgp' as const, ...exit })),
    { kind: 'static', name: 'the static route', routers: [0] },
    ...(boundary < 0 ? [] : [{ kind: 'external' as const, name: 'the external route', routers: [boundary] }]),
  ];
  return {
    routes: routes.map((route, index) => ({ ...route, ...destinationAddresses(index) })),
    sessions: reflectors.length > 0 ? throughReflectors(routers.length, reflectors) : asConfigured(routers),
  };
}

/** The routers that have an uplink. */
export function uplinked({ routes }: Outside): number[] {
  return [...new Set(routes.flatMap(({ routers }) => routers))].sort((a, b) => a - b);
}
