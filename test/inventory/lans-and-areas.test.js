import { describe, expect, test } from 'vitest';
import { nodeNames } from '../../src/network/layout.ts';
import { matrixCsv } from '../../src/traffic/matrix/write.ts';
import { attempt, filled, networkFrom } from '../support/inventory.js';

const FOUR = 'routers: [ams, fra, lon, par]';
const load = (...lines) => networkFrom(filled(lines.join('\n')));
const refusal = (...lines) => {
  const { network, said } = attempt(filled(lines.join('\n')));
  expect(network).toBeUndefined();
  return said;
};
const demands = (network) => [...matrixCsv(network)].join('').trim().split('\n').slice(1);

describe('LANs', () => {
  test('settings are for all ports or for each, and addresses follow the endpoints', () => {
    const { lans } = load(
      'lans:',
      '  - { endpoints: ["ams:xe-0/0/5", fra, lon], capacity: [10G, 1G, 1G], metric: 7, high_metric: [1, 2, 65535],',
      '      locked: [no, yes, no], subnet: 10.9.0.0/29, name: core }',
    );
    expect(lans[0].name).toBe('core');
    expect(lans[0].ports).toMatchObject([
      {
        interface: 'xe-0/0/5.0',
        address: '10.9.0.1/29',
        capacity: 10_000,
        current: { high: 1, low: 7 },
        locked: false,
      },
      { assigned: true, address: '10.9.0.2/29', capacity: 1000, current: { high: 2, low: 7 }, locked: true },
      { address: '10.9.0.3/29', drained: true },
    ]);
  });

  test('a network may be one LAN, whose subnet and names clash with no link', () => {
    const alone = networkFrom('routers: [a, b, c]\nlans: [[a, b, c]]\ntraffic: { low: { model: gravity, total: 6 } }');
    expect(nodeNames(alone)).toEqual(['a', 'b', 'c', 'lan-1']);
    expect(demands(alone)).toEqual(['a,b', 'a,c', 'b,a', 'b,c', 'c,a', 'c,b'].map((pair) => `${pair},low,1`));

    const { links, lans } = load('addressing: { links: 10.0.0.0/27 }', 'lans: [[ams, fra, lon]]');
    const ends = [...links.flatMap((link) => link.ends), ...lans[0].ports];
    expect(new Set(ends.map(({ address }) => address.split('/')[0])).size).toBe(7);
    expect(new Set(ends.map((end) => `${end.router} ${end.interface}`)).size).toBe(7);
  });

  test.each([
    ['{ endpoints: [ams, fra, lon], metric: [1, 2] }', /1:46 "metric" lists 2 values for 3 endpoints/],
    ['[ams, fra, ams]', /1:19 This router is on this LAN twice/],
    ['[ams]', /must list two or more values, not 1/],
    ['{ endpoints: [ams, fra, lon], subnet: 10.9.0.0/30 }', /room for 2 of the 3 endpoints/],
    ['{ endpoints: [ams, fra, lon], name: AMS }', /is named "AMS" too/],
    ['[ams, fra, lom]', /Unknown router "lom". Did you mean "lon"/],
  ])('%s is refused', (lan, message) => {
    expect(refusal(`lans: [${lan}]`)).toEqual([expect.stringMatching(message)]);
  });
});

describe('areas', () => {
  const links = (...areas) =>
    `links: [${['ams, fra', 'fra, lon', 'lon, par'].map((ends, i) => `{ endpoints: [${ends}], area: ${areas[i]} }`)}]`;

  test("a loopback is in its router's lowest area unless stated", () => {
    const { routers } = load('routers: { ams: {}, fra: {}, lon: { area: 0.0.0.2 }, par: {} }', links(1, 0, 2));
    expect(routers.map(({ area }) => area)).toEqual([1, 0, 2, 2]);
  });

  test('a link in a second area is locked unless its cost there is stated', () => {
    const [, unstated] = load(FOUR, links(1, '[0, 1], metric: [3, 4]', 0)).links;
    expect(unstated).toMatchObject({ area: 0, locked: true, secondary: [{ area: 1, metric: [3, 4] }] });
    const [, stated] = load(FOUR, links(1, '[0, 1], secondary_metric: 9', 0)).links;
    expect(stated).toMatchObject({ locked: false, secondary: [{ area: 1, metric: [9, 9] }] });
  });

  test('stub areas find their border routers', () => {
    const { stubAreas } = load(
      FOUR,
      links(1, 0, 2),
      'stub_areas: { 1: { summaries: no, default_cost: { fra: 5 } }, 2: { type: nssa } }',
    );
    expect(stubAreas).toEqual([
      { area: 1, type: 'stub', borders: [{ router: 1, summaries: false, defaultCost: 5 }] },
      { area: 2, type: 'nssa', borders: [{ router: 2, summaries: true, defaultCost: null }] },
    ]);
  });

  test.each([
    [[0, 1, 0], '', /backbone is partitioned: no path within area 0 joins lon and par to ams and fra/],
    [[0, 1, 2], '', /lon is in areas 1 and 2 but has no working link in area 0/],
    [[1, 0, 2], 'stub_areas: { 0: {} }', /backbone, area 0, cannot be a stub/],
    [[1, 0, 2], 'stub_areas: { 3: {} }', /No link or LAN is in area 3/],
    [[1, 0, 2], 'stub_areas: { 1: { default_cost: { lon: 1 } } }', /lon is no border router of area 1/],
  ])('areas %j %s are refused', (areas, more, message) => {
    expect(refusal(FOUR, links(...areas), more)).toEqual([expect.stringMatching(message)]);
  });

  test('one area needs no backbone', () => {
    expect(load(FOUR, links(7, 7, 7)).routers.map(({ area }) => area)).toEqual([7, 7, 7, 7]);
  });
});

describe('exits', () => {
  const EXITS = 'exits: { transit: [fra, lon] }';

  test.each([
    ['a list', '{ low: [{ from: ams, to: Transit, rate: 4 }] }', {}],
    ['a table', '{ low: t.csv }', { 't.csv': 'from,to,mbps\nams,transit,4\n' }],
    ['a grid', '{ low: t.csv }', { 't.csv': ',ams,fra,transit\nams,0,0,4\nfra,0,0,0\n' }],
    ['a model', '{ low: { model: gravity, total: 4, weights: { ams: 1, transit: 3 } } }', {}],
  ])('%s can send traffic to one, beside a LAN', (_, traffic, files) => {
    const { network, codes } = attempt(filled(`${EXITS}\nlans: [[ams, fra, lon]]\ntraffic: ${traffic}`), files);
    expect(demands(network)).toEqual(['ams,transit,low,4']);
    expect(codes).toEqual(['routes-unknown']);
  });

  test.each([
    [
      `${EXITS}\ntraffic: { low: [{ from: transit, to: ams, rate: 4 }] }`,
      /from transit to ams, but an exit can only receive/,
    ],
    ['exits: { AMS: [fra] }', /A router or another exit is named "AMS" too/],
    ['exits: { transit: [] }', /"transit" is an empty list/],
    ['exits: { transit: [frx] }', /Unknown router "frx"/],
    [
      `${FOUR}\nexits: { transit: par }\ntraffic: { low: [{ from: ams, to: transit, rate: 4 }] }`,
      /to transit, but no path/,
    ],
  ])('%s is refused', (text, message) => {
    expect(refusal(text)).toEqual([expect.stringMatching(message)]);
  });
});
