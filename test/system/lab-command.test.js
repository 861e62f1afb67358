import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { pathOf } from '../../src/lab/programs.ts';
import { readRecord, startTime, takeDown } from '../../src/lab/record.ts';
import { launch } from '../support/lab.js';
import { BIN, mtrgen, project } from '../support/project.js';

const INVENTORY = `routers: { a: { platform: ios }, "10": {}, "no": {} }
defaults: { capacity: 1G }
classes: { high: { topology: gold, mt_id: 40, dscp: [af41, ef] } }
links:
  - { endpoints: [a, "10"], metric: 1, high_metric: 7 }
  - { endpoints: ["10", "no"], metric: 1 }
  - { endpoints: [a, "no"], metric: 1 }
traffic:
  high: [{ from: a, to: "no", rate: 333.333333 }]
  low: [{ from: a, to: "no", rate: 666 }]
`;

function expectGone({ folder, namespaces, processes }) {
  expect(processes).toHaveLength(3);
  expect(processes.filter(({ pid, started }) => startTime(pid) === started)).toEqual([]);
  expect([folder, ...namespaces.map((name) => `/run/netns/${name}`)].filter(existsSync)).toEqual([]);
}

function hostState() {
  const script =
    'ip -br link; ip rule; ip route show table all; nft list ruleset; tc qdisc | cut -d" " -f1-5; sysctl net.ipv4.ip_forward net.ipv4.fib_multipath_hash_policy';
  return execFileSync('/bin/sh', ['-ec', `PATH=/usr/sbin:/sbin:$PATH; ${script}`], { encoding: 'utf8' });
}

test('a kept lab starts as the network is today, plans as the original does, and comes down without a trace', () => {
  const cwd = project({ 'net.yaml': INVENTORY });
  const host = hostState();
  const up = mtrgen(['lab', 'net.yaml', '--start-only', '--dir', 'lab', '--fail', 'no'], { cwd });
  expect(up.stderr).not.toContain('error');
  const record = readRecord(join(cwd, 'lab'));
  onTestFinished(() => takeDown(record));
  expect(up.status, up.stdout).toBe(0);
  expect(up.stdout).toMatch(
    /ok +start +12 next-hop sets and 12 traces as predicted\nok +no down +12 next-hop sets and 4 traces/,
  );
  expect(hostState()).toBe(host);
  for (const namespace of record.namespaces) {
    // Every interface but the loopback is one end of a pair whose other end is in the lab too.
    const links = JSON.parse(
      execFileSync(pathOf('ip'), ['-n', namespace, '-br', '-o', '-j', 'link'], { encoding: 'utf8' }),
    );
    const named = execFileSync(pathOf('ip'), ['-n', namespace, '-o', 'link'], { encoding: 'utf8' }).match(
      /(?<=link-netns )[\w.-]+/g,
    );
    expect(named.filter((peer) => record.namespaces.includes(peer))).toHaveLength(links.length - 1);
  }

  const [original, copy] = ['net.yaml', 'lab/inventory.yaml'].map((file) =>
    JSON.parse(mtrgen(['evaluate', file, '--json'], { cwd }).stdout),
  );
  const essence = ({ links, high, objective, cost }) => [
    links.map(({ from, to, current, load }) => [from, to, current, load]),
    high,
    objective,
    cost,
  ];
  expect(essence(copy)).toEqual(essence(original));

  expect(mtrgen(['lab', 'net.yaml', '--dir', 'lab'], { cwd }).stderr).toContain('lab holds a lab already');
  writeFileSync(join(cwd, 'lab/notes.txt'), 'mine');
  expect(mtrgen(['lab', '--down', 'lab'], { cwd }).status).toBe(0);
  expectGone(record);
  expect(readdirSync(join(cwd, 'lab'))).toEqual(['notes.txt']);
});

test('--topologies 1 takes a deployed high topology out, and then checks one table', () => {
  const cwd = project({ 'net.yaml': INVENTORY });
  const { status, stdout, stderr } = mtrgen(['lab', 'net.yaml', '--topologies', '1', '--effort', 'quick', '--json'], {
    cwd,
  });
  expect(status, stderr + stdout).toBe(0);
  const checks = JSON.parse(stdout).checks.map(({ title, classes, traced }) => `${title}: ${classes} ${traced}`);
  expect(checks.slice(0, 4)).toEqual([
    'start: high,low 12',
    'align: high,low 12',
    'unclassify: high,low 12',
    'topology: low 12',
  ]);
  expect(checks.slice(4).filter((check) => !/^metrics.*: low 12$/.test(check))).toEqual([]);
});

const WHOLE = `routers: { a: {}, b: {}, c: {}, d: {} }
defaults: { capacity: 1G }
classes: { high: { routes: [bgp] } }
lans: [{ name: core, endpoints: [a, b, c], metric: [1, 2, 3], capacity: [1G, 2G, 1G] }]
links:
  - { endpoints: [c, a], metric: 4 }
  - { endpoints: [c, d], area: 1 }
stub_areas: { 1: {} }
exits: { transit: [a, b] }
traffic:
  high: [{ from: d, to: transit, rate: 500 }]
  low: [{ from: c, to: transit, rate: 900 }]
`;

test('a network with a LAN, a stub area and exits is rehearsed with its BGP routes carried, and kept as it is', () => {
  const cwd = project({ 'net.yaml': WHOLE });
  const flags = ['--effort', 'quick', '--reflector', 'c', '--fail', 'c:core', '--dir', 'lab', '--json'];
  const { status, stdout, stderr } = mtrgen(['lab', 'net.yaml', ...flags], { cwd });
  expect(stderr).not.toMatch(/error|carries none/);
  const record = readRecord(join(cwd, 'lab'));
  onTestFinished(() => takeDown(record));
  expect(status, stdout).toBe(0);
  const { checks } = JSON.parse(stdout);
  // From each router to three loopbacks, the exit, the static route and the external one.
  expect(checks.map(({ title, carried, traced }) => `${title}: ${carried} ${traced}`)).toEqual([
    'start:  48',
    'topology:  48',
    ...['routes', 'classify', 'metrics', 'c:core down'].map((title) => `${title}: bgp 48`),
  ]);
  expect(readFileSync(join(cwd, 'lab/configs/c.conf'), 'utf8').match(/rr client;/g)).toHaveLength(3);

  const [planned, kept] = [
    ['plan', 'net.yaml', '--effort', 'quick', '--out', 'plan'],
    ['evaluate', 'lab/inventory.yaml'],
  ].map((args) => {
    const { stdout, stderr, status } = mtrgen([...args, '--json'], { cwd });
    expect(status, stderr).toBe(0);
    const { links, lans, exits, stubAreas } = JSON.parse(stdout);
    const ports = [...links, ...lans[0].ports].map(({ area, capacity, metric, load }) => [
      area,
      capacity,
      metric,
      load,
    ]);
    return { ports, leaving: exits[0].leaving.map(({ router, load }) => [router, load]), stubAreas };
  });
  expect(kept).toEqual(planned);
});

test.each([
  [WHOLE.replace('metric: 4', 'area: [0, 1]'), [], 'The link c:a is in several areas'],
  [INVENTORY, ['--reflector', 'a'], '--reflector needs an inventory with "exits"'],
  [WHOLE, ['--reflector', 'e'], 'No router is named "e"'],
])('what the lab cannot build is refused with the reason (%#)', (inventory, flags, reason) => {
  const { status, stderr } = mtrgen(['lab', 'net.yaml', ...flags], { cwd: project({ 'net.yaml': inventory }) });
  expect(stderr).toContain(reason);
  expect(status).not.toBe(0);
});

async function startLab(args, files = {}) {
  const [cwd, temp] = [project({ 'net.yaml': INVENTORY.replace(', high_metric: 7', ''), ...files }), project()];
  const running = launch(process.execPath, [BIN, 'lab', 'net.yaml', ...args], {
    cwd,
    env: { ...process.env, TMPDIR: temp },
  });
  await expect.poll(() => running.output.stdout, { timeout: 300_000 }).toMatch(/ok +start/);
  const record = readRecord(join(temp, readdirSync(temp)[0]));
  onTestFinished(() => takeDown(record));
  return { ...running, record };
}

test('Ctrl-C takes the lab down', async () => {
  const { child, done, record } = await startLab(['--keep']);
  child.kill('SIGINT');
  expect((await done).status).toBe(130);
  expectGone(record);
});

test('a wrong metric on a router makes the command fail, and the lab is taken down', async () => {
  const { child, done, record } = await startLab([]);
  const file = join(record.folder, '0/mtrgen.conf');
  await expect.poll(() => readFileSync(file, 'utf8'), { timeout: 300_000, interval: 20 }).toContain('MTRGEN_high');
  // Held still, so that it cannot run through its checks before the metric is wrong.
  child.kill('SIGSTOP');
  onTestFinished(() => child.kill('SIGCONT'));
  const files = ['--config', join(record.folder, '0/bird.conf'), '--socket', join(record.folder, '0/bird.ctl')];
  const tool = [pathOf('python3'), join(record.folder, 'mtrgen-bird'), ...files, 'apply', '-'];
  execFileSync(pathOf('ip'), ['netns', 'exec', record.namespaces[1], ...tool], { input: 'cost high eth1 60000\n' });
  child.kill('SIGCONT');
  const { status, stdout } = await done;
  expect(stdout).toContain('a to 10, high: predicted 10 (eth1); found no (eth2)');
  expect(status).toBe(1);
  expectGone(record);
});

test('a record that a lab did not write takes nothing down', () => {
  const cwd = project({ 'x/lab.json': JSON.stringify({ folder: project(), namespaces: [], processes: [] }) });
  const { status, stderr } = mtrgen(['lab', '--down', 'x'], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringContaining('is not as a lab wrote it')]);
});
