import { parentPort, workerData } from 'node:worker_threads';
import { layoutsOf } from '../../routing/engine/demands.ts';
import { runJob } from './jobs.ts';

const { problem, layouts } = workerData;
for (const [classes, demands] of layouts) layoutsOf(problem).set(classes, demands);

parentPort?.on('message', ({ name, input }) => parentPort?.postMessage(runJob(problem, name, input)));
