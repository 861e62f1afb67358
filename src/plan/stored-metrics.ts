import { byClass, CLASSES, MAX_METRIC, type Network } from '../network/model.ts';
import type { Metrics } from '../routing/graph.ts';
import { openPlan } from './stored-plan.ts';
import type { Plan } from './types.ts';

/** The planned metrics in a plan folder, which must be a plan for this network's links. */
export function storedMetrics(folder: string, { links, routers }: Network): Metrics {
  const { fields, refusal } = openPlan(folder, 'stored-plan', 'Plan again, or leave out --plan.');
  const stored: Plan['links'] = Array.isArray(fields.links) ? fields.links : [];
  const ends = links.flatMap((link) => link.ends);
  const valid = (metric: number): boolean => Number.isInteger(metric) && metric >= 1 && metric <= MAX_METRIC;
  const fits = ends.every(
    (end, arc) =>
      stored[arc]?.from === routers[end.router].name &&
      CLASSES.every((trafficClass) => valid(stored[arc].metric?.[trafficClass])),
  );
  if (!fits || stored.length !== ends.length) throw refusal("This plan is not for the inventory's links");
  return byClass((trafficClass) => Int32Array.from(stored, ({ metric }) => metric[trafficClass]));
}
