import { type ByClass, byClass, CLASSES, type TrafficClass } from '../../network/model.ts';
import type { Cost } from '../../routing/cost.ts';
import { Scenario } from '../../routing/engine/scenario.ts';
import { DOWN, type Metrics, withLinksDown } from '../../routing/graph.ts';
import type { Problem } from '../problem.ts';
import {
  EXCESS,
  FAILED_HIGH,
  FAILED_LOW,
  HIGH,
  LEVELS,
  LOW,
  OVERLOAD,
  PLAIN_HIGH,
  PLAIN_LOW,
  type Rank,
} from '../rank.ts';

/** How metrics are ranked, beyond the objective itself. */
export interface Yardstick {
  /** Costs up to these are all equally good. */
  allowance?: Cost;
  /** Each is a list of links that fail together. Worst first is quickest. */
  failures?: number[][];
  /** Both classes follow the high metrics. */
  single?: boolean;
  /** In place of the objective's own. */
  delayBound?: number;
}

const TRIAL_WORK = 50;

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
 * until it returns false, then `commit`. `undo` may come at any point, so a bad move costs only its first stages.
 */
export class State {
  readonly metrics: Metrics;
  readonly intact: Scenario;
  /** Of the trial, as far as it has been refined. */
  readonly rank: Rank = new Float64Array(LEVELS);

  private readonly allowance: Cost;
  private readonly failed: Scenario[];
  private readonly figures: Float64Array[];
  private readonly keptFigures: Float64Array[];
  private trialClass: TrafficClass = 'high';
  private readonly trialArcs: Int32Array;
  private readonly oldMetric: Int32Array;
  private trialSize = 0;
  private stage = 0;
  private ownWork = 0;
  private readonly down: ByClass<Int32Array>[];

  constructor(given: Problem, metrics: Metrics, yardstick: Yardstick = {}) {
    const { delayBound = given.objective.delayBound } = yardstick;
    const problem = { ...given, objective: { ...given.objective, delayBound } };
    const { allowance = { high: 0, low: 0 }, failures = [], single = false } = yardstick;
    this.metrics = byClass((trafficClass) => metrics[trafficClass].slice());
    if (single) this.metrics.low = this.metrics.high;
    this.allowance = allowance;
    this.intact = new Scenario(problem, this.metrics, { single });
    this.down = failures.map((links) => withLinksDown(this.metrics, links));
    this.failed = this.down.map((left) => new Scenario(problem, left, { single, byPeak: true }));
    this.figures = FIGURES.map((figure) => Float64Array.from(this.failed, (scenario) => scenario[figure]));
    this.keptFigures = this.figures.map((values) => values.slice());
    this.trialArcs = new Int32Array(problem.graph.arcs);
    this.oldMetric = new Int32Array(problem.graph.arcs);
    this.ownWork = -this.intact.work;
    this.rankIntact();
    this.rankFailures();
  }

  /** Done since the state was built. */
  get work(): number {
    return this.ownWork + this.intact.work;
  }

  /** What the search descends in order to improve a level. */
  energy(level: number): number {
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
  }

  /** Takes in one more part of the trial's effect. False if there was none left. */
  refine(): boolean {
    if (this.stage > this.failed.length) return false;
    if (this.stage === 0) {
      this.intact.complete();
      this.rankIntact();
    } else {
      this.replay(this.stage - 1);
      this.rankFailures();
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
    for (const scenario of this.failed) scenario.commit();
    if (this.stage > 1) for (let i = 0; i < FIGURES.length; i++) this.keptFigures[i].set(this.figures[i]);
    this.trialSize = this.stage = 0;
    this.rankIntact();
  }

  /** Leaves `rank` stale until the next trial. */
  undo(): void {
    const metrics = this.trialClass === 'high' ? this.metrics.high : this.metrics.low;
    for (let i = this.trialSize - 1; i >= 0; i--) metrics[this.trialArcs[i]] = this.oldMetric[i];
    this.intact.undo();
    for (let i = 0; i < this.stage - 1; i++) this.failed[i].undo();
    if (this.stage > 1) {
      for (let i = 0; i < FIGURES.length; i++) this.figures[i].set(this.keptFigures[i]);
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
    this.rankIntact();
  }

  private replay(failure: number): void {
    const { trialClass, trialArcs, figures } = this;
    const scenario = this.failed[failure];
    const before = scenario.work;
    for (let i = 0; i < this.trialSize; i++) {
      const arc = trialArcs[i];
      if (this.down[failure].high[arc] !== DOWN) scenario.flows[trialClass].set(arc, this.metrics[trialClass][arc]);
    }
    if (scenario.flows[trialClass].touchedCount > 0) {
      scenario.price();
      scenario.complete();
      if (trialClass === 'high') {
        figures[0][failure] = scenario.high;
        figures[2][failure] = scenario.smoothHigh;
      }
      figures[1][failure] = scenario.low;
      figures[3][failure] = scenario.smoothLow;
    }
    this.ownWork += TRIAL_WORK + this.failed.length + scenario.work - before;
  }

  private rankIntact(): void {
    const { rank, intact, allowance } = this;
    rank[EXCESS] = intact.excess;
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
