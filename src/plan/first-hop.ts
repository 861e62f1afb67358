import { segmentsOf } from '../network/layout.ts';
import { byClass, type Network } from '../network/model.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import { largest, routeClass } from '../routing/evaluate.ts';
import { type Metrics, type Model, sameMetrics } from '../routing/graph.ts';
import { Spf } from '../routing/spf.ts';
import type { Plan } from './types.ts';

// A router classifies a packet as it arrives on an edge interface or a planned link. So where marked traffic enters by
// any other interface, its first hop follows the low metrics, and the next router puts it into the high topology.

/** Per router, whether the plan leaves entering traffic unclassified. IOS classifies on every port. */
export function lacksEdge({ routers, topologies }: Network): boolean[] {
  return routers.map(({ edge, platform }) => topologies === 2 && edge.length === 0 && platform !== 'ios');
}

/** Whether a saved config classifies on the router's planned links alone. */
export function classifiesLinksOnly(network: Network, router: number, { facts }: SavedConfig): boolean {
  const classified = facts.classifier?.interfaces ?? 'all';
  const linked = segmentsOf(network).flatMap(({ ends }) =>
    ends.flatMap((end) => (end?.router === router ? end.interface : [])),
  );
  return classified !== 'all' && classified.every((name) => linked.includes(name));
}

/** Per period, the high-priority load when it takes its first hop from these routers by the low metrics. */
function highLoads(
  { graph, periods, maxPaths }: Model,
  metrics: Metrics,
  unclassified: readonly boolean[],
): Float64Array[] {
  const { nodes } = graph;
  const spf = byClass(() => new Spf(graph, maxPaths));
  const loads = periods.map(() => new Float64Array(graph.arcs));
  const flow = new Float64Array(nodes);
  for (let destination = 0; destination < graph.firstLan; destination++) {
    spf.high.run(destination, metrics.high);
    spf.low.run(destination, metrics.low);
    for (const [period, { high }] of periods.entries()) {
      flow.fill(0);
      for (let source = 0; source < nodes; source++) {
        const rate = high[source * nodes + destination];
        if (!unclassified[source]) flow[source] += rate;
        else if (rate > 0) {
          const hops = spf.low.route(source);
          for (const { arcs, neighbour } of hops) {
            for (const arc of arcs) loads[period][arc] += rate / hops.length;
            flow[neighbour] += rate / hops.length;
          }
        }
      }
      spf.high.spread(flow, loads[period]);
    }
  }
  return loads;
}

export function describeMissingEdges(
  network: Network,
  model: Model,
  metrics: Metrics,
  peak: number,
): Plan['withoutEdge'] {
  const { nodes, capacity } = model.graph;
  const unclassified = lacksEdge(network);
  const sends = (index: number): boolean =>
    model.periods.some(({ high }) => high.subarray(index * nodes, (index + 1) * nodes).some(Boolean));
  const routers = network.routers.filter((_, index) => unclassified[index] && sends(index)).map(({ name }) => name);
  if (routers.length === 0) return null;
  if (sameMetrics(metrics.high, metrics.low)) return { routers, maxUtilization: peak };
  const low = routeClass(model, 'low', metrics.low);
  const peaks = highLoads(model, metrics, unclassified).map((high, period) =>
    largest(high.map((load, arc) => (load + low[period].load[arc]) / capacity[arc])),
  );
  return { routers, maxUtilization: largest(peaks) };
}
