import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { byClass } from '../../network/model.ts';
import { packagePath } from '../../network/package.ts';
import { demandsFor, layoutsOf, sharedNumbers } from '../../routing/engine/demands.ts';
import { dropSpareFlows } from '../../routing/engine/reuse.ts';
import type { Problem } from '../problem.ts';
import { type JobInput, type JobName, type JobOutput, runJob } from './jobs.ts';

function shared(rates: Float64Array): Float64Array {
  if (rates.buffer instanceof SharedArrayBuffer) return rates;
  const copy = sharedNumbers(rates.length);
  copy.set(rates);
  return copy;
}

/** The traffic is most of a problem, and is only read, so the workers share one copy in each of its layouts. */
function workerDataOf(problem: Problem) {
  for (const classes of [['high'], ['low'], ['high', 'low']] as const) demandsFor(problem, [...classes]);
  const periods = problem.periods.map((period) => ({ ...period, ...byClass((name) => shared(period[name])) }));
  return { problem: { ...problem, periods, alternatives: undefined }, layouts: layoutsOf(problem) };
}

/** Runs jobs on worker threads, each started when it is first needed, or on this thread if it is given only one. */
export class Pool {
  private readonly problem: Problem;
  private readonly threads: number;
  private workerData: ReturnType<typeof workerDataOf> | undefined;
  private readonly workers: Worker[] = [];
  private readonly idle: Worker[] = [];
  private readonly waiting: ((worker: Worker) => void)[] = [];

  constructor(problem: Problem, threads: number) {
    this.problem = problem;
    this.threads = threads;
  }

  async run<Name extends JobName>(name: Name, input: JobInput<Name>): Promise<JobOutput<Name>> {
    if (this.threads <= 1) {
      // Lets signals and progress output through.
      await setImmediate();
      return runJob(this.problem, name, input);
    }
    const worker =
      this.idle.pop() ?? this.start() ?? (await new Promise<Worker>((resolve) => this.waiting.push(resolve)));
    worker.postMessage({ name, input });
    const [output] = await once(worker, 'message');
    const next = this.waiting.shift();
    if (next) next(worker);
    else this.idle.push(worker);
    return output;
  }

  async close(): Promise<void> {
    this.waiting.length = 0;
    dropSpareFlows();
    // The largest layout, which little but the search needs.
    layoutsOf(this.problem).delete('high,low');
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private start(): Worker | undefined {
    if (this.workers.length === this.threads) return undefined;
    this.workerData ??= workerDataOf(this.problem);
    // The parent's flags, such as --input-type or a loader, are not meant for these.
    const options = { workerData: this.workerData, execArgv: [] };
    const worker = new Worker(packagePath('dist/optimize/workers/worker.js'), options);
    this.workers.push(worker);
    return worker;
  }
}
