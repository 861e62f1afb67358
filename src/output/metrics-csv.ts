import type { Plan } from '../plan/types.ts';
import { linksByRouter } from './tables.ts';

const HEADINGS = 'router,interface,neighbour,current_high,current_low,planned_high,planned_low';

/** Every link direction, router by router. No valid router or interface name needs quoting, or starts a formula. */
export function metricsCsv(plan: Plan): string {
  const rows = linksByRouter(plan).map(([, { from, interface: name, to, current, metric }]) =>
    [from, name, to, current.high, current.low, metric.high, metric.low].join(','),
  );
  return `${[HEADINGS, ...rows].join('\n')}\n`;
}
