import { type Adjacencies, hopLength, inLinkOrder, type NextHop, nextHopsOf } from './adjacencies.ts';
import { AreaPaths, routeToNearest, routeToRouter, settleExit } from './area-routes.ts';
import { type Areas, areaLength } from './areas.ts';
import { BucketSearch } from './buckets.ts';
import { Dijkstra } from './dijkstra.ts';
import { endsOf, type Graph } from './graph.ts';
import { arcsOut, UNREACHABLE } from './mesh.ts';

export { UNREACHABLE } from './mesh.ts';

/** Up to this many nodes, a heap is about as fast as buckets. */
const FEW_NODES = 128;

/**
 * Fills `total` with each router's sum of `perArc` to the destination, averaged over its paths by traffic share. `hops`
 * are as `listHops` gives them.
 */
export function averageAlong(adjacencies: Adjacencies, hops: Int32Array, perArc: Float64Array, total: Float64Array) {
  const { from, to, port, last, shared } = adjacencies;
  total.fill(0);
  for (let i = 0, count = 0, sum = 0; i < hops.length; i++) {
    const hop = hops[i];
    const isFirst = i === 0 || from[hop] !== from[hops[i - 1]];
    count = isFirst ? 1 : count + 1;
    sum = (isFirst ? 0 : sum) + (perArc[port[hop]] + total[to[hop]]);
    if (shared && last[hop] !== port[hop]) sum += perArc[last[hop]];
    total[from[hop]] = count === 1 ? sum : sum / count;
  }
}

/**
 * Every router's route to one destination at a time, a router or an exit. `distance` is the cost in the router's own
 * table, `hops` are `graph.adjacencies`, and `order` begins with the routers at which traffic has arrived.
 */
export class Spf extends Dijkstra {
  readonly graph: Graph;
  /** Routers that pass traffic for an exit round in a circle. They are left with no route, so it counts as cut off. */
  looping: number[] = [];
  /** Over several areas: one for each of the destination's routers. */
  readonly areaPaths: AreaPaths[] = [];
  /** How many entries of `order` are the destination's own. */
  private ends = 0;
  private readonly maxPaths: Int32Array | undefined;
  /** Per arc of the areas, or else of the adjacencies. */
  private readonly length: Int32Array;
  private readonly buckets: BucketSearch | undefined;
  private listed: Int32Array | undefined;

  /** A router with more next hops than its `maxPaths` keeps the first in link order. Which it keeps is its own choice. */
  constructor(graph: Graph, maxPaths?: Int32Array) {
    super(graph.adjacencies);
    this.graph = graph;
    this.maxPaths = maxPaths?.some((most, node) => most < arcsOut(this.mesh, node).length) ? maxPaths : undefined;
    this.length = new Int32Array((graph.areas ?? this.mesh).arcs);
    this.buckets = graph.nodes > FEW_NODES && !graph.areas ? new BucketSearch(this.mesh) : undefined;
  }

  /** For a router, `summaries` may be the distances of earlier `areaPaths`, whose summaries then still hold. */
  run(destination: number, metric: Int32Array, summaries?: Int32Array): this {
    const { areas, adjacencies, routers } = this.graph;
    const { length } = this;
    const ends = endsOf(this.graph, destination);
    this.clear();
    if (areas && ends.length > 0) this.crossAreas(areas, ends, destination >= routers, metric, summaries);
    else {
      for (let hop = 0; adjacencies.shared && hop < length.length; hop++) {
        length[hop] = hopLength(adjacencies, hop, metric);
      }
      this.findPaths(ends, adjacencies.shared ? length : metric);
      if (this.maxPaths) this.limitHops(this.maxPaths);
    }
    for (this.ends = 0; this.ends < this.reached && this.distance[this.order[this.ends]] === 0; ) this.ends++;
    return this;
  }

  /** A router's next hops, in link order. Each takes an equal share of its traffic. */
  route(router: number): NextHop[] {
    return nextHopsOf(this.graph.adjacencies, this.hopsOf(router));
  }

  /**
   * Sends what each router holds in `flow` to the destination, split equally at every hop, and adds it to `load`.
   * `flow` is left with all that came to each router. Gives what is cut off: it goes as far as a router with no route.
   */
  spread(flow: Float64Array, load: Float64Array): number {
    const { first, to, port, last, shared } = this.graph.adjacencies;
    const { order, hops, hopCount } = this;
    for (let rank = this.reached - 1; rank >= this.ends; rank--) {
      const node = order[rank];
      if (flow[node] === 0) continue;
      const share = flow[node] / hopCount[node];
      for (let i = first[node], end = i + hopCount[node]; i < end; i++) {
        const hop = hops[i];
        load[port[hop]] += share;
        if (shared && last[hop] !== port[hop]) load[last[hop]] += share;
        flow[to[hop]] += share;
      }
    }
    let cutOff = 0;
    for (let node = 0; this.reached < this.graph.routers && node < this.graph.routers; node++) {
      if (this.distance[node] === UNREACHABLE) cutOff += flow[node];
    }
    return cutOff;
  }

  /** `averageAlong` the routes of the last run. */
  average(perArc: Float64Array, total: Float64Array): void {
    averageAlong(this.graph.adjacencies, this.listHops(), perArc, total);
  }

  /** Every router's next hops, together, and after those of the routers that they lead to. */
  listHops(): Int32Array {
    const { first, arcs } = this.mesh;
    const { order, hops, hopCount } = this;
    this.listed ??= new Int32Array(arcs);
    const { listed } = this;
    let count = 0;
    for (let rank = this.ends; rank < this.reached; rank++) {
      const node = order[rank];
      for (let i = first[node], end = i + hopCount[node]; i < end; i++) listed[count++] = hops[i];
    }
    return listed.slice(0, count);
  }

  /** The share of a router's traffic that arrives at each of the destination's routers. The rest is cut off. */
  arrivals(source: number): { router: number; share: number }[] {
    const flow = new Float64Array(this.graph.nodes);
    flow[source] = 1;
    this.spread(flow, new Float64Array(this.graph.arcs));
    const ends = this.order.slice(0, this.ends).sort();
    return Array.from(ends, (router) => ({ router, share: flow[router] })).filter(({ share }) => share > 0);
  }

  /** False if no route would change were this port to cost anything from `least` up, all else as in the last run. */
  dependsOn(port: number, least: number): boolean {
    const { areas, adjacencies, from } = this.graph;
    const matters = ({ mesh, distance }: Dijkstra, node: number, hopOf?: Int32Array): boolean => {
      for (let i = mesh.first[node]; i < mesh.first[node + 1]; i++) {
        const arc = mesh.out[i];
        if (adjacencies.port[hopOf?.[arc] ?? arc] === port && least + distance[mesh.to[arc]] <= distance[node])
          return true;
      }
      return false;
    };
    if (!areas) return matters(this, from[port]);
    const vertices = areas.vertices[from[port]] ?? [];
    return this.areaPaths.some((paths) => vertices.some((vertex) => matters(paths, vertex, areas.hop)));
  }

  private findPaths(ends: number[], length: Int32Array): void {
    if (this.buckets?.run(this, ends, length)) return;
    if (this.buckets) this.clear();
    for (const end of ends) this.seed(end, 0);
    this.grow(length);
  }

  private crossAreas(areas: Areas, ends: number[], isExit: boolean, metric: Int32Array, summaries?: Int32Array): void {
    const { length, areaPaths } = this;
    for (let arc = 0; arc < length.length; arc++) length[arc] = areaLength(areas, this.graph.adjacencies, arc, metric);
    areaPaths.length = ends.length;
    for (const [i, end] of ends.entries()) {
      areaPaths[i] = (areaPaths[i] ?? new AreaPaths(areas)).run(end, length, summaries);
    }
    if (isExit) routeToNearest(areaPaths, this);
    else routeToRouter(areaPaths[0], this);
    // Any of the equal next hops may be the one that a router keeps, so loops are sought among them all.
    this.looping = isExit ? settleExit(this, ends) : [];
    if (this.maxPaths) this.limitHops(this.maxPaths);
  }

  private limitHops(maxPaths: Int32Array): void {
    for (let node = 0; node < maxPaths.length; node++) {
      if (this.hopCount[node] <= maxPaths[node]) continue;
      inLinkOrder(this.graph.adjacencies, this.hopsOf(node));
      this.hopCount[node] = maxPaths[node];
    }
  }
}
