import { parentPort, workerData } from 'node:worker_threads';
import { runJob } from './jobs.ts';

parentPort?.on('message', ({ name, input }) => parentPort?.postMessage(runJob(workerData, name, input)));
