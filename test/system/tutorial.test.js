import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandsIn } from '../support/manual.js';
import { BIN, mtrgen, project, ROOT } from '../support/project.js';

test('the tutorial runs as written, from backups to a checked push and rollback', () => {
  const cwd = project();
  mkdirSync(join(cwd, 'bin'));
  symlinkSync(BIN, join(cwd, 'bin/mtrgen'));
  symlinkSync(join(ROOT, 'inventories'), join(cwd, 'inventories'));
  const env = { ...process.env, NO_COLOR: '1', PATH: `${cwd}/bin:${process.env.PATH}` };
  const script = commandsIn('docs/first-deployment.md').join('\n');
  const { status, stdout, stderr } = spawnSync('bash', ['-ec', script], { cwd, env, encoding: 'utf8' });
  if (existsSync(join(cwd, 'first/lab/lab.json'))) mtrgen(['lab', '--down', join(cwd, 'first/lab')]);
  expect(status, stdout.slice(-3000) + stderr).toBe(0);
  expect(stdout).toMatch(
    /All 7 routers match the plan's intended state.*All 7 routers match the plan's starting state/s,
  );
});
