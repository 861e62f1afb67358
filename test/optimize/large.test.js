import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeBackbone } from '../../bench/backbones.ts';
import { loadInventory } from '../../src/inventory/load.ts';
import { optimize } from '../../src/optimize/optimize.ts';
import { failuresOf, problemOf } from '../../src/optimize/problem.ts';
import { metricsIn, stateOf } from '../../src/rollout/transition.ts';
import { withLinksDown } from '../../src/routing/graph.ts';
import { plainPeaks } from '../../src/routing/matrices.ts';
import { randomNetwork } from '../support/networks.js';

const QUICK = { seed: 1, effort: 'quick', algorithm: 'default' };
const SLOW = 60_000;

/** Just large enough for a quick search to treat it as large, with links at up to 120%. */
function backbone(shape) {
  const folder = mkdtempSync(join(tmpdir(), 'mtrgen-large-'));
  const { network } = loadInventory(writeBackbone(folder, shape, 102, 1.2, 5), {});
  rmSync(folder, { recursive: true });
  return problemOf(network);
}

test(
  'a large guarded plan relieves every link, and keeps the guards on every failure and step',
  async () => {
    const problem = backbone('regional');
    const { graph, current } = problem;
    const found = await optimize(problem, { ...QUICK, threads: 1 });
    const peak = (metrics) => plainPeaks(problem, metrics).total[0];
    const worst = (metrics, failures) => Math.max(...failures.map((links) => peak(withLinksDown(metrics, links))));
    const { order, worstFailures } = found.guarded;
    const [before, after] = [current, found.metrics].map((metrics) => worst(metrics, failuresOf(problem)));
    expect(peak(found.metrics)).toBeLessThan(1);
    expect(after).toBeLessThanOrEqual(before * (1 + 1e-8));
    expect([worst(current, worstFailures), worst(found.metrics, worstFailures)]).toEqual(
      [before, after].map((figure) => expect.closeTo(figure, 8)),
    );
    const steps = order.map((_, step) => metricsIn(graph, current, found.metrics, stateOf(order.slice(0, step + 1))));
    expect(steps.at(-1)).toEqual(found.metrics);
    expect(Math.max(...steps.map(peak))).toBeLessThanOrEqual(1.02 * peak(current) * (1 + 1e-8));
    expect(await optimize(problem, { ...QUICK, threads: 3 })).toEqual(found);
  },
  SLOW,
);

test(
  'after a large unguarded plan, planning again changes nothing',
  async () => {
    const problem = backbone('random');
    const options = { ...QUICK, unguarded: true, threads: 1 };
    const { metrics } = await optimize(problem, options);
    expect(plainPeaks(problem, metrics).total[0]).toBeLessThan(1);
    expect((await optimize({ ...problem, current: metrics }, options)).metrics).toEqual(metrics);
  },
  SLOW,
);

test(
  'a thorough search, whose runs go side by side, is the same on any number of threads',
  async () => {
    const problem = problemOf(randomNetwork(3, { size: 4, extra: 1 }));
    const options = { ...QUICK, effort: 'thorough', maxChanges: 1 };
    expect(await optimize(problem, { ...options, threads: 4 })).toEqual(
      await optimize(problem, { ...options, threads: 1 }),
    );
  },
  SLOW,
);
