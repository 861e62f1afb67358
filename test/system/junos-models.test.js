// Every Junos command that mtrgen writes or advises fits Juniper's YANG models, and every statement that the models
// allow in a filter or in the class of service is in a table.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { InputError } from '../../src/network/diagnostics.ts';
import { Random } from '../../src/network/random.ts';
import { junos } from '../../src/platforms/junos/index.ts';
import * as queueTables from '../../src/platforms/junos/read/statements/class-of-service.ts';
import * as filterTables from '../../src/platforms/junos/read/statements/filters.ts';
import * as cases from '../platforms/junos/cases.js';
import * as routeCases from '../platforms/junos/route-cases.js';
import { commandsIn, commitErrors, followHints } from '../platforms/junos/router-model.js';
import { errorsOf, lines, PORTS, parse, TEMPLATES, targetOf } from '../platforms/junos/support.js';
import { expectFitsModels, junosCommandsOf, YANG_TOOL } from '../support/junos-yang.js';
import { planOf, randomMetrics } from '../support/laws.js';
import { mtrgen, project, ROOT, readTree } from '../support/project.js';
import { describeShared, SHARED } from '../support/shared.js';

/** What is advised, written and undone on the way to two topologies, and from there to one. */
function commandsFor(text, options = {}) {
  const { diagnostics } = cases.changeOf(text, targetOf(options));
  const commands = diagnostics.flatMap(({ hint }) => commandsIn(hint));
  let config = parse(followHints(text, errorsOf({ diagnostics })));
  for (const target of [options, { ...options, topologies: 1, classify: false }].map(targetOf)) {
    const change = junos.change(config, target, TEMPLATES);
    commands.push(...lines(change.commands + change.undo + junos.render(target, TEMPLATES, config)));
    config = junos.apply(config, change.commands);
  }
  return commands;
}

/** The plan, or the errors that stop it. */
async function outcomeOf(file) {
  try {
    const inventory = loadInventory(file);
    return await planOf(inventory, randomMetrics(inventory, new Random(1))).catch(() => planOf(inventory));
  } catch (fault) {
    if (fault instanceof InputError) return { diagnostics: fault.diagnostics };
    throw fault;
  }
}

/** A copy of a folder with its inventory, which is imported if it has none; undefined if that is refused. */
function inventoryIn(source, configs = 'configs') {
  const folder = project();
  cpSync(source, folder, { recursive: true });
  const file = join(project(), 'imported.yaml');
  if (existsSync(join(folder, 'inventory.yaml'))) return { folder, file: join(folder, 'inventory.yaml') };
  const { status } = mtrgen(['import', 'configs', join(folder, configs), '--keep-going', '-o', file]);
  return status === 0 ? { folder, file } : undefined;
}

const holdsJunos = (folder) => Object.values(readTree(folder)).some((text) => junos.recognises(text));

describeShared("Junos commands and Juniper's models", () => {
  const FAULTS = join(SHARED, 'faults/configs');

  test('the checker refuses what does not fit', () => {
    expect(() => expectFitsModels(['set firewall family inet filter A term t from dscp ef dscp-except cs1'])).toThrow();
  });

  test("the operator's filters and queues", () => {
    const { COPIED_FILTERS, DORMANT_FILTERS, OBSTACLES, CUSTOM, classifier, cos, randomFilters, withLink } = cases;
    const named = { high: { forwardingClass: 'PHONES', controlClass: 'PROTOCOLS' } };
    expectFitsModels([
      ...Object.values({ ...COPIED_FILTERS, ...DORMANT_FILTERS }).flatMap((text) => commandsFor(withLink(text))),
      ...Object.values(OBSTACLES).flatMap(([text]) => commandsFor(cos(text))),
      ...commandsFor(cos(`${CUSTOM}\n${classifier('dscp', 'IN', { ef: 'GOLD', cs6: 'IGP' })}`)),
      ...commandsFor(cos(CUSTOM), named),
      ...commandsFor('set system host-name r1\n', { ...named, provision: true, links: { 'ge-0/0/0.7': [10] } }),
      ...Array.from({ length: 100 }, (_, seed) =>
        commandsFor(randomFilters(new Random(seed)), { high: { dscp: [34, 46] } }),
      ).flat(),
    ]);
  });

  test('routes and areas', () => {
    const { carrying, configOf, EXIT, KINDS, KIND_SETS, CURABLE, randomBgp, borderTarget } = routeCases;
    const through = (text, ...targets) => {
      let config = parse(text);
      return targets.flatMap((target) => {
        const { commands, undo, diagnostics } = junos.change(config, target, TEMPLATES);
        const intended = junos.render(target, TEMPLATES, config);
        config = junos.apply(config, commands);
        return [...lines(commands + undo + intended), ...diagnostics.flatMap(({ hint }) => commandsIn(hint))];
      });
    };
    const settings = 'community 64500:1\nas-path origin igp\nmetric 5\ntag 7\npassive\nbrief';
    const exit = `${EXIT}${routeCases.under('routing-options aggregate route 198.18.0.0/15', settings)}\n`;
    const published = Object.values(readTree(join(SHARED, 'data/configs/junos-two-sites'))).filter(junos.recognises);
    const unlinked = [KINDS, []].map((kinds) => carrying(kinds, { links: {} }));
    expect(through(published[0], ...unlinked).join()).toContain('unicast rib-group');
    const off = carrying([], { topologies: 1, classify: false });
    expectFitsModels([
      ...KIND_SETS.flatMap((kinds) =>
        through(exit, carrying(kinds), carrying(KINDS, { carriesDefaults: true }), carrying([])),
      ),
      ...Array.from({ length: 20 }, (_, seed) => through(randomBgp(new Random(seed)), carrying(['bgp']), off)).flat(),
      ...Object.values(CURABLE)
        .flatMap(([text, kinds]) => through(configOf(text), carrying(kinds)))
        .filter((line) => !line.includes(' system ')),
      ...published.flatMap((text) => through(text, ...unlinked)),
      ...through(PORTS, borderTarget({ provision: true, followsDefault: true })),
    ]);
  });

  test('the example inventories and the faulty configs', async () => {
    const examples = readdirSync(join(ROOT, 'inventories'), { recursive: true })
      .filter((path) => path.endsWith('.yaml'))
      .map((path) => join(ROOT, 'inventories', path));
    const faults = readdirSync(FAULTS)
      .map((name) => join(FAULTS, name))
      .filter(holdsJunos)
      .flatMap((folder) => inventoryIn(folder)?.file ?? []);
    const commands = [];
    for (const file of [...examples, join(ROOT, 'test/formats/1/inventory.yaml'), ...faults]) {
      commands.push(...junosCommandsOf(await outcomeOf(file)));
    }
    expect(faults.length).toBeGreaterThan(15);
    expectFitsModels(commands);
  });

  test.each([
    'apply-path',
    'except-advice',
    'filter-hint-dead-end',
    'ef-put-in-scavenger-class',
    'host-outbound',
    'hierarchical',
    'range-apply-groups',
  ])('%s plans, after one round of advice at most, to configs that commit', async (name) => {
    const { folder, file } = inventoryIn(join(FAULTS, name));
    const errors = errorsOf(await outcomeOf(file));
    expect(errors.length > 0).toBe(['hierarchical', 'range-apply-groups'].includes(name));
    for (const [path, text] of Object.entries(readTree(join(folder, 'configs')))) {
      const own = errors.filter(({ position }) => position.file.endsWith(path));
      writeFileSync(join(folder, 'configs', path), followHints(text, own));
    }
    const { predicted, diagnostics } = await outcomeOf(file);
    expect(errorsOf({ diagnostics })).toEqual([]);
    for (const { text } of predicted.values()) expect(commitErrors(text)).toEqual([]);
  });

  const CONFIGS = join(SHARED, 'data/configs');
  // The one left out holds a single router, and so no link.
  const networks = readdirSync(CONFIGS).filter(
    (name) => name !== 'junos-default-topology' && holdsJunos(join(CONFIGS, name)),
  );
  test.each(networks)('the captures in %s plan', async (name) => {
    const outcome = await outcomeOf(inventoryIn(join(CONFIGS, name), '.').file);
    expect(errorsOf(outcome)).toEqual([]);
    expectFitsModels(junosCommandsOf(outcome));
  });

  const FILTER = 'firewall/family/inet/filter';
  const PORT = 'class-of-service/interfaces/interface';
  test.each([
    ['FILTER_ATTACHMENT', 'interfaces/interface/unit/family/inet/filter', ''],
    ['INPUT_FILTER_STATEMENTS', FILTER, ''],
    ['INPUT_FILTER_STATEMENTS', `${FILTER}/term/then`, 'term t then'],
    ['OUTPUT_FILTER_STATEMENTS', `${FILTER}/term/then`, 'term t then'],
    ['EXPORT_ACTIONS', 'policy-options/policy-statement/then/load-balance', 'then load-balance'],
    ['COS_STATEMENTS', 'class-of-service', ''],
    ['LINK_COS_STATEMENTS', PORT, ''],
    ['LINK_COS_STATEMENTS', `${PORT}/unit`, ''],
    ['EDGE_COS_STATEMENTS', PORT, ''],
    ['EDGE_COS_STATEMENTS', `${PORT}/unit`, ''],
    ['PROFILE_STATEMENTS', 'class-of-service/traffic-control-profiles', ''],
    ['SCHEDULER_STATEMENTS', 'class-of-service/schedulers', ''],
  ])('%s lists all of %s', (name, level, prefix) => {
    const table = { ...filterTables, ...queueTables }[name];
    const allowed = lines(spawnSync('python3', ['-B', YANG_TOOL, '--list', level], { encoding: 'utf8' }).stdout);
    const statements = allowed.filter((word) => !/^(?:name|unit|term|apply-.*)$/.test(word));
    expect(statements.length).toBeGreaterThan(5);
    expect(statements.filter((word) => !table.classify(`${prefix} ${word}`.trim().split(' ')).row)).toEqual([]);
  });
});
