/**
 * Shares the total among pairs by the product of their weights, of which there is one a node; null if no pair has any.
 * Only pairs that `carries` get a share.
 */
export function gravity(
  total: number,
  weights: readonly number[],
  carries: (from: number, to: number) => boolean = () => true,
): Float64Array | null {
  const size = weights.length;
  const rates = new Float64Array(size * size);
  let sum = 0;
  for (let from = 0; from < size; from++) {
    for (let to = 0; to < size; to++) {
      if (from === to || weights[to] === 0 || !carries(from, to)) continue;
      rates[from * size + to] = weights[from] * weights[to];
      sum += weights[from] * weights[to];
    }
  }
  if (sum === 0) return null;
  for (let cell = 0; cell < rates.length; cell++) rates[cell] = (rates[cell] * total) / sum;
  return rates;
}
