import { nodeCount, segmentsOf } from '../network/layout.ts';
import { type ByClass, byClass, type Link, type Network, type Objective, type Period } from '../network/model.ts';
import { type Adjacencies, adjacenciesOf } from './adjacencies.ts';
import { type AreaLayout, type Areas, areasOf } from './areas.ts';
import { DOWN, type Mesh, meshOf } from './mesh.ts';

export { arcsOut, DOWN } from './mesh.ts';

/** The nodes are the routers, then the exits, then the LANs. Each link, and each port on a LAN, is a pair of arcs. */
export interface Graph extends Mesh {
  routers: number;
  /** Per exit: the routers by which its traffic leaves. An exit has no arcs. */
  exits: number[][];
  /** Nodes from this one on are LANs. An arc out of a LAN has no length, whatever metric other than `DOWN` it is given. */
  firstLan: number;
  capacity: Float64Array;
  delay: Float64Array;
  /** Per arc: the area in which its metric counts. */
  area: Uint32Array;
  adjacencies: Adjacencies;
  /** Null where one set of shortest paths gives every route. */
  areas: Areas | null;
}

/** One metric an arc for each class. */
export type Metrics = ByClass<Int32Array>;

/** All that is needed to score a set of metrics. */
export interface Model {
  graph: Graph;
  periods: Period[];
  objective: Objective;
  /** Per node: the most equal-cost next hops that it installs. Default: all. */
  maxPaths?: Int32Array;
  /** `periods` holds this many whole traffic matrices, one after another. Default 1. */
  matrices?: number;
  /** Marked traffic may follow the low metrics, which is a second outcome of every set of metrics. */
  unsteered?: boolean;
}

export interface GraphLink extends Partial<Pick<Link, 'area' | 'secondary'>> {
  from: number;
  to: number;
  capacity: number;
  delay: number;
  down?: boolean;
}

export interface Layout extends AreaLayout {
  exits?: number[][];
  /** How many of the nodes are LANs. */
  lans?: number;
}

export function buildGraph(nodes: number, links: readonly GraphLink[], layout: Layout = {}): Graph {
  const { exits = [], lans = 0 } = layout;
  const from = Int32Array.from(links.flatMap((link) => [link.from, link.to]));
  const down = Uint8Array.from(from, (_, arc) => (links[arc >> 1].down ? 1 : 0));
  const mesh = meshOf(nodes, from, down);
  const routers = nodes - lans - exits.length;
  const adjacencies = adjacenciesOf(mesh, nodes - lans);
  return {
    ...mesh,
    routers,
    exits,
    firstLan: nodes - lans,
    capacity: Float64Array.from(from, (_, arc) => links[arc >> 1].capacity),
    delay: Float64Array.from(from, (_, arc) => links[arc >> 1].delay),
    area: Uint32Array.from(from, (_, arc) => links[arc >> 1].area ?? 0),
    adjacencies,
    areas: areasOf({ ...mesh, routers }, links, adjacencies, layout),
  };
}

export function modelOf(network: Network): Model {
  const { routers, exits, lans, stubAreas, periods, objective } = network;
  const links = segmentsOf(network).map(({ nodes: [from, to], ...segment }) => ({ ...segment, from, to }));
  const graph = buildGraph(nodeCount(network), links, {
    exits: exits.map((exit) => exit.routers),
    lans: lans.length,
    areas: routers.map(({ area }) => area),
    stubAreas,
    bird: routers.map(({ platform }) => platform === 'bird'),
  });
  const maxPaths = Int32Array.from({ length: graph.nodes }, (_, node) => routers[node]?.maxPaths ?? graph.arcs);
  return { graph, periods, objective, maxPaths };
}

/** The routers at which traffic to a node has arrived: the router itself, or an exit's. */
export function endsOf({ routers, exits }: Graph, destination: number): number[] {
  return destination < routers ? [destination] : (exits[destination - routers] ?? []);
}

/** An arc out of a LAN has no metric, and holds 1 so that it is not `DOWN`. */
export function currentMetrics(network: Network): Metrics {
  const ends = segmentsOf(network).flatMap((segment) => segment.ends);
  return byClass((trafficClass) => Int32Array.from(ends, (end) => end?.current[trafficClass] ?? 1));
}

export function withLinksDown(metrics: Metrics, links: readonly number[]): Metrics {
  return byClass((trafficClass) => {
    const left = metrics[trafficClass].slice();
    for (const link of links) left.fill(DOWN, 2 * link, 2 * link + 2);
    return left;
  });
}

export function sameMetrics(a: Int32Array, b: Int32Array): boolean {
  return a.every((metric, arc) => metric === b[arc]);
}
