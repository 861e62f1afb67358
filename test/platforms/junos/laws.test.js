// Whole plans for Junos routers with routes, and with areas.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../../src/network/random.ts';
import { expectLaws, folderOf, randomMetrics } from '../../support/laws.js';
import { project } from '../../support/project.js';
import { KINDS, meshFiles } from './route-cases.js';

const chooseMetrics = (inventory) => randomMetrics(inventory, new Random(1));
const stagesOf = ({ plan }, router) => plan.routers[router].steps.map(({ stage }) => stage);

function planFrom(previous, options, more) {
  const file = join(project(meshFiles(options)), 'net.yaml');
  return expectLaws(file, { current: previous && folderOf(previous.predicted), chooseMetrics, ...more });
}

test('routes go on, change, go off and leave with the topology', async () => {
  const on = await planFrom(null, { routes: KINDS });
  expect(stagesOf(on, 0)).toEqual(['topology', 'routes', 'classify', 'metrics']);
  expect(on.predicted.get('a').facts.routes.carried).toEqual(KINDS);
  for (const { facts } of on.predicted.values()) expect(facts.topologies).toMatchObject([{ yields: true }]);

  const fewer = await planFrom(on, { routes: ['bgp'] });
  expect(stagesOf(fewer, 0).slice(0, 3)).toEqual(['align', 'unclassify', 'routes']);
  expect(fewer.predicted.get('a').facts.routes.owned).toEqual(['bgp']);

  const off = await planFrom(fewer, { routes: [] });
  const one = await planFrom(on, { routes: KINDS }, { topologies: 1 });
  for (const { text } of [...off.predicted.values(), ...one.predicted.values()]) {
    expect(text).not.toMatch(/MTRGEN-ROUTES|preference 250/);
  }
});

test('only a router inside a stub area with no summaries follows its default route', async () => {
  const { predicted } = await planFrom(null, { stub: true });
  const yielding = [...predicted].filter(([, { facts }]) => facts.topologies[0].yields).map(([name]) => name);
  expect(yielding).toEqual(['d']);
});
