import { type ByClass, byClass, type Network } from '../network/model.ts';
import { arcDelays, evaluate, largest } from '../routing/evaluate.ts';
import { type Metrics, modelOf, withLinksDown } from '../routing/graph.ts';
import { Spf, UNREACHABLE } from '../routing/spf.ts';
import { listPaths } from '../routing/walks.ts';
import { type Element, withoutOwnTraffic } from './elements.ts';

export interface Path {
  routers: string[];
  /** The outgoing interface at each router but the last. */
  interfaces: string[];
  share: number;
  /** ms. */
  delay: number;
  /** Of its fullest link. */
  utilization: number;
}

export interface PathSet {
  /** The sum of the class's metrics, as a mean over the paths; null if there is no path. */
  distance: number | null;
  /** Mean over all paths, by share. The high class's includes queueing, as the SLA objective counts it. */
  delay: number | null;
  paths: Path[];
  /** Share of the traffic on paths that are not listed. */
  unlisted: number;
}

export interface Conditions {
  failed?: Element[];
  /** The first router does not classify, so marked traffic leaves it by the low metrics. */
  unclassified?: boolean;
}

/** Each class's equal-cost paths from one router to another. */
export function tracePaths(
  network: Network,
  intact: Metrics,
  from: number,
  to: number,
  { failed = [], unclassified = false }: Conditions = {},
): ByClass<PathSet> {
  const model = withoutOwnTraffic(modelOf(network), failed);
  const { graph } = model;
  const metrics = withLinksDown(
    intact,
    failed.flatMap(({ links }) => links),
  );
  const { load, utilization } = evaluate(model, metrics);
  const trees = byClass((trafficClass) => new Spf(graph, model.maxPaths).run(to, metrics[trafficClass]));
  return byClass((trafficClass) => {
    const spf = trees[trafficClass];
    if (spf.distance[from] === UNREACHABLE) return { distance: null, delay: null, paths: [], unlisted: 0 };
    const delays = trafficClass === 'high' ? arcDelays(model, load.high) : graph.delay;
    const mean = new Float64Array(graph.nodes);
    spf.average(delays, mean);
    const firstHops = (unclassified ? trees.low : spf).nextHops(from);
    const overFirstHops = (value: (arc: number) => number): number =>
      firstHops.reduce((sum, arc) => sum + value(arc), 0) / firstHops.length;
    const { walks, unlisted } = listPaths(spf, from, firstHops);
    const paths = walks.map(({ arcs, share }) => ({
      routers: [from, ...arcs.map((arc) => graph.to[arc])].map((router) => network.routers[router].name),
      interfaces: arcs.map((arc) => network.links[arc >> 1].ends[arc & 1].interface),
      share,
      delay: arcs.reduce((sum, arc) => sum + delays[arc], 0),
      utilization: largest(arcs.map((arc) => utilization[arc])),
    }));
    const distance = overFirstHops((arc) => metrics[trafficClass][arc] + spf.distance[graph.to[arc]]);
    return { distance, delay: overFirstHops((arc) => delays[arc] + mean[graph.to[arc]]), paths, unlisted };
  });
}
