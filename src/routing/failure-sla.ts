import type { Flows } from './engine/flows.ts';
import { COUNT, HOPS } from './engine/records.ts';
import type { Model } from './graph.ts';
import { arcDelays, penaltyOf, type Sla } from './route-class.ts';

/** In place of the delay of a pair with no traffic. */
const SILENT = -1;
const ROUNDING = 1e-9;

/** The routers whose routes the engine's trial has touched, by slot. */
export function touchedRouters({ paths }: Flows, routers: number): Map<number, number[]> {
  const { journal, journalEnd, stride, span } = paths;
  const touched = new Map<number, number[]>();
  for (let entry = 0; entry < journalEnd; entry += stride + 2) {
    const slot = journal[entry] / span;
    if (journal[entry + 1] >= routers) continue;
    if (!touched.has(slot)) touched.set(slot, []);
    touched.get(slot)?.push(journal[entry + 1]);
  }
  return touched;
}

/**
 * One period's SLA figures under the engine's trial. A pair that keeps its paths changes by queueing delay alone, so it
 * is measured again only if that could take it across the bound, or make it the slowest.
 */
export class FailureSla {
  private readonly model: Model;
  private readonly flows: Flows;
  /** Before any trial: the delay of each arc, and of each pair at `[slot * routers + source]`. */
  private readonly arcBefore: Float64Array;
  private readonly pairBefore: Float64Array;
  /** The same for each slot, slowest first. */
  private readonly slots: { slot: number; worst: number; violations: number }[];
  /** Per router: its mean delay, valid where `seen` holds the present `visit`; and whether it is `listed` in this one. */
  private readonly mean: Float64Array;
  private readonly seen: Int32Array;
  private readonly listed: Int32Array;
  private visit = 0;

  constructor(model: Model, flows: Flows, demand: Float64Array, load: Float64Array) {
    const { nodes, routers } = model.graph;
    const { destinations } = flows.demands;
    this.model = model;
    this.flows = flows;
    this.arcBefore = arcDelays(model, load);
    this.pairBefore = new Float64Array(destinations.length * routers).fill(SILENT);
    this.mean = new Float64Array(nodes);
    this.seen = new Int32Array(nodes);
    this.listed = new Int32Array(nodes);
    this.slots = Array.from(destinations, (destination, slot) => {
      let [worst, violations] = [0, 0];
      this.visit++;
      for (let source = 0; source < routers; source++) {
        if (demand[source * nodes + destination] === 0) continue;
        this.average(flows.baseOf(slot), source, this.arcBefore);
        this.pairBefore[slot * routers + source] = this.mean[source];
        worst = Math.max(worst, this.mean[source]);
        if (this.mean[source] > model.objective.delayBound) violations++;
      }
      return { slot, worst, violations };
    }).sort((a, b) => b.worst - a.worst);
  }

  /** Traffic to a `failed` router does not count. */
  measure(load: Float64Array, touched: Map<number, number[]>, failed?: number): Sla {
    const { model, flows, mean, pairBefore } = this;
    const { delayBound, kind } = model.objective;
    const delays = arcDelays(model, load);
    const drift =
      ROUNDING + delays.reduce((most, now, arc) => Math.max(most, Math.abs(now / this.arcBefore[arc] - 1)), 0);
    // Under the SLA objective, every late pair's delay is part of the penalty.
    const surelyLate = kind === 'sla' || drift >= 1 ? Infinity : delayBound / (1 - drift);
    const sla = { penalty: 0, violations: 0, worstDelay: 0 };
    for (const { slot, worst, violations } of this.slots) {
      if (flows.demands.destinations[slot] === failed) continue;
      const [base, row] = [flows.baseOf(slot), slot * model.graph.routers];
      const [onTime, slowest] = [delayBound / (1 + drift), sla.worstDelay / (1 + drift)];
      this.visit++;
      const sources = this.upstreamOf(base, touched.get(slot) ?? []);
      if (worst > Math.min(onTime, slowest)) this.listDoubtful(sources, row, onTime, surelyLate, slowest);
      sla.violations += violations;
      for (const source of sources) {
        if (pairBefore[row + source] === SILENT) continue;
        this.average(base, source, delays);
        sla.worstDelay = Math.max(sla.worstDelay, mean[source]);
        sla.violations += Number(mean[source] > delayBound) - Number(pairBefore[row + source] > delayBound);
        sla.penalty += penaltyOf(model.objective, mean[source]);
      }
    }
    return sla;
  }

  private listDoubtful(sources: number[], row: number, onTime: number, surelyLate: number, slowest: number): void {
    const { pairBefore, listed, visit } = this;
    for (let source = 0, { routers } = this.model.graph; source < routers; source++) {
      const delay = pairBefore[row + source];
      if ((delay > slowest || (delay <= surelyLate && delay > onTime)) && listed[source] !== visit)
        sources.push(source);
    }
  }

  /** These routers, and all whose traffic passes through one. */
  private upstreamOf(base: number, routers: number[]): number[] {
    const { listed, visit } = this;
    const { paths, wiring } = this.flows;
    const { out, to } = this.model.graph.adjacencies;
    const found: number[] = [];
    const add = (router: number): void => {
      if (listed[router] !== visit) found.push(router);
      listed[router] = visit;
    };
    for (const router of routers) add(router);
    for (const router of found) {
      for (let position = wiring.first[router]; position < wiring.first[router + 1]; position++) {
        const hop = out[position];
        if (paths.hasHop(base + to[hop] * paths.stride, wiring.bit[hop ^ 1])) add(to[hop]);
      }
    }
    return found;
  }

  /** Works out `mean[node]`: 0 for a router with no route. */
  private average(base: number, node: number, delays: Float64Array): void {
    const { mean, seen, flows } = this;
    if (seen[node] === this.visit) return;
    const { table, stride } = flows.paths;
    const { first, peer, port, onward } = flows.wiring;
    const at = base + node * stride;
    const count = Math.min(table[at + COUNT], flows.maxPaths[node]);
    let sum = 0;
    for (let word = HOPS, start = first[node], left = count; word < stride; word++, start += 32) {
      for (let bits = table[at + word]; bits !== 0 && left > 0; bits &= bits - 1, left--) {
        const position = start + 31 - Math.clz32(bits & -bits);
        this.average(base, peer[position], delays);
        sum += delays[port[position]] + mean[peer[position]];
        if (onward[position] >= 0) sum += delays[onward[position]];
      }
    }
    seen[node] = this.visit;
    mean[node] = count === 0 ? 0 : sum / count;
  }
}
