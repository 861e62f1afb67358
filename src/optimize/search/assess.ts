import { Scenario } from '../../routing/engine/scenario.ts';
import type { Metrics } from '../../routing/graph.ts';
import { type Criteria, FAILED_HIGH, FAILED_LOW, GUARDS, type Ranked } from '../objective.ts';
import { checkGuards, type GuardCheck, type Known } from '../policy/guards.ts';
import type { GuardName, Problem } from '../problem.ts';
import { State, worstAndMean } from './state.ts';

export interface Assessed extends Ranked {
  /** The criteria's failures, worst first by the high cost and by peak utilisation. */
  worst?: { high: number[][]; low: number[][] };
  guards?: GuardCheck;
  broken?: GuardName[];
}

export interface Assessment extends Known {
  metrics: Metrics;
  criteria: Criteria;
}

/** Ranks metrics in full. It fails links one after another on a single scenario, so any number of failures fits. */
export function assess(problem: Problem, { metrics, criteria, ...known }: Assessment): Assessed {
  const { failures = [], single, delayBound } = criteria;
  const state = new State(problem, metrics, { ...criteria, failures: [] });
  const { rank, intact } = state;
  const guards = criteria.guards && checkGuards(problem, metrics, intact, criteria.guards, known);
  const broken = [...(rank[GUARDS] > 0 && state.broken ? [state.broken] : []), ...(guards?.broken ?? [])];
  rank[GUARDS] += guards?.overshoot ?? 0;
  if (failures.length === 0) return { metrics, rank, guards, broken };
  const scenario = new Scenario(problem, metrics, { single, delayBound, byPeak: true });
  const results = failures.map((links) => {
    scenario.fail(links);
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
  return { metrics, rank, guards, broken, worst: { high: worstBy('high'), low: worstBy('low') } };
}

/** Routers squared times failures that a thread may hold in memory, at about 40 bytes each. */
const HELD = 3e6;

/** The worst failures of several attempts, taken from each in turn: at most `count`, and no more than fit in memory. */
export function worstFailures({ graph, periods }: Problem, lists: number[][][], count: number): number[][] {
  const room = Math.max(4, Math.floor(HELD / graph.nodes ** 2 / Math.sqrt(periods.length)));
  const inTurn = lists[0].flatMap((_, place) => lists.map((list) => list[place]));
  return [...new Map(inTurn.map((links) => [links.join(), links])).values()].slice(0, Math.min(count, room));
}
