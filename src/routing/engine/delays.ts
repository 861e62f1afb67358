import type { Objective } from '../../network/model.ts';
import { arcDelay } from '../cost.ts';
import type { Graph, Model } from '../graph.ts';
import type { Flows } from './flows.ts';
import { COUNT, HOPS } from './records.ts';

const HOP_WORK = 4;

/** The SLA penalty Λ of the high class, which is the first layer of `flows` for each period. */
export class Delays {
  penalty = 0;

  private readonly graph: Graph;
  private readonly objective: Objective;
  private readonly delayBound: number;
  private readonly periods: number;
  private readonly flows: Flows;
  /** ms at `[period * arcs + arc]`. */
  private readonly delay: Float64Array;
  private readonly keptDelay: Float64Array;
  /** The nodes that send to each destination, at `[slot * periods + period]`. */
  private readonly sources: Int32Array[] = [];
  /** The penalty by destination. */
  private readonly share: Float64Array;
  private readonly keptShare: Float64Array;
  /** Violations, laid out like `sources`. */
  private readonly late: Int32Array;
  private readonly keptLate: Int32Array;
  private stale = false;
  /** Each node's mean delay to the destination in hand, valid where `seen` holds the present `visit`. */
  private readonly mean: Float64Array;
  private readonly seen: Float64Array;
  private visit = 0;

  /** The penalty is for pairs over `delayBound`, and violations are of the objective's own. */
  constructor({ graph, objective, periods }: Model, flows: Flows, delayBound: number) {
    const { destinations, layers, quanta } = flows.demands;
    this.graph = graph;
    this.objective = objective;
    this.periods = periods.length;
    this.flows = flows;
    this.delayBound = delayBound;
    this.delay = new Float64Array(periods.length * graph.arcs);
    this.share = new Float64Array(destinations.length);
    this.late = new Int32Array(destinations.length * periods.length);
    this.mean = new Float64Array(graph.nodes);
    this.seen = new Float64Array(graph.nodes);
    const nodes = Int32Array.from(this.mean.keys());
    for (let slot = 0; slot < destinations.length; slot++) {
      for (let period = 0; period < periods.length; period++) {
        this.sources.push(nodes.filter((node) => quanta[(slot * layers + period) * graph.nodes + node] > 0));
      }
    }
    for (let arc = 0; arc < graph.arcs; arc++) this.time(arc);
    this.measure(0);
    this.keptDelay = this.delay.slice();
    this.keptShare = this.share.slice();
    this.keptLate = this.late.slice();
  }

  violations(period: number): number {
    let count = 0;
    for (let at = period; at < this.late.length; at += this.periods) count += this.late[at];
    return count;
  }

  /** Counts only the destinations whose traffic has moved. The rest differ by queueing delay alone, which is tiny. */
  estimate(): void {
    const { touched, touchedCount } = this.flows;
    if (touchedCount === 0) return;
    for (let i = 0; i < touchedCount; i++) this.time(touched[i]);
    this.stale = true;
    this.measure(1);
  }

  /** Makes the estimate exact. */
  complete(): void {
    if (this.stale) this.measure(0);
  }

  commit(): void {
    if (!this.stale) return;
    this.keptDelay.set(this.delay);
    this.keptShare.set(this.share);
    this.keptLate.set(this.late);
    this.stale = false;
  }

  undo(): void {
    if (!this.stale) return;
    this.delay.set(this.keptDelay);
    this.share.set(this.keptShare);
    this.late.set(this.keptLate);
    this.penalty = 0;
    for (let slot = 0; slot < this.share.length; slot++) this.penalty += this.share[slot];
    this.stale = false;
  }

  private time(arc: number): void {
    const { arcs, capacity, delay } = this.graph;
    const { load, demands } = this.flows;
    for (let period = 0, at = arc; period < this.periods; period++, at += arcs) {
      const high = load[at] * demands.quantum[period];
      this.delay[at] = arcDelay(high, capacity[arc], delay[arc], this.objective.packetSize);
    }
  }

  private measure(moved: number): void {
    let penalty = 0;
    for (let slot = 0; slot < this.share.length; slot++) {
      if (this.flows.moved[slot] === moved) this.share[slot] = this.penaltyTo(slot);
      penalty += this.share[slot];
    }
    this.penalty = penalty;
  }

  private penaltyTo(slot: number): number {
    const { delayBound, penalty, penaltyPerMs } = this.objective;
    const base = this.flows.baseOf(slot);
    let total = 0;
    for (let period = 0; period < this.periods; period++) {
      const sources = this.sources[slot * this.periods + period];
      let late = 0;
      this.visit++;
      for (let i = 0; i < sources.length; i++) {
        this.average(base, sources[i], period * this.graph.arcs);
        const over = this.mean[sources[i]] - this.delayBound;
        if (over > 0) total += penalty + penaltyPerMs * over;
        if (this.mean[sources[i]] > delayBound) late++;
      }
      this.late[slot * this.periods + period] = late;
    }
    return total;
  }

  /** Works out `mean[node]`. Returning it would box a number at every level of the recursion. */
  private average(base: number, node: number, delays: number): void {
    if (this.seen[node] === this.visit) return;
    const { paths, wiring } = this.flows;
    const { table, stride } = paths;
    const at = base + node * stride;
    const count = Math.min(table[at + COUNT], this.flows.maxPaths[node]);
    let sum = 0;
    let start = wiring.first[node];
    for (let word = HOPS, left = count; word < stride; word++, start += 32) {
      for (let bits = table[at + word]; bits !== 0 && left > 0; bits &= bits - 1, left--) {
        const position = start + 31 - Math.clz32(bits & -bits);
        this.average(base, wiring.peer[position], delays);
        sum += this.delay[delays + wiring.port[position]] + this.mean[wiring.peer[position]];
        if (wiring.shared && wiring.onward[position] >= 0) sum += this.delay[delays + wiring.onward[position]];
      }
    }
    paths.work += HOP_WORK * count;
    this.seen[node] = this.visit;
    this.mean[node] = count === 0 ? 0 : sum / count;
  }
}
