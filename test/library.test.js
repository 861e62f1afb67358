import { join } from 'node:path';
import { expect, test } from 'vitest';
import { evaluate, plan, validate } from '../src/index.ts';
import { ROOT } from './support/project.js';

const TRIANGLE = join(ROOT, 'inventories/triangle/inventory.yaml');

test.each([
  [{ effort: 'fast' }, `The option "effort" must be one of 'quick', 'normal', 'thorough', not 'fast'`],
  [{ maxChanges: Number.NaN }, 'The option "maxChanges" must be a whole number from 0 to 1000000, not NaN'],
  [{ seed: 1.5 }, 'must be a whole number'],
  [{ threads: 0 }, 'from 1 to 256'],
  [{ timeLimit: '5' }, 'a number of seconds'],
  [{ topologies: 3 }, 'one of 1, 2'],
  [{ unguarded: 'no' }, 'one of true, false'],
  [{ out: '' }, 'must be a path'],
  [{ max_changes: 2 }, 'plan() has no option "max_changes". Did you mean "maxChanges"?'],
  [{ constructor: 1 }, 'has no option'],
])('plan refuses %o', async (options, message) => {
  await expect(plan(TRIANGLE, options)).rejects.toThrow(message);
});

test('the other commands check their options too, and undefined is no fault', async () => {
  await expect(evaluate(TRIANGLE, { fail: 'A' })).rejects.toThrow('a list of names');
  expect(() => validate(TRIANGLE, { curent: 'x' })).toThrow('Did you mean "current"?');
  expect(validate(TRIANGLE, { current: undefined })).toEqual([]);
});
