import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeShared, SHARED } from '../support/shared.js';
import { following, readTraffic } from '../support/traffic.js';

const FOLDER = join(SHARED, 'faults/traffic');
const LOW = { low: 't' };
const BOTH = { high: 't', low: 't' };
const HEAVY = { 'lon>ams low': 8200 };
const twice = (first, second) => ({ '2025-03-01 10:00 lon>ams low': first, '2025-03-01 10:05 lon>ams low': second });

/** The section, whether it is refused until its advice is followed, and the demands. */
const CASES = {
  'sampling.csv': [LOW, true, { 'lon>ams low': 8396.8, 'ams>lon low': 2150.4 }],
  'minmax.csv': [LOW, true, HEAVY],
  'calls.csv': [LOW, true, { 'lon>ams low': 1200 }],
  'pivot.csv': [
    LOW,
    false,
    { ...HEAVY, 'par>ams low': 500, 'ams>lon low': 2100, 'par>lon low': 900, 'ams>par low': 600, 'lon>par low': 700 },
  ],
  'gig.csv': [LOW, true, HEAVY],
  'kbs.csv': [LOW, true, { 'lon>ams low': 8.2 }],
  'dscp.csv': [BOTH, false, { 'lon>ams high': 1500, 'ams>lon low': 4000 }],
  'voice.csv': [BOTH, false, { 'lon>ams high': 1500, 'lon>ams low': 4000 }],
  'fqdn.csv': [LOW, false, HEAVY],
  'loopback.csv': [LOW, false, HEAVY],
  'time.csv': [LOW, false, twice(8200, 8100)],
  'bytes.csv': [LOW, true, twice(8200, 8200)],
  'pmacct.csv': [{ flows: 't' }, true, { 'lon>ams high': 8200 }],
  'kentik.csv': [LOW, true, HEAVY],
};

describeShared('traffic files that were misread', () => {
  test('each has a case', () => {
    expect(
      readdirSync(FOLDER)
        .filter((name) => name !== 'inventory.yaml')
        .sort(),
    ).toEqual(Object.keys(CASES).sort());
  });

  test.each(Object.entries(CASES))('%s', (name, [traffic, refused, expected]) => {
    const network = readFileSync(join(FOLDER, 'inventory.yaml'), 'utf8').replace(/^traffic:.*\n/m, '');
    const read = (section) => readTraffic(section, readFileSync(join(FOLDER, name)), network);
    const first = read(traffic);
    expect(first.demands === undefined).toBe(refused);
    expect((refused ? read(following(traffic, first)) : first).demands).toEqual(expected);
  });
});
