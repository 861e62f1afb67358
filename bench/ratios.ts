import { byClass, type Objective } from '../src/network/model.ts';
import type { Cost } from '../src/routing/cost.ts';

/** One cost over another. An SLA penalty can be zero, so 1 is added to both. */
export function costRatios(cost: Cost, base: Cost, kind: Objective['kind'] = 'load'): Cost {
  return byClass((trafficClass) => {
    const added = Number(trafficClass === 'high' && kind === 'sla');
    return cost[trafficClass] === base[trafficClass] ? 1 : (cost[trafficClass] + added) / (base[trafficClass] + added);
  });
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
