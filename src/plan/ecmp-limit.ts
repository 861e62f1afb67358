import { type Diagnostic, warning } from '../network/diagnostics.ts';
import { CLASSES, type Router } from '../network/model.ts';
import { listOf, percent } from '../network/wording.ts';
import { evaluate } from '../routing/evaluate.ts';
import { arcsOut, type Model } from '../routing/graph.ts';
import { Spf } from '../routing/spf.ts';
import type { Routing } from './failures.ts';

/** Says where today's figures rest on a router installing fewer next hops than it has equal paths. */
export function ecmpLimitWarning(model: Model, routers: Router[], { metrics, intact }: Routing): Diagnostic[] {
  const { graph, periods } = model;
  const narrow = [...routers.keys()].filter((node) => routers[node].maxPaths < arcsOut(graph.adjacencies, node).length);
  if (narrow.length === 0) return [];
  const [all, installed] = [new Spf(graph), new Spf(graph, model.maxPaths)];
  const limited = new Set<number>();
  for (const name of CLASSES) {
    for (let to = 0; to < graph.firstLan; to++) {
      const flow = Float64Array.from(routers, (_, from) =>
        periods.reduce((sum, period) => sum + period[name][from * graph.nodes + to], 0),
      );
      installed.run(to, metrics[name]).spread(flow, new Float64Array(graph.arcs));
      all.run(to, metrics[name]);
      for (const node of narrow) if (flow[node] > 0 && all.hopCount[node] > installed.hopCount[node]) limited.add(node);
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
