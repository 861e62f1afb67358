import { describe, expect, test } from 'vitest';
import { Random } from '../../src/network/random.ts';
import { startingStates } from '../../src/plan/starting-state.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { platformOf } from '../../src/platforms/registry.ts';
import { modelOf } from '../../src/routing/graph.ts';
import { networkOf, randomNetwork } from '../support/networks.js';
import { planOf, randomMetrics, withMetrics } from '../support/plans.js';

const endsOf = (network) =>
  network.links.flatMap(({ ends: [a, b] }) => [
    { ...a, far: b },
    { ...b, far: a },
  ]);

/** Each router's next hops to a destination in one topology, by Bellman–Ford over what the configs say. */
function routingTable(network, configs, mtId, destination) {
  const cost = ({ router, interface: name }) => {
    const { interfaces, topologies } = configs[router].facts;
    const ospf = interfaces.find((candidate) => candidate.name === name)?.ospf;
    return mtId === 0
      ? ospf?.cost
      : ospf?.topologyCosts.get(topologies.find((topology) => topology.mtId === mtId)?.name);
  };
  const usable = endsOf(network)
    .filter((end) => cost(end) && cost(end.far))
    .map((end) => ({ ...end, cost: cost(end) }));
  const distance = configs.map((_, router) => (router === destination ? 0 : Infinity));
  for (const _ of configs)
    for (const end of usable)
      distance[end.router] = Math.min(distance[end.router], end.cost + distance[end.far.router]);
  return usable.filter(
    (end) => distance[end.router] < Infinity && distance[end.router] === end.cost + distance[end.far.router],
  );
}

/** Follows a marked packet down every path that it could take, from every router. */
function loops(network, configs, dscp) {
  return configs.some((_, destination) => {
    const tables = new Map();
    const hopsIn = (mtId, router) => {
      if (!tables.has(mtId)) tables.set(mtId, routingTable(network, configs, mtId, destination));
      return tables.get(mtId).filter((end) => end.router === router);
    };
    const follow = (router, arrival, seen) => {
      const here = `${router} ${arrival}`;
      if (seen.includes(here)) return true;
      const { classifier, topologies } = configs[router].facts;
      const marked =
        classifier?.dscp.includes(dscp) &&
        (!arrival || classifier.interfaces === 'all' || classifier.interfaces.includes(arrival));
      const high = marked ? hopsIn(topologies.find(({ name }) => name === classifier.topology)?.mtId, router) : [];
      return (high.length > 0 ? high : hopsIn(0, router)).some(({ far }) =>
        follow(far.router, far.interface, [...seen, here]),
      );
    };
    return configs.some((_, source) => follow(source, null, []));
  });
}

function plainConfigs(network) {
  const { graph } = modelOf(network);
  return startingStates(network, graph, new Map(), new Float64Array(graph.arcs).fill(10), loadTemplates()).map(
    ({ config }) => config,
  );
}

/** Every state of a push and of its rollback, the routers of each wave committing in a random order. */
function* statesOf(plan, start, seed) {
  const random = new Random(seed);
  const waves = plan.rollout.stages.flatMap(({ name, waves }) => waves.map(({ routers }) => ({ name, routers })));
  let configs = start;
  for (const [field, order] of [
    ['commands', waves],
    ['rollback', waves.toReversed()],
  ]) {
    for (const { name, routers } of order) {
      for (const router of random.shuffle([...routers])) {
        const index = plan.routers.findIndex((candidate) => candidate.name === router);
        const step = plan.routers[index].steps.find(({ stage }) => stage === name);
        configs = configs.with(index, platformOf(configs[index].platform).apply(configs[index], step[field]));
        yield configs;
      }
    }
  }
}

test('a router that classifies before its neighbour loops packets when the topologies differ', async () => {
  // To r2, the high topology goes from r0 through r1, and the low one from r1 through r0.
  const network = networkOf({
    size: 3,
    links: [{ ends: [0, 1] }, { ends: [1, 2] }, { ends: [0, 2] }],
    high: [[0, 2, 0.1]],
  });
  const metrics = { high: Int32Array.of(1, 1, 1, 1, 9, 9), low: Int32Array.of(1, 1, 9, 9, 1, 1) };
  const { plan, predicted } = await planOf(network, { metrics });
  const done = [...predicted.values()];
  const late = platformOf('junos').apply(
    done[1],
    plan.routers[1].steps.find(({ stage }) => stage === 'classify').rollback,
  );
  expect(loops(network, done.with(1, late), 46)).toBe(true);
  expect([...statesOf(plan, plainConfigs(network), 1)].map((configs) => loops(network, configs, 46))).not.toContain(
    true,
  );
});

// MTRGEN_ROUNDS=10 runs about ten times the seeds.
const ROUNDS = Number(process.env.MTRGEN_ROUNDS ?? 1);
const PLATFORMS = { 'Junos with IOS': (i) => (i % 2 ? 'ios' : 'junos'), BIRD: () => 'bird' };
const REBUILD = ['align', 'unclassify', 'topology', 'classify', 'metrics'];

describe.each(Object.entries(PLATFORMS))('no state of a push or its rollback has a loop, on %s', (_, platform) => {
  const expectNoLoop = (network, plan, start, seed) => {
    let last;
    for (last of statesOf(plan, start, seed))
      for (const dscp of [46, 34]) expect(loops(network, last, dscp)).toBe(false);
    const owned = last.map((config, i) => platformOf(config.platform).owned(config, plan.routers[i].scope));
    expect(owned).toEqual(plan.routers.map(({ before }) => before));
  };

  test('a first deployment', async () => {
    for (let seed = 1; seed <= 2 * ROUNDS; seed++) {
      const network = randomNetwork(seed, { size: 6, platform });
      const { plan } = await planOf(network, { metrics: randomMetrics(network, seed) });
      expect(plan.rollout.stages.map(({ name }) => name)).toEqual(['topology', 'classify', 'metrics']);
      expectNoLoop(network, plan, plainConfigs(network), seed);
    }
  });

  const newRouter = (network) => {
    const name = { junos: 'ge-0/0/20.0', ios: 'GigabitEthernet0/20', bird: 'eth20' };
    const end = (router, i, side) => ({
      router,
      interface: name[platform(router)].replace('20', `2${i}`),
      assigned: false,
      address: `10.9.${i}.${side}/31`,
      current: { high: 1, low: 1 },
    });
    const links = [0, 1, 2].map((i) => ({ ...network.links[0], ends: [end(i, i, 0), end(6, i, 1)] }));
    const periods = [{ name: 'p', high: new Float64Array(49), low: new Float64Array(49) }];
    const router = { ...network.routers[0], name: 'r6', loopback: '10.255.9.1', isNew: true };
    return { ...network, routers: [...network.routers, router], links: [...network.links, ...links], periods };
  };

  test.each([
    ['new metrics', {}, ['metrics']],
    ['other DSCPs', { dscp: [34] }, ['align', 'classify', 'metrics']],
    ['another name', { topology: 'gold' }, REBUILD],
    ['another MT-ID', { mtId: 40 }, REBUILD],
  ])('a deployed network given %s', async (_, high, stages) => {
    for (let seed = 1; seed <= 1 + ROUNDS; seed++) {
      const first = randomNetwork(seed, { size: 6, platform, rate: 1 });
      const inUse = randomMetrics(first, seed);
      const configs = (await planOf(first, { metrics: inUse })).predicted;
      const network = { ...withMetrics(first, inUse), high: { ...first.high, ...high } };
      const { plan } = await planOf(network, { configs, metrics: randomMetrics(first, seed + 50) });
      expect(plan.rollout.stages.map(({ name }) => name)).toEqual(stages);
      expectNoLoop(network, plan, [...configs.values()], seed);
    }
  });

  test('a deployed network that goes back to one topology', async () => {
    for (let seed = 1; seed <= 1 + ROUNDS; seed++) {
      const first = randomNetwork(seed, { size: 6, platform, rate: 1 });
      const inUse = randomMetrics(first, seed);
      const configs = (await planOf(first, { metrics: inUse })).predicted;
      const network = { ...withMetrics(first, inUse), topologies: 1 };
      const { low } = randomMetrics(first, seed + 50);
      const { plan } = await planOf(network, { configs, metrics: { high: low, low } });
      expect(plan.rollout.stages.map(({ name }) => name)).toEqual(['align', 'unclassify', 'topology', 'metrics']);
      expectNoLoop(network, plan, [...configs.values()], seed);
    }
  });

  test('a deployed network given a new router', async () => {
    for (let seed = 1; seed <= 1 + ROUNDS; seed++) {
      const first = randomNetwork(seed, { size: 6, platform });
      const network = { ...newRouter(withMetrics(first, randomMetrics(first, seed))), statedDeployed: true };
      const { plan } = await planOf(network, { metrics: randomMetrics(network, seed + 50) });
      expect(plan.rollout.stages.map(({ name }) => name)).toEqual(REBUILD);
      expectNoLoop(network, plan, plainConfigs(network), seed);
    }
  });
});
