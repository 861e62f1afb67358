import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { importConfigs } from '../../src/inventory/import/configs.ts';
import { inventoryText } from '../../src/inventory/import/sketch.ts';
import { loadInventory } from '../../src/inventory/load.ts';
import { Random } from '../../src/network/random.ts';
import { CANARY, configFiles, configText, randomRouters, triangleRouters } from '../support/configs.js';
import { planOf, randomMetrics } from '../support/laws.js';
import { mtrgen, project, readTree } from '../support/project.js';

function folderOf(edit) {
  const [routers, files] = [triangleRouters(), {}];
  edit(routers, files);
  return project({ ...configFiles(Object.values(routers).filter(Boolean), '.'), ...files });
}

/** Imports a folder, and loads the inventory that is written. */
function imported(current, options = {}) {
  const sketch = importConfigs(current, { current, ...options });
  const text = inventoryText(sketch);
  expect(text).not.toContain(CANARY);
  const file = join(project({ 'net.yaml': text }), 'net.yaml');
  const { network, diagnostics } = loadInventory(file);
  const links = network.links.map(({ ends }) =>
    ends
      .map(({ router }) => network.routers[router].name)
      .sort()
      .join('-'),
  );
  const names = network.routers.map(({ name }) => name).sort();
  return { sketch, file, text, network, diagnostics, names, links: links.sort() };
}

function errorsOf(action) {
  try {
    action();
  } catch (cause) {
    if (!cause.diagnostics) throw cause;
    return cause.diagnostics.filter(({ severity }) => severity === 'error');
  }
  return [];
}

const ALL_LINKS = ['ams-ber', 'ams-cph', 'ber-cph'];

describe('import --keep-going', () => {
  const addLan = (routers) => {
    for (const [i, { ports }] of Object.values(routers).entries())
      ports.push({ address: `10.9.0.${i + 1}/24`, cost: 1 });
  };
  // biome-ignore format: a table
  const CASES = [
    ['a leftover address', 'duplicate-address', 'cph:ge-0/0/2.0', ['ams-cph', 'ber-cph'], ({ cph }) => cph.ports.push({ address: '10.0.0.1/31' })],
    ['a damaged file', 'config-unreadable', 'cph.cfg', ['ams-ber'], ({ cph }, files) => { files['./cph.cfg'] = configText(cph).slice(0, 500); }],
    ['a damaged file beside an old copy', 'empty-config', 'cph.cfg', ['ams-ber'], ({ cph }, files) => Object.assign(files, { './cph.cfg': '', 'cph.old': configText(cph) })],
    ['two equal backups', 'ambiguous-config', 'cph.txt', ['ams-ber'], ({ cph }, files) => { files['cph.txt'] = configText(cph); }],
    ['a second domain', 'pick-domain', 'Took area 0', ALL_LINKS, (routers) => { for (const i of [0, 1]) routers[i] = { name: `x${i}`, form: 'set', ports: [{ address: `10.3.0.${i}/31`, area: 4 }] }; }],
    ['a second adjacency with a first', 'multi-area', 'ams:GigabitEthernet0/2', ALL_LINKS, ({ ams, ber }) => { ber.ports.push({ address: '10.3.0.1/31' }); ams.more = ['interface GigabitEthernet0/2', ' ip address 10.3.0.0 255.255.255.254', ' ip ospf 1 area 4', ' ip ospf multi-area 0', '!']; }],
    ['two neighbours on one interface', 'shared-interface', 'ber:ge-0/0/0.0', ['ams-cph', 'ber-cph'], ({ ber, cph }) => { ber.more = ['interfaces > ge-0/0/0 > unit 0 > family inet > address 10.4.0.0/31']; cph.ports.push({ address: '10.4.0.1/31' }); }],
  ];

  test.each(CASES)('lists %s, which otherwise stops it with %s', (_, code, listed, links, edit) => {
    const current = folderOf(edit);
    expect(errorsOf(() => imported(current)).map((found) => found.code)).toEqual([code]);
    const result = imported(current, { keepGoing: true });
    expect(result.links).toEqual(links);
    expect(result.text.split('\n\n')[0]).toContain(listed);
  });

  test('ignores a subnet that is no LAN and would stop the plan, and the plan says so', () => {
    const current = folderOf(addLan);
    expect(errorsOf(() => imported(current))).toMatchObject([{ code: 'shared-lan' }]);
    const { sketch, diagnostics } = imported(current, { keepGoing: true });
    expect(sketch.ignore).toEqual(['ams:GigabitEthernet0/2', 'ber:ge-0/0/2.0', 'cph:ge-0/0/2.0']);
    expect(diagnostics.map(({ code }) => code)).toContain('ignored-interface');
  });

  test('--ignore takes out only the leftover', () => {
    const current = folderOf(CASES[0][4]);
    expect(imported(current, { ignore: ['cph:ge-0/0/2'] }).links).toEqual(ALL_LINKS);
    expect(errorsOf(() => imported(current, { ignore: ['cph:ge-0/0/9'] }))).toMatchObject([
      { code: 'missing-interface' },
    ]);
  });

  test('writes an inventory that loads, however the folder is littered', () => {
    let loaded = 0;
    for (let seed = 0; seed < 20; seed++) {
      const { routers } = randomRouters(seed);
      const random = new Random(seed, 9);
      const pick = (items) => items[random.below(items.length)];
      const files = {};
      for (const router of routers) {
        const stray = pick(pick(routers).ports).address;
        if (stray && !random.below(4)) router.ports.push({ address: stray, area: router.ports[1].area });
        if (!random.below(8)) router.hostname = 'Router';
        const { name } = router;
        const path = pick([
          `${name}.cfg`,
          `site/${name}.example.org`,
          `${name}/config.txt`,
          `${name}_2024-05-0${1 + random.below(9)}`,
        ]);
        files[path] = random.below(12) ? configText(router) : configText(router).slice(0, 300);
        if (!random.below(3)) files[pick([`${name}.old`, `archive/${name}.cfg`, `${name}.txt`])] = configText(router);
      }
      const errors = errorsOf(() => imported(project(files), { keepGoing: true }));
      expect(
        errors.filter(({ code }) => code !== 'no-links'),
        `seed ${seed}`,
      ).toEqual([]);
      loaded += Number(errors.length === 0);
    }
    expect(loaded).toBeGreaterThan(12);
  });
});

describe('import', () => {
  test('goes by the hostname, whatever the files are called, and pins none that a fresh backup should replace', () => {
    const { names, text } = imported(
      folderOf(({ ams, ber, cph }, files) => {
        ams.file = 'west/device-1/running.txt';
        ber.file = 'east/ber_2024-06-02.conf';
        cph.file = 'cph-confg';
        files['east/ber_2024-06-01.conf'] = configText({ ...ber, ports: [] });
        files['retired/dub.cfg'] = configText({ ...ams, name: 'dub', loopback: '10.255.0.9' });
      }),
    );
    expect(names).toEqual(['ams', 'ber', 'cph']);
    expect(text).not.toContain('config:');
    expect(text).toContain('dub has only old copies');
  });

  test('names the file where the name would not find it', () => {
    const current = folderOf(({ ams, cph }, files) => {
      files['ams.txt'] = configText(ams);
      Object.assign(cph, { file: 'copenhagen core.cfg', hostname: 'all' });
    });
    const { text } = imported(current, { skip: ['ams.txt'] });
    expect(text).toContain('ams: { platform: ios, config: ams.cfg,');
    expect(text).toContain('config: "copenhagen core.cfg"');
  });

  test('gives the true cause where there is nothing to import', () => {
    const refusal = (files) => errorsOf(() => imported(project(files)))[0].message;
    expect(refusal({ '.ams.cfg': configText(triangleRouters().ams) })).toContain('that is not hidden');
    const twice = configText(triangleRouters().ams);
    const tied = project({ 'ams.cfg': twice, 'ams.txt': twice });
    expect(errorsOf(() => imported(tied, { keepGoing: true }))[0].message).toContain('several backups');
    const eigrp = { name: 'ams', form: 'ios', ports: [], more: ['router eigrp 7', ' network 10.0.0.0', '!'] };
    expect(refusal({ 'ams.cfg': configText(eigrp) })).toBe('These routers run EIGRP, and mtrgen plans only OSPF.');
  });

  const birdRouter = (own, peers) =>
    [
      `#mtrgen interface lo 10.7.0.${own}/32`,
      ...peers.map((peer, i) => `#mtrgen interface tun${i} 10.7.0.${own}/32${peer ? ` peer=10.7.0.${peer}/32` : ''}`),
      `protocol ospf { area 0 { interface "lo" { stub; }; interface "tun*" { cost ${own}; }; }; }\n`,
    ].join('\n');

  test('pairs /32 peers on BIRD, and says what a backup without them lacks', () => {
    const files = {
      'x/bird.conf': birdRouter(1, [3, 2]),
      'y/bird.conf': birdRouter(2, [1]),
      'z/bird.conf': birdRouter(3, [1]),
    };
    const current = project(files);
    expect(imported(current).text.match(/"\w:tun\d", "\w:tun\d"/g)).toEqual([
      '"x:tun0", "z:tun0"',
      '"x:tun1", "y:tun0"',
    ]);
    const load = (links) => {
      const text = `current: ${current}\nrouters: [x, y, z]\nlinks: ${links}\ntraffic: { low: [] }`;
      return loadInventory(join(project({ 'net.yaml': text }), 'net.yaml'));
    };
    expect(load('[[x, y], [x, z]]').network.links.map(({ ends }) => ends[0].interface)).toEqual(['tun1', 'tun0']);
    expect(errorsOf(() => load('[["x:tun0", "y:tun0"], ["x:tun1", "z:tun0"]]'))[0].code).toBe('address-differs');
    const both = project({ ...files, 'y/bird.conf': files['y/bird.conf'].replace('tun0 ', '$&10.6.0.0/31 ') });
    expect(imported(both).links).toEqual(['x-y', 'x-z']);
    const bare = project({ 'x.conf': birdRouter(1, [null]), 'y.conf': birdRouter(2, [null]) });
    expect(mtrgen(['import', 'configs', bare]).stderr).toContain('the backup does not show the far end');
  });

  test('keeps a link with no adjacency, on which a plan puts no traffic and changes no cost', async () => {
    const { file, links, text } = imported(folderOf(({ ams }) => Object.assign(ams.ports[0], { guarded: 'in' })));
    expect(links).toEqual(ALL_LINKS);
    expect(text).toContain('their kinds of authentication differ (cryptographic and none)');
    const inventory = loadInventory(file);
    const { plan, predicted } = await planOf(inventory, randomMetrics(inventory, new Random(3)));
    expect(plan.links.slice(-2)).toMatchObject(Array(2).fill({ drained: true, load: { high: 0, low: 0 } }));
    expect(predicted.get('ams').facts.interfaces.find(({ name }) => name.endsWith('0/0')).ospf.cost).toBe(10);
  });

  test('routes nothing over such a link when others fail', async () => {
    const { file } = imported(folderOf(({ ams }) => Object.assign(ams.ports[0], { guarded: 'in' })));
    const { plan } = await planOf(loadInventory(file));
    const { current, planned } = plan.failures.cases.find(({ name }) => name === 'ams:cph');
    expect(current.cutOff.low).toBeGreaterThan(0);
    expect(planned.cutOff).toEqual(current.cutOff);
    expect(plan.guards.broken).toEqual([]);
    // What is left is a line, on which no routing can do better.
    expect(plan.bound.low).toBeCloseTo(plan.cost.low);
  });

  test('leaves out a router that has only such links', () => {
    const { names, text } = imported(
      folderOf(({ ams }) => {
        for (const port of ams.ports) port.guarded = 'in';
      }),
    );
    expect(names).toEqual(['ber', 'cph']);
    expect(text.match(/No OSPF adjacency can form/g)).toHaveLength(2);
  });

  test('writes no capacity that it assumed, so that the link stays locked', () => {
    const { text, network } = imported(
      folderOf(({ ber, cph }) => {
        for (const port of [ber.ports[1], cph.ports[0]]) Object.assign(port, { name: 'ae3.0', cost: null });
        for (const router of [ber, cph]) router.more = ['protocols > ospf > reference-bandwidth 100g'];
      }),
    );
    expect(text).toContain('["ber:ae3.0", "cph:ae3.0"], subnet: 10.0.0.2/31 }');
    expect(network.links.map(({ locked }) => locked)).toEqual([false, false, true]);
  });
});

test('check and --predict find the files of a nested folder as plan does', () => {
  const { ams, ber, cph } = triangleRouters();
  const cwd = project({
    'saved/ams/config': configText(ams),
    'saved/ber/config': configText(ber),
    'saved/north/a.cfg': configText(cph),
    'saved/north/b.cfg': configText({ ...cph, ports: [] }),
    'counters.csv': '',
  });
  const run = (command) => mtrgen(command.split(' '), { cwd });
  expect(run('import configs saved --skip north/b.cfg --counters counters.csv -o deep/net.yaml').status).toBe(0);
  const text = readFileSync(join(cwd, 'deep/net.yaml'), 'utf8');
  expect(text).toContain('traffic: { counters: "../counters.csv" }');
  writeFileSync(join(cwd, 'deep/net.yaml'), text.replace(/counters: .*"/, 'low: { model: gravity, total: 1G }'));
  expect(run('plan deep/net.yaml --max-changes 0 --effort quick --out plan --predict next').status).toBe(0);
  expect(Object.keys(readTree(join(cwd, 'next')))).toEqual(['.mtrgen', 'ams/config', 'ber/config', 'north/a.cfg']);
  expect(run('check plan --current saved --before').status).toBe(0);
  expect(run('check plan --current next').status).toBe(0);
});
