import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../src/index.ts';
import { mtrgen, ROOT } from '../support/project.js';

const stored = (path) => join(ROOT, 'test/formats/1', path);

/** Every field's path and type. */
function fieldsOf(value, path = '') {
  if (value === null || typeof value !== 'object') return [`${path}: ${value === null ? 'null' : typeof value}`];
  return Object.entries(value).flatMap(([key, inner]) =>
    fieldsOf(inner, Array.isArray(value) ? `${path}[]` : `${path}.${key}`),
  );
}

test('a version 1 inventory means what it did, and its plan still has every field', async () => {
  const plan = await library.plan(stored('inventory.yaml'), { effort: 'quick' });
  expect(plan.high).toEqual({ topology: 'gold', mtId: 40, dscp: [34, 46] });
  expect(plan.links.map(({ current, before }) => [current.low, before.load.high, before.load.low])).toEqual([
    [10, 150, 900],
    [20, 0, 0],
    [15, 0, 0],
    [15, 0, 300],
  ]);
  const released = new Set(fieldsOf(JSON.parse(readFileSync(stored('plan.json'), 'utf8'))));
  expect(fieldsOf(JSON.parse(JSON.stringify(plan)))).toEqual(expect.arrayContaining([...released]));
});

test('a version 1 plan can still be checked and traced', () => {
  expect(mtrgen(['check', stored('.'), '--current', stored('deployed')]).status).toBe(0);
  expect(mtrgen(['check', stored('.'), '--current', stored('deployed'), '--before']).status).toBe(2);
  expect(mtrgen(['paths', stored('inventory.yaml'), 'a', 'b', '--plan', stored('.')]).stdout).toContain('50.0%');
});

test('the library keeps its exports', async () => {
  expect(Object.keys(library)).toEqual(expect.arrayContaining(['InputError', 'evaluate', 'plan', 'validate']));
  expect((await library.evaluate(stored('inventory.yaml'), { fail: ['@duct'] })).maxUtilization).toBeCloseTo(1.05);
  expect(() => library.validate(stored('missing.yaml'))).toThrow(library.InputError);
});
