import { CLASSES } from '../network/model.ts';
import { Scenario } from '../routing/engine/scenario.ts';
import { DOWN, type Metrics } from '../routing/graph.ts';
import type { Found } from './anneal.ts';
import type { Problem } from './problem.ts';
import { FAILED_HIGH, FAILED_LOW } from './rank.ts';
import { State, worstAndMean, type Yardstick } from './search/state.ts';

export interface Assessed extends Found {
  /** The yardstick's failures, worst first by the high cost and by peak utilisation. */
  worst: { high: number[][]; low: number[][] };
}

/** Every single link, then every shared-risk group of more than one. */
export function failuresOf({ graph, riskGroups }: Problem): number[][] {
  const links = Array.from({ length: graph.arcs / 2 }, (_, link) => [link]);
  return [...links, ...[...riskGroups.values()].filter((group) => group.length > 1)];
}

/** Ranks metrics once. It fails the links one after another on a single scenario, so any number of failures fits. */
export function assess(problem: Problem, { metrics, yardstick }: { metrics: Metrics; yardstick: Yardstick }): Assessed {
  const { failures = [], ...intact } = yardstick;
  const { rank } = new State(problem, metrics, intact);
  if (failures.length === 0) return { metrics, rank, worst: { high: [], low: [] } };
  const scenario = new Scenario(problem, metrics, { byPeak: true });
  const results = failures.map((links) => {
    for (const trafficClass of CLASSES) {
      for (const link of links) for (const arc of [2 * link, 2 * link + 1]) scenario.flows[trafficClass].set(arc, DOWN);
    }
    scenario.price();
    scenario.complete();
    const result = { links, high: scenario.high, low: scenario.low };
    scenario.undo();
    return result;
  });
  rank[FAILED_HIGH] = worstAndMean(results.map(({ high }) => high));
  rank[FAILED_LOW] = worstAndMean(results.map(({ low }) => low));
  const worstBy = (figure: 'high' | 'low'): number[][] =>
    results.toSorted((a, b) => b[figure] - a[figure]).map(({ links }) => links);
  return { metrics, rank, worst: { high: worstBy('high'), low: worstBy('low') } };
}
