import { type Diagnostic, warning } from '../network/diagnostics.ts';
import { CLASSES, type Router } from '../network/model.ts';
import { listOf, percent } from '../network/wording.ts';
import { evaluate } from '../routing/evaluate.ts';
import { arcsOut, type Model, sameMetrics } from '../routing/graph.ts';
import { Spf } from '../routing/spf.ts';
import type { Routing } from './failures.ts';

/** Says where today's figures rest on a router installing fewer next hops than it has equal paths. */
export function ecmpLimitWarning(model: Model, routers: Router[], { metrics, intact }: Routing): Diagnostic[] {
  const { graph, periods } = model;
  const narrow = [...routers.keys()].filter((node) => routers[node].maxPaths < arcsOut(graph.adjacencies, node).length);
  if (narrow.length === 0) return [];
  const [all, installed] = [new Spf(graph), new Spf(graph, model.maxPaths)];
  const limited = new Set<number>();
  const [flow, load] = [new Float64Array(graph.nodes), new Float64Array(graph.arcs)];
  for (const classes of sameMetrics(metrics.high, metrics.low) ? [CLASSES] : CLASSES.map((name) => [name])) {
    const demands = classes.flatMap((name) => periods.map((period) => period[name]));
    for (let to = 0; to < graph.firstLan; to++) {
      all.run(to, metrics[classes[0]]);
      const over = narrow.filter((node) => all.hopCount[node] > routers[node].maxPaths && !limited.has(node));
      if (over.length === 0) continue;
      flow.fill(0);
      for (const demand of demands)
        for (let from = 0; from < flow.length; from++) flow[from] += demand[from * flow.length + to];
      installed.run(to, metrics[classes[0]]).spread(flow, load);
      for (const node of over) if (flow[node] > 0) limited.add(node);
    }
  }
  if (limited.size === 0) return [];
  const names = narrow
    .filter((node) => limited.has(node))
    .map((node) => `${routers[node].name} (${routers[node].maxPaths})`);
  const unlimited = evaluate({ ...model, maxPaths: undefined }, metrics).score.maxUtilization;
  return [
    warning(
      'ecmp-limit',
      `The ECMP limit (max_paths) leaves equal-cost next hops unused on ${listOf(names)}: the peak today is ${percent(intact.score.maxUtilization)}, and would be ${percent(unlimited)} without the limit`,
      {
        hint: "Which next hops a router keeps is its own choice. The figures assume the first in the inventory's order.",
      },
    ),
  ];
}
