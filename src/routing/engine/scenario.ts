import { type ByClass, byClass, type Objective, type TrafficClass } from '../../network/model.ts';
import { arcCost } from '../cost.ts';
import type { Metrics, Model } from '../graph.ts';
import { Delays } from './delays.ts';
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

/** Both classes on one state of the network, intact or with links down, and what they cost. */
export class Scenario extends Loads {
  /** What each arc adds to each class's cost, at `[period * arcs + arc]`. Under an SLA, the high term is overload. */
  readonly terms: ByClass<Float64Array>;

  private readonly kind: Objective['kind'];
  private readonly byPeak: boolean;
  private readonly delays: Delays | null;
  /** Per arc: how much more than usual it counts in a smooth peak. */
  private readonly emphasis: Float64Array;
  private readonly keptTerms: ByClass<Float64Array>;
  /** The sums of the high and the low terms, on trial and then as kept. */
  private readonly sums = new Float64Array(4);

  constructor(model: Model, metrics: Metrics, options: ScenarioOptions = {}) {
    super(model, metrics, options.single);
    const { byPeak = false, timed = false, delayBound = model.objective.delayBound } = options;
    const { graph, periods, objective } = model;
    this.kind = objective.kind;
    this.byPeak = byPeak || objective.kind === 'utilization';
    this.delays = timed || objective.kind === 'sla' ? new Delays(model, this.flows.high, delayBound) : null;
    this.emphasis = new Float64Array(graph.arcs).fill(1);
    this.terms = byClass(() => new Float64Array(periods.length * graph.arcs));
    for (let arc = 0; arc < graph.arcs; arc++) this.priceArc(arc);
    this.keptTerms = byClass((trafficClass) => this.terms[trafficClass].slice());
    this.addUp();
  }

  /** Under the SLA objective: high-priority load beyond capacity, in whole links. */
  get overload(): number {
    return this.kind === 'sla' && this.sums[0] > 1e-9 ? this.sums[0] : 0;
  }

  get high(): number {
    if (this.delays && this.kind === 'sla') return this.delays.penalty;
    return this.kind === 'load' ? this.sums[0] : this.peak(0);
  }

  get low(): number {
    return this.byPeak ? this.peak(1) : this.sums[1];
  }

  get smoothHigh(): number {
    return this.kind === 'utilization' ? Math.max(this.sums[0], 0) ** (1 / NORM) : this.high;
  }

  get smoothLow(): number {
    return this.byPeak ? Math.max(this.sums[1], 0) ** (1 / NORM) : this.sums[1];
  }

  slaViolations(period: number): number {
    return this.delays?.violations(period) ?? 0;
  }

  /** Brings the costs up to date with the trial. An SLA penalty is an estimate until `complete`. */
  price(): void {
    for (const { touched, touchedCount, paths } of this.distinct) {
      for (let i = 0; i < touchedCount; i++) this.priceArc(touched[i]);
      paths.work += ARC_WORK * touchedCount * this.periods;
    }
    this.delays?.estimate();
  }

  complete(): void {
    this.delays?.complete();
  }

  override commit(): void {
    const changed = this.copyTerms(this.terms, this.keptTerms);
    super.commit();
    this.delays?.commit();
    if (changed) this.addUp();
  }

  override undo(): void {
    this.copyTerms(this.keptTerms, this.terms);
    super.undo();
    this.delays?.undo();
    this.sums[0] = this.sums[2];
    this.sums[1] = this.sums[3];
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
    for (let arc = 0; arc < emphasis.length; arc++) {
      if (emphasis[arc] !== 1) emphasis[arc] **= 1 - fade;
      this.priceArc(arc);
    }
    keptTerms.high.set(terms.high);
    keptTerms.low.set(terms.low);
    this.addUp();
    this.flows.high.paths.work += 2 * ARC_WORK * own.length;
  }

  private copyTerms(from: ByClass<Float64Array>, to: ByClass<Float64Array>): boolean {
    const { arcs } = this.graph;
    let copied = false;
    for (const { touched, touchedCount } of this.distinct) {
      for (let i = 0; i < touchedCount; i++) {
        copied = true;
        for (let at = touched[i]; at < from.high.length; at += arcs) {
          to.high[at] = from.high[at];
          to.low[at] = from.low[at];
        }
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
    this.sums[0] = this.sums[2] = highSum;
    this.sums[1] = this.sums[3] = lowSum;
    this.flows.high.paths.work += high.length >> 2;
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
      sums[0] += highTerm - terms.high[at];
      sums[1] += lowTerm - terms.low[at];
      terms.high[at] = highTerm;
      terms.low[at] = lowTerm;
    }
  }

  private highTerm(load: number, capacity: number, emphasis: number): number {
    if (this.kind === 'load') return arcCost(load, capacity);
    return this.kind === 'sla' ? Math.max(load / capacity - 1, 0) : emphasis * toNorm(load / capacity);
  }

  private peak(withLow: 0 | 1): number {
    let peak = 0;
    for (let period = 0; period < this.periods; period++) peak = Math.max(peak, this.peakIn(period, withLow));
    return peak;
  }
}
