import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { converge } from '../../src/lab/converge.ts';
import { keep } from '../../src/lab/keep.ts';
import { pathOf, run } from '../../src/lab/programs.ts';
import { segmentsOf } from '../../src/network/layout.ts';
import { labOf, playIn } from '../support/lab.js';
import { networkOf } from '../support/networks.js';
import { mtrgen, project, ROOT } from '../support/project.js';
import { describeShared, SHARED } from '../support/shared.js';

/** Each link and port by its routers' loopbacks, with its area, costs and, if `named`, interfaces. */
function shapeOf(network, named) {
  const endOf = (end) =>
    end
      ? [network.routers[end.router].loopback, end.current.low, end.current.high, named && end.interface].join(' ')
      : 'LAN';
  const segments = segmentsOf(network).map(({ ends, area }) => `${ends.map(endOf).sort().join(' to ')} in ${area}`);
  return [...segments, ...network.routers.map(({ loopback, area }) => `${loopback} in ${area}`)].sort();
}

test("a lab's database imports to the lab's network, and shows a cost changed by hand and a link that is down", async () => {
  const links = [
    { ends: [0, 1], metric: [10, 20] },
    { ends: [0, 1], metric: [20, 10] },
    { ends: [1, 3], metric: [7, 8], area: 1 },
  ];
  const lans = [{ ends: [0, 1, 2], metric: [30, 31, 32] }];
  const lab = await labOf(networkOf({ size: 4, links, lans, high: [[0, 3, 100]], low: [[0, 3, 500]] }));
  const cwd = project();
  await converge(lab);
  await keep(lab, cwd);
  const command = (...args) => mtrgen(args, { cwd });
  const networkIn = (file) => loadInventory(join(cwd, file)).network;
  const dump = () => {
    const script = join(ROOT, 'templates/ansible/files/bird-lsdb.py');
    writeFileSync(join(cwd, 'dump.txt'), execFileSync(pathOf('python3'), [script, lab.path(1, 'bird.ctl')]));
  };
  const validated = () => {
    dump();
    return command('validate', 'inventory.yaml', '--lsdb', 'dump.txt').stderr;
  };
  const patiently = { timeout: 60_000, interval: 1000 };

  dump();
  const planned = command(
    'plan',
    'inventory.yaml',
    '--lsdb',
    'dump.txt',
    '--out',
    'plan',
    '--max-changes',
    '0',
    '--json',
  );
  expect([planned.status, planned.stderr]).toEqual([0, expect.not.stringContaining('lsdb-')]);
  for (const stage of ['topology', 'classify']) {
    const steps = JSON.parse(planned.stdout).routers.map(({ name, steps }) => [
      name,
      steps.find((step) => step.stage === stage).commands,
    ]);
    await lab.apply(new Map(steps));
    await converge(lab);
  }
  const [{ interface: port }] = lab.network.lans[0].ports;
  await lab.apply(new Map([['r0', `cost high ${port} 33\n`]]));
  await converge(lab);

  const backup = await playIn(cwd, 'plan/ansible/backup.yml');
  expect(backup).toMatchObject({
    status: 0,
    output: expect.stringMatching(/Saved the OSPF database of r1 as \S+dump.txt/),
  });
  expect(command('import', 'lsdb', 'dump.txt', '-o', 'bare.yaml').status).toBe(0);
  expect(shapeOf(networkIn('bare.yaml'))).toEqual(shapeOf(networkIn('inventory.yaml')));
  expect(networkIn('bare.yaml').lans[0].ports.map(({ current }) => current)).toContainEqual({ low: 30, high: 33 });
  expect(command('import', 'lsdb', 'dump.txt', '--configs', 'configs', '-o', 'named.yaml').status).toBe(0);
  expect(shapeOf(networkIn('named.yaml'), true)).toEqual(shapeOf(networkIn('inventory.yaml'), true));

  await lab.fail([0]);
  const [down] = lab.network.links[0].ends;
  await expect.poll(validated, patiently).toMatch(new RegExp(`error: .* no adjacency on r0:${down.interface} – r1:`));

  const file = lab.path(3, 'mtrgen.conf');
  writeFileSync(file, readFileSync(file, 'utf8').replace('cost 8;', 'cost 80;'));
  await run('birdc', ['-s', lab.path(3, 'bird.ctl'), 'configure']);
  await expect.poll(validated, patiently).toContain('announces cost 80');
  const [, edited] = lab.network.links[2].ends;
  expect(command('plan', 'inventory.yaml', '--lsdb', 'dump.txt', '--out', 'next')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`r3:${edited.interface} (to r1) announces cost 80, but its saved config has 8.`),
  });
  expect(command('check', 'plan', '--current', 'configs', '--lsdb', 'dump.txt')).toMatchObject({
    status: 2,
    stdout: expect.stringContaining('differs from the saved configs in 2 places'),
  });
});

describeShared('public dumps', () => {
  const folder = join(SHARED, 'data/lsdb');
  const outcomes = {
    'bird-state-591-routers.txt': /with 591 routers, 1,148 links and 2 LANs/,
    'ios-network.txt': /:9: error: .* but no router LSAs/,
    'ios-router-mtid.txt': /:140: error: .*several OSPF processes/,
    'ios-topolograph-demo.txt': /with 14 routers and 24 links/,
    'junos-extensive-transit.txt': /with 2 routers and 1 link/,
    'junos-router-extensive.txt': /:5: error: The dump is truncated: .* has 7 links, and the dump shows 6/,
  };

  test.each(readdirSync(folder))('%s imports and plans against itself, or is refused with the reason', (name) => {
    const [cwd, file] = [project(), join(folder, name)];
    const { status, stderr } = mtrgen(['import', 'lsdb', file, '--capacity', '1G', '-o', 'net.yaml'], { cwd });
    expect(stderr).toMatch(outcomes[name]);
    if (status !== 0) return;
    // A few demands in place of the model's 350,000, since the size of the network is the point.
    const text = readFileSync(join(cwd, 'net.yaml'), 'utf8');
    const names = text.match(/(?<=^ {2})[\d.]+(?=: )/gm);
    const demands = [
      { from: names[0], to: names.at(-1), rate: 100 },
      { from: names.at(-1), to: names[0], rate: 900 },
    ];
    writeFileSync(
      join(cwd, 'net.yaml'),
      text.replace(/^traffic:.*/ms, `traffic: ${JSON.stringify({ high: [demands[0]], low: [demands[1]] })}\n`),
    );
    const plan = mtrgen(['plan', 'net.yaml', '--lsdb', file, '--effort', 'quick', '--threads', '1', '--json'], { cwd });
    expect([plan.status, plan.stderr]).toEqual([0, expect.not.stringContaining('lsdb-')]);
    expect(JSON.parse(plan.stdout).routers).toHaveLength(names.length);
  });
});
