import { segmentsOf } from '../network/layout.ts';
import { byClass, CLASSES, MAX_METRIC, type Network } from '../network/model.ts';
import type { Metrics } from '../routing/graph.ts';
import { openPlan } from './stored-plan.ts';
import type { PlanLan, PlanLink, PlanPort } from './types.ts';

/** The planned metrics in a plan folder, which must be a plan for this network's links. */
export function storedMetrics(folder: string, network: Network): Metrics {
  const { fields, refusal } = openPlan(folder, 'stored-plan', 'Plan again, or leave out --plan.');
  const listed = <T>(field: unknown): T[] => (Array.isArray(field) ? field : []);
  const ports = listed<PlanLan>(fields.lans).flatMap((lan) => listed<PlanPort>(lan?.ports));
  const stored = [
    ...listed<PlanLink>(fields.links).map((link) => ({ router: link?.from, metric: link?.metric })),
    ...ports.flatMap((port) => [port, null]),
  ];
  const ends = segmentsOf(network).flatMap((segment) => segment.ends);
  const valid = (metric = 0): boolean => Number.isInteger(metric) && metric >= 1 && metric <= MAX_METRIC;
  const fits = ends.every(
    (end, arc) =>
      !end ||
      (stored[arc]?.router === network.routers[end.router].name &&
        CLASSES.every((trafficClass) => valid(stored[arc]?.metric?.[trafficClass]))),
  );
  if (!fits || stored.length !== ends.length) throw refusal("This plan is not for the inventory's links");
  return byClass((trafficClass) => Int32Array.from(stored, (arc) => arc?.metric[trafficClass] ?? 1));
}
