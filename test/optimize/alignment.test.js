import { expect, test } from 'vitest';
import { problemOf } from '../../src/optimize/problem.ts';
import { platformOf } from '../../src/platforms/registry.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { metricsOf, subsetsOf } from '../support/guards.js';
import { networkOf, randomNetwork } from '../support/networks.js';
import { planOf, withMetrics } from '../support/plans.js';

/** The metrics that the configs hold. Without a cost of its own, the high class follows the low one. */
function metricsIn(network, configs) {
  const costs = network.links.flatMap(({ ends }) =>
    ends.map((end) => configs[end.router].facts.interfaces.find(({ name }) => name === end.interface).ospf),
  );
  return {
    high: Int32Array.from(costs, ({ cost, topologyCosts }) => [...topologyCosts.values()][0] ?? cost),
    low: Int32Array.from(costs, ({ cost }) => cost),
  };
}

/** Deploys `inUse`, plans a change to the classifier, and pushes that on paper through every part of every wave. */
async function reclassified(first, inUse, high = { dscp: [34] }) {
  const deployed = (await planOf(first, { metrics: inUse })).predicted;
  const network = { ...withMetrics(first, inUse), high: { ...first.high, ...high } };
  const { plan } = await planOf(network, { configs: deployed });
  const problem = problemOf(network);
  let configs = [...deployed.values()];
  let worst = 0;
  for (const { name, waves } of plan.rollout.stages) {
    for (const { routers } of waves) {
      const after = configs.map((config, i) => {
        const step = routers.includes(`r${i}`) && plan.routers[i].steps.find(({ stage }) => stage === name);
        return step ? platformOf(config.platform).apply(config, step.commands) : config;
      });
      for (const part of subsetsOf(routers)) {
        const mixed = configs.map((config, i) => (part.includes(`r${i}`) ? after[i] : config));
        const metrics = metricsIn(network, mixed);
        if (name !== 'align' && name !== 'metrics') expect(metrics.high).toEqual(metrics.low);
        worst = Math.max(worst, evaluate(problem, metrics).score.maxUtilization);
      }
      configs = after;
    }
  }
  expect(metricsIn(network, configs)).toEqual(metricsOf(plan));
  return { plan, worst, onLow: evaluate(problem, { high: inUse.low, low: inUse.low }).score.maxUtilization };
}

/** Each class has one of two links to itself. */
const apart = (rate, more) =>
  networkOf({
    size: 2,
    links: [{ ends: [0, 1] }, { ends: [0, 1] }],
    high: [[0, 1, rate]],
    low: [[0, 1, rate]],
    ...more,
  });
const APART = { high: Int32Array.of(2, 1, 1, 1), low: Int32Array.of(1, 1, 2, 1) };

test.each([
  ['junos', { dscp: [34] }],
  ['ios', { mtId: 40 }],
  ['bird', { topology: 'gold' }],
])('on %s, both classes share other metrics where the low ones would overload a link', async (platform, high) => {
  const { plan, worst, onLow } = await reclassified(apart(0.6, { platform: () => platform }), APART, high);
  expect([onLow, worst]).toEqual([1.2, 0.6]);
  expect(plan.guards).toMatchObject({ broken: [], rollout: { planned: 0.6 } });
});

test('the low metrics stay as they are where both classes fit on them', async () => {
  const { worst } = await reclassified(apart(0.4), APART);
  expect(worst).toBe(0.8);
});

test('on random networks that were planned for two topologies, the rollout keeps its guard', async () => {
  let mended = 0;
  for (let seed = 1; seed <= 3; seed++) {
    const first = randomNetwork(seed, { size: 6, guards: { ceiling: 0.2 } });
    const inUse = metricsOf((await planOf(first, { unguarded: true })).plan);
    const { plan, worst, onLow } = await reclassified(first, inUse);
    const { rollout, broken } = plan.guards;
    expect(rollout.planned).toBeCloseTo(worst, 9);
    expect(broken).toEqual(worst > rollout.limit * (1 + 1e-8) ? ['rollout'] : []);
    if (onLow > rollout.limit && broken.length === 0) mended++;
  }
  expect(mended).toBeGreaterThan(0);
});
