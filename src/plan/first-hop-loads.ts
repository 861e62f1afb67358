import { byClass } from '../network/model.ts';
import type { Metrics, Model } from '../routing/graph.ts';
import { Spf } from '../routing/spf.ts';

/** Per period, the high-priority load when it takes its first hop from the `unclassified` routers by the low metrics. */
export function firstHopLoads(
  { graph, periods, maxPaths }: Model,
  { metrics, unclassified }: { metrics: Metrics; unclassified: readonly boolean[] },
): Float64Array[] {
  const { nodes } = graph;
  const { first, to, port, last } = graph.adjacencies;
  const spf = byClass(() => new Spf(graph, maxPaths));
  const { hops, hopCount } = spf.low;
  const loads = periods.map(() => new Float64Array(graph.arcs));
  const flow = new Float64Array(nodes);
  const takeFirstHops = (destination: number, demand: Float64Array, load: Float64Array): void => {
    flow.fill(0);
    for (let source = 0; source < graph.routers; source++) {
      const rate = demand[source * nodes + destination];
      if (!unclassified[source]) flow[source] += rate;
      for (let i = 0; unclassified[source] && i < hopCount[source]; i++) {
        const hop = hops[first[source] + i];
        const share = rate / hopCount[source];
        load[port[hop]] += share;
        if (last[hop] !== port[hop]) load[last[hop]] += share;
        flow[to[hop]] += share;
      }
    }
  };
  for (let destination = 0; destination < graph.firstLan; destination++) {
    spf.high.run(destination, metrics.high);
    spf.low.run(destination, metrics.low);
    for (const [period, { high }] of periods.entries()) {
      takeFirstHops(destination, high, loads[period]);
      spf.high.spread(flow, loads[period]);
    }
  }
  return loads;
}
