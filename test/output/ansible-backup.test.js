import { readdirSync, renameSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readTree } from '../support/project.js';
import { Rehearsal } from '../support/rollout.js';
import { CONFIGS, trianglePlan } from '../support/triangle-plan.js';

async function setUp() {
  const { root, folder, predicted } = await trianglePlan();
  return { root, configs: join(root, 'configs'), network: new Rehearsal(folder, predicted) };
}

const asSaved = (text) => Buffer.from(text).toString('latin1');

test('a backup replaces the file that plan reads, privately', async () => {
  const { configs, network } = await setUp();
  expect(network.run('backup')).toBeNull();
  expect(readTree(configs)).toEqual(
    Object.fromEntries([...network.configs].map(([name, text]) => [`${name}.txt`, asSaved(text)])),
  );
  expect(statSync(join(configs, 'no.txt')).mode & 0o777).toBe(0o600);
  expect(network.run('backup')).toBeNull();
  expect(network.said.at(-2)).toMatch(/^Nothing was changed/);
});

test('another folder is taken from the working directory, and made private', async () => {
  const { root, network } = await setUp();
  expect(network.run('backup', { backupFolder: 'new/saved', workingFolder: root, limit: ['no', '1.10'] })).toBeNull();
  expect(readdirSync(join(root, 'new/saved')).sort()).toEqual(['1.10.set', 'no.cfg']);
  expect(statSync(join(root, 'new/saved')).mode & 0o777).toBe(0o700);
});

test('dated backups get a new entry', async () => {
  const { configs, network } = await setUp();
  const dated = 'no_config.2020-01-02@03:04:05';
  renameSync(join(configs, 'no.txt'), join(configs, dated));
  network.run('backup', { limit: ['no'] });
  const saved = Object.entries(readTree(configs)).filter(([file]) => file.startsWith('no_config.'));
  expect(saved.map(([, text]) => text)).toEqual([CONFIGS.get('no'), network.configs.get('no')].map(asSaved));
});

test('a cut-off config or a second file loses nothing, and the other routers are saved', async () => {
  const { configs, network } = await setUp();
  network.configs.set('no', 'Building configuration...\nhostname r1\n');
  writeFileSync(join(configs, 'True.set'), 'older');
  const before = readTree(configs);
  expect(network.run('backup')).toMatch(/no gave a config that mtrgen cannot read.*True has more than one/s);
  expect(readTree(configs)).toEqual({ ...before, '1.10.txt': asSaved(network.configs.get('1.10')) });
});

test('nothing is written inside the plan folder, even through a link', async () => {
  const { root, configs, network } = await setUp();
  expect(network.run('backup', { backupFolder: 'plan/saved', workingFolder: root })).toContain(
    'inside the plan folder',
  );
  rmSync(configs, { recursive: true });
  symlinkSync(join(root, 'plan/configs'), configs);
  expect(network.run('backup')).toContain('inside the plan folder');
});

test('a dry run writes nothing', async () => {
  const { root, network } = await setUp();
  const before = readTree(root);
  expect(network.run('backup', { dryRun: true })).toBeNull();
  expect(network.said.at(-2)).toMatch(/^Would save no, 1.10 and True/);
  expect(readTree(root)).toEqual(before);
});
