import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compareWithDump } from '../../src/inventory/lsdb/compare.ts';
import { parseDump } from '../../src/inventory/lsdb/dump.ts';
import { checkFolder } from '../../src/plan/check-folder.ts';
import { attempt } from '../support/inventory.js';
import { birdAnswer, DUMPS, idOf, iosAnswer, lsasOf, lsasOfConfigs } from '../support/lsdb.js';
import { CONFIGS, configAfter, trianglePlan } from '../support/triangle-plan.js';

const TRAFFIC = 'traffic: { low: [{ from: a, to: b, rate: 1 }] }\nlsdb: dump.txt\ndefaults: { capacity: 1G }\n';
const INVENTORY = `${TRAFFIC}
routers:
  a: { loopback: 10.255.0.1 }
  b: { loopback: 10.255.0.2 }
  c: { loopback: 10.255.0.3 }
  d: { loopback: 10.255.0.4 }
links:
  - { endpoints: ["a:ge-0/0/0", "b:ge-0/0/0"], metric: [10, 20], high_metric: [1, 2] }
  - { endpoints: ["a:ge-0/0/1", "b:ge-0/0/1"], metric: [20, 10], high_metric: [3, 4] }
  - { endpoints: ["b:ge-0/0/2", "c:ge-0/0/2"], metric: 30, high_metric: 5 }
  - { endpoints: ["c:ge-0/0/3", "d:ge-0/0/3"], metric: 40, high_metric: 6, area: 1 }
lans:
  - { endpoints: ["a:ge-0/0/4", "b:ge-0/0/4", "c:ge-0/0/4"], metric: [5, 6, 7], high_metric: 8 }
`;
const SEGMENTS = [
  { ends: [1, 2], metric: [10, 20], high: [1, 2] },
  { ends: [1, 2], metric: [20, 10], high: [3, 4] },
  { ends: [2, 3], metric: 30, high: 5 },
  { ends: [3, 4], metric: 40, high: 6, area: 1 },
  { ends: [1, 2, 3], metric: [5, 6, 7], high: 8 },
];
const changed = (index, change) => SEGMENTS.map((segment, at) => (at === index ? { ...segment, ...change } : segment));

describe.each(Object.keys(DUMPS))('against a dump from %s', (platform) => {
  const check = (segments, loopbackAreas, inventory = INVENTORY) =>
    attempt(inventory, { 'dump.txt': DUMPS[platform](lsasOf(segments, loopbackAreas), idOf(3)) });

  test('an inventory that agrees passes, also where parallel links cannot be told apart', () => {
    expect(check(SEGMENTS).said).toEqual([]);
    expect(check(SEGMENTS.map((one) => ({ ...one, unnumbered: one.ends.length === 2 }))).said).toEqual([]);
  });

  test.each([
    [changed(1, { metric: [20, 11] }), /b:ge-0\/0\/1.0 \(to a\) announces cost 11, but the inventory has 10\. Correct/],
    [
      changed(2, { high: [5, 9] }),
      /c:ge-0\/0\/2.0 \(to b\) announces cost 9 in the high topology, but the inventory has 5\./,
    ],
    [changed(4, { metric: [5, 60, 7] }), /b:ge-0\/0\/4.0 announces cost 60, but the inventory has 6\./],
    [
      [...SEGMENTS, { ends: [1, 3], metric: 1, high: 1 }],
      /a.* and c.* have an adjacency on 10.0.5.0\/24 in area 0, which the inventory lacks/,
    ],
    [
      [...SEGMENTS, ...[1, 3].map((end) => ({ ends: [end, 9], metric: 1, high: 1 }))],
      /a.* and c.* are joined by way of 10.255.0.9/,
    ],
  ])('one difference is one error, at its line: %#', (segments, message) => {
    const { network, said } = check(segments);
    expect(network).toBeUndefined();
    expect(said).toEqual([expect.stringMatching(message)]);
    expect(said[0]).toMatch(/^dump.txt:\d+ /);
  });

  test("a link's or a loopback's other area is an error", () => {
    expect(check(changed(3, { area: 2 })).said[0]).toMatch(
      /c:ge-0\/0\/3.0 \(to d\) is in area 2, but the inventory has area 1/,
    );
    expect(check(SEGMENTS, { 3: 1 }).said).toEqual([
      expect.stringMatching(/c announces its loopback 10.255.0.3 in area 1, but the inventory has area 0/),
    ]);
  });

  test('a link or a port with no adjacency is an error, until the inventory has it as down', () => {
    const fewer = changed(2, { down: true }).with(4, { ...SEGMENTS[4], ends: [2, 3], metric: [6, 7] });
    expect(check(fewer).said).toEqual([
      expect.stringMatching(/^net.yaml:13.* no adjacency on b:ge-0\/0\/2.0 – c:ge-0\/0\/2.0, .*"down: true"/),
      expect.stringMatching(/no adjacency on a:ge-0\/0\/4.0, .*"down: \[true, false, false\]"/),
    ]);
    const marked = INVENTORY.replace('metric: 30', '$&, down: true').replace(
      '[5, 6, 7]',
      '$&, down: [true, false, false]',
    );
    const { network, said } = check(fewer, {}, marked);
    expect(said).toEqual([]);
    const states = (owners) => owners.map(({ down = false, drained }) => down && drained);
    expect(states(network.links)).toEqual([false, false, true, false]);
    expect(states(network.lans[0].ports)).toEqual([true, false, false]);
    expect(check(SEGMENTS, {}, marked).said[0]).toMatch(/has an adjacency, but is planned as down/);
  });

  test('a router that is cut off is an error, and one that only hangs on is not', () => {
    expect(check(changed(3, { down: true })).said).toEqual([
      expect.stringMatching(/^net.yaml:9.* d is not in the OSPF database under 10.255.0.4, .* on c:ge-0\/0\/3.0 – d:/),
    ]);
    expect(check([...SEGMENTS, { ends: [1, 9], metric: 1, high: 1 }]).said).toEqual([
      expect.stringMatching(/not planned, and so not checked, on 10.255.0.9/),
    ]);
  });

  test('an area that it does not show is said to be unchecked', () => {
    const lsas = lsasOf(changed(3, { metric: 99 })).filter(({ area }) => area === 0);
    const { network, said } = attempt(INVENTORY, { 'dump.txt': DUMPS[platform](lsas) });
    expect(network.links[3].down).toBeUndefined();
    expect(said).toEqual([expect.stringMatching(/does not show all of area 1, so the links there are not checked/)]);
  });

  test('a partitioned backbone, and a dump of another network, are named as that', () => {
    const split = [SEGMENTS[0], SEGMENTS[1], { ends: [3, 9], metric: 1, high: 1 }, SEGMENTS[3]];
    expect(check(split).said.join()).toMatch(
      /dump.txt:\d+ The backbone is partitioned: no path within area 0 joins a and b to/,
    );
    expect(check([{ ends: [8, 9], metric: 1, area: 7 }]).said).toEqual([
      expect.stringMatching(/None of the routers is in this dump/),
    ]);
  });

  test('the far part of a split area is unchecked, and an area that is not planned is named', () => {
    const inventory = INVENTORY.replace('links:', '  e: {}\nlinks:\n  - { endpoints: [a, e], area: 1 }');
    expect(check(SEGMENTS, {}, inventory).said).toEqual([expect.stringMatching(/does not show all of area 1/)]);
    expect(check([...SEGMENTS, { ends: [2, 3], metric: 1, high: 1, area: 2 }]).said).toEqual([
      expect.stringMatching(/not planned, and so not checked, on b.* and c/),
    ]);
  });

  test('a router with no loopback is found by its subnet, and a new one is not looked for', () => {
    const inventory = INVENTORY.replace('d: { loopback: 10.255.0.4 }', 'd: {}\n  e: { new: true }').replace(
      'area: 1 }',
      'area: 1, subnet: 10.0.3.0/24 }\n  - [a, e]',
    );
    expect(check(SEGMENTS, {}, inventory).said).toEqual([]);
  });
});

test('what is down may not cut a router off', () => {
  expect(attempt(INVENTORY.replace('metric: 40', '$&, down: true'), {}, { lsdb: false }).said).toEqual([
    expect.stringMatching(/^net.yaml:14.* nothing joins c to d/),
  ]);
});

test('what lies beyond a link that is down in its area is unchecked, and not down', () => {
  const more = ['[d, e], metric: 1, area: 1', '[e, a], metric: 1, area: 1'].map(
    (link) => `  - { endpoints: ${link} }\n`,
  );
  const inventory = INVENTORY.replace('links:\n', `  e: { loopback: 10.255.0.5 }\nlinks:\n${more.join('')}`);
  const check = (text) => attempt(text, { 'dump.txt': DUMPS.ios(lsasOf(SEGMENTS), idOf(3)) }).said;
  expect(check(inventory.replace('[d, e]', '$&, down: true'))).toEqual([
    expect.stringMatching(/does not show all of area 1/),
  ]);
});

test('an error says what was left out of the dump', () => {
  const check = (change) => attempt(INVENTORY, { 'dump.txt': DUMPS.ios(lsasOf(SEGMENTS).map(change), idOf(3)) }).said;
  expect(check((lsa) => (lsa.router === idOf(4) ? { ...lsa, age: 3600 } : lsa))).toEqual([
    expect.stringMatching(/d is not in the OSPF database.*Aged-out entries .* router LSA of 10.255.0.4/s),
  ]);
  expect(check((lsa) => ({ ...lsa, links: lsa.links?.filter(({ address }) => address !== '10.0.2.2') }))).toEqual([
    expect.stringMatching(/no adjacency on b:ge-0\/0\/2.0.*One-way links .* 10.255.0.3 to 10.255.0.2/s),
  ]);
});

test("BIRD's high instance is not missed on a link whose far end is yet to get it", () => {
  const state = (name, lsas) => `bird> show ospf state all ${name}\n${birdAnswer(lsas)}`;
  const chain = [1, 2, 3, 4].map((router) => ({ ends: [router, router + 1], metric: 10 }));
  const differences = (deployed, shown) => {
    const endOf = (router) => {
      const high = { mtId: 32, metrics: [deployed.includes(router) ? 10 : null] };
      return { router: router - 1, interface: 'eth0', addresses: [], low: 10, high };
    };
    const expected = {
      routers: [1, 2, 3, 4, 5].map((at) => ({ name: `r${at}`, ids: [idOf(at)], source: 'its saved config' })),
      segments: chain.map(({ ends }) => ({ area: 0, ends: ends.map(endOf), down: [] })),
    };
    const { captures } = parseDump('dump.txt', state('ospf1', lsasOf(chain)) + state('MTRGEN_high', lsasOf(shown)));
    return compareWithDump(expected, captures).differences.map(({ router }) => router);
  };
  expect(differences([1, 2, 4, 5], chain.slice(0, 1))).toEqual([]);
  expect(differences([1, 2, 3], chain.slice(0, 1))).toEqual(['r2', 'r3']);
});

test("without BIRD's high instance, its costs are said to be unchecked", () => {
  expect(attempt(INVENTORY, { 'dump.txt': birdAnswer(lsasOf(SEGMENTS), 'metric', idOf(3)) }).said).toEqual([
    expect.stringMatching(/does not show the high topology's costs on a:ge-0\/0\/0.0, /),
  ]);
});

test('of several processes, the one with the routers is taken; and the option replaces the key', () => {
  const dump =
    iosAnswer(lsasOf([{ ends: [8, 9], metric: 1 }]), 'router', idOf(8), 20) +
    DUMPS.ios(lsasOf(SEGMENTS), idOf(3)).replace(/^r#.*/gm, '');
  expect(attempt(INVENTORY, { 'dump.txt': dump }).said).toEqual([]);
  expect(attempt(INVENTORY).said).toEqual([expect.stringMatching(/^net.yaml:2:7 Cannot read dump.txt/)]);
  expect(attempt(INVENTORY, {}, { lsdb: false }).said).toEqual([]);
});

const platformed = (configs) => [...configs.values()].map((text, at) => ({ text, platform: at ? 'junos' : 'ios' }));
const dumpOf = (configs) => DUMPS.junos(lsasOfConfigs(platformed(configs)));
const edited = (configs, name, from, to) => new Map(configs).set(name, configs.get(name).replaceAll(from, to));

describe('with saved configs', () => {
  const inventory =
    'current: configs\nlsdb: configs/ospf-database.txt\nrouters: [r1, r2, r3]\nlinks: [[r1, r2], [r1, r3], [r2, r3]]\ntraffic: { low: [{ from: r1, to: r2, rate: 1 }] }\n';
  const check = (saved, live, more = '') =>
    attempt(inventory + more, {
      ...Object.fromEntries([...saved.values()].map((text, at) => [`configs/r${at + 1}.txt`, text])),
      'configs/ospf-database.txt': dumpOf(live),
    });

  test('a cost changed since the backup names the interface', () => {
    expect(check(CONFIGS, CONFIGS).codes.filter((code) => /lsdb|skipped/.test(code))).toEqual([]);
    expect(check(CONFIGS, edited(CONFIGS, 'True', '1.0 metric 10', '1.0 metric 15')).said).toEqual([
      expect.stringMatching(
        /r3:ge-0\/0\/1.0 \(to r2\) announces cost 15, but its saved config has 10\. Back the router up/,
      ),
    ]);
  });

  test('a high topology that only one side has is an error', async () => {
    const { predicted } = await trianglePlan();
    expect(check(predicted, predicted).network).toBeDefined();
    expect(check(CONFIGS, predicted).said.join()).toMatch(
      /announces cost 7 in the high topology, but its saved config has none/,
    );
    expect(check(predicted, CONFIGS).said.join()).toMatch(
      /announces no cost in the high topology, but its saved config has 7/,
    );
  });

  test('a link under "ignore" may be up', () => {
    const files = Object.fromEntries([...CONFIGS.values()].map((text, at) => [`configs/r${at + 1}.txt`, text]));
    const fewer = `${inventory.replace(', [r2, r3]', '')}ignore: ["r2:ge-0/0/1", "r3:ge-0/0/1"]`;
    const { network, said } = attempt(fewer, { ...files, 'configs/ospf-database.txt': dumpOf(CONFIGS) });
    expect(network.links).toHaveLength(2);
    expect(said.join()).toMatch(/not checked, on r2:ge-0\/0\/1.0 and r3:ge-0\/0\/1.0/);
  });

  test('an overloaded router is expected at the maximum', () => {
    const saved = new Map(CONFIGS).set('True', `${CONFIGS.get('True')}set protocols ospf overload\n`);
    expect(check(saved, edited(CONFIGS, 'True', 'metric 10', 'metric 65535')).network).toBeDefined();
    expect(check(saved, CONFIGS).said[0]).toMatch(/announces cost 10, but its saved config has 65535/);
  });

  test('a guessed cost is settled, and its link unlocked', () => {
    let saved = CONFIGS;
    for (const name of ['1.10', 'True']) {
      saved = edited(
        saved,
        name,
        'set protocols ospf area 0.0.0.0 interface ge-0/0/1.0 metric 10',
        'set protocols ospf reference-bandwidth 1000g',
      );
      saved = edited(saved, name, 'ge-0/0/1', 'et-0/0/1');
    }
    const files = Object.fromEntries([...saved.values()].map((text, at) => [`configs/r${at + 1}.txt`, text]));
    const without = attempt(inventory, files, { lsdb: false });
    expect([without.network.links[2].locked, without.codes.includes('cost-guessed')]).toEqual([true, true]);
    const { network, codes } = check(
      saved,
      edited(edited(CONFIGS, '1.10', '1.0 metric 10', '1.0 metric 25'), 'True', '1.0 metric 10', '1.0 metric 25'),
    );
    expect(network.links[2]).toMatchObject({ locked: false, ends: Array(2).fill({ current: { high: 25, low: 25 } }) });
    expect([codes.includes('cost-guessed'), codes.includes('cost-announced')]).toEqual([false, true]);
  });

  test('a guessed cost that the dump does not show is still named, alone', () => {
    const router = (at, ...ports) =>
      [
        `set system host-name r${at}`,
        `set interfaces lo0 unit 0 family inet address ${idOf(at)}/32`,
        `set protocols ospf area ${ports[0]} interface lo0.0`,
        'set protocols ospf reference-bandwidth 1000g',
        ...ports.flatMap((area) => [
          `set interfaces et-0/0/${area} unit 0 family inet address 10.0.${area}.${at}/24`,
          `set protocols ospf area ${area} interface et-0/0/${area}.0 interface-type p2p`,
        ]),
        '',
      ].join('\n');
    const { network, said } = attempt(inventory.replace('[r1, r3], ', ''), {
      'configs/r1.txt': router(1, 0),
      'configs/r2.txt': router(2, 0, 1),
      'configs/r3.txt': router(3, 1),
      'configs/ospf-database.txt': DUMPS.junos(lsasOf([{ ends: [1, 2], metric: 25 }])),
    });
    expect(network.links.map(({ locked }) => locked)).toEqual([false, true]);
    expect(said.find((line) => line.includes('rests on a speed')).match(/r\d:et-[\d/]+(?=.0 \()/g)).toEqual([
      'r2:et-0/0/1',
      'r3:et-0/0/1',
    ]);
  });
});

test('check holds a dump against the configs, at any stage, or else against the plan', async () => {
  const { root, folder, plan, predicted } = await trianglePlan();
  const midway = new Map(plan.routers.map((router, at) => [router.name, configAfter(router, at ? 3 : 2)]));
  const check = (saved, live, against = 'after') => {
    for (const [name, text] of saved ?? []) writeFileSync(join(root, `configs/${name}.txt`), text);
    writeFileSync(join(root, 'dump.txt'), dumpOf(live));
    return checkFolder(folder, saved ? join(root, 'configs') : undefined, against, [join(root, 'dump.txt')]).check;
  };
  expect(check(CONFIGS, CONFIGS, 'before').matches).toBe(true);
  expect(check(midway, midway)).toMatchObject({ matches: false, lsdb: { matches: true } });
  expect(check(predicted, predicted).matches).toBe(true);
  const late = check(predicted, midway);
  expect([late.matches, new Set(late.lsdb.differences.map(({ router }) => router))]).toEqual([false, new Set(['no'])]);
  expect(
    [check(null, predicted), check(null, CONFIGS, 'before'), check(null, midway)].map(({ matches }) => matches),
  ).toEqual([true, true, false]);

  writeFileSync(
    join(root, 'dump.txt'),
    DUMPS.junos(
      lsasOfConfigs(platformed(predicted)).map((lsa) => ({
        ...lsa,
        links: lsa.links.filter(({ id }) => lsa.router !== plan.routers[2].loopback || id !== plan.routers[1].loopback),
      })),
    ),
  );
  expect(checkFolder(folder, undefined, 'after', [join(root, 'dump.txt')]).check).toMatchObject({
    matches: false,
    lsdb: { differences: [{ code: 'lsdb-link-down' }] },
  });

  // As an earlier release stored it.
  const { lans, exits, stubAreas, topologies, ...earlier } = plan;
  writeFileSync(
    join(folder, 'plan.json'),
    JSON.stringify(earlier, (key, value) => (key === 'area' ? undefined : value)),
  );
  expect([check(predicted, predicted).matches, check(null, predicted).matches]).toEqual([true, true]);
});
