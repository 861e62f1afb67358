import { segmentsOf } from '../network/layout.ts';
import { type ByClass, byClass, type LinkEnd, type Network, type RouteKind } from '../network/model.ts';
import { type Metrics, modelOf } from '../routing/graph.ts';
import { Spf } from '../routing/spf.ts';
import { uplinkAddresses, withoutLength } from './addresses.ts';
import type { Lab } from './lab.ts';

/** A router's loopback, or a route from outside OSPF. */
export interface Destination {
  kind: 'loopback' | RouteKind;
  name: string;
  address: string;
  /** As `ip route` prints it. */
  prefix: string;
  /** Those at which the path through the network ends. */
  routers: number[];
}

/** Sorted addresses. Null where the model has the traffic go round in a circle, and so names no next hop. */
type Gateways = string[] | null;

/** At `[router][destination]`. */
export type NextHops = Gateways[][];

/** The loopbacks, in the routers' order, then the others. */
export function destinationsOf({ network, outside }: Lab): Destination[] {
  const loopbacks = network.routers.map(
    ({ name, loopback }, router): Destination => ({
      kind: 'loopback',
      name,
      address: String(loopback),
      prefix: String(loopback),
      routers: [router],
    }),
  );
  return [...loopbacks, ...outside.routes];
}

/** The interface of a link or a port that has each address. */
export function endsByAddress(network: Network): Map<string, LinkEnd> {
  const ends = segmentsOf(network).flatMap((segment) => segment.ends.filter((end) => end !== null));
  return new Map(ends.map((end) => [withoutLength(end.address), end]));
}

/** Each router's next hops to the nearest of some routers, as the planner's own routing has them. */
function hopFinder(network: Network, destinations: Destination[]): (index: number, metric: Int32Array) => Gateways[] {
  const { length } = network.routers;
  const spf = new Spf(modelOf({ ...network, exits: destinations.slice(length) }).graph);
  const ends = segmentsOf(network).flatMap((segment) => segment.ends);
  const gateways = (router: number): Gateways =>
    spf.looping.includes(router)
      ? null
      : spf
          .route(router)
          .map(({ arcs }) => withoutLength(ends[arcs[arcs.length - 1] ^ 1]?.address ?? null))
          .sort();
  return (index, metric) => {
    const { kind, routers } = destinations[index];
    spf.run(kind === 'bgp' ? index : routers[0], metric);
    return network.routers.map((_, router) =>
      kind !== 'loopback' && routers.includes(router) ? [uplinkAddresses(router).peer] : gateways(router),
    );
  };
}

/** External routes do not enter a stub area or an NSSA, whose routers send such traffic as if they had no summaries. */
function withoutSummaries(network: Network): Network {
  const stubAreas = network.stubAreas.map((stub) => ({
    ...stub,
    borders: stub.borders.map((border) => ({ ...border, summaries: false })),
  }));
  return { ...network, stubAreas };
}

function isStubbed({ routers, stubAreas }: Network, router: number): boolean {
  return stubAreas.some(
    ({ area, borders }) => area === routers[router].area && borders.every((border) => border.router !== router),
  );
}

/** Marked packets to a kind of route that is not `carried` follow the low metrics, unless a default route takes them. */
export function predictHops(lab: Lab, metrics: Metrics, carried: readonly RouteKind[] = []): ByClass<NextHops> {
  const { network } = lab;
  const destinations = destinationsOf(lab);
  const [usual, external] = [network, withoutSummaries(network)].map((one) => hopFinder(one, destinations));
  const found = destinations.map(({ kind }, index) => {
    const hops = byClass((name) => (kind === 'external' ? external : usual)(index, metrics[name]));
    if (kind === 'loopback' || carried.includes(kind)) return hops;
    const isSteered = (router: number) => kind === 'external' && isStubbed(network, router);
    return { ...hops, high: hops.high.map((own, router) => (isSteered(router) ? own : hops.low[router])) };
  });
  return byClass((name) => network.routers.map((_, router) => found.map((hops) => hops[name][router])));
}
