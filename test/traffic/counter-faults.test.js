import { describe, expect, test } from 'vitest';
import { COUNTERS, counted, csvOf, iosPort, junosPort, LINE, ROWS } from '../support/counters.js';

const NO = Number.NaN;
const withRow = (index, ...rates) => ROWS.with(index, [...ROWS[index].slice(0, 2), ...rates]);
const without = (...indexes) => COUNTERS.map((rate, i) => (indexes.includes(i) ? NO : rate));
const rateOf = ({ network }, from, to) => network.periods[0].low[from * 3 + to];

describe('no packet is counted twice', () => {
  const BUNDLED = LINE.replace('ams:xe-0/0/0', 'ams:ae0').replace('fra:Te0/1', 'fra:Po1');
  const bundled = ROWS.with(0, ['ams', 'ae0', 1600, 3000]).with(2, ['fra', 'Port-channel1', 3000, 1600]);
  const members = [
    ['ams', 'xe-0/0/1', 900, 1400],
    ['ams', 'xe-0/0/2', 700, 1600],
    ['fra', 'Te0/1', 3000, 1600],
  ];

  test('by units, tunnels, management or loopback interfaces', () => {
    const extra = [
      ['ams', 'xe-0/0/0.0', 1560, 2940],
      ['ams', 'xe-0/0/9.10', 1000, 600],
      ['ams', 'xe-0/0/9.20', 2000, 1000],
      ...['lo0', 'lo0.0', 'fxp0', 'em1.0', 'pfh-0/0/0', 'gr-0/0/0.1', 'irb.5'].map((name) => ['ams', name, 500, 90]),
      ...['Lo0', 'Null0', 'Gi0', 'Tunnel1', 'Vlan100'].map((name) => ['fra', name, 500, 90]),
    ];
    expect(counted(csvOf([...ROWS, ...extra]))).toMatchObject({ counters: COUNTERS, said: [] });
    expect(counted(csvOf([...ROWS.toSpliced(1, 1), ...extra]))).toMatchObject({ counters: COUNTERS, said: [] });
  });

  test('where one port has a link and an edge', () => {
    const rows = ROWS.with(0, ['ams', 'xe-0/0/0', 4600, 4600]).with(1, ['ams', 'xe-0/0/0.7', 3000, 1600]);
    expect(counted(csvOf(rows))).toMatchObject({ counters: COUNTERS, said: [] });
  });

  test('by members that only their sum shows', () => {
    const read = counted(csvOf([...bundled, ...members]), undefined, BUNDLED);
    expect(read).toMatchObject({ counters: COUNTERS, codes: ['counter-unknown'] });
    expect(read.text).toMatch(/^c.csv:9 The traffic of xe-0\/0\/1 and xe-0\/0\/2 on ams adds up to that of ae0/);
    expect(counted(csvOf(bundled), undefined, BUNDLED)).toMatchObject({ counters: COUNTERS, said: [] });
  });

  test('by members that the output names', () => {
    const more = {
      'xe-0/0/1': 'Protocol aenet, AE bundle: ae0.0\n',
      'xe-0/0/2': 'Protocol aenet, AE bundle: ae0.0, Generation: 7\n',
      'Port-channel1': '  Members in this channel: Te0/1',
    };
    const files = {};
    for (const [router, ...row] of [...bundled, ...members]) {
      files[`c/${router}`] =
        (files[`c/${router}`] ?? '') + (router === 'fra' ? iosPort : junosPort)(...row, { more: more[row[0]] });
    }
    expect(counted(files, '{ counters: c }', BUNDLED)).toMatchObject({ counters: COUNTERS, said: [] });
  });

  test('by a link under another name', () => {
    const read = counted(csvOf(ROWS.with(3, ['fra', 'Te0/3', 1800, 2800])));
    expect(read.counters).toEqual(COUNTERS);
    expect(read.text).toContain(
      'c.csv:5 fra:TenGigabitEthernet0/3 is on no link, but carries the traffic of the link to lon',
    );
  });
});

describe('a bad reading is named, and never zero', () => {
  test.each(['NaN', '', 'N/A', '+Inf'])('"%s"', (cell) => {
    const read = counted(csvOf(withRow(4, cell, 1600)));
    expect(read.counters).toEqual(without(5));
    expect(read.text).toContain('c.csv:6 fra:TenGigabitEthernet0/9 in has no number, so it counts as not measured.');
    expect(rateOf(read, 1, 0) + rateOf(read, 1, 2)).toBeCloseTo(1200, -1.5);
  });

  test.each([
    ['-5', '"-5" is negative'],
    ['lots', '"lots" is not a number'],
    ['"1,200"', 'is ambiguous'],
  ])('%s', (cell, message) => {
    expect(counted(csvOf(withRow(4, cell, 1600))).text).toMatch(new RegExp(`^c.csv:6:1[12] .*${message}`));
  });

  const series = (minutes, change = (row) => row) =>
    csvOf(
      minutes
        .flatMap((minute) =>
          ROWS.map(([router, port, ...rates]) =>
            change(
              [router, port, `2025-03-01 10:${minute}`, ...rates.map((mbps) => 1e12 + mbps * 7.5e6 * minute)],
              minute,
            ),
          ),
        )
        .filter(Boolean),
      'router,interface,time,in_octets,out_octets',
    );

  test('a count that wrapped or was reset', () => {
    const read = counted(
      series([10, 15, 20], (row, minute) =>
        row[1] === 'Te0/9' && minute > 10 ? row.with(3, row[3] - 1e12 - 1e11) : row,
      ),
    );
    expect(read.text).toContain(
      'c.csv:13 The byte count of fra:TenGigabitEthernet0/9 in falls: it wrapped or was reset',
    );
    expect(read.periods.map(({ total }) => total)).toEqual([without(5), COUNTERS]);
  });

  test('a count that was read once, or rounded by a spreadsheet', () => {
    expect(counted(series([10])).text).toContain('A count of bytes must be read twice');
    expect(counted(series([10, 15], (row) => row.with(3, '1.23E+12'))).text).toContain('has lost the digits');
  });

  test('a gap in one series, or in all', () => {
    const read = counted(series([10, 15, 20, 25, 50], (row, minute) => !(row[1] === 'Te0/9' && minute === 15) && row));
    expect(read.text).toContain('fra:TenGigabitEthernet0/9 in has no reading at 2025-03-01 10:15');
    expect(read.text).toContain('There are no readings between 2025-03-01 10:25 and 2025-03-01 10:50.');
    expect(read.periods.map(({ total }) => total)).toEqual([without(5, 8), COUNTERS, COUNTERS, COUNTERS]);
  });

  test('two values for one counter', () => {
    expect(counted(csvOf([...ROWS, ROWS[0]]))).toMatchObject({ counters: COUNTERS, said: [] });
    expect(counted(csvOf([...ROWS, ['ams', 'XE-0/0/0', 1600, 7]])).text).toMatch(
      /^c.csv:9 ams:xe-0\/0\/0 out has two values; the other is on line 2/,
    );
  });

  test('an unknown router', () => {
    const read = counted(csvOf([...ROWS, ['lonn', 'xe-0/0/8', 5, 5]]));
    expect(read).toMatchObject({
      counters: COUNTERS,
      text: expect.stringMatching(/^c.csv:9:1 "lonn" is no router.*left out. Did you mean "lon"/),
    });
  });

  test('a rate above capacity', () => {
    const alone = counted(csvOf(withRow(0, 1600, 90_000)));
    expect(alone.counters).toEqual(COUNTERS);
    expect(alone.text).toMatch(
      /^c.csv:2 ams:xe-0\/0\/0 sends 90 Gbit\/s, on a link of 10 Gbit\/s. The far end's figure is used/,
    );
    const times = (factor) => csvOf(ROWS.map(([router, port, a, b]) => [router, port, a * factor, b * factor]));
    expect(counted(times(8))).toMatchObject({
      counters: undefined,
      text: expect.stringContaining('bits taken for bytes'),
    });
    expect(counted(times(4)).codes.sort()).toEqual(['counter-over-capacity', 'full-link']);
  });

  test('a router that gives bytes for bits', () => {
    const rows = ROWS.map(([router, port, ...rates]) => [
      router,
      port,
      ...rates.map((rate) => (router === 'lon' ? rate / 8 : rate)),
    ]);
    expect(counted(csvOf(rows)).text).toMatch(/^c.csv:7 The counters of lon are an eighth of those at the far ends/);
  });

  test.each([4000, 2000])('two ends that disagree, as with %d', (wrong) => {
    const read = counted(csvOf(withRow(0, 1600, wrong)));
    expect(read).toMatchObject({ counters: COUNTERS, codes: ['counter-disagree'] });
    expect(read.text).toContain(
      `ams:xe-0/0/0 sends ${wrong / 1000} Gbit/s, but fra:TenGigabitEthernet0/1 receives 3 Gbit/s`,
    );
  });

  test('an edge that does not balance its links', () => {
    const read = counted(csvOf(withRow(1, 500, 1600)));
    expect(read).toMatchObject({
      counters: without(4, 7),
      text: expect.stringContaining('c.csv:3 ams sends 2.5 Gbit/s more than it receives'),
    });
  });

  test('a link with no counter, whose load follows from the others', () => {
    const read = counted(csvOf(ROWS.toSpliced(2, 1).slice(1)));
    expect(read.text).toContain('Neither end counts the traffic from ams to fra and fra to ams.');
    expect(rateOf(read, 0, 1) + rateOf(read, 0, 2)).toBeCloseTo(3000, -2);
  });

  test('links whose interfaces the inventory does not name', () => {
    const unnamed = LINE.replace(/:(xe|Te)[^"]*/g, '');
    expect(counted(csvOf(ROWS), undefined, unnamed).text).toMatch(/^net.yaml:5:\d+ No counter belongs to a link/);
  });
});

test.each([
  ['{ counters: absent.csv }', 'net.yaml:7:22 Cannot read absent.csv'],
  ['{ counters: c.csv, high_share: 120% }', 'The high share "120%"'],
  ['{ counters: { file: c.csv, unit: bits } }', 'The unit "bits" is not known'],
  ['{ counters: net.yaml }', 'holds counters in no known form'],
  ['{ low: [], high_share: 20% }', '"high_share" applies only to "counters"'],
  ['[{ counters: c.csv }, { low: [] }]', 'This period has no "counters"'],
])('the inventory is refused with %s', (traffic, message) => {
  expect(counted(csvOf(ROWS), traffic)).toMatchObject({ counters: undefined, text: expect.stringContaining(message) });
});

test('beside a matrix, counters test it', () => {
  const demand = (from, to, rate) => `{ from: ${from}, to: ${to}, rate: ${rate} }`;
  const traffic = (rate) =>
    `{ counters: c.csv, low: [${[demand('ams', 'fra', 200), demand('ams', 'lon', rate), demand('fra', 'ams', 1600), demand('lon', 'fra', 1800)]}] }`;
  const right = counted(csvOf(ROWS), traffic(2800), `growth: 2\n${LINE}`);
  expect([right.said, right.network.alternatives, rateOf(right, 0, 2)]).toEqual([[], undefined, 5600]);
  expect(right.readings.at(-1).how).toContain('the given matrix misses the link counters by 0.0%');
  // 2,300 too little on each of two links, of 9,200 in all.
  expect(counted(csvOf(ROWS), traffic(500)).text).toContain(
    'The given matrix misses the link counters by 50.0%. From ams to fra it has 700 Mbit/s, and the counters 3 Gbit/s.',
  );
  expect(counted(csvOf(ROWS), '{ counters: c.csv, low: { model: gravity, total: 1G } }').counters).toEqual(COUNTERS);
});

test("saved configs name a bundle's members, and show an interface that does not exist", () => {
  const config = (name, host) =>
    [
      `system host-name ${name}`,
      'interfaces xe-0/0/1 gigether-options 802.3ad ae0',
      `interfaces ae0 unit 0 family inet address 10.0.0.${host}/31`,
      `interfaces xe-0/0/9 unit 0 family inet address 10.1.${host}.1/24`,
      `interfaces lo0 unit 0 family inet address 10.255.0.${host + 1}/32`,
      'protocols ospf area 0 interface ae0.0 interface-type p2p',
      'protocols ospf area 0 interface lo0.0 passive',
    ]
      .map((line) => `set ${line}\n`)
      .join('');
  // The members' figures do not add up to the bundles', so only the configs can tell.
  const rows = [
    'a,ae0,20,70',
    'a,xe-0/0/1,9,9',
    'a,xe-0/0/9,70,20',
    'b,ae0,70,20',
    'b,xe-0/0/1,9,9',
    'b,xe-0/0/8,20,70',
  ];
  const files = { 'c.csv': csvOf(rows), 'saved/a.set': config('a', 0), 'saved/b.set': config('b', 1) };
  const read = counted(
    files,
    undefined,
    'current: saved\nrouters: { a: {}, b: {} }\nlinks: [{ endpoints: [a, b], capacity: 1G }]\n',
  );
  expect(read.counters).toEqual([70, 20, 70, 20, 20, 70]);
  expect(read.said.filter((line) => line.startsWith('c.csv'))).toEqual([
    expect.stringContaining(
      'c.csv:7 The saved config of b has no interface xe-0/0/8. Its traffic counts as edge traffic.',
    ),
  ]);
});
