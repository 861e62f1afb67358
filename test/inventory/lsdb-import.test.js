import { join } from 'node:path';
import { load } from 'js-yaml';
import { describe, expect, test } from 'vitest';
import { importLsdb } from '../../src/inventory/import/lsdb.ts';
import { inventoryText } from '../../src/inventory/import/sketch.ts';
import { formatPosition, InputError } from '../../src/network/diagnostics.ts';
import { attempt } from '../support/inventory.js';
import { birdAnswer, DUMPS, idOf, iosAnswer, junosAnswer, lsasOf, lsasOfConfigs } from '../support/lsdb.js';
import { project } from '../support/project.js';
import { CONFIGS } from '../support/triangle-plan.js';

const PLATFORMS = Object.keys(DUMPS);
const SEGMENTS = [
  { ends: [1, 2], metric: [10, 20], high: [1, 2] },
  { ends: [1, 2], metric: [20, 10], high: [3, 4] },
  { ends: [2, 3], metric: 30, high: 5, transit: true },
  { ends: [1, 3, 4], metric: [5, 6, 7], high: [8, 9, 10] },
  { ends: [3, 5], metric: [65535, 40], high: 6, area: 1, unnumbered: true },
  { ends: [4, 5], metric: 50, high: 7, area: 1 },
];
const network = () => lsasOf(SEGMENTS, { 4: 1 });
const ring = (more = []) =>
  lsasOf([
    ...[
      [1, 2],
      [2, 3],
      [1, 3],
    ].map((ends) => ({ ends, metric: 10 })),
    ...more,
  ]);
const own = (lsas, router) => lsas.find((lsa) => lsa.links && lsa.router === idOf(router));

/** `yaml` is absent if the dump is refused; `said` has one line a diagnostic. */
function imported(dumps, options = {}, others = {}) {
  const files = Object.fromEntries([dumps].flat().map((text, index) => [`dump${index || ''}.txt`, text]));
  const folder = project({ ...files, ...others });
  const paths = Object.fromEntries(
    ['configs', 'names'].filter((key) => options[key]).map((key) => [key, join(folder, options[key])]),
  );
  let result;
  try {
    const sketch = importLsdb(
      Object.keys(files).map((file) => join(folder, file)),
      { ...options, ...paths },
    );
    result = { diagnostics: sketch.diagnostics, text: inventoryText(sketch), yaml: load(inventoryText(sketch)) };
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    result = { diagnostics: cause.diagnostics };
  }
  const lines = result.diagnostics.map(
    ({ position, message, hint, code }) => `${position ? formatPosition(position) : ''} ${message} [${code}] ${hint}`,
  );
  return { ...result, said: lines.join('\n').replaceAll(`${folder}/`, '') };
}

const shape = ({ yaml: { routers, links, lans } }) => ({ routers, links, lans });
const ids = (...routers) => routers.map(idOf);

describe.each(PLATFORMS)('a dump from %s', (platform) => {
  const dump = DUMPS[platform];
  const text = dump(network(), idOf(3));

  test('gives links, LANs, areas and both topologies, and the inventory agrees with it', () => {
    const result = imported(text, { capacity: 10_000 });
    const capacity = '10G';
    expect(result.yaml.links).toEqual([
      { endpoints: ids(1, 2), capacity, subnet: '10.0.0.0/24', metric: [10, 20], high_metric: [1, 2] },
      { endpoints: ids(1, 2), capacity, subnet: '10.0.1.0/24', metric: [20, 10], high_metric: [3, 4] },
      { endpoints: ids(2, 3), capacity, subnet: '10.0.2.0/24', metric: 30, high_metric: 5 },
      { endpoints: ids(3, 5), capacity, area: 1, metric: [65535, 40], high_metric: 6 },
      { endpoints: ids(4, 5), capacity, area: 1, subnet: '10.0.5.0/24', metric: 50, high_metric: 7 },
    ]);
    expect(result.yaml.lans).toEqual([
      { endpoints: ids(1, 3, 4), capacity, subnet: '10.0.3.0/24', metric: [5, 6, 7], high_metric: [8, 9, 10] },
    ]);
    expect(result.yaml.routers[idOf(4)]).toEqual({ platform, loopback: idOf(4), area: 1 });
    expect(result.said).toMatch(/drained.*10.255.0.3 – 10.255.0.5/);
    const loaded = attempt(`${result.text}lsdb: dump.txt`, { 'dump.txt': text });
    expect(loaded.said).toEqual([]);
    expect(loaded.network.links.flatMap(({ ends }) => ends).every(({ assigned }) => assigned)).toBe(true);
  });

  const paged = (pager) =>
    text
      .split('\n')
      .map((line, at) => (at % 7 === 6 ? pager + line : line))
      .join('\n');
  test.each([
    ['CRLF', () => text.replaceAll('\n', '\r\n')],
    ['UTF-16', () => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ["IOS's pager", () => paged(` --More-- ${'\b'.repeat(9)}${' '.repeat(8)}${'\b'.repeat(9)}`)],
    ["Junos's pager", () => paged(`---(more 12%)---\r${' '.repeat(40)}\r`)],
    ['colours', () => paged('\x1b[0m\x1b[K')],
    ['no indentation', () => text.replace(/^[ \t]+/gm, '')],
    ['half-typed commands', () => `r#sh ip os\x07\nr#sh ip ospf dx\b \ba?\n% Incomplete command.\n${text}`],
    ['a second run', () => `${text}\n${text}`],
    ['a first run that was broken off', () => `${text.split('\n').slice(0, 15).join('\n')}\n${text}`],
  ])('reads the same with %s', (_, variant) => {
    expect(shape(imported(variant()))).toEqual(shape(imported(text)));
  });

  test('cut at any line, is refused, or whatever it lacks is said', () => {
    const small = dump(
      lsasOf([
        { ends: [1, 2], metric: 3 },
        { ends: [1, 2, 3], metric: 4 },
      ]),
    );
    const lines = small.split('\n');
    const links = ({ yaml }) =>
      JSON.stringify([yaml.links, yaml.lans].flat().map((one) => [one?.endpoints, one?.metric]));
    const whole = links(imported(small));
    const results = lines.map((_, count) => imported(`${lines.slice(0, count).join('\n')}\n`));
    const misread = results.filter(
      (result) => result.yaml && links(result) !== whole && !/lsdb-no-networks/.test(result.said),
    );
    expect(misread.map(({ text }) => text)).toEqual([]);
    expect(results.filter(({ said }) => /^dump.txt:\d+ The dump is truncated/.test(said)).length).toBeGreaterThan(10);
  });

  test('leaves out a one-way link and a router that is cut off, and says so', () => {
    const lsas = ring([{ ends: [3, 4], metric: 1 }]);
    own(lsas, 1).links.shift();
    own(lsas, 3).links = own(lsas, 3).links.filter(({ id }) => id !== idOf(4));
    const { yaml, said } = imported(dump(lsas));
    expect(yaml.links.map(({ endpoints }) => endpoints)).toEqual([ids(1, 3), ids(2, 3)]);
    expect(said).toMatch(/dump.txt:\d+ One-way links .*: 10.255.0.2 to 10.255.0.1\./);
    expect(said).toMatch(/dump.txt:\d+ Left out.*: 10.255.0.4\. \[lsdb-unreachable/);
  });

  test('with a partitioned backbone is refused, and one area can still be taken', () => {
    const split = dump(
      lsasOf([
        { ends: [1, 2], metric: 1 },
        { ends: [1, 3], metric: 1, area: 1 },
        { ends: [3, 4], metric: 1 },
      ]),
    );
    expect(imported(split).said).toMatch(
      /dump.txt:\d+ The backbone is partitioned: .* joins 10.255.0.3 and 10.255.0.4 to 10.255.0.1 and/,
    );
    expect(imported(split, { area: 1 }).yaml).toMatchObject({ ospf: { area: 1 }, links: [{ endpoints: ids(1, 3) }] });
  });
});

describe.each(['ios', 'junos'])('LSAs from %s', (platform) => {
  const dump = DUMPS[platform];

  test('that have aged out are left out', () => {
    const lsas = ring([{ ends: [3, 4], metric: 1 }]);
    own(lsas, 4).age = 3600;
    const { yaml, said } = imported(dump(lsas));
    expect(Object.keys(yaml.routers)).toEqual(ids(1, 2, 3));
    expect(said).toMatch(/dump.txt:\d+ Aged-out entries .* router LSA of 10.255.0.4/);
  });

  test('count by their signed sequence numbers, in whatever order they come', () => {
    const newer = ring();
    Object.assign(own(newer, 1), { sequence: '00000001' }).links[0].metric = 99;
    for (const texts of [
      [dump(newer), dump(ring())],
      [dump(ring()), dump(newer)],
    ])
      expect(imported(texts).yaml.links[0].metric).toEqual([99, 10]);
  });

  test('may come in a file for each kind, and without the network ones lose only subnets', () => {
    const [routers, networks] = ['router', 'network'].map((kind) =>
      ({ ios: iosAnswer, junos: junosAnswer })[platform](network(), kind, idOf(3)),
    );
    expect(shape(imported([networks, routers]))).toEqual(shape(imported(dump(network(), idOf(3)))));
    expect(imported(routers).yaml.lans).toEqual([
      { endpoints: ids(1, 3, 4), metric: [5, 6, 7], high_metric: [8, 9, 10] },
    ]);
    expect(imported(routers).said).toMatch(/dump.txt:\d+ The dump has no network LSAs for area 0/);
    expect(imported(networks).said).toMatch(/dump.txt:\d+ .* but no router LSAs/);
    expect(
      imported(
        dump(
          network().filter(({ id }) => id !== '10.0.3.1'),
          idOf(3),
        ),
      ).said,
    ).toMatch(/truncated.*network of 10.0.3.1, whose LSA is missing/);
  });

  test('of one area tell that there are others, and a default route tells a stub area', () => {
    expect(imported(dump(network().filter(({ area }) => area === 0))).said).toMatch(
      /areas behind the border routers 10.255.0.3 and 10.255.0.4 are not in the dump/,
    );
    const defaults = [3, 4].map((router) => ({ router: idOf(router), area: 1, subnet: '0.0.0.0/0', summary: router }));
    expect(imported(dump([...network(), ...defaults], idOf(3))).yaml.stub_areas).toEqual({
      1: { type: 'stub', summaries: false, default_cost: { [idOf(3)]: 3, [idOf(4)]: 4 } },
    });
  });

  test('show a link in two areas, and a virtual link', () => {
    const lsas = ring([{ ends: [1, 2], metric: [7, 8], area: 1, unnumbered: true }]);
    for (const lsa of lsas.filter(({ area }) => area === 1)) lsa.links[0].address = `10.0.0.${lsa.links[0].id.at(-1)}`;
    const { yaml, text } = imported(dump(lsas), { capacity: 1 });
    expect(yaml.links[0]).toMatchObject({ area: [0, 1], metric: 10, secondary_metric: [7, 8] });
    expect(attempt(`${text}lsdb: dump.txt`, { 'dump.txt': dump(lsas) }).said).toEqual([]);
    own(lsas, 1).links.push({ type: 4, id: idOf(2), address: '10.0.0.1', metric: 7 });
    expect(imported(dump(lsas)).said).toMatch(/virtual links, on 10.255.0.1/);
  });
});

test("one router's processes need a choice, and those of two routers do not", () => {
  const other = lsasOf([{ ends: [8, 9], metric: 1 }]);
  const both = iosAnswer(ring(), 'router') + iosAnswer(other, 'router', idOf(8), 20);
  expect(imported(both).said).toMatch(
    /dump.txt:\d+ .*several OSPF processes.*1 \(line 2\) and 20 \(line \d+\).*--process 1/,
  );
  expect(Object.keys(imported(both, { process: ['20'] }).yaml.routers)).toEqual(ids(8, 9));
  expect(imported(both, { process: ['3'] }).said).toMatch(/no OSPF process 3.*It has 1 and 20/);
  const [backbone, area] = [0, 1].map((one) => network().filter((lsa) => lsa.area === one));
  const two = `a#sh\n${DUMPS.ios(backbone).replaceAll('r#', 'a#')}\n${DUMPS.ios(area, idOf(5), 7)}`;
  expect(shape(imported(two))).toEqual(shape(imported(DUMPS.ios(network(), idOf(3)))));
});

test("BIRD's instances are not guessed apart", () => {
  const other = DUMPS.bird(lsasOf([{ ends: [8, 9], metric: 1 }]), idOf(8)).replace('ospf1', 'mgmt');
  expect(imported(DUMPS.bird(ring()) + other).said).toMatch(/several OSPF processes.*ospf1 .* and mgmt /);
  const { yaml, said } = imported(birdAnswer(network(), 'metric', idOf(3)) + birdAnswer(network(), 'high', idOf(3)));
  expect(yaml).toBeUndefined();
  expect(said).toMatch(/dump.txt:\d+ .*nothing says which OSPF instance.*show ospf state all MTRGEN_high/);
});

test.each([
  [
    '  OSPF Router with ID (1.1.1.1) (Process ID 1)\n  Router Link States (Area 0)\nLink ID   ADV Router   Age   Seq#   Checksum Link count\n',
    ':3 This is only a summary listing',
  ],
  [
    '  OSPF database, Area 0.0.0.0\n Type   ID   Adv Rtr   Seq   Age  Opt  Cksum  Len\nRouter  *1.1.1.1  1.1.1.1  0x80000002  4  0x22 0x1  48\n',
    ':2 This is only a summary listing',
  ],
  ['Area 0.0.0.0\n\n Type   LS ID   Router   Sequence   Age  Checksum\n', ':3 This is only a summary listing'],
  ['\n  OSPF Router with ID (1.1.1.1) (Process ID core VRF default)\n', ':2 This dump is from Cisco NX-OS'],
  ['  OSPF Router with ID (1.1.1.1)\n', ':1 This dump is from FRR'],
  ['{\n "routerLinkStates": {}\n}', ':2 This dump is from FRR'],
  [
    '  OSPFv3 Router with ID (1.1.1.1) (Process ID 1)\n  Router Link States (Area 0)\n  LS age: 4\n  LS Type: Router Links\n  Link State ID: 0\n  Advertising Router: 1.1.1.1\n',
    ':1 This is an OSPFv3',
  ],
  ['area 0.0.0.0\n\trouter 1.1.1.1\n\t\tdistance 0\n\t\tstubnet 2001:db8::/64 metric 1\n', ':4 This is an OSPFv3'],
  ["r#show ip ospf databse\n% Invalid input detected at '^' marker.\n", ":2 This holds the router's refusal"],
  ['hostname r1\nenable secret 5 hush\n', ':1 This is not an OSPF database'],
  ['', ':1 This dump is empty'],
  [DUMPS.ios(ring()).replace('Metrics: 10', 'Metrics: 1%LINK-3-UPDOWN'), ':21 This line is damaged'],
])('what is no usable dump is named for what it is: %#', (text, message) => {
  const { yaml, said } = imported(text);
  expect(yaml).toBeUndefined();
  expect(said).toContain(`dump.txt${message}`);
  expect(said).not.toContain('hush');
});

test('flags give names, platforms and capacities', () => {
  const options = { names: 'hosts', name: [`${idOf(3)}=lon`], platform: 'junos', referenceBandwidth: 100_000 };
  const hosts = `127.0.0.1 localhost\n${idOf(1)}\tams ams.example.net # core\nfra,${idOf(2)}\n`;
  const { yaml } = imported(DUMPS.ios(ring()), options, { hosts });
  expect(yaml.routers).toEqual(
    Object.fromEntries(['ams', 'fra', 'lon'].map((name, at) => [name, { platform: 'junos', loopback: idOf(at + 1) }])),
  );
  expect(yaml.links.map(({ capacity }) => capacity)).toEqual(['10G', '10G', '10G']);
  expect(imported(DUMPS.ios(ring()), { name: ['10.9.9.9=x', `${idOf(1)}=$(id)`] }).said).toMatch(
    /is not ID=NAME.*\n.*must start with/,
  );
});

test('with configs that show no speed, the capacity that is said to be assumed is the one that a plan takes', () => {
  const texts = [...CONFIGS.values()].map((text) =>
    text.replaceAll('ge-0/0/0', 'xe-0/0/0').replaceAll('ge-0/0/1', 'et-0/0/1'),
  );
  const fast = texts.with(0, texts[0].replaceAll('GigabitEthernet', 'TenGigabitEthernet'));
  const dump = DUMPS.junos(lsasOfConfigs(fast.map((text, at) => ({ text, platform: at ? 'junos' : 'ios' }))));
  const files = Object.fromEntries(fast.map((text, at) => [`configs/r${at + 1}.txt`, text]));
  const { said, text } = imported(
    dump,
    { configs: 'configs', paths: { current: 'configs', lsdb: ['dump.txt'] } },
    files,
  );
  expect(said).toContain('assumes 10 Gbit/s for 1 link');
  expect(attempt(text, { ...files, 'dump.txt': dump }).network.links[2].capacity).toBe(10_000);
});

test.each(PLATFORMS)('saved configs give names, interfaces and speeds to a dump from %s', (platform) => {
  const texts = [...CONFIGS.values()];
  const dump = DUMPS[platform](lsasOfConfigs(texts.map((text, at) => ({ text, platform: at ? 'junos' : 'ios' }))));
  const files = Object.fromEntries(texts.map((text, at) => [`configs/r${at + 1}.txt`, text]));
  const options = { configs: 'configs', paths: { current: 'configs', lsdb: ['dump.txt'] } };
  const { yaml, text } = imported(dump, options, files);
  expect(yaml).toMatchObject({
    current: 'configs',
    lsdb: 'dump.txt',
    routers: { r1: { platform: 'ios' }, r2: { platform: 'junos' } },
  });
  expect(yaml.links[1]).toEqual({
    endpoints: ['r1:GigabitEthernet0/2', 'r3:ge-0/0/0.0'],
    capacity: '1G',
    subnet: '10.0.0.4/30',
    metric: 10,
  });
  expect(attempt(text, { ...files, 'dump.txt': dump }).network).toBeDefined();

  delete files['configs/r3.txt'];
  const partial = imported(dump, options, files);
  expect(partial.yaml.current).toBeUndefined();
  expect(partial.yaml.links[1].endpoints).toEqual(['r1:GigabitEthernet0/2', idOf(3)]);
  expect(partial.said).toContain('No saved config is found for 10.255.0.3');
});
