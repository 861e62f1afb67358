import { CLASSES, type TrafficClass } from '../../network/model.ts';
import { Random } from '../../network/random.ts';
import { reusingFlows } from '../../routing/engine/reuse.ts';
import { largest } from '../../routing/evaluate.ts';
import { arcsOut, type Graph, type Metrics } from '../../routing/graph.ts';
import { type Criteria, isNowhereWorse, type Rank } from '../objective.ts';
import type { Problem } from '../problem.ts';
import { type Assessed, assess, worstFailures } from '../search/assess.ts';
import { Move } from '../search/move.ts';
import { countChanges, freeArcs, median } from '../search/scale.ts';
import { State } from '../search/state.ts';

export interface FewestChanges {
  metrics: Metrics;
  /** The metrics to return to. */
  current: Metrics;
  criteria: Criteria;
  ceiling: number;
  seed: number;
  /** Otherwise each changed metric is tried at its old value, however little work and time there is. */
  budgeted: boolean;
  work: number;
  seconds: number;
}

const DRAW_WORK = 20;
const HEAT = 0.15;
const FAR = 2;
/** Restoring within a budget gets this many times the work, since no annealing follows. */
const BUDGETED = 2;

/** A changed metric counts for 1, and for more the further it goes: routers mix old and new metrics during a push. */
function distance(metric: number, current: number): number {
  return metric === current ? 0 : 1 + (FAR * Math.abs(metric - current)) / (metric + current);
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

/** The whole multiple of the free metrics that lies nearest to the current ones. It routes alike unless locked arcs matter. */
function rescaled(problem: Problem, metric: Int32Array, current: Int32Array, ceiling: number): Int32Array {
  const free = [...freeArcs(problem)];
  const divisor = free.reduce((common, arc) => gcd(metric[arc], common), 0);
  const most = Math.floor(ceiling / largest(free.map((arc) => metric[arc] / divisor)));
  const ratio = median(free.map((arc) => (current[arc] * divisor) / metric[arc]));
  const options = [Math.floor(ratio), Math.ceil(ratio)]
    .map((factor) => Math.max(1, Math.min(factor, most)))
    .map((factor) => metric.map((value, arc) => (problem.locked[arc] === 1 ? value : (value / divisor) * factor)));
  const total = (option: Int32Array): number => free.reduce((sum, arc) => sum + distance(option[arc], current[arc]), 0);
  return [metric, ...options].reduce((best, option) => (total(option) < total(best) ? option : best));
}

interface Reverting {
  graph: Graph;
  metric: Int32Array;
  current: Int32Array;
  random: Random;
}

/** Draws a step of one arc, mostly towards the current metrics, often with neighbours that make up for it. False if it is not allowed. */
function addStepBack(move: Move, { graph, metric, current, random }: Reverting, arc: number): boolean {
  const gap = current[arc] - metric[arc];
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

/** Moves one class towards the current metrics without making any level of the rank worse. */
class Reverter {
  private readonly problem: Problem;
  private readonly state: State;
  private readonly bar: Rank;
  private readonly trafficClass: TrafficClass;
  private readonly metric: Int32Array;
  private readonly current: Int32Array;
  private readonly move: Move;
  private readonly random: Random;

  constructor(problem: Problem, state: State, bar: Rank, trafficClass: TrafficClass, job: FewestChanges) {
    this.problem = problem;
    this.state = state;
    this.bar = bar;
    this.trafficClass = trafficClass;
    this.metric = state.metrics[trafficClass];
    this.current = job.current[trafficClass];
    this.move = new Move(
      problem,
      state,
      trafficClass,
      this.current.map(() => job.ceiling),
    );
    this.random = new Random(job.seed);
  }

  /** Tries each changed metric at its old value. True if any could stay there. */
  restoreEach(inTime: () => boolean): boolean {
    let restored = false;
    for (let arc = 0; arc < this.metric.length && inTime(); arc++) {
      this.move.clear();
      if (this.move.restore(arc, this.current) && this.attempt()) restored = true;
    }
    return restored;
  }

  /** The same for as long as the work lasts, and first those that touch the paths to the fewest destinations. */
  restoreCheapest(work: number, inTime: () => boolean): void {
    const { state, metric, current, move } = this;
    const { from } = this.problem.graph;
    const flows = state.intact.flows[this.trafficClass];
    const changed = [...metric.keys()].filter((arc) => metric[arc] !== current[arc]);
    const touches = new Int32Array(metric.length);
    for (let slot = 0; slot < flows.demands.destinations.length; slot++) {
      for (const arc of changed) {
        const through = Math.min(metric[arc], current[arc]) + flows.beyond(slot, arc);
        if (through <= flows.distance(slot, from[arc])) touches[arc]++;
      }
    }
    const end = state.work + work;
    for (const arc of changed.sort((a, b) => touches[a] - touches[b])) {
      if (touches[arc] > 0 && (state.work >= end || !inTime())) return;
      move.clear();
      if (move.restore(arc, current)) this.attempt();
    }
  }

  /** Anneals the distance over metrics that all rank alike, which frees changes that cannot go back one at a time. */
  anneal(work: number, inTime: () => boolean): void {
    const { state, move, random, metric, current } = this;
    const reverting = { graph: this.problem.graph, metric, current, random };
    const start = state.work;
    for (let draws = 0, done = 0; done < 1 && (draws % 16 > 0 || inTime()); draws++) {
      done = (state.work - start + DRAW_WORK * draws) / work;
      move.clear();
      if (!addStepBack(move, reverting, random.below(metric.length))) continue;
      let added = 0;
      for (let i = 0; i < move.size; i++) {
        const arc = move.arcs[i];
        added += distance(move.values[i], current[arc]) - distance(metric[arc], current[arc]);
      }
      if (added <= -HEAT * (1 - done) ** 2 * Math.log(1 - random.next())) this.attempt();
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

function rankOf(problem: Problem, metrics: Metrics, criteria: Criteria): Rank {
  return reusingFlows(() => new State(problem, metrics, criteria).rank);
}

/** Each class on its current metrics if that costs nothing, or else at their scale. */
function atCurrentScale(problem: Problem, { metrics, current, criteria, ceiling }: FewestChanges, bar: Rank): Metrics {
  const result = { ...metrics };
  for (const name of CLASSES.slice(0, criteria.single ? 1 : 2)) {
    const isHarmless = (metric: Int32Array): boolean =>
      metric === metrics[name] || isNowhereWorse(rankOf(problem, { ...result, [name]: metric }, criteria), bar);
    result[name] =
      [current[name], rescaled(problem, metrics[name], current[name], ceiling)].find(isHarmless) ?? metrics[name];
  }
  return criteria.single ? { ...result, low: result.high } : result;
}

/** `within` tells whether a share of the time is still to pass. */
function revert(problem: Problem, job: FewestChanges, bar: Rank, within: (share: number) => () => boolean): Metrics {
  const state = new State(problem, job.metrics, job.criteria);
  const reverters = CLASSES.slice(0, job.criteria.single ? 1 : 2)
    .filter((name) => countChanges(job.metrics[name], job.current[name]) > 0)
    .map((name) => new Reverter(problem, state, bar, name, job));
  if (job.budgeted) {
    for (const [i, reverter] of reverters.entries()) {
      const until = (i + 1) / reverters.length;
      reverter.restoreCheapest(BUDGETED * job.work * until - state.work, within(until));
    }
    return state.metrics;
  }
  const restoreAll = (): void => {
    while (reverters.map((reverter) => reverter.restoreEach(within(1))).includes(true));
  };
  for (const reverter of reverters) reverter.restoreEach(() => true);
  restoreAll();
  for (const [i, reverter] of reverters.entries()) {
    reverter.anneal(job.work / reverters.length, within((0.8 * (i + 1)) / reverters.length));
  }
  restoreAll();
  return state.metrics;
}

/** Metrics that rank as well as the given ones, with as few and as small changes from the current ones as can be found. */
export function fewestChanges(problem: Problem, given: FewestChanges): Assessed {
  const began = performance.now();
  const within = (share: number) => (): boolean => performance.now() - began < 1000 * given.seconds * share;
  const before = reusingFlows(() => assess(problem, given));
  const failures = before.worst && worstFailures(problem, [before.worst.low, before.worst.high], Infinity);
  const job = { ...given, criteria: { ...given.criteria, failures } };
  const bar = rankOf(problem, job.metrics, job.criteria);
  const scaled = atCurrentScale(problem, job, bar);
  const reverted = reusingFlows(() => revert(problem, { ...job, metrics: scaled }, bar, within));
  // A large network has more failures than were followed, and one of the others may have suffered.
  for (const metrics of [reverted, scaled]) {
    const after = reusingFlows(() => assess(problem, { metrics, criteria: given.criteria }));
    if (isNowhereWorse(after.rank, before.rank)) return after;
  }
  return before;
}
