import { join } from 'node:path';
import { expect, test } from 'vitest';
import { evaluate } from '../../src/index.ts';
import { loadInventory } from '../../src/inventory/load.ts';
import { mapData } from '../../src/output/report/map.ts';
import { pathsSummary } from '../../src/output/summary-paths.ts';
import { tracePaths } from '../../src/plan/paths.ts';
import { currentMetrics } from '../../src/routing/graph.ts';
import { ROOT } from '../support/project.js';

const FILE = join(ROOT, 'inventories/regions/inventory.yaml');

// Worked by hand. muc is in area 2, which has only default routes, of cost 1.
test.each([
  ['ham', 'fra1', 'metric 20, mean', 'ham → ams → fra1'],
  ['muc', 'ber', 'metric 11 (default route), mean', 'muc → fra3 → (fra-switch) → fra2 → ber'],
  ['muc', 'zrh', 'metric 10, mean', 'muc → zrh'],
])('paths from %s to %s', (from, to, metric, route) => {
  const { network } = loadInventory(FILE);
  const indexOf = (name) => network.routers.findIndex((router) => router.name === name);
  const current = tracePaths(network, currentMetrics(network), indexOf(from), indexOf(to));
  const text = pathsSummary({ from, to, failed: [], current, planned: current, edge: null }, (_, plain) => plain);
  expect(text).toContain(metric);
  expect(text).toContain(route);
});

test('an exit is not drawn on the link between its routers', async () => {
  const { nodes } = mapData(await evaluate(FILE));
  const [a, b, exit] = ['ams', 'fra1', 'transit'].map((name) => nodes.find((node) => node.name === name));
  const offLine = ((b.x - a.x) * (exit.y - a.y) - (b.y - a.y) * (exit.x - a.x)) / Math.hypot(b.x - a.x, b.y - a.y);
  expect(Math.abs(offLine)).toBeGreaterThan(30);
});
