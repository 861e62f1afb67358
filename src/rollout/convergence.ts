import { exitCost } from '../routing/area-routes.ts';
import type { Areas } from '../routing/areas.ts';
import type { Graph } from '../routing/graph.ts';
import { Spf, UNREACHABLE } from '../routing/spf.ts';

/** Arcs that take their new metrics at one instant. */
export type Update = number[];

/** The summaries that routers may hold at one time, enough to bring out every next hop that any others would. */
function summaryCases({ borders, attachments }: Areas, least: Int32Array, most: Int32Array): Int32Array[] {
  // A path that is the shortest under any summaries still is with its own at the least and all others at the most.
  const cases = [most];
  const inArea = new Map<number, number>();
  for (const { area, vertex, summary } of borders.flatMap((border) => attachments[border])) {
    if (least[summary] === most[summary] || least[summary] >= most[vertex]) continue;
    const turn = (inArea.get(area) ?? 0) + 1;
    inArea.set(area, turn);
    cases[turn] ??= most.slice();
    cases[turn][summary] = least[summary];
  }
  return cases;
}

/**
 * The routes that routers may hold while updates flood. Each may have any mix of them. A border router announces a new
 * summary only once it has worked out its own route, so each summary may date from another mix again.
 */
export class Convergence {
  /** The latest destination has at least this many sets of routes. */
  count = 1;

  private readonly graph: Graph;
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private readonly updates: Update[];
  // Which next hops a router drops beyond its ECMP limit is unknown, so all count.
  private readonly spf: Spf;
  private readonly metric: Int32Array;

  constructor(graph: Graph, from: Int32Array, to: Int32Array, updates: Update[]) {
    this.graph = graph;
    this.from = from;
    this.to = to;
    this.updates = updates;
    this.spf = new Spf(graph);
    this.metric = from.slice();
  }

  /** Each set of routes to a router in turn, the old one first. Each is valid until the next. */
  *routesTo(destination: number): Generator<Spf> {
    const { from, to, metric, spf } = this;
    // An update that is on no shortest path in any mix of the others makes no difference to this destination.
    const relevant = new Set<Update>();
    const matters = (arc: number): boolean => spf.dependsOn(arc, Math.min(from[arc], to[arc]));
    const run = (summaries?: Int32Array): Spf => {
      spf.run(destination, metric, summaries);
      for (const update of this.updates) if (update.some(matters)) relevant.add(update);
      this.count = 2 ** relevant.size;
      return spf;
    };
    metric.set(from);
    yield run();
    const { areas } = this.graph;
    if (relevant.size === 0) return;
    const cases = areas
      ? summaryCases(areas, this.summariesAt(destination, Math.min), this.summariesAt(destination, Math.max))
      : [undefined];
    for (let mix = cases.length > 1 ? 0 : 1; mix < 2 ** relevant.size; mix++) {
      metric.set(from);
      for (const [bit, update] of [...relevant].entries()) {
        if (bit < 31 && (mix >> bit) & 1) for (const arc of update) metric[arc] = to[arc];
      }
      for (const summaries of cases) yield run(summaries);
    }
  }

  /** In the latest routes: what a router reckons that it costs to leave by their destination. */
  costOfLeaving(router: number): number {
    const { areas } = this.graph;
    return areas ? exitCost(areas, router, this.spf.areaPaths[0].distance) : this.spf.distance[router];
  }

  /** Costs only grow with metrics, so no mix gives a summary beyond those of the least and the greatest metrics. */
  private summariesAt(destination: number, pick: (a: number, b: number) => number): Int32Array {
    const { from, to, metric } = this;
    metric.set(from);
    for (const arc of this.updates.flat()) metric[arc] = pick(from[arc], to[arc]);
    return this.spf.run(destination, metric).areaPaths[0].distance.slice();
  }
}

/** All that routers may hold for one destination. */
export interface Held {
  /** Per adjacency: 1 if it can be a next hop. */
  used: Uint8Array;
  /** Per router: the range of its cost. */
  least: Int32Array;
  most: Int32Array;
}

/**
 * The next hops that may lead to an exit, given what may be held for each of its routers. BGP chooses later than OSPF
 * does, so a router may follow any of its routes to any exit router that can seem the nearest.
 */
export function hopsToNearest({ adjacencies: { from, arcs } }: Graph, ends: Held[]): Uint8Array {
  return Uint8Array.from({ length: arcs }, (_, hop) => {
    const limit = Math.min(UNREACHABLE - 1, ...ends.map(({ most }) => most[from[hop]]));
    return Number(ends.some(({ used, least }) => used[hop] === 1 && least[from[hop]] <= limit));
  });
}
