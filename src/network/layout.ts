import type { Lan, Link, LinkEnd, Network } from './model.ts';

type Topology = Pick<Network, 'routers' | 'links' | 'lans' | 'exits'>;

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
