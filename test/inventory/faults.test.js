import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../src/inventory/limits.ts';
import { routerNameFault, safeName } from '../../src/inventory/names.ts';
import { attempt, filled } from '../support/inventory.js';

const link = (settings) => `links: [{ endpoints: [ams, fra], ${settings} }, [fra, lon]]`;
const router = (settings) => `routers: { ams: { ${settings} }, fra: {}, lon: {} }`;

test.each([
  ['objectve: {}', '1:1 Unknown key "objectve". Did you mean "objective"?'],
  [link('bandwidth: 1G'), '1:34 Unknown key "bandwidth". Did you mean "capacity"?'],
  ['symmetric: true', '1:1 Unknown key "symmetric". It belongs under objective; check the indentation.'],
  [link('capacity: 2,5G'), '1:46 Unknown key "5G". Between braces a comma ends a value.'],
  [link('capacity:1G'), '1:34 Unknown key "capacity:...". Put a space after the colon.'],
  [link('metric: 1, metric: 2'), '1:45 "metric" is given twice; the first is on line 1.'],
  ['links: [{ endpionts: [ams, fra] }]', '1:11 Unknown key "endpionts". Did you mean "endpoints"?'],
  ['links: [{ metric: 1 }]', '1:9 This entry of "links" has no "endpoints". For example, endpoints: [nyc, chi]'],
  ['links: [[ams, fra, lon]]', '1:9 An entry of "links" must list two values, not 3.'],
  ['links: [[ams, fraa]]', '1:15 Unknown router "fraa". Did you mean "fra"?'],
  ['links: [[ams, AMS]]', '1:15 Both ends of this link are on the same router.'],
  ['links: [[ams: ge-0/0/0, fra]]', '1:10 An endpoint is router or router:interface, with no space between.'],
  ['links: []', '1:8 "links" is an empty list.'],
  ['routers: {}', '1:10 There are no routers.'],
  [link('capacity: 0'), '1:44 The capacity "0" must be above zero.'],
  [link('capacity: 10MB'), '1:44 The capacity "10MB" is ambiguous: its unit says bytes'],
  [link('capacity: "1,250"'), '1:45 The capacity "1,250" is ambiguous: its comma could mark thousands or decimals.'],
  [link('capacity: 1000000000'), '1:44 The capacity "1000000000" is 100 Tbit/s or more.'],
  [link('capacity: .inf'), '1:44 The capacity ".inf" is not a rate.'],
  [link('capacity: [1G]'), '1:44 "capacity" must be a single value, not a list. For example: 10G'],
  [link('delay: -1ms'), '1:41 The delay "-1ms" is negative.'],
  [link('locked'), '1:34 "locked" has no value.'],
  [link('locked: maybe'), '1:42 "locked" must be true or false, not "maybe".'],
  [link('metric: 0'), '1:42 "metric" must be a whole number from 1 to 65535 or a list of two, not "0".'],
  [link('metric: 1.000'), '1:42 "metric" must be a whole number'],
  [link('metric: [1, 65536]'), '1:46 An entry of "metric" must be a whole number from 1 to 65535, not "65536".'],
  [link('subnet: 10.0.0.1/30'), '1:42 The subnet "10.0.0.1/30" has host bits set. Did you mean "10.0.0.0/30"?'],
  [link('subnet: 10.0.0.1/32'), '1:42 The subnet "10.0.0.1/32" has no room for two ends.'],
  [link('subnet: 10.0.010.0/30'), '1:42 The subnet "10.0.010.0/30" is not IPv4'],
  [router('loopback: 127.0.0.1'), '1:29 The loopback "127.0.0.1" is in a range that routers cannot use.'],
  [router('lat: 91, lon: 0'), '1:24 "lat" must be a number from -90 to 90, not "91".'],
  [router('lat: 50'), '1:19 A router with "lat" needs "lon" too.'],
  [
    router('platform: isos, edge: Gi0/1'),
    '1:29 "platform" must be ios, junos or bird, not "isos". Did you mean "ios"?',
  ],
  [router('platform: bird'), '1:12 BIRD (ams) cannot share a high topology with Junos or IOS (fra and lon).'],
  [router('edge: [Gi0/1]'), '1:26 ams:Gi0/1 is no junos interface: '],
  [router('max_paths: 128'), '1:12 ams has max_paths 128, but'],
  ['classes: { high: { mt_id: 31 } }', '1:27 "mt_id" must be a whole number from 32 to 127, not "31".'],
  ['classes: { high: { dscp: [af44] } }', '1:27 The DSCP "af44" is not a code point.'],
  ['classes: { high: { dscp: be } }', '1:26 The DSCP "be" is that of unmarked traffic'],
  ['classes: { high: { topology: Default } }', '1:30 The topology name "Default" is the name of a topology that'],
  ['objective: { high_slack: 5 }', '1:26 The high_slack "5" is ambiguous without a percent sign. Did you mean "5%"?'],
  ['ospf: { area: 0.0.256.0 }', '1:15 The area "0.0.256.0" is neither'],
  ['version: 2', '1:10 "version" must be 1, not "2".'],
  ['growth: 0', '1:9 The growth "0" must be a factor above 0'],
  [
    'addressing: { links: 10.0.0.0/31 }',
    '1:22 The pool 10.0.0.0/31 is exhausted, which leaves 1 link with no address.',
  ],
  ['addressing: { loopbacks: 10.9.0.0/30 }', '1:26 The pool 10.9.0.0/30 is exhausted, which leaves 1 router with no'],
  ['traffic: { low: [{ from: ams, to: fra, rate: -5 }] }', '1:46 The rate "-5" is negative.'],
  ['links: [[ams, fra]]', '3:18 There is traffic from ams to lon, but no path.'],
  ['traffic: { low: absent.csv }', '1:17 Cannot read absent.csv: there is no such file.'],
  ['traffic: { low: gravity }', '1:17 The gravity model needs a total.'],
  ['traffic: { low: { model: gravity } }', '1:17 This entry of "low" has no "total".'],
  ['traffic: [{ name: am }, { name: AM }]', '1:33 The period on line 1 is named "AM" too.'],
  [
    'traffic: [{ name: am, low: [{ from: ams, to: lno, rate: 1 }] }]',
    '1:46 Unknown router "lno" in period "am". Did you',
  ],
  ['current: absent', '1:10 '],
  ['name: !vault x', '1:7 The YAML tag "!vault" has no meaning in an inventory.'],
  ['name: *other', '1:7 The alias "*other" refers to no complete anchor above it.'],
  ['x-loop: &loop [*loop]', '1:16 The alias "*loop" refers to no complete anchor above it.'],
  ['name: x\n---', '3:1 A second YAML document starts here'],
  ['links: [[ams, fra]', '2:1 This is not valid YAML'],
])('%s', (text, expected) => {
  const { network, said } = attempt(filled(text));
  expect(network).toBeUndefined();
  expect(said.map((line) => line.slice('net.yaml:'.length, 'net.yaml:'.length + expected.length))).toEqual([expected]);
});

test('one run reports every fault, in order, each with its line', () => {
  const text = `classes: { high: { mt_id: 200 } }
routers:
  ams: { loopback: 10.0.0.1, platform: ios, colour: red }
  fra: { loopback: 192.0.2.1 }
  lon: { loopback: 192.0.2.1 }
links:
  - { endpoints: ["ams:Gi0/1", fra], subnet: 10.0.0.0/30, capacity: 0 }
  - { endpoints: ["ams:GigabitEthernet0/1", lon], subnet: 10.0.0.2/31 }
  - { endpoints: [fra, lno], metric: x }
traffic: { high: high.csv, low: [{ from: ams, to: fra, rate: -1 }] }`;
  const csv = 'from,to,mbps\nams,frx,1\nams,lon,much\n';
  const { diagnostics } = attempt(text, { 'high.csv': csv });
  expect(diagnostics.map(({ code, position }) => `${position.line}:${position.column} ${code}`)).toEqual([
    '1:27 invalid-value',
    '3:45 unknown-key',
    '5:20 duplicate-address',
    '7:46 overlapping-subnets',
    '7:69 invalid-value',
    '8:20 duplicate-interface',
    '8:59 overlapping-subnets',
    '9:24 unknown-router',
    '9:38 invalid-value',
    '10:62 invalid-value',
    '2:5 unknown-router',
    '3:9 invalid-value',
  ]);
  for (const { position, excerpt } of diagnostics) {
    expect(excerpt).toBe((position.file.endsWith('.csv') ? csv : text).split('\n')[position.line - 1]);
  }
});

test('a section given twice is reported, and both are checked', () => {
  const { said } = attempt('routers: { ams: {} }\nrouters: { fra: {} }\nlinks: [[ams, fraa]]\ntraffic: {}');
  expect(said).toEqual([
    'net.yaml:2:1 "routers" is given twice; the first is on line 1. Join the two, or remove one.',
    'net.yaml:3:15 Unknown router "fraa". Did you mean "fra"?',
  ]);
});

describe("a user's text stays text", () => {
  const hostile = [
    '../x',
    'a/../../b',
    'a\nshutdown',
    '{{ 6 * 7 }}',
    '$(id)',
    '`id`',
    'a;b',
    'a"b',
    "a'b",
    '-oX',
    '<b>',
    '..',
    'a\x1b[2J',
  ];
  const places = {
    router: (text) => `routers: { ams: {}, fra: {}, lon: {}, ${text}: {} }`,
    name: (text) => `name: ${text}`,
    topology: (text) => `classes: { high: { topology: ${text} } }`,
    host: (text) => router(`host: ${text}`),
    edge: (text) => router(`edge: [${text}]`),
    interface: (text) => `links: [["ams:ge-0/0/0 ${text.slice(1)}, fra], [fra, lon]]`,
    period: (text) => `traffic: [{ name: ${text} }]`,
  };

  test.each(Object.keys(places))('%s', (place) => {
    for (const text of hostile) {
      expect(attempt(filled(places[place](JSON.stringify(text)))).codes, text).toEqual(['invalid-value']);
    }
  });

  test.each(['all', 'Ungrouped', 'localhost', 'mtrgen_junos', '__proto__', 'AMS'])('no router is named %s', (name) => {
    const { network, said } = attempt(filled(places.router(name)));
    expect(network).toBeUndefined();
    expect(said).toEqual([expect.stringContaining(name)]);
  });

  test('a description is one line', () => {
    expect(attempt(filled(link('description: "x\\nshutdown"'))).said[0]).toContain('holds a line break');
  });

  test('a safe name is valid, new, and unchanged if it already was', () => {
    const property = fc.property(
      fc.oneof(fc.string({ unit: 'binary' }), fc.string({ maxLength: 90, size: 'max' })),
      (text) => {
        const first = safeName(text);
        const second = safeName(text, [first.toUpperCase()]);
        expect([routerNameFault(first), routerNameFault(second), safeName(first)]).toEqual([null, null, first]);
        expect(second.toLowerCase()).not.toBe(first.toLowerCase());
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500, examples: [['all'], ['mtrgen_x'], ['a.']] });
    expect(safeName('São Paulo (2)')).toBe('Sao-Paulo-2');
  });
});

describe('secrets stay out of messages', () => {
  const configs = [
    'hostname ams\nenable secret 5 HUSH\nbanner motd ^\nfrom,to,mbps\nams,HUSH,1\n^\ninterface Gi0/1\n ip ospf cost 5\nend\n',
    'set system host-name ams\nset snmp community HUSH\nset interfaces ge-0/0/0 description "ams fra 10"\n',
    'system {\n    root-authentication {\n        encrypted-password "HUSH";\n    }\n}\n',
    'user: HUSH\nHUSH: [',
    'HUSH,HUSH,1\n',
  ];

  test.each(configs)('%j, given as traffic or as the inventory', (config) => {
    for (const { network, diagnostics } of [
      attempt(filled('traffic: { low: r.cfg }'), { 'r.cfg': config }),
      attempt(config),
    ]) {
      expect(network).toBeUndefined();
      expect(JSON.stringify(diagnostics)).not.toContain('HUSH');
    }
  });

  test('a password put in the inventory', () => {
    const { diagnostics } = attempt(filled(router('ansible_password: HUSH')));
    expect(diagnostics.map(({ excerpt }) => excerpt)).toEqual(['routers: { ams: { ansible_password: ...']);
  });
});

describe('limits', () => {
  const many = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join(', ');
  const bomb = Array.from({ length: 30 }, (_, i) => `x-${i}: &a${i} [${many(9, () => (i ? `*a${i - 1}` : 'x'))}]`);

  test.each([
    ['aliases', () => bomb.join('\n'), 'each alias counts in full'],
    ['nesting', () => `x-deep: ${'['.repeat(5000)}`, 'nested deeper than the limit of 32'],
    ['values', () => `x-long: [${'1,'.repeat(LIMITS.yamlValues)}]`, 'more than 500,000 values'],
    ['bytes', () => '#'.repeat(LIMITS.inventoryBytes), 'larger than the limit of 8 MiB'],
    ['routers', () => `routers: [${many(2001, (i) => `r${i}`)}]`, 'the limit is 2,000 routers'],
    ['links', () => `links: [${many(20001, () => '[ams, fra]')}]`, 'the limit is 20,000 links'],
    ['periods', () => `traffic: [${many(289, () => '{}')}]`, 'the limit is 288 periods'],
  ])('%s', (_, make, words) => {
    expect(attempt(filled(make())).said).toEqual([expect.stringContaining(words)]);
  });

  test('a flood of faults leaves no later value unchecked', () => {
    const flood = `routers: { ams: { ${many(300, (i) => `k${i}: 1`)} }, fra: { platform: eos }, lon: {} }`;
    const { codes } = attempt(filled(`${flood}\nlinks: [${many(300, () => '{ endpoints: [ams, fra], subnet: x }')}]`));
    expect(codes).toEqual([...Array(LIMITS.faults).fill('unknown-key'), 'more-faults']);
  });

  test('a flood of faults is cut short', () => {
    const { codes } = attempt(filled(`links: [${many(3000, (i) => `[ams, x${i}]`)}]`));
    expect(codes).toEqual([...Array(LIMITS.faults).fill('unknown-router'), 'more-faults']);
  });
});

test('a damaged inventory ends in a network or in located faults', () => {
  const whole = filled(`${router('lat: 1, lon: 2, edge: [xe-1/0/0], loopback: 10.0.0.9')}
${link('subnet: 10.0.0.0/31, metric: [1, 2], srlg: [a]')}
classes: { high: { dscp: [ef] } }
traffic: [{ name: p, high: { model: gravity, total: 1G, weights: { ams: 1, fra: 2 } }, low: [{ from: ams, to: fra, rate: 1 }] }]`);
  const values = /(?<=[:,[] ?)([\w./-]+(?=[,\]]| })|\[[^[\]{}]*\]|\{[^{}[\]]*\})/g;
  const spots = [...whole.matchAll(values)];
  for (const { index, 0: old } of spots) {
    for (const value of ['~', '[]', '{}', '[[]]', '{ a: b }', '""', '-1', '1e999', 'constructor']) {
      const { network, diagnostics } = attempt(whole.slice(0, index) + value + whole.slice(index + old.length));
      if (network) expect(network.links.every(({ capacity }) => capacity > 0)).toBe(true);
      else for (const { position } of diagnostics) expect(position.line, `${old} as ${value}`).toBeGreaterThan(0);
    }
  }
  expect(spots.length).toBeGreaterThan(15);
});
