import { byClass, type TrafficClass } from '../../network/model.ts';
import { arcCost, arcDelay, type Cost, compareCosts } from '../../routing/cost.ts';
import { type Evaluation, evaluate } from '../../routing/evaluate.ts';
import type { Metrics } from '../../routing/graph.ts';
import { Spf } from '../../routing/spf.ts';
import type { Problem } from '../problem.ts';

export interface Standing extends Cost {
  /** Next hops beyond what the routers install. The costs are only real when this is zero, so it is compared first. */
  excess: number;
}

export function isBetter(a: Standing, b: Standing): boolean {
  return (a.excess - b.excess || compareCosts(a, b)) < 0;
}

export type Change = [arc: number, weight: number];

/** Where a search stands: both sets of weights, and what they cost. */
export class State {
  readonly metrics: Metrics;
  standing: Standing;
  private readonly problem: Problem;
  private evaluation: Evaluation;

  constructor(problem: Problem, start: Metrics) {
    this.problem = problem;
    this.metrics = byClass((trafficClass) => start[trafficClass].slice());
    this.evaluation = evaluate(problem, this.metrics);
    this.standing = this.standingOf(this.metrics, this.evaluation);
  }

  /** What these changes would cost. */
  test(classes: readonly TrafficClass[], changes: Change[]): Standing {
    const metrics = byClass((trafficClass) => this.metrics[trafficClass].slice());
    this.write(metrics, classes, changes);
    return this.standingOf(metrics, evaluate(this.problem, metrics));
  }

  apply(classes: readonly TrafficClass[], changes: Change[]): void {
    this.write(this.metrics, classes, changes);
    this.evaluation = evaluate(this.problem, this.metrics);
    this.standing = this.standingOf(this.metrics, this.evaluation);
  }

  /** An arc's part in each class's cost. */
  costOf(arc: number): Cost {
    const { graph, objective } = this.problem;
    const capacity = graph.capacity[arc];
    const cost = { high: 0, low: 0 };
    for (const { load } of this.evaluation.periods) {
      const [high, low] = [load.high[arc], load.low[arc]];
      if (objective.kind === 'utilization') {
        cost.high = Math.max(cost.high, high / capacity);
        cost.low = Math.max(cost.low, (high + low) / capacity);
        continue;
      }
      cost.high +=
        objective.kind === 'sla'
          ? arcDelay(high, capacity, graph.delay[arc], objective.packetSize)
          : arcCost(high, capacity);
      cost.low += arcCost(low, Math.max(capacity - high, 0));
    }
    return cost;
  }

  private write(metrics: Metrics, classes: readonly TrafficClass[], changes: Change[]): void {
    for (const trafficClass of classes) {
      for (const [arc, weight] of changes) {
        metrics[trafficClass][arc] = weight;
        if (this.problem.objective.symmetric) metrics[trafficClass][arc ^ 1] = weight;
      }
    }
  }

  private standingOf(metrics: Metrics, { score }: Evaluation): Standing {
    const { graph, maxPaths } = this.problem;
    let excess = 0;
    if (maxPaths.some((most, node) => graph.first[node + 1] - graph.first[node] > most)) {
      const spf = new Spf(graph);
      for (const metric of [metrics.high, metrics.low]) {
        for (let destination = 0; destination < graph.nodes; destination++) {
          const { hopCount } = spf.run(destination, metric);
          for (const [node, count] of hopCount.entries()) excess += Math.max(count - maxPaths[node], 0);
        }
      }
    }
    return { ...score.cost, excess };
  }
}
