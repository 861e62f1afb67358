import { type ByClass, byClass, type Objective, type TrafficClass } from '../../network/model.ts';
import { arcCost } from '../cost.ts';
import type { Metrics, Model } from '../graph.ts';
import { Delays } from './delays.ts';
import type { Flows } from './flows.ts';
import { Loads } from './loads.ts';

export interface ScenarioOptions {
  /** Both classes follow the high metrics. */
  single?: boolean;
  /** The low class is judged by peak total utilisation, whatever the objective. */
  byPeak?: boolean;
  /** For the SLA penalty, in place of the objective's own. */
  delayBound?: number;
  /** Count SLA violations, whatever the objective. */
  timed?: boolean;
}

const ARC_WORK = 3;

/** A peak is flat under most moves, so the search descends the 32-norm of the utilisations instead. */
const NORM = 32;

function toNorm(value: number): number {
  const fourth = value * value * (value * value);
  const sixteenth = fourth * fourth * (fourth * fourth);
  return sixteenth * sixteenth;
}

/** Positions in `sums`. Each is kept `KEPT` places further on. */
const HIGH = 0;
const LOW = 1;
const UNSTEERED = 2;
const KEPT = 3;

/**
 * Both classes on one state of the network, intact or with links down, and what they cost. The low metrics alone decide
 * the unsteered outcome, so where there is one, the low cost is the mean of its own and that outcome's.
 */
export class Scenario extends Loads {
  /**
   * What each arc adds to each class's cost, at `[period * arcs + arc]`. Under an SLA, the high term is overload. The
   * unsteered outcome's terms follow the low ones.
   */
  readonly terms: ByClass<Float64Array>;

  private readonly kind: Objective['kind'];
  private readonly byPeak: boolean;
  private readonly delays: Delays | null;
  private readonly hasUnsteered: boolean;
  private readonly unsteeredDelays: Delays | null;
  /** Per arc: how much more than usual it counts in a smooth peak. */
  private readonly emphasis: Float64Array;
  private readonly keptTerms: ByClass<Float64Array>;
  /** The sums of the terms, on trial and then as kept. */
  private readonly sums = new Float64Array(2 * KEPT);

  constructor(model: Model, metrics: Metrics, options: ScenarioOptions = {}) {
    super(model, metrics, options.single);
    const { byPeak = false, timed = false, delayBound = model.objective.delayBound } = options;
    const { graph, periods, objective } = model;
    this.kind = objective.kind;
    this.byPeak = byPeak || objective.kind === 'utilization';
    this.delays = timed || objective.kind === 'sla' ? new Delays(model, this.flows.high, delayBound) : null;
    this.hasUnsteered = this.carriers.length > 1;
    this.unsteeredDelays = timed && this.hasUnsteered ? new Delays(model, this.flows.low, delayBound) : null;
    this.emphasis = new Float64Array(graph.arcs).fill(1);
    const size = periods.length * graph.arcs;
    this.terms = { high: new Float64Array(size), low: new Float64Array(this.carriers.length * size) };
    this.priceAll();
    this.keptTerms = byClass((trafficClass) => this.terms[trafficClass].slice());
    this.addUp();
  }

  /** Under the SLA objective: high-priority load beyond capacity, in whole links. */
  get overload(): number {
    return this.kind === 'sla' && this.sums[HIGH] > 1e-9 ? this.sums[HIGH] : 0;
  }

  get high(): number {
    if (this.delays && this.kind === 'sla') return this.delays.penalty;
    return this.kind === 'load' ? this.sums[HIGH] : this.peak(0, this.flows.high);
  }

  get low(): number {
    const steered = this.byPeak ? this.peak(1, this.flows.high) : this.sums[LOW];
    return this.hasUnsteered ? (steered + this.unsteered) / 2 : steered;
  }

  /** The unsteered outcome's peak, or Φ of both its classes. 0 if there is no such outcome. */
  get unsteered(): number {
    return this.hasUnsteered && this.byPeak ? this.peak(1, this.flows.low) : this.sums[UNSTEERED];
  }

  get smoothHigh(): number {
    return this.kind === 'utilization' ? Math.max(this.sums[HIGH], 0) ** (1 / NORM) : this.high;
  }

  get smoothLow(): number {
    return this.hasUnsteered ? (this.smooth(LOW) + this.smooth(UNSTEERED)) / 2 : this.smooth(LOW);
  }

  /** Rows are numbered as in `Peaks`. */
  slaViolations(row: number): number {
    return (row < this.periods ? this.delays : this.unsteeredDelays)?.violations(row % this.periods) ?? 0;
  }

  /** Brings the costs up to date with the trial. An SLA penalty is an estimate until `complete`. */
  price(): void {
    for (const { touched, touchedCount, paths } of this.distinct) {
      for (let i = 0; i < touchedCount; i++) this.priceArc(touched[i]);
      paths.work += ARC_WORK * touchedCount * this.periods;
    }
    if (this.hasUnsteered) {
      const { touched, touchedCount, paths } = this.flows.low;
      for (let i = 0; i < touchedCount; i++) this.priceUnsteered(touched[i]);
      paths.work += ARC_WORK * touchedCount * this.periods;
    }
    this.delays?.estimate();
  }

  complete(): void {
    this.delays?.complete();
    this.unsteeredDelays?.estimate();
    this.unsteeredDelays?.complete();
  }

  override commit(): void {
    const changed = this.copyTerms(this.terms, this.keptTerms);
    super.commit();
    this.delays?.commit();
    this.unsteeredDelays?.commit();
    if (changed) this.addUp();
  }

  override undo(): void {
    this.copyTerms(this.keptTerms, this.terms);
    super.undo();
    this.delays?.undo();
    this.unsteeredDelays?.undo();
    for (let i = 0; i < KEPT; i++) this.sums[i] = this.sums[KEPT + i];
  }

  /**
   * Makes the fullest arc count for more, and lets earlier emphasis fade. An arc that no small move relieves is then
   * relieved at the cost of others, which may be easier to mend (guided local search). Not during a trial.
   */
  emphasise(trafficClass: TrafficClass, factor: number, fade: number): void {
    const { emphasis, terms, keptTerms } = this;
    const own = terms[trafficClass];
    let fullest = 0;
    let most = 0;
    for (let at = 0; at < own.length; at++) {
      const arc = at % emphasis.length;
      if (own[at] <= most * emphasis[arc]) continue;
      most = own[at] / emphasis[arc];
      fullest = arc;
    }
    emphasis[fullest] *= factor;
    for (let arc = 0; arc < emphasis.length; arc++) if (emphasis[arc] !== 1) emphasis[arc] **= 1 - fade;
    this.priceAll();
    keptTerms.high.set(terms.high);
    keptTerms.low.set(terms.low);
    this.addUp();
    this.flows.high.paths.work += 2 * ARC_WORK * own.length;
  }

  private smooth(sum: number): number {
    return this.byPeak ? Math.max(this.sums[sum], 0) ** (1 / NORM) : this.sums[sum];
  }

  private copyTerms(from: ByClass<Float64Array>, to: ByClass<Float64Array>): boolean {
    const { arcs } = this.graph;
    let copied = false;
    for (const { touched, touchedCount } of this.distinct) {
      for (let i = 0; i < touchedCount; i++) {
        copied = true;
        let at = touched[i];
        for (; at < from.high.length; at += arcs) {
          to.high[at] = from.high[at];
          to.low[at] = from.low[at];
        }
        for (; at < from.low.length; at += arcs) to.low[at] = from.low[at];
      }
    }
    return copied;
  }

  /** From scratch, so that what is kept depends on the metrics alone and not on the way there. */
  private addUp(): void {
    const { high, low } = this.terms;
    let highSum = 0;
    let lowSum = 0;
    for (let at = 0; at < high.length; at++) {
      highSum += high[at];
      lowSum += low[at];
    }
    let unsteeredSum = 0;
    for (let at = high.length; at < low.length; at++) unsteeredSum += low[at];
    this.sums[HIGH] = this.sums[KEPT + HIGH] = highSum;
    this.sums[LOW] = this.sums[KEPT + LOW] = lowSum;
    this.sums[UNSTEERED] = this.sums[KEPT + UNSTEERED] = unsteeredSum;
    this.flows.high.paths.work += low.length >> 2;
  }

  private priceAll(): void {
    for (let arc = 0; arc < this.graph.arcs; arc++) {
      this.priceArc(arc);
      if (this.hasUnsteered) this.priceUnsteered(arc);
    }
  }

  private priceArc(arc: number): void {
    const { flows, terms, sums, lowLayer } = this;
    const { arcs } = this.graph;
    const capacity = this.graph.capacity[arc];
    const emphasis = this.emphasis[arc];
    for (let period = 0, at = arc; period < this.periods; period++, at += arcs) {
      const high = flows.high.load[at] * flows.high.demands.quantum[period];
      const low = flows.low.load[lowLayer * arcs + at] * flows.low.demands.quantum[lowLayer + period];
      const highTerm = this.highTerm(high, capacity, emphasis);
      const lowTerm = this.byPeak
        ? emphasis * toNorm((high + low) / capacity)
        : arcCost(low, Math.max(capacity - high, 0));
      sums[HIGH] += highTerm - terms.high[at];
      sums[LOW] += lowTerm - terms.low[at];
      terms.high[at] = highTerm;
      terms.low[at] = lowTerm;
    }
  }

  private priceUnsteered(arc: number): void {
    const { terms, sums, periods } = this;
    const { load, demands } = this.flows.low;
    const { arcs } = this.graph;
    const capacity = this.graph.capacity[arc];
    // The low class's layers in its flows lie where the unsteered terms do.
    for (let period = 0, at = periods * arcs + arc; period < periods; period++, at += arcs) {
      const high = load[period * arcs + arc] * demands.quantum[period];
      const low = load[at] * demands.quantum[periods + period];
      const term = this.byPeak
        ? this.emphasis[arc] * toNorm((high + low) / capacity)
        : arcCost(high, capacity) + arcCost(low, Math.max(capacity - high, 0));
      sums[UNSTEERED] += term - terms.low[at];
      terms.low[at] = term;
    }
  }

  private highTerm(load: number, capacity: number, emphasis: number): number {
    if (this.kind === 'load') return arcCost(load, capacity);
    return this.kind === 'sla' ? Math.max(load / capacity - 1, 0) : emphasis * toNorm(load / capacity);
  }

  private peak(withLow: 0 | 1, carrier: Flows): number {
    let peak = 0;
    for (let period = 0; period < this.periods; period++) peak = Math.max(peak, this.peakIn(period, withLow, carrier));
    return peak;
  }
}
