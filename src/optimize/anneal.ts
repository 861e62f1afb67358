import { byClass, type TrafficClass } from '../network/model.ts';
import { Random } from '../network/random.ts';
import { COST_TOLERANCE } from '../routing/cost.ts';
import type { Metrics } from '../routing/graph.ts';
import type { Problem } from './problem.ts';
import { type Limits, Proposer } from './proposer.ts';
import { compareRanks, HIGH, LEVELS, LOW, type Rank } from './rank.ts';
import { State, type Yardstick } from './search/state.ts';

/** One annealing run. */
export interface Run extends Limits {
  start: Metrics;
  yardstick: Yardstick;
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
}

export interface Found {
  metrics: Metrics;
  rank: Rank;
}

export interface Annealed extends Found {
  /** The work done before the time ran out, if it did. */
  stoppedAt: number | null;
}

const FINAL_HEAT = 0.003;
/** The last part of a run is a descent from the best state. */
const DESCENT = 0.04;
/** How far one uphill move shifts the temperature. */
const GAIN = 0.02;
/** A bold run steers its temperature only by steps above these, times the heat squared, over the number of arcs. */
const PEAK_NOISE = 30;
const COST_NOISE = 3;
/** Under a peak, the fullest arc gains this much weight for each unit of heat, once in as many draws as there are arcs. */
const EMPHASIS = 8;
/** The share of all such weight that is then lost, as a logarithm. */
const FADE = 0.005;
const DRAW_WORK = 10;
const BATCH = 16;

class Annealer {
  readonly best: Found;
  private readonly run: Run;
  private readonly state: State;
  private readonly random: Random;
  private readonly high: Proposer;
  private readonly low: Proposer;
  /** The lowest that the levels before the run's own have been. */
  private readonly bar: Rank;
  private energy: number;
  /** As a share of the energy. It is steered, so that no scale of costs has to be known. */
  private temperature = 1e-6;
  private draws = 0;
  /** Draws between one emphasis and the next. */
  private readonly patience: number;
  private readonly noise: number;

  constructor(problem: Problem, run: Run) {
    this.run = run;
    const guided = problem.objective.kind === 'utilization' && (run.level === HIGH || run.level === LOW);
    this.patience = guided ? problem.graph.arcs : 2 ** 30;
    this.noise = run.bold ? (guided ? PEAK_NOISE : COST_NOISE) / problem.graph.arcs : 0;
    this.state = new State(problem, run.start, run.yardstick);
    this.random = new Random(run.seed, run.stream * LEVELS + run.level);
    const proposer = (trafficClass: TrafficClass): Proposer =>
      new Proposer(problem, this.state, this.random, trafficClass, run.level <= HIGH ? 'high' : 'low', run);
    this.high = proposer('high');
    this.low = proposer('low');
    this.bar = this.state.rank.slice();
    this.energy = this.state.energy(run.level);
    this.best = { metrics: byClass((name) => this.state.metrics[name].slice()), rank: this.state.rank.slice() };
  }

  get work(): number {
    return this.state.work + DRAW_WORK * this.draws;
  }

  get unbeatable(): boolean {
    const { rank } = this.best;
    return rank[0] === 0 && rank[this.run.level] <= this.run.floor * (1 + COST_TOLERANCE / 2);
  }

  returnToBest(): void {
    this.state.moveTo(this.best.metrics);
    this.energy = this.state.energy(this.run.level);
    this.high.recount();
    this.low.recount();
  }

  step(heat: number): void {
    const { state, random, run } = this;
    const proposer = random.next() < run.highMoves ? this.high : this.low;
    if (++this.draws % this.patience === 0) this.emphasise(heat);
    if (!proposer.propose()) return;
    const level = this.energy * (1 + COST_TOLERANCE);
    const allowed = heat === 0 ? level : level * (1 - this.temperature * Math.log(1 - random.next()));
    let order: number;
    let energy: number;
    state.estimate();
    do {
      order = compareRanks(state.rank, this.bar, run.level);
      energy = state.energy(run.level);
    } while ((order < 0 || (order === 0 && energy <= allowed)) && state.refine());
    if (order === 0 && energy > level * (1 + this.noise * heat * heat)) {
      this.temperature = Math.min(1, this.temperature * (1 + GAIN * (energy > allowed ? heat : heat - 1)));
    }
    if (order > 0 || (order === 0 && energy > allowed)) {
      state.undo();
      return;
    }
    state.commit();
    proposer.recount();
    this.energy = state.energy(run.level);
    if (order < 0) this.bar.set(state.rank);
    if (compareRanks(state.rank, this.best.rank) < 0) this.keep();
  }

  private emphasise(heat: number): void {
    const { state, run } = this;
    state.intact.emphasise(run.level === HIGH ? 'high' : 'low', 1 + EMPHASIS * heat, heat === 0 ? 1 : FADE);
    this.energy = state.energy(run.level);
  }

  private keep(): void {
    this.best.rank.set(this.state.rank);
    this.best.metrics.high.set(this.state.metrics.high);
    this.best.metrics.low.set(this.state.metrics.low);
  }
}

/** Simulated annealing. The result ranks no worse than the start. */
export function anneal(problem: Problem, run: Run): Annealed {
  const began = performance.now();
  const annealer = new Annealer(problem, run);
  const timed = Number.isFinite(run.seconds);
  const finalHeat = Math.min(FINAL_HEAT, run.heat);
  let descending = run.heat === 0;
  let stoppedAt: number | null = null;
  while (annealer.work < run.work && !annealer.unbeatable) {
    const elapsed = timed ? (performance.now() - began) / 1000 / run.seconds : 0;
    if (elapsed >= 1) {
      stoppedAt = annealer.work;
      break;
    }
    const done = Math.max(annealer.work / run.work, elapsed) / (1 - DESCENT);
    if (done >= 1 && !descending) annealer.returnToBest();
    descending ||= done >= 1;
    const heat = descending ? 0 : run.heat * (finalHeat / run.heat) ** done;
    for (let i = 0; i < BATCH; i++) annealer.step(heat);
  }
  return { ...annealer.best, stoppedAt };
}
