import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandsIn, freshClone, NPM_ENV } from '../support/manual.js';
import { mtrgen, project, ROOT, readTree } from '../support/project.js';

const shell = (script, cwd) =>
  execFileSync('bash', ['-ec', script], { cwd, env: NPM_ENV, encoding: 'utf8', stdio: 'pipe' });

function expectWorking(cwd) {
  const inventory = 'node_modules/mtrgen/inventories/backbone/inventory.yaml';
  expect(shell(`node_modules/.bin/mtrgen plan ${inventory}`, cwd)).toContain('Peak utilisation');
  expect(existsSync(join(cwd, 'out/backbone/ansible/rollout.mjs'))).toBe(true);
  const program = `import { plan } from "mtrgen"; console.log((await plan("${inventory}")).cost.low)`;
  const { cost } = JSON.parse(readFileSync(join(cwd, 'out/backbone/plan.json')));
  expect(Number(shell(`node --input-type=module -e '${program}'`, cwd))).toBe(cost.low);
}

test("the README's first command plans an example on a fresh clone, and its package installs", () => {
  const clone = freshClone();
  const [first, ...others] = commandsIn('README.md');
  expect(shell(first, clone)).toMatch(/Peak utilisation.*^\+set /ms);
  // .ci/run runs that command itself; here it would only run every test twice.
  expect(readFileSync(join(ROOT, '.ci/run'), 'utf8').split('\n')).toContain('npm test');
  const prefix = project();
  const rest = others.filter((command) => !command.startsWith('npm test')).join('\n');
  shell(`export npm_config_prefix=${prefix} PATH=${prefix}/bin:$PATH\n${rest}`, clone);
  expect(existsSync(join(clone, 'out/starter/report.html'))).toBe(true);

  const user = project({ 'package.json': '{}' });
  shell(`npm pack --pack-destination ${user}`, clone);
  shell('npm install ./mtrgen-*.tgz', user);
  expectWorking(user);
});

test('it installs from a git URL', () => {
  const user = project({ 'package.json': '{}' });
  shell(`npm install git+file://${freshClone()}`, user);
  expectWorking(user);
});

test('a full disk leaves the earlier plan whole', () => {
  const disk = project();
  execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=1m', 'tmpfs', disk]);
  try {
    const plan = (name) =>
      mtrgen(['plan', join(ROOT, `inventories/${name}/inventory.yaml`), '--out', join(disk, 'plan')]);
    expect(plan('triangle').status).toBe(0);
    const before = readTree(join(disk, 'plan'));
    spawnSync('sh', ['-c', 'head -c 2000000 /dev/zero > filler; truncate -s -50k filler'], { cwd: disk });
    expect(plan('backbone')).toMatchObject({ status: 1, stderr: expect.stringContaining('no space left') });
    expect(readTree(join(disk, 'plan'))).toEqual(before);
    expect(readdirSync(disk).sort()).toEqual(['filler', 'plan']);
  } finally {
    execFileSync('umount', [disk]);
  }
});
