import type { TrafficClass } from '../../network/model.ts';
import { compareValues } from '../../routing/cost.ts';
import { evaluate, largest } from '../../routing/evaluate.ts';
import type { Metrics, Model } from '../../routing/graph.ts';
import type { Bound, Effort, SearchOptions } from '../problem.ts';
import { delivered } from './area-rules.ts';
import { ascend } from './ascent.ts';
import { optimalPrices } from './linear-program.ts';
import { certify, destinationsOf, type Relaxation, valueAt } from './relaxation.ts';
import { leastPenalty } from './sla.ts';

/** Work for one class, over all periods. A pass of the ascent, like the linear program, has destinations × arcs terms. */
const BUDGETS: Record<Effort, { programTerms: number; ascentTerms: number; passes: [least: number, most: number] }> = {
  quick: { programTerms: 500, ascentTerms: 4e6, passes: [12, 100] },
  normal: { programTerms: 2000, ascentTerms: 2e7, passes: [32, 400] },
  thorough: { programTerms: 20_000, ascentTerms: 3e8, passes: [100, 2000] },
};

/** The more routers, the smaller each demand, and the sooner the ascent levels off. */
const FEWEST_PASSES: Record<Effort, number> = { quick: 4, normal: 8, thorough: 32 };

const EXACT = 1e-10;
const CLOSE_ENOUGH = 2e-5;

/** The share of a time limit that each class's bound may add. */
const TIME_SHARE = 0.05;

type BoundOptions = Pick<SearchOptions, 'effort' | 'timeLimit'>;

async function boundPeriod(relaxation: Relaxation, periods: number, options: BoundOptions): Promise<number> {
  const { graph, demand } = relaxation;
  const { programTerms, ascentTerms, passes } = BUDGETS[options.effort];
  const terms = periods * destinationsOf(graph, demand).length * graph.arcs;
  const unloaded = valueAt(relaxation, new Float64Array(graph.arcs));
  if (terms === 0) return unloaded;
  const isSmall = terms <= programTerms;
  const deadline = performance.now() + ((options.timeLimit ?? Infinity) * 1000 * TIME_SHARE) / periods;
  const least = Math.max(FEWEST_PASSES[options.effort], Math.min(passes[0], (2 * ascentTerms) / terms));
  const { bound, closed } = ascend(relaxation, {
    passes: Math.min(Math.max(ascentTerms / terms, least), passes[1]),
    tolerance: isSmall ? EXACT : CLOSE_ENOUGH,
    deadline,
  });
  // The ascent goes first even where the linear program is quick, because it often ends before HiGHS would have loaded.
  const prices = isSmall && !closed && performance.now() < deadline ? await optimalPrices(relaxation) : null;
  return Math.max(unloaded, bound, prices ? certify(relaxation, prices) : 0);
}

/** Costs that no routing can beat, even one that splits traffic freely within the area rules and changes with each period. */
export async function lowerBound(model: Model, metrics: Metrics, options: BoundOptions): Promise<Bound> {
  const { graph, periods, objective } = model;
  const planned = evaluate(model, metrics);
  const goal = objective.kind === 'utilization' ? 'peak' : 'cost';
  const boundClass = async (trafficClass: TrafficClass): Promise<number> => {
    const bounds: number[] = [];
    for (const [index, period] of periods.entries()) {
      const ahead = trafficClass === 'low' ? planned.periods[index].load.high : new Float64Array(graph.arcs);
      const metric = metrics[trafficClass];
      const relaxation = {
        goal,
        graph,
        demand: delivered(graph, period[trafficClass], metric),
        ahead,
        metric,
      } as const;
      bounds.push(await boundPeriod(relaxation, periods.length, options));
    }
    return goal === 'peak' ? largest(bounds) : bounds.reduce((sum, bound) => sum + bound, 0);
  };
  const high = objective.kind === 'sla' ? leastPenalty(model, metrics.high) : await boundClass('high');
  const low = await boundClass('low');
  const { cost } = planned.score;
  return { high: reconcile(high, cost.high), low: reconcile(low, cost.low) };
}

/** An optimal plan and its bound are the same sum in another order, which must not show as a gap of either sign. */
function reconcile(bound: number, cost: number): number {
  return compareValues(bound, cost) === 0 ? cost : bound;
}
