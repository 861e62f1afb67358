import { loadTemplates } from '../../platforms/load-templates.ts';
import type { Templates } from '../../platforms/templates.ts';
import { routeUnderFailures } from '../../routing/failure-loads.ts';
import type { Model } from '../../routing/graph.ts';
import { routeAfresh } from '../../routing/route-class.ts';
import { firstHopLoads } from '../first-hop-loads.ts';
import { explainClass } from '../moved-traffic.ts';
import { changeBatch, type RouterBatch, type RouterOutcome } from '../router-batch.ts';

let templates: Templates | undefined;

/** Only a worker runs this, and it serves one plan. */
function changeRouters(_: Model, batch: RouterBatch): RouterOutcome[] {
  templates ??= loadTemplates(batch.overrideFolder);
  return changeBatch(batch, templates);
}

const JOBS = { changeRouters, explainClass, firstHopLoads, routeAfresh, routeUnderFailures };

/** The analyses that may go to another thread. Each is a pure function of the model and its input. */
export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[1];
export type JobOutput<Name extends JobName> = ReturnType<(typeof JOBS)[Name]>;

export function runJob<Name extends JobName>(model: Model, name: Name, input: JobInput<Name>): JobOutput<Name> {
  return (JOBS[name] as (model: Model, input: JobInput<Name>) => JobOutput<Name>)(model, input);
}

/** Every thread is offered every job. True for the first that asks, which then runs it. */
export function claim(taken: Int32Array): boolean {
  return Atomics.exchange(taken, 0, 1) === 0;
}
