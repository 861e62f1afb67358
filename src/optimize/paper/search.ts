import { Random } from '../../network/random.ts';
import type { Optimized, Problem, SearchOptions } from '../problem.ts';
import { searchDual } from './dual.ts';
import { settingsFor } from './settings.ts';
import { searchSingle } from './single.ts';
import type { Run } from './walk.ts';

/** Algorithm 1's share of a time limit; the single-topology baseline has the rest. */
const DUAL_SHARE = 0.7;
const PROGRESS_STEP = 0.01;

/** The paper's two searches. They know nothing of change budgets, failures or the gain that makes a change worthwhile. */
export function paperSearch(problem: Problem, options: SearchOptions): Omit<Optimized, 'budgets'> {
  if (!problem.locked.includes(0)) return { metrics: problem.current, single: problem.current.low, timedOut: false };
  const settings = settingsFor(problem, options.effort, options.paper);
  let timedOut = false;

  const start = (activity: string, stream: number, share: number): Run => {
    const began = performance.now();
    let reported = -PROGRESS_STEP;
    const proceed = (done: number, phaseEnd: number): boolean => {
      if (done >= reported + PROGRESS_STEP) {
        options.onProgress?.(activity, done);
        reported = done;
      }
      if (options.timeLimit === undefined) return true;
      // A phase may use the time up to its own end, so that a short limit still reaches the low weights.
      const inTime = performance.now() - began < options.timeLimit * 1000 * share * phaseEnd;
      timedOut ||= !inTime;
      return inTime;
    };
    return { problem, settings, random: new Random(options.seed, stream), proceed };
  };

  const metrics = searchDual(start('Searching for two sets of metrics', 0, DUAL_SHARE));
  const single = searchSingle(start('Searching for one set of metrics', 1, 1 - DUAL_SHARE));
  return { metrics, single, timedOut };
}
