import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { packagePath } from '../../network/package.ts';
import type { Problem } from '../problem.ts';
import { type JobInput, type JobName, type JobOutput, runJob } from './jobs.ts';

/** Runs jobs on worker threads, or on this thread if it is given only one. */
export class Pool {
  private readonly problem: Problem;
  private readonly workers: Worker[];
  private readonly idle: Worker[];
  private readonly waiting: ((worker: Worker) => void)[] = [];

  constructor(problem: Problem, threads: number) {
    this.problem = problem;
    // The parent's flags, such as --input-type or a loader, are not meant for these.
    const start = (): Worker =>
      new Worker(packagePath('dist/optimize/workers/worker.js'), { workerData: problem, execArgv: [] });
    this.workers = threads > 1 ? Array.from({ length: threads }, start) : [];
    this.idle = [...this.workers];
  }

  async run<Name extends JobName>(name: Name, input: JobInput<Name>): Promise<JobOutput<Name>> {
    if (this.workers.length === 0) {
      // Lets signals and progress output through.
      await setImmediate();
      return runJob(this.problem, name, input);
    }
    const worker = this.idle.pop() ?? (await new Promise<Worker>((resolve) => this.waiting.push(resolve)));
    worker.postMessage({ name, input });
    const [output] = await once(worker, 'message');
    const next = this.waiting.shift();
    if (next) next(worker);
    else this.idle.push(worker);
    return output;
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }
}
