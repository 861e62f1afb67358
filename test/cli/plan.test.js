import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { applyPatch } from 'diff';
import { expect, test } from 'vitest';
import { BIN, mtrgen, project, ROOT, readTree } from '../support/project.js';

const TRIANGLE = join(ROOT, 'inventories/triangle/inventory.yaml');
const BACKBONE = join(ROOT, 'inventories/backbone/inventory.yaml');
const PLAIN = { ...process.env, FORCE_COLOR: '', NO_COLOR: '' };

function run(cwd, args, env = {}) {
  return mtrgen(args, { cwd, env: { ...PLAIN, ...env } });
}

test("the paper's triangle gets 1/3 and 11/9, with one change", () => {
  const cwd = project();
  const { status, stdout } = run(cwd, ['plan', TRIANGLE, '--json', '--detailed-exitcode']);
  expect(status).toBe(2);
  expect(stdout).toBe(readFileSync(join(cwd, 'out/triangle/plan.json'), 'utf8'));
  const plan = JSON.parse(stdout);
  expect(plan.cost).toEqual({ high: expect.closeTo(1 / 3, 9), low: expect.closeTo(11 / 9, 9) });
  expect(plan.single.ratio).toEqual({ high: 1, low: expect.closeTo(64 / 11, 6) });
  expect(plan.changes).toEqual({ high: 0, low: 1 });
  expect(plan.links[4]).toMatchObject({
    from: 'A',
    to: 'C',
    capacity: 1,
    current: { high: 1, low: 1 },
    metric: { high: 1, low: 2 },
  });
  expect(plan.rollout.waves).toEqual([['A']]);
});

test('a plan repeats byte for byte, on any number of cores and from any folder, and is a fixed point', () => {
  const cwd = project();
  const first = run(cwd, ['plan', BACKBONE, '--out', 'a', '--threads', '1', '--predict', 'next']);
  run(ROOT, ['plan', 'inventories/backbone/inventory.yaml', '--out', join(cwd, 'b'), '--threads', '3'], {
    LANG: 'de_DE.UTF-8',
    TZ: 'Asia/Tokyo',
  });
  const files = readTree(join(cwd, 'a'));
  expect(readTree(join(cwd, 'b'))).toEqual(files);
  expect(first.stdout).toMatch(
    /^backbone: .*Peak utilisation.*Metric changes.*\+set .*Rollout.*a\/ansible\/deploy.yml --check\n$/s,
  );
  expect(first.stdout + first.stderr).not.toContain('\x1b');

  for (const { name, before, after } of JSON.parse(files['plan.json']).routers) {
    expect(applyPatch(`${before.join('\n')}\n`, files[`diffs/${name}.diff`])).toBe(`${after.join('\n')}\n`);
  }

  const again = run(cwd, ['plan', BACKBONE, '--out', 'c', '--current', 'next', '--detailed-exitcode']);
  expect([again.status, again.stdout]).toEqual([0, expect.stringContaining('No changes')]);
  expect(Object.keys(readTree(join(cwd, 'c'))).filter((file) => /^(diffs|changes|rollback)/.test(file))).toEqual([]);
});

test.each(['junos', 'ios', 'bird'])(
  'the intended configs of a sketch read back as the planned metrics, on %s',
  (platform) => {
    const links = '[[a, b], [b, c], [a, c], [c, a], [c, d], [d, a]]';
    const traffic = '{ high: [{ from: a, to: b, rate: 200M }], low: [{ from: a, to: b, rate: 1G }] }';
    const cwd = project({
      'net.yaml': `defaults: { platform: ${platform}, capacity: 1G }\nrouters: [a, b, c, d]\nlinks: ${links}\ntraffic: ${traffic}\n`,
    });
    const plan = JSON.parse(run(cwd, ['plan', 'net.yaml', '--json', '--effort', 'quick']).stdout);
    expect(plan.changes.low).toBeGreaterThan(0);
    const read = JSON.parse(run(cwd, ['evaluate', 'net.yaml', '--json', '--current', 'out/net/configs']).stdout);
    expect(read.links).toMatchObject(
      plan.links.map(({ metric, interface: name }) => ({ current: metric, interface: name })),
    );
    expect(run(cwd, ['check', 'out/net', '--current', 'out/net/configs']).status).toBe(0);
    expect(
      run(cwd, [
        'plan',
        'net.yaml',
        '--effort',
        'quick',
        '--current',
        'out/net/configs',
        '--out',
        'again',
        '--detailed-exitcode',
      ]).status,
    ).toBe(0);
  },
);

test('diffs are coloured when asked, unless NO_COLOR is set', () => {
  const cwd = project();
  expect(run(cwd, ['plan', TRIANGLE, '--explain'], { FORCE_COLOR: '1' }).stdout).toContain('\x1b[32m+set ');
  expect(run(cwd, ['plan', TRIANGLE], { FORCE_COLOR: '1', NO_COLOR: '1' }).stdout).not.toContain('\x1b');
});

test('bad input of any kind exits 1, with no stack trace, and leaves the plan as it was', () => {
  const cwd = project({
    'bad.yaml': 'routers: [a]\nlinks: [[a, b]]\ntraffic: {}\n',
    'mine/notes': '',
    'tpl/junos/nope.hbs': '',
  });
  run(cwd, ['plan', TRIANGLE, '--out', 'plan']);
  const before = readTree(cwd);
  for (const [args, message] of [
    [['bad.yaml'], 'bad.yaml:2:'],
    [[TRIANGLE, '--seed', 'x'], 'whole number'],
    [[TRIANGLE, '--time-limit', '0'], 'above 0'],
    [[TRIANGLE, '--templates', 'tpl'], 'overrides no template'],
    [[TRIANGLE, '--predict', 'mine'], 'not a prediction that mtrgen wrote'],
    [[TRIANGLE, '--predict', 'plan/configs'], 'would mix'],
    [[TRIANGLE, '--predict', 'bad.yaml/x'], 'Cannot write the prediction'],
  ]) {
    const { status, stdout, stderr } = run(cwd, ['plan', ...args, '--out', 'plan', '--detailed-exitcode']);
    expect([status, stdout, stderr]).toEqual([1, '', expect.stringContaining(message)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  }
  expect(readTree(cwd)).toEqual(before);
});

test('a template that loses a metric fails the self-check', () => {
  const cwd = project();
  cpSync(join(ROOT, 'templates/junos'), join(cwd, 'tpl/junos'), { recursive: true });
  for (const [file, text] of Object.entries(readTree(join(cwd, 'tpl')))) {
    writeFileSync(join(cwd, 'tpl', file), text.replace(/metric \{\{[^}]*low\}\}/, 'metric 7'));
  }
  const { status, stderr } = run(cwd, ['plan', TRIANGLE, '--templates', 'tpl']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('[self-check]')]);
  expect(existsSync(join(cwd, 'out'))).toBe(false);
});

test('traffic that no metrics can carry gets a plan, and a warning that names the link', () => {
  const cwd = project({
    'net.yaml':
      'routers: [a, b]\nlinks: [{ endpoints: [a, b], capacity: 1G }]\ntraffic: { low: [{ from: a, to: b, rate: 2G }] }\n',
  });
  const { status, stderr } = run(cwd, ['plan', 'net.yaml']);
  expect([status, stderr]).toEqual([0, expect.stringContaining('more traffic than fits on a → b (200.0%)')]);
});

test('a closed pipe is no fault', () => {
  const cwd = project();
  const script = '"$0" "$1" plan "$2" --json | true; echo "$PIPESTATUS"';
  const { stdout, stderr } = spawnSync('bash', ['-c', script, process.execPath, BIN, TRIANGLE], {
    cwd,
    encoding: 'utf8',
  });
  expect([stdout, stderr.includes('EPIPE')]).toEqual(['0\n', false]);
  expect(existsSync(join(cwd, 'out/triangle/plan.json'))).toBe(true);
});

test('Ctrl-C leaves the earlier plan whole', async () => {
  const cwd = project();
  run(cwd, ['plan', TRIANGLE, '--out', 'plan']);
  const before = readTree(cwd);
  const child = spawn(process.execPath, [BIN, 'plan', BACKBONE, '--out', 'plan', '--time-limit', '60'], {
    cwd,
    stdio: 'ignore',
  });
  setTimeout(() => child.kill('SIGINT'), 1500);
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  expect(readTree(cwd)).toEqual(before);
});

test('evaluate scores the metrics in use, with and without a failure', () => {
  const evaluate = (...args) => JSON.parse(run(ROOT, ['evaluate', TRIANGLE, '--json', ...args]).stdout);
  const intact = evaluate();
  expect(intact.cost.low).toBeCloseTo(64 / 9, 6);
  const failed = evaluate('--fail', 'C:A');
  expect(failed.cost).toEqual({ high: expect.closeTo(2 / 3, 6), low: expect.closeTo(128 / 9, 6) });
  expect(failed.links.map(({ metric }) => metric)).toEqual(intact.links.map(({ current }) => current));
  expect(run(ROOT, ['evaluate', TRIANGLE, '--fail', 'A:C', '--fail', 'B']).stderr).toContain('has no path');
  expect(run(ROOT, ['evaluate', TRIANGLE, '--fail', 'D'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('"D"'),
  });
});

test('paths shows both classes, now and as planned, from a search or a stored plan', () => {
  const cwd = project();
  const { stdout } = run(cwd, ['paths', TRIANGLE, 'A', 'C']);
  expect(stdout).toMatch(
    /low priority\n {2}now: metric 1.*100.0%.*A → C\n {2}planned: metric 2.*50.0%.*A → B → C\n.*50.0%.*A → C\n$/s,
  );
  run(cwd, ['plan', TRIANGLE]);
  expect(run(cwd, ['paths', TRIANGLE, 'A', 'C', '--plan', 'out/triangle']).stdout).toBe(stdout);
  expect(run(cwd, ['paths', BACKBONE, 'lon', 'vie', '--plan', 'out/triangle']).stderr).toContain(
    "not for the inventory's links",
  );
});

test('--version gives the version, and every command has examples', () => {
  expect(mtrgen(['--version']).stdout.trim()).toBe(JSON.parse(readFileSync(join(ROOT, 'package.json'))).version);
  for (const command of [
    'plan',
    'validate',
    'evaluate',
    'paths',
    'check',
    'import configs',
    'import graphml',
    'init',
    'lab',
  ]) {
    expect(mtrgen([...command.split(' '), '--help']).stdout).toMatch(new RegExp(`Examples:\n +mtrgen ${command}`));
  }
});
