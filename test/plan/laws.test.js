import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { platformOf } from '../../src/platforms/registry.ts';
import { configFiles, portName, randomRouters, triangleRouters } from '../support/configs.js';
import { expectLaws, expectSurvival, folderOf, planOf, randomMetrics } from '../support/laws.js';
import { project } from '../support/project.js';

// MTRGEN_ROUNDS=10 runs ten times the seeds.
const ROUNDS = Number(process.env.MTRGEN_ROUNDS ?? 1);
const seeds = (first, count) => Array.from({ length: count * ROUNDS }, (_, i) => first + i);

function inventoryText({ routers, links }, { high = {}, fresh = [] } = {}) {
  const entry = ({ name, form }) =>
    fresh.includes(name)
      ? { new: true, platform: form === 'ios' ? 'ios' : 'junos' }
      : { edge: name === 'r1' ? [] : [portName(form, 0)] };
  const count = (link) => links.filter(({ ends }) => String(pairOf(ends)) === String(pairOf(link.ends))).length;
  const pairOf = (ends) => ends.map((end) => end.split(':')[0]).sort();
  const endpoints = (link, index) =>
    link.mustBeNamed || index % 2 || fresh.length || count(link) > 1
      ? link.ends
      : link.ends.map((end) => end.split(':')[0]);
  return JSON.stringify({
    current: 'configs',
    classes: { high },
    routers: Object.fromEntries(routers.map((router) => [router.name, entry(router)])),
    links: links.map((link, index) => ({ endpoints: endpoints(link, index), ...(fresh.length && { capacity: 100 }) })),
    traffic: { high: { model: 'gravity', total: 200 }, low: { model: 'gravity', total: 900 } },
  });
}

function setUp(seed, { crlf, ...options } = {}) {
  const network = randomRouters(seed);
  // A new router gets no key, so its neighbours must not ask for one.
  const toFresh = network.links.filter(({ ends }) => ends.some((end) => options.fresh?.includes(end.split(':')[0])));
  for (const { name, form, ports } of network.routers) {
    for (const [index, port] of ports.entries()) {
      if (toFresh.some(({ ends }) => ends.includes(`${name}:${portName(form, index)}`))) port.guarded = null;
    }
  }
  const files = Object.entries(configFiles(network.routers.filter(({ name }) => !options.fresh?.includes(name))));
  const folder = project({
    ...Object.fromEntries(files.map(([path, text]) => [path, crlf ? text.replaceAll('\n', '\r\n') : text])),
    'net.yaml': inventoryText(network, options),
  });
  const chooseMetrics = (inventory) => randomMetrics(inventory, network.random);
  return { ...network, file: join(folder, 'net.yaml'), chooseMetrics };
}

describe('the three laws hold on random networks with random configs', () => {
  test.each(seeds(1000, 3))('a first deployment, seed %i', async (seed) => {
    const { file, chooseMetrics } = setUp(seed, { crlf: seed % 4 === 0 });
    const { inventory, predicted } = await expectLaws(file, { chooseMetrics });
    for (const [name, { text }] of inventory.configs) expectSurvival(text, predicted.get(name).text);
  });

  test.each(seeds(2000, 1))('with a search, seed %i', async (seed) => {
    await expectLaws(setUp(seed).file);
  });

  test.each(seeds(2500, 2))('one topology, then two, then one again, seed %i', async (seed) => {
    const { file, chooseMetrics } = setUp(seed);
    const first = await expectLaws(file, { topologies: 1, chooseMetrics });
    const sent = first.plan.routers.flatMap(({ steps }) => steps.map(({ commands }) => commands)).join('');
    expect(sent).toMatch(/cost|metric/);
    expect(sent).not.toMatch(/topology|filter|class|queue|service-policy/i);

    const second = await expectLaws(file, { current: folderOf(first.predicted), chooseMetrics });
    const third = await expectLaws(file, { current: folderOf(second.predicted), topologies: 1, chooseMetrics });
    expect(third.plan.rollout.stages.map(({ name }) => name)).toEqual(['align', 'unclassify', 'topology', 'metrics']);
    for (const { text } of third.predicted.values()) expect(text).not.toMatch(/voice|MTRGEN-(?!ECMP)/);
  });

  const CHANGES = [
    {},
    { topology: 'gold' },
    { mt_id: 40 },
    { dscp: ['af41', 'ef'] },
    { topology: 'gold', mt_id: 99, dscp: ['cs5'] },
  ];
  test.each(seeds(3001, 4))('a changed name, MT-ID or DSCP, seed %i', async (seed) => {
    const high = CHANGES[seed % CHANGES.length];
    const first = setUp(seed);
    const current = folderOf((await expectLaws(first.file, first)).predicted);
    const { predicted } = await expectLaws(setUp(seed, { high }).file, { current, chooseMetrics: first.chooseMetrics });
    if (high.topology) for (const { text } of predicted.values()) expect(text).not.toContain('voice');
  });

  test.each(seeds(4000, 2))('a push that stopped at another stage on each router, seed %i', async (seed) => {
    const first = setUp(seed);
    const { inventory, plan } = await expectLaws(first.file, first);
    const partial = plan.routers.map(({ name, platform, steps }, index) => {
      const pushed = steps.slice(0, index ? first.random.below(steps.length + 1) : undefined);
      const apply = (config, { commands }) => platformOf(platform).apply(config, commands);
      return [name, pushed.reduce(apply, inventory.configs.get(name))];
    });
    const { file } = setUp(seed, { high: CHANGES[seed % CHANGES.length] });
    await expectLaws(file, { current: folderOf(partial), chooseMetrics: first.chooseMetrics });
  });

  test.each(seeds(4500, 1))('a rename that stopped once no router classified, seed %i', async (seed) => {
    const first = setUp(seed);
    const deployed = loadInventory(first.file);
    const current = folderOf((await planOf(deployed, first.chooseMetrics(deployed))).predicted);
    const { file } = setUp(seed, { high: { topology: 'gold' } });
    const inventory = loadInventory(file, { current });
    const { plan } = await planOf(inventory, first.chooseMetrics(inventory));
    const partial = plan.routers.map(({ name, platform, steps }, index) => {
      const stages = ['align', 'unclassify', ...(index === 0 ? ['topology'] : [])];
      const apply = (config, { commands }) => platformOf(platform).apply(config, commands);
      return [name, steps.filter(({ stage }) => stages.includes(stage)).reduce(apply, inventory.configs.get(name))];
    });
    const resumed = await expectLaws(file, { current: folderOf(partial), chooseMetrics: first.chooseMetrics });
    expect(resumed.plan.warnings.map(({ code }) => code)).toContain('topology-abandoned');
    for (const { text } of resumed.predicted.values()) expect(text).not.toContain('voice');
  });

  test.each(seeds(5000, 2))('new routers, seed %i', async (seed) => {
    const { file, chooseMetrics } = setUp(seed, { fresh: seed % 2 ? ['r2'] : ['r1', 'r2'] });
    const { plan } = await expectLaws(file, { chooseMetrics });
    expect(plan.routers[2]).toMatchObject({ new: true, basis: 'inventory' });
  });
});

test('BGP statements for the topology, added by hand to a deployed network, are left alone', async () => {
  const links = [
    ['ams', 'ber'],
    ['ber', 'cph'],
    ['ams', 'cph'],
  ].map((ends) => ({ ends }));
  const routers = Object.values(triangleRouters());
  const inventory = inventoryText({ routers, links }).replace(/"edge":\[.*?\]/g, '');
  const file = join(project({ ...configFiles(routers), 'net.yaml': inventory }), 'net.yaml');
  const metrics = { high: Int32Array.of(1, 2, 3, 4, 5, 6), low: Int32Array.of(6, 5, 4, 3, 2, 1) };
  const { predicted } = await planOf(loadInventory(file), metrics);

  const ios = [
    'router bgp 64500',
    ' scope global',
    '  neighbor 10.255.0.2 remote-as 64500',
    '  neighbor 10.255.0.2 transport multi-session',
    '  address-family ipv4',
    '   topology voice',
    '    bgp tid 32',
    '    neighbor 10.255.0.2 activate',
    '    import topology base route-map VOICE-PREFIXES',
  ];
  const junos = [
    'set protocols bgp group IBGP family inet unicast topology voice community target:64500:32',
    'set policy-options community VOICE members target:64500:32',
    'set policy-options policy-statement FROM-PEERS term voice then community add VOICE',
  ];
  predicted.set('ams', { text: predicted.get('ams').text.replace(/^end$/m, `${ios.join('\n')}\nend`) });
  predicted.set('ber', { text: `${predicted.get('ber').text}${junos.join('\n')}\n` });
  const { plan } = await planOf(loadInventory(file, { current: folderOf(predicted) }), metrics);
  expect(plan.routers.flatMap(({ steps }) => steps)).toEqual([]);
  expect(plan.warnings.find(({ code }) => code === 'bgp').message).toContain('ams and ber');
});
