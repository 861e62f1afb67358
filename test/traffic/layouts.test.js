import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { attempt, filled, networkFrom } from '../support/inventory.js';

const INVENTORY = filled('traffic: { low: t.csv }');
const read = (content) => attempt(INVENTORY, { 't.csv': content });
const ratesOf = (content) => [...networkFrom(INVENTORY, { 't.csv': content }).periods[0].low];

const ROWS = 'from,to,mbps\nams,fra,1250\nfra,lon,0.5\nlon,ams,300\n';
const MATRIX = ',ams,fra,lon\nams,0,1250,0\nfra,0,0,0.5\nlon,300,0,0\n';
const RATES = [0, 1250, 0, 0, 0, 0.5, 300, 0, 0];

const SAVED = {
  clean: (text) => text,
  'a byte-order mark and CRLF': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  'UTF-16 with tabs': (text) => Buffer.from(`\ufeff${text.replaceAll(',', '\t')}`, 'utf16le'),
  'Windows-1252': (text) => Buffer.from(`Trafic \xe0 Li\xe8ge \x96 mars\n${text}`, 'latin1'),
  'semicolons and decimal commas': (text) =>
    `sep=;\n${text.replaceAll(',', ';').replace('0.5', '0,5').replace('1250', '1.250')}`,
  'thousands commas': (text) => text.replace('1250', '"1,250"'),
  'thousands spaces': (text) => text.replace('1250', '1\u202f250'),
  'units in cells': (text) => text.replace('1250', '1.25 Gbit/s').replace('0.5', '500k').replace('300', '300Mbps'),
  'quotes and spaces': (text) => text.replace(/[^,\n]+/g, ' "$&" '),
  'capital letters': (text) => text.toUpperCase(),
  'a title and empty rows': (text) =>
    `Busy hour on the 100 Gbps core,,\nSource, destination, rate\n,,\n\n${text.replaceAll('\n', '\n\n')}`,
  comments: (text) => `# ams,fra,9\n${text}# end\n`,
  'empty columns': (text) => text.replace(/^.+$/gm, ',$&,,'),
  'aligned with spaces': (text) => text.replaceAll(',', '    '),
  'a Markdown table': (text) =>
    text.replace(/^.+$/gm, '| $& |').replaceAll(',', ' | ').replace('\n', '\n|---|---|---|\n'),
  'columns in reverse': (text) => text.replace(/^.+$/gm, (line) => line.split(',').reverse().join()),
  'a column of remarks': (text) =>
    text.replaceAll('\n', ',"seen, ""twice""\nby ops"\n').replace(/,"[^\n]*\n.*/, ',Remarks'),
};

describe.each([
  ['rows', ROWS],
  ['a matrix', MATRIX],
])('%s', (_, clean) => {
  test.each(Object.entries(SAVED))('%s', (_, save) => {
    const { network, said } = read(save(clean));
    expect(said).toEqual([]);
    expect([...network.periods[0].low]).toEqual(RATES);
  });
});

test.each([
  'ams,fra,1250\nfra,lon,0.5\nlon,ams,300',
  'from to mbps\nams lon -\nams fra 1250\nfra lon 0.5\nlon ams 300',
  'Source Router,Destination Router,Traffic\nams,fra,1250\nfra,lon,0.5\nlon,ams,300\nTotal,,1550.5',
  'dst,src,rate (Gbit/s)\nfra,ams,1.25\nlon,fra,5e-4\nams,lon,300M',
  'src,dest,rate_kbps\nams,fra,"1,250,000"\nfra,lon,500\nlon,ams,300000\nams,lon,-',
  'from,to,rate\n,,Gbps\nams,fra,1.25\nfra,lon,.0005\nlon,ams,.3',
  'from,to,value,unit\nams,fra,1.25,Gbps\nfra,lon,500,kbit/s\nlon,ams,300,',
  'from,to,high,low\nams,fra,1,1250\nfra,lon,2,0.5\nlon,ams,3,300',
  'from,to,class,mbps\nams,fra,Low,1250\nams,fra,high,7\nfra,lon,low,0.5\nlon,ams,low,300',
  'Gbps,ams,fra,lon\nams,-,1.25,\nfra,–,x,0.0005\nlon,0.3,,n/a',
  's/t,lon,ams,fra,Total\nams,,,1250,1250\nlon,,300,,300\nfra,0.5,,,0.5\nTotal,0.5,300,1250,1550.5',
  'to\\from,ams,fra,lon\nams,0,0,300\nfra,1250,0,0\nlon,0,0.5,0',
  'ams,fra,lon\nams,0,1250,0\nfra,0,0,0.5\nlon,300,0,0',
  '\tams\tfra\tlon\nams\t\t1250\nfra\t\t\t0.5\nlon\t300',
])('%j', (content) => {
  expect(ratesOf(content)).toEqual(RATES);
});

test('routers named by numbers are told from rates', () => {
  const inventory = 'defaults: { capacity: 1G }\nrouters: [1, 2, 3]\nlinks: [[1, 2], [2, 3]]\ntraffic: { low: t.csv }';
  for (const content of [
    'from,to,mbps\n1,2,3\n3,1,2',
    '1,2,3\n3,1,2',
    '2,1,0\n1,2,3\n3,1,2',
    ',1,2,3\n1,0,3,0\n2,0,0,0\n3,2,0,0',
  ]) {
    expect([...networkFrom(inventory, { 't.csv': content }).periods[0].low]).toEqual([0, 3, 0, 0, 0, 0, 2, 0, 0]);
  }
});

test('any matrix reads back in the notation of any country', () => {
  const cents = fc.array(fc.integer({ min: 0, max: 1e9 }), { minLength: 9, maxLength: 9 });
  const locale = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN');
  const property = fc.property(cents, locale, fc.constantFrom(',', ';', '\t'), (values, name, delimiter) => {
    const rates = values.map((value, cell) => (cell % 4 ? value / 100 : 0));
    const cells = rates.map((rate) => `"${rate.toLocaleString(name, { minimumFractionDigits: 2 })}"`);
    const rows = ['ams', 'fra', 'lon'].map((router, i) => [router, ...cells.slice(i * 3, i * 3 + 3)]);
    const lines = [['', 'ams', 'fra', 'lon'], ...rows].map((row) => row.join(delimiter));
    expect(ratesOf(lines.join('\n'))).toEqual(rates);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([
  ['from,to,mbps\nams,fra,"1,250"', '2:10 The rate "1,250" is ambiguous: its comma'],
  ['from;to;mbps\nams;fra;1.250', '2:9 The rate "1.250" is ambiguous: its point'],
  ['from;to;mbps\nams;fra;1,250\nfra;ams;0.5\nlon;ams;0,5', '2:9 The rate "1,250" is ambiguous'],
  ['from,to,mbps\nams,fra,1,250', '2:11 This row has 4 cells, not 3. A comma in a number is ambiguous'],
  ['from,to,mbps\nams,fra,10MB', '2:9 The rate "10MB" is ambiguous: its unit says bytes'],
  ['from,to,MB/s\nams,fra,10', '1:9 The heading "MB/s" is ambiguous: its unit says bytes'],
  ['from,to,pps\nams,fra,10', '1:1 No column holds rates.'],
  ['from,to,Gbit/day\nams,fra,10', '1:9 The heading "Gbit/day" is not in bits per second.'],
  ['from,to,kbps (x1000)\nams,fra,10', '1:9 The heading "kbps (x1000)" has a scale'],
  ['Volume in GB\nfrom,to,volume\nams,fra,10', '1:1 The title is ambiguous: its unit says bytes'],
  [
    'from,to,mean mbps,peak mbps\nams,fra,1,2',
    '1:9 Each of the columns "mean mbps" and "peak mbps" could be the rate.',
  ],
  ['from,to,high\nams,fra,1', '1:1 No column holds low-priority rates.'],
  ['from,to,class,mbps\nams,fra,gold,1', '2:9 The class must be high or low, not "gold".'],
  ['from,to,mbps\nams,fra,-3', '2:9 The rate "-3" is negative.'],
  ['from,to,mbps\nams,fra,', '2:9 The rate is missing.'],
  ['from,to,mbps\nams,fra', '2:8 This row has 2 cells, not 3.'],
  ['from,to,mbps\nams,fra,"1\nfra,ams,2', '2:1 This line has a quote that is not closed'],
  ['from,to,mbps\nams,lno,1\nfra,lno,1', '2:5 Unknown router "lno". Did you mean "lon"?'],
  ['from,to,mbps\nams.example.net,fra,1', '2:1 Unknown router "ams.example.net". Did you mean "ams"?'],
  [
    'slot,from,to,mbps\n8,ams,fra,1\n9,ams,fra,2',
    '3:3 Traffic from ams to fra is given more than once, in a file with',
  ],
  ['ams,lon,4\nfrom,to,mbps\nams,fra,1', '1:1 This row of traffic is above the header.'],
  ['asm,far,4\nams,fra,1', '1:1 This row names no known router.'],
  ['ams,lon,lots\nams,fra,1', '1:1 This row is neither a header nor from, to and a rate.'],
  ['nach,von,Gbit/s\nams,fra,1', '1:1 This header does not say which columns are "from" and "to".'],
  [MATRIX.replace('fra,lon', 'fra,lno'), '1:10 Unknown router "lno".'],
  [MATRIX.replace('ams,0,1250', 'asm,0,1250'), '2:1 Unknown router "asm".'],
  [MATRIX.replace('0,1250,0', '1250,0'), '2:11 This row has 3 cells, not 4.'],
  ['', '1:1 This traffic file is empty.'],
])('refuses %j', (content, expected) => {
  const { network, said } = read(content);
  expect(network).toBeUndefined();
  expect(said.map((line) => line.slice(0, `t.csv:${expected}`.length))).toEqual([`t.csv:${expected}`]);
});

test.each([
  ['from,to,mbps\nams,fra,1\nAMS,fra,2', 'duplicate-demand', 3],
  ['from,to,mbps\nams,fra,1\nams,ams,2', 'self-traffic', 1],
  ['Traffic in Gbit/s\nfrom,to,rate\nams,fra,2', 'unit-from-title', 2000],
  [',ams,fra,lon\nams,0,5,0', 'matrix-not-square', 5],
])('reads %j with a warning', (content, code, rate) => {
  const { network, codes } = read(content);
  expect(codes).toEqual([code]);
  expect([...network.periods[0].low]).toEqual([0, rate, 0, 0, 0, 0, 0, 0, 0]);
});

test('a workbook is refused as such', () => {
  expect(read('PK\x03\x04\0\0').said[0]).toContain('export it as CSV');
});

describe('the gravity model', () => {
  const model = (settings, more = '') =>
    networkFrom(filled(`${more}\ntraffic: { low: { model: gravity, ${settings} } }`));

  test('weighs routers by the capacity of their links', () => {
    const { periods, modelled } = model('total: 1G');
    expect([...periods[0].low]).toEqual([0, 200, 100, 200, 0, 200, 100, 200, 0]);
    expect(modelled).toBe(true);
  });

  test('or as stated', () => {
    expect([...model('total: 10, weights: { ams: 3, lon: 1 }').periods[0].low]).toEqual([0, 0, 5, 0, 0, 0, 5, 0, 0]);
  });

  test('sends nothing where there is no path', () => {
    const { low } = model('total: 40', 'routers: [a, b, c, d]\nlinks: [[a, b], [c, d]]').periods[0];
    expect([...low]).toEqual([0, 10, 0, 0, 10, 0, 0, 0, 0, 0, 0, 10, 0, 0, 10, 0]);
  });
});

test.each([
  ['1.5', 1.5],
  ['+50%', 1.5],
  ['50%', 1.5],
  ['-25%', 0.75],
  ['2x', 2],
])('growth %s applies to every period and class', (text, factor) => {
  const traffic = 'traffic: [{ name: day, low: t.csv }, { high: t.csv, low: [{ from: ams, to: fra, rate: 8 }] }]';
  const { periods, growth } = networkFrom(filled(`growth: ${text}\n${traffic}`), { 't.csv': ROWS });
  expect(growth).toBe(factor);
  expect(periods.map(({ name, high, low }) => [name, high[1], low[1]])).toEqual([
    ['day', 0, 1250 * factor],
    ['period-2', 1250 * factor, 8 * factor],
  ]);
});
