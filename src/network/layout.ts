import type { Lan, Link, LinkEnd, Network } from './model.ts';

type Topology = { [Key in 'routers' | 'links' | 'lans' | 'exits']: Readonly<Network[Key]> };

/** Nodes are numbered wherever traffic or paths are: the routers, then the exits, then the LANs. */
export function nodeNames({ routers, exits, lans }: Omit<Topology, 'links'>): string[] {
  return [...routers, ...exits, ...lans].map(({ name }) => name);
}

export function nodeCount({ routers, exits, lans }: Omit<Topology, 'links'>): number {
  return routers.length + exits.length + lans.length;
}

/** A link, or a LAN's port: two arcs that fail together. Segment i is arcs 2i and 2i + 1. */
export interface Segment extends Omit<Link, 'ends'> {
  /** The nodes that it joins. */
  nodes: [number, number];
  /** The interface that sends on each arc. A LAN has none. */
  ends: [LinkEnd, LinkEnd | null];
  lan?: Lan;
}

/** The links, then each LAN's ports. */
export function segmentsOf({ routers, links, lans, exits }: Topology): Segment[] {
  const ports = lans.flatMap((lan, index) =>
    lan.ports.map((port): Segment => {
      const { name: _, ports: __, ...shared } = lan;
      const { capacity, capacityAssumed, locked, drained, down } = port;
      const nodes: Segment['nodes'] = [port.router, routers.length + exits.length + index];
      return { ...shared, capacity, capacityAssumed, locked, drained, down, delay: 0, nodes, ends: [port, null], lan };
    }),
  );
  return [...links.map((link): Segment => ({ ...link, nodes: [link.ends[0].router, link.ends[1].router] })), ...ports];
}

/** Its own area, then any further ones. */
export function areasOfLink({ area = 0, secondary = [] }: { area?: number; secondary?: { area: number }[] }): number[] {
  return [area, ...secondary.map((further) => further.area)];
}

/** The areas that each router has a link or a port in, ascending. */
export function areasByRouter(routerCount: number, segments: readonly Segment[]): number[][] {
  const areas = Array.from({ length: routerCount }, () => new Set<number>());
  for (const segment of segments) {
    for (const end of segment.ends.filter((own) => own !== null)) {
      for (const area of areasOfLink(segment)) areas[end.router].add(area);
    }
  }
  return areas.map((own) => [...own].sort((a, b) => a - b));
}

/** For each router, the first router of the connected part that it is in. */
export function partsOf(routerCount: number, segments: readonly Pick<Segment, 'nodes'>[]): number[] {
  const parents: number[] = [];
  const find = (start: number) => {
    let node = start;
    while ((parents[node] ?? node) !== node) node = parents[node] = parents[parents[node]] ?? parents[node];
    return node;
  };
  for (const { nodes } of segments) {
    const [a, b] = nodes.map(find);
    parents[Math.max(a, b)] = Math.min(a, b);
  }
  return Array.from({ length: routerCount }, (_, router) => find(router));
}

/** The capacity of each router's links and ports together. */
export function capacityByRouter(topology: Topology): number[] {
  const capacities = topology.routers.map(() => 0);
  for (const { ends, capacity } of segmentsOf(topology))
    for (const end of ends) if (end) capacities[end.router] += capacity;
  return capacities;
}
