import type { TrafficClass } from '../network/model.ts';
import { arcsOut, type Graph } from '../routing/graph.ts';
import { Spf } from '../routing/spf.ts';
import { metricsIn, type State, type Transition } from './transition.ts';

/** Shortest-path runs allowed for one wave and class: this many over the number of arcs, or so many a destination. */
const WORK = 1e7;
const LEAST_RUNS = 48;

function hasCycle({ nodes, arcs, first, out, to }: Graph, used: Uint8Array): boolean {
  const inbound = new Int32Array(nodes);
  for (let arc = 0; arc < arcs; arc++) inbound[to[arc]] += used[arc];
  const sorted: number[] = [];
  for (let node = 0; node < nodes; node++) if (inbound[node] === 0) sorted.push(node);
  for (const node of sorted) {
    for (let port = first[node]; port < first[node + 1]; port++) {
      if (used[out[port]] === 1 && --inbound[to[out[port]]] === 0) sorted.push(to[out[port]]);
    }
  }
  return sorted.length < nodes;
}

/**
 * Whether packets can loop while OSPF converges. Each update is a list of arcs that take their new metrics at one instant.
 * Routers may hold tables from any mix of the updates, so a loop needs a cycle among the next hops of all mixes to one
 * destination. False is a proof; true is also the answer where there are too many mixes to try.
 */
function canLoop(graph: Graph, from: Int32Array, to: Int32Array, updates: number[][]): boolean {
  // Which next hops a router drops beyond its ECMP limit is unknown, so all count.
  const spf = new Spf(graph);
  const metric = from.slice();
  const used = new Uint8Array(graph.arcs);
  const isOnPath = (arc: number): boolean =>
    Math.min(from[arc], to[arc]) + spf.distance[graph.to[arc]] <= spf.distance[graph.from[arc]];
  let runs = Math.max(WORK / graph.arcs, LEAST_RUNS * graph.nodes);
  for (let destination = 0; destination < graph.nodes && updates.length > 0; destination++) {
    // An update that is on no shortest path in any mix of the others makes no difference to this destination.
    const relevant = new Set<number[]>();
    used.fill(0);
    for (let mix = 0; mix < 2 ** relevant.size; mix++) {
      if (runs-- <= 0) return true;
      metric.set(from);
      for (const [bit, update] of [...relevant].entries()) {
        if (bit < 31 && (mix >> bit) & 1) for (const arc of update) metric[arc] = to[arc];
      }
      spf.run(destination, metric);
      for (let node = 0; node < graph.nodes; node++) {
        for (let i = 0; i < spf.hopCount[node]; i++) used[spf.hops[graph.first[node] + i]] = 1;
      }
      if (mix > 0 && hasCycle(graph, used)) return true;
      for (const update of updates) if (update.some(isOnPath)) relevant.add(update);
    }
  }
  return false;
}

/** Whether a class can loop while `routers` move, after those in `base` have. */
export type LoopTest = (trafficClass: TrafficClass, base: State, routers: readonly number[]) => boolean;

/** Routers in `lineByLine` apply each interface's metric as they read it, and the others all of theirs at once. */
export function loopTest({ model: { graph }, from, to }: Transition, lineByLine: ReadonlySet<number>): LoopTest {
  return (name, base, routers) => {
    const updates = routers.flatMap((router) => {
      const arcs = [...arcsOut(graph, router)].filter((arc) => from[name][arc] !== to[name][arc]);
      return lineByLine.has(router) || arcs.length === 0 ? arcs.map((arc) => [arc]) : [arcs];
    });
    return canLoop(graph, metricsIn(graph, from, to, base)[name], to[name], updates);
  };
}
