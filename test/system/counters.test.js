import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { converge } from '../../src/lab/converge.ts';
import { keep } from '../../src/lab/keep.ts';
import { Collector, Findings } from '../../src/traffic/counters/collector.ts';
import { readFiles } from '../../src/traffic/counters/files.ts';
import { RouterFinder } from '../../src/traffic/topology.ts';
import { COUNTERS, counted, iosPolicy, iosPort, junosPort, junosQueues, LINE, ROWS } from '../support/counters.js';
import { labOf } from '../support/lab.js';
import { networkOf } from '../support/networks.js';
import { mtrgen, project, readTree } from '../support/project.js';
import { describeShared, SHARED } from '../support/shared.js';
import { ansible, startStandIns } from '../support/stand-ins/playbook.js';
import { sendSteadily } from '../support/steady-traffic.js';

function plan(cwd, inventory, ...flags) {
  const { stdout, stderr, status } = mtrgen(
    ['plan', inventory, '--out', 'plan', '--effort', 'quick', '--json', ...flags],
    { cwd },
  );
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

describeShared("routers' public output", () => {
  function read(name) {
    const known = {
      ...networkOf({ size: 1, links: [], platform: () => name.split('-')[0].replace('prometheus', 'ios') }),
      configs: new Map(),
    };
    const collector = new Collector({ ...known, index: new RouterFinder(known) }, new Findings());
    readFiles([{ file: join(SHARED, 'data/counters', name), router: 'r0' }], collector);
    const figures = [...collector.series.values()].map(({ interface: port, direction, queue, points }) => [
      [port, direction, queue].filter(Boolean).join(' '),
      ['mbps', 'bytes'].map((key) => points.find((point) => key in point && point[key] !== undefined)?.[key]),
    ]);
    return {
      figures: Object.fromEntries(figures),
      members: [...collector.bundles[0]].flat().join(),
      said: collector.findings.diagnostics,
    };
  }

  test.each([
    [
      'ios-show-interfaces.txt',
      14,
      { 'GigabitEthernet1/0/2 in': [0.003, 41210298], 'Port-channel12 out': [0, 6235318] },
      'GigabitEthernet1/0/2,Port-channel12',
    ],
    [
      'ios-show-policy-map-interface.txt',
      4,
      {
        'TenGigabitEthernet0/0/2 out class_priority': [93.678, 24025824256],
        'TenGigabitEthernet0/0/2 out class_bw': [654.88, 8405828608],
        'TenGigabitEthernet0/0/2 out class-default': [0, 0],
      },
      '',
    ],
    [
      'junos-show-interfaces.txt',
      20,
      { 'ge-0/0/0 in': [0.002952, undefined], 'ge-0/0/1 out': [0.007736, undefined] },
      '',
    ],
    [
      'junos-show-interfaces-extensive.txt',
      4,
      { 'ge-0/0/0 out': [0.001544, 648], 'ge-0/0/0.0 in': [0.003912, 1900], 'ge-0/0/0.0 out': [0, 0] },
      '',
    ],
    [
      'junos-show-interfaces-extensive-ae.txt',
      4,
      { 'ae0 in': [0.003432, 227807], 'ae0.0 in': [0.003432, 145843] },
      'ge-0/0/0,ae0,ge-0/0/4,ae0,ge-0/0/6,ae0',
    ],
    ['junos-show-interfaces-queue.txt', 5, { 'ge-0/0/2 out Bronze-FC': [0, 564883280956] }, ''],
  ])('%s is read', (name, count, figures, members) => {
    const found = read(name);
    expect(found).toMatchObject({ figures, members, said: [] });
    expect(Object.keys(found.figures)).toHaveLength(count);
  });

  test('a bare Prometheus result is read as far as its metric, which counts no traffic', () => {
    expect(read('prometheus-range-result.json').said).toMatchObject([
      { message: expect.stringMatching(/no interface counters, only up/) },
    ]);
  });
});

test('counters.yml reads Junos and IOS twice, changes nothing, and lets no old reading stand for a failed router', async () => {
  const root = project({
    'net.yaml': `${LINE.replace(/host: [\w.]+/g, 'host: 127.0.0.1')}traffic: { low: { model: gravity, total: 1G } }`,
  });
  const { routers, logins } = await startStandIns(root, plan(root, 'net.yaml', '--max-changes', '0'), () => '');
  for (const [name, { outputs }] of routers) {
    // Each reading finds the clock five minutes on, and the printed rates wrong.
    let readings = 0;
    const seconds = () => 300 * Math.floor((readings - 1) / 2);
    const clock = (format) => () => format(`10:${10 + (++readings && seconds() / 60)}:00`);
    const ports = (port) => () =>
      ROWS.filter(([router]) => router === name)
        .map(([, ...row]) =>
          port(...row, { seconds: seconds(), shown: 3, more: '  Description: {{ 1 / 0 }} not found' }),
        )
        .join('\n');
    Object.assign(outputs, {
      'show clock': clock((time) => `*${time}.000 UTC Sat Mar 1 2025`),
      'show system uptime': clock((time) => `Current time: 2025-03-01 ${time} UTC`),
      'show interfaces': ports(iosPort),
      'show interfaces detail': ports(junosPort),
      'show policy-map interface': () =>
        iosPolicy('Te0/2', { voice: 700, 'class-default': 2100 }, { seconds: seconds() }),
    });
    // The other Junos router refuses the command.
    if (name === 'ams')
      outputs['show interfaces queue'] = () =>
        junosQueues('xe-0/0/0', { 'best-effort': 2400, 'expedited-forwarding': 600 }, { seconds: seconds() });
  }
  const args = [
    '-i',
    'plan/ansible/inventory.yml',
    '-i',
    logins,
    'plan/ansible/counters.yml',
    '-e',
    'mtrgen_counter_seconds=1',
  ];
  const { status, output } = await ansible('ansible-playbook', args, root);
  expect(status, output).toBe(0);
  const read = counted(
    Object.fromEntries(Object.entries(readTree(root)).filter(([path]) => path.startsWith('counters/'))),
    '{ counters: counters }',
  );
  expect(read).toMatchObject({ counters: COUNTERS, said: [] });
  expect(read.periods[0].high.slice(0, 3)).toEqual([600, Number.NaN, 700]);
  expect([...routers.values()].flatMap(({ pushes }) => pushes)).toEqual([]);

  routers.get('lon').down = true;
  expect((await ansible('ansible-playbook', [...args, '--limit', 'ams,lon'], root)).status).not.toBe(0);
  expect(['ams.txt', 'lon.txt', 'lon.txt~'].map((file) => existsSync(join(root, 'counters', file)))).toEqual([
    true,
    false,
    true,
  ]);
});

test('in the lab, a plan made on collected counters moves them as it predicts', async () => {
  const links = [
    [0, 1, 10],
    [1, 2, 10],
    [0, 2, 10],
  ].map(([a, b, metric]) => ({ ends: [a, b], capacity: 10, metric }));
  const lab = await labOf(networkOf({ size: 3, links, low: [[0, 1, 1]] }));
  const cwd = project();
  await converge(lab);
  await keep(lab, cwd);
  // Mbit/s. Many small flows, so that hashing splits them about evenly.
  const stream = (flows, from, to, dscp, mbps) => ({ flows, from, to, dscp, mbps });
  sendSteadily(lab, [stream(400, 0, 2, 0, 7), stream(4, 0, 2, 46, 1.5), stream(4, 1, 0, 0, 2), stream(4, 2, 1, 0, 1)]);

  const play = (...args) => ansible('ansible-playbook', ['-i', 'hosts.yml', ...args], cwd);
  const collect = async (folder) => {
    const { status, output } = await play(
      'plan/ansible/counters.yml',
      '-e',
      `mtrgen_counter_seconds=5 mtrgen_counter_folder=${folder}`,
    );
    expect(status, output).toBe(0);
    const inventory = readFileSync(join(cwd, 'inventory.yaml'), 'utf8').replace(/^traffic:.*\n(?:[ -].*\n)*/m, '');
    writeFileSync(join(cwd, `${folder}.yaml`), `${inventory}traffic: { counters: ${folder}, high_share: 15% }\n`);
    return loadInventory(join(cwd, `${folder}.yaml`)).network.measurements[0];
  };
  plan(cwd, 'inventory.yaml', '--max-changes', '0');
  const before = await collect('before');
  expect(before.total[4]).toBeCloseTo(8.5, 0);
  const planned = plan(cwd, 'before.yaml', '--max-changes', '1');
  expect(planned.traffic.estimated).toBe(true);
  expect(planned.maxUtilization).toBeLessThan(0.65);

  const { status, output } = await play('plan/ansible/deploy.yml', '-e', 'mtrgen_wait_seconds=3');
  expect(status, output).toBe(0);
  await converge(lab);
  const after = await collect('after');
  for (const [arc, { load }] of planned.links.entries()) {
    expect(Math.abs(after.total[arc] - load.high - load.low), `arc ${arc}`).toBeLessThan(0.8);
  }
  expect(after.high[4]).toBeCloseTo(1.5, 0);
});
