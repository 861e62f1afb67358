import type { Random } from '../src/network/random.ts';
import { arcsOut, type Graph } from '../src/routing/graph.ts';
import { Spf } from '../src/routing/spf.ts';

// The traffic models of Kwong et al. §5.1. Matrices are indexed `[from * nodes + to]`.

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

function nodeVolume(random: Random): number {
  const draw = random.next();
  if (draw < 0.6) return random.between(10, 50);
  return draw < 0.95 ? random.between(80, 130) : random.between(150, 200);
}

/** Each node sends a small, middling or large volume, shared among the others by their mass. */
export function gravityTraffic(random: Random, nodes: number): Float64Array {
  const mass = Array.from({ length: nodes }, () => Math.exp(random.between(1, 1.5)));
  const total = sum(mass);
  const rates = new Float64Array(nodes * nodes);
  for (let from = 0; from < nodes; from++) {
    const volume = nodeVolume(random);
    for (let to = 0; to < nodes; to++) {
      if (to !== from) rates[from * nodes + to] = (volume * mass[to]) / (total - mass[from]);
    }
  }
  return rates;
}

/** The random model: a share k of all ordered pairs, as matrix indices. */
export function randomPairs(random: Random, nodes: number, density: number): number[] {
  const pairs = Array.from({ length: nodes * nodes }, (_, pair) => pair).filter((pair) => pair % (nodes + 1) !== 0);
  return random.shuffle(pairs).slice(0, Math.round(density * pairs.length));
}

const SINKS = 3;

/** The sink model: both directions between the best-connected nodes and enough clients to make a share k of all pairs. */
export function sinkPairs(random: Random, graph: Graph, density: number, clients: 'uniform' | 'local'): number[] {
  const { nodes } = graph;
  const byDegree = [...Array(nodes).keys()].sort((a, b) => arcsOut(graph, b).length - arcsOut(graph, a).length);
  const sinks = byDegree.slice(0, SINKS);
  const others = random.shuffle(byDegree.slice(SINKS));
  if (clients === 'local') {
    const hops = sinks.map((sink) => new Spf(graph).run(sink, new Int32Array(graph.arcs).fill(1)).distance);
    const remoteness = (node: number): number => sum(hops.map((distance) => distance[node]));
    others.sort((a, b) => remoteness(a) - remoteness(b));
  }
  return others
    .slice(0, Math.round((density * nodes * (nodes - 1)) / (2 * SINKS)))
    .flatMap((client) => sinks.flatMap((sink) => [client * nodes + sink, sink * nodes + client]));
}

/** High-priority traffic between these pairs that makes up a share f of all traffic. */
export function highTraffic(random: Random, pairs: number[], low: Float64Array, share: number): Float64Array {
  const weights = pairs.map(() => random.between(1, 4));
  const perWeight = (sum(low) * share) / (1 - share) / sum(weights);
  const rates = new Float64Array(low.length);
  for (const [i, pair] of pairs.entries()) rates[pair] = weights[i] * perWeight;
  return rates;
}
