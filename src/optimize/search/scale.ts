import { MAX_METRIC, type TrafficClass } from '../../network/model.ts';
import { largest } from '../../routing/evaluate.ts';
import type { Graph } from '../../routing/graph.ts';
import { Spf, UNREACHABLE } from '../../routing/spf.ts';
import type { Problem } from '../problem.ts';

export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

const FEW_ROUTERS = 50;

/** Up to this size a run settles quickly, so there is work to spare for more heat and more starts. */
export function isSmall({ graph }: Problem): boolean {
  return graph.routers <= FEW_ROUTERS;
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

/** The costs that no plan changes and that compete with metrics: of links in further areas, and of stub default routes. */
export function fixedCosts({ areas }: Graph): number[] {
  if (!areas) return [];
  const defaults = areas.attachments.flat().flatMap(({ defaultCost }) => defaultCost ?? []);
  return [...areas.fixed.filter((cost, arc) => cost > 0 && areas.hop[arc] >= 0), ...defaults];
}

function diameterOf(graph: Graph, lengths: Int32Array): number {
  const spf = new Spf({ ...graph, areas: null });
  const furthestFrom = (router: number): number =>
    largest(spf.run(router, lengths).distance.filter((distance) => distance < UNREACHABLE));
  return largest(Array.from({ length: graph.routers }, (_, router) => furthestFrom(router)));
}

/** A detour may be this many times as long as the longest fewest-hop path, and still must beat a drained link. */
const DETOUR = 4;
/** A summary of this cost means that there is no route (RFC 2328 appendix B). */
const LS_INFINITY = 2 ** 24 - 1;

/** The largest metric that may be planned. Whole paths must stay below a drained link's metric, and fit in a summary. */
export function metricCeiling({ graph, locked, current }: Problem): number {
  const drained = locked.map((isLocked, arc) =>
    Number(isLocked === 1 && Math.max(current.high[arc], current.low[arc]) === MAX_METRIC),
  );
  if (!drained.includes(1) && !graph.areas) return MAX_METRIC - 1;
  const diameter = diameterOf(
    graph,
    Int32Array.from(drained, (isDrained) => 1 - isDrained),
  );
  const longest = (drained.includes(1) ? MAX_METRIC : LS_INFINITY) - 1;
  return Math.min(MAX_METRIC - 1, Math.floor(longest / Math.max(1, Math.min(graph.routers - 1, DETOUR * diameter))));
}
