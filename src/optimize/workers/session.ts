import { availableParallelism } from 'node:os';
import { type ByClass, byClass } from '../../network/model.ts';
import type { Metrics } from '../../routing/graph.ts';
import type { Criteria } from '../objective.ts';
import type { Effort, Problem, SearchOptions } from '../problem.ts';
import type { Assessed, Assessment } from '../search/assess.ts';
import type { Pass, Passed } from '../search/pass.ts';
import { hasTraffic, metricCeiling } from '../search/scale.ts';
import { Pool } from './pool.ts';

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
/** A search from the metrics in use has only the one run, where the search for the optimum has many. */
const LEAST_LOCAL_RUN = 2e4;
/** Below this much work, starting threads costs more than they save. */
const THREAD_WORK = 1e8;
/** Runs that go side by side. Fixed, so that the result does not depend on the machine. */
const LANES = 2;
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

function workFor({ graph, periods }: Problem, effort: Effort): number {
  const size = (graph.nodes * graph.arcs) / USUAL_SIZE;
  const { times, shrink } = EFFORT[effort];
  const scale = size < 1 ? size ** shrink : Math.min(size ** GROWTH, MOST_GROWTH);
  return Math.max(LEAST_WORK, USUAL_WORK * times * scale) * Math.sqrt(periods.length);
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
  timedOut = false;

  private readonly threads: number;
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
    const wanted = options.threads ?? (this.work < THREAD_WORK ? 1 : availableParallelism());
    this.threads = Math.min(wanted, LANES);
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
      seconds: (seconds * this.threads) / LANES,
    };
  }

  get outOfTime(): boolean {
    const out = this.secondsLeft === 0;
    this.timedOut ||= out;
    return out;
  }

  async pass(spec: PassSpec, { work, seconds }: Allotment): Promise<Passed> {
    const passed = await this.pool.run('runPass', {
      criteria: {},
      stream: 0,
      floor: 0,
      ceiling: this.ceiling,
      seed: this.options.seed,
      ...spec,
      work: Math.max(work, spec.criteria?.changes ? LEAST_LOCAL_RUN : LEAST_RUN),
      seconds: Math.min(seconds, this.secondsLeft),
    });
    if (passed.done * STRETCH < 1) this.timedOut = true;
    return passed;
  }

  assess(metrics: Metrics, criteria: Criteria = {}, earlier?: Assessment['earlier']): Promise<Assessed> {
    return this.pool.run('assess', { metrics, criteria, earlier });
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private get secondsLeft(): number {
    const { timeLimit = Number.POSITIVE_INFINITY } = this.options;
    return Math.max(0, timeLimit * END - (performance.now() - this.began) / 1000);
  }
}
