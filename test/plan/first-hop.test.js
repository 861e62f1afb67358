import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { headline } from '../../src/output/verdict.ts';
import { tracePaths } from '../../src/plan/paths.ts';
import { planOf } from '../support/plans.js';
import { project } from '../support/project.js';

// From a to c, the high metrics go by b and the low ones go straight.
const metrics = { high: Int32Array.of(1, 1, 1, 1, 9, 9), low: Int32Array.of(1, 1, 1, 1, 1, 1) };

function triangle(a) {
  const text = `
defaults: { capacity: 100 }
routers: { a: ${a}, b: {}, c: {} }
links: [[a, b], [b, c], [a, c]]
traffic: { high: [{ from: a, to: c, rate: 30 }], low: [{ from: a, to: c, rate: 60 }] }`;
  return loadInventory(join(project({ 'net.yaml': text }), 'net.yaml')).network;
}

test('with no edge interface, marked traffic shares the first link with the rest', async () => {
  const { plan } = await planOf(triangle('{}'), { metrics });
  expect(plan.maxUtilization).toBeCloseTo(0.6);
  expect(plan.withoutEdge).toEqual({ routers: ['a'], maxUtilization: expect.closeTo(0.9) });
  expect(plan.warnings.find(({ code }) => code === 'no-edge').hint).toContain('a peak of 90.0%, not 60.0%');
  expect(headline(plan)).toContain('While edge interfaces are missing, the peak is 90.0%.');
});

test.each(['{ edge: [ge-0/0/9] }', '{ platform: ios }'])('a router given as %s classifies what enters', async (a) => {
  const { plan } = await planOf(triangle(a), { metrics });
  expect(plan.withoutEdge).toBeNull();
  expect(plan.warnings.map(({ code }) => code)).not.toContain('no-edge');
});

test('the next router classifies, even if that sends the packet back', () => {
  const turning = { high: Int32Array.of(1, 1, 9, 9, 1, 1), low: Int32Array.of(1, 1, 1, 1, 9, 9) };
  const trace = (unclassified) => tracePaths(triangle('{}'), turning, 0, 2, { unclassified }).high;
  expect(trace(false)).toMatchObject({ distance: 1, paths: [{ routers: ['a', 'c'], share: 1 }] });
  expect(trace(true)).toMatchObject({ distance: 3, paths: [{ routers: ['a', 'b', 'a', 'c'], share: 1 }] });
});
