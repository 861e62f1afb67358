import type { Network, Period } from '../network/model.ts';
import { evaluate } from '../routing/evaluate.ts';
import { type Metrics, modelOf, withLinksDown } from '../routing/graph.ts';
import { Estimator, routesOf } from '../traffic/estimate/estimator.ts';
import { countedMetrics } from '../traffic/estimate/routes.ts';
import { samplesOf } from '../traffic/estimate/spread.ts';
import { type Element, withoutOwnTraffic } from './elements.ts';

/** Matrices tried, and the pairs of routers that they may have in all, which leaves fewer on a large network. */
const SAMPLES = { least: 6, most: 40, demands: 300_000 };
/** The range is widened each way by this many standard deviations, over the root of the number of matrices. */
const MARGIN = 3;

/**
 * The least and most that the peak utilisation is under these metrics, over the estimate and other matrices that fit the
 * counters. They are drawn afresh, since a search does best on the alternatives that it saw. Null for measured traffic.
 */
export function peakRange(network: Network, metrics: Metrics, failed: Element[] = []): [number, number] | null {
  const { periods, measurements } = network;
  if (!measurements) return null;
  const model = modelOf(network);
  const { graph } = model;
  const planned = measurements.filter(({ name }) => periods.some((period) => period.name === name));
  const routes = routesOf(model, countedMetrics(network));
  const estimators = planned.map((measurement) => new Estimator(routes, measurement));
  const affordable = Math.floor(SAMPLES.demands / (planned.length * graph.nodes ** 2));
  const standing = withLinksDown(
    metrics,
    failed.flatMap(({ links }) => links),
  );
  const peakOf = (periods: Period[]) =>
    evaluate(withoutOwnTraffic({ ...model, periods }, failed), standing).score.maxUtilization;
  const peaks = [peakOf(periods)];
  for (const sample of samplesOf(
    estimators,
    graph.nodes,
    Math.max(SAMPLES.least, Math.min(SAMPLES.most, affordable)),
  )) {
    peaks.push(peakOf(sample));
  }
  // A few draws seldom reach the tails.
  const mean = peaks.reduce((sum, peak) => sum + peak, 0) / peaks.length;
  const deviation = Math.sqrt(peaks.reduce((sum, peak) => sum + (peak - mean) ** 2, 0) / (peaks.length - 1));
  const margin = (MARGIN * deviation) / Math.sqrt(peaks.length - 1);
  const [least, most] = [Math.min(...peaks), Math.max(...peaks)];
  return [Math.max(least - margin, least / 2), most + margin];
}
