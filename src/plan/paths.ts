import { type ByClass, byClass, type Network } from '../network/model.ts';
import { arcDelays, evaluate, largest } from '../routing/evaluate.ts';
import { type Graph, type Metrics, modelOf, withLinksDown } from '../routing/graph.ts';
import { Spf, UNREACHABLE } from '../routing/spf.ts';
import { type Element, withoutOwnTraffic } from './elements.ts';

/** A grid of equal metrics has millions of equal-cost paths. */
const MOST_PATHS = 32;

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
  /** The sum of metrics; null if there is no path. */
  distance: number | null;
  /** Mean over all paths, by share. The high class's includes queueing, as the SLA objective counts it. */
  delay: number | null;
  paths: Path[];
  /** Share of the traffic on paths that are not listed. */
  unlisted: number;
}

interface Walk {
  arcs: number[];
  share: number;
}

function walks(graph: Graph, spf: Spf, source: number): Walk[] {
  const found: Walk[] = [];
  const extend = (node: number, arcs: number[], share: number): void => {
    const hops = spf.nextHops(node).toSorted();
    if (hops.length === 0) found.push({ arcs, share });
    for (const arc of hops) if (found.length < MOST_PATHS) extend(graph.to[arc], [...arcs, arc], share / hops.length);
  };
  extend(source, [], 1);
  return found.sort((a, b) => b.share - a.share);
}

/** Each class's equal-cost paths from one router to another. */
export function tracePaths(
  network: Network,
  intact: Metrics,
  from: number,
  to: number,
  failed: Element[] = [],
): ByClass<PathSet> {
  const model = withoutOwnTraffic(modelOf(network), failed);
  const { graph } = model;
  const metrics = withLinksDown(
    intact,
    failed.flatMap(({ links }) => links),
  );
  const { load, utilization } = evaluate(model, metrics);
  return byClass((trafficClass) => {
    const spf = new Spf(graph).run(to, metrics[trafficClass]);
    if (spf.distance[from] === UNREACHABLE) return { distance: null, delay: null, paths: [], unlisted: 0 };
    const delays = trafficClass === 'high' ? arcDelays(model, load.high) : graph.delay;
    const mean = new Float64Array(graph.nodes);
    spf.average(delays, mean);
    const paths = walks(graph, spf, from).map(({ arcs, share }) => ({
      routers: [from, ...arcs.map((arc) => graph.to[arc])].map((router) => network.routers[router].name),
      interfaces: arcs.map((arc) => network.links[arc >> 1].ends[arc & 1].interface),
      share,
      delay: arcs.reduce((sum, arc) => sum + delays[arc], 0),
      utilization: largest(arcs.map((arc) => utilization[arc])),
    }));
    const unlisted =
      paths.length < MOST_PATHS
        ? 0
        : Math.max(
            0,
            paths.reduce((left, { share }) => left - share, 1),
          );
    return { distance: spf.distance[from], delay: mean[from], paths, unlisted };
  });
}
