import { describe, expect, test } from 'vitest';
import { formatTime, parseTime } from '../../src/traffic/times.ts';
import { following, readTraffic } from '../support/traffic.js';

const LOW = { low: 't' };
const series = (...times) => `time,from,to,mbps\n${times.map((time, i) => `"${time}",ams,fra,${i + 1}`).join('\n')}`;

test.each([
  ['2025-03-14T15:04:00', '2025-03-14 15:04'],
  ['2025/3/14 15:04:05.250', '2025-03-14 15:04:05.250'],
  ['14.03.2025 15:04', '2025-03-14 15:04'],
  ['3/14/25 3:04 PM', '2025-03-14 15:04'],
  ['Fri, 14 Mar 2025 12:04 am', '2025-03-14 00:04'],
  ['March 14, 2025', '2025-03-14 00:00'],
  ['202503141504', '2025-03-14 15:04'],
  ['2025-03-14T15:04:00+05:30', '2025-03-14 09:34Z'],
  ['2025-03-14 15:04 -0400', '2025-03-14 19:04Z'],
  ['1741964640', '2025-03-14 15:04Z'],
  ['1741964640000', '2025-03-14 15:04Z'],
  ['9:05', '09:05'],
])('%s is %s', (text, name) => {
  expect(formatTime(parseTime(text))).toBe(name);
  expect(formatTime(parseTime(name))).toBe(name);
});

test.each([
  [['2025-03-01 10:00', '2025-02-30 10:00'], 't:3:2 The time "2025-02-30 10:00" is not a time'],
  [['2025-02-30 10:00', '2025-02-31 10:00'], 't:2:2 The time "2025-02-30 10:00" is not a time'],
  [['2025-03-01 10:00', ''], 'The time is missing'],
  [['2025-03-01 10:00', '2025-03-01 10:05Z'], 'only one of them has a time zone'],
  [['2025-03-01 10:00 CST', '2025-03-01 10:05 CST'], 'names its zone by letters'],
  [['25/03/2025', '03/26/2025'], 'The time "03/26/2025" is not a time'],
  [['01:30', '02:30', '02:30'], 'more than once, for the same time. If the clocks went back'],
  [['=cmd()', 'b'], 'The period "=cmd()" must start with a letter or digit'],
])('%j is refused', (times, expected) => {
  const { demands, said } = readTraffic(LOW, series(...times));
  expect(demands).toBeUndefined();
  expect(said[0]).toContain(expected);
});

test.each([
  [series('11:00', '10:00'), { '10:00 ams>fra low': 2, '11:00 ams>fra low': 1 }],
  [series('12/03/2025', '13/03/2025'), { '2025-03-12 00:00 ams>fra low': 1, '2025-03-13 00:00 ams>fra low': 2 }],
  [series('02:30+02:00', '02:30+01:00'), { '00:30Z ams>fra low': 1, '01:30Z ams>fra low': 2 }],
  [series('45717', '45717.5'), { '2025-03-01 00:00 ams>fra low': 1, '2025-03-01 12:00 ams>fra low': 2 }],
  [series('office', 'evening'), { 'office ams>fra low': 1, 'evening ams>fra low': 2 }],
  [
    'date,time,from,to,mbps\n2025-03-01,10:00,ams,fra,1\n2025-03-02,10:00,ams,fra,2',
    { '2025-03-01 10:00 ams>fra low': 1, '2025-03-02 10:00 ams>fra low': 2 },
  ],
  [
    'time,from,ams,fra\n10:00,ams,0,1\n10:00,fra,0,0\n11:00,ams,0,2\n11:00,fra,0,0',
    { '10:00 ams>fra low': 1, '11:00 ams>fra low': 2 },
  ],
  [
    'time,from,to,mbps\n10:00:01,ams,fra,1\n10:00:09,fra,ams,2\n10:05:02,ams,fra,3\n10:05:08,fra,ams,4',
    { '10:00:01 ams>fra low': 1, '10:00:01 fra>ams low': 2, '10:05:02 ams>fra low': 3, '10:05:02 fra>ams low': 4 },
  ],
])('%j gives periods', (content, expected) => {
  const { demands, said } = readTraffic(LOW, content);
  expect({ demands, said }).toEqual({ demands: expected, said: [] });
});

describe('what a series lacks is said', () => {
  const bytes = (...times) => series(...times).replace('mbps', 'bytes');
  const BYTES = { ...LOW, interval: '30min' };
  test.each([
    [LOW, series('10:00', '10:05', '10:20', '10:25'), 't:4:2 There is nothing between 10:05 and 10:20'],
    [LOW, `${series('10:00', '10:05')}\n10:00,fra,lon,1`, 'fra to lon has rows in other periods but not in "10:05"'],
    [BYTES, `${bytes('10:00', '10:30')}\n10:30,fra,lon,1`, 'fra has rows in other periods but not in "10:00"'],
    [BYTES, bytes('10:00', '11:00'), 'The times are 3600 s apart, but each is taken to count only 1800 s'],
    [BYTES, bytes('10:00', '10:10', '10:30', '10:40'), 'rows are added up by the interval that they fall in'],
    [BYTES, bytes('01:30', '02:00', '02:30', '02:00', '02:30', '03:00'), 't:5:2 The times go back by an hour'],
  ])('%j with %j', (traffic, content, expected) => {
    const { demands, said } = readTraffic(traffic, content);
    expect(demands).toBeDefined();
    expect(said).toEqual([expect.stringContaining(expected)]);
  });
});

test('a time for each pair, given once, is one matrix unless the inventory says otherwise', () => {
  const content = 'from,to,mbps,time\nams,fra,1,10:00\nfra,ams,2,21:00';
  const first = readTraffic(LOW, content);
  expect(first).toMatchObject({ demands: { 'ams>fra low': 1, 'fra>ams low': 2 }, codes: ['one-period'] });
  expect(readTraffic(following(LOW, first), content).demands).toEqual({
    '10:00 ams>fra low': 1,
    '21:00 fra>ams low': 2,
  });
});

describe('two classes', () => {
  const low = series('10:00', '11:00');

  test('one with no times stands in every period, and grows once', () => {
    const network = 'growth: 2\ndefaults: { capacity: 1G }\nrouters: [ams, fra]\nlinks: [[ams, fra]]\n';
    const { demands } = readTraffic({ high: [{ from: 'fra', to: 'ams', rate: 5 }], low: 't' }, low, network);
    expect(Object.values(demands)).toEqual([10, 2, 10, 4]);
  });

  test('times that only one has are named, and none in common is refused', () => {
    const traffic = { high: 'high', low: 'low' };
    expect(readTraffic(traffic, { high: series('10:00', '11:00', '12:00'), low }).said).toEqual([
      expect.stringContaining('lacks 1 period of the other class (12:00)'),
    ]);
    expect(readTraffic(traffic, { high: series('10:00Z', '11:00Z'), low }).demands).toBeUndefined();
  });
});

test('a listed period whose file has times is one period for each', () => {
  const { demands } = readTraffic([{ name: 'mon', low: 't' }], series('10:00', '11:00'));
  expect(demands).toEqual({ 'mon 10:00 ams>fra low': 1, 'mon 11:00 ams>fra low': 2 });
});
