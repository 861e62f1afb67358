import { arcsOut, DOWN, type Mesh, meshOf } from './mesh.ts';

/**
 * Every next hop that a router can have, as an arc from it to a neighbour: one for a link, and one for each other
 * router's port on a LAN. A router's are in the order of its ports. Without LANs, they are the graph's own arcs.
 */
export interface Adjacencies extends Mesh {
  /** The graph's arc by which each leaves the router, and whose metric it costs. */
  port: Int32Array;
  /** The graph's arc by which each reaches the neighbour: the same, or one out of a LAN. */
  last: Int32Array;
  /** Some cross a LAN. */
  shared: boolean;
}

export function adjacenciesOf(graph: Mesh, firstLan: number): Adjacencies {
  const { nodes, from, to, down } = graph;
  const ports = [...from.keys()].filter((arc) => from[arc] < firstLan && to[arc] < firstLan);
  const lasts = [...ports];
  for (let lan = firstLan; lan < nodes; lan++) {
    const outward = arcsOut(graph, lan);
    for (const [i, a] of outward.entries()) {
      for (const b of outward.subarray(i + 1)) {
        if (to[a] === to[b]) continue;
        ports.push(a ^ 1, b ^ 1);
        lasts.push(b, a);
      }
    }
  }
  const [port, last] = [Int32Array.from(ports), Int32Array.from(lasts)];
  const mesh = meshOf(
    nodes,
    port.map((arc) => from[arc]),
    Uint8Array.from(port, (arc, hop) => down[arc] | down[last[hop]]),
  );
  const adjacencies = { ...mesh, port, last, shared: firstLan < nodes };
  for (let node = 0; node < firstLan; node++) inLinkOrder(adjacencies, arcsOut(mesh, node));
  return adjacencies;
}

export function hopLength({ port, last }: Adjacencies, hop: number, metric: Int32Array): number {
  return metric[last[hop]] === DOWN ? DOWN : metric[port[hop]];
}

/** One entry of a router's route. */
export interface NextHop {
  /** The arc of its outgoing interface. */
  port: number;
  neighbour: number;
  /** The arcs that a packet crosses: the port's, then one out of the LAN if there is one. */
  arcs: number[];
}

export function nextHopsOf(adjacencies: Adjacencies, hops: Int32Array): NextHop[] {
  const { port, last, to } = adjacencies;
  return Array.from(inLinkOrder(adjacencies, hops.slice()), (hop) => ({
    port: port[hop],
    neighbour: to[hop],
    arcs: port[hop] === last[hop] ? [port[hop]] : [port[hop], last[hop]],
  }));
}

/** Sorts in place. */
export function inLinkOrder({ port, last, shared }: Adjacencies, hops: Int32Array): Int32Array {
  return shared ? hops.sort((a, b) => port[a] - port[b] || last[a] - last[b]) : hops.sort();
}
