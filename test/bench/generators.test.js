import { describe, expect, test } from 'vitest';
import { generate, meanUtilization } from '../../bench/instance.ts';
import { sum } from '../../bench/traffic.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { arcsOut } from '../../src/routing/graph.ts';
import { Spf } from '../../src/routing/spf.ts';

const degrees = (graph) => Array.from({ length: graph.nodes }, (_, node) => arcsOut(graph, node).length);

function highPairs({ graph, periods }) {
  const pairs = [...periods[0].high.keys()].filter((pair) => periods[0].high[pair] > 0);
  return pairs.map((pair) => [Math.floor(pair / graph.nodes), pair % graph.nodes]);
}

describe.each([
  ['random', 30, 150, 1.2],
  ['power-law', 30, 162, 1.2],
  ['backbone', 16, 70, 8],
])('the %s topology', (topology, nodes, arcs, leastDelay) => {
  test.each([1, 2, 3])("has the paper's size and is simple and connected (seed %d)", (seed) => {
    const problem = generate({ topology, utilization: 0.5, seed });
    const { graph } = problem;
    expect(graph).toMatchObject({ nodes, arcs });
    expect(new Set(Array.from(graph.from, (from, arc) => `${from} ${graph.to[arc]}`)).size).toBe(arcs);
    expect(evaluate(problem, problem.current).score.cutOff).toEqual({ high: 0, low: 0 });
    expect(graph.delay.every((delay) => delay >= leastDelay && delay <= 15)).toBe(true);
  });
});

test('random degrees are near-equal, and power-law degrees are not', () => {
  const spread = (topology) => degrees(generate({ topology, nodes: 100, utilization: 0.5 }).graph);
  expect(new Set(spread('random'))).toEqual(new Set([4, 5, 6]));
  expect(Math.max(...spread('power-law'))).toBeGreaterThan(18);
});

test('traffic has the asked load, share and density', () => {
  const problem = generate({ topology: 'random', utilization: 0.62, highShare: 0.4, density: 0.3 });
  const { high, low } = problem.periods[0];
  expect(meanUtilization(problem, problem.current)).toBeCloseTo(0.62, 9);
  expect(sum(high) / (sum(high) + sum(low))).toBeCloseTo(0.4, 9);
  expect(highPairs(problem)).toHaveLength(261);
  expect(low.filter((rate) => rate > 0)).toHaveLength(870);
});

test('sink traffic runs both ways between three hubs and their clients, which are nearer if local', () => {
  const hops = ['local', 'uniform'].map((clients) => {
    const problem = generate({ topology: 'power-law', utilization: 0.5, clients });
    const degree = degrees(problem.graph);
    const third = degree.toSorted((a, b) => b - a)[2];
    const pairs = highPairs(problem);
    for (const [from, to] of pairs) {
      expect(Math.max(degree[from], degree[to])).toBeGreaterThanOrEqual(third);
      expect(pairs).toContainEqual([to, from]);
    }
    return sum(pairs.map(([from, to]) => new Spf(problem.graph).run(to, problem.current.low).distance[from]));
  });
  expect(hops[0]).toBeLessThan(hops[1]);
});
