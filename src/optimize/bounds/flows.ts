import type { Graph } from '../../routing/graph.ts';
import { Spf } from '../../routing/spf.ts';
import { ARRIVED, CheapestPaths } from './cheapest-paths.ts';
import { destinationsOf, type Relaxation } from './relaxation.ts';
import type { Tariff } from './tariff.ts';

/** Price differences below this share are rounding. */
const NEGLIGIBLE = 1e-9;
const SECANT_STEPS = 8;

/**
 * A splittable routing, as one flow for each destination. It improves by moving traffic between pairs of path segments
 * with the same ends, from the dearer to the cheaper, as traffic assignment does for road networks.
 */
export class Flows {
  readonly load: Float64Array;
  readonly price: Float64Array;
  private readonly graph: Graph;
  private readonly tariff: Tariff;
  private readonly paths: CheapestPaths;
  private readonly flows: { destination: number; flow: Float64Array }[];
  /** The two segments in hand: the first `cheapLength` and `dearLength` arcs of these. */
  private readonly cheap: Int32Array;
  private readonly dear: Int32Array;
  private cheapLength = 0;
  private dearLength = 0;
  /** Per node: how many arcs into each segment it lies, or -1. */
  private readonly alongCheap: Int32Array;
  private readonly alongDear: Int32Array;

  constructor({ graph, demand, metric }: Relaxation, tariff: Tariff) {
    this.graph = graph;
    this.tariff = tariff;
    this.paths = new CheapestPaths(graph, metric);
    this.load = new Float64Array(graph.arcs);
    this.price = new Float64Array(graph.arcs);
    this.cheap = new Int32Array(graph.nodes);
    this.dear = new Int32Array(graph.nodes);
    this.alongCheap = new Int32Array(graph.nodes).fill(-1);
    this.alongDear = new Int32Array(graph.nodes).fill(-1);
    const spf = new Spf(graph);
    const held = new Float64Array(graph.nodes);
    this.flows = destinationsOf(graph, demand).map((destination) => {
      const flow = new Float64Array(graph.arcs);
      for (let source = 0; source < graph.nodes; source++) held[source] = demand[source * graph.nodes + destination];
      spf.run(destination, metric).spread(held, flow);
      for (let arc = 0; arc < graph.arcs; arc++) this.load[arc] += flow[arc];
      return { destination, flow };
    });
  }

  /** One pass over the destinations, moving traffic towards the paths that are cheapest at the time. */
  balance(): void {
    const { from, to, arcs } = this.graph;
    const { price, load, tariff } = this;
    for (let arc = 0; arc < arcs; arc++) price[arc] = tariff.priceAt(arc, load[arc]);
    for (const { destination, flow } of this.flows) {
      const { next, distance } = this.paths.run(destination, price);
      for (let arc = 0; arc < arcs; arc++) {
        if (flow[arc] === 0 || next[from[arc]] === arc) continue;
        if (price[arc] + distance[to[arc]] <= distance[from[arc]] * (1 + NEGLIGIBLE)) continue;
        if (this.findSegments(arc, flow)) this.shift(flow);
      }
    }
  }

  /**
   * Follows the flow from `start` until it meets the cheapest path from the same node, or leaves by another of an exit's
   * routers. False if the flow runs dry.
   */
  private findSegments(start: number, flow: Float64Array): boolean {
    const { from, to } = this.graph;
    const { cheap, dear, alongCheap, alongDear } = this;
    const { next } = this.paths;
    let cheapLength = 0;
    for (let node = from[start]; next[node] !== ARRIVED; node = to[cheap[cheapLength++]]) {
      alongCheap[node] = cheapLength;
      cheap[cheapLength] = next[node];
    }
    const meets = (node: number): number => (next[node] === ARRIVED ? cheapLength : alongCheap[node]);
    let dearLength = 0;
    let arc = start;
    for (; arc >= 0; arc = this.fullestArc(to[arc], flow)) {
      alongDear[from[arc]] = dearLength;
      dear[dearLength++] = arc;
      if (meets(to[arc]) >= 0 || alongDear[to[arc]] >= 0) break;
    }
    // A flow that comes back on itself is a loop, and the cheaper way round a loop is no arcs at all.
    const loopStart = arc >= 0 ? alongDear[to[arc]] : -1;
    this.cheapLength = arc >= 0 && loopStart < 0 ? meets(to[arc]) : 0;
    for (let i = 0; i < cheapLength; i++) alongCheap[from[cheap[i]]] = -1;
    for (let i = 0; i < dearLength; i++) alongDear[from[dear[i]]] = -1;
    if (loopStart > 0) dear.copyWithin(0, loopStart, dearLength);
    this.dearLength = dearLength - Math.max(loopStart, 0);
    return arc >= 0;
  }

  private fullestArc(node: number, flow: Float64Array): number {
    const { first, out } = this.graph;
    let fullest = -1;
    let most = 0;
    for (let i = first[node]; i < first[node + 1]; i++) {
      if (flow[out[i]] <= most) continue;
      fullest = out[i];
      most = flow[fullest];
    }
    return fullest;
  }

  /**
   * How much dearer the dear segment is, once `amount` has left it for the cheap one. As a logarithm, because prices
   * can differ by many orders of magnitude, and a secant would then barely move.
   */
  private gapAfter(amount: number): number {
    const { cheap, dear, load, tariff } = this;
    let dearPrice = 0;
    let cheapPrice = 0;
    for (let i = 0; i < this.dearLength; i++) dearPrice += tariff.priceAt(dear[i], load[dear[i]] - amount);
    for (let i = 0; i < this.cheapLength; i++) cheapPrice += tariff.priceAt(cheap[i], load[cheap[i]] + amount);
    return Math.log(dearPrice / cheapPrice);
  }

  /** The amount, up to `limit`, that makes the two segments about equally dear. */
  private evenAmount(limit: number): number {
    let [least, most] = [0, limit];
    let gapAtLeast = this.gapAfter(least);
    if (gapAtLeast <= 0) return 0;
    const tolerance = 0.05 * gapAtLeast;
    let gapAtMost = this.gapAfter(most);
    if (gapAtMost >= 0) return limit;
    for (let step = 0; ; step++) {
      const amount = least + ((most - least) * gapAtLeast) / (gapAtLeast - gapAtMost);
      if (step === SECANT_STEPS) return amount;
      const gap = this.gapAfter(amount);
      if (Math.abs(gap) < tolerance) return amount;
      if (gap > 0) {
        least = amount;
        gapAtLeast = gap;
      } else {
        most = amount;
        gapAtMost = gap;
      }
    }
  }

  private shift(flow: Float64Array): void {
    const { cheap, dear } = this;
    let limit = Infinity;
    for (let i = 0; i < this.dearLength; i++) limit = Math.min(limit, flow[dear[i]]);
    const amount = this.evenAmount(limit);
    if (amount === 0) return;
    for (let i = 0; i < this.dearLength; i++) this.add(flow, dear[i], -amount);
    for (let i = 0; i < this.cheapLength; i++) this.add(flow, cheap[i], amount);
  }

  private add(flow: Float64Array, arc: number, amount: number): void {
    flow[arc] += amount;
    this.load[arc] += amount;
    this.price[arc] = this.tariff.priceAt(arc, this.load[arc]);
  }
}
