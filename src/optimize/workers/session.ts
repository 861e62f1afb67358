import { availableParallelism } from 'node:os';
import { type ByClass, byClass } from '../../network/model.ts';
import type { Metrics } from '../../routing/graph.ts';
import type { Criteria } from '../objective.ts';
import type { Effort, Problem, SearchOptions } from '../problem.ts';
import type { Assessed, Assessment } from '../search/assess.ts';
import { isBetter, type Pass, type Passed } from '../search/pass.ts';
import { type Pricing, priceRounds, pricingWork } from '../search/prices.ts';
import { hasTraffic, metricCeiling } from '../search/scale.ts';
import { Pool } from './pool.ts';

/** The work of one thread at normal effort, on a network of this many nodes times arcs: 30 routers and 75 links. */
const USUAL_WORK = 3e8;
const USUAL_SIZE = 4500;
/**
 * Each effort's multiple of that, the power of the size by which it shrinks on smaller networks, the rounds of pricing on
 * a large network, and the runs that each pass makes side by side.
 */
const EFFORT: Record<Effort, { times: number; shrink: number; rounds: number; replicas: number }> = {
  quick: { times: 1 / 16, shrink: 1.5, rounds: 16, replicas: 1 },
  normal: { times: 1, shrink: 0.9, rounds: 40, replicas: 1 },
  thorough: { times: 8, shrink: 0.9, rounds: 160, replicas: 4 },
};
/** The shares of a pass's work for each of its replicas, and for merging them. */
const REPLICA_SHARE = 0.3;
const MERGE = 0.03;
/** Keeps their random numbers apart from those of other passes and rounds. */
const REPLICA_STREAMS = 1000;
/** A network is large if it has more routers than this, and less than this much work for each node and arc. */
const MANY_ROUTERS = 100;
const AMPLE_WORK = 4000;
/** Bytes: what all threads may take together, and what one takes for each pair of nodes and for each period's pair. */
const MEMORY = 1.3e9;
const PAIR_BYTES = 80;
const PERIOD_BYTES = 60;
/** Larger networks could use far more than this power of the size gives them, but somebody is waiting. */
const GROWTH = 0.4;
const MOST_GROWTH = 5;
const LEAST_WORK = 1e5;
/** Enough for a run to try each arc of a tiny network a few times. */
const LEAST_RUN = 6e3;
/** A search from the metrics in use has only the one run, where the search for the optimum has many. */
const LEAST_LOCAL_RUN = 2e4;
/** Below this much work, starting threads costs more than they save. */
const THREAD_WORK = 1e8;
/** Passes that go side by side. Fixed, so that the result does not depend on the machine. */
const LANES = 2;
/** The same for the parts into which failures and destinations are divided. */
const PARTS = 8;
/** Under a time limit the search goes on for up to this many times its usual work. */
const STRETCH = 100;
/** The part of a time limit by which everything should have ended. */
const END = 0.96;

/** What a run or a group of runs may use. */
export interface Allotment {
  work: number;
  seconds: number;
}

export type PassSpec = Pick<Pass, 'from' | 'level' | 'highMoves' | 'heat'> & Partial<Pass>;

export function part({ work, seconds }: Allotment, share: number): Allotment {
  return { work: work * share, seconds: seconds * share };
}

/** Runs the parts of a task side by side. */
export function inParts<T>(run: (which: { part: number; parts: number }) => Promise<T>): Promise<T[]> {
  return Promise.all(Array.from({ length: PARTS }, (_, part) => run({ part, parts: PARTS })));
}

function workFor({ graph, periods }: Problem, effort: Effort): number {
  const size = (graph.nodes * graph.arcs) / USUAL_SIZE;
  const { times, shrink } = EFFORT[effort];
  const scale = size < 1 ? size ** shrink : Math.min(size ** GROWTH, MOST_GROWTH);
  return Math.max(LEAST_WORK, USUAL_WORK * times * scale) * Math.sqrt(periods.length);
}

function threadsFor({ graph, periods }: Problem, options: SearchOptions, work: number, isLarge: boolean): number {
  const wanted = options.threads ?? (work < THREAD_WORK && !isLarge ? 1 : availableParallelism());
  const room = Math.floor(MEMORY / graph.nodes ** 2 / (PAIR_BYTES + PERIOD_BYTES * periods.length));
  return Math.min(wanted, Math.max(LANES, room));
}

/** What all stages of one optimisation share: the threads, and the budget of work and time. */
export class Session {
  readonly problem: Problem;
  readonly options: SearchOptions;
  readonly pool: Pool;
  readonly carries: ByClass<boolean>;
  /** The largest metric that may be planned. */
  readonly ceiling: number;
  readonly work: number;
  /** There is work for only a few moves an arc, and building the engine or checking every failure takes much of it. */
  readonly isLarge: boolean;
  timedOut = false;

  private readonly threads: number;
  private readonly replicas: number;
  private readonly began = performance.now();
  private readonly shares: number;
  private spent = 0;

  /** `shares` is the sum of those that `stage` will be asked for. */
  constructor(problem: Problem, options: SearchOptions, shares = 1) {
    this.problem = problem;
    this.options = options;
    this.shares = shares;
    this.carries = byClass((trafficClass) => hasTraffic(problem, trafficClass));
    this.ceiling = metricCeiling(problem);
    this.work = workFor(problem, options.effort);
    const { routers, nodes, arcs } = problem.graph;
    const { replicas } = EFFORT[options.effort];
    this.isLarge = routers > MANY_ROUTERS && this.work < AMPLE_WORK * nodes * arcs * Math.sqrt(problem.periods.length);
    this.threads = threadsFor(problem, options, this.work, this.isLarge);
    // Against the clock, runs that would have to wait for a thread are of no use.
    this.replicas = options.timeLimit === undefined ? replicas : Math.min(replicas, Math.ceil(this.threads / LANES));
    this.pool = new Pool(problem, this.threads);
  }

  /** Begins a stage, and gives what each lane may use in it. Time that earlier stages left is shared among the rest. */
  stage(activity: string, share: number): Allotment {
    const { onProgress, timeLimit } = this.options;
    onProgress?.(activity, Math.min(1, this.spent / this.shares));
    const seconds = this.secondsLeft * Math.min(1, share / Math.max(this.shares - this.spent, share));
    this.spent += share;
    // Lanes that share a thread share its time.
    return {
      work: this.work * share * (timeLimit === undefined ? 1 : STRETCH),
      seconds: (seconds * Math.min(this.threads, LANES)) / LANES,
    };
  }

  get outOfTime(): boolean {
    const out = this.secondsLeft === 0;
    this.timedOut ||= out;
    return out;
  }

  /** The best of the replicas goes on to try each change that the others made. */
  async pass(spec: PassSpec, allotment: Allotment): Promise<Passed> {
    if (this.replicas === 1) return this.run(spec, allotment);
    const { criteria = {}, stream = 0, level, from } = spec;
    const each = { work: allotment.work * REPLICA_SHARE, seconds: allotment.seconds * (1 - MERGE) };
    const runs = await Promise.all(
      Array.from({ length: this.replicas }, (_, i) =>
        this.run({ ...spec, stream: stream + REPLICA_STREAMS * i }, each),
      ),
    );
    const best = runs.reduce((a, b) => (isBetter({ criteria, level, from }, b, a) ? b : a));
    const hints = { from: from.metrics, to: runs.filter((run) => run !== best).map(({ metrics }) => metrics) };
    const merged = await this.run({ ...spec, from: best, heat: 0, hints }, part(allotment, MERGE));
    return { ...merged, binding: [...new Set([...best.binding, ...merged.binding])] };
  }

  assess(metrics: Metrics, criteria: Criteria = {}, earlier?: Assessment['earlier']): Promise<Assessed> {
    return this.pool.run('assess', { metrics, criteria, earlier });
  }

  /** A large network's rounds are each shared among the threads. */
  async prices(pricing: Pricing): Promise<Float64Array> {
    const { problem, pool, options } = this;
    if (!this.isLarge) return pool.run('prices', pricing);
    const rounds = priceRounds(problem, { ...pricing, work: pricingWork(problem, EFFORT[options.effort].rounds) });
    let step = rounds.next();
    while (!step.done) {
      const routing = step.value;
      const parts = await inParts((part) => pool.run('partialLoads', { ...routing, ...part }));
      step = rounds.next(parts.reduce((a, b) => a.map((load, i) => load.map((rate, arc) => rate + b[i][arc]))));
    }
    return step.value;
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private async run(spec: PassSpec, { work, seconds }: Allotment): Promise<Passed> {
    const passed = await this.pool.run('runPass', {
      criteria: {},
      stream: 0,
      floor: 0,
      ceiling: this.ceiling,
      seed: this.options.seed,
      focused: this.isLarge,
      ...spec,
      work: Math.max(work, spec.criteria?.changes ? LEAST_LOCAL_RUN : LEAST_RUN),
      seconds: Math.min(seconds, this.secondsLeft),
    });
    if (passed.done * STRETCH < 1) this.timedOut = true;
    return passed;
  }

  private get secondsLeft(): number {
    const { timeLimit = Number.POSITIVE_INFINITY } = this.options;
    return Math.max(0, timeLimit * END - (performance.now() - this.began) / 1000);
  }
}
