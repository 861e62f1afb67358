import { capacityByRouter, nodeCount } from '../../network/layout.ts';
import type { ByClass } from '../../network/model.ts';
import { evaluate } from '../../routing/evaluate.ts';
import { currentMetrics, modelOf } from '../../routing/graph.ts';
import { gravity } from '../../traffic/gravity.ts';
import { networkOf } from './sketch-network.ts';
import type { Sketch } from './sketch-types.ts';

const PEAK = 0.8;
const HIGH_SHARE = 0.2;

/** Gravity totals in Mbit/s that load the network enough for a plan to show something, and overload nothing. */
export function sampleTraffic(sketch: Sketch): ByClass<number> {
  const network = networkOf(sketch);
  const capacities = capacityByRouter(network);
  const weights = Array.from({ length: nodeCount(network) }, (_, node) => capacities[node] ?? 0);
  const low = gravity(1, weights) ?? new Float64Array(weights.length ** 2);
  const periods = [{ name: '', high: new Float64Array(low.length), low }];
  const { score } = evaluate(modelOf({ ...network, periods }), currentMetrics(network));
  const total = PEAK / score.maxUtilization;
  const round = (share: number) => Number((total * share).toPrecision(2));
  return { high: round(HIGH_SHARE), low: round(1 - HIGH_SHARE) };
}
