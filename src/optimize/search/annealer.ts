import { byClass, CLASSES, type TrafficClass } from '../../network/model.ts';
import { Random } from '../../network/random.ts';
import { COST_TOLERANCE } from '../../routing/cost.ts';
import type { Peaks } from '../../routing/engine/loads.ts';
import type { Metrics } from '../../routing/graph.ts';
import {
  atPrice,
  type Criteria,
  compareRanks,
  EXCESS,
  GUARDS,
  HIGH,
  isBetterAtPrice,
  isNowhereWorse,
  LEVELS,
  LOW,
  type Priced,
  type Rank,
  type Ranked,
} from '../objective.ts';
import type { Problem } from '../problem.ts';
import { Proposer, type Range } from './proposer.ts';
import { type GuardCase, State } from './state.ts';

/** One annealing run. */
export interface Run extends Range {
  start: Metrics;
  criteria: Criteria;
  /** The level of the rank to improve. Those before it may not get worse. */
  level: number;
  /** The share of moves made on the high metrics. */
  highMoves: number;
  /** The share of uphill moves taken at the start; 0 for a plain descent. */
  heat: number;
  /** Stay hot enough to cross between routings that differ widely. It suits small networks. */
  bold?: boolean;
  seed: number;
  stream: number;
  work: number;
  /** Ends the run if its work has not. */
  seconds: number;
  /** A value of the level that nothing can beat. */
  floor: number;
  /** Once the work is done, go on for as long as that lessens the load beyond links' capacity. */
  relieves?: boolean;
  /** Other runs' results, and where they began. Each change that they made is tried first. */
  hints?: { from: Metrics; to: Metrics[] };
}

/** How far one uphill move shifts the temperature. */
const GAIN = 0.02;
/** A bold run steers its temperature only by steps above these, times the heat squared, over the number of arcs. */
const PEAK_NOISE = 30;
const COST_NOISE = 3;
/** Under a peak, the fullest arc gains this much weight for each unit of heat, once in as many draws as there are arcs. */
const EMPHASIS = 8;
/** The share of all such weight that is then lost, as a logarithm. */
const FADE = 0.005;
/** A link 1% over a guard's limit weighs this many per cent of the cost. A run may pass through such states, but not end in one. */
const GUARD_WEIGHT = 10;
/** Gives prices and guards something to multiply once an SLA penalty is zero. */
const LEAST_COST = 1e-9;
/** A link that is relieved only to capacity often breaks the failure guard, which a focused run cannot follow in full. */
const NEARLY_FULL = 0.9;
const DRAW_WORK = 10;

/** The moves of one run, and the best state that they have met. */
export class Annealer {
  readonly best: Ranked & Priced;
  readonly forbidden = { peak: Infinity, failure: Infinity, rollout: Infinity, sla: Infinity };
  private readonly level: number;
  private readonly highMoves: number;
  private readonly floor: number;
  /** Nothing below this is worth a change. */
  private readonly allowance: number;
  private readonly state: State;
  private readonly random: Random;
  private readonly high: Proposer;
  private readonly low: Proposer;
  /** The levels before the run's own may not rise above these. */
  private readonly bar: Rank;
  /** Of a change; 0 where changes are free. */
  private readonly price: number;
  private energy = 0;
  private overshoot = 0;
  /** As a share of the energy. It is steered, so that no scale of costs has to be known. */
  private temperature: number;
  private isSmooth = true;
  private draws = 0;
  /** Draws between one emphasis and the next. */
  private readonly patience: number;
  private readonly noise: number;
  private readonly full: Peaks;

  constructor(problem: Problem, run: Run, cases: GuardCase[]) {
    const { criteria, level } = run;
    this.level = level;
    this.highMoves = run.highMoves;
    this.floor = run.floor;
    this.allowance = level === HIGH ? (criteria.allowance?.high ?? 0) : 0;
    const guided = problem.objective.kind === 'utilization' && (level === HIGH || level === LOW);
    this.patience = guided ? problem.graph.arcs : 2 ** 30;
    this.noise = run.bold ? (guided ? PEAK_NOISE : COST_NOISE) / problem.graph.arcs : 0;
    this.state = new State(problem, run.start, criteria, cases);
    const rows = new Float64Array(2 * problem.periods.length);
    this.full = { total: rows.map(() => (run.focused ? NEARLY_FULL : 1)), high: rows.map(() => Infinity) };
    this.random = new Random(run.seed, run.stream * LEVELS + level);
    const { locked = problem.locked } = criteria;
    const proposer = (name: TrafficClass): Proposer =>
      new Proposer(
        { ...problem, locked },
        this.state,
        this.random,
        name,
        level <= HIGH ? 'high' : 'low',
        run,
        criteria,
      );
    this.high = proposer('high');
    this.low = proposer('low');
    this.price = criteria.changes?.price ?? 0;
    this.temperature = Math.max(1e-6, this.price);
    this.bar = this.state.rank.slice();
    const metrics = byClass((name) => this.state.metrics[name].slice());
    this.best = { metrics, rank: this.state.rank.slice(), changes: this.changes };
    this.measure();
  }

  get work(): number {
    return this.state.work + DRAW_WORK * this.draws;
  }

  /** The shares by which links are overloaded, or in a focused run nearly so, added up. */
  get overload(): number {
    return this.state.intact.overshoot(this.full);
  }

  get unbeatable(): boolean {
    const { rank, changes } = this.best;
    const isFree = changes === 0 && rank[GUARDS] === 0 && rank[EXCESS] === 0;
    return isFree && rank[this.level] <= this.floor * (1 + COST_TOLERANCE / 2);
  }

  returnToBest(): void {
    this.state.moveTo(this.best.metrics);
    this.high.recount();
    this.low.recount();
    this.measure();
  }

  step(heat: number): void {
    const proposer = this.random.next() < this.highMoves ? this.high : this.low;
    if (++this.draws % this.patience === 0) this.emphasise(heat);
    if (proposer.propose()) this.decide(proposer, heat);
  }

  /** A move at a full link, taken only if it gains. */
  relieve(): void {
    const proposer = this.highMoves === 1 ? this.high : this.low;
    this.draws++;
    if (proposer.proposeRelief()) this.decide(proposer, 0);
  }

  /** Takes each metric that differs between these, if it gains. */
  adopt(from: Metrics, to: Metrics, inTime: () => boolean): void {
    for (const name of CLASSES.slice(0, this.highMoves === 1 ? 1 : 2)) {
      for (const [arc, metric] of to[name].entries()) {
        if (metric !== from[name][arc] && inTime() && this[name].proposeMetric(arc, metric)) this.decide(this[name], 0);
      }
    }
  }

  /** Takes back each change that does not earn its price in the level itself, and makes the rest no larger than they need be. */
  dropTrifles(): void {
    this.isSmooth = false;
    this.returnToBest();
    for (let before = Infinity; this.changes < before; ) {
      before = this.changes;
      for (const proposer of [this.high, this.low]) {
        for (const arc of proposer.changedArcs()) if (proposer.proposeReturn(arc)) this.decide(proposer, 0);
      }
    }
    for (const proposer of [this.high, this.low]) {
      for (const arc of proposer.changedArcs()) while (proposer.proposeHalf(arc) && this.decide(proposer, 0));
    }
  }

  private get changes(): number {
    return this.high.changes + this.low.changes;
  }

  private energyOf(changes: number, overshoot: number): number {
    const { state, price, level } = this;
    if (price === 0) return state.smooth(level);
    const cost = this.isSmooth && state.rank[level] > this.allowance ? state.smooth(level) : state.rank[level];
    return (cost + LEAST_COST) * (1 + price * changes + GUARD_WEIGHT * overshoot);
  }

  private measure(): void {
    this.overshoot = this.state.rank[GUARDS];
    this.energy = this.energyOf(this.changes, this.overshoot);
  }

  /** Negative if the trial must be taken whatever its energy, and positive if it must not. */
  private compareToBar(): number {
    const { rank } = this.state;
    if (this.price === 0) return compareRanks(rank, this.bar, this.level);
    const order = compareRanks(rank, this.bar, HIGH, EXCESS);
    if (order < 0) return rank[GUARDS] > this.overshoot ? 1 : -1;
    return order || Number(!isNowhereWorse(rank, this.bar, this.level, HIGH));
  }

  /** Keeps or undoes the move on trial. True if it is kept. */
  private decide(proposer: Proposer, heat: number): boolean {
    const { state } = this;
    const changes = this.changes + proposer.added;
    const even = this.energy * (1 + COST_TOLERANCE);
    const allowed = heat === 0 ? even : even * (1 - this.temperature * Math.log(1 - this.random.next()));
    let order: number;
    let energy: number;
    state.estimate();
    do {
      order = this.compareToBar();
      energy = this.energyOf(changes, state.rank[GUARDS]);
    } while ((order < 0 || (order === 0 && energy <= allowed)) && state.refine());
    if (order === 0 && energy > even * (1 + this.noise * heat * heat)) {
      this.temperature = Math.min(1, this.temperature * (1 + GAIN * (energy > allowed ? heat : heat - 1)));
    }
    if (order === 0 && state.rank[GUARDS] > 0 && state.broken) {
      const value = atPrice({ rank: state.rank, changes }, this.level, this.price);
      this.forbidden[state.broken] = Math.min(this.forbidden[state.broken], value);
    }
    if (order > 0 || (order === 0 && energy > allowed)) {
      state.undo();
      return false;
    }
    state.commit();
    proposer.recount();
    this.measure();
    if (order < 0) this.bar.set(state.rank);
    this.keepIfBest();
    return true;
  }

  private emphasise(heat: number): void {
    const { state, level } = this;
    state.intact.emphasise(level === HIGH ? 'high' : 'low', 1 + EMPHASIS * heat, heat === 0 ? 1 : FADE);
    state.rankKept();
    this.measure();
  }

  /** At the end, moves only make changes smaller, so they win ties. */
  private losesAtPrice(state: Priced): boolean {
    const { best, level, price } = this;
    return this.isSmooth ? !isBetterAtPrice(state, best, level, price) : isBetterAtPrice(best, state, level, price);
  }

  private keepIfBest(): void {
    const { best, price, changes } = this;
    const { rank, metrics } = this.state;
    if (price === 0 ? compareRanks(rank, best.rank) >= 0 : this.losesAtPrice({ rank, changes })) return;
    best.changes = changes;
    best.rank.set(rank);
    best.metrics.high.set(metrics.high);
    best.metrics.low.set(metrics.low);
  }
}
