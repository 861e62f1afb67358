import { largest } from '../routing/evaluate.ts';
import type { Graph } from '../routing/graph.ts';
import type { FailureResults } from './failures.ts';

/** Room for bursts above the mean rates of a traffic matrix. */
const MARGIN = 1.2;
const STEP = 5;
const LEAST_PERCENT = 10;
/** The rest is kept for routing protocols. */
const MOST_PERCENT = 90;

/** The priority queue's rate, in percent of each arc's capacity, for these high-priority loads. */
export function queuePercents({ capacity }: Graph, highLoad: Float64Array): Float64Array {
  return highLoad.map((load, arc) => {
    const percent = Math.ceil((100 * MARGIN * load) / capacity[arc] / STEP - 1e-9) * STEP;
    return Math.min(MOST_PERCENT, Math.max(LEAST_PERCENT, percent));
  });
}

/** Where failures were left out: one link's failure adds to an arc at most what that link carried. */
export function highLoadUnderFailure(intact: Float64Array, failures: FailureResults): Float64Array {
  if (failures.omitted === 0) return failures.worstHighLoad;
  const displaced = largest(intact.map((load, arc) => load + intact[arc ^ 1]));
  return intact.map((load) => load + displaced);
}
