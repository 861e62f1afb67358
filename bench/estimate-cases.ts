import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadInventory } from '../src/inventory/load.ts';
import { byClass, DEFAULT_OBJECTIVE, type Period } from '../src/network/model.ts';
import { Random } from '../src/network/random.ts';
import { evaluate } from '../src/routing/evaluate.ts';
import { arcsOut, buildGraph, currentMetrics, type Metrics, type Model, modelOf } from '../src/routing/graph.ts';
import { logNormals } from '../src/traffic/estimate/scatter.ts';
import { inventoriesIn, inventoryIn, variantOf } from './inventories.ts';
import { backboneTopology, powerLawTopology, randomTopology } from './topologies.ts';
import { sum } from './traffic.ts';

/** A network with the metrics in use, and one period of true traffic. */
export interface Case {
  name: string;
  model: Model;
  current: Metrics;
}

function caseOf(name: string, inventory: string): Case {
  const { network } = loadInventory(inventory);
  return { name, model: modelOf(network), current: currentMetrics(network) };
}

export function dayCases(data: string): Case[] {
  const file = inventoryIn(data, 'abilene');
  const folder = join(dirname(file), 'day');
  return (existsSync(folder) ? readdirSync(folder).sort() : [])
    .flatMap((entry) => /^(.+)-low\.csv$/.exec(entry)?.[1] ?? [])
    .map((period) =>
      caseOf(`abilene ${period}`, variantOf(file, { traffic: byClass((name) => `day/${period}-${name}.csv`) })),
    );
}

export function liveCases(data: string): Case[] {
  return [...inventoriesIn(join(data, 'live'))].map(([name, file]) => caseOf(name, file));
}

const CAPACITIES = [155, 622, 2500, 2500, 10_000, 10_000, 10_000];
const HEAVY = { pairs: 5, share: 0.3 };

/**
 * Links of 155 Mbit/s to 10 Gbit/s with metrics by inverse capacity. Traffic strays far from gravity, and five pairs carry
 * 30% of it. Odd seeds have a high class, and every third peaks at 60% today, not 95%.
 */
export function mixedCase(seed: number): Case {
  const random = new Random(seed, 7);
  const { nodes, links } = [backboneTopology, randomTopology, powerLawTopology, backboneTopology][seed % 4](random, 20);
  const mixed = links.map((link) => ({ ...link, capacity: CAPACITIES[random.below(CAPACITIES.length)] }));
  const graph = buildGraph(nodes, mixed);
  const mass = logNormals(random, nodes, 0.5).map(
    (factor, node) => factor * sum(Array.from(arcsOut(graph, node), (arc) => graph.capacity[arc])),
  );
  const massOf = (pair: number) => (pair % (nodes + 1) === 0 ? 0 : mass[Math.floor(pair / nodes)] * mass[pair % nodes]);
  const rates = logNormals(random, nodes * nodes, seed % 5 < 2 ? 0.5 : 1).map((factor, pair) => factor * massOf(pair));
  const extra = (sum(rates) * HEAVY.share) / (1 - HEAVY.share) / HEAVY.pairs;
  const larger = [...rates.keys()].sort((a, b) => massOf(b) - massOf(a)).slice(0, rates.length / 2);
  for (const pair of random.shuffle(larger).slice(0, HEAVY.pairs)) rates[pair] += extra;
  const marked = rates.map(() => (seed % 2) * random.between(0.1, 0.3));

  const current = byClass(() => Int32Array.from(graph.capacity, (capacity) => Math.round(100_000 / capacity)));
  const scaled = (scale: number): Model => {
    const period: Period = {
      name: 'default',
      high: rates.map((rate, pair) => scale * rate * marked[pair]),
      low: rates.map((rate, pair) => scale * rate * (1 - marked[pair])),
    };
    return { graph, objective: DEFAULT_OBJECTIVE, periods: [period] };
  };
  const peak = seed % 3 === 0 ? 0.6 : 0.95;
  return { name: `mixed ${seed}`, model: scaled(peak / evaluate(scaled(1), current).score.maxUtilization), current };
}
