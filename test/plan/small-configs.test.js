import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { expectLaws, planOf } from '../support/laws.js';
import { project, ROOT } from '../support/project.js';

const PORT = 'interface GigabitEthernet0/1\n ip address 10.0.0.1 255.255.255.252\n';
const OSPF = 'router ospf 1\n network 10.0.0.0 0.255.255.255 area 0\n';
const SPARE = 'interface GigabitEthernet0/2\n no ip address\n shutdown\n';
const JUNOS = `set interfaces ge-0/0/0 unit 0 family inet address 10.0.0.2/30
set protocols ospf area 0.0.0.0 interface ge-0/0/0.0 metric 17
`;

/** IOS router a and Junos router b, with a new router c if there are `links` to it. */
function inventoryOf({ a = PORT + SPARE + OSPF, b = JUNOS, links = [], platform = 'junos' }) {
  const inventory = {
    current: 'configs',
    defaults: { capacity: 100 },
    routers: { a: {}, b: {}, ...(links.length && { c: { new: true, platform } }) },
    links: [['a', 'b'], ...links].map((endpoints) => ({ endpoints })),
    traffic: { low: [{ from: 'a', to: 'b', rate: 1 }] },
  };
  return join(project({ 'configs/a.cfg': a, 'configs/b.set': b, 'net.yaml': JSON.stringify(inventory) }), 'net.yaml');
}

function chooseMetrics({ network }) {
  const low = Int32Array.from(network.links.flatMap(({ ends }) => ends.map(({ current }) => current.low)));
  return { high: low, low };
}

function planned(parts) {
  const inventory = loadInventory(inventoryOf(parts));
  return planOf(inventory, chooseMetrics(inventory));
}

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe('a link from a configured router to a new one', () => {
  test('is set up at both ends, shown in the diff and rolled back', async () => {
    const links = [
      ['a:gi0/2', 'c'],
      ['b:ge-0/0/5.100', 'c'],
    ];
    const { plan, predicted } = await expectLaws(inventoryOf({ links }), { chooseMetrics });
    expect(predicted.get('a').text).not.toContain('shutdown');
    expect(plan.routers[0].diff).toMatch(/^- shutdown\n\+ ip address 10\.0\.\S+ 255\.255\.255\.254$/m);
    expect(plan.routers[1].diff).toContain('+set interfaces ge-0/0/5 vlan-tagging\n');
    expect(plan.routers[1].diff).toContain('+set interfaces ge-0/0/5 unit 100 vlan-id 100\n');
    expect(plan.routers[2].diff).toContain('+set interfaces lo0 unit 0 family inet address');
    expect(codesOf(plan)).toEqual(expect.arrayContaining(['new-link', 'vlan-assumed']));
  });

  test('gets a name that the config does not use, marked as made up', async () => {
    const { plan } = await planned({ links: [['a', 'c']] });
    expect(plan.links[2]).toMatchObject({ from: 'a', interface: 'GigabitEthernet0/49', assigned: true });
  });

  test.each([
    ['junos', '', false],
    ['ios', '', false],
    ['junos', ' ip ospf network point-to-point\n', true],
    ['ios', ' ip ospf network point-to-point\n', true],
  ])('on %s takes the network type of a far end with "%s"', async (platform, type, pointToPoint) => {
    const a = `${PORT}interface GigabitEthernet0/2\n ip address 10.9.0.1 255.255.255.252\n${type}${OSPF}`;
    const { predicted } = await planned({ a, links: [['a', 'c']], platform });
    const port = predicted.get('c').facts.interfaces.find(({ addresses }) => addresses[0] === '10.9.0.2/30');
    expect(port.ospf.pointToPoint).toBe(pointToPoint);
  });

  test.each([
    ['a:gi0/2', { a: `${PORT}interface Gi0/2\n switchport mode access\n${OSPF}` }, 'a setting of its own'],
    ['a:gi0/2', { a: `${PORT}interface Gi0/2\n ip address 192.0.2.1 255.255.255.0\n${OSPF}` }, 'is not in OSPF'],
    ['a:gi0/2', { a: `${PORT}${OSPF} passive-interface default\n no passive-interface Gi0/1\n` }, 'would be passive'],
    ['b:ge-0/0/0.5', {}, 'a port that is untagged'],
    ['b:ge-0/0/1', { b: `${JUNOS}set interfaces ge-0/0/1 vlan-tagging\n` }, 'needs a VLAN'],
    ['b:ge-0/0/1', { b: `${JUNOS}set interfaces ge-0/0/1 disable\n` }, 'is disabled'],
    ['b:ge-0/0/1', { b: `${JUNOS}set interfaces ge-0/0/1 gigether-options 802.3ad ae0\n` }, 'is in a bundle'],
    ['b:ge-0/0/1', { b: `${JUNOS}set protocols ospf area 0 interface all passive\n` }, 'would form no adjacency'],
  ])('stops at %s, case %#', async (end, configs, reason) => {
    await expect(async () => planned({ ...configs, links: [[end, 'c']] })).rejects.toThrow(reason);
  });
});

test("a template's extra statements are in the diff", async () => {
  const shipped = (name) => readFileSync(join(ROOT, 'templates', name), 'utf8');
  const folder = project({
    'ios/topology.hbs': `${shipped('ios/topology.hbs')}interface GigabitEthernet0/1\n load-interval 30\n`,
    'junos/ecmp.hbs': `${shipped('junos/ecmp.hbs')}set chassis maximum-ecmp 32\n`,
  });
  const inventory = loadInventory(inventoryOf({}));
  const options = { effort: 'quick', seed: 1, metrics: chooseMetrics(inventory), templates: loadTemplates(folder) };
  const [a, b] = (await makePlan(inventory, options)).plan.routers;
  expect(a.diff).toMatch(/^\+interface GigabitEthernet0\/1\n\+ load-interval 30\n$/m);
  expect(b.diff).toContain('+set chassis maximum-ecmp 32\n');
});

test.each([
  ['a set file cut in its last line', { b: JUNOS.slice(0, -2) }, true],
  ['an IOS config with a version and no end', { a: `version 15.2\n${PORT}${OSPF}` }, true],
  ['a whole IOS config', { a: `version 15.2\n${PORT}${OSPF}end` }, false],
  ['a fragment', {}, false],
])('whether %s is pointed out', (_, configs, warned) => {
  const { diagnostics } = loadInventory(inventoryOf(configs));
  expect(diagnostics.some(({ code }) => code === 'unended-backup')).toBe(warned);
});

test("another system's lines in a banner do not make the file that system's", () => {
  const a = `${PORT} ip ospf cost 9\n${OSPF}banner motd ^C\nfeature ospf\n ip address 192.0.2.1/24\n^C\n`;
  expect(loadInventory(inventoryOf({ a })).network.links[0].ends[0].current.low).toBe(9);
});

test.each([
  [' address-family ipv4\n!\ntopology base\n   redistribute static\n', 7],
  ['class-map WEB\n  forward-base\n', 6],
  [' maximum-paths 8\n address-family ipv4\n   maximum-paths 16\n', 7],
])("a topology's line outside its block is refused: %j", (rest, line) => {
  const fault = { message: expect.stringContaining('cut off'), position: expect.objectContaining({ line }) };
  expect(() => loadInventory(inventoryOf({ a: PORT + OSPF + rest }))).toThrow(
    expect.objectContaining({ diagnostics: [expect.objectContaining(fault)] }),
  );
});

describe('a reverse-path check on a planned link', () => {
  const links = [
    ['a:gi0/2', 'c'],
    ['b:ge-0/0/5', 'c'],
  ];
  const ios = (mode) => ({ a: `${PORT} ip verify unicast ${mode}\n${OSPF}` });
  const junos = (mode) => ({ b: `${JUNOS}set interfaces ge-0/0/0 unit 0 family inet rpf-check${mode}\n` });

  test.each([ios('source reachable-via rx allow-default'), ios('reverse-path'), junos('')])(
    'stops the plan if it is strict, case %#',
    async (configs) => {
      const { diagnostics } = await planned({ ...configs, links }).catch((fault) => fault);
      const errors = diagnostics.filter(({ severity }) => severity === 'error');
      expect(errors).toMatchObject([{ code: 'strict-rpf', position: { line: 3 } }]);
    },
  );

  test.each([{ ...ios('source reachable-via any'), ...junos(' mode loose'), links }, junos('')])(
    'is harmless if it is loose or on the only link, case %#',
    async (parts) => {
      expect((await planned(parts)).plan.routers[1].steps).toHaveLength(2);
    },
  );
});

test("a neighbour's own cost is not mistaken for the interface's", () => {
  const a = (neighbour) =>
    `${PORT} ip ospf network point-to-multipoint\n ip ospf hello-interval 10\n${OSPF} neighbor ${neighbour} cost 77\n`;
  expect(() => loadInventory(inventoryOf({ a: a('10.0.0.2') }))).toThrow('is set for its neighbour');
  expect(loadInventory(inventoryOf({ a: a('10.0.0.6') })).network.links).toHaveLength(1);
});
