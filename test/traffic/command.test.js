import { expect, test } from 'vitest';
import { matrixCsv } from '../../src/traffic/matrix/write.ts';
import { filled } from '../support/inventory.js';
import { mtrgen, project } from '../support/project.js';
import { readTraffic } from '../support/traffic.js';

test('traffic prints the matrix, and both it and validate say how the file was read', () => {
  const cwd = project({
    'net.yaml': filled('traffic: { flows: flows.csv, interval: 1min, sampling: 10 }'),
    'flows.csv': 'src,dst,dscp,bytes,no\x1b[2Jte\nams,lon,ef,750000,x\nams,lon,0,1875000,y\n',
  });
  const { status, stdout, stderr } = mtrgen(['traffic', 'net.yaml'], { cwd });
  expect({ status, stdout }).toEqual({ status: 0, stdout: 'from,to,class,mbps\nams,lon,high,1\nams,lon,low,2.5\n' });
  expect(stderr).toContain('flows.csv was read as rows from "src" to "dst"; traffic from "bytes", in bytes over 60 s;');
  expect(stderr).toContain('Left out: column "no\\u001b[2Jte".');
  expect(mtrgen(['validate', 'net.yaml'], { cwd }).stdout).toContain(stderr);
});

const hourly = Array.from(
  { length: 12 },
  (_, hour) => `2025-03-01T1${hour % 10}:0${hour >> 3}+02:00,ams,fra,${hour}.125`,
);

test.each([
  ['one period', { low: 't' }, 'from,to,bps\nams,fra,0.5\nlon,ams,1234000'],
  ['a long series', { low: 't' }, ['time,from,to,mbps', ...hourly].join('\n')],
  [
    'periods whose names could be times, or that share no pair',
    [{ name: '9:00', high: 't' }, { name: '8:00', low: 't' }, { name: '2025-03-01' }],
    'ams,fra,1',
  ],
  [
    'periods with names',
    [
      { name: 'Büro 1', high: 't' },
      { name: '20:00', low: 't' },
    ],
    'ams,fra,1',
  ],
])('the printed matrix reads back: %s', (_, traffic, content) => {
  const first = readTraffic(traffic, content);
  const printed = [...matrixCsv(first.network)].join('');
  const again = readTraffic({ high: 't', low: 't' }, printed);
  expect({ demands: again.demands, said: again.said }).toEqual({ demands: first.demands, said: [] });
  expect([...matrixCsv(again.network)].join('')).toBe(printed);
});
