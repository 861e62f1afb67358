import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { changeSentence, cutOffSentence, singleSentence } from '../../src/output/verdict.ts';
import { scoreCurrent } from '../../src/plan/score-current.ts';
import { planOf } from '../support/plans.js';
import { project } from '../support/project.js';

const demand = (rate) => [{ from: 'a', to: 'b', rate }];

/** A triangle of 100 Mbit/s links, each with the keys of `link`. */
function inventoryOf({ platform = 'junos', link = {}, routers = {}, ...sections }) {
  const inventory = {
    defaults: { capacity: 100, platform },
    routers: { a: {}, b: {}, c: {}, ...routers },
    links: ['ab', 'ac', 'cb'].map((pair) => ({ endpoints: [...pair], ...link })),
    traffic: { high: demand(30), low: demand(80) },
    ...sections,
  };
  return loadInventory(join(project({ 'net.yaml': JSON.stringify(inventory) }), 'net.yaml'));
}

const planned = async (parts, options) => (await planOf(inventoryOf(parts).network, { threads: 1, ...options })).plan;

describe.each(['junos', 'ios', 'bird'])('a deployed %s network needs no change', (platform) => {
  const link = { metric: 10, high_metric: 5, locked: true };

  test('when the inventory states its metrics', async () => {
    expect((await planned({ platform, link })).rollout.stages).toEqual([]);
  });

  test('when a router has no links', async () => {
    expect((await planned({ platform, link, routers: { spare: {} } })).rollout.stages).toEqual([]);
  });
});

describe('the verdict gives the true reason', () => {
  test('when every link is locked', async () => {
    const plan = await planned({ link: { locked: true } });
    expect(changeSentence(plan)).toContain('every link is locked');
    expect(singleSentence(plan)).toBeUndefined();
    expect(plan.warnings.find(({ code }) => code === 'overload').hint).toContain('unlock links');
  });

  test('when every link is drained', async () => {
    expect(changeSentence(await planned({ link: { metric: 65535 } }))).toContain('locked or drained');
  });

  test('when there is no traffic', async () => {
    const plan = await planned({ traffic: {} });
    expect(changeSentence(plan)).toContain('there is no traffic');
    expect(singleSentence(plan)).toBeUndefined();
  });

  test('when min_gain holds back a second topology that would help', async () => {
    const traffic = { high: demand(40), low: demand(80) };
    expect(singleSentence(await planned({ traffic }))).toContain('is worth it');
    expect(singleSentence(await planned({ traffic, objective: { min_gain: '100%' } }))).toContain('metrics in use');
  });

  test('when no change is allowed', async () => {
    expect(changeSentence(await planned({}, { maxChanges: 0 }))).toContain('--max-changes is 0');
  });

  test('when traffic was cut off before a further failure', async () => {
    const after = async (...fail) => cutOffSentence((await scoreCurrent(inventoryOf({}), fail)).plan);
    expect(await after('a:b')).toBe('Traffic is cut off by losing any of a:c, c:b and c.');
    expect(await after('a:b', 'a:c')).toBeUndefined();
  });
});

test.each([
  ['junos', 95, 2, true],
  ['junos', 90, 2, false],
  ['junos', 95, 1, false],
  ['bird', 95, 2, false],
])("the strict queue's limit: %s, %i Mbit/s, %i topologies", async (platform, rate, topologies, warns) => {
  const traffic = { high: demand(rate), low: demand(1) };
  const { warnings } = await planned({ platform, topologies, traffic, link: { locked: true } });
  expect(warnings.filter(({ code }) => code === 'high-policed')).toMatchObject(
    warns ? [{ message: expect.stringContaining('a → b (95.0%)') }] : [],
  );
});
