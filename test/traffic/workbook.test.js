import { expect, test } from 'vitest';
import { following, readTraffic } from '../support/traffic.js';
import { workbook } from '../support/workbook.js';

const LOW = { low: 't' };

test('a sheet is read with its dates, formulas and the units in its formats, once it is named', () => {
  // Day 45717 is 1 March 2025.
  const at = (hour) => ({ value: 45_717 + hour / 24, format: 'dd/mm/yyyy hh:mm' });
  const content = workbook({
    Notes: [['Measured in March']],
    February: [['ams', 'fra', 1]],
    'Busy hours': [
      [],
      [null, 'time', 'from', 'to', 'mbps'],
      [null, at(10), 'ams', 'fra', 1.234],
      [null, at(11), 'ams', 'fra', '2,5'],
      [null, at(12), 'ams', 'fra', { formula: '1+2', value: 3 }],
      [null, at(13), 'ams', 'fra', { value: 4, format: '0.0 "Gbps"' }],
      [null, at(14), 'ams', 'fra', { value: 5000, format: '0.0,"G"' }],
    ],
  });
  const refused = readTraffic(LOW, content);
  expect(refused.said).toEqual([
    expect.stringContaining('t has several sheets: "Notes", "February" and "Busy hours".'),
  ]);
  const rates = [1.234, 2.5, 3, 4000, 5000].map((rate, i) => [`2025-03-01 1${i}:00 ams>fra low`, rate]);
  expect(readTraffic(following(LOW, refused), content).demands).toEqual(Object.fromEntries(rates));
});

test('an error, a formula with no result and a percentage are no rates, and no zeros', () => {
  const rows = [
    [null, 'ams', 'fra', 'lon'],
    ['ams', null, { error: '#N/A' }, 1],
    ['fra', { formula: 'C2' }, null, 1],
    ['lon', 1, { value: 0.5, format: '0%' }, null],
  ];
  expect(
    readTraffic(LOW, workbook({ Notes: [['Of March']], Matrix: rows })).said.map((line) => line.split(' is ')[0]),
  ).toEqual(['t:2:6 The rate "#N/A"', 't:3:5 The rate "=(not calculated)"', 't:4:7 The rate "50%"']);
});

test('a small zip that unpacks to too much is refused', () => {
  const content = workbook({ Sheet: [['from', 'to', 'mbps']] }, { padding: new Uint8Array(65 * 2 ** 20) });
  expect(content.length).toBeLessThan(2 ** 20);
  expect(readTraffic(LOW, content).codes).toEqual(['too-large']);
});
