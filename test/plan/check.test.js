import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { checkRouter, driftLines } from '../../src/plan/check.ts';
import { checkFolder } from '../../src/plan/check-folder.ts';
import { platformOf } from '../../src/platforms/registry.ts';
import { CANARY, configFiles, triangleRouters } from '../support/configs.js';
import { folderOf, planOf } from '../support/laws.js';
import { mtrgen, project } from '../support/project.js';

const INVENTORY = `current: configs
routers: { ams: {}, ber: {}, cph: {} }
links: [{ endpoints: [ams, ber] }, { endpoints: [ber, cph] }, { endpoints: [ams, cph] }]
traffic: { low: { model: gravity, total: 1G } }`;

async function planned() {
  const folder = project({ ...configFiles(Object.values(triangleRouters())), 'net.yaml': INVENTORY });
  const inventory = loadInventory(join(folder, 'net.yaml'));
  const metrics = { high: Int32Array.of(1, 2, 3, 4, 5, 6), low: Int32Array.of(11, 12, 13, 14, 15, 16) };
  const { plan, predicted } = await planOf(inventory, metrics);
  const out = project({ 'plan.json': JSON.stringify(plan) });
  return { plan, out, start: inventory.configs, predicted };
}

function edited(configs, name, from, to) {
  expect(configs.get(name).text).toMatch(from);
  return folderOf(new Map(configs).set(name, { text: configs.get(name).text.replace(from, to) }));
}

describe('mtrgen check', () => {
  test('exits 0 for the state asked about, and 2 for the other', async () => {
    const { out, start, predicted } = await planned();
    const run = (configs, ...flags) => mtrgen(['check', out, '--current', folderOf(configs), ...flags]);
    expect(run(predicted)).toMatchObject({ status: 0, stdout: "All 3 routers match the plan's intended state.\n" });
    expect(run(start, '--before').status).toBe(0);
    const early = run(start);
    expect(early).toMatchObject({ status: 2, stdout: expect.stringContaining('ber is still in the starting state') });
    expect(early.stdout).not.toContain(CANARY);
    const late = run(predicted, '--before', '--json');
    expect(late.status).toBe(2);
    expect(JSON.parse(late.stdout)).toMatchObject({
      against: 'before',
      matches: false,
      routers: Array(3).fill({ state: 'after' }),
    });
  });

  test('lists the drift, with the interface that it is on', async () => {
    const { out, predicted } = await planned();
    const { check } = checkFolder(out, edited(predicted, 'ams', 'ip ospf cost 15', 'ip ospf cost 99'), 'after');
    const drift = [
      '- interface GigabitEthernet0/1 > ip ospf cost 15',
      '+ interface GigabitEthernet0/1 > ip ospf cost 99',
    ];
    expect(check.routers).toMatchObject([{ matches: false, state: null, drift }, { matches: true }, { matches: true }]);
  });

  test('ignores what mtrgen does not own', async () => {
    const { out, predicted } = await planned();
    const current = edited(predicted, 'ber', /$/, 'set system ntp server 192.0.2.1\n');
    expect(checkFolder(out, current, 'after').check.matches).toBe(true);
  });

  test('knows each stage on the way', async () => {
    const { plan, start } = await planned();
    for (const router of plan.routers) {
      let config = start.get(router.name);
      expect(router.steps.map(({ stage }) => stage)).toEqual(['topology', 'classify', 'metrics']);
      for (const { stage, commands } of router.steps) {
        config = platformOf(router.platform).apply(config, commands);
        expect(checkRouter(router, 'r', config.text)).toMatchObject({ matches: [stage], done: stage === 'metrics' });
      }
    }
  });

  test('refuses to judge without a readable config of every router', async () => {
    const { out, predicted } = await planned();
    const current = folderOf([
      ['ams', predicted.get('cph')],
      ['ber', { text: '' }],
    ]);
    expect(() => checkFolder(out, current, 'after')).toThrow(/for ios on ams.*\n.*empty.*\n.*cph has no saved config/);
  });

  test.each([
    ['There is no such file', {}],
    ['not valid JSON', { 'plan.json': '{"version": 1, "rou' }],
    ['not an mtrgen plan', { 'plan.json': 'null' }],
    ['has version 2, and this mtrgen reads version 1', { 'plan.json': '{"version": 2}' }],
    ['routers[0].platform is missing or invalid', { 'plan.json': '{"version": 1, "routers": [{"name": "a"}]}' }],
  ])('refuses a plan: %s', (words, files) => {
    expect(() => checkFolder(project(files), project(), 'after')).toThrow(words);
  });

  test('sees statements that changed places or parents', () => {
    expect(driftLines(['term a', 'term b'], ['term b', 'term a'])).toEqual([
      '- term a (out of order)',
      '+ term b (in its place)',
    ]);
    expect(driftLines(['a', ' x', 'b'], ['a', 'b', ' x'])).toEqual(['- a > x', '+ b > x']);
  });
});
