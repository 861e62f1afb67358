import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { plan as makePlan } from '../../src/index.ts';
import { importConfigs } from '../../src/inventory/import/configs.ts';
import { inventoryText } from '../../src/inventory/import/sketch.ts';
import { loadInventory } from '../../src/inventory/load.ts';
import { InputError } from '../../src/network/diagnostics.ts';
import { project } from '../support/project.js';
import { describeShared, SHARED } from '../support/shared.js';

const FAULTS = join(SHARED, 'faults/configs');

function importedInventory(name, options, edit = (text) => text) {
  const current = join(FAULTS, name, 'configs');
  const text = inventoryText(importConfigs(current, { current, ...options }));
  return join(project({ 'net.yaml': edit(text) }), 'net.yaml');
}

/** The plan of a folder's own inventory, or of the one that is imported where it has none. */
function planOf(name, options, edit) {
  const own = join(FAULTS, name, 'inventory.yaml');
  return makePlan(existsSync(own) ? own : importedInventory(name, options, edit), { effort: 'quick' });
}

/** Its errors, each as "code line: message hint". */
async function refusalOf(name) {
  try {
    await planOf(name);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    const errors = cause.diagnostics.filter(({ severity }) => severity === 'error');
    return errors
      .map(({ code, position, message, hint }) => `${code} ${position?.line}: ${message} ${hint}`)
      .join('\n');
  }
  throw new Error(`${name} was planned`);
}

const arc = ({ links }, from, to) => links.find((link) => link.from === from && link.to === to);
const stepsOf = ({ routers }, name) => routers.find((router) => router.name === name).steps;
const sentTo = (plan, name, file = 'commands') => String(stepsOf(plan, name).map((step) => step[file]));
const saidBy = ({ warnings }) => warnings.map(({ code, message, hint }) => `${code}: ${message} ${hint}`).join('\n');
const stops = (pattern) => async (name) => expect(await refusalOf(name)).toMatch(pattern);

function plansRouters(...names) {
  return async (name) => {
    const { routers, links } = await planOf(name);
    expect([routers.map((router) => router.name).sort(), links.length]).toEqual([names, 6]);
  };
}

/** Marked packets still meet the operator's filter, which is neither edited nor taken off. */
async function keepsFilter(name) {
  const plan = await planOf(name);
  expect(sentTo(plan, 'a')).toContain('then topology voice');
  expect(sentTo(plan, 'a')).toMatch(/input-list MTRGEN\S* before PASS|MTRGEN.* then discard/);
  expect(sentTo(plan, 'a')).not.toMatch(/^(set|delete) firewall family inet filter GUARD /m);
  expect(saidBy(plan)).not.toMatch(/dscp-except|next term/);
}

const RIGHT = {
  async 'et-bundle-guessed-1g'(name) {
    const unknown = await planOf(name);
    expect(arc(unknown, 'a', 'b').locked).toBe(true);
    expect(sentTo(unknown, 'a')).not.toMatch(/ae0\.0 .*metric/);
    expect(saidBy(unknown)).toMatch(/cost-guessed: .*a:ae0\.0.* locked/);
    const stated = await planOf(name, {}, (text) => text.replace('"b:ae0.0"],', '$& capacity: 80G,'));
    expect(arc(stated, 'a', 'b')).toMatchObject({ locked: false, current: { high: 5, low: 5 } });
    const early = stepsOf(stated, 'a').filter(({ stage }) => stage !== 'metrics');
    expect(String(early.map(({ commands }) => commands))).not.toMatch(/ae0\.0 .*metric/);
  },
  async 'ef-put-in-scavenger-class'(name) {
    const sent = sentTo(await planOf(name), 'a');
    expect(sent).toContain('then forwarding-class VOICE');
    expect(sent).toContain('forwarding-class VOICE scheduler MTRGEN-HIGH');
    expect(sent).toContain('forwarding-class ROUTING scheduler MTRGEN-CONTROL');
  },
  async 'host-outbound'(name) {
    expect(sentTo(await planOf(name), 'a')).toContain('forwarding-class NC scheduler MTRGEN-CONTROL');
  },
  'rancid-removed-key': stops(/^interface-all 16: .*authentication/),
  'range-apply-groups': stops(/^filter-in-the-way .*GUARD/),
  'ios-source-template': stops(/^ios-output-policy .*WAN-OUT/m),
  async 'junos-two-addresses'(name) {
    const plan = await planOf(name);
    expect(arc(plan, 'a', 'b').current.low).toBe(10);
    expect(sentTo(plan, 'a')).toMatch(/interface 10\.1\.0\.0 topology voice metric/);
    expect(sentTo(plan, 'a')).not.toMatch(/ospf .*interface (10\.0\.9\.1|xe-0\/0\/0\.0) .*metric/);
  },
  'except-advice': keepsFilter,
  hierarchical: stops(/^queue-in-the-way .*hierarchical-scheduler/),
  async 'new-router-vlan'(name) {
    expect(sentTo(await planOf(name), 'a', 'rollback')).toMatch(/^delete interfaces xe-0\/0\/5( unit 100)?$/m);
  },
  'topology-bandwidth': stops(/^metric-follows-bandwidth 13:/m),
  'junos-omit': stops(/^config-unreadable 4: .*\| display omit/),
  async 'group-caret'(name) {
    const plan = await planOf(name);
    expect([arc(plan, 'a', 'b').current.low, arc(plan, 'a', 'c').current.low]).toEqual([1, 50]);
  },
  'ae-members-down': stops(/^inactive-interface .*a:ae0\.0 .*members/),
  async 'standby-member'(name) {
    expect(arc(await planOf(name), 'a', 'b').capacity).toBe(10_000);
  },
  async 'multi-area'(name) {
    await stops(/^multi-area 15: .*RFC 5185/)(name);
    const { network } = loadInventory(importedInventory(name));
    expect(network.links[0]).toMatchObject({ area: 1, secondary: [{ area: 0, metric: [5, 5] }] });
  },
  'no-adjacency': stops(/a:\S+ and b:\S+ their IP MTUs differ.*\n.*a:\S+ and c:\S+ their hello intervals differ/),
  async 'ecmp-limit'(name) {
    const plan = await planOf(name);
    expect(plan.current.maxUtilization).toBeCloseTo(1.4);
    expect(saidBy(plan)).toMatch(/max_paths|ECMP/);
  },
  async 'old-backup-wins'(name) {
    expect(saidBy(await planOf(name))).toContain('par is read from par.example.net');
  },
  'eigrp-named-mode': plansRouters('a', 'b', 'c'),
  'apply-path': keepsFilter,
  'filter-hint-dead-end': keepsFilter,
  async 'stale-address-stops-import'(name) {
    await stops(/^duplicate-address .*\n.*--keep-going/)(name);
    expect((await planOf(name, { keepGoing: true })).links).toHaveLength(4);
    expect((await planOf(name, { ignore: ['c:xe-0/0/7'] })).links).toHaveLength(6);
  },
  'nested-backups': plansRouters('ams', 'lon', 'par'),
  'dated-backups': plansRouters('ams', 'lon', 'par'),
  'hidden-files-not-named': stops(/^no-configs .*hidden/),
  'isis-not-named': stops(/^no-links .*IS-IS/),
  // These backups do not list their peers, so only the inventory can say which interface leads where.
  async 'bird-peer-address'(name) {
    await plansRouters('a', 'b', 'c')(name);
    const cause = expect.objectContaining({ message: expect.stringContaining('does not show the far end') });
    expect(() => importedInventory(name)).toThrow(
      expect.objectContaining({ diagnostics: expect.arrayContaining([cause]) }),
    );
  },
  async 'other-area-gets-topology'(name) {
    expect(sentTo(await planOf(name), 'a')).not.toContain('area 0.0.0.5');
  },
  'dual-re': stops(/^commit-not-synchronized .*system commit synchronize/m),
};

describeShared('inputs that once gave a wrong result', () => {
  test('every one is covered', () => expect(readdirSync(FAULTS).sort()).toEqual(Object.keys(RIGHT).sort()));
  test.each(Object.keys(RIGHT))('%s', (name) => RIGHT[name](name));
});
