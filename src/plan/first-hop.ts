import { segmentsOf } from '../network/layout.ts';
import type { Network } from '../network/model.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import { largest, routeClass } from '../routing/evaluate.ts';
import { type Metrics, sameMetrics } from '../routing/graph.ts';
import type { Threads } from './threads/threads.ts';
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

/** `peak` is that of these metrics with every packet classified. */
export function describeMissingEdges(
  network: Network,
  threads: Threads,
  metrics: Metrics,
  peak: number,
): () => Plan['withoutEdge'] {
  const { model } = threads;
  const { nodes, capacity } = model.graph;
  const unclassified = lacksEdge(network);
  const sends = (index: number): boolean =>
    model.periods.some(({ high }) => high.subarray(index * nodes, (index + 1) * nodes).some(Boolean));
  const routers = network.routers.filter((_, index) => unclassified[index] && sends(index)).map(({ name }) => name);
  if (routers.length === 0) return () => null;
  if (sameMetrics(metrics.high, metrics.low)) return () => ({ routers, maxUtilization: peak });
  const highLoads = threads.start('firstHopLoads', { metrics, unclassified });
  return () => {
    const low = routeClass(model, 'low', metrics.low);
    const peaks = highLoads().map((high, period) =>
      largest(high.map((load, arc) => (load + low[period].load[arc]) / capacity[arc])),
    );
    return { routers, maxUtilization: largest(peaks) };
  };
}
