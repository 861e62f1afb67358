import { describe, expect, test } from 'vitest';
import { metricsCsv } from '../../src/output/metrics-csv.ts';
import { reportMarkdown } from '../../src/output/report/markdown.ts';
import { headline } from '../../src/output/verdict.ts';
import { findElements, findRouter } from '../../src/plan/elements.ts';
import { tracePaths } from '../../src/plan/paths.ts';
import { scoreCurrent } from '../../src/plan/score-current.ts';
import { currentMetrics } from '../../src/routing/graph.ts';
import { networkOf } from '../support/networks.js';
import { planOf } from '../support/plans.js';

const score = async (network, fail, diagnostics = []) =>
  (await scoreCurrent({ network, configs: new Map(), diagnostics }, fail)).plan;

describe('a LAN of r0, r1 and r2, with r3 behind r1 and r2, and a direct link from r0', () => {
  // r0 has three next hops to r3 at cost 2: two neighbours on the LAN, and the link.
  const network = networkOf({
    size: 4,
    links: [
      { ends: [1, 3], capacity: 100 },
      { ends: [2, 3], capacity: 100 },
      { ends: [0, 3], capacity: 100, metric: 2 },
    ],
    lans: [{ ends: [0, 1, 2], capacity: [100, 40, 100] }],
    low: [[0, 3, 90]],
  });

  test('each port has what it sends and receives', async () => {
    const plan = await score(network);
    const ports = plan.lans[0].ports.map(({ router, load, loadIn }) => [router, load.low, loadIn.low]);
    expect(ports).toEqual([
      ['r0', 60, 0],
      ['r1', 0, 30],
      ['r2', 0, 30],
    ]);
    expect([plan.links.length, plan.maxUtilization]).toEqual([6, 30 / 40]);
    expect(
      metricsCsv(plan)
        .split('\n')
        .filter((row) => row.includes('lan0')),
    ).toHaveLength(3);
  });

  test('a port fails alone, and a LAN whole', async () => {
    const { cases } = (await score(network)).failures;
    const peak = (name) => cases.find((failure) => failure.name === name).planned.maxUtilization;
    expect(['r1:lan0', 'r2:lan0', 'lan0'].map(peak)).toEqual([0.45, 45 / 40, 0.9]);
    const [byInterface] = findElements(network, [`r2:${network.lans[0].ports[2].interface}`]);
    expect(byInterface.name).toBe('r2:lan0');
  });

  test('paths name the routers, and the LAN that they cross', () => {
    const { paths, distance } = tracePaths(network, currentMetrics(network), 0, 3).low;
    expect(distance).toBe(2);
    expect(paths.map(({ routers, lans, share }) => [routers.join(' '), lans, share])).toEqual([
      ['r0 r3', undefined, 1 / 3],
      ['r0 r1 r3', ['lan0', null], 1 / 3],
      ['r0 r2 r3', ['lan0', null], 1 / 3],
    ]);
  });

  test("a port's new metric is pushed, and explained", async () => {
    const metrics = currentMetrics(network);
    metrics.low[6] = 5;
    const { plan, predicted } = await planOf(network, { metrics });
    expect(plan.changes).toEqual({ high: 0, low: 1 });
    expect(plan.moves).toMatchObject([{ link: 6, rate: expect.closeTo(60), onto: [{ link: 4 }] }]);
    const port = predicted.get('r0').facts.interfaces.find(({ name }) => name === network.lans[0].ports[0].interface);
    expect(port.ospf).toMatchObject({ cost: 5, pointToPoint: false });
  });
});

describe('a line r0 to r4, with exits at both ends', () => {
  const line = (more) =>
    networkOf({
      size: 5,
      links: [0, 1, 2, 3].map((from) => ({ ends: [from, from + 1], capacity: 100 })),
      exits: [[0, 4]],
      high: [[1, 5, 10]],
      low: [
        [1, 5, 20],
        [2, 5, 40],
        [4, 5, 7],
      ],
      ...more,
    });
  const leaving = ({ exits }, side) => exits[0].leaving.map((router) => router[side]);

  test('the middle router shares, and the plan says that this needs multipath', async () => {
    const plan = await score(line());
    expect(leaving(plan, 'load')).toEqual([
      { high: 10, low: 40 },
      { high: 0, low: 27 },
    ]);
    expect(plan.warnings.find(({ code }) => code === 'exit-tie').message).toMatch(/exits at r2$/);
    expect(headline(plan)).toContain('only if BGP shares traffic between equally near exits');
  });

  test('an exit is no router', () => {
    expect(() => findRouter(line(), 'exit0')).toThrow(/"exit0" is an exit/);
  });

  test('each class picks by its own metrics', async () => {
    const network = line();
    const metrics = currentMetrics(network);
    metrics.high[1] = 9;
    metrics.low[3] = 2;
    const { plan } = await planOf(network, { metrics });
    expect(leaving(plan, 'load')).toEqual([
      { high: 0, low: 20 },
      { high: 10, low: 47 },
    ]);
    expect(plan.warnings.map(({ code }) => code)).not.toContain('exit-tie');
    expect(headline(plan)).not.toContain('equally near');
    expect(tracePaths(network, metrics, 1, 5).high.paths[0].routers).toEqual(['r1', 'r2', 'r3', 'r4']);
    expect(reportMarkdown(plan)).toContain('| exit0 | r4 | 0 Mbit/s → 10 Mbit/s | 27 Mbit/s → 47 Mbit/s |');
  });

  test('when an exit router fails, the other takes over', async () => {
    const plan = await score(line(), ['r0']);
    expect([leaving(plan, 'load')[1], plan.planned.cutOff.low]).toEqual([{ high: 10, low: 67 }, 0]);
  });

  test('the headline gives both outcomes where marked traffic may be unsteered', async () => {
    const network = line({ unsteered: true });
    const metrics = currentMetrics(network);
    metrics.high[1] = 9;
    const { plan } = await planOf(network, { metrics });
    plan.warnings.push({ code: 'bgp' });
    expect(headline(plan)).toMatch(
      /^Peak utilisation goes from 50.0% to 40.0% if all marked traffic is steered, or 50.0% if none is. Marked traffic to BGP routes is not steered./,
    );
    plan.warnings.push({ code: 'mpls' });
    expect(headline(plan)).toContain('one topology is the better plan');
  });
});
