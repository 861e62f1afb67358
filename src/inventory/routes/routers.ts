import { isIPv4 } from 'node:net';
import { ip2long } from 'netmask';
import { areasByRouter, type Segment, segmentsOf } from '../../network/layout.ts';
import type { Network, Router } from '../../network/model.ts';
import { listOf } from '../../network/wording.ts';
import type { BgpNeighbour, RouteFacts, RouterFacts, SavedConfig } from '../../platforms/facts.ts';
import { spanOf } from '../addresses.ts';

export interface Session extends BgpNeighbour {
  /** The planned router at the far end. */
  peer: number | undefined;
  isInternal: boolean;
}

/** A planned router with the routes that it has from outside OSPF. */
export interface RoutedRouter extends Router, Omit<RouteFacts, 'bgp'> {
  index: number;
  facts: RouterFacts | undefined;
  sessions: Session[];
  areas: number[];
  /** It is inside a stub area or an NSSA. */
  isStubbed: boolean;
  segments: Segment[];
}

export const namesOf = (list: { name: string }[]): string => listOf(list.map(({ name }) => name));

export function covers(outer: string, inner: string): boolean {
  const [a, b] = [outer, inner].map(spanOf);
  return a.first <= b.first && b.last <= a.last;
}

export function speaksIbgp({ sessions }: RoutedRouter): boolean {
  return sessions.some(({ isInternal }) => isInternal);
}

export function routedRouters(network: Network, configs: ReadonlyMap<string, SavedConfig>): RoutedRouter[] {
  const { routers } = network;
  const segments = segmentsOf(network);
  const areas = areasByRouter(routers.length, segments);
  const owners = new Map<string | null, number>();
  for (const [index, { name, loopback }] of routers.entries()) {
    const own = configs.get(name)?.facts.interfaces.flatMap(({ addresses, vrf }) => (vrf ? [] : addresses)) ?? [];
    for (const address of [loopback ?? [], own].flat()) owners.set(address.split('/')[0], index);
  }
  return routers.map((router, index) => {
    const facts = configs.get(router.name)?.facts;
    const { bgp = [], statics = [], externals = [], carried = [] } = facts?.routes ?? {};
    const sessions = bgp.map((neighbour) => {
      const peer = owners.get(neighbour.address);
      return { ...neighbour, peer, isInternal: !(neighbour.external ?? peer === undefined) };
    });
    const isStubbed = areas[index].every((area) => network.stubAreas.some((stub) => stub.area === area));
    const own = segments.filter(({ nodes }) => nodes.includes(index));
    return {
      ...router,
      index,
      facts,
      sessions,
      statics,
      externals,
      carried,
      areas: areas[index],
      isStubbed,
      segments: own,
    };
  });
}

/** The first interface in the global table with each name, and in each subnet by the subnet's size and first address. */
interface InterfaceIndex {
  byName: Map<string, number>;
  bySubnet: Map<number, Map<number, number>>;
}

const indexes = new WeakMap<RouterFacts, InterfaceIndex>();

function indexOf(facts: RouterFacts): InterfaceIndex {
  const known = indexes.get(facts);
  if (known) return known;
  const index: InterfaceIndex = { byName: new Map(), bySubnet: new Map() };
  for (const [at, { name, addresses, vrf }] of [...facts.interfaces.entries()].reverse()) {
    if (vrf) continue;
    index.byName.set(name, at);
    for (const { first, last } of addresses.map(spanOf)) {
      const size = last - first + 1;
      index.bySubnet.set(size, (index.bySubnet.get(size) ?? new Map()).set(first, at));
    }
  }
  indexes.set(facts, index);
  return index;
}

/** The router's own interface that a static route's next hop is on, or names. */
export function interfaceTo({ facts }: RoutedRouter, nextHop: string): string | undefined {
  if (!facts) return undefined;
  const { byName, bySubnet } = indexOf(facts);
  let first = byName.get(nextHop) ?? Infinity;
  if (isIPv4(nextHop)) {
    const address = ip2long(nextHop);
    for (const [size, subnets] of bySubnet)
      first = Math.min(first, subnets.get(address - (address % size)) ?? Infinity);
  }
  return facts.interfaces.at(first)?.name;
}

export function plannedInterfaces({ index, segments }: RoutedRouter): string[] {
  return segments.flatMap(({ ends }) => ends.flatMap((end) => (end?.router === index ? end.interface : [])));
}

/** The next hop is connected, and on no planned link. */
export function leavesAt(router: RoutedRouter, nextHop: string): boolean {
  const name = interfaceTo(router, nextHop);
  return name !== undefined && !plannedInterfaces(router).includes(name);
}
