import { CLASSES, type TrafficClass } from '../network/model.ts';
import { Random } from '../network/random.ts';
import { largest } from '../routing/evaluate.ts';
import { arcsOut, type Graph, type Metrics } from '../routing/graph.ts';
import { Move } from './move.ts';
import type { Problem } from './problem.ts';
import { isNowhereWorse, type Rank } from './rank.ts';
import { countChanges, freeArcs, median } from './scale.ts';
import { State, type Yardstick } from './search/state.ts';

export interface TakeBack {
  metrics: Metrics;
  /** The metrics to return to. */
  home: Metrics;
  yardstick: Yardstick;
  /** Whether all metrics of a class may be multiplied. */
  rescale: boolean;
  /** Whether single metrics may change too. Each is tried once at its old value, however little time there is. */
  restore: boolean;
  ceiling: number;
  seed: number;
  /** For moving the metrics nearer to home. With none, changes are only taken back whole, so their number never grows. */
  work: number;
  seconds: number;
}

const DRAW_WORK = 20;
const WANDER_HEAT = 0.15;
const FAR = 2;

/** A changed metric counts for 1, and for more the further it goes: routers mix old and new metrics during a push. */
function strain(metric: number, home: number): number {
  return metric === home ? 0 : 1 + (FAR * Math.abs(metric - home)) / (metric + home);
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

/** The whole multiple of the free metrics that lies nearest to home. It routes alike unless locked arcs matter. */
function rescaled(problem: Problem, metric: Int32Array, home: Int32Array, ceiling: number): Int32Array {
  const free = [...freeArcs(problem)];
  const divisor = free.reduce((common, arc) => gcd(metric[arc], common), 0);
  const most = Math.floor(ceiling / largest(free.map((arc) => metric[arc] / divisor)));
  const ratio = median(free.map((arc) => (home[arc] * divisor) / metric[arc]));
  const options = [Math.floor(ratio), Math.ceil(ratio)]
    .map((factor) => Math.max(1, Math.min(factor, most)))
    .map((factor) => metric.map((value, arc) => (problem.locked[arc] === 1 ? value : (value / divisor) * factor)));
  const total = (option: Int32Array): number => free.reduce((sum, arc) => sum + strain(option[arc], home[arc]), 0);
  return [metric, ...options].reduce((best, option) => (total(option) < total(best) ? option : best));
}

interface Homeward {
  graph: Graph;
  metric: Int32Array;
  home: Int32Array;
  random: Random;
}

/** Draws a step of one arc, mostly towards home, often with neighbours that make up for it. False if it is not allowed. */
export function addHomeward(move: Move, { graph, metric, home, random }: Homeward, arc: number): boolean {
  const gap = home[arc] - metric[arc];
  const kind = random.next();
  const part = Math.ceil(random.next() ** 3 * Math.abs(gap)) * Math.sign(gap);
  const by = random.next() < 0.4 ? gap : random.next() < 0.75 ? part : -part;
  if (!move.add(arc, metric[arc] + by)) return false;
  if (kind < 0.3) return true;
  const atTail = random.next() < 0.5;
  const arcs = arcsOut(graph, atTail ? graph.from[arc] : graph.to[arc]);
  const outwards = atTail ? by : -by;
  const follow = (other: number, change: number): boolean => other === arc || move.add(other, metric[other] + change);
  // What is added to every way out of a router and taken from every way in leaves all shortest paths as they are.
  if (kind < 0.6) return arcs.every((out) => follow(out, outwards) && follow(out ^ 1, -outwards));
  const other = arcs[random.below(arcs.length)];
  return kind < 0.8 ? follow(other, outwards) : follow(other ^ 1, -outwards);
}

/** Moves one class towards home without making any level of the rank worse. */
class Homing {
  private readonly problem: Problem;
  private readonly state: State;
  private readonly bar: Rank;
  private readonly metric: Int32Array;
  private readonly home: Int32Array;
  private readonly move: Move;
  private readonly random: Random;

  constructor(problem: Problem, state: State, bar: Rank, trafficClass: TrafficClass, job: TakeBack) {
    this.problem = problem;
    this.state = state;
    this.bar = bar;
    this.metric = state.metrics[trafficClass];
    this.home = job.home[trafficClass];
    this.move = new Move(
      problem,
      state,
      trafficClass,
      this.home.map(() => job.ceiling),
    );
    this.random = new Random(job.seed);
  }

  /** Tries each changed metric at its old value. True if any could stay there. */
  restoreEach(inTime: () => boolean): boolean {
    let restored = false;
    for (let arc = 0; arc < this.metric.length && inTime(); arc++) {
      this.move.clear();
      if (this.move.restore(arc, this.home) && this.attempt()) restored = true;
    }
    return restored;
  }

  /** Anneals the strain over metrics that all rank alike, which frees changes that cannot go back one at a time. */
  wander(work: number, inTime: () => boolean): void {
    const { state, move, random, metric, home } = this;
    const homeward = { graph: this.problem.graph, metric, home, random };
    const start = state.work;
    for (let draws = 0, done = 0; done < 1 && (draws % 16 > 0 || inTime()); draws++) {
      done = (state.work - start + DRAW_WORK * draws) / work;
      move.clear();
      if (!addHomeward(move, homeward, random.below(metric.length))) continue;
      let added = 0;
      for (let i = 0; i < move.size; i++) {
        const arc = move.arcs[i];
        added += strain(move.values[i], home[arc]) - strain(metric[arc], home[arc]);
      }
      if (added <= -WANDER_HEAT * (1 - done) ** 2 * Math.log(1 - random.next())) this.attempt();
    }
  }

  private attempt(): boolean {
    const { state, bar } = this;
    this.move.apply();
    state.estimate();
    state.refine();
    const harmless = isNowhereWorse(state.rank, bar) && isNowhereWorse(state.finish(), bar);
    if (harmless) state.commit();
    else state.undo();
    return harmless;
  }
}

/** Metrics that rank as well as the given ones, with as few and as small changes from home as can be found. */
export function takeBack(problem: Problem, job: TakeBack): Metrics {
  const began = performance.now();
  const within = (share: number) => (): boolean => performance.now() - began < 1000 * job.seconds * share;
  let state = new State(problem, job.metrics, job.yardstick);
  const bar = state.rank.slice();
  const changed = (trafficClass: TrafficClass): number =>
    countChanges(state.metrics[trafficClass], job.home[trafficClass]);
  const adopt = (trafficClass: TrafficClass, metric: Int32Array): void => {
    if (countChanges(metric, state.metrics[trafficClass]) === 0) return;
    const other = new State(problem, { ...state.metrics, [trafficClass]: metric }, job.yardstick);
    if (isNowhereWorse(other.rank, bar)) state = other;
  };
  for (const trafficClass of CLASSES) {
    adopt(trafficClass, job.home[trafficClass]);
    if (!job.rescale || changed(trafficClass) === 0) continue;
    adopt(trafficClass, rescaled(problem, state.metrics[trafficClass], job.home[trafficClass], job.ceiling));
  }
  if (!job.restore) return state.metrics;
  const classes = CLASSES.filter(changed);
  const homings = classes.map((trafficClass) => new Homing(problem, state, bar, trafficClass, job));
  const restoreAll = (): void => {
    while (homings.map((homing) => homing.restoreEach(within(1))).includes(true));
  };
  for (const homing of homings) homing.restoreEach(() => true);
  restoreAll();
  if (job.work === 0) return state.metrics;
  for (const [i, homing] of homings.entries()) {
    homing.wander(job.work / homings.length, within((0.8 * (i + 1)) / homings.length));
  }
  restoreAll();
  return state.metrics;
}
