import { describe, expect, test } from 'vitest';
import { CLASSES } from '../../src/network/model.ts';
import { optimize } from '../../src/optimize/optimize.ts';
import { problemOf } from '../../src/optimize/problem.ts';
import { compareCosts } from '../../src/routing/cost.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { withLinksDown } from '../../src/routing/graph.ts';
import { changedArcs, excessPaths, KINDS } from '../support/metrics.js';
import { networkOf, randomNetwork, triangle } from '../support/networks.js';

const QUICK = { seed: 1, effort: 'quick', algorithm: 'default', unguarded: true };

async function solve(network, options = {}) {
  const problem = problemOf(network);
  const result = await optimize(problem, { ...QUICK, ...options });
  const scoreOf = (metrics) => evaluate(problem, metrics).score;
  const single = scoreOf({ high: result.single, low: result.single });
  return {
    problem,
    ...result,
    ...evaluate(problem, result.metrics),
    single,
    scoreOf,
    before: scoreOf(problem.current),
  };
}

const between = (...pairs) => pairs.map((ends) => ({ ends }));

describe('the optimum', () => {
  test.each([1, 2, 3, 4, 5])('of the triangle is ⟨1/3, 11/9⟩, by one change (seed %i)', async (seed) => {
    const { problem, metrics, score, single } = await solve(triangle(), { seed });
    expect(score.cost.high).toBeCloseTo(1 / 3, 9);
    expect(score.cost.low).toBeCloseTo(11 / 9, 9);
    expect(single.cost.low).toBeCloseTo(64 / 9, 9);
    expect(CLASSES.map((name) => changedArcs(metrics[name], problem.current[name]))).toEqual([[], [4]]);
  });

  test('of one topology on the triangle is ⟨1/2, 4/3⟩ once ε allows it', async () => {
    const { single, score } = await solve(triangle({ objective: { singleSlack: 0.5 } }));
    expect(single.cost.high).toBeCloseTo(1 / 2, 9);
    expect(single.cost.low).toBeCloseTo(4 / 3, 9);
    expect(score.cost.high).toBeCloseTo(1 / 3, 9);
  });

  test.each(['load', 'utilization'])(
    'of a small network is no worse than exhaustive search finds (%s)',
    async (kind) => {
      for (let seed = 1; seed <= 4; seed++) {
        const network = randomNetwork(seed, {
          size: 4,
          extra: 3,
          rate: 900,
          objective: { kind, symmetric: true, minGain: 0 },
        });
        network.periods[0].high.fill(0);
        for (const { ends } of network.links) ends[1].current = ends[0].current;
        const { score, scoreOf } = await solve(network, { effort: 'normal' });
        let least = Number.POSITIVE_INFINITY;
        for (let code = 0; code < 3 ** 6; code++) {
          const metric = Int32Array.from({ length: 12 }, (_, arc) => 1 + (Math.floor(code / 3 ** (arc >> 1)) % 3));
          least = Math.min(least, scoreOf({ high: metric, low: metric }).cost.low);
        }
        expect(score.cost.low).toBeLessThanOrEqual(least * (1 + 1e-9));
      }
    },
  );

  test.each(KINDS)('with two topologies is never worse than with one (%s)', async (kind) => {
    for (let seed = 1; seed <= 5; seed++) {
      const { score, single } = await solve(randomNetwork(seed, { objective: { kind, minGain: 0, singleSlack: 0 } }));
      expect(compareCosts(score.cost, single.cost)).toBeLessThanOrEqual(0);
    }
  });
});

describe('stability', () => {
  // Splitting over both links lowers the cost from 3 · 0.34 − 2/3 to 0.34, by 3.8%.
  const pair = (minGain) =>
    networkOf({
      size: 2,
      links: [{ ends: [0, 1] }, { ends: [0, 1], metric: 2 }],
      low: [[0, 1, 0.34]],
      objective: { minGain },
    });

  test('metrics change only for a gain of min_gain', async () => {
    expect((await solve(pair(0.03))).score.cost.low).toBeCloseTo(0.34, 9);
    const { problem, metrics, budgets } = await solve(pair(0.04));
    expect(metrics).toEqual(problem.current);
    expect(budgets).toEqual([]);
  });

  test('a class with no traffic keeps its metrics', async () => {
    for (const idle of CLASSES) {
      const network = randomNetwork(3, { rate: 600 });
      network.periods[0][idle].fill(0);
      const { problem, metrics } = await solve(network);
      expect(metrics[idle]).toEqual(problem.current[idle]);
      expect(metrics).not.toEqual(problem.current);
    }
  });

  test.each(KINDS)('every changed metric earns something (%s)', async (kind) => {
    for (let seed = 1; seed <= 5; seed++) {
      const { problem, metrics, score, scoreOf } = await solve(randomNetwork(seed, { objective: { kind } }));
      for (const name of CLASSES) {
        for (const arc of changedArcs(metrics[name], problem.current[name])) {
          const { cost } = scoreOf({ ...metrics, [name]: metrics[name].with(arc, problem.current[name][arc]) });
          expect(CLASSES.some((each) => cost[each] > score.cost[each] * (1 + 1e-10))).toBe(true);
        }
      }
    }
  });

  test('new metrics are at the scale of the current ones', async () => {
    const network = randomNetwork(2, { size: 12 });
    for (const { ends } of network.links) for (const end of ends) end.current = { high: 1000, low: 1000 };
    const { metrics, score, before } = await solve(network);
    expect(compareCosts(score.cost, before.cost)).toBe(-1);
    expect(Math.abs(metrics.low.toSorted()[metrics.low.length >> 1] - 1000)).toBeLessThan(250);
  });
});

describe('limits', () => {
  test('a router is given no more next hops than it installs', async () => {
    const links = Array.from({ length: 6 }, (_, i) => ({ ends: [0, 1], metric: 1 + i }));
    const network = networkOf({ size: 2, links, low: [[0, 1, 3.6]] });
    network.routers[0].maxPaths = 4;
    const { problem, metrics, score } = await solve(network);
    expect(excessPaths(problem, metrics)).toBe(0);
    expect(score.maxUtilization).toBeCloseTo(0.9, 9);
  });

  test('a drained link stays empty, however much it would help', async () => {
    const links = [
      ...between([0, 1], [1, 2], [2, 3], [0, 2]),
      { ends: [0, 3], metric: 65535, drained: true, capacity: 100 },
    ];
    for (const link of links.slice(0, 4)) link.metric = 20000;
    const { metrics, load, score, before } = await solve(
      networkOf({
        size: 4,
        links,
        low: [
          [0, 3, 2],
          [0, 2, 2],
        ],
      }),
    );
    expect(score.cost.low).toBeLessThan(before.cost.low);
    expect(load.low[8]).toBe(0);
    expect(metrics.low[0] + metrics.low[2] + metrics.low[4]).toBeLessThan(65535);
  });

  test('under an SLA, the high class is not left to overload a link for the sake of delay', async () => {
    const links = [
      { ends: [0, 1], capacity: 1000, delay: 5 },
      { ends: [0, 1], capacity: 1000, delay: 60, metric: 2 },
    ];
    const { score, before } = await solve(
      networkOf({ size: 2, links, high: [[0, 1, 1050]], objective: { kind: 'sla' } }),
    );
    expect([before.cost.high, before.peak.high]).toEqual([0, 1.05]);
    expect(score.peak.high).toBeCloseTo(0.525, 9);
  });

  test('high_slack is spent on the low class, and no more than that', async () => {
    const plain = await solve(randomNetwork(4, { size: 10 }));
    const { score } = await solve(randomNetwork(4, { size: 10, objective: { highSlack: 0.1 } }));
    expect(score.cost.low).toBeLessThan(plain.score.cost.low);
    expect(score.cost.high).toBeLessThanOrEqual(plain.score.cost.high * 1.1 * (1 + 1e-9));
  });

  test('planning for failures changes the way round, though the intact network gains nothing', async () => {
    const links = [
      [10, 1],
      [1, 2],
      [10, 3],
    ].map(([capacity, metric]) => ({ ends: [0, 1], capacity, metric }));
    const worst = async (failures) => {
      const { metrics, scoreOf } = await solve(
        networkOf({ size: 2, links, low: [[0, 1, 3]], objective: { failures } }),
      );
      return Math.max(...[0, 1, 2].map((link) => scoreOf(withLinksDown(metrics, [link])).maxUtilization));
    };
    expect(await worst('none')).toBeCloseTo(3, 9);
    expect(await worst('links')).toBeCloseTo(0.3, 9);
  });

  test('the intact network gives up no more than failure_slack', async () => {
    const run = (objective) => solve(randomNetwork(5, { size: 10, extra: 20, objective }));
    const [plain, robust] = [await run({ minGain: 0 }), await run({ failures: 'links', failureSlack: 0.05 })];
    expect(compareCosts(robust.score.cost, plain.score.cost)).toBe(1);
    for (const name of CLASSES) expect(robust.score.cost[name]).toBeLessThanOrEqual(plain.score.cost[name] * 1.051);
  });

  test('over several periods, a little cost is given up for a lower peak, but never against the current metrics', async () => {
    // Splitting over both paths halves the peak, and costs 0.675 where the direct link costs 0.663.
    const periods = [0.44, 0.01].map((rate) => ({ low: [[0, 2, rate]] }));
    const peak = async (metric, periodSlack) => {
      const links = [...between([0, 1], [1, 2]), { ends: [0, 2], metric }];
      return (await solve(networkOf({ size: 3, links, periods, objective: { periodSlack } }))).score.maxUtilization;
    };
    expect(await peak(5, 0.03)).toBeCloseTo(0.22, 9);
    expect(await peak(5, 0.01)).toBeCloseTo(0.44, 9);
    expect(await peak(1, 0.03)).toBeCloseTo(0.44, 9);
  });

  test('each budget keeps to its count and buys no less than the one before', async () => {
    const { problem, budgets, before, scoreOf } = await solve(randomNetwork(1, { size: 16 }));
    expect(budgets.map(({ maxChanges }) => maxChanges)).toEqual([1, 2, 5, 10]);
    let { cost } = before;
    for (const { maxChanges, metrics } of budgets) {
      for (const name of CLASSES)
        expect(changedArcs(metrics[name], problem.current[name]).length).toBeLessThanOrEqual(maxChanges);
      expect(compareCosts(scoreOf(metrics).cost, cost)).toBe(-1);
      cost = scoreOf(metrics).cost;
    }
  });
});

describe('running', () => {
  test.each([true, false])(
    'the number of threads makes no difference, and the seed does (unguarded: %s)',
    async (unguarded) => {
      const problem = problemOf(randomNetwork(7, { size: 8, objective: { failures: 'links', highSlack: 0.02 } }));
      const options = { ...QUICK, unguarded };
      const one = await optimize(problem, { ...options, threads: 1 });
      expect(await optimize(problem, { ...options, threads: 4 })).toEqual(one);
      expect(await optimize(problem, { ...options, seed: 2 })).not.toEqual(one);
    },
  );

  test.each([true, false])(
    'a time limit too short for any search gives valid metrics, and says so (unguarded: %s)',
    async (unguarded) => {
      const { timedOut, score, before } = await solve(randomNetwork(1, { size: 20 }), { timeLimit: 1e-6, unguarded });
      expect(timedOut).toBe(true);
      expect(compareCosts(score.cost, before.cost)).toBeLessThanOrEqual(0);
    },
  );

  test('progress only rises', async () => {
    const seen = [];
    await solve(randomNetwork(1, { objective: { failures: 'links' } }), {
      unguarded: false,
      onProgress: (_, done) => seen.push(done),
    });
    expect(seen.length).toBeGreaterThan(3);
    expect([0, ...seen, 1]).toEqual([0, ...seen, 1].toSorted((a, b) => a - b));
  });
});
