import { test } from 'vitest';
import { Lab } from '../../src/lab/lab.ts';
import { outsideOf } from '../../src/lab/outside.ts';
import { check, start } from '../../src/lab/rehearse.ts';
import { areasByRouter, segmentsOf } from '../../src/network/layout.ts';
import { Random } from '../../src/network/random.ts';
import { findElements } from '../../src/plan/elements.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { currentMetrics } from '../../src/routing/graph.ts';
import { networkOf, randomOspfNetwork } from '../support/networks.js';

/** MTRGEN_LAB_SEEDS=40 runs that many. */
const SEEDS = Array.from({ length: Number(process.env.MTRGEN_LAB_SEEDS ?? 2) }, (_, index) => index + 1);

/** Starts a lab with its high topology, and gives a function that checks it with these segments down. */
async function running(network, { expect, onTestFinished }) {
  const inventory = { network, configs: new Map() };
  const lab = new Lab(network, outsideOf(inventory));
  onTestFinished(() => lab.down());
  const { length } = network.routers;
  const agreement = { classes: ['high', 'low'], compared: 2 * length * (length - 1), mismatches: [], astray: [] };
  expect(await start(lab, inventory, loadTemplates())).toMatchObject({ ...agreement, traced: agreement.compared });
  return async (title, segments) => {
    await lab.fail(segments);
    const result = await check(lab, title, currentMetrics(lab.network));
    expect(result).toMatchObject({ ...agreement, title });
    return result;
  };
}

test.concurrent('BIRD agrees where a failure isolates a border router, or splits a totally stubby area', async (context) => {
  // r1 and r2 border the stub area 1, and r2 has its loopback there. r0 borders area 2.
  const network = networkOf({
    size: 6,
    areas: { 2: 1 },
    links: [
      { ends: [0, 2], metric: 2, highMetric: 1 },
      { ends: [1, 3], area: 1, metric: 1, highMetric: 9 },
      { ends: [3, 4], area: 1, metric: 3, highMetric: 1 },
      { ends: [2, 4], area: 1, metric: 5, highMetric: 1 },
      // No adjacency can form here, so it is no way back into the backbone.
      { ends: [1, 2], down: true, drained: true },
    ],
    lans: [
      { ends: [0, 1], metric: 1, highMetric: 2 },
      { ends: [0, 5], area: 2 },
    ],
    stubAreas: [
      { area: 1, type: 'stub', borders: [1, 2].map((router) => ({ router, summaries: false, defaultCost: router })) },
    ],
  });
  const failing = await running(network, context);
  const traced = async (name) => (await failing(name, findElements(network, [name])[0].links)).traced;
  // Of 30 pairs, 9 are cut off: r2, and r3 and r4 which follow its default route, lose r0, r1 and r5.
  context.expect(await traced('r0:r2')).toBe(2 * 21);
  // The two halves of the area reach each other over the backbone.
  context.expect(await traced('r3:r4')).toBe(2 * 30);
});

test.concurrent.for(SEEDS)(
  'BIRD agrees on every next hop of random network %i, also under failures',
  async (seed, context) => {
    const random = new Random(seed);
    const pick = (items) => items[random.below(items.length)];
    const areas = seed % 3 === 0 ? 4 : 3;
    const network = randomOspfNetwork(seed, { areas, core: 3 + (seed % 2), size: 2, exits: 0, secondary: false });
    const segments = segmentsOf(network);
    for (const end of segments.flatMap(({ ends }) => ends)) if (end) end.current.high = 1 + random.below(4);
    const failing = await running({ ...network, statedDeployed: true }, context);

    const where = (isOne) => [...segments.keys()].filter((segment) => isOne(segments[segment]));
    const byRouter = areasByRouter(network.routers.length, segments);
    const border = pick([...byRouter.keys()].filter((router) => byRouter[router].length > 1));
    const [area, lan] = [pick(byRouter[border]), pick(network.lans)];
    await failing('a link and a port', [pick(where((one) => !one.lan)), pick(where((one) => one.lan))]);
    await failing(
      `${lan.name}, and r${border} in area ${area}`,
      where((one) => one.lan === lan || (one.area === area && one.nodes.includes(border))),
    );
  },
);
