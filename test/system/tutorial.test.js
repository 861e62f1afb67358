import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandsIn } from '../support/manual.js';
import { ANSIBLE_CONFIG, BIN, mtrgen, project, ROOT } from '../support/project.js';

test('the tutorial runs as written, from backups to a checked push and rollback', () => {
  const cwd = project();
  mkdirSync(join(cwd, 'bin'));
  symlinkSync(BIN, join(cwd, 'bin/mtrgen'));
  symlinkSync(join(ROOT, 'inventories'), join(cwd, 'inventories'));
  const env = { ...process.env, ANSIBLE_CONFIG, NO_COLOR: '1', PATH: `${cwd}/bin:${process.env.PATH}` };
  const script = commandsIn('docs/first-deployment.md').join('\n');
  const { status, stdout, stderr } = spawnSync('bash', ['-ec', script], { cwd, env, encoding: 'utf8' });
  if (existsSync(join(cwd, 'first/lab/lab.json'))) mtrgen(['lab', '--down', join(cwd, 'first/lab')]);
  expect(status, stdout.slice(-3000) + stderr).toBe(0);
  expect(readFileSync(join(cwd, 'first/net.yaml'), 'utf8')).not.toMatch(/model/i);
  expect(JSON.parse(readFileSync(join(cwd, 'first/plan/plan.json'), 'utf8')).traffic.estimated).toBe(true);
  expect(stdout).toMatch(/Peak utilisation +9[34]\.\d% +5[45]\.\d%/);
  const [first, second] = stdout
    .split('PLAY RECAP')
    .slice(1)
    .map((recap) => recap.match(/(?<=changed=)\d+/g));
  expect(first.map(Number).map(Boolean)).toEqual([true, true, true]);
  expect(second).toEqual(['0', '0', '0']);
  expect(stdout).not.toContain('routes were not checked');
  // Neither the lab nor the plan made from it points at the inventory that leads nowhere.
  expect(new Set(stdout.match(/ansible-playbook -i lab\S+/g))).toEqual(new Set(['ansible-playbook -i lab/hosts.yml']));
  expect(stdout).toContain('-i lab/hosts.yml lab/plan/ansible/deploy.yml --check');
  expect(stdout).toMatch(
    /All 3 routers match the plan's intended state.*All 3 routers match the plan's starting state/s,
  );
});
