import { expect, test } from 'vitest';
import { currentMetrics } from '../../src/routing/graph.ts';
import { randomNetwork } from '../support/networks.js';
import { planOf } from '../support/plans.js';

test('a plan is the same on any number of threads', async () => {
  const network = randomNetwork(2, { size: 80, extra: 30, platform: (i) => ['junos', 'ios', 'bird'][i % 3] });
  const { high, low } = currentMetrics(network);
  const metrics = { high: high.with(3, 40), low: low.map((metric, arc) => (arc % 50 === 0 ? 30 : metric)) };
  const json = async (threads) => JSON.stringify((await planOf(network, { metrics, threads })).plan);
  expect(await json(2)).toBe(await json(1));
});
