import type { Topology } from './topology.ts';

/** With no measurements, the capacity built at a router is the best sign of its traffic. */
export function capacityWeights({ routers, links }: Pick<Topology, 'routers' | 'links'>): number[] {
  const weights = routers.map(() => 0);
  for (const { ends, capacity } of links) for (const { router } of ends) weights[router] += capacity;
  return weights;
}

/** Shares the total among connected pairs by the product of their weights; null if no pair has any. */
export function gravity(total: number, weights: readonly number[], parts: readonly number[]): Float64Array | null {
  const size = weights.length;
  const rates = new Float64Array(size * size);
  let sum = 0;
  for (let from = 0; from < size; from++) {
    for (let to = 0; to < size; to++) {
      if (from === to || parts[from] !== parts[to]) continue;
      rates[from * size + to] = weights[from] * weights[to];
      sum += weights[from] * weights[to];
    }
  }
  if (sum === 0) return null;
  for (let cell = 0; cell < rates.length; cell++) rates[cell] = (rates[cell] * total) / sum;
  return rates;
}
