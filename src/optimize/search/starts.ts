import { MAX_METRIC, type TrafficClass } from '../../network/model.ts';
import { largest } from '../../routing/evaluate.ts';
import type { Problem } from '../problem.ts';
import { hasMetric, withWaysOut } from './ports.ts';
import { fixedCosts, median } from './scale.ts';

/** The usual metric of a start. Small metrics tie often, and ties are what splits traffic. */
export const USUAL = 8;

/** Lengths of the arcs by each rule of thumb, in any unit. */
export function rulesOfThumb({ graph, objective }: Problem, trafficClass: TrafficClass): Float64Array[] {
  const { capacity, delay } = graph;
  const byCapacity = [0, 0.25, 0.5, 1].map((power) =>
    withWaysOut(
      graph,
      capacity.map((value) => value ** -power),
    ),
  );
  if (objective.kind !== 'sla' || trafficClass === 'low' || largest(delay) === 0) return byCapacity;
  const floor = largest(delay) / 100;
  return [...byCapacity, delay.map((ms) => ms + floor), delay.map((ms) => ms + 20 * floor)];
}

/**
 * Metrics in proportion to each list of lengths, around `usual` and at the scale of any locked arcs or fixed costs. They depend on the
 * current metrics only where those are locked.
 */
export function startsFrom(
  problem: Problem,
  trafficClass: TrafficClass,
  rules: Float64Array[],
  usual: number,
  ceiling: number,
): Int32Array[] {
  const { graph, locked } = problem;
  const fixed = fixedCosts(graph);
  const current = problem.current[trafficClass];
  const pinned = [...locked.keys()].filter(
    (arc) => locked[arc] === 1 && hasMetric(graph, arc) && current[arc] < MAX_METRIC,
  );
  const starts = rules.flatMap((lengths) => {
    const factors = [usual / median(lengths)];
    if (pinned.length > 0) factors.push(median(pinned.map((arc) => current[arc] / lengths[arc])));
    if (fixed.length > 0) factors.push(median(fixed) / median(lengths));
    return factors.map((factor) =>
      current.map((metric, arc) =>
        locked[arc] === 1 ? metric : Math.min(Math.max(Math.round(factor * lengths[arc]), 1), ceiling),
      ),
    );
  });
  return [...new Map(starts.map((start) => [start.join(), start])).values()];
}

/** The same paths, with room between the metrics for finer steering. */
export function finer(metric: Int32Array, ceiling: number): Int32Array {
  const factor = Math.max(1, Math.round(USUAL / median(metric)));
  return metric.map((value) => Math.min(value * factor, ceiling));
}
