import { byClass, CLASSES, type TrafficClass } from '../../network/model.ts';
import { Random } from '../../network/random.ts';
import { arcsOut, type Metrics } from '../../routing/graph.ts';
import { Scenario } from '../engine/scenario.ts';
import { State } from '../engine/state.ts';
import { Move } from '../move.ts';
import type { Problem } from '../problem.ts';
import { isNowhereWorse, type Rank } from '../rank.ts';
import { addHomeward, type TakeBack, takeBack } from '../take-back.ts';
import { type Order, rateOrder, safeOrder } from './order.ts';
import { TRANSIENT_ALLOWANCE, Transition } from './transition.ts';

export interface Ease extends Omit<TakeBack, 'rescale' | 'restore'> {
  stream: number;
}

export interface Eased extends Order {
  metrics: Metrics;
}

const ROUNDS = 4;
/** Evaluations for each search for an order, for each unit of work. */
const ORDER_SHARE = 1 / 80_000;
/** Moves that leave the costs alone seldom mend more than this. */
const HOPELESS = 1.4;
const HEAT = 0.005;
const SWAPS = 0.15;
const DRAW_WORK = 20;
/** Aimed for, so that a wave has room for more than one router. */
const AIM = 1.015;

/** Anneals metrics and order together, over metrics that all rank alike, to lower the peaks on the way to them. */
class Easing {
  readonly state: State;
  readonly order: number[];
  private readonly problem: Problem;
  private readonly job: Ease;
  private readonly random: Random;
  private readonly bar: Rank;
  private readonly limit: number;
  /** The network once the first k + 1 routers have moved, and how far its peak is over the limit. */
  private readonly steps: Scenario[];
  private readonly excess: number[];

  constructor(problem: Problem, job: Ease, { metrics, routers }: Eased, random: Random) {
    const { graph, current } = problem;
    this.problem = problem;
    this.job = job;
    this.random = random;
    this.order = [
      ...routers,
      ...Array.from({ length: graph.nodes }, (_, node) => node).filter((node) => !routers.includes(node)),
    ];
    this.state = new State(problem, metrics, job.yardstick);
    this.bar = this.state.rank.slice();
    // Only loads matter on the way, so no delays are kept.
    const plain: Problem = { ...problem, objective: { ...problem.objective, kind: 'load' } };
    const after = (count: number): Scenario => {
      const moved = new Set(this.order.slice(0, count));
      const mixed = byClass((name) =>
        metrics[name].map((metric, arc) => (moved.has(graph.from[arc]) ? metric : current[name][arc])),
      );
      return new Scenario(plain, mixed, { byPeak: true });
    };
    this.limit = AIM * Math.max(after(0).low, after(graph.nodes).low);
    this.steps = this.order.slice(1).map((_, k) => after(k + 1));
    this.excess = this.steps.map((step) => this.excessOf(step));
  }

  run(work: number, inTime: () => boolean): void {
    const { state, steps, random, problem } = this;
    const spent = (): number => steps.reduce((sum, step) => sum + step.work, state.work);
    const top = new Int32Array(problem.graph.arcs).fill(this.job.ceiling);
    const moves = byClass((name) => new Move(problem, state, name, top));
    const start = spent();
    for (let draws = 0, done = 0; done < 1 && this.excess.some(Boolean) && inTime(); draws++) {
      done = (spent() - start + DRAW_WORK * draws) / work;
      const allowed = -HEAT * (1 - done) * Math.log(1 - random.next());
      // The low class is usually the larger, and so sets the peak.
      const name = random.next() < 0.7 ? 'low' : 'high';
      if (random.next() < SWAPS) this.swap(random.below(steps.length), allowed);
      else this.shift(name, moves[name], allowed);
    }
  }

  private excessOf(step: Scenario): number {
    return Math.max(0, step.low / this.limit - 1);
  }

  private conclude(step: Scenario, keep: boolean): void {
    for (const name of CLASSES) step.flows[name][keep ? 'commit' : 'undo']();
  }

  /** Two neighbours in the order change places, which alters only the step between them. */
  private swap(k: number, allowed: number): void {
    const { order, steps, problem } = this;
    for (const name of CLASSES) {
      for (const arc of arcsOut(problem.graph, order[k])) steps[k].flows[name].set(arc, problem.current[name][arc]);
      for (const arc of arcsOut(problem.graph, order[k + 1]))
        steps[k].flows[name].set(arc, this.state.metrics[name][arc]);
    }
    const excess = this.excessOf(steps[k]);
    const keep = excess - this.excess[k] <= allowed;
    this.conclude(steps[k], keep);
    if (!keep) return;
    this.excess[k] = excess;
    [order[k], order[k + 1]] = [order[k + 1], order[k]];
  }

  private shift(name: TrafficClass, move: Move, allowed: number): void {
    const { state, steps, random, problem } = this;
    const metric = state.metrics[name];
    move.clear();
    if (
      !addHomeward(
        move,
        { graph: problem.graph, metric, home: this.job.home[name], random },
        random.below(metric.length),
      )
    )
      return;
    move.apply();
    state.estimate();
    state.refine();
    if (!isNowhereWorse(state.rank, this.bar) || !isNowhereWorse(state.finish(), this.bar)) {
      state.undo();
      return;
    }
    const places = Array.from(move.arcs.subarray(0, move.size), (arc) => this.order.indexOf(problem.graph.from[arc]));
    const excess = steps.map((step, k) => {
      for (const [i, place] of places.entries()) if (place <= k) step.flows[name].set(move.arcs[i], move.values[i]);
      return step.flows[name].touchedCount > 0 ? this.excessOf(step) : this.excess[k];
    });
    const keep = excess.reduce((added, value, k) => added + value - this.excess[k], 0) <= allowed;
    for (const step of steps) this.conclude(step, keep);
    state[keep ? 'commit' : 'undo']();
    if (keep) this.excess.splice(0, excess.length, ...excess);
  }
}

/** Metrics that rank as well as the given ones and, if it can be had, an order of routers that reaches them safely. */
export function ease(problem: Problem, job: Ease): Eased {
  const { graph, current } = problem;
  const began = performance.now();
  const inTime = (): boolean => performance.now() - began < 1000 * job.seconds;
  const random = new Random(job.seed, job.stream);
  const ordered = (metrics: Metrics, hint?: number[]): Eased => {
    const moves = (node: number): boolean =>
      arcsOut(graph, node).some((arc) => CLASSES.some((name) => metrics[name][arc] !== current[name][arc]));
    const movers = (hint ?? Array.from({ length: graph.nodes }, (_, node) => node)).filter(moves);
    const transition = new Transition(problem, current, metrics, movers);
    const known = rateOrder(transition, movers);
    if (known.strain <= TRANSIENT_ALLOWANCE || !inTime()) return { metrics, ...known };
    const found = safeOrder(transition, movers, Math.ceil(job.work * ORDER_SHARE), random);
    return { metrics, ...(found.strain < known.strain ? found : known) };
  };

  let best = ordered(job.metrics);
  for (
    let round = 0, last = best;
    round < ROUNDS && best.strain > TRANSIENT_ALLOWANCE && best.strain < HOPELESS && inTime();
    round++
  ) {
    const easing = new Easing(problem, job, last, random);
    easing.run(job.work / ROUNDS, inTime);
    const metrics = takeBack(problem, {
      ...job,
      metrics: easing.state.metrics,
      rescale: false,
      restore: true,
      work: 0,
    });
    last = ordered(metrics, easing.order);
    if (last.strain < best.strain) best = last;
  }
  return best;
}
