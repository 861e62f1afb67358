import { reusingFlows } from '../../routing/engine/reuse.ts';
import { failurePeaks } from '../policy/failures.ts';
import { fewestChanges } from '../policy/fewest-changes.ts';
import { guardLimits } from '../policy/guards.ts';
import type { Problem } from '../problem.ts';
import { assess } from '../search/assess.ts';
import { runPass } from '../search/pass.ts';
import { partialLoads, prices } from '../search/prices.ts';

const JOBS = { assess, failurePeaks, fewestChanges, guardLimits, partialLoads, prices, runPass };

/** The work that may go to another thread. Each job is a pure function of the problem and its input. */
export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[1];
export type JobOutput<Name extends JobName> = ReturnType<(typeof JOBS)[Name]>;

export function runJob<Name extends JobName>(problem: Problem, name: Name, input: JobInput<Name>): JobOutput<Name> {
  const job = JOBS[name] as (problem: Problem, input: JobInput<Name>) => JobOutput<Name>;
  return reusingFlows(() => job(problem, input));
}
