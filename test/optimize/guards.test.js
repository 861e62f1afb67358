import { describe, expect, test } from 'vitest';
import { Random } from '../../src/network/random.ts';
import { brokenBy, metricsOf } from '../support/guards.js';
import { KINDS } from '../support/metrics.js';
import { networkOf, randomNetwork, triangle } from '../support/networks.js';
import { planOf, withMetrics } from '../support/plans.js';

const plan = async (network, options) => (await planOf(network, options)).plan;

/** A low ceiling leaves only today's figures as limits. */
function tightNetwork(seed) {
  const random = new Random(seed, 3);
  const network = randomNetwork(seed, {
    size: 7,
    objective: { kind: KINDS[seed % 3], delayBound: 15 },
    guards: { ceiling: 0.2, window: [1, 0.8][seed % 2], sla: seed % 4 < 2 },
  });
  for (const link of [0, 4]) network.links[link].srlg = ['duct'];
  const jitter = (rates) => rates.map((rate) => rate * random.between(0.2, 1.8));
  const another = () => network.periods.map(({ name, high, low }) => ({ name, high: jitter(high), low: jitter(low) }));
  return seed % 5 < 2 ? { ...network, alternatives: [another(), another()] } : network;
}

test('on random networks, plans keep every guard on every matrix, which unguarded ones do not', async () => {
  const broken = new Set();
  let changed = 0;
  for (let seed = 1; seed <= 8; seed++) {
    const network = tightNetwork(seed);
    const [guarded, bare] = [await plan(network), await plan(network, { unguarded: true })];
    expect(brokenBy(network, guarded)).toEqual([]);
    expect(guarded.guards).toMatchObject({ broken: [], rechecked: 'all', matrices: network.alternatives ? 3 : 1 });
    expect(guarded.guards.unguarded).toEqual({
      cost: bare.cost,
      maxUtilization: bare.maxUtilization,
      changes: bare.changes,
    });
    expect(guarded.rollout.stages.flatMap(({ waves }) => waves).every(({ exhaustive }) => exhaustive)).toBe(true);
    for (const name of brokenBy(network, bare)) broken.add(name);
    if (guarded.changes.high + guarded.changes.low > 0) changed++;
  }
  expect(changed).toBeGreaterThan(5);
  expect(broken.size).toBeGreaterThan(0);
});

describe('two routers that would gain by swapping sides', () => {
  // Each sends 0.6 to r4 over a narrow link, and has a wide one to the other's side. Whichever goes first makes 120%.
  const sides = [
    [0, 2, 0.7, 1],
    [0, 3, 9, 5],
    [1, 2, 9, 5],
    [1, 3, 0.7, 1],
  ].map(([from, to, capacity, metric]) => ({ ends: [from, to], capacity, metric: [metric, 50] }));
  const links = [...sides, ...[2, 3].map((from) => ({ ends: [from, 4], locked: true }))];
  const swap = (guards) => networkOf({ size: 5, links, low: [0, 1].map((from) => [from, 4, 0.6]), guards });
  const onNarrow = (made) => [0, 6].map((arc) => made.links[arc].load.low);

  test('move only half of their traffic, and the plan says that the rollout binds', async () => {
    const made = await plan(swap(), { effort: 'normal' });
    expect(onNarrow(made)).toEqual([0.3, 0.3]);
    expect(made.guards.rollout.planned).toBeCloseTo(0.9, 9);
    expect(made.guards.binding).toContain('rollout');
    expect(made.guards.unguarded.cost.low).toBeLessThan(made.cost.low);
  });

  test('finish in the further round that the plan announces', async () => {
    const first = await plan(swap(), { effort: 'normal' });
    const second = await plan(withMetrics(swap(), metricsOf(first)), { effort: 'normal' });
    expect([first, second].map(({ guards }) => guards.furtherRound)).toEqual([true, false]);
    expect(onNarrow(second)).toEqual([0, 0]);
  });

  test('swap at once in a quiet window', async () => {
    const made = await plan(swap({ window: 0.5 }), { effort: 'normal' });
    expect(onNarrow(made)).toEqual([0, 0]);
    expect(made.guards.rollout).toEqual({ limit: 0.9, planned: 0.6 });
  });
});

test('a gain is left where it would make the worst failure worse', async () => {
  // Sharing the narrow link is cheaper, until the first link fails and leaves it everything.
  const links = [
    [10, 1],
    [10, 2],
    [5, 3],
  ].map(([capacity, metric], i) => ({ ends: [0, 1], capacity, metric, locked: i < 2 }));
  const network = networkOf({ size: 2, links, low: [[0, 1, 8]] });
  const [guarded, bare] = [await plan(network), await plan(network, { unguarded: true })];
  expect([bare.changes.low, guarded.changes.low]).toEqual([1, 0]);
  expect(guarded.guards).toMatchObject({ failure: { limit: 0.9, current: 0.8, planned: 0.8 }, binding: ['failure'] });
});

test('a stated delay bound keeps high-priority traffic off a slow link that would lower its cost', async () => {
  const links = [
    { ends: [0, 1], capacity: 1000, delay: 5 },
    { ends: [0, 1], capacity: 1000, delay: 60, metric: 2 },
  ];
  const late = async (sla) =>
    (await plan(networkOf({ size: 2, links, high: [[0, 1, 600]], guards: { sla } }))).planned.slaViolations;
  expect([await late(false), await late(true)]).toEqual([1, 0]);
});

test('a change that gains a trifle is not made', async () => {
  // Splitting gains 3.8% on the pair r0–r1, and 0.01% on the pair r1–r2.
  const links = [0, 1].flatMap((from) => [1, 2].map((metric) => ({ ends: [from, from + 1], metric })));
  const low = [
    [0, 1, 0.34],
    [1, 2, 0.33337],
  ];
  const network = networkOf({ size: 3, links, low });
  expect([(await plan(network, { unguarded: true })).changes.low, (await plan(network)).changes.low]).toEqual([2, 1]);
});

test('guards are off when asked, under the paper’s algorithm, and where every router is new', async () => {
  const fresh = triangle();
  for (const router of fresh.routers) router.isNew = true;
  const paper = { algorithm: 'paper', paper: { rounds: 20, refineRounds: 20 } };
  const plans = [await plan(triangle(), { unguarded: true }), await plan(triangle(), paper), await plan(fresh)];
  expect(plans.map(({ guards }) => guards)).toEqual([null, null, null]);
  expect((await plan(triangle())).guards.peak).toMatchObject({ limit: 1, current: 1 });
});

describe('one topology', () => {
  test.each([false, true])(
    'is compared as it would be planned, and no worse than today (unguarded: %s)',
    async (unguarded) => {
      for (let seed = 1; seed <= 3; seed++) {
        const network = randomNetwork(seed, { size: 7, objective: { kind: KINDS[seed % 3] } });
        const { single, links } = await plan(network, { unguarded });
        const one = await plan({ ...network, topologies: 1 }, { unguarded });
        expect(one.links.map(({ metric }) => metric)).toEqual(
          links.map(({ single: { metric } }) => ({ high: metric, low: metric })),
        );
        expect(single.cost).toEqual(one.cost);
        expect(['high', 'low'].some((name) => one.cost[name] < one.current.cost[name])).toBe(true);
        if (!unguarded) expect(brokenBy(network, one)).toEqual([]);
      }
    },
  );

  test('gives up no more of the high cost than ε', async () => {
    const costs = async (singleSlack) => (await plan(triangle({ topologies: 1, objective: { singleSlack } }))).cost;
    expect((await costs(0.05)).low).toBeCloseTo(64 / 9, 9);
    expect((await costs(0.5)).low).toBeCloseTo(4 / 3, 9);
  });

  test('says so if giving up the high topology cannot be done within the guards', async () => {
    const links = [
      { ends: [0, 1], metric: 1, highMetric: 2 },
      { ends: [0, 1], metric: 2, highMetric: 1 },
    ].map((link) => ({ ...link, locked: true }));
    const network = networkOf({ size: 2, links, high: [[0, 1, 0.6]], low: [[0, 1, 0.6]], topologies: 1 });
    const made = await plan(network);
    expect(made.guards).toMatchObject({ broken: ['peak'], peak: { limit: 0.9, planned: 1.2 } });
    expect(made.warnings.map(({ code }) => code)).toContain('guard-broken');
  });
});

test("today's figures keep to max_paths, and the plan says that the limit is the cause", async () => {
  const network = networkOf({ size: 2, links: Array(3).fill({ ends: [0, 1], capacity: 10 }), low: [[0, 1, 24]] });
  network.routers[0].maxPaths = 2;
  const { current, planned, warnings } = await plan(network);
  expect([current.maxUtilization, planned.maxUtilization]).toEqual([1.2, 1.2]);
  expect(warnings.find(({ code }) => code === 'ecmp-limit').message).toMatch(/r0 \(2\).* 120\.0%.* 80\.0% without/);
});
