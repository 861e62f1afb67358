import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dump } from 'js-yaml';
import { DEFAULT_OBJECTIVE } from '../src/network/model.ts';
import { Random } from '../src/network/random.ts';
import { largest, routeClass } from '../src/routing/evaluate.ts';
import { buildGraph, type GraphLink } from '../src/routing/graph.ts';
import { gravity } from '../src/traffic/gravity.ts';

// Networks of any size with 2.5 links a router and gravity traffic in both classes, in keys that every release reads.

export const SHAPES = ['random', 'regional'] as const;
export type Shape = (typeof SHAPES)[number];

type Pair = [number, number];

const LINKS_PER_ROUTER = 2.5;
const HIGH_SHARE = 0.25;

function distinctPairs(nodes: number, first: Pair[], draw: () => Pair): Pair[] {
  const pairs = new Map<string, Pair>();
  const add = ([a, b]: Pair) => a !== b && pairs.set(`${Math.min(a, b)} ${Math.max(a, b)}`, [a, b]);
  first.forEach(add);
  while (pairs.size < LINKS_PER_ROUTER * nodes) add(draw());
  return [...pairs.values()];
}

/** A ring with random chords, all of 10 Gbit/s and metric 10. */
function randomLinks(nodes: number, random: Random) {
  const ring = Array.from({ length: nodes }, (_, node): Pair => [node, (node + 1) % nodes]);
  const pairs = distinctPairs(nodes, ring, () => [random.below(nodes), random.below(nodes)]);
  return pairs.map(([from, to]) => ({ from, to, capacity: 10_000, delay: 1, metric: 10 }));
}

/** Routers on a plane, each homed to the two nearest older ones. Links between old routers are long, wide and cheap. */
function regionalLinks(nodes: number, random: Random) {
  const places = Array.from({ length: nodes }, () => [random.next(), random.next()]);
  const distance = (a: number, b: number) => Math.hypot(places[a][0] - places[b][0], places[a][1] - places[b][1]);
  const nearest = places.map((_, node) =>
    [...places.keys()]
      .slice(0, node)
      .sort((a, b) => distance(node, a) - distance(node, b))
      .slice(0, 5),
  );
  const homes = nearest.flatMap((older, node) => older.slice(0, 2).map((other): Pair => [node, other]));
  const pairs = distinctPairs(nodes, homes, () => {
    const node = 1 + random.below(nodes - 1);
    return [node, nearest[node][random.below(nearest[node].length)]];
  });
  return pairs.map(([from, to]) => {
    const capacity = from < nodes / 25 ? 100_000 : from < nodes / 5 ? 40_000 : 10_000;
    return { from, to, capacity, delay: Number((20 * distance(from, to)).toFixed(2)), metric: 1e6 / capacity };
  });
}

function peakOfUnitTraffic(links: (GraphLink & { metric: number })[], weights: number[]): number {
  const graph = buildGraph(weights.length, links);
  const rates = gravity(1, weights) as Float64Array;
  const model = { graph, periods: [{ name: '', high: rates, low: rates }], objective: DEFAULT_OBJECTIVE };
  const [{ load }] = routeClass(
    model,
    'low',
    Int32Array.from(graph.from, (_, arc) => links[arc >> 1].metric),
  );
  return largest(load.map((rate, arc) => rate / graph.capacity[arc]));
}

/** Writes the inventory into the folder, and gives its path. `peak` is that of the metrics in use. */
export function writeBackbone(folder: string, shape: Shape, nodes: number, peak: number, seed = 1): string {
  const random = new Random(seed);
  const links = (shape === 'random' ? randomLinks : regionalLinks)(nodes, random);
  const names = Array.from({ length: nodes }, (_, node) => `r${node + 1}`);
  const weights = names.map(() => Number(random.between(1, 3).toFixed(2)));
  const total = peak / peakOfUnitTraffic(links, weights);
  const model = (share: number) => ({
    model: 'gravity',
    total: Math.round(share * total),
    weights: Object.fromEntries(names.map((name, node) => [name, weights[node]])),
  });
  const inventory = {
    routers: names,
    links: links.map(({ from, to, ...settings }) => ({ endpoints: [names[from], names[to]], ...settings })),
    traffic: { high: model(HIGH_SHARE), low: model(1 - HIGH_SHARE) },
  };
  const file = join(folder, `${shape}${nodes}.yaml`);
  writeFileSync(file, dump(inventory, { flowLevel: 2 }));
  return file;
}
