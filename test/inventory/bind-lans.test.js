import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { plan } from '../../src/index.ts';
import { loadInventory } from '../../src/inventory/load.ts';
import { areaConfigs, importOf, loadWith, PLATFORMS } from '../support/area-configs.js';
import { project } from '../support/project.js';
import { Rehearsal } from '../support/rollout.js';

const RING = [{ on: 'ab' }, { on: 'bc' }, { on: 'cd' }];
const LINKS = 'links: [[a, b], [b, c], [c, d]]';
const ROUTERS = 'routers: [a, b, c, d]';
const portsOf = ({ network }, read) => network.lans[0].ports.map(read);
const said = ({ diagnostics }, code) => diagnostics.find((found) => found.code === code);

describe.each(PLATFORMS)('a LAN in saved configs, on %s', (platform) => {
  const files = (lan, routers) => areaConfigs(platform, { subnets: [{ on: 'abc', ...lan }, ...RING], routers });
  const load = (lan, routers) => loadWith(files(lan, routers), ROUTERS, LINKS, 'lans: [[c, a, b]]');
  const first = { ios: 'GigabitEthernet0/0', junos: 'ge-0/0/0.0', bird: 'eth0' }[platform];

  test('gives each port its interface, address, cost and capacity', () => {
    const loaded = load({ b: { cost: 70 } });
    expect(portsOf(loaded, (port) => [port.interface, port.address, port.current.low, port.capacity])).toEqual([
      [first, '10.0.0.3/24', 12, 1000],
      [first, '10.0.0.1/24', 10, 1000],
      [first, '10.0.0.2/24', 70, 1000],
    ]);
    expect(loaded.codes).toEqual([]);
  });

  test('is drained one port at a time', () => {
    const drained = (loaded) => portsOf(loaded, (port) => port.drained);
    expect(drained(load({ a: { cost: 65535 } }))).toEqual([false, true, false]);
    expect(drained(load({}, { c: { overload: true } }))).toEqual([true, false, false]);
  });

  test.each([
    ['other timers', { a: { hello: 3 } }, [false, true, false], 'hello intervals differ (3 s and 10 s)'],
    ['a point-to-point port', { c: { type: 'p2p' } }, [true, false, false], 'only one is point-to-point'],
    ['priority 0 everywhere', { priority: 0 }, [true, true, true], 'none becomes the designated router'],
    ['priority 0 on all but one', { priority: 0, b: { priority: 1 } }, [false, false, false]],
  ])('is down where it has %s', (_, lan, down, words) => {
    for (const loaded of [load(lan), importOf(files(lan)).loaded]) {
      const byName = portsOf(loaded, (port) => [loaded.network.routers[port.router].name, port.down ?? false]);
      expect(Object.fromEntries(byName)).toEqual({ c: down[0], a: down[1], b: down[2] });
      expect(loaded.diagnostics).toMatchObject(words ? [{ message: expect.stringContaining(words) }] : []);
    }
  });

  test('is imported, and a broadcast subnet of two stays a link', () => {
    const { loaded, text } = importOf(
      areaConfigs(platform, { subnets: [{ on: 'abc' }, { on: 'cd', type: 'broadcast' }] }),
    );
    expect(text).toContain('capacity: 1G, subnet: 10.0.0.0/24, metric: [10, 11, 12] }');
    expect([loaded.network.links.length, loaded.network.lans.length, loaded.codes]).toEqual([1, 1, []]);
  });

  test('is left out and named where it is point-to-multipoint', () => {
    const configs = areaConfigs(platform, { subnets: [{ on: 'bce', type: 'p2mp', cost: 1 }, ...RING] });
    expect(importOf(configs).loaded.codes).toEqual(['shared-lan']);
    const { names, text, loaded } = importOf(configs, { keepGoing: true });
    expect(names).toBe('abcd');
    expect(text).toMatch(
      /Skipped e: only on a subnet that is left out.*Skipped 10.0.0.0\/24: it is point-to-multipoint/s,
    );
    expect(loaded.codes).toEqual(['ignored-interface']);
    expect(loadWith(configs, 'routers: [a, b, c, d, e]', LINKS, 'lans: [[b, c, e]]').codes).toEqual(['shared-lan']);
  });
});

describe('a LAN that the inventory gets wrong', () => {
  const files = (lan) => areaConfigs('junos', { subnets: [{ on: 'abc', ...lan }, { on: 'cd' }, { on: 'ad' }] });
  const links = 'links: [[c, d], [a, d]]';

  test.each([
    ['left out', '[[c, d], [a, d]]'],
    ['listed as a link', '[[a, b], [c, d], [a, d]]'],
    ['listed as three', '[[a, b], [b, c], [a, c], [c, d], [a, d]]'],
  ])('and %s comes with an entry that works', (_, stated) => {
    const refused = loadWith(files(), ROUTERS, `links: ${stated}`);
    const [entry] = /^- .*/m.exec(said(refused, 'shared-lan').hint);
    for (const { hint } of refused.diagnostics) expect(hint).toContain('"lans"');
    expect(loadWith(files(), ROUTERS, links, 'lans:', entry).codes).toEqual([]);
  });

  // biome-ignore format: a table
  test.each([
    ['unlisted-link', 'but lan-1 lacks this port', {}, '[a, b]'],
    ['missing-link', 'no unlisted interface of d on lan-1, which is 10.0.0.0/24', {}, '[a, b, c, d]'],
    ['missing-link', 'which is 10.7.0.0/24', {}, '{ endpoints: [a, b, c], subnet: 10.7.0.0/24 }'],
    ['missing-interface', 'b has no interface ge-0/0/9.0', {}, '[a, "b:ge-0/0/9", c]'],
    ['inactive-interface', 'b:ge-0/0/0.0 is shut down', { b: { shut: true } }, '[a, b, c]'],
    ['address-differs', 'b:ge-0/0/0.0 has 10.8.0.2/24', { b: { address: '10.8.0.2/24' } }, '["a:ge-0/0/0", "b:ge-0/0/0", "c:ge-0/0/0"]'],
    ['address-differs', 'have the same address, 10.0.0.1/24', { b: { address: '10.0.0.1/24' } }, '[a, b, c]'],
    ['no-adjacency', 'their masks differ (10.0.0.1/24 and 10.0.0.2/25)', { b: { address: '10.0.0.2/25' } }, '[a, b, c]'],
    ['no-adjacency', 'hello intervals differ', { b: { hello: 1 } }, '[a, b, c]'],
    ['area-differs', 'are in area 0, but b:ge-0/0/0.0 is in area 4', { b: { area: 4 } }, '[a, b, c]'],
    ['area-differs', 'but the inventory says area 4', {}, '{ endpoints: [a, b, c], area: 4 }'],
    ['shared-lan', 'are point-to-point', { type: 'p2p' }, '[a, b, c]'],
  ])('is refused with %s: %s', (code, words, lan, stated) => {
    expect(loadWith(files(lan), ROUTERS, links, `lans: [${stated}]`).diagnostics).toMatchObject([
      { code, severity: 'error', message: expect.stringContaining(words), position: { line: expect.any(Number) } },
    ]);
  });

  test.each([
    ['outside-router', 'are not in the inventory: b.', ['routers: [a, c, d]', 'lans: [[a, c]]']],
    ['ignored-interface', 'b:ge-0/0/0.0', [ROUTERS, 'lans: [[a, c]]', 'ignore: ["b:ge-0/0/0"]']],
    [
      'metric-overridden',
      'c:ge-0/0/0.0 (12, not 5)',
      [ROUTERS, 'lans: [{ endpoints: [a, b, c], metric: [10, 11, 5] }]'],
    ],
    ['capacity-differs', 'b:ge-0/0/0.0 (1 G', [ROUTERS, 'lans: [{ endpoints: [a, b, c], capacity: [1G, 10G, 1G] }]']],
  ])('is planned with the warning %s', (code, words, lines) => {
    const loaded = loadWith(files(), links, ...lines);
    expect(said(loaded, code)).toMatchObject({ severity: 'warning', message: expect.stringContaining(words) });
  });
});

test('parallel LANs are told apart by a subnet or a name, and else in order with a warning', () => {
  const files = areaConfigs('ios', { subnets: [{ on: 'abc' }, { on: 'abc' }] });
  const load = (last) => {
    const { network, codes } = loadWith(files, 'routers: [a, b, c]', `lans: [[a, b, c], ${last}]`);
    return [network.lans[0].ports[0].address, codes];
  };
  expect(load('{ endpoints: [a, b, c], subnet: 10.0.0.0/24 }')).toEqual(['10.0.1.1/24', []]);
  expect(load('[a, "b:Gi0/0", c]')).toEqual(['10.0.1.1/24', []]);
  expect(load('[a, b, c]')).toEqual(['10.0.0.1/24', ['link-guessed']]);
});

test('a port whose cost rests on an unknown speed is locked alone, until its capacity is stated', () => {
  const routers = { b: { more: ['set protocols ospf reference-bandwidth 400g'] } };
  const files = areaConfigs('junos', { subnets: [{ on: 'abc', b: { name: 'ae1.0', cost: null } }], routers });
  const load = (more) => loadWith(files, 'routers: [a, b, c]', `lans: [{ endpoints: [a, b, c], ${more} }]`);
  expect(portsOf(load(''), ({ locked }) => locked)).toEqual([false, true, false]);
  expect(portsOf(importOf(files).loaded, ({ locked }) => locked)).toEqual([false, true, false]);
  expect(load('capacity: [1G, 40G, 1G]').network.lans[0].ports[1]).toMatchObject({
    locked: false,
    current: { low: 10 },
  });
});

test('a link whose two ends have priority 0 is down, unless it is point-to-point', () => {
  const isDown = (type) =>
    importOf(areaConfigs('junos', { subnets: [{ on: 'abc' }, { on: 'ab', type, priority: 0 }] })).loaded.network
      .links[0].down;
  expect([isDown('broadcast'), isDown('p2p')]).toEqual([true, undefined]);
});

test("an import leaves out a router's second port on a LAN, which an inventory must ignore", () => {
  const files = areaConfigs('junos', { subnets: [{ on: 'abca' }] });
  const { ignore, loaded } = importOf(files);
  expect([ignore, loaded.network.lans[0].ports.length]).toEqual([['a:ge-0/0/1.0'], 3]);
  const refused = loadWith(files, 'routers: [a, b, c]', 'lans: [[a, b, c]]');
  expect(said(refused, 'unlisted-link').hint).toContain('ignore: ["a:ge-0/0/1.0"]');
});

describe('a new router', () => {
  const NEW = 'routers: { a: {}, b: {}, n: { new: true } }';

  test('on a LAN takes an address that no config mentions', () => {
    const more = [
      'set interfaces ge-0/0/0 unit 0 family inet address 10.0.0.1/24 vrrp-group 1 virtual-address 10.0.0.4',
    ];
    const files = areaConfigs('junos', { subnets: [{ on: 'abx' }], routers: { a: { more } } });
    const loaded = loadWith(files, NEW, 'lans: [[a, b, n]]');
    expect(portsOf(loaded, ({ address }) => address)).toEqual(['10.0.0.1/24', '10.0.0.2/24', '10.0.0.5/24']);
    expect(said(loaded, 'assigned-address').message).toContain('gives n 10.0.0.5/24');
  });

  test('is not pushed until that address is stated', async () => {
    const files = areaConfigs('ios', { subnets: [{ on: 'ab', type: 'broadcast' }] });
    const deploy = async (lan) => {
      const loaded = loadWith(
        files,
        'defaults: { platform: ios, capacity: 1G }',
        NEW,
        `lans: [{ endpoints: [a, b, n], ${lan} }]`,
      );
      const out = join(dirname(loaded.file), 'out');
      await plan(loaded.file, { maxChanges: 0, threads: 1, out });
      const configs = [...'ab'].map((name) => [name, files[`configs/${name}.cfg`]]);
      const network = new Rehearsal(out, [...configs, ['n', 'version 15.2\nhostname n\nend\n']]);
      return { loaded, refusal: network.run('deploy'), config: network.configs.get('n') };
    };
    const guessed = await deploy('');
    expect(guessed.refusal).toContain('mtrgen chose the address of n:lan-1');
    const stated = await deploy(said(guessed.loaded, 'assigned-address').hint.split('\n')[1].replace('.3', '.77'));
    expect([stated.refusal, stated.loaded.codes]).toEqual([null, []]);
    expect(stated.config).toContain('ip address 10.0.0.77 255.255.255.0');
  });

  test.each([
    ['n: 10.0.0.2', 'b has 10.0.0.2 already'],
    ['n: 10.0.0.255', 'no host address of 10.0.0.0/24'],
    ['n: 10.0.1.9', 'no host address of 10.0.0.0/24'],
    ['n: 10.0.0.9/24', 'with no prefix length'],
    ['a: 10.0.0.9, n: 10.0.0.8', 'a has 10.0.0.1/24 on lan-1'],
  ])('is refused the address in { %s }', (addresses, message) => {
    const files = areaConfigs('junos', { subnets: [{ on: 'ab', type: 'broadcast' }] });
    const { diagnostics } = loadWith(files, NEW, `lans: [{ endpoints: [a, b, n], addresses: { ${addresses} } }]`);
    expect(diagnostics).toMatchObject([{ severity: 'error', message: expect.stringContaining(message) }]);
  });

  test('needs its address stated with no saved configs too, unless the whole LAN is new', () => {
    const guessed = (routers, more = '') => {
      const lans = `lans: [{ endpoints: [a, b, n], subnet: 10.0.0.0/24, ${more} }]`;
      const text = [routers, lans, 'traffic: { low: { model: gravity, total: 1G } }'].join('\n');
      const { network } = loadInventory(join(project({ 'net.yaml': text }), 'net.yaml'));
      return network.lans[0].ports.flatMap(({ address, addressAssigned }) => (addressAssigned ? address : []));
    };
    expect(guessed(NEW)).toEqual(['10.0.0.3/24']);
    expect(guessed(NEW, 'addresses: { n: 10.0.0.9 }')).toEqual([]);
    expect(guessed(`${NEW}\ndefaults: { new: true }`)).toEqual([]);
  });

  test('is not given the address that another states', () => {
    const files = areaConfigs('junos', { subnets: [{ on: 'ab', type: 'broadcast' }] });
    const routers = 'routers: { a: {}, b: {}, m: { new: true }, n: { new: true } }';
    const loaded = loadWith(files, routers, 'lans: [{ endpoints: [a, b, m, n], addresses: { n: 10.0.0.3 } }]');
    expect(portsOf(loaded, ({ address }) => address).slice(2)).toEqual(['10.0.0.4/24', '10.0.0.3/24']);
  });

  test('is refused on a full subnet', () => {
    const lan = { on: 'ab', type: 'broadcast', a: { address: '10.0.0.1/30' }, b: { address: '10.0.0.2/30' } };
    const { codes } = loadWith(areaConfigs('ios', { subnets: [lan] }), NEW, 'lans: [[a, b, n]]');
    expect(codes).toEqual(['pool-exhausted']);
  });

  test('brings a LAN to unused interfaces of configured routers', () => {
    const files = areaConfigs('junos', { subnets: [{ on: 'ab', area: 3 }] });
    const loaded = loadWith(files, NEW, 'links: [[a, b]]', 'lans: [["a:ge-0/0/5", "b:ge-0/0/5", n]]');
    expect(portsOf(loaded, ({ isNew }) => isNew)).toEqual([true, true, undefined]);
    expect(new Set(portsOf(loaded, ({ address }) => address)).size).toBe(3);
    expect(loaded.network.lans[0].area).toBe(3);
  });
});
