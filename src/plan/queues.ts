import { largest } from '../routing/evaluate.ts';
import type { Graph, Model } from '../routing/graph.ts';
import { evaluationsIn } from '../routing/work.ts';
import type { FailureResults } from './failures.ts';

/** Room for bursts above the mean rates of a traffic matrix. */
const MARGIN = 1.2;
const STEP = 5;
const LEAST_PERCENT = 10;
/** The rest is kept for routing protocols. */
const MOST_PERCENT = 90;
/** Enough for every failure of about 100 routers, and no more than any effort analyses. */
const WORK = 2e7;
const FEWEST_CASES = 24;

/** The priority queue's rate, in percent of each arc's capacity, for these high-priority loads. */
export function queuePercents({ capacity }: Graph, highLoad: Float64Array): Float64Array {
  return highLoad.map((load, arc) => {
    const percent = Math.ceil((100 * MARGIN * load) / capacity[arc] / STEP - 1e-9) * STEP;
    return Math.min(MOST_PERCENT, Math.max(LEAST_PERCENT, percent));
  });
}

/**
 * A large network's failures are not all analysed at every effort, and its queues must not depend on that. One link's
 * failure adds to an arc at most what that link carried.
 */
export function highLoadUnderFailure(
  model: Model,
  elements: number,
  intact: Float64Array,
  failures: () => FailureResults,
): Float64Array {
  if (elements <= Math.max(FEWEST_CASES, evaluationsIn(WORK, model))) return failures().worstHighLoad;
  const displaced = largest(intact.map((load, arc) => load + intact[arc ^ 1]));
  return intact.map((load) => load + displaced);
}
