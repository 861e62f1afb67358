import type { Network, Period } from '../network/model.ts';
import { evaluate } from '../routing/evaluate.ts';
import { currentMetrics, type Metrics, type Model, modelOf } from '../routing/graph.ts';

/** A series of up to this many periods is planned on whole. */
export const PLANNED_PERIODS = 8;

/** What each router sends and receives in each class, as a share of the capacity of its links. */
function routerLoads({ graph }: Model, { high, low }: Period): Float64Array {
  const { nodes } = graph;
  const capacity = new Float64Array(nodes);
  for (const [arc, node] of graph.from.entries()) capacity[node] += graph.capacity[arc];
  const loads = new Float64Array(4 * nodes);
  for (const [i, rates] of [high, low].entries()) {
    for (let cell = 0; cell < rates.length; cell++) {
      if (rates[cell] === 0) continue;
      const [from, to] = [Math.floor(cell / nodes), cell % nodes];
      loads[4 * from + i] += rates[cell] / capacity[from];
      // An exit has no links of its own.
      if (capacity[to] > 0) loads[4 * to + 2 + i] += rates[cell] / capacity[to];
    }
  }
  return loads;
}

export function indexOfLargest(values: readonly number[]): number {
  return values.reduce((best, value, i) => (value > values[best] ? i : best), 0);
}

/**
 * The indexes, ascending, of the periods that matter most: those of today's peaks, and then each that best raises what
 * the chosen ones put on links and routers towards the most that these ever carry. Routers count because their load,
 * unlike a link's, is the same under any metrics.
 */
export function choosePeriods(model: Model, current: Metrics, most = PLANNED_PERIODS): number[] {
  if (model.periods.length <= most) return [...model.periods.keys()];
  const { periods } = evaluate(model, current);
  // Squared, so that a full link counts for more than several idle ones.
  const loads = periods.map(({ utilization }, i) =>
    Float64Array.from([...utilization, ...routerLoads(model, model.periods[i])], (share) => share ** 2),
  );
  const chosen = new Set<number>();
  const covered = new Float64Array(loads[0].length);
  const choose = (period: number) => {
    chosen.add(period);
    for (const [i, load] of loads[period].entries()) covered[i] = Math.max(covered[i], load);
  };
  choose(indexOfLargest(periods.map(({ score }) => score.maxUtilization)));
  const high = periods.map(({ score }) => score.peak.high);
  if (most > 1 && high.some(Boolean)) choose(indexOfLargest(high));
  while (chosen.size < most) {
    const gains = loads.map((shares) => shares.reduce((sum, load, i) => sum + Math.max(load - covered[i], 0), 0));
    const best = indexOfLargest(gains);
    if (gains[best] === 0) break;
    choose(best);
  }
  return [...chosen].sort((a, b) => a - b);
}

/** The network with only the periods of its series that matter most, unless they have been chosen already. */
export function withFewPeriods(network: Network): Network {
  const { periods, series } = network;
  if (periods !== series) return network;
  return { ...network, periods: choosePeriods(modelOf(network), currentMetrics(network)).map((i) => series[i]) };
}
