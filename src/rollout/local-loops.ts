import { HOPS } from '../routing/engine/records.ts';
import { type Follower, Routing } from '../routing/engine/routing.ts';
import type { Graph } from '../routing/graph.ts';
import type { Update } from './convergence.ts';

/** With more changed arcs than this, routing from scratch is quicker than a repair for each. */
export const MOST_REPAIRS = 64;

const NOBODY: Follower = { reroute() {} };

/**
 * The loop test for a router as the destination, in a single area. The incremental engine goes through the mixes of the
 * updates for one destination at a time, so the work grows with the routes that they touch.
 */
export class LocalLoops extends Routing implements Follower {
  private destination = 0;
  /** The routers that the latest update has touched. */
  private readonly touched: number[] = [];
  /** The positions of the adjacencies that those have used. `isHeld` has the present `visit` for each. */
  private readonly held: number[] = [];
  private readonly isHeld: Int32Array;
  /** Per router: `visit` while the search for a cycle is within it, and `-visit` afterwards. */
  private readonly mark: Int32Array;
  private visit = 0;

  constructor(graph: Graph, metric: Int32Array) {
    const routers = Int32Array.from({ length: graph.routers }, (_, router) => router);
    super(graph, routers, metric);
    this.isHeld = new Int32Array(graph.adjacencies.arcs);
    this.mark = new Int32Array(graph.nodes);
    this.start();
  }

  /** Sets the metrics from which the updates start. */
  moveTo(metric: Int32Array): this {
    const arcs: number[] = [];
    for (let arc = 0; arc < metric.length; arc++) if (metric[arc] !== this.metric[arc]) arcs.push(arc);
    this.window.set([0, this.graph.routers]);
    if (arcs.length > MOST_REPAIRS) {
      this.metric.set(metric);
      this.start();
    } else {
      for (const arc of arcs) {
        this.set(arc, metric[arc], NOBODY);
        this.commit();
      }
    }
    return this;
  }

  /** How many mixes of the updates matter to a destination; Infinity if they can loop it, or are more than `most`. */
  mixes(destination: number, from: Int32Array, to: Int32Array, updates: Update[], most: number): number {
    this.destination = destination;
    this.window[0] = destination;
    this.window[1] = destination + 1;
    this.visit++;
    this.held.length = 0;
    const matters = (arc: number): boolean =>
      Math.min(from[arc], to[arc]) + this.beyond(destination, arc) <= this.distance(destination, this.graph.from[arc]);
    // An update that is on no shortest path in any mix of the others makes no difference to this destination.
    const relevant: Update[] = [];
    const isApplied = (update: Update): boolean => this.metric[update[0]] !== from[update[0]];
    for (let mix = 1; ; mix++) {
      for (const update of updates) if (!relevant.includes(update) && update.some(matters)) relevant.push(update);
      if (mix === 2 ** relevant.length || 2 ** relevant.length > most) break;
      // In Gray code, each mix is one update from the last.
      const update = relevant[31 - Math.clz32(mix & -mix)];
      this.apply(update, isApplied(update) ? from : to);
      this.holdNextHops();
    }
    for (const update of relevant) if (isApplied(update)) this.apply(update, from);
    return 2 ** relevant.length > most || this.hasCycle() ? Infinity : 2 ** relevant.length;
  }

  reroute(): void {
    const { journal, repairStart, journalEnd, stride } = this.paths;
    for (let entry = repairStart; entry < journalEnd; entry += stride + 2) this.touched.push(journal[entry + 1]);
  }

  private apply(update: Update, metric: Int32Array): void {
    this.touched.length = 0;
    for (const arc of update) this.set(arc, metric[arc], this);
    this.commit();
  }

  private holdNextHops(): void {
    const { table, stride, span } = this.paths;
    for (const router of this.touched) {
      const at = this.destination * span + router * stride;
      for (let word = HOPS, start = this.wiring.first[router]; word < stride; word++, start += 32) {
        for (let bits = table[at + word]; bits !== 0; bits &= bits - 1) {
          const position = start + 31 - Math.clz32(bits & -bits);
          if (this.isHeld[position] !== this.visit) this.held.push(position);
          this.isHeld[position] = this.visit;
        }
      }
    }
  }

  /** A cycle has a hop that, by the old routes, leads no nearer. */
  private hasCycle(): boolean {
    const { out, from, to } = this.graph.adjacencies;
    return this.held.some((position) => {
      const hop = out[position];
      return (
        this.distance(this.destination, to[hop]) >= this.distance(this.destination, from[hop]) &&
        this.leadsRound(to[hop])
      );
    });
  }

  private leadsRound(router: number): boolean {
    const { mark, visit, paths } = this;
    const { first, peer } = this.wiring;
    if (Math.abs(mark[router]) === visit) return mark[router] > 0;
    mark[router] = visit;
    const at = this.destination * paths.span + router * paths.stride;
    for (let position = first[router]; position < first[router + 1]; position++) {
      const isUsed = this.isHeld[position] === visit || paths.hasHop(at, position - first[router]);
      if (isUsed && this.leadsRound(peer[position])) return true;
    }
    mark[router] = -visit;
    return false;
  }
}
