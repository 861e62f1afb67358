import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { importConfigs } from '../../src/inventory/import/configs.ts';
import { importGraphml } from '../../src/inventory/import/graphml.ts';
import { speedInLabel } from '../../src/inventory/import/link-label.ts';
import { inventoryText } from '../../src/inventory/import/sketch.ts';
import { loadInventory } from '../../src/inventory/load.ts';
import { Random } from '../../src/network/random.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { currentMetrics, modelOf } from '../../src/routing/graph.ts';
import { CANARY, configFiles, configText, triangleRouters } from '../support/configs.js';
import { folderOf, planOf, randomMetrics } from '../support/laws.js';
import { mtrgen, project } from '../support/project.js';

function loadSketch(sketch) {
  const text = inventoryText(sketch);
  expect(text).not.toContain(CANARY);
  const file = join(project({ 'net.yaml': text }), 'net.yaml');
  return { sketch, text, file, ...loadInventory(file), notes: sketch.diagnostics.map(({ message }) => message) };
}

function refusalOf(action) {
  try {
    action();
  } catch (cause) {
    return cause.diagnostics.filter(({ severity }) => severity === 'error');
  }
  throw new Error('It was accepted');
}

function fromConfigs(edit = () => {}, options = {}) {
  const routers = triangleRouters();
  const files = {};
  edit(routers, files);
  const current = project({ ...configFiles(Object.values(routers), '.'), ...files });
  return loadSketch(importConfigs(current, { current, ...options }));
}

const namesOf = ({ network }) => network.routers.map(({ name }) => name);
const router = (name, number, ...ports) => ({ name, form: 'ios', loopback: `10.255.1.${number}`, ports });

describe('import configs', () => {
  test('writes what the configs hold, with traffic that fills the busiest link to about 80%', () => {
    const { text, network } = fromConfigs(({ ber }) => {
      ber.ports[0].bandwidth = 200;
    });
    expect(text).toContain('  ams: { platform: ios, loopback: 10.255.0.1 }\n');
    expect(text).toContain(
      '  - { endpoints: ["ams:GigabitEthernet0/0", "ber:ge-0/0/0.0"], capacity: 200M, subnet: 10.0.0.0/31, metric: [10, 20] }\n',
    );
    expect(text).toContain('MODELLED TRAFFIC');
    expect(network.links).toHaveLength(3);
    expect(evaluate(modelOf(network), currentMetrics(network)).score.maxUtilization).toBeCloseTo(0.8, 1);
  });

  test('says what it skipped, and why', () => {
    const { notes } = fromConfigs((routers, files) => {
      routers.ams.ports.push(
        { address: '10.1.0.0/31' },
        { address: '10.2.0.0/31' },
        { address: '10.3.0.0/31', area: 4 },
      );
      routers.ber.ports.push({ address: '10.2.0.1/31', shut: true });
      routers.dub = router('dub', 1, { address: '192.0.2.1/24', area: null });
      files['sw1.cfg'] = 'hostname sw1\nfeature ospf\n';
      files['README.md'] = 'Nightly backups';
    });
    expect(notes).toEqual([
      'Skipped README.md. This file is not a Junos, IOS or BIRD config.',
      'Skipped sw1.cfg. This config is from Cisco NX-OS, which is not supported.',
      'Skipped dub: no OSPF in the global routing table.',
      'Skipped ams:GigabitEthernet0/2: no other config has an address in the subnet.',
      'Skipped ams:GigabitEthernet0/3: ber:ge-0/0/2.0 is shut down or deactivated.',
      'Skipped ams:GigabitEthernet0/4: in area 4, with no OSPF neighbour in these configs.',
      'Skipped ber:ge-0/0/2.0: shut down or deactivated.',
    ]);
  });

  test('stops at a damaged backup, unless told to skip it', () => {
    const truncate = ({ cph }, files) => {
      files['./cph.cfg'] = configText(cph).slice(0, 500);
    };
    expect(refusalOf(() => fromConfigs(truncate))).toMatchObject([
      { position: { line: expect.any(Number) }, hint: expect.stringContaining('--skip cph.cfg') },
    ]);
    expect(namesOf(fromConfigs(truncate, { skip: ['cph.cfg'] }))).toEqual(['ams', 'ber']);
  });

  test('lists domains and areas, each with flags that pick it', () => {
    const more = (routers) => {
      routers.ams.ports.push({ address: '10.3.0.0/31', area: 4 });
      routers.dub = router('dub', 1, { address: '10.3.0.1/31', area: 4 });
      routers.lis = router('lis', 2, { address: '10.4.0.0/31' });
      routers.mad = router('mad', 3, { address: '10.4.0.1/31' });
    };
    expect(refusalOf(() => fromConfigs(more))[0].hint.split('\n')).toEqual([
      '--router ams  areas 0 and 4, 4 routers: ams, ber, cph and dub',
      '--router lis  area 0, 2 routers: lis and mad',
      'Or add --keep-going, which takes the backbone or else the largest.',
    ]);
    expect(namesOf(fromConfigs(more, { router: 'ber' }))).toEqual(['ams', 'ber', 'cph', 'dub']);
    expect(namesOf(fromConfigs(more, { area: 0, router: 'ber' }))).toEqual(['ams', 'ber', 'cph']);
    expect(namesOf(fromConfigs(more, { area: 4 }))).toEqual(['ams', 'dub']);
    expect(refusalOf(() => fromConfigs(more, { router: 'liss' }))[0].hint).toContain('Did you mean "lis"?');
  });

  test('names each router so that the plan finds its file again', () => {
    const { network } = fromConfigs(({ ams, ber, cph }) => {
      ams.file = 'ams.core.example.net';
      ber.file = '192.0.2.2';
      Object.assign(cph, { file: 'no.conf', hostname: 'OSLO' });
    });
    expect(network.routers).toMatchObject([
      { name: 'ber', host: '192.0.2.2' },
      { name: 'ams', host: 'ams.core.example.net' },
      { name: 'OSLO', host: null },
    ]);
  });

  test('keeps apart routers that share a hostname', () => {
    const imported = fromConfigs(({ ams, ber }) => {
      Object.assign(ams, { file: 'core.ams.cfg', hostname: 'core' });
      Object.assign(ber, { file: 'core.ber.cfg', hostname: 'core' });
    });
    expect(namesOf(imported)).toEqual(['core.ams', 'core.ber', 'cph']);
  });

  test('pairs unnumbered ends whose descriptions name each other, and marks them', () => {
    const { text } = fromConfigs(({ ams, ber }) => {
      Object.assign(ams.ports[0], { address: null, description: `to ber ${CANARY}` });
      Object.assign(ber.ports[0], { address: null, description: 'ber->ams' });
    });
    expect(text).toMatch(/"ams:GigabitEthernet0\/0", "ber:ge-0\/0\/0.0".*# unnumbered, paired by descriptions/);
  });

  test('refuses an old copy of a router, which would pass for a LAN', () => {
    const copy = (routers) => Object.assign(routers, { old: { ...routers.ams, name: 'old-ams' } });
    expect(refusalOf(() => fromConfigs(copy))).toMatchObject([
      { message: 'ams and old-ams have the same address: 10.0.0.0/31 and 10.0.0.4/31.' },
    ]);
    expect(namesOf(fromConfigs(copy, { skip: ['old-ams'] }))).toEqual(['ams', 'ber', 'cph']);
  });

  test('passes over an inventory that was written into the folder', () => {
    const { text } = fromConfigs();
    const { notes } = fromConfigs((_, files) => Object.assign(files, { 'net.yaml': text }));
    expect(notes).toEqual(['Skipped net.yaml. This file is not a Junos, IOS or BIRD config.']);
  });

  test('names a subnet of three point-to-point ports and leaves it out', () => {
    const { network, notes } = fromConfigs((routers) => {
      for (const [i, { ports }] of Object.values(routers).entries())
        ports.push({ address: `10.9.0.${i + 1}/24`, cost: 900 });
    });
    expect(network.links).toHaveLength(3);
    expect(notes).toEqual([expect.stringMatching(/^Skipped 10.9.0.0\/24. It is not one LAN .* are point-to-point/)]);
  });

  test("steers clear of someone else's topology", () => {
    const { network } = fromConfigs(({ ber }) => {
      ber.more = [
        'routing-options > topologies > family inet > topology voice',
        'protocols > ospf > topology voice topology-id 32',
      ];
    });
    expect(network.high).toMatchObject({ topology: 'voice2', mtId: 33 });
  });

  test('of a deployed network keeps its class, edges and high metrics', async () => {
    const { text, file } = fromConfigs(({ ber }) => ber.ports.push({ address: '192.0.2.1/24', area: null }));
    const classes = 'classes: { high: { topology: gold, mt_id: 77, dscp: [af41, 5] } }\n';
    writeFileSync(file, text.replace('loopback: 10.255.0.2', 'edge: [ge-0/0/2]') + classes);
    const inventory = loadInventory(file);
    const metrics = randomMetrics(inventory, new Random(1));
    const current = folderOf((await planOf(inventory, metrics)).predicted);
    const imported = loadSketch(importConfigs(current, { current }));
    expect(imported.network.high).toEqual({ topology: 'gold', mtId: 77, dscp: [5, 34] });
    expect(imported.network.routers[1].edge).toEqual(['ge-0/0/2.0']);
    expect(imported.text).toContain('high_metric');
    expect(imported.diagnostics).toEqual([]);
    const { plan } = await planOf(imported, currentMetrics(imported.network));
    expect(plan.routers.flatMap(({ steps }) => steps)).toEqual([]);
  });

  test('points at the folder from wherever the inventory is written, and replaces no file unasked', () => {
    const cwd = project({ ...configFiles(Object.values(triangleRouters()), 'my backups'), 'a/mine.yaml': 'mine' });
    const run = (args, options) => mtrgen(['import', 'configs', 'my backups', ...args], { cwd, ...options });
    expect(run(['-o', 'a/b/net.yaml']).status).toBe(0);
    expect(readFileSync(join(cwd, 'a/b/net.yaml'), 'utf8')).toContain('current: "../../my backups"');
    writeFileSync(join(cwd, 'a/piped.yaml'), run([]).stdout);
    const redirected = openSync(join(cwd, 'a/redirected.yaml'), 'w');
    run([], { stdio: ['ignore', redirected, 'ignore'] });
    closeSync(redirected);
    for (const file of ['b/net', 'piped', 'redirected'])
      expect(loadInventory(join(cwd, `a/${file}.yaml`)).configs.size).toBe(3);
    expect(run(['-o', 'a/mine.yaml'])).toMatchObject({ status: 1, stderr: expect.stringContaining('--force') });
    expect(readFileSync(join(cwd, 'a/mine.yaml'), 'utf8')).toBe('mine');
  });
});

const KEYS = ['label', 'Latitude', 'Longitude', 'hyperedge'].map((name) => ['node', name]);
KEYS.push(['edge', 'LinkSpeedRaw'], ['edge', 'LinkLabel']);

function graphml(nodes, edges, edgedefault = 'undirected') {
  const data = (values, first) =>
    values.map((value, i) => (value === undefined ? '' : `<data key="k${first + i}">${value}</data>`)).join('');
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">${KEYS.map(([kind, name], i) => `<key id="k${i}" for="${kind}" attr.name="${name}"/>`).join('')}`,
    `<graph edgedefault="${edgedefault}">`,
    ...nodes.map((values, id) => `<node id="${id}">${data(values, 0)}</node>`),
    ...edges.map(
      ([source, target, ...values]) => `<edge source="${source}" target="${target}">${data(values, 4)}</edge>`,
    ),
    '</graph></graphml>',
  ].join('\n');
}

function fromGraphml(text, options = {}) {
  return loadSketch(importGraphml(join(project({ 'g.graphml': text }), 'g.graphml'), options));
}

describe('import graphml', () => {
  test('reads names, places and speeds', () => {
    const nodes = [
      ['Z&#252;rich', 47.4, 8.5],
      ['Łódź &amp; co', 51.8, 19.5],
      ['Bern', 47, 7],
      ['Bern', 47, 7],
      ['None', 0, 0, 1],
      ['all', 0, 0],
      ['010', 0, 0],
    ];
    const edges = [
      [0, 1, '2.5E9', 'fibre'],
      [1, 0, undefined, 'OC-12c'],
      [2, 2, 1e9],
      ...[2, 3, 4, 5, 6].map((to) => [0, to, 1e9]),
    ];
    const imported = fromGraphml(graphml(nodes, edges));
    expect(namesOf(imported)).toEqual(['zurich', 'lodz-co', 'bern-2', 'bern-3', 'junction', 'all-5', '010']);
    expect(imported.network.routers[0].location).toEqual({ lat: 47.4, lon: 8.5 });
    expect(imported.network.links.map(({ capacity }) => capacity)).toEqual([
      2500, 622.08, 1000, 1000, 1000, 1000, 1000,
    ]);
    expect(imported.notes).toContain('Skipped 1 link from a node to itself, at bern-2.');
  });

  test('names every gap with its flag in one run, and the flags fill them', () => {
    const text = graphml(
      [['a', 1, 1], ['b', 2, 2], ['c'], ['island', 3, 3]],
      [
        [0, 1, 1e9],
        [1, 2],
      ],
    );
    expect(refusalOf(() => fromGraphml(text))).toMatchObject([
      { code: 'disconnected', hint: expect.stringContaining('--largest') },
      { code: 'no-capacity', hint: expect.stringContaining('--capacity'), position: { line: 9 } },
    ]);
    const { network } = fromGraphml(text, { capacity: 40, delay: 7, largest: true });
    expect(network.links).toMatchObject([{ capacity: 1000 }, { capacity: 40, delay: 7 }]);
    expect(network.links[0].delay).toBeCloseTo(0.786, 2);
    expect(network.routers).toHaveLength(3);
  });

  test('reads two opposite directed edges as one link', () => {
    const edges = [
      [0, 1],
      [0, 1],
      [1, 0],
      [1, 0],
      [1, 2],
    ];
    expect(fromGraphml(graphml([['a'], ['b'], ['c']], edges, 'directed'), { capacity: 1 }).network.links).toHaveLength(
      3,
    );
  });

  const SOUND = graphml(
    [
      ['a', 1, 1],
      ['b', 2, 2],
    ],
    [[0, 1, 1e9]],
  );
  test.each([
    ['cut short', 6, SOUND.replace('\n</graph></graphml>', '')],
    ['not well-formed', 1, 'graph [ node [ id 0 ] ]'],
    ['no <graphml> element', 1, '<svg/>'],
    ['entity declarations', 2, SOUND.replace('\n', '\n<!DOCTYPE g [<!ENTITY a "b">]>')],
    ['"9", which is no node', 6, SOUND.replace('target="1"', 'target="9"')],
    ['"1,5" is not a valid latitude', 4, SOUND.replace('"k1">1<', '"k1">1,5<')],
    ['"0" is used twice', 6, SOUND.replace('<edge', '<node id="0"/><edge')],
    ['over the limit of 2,000 routers', 3, graphml(Array(2001).fill(['a']), [[0, 1]])],
    ['has no links', 3, graphml([['a']], [])],
  ])('refuses a file: %s', (words, line, text) => {
    expect(refusalOf(() => fromGraphml(text))).toMatchObject([
      { message: expect.stringContaining(words), position: { line } },
    ]);
  });

  test.each([
    ['OC-192c', 9953.28],
    ['OC48/STM16', 2488.32],
    ['Lit Fibre (10 Gbps)', 10000],
    ['155 Mbit/s', 155],
    ['10GE', 10000],
    ['DS-3', 44.736],
    ...['34/45 Mbit/s', '< 2 Mbps', '1-10 Gbps', '2 x 10G', 'OC3/STM16', '2,5 Gbps', 'Dark Blue', ''].map((label) => [
      label,
      null,
    ]),
  ])('the label "%s" gives %s Mbit/s', (label, speed) => {
    expect(speedInLabel(label)).toEqual(speed && expect.closeTo(speed, 6));
  });
});
