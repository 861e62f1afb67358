import { byClass, type Measurement, type Network } from '../../network/model.ts';
import { largest } from '../../routing/evaluate.ts';
import type { Graph, Metrics, Model } from '../../routing/graph.ts';
import { choosePeriods } from '../series.ts';
import { bothClasses, Estimator, routesOf } from './estimator.ts';
import { alternativesOf } from './spread.ts';

/** Periods times pairs of routers that are estimated, within the least and most periods. */
const BUDGET = { demands: 1_000_000, least: 4, most: 288 };
/** Each period is planned on in every alternative, so fewer are chosen than of a measured series. */
const PLANNED_PERIODS = 6;

export type Estimate = Pick<Network, 'periods' | 'series' | 'alternatives' | 'measurements'>;

/** Of more periods than can be estimated in good time, those with the fullest links, in their order. */
export function busiest(graph: Graph, measurements: Measurement[]): Measurement[] {
  const most = Math.max(BUDGET.least, Math.min(BUDGET.most, Math.floor(BUDGET.demands / graph.nodes ** 2)));
  const peaks = measurements.map((measurement) => {
    const total = bothClasses(measurement);
    return largest(graph.capacity.map((capacity, arc) => total[arc] / capacity));
  });
  const kept = new Set([...peaks.keys()].sort((a, b) => peaks[b] - peaks[a]).slice(0, most));
  return measurements.filter((_, index) => kept.has(index));
}

export function grown(measurement: Measurement, growth: number): Measurement {
  const scale = (counters: Float64Array) => counters.map((rate) => rate * growth);
  return { ...measurement, total: scale(measurement.total), ...byClass((name) => scale(measurement[name])) };
}

/** The matrix of each period, and for those that are planned on, others that fit the counters as well. */
export function estimate(model: Model, current: Metrics, measurements: Measurement[]): Estimate {
  const routes = routesOf(model, current);
  const estimators = measurements.map((measurement) => new Estimator(routes, measurement));
  const all = estimators.map((estimator) => estimator.best());
  const chosen = choosePeriods({ ...model, periods: all }, current, PLANNED_PERIODS);
  return {
    periods: chosen.map((index) => all[index]),
    ...(chosen.length < all.length && { series: all }),
    alternatives: alternativesOf(
      chosen.map((index) => estimators[index]),
      model.graph.nodes,
    ),
    measurements,
  };
}
