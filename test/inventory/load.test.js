import { describe, expect, test } from 'vitest';
import { DEFAULT_HIGH_CLASS, DEFAULT_OBJECTIVE } from '../../src/network/model.ts';
import { platformOf } from '../../src/platforms/registry.ts';
import { attempt, filled, networkFrom } from '../support/inventory.js';

const load = (text, files) => networkFrom(filled(text), files);
const metrics = ({ links }) => links.map(({ ends }) => ends.map(({ current }) => [current.high, current.low]));

test('a sketch gets every default', () => {
  const { network, said } = attempt(
    'routers: [a, b]\nlinks: [[a, b]]\ntraffic: { low: [{ from: a, to: b, rate: 5 }] }',
  );
  expect(network).toMatchObject({
    name: 'net',
    objective: DEFAULT_OBJECTIVE,
    high: DEFAULT_HIGH_CLASS,
    paper: {},
    ospf: { process: 1, area: 0 },
    growth: 1,
    modelled: false,
    statedDeployed: false,
  });
  expect(network.routers[0]).toMatchObject({ platform: 'junos', maxPaths: platformOf('junos').maxPaths, edge: [] });
  expect(network.links[0]).toMatchObject({ capacity: 1000, delay: 0, locked: false, drained: false });
  expect(network.links[0].ends[0]).toMatchObject({ interface: 'ge-0/0/0.0', assigned: true });
  expect(said).toEqual([
    'net.yaml:2:9 1 link has no capacity, so 1 Gbit/s is assumed: a:b. State "capacity" on the link, or under "defaults".',
  ]);
});

test('every setting reaches the network', () => {
  const network = load(`
version: 1
name: Réseau nord
ospf: { process: 7, area: 255.0.1.0 }
classes: { high: { topology: gold, mt_id: 127, dscp: [ef, AF41, 46, 10] } }
objective: { kind: sla, delay_bound: 0.04s, penalty: 50, penalty_per_ms: 2.5, packet_size: 200, failures: links,
  failure_slack: 20%, high_slack: 1.5%, period_slack: 2%, single_slack: 0.3, min_gain: 0, symmetric: true }
paper: { rounds: 1, refine_rounds: 2, neighbours: 3, patience: 4, tau: 0.5, perturb_high: 6%, perturb_low: 7%,
  perturb_both: 8%, max_weight: 9, max_step: 10 }
routers:
  ams: { host: "2001:db8::1", loopback: 192.0.2.1/32, edge: xe-1/0/0, max_paths: 4, description: 'AT&T "west" {{ 6 * 7 }}' }
  fra: { platform: ios, new: true }
  lon:
links:
  - { endpoints: ["ams:et-0/0/1:2", "fra:gi 0/1"], capacity: 2.5G, delay: 800us, subnet: 198.51.100.4/30, srlg: [Duct 7] }
  - { endpoints: [fra, lon], locked: true, srlg: duct 7, description: Circuit 9 }`);
  expect(network).toMatchObject({ name: 'Reseau-nord', ospf: { process: 7, area: 0xff000100 } });
  expect(network.high).toEqual({ topology: 'gold', mtId: 127, dscp: [10, 34, 46] });
  expect(network.objective).toEqual({
    ...{ kind: 'sla', delayBound: 40, penalty: 50, penaltyPerMs: 2.5, packetSize: 200, failures: 'links' },
    ...{ failureSlack: 0.2, highSlack: 0.015, periodSlack: 0.02, singleSlack: 0.3, minGain: 0, symmetric: true },
  });
  expect(network.paper).toEqual({
    ...{ rounds: 1, refineRounds: 2, neighbours: 3, patience: 4, tau: 0.5 },
    ...{ perturbHigh: 0.06, perturbLow: 0.07, perturbBoth: 0.08, maxWeight: 9, maxStep: 10 },
  });
  expect(network.routers).toMatchObject([
    {
      host: '2001:db8::1',
      loopback: '192.0.2.1',
      edge: ['xe-1/0/0.0'],
      maxPaths: 4,
      description: 'AT&T "west" {{ 6 * 7 }}',
    },
    { platform: 'ios', isNew: true },
    { name: 'lon', isNew: false },
  ]);
  expect(network.links).toMatchObject([
    { capacity: 2500, delay: 0.8, srlg: ['Duct 7'] },
    { capacity: 10000, locked: true, srlg: ['Duct 7'], description: 'Circuit 9' },
  ]);
  expect(network.links[0].ends).toMatchObject([
    { interface: 'et-0/0/1:2.0', address: '198.51.100.5/30', assigned: false },
    { interface: 'GigabitEthernet0/1', address: '198.51.100.6/30', assigned: false },
  ]);
});

describe('metrics in use', () => {
  test("are stated for each direction, or else the platform's default cost", () => {
    const network = load(
      'links: [{ endpoints: [ams, fra], metric: [10, 020] }, { endpoints: [fra, lon], capacity: 10M }]',
    );
    expect(metrics(network).flat(2)).toEqual([10, 10, 20, 20, 10, 10, 10, 10]);
    expect(network.statedDeployed).toBe(false);
  });

  test('a high metric means that the topology is deployed, except on a new router', () => {
    const network = load(`routers: { ams: {}, fra: {}, lon: { new: true } }
links: [{ endpoints: [ams, fra], metric: 7 }, { endpoints: [fra, lon], metric: 10, high_metric: 5 }]`);
    expect(metrics(network).flat(2)).toEqual([7, 7, 7, 7, 5, 10, 10, 10]);
    expect(network.statedDeployed).toBe(true);
  });

  test('65535 in either direction drains the link', () => {
    const { links } = load(
      'links: [{ endpoints: [ams, fra], metric: [1, 65535] }, { endpoints: [fra, lon], metric: 65534 }]',
    );
    expect(links.map(({ drained }) => drained)).toEqual([true, false]);
  });
});

test('a missing delay is the great circle at 200 km a millisecond', () => {
  const { links } = load(`routers: { ams: { lat: 0, lon: 179 }, fra: { lat: 0, lon: -179 }, lon: { lat: 90, lon: 0 } }
links: [[ams, fra], [fra, lon], { endpoints: [ams, lon], delay: 0 }]`);
  // A degree is 111.195 km.
  expect(links.map(({ delay }) => delay)).toEqual([1.112, 50.038, 0]);
});

test('names are taken as typed, in the order typed', () => {
  const names = ['1.10', '010', 'no', '2', '1e3', 'constructor', 'true', 'Core_1.fra-2.example.net'];
  const network = load(`routers: { ${names.map((name) => `${name}: {}`).join(', ')} }
links: [${names.slice(1).map((name) => `[1.10, ${name}]`)}]
traffic: [{ name: 0800, low: [{ from: 1.10, to: 010, rate: 3 }] }, { name: "20:00", high: [{ from: no, to: 2, rate: 1 }] }]`);
  expect(network.routers.map(({ name }) => name)).toEqual(names);
  expect(network.periods.map(({ name }) => name)).toEqual(['0800', '20:00']);
  expect(network.periods[0].low[1]).toBe(3);
});

test('anchors and merges work, and the nearer value wins', () => {
  const { links } = load(`x-core: &core { capacity: 100G, metric: 5 }
x-far: &far { metric: 50, delay: 9 }
links:
  - { metric: 6, <<: *core, endpoints: [ams, fra] }
  - { <<: [*far, *core], endpoints: [fra, lon] }`);
  expect(links.map(({ capacity, delay, ends }) => [capacity, delay, ends[0].current.low])).toEqual([
    [100000, 0, 6],
    [100000, 9, 50],
  ]);
});

describe('as people save it', () => {
  const clean = filled(`routers:
  ams:
    description: Liège – 5 €
    lat: 52.5
    lon: 4
  fra: { platform: ios }
  lon: {}
links:
  - endpoints: [ams, fra]
    capacity: 2.5G
    metric: 1200
    locked: true
  - [fra, lon]`);
  const utf16 = (text) => Buffer.from(text, 'utf16le');

  const saved = {
    'a byte-order mark': `\ufeff${clean}`,
    'UTF-16': utf16(`\ufeff${clean}`),
    'UTF-16, big-endian': utf16(`\ufeff${clean}`).swap16(),
    'UTF-16 with no mark': utf16(clean),
    'Windows-1252': Buffer.from(clean.replace('–', '\x96').replace('€', '\x80'), 'latin1'),
    CRLF: clean.replaceAll('\n', '\r\n'),
    CR: clean.replaceAll('\n', '\r'),
    tabs: clean.replaceAll('  ', '\t'),
    'no-break spaces': clean.replaceAll('  ', '\u00a0\u00a0'),
    'other letter case': clean
      .replace('links', 'Links')
      .replace('ios', 'IOS')
      .replace('[ams,', '[AMS,')
      .replace('5G', '5g'),
    'decimal commas': clean.replace('2.5G', '2,5 Gbit/s').replace('52.5', '52,5'),
    'quoted and grouped numbers': clean.replace('1200', '1,200').replace('52.5', '"52.5"'),
    'YAML 1.1 booleans': clean.replace('true', 'yes'),
    'document markers': `---\n${clean}\n...\n`,
  };

  test.each(Object.entries(saved))('%s', (_, content) => {
    expect(networkFrom(content)).toEqual(networkFrom(clean));
  });
});

test.each([
  ['objective: { kind: sla }', 'missing-delay', '2 links have no delay'],
  ['classes: { high: { dscp: [ef, 48] } }', 'control-dscp', 'net.yaml:1:31 Routing protocols use cs6'],
  ['routers: [ams, fra, lon, par]', 'disconnected', 'No link joins par to'],
  [
    'routers: { ams: { host: a.example.net }, fra: { host: A.example.net }, lon: }',
    'duplicate-host',
    'fra has the same',
  ],
  ['routers:\n  fra:\n  lon:\n  ams:\n    description: uplink #2', 'cut-description', 'net.yaml:5:18'],
  ['traffic: { high: [] }', 'no-traffic', 'There is no traffic.'],
])('warns of %s', (text, code, words) => {
  const { network, codes, said } = attempt(filled(text));
  expect(network).toBeDefined();
  expect(codes).toEqual([code]);
  expect(said[0]).toContain(words);
});
