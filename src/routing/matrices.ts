import type { Period } from '../network/model.ts';
import { largest } from './evaluate.ts';
import type { Model } from './graph.ts';

/** The model with the periods of every other matrix after its own. */
export function withAlternatives<M extends Model>(model: M, alternatives: Period[][] = []): M {
  if (alternatives.length === 0) return model;
  return { ...model, periods: [model.periods, ...alternatives].flat(), matrices: 1 + alternatives.length };
}

/** Given a figure for each period, gives each period the worst figure of its own matrix. */
export function worstByMatrix({ periods, matrices = 1 }: Model, figures: ArrayLike<number>): Float64Array {
  const worst = Float64Array.from(figures);
  const length = periods.length / matrices;
  for (let start = 0; start < worst.length; start += length) {
    worst.fill(largest(worst.subarray(start, start + length)), start, start + length);
  }
  return worst;
}

/** The highest of the periods' figures, each as a share of its limit. */
export function worstRatio(figures: Float64Array, limits: Float64Array): number {
  return largest(figures.map((figure, period) => (figure === 0 ? 0 : figure / limits[period])));
}
