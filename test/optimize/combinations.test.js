import { expect, test } from 'vitest';
import { CLASSES, MAX_METRIC } from '../../src/network/model.ts';
import { Random } from '../../src/network/random.ts';
import { optimize } from '../../src/optimize/optimize.ts';
import { problemOf } from '../../src/optimize/problem.ts';
import { compareCosts } from '../../src/routing/cost.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { brokenGuards } from '../support/guards.js';
import { changedArcs, excessPaths, KINDS } from '../support/metrics.js';
import { randomNetwork } from '../support/networks.js';

const SWITCHES = ['locked', 'symmetric', 'budget', 'failures', 'slack'];

/** Every combination of the switches with every objective. Guards, topologies, periods, scale and algorithm vary with the seed. */
const CASES = KINDS.flatMap((kind) =>
  Array.from({ length: 2 ** SWITCHES.length }, (_, bits) => [kind, SWITCHES.filter((_, i) => (bits >> i) & 1)]),
).map(([kind, on], i) => [kind, on, i + 1]);

function caseOf(kind, on, seed) {
  const random = new Random(seed, 1);
  const objective = {
    kind,
    symmetric: on.includes('symmetric'),
    failures: on.includes('failures') ? 'links' : 'none',
    highSlack: on.includes('slack') ? 0.05 : 0,
    minGain: [0.01, 0.01, 0][random.below(3)],
  };
  const network = randomNetwork(seed, {
    size: 5 + random.below(3),
    periodCount: 1 + random.below(2),
    objective,
    guards: { ceiling: [0.9, 0.3][random.below(2)], sla: random.below(2) === 0 },
    topologies: random.below(4) === 0 ? 1 : 2,
  });
  for (const router of network.routers) router.maxPaths = seed % 5 === 0 ? 2 : 16;
  const scale = [1, 10, 997][random.below(3)];
  for (const [i, link] of network.links.entries()) {
    link.locked = on.includes('locked') && i % 3 === 0;
    link.drained = link.locked && i === 6;
    link.srlg = i < 2 ? ['duct'] : [];
    for (const end of link.ends) {
      const metric = () => (link.drained ? MAX_METRIC : scale * (1 + random.below(4)));
      const low = metric();
      end.current = { high: network.topologies === 1 ? low : metric(), low };
    }
  }
  const options = {
    seed,
    effort: 'quick',
    algorithm: random.below(8) === 0 ? 'paper' : 'default',
    unguarded: random.below(3) === 0,
    paper: { rounds: 50, refineRounds: 50 },
    maxChanges: on.includes('budget') ? random.below(5) : undefined,
  };
  return { problem: problemOf(network), options };
}

function expectWithinLimits({ current, locked, objective }, metrics, maxChanges = Number.POSITIVE_INFINITY) {
  for (const name of CLASSES) {
    const changed = changedArcs(metrics[name], current[name]);
    expect(changed.length).toBeLessThanOrEqual(maxChanges);
    expect(changed.filter((arc) => locked[arc] === 1)).toEqual([]);
    expect(changed.filter((arc) => metrics[name][arc] < 1 || metrics[name][arc] >= MAX_METRIC)).toEqual([]);
    if (objective.symmetric) expect(changed.filter((arc) => metrics[name][arc] !== metrics[name][arc ^ 1])).toEqual([]);
  }
}

test.each(CASES)('%s with %j keeps every limit and is a fixed point', async (kind, on, seed) => {
  const { problem, options } = caseOf(kind, on, seed);
  const { metrics, budgets, guarded } = await optimize(problem, options);
  expectWithinLimits(problem, metrics, options.maxChanges);
  for (const budget of budgets) expectWithinLimits(problem, budget.metrics, budget.maxChanges);

  const [before, after] = [problem.current, metrics].map((each) => evaluate(problem, each).score);
  const mends = (kind === 'sla' && before.peak.high > 1) || excessPaths(problem, problem.current) > 0;
  const trades = mends || on.includes('failures') || on.includes('slack') || problem.topologies === 1;
  if (!trades) expect(compareCosts(after.cost, before.cost)).toBeLessThanOrEqual(0);
  if (problem.topologies === 1) expect(metrics.high).toEqual(metrics.low);
  if (guarded)
    expect(
      brokenGuards(
        problem,
        metrics,
        guarded.order.map((router) => [router]),
      ),
    ).toEqual([]);
  if (guarded ? guarded.furtherRound : on.includes('budget')) return;

  const changes = CLASSES.some((name) => changedArcs(metrics[name], problem.current[name]).length > 0);
  if (on.includes('symmetric') && changes && !guarded) {
    const uneven = (metric) => metric.some((value, arc) => problem.locked[arc] === 0 && value !== metric[arc ^ 1]);
    expect(CLASSES.filter((name) => uneven(metrics[name]))).toEqual([]);
  }
  expect((await optimize({ ...problem, current: metrics }, options)).metrics).toEqual(metrics);
});
