import { byClass, CLASSES, type TrafficClass } from '../../network/model.ts';
import type { Cost } from '../../routing/cost.ts';
import { Loads, type Peaks } from '../../routing/engine/loads.ts';
import { Scenario } from '../../routing/engine/scenario.ts';
import { type Metrics, sameMetrics, withLinksDown } from '../../routing/graph.ts';
import {
  type Criteria,
  EXCESS,
  FAILED_HIGH,
  FAILED_LOW,
  GUARDS,
  type GuardLimits,
  HIGH,
  LEVELS,
  LOW,
  OVERLOAD,
  PLAIN_HIGH,
  PLAIN_LOW,
  type Rank,
} from '../objective.ts';
import type { GuardName, Problem } from '../problem.ts';
import { cutOffIn, cutOffOvershoot, misrouted } from './cut-off.ts';

/** A failure, or a state of the rollout, that a guard limits. */
export interface GuardCase {
  guard: GuardName;
  /** The arcs that do not follow the search, and the metrics that they have instead. */
  fixed: number[];
  metrics: Metrics;
  limits: Peaks;
  cutOff?: number[];
}

const TRIAL_WORK = 50;
/** One late pair too many counts as much as a link this far over its limit. */
const LATE_PAIR = 0.01;

/** The figures held for each failure. */
const FIGURES = ['high', 'low', 'smoothHigh', 'smoothLow'] as const;

export function worstAndMean(values: ArrayLike<number>): number {
  let worst = 0;
  let sum = 0;
  for (let i = 0; i < values.length; i++) {
    worst = Math.max(worst, values[i]);
    sum += values[i];
  }
  return values.length === 0 ? 0 : (worst + sum / values.length) / 2;
}

/**
 * Metrics and their rank, kept up to date move by move. A trial is: `set` some arcs of one class, `estimate`, `refine`
 * until it returns false, then `commit`. `undo` may come at any point, so a bad move costs only its first stages: the
 * intact network, then each of the criteria's failures, then each guard case.
 */
export class State {
  readonly metrics: Metrics;
  readonly intact: Scenario;
  /** Of the trial, as far as it has been refined. */
  readonly rank: Rank = new Float64Array(LEVELS);
  /** The guard that the trial was last seen to break. Null for a limit that has no name. */
  broken: GuardName | null = 'peak';

  private readonly problem: Problem;
  private readonly allowance: Cost;
  private readonly guards: GuardLimits | undefined;
  private readonly cases: GuardCase[];
  private readonly failed: Scenario[];
  /** The failures and then the guard cases, and for each the arcs that do not follow the search. */
  private readonly variants: Loads[];
  private readonly isFixed: Uint8Array[];
  /** A row for each of FIGURES by failure, and one of overshoots by guard case. */
  private readonly figures: Float64Array[];
  private readonly keptFigures: Float64Array[];
  private trialClass: TrafficClass = 'high';
  private readonly trialArcs: Int32Array;
  private readonly oldMetric: Int32Array;
  private trialSize = 0;
  private stage = 0;
  private ownWork = 0;

  constructor(problem: Problem, metrics: Metrics, criteria: Criteria = {}, cases: GuardCase[] = []) {
    const { allowance = { high: 0, low: 0 }, failures = [], single = false, delayBound, guards } = criteria;
    const { arcs } = problem.graph;
    this.metrics = byClass((trafficClass) => metrics[trafficClass].slice());
    if (single) this.metrics.low = this.metrics.high;
    this.problem = problem;
    this.allowance = allowance;
    this.guards = guards;
    this.cases = cases;
    this.intact = new Scenario(problem, this.metrics, { single, delayBound, timed: Boolean(guards?.slaViolations) });
    this.failed = failures.map(
      (links) => new Scenario(problem, withLinksDown(this.metrics, links), { single, delayBound, byPeak: true }),
    );
    const fixed = [
      ...failures.map((links) => links.flatMap((link) => [2 * link, 2 * link + 1])),
      ...cases.map((each) => each.fixed),
    ];
    this.isFixed = fixed.map((list) => {
      const flags = new Uint8Array(arcs);
      for (const arc of list) flags[arc] = 1;
      return flags;
    });
    const guarded = cases.map((each, i) => {
      const isFixed = this.isFixed[failures.length + i];
      const mixed = byClass((name) =>
        this.metrics[name].map((own, arc) => (isFixed[arc] ? each.metrics[name][arc] : own)),
      );
      return new Loads(problem, mixed, single && sameMetrics(mixed.high, mixed.low));
    });
    this.variants = [...this.failed, ...guarded];
    this.figures = [
      ...FIGURES.map((figure) => Float64Array.from(this.failed, (scenario) => scenario[figure])),
      Float64Array.from(guarded, (loads, i) => this.overshootOf(loads, cases[i])),
    ];
    this.keptFigures = this.figures.map((values) => values.slice());
    this.trialArcs = new Int32Array(arcs);
    this.oldMetric = new Int32Array(arcs);
    this.rankKept();
    this.ownWork = -this.intact.work;
  }

  /** Done since the state was built. */
  get work(): number {
    return this.ownWork + this.intact.work;
  }

  /** What the search descends in order to improve a level. */
  smooth(level: number): number {
    if (level === HIGH) return this.intact.smoothHigh;
    if (level === LOW) return this.intact.smoothLow;
    if (level === FAILED_HIGH) return worstAndMean(this.figures[2]);
    return level === FAILED_LOW ? worstAndMean(this.figures[3]) : this.rank[level];
  }

  set(trafficClass: TrafficClass, arc: number, metric: number): void {
    const metrics = trafficClass === 'high' ? this.metrics.high : this.metrics.low;
    const flows = trafficClass === 'high' ? this.intact.flows.high : this.intact.flows.low;
    this.trialClass = trafficClass;
    this.trialArcs[this.trialSize] = arc;
    this.oldMetric[this.trialSize++] = metrics[arc];
    metrics[arc] = metric;
    flows.set(arc, metric);
  }

  estimate(): void {
    this.ownWork += TRIAL_WORK;
    this.intact.price();
    this.rankIntact();
    this.rank[GUARDS] = 0;
  }

  /** Takes in one more part of the trial's effect. False if there was none left. */
  refine(): boolean {
    if (this.stage > this.variants.length) return false;
    if (this.stage === 0) {
      this.intact.complete();
      this.rankIntact();
      this.guardIntact();
    } else {
      this.replay(this.stage - 1);
    }
    this.stage++;
    return true;
  }

  /** Refines the rank until it is exact. */
  finish(): Rank {
    while (this.refine());
    return this.rank;
  }

  commit(): void {
    this.intact.commit();
    for (const variant of this.variants) variant.commit();
    if (this.stage > 1) for (let i = 0; i < this.figures.length; i++) this.keptFigures[i].set(this.figures[i]);
    this.trialSize = this.stage = 0;
    this.rankIntact();
  }

  /** Leaves `rank` stale until the next trial. */
  undo(): void {
    const metrics = this.trialClass === 'high' ? this.metrics.high : this.metrics.low;
    for (let i = this.trialSize - 1; i >= 0; i--) metrics[this.trialArcs[i]] = this.oldMetric[i];
    this.intact.undo();
    for (let i = 0; i < this.stage - 1; i++) this.variants[i].undo();
    if (this.stage > 1) {
      for (let i = 0; i < this.figures.length; i++) this.figures[i].set(this.keptFigures[i]);
      this.rankFailures();
    }
    this.trialSize = this.stage = 0;
  }

  moveTo(metrics: Metrics): void {
    for (const trafficClass of CLASSES) {
      for (const [arc, metric] of metrics[trafficClass].entries()) {
        if (metric === this.metrics[trafficClass][arc]) continue;
        this.set(trafficClass, arc, metric);
        this.estimate();
        this.finish();
        this.commit();
      }
    }
    this.rankKept();
  }

  /** Makes `rank` that of the metrics as kept. */
  rankKept(): void {
    this.rankIntact();
    this.rankFailures();
    this.rank[GUARDS] = 0;
    this.guardIntact();
    for (const overshoot of this.figures[4]) this.rank[GUARDS] += overshoot;
  }

  private replay(index: number): void {
    const { trialClass, trialArcs, figures, failed } = this;
    const variant = this.variants[index];
    const flows = variant.flows[trialClass];
    // On the way from two topologies to one, a move is made in both.
    const other = this.metrics.high === this.metrics.low && variant.flows.low !== flows ? variant.flows.low : null;
    const before = variant.work;
    for (let i = 0; i < this.trialSize; i++) {
      const arc = trialArcs[i];
      if (this.isFixed[index][arc] === 1) continue;
      flows.set(arc, this.metrics[trialClass][arc]);
      other?.set(arc, this.metrics[trialClass][arc]);
    }
    if (index >= failed.length) {
      const at = index - failed.length;
      if (flows.touchedCount > 0 || other) figures[4][at] = this.overshootOf(variant, this.cases[at]);
      this.exceed(this.cases[at].guard, figures[4][at]);
    } else if (flows.touchedCount > 0) {
      const scenario = failed[index];
      scenario.price();
      scenario.complete();
      if (trialClass === 'high') {
        figures[0][index] = scenario.high;
        figures[2][index] = scenario.smoothHigh;
      }
      figures[1][index] = scenario.low;
      figures[3][index] = scenario.smoothLow;
      this.rankFailures();
    }
    this.ownWork += TRIAL_WORK + failed.length + variant.work - before;
  }

  private overshootOf(loads: Loads, { limits, cutOff }: GuardCase): number {
    return loads.overshoot(limits) + (cutOff ? cutOffOvershoot(cutOffIn(this.problem, loads), cutOff) : 0);
  }

  private exceed(guard: GuardName | null, by: number): void {
    if (by === 0) return;
    this.rank[GUARDS] += by;
    this.broken = guard;
  }

  private guardIntact(): void {
    const { guards, intact } = this;
    if (!guards) return;
    this.exceed(null, Math.max(intact.unsteered / guards.unsteeredCost - 1, 0));
    if (guards.cutOff) this.exceed(null, cutOffOvershoot(cutOffIn(this.problem, intact), guards.cutOff.intact));
    this.exceed('peak', intact.overshoot(guards.peak));
    if (!guards.slaViolations) return;
    for (const [row, limit] of guards.slaViolations.entries()) {
      this.exceed('sla', LATE_PAIR * Math.max(intact.slaViolations(row) - limit, 0));
    }
  }

  private rankIntact(): void {
    const { rank, intact, allowance } = this;
    rank[EXCESS] = misrouted(this.problem, intact);
    rank[OVERLOAD] = intact.overload;
    rank[PLAIN_HIGH] = intact.high;
    rank[PLAIN_LOW] = intact.low;
    rank[HIGH] = Math.max(rank[PLAIN_HIGH], allowance.high);
    rank[LOW] = Math.max(rank[PLAIN_LOW], allowance.low);
  }

  private rankFailures(): void {
    this.rank[FAILED_HIGH] = worstAndMean(this.figures[0]);
    this.rank[FAILED_LOW] = worstAndMean(this.figures[1]);
  }
}
