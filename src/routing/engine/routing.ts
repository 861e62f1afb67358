import { hopLength } from '../adjacencies.ts';
import { DOWN, type Graph } from '../graph.ts';
import { Spf, UNREACHABLE } from '../spf.ts';
import { Paths } from './paths.ts';
import { type Wiring, wiringOf } from './wiring.ts';

/** Told of each destination whose records have changed, which are those of the latest repair. */
export interface Follower {
  reroute(slot: number, base: number): void;
}

/**
 * Every router's next hops to some destinations in one area, as metrics change. Router r's record is that of node r: its
 * bits are the router's adjacencies, and its distance is 0 at the destination and above that of each next hop.
 */
export class Routing {
  readonly paths: Paths;
  readonly wiring: Wiring;
  readonly metric: Int32Array;
  /** Repairs keep to the slots from the first of these up to the second. Areas ignore it. */
  readonly window = Int32Array.of(0, 2 ** 30);

  protected readonly graph: Graph;
  /** Per slot. */
  protected readonly destinations: Int32Array;
  /** Pairs of an arc and the metric it had. */
  private readonly oldMetrics: Int32Array;
  private oldMetricsEnd = 0;

  constructor(graph: Graph, destinations: Int32Array, metric: Int32Array) {
    this.graph = graph;
    this.destinations = destinations;
    this.metric = metric.slice();
    this.oldMetrics = new Int32Array(2 * graph.arcs);
    this.wiring = wiringOf(graph);
    this.paths = new Paths(this.wiring.mesh, this.wiring.degree, destinations.length);
  }

  /** Works everything out from scratch. */
  start(): void {
    for (let arc = 0; arc < this.wiring.mesh.arcs; arc++) this.paths.setLength(arc, this.lengthOf(arc));
    this.solve();
  }

  set(arc: number, metric: number, follower: Follower): void {
    const { paths } = this;
    if (metric === this.metric[arc]) return;
    this.oldMetrics[this.oldMetricsEnd++] = arc;
    this.oldMetrics[this.oldMetricsEnd++] = this.metric[arc];
    this.metric[arc] = metric;
    const groups = this.wiring.crossing[arc];
    for (let i = 0; i < groups.length; i++) {
      paths.changedCount = 0;
      for (let j = 0; j < groups[i].length; j++) paths.change(groups[i][j], this.lengthOf(groups[i][j]));
      if (paths.changedCount > 0) this.repair(follower);
    }
  }

  commit(): void {
    this.paths.journalEnd = this.oldMetricsEnd = 0;
  }

  undo(): void {
    const { oldMetrics, paths } = this;
    for (let at = this.oldMetricsEnd - 2; at >= 0; at -= 2) {
      this.metric[oldMetrics[at]] = oldMetrics[at + 1];
      const groups = this.wiring.crossing[oldMetrics[at]];
      for (let i = 0; i < groups.length; i++) {
        for (let j = 0; j < groups[i].length; j++) paths.setLength(groups[i][j], this.lengthOf(groups[i][j]));
      }
    }
    this.oldMetricsEnd = 0;
    paths.undo();
  }

  /** A router's distance, to be compared only with a metric of its own plus `beyond`. */
  distance(slot: number, router: number): number {
    return this.paths.table[slot * this.paths.span + router * this.paths.stride];
  }

  /** The distance from the far side of a port: that of the nearest neighbour. */
  beyond(slot: number, port: number): number {
    const { to, firstLan } = this.graph;
    return to[port] < firstLan ? this.distance(slot, to[port]) : this.nearest(slot, this.wiring.crossing[port][0]);
  }

  /** The least distance from the far end of any of these arcs of the mesh that works. */
  protected nearest(slot: number, arcs: Int32Array | undefined): number {
    const { paths, wiring } = this;
    let least = UNREACHABLE;
    for (let i = 0; arcs && i < arcs.length; i++) {
      if (wiring.mesh.down[arcs[i]] === 1 || this.lengthOf(arcs[i]) === DOWN) continue;
      least = Math.min(least, paths.table[slot * paths.span + wiring.mesh.to[arcs[i]] * paths.stride]);
    }
    return least;
  }

  protected lengthOf(arc: number): number {
    return hopLength(this.graph.adjacencies, arc, this.metric);
  }

  protected solve(): void {
    const spf = new Spf(this.graph);
    for (const [slot, destination] of this.destinations.entries()) {
      this.paths.copyAll(slot * this.paths.span, spf.run(destination, this.metric));
    }
  }

  protected repair(follower: Follower): void {
    const { paths } = this;
    const end = Math.min(this.window[1], this.destinations.length);
    for (let slot = paths.repairNext(this.window[0], end); slot < end; slot = paths.repairNext(slot + 1, end)) {
      follower.reroute(slot, slot * paths.span);
    }
  }
}
