import { type ByClass, byClass, type TrafficClass } from '../network/model.ts';
import { arcsOut, type Graph } from '../routing/graph.ts';
import type { Mesh } from '../routing/mesh.ts';
import { UNREACHABLE } from '../routing/spf.ts';
import { Convergence, type Held, hopsToNearest, type Update } from './convergence.ts';
import { LocalLoops, MOST_REPAIRS } from './local-loops.ts';
import { metricsIn, type State, stateOf, type Transition } from './transition.ts';

/** Shortest-path runs allowed for one wave and class: this many over the number of arcs, or so many a destination. */
const WORK = 1e7;
const LEAST_RUNS = 48;

function hasCycle({ nodes, arcs, first, out, to }: Mesh, used: Uint8Array): boolean {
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
 * Whether packets can loop while OSPF converges, which needs a cycle among all the next hops that routers may hold for one
 * destination. False is a proof; true is also the answer where there are too many mixes of the updates to try.
 */
function canLoop(graph: Graph, from: Int32Array, to: Int32Array, updates: Update[], local?: LocalLoops): boolean {
  const { adjacencies, routers, exits } = graph;
  const convergence = new Convergence(graph, from, to, updates);
  const heldFor = new Map<number, Held>();
  const exitRouters = new Set(exits.flat());
  let runs = Math.ceil(Math.max(WORK / graph.arcs, LEAST_RUNS * routers));
  for (let destination = 0; destination < routers; destination++) {
    if (local && !exitRouters.has(destination)) {
      runs -= local.mixes(destination, from, to, updates, runs);
      if (runs < 0) return true;
      continue;
    }
    const used = new Uint8Array(adjacencies.arcs);
    if (exitRouters.has(destination)) {
      heldFor.set(destination, {
        used,
        least: new Int32Array(routers).fill(UNREACHABLE),
        most: new Int32Array(routers),
      });
    }
    const held = heldFor.get(destination);
    let tables = 0;
    for (const { hops, hopCount } of convergence.routesTo(destination)) {
      if (convergence.count - tables > runs || runs-- <= 0) return true;
      for (let router = 0; router < routers; router++) {
        for (let i = 0; i < hopCount[router]; i++) used[hops[adjacencies.first[router] + i]] = 1;
        if (!held) continue;
        const cost = convergence.costOfLeaving(router);
        held.least[router] = Math.min(held.least[router], cost);
        held.most[router] = Math.max(held.most[router], cost);
      }
      if (tables++ > 0 && hasCycle(adjacencies, used)) return true;
    }
  }
  const heldBy = (ends: number[]): Held[] => ends.flatMap((end) => heldFor.get(end) ?? []);
  return exits.some((ends) => hasCycle(adjacencies, hopsToNearest(graph, heldBy(ends))));
}

/** A router originates an LSA for each of its areas. */
function byArea({ area }: Graph, arcs: number[]): Update[] {
  return [...new Set(arcs.map((arc) => area[arc]))].map((own) => arcs.filter((arc) => area[arc] === own));
}

/** Whether a class can loop while `routers` move, after those in `base` have. */
export type LoopTest = (trafficClass: TrafficClass, base: State, routers: readonly number[]) => boolean;

/** Routers in `lineByLine` apply each interface's metric as they read it, and the others all of theirs at once. */
export function loopTest({ model: { graph }, from, to }: Transition, lineByLine: ReadonlySet<number>): LoopTest {
  const changed = (name: TrafficClass, router: number): number[] =>
    [...arcsOut(graph, router)].filter((arc) => from[name][arc] !== to[name][arc]);
  const movers = byClass((name) => stateOf(graph.from.filter((_, arc) => from[name][arc] !== to[name][arc])));
  const engines: Partial<ByClass<LocalLoops>> = {};
  const test: LoopTest = (name, base, routers) => {
    const updates = routers.flatMap((router) =>
      lineByLine.has(router) ? changed(name, router).map((arc) => [arc]) : byArea(graph, changed(name, router)),
    );
    if (updates.length === 0) return false;
    const start = metricsIn(graph, from, to, base)[name];
    if (graph.areas || updates.length > MOST_REPAIRS) return canLoop(graph, start, to[name], updates);
    const pending = updates.filter(([arc]) => start[arc] !== to[name][arc]);
    engines[name] ??= new LocalLoops(graph, start);
    return canLoop(graph, start, to[name], pending, engines[name].moveTo(start));
  };
  const known = new Map<string, boolean>();
  return (name, base, routers) => {
    const key = [name, ...[base, stateOf(routers)].map((state) => (state & movers[name]).toString(32))].join();
    const result = known.get(key) ?? test(name, base, routers);
    known.set(key, result);
    return result;
  };
}
