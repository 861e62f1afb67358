import type { Effort } from '../optimize/problem.ts';
import type { Model } from '../routing/graph.ts';

/** Up to this many routers, the whole analysis takes a moment. */
const FEW_ROUTERS = 64;

/** How far the analysis of a plan goes. The plan says what it leaves out. */
export interface Depth {
  /** Of the usual work on waves, on the traffic that changes move, and on checking the guards again. */
  share: number;
  /** Work on failures, and the fewest that are analysed. */
  failures: { work: number; fewest: number };
  /** How many of the worst failures the plain evaluator works out again. */
  rechecked: number;
}

const DEPTHS: Record<Effort, Depth> = {
  quick: { share: 0.2, failures: { work: 4e7, fewest: 24 }, rechecked: 1 },
  normal: { share: 1, failures: { work: 3e8, fewest: 40 }, rechecked: 5 },
  thorough: { share: 1, failures: { work: 3e9, fewest: 200 }, rechecked: 10 },
};

export function depthOf({ graph }: Model, effort: Effort = 'normal'): Depth {
  return DEPTHS[effort === 'quick' && graph.routers <= FEW_ROUTERS ? 'normal' : effort];
}
