import { expect, test } from 'vitest';
import { tracePaths } from '../../src/plan/paths.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { currentMetrics, modelOf } from '../../src/routing/graph.ts';
import { networkOf, randomNetwork, triangle } from '../support/networks.js';
import { planOf, randomMetrics } from '../support/plans.js';

test("on the paper's triangle, one low metric moves half of the low traffic onto the detour", async () => {
  const network = triangle();
  const { high, low } = currentMetrics(network);
  const { plan } = await planOf(network, { metrics: { high, low: low.with(4, 2) } });
  const rate = expect.closeTo(1 / 3, 12);
  expect(plan.moves).toEqual([
    {
      link: 4,
      class: 'low',
      rate,
      pairs: [{ from: 'r0', to: 'r2', rate }],
      off: [{ link: 4, rate }],
      onto: [
        { link: 0, rate },
        { link: 2, rate },
      ],
    },
  ]);
  expect(plan.current.headroom).toBeCloseTo(0);
  expect(plan.planned.headroom).toBeCloseTo(0.5);
});

test('what a change moves equals the difference of two full evaluations', async () => {
  for (let seed = 1; seed <= 5; seed++) {
    const network = randomNetwork(seed);
    const metrics = randomMetrics(network, seed, 4);
    const { plan } = await planOf(network, { metrics });
    expect(plan.moves.length).toBe(plan.changes.high + plan.changes.low);
    for (const { link, class: name, off, onto, rate } of plan.moves) {
      const reverted = { ...metrics, [name]: metrics[name].with(link, plan.links[link].current[name]) };
      const gain = evaluate(modelOf(network), reverted).load[name].map(
        (load, arc) => plan.links[arc].load[name] - load,
      );
      expect(onto[0]?.rate ?? 0).toBeCloseTo(Math.max(0, ...gain), 6);
      for (const left of off) expect(-gain[left.link]).toBeCloseTo(left.rate, 6);
      expect(rate).toBeGreaterThanOrEqual(Math.max(...gain) - 1e-6);
    }
  }
});

test('traffic splits at each hop, not over whole paths', () => {
  const links = [
    [0, 1],
    [0, 2],
    [1, 3],
    [2, 3],
    [2, 3],
  ].map((ends, i) => ({ ends, capacity: 1000, delay: i + 1 }));
  const network = networkOf({ size: 4, links });
  const { low, high } = tracePaths(network, currentMetrics(network), 0, 3);
  expect(low.paths.map(({ routers, share, delay }) => [routers.join(), share, delay])).toEqual([
    ['r0,r1,r3', 0.5, 4],
    ['r0,r2,r3', 0.25, 6],
    ['r0,r2,r3', 0.25, 7],
  ]);
  expect(low.delay).toBe(5.25);
  // Two hops of 1500 bytes at 1 Gbit/s.
  expect(high.delay).toBeCloseTo(5.25 + 2 * 0.012, 9);
});

test('paths beyond the listed ones are accounted for', () => {
  const links = Array.from({ length: 60 }, (_, i) => ({ ends: [i >> 1, (i >> 1) + 1] }));
  const network = networkOf({ size: 31, links });
  const { paths, unlisted } = tracePaths(network, currentMetrics(network), 0, 30).low;
  expect(unlisted).toBeCloseTo(1 - paths.length / 2 ** 30, 12);
});
