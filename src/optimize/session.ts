import { availableParallelism } from 'node:os';
import { type ByClass, byClass, type TrafficClass } from '../network/model.ts';
import type { Metrics } from '../routing/graph.ts';
import type { Found, Run } from './anneal.ts';
import type { Assessed } from './assess.ts';
import { Pool } from './pool.ts';
import type { Effort, Problem, SearchOptions } from './problem.ts';
import { compareRanks } from './rank.ts';
import { hasTraffic, metricCeiling } from './scale.ts';
import type { Yardstick } from './search/state.ts';
import type { TakeBack } from './take-back.ts';

/** The work of one thread at normal effort, on a network of this many nodes times arcs: 30 routers and 75 links. */
const USUAL_WORK = 3e8;
const USUAL_SIZE = 4500;
/** Each effort's multiple of that, and the power of the size by which it shrinks on smaller networks. */
const EFFORT: Record<Effort, { times: number; shrink: number }> = {
  quick: { times: 1 / 16, shrink: 1.5 },
  normal: { times: 1, shrink: 0.9 },
  thorough: { times: 8, shrink: 0.9 },
};
/** Larger networks could use far more than this power of the size gives them, but somebody is waiting. */
const GROWTH = 0.4;
const MOST_GROWTH = 5;
const LEAST_WORK = 1e5;
/** Enough for a run to try each arc of a tiny network a few times. */
const LEAST_RUN = 6e3;
/** Below this much work, starting threads costs more than they save. */
const THREAD_WORK = 1e8;
/** Runs that go side by side. Fixed, so that the result does not depend on the machine. */
export const LANES = [0, 1];
/** Under a time limit the search goes on for up to this many times its usual work. */
const STRETCH = 100;
/** The part of a time limit for the main search, and the point by which everything should have ended. */
const SEARCH_END = 0.8;
const SEARCH_END_WITH_BUDGET = 0.4;
const FINISH_END = 0.96;

/** What a run or a group of runs may use. */
export interface Allotment {
  work: number;
  seconds: number;
}

export type RunSpec = Pick<Run, 'start' | 'level' | 'highMoves' | 'heat'> & Partial<Run>;

export function bestOf<T extends Found>(found: T[]): T {
  return found.reduce((best, other) => (compareRanks(other.rank, best.rank) < 0 ? other : best));
}

export function part({ work, seconds }: Allotment, share: number): Allotment {
  return { work: work * share, seconds: seconds * share };
}

function workFor({ graph, periods }: Problem, effort: Effort): number {
  const size = (graph.nodes * graph.arcs) / USUAL_SIZE;
  const { times, shrink } = EFFORT[effort];
  const scale = size < 1 ? size ** shrink : Math.min(size ** GROWTH, MOST_GROWTH);
  return Math.max(LEAST_WORK, USUAL_WORK * times * scale) * Math.sqrt(periods.length);
}

/** What all steps of one optimisation share: the threads, and the budget of work and time. */
export class Session {
  readonly problem: Problem;
  readonly options: SearchOptions;
  readonly carries: ByClass<boolean>;
  /** The largest metric that may be planned. */
  ceiling: number;
  readonly work: number;
  timedOut = false;

  private readonly pool: Pool;
  private readonly threads: number;
  private readonly began = performance.now();
  private planned = 1;
  private spent = 0;

  constructor(problem: Problem, options: SearchOptions) {
    this.problem = problem;
    this.options = options;
    this.carries = byClass((trafficClass) => hasTraffic(problem, trafficClass));
    this.ceiling = metricCeiling(problem);
    this.work = workFor(problem, options.effort);
    const wanted = options.threads ?? (this.work < THREAD_WORK ? 1 : availableParallelism());
    this.threads = Math.min(wanted, LANES.length);
    this.pool = new Pool(problem, this.threads);
  }

  /** States the sum of the shares that `stage` will be asked for. */
  plan(shares: number): void {
    this.planned = shares;
    this.spent = 0;
  }

  /** Begins a stage of the main search. Time that earlier stages left is shared among the rest. */
  stage(activity: string, share: number): Allotment {
    this.options.onProgress?.(activity, (SEARCH_END * this.spent) / this.planned);
    const end = this.options.maxChanges === undefined ? SEARCH_END : SEARCH_END_WITH_BUDGET;
    const seconds = this.secondsUntil(end) * Math.min(1, share / Math.max(this.planned - this.spent, share));
    this.spent += share;
    return this.allot(share * this.stretch, seconds);
  }

  /** For a step after the main search: its usual work, in a part of the time that is left. */
  finishing(share: number): Allotment {
    return this.allot(share, this.secondsUntil(FINISH_END) / 2);
  }

  /** For a last search, which may use nearly all the time that is left. */
  remainder(share: number): Allotment {
    return this.allot(share * this.stretch, this.secondsUntil(FINISH_END) * 0.9);
  }

  announceFinish(activity: string): void {
    this.options.onProgress?.(activity, SEARCH_END);
  }

  get outOfTime(): boolean {
    const out = this.secondsUntil(FINISH_END) === 0;
    this.timedOut ||= out;
    return out;
  }

  async anneal(spec: RunSpec, allotment: Allotment): Promise<Found> {
    const { seed } = this.options;
    const run = { yardstick: {}, stream: 0, floor: 0, ceiling: this.ceiling, seed, ...allotment, ...spec };
    const seconds = Math.min(run.seconds, this.secondsUntil(FINISH_END));
    const { stoppedAt, ...found } = await this.pool.run('anneal', {
      ...run,
      seconds,
      work: Math.max(run.work, LEAST_RUN),
    });
    if (stoppedAt !== null && stoppedAt * STRETCH < run.work) this.timedOut = true;
    return found;
  }

  assess(metrics: Metrics, yardstick: Yardstick = {}): Promise<Assessed> {
    return this.pool.run('assess', { metrics, yardstick });
  }

  prices(trafficClass: TrafficClass, metrics: Metrics, allotment: Allotment): Promise<Float64Array> {
    return this.pool.run('prices', { trafficClass, metrics, ...allotment });
  }

  takeBack(job: Omit<TakeBack, 'ceiling' | 'seed'>): Promise<Metrics> {
    return this.pool.run('takeBack', { ...job, ceiling: this.ceiling, seed: this.options.seed });
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private get stretch(): number {
    return this.options.timeLimit === undefined ? 1 : STRETCH;
  }

  /** Lanes that share a thread share its time. */
  private allot(share: number, seconds: number): Allotment {
    return { work: this.work * share, seconds: (seconds * this.threads) / LANES.length };
  }

  private secondsUntil(share: number): number {
    const { timeLimit = Number.POSITIVE_INFINITY } = this.options;
    return Math.max(0, timeLimit * share - (performance.now() - this.began) / 1000);
  }
}
