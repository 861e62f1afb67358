import { byClass, DEFAULT_OBJECTIVE, type Objective } from '../src/network/model.ts';
import { Random } from '../src/network/random.ts';
import type { Problem } from '../src/optimize/problem.ts';
import { evaluate } from '../src/routing/evaluate.ts';
import { buildGraph, type Metrics, type Model } from '../src/routing/graph.ts';
import { backboneTopology, powerLawTopology, randomTopology } from './topologies.ts';
import { gravityTraffic, highTraffic, randomPairs, sinkPairs, sum } from './traffic.ts';

const TOPOLOGIES = { random: randomTopology, 'power-law': powerLawTopology, backbone: backboneTopology };

/** The paper's single topology is strict unless an experiment relaxes it. */
export const PAPER_OBJECTIVE: Objective = { ...DEFAULT_OBJECTIVE, singleSlack: 0 };

export interface Recipe {
  topology: keyof typeof TOPOLOGIES;
  /** The backbone always has 16. Default 30. */
  nodes?: number;
  /** Mean link utilisation under equal metrics, which is the least that any routing has. */
  utilization: number;
  /** The paper's f and k. Defaults 0.3 and 0.1. */
  highShare?: number;
  density?: number;
  /** Where the sink model puts its clients. Without it, high-priority pairs are random. */
  clients?: 'uniform' | 'local';
  objective?: Partial<Objective>;
  seed?: number;
}

export function meanUtilization(model: Model, metrics: Metrics): number {
  return sum(evaluate(model, metrics).utilization) / model.graph.arcs;
}

/** A network of the paper's experiments, with equal metrics. One seed gives one topology and one low-priority pattern. */
export function generate(recipe: Recipe): Problem {
  const { highShare = 0.3, density = 0.1, clients, seed = 1 } = recipe;
  const random = new Random(seed);
  const { nodes, links } = TOPOLOGIES[recipe.topology](random, recipe.nodes);
  const graph = buildGraph(nodes, links);
  const low = gravityTraffic(random, nodes);
  const pairs = clients ? sinkPairs(random, graph, density, clients) : randomPairs(random, nodes, density);
  const traffic = { high: highTraffic(random, pairs, low, highShare), low };
  const objective = { ...PAPER_OBJECTIVE, ...recipe.objective };
  const current = byClass(() => new Int32Array(graph.arcs).fill(1));
  const maxPaths = new Int32Array(nodes).fill(16);
  const scale =
    recipe.utilization / meanUtilization({ graph, objective, maxPaths, periods: [{ name: '', ...traffic }] }, current);
  return {
    graph,
    objective,
    periods: [{ name: 'all', ...byClass((trafficClass) => traffic[trafficClass].map((rate) => rate * scale)) }],
    current,
    locked: new Uint8Array(graph.arcs),
    maxPaths,
    riskGroups: new Map(),
  };
}
