import { expect, test } from 'vitest';
import { planSummary } from '../../src/output/summary.ts';
import { headline } from '../../src/output/verdict.ts';
import { currentMetrics } from '../../src/routing/graph.ts';
import { networkOf, triangle } from '../support/networks.js';
import { planOf } from '../support/plans.js';

/** Each class has one of two parallel links. With one topology, they must share them. */
async function backToOne({ locked = false }) {
  const links = [
    { ends: [0, 1], metric: 1, highMetric: 2, locked },
    { ends: [0, 1], metric: 2, highMetric: 1, locked },
  ];
  const network = networkOf({ size: 2, links, high: [[0, 1, 0.6]], low: [[0, 1, 0.6]], topologies: 1 });
  return (await planOf(network)).plan;
}

/** Each class fills one of two unequal links. No one set of metrics carries both, and a new DSCP needs one for a while. */
async function newDscp({ guards }, options) {
  const links = [
    { ends: [0, 1], metric: 1, highMetric: 2 },
    { ends: [0, 1], metric: 2, highMetric: 1, capacity: 0.5 },
  ];
  const network = networkOf({
    size: 2,
    links,
    high: [[0, 1, 0.45]],
    low: [[0, 1, 0.75]],
    guards,
    objective: { kind: 'utilization', highSlack: 1 },
  });
  const { predicted: configs } = await planOf(network, { metrics: currentMetrics(network) });
  return (await planOf({ ...network, high: { ...network.high, dscp: [34] } }, { configs, ...options })).plan;
}

const saidBy = (plan) => [
  headline(plan),
  planSummary(plan, { folder: 'out', inventory: 'net.yaml', args: [], paint: (_, text) => text })
    .split('\n\n')
    .at(-1),
];
const hintOf = ({ warnings }) => warnings.find(({ code }) => code === 'guard-broken')?.hint;

test.each([false, true])('an overload between two stages is in the verdict (unguarded: %s)', async (unguarded) => {
  for (const text of saidBy(await newDscp({}, { unguarded }))) {
    expect(text).toContain('The push itself can overload a link, up to 120%');
    expect(text.includes('This plan breaks the rollout guard.')).toBe(!unguarded);
  }
});

test('the window that a broken rollout guard asks for mends it, and the verdict then holds the push to it', async () => {
  const share = Number(hintOf(await newDscp({})).match(/(\d+)% of the matrix/)[1]);
  expect(share).toBe(75);
  const quiet = await newDscp({ guards: { window: share / 100 } });
  expect(quiet.guards.broken).toEqual([]);
  for (const text of saidBy(quiet))
    expect(text).toContain('only at 75% of the traffic or less: at full traffic a link reaches 120%');
});

test('taking the high topology out is safe where the classes can first share the links', async () => {
  const plan = await backToOne({});
  expect(plan.guards).toMatchObject({ broken: [], rollout: { planned: expect.closeTo(0.6) } });
});

test('no window is offered for harm that outlasts the push', async () => {
  const plan = await backToOne({ locked: true });
  expect(plan.guards.broken).toEqual(['peak']);
  expect(hintOf(plan)).not.toContain('window');
  for (const text of saidBy(plan)) expect(text).toContain('This plan breaks the peak guard.');
  expect(saidBy(plan)[1]).toContain('takes the high topology out, and changes 0 metrics');
});

test('a plan that is safe at full traffic has no condition', async () => {
  const { plan } = await planOf(triangle({ guards: { window: 0.5 } }));
  for (const text of saidBy(plan)) expect(text).not.toMatch(/Push it, or|push itself|breaks/);
});
