import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadInventory } from '../../src/inventory/load.ts';
import { planFiles } from '../../src/output/files.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { platformOf } from '../../src/platforms/registry.ts';
import { project } from './project.js';

export const SECRET = 'SECRET-CANARY';
export const HOSTILE = '{{ 6 * 7 }} {# x #} {% if %} $(id) <a&b> é not found';

const ios = (id, links) =>
  [
    'version 15.2',
    `hostname r${id}`,
    `enable secret 5 ${SECRET}`,
    'ip cef',
    'interface Loopback0',
    ` ip address 10.255.0.${id} 255.255.255.255`,
    ...links.flatMap((address, index) => [
      `interface GigabitEthernet0/${index + 1}`,
      ` description ${HOSTILE}`,
      ` ip address ${address} 255.255.255.252`,
      ' ip ospf network point-to-point',
      ' ip ospf cost 10',
    ]),
    'router ospf 1',
    ' network 10.0.0.0 0.255.255.255 area 0',
    'end',
    '',
  ].join('\n');

const junos = (id, links) =>
  [
    'set version 21.4R3',
    `set system host-name r${id}`,
    `set system root-authentication encrypted-password "${SECRET}"`,
    ...links.flatMap((address, index) => [
      `set interfaces ge-0/0/${index} description "${HOSTILE}"`,
      `set interfaces ge-0/0/${index} unit 0 family inet address ${address}/30`,
    ]),
    `set interfaces lo0 unit 0 family inet address 10.255.0.${id}/32`,
    ...links.flatMap((_, index) => [
      `set protocols ospf area 0.0.0.0 interface ge-0/0/${index}.0 interface-type p2p`,
      `set protocols ospf area 0.0.0.0 interface ge-0/0/${index}.0 metric 10`,
    ]),
    'set protocols ospf area 0.0.0.0 interface lo0.0 passive',
    '',
  ].join('\n');

/** One IOS router and two of Junos, under names that YAML 1.1 or Jinja would take for something else. */
export const CONFIGS = new Map([
  ['no', ios(1, ['10.0.0.1', '10.0.0.5'])],
  ['1.10', junos(2, ['10.0.0.2', '10.0.0.9'])],
  ['True', junos(3, ['10.0.0.6', '10.0.0.10'])],
]);
export const LOOPBACKS = ['10.255.0.1', '10.255.0.2', '10.255.0.3'];

const INVENTORY = `
routers:
  "no": { platform: ios, host: 127.0.0.1 }
  "1.10": { platform: junos, host: 127.0.0.1 }
  "True": { platform: junos, host: 127.0.0.1 }
links:
  - { endpoints: ["no", "1.10"] }
  - { endpoints: ["no", "True"] }
  - { endpoints: ["1.10", "True"] }
traffic:
  high: [{ from: "no", to: "True", rate: 10M }]
  low: [{ from: "no", to: "True", rate: 10M }]
`;

const METRICS = { high: Int32Array.of(7, 7, 7, 8, 9, 9), low: Int32Array.of(7, 20, 7, 30, 10, 10) };

/**
 * Writes a plan folder for the triangle, with its metrics stage in two waves. `configs` is null for a plan made without
 * any, and `extra` and `defaults` are added to the inventory.
 */
export async function trianglePlan({ configs = CONFIGS, extra = '', defaults = '', metrics = METRICS } = {}) {
  const saved = [...(configs ?? [])].map(([name, text]) => [`configs/${name}.txt`, text]);
  const root = project({
    'inventory.yaml': [
      INVENTORY,
      `defaults: { capacity: 1G, ${defaults} }`,
      configs ? 'current: configs' : '',
      extra,
    ].join('\n'),
    ...Object.fromEntries(saved),
  });
  const options = { templates: loadTemplates(), metrics, algorithm: 'default', effort: 'quick', seed: 1 };
  const { plan, predicted } = await makePlan(loadInventory(join(root, 'inventory.yaml'), {}), options);
  const stage = plan.rollout.stages.find(({ name }) => name === 'metrics');
  if (stage) {
    plan.rollout.waves = [['1.10'], ['no', 'True']];
    stage.waves = plan.rollout.waves.map((routers) => ({ ...stage.waves[0], routers }));
  }
  const folder = join(root, 'plan');
  for (const [path, text] of planFiles(plan, { backupFolder: '../../configs' })) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return { root, folder, plan, predicted: new Map([...predicted].map(([name, { text }]) => [name, text])) };
}

export function applyTo(router, text, commands) {
  const platform = platformOf(router.platform);
  return platform.apply(platform.parse(router.name, text), commands).text;
}

/** The config of a router of the triangle after its first steps. */
export function configAfter(router, steps, configs = CONFIGS) {
  return router.steps
    .slice(0, steps)
    .reduce((text, step) => applyTo(router, text, step.commands), configs.get(router.name));
}
