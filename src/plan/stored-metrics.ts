import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { error, InputError } from '../network/diagnostics.ts';
import { byClass, CLASSES, MAX_METRIC, type Network } from '../network/model.ts';
import { decodeText } from '../network/text.ts';
import type { Metrics } from '../routing/graph.ts';
import type { Plan } from './types.ts';

/** The planned metrics in a plan folder, which must be a plan for this network's links. */
export function storedMetrics(folder: string, { links, routers }: Network): Metrics {
  const file = join(folder, 'plan.json');
  const refuse = (message: string): never => {
    throw new InputError(
      error('stored-plan', message, { position: { file }, hint: 'Plan again, or leave out --plan.' }),
    );
  };
  let plan: Partial<Plan> | null = null;
  try {
    plan = JSON.parse(decodeText(readFileSync(file)).text);
  } catch {
    refuse('This plan is missing or unreadable');
  }
  const stored =
    plan?.version === 1 && Array.isArray(plan.links) ? plan.links : refuse('This is no plan of format version 1');
  const ends = links.flatMap((link) => link.ends);
  const valid = (metric: number): boolean => Number.isInteger(metric) && metric >= 1 && metric <= MAX_METRIC;
  const fits = ends.every(
    (end, arc) =>
      stored[arc]?.from === routers[end.router].name &&
      CLASSES.every((trafficClass) => valid(stored[arc].metric?.[trafficClass])),
  );
  if (!fits || stored.length !== ends.length) refuse("This plan is not for the inventory's links");
  return byClass((trafficClass) => Int32Array.from(stored, ({ metric }) => metric[trafficClass]));
}
