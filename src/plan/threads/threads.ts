import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { packagePath } from '../../network/package.ts';
import { layoutsOf } from '../../routing/engine/demands.ts';
import type { Model } from '../../routing/graph.ts';
import { memoize } from '../../routing/memo.ts';
import { claim, type JobInput, type JobName, type JobOutput, runJob } from './jobs.ts';

/** With fewer routers, starting a thread costs more than it saves. */
const FEWEST_ROUTERS = 80;
const MOST_WORKERS = 7;
/** Bytes for all workers, each of which holds the traffic and one class's routes between all pairs. */
const ROOM = 1e9;
/** A worker that has died never answers, so its job is run again after this many ms. */
const PATIENCE = 60_000;

interface Job {
  taken: Int32Array;
  run: () => unknown;
  output?: unknown;
}

const sharedInteger = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));

/**
 * Runs the analyses of one model, and the plain evaluator, on spare cores. Callers wait without yielding, and the main
 * thread takes whatever job no worker has begun, so the code around it is the same on any number of threads.
 */
export class Threads<M extends Model = Model> {
  readonly model: M;
  private readonly workers: { worker: Worker; port: MessagePort }[] = [];
  /** Offered to the workers, and not finished. */
  private readonly open = new Map<number, Job>();
  private readonly answers = sharedInteger();
  private started = 0;

  constructor(model: M) {
    this.model = model;
    memoize(model, (request) => this.start('routeAfresh', request));
  }

  /** Until this is called, there is only the main thread. */
  spawn(threads = availableParallelism()): void {
    const { graph, periods, objective, maxPaths } = this.model;
    if (graph.routers < FEWEST_ROUTERS) return;
    const fitting = Math.floor(ROOM / (graph.nodes ** 2 * (24 + 48 * periods.length)));
    while (this.workers.length < Math.min(threads - 1, fitting, MOST_WORKERS)) {
      const { port1, port2 } = new MessageChannel();
      const worker = new Worker(packagePath('dist/plan/threads/worker.js'), {
        workerData: {
          model: { graph, periods, objective, maxPaths },
          layouts: layoutsOf(this.model),
          port: port2,
          answers: this.answers,
        },
        transferList: [port2],
        // The parent's flags, such as --input-type or a loader, are not meant for these.
        execArgv: [],
      });
      // The main thread does the jobs of a worker that fails.
      worker.on('error', () => {});
      this.workers.push({ worker, port: port1 });
    }
  }

  /** Gives a function that waits for the job's output. `run` is how the main thread does it. */
  start<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    run = (): JobOutput<Name> => runJob(this.model, name, input),
  ): () => JobOutput<Name> {
    let output: JobOutput<Name> | undefined;
    if (this.workers.length === 0) return () => (output ??= run());
    const [id, job] = [this.started++, { taken: sharedInteger(), run }];
    this.open.set(id, job);
    for (const { port } of this.workers) port.postMessage({ id, name, input, taken: job.taken });
    return () => (output ??= this.finish(id, job) as JobOutput<Name>);
  }

  async close(): Promise<void> {
    this.open.clear();
    await Promise.all(this.workers.splice(0).map(({ worker }) => worker.terminate()));
  }

  private finish(id: number, job: Job): unknown {
    while (this.open.has(id) && !this.runHere(id, job)) {
      const answered = Atomics.load(this.answers, 0);
      this.collect();
      if (!this.open.has(id) || [...this.open].reverse().some((other) => this.runHere(...other))) continue;
      if (Atomics.wait(this.answers, 0, answered, PATIENCE) === 'timed-out') this.open.delete(id);
    }
    return job.output ?? job.run();
  }

  private runHere(id: number, job: Job): boolean {
    if (!claim(job.taken)) return false;
    this.open.delete(id);
    job.output = job.run();
    return true;
  }

  private collect(): void {
    for (const { port } of this.workers) {
      for (let got = receiveMessageOnPort(port); got; got = receiveMessageOnPort(port)) {
        const job = this.open.get(got.message.id);
        if (job) job.output = got.message.output;
        this.open.delete(got.message.id);
      }
    }
  }
}
