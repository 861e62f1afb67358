import { expect, test } from 'vitest';
import { Random } from '../../src/network/random.ts';
import { arcCost, compareCosts } from '../../src/routing/cost.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { currentMetrics, modelOf, withLinksDown } from '../../src/routing/graph.ts';
import { networkOf, randomNetwork, triangle } from '../support/networks.js';

const DIRECT = Int32Array.of(1, 1, 1, 1, 1, 1);
const SPLIT = Int32Array.of(1, 1, 1, 1, 2, 2);
const phi = (x, c) =>
  Math.max(
    x,
    3 * x - (2 * c) / 3,
    10 * x - (16 * c) / 3,
    70 * x - (178 * c) / 3,
    500 * x - (1468 * c) / 3,
    5000 * x - (16318 * c) / 3,
  );

test.each([
  ['one topology, direct', DIRECT, DIRECT, 1 / 3, 64 / 9],
  ['one topology, split', SPLIT, SPLIT, 1 / 2, 4 / 3],
  ['two topologies', DIRECT, SPLIT, 1 / 3, 11 / 9],
])("the paper's triangle: %s", (_, high, low, highCost, lowCost) => {
  const { cost } = evaluate(modelOf(triangle()), { high, low }).score;
  expect(cost.high).toBeCloseTo(highCost, 12);
  expect(cost.low).toBeCloseTo(lowCost, 12);
});

test('the arc cost is the largest of its six lines', () => {
  for (let load = 0; load < 130; load++) expect(arcCost(load, 100)).toBeCloseTo(phi(load, 100), 8);
  expect(arcCost(2, 0)).toBe(10000);
});

test('a rounding difference in the high cost leaves the choice to the low cost', () => {
  expect(compareCosts({ high: 0.1 + 0.2, low: 1 }, { high: 0.3, low: 2 })).toBe(-1);
  expect(compareCosts({ high: 0.31, low: 1 }, { high: 0.3, low: 2 })).toBe(1);
});

test('traffic with no path is cut off and loads nothing', () => {
  const network = networkOf({
    size: 3,
    links: [{ ends: [0, 1] }, { ends: [1, 2] }],
    low: [
      [0, 2, 5],
      [0, 1, 1],
    ],
  });
  const { score, load } = evaluate(modelOf(network), withLinksDown(currentMetrics(network), [1]));
  expect(score.cutOff).toEqual({ high: 0, low: 5 });
  expect([...load.low]).toEqual([1, 0, 0, 0]);
});

/** Floyd–Warshall, then every path walked one by one. */
function walkPaths({ nodes, from, to }, metric, demand, visit) {
  const distance = Array.from({ length: nodes }, (_, i) =>
    Array.from({ length: nodes }, (_, j) => (i === j ? 0 : Infinity)),
  );
  for (const [arc, weight] of metric.entries())
    distance[from[arc]][to[arc]] = Math.min(distance[from[arc]][to[arc]], weight);
  for (let via = 0; via < nodes; via++) {
    for (const row of distance) for (let j = 0; j < nodes; j++) row[j] = Math.min(row[j], row[via] + distance[via][j]);
  }
  const walk = (pair, node, share) => {
    const end = pair % nodes;
    const hops = [...metric.keys()].filter(
      (arc) => from[arc] === node && metric[arc] + distance[to[arc]][end] === distance[node][end],
    );
    for (const arc of hops) {
      visit(pair, arc, share / hops.length);
      walk(pair, to[arc], share / hops.length);
    }
  };
  for (const [pair, rate] of demand.entries()) if (rate > 0) walk(pair, Math.floor(pair / nodes), 1);
}

function slowCost({ graph, periods, objective }, metrics) {
  const cost = { high: 0, low: 0 };
  for (const period of periods) {
    const [high, low] = ['high', 'low'].map((name) => {
      const load = Array(graph.arcs).fill(0);
      walkPaths(graph, metrics[name], period[name], (pair, arc, share) => {
        load[arc] += share * period[name][pair];
      });
      return load;
    });
    const delays = Array(graph.nodes ** 2).fill(0);
    walkPaths(graph, metrics.high, period.high, (pair, arc, share) => {
      const c = graph.capacity[arc];
      delays[pair] += share * ((12 / c) * (phi(high[arc], c) / c + 1) + graph.delay[arc]);
    });
    if (objective.kind === 'sla') for (const delay of delays) cost.high += delay > 25 ? 100 + delay - 25 : 0;
    for (const [arc, c] of graph.capacity.entries()) {
      if (objective.kind === 'load') cost.high += phi(high[arc], c);
      if (objective.kind !== 'utilization') cost.low += phi(low[arc], Math.max(c - high[arc], 0));
      else
        Object.assign(cost, {
          high: Math.max(cost.high, high[arc] / c),
          low: Math.max(cost.low, (high[arc] + low[arc]) / c),
        });
    }
  }
  return cost;
}

test.each(['load', 'sla', 'utilization'])('%s costs agree with walking every path', (kind) => {
  for (let seed = 1; seed <= 40; seed++) {
    const model = modelOf(randomNetwork(seed, { periodCount: 1 + (seed % 3), objective: { kind } }));
    const random = new Random(seed);
    const draw = () => Int32Array.from({ length: model.graph.arcs }, () => 1 + random.below(3));
    const metrics = { high: draw(), low: draw() };
    const [fast, slow] = [evaluate(model, metrics).score.cost, slowCost(model, metrics)];
    expect(fast.high).toBeCloseTo(slow.high, 5);
    expect(fast.low).toBeCloseTo(slow.low, 5);
  }
});
