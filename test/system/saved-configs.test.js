import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { Random } from '../../src/network/random.ts';
import { CANARY } from '../support/configs.js';
import { expectLaws, expectSurvival, randomMetrics } from '../support/laws.js';
import { mtrgen, project, readTree } from '../support/project.js';
import { describeShared, SHARED } from '../support/shared.js';

const CONFIGS = join(SHARED, 'data/configs');
const ZOO = join(SHARED, 'data/topology-zoo');

/** For each folder, the flags that pick each domain, with its routers and links as counted in the files. */
const DOMAINS = {
  'ios-three-domains': { '--router as1border1': [3, 2], '--router as2border1': [6, 8], '--router as3border1': [3, 2] },
  'junos-two-sites': { '--router mx-msk-br1': [4, 5], '--router mx-rnd-br1': [4, 5] },
  'junos-set-multi-area': { '': [6, 8] },
  'mixed-areas': { '': [3, 2] },
  'ios-assorted': { '': [5, 4] },
  unnumbered: { '': [2, 1] },
  'junos-default-topology': {},
};

/** The same for each area that can be taken alone. */
const AREAS = {
  'junos-set-multi-area': { '--area 0': [4, 5], '--area 41': [3, 3] },
  'mixed-areas': { '--area 0': [2, 1], '--area 2': [2, 1] },
  'ios-assorted': { '--area 0': [2, 1], '--area 13': [2, 1] },
};

function imported(args) {
  const file = join(project(), 'net.yaml');
  const run = mtrgen(['import', ...args.filter(Boolean), '-o', file]);
  expect(run.stderr).not.toContain(CANARY);
  return { file, ...run };
}

describeShared('public router configs', () => {
  test('every folder is covered', () => {
    expect(readdirSync(CONFIGS).sort()).toEqual([...Object.keys(DOMAINS), 'licences'].sort());
  });

  const several = Object.entries(DOMAINS).filter(([, domains]) => Object.keys(domains).length > 1);
  test.each(several)('%s lists its domains', (folder, domains) => {
    const { status, stderr } = imported(['configs', join(CONFIGS, folder)]);
    expect(status).toBe(1);
    expect(stderr.match(/(?<=^ {2})--\w+ \S+/gm)).toEqual(Object.keys(domains));
  });

  test('one router saved twice is refused for both reasons', () => {
    const { status, stderr } = imported(['configs', join(CONFIGS, 'junos-default-topology')]);
    expect(status).toBe(1);
    expect(stderr).toContain('dut has more than one saved config: dut.conf and dut.set');
    expect(stderr).toContain('No OSPF link joins two routers in this folder, which holds 1 router');
  });

  const cases = [DOMAINS, AREAS]
    .flatMap(Object.entries)
    .flatMap(([folder, domains]) => Object.entries(domains).map((one) => [folder, ...one]));
  test.each(cases)('%s %s imports and keeps the three laws', async (folder, flags, size) => {
    const { file, status, stderr } = imported(['configs', join(CONFIGS, folder), ...flags.split(' ')]);
    expect(status, stderr).toBe(0);
    expect(readFileSync(file, 'utf8')).not.toContain(CANARY);
    const chooseMetrics = (inventory) => randomMetrics(inventory, new Random(7));
    const { inventory, plan, predicted } = await expectLaws(file, { chooseMetrics });
    expect([plan.routers.length, plan.links.length / 2]).toEqual(size);
    for (const [name, { text }] of inventory.configs) expectSurvival(text, predicted.get(name).text);
  });

  test.each([
    ['ios-three-domains', 'as2'],
    ['junos-two-sites', 'mx-msk'],
  ])('%s/%s* goes from import to a clean check, with secrets only in the prediction', (folder, prefix) => {
    const cwd = project();
    for (const file of readdirSync(join(CONFIGS, folder)).filter((name) => name.startsWith(prefix))) {
      cpSync(join(CONFIGS, folder, file), join(cwd, 'backups', file));
    }
    const commands = [
      ['import configs backups -o net.yaml', 0],
      ['plan net.yaml --out plan --predict next --effort quick --detailed-exitcode', 2],
      ['check plan --current backups --before', 0],
      ['check plan --current backups', 2],
      ['check plan --current next', 0],
      ['plan net.yaml --out again --current next --effort quick --detailed-exitcode', 0],
    ];
    for (const [command, expected] of commands) {
      const { status, stdout, stderr } = mtrgen(command.split(' '), { cwd });
      expect(status, `${command}\n${stderr}`).toBe(expected);
      expect(stdout + stderr).not.toContain(CANARY);
    }
    const holders = Object.entries(readTree(cwd)).filter(([, text]) => text.includes(CANARY));
    const count = (top) => holders.filter(([path]) => path.startsWith(top)).length;
    expect(holders.length).toBe(count('backups/') + count('next/'));
    if (folder === 'junos-two-sites') expect(count('next/')).toBe(4);
  });
});

describeShared('public backups, as they are', () => {
  /** The routers and links that --keep-going leaves, and something that it must list. */
  const BACKUPS = {
    'ios-many-areas': [10, 15, 'Skipped R19: no OSPF'],
    'junos-vendor-finance': [5, 5, 'Skipped p2_ptx10001-36mr.conf'],
    'junos-vendor-wan': [6, 209, 'Skipped ce1_acx7100-48l and ce4_mx480'],
  };

  test.each(readdirSync(join(SHARED, 'data/backups')))('%s imports with --keep-going', (name) => {
    const [routers, links, listed] = BACKUPS[name];
    const { file, status, stderr } = imported(['configs', join(SHARED, 'data/backups', name), '--keep-going']);
    expect(status, stderr).toBe(0);
    expect(readFileSync(file, 'utf8')).toContain(listed);
    const { network } = loadInventory(file);
    expect([network.routers.length, network.links.length]).toEqual([routers, links]);
  });

  test('ios-many-areas is planned across its areas, keeps the three laws, and names the rest', async () => {
    const { file, stderr } = imported(['configs', join(SHARED, 'data/backups/ios-many-areas'), '--router', 'R1']);
    const chooseMetrics = (inventory) => randomMetrics(inventory, new Random(7));
    const { inventory, plan } = await expectLaws(file, { chooseMetrics });
    const { links, stubAreas } = inventory.network;
    expect([...new Set(links.map(({ area }) => area))]).toEqual([0, 1, 3]);
    expect(links[0]).toMatchObject({ secondary: [{ area: 1, metric: [5, 5] }], locked: true });
    expect(stubAreas).toMatchObject([{ area: 3, type: 'nssa' }]);
    const skipped = stderr.match(/(?<=Skipped ).*(?=: .*skipped-router)/g).flatMap((list) => list.split(/, | and /));
    expect(new Set([...skipped, ...plan.routers.map(({ name }) => name)]).size).toBe(20);
    expect(stderr).toMatch(/joins R20 and R5 to the rest.*Skipped 10.0.100.0\/24: it is point-to-multipoint/s);
  });
});

describeShared('Topology Zoo', () => {
  /** The flags that each needs, then its routers and links, without self-loops. */
  const FILES = {
    Abilene: ['', 11, 14],
    Cogentco: ['--capacity', 197, 245],
    Geant2009: ['', 34, 52],
    Geant2012: ['--capacity', 40, 61],
    Interoute: ['--capacity', 110, 156],
    Kdl: ['--capacity', 754, 899],
    Ntt: ['--largest', 32, 216],
    Rediris: ['', 19, 32],
  };

  test.each(readdirSync(ZOO).filter((name) => name.endsWith('.graphml')))('%s imports, or names its flag', (name) => {
    const [flag, ...size] = FILES[name.replace('.graphml', '')];
    const args = ['graphml', join(ZOO, name)];
    if (flag) expect(imported(args)).toMatchObject({ status: 1, stderr: expect.stringContaining(flag) });
    const { network } = loadInventory(imported([...args, flag, flag === '--capacity' && '10G']).file);
    expect([network.routers.length, network.links.length]).toEqual(size);
  });
});
