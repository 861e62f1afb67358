import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inventoryText } from '../../src/inventory/import/sketch.ts';
import { loadInventory } from '../../src/inventory/load.ts';
import { project } from '../support/project.js';

test('LANs, areas and stub areas are read back as they were written', () => {
  const link = (routers, more) => ({ routers, capacity: 1000, metric: [3, 4], ...more });
  const port = (router, capacity, metric) => ({ router, capacity, metric });
  const secondary = [{ area: 256, metric: [7, 8] }];
  const borders = [0, 1].map((router) => ({ router, summaries: false, defaultCost: router ? null : 30 }));
  const stubAreas = [{ area: 256, type: 'stub', borders }];
  const text = inventoryText({
    name: 'net',
    origin: '',
    routers: [{ name: 'no' }, { name: 'b', area: 256 }, { name: 'c' }, { name: 'd' }],
    links: [link([0, 1], { secondary }), link([0, 3], { area: 256 })],
    lans: [
      { subnet: '10.1.0.0/29', ports: [port(0, 1000, 5), port(1, 100, 5), { ...port(2, 1000, 5), highMetric: 9 }] },
    ],
    stubAreas,
    diagnostics: [],
  });
  const { network } = loadInventory(join(project({ 'net.yaml': text }), 'net.yaml'));
  expect(network.routers.map(({ area }) => area)).toEqual([0, 256, 0, 256]);
  expect(network.links).toMatchObject([{ area: 0, secondary }, { area: 256 }]);
  expect(network.stubAreas).toEqual(stubAreas);
  expect(network.lans[0].ports.map(({ capacity, current }) => [capacity, current.high, current.low])).toEqual([
    [1000, 5, 5],
    [100, 5, 5],
    [1000, 9, 5],
  ]);
});
