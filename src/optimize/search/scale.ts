import { MAX_METRIC, type TrafficClass } from '../../network/model.ts';
import { largest } from '../../routing/evaluate.ts';
import type { Graph } from '../../routing/graph.ts';
import { Spf } from '../../routing/spf.ts';
import type { Problem } from '../problem.ts';

export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

const FEW_ROUTERS = 50;

/** Up to this size a run settles quickly, so there is work to spare for more heat and more starts. */
export function isSmall({ graph }: Problem): boolean {
  return graph.nodes <= FEW_ROUTERS;
}

export function freeArcs({ locked }: Problem): Int32Array {
  return Int32Array.from(locked.keys()).filter((arc) => locked[arc] === 0);
}

export function hasTraffic({ periods }: Problem, trafficClass: TrafficClass): boolean {
  return periods.some((period) => period[trafficClass].some((rate) => rate > 0));
}

export function countChanges(metric: Int32Array, current: Int32Array): number {
  return metric.reduce((count, value, arc) => count + Number(value !== current[arc]), 0);
}

function diameterOf(graph: Graph, lengths: Int32Array): number {
  const spf = new Spf(graph);
  return largest(
    spf.order.map((_, node) => {
      spf.run(node, lengths);
      return spf.distance[spf.order[spf.reached - 1]];
    }),
  );
}

/** A detour may be this many times as long as the longest fewest-hop path, and still must beat a drained link. */
const DETOUR = 4;

/** The largest metric that may be planned. Beside a drained link, whole paths must stay below its metric. */
export function metricCeiling({ graph, locked, current }: Problem): number {
  const drained = locked.map((isLocked, arc) =>
    Number(isLocked === 1 && Math.max(current.high[arc], current.low[arc]) === MAX_METRIC),
  );
  if (!drained.includes(1)) return MAX_METRIC - 1;
  const diameter = diameterOf(
    graph,
    Int32Array.from(drained, (isDrained) => 1 - isDrained),
  );
  return Math.floor((MAX_METRIC - 1) / Math.max(1, Math.min(graph.nodes - 1, DETOUR * diameter)));
}
