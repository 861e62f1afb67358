import { type ByClass, byClass, type Network, type Objective } from '../network/model.ts';
import { countChanges } from '../optimize/search/scale.ts';
import { compareValues } from '../routing/cost.ts';
import { evaluate, largest, type Score } from '../routing/evaluate.ts';
import { currentMetrics, type Metrics, type Model, withLinksDown } from '../routing/graph.ts';
import { unsteered } from '../routing/matrices.ts';
import { describeNetwork, type Loads } from './describe-network.ts';
import type { Element } from './elements.ts';
import { describeExits } from './exits.ts';
import type { FailureResults } from './failures.ts';
import type { Outcome, Plan, PlanRouter, SingleTopology } from './types.ts';
import { peakRange } from './uncertainty.ts';

/** Below this ratio of costs and of peaks, a second topology is not worth what it takes to run. */
export const WORTHWHILE_RATIO = 1.05;

/** Paths do not depend on load, so every utilisation grows in proportion to the traffic. */
function outcomeOf(score: Score): Outcome {
  return { ...score, headroom: score.maxUtilization > 0 ? 1 / score.maxUtilization - 1 : null };
}

function sumOf(rates: Float64Array): number {
  let sum = 0;
  for (let pair = 0; pair < rates.length; pair++) sum += rates[pair];
  return sum;
}

export function changesByClass(from: Metrics, to: Metrics): ByClass<number> {
  return byClass((trafficClass) => countChanges(to[trafficClass], from[trafficClass]));
}

/** One topology may charge the high class its slack, so that much is no gain for two. */
function compareSingle(single: Score, dual: Score, { singleSlack }: Objective): SingleTopology {
  const ratio = byClass((trafficClass) => {
    const [one, two] = [single.cost[trafficClass], dual.cost[trafficClass]];
    return compareValues(one, two) === 0 ? 1 : two === 0 ? null : one / two;
  });
  const gains = [ratio.low ?? Infinity, single.maxUtilization / dual.maxUtilization];
  const allowed = Math.max(WORTHWHILE_RATIO, 1 + singleSlack);
  const worthIt =
    compareValues(ratio.high ?? Number.MAX_VALUE, allowed) > 0 || gains.some((gain) => gain >= WORTHWHILE_RATIO);
  return { ...outcomeOf(single), ratio, worthIt };
}

export interface Analysis extends Loads {
  network: Network;
  model: Model;
  failures: FailureResults;
  withoutEdge: Plan['withoutEdge'];
  /** What is down throughout. */
  failed?: Element[];
}

function unsteeredOutcome({ model, planned }: Analysis, down: number[]): Outcome | null {
  if (!model.unsteered) return null;
  return outcomeOf(evaluate(model, withLinksDown(unsteered(planned.metrics), down)).score);
}

/** A plan that holds the figures, with no search and no rollout yet. */
export function describePlan(analysis: Analysis, routers: PlanRouter[]): Plan {
  const { network, model, current, planned, single, failures } = analysis;
  const { score } = planned.intact;
  const down = analysis.failed?.flatMap(({ links }) => links) ?? [];
  const range = peakRange(network, planned.metrics, analysis.failed);
  const total = byClass((trafficClass) => largest(model.periods.map((period) => sumOf(period[trafficClass]))));
  return {
    version: 1,
    name: network.name,
    objective: network.objective,
    high: network.high,
    topologies: network.topologies,
    search: null,
    traffic: { modelled: network.modelled, estimated: range !== null, growth: network.growth, total, peakRange: range },
    failed: [],
    cost: score.cost,
    maxUtilization: score.maxUtilization,
    peakRange: range,
    bound: { high: null, low: null },
    current: outcomeOf(current.score),
    planned: outcomeOf(score),
    unsteered: unsteeredOutcome(analysis, down),
    withoutEdge: analysis.withoutEdge,
    single: single ? compareSingle(single.intact.score, score, network.objective) : null,
    changes: changesByClass(currentMetrics(network), planned.metrics),
    budgets: [],
    rollout: { waves: [], stages: [] },
    guards: null,
    warnings: [],
    periods: model.periods.map(({ name }, i) => ({
      name,
      current: current.periods[i].score,
      planned: planned.intact.periods[i].score,
    })),
    ...describeNetwork(network, analysis),
    exits: describeExits(
      network,
      model,
      withLinksDown(currentMetrics(network), down),
      withLinksDown(planned.metrics, down),
    ),
    failures: { cases: failures.cases, omitted: failures.omitted },
    moves: [],
    routers,
  };
}
