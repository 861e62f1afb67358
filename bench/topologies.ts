import type { Random } from '../src/network/random.ts';
import type { GraphLink } from '../src/routing/graph.ts';

export interface Topology {
  nodes: number;
  links: GraphLink[];
}

type Pair = [number, number];

/** Mbit/s on every link (Kwong et al. §5.1). */
const CAPACITY = 500;

function withDelays(nodes: number, pairs: Pair[], least: number, random: Random): Topology {
  return {
    nodes,
    links: pairs.map(([from, to]) => ({ from, to, capacity: CAPACITY, delay: random.between(least, 15) })),
  };
}

/**
 * Near-equal degrees: a tenth of the nodes have one link more than the mean, and a tenth one fewer. A ring keeps the
 * network connected, and random chords join the nodes that are furthest short of their degree.
 */
export function randomTopology(random: Random, nodes = 30): Topology {
  if (nodes < 8) throw new RangeError('A mean degree of 5 needs at least 8 nodes');
  const all = Array.from({ length: nodes }, (_, node) => node);
  const pairs = all.map((node): Pair => [node, (node + 1) % nodes]);
  const neighbours = all.map((node) => new Set([(node + 1) % nodes, (node + nodes - 1) % nodes]));
  const offsets = random.shuffle(all.map((node) => Number(node % 10 === 8) - Number(node % 10 === 9)));
  const filled = (node: number): number => neighbours[node].size + offsets[node];
  while (pairs.length < 2.5 * nodes) {
    const [from, ...rest] = random.shuffle(all).sort((a, b) => filled(a) - filled(b));
    const to = rest.filter((node) => !neighbours[from].has(node))[0];
    neighbours[from].add(to);
    neighbours[to].add(from);
    pairs.push([from, to]);
  }
  return withDelays(nodes, pairs, 1.2, random);
}

/** Preferential attachment, three links for each node after the third: 30 nodes have the paper's 162 arcs. */
export function powerLawTopology(random: Random, nodes = 30): Topology {
  const pairs = [0, 1, 2].map((node): Pair => [node, 3]);
  for (let node = 4; node < nodes; node++) {
    const ends = pairs.flat();
    const chosen = new Set<number>();
    while (chosen.size < 3) chosen.add(ends[random.below(ends.length)]);
    for (const other of chosen) pairs.push([other, node]);
  }
  return withDelays(nodes, pairs, 1.2, random);
}

/** Each city's links to those listed after it. */
const BACKBONE: Record<string, string[]> = {
  seattle: ['sanFrancisco', 'saltLake', 'denver', 'chicago'],
  sanFrancisco: ['losAngeles', 'saltLake', 'denver', 'chicago'],
  losAngeles: ['saltLake', 'phoenix', 'dallas'],
  saltLake: ['denver'],
  phoenix: ['denver', 'dallas', 'houston'],
  denver: ['kansasCity', 'dallas'],
  dallas: ['houston', 'kansasCity', 'atlanta'],
  houston: ['atlanta', 'miami'],
  kansasCity: ['chicago', 'atlanta', 'washington'],
  chicago: ['toronto', 'newYork', 'washington'],
  atlanta: ['miami', 'washington'],
  miami: ['washington'],
  toronto: ['newYork', 'boston'],
  washington: ['newYork'],
  newYork: ['boston'],
  boston: [],
};

/** An invented North American backbone of the size of the paper's, which is not published: 16 nodes and 70 arcs. */
export function backboneTopology(random: Random): Topology {
  const cities = Object.keys(BACKBONE);
  const pairs = cities.flatMap((city, from) => BACKBONE[city].map((other): Pair => [from, cities.indexOf(other)]));
  return withDelays(cities.length, pairs, 8, random);
}
