import type { Period } from '../network/model.ts';
import type { Peaks } from './engine/loads.ts';
import { largest, prefetch, routeClass } from './evaluate.ts';
import type { Metrics, Model } from './graph.ts';
import type { Spf } from './spf.ts';

/** The model with the periods of every other matrix after its own. */
export function withAlternatives<M extends Model>(model: M, alternatives: Period[][] = []): M {
  if (alternatives.length === 0) return model;
  return { ...model, periods: [model.periods, ...alternatives].flat(), matrices: 1 + alternatives.length };
}

/** The metrics that traffic follows if none of it is steered into the high topology. */
export function unsteered({ low }: Metrics): Metrics {
  return { high: low, low };
}

/** The metrics that traffic may follow: these, and then the unsteered ones if the model has that outcome. */
export function outcomesOf(model: Pick<Model, 'unsteered'>, metrics: Metrics): Metrics[] {
  return model.unsteered ? [metrics, unsteered(metrics)] : [metrics];
}

/** By the plain evaluator. `lost` is the traffic that is cut off, added up over classes, periods and outcomes. */
export function plainPeaks(model: Model, metrics: Metrics, spf?: Spf): Peaks & { lost: number } {
  const { capacity } = model.graph;
  prefetch(model, outcomesOf(model, metrics), false);
  const high = outcomesOf(model, metrics).flatMap((each) => routeClass(model, 'high', each.high, spf));
  const low = routeClass(model, 'low', metrics.low, spf);
  const peakBy = (share: number): Float64Array =>
    Float64Array.from(high, ({ load }, row) => {
      const behind = low[row % low.length].load;
      return load.reduce((peak, own, arc) => Math.max(peak, (own + share * behind[arc]) / capacity[arc]), 0);
    });
  return { total: peakBy(1), high: peakBy(0), lost: [...high, ...low].reduce((sum, { cutOff }) => sum + cutOff, 0) };
}

/** Given a figure for each period of each outcome, gives each the worst figure of its own matrix and outcome. */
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
