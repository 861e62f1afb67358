import { nodeNames, segmentsOf } from '../network/layout.ts';
import { type ByClass, byClass, type Network } from '../network/model.ts';
import type { NextHop } from '../routing/adjacencies.ts';
import { DEFAULT_ROUTE, preferenceOf } from '../routing/areas.ts';
import { arcDelays, evaluate, largest } from '../routing/evaluate.ts';
import { type Metrics, modelOf, withLinksDown } from '../routing/graph.ts';
import { Spf, UNREACHABLE } from '../routing/spf.ts';
import { listPaths } from '../routing/walks.ts';
import { type Element, withoutOwnTraffic } from './elements.ts';

export interface Path {
  /** To an exit, the last is the one by which it leaves. */
  routers: string[];
  /** The outgoing interface at each router but the last. */
  interfaces: string[];
  /** For each of those, the LAN that it is on, if any is. */
  lans?: (string | null)[];
  /** It ends at a router that has no route, or on a loop. */
  lost?: true;
  share: number;
  /** ms. */
  delay: number;
  /** Of its fullest link. */
  utilization: number;
}

export interface PathSet {
  /** The cost of the first router's route; null if there is no path. */
  distance: number | null;
  /** That route is a stub area's default, so its cost ends at the border router. */
  byDefault?: true;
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

/** Each class's equal-cost paths from one router to another, or to an exit. */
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
  const [names, segments] = [nodeNames(network), segmentsOf(network)];
  const trees = byClass((trafficClass) => new Spf(graph, model.maxPaths).run(to, metrics[trafficClass]));
  return byClass((trafficClass) => {
    const spf = trees[trafficClass];
    if (spf.distance[from] === UNREACHABLE) return { distance: null, delay: null, paths: [], unlisted: 0 };
    const delays = trafficClass === 'high' ? arcDelays(model, load.high) : graph.delay;
    const mean = new Float64Array(graph.nodes);
    spf.average(delays, mean);
    const first = unclassified ? trees.low : spf;
    const { walks, unlisted } = listPaths(spf, from, first.hopsOf(from));
    const total = (arcs: number[]): number => arcs.reduce((sum, arc) => sum + delays[arc], 0);
    const paths = walks.map(({ arcs, share, delivered }): Path => {
      const ports = arcs.filter((arc) => graph.from[arc] < graph.routers);
      const lans = ports.map((arc) => segments[arc >> 1].lan?.name ?? null);
      return {
        routers: [from, ...arcs.map((arc) => graph.to[arc]).filter((node) => node < graph.routers)].map(
          (node) => names[node],
        ),
        interfaces: ports.flatMap((arc) => segments[arc >> 1].ends[arc & 1]?.interface ?? []),
        ...(lans.some(Boolean) && { lans }),
        ...(!delivered && { lost: true }),
        share,
        delay: total(arcs),
        utilization: largest(arcs.map((arc) => utilization[arc])),
      };
    });
    const hops = first.route(from);
    const overFirstHops = (value: (hop: NextHop) => number): number =>
      hops.reduce((sum, hop) => sum + value(hop), 0) / Math.max(hops.length, 1);
    // Between areas a router's own cost need not be its next hop's plus the link's.
    const distance =
      first === spf
        ? spf.distance[from]
        : overFirstHops(({ port, neighbour }) => metrics[trafficClass][port] + spf.distance[neighbour]);
    const { areas } = graph;
    const byDefault = areas && spf.areaPaths.every((each) => preferenceOf(areas, from, each.distance) >= DEFAULT_ROUTE);
    const delay = overFirstHops(({ arcs, neighbour }) => total(arcs) + mean[neighbour]);
    return { distance, ...(byDefault && { byDefault }), delay, paths, unlisted };
  });
}
