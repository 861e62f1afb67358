import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { establishedPeers } from '../../src/output/ansible/rollout/sessions.ts';
import { floodingScopes, witnessesFor } from '../../src/output/ansible/rollout/witnesses.ts';
import { answersOf, lsasOfConfigs } from '../support/lsdb.js';
import { Rehearsal } from '../support/rollout.js';
import { configAfter, trianglePlan } from '../support/triangle-plan.js';

/** The routers have taken `steps`. `flooded` gives the configs that the database shows, and `asked` lists who was asked. */
async function rehearse(steps = 2) {
  const { root, folder, plan } = await trianglePlan();
  const network = new Rehearsal(
    folder,
    plan.routers.map((router) => [router.name, configAfter(router, steps)]),
  );
  const lsdb = (name) => {
    network.asked.push(name);
    const configs = network.flooded();
    const lsas = lsasOfConfigs(plan.routers.map((router) => ({ ...router, text: configs.get(router.name) })));
    const { platform } = plan.routers.find((router) => router.name === name);
    return { stdout: Object.values(answersOf(platform, () => lsas)).map((answer) => answer().trim()) };
  };
  return Object.assign(network, { root, lsdb, asked: [], flooded: () => network.configs });
}

describe('new metrics', () => {
  test('are looked for from outside each wave, out and back, even outside --limit', async () => {
    const network = await rehearse();
    expect(network.run('deploy', { limit: ['1.10'] })).toBeNull();
    expect([network.run('deploy'), network.run('rollback', { tags: ['metrics'] })]).toEqual([null, null]);
    expect(network.asked).toEqual(['no', '1.10', '1.10', 'no']);
    expect([network.pauses, network.said.filter((line) => line.startsWith('Warning: it'))]).toEqual([[], []]);
  });

  test('are waited for, and a wave whose metrics never show is not confirmed', async () => {
    const network = await rehearse();
    const old = new Map(network.configs);
    network.flooded = () => old;
    const stopped = network.run('deploy', { announceWait: '10' });
    expect(stopped).toMatch(
      /not announced, as no sees it:\n {2}1.10:ge-0\/0\/0.0 \(to no\) announces cost 10, but its config has 20\./,
    );
    expect(stopped).toMatch(/mtrgen_check_announced=false.*Nothing in this wave was confirmed/s);
    expect([network.pushed, network.confirmed, network.pauses.slice(0, 2)]).toEqual([['metrics 1.10'], [], [2, 2]]);

    network.pauses = [];
    network.flooded = () => (network.pauses.length > 0 ? network.configs : old);
    expect(network.run('deploy')).toBeNull();
    expect([network.pushed.length, network.confirmed.length, network.pauses]).toEqual([3, 3, [2]]);
  });

  const announcing = (network, name, cost) => () =>
    new Map(network.configs).set(
      name,
      network.configs.get(name).replace(/(interface ge-\S+ metric) \d+/g, `$1 ${cost}`),
    );

  test('are not waited for on a router that holds the maximum', async () => {
    const network = await rehearse();
    network.flooded = announcing(network, '1.10', 65535);
    expect([network.run('deploy'), network.pauses]).toEqual([null, []]);
    expect(network.said.join()).toMatch(/Warning: 1.10:ge-0\/0\/0.0 \(to no\) announces cost 65535/);
  });

  test('stop a rollback only while those of the plan are still announced', async () => {
    const network = await rehearse(3);
    const planned = new Map(network.configs);
    network.flooded = () => planned;
    expect(network.run('rollback', { tags: ['metrics'], announceWait: '2' })).toMatch(/not announced/);
    network.flooded = announcing(network, '1.10', 777);
    expect(network.run('rollback', { tags: ['metrics'] })).toBeNull();
    expect(network.said.join()).toMatch(/Warning: 1.10:\S+ \(to no\) announces cost 777/);
  });

  test('are not looked for when that is off, and a router that will not tell is a warning', async () => {
    const network = await rehearse();
    expect([network.run('deploy', { announced: false }), network.asked]).toEqual([null, []]);
    network.lsdb = () => ({ failed: true });
    expect([network.run('rollback', { tags: ['metrics'] }), network.pauses]).toEqual([null, []]);
    expect(network.said.join()).toMatch(
      /not checked that the new metrics are announced: no OSPF database came back from 1.10/,
    );
  });
});

const summary = (...states) => ({
  stdout: [
    `Groups: 2 Peers: ${states.length} Down peers: 0
Table          Tot Paths  Act Paths Suppressed    History Damp State    Pending
inet.0                 8          8          0          0          0          0
Peer                     AS      InPkt     OutPkt    OutQ   Flaps Last Up/Dwn State|#Active/Received/Accepted/Damped...
${states.map((state, at) => `192.0.2.${at + 1}     64500     12     13     0     1 2w1d 3:04:05 ${state}\n  inet.0: 1/1/1/0`).join('\n')}`,
  ],
});

test('BGP sessions are read in both of their forms', () => {
  expect(establishedPeers(summary('Establ', 'Active', '4/4/4/0   0/0/0/0', 'Idle'))).toEqual([
    '192.0.2.1',
    '192.0.2.3',
  ]);
  expect([{ stdout: ['BGP is not running'] }, { failed: true }].map(establishedPeers)).toEqual([[], null]);
});

test('the next wave waits for the BGP sessions that were up, even in a later run', async () => {
  const network = await rehearse();
  network.plan.routers[1].steps[2].resetsSessions = true;
  network.bgp = () => summary(network.pushed.length > 0 ? 'Connect' : 'Establ', 'Active');
  expect(network.run('deploy', { bgpWait: 20 })).toMatch(
    /BGP sessions of 1.10 with 192.0.2.1 were established before the push, and are not back/,
  );
  expect([network.pushed, network.confirmed]).toEqual([['metrics 1.10'], []]);

  network.pauses = [];
  network.bgp = () => summary(network.pauses.length < 3 ? 'Connect' : 'Establ', 'Active');
  expect(network.run('deploy')).toBeNull();
  expect([network.pauses, network.confirmed.length]).toEqual([[2, 2, 4], 3]);
});

test('witnesses cover every area, and each part of a split one', () => {
  const link = (from, to, area) => ({ from, to, area });
  const lans = [{ area: 0, ports: ['a', 'b', 'c'].map((router) => ({ router })) }];
  const scopes = floodingScopes({ links: [link('b', 'x', 1), link('c', 'y', 1), link('c', 'z', 2)], lans });
  expect(witnessesFor(scopes, [...'abcxyz'])).toEqual({ chosen: ['c', 'b'], missed: 0 });
  expect(witnessesFor(scopes, ['a', 'x'], ['y'])).toEqual({ chosen: ['a', 'x', 'y'], missed: 1 });
});

test('a backup saves a dump that the next plan can use, and keeps it when no router gives one', async () => {
  const network = await rehearse(3);
  const file = join(network.root, 'configs/ospf-database.txt');
  expect(network.run('backup')).toBeNull();
  const { diagnostics } = loadInventory(join(network.root, 'inventory.yaml'), { lsdb: file });
  expect(diagnostics.filter(({ code }) => /lsdb|skipped/.test(code))).toEqual([]);

  const saved = readFileSync(file, 'utf8');
  writeFileSync(
    join(network.folder, 'ansible/settings.json'),
    '{ "backupFolder": "../../configs", "lsdbFile": "../../own.txt" }',
  );
  network.run('backup');
  network.lsdb = () => ({ stdout: ['% Invalid input detected'] });
  expect(network.run('backup')).toBeNull();
  expect(network.said.at(-1)).toMatch(/not saved: no gave none\. \S+own.txt is as it was/);
  expect(readFileSync(join(network.root, 'own.txt'), 'utf8')).toBe(saved);
});
