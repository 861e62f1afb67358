import { nodeCount, segmentsOf } from '../network/layout.ts';
import { type ByClass, byClass, type Network, type Objective, type Period } from '../network/model.ts';

/** Link i is arcs 2i and 2i + 1, so `arc ^ 1` is the way back. */
export interface Graph {
  /** The routers, then the exits, then the LANs. */
  nodes: number;
  routers: number;
  /** Per exit: the routers by which its traffic leaves. An exit has no arcs. */
  exits: number[][];
  /** Nodes from this one on are LANs. An arc out of a LAN has no length, whatever metric other than `DOWN` it is given. */
  firstLan: number;
  arcs: number;
  from: Int32Array;
  to: Int32Array;
  capacity: Float64Array;
  delay: Float64Array;
  /** 1 for an arc that carries nothing, whatever its metric. */
  down: Uint8Array;
  /** The arcs that leave node v are `out[first[v]]` up to, not including, `out[first[v + 1]]`. */
  first: Int32Array;
  out: Int32Array;
}

/** One metric an arc for each class. */
export type Metrics = ByClass<Int32Array>;

/** In place of a metric: the arc has failed. */
export const DOWN = 0;

/** All that is needed to score a set of metrics. */
export interface Model {
  graph: Graph;
  periods: Period[];
  objective: Objective;
  /** Per node: the most equal-cost next hops that it installs. Default: all. */
  maxPaths?: Int32Array;
  /** `periods` holds this many whole traffic matrices, one after another. Default 1. */
  matrices?: number;
}

export interface GraphLink {
  from: number;
  to: number;
  capacity: number;
  delay: number;
  down?: boolean;
}

export interface Layout {
  exits?: number[][];
  /** How many of the nodes are LANs. */
  lans?: number;
}

export function buildGraph(nodes: number, links: readonly GraphLink[], { exits = [], lans = 0 }: Layout = {}): Graph {
  const arcs = links.length * 2;
  const from = Int32Array.from(links.flatMap((link) => [link.from, link.to]));
  const first = new Int32Array(nodes + 1);
  for (const node of from) first[node + 1]++;
  for (let node = 0; node < nodes; node++) first[node + 1] += first[node];
  return {
    nodes,
    routers: nodes - lans - exits.length,
    exits,
    firstLan: nodes - lans,
    arcs,
    from,
    to: from.map((_, arc) => from[arc ^ 1]),
    capacity: Float64Array.from(from, (_, arc) => links[arc >> 1].capacity),
    delay: Float64Array.from(from, (_, arc) => links[arc >> 1].delay),
    down: Uint8Array.from(from, (_, arc) => (links[arc >> 1].down ? 1 : 0)),
    first,
    out: from.map((_, arc) => arc).sort((a, b) => from[a] - from[b] || a - b),
  };
}

export function modelOf(network: Network): Model {
  const { routers, exits, lans, periods, objective } = network;
  const edges = segmentsOf(network).map(({ nodes: [from, to], capacity, delay, down }) => ({
    from,
    to,
    capacity,
    delay,
    down,
  }));
  const nodes = nodeCount(network);
  const maxPaths = Int32Array.from({ length: nodes }, (_, node) => routers[node]?.maxPaths ?? 2 * edges.length);
  const graph = buildGraph(nodes, edges, { exits: exits.map((exit) => exit.routers), lans: lans.length });
  return { graph, periods, objective, maxPaths };
}

/** An arc out of a LAN has no metric, and holds 1 so that it is not `DOWN`. */
export function currentMetrics(network: Network): Metrics {
  const ends = segmentsOf(network).flatMap((segment) => segment.ends);
  return byClass((trafficClass) => Int32Array.from(ends, (end) => end?.current[trafficClass] ?? 1));
}

export function arcsOut(graph: Graph, node: number): Int32Array {
  return graph.out.subarray(graph.first[node], graph.first[node + 1]);
}

export function withLinksDown(metrics: Metrics, links: readonly number[]): Metrics {
  return byClass((trafficClass) => {
    const left = metrics[trafficClass].slice();
    for (const link of links) left.fill(DOWN, 2 * link, 2 * link + 2);
    return left;
  });
}

export function sameMetrics(a: Int32Array, b: Int32Array): boolean {
  return a.every((metric, arc) => metric === b[arc]);
}
