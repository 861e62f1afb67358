import { expect, test } from 'vitest';
import { optimize } from '../../src/optimize/optimize.ts';
import { problemOf } from '../../src/optimize/problem.ts';
import { ease } from '../../src/optimize/rollout/ease.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { randomNetwork } from '../support/networks.js';

test('easing costs nothing, reports its order truly, and makes safe some moves that no order could', async () => {
  let mended = 0;
  for (let seed = 1; seed <= 10; seed++) {
    const network = randomNetwork(seed, { size: 8, rate: 200 });
    // Well-tuned metrics at both ends leave little room on the way.
    const tuned = async (search) =>
      (await optimize(problemOf(network), { seed: search, effort: 'quick', algorithm: 'default' })).metrics;
    const problem = { ...problemOf(network), current: await tuned(1) };
    const { current, graph } = problem;
    const metrics = await tuned(2);
    const eased = ease(problem, {
      metrics,
      home: current,
      yardstick: {},
      ceiling: 99,
      seed,
      stream: 0,
      work: 1e7,
      seconds: Infinity,
    });

    const [before, after] = [metrics, eased.metrics].map((set) => evaluate(problem, set).score);
    for (const name of ['high', 'low']) expect(after.cost[name]).toBeLessThanOrEqual(before.cost[name] * (1 + 1e-9));
    const peak = (to, moved) => {
      const mix = (name) =>
        to[name].map((metric, arc) => (moved.includes(graph.from[arc]) ? metric : current[name][arc]));
      return evaluate(problem, { high: mix('high'), low: mix('low') }).score.maxUtilization;
    };
    const limit = Math.max(peak(current, []), after.maxUtilization);
    const along = eased.routers.map((_, i) => peak(eased.metrics, eased.routers.slice(0, i + 1)) / limit);
    expect(eased.strain).toBeCloseTo(Math.max(1.02, ...along), 9);
    expect(peak(eased.metrics, eased.routers)).toBe(after.maxUtilization);
    if (eased.strain <= 1.02 && String(eased.metrics.low) !== String(metrics.low)) mended++;
  }
  expect(mended).toBeGreaterThan(0);
});
