import type { Plan } from '../plan/types.ts';

const HEADINGS = 'router,interface,neighbour,current_high,current_low,planned_high,planned_low';

/** Every link direction, router by router. No valid router or interface name needs quoting, or starts a formula. */
export function metricsCsv({ routers, links }: Plan): string {
  const order = new Map(routers.map(({ name }, index) => [name, index]));
  const rows = links
    .toSorted((a, b) => (order.get(a.from) ?? 0) - (order.get(b.from) ?? 0))
    .map(({ from, interface: name, to, current, metric }) =>
      [from, name, to, current.high, current.low, metric.high, metric.low].join(','),
    );
  return `${[HEADINGS, ...rows].join('\n')}\n`;
}
