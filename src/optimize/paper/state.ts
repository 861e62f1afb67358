import { byClass, type TrafficClass } from '../../network/model.ts';
import { arcDelay, type Cost, compareCosts, compareValues } from '../../routing/cost.ts';
import { Scenario } from '../../routing/engine/scenario.ts';
import type { Metrics } from '../../routing/graph.ts';
import type { Problem } from '../problem.ts';
import { misrouted } from '../search/cut-off.ts';
import { isMirrored } from '../search/ports.ts';

export interface Standing extends Cost {
  /** Next hops beyond what the routers install, and traffic cut off. Either makes the costs unreal, so it comes first. */
  excess: number;
  /** Under the SLA objective, high-priority load beyond capacity. The penalty hardly sees it, and no plan may add to it. */
  overload: number;
}

export function isBetter(a: Standing, b: Standing): boolean {
  return (a.excess - b.excess || compareValues(a.overload, b.overload) || compareCosts(a, b)) < 0;
}

export type Change = [arc: number, weight: number];

/** Where a search stands: its weights, and what they cost by the paper's objective. */
export class State {
  readonly metrics: Metrics;
  standing: Standing;
  private readonly problem: Problem;
  private readonly scenario: Scenario;

  /** Given one set of weights, both classes follow it, and a change to either is a change to both. */
  constructor(problem: Problem, start: Metrics | Int32Array) {
    const shared = start instanceof Int32Array ? start.slice() : undefined;
    this.problem = problem;
    this.metrics = byClass((trafficClass) => shared ?? (start as Metrics)[trafficClass].slice());
    this.scenario = new Scenario(problem, this.metrics, { single: shared !== undefined });
    this.standing = this.read();
  }

  /** What these changes would cost. */
  test(trafficClass: TrafficClass, changes: Change[]): Standing {
    this.route(trafficClass, this.resolve(changes));
    const standing = this.read();
    this.scenario.undo();
    return standing;
  }

  apply(trafficClass: TrafficClass, changes: Change[]): void {
    const resolved = this.resolve(changes);
    this.route(trafficClass, resolved);
    this.scenario.commit();
    for (const [arc, weight] of resolved) this.metrics[trafficClass][arc] = weight;
    this.standing = this.read();
  }

  /** A class's weights as they would be after these changes. */
  preview(trafficClass: TrafficClass, changes: Change[]): Int32Array {
    const weights = this.metrics[trafficClass].slice();
    for (const [arc, weight] of this.resolve(changes)) weights[arc] = weight;
    return weights;
  }

  /** What an arc is ranked by: its part in each class's cost, or its delay in place of an SLA penalty. */
  costOf(arc: number): Cost {
    const { graph, objective, periods } = this.problem;
    const { terms, flows } = this.scenario;
    const cost = { high: 0, low: 0 };
    for (let period = 0, at = arc; period < periods.length; period++, at += graph.arcs) {
      const highLoad = flows.high.load[at] * flows.high.demands.quantum[period];
      cost.high +=
        objective.kind === 'sla'
          ? arcDelay(highLoad, graph.capacity[arc], graph.delay[arc], objective.packetSize)
          : terms.high[at];
      cost.low += terms.low[at];
    }
    return cost;
  }

  /** One weight an arc, as the engine needs: the last one given, and on both directions if metrics are symmetric. */
  private resolve(changes: Change[]): Map<number, number> {
    const weights = new Map<number, number>();
    for (const [arc, weight] of changes) {
      weights.set(arc, weight);
      if (isMirrored(this.problem, arc)) weights.set(arc ^ 1, weight);
    }
    return weights;
  }

  private route(trafficClass: TrafficClass, weights: Map<number, number>): void {
    for (const [arc, weight] of weights) this.scenario.flows[trafficClass].set(arc, weight);
    this.scenario.price();
    this.scenario.complete();
  }

  private read(): Standing {
    const { high, low, overload } = this.scenario;
    return { high, low, excess: misrouted(this.problem, this.scenario), overload };
  }
}
