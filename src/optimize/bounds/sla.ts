import { arcDelays } from '../../routing/evaluate.ts';
import type { Model } from '../../routing/graph.ts';
import { delivered } from './area-rules.ts';
import { CheapestPaths } from './cheapest-paths.ts';
import { destinationsOf } from './relaxation.ts';

/** A pair that is over the bound by no more than rounding might be under it in the evaluator's own sums. */
const ROUNDING = 1 + 1e-12;

/** The penalty that remains when every pair has its quickest path to itself, with empty queues. */
export function leastPenalty(model: Model, metric: Int32Array): number {
  const { graph, periods, objective } = model;
  const delay = arcDelays(model, new Float64Array(graph.arcs));
  const paths = new CheapestPaths(graph, metric);
  let penalty = 0;
  for (const period of periods) {
    const high = delivered(graph, period.high, metric);
    for (const destination of destinationsOf(graph, high)) {
      for (const [source, least] of paths.run(destination, delay).distance.entries()) {
        if (high[source * graph.nodes + destination] === 0 || least === Infinity) continue;
        if (least <= objective.delayBound * ROUNDING) continue;
        penalty += objective.penalty + objective.penaltyPerMs * (least - objective.delayBound);
      }
    }
  }
  return penalty;
}
