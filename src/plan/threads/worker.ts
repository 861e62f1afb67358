import { workerData } from 'node:worker_threads';
import { layoutsOf } from '../../routing/engine/demands.ts';
import { claim, type JobName, runJob } from './jobs.ts';

const { model, layouts, port, answers } = workerData;
for (const [classes, demands] of layouts) layoutsOf(model).set(classes, demands);

port.on('message', ({ id, name, input, taken }: { id: number; name: JobName; input: never; taken: Int32Array }) => {
  if (!claim(taken)) return;
  try {
    port.postMessage({ id, output: runJob(model, name, input) });
  } catch {
    // The main thread runs it again, and meets the fault where it can be reported.
    port.postMessage({ id });
  }
  Atomics.add(answers, 0, 1);
  Atomics.notify(answers, 0);
});
