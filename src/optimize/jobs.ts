import { anneal } from './anneal.ts';
import { assess } from './assess.ts';
import { prices } from './prices.ts';
import type { Problem } from './problem.ts';
import { takeBack } from './take-back.ts';

const JOBS = { anneal, assess, prices, takeBack };

/** The work that may go to another thread. Each job is a pure function of the problem and its input. */
export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[1];
export type JobOutput<Name extends JobName> = ReturnType<(typeof JOBS)[Name]>;

export function runJob<Name extends JobName>(problem: Problem, name: Name, input: JobInput<Name>): JobOutput<Name> {
  const job = JOBS[name] as (problem: Problem, input: JobInput<Name>) => JobOutput<Name>;
  return job(problem, input);
}
