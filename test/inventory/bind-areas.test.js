import { describe, expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { segmentsOf } from '../../src/network/layout.ts';
import { Random } from '../../src/network/random.ts';
import { areaConfigs, importOf, loadWith, PLATFORMS } from '../support/area-configs.js';
import { expectLaws, folderOf, randomMetrics } from '../support/laws.js';

/** Area 1 holds d and has the border routers a and b. Area 2 holds e, behind c alone. */
const SUBNETS = [{ on: 'abc' }, { on: 'ad', area: 1 }, { on: 'bd', area: 1 }, { on: 'ce', area: 2 }];
const WHOLE = ['routers: [a, b, c, d, e]', 'lans: [[a, b, c]]', 'links: [[a, d], [b, d], [c, e]]'];

const filesOf = (platform, more) => areaConfigs(platform, { subnets: SUBNETS, ...more });
const areasOf = (items) => items.map(({ area }) => area);
const errorsOf = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'error');
const said = ({ diagnostics }, code) => diagnostics.find((found) => found.code === code);

describe.each(PLATFORMS)('areas in saved configs, on %s', (platform) => {
  test('are those of the interfaces and the loopbacks, stated or not', () => {
    const files = filesOf(platform, { routers: { b: { area: 1 } } });
    for (const { network, codes } of [loadWith(files, ...WHOLE), importOf(files).loaded]) {
      expect([network.routers, network.links, network.lans].map(areasOf)).toEqual([[0, 1, 0, 1, 2], [1, 1, 2], [0]]);
      expect(codes).toEqual([]);
    }
  });

  test('keep the three laws, with a new router on the LAN and one in a stub area', async () => {
    const areas = { 1: { type: 'stub', summaries: false, defaultCost: 3 } };
    const files = filesOf(platform, { areas, routers: { b: { area: 1 } } });
    const routers = `routers: { a: {}, b: {}, c: {}, d: {}, e: {}, m: { new: true }, n: { new: true } }`;
    const spare = areaConfigs(platform, { subnets: [...SUBNETS, { on: 'dx', area: 1 }], areas })['configs/d.cfg'];
    const { file, codes } = loadWith(
      { ...files, 'configs/d.cfg': spare },
      `defaults: { platform: ${platform} }`,
      routers,
      'lans: [[a, b, c, m]]',
      'links: [[a, d], [b, d], [c, e], [d, n]]',
    );
    expect(codes).not.toContain('no-adjacency');
    const chooseMetrics = (inventory) => randomMetrics(inventory, new Random(3));
    const { predicted } = await expectLaws(file, { chooseMetrics });
    const { network } = loadInventory(file, { current: folderOf(predicted) });
    expect(areasOf(network.routers)).toEqual([0, 1, 0, 1, 2, 0, 1]);
    expect(segmentsOf(network).filter(({ down }) => down)).toEqual([]);
  });

  test('are planned one at a time where the inventory lists one', () => {
    const { loaded, names } = importOf(filesOf(platform, { areas: { 1: { type: 'stub' } } }), { area: 1 });
    expect([names, areasOf(loaded.network.routers), loaded.network.stubAreas]).toEqual(['abd', [1, 1, 1], []]);
    expect(said(loaded, 'other-area').message).toContain('area 1 only, but there is also area 0 (on a and b)');
  });

  test('give what each border router announces into a stub area', () => {
    const routers = {
      a: { areas: { 1: { summaries: false, defaultCost: 30 } } },
      b: { areas: { 1: { defaultCost: 4 } } },
    };
    const files = filesOf(platform, { areas: { 1: { type: 'stub' } }, routers });
    const { network, diagnostics } = loadWith(files, ...WHOLE, 'stub_areas: { 1: { default_cost: 4 }, 2: {} }');
    const borders = [
      { router: 0, summaries: false, defaultCost: 30 },
      { router: 1, summaries: true, defaultCost: 4 },
    ];
    expect(network.stubAreas).toEqual([{ area: 1, type: 'stub', borders }]);
    expect(diagnostics.flatMap(({ code, message }) => (code === 'stub-area-differs' ? message : []))).toEqual([
      'The saved configs override the inventory on area 1: a announces a default of cost 30.',
      'The saved configs override the inventory on area 2: it is a normal area.',
    ]);
    expect(importOf(files).loaded.codes).not.toContain('stub-area-differs');
  });

  test('stop a plan whose range covers the loopback that the pool gives a new router', () => {
    const subnets = [...SUBNETS, { on: 'dx', area: 1 }];
    const { 'configs/x.cfg': _, ...files } = areaConfigs(platform, { subnets, areas: { 1: { range: '10.9.0.0/16' } } });
    const withNew = (loopback) =>
      loadWith(
        files,
        `defaults: { platform: ${platform} }`,
        'addressing: { loopbacks: 10.9.9.0/24 }',
        `routers: { a: {}, b: {}, c: {}, d: {}, e: {}, n: { new: true, ${loopback} } }`,
        'lans: [[a, b, c]]',
        'links: [[a, d], [b, d], [c, e], [d, n]]',
      );
    expect(said(withNew(''), 'area-range').hint).toContain('another "loopback" for n');
    expect(errorsOf(withNew('loopback: 10.255.0.9'))).toEqual([]);
  });

  // biome-ignore format: a table
  test.each([
    ['over link subnets alone', { a: { 1: { range: '10.0.0.0/16' } } }],
    ['at the only border router', { c: { 2: { range: '10.255.0.0/24' } } }],
    ['of the backbone, into an area with one border router', { c: { 0: { range: '10.255.0.0/24' } } }],
    ['of the backbone, into an area that gets no summaries', { a: { 0: { range: '10.255.0.0/24' }, 1: { summaries: false } } }],
    ['at one of two border routers', { a: { 1: { range: '10.255.0.0/24' } } }, 'area 1 on a covers the loopback of d (10.255.0.4)', 'abce'],
    ['of the backbone, at one of two border routers', { b: { 0: { range: '10.255.0.2/31' } } }, 'covers the loopbacks of b (10.255.0.2) and c', 'abce'],
    ['that hides a loopback', { c: { 2: { range: '10.255.0.0/24', hidden: true } } }, 'on c hides the loopback of e', 'abcd'],
  ])('with a range %s', (_, settings, words, rest) => {
    const routers = Object.fromEntries(Object.entries(settings).map(([name, areas]) => [name, { areas }]));
    const files = filesOf(platform, { routers, areas: { 1: { type: 'stub' } } });
    const expected = words ? [{ code: 'area-range', message: expect.stringContaining(words) }] : [];
    expect(errorsOf(loadWith(files, ...WHOLE))).toMatchObject(expected);
    expect(errorsOf(importOf(files))).toMatchObject(expected);
    if (!words) return;
    const { names, loaded } = importOf(files, { keepGoing: true });
    expect([names, errorsOf(loaded)]).toEqual([rest, []]);
    expect(errorsOf(importOf(files, { area: 1 }).loaded)).toEqual([]);
  });
});

test('a Junos border router with no default-metric announces no default route', () => {
  const { network } = loadWith(filesOf('junos', { areas: { 2: { type: 'stub' } } }), ...WHOLE);
  expect(network.stubAreas[0].borders).toEqual([{ router: 2, summaries: true, defaultCost: null }]);
});

test('a range at the only border router matters once it hides the distance to an exit', () => {
  const files = filesOf('junos', { routers: { c: { areas: { 2: { range: '10.255.0.0/24' } } } } });
  expect(loadWith(files, ...WHOLE, 'exits: { transit: [d, e] }').codes).toEqual(['area-range']);
});

// biome-ignore format: a table
test.each([
  ['passes every loopback', 'in', ['permit 10.255.0.0/24 ge 32']],
  ["passes only the area's own loopbacks out", 'out', ['permit 10.255.0.4/32']],
  ["keeps only the area's own out of it", 'in', ['deny 10.255.0.4/32', 'permit 0.0.0.0/0 le 32']],
  ['withholds one', 'in', ['deny 10.255.0.5/32', 'permit 0.0.0.0/0 le 32'], 'withholds the loopback of e (10.255.0.5).'],
  ['passes only shorter prefixes', 'out', ['permit 10.255.0.0/24'], 'withholds the loopback of d (10.255.0.4).'],
])('a filter that %s', (_, direction, rules, words) => {
  const a = { ospf: [` area 1 filter-list prefix F ${direction}`], more: rules.map((rule, i) => `ip prefix-list F seq ${i + 1} ${rule}`) };
  expect(errorsOf(loadWith(filesOf('ios', { routers: { a } }), ...WHOLE))).toMatchObject(
    words ? [{ code: 'area-filter', message: expect.stringContaining(words) }] : [],
  );
});

test('a filter that cannot be read stops a plan of several areas', () => {
  const more = [
    'set protocols ospf area 0.0.0.1 network-summary-export P',
    'set policy-options policy-statement P term t from tag 7',
    'set policy-options policy-statement P term t then reject',
  ];
  const { diagnostics } = loadWith(filesOf('junos', { routers: { a: { more } } }), ...WHOLE);
  expect(diagnostics).toMatchObject([{ code: 'area-filter', message: expect.stringContaining('cannot be read') }]);
});

test('a virtual link stops the plan only where its transit area is planned', () => {
  const files = filesOf('ios', { routers: { a: { ospf: [' area 1 virtual-link 10.255.0.2'] } } });
  expect(loadWith(files, ...WHOLE).codes).toEqual(['virtual-link']);
  const { names, loaded } = importOf(files, { keepGoing: true });
  expect([names, said(loaded, 'virtual-link').severity]).toEqual(['abce', 'warning']);
});

test('a second process that joins two routers stops the plan only if it is redistributed', () => {
  const load = (...ospf) => {
    const routers = { d: { more: ['router ospf 2', ...ospf, '!'] }, e: { more: ['router ospf 2', '!'] } };
    const files = areaConfigs('ios', { subnets: [...SUBNETS, { on: 'de', area: 9, process: 2 }], routers });
    expect(errorsOf(importOf(files, { keepGoing: true }).loaded)).toEqual([]);
    return loadWith(files, ...WHOLE);
  };
  expect(load().codes).toEqual(['other-area']);
  expect(load(' redistribute ospf 1 subnets').codes).toEqual(['several-processes']);
});

describe('a link in two areas', () => {
  const filesWith = (platform, link) => areaConfigs(platform, { subnets: [...SUBNETS, { on: 'ab', ...link }] });

  test.each(['ios', 'junos'])('has a cost of its own in the second, on %s', (platform) => {
    const { network, codes } = importOf(filesWith(platform, { second: 1, secondCost: 5, b: { secondCost: 6 } })).loaded;
    expect(network.links.find((link) => link.secondary)).toMatchObject({
      area: 0,
      secondary: [{ area: 1, metric: [5, 6] }],
      locked: false,
    });
    expect(codes).toEqual([]);
  });

  test('is locked where one cost serves both, if both are planned', () => {
    const files = filesWith('ios', { second: 1 });
    const [whole, alone] = [{}, { area: 0 }].map((options) => importOf(files, options).loaded);
    expect(whole.network.links.find((link) => link.secondary)).toMatchObject({
      secondary: [{ area: 1, metric: [10, 11] }],
      locked: true,
    });
    expect(alone.network.links).toEqual([expect.not.objectContaining({ secondary: expect.anything() })]);
    expect([alone.network.links[0].locked, alone.codes.sort()]).toEqual([false, ['multi-area', 'other-area']]);
  });

  test('that the inventory lacks comes with an entry that works', () => {
    const files = areaConfigs('junos', { subnets: [{ on: 'abc' }, { on: 'ab', area: 7, second: 0, secondCost: 5 }] });
    const lines = ['ospf: { area: 0 }', 'routers: [a, b, c]', 'lans: [[a, b, c]]'];
    const [entry] = /^- .*/m.exec(said(loadWith(files, ...lines), 'multi-area').hint);
    const { network } = loadWith(files, ...lines, 'links:', entry);
    expect(network.links).toMatchObject([{ area: 7, secondary: [{ area: 0, metric: [5, 5] }] }]);
  });
});

describe('an inventory of several areas', () => {
  const [routers, lans] = WHOLE;
  // biome-ignore format: a table
  test.each([
    ['area-differs', 'are in area 2, but the inventory says area 1', [routers, 'links: [[a, d], [b, d], { endpoints: [c, e], area: 1 }]']],
    ['area-differs', 'are in area 2, but the inventory says area 3', [routers, 'links: [[a, d], [b, d], { endpoints: [c, e], area: [2, 3] }]']],
    ['area-differs', 'The loopback of a, 10.255.0.1, is in area 0', ['routers: { a: { area: 1 }, b: {}, c: {}, d: {}, e: {} }', WHOLE[2]]],
    ['unlisted-link', 'between b:ge-0/0/1.0 and d:ge-0/0/1.0', [routers, 'links: [[a, d], [c, e]]']],
  ])('is refused with %s: %s', (code, words, lines) => {
    expect(loadWith(filesOf('junos'), lans, ...lines).diagnostics).toMatchObject([
      { code, message: expect.stringContaining(words) },
    ]);
  });

  test('says where it takes a border router to be, if its loopback does not settle that', () => {
    const second = ['interface Loopback1', ' ip address 10.254.0.2 255.255.255.255', ' ip ospf 1 area 1', '!'];
    const files = filesOf('ios', { routers: { a: { area: null }, b: { more: second }, d: { area: null } } });
    expect(said(loadWith(files, ...WHOLE), 'loopback-area').message).toContain(
      'reach a in area 0 (its loopback is not in OSPF) and b in area 0 (by 10.255.0.2, of loopbacks in several areas).',
    );
    const stated = 'routers: { a: { area: 1 }, b: { area: 1, loopback: 10.254.0.2 }, c: {}, d: {}, e: {} }';
    const settled = loadWith(files, stated, ...WHOLE.slice(1));
    expect([areasOf(settled.network.routers), settled.codes]).toEqual([[1, 1, 0, 1, 2], []]);
  });

  test('puts a new router in the area of its neighbour, with its type', () => {
    const stated = 'routers: { a: {}, b: {}, c: {}, d: {}, e: {}, n: { new: true } }';
    const files = filesOf('junos', { areas: { 2: { type: 'nssa' } } });
    const { network } = loadWith(files, stated, lans, 'links: [[a, d], [b, d], [c, e], ["e:ge-0/0/7", n]]');
    expect([network.links[3].area, network.routers[5].area]).toEqual([2, 2]);
    expect(network.stubAreas).toMatchObject([{ area: 2, type: 'nssa' }]);
  });
});

describe('import configs', () => {
  test('takes one part of a partitioned backbone, and names the other', () => {
    const files = areaConfigs('ios', { subnets: [...SUBNETS, { on: 'dx', area: 1 }, { on: 'xy' }] });
    expect(importOf(files).diagnostics[0].hint).toContain('no path within area 0 joins x and y to the rest');
    const imported = importOf(files, { router: 'a' });
    expect([imported.names, imported.codes[0]]).toEqual(['abcde', 'partitioned-backbone']);
    expect(imported.loaded.diagnostics).toMatchObject([
      { code: 'outside-router', hint: expect.stringContaining('another part of area 0') },
    ]);
  });

  test('refuses a router between two areas that is not on the backbone, or keeps it in one', () => {
    const files = areaConfigs('junos', { subnets: [...SUBNETS, { on: 'de', area: 2 }] });
    expect(importOf(files).codes).toEqual(['no-backbone']);
    const { ignore, loaded } = importOf(files, { keepGoing: true });
    expect([ignore, errorsOf(loaded)]).toEqual([['d:ge-0/0/2.0'], []]);
  });

  test.each([
    [true, 1],
    [false, 2],
  ])(
    '--keep-going, of Junos and IOS in one stub area, with summaries %s, plans %i topologies',
    (summaries, topologies) => {
      const areas = { 1: { type: 'stub', summaries, defaultCost: 3 } };
      const subnets = [...SUBNETS, { on: 'dx', area: 1 }];
      const { loaded } = importOf(areaConfigs('ios', { subnets, areas, routers: { x: { platform: 'junos' } } }), {
        keepGoing: true,
      });
      expect([errorsOf(loaded), loaded.network?.topologies]).toEqual([[], topologies]);
    },
  );

  test('--keep-going writes an inventory that loads, whatever the areas and LANs are like', () => {
    const sizes = [];
    for (let seed = 0; seed < 20; seed++) {
      const random = new Random(seed, 14);
      const pick = (...items) => items[random.below(items.length)];
      const rarely = (odds, ...items) => (random.below(odds) ? {} : pick(...items));
      const platform = pick(...PLATFORMS);
      const subnets = Array.from({ length: 9 }, () => {
        const area = pick(0, 0, 0, 1, 1, 2);
        const on = random
          .shuffle([...['abcd', 'abefg', 'cdgh'][area]])
          .slice(0, pick(2, 2, 2, 3, 4))
          .join('');
        const second = on.length === 2 && { second: (area + pick(1, 2)) % 3, secondCost: 4 };
        const odd = rarely(5, { hello: 2 }, { shut: true }, { area: 1 }, { type: 'p2p' }, { address: '10.0.0.1/24' });
        return {
          on,
          area,
          ...rarely(5, { type: 'p2mp' }, { priority: 0, type: 'broadcast' }, second, second),
          [on[0]]: odd,
        };
      });
      for (const subnet of subnets) if (subnet[subnet.on[0]].area === subnet.second) delete subnet.second;
      const range = { range: '10.255.0.0/24', hidden: !random.below(2) };
      const routers = Object.fromEntries(
        [...'abcdefgh'].map((name) => [
          name,
          rarely(5, { area: pick(0, 1, 2, null) }, { areas: { [pick(0, 1, 2)]: range } }),
        ]),
      );
      const areas = { 1: rarely(2, { type: 'stub' }, { type: 'stub', summaries: false }) };
      const imported = importOf(areaConfigs(platform, { subnets, routers, areas }), { keepGoing: true });
      const errors = errorsOf(imported.loaded ?? imported).filter(({ code }) => code !== 'no-links');
      expect(errors, `seed ${seed}`).toEqual([]);
      expect(imported.loaded?.codes ?? [], `seed ${seed}`).not.toContain('disconnected');
      sizes.push(new Set(areasOf(imported.loaded?.network?.links ?? [])).size);
    }
    expect(sizes.filter((size) => size > 1).length).toBeGreaterThan(7);
  });
});

test.each(['ios', 'junos'])('a secondary_metric that the configs override is named, on %s', (platform) => {
  const subnets = [{ on: 'ab', second: 1, secondCost: 7 }, ...SUBNETS.slice(1, 3)];
  const stating = (metric) =>
    loadWith(
      areaConfigs(platform, { subnets }),
      'routers: [a, b, d]',
      `links: [{ endpoints: [a, b], area: [0, 1], secondary_metric: ${metric} }, [a, d], [b, d]]`,
    );
  expect(said(stating('[7, 9]'), 'metric-overridden').message).toMatch(/second area on b:\S+ \(7, not 9\)\.$/);
  expect(stating(7).codes).toEqual([]);
});

test("a stub area's default route is no external route, so Junos and IOS can share the area", () => {
  const subnets = [...SUBNETS, { on: 'df', area: 1 }];
  const areas = { 1: { type: 'stub', defaultCost: 3 } };
  const files = areaConfigs('junos', { subnets, areas, routers: { f: { platform: 'ios' } } });
  const { network, codes } = importOf(files).loaded;
  expect([network.topologies, network.unsteered, codes]).toEqual([2, false, []]);
  expect(importOf(files, { area: 1 }).loaded.codes).toContain('stub-area');
});

test('a configured end keeps its cost in a second area when a new router joins the link', () => {
  const subnets = [{ on: 'ax', second: 1, secondCost: 7 }, { on: 'ab' }, { on: 'ad', area: 1 }];
  const { 'configs/x.cfg': _, ...files } = areaConfigs('junos', { subnets });
  const { network, diagnostics } = loadWith(
    files,
    'routers: { a: {}, b: {}, d: {}, n: { new: true } }',
    'links: [{ endpoints: [n, a], area: [0, 1], secondary_metric: 3 }, [a, b], [a, d]]',
  );
  expect(network.links[0].secondary).toEqual([{ area: 1, metric: [3, 7] }]);
  expect(said({ diagnostics }, 'metric-overridden').message).toContain('a:ge-0/0/0.0 (7, not 3)');
});
