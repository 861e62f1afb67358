import { describe, expect, test } from 'vitest';
import { COUNTERS, counted, csvOf, ROWS } from '../support/counters.js';

const READ = { counters: COUNTERS, said: [] };
const FAR = ['fra', 'cust', 'ams', 'lon', 'cust', 'fra', 'cust'];
const headed = (unit) => `router,interface,in (${unit}),out (${unit})`;
const scaled = (factor) =>
  ROWS.map(([router, port, ...rates]) => [router, port, ...rates.map((rate) => rate * factor)]);

describe('a unit', () => {
  test.each([
    'x1000 bps',
    'k bps',
    'kilo bits/s',
    'thousands of bps',
    '10^3 bit/s',
    'Mbit/min',
    'Mbit per 5 min',
    'K bytes',
    'bytes/min',
  ])('written as %s is not taken for its last word, and can be stated', (unit) => {
    const file = csvOf(scaled(1000), headed(unit));
    expect(counted(file).text).toMatch(/^c.csv:2\S* A value under .* has no unit/);
    expect(counted(file, '{ counters: { file: c.csv, unit: kbit/s } }')).toMatchObject(READ);
  });

  test.each(['5 min avg Mbps', 'Mbit/s over 5 m', 'Mbps_5m'])('is read from %s', (unit) => {
    expect(counted(csvOf(ROWS, `router,interface,in ${unit},out ${unit}`))).toMatchObject(READ);
  });

  test('may be in a column, which the inventory does not overrule', () => {
    const rows = ROWS.map((row, i) => (i % 2 ? [...row, 'Mbps'] : [...scaled(1000)[i], 'kbit/s']));
    const file = csvOf(rows, 'router,interface,in,out,unit');
    expect(counted(file)).toMatchObject(READ);
    expect(counted(file, '{ counters: { file: c.csv, unit: Mbit/s } }').text).toMatch(
      /is in kbit\/s, but the inventory/,
    );
    expect(counted(file.replace('Mbps', 'pps')).text).toMatch(/^c.csv:3\S* The unit "pps" is not known/);
  });
});

test('a minimum is not preferred for having a unit', () => {
  const rows = ROWS.map((row) => [...row, 1, 1]);
  const file = csvOf(rows, 'router,interface,in_avg,out_avg,in_min_mbps,out_min_mbps');
  expect(counted(file).text).toMatch(/Each of "in_avg" and "in_min_mbps" could be the traffic/);
  const stated = '{ counters: { file: c.csv, unit: Mbit/s, columns: { in: in_avg, out: out_avg } } }';
  expect(counted(file, stated)).toMatchObject(READ);
});

describe("a link's far end is not taken for the router", () => {
  test.each(['source', 'device'])('in a table with %s and target', (near) => {
    const rows = ROWS.map((row, i) => [FAR[i], ...row]);
    expect(counted(csvOf(rows, `target,${near},interface,in_mbps,out_mbps`))).toMatchObject(READ);
  });

  test("though an exporter's target is the router", () => {
    const rows = ROWS.map((row) => ['lon', ...row]);
    expect(counted(csvOf(rows, 'instance,target,name,in_mbps,out_mbps'))).toMatchObject(READ);
  });

  test('in a legend', () => {
    const legends = ROWS.flatMap(([router, port], i) =>
      ['in', 'out'].map((way) => `${port} (to ${FAR[i]}) ${router} ${way}`),
    );
    const cells = ROWS.flatMap((row) => row.slice(2).map((rate) => `${rate} Mb/s`));
    expect(counted(`Time,${legends}\n2025-01-01 10:00:00,${cells}\n`)).toMatchObject(READ);
  });
});

test('32-bit counts get a warning, even if none is seen to fall', () => {
  const file = (modulus) =>
    csvOf(
      ROWS.flatMap(([router, port, ...rates]) =>
        [0, 1].map((i) => [`10:0${5 * i}`, router, port, ...rates.map((rate) => (i * rate * 37.5e6) % modulus)]),
      ),
      'time,router,interface,ifInOctets,ifOutOctets',
    );
  expect(counted(file(2 ** 32)).text).toMatch(/c.csv:1\S* "ifInOctets" has 32 bits/);
  expect(counted(file(2 ** 64))).toMatchObject(READ);
});

test("LibreNMS's ports that are down carry nothing, and those not polled are not measured", () => {
  const port = (hostname, ifName, input, output) => ({
    hostname,
    ifName,
    ifInOctets_rate: input && input * 125_000,
    ifOutOctets_rate: output && output * 125_000,
  });
  const read = (...more) =>
    counted(
      { 'c.json': JSON.stringify({ ports: [...ROWS.map((row) => port(...row)), ...more] }) },
      '{ counters: c.json }',
    );
  const stale = port('ams', 'xe-0/0/5', 200, 200);
  const unused = port('ams', 'xe-0/0/6', null, null);
  expect(read(...[stale, unused].map((one) => ({ ...one, ifOperStatus: 'down' })))).toMatchObject(READ);
  expect(read({ ...stale, disabled: 1 }).text).toMatch(/ams:xe-0\/0\/5 in has no number/);
});

test('names in the time column make periods of rates, but cannot time a count', () => {
  const rows = [...ROWS.map((row) => ['peak', ...row]), ...scaled(0.5).map((row) => ['night', ...row])];
  const { periods, said } = counted(csvOf(rows, 'time,router,interface,in_mbps,out_mbps'));
  expect(said).toEqual([]);
  expect(periods).toMatchObject([
    { name: 'peak', total: COUNTERS },
    { name: 'night', total: COUNTERS.map((rate) => rate / 2) },
  ]);
  expect(counted(csvOf(rows, 'time,router,interface,in_bytes,out_bytes')).text).toMatch(
    /needs the time of its reading/,
  );
});

test('each piece of advice is a whole entry, which keeps what is stated', () => {
  const files = { 'nms/a b.csv': 'port,in,out\nxe-0/0/0,1600000000,3000000000\n' };
  const advised = (entry) => /"(counters: .*})"/.exec(counted(files, `{ ${entry} }`).text)[1];
  const entry = advised(advised('counters: nms/a b.csv').replace('NAME', 'ams'));
  expect(entry).toBe('counters: { file: nms/a b.csv, router: ams, unit: bit/s }');
  expect(counted(files, `{ ${entry} }`).counters.slice(0, 2)).toEqual([3000, 1600]);
});
