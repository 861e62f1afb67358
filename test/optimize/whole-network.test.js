import { describe, expect, test } from 'vitest';
import { CLASSES } from '../../src/network/model.ts';
import { Random } from '../../src/network/random.ts';
import { optimize } from '../../src/optimize/optimize.ts';
import { problemOf } from '../../src/optimize/problem.ts';
import { metricCeiling } from '../../src/optimize/search/scale.ts';
import { compareCosts } from '../../src/routing/cost.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { brokenGuards } from '../support/guards.js';
import { changedArcs, KINDS } from '../support/metrics.js';
import { networkOf, randomOspfNetwork } from '../support/networks.js';

const QUICK = { seed: 1, effort: 'quick', algorithm: 'default' };
const oneByOne = ({ order }) => order.map((router) => [router]);

/** Each is a ring of four routers with something more. Traffic flows towards r3, or to the exit. */
const TINY = {
  'a LAN': {
    links: [
      [0, 1],
      [1, 3],
      [0, 2],
    ],
    lans: [[1, 2, 3]],
  },
  'an exit': {
    links: [
      [0, 1],
      [0, 2],
      [1, 3],
      [1, 2],
    ],
    exits: [[2, 3]],
  },
  'two areas': {
    links: [
      [0, 1, 1],
      [0, 2, 1],
      [1, 3],
      [2, 3],
      [1, 2],
    ],
  },
};

function tiny({ links, lans = [], exits = [] }, seed) {
  const random = new Random(seed);
  const capacity = () => 1 + random.below(3);
  return networkOf({
    size: 4,
    links: links.map(([a, b, area = 0]) => ({ ends: [a, b], area, capacity: capacity() })),
    lans: lans.map((ends) => ({ ends, capacity: ends.map(capacity) })),
    exits,
    low: [0, 1, 2].map((from) => [from, 3 + exits.length, random.between(0.3, 1.3)]),
    objective: { minGain: 0 },
  });
}

/** The least low cost over metrics of 1 to 3, on each arc that does not lead from r3 or to r0. */
function bruteForce(problem) {
  const { graph, locked, current } = problem;
  const free = [...locked.keys()].filter((arc) => !locked[arc] && graph.from[arc] !== 3 && graph.to[arc] !== 0);
  const low = current.low.map((metric, arc) => (locked[arc] ? metric : 9));
  let least = Infinity;
  for (let choice = 0; choice < 3 ** free.length; choice++) {
    for (const [i, arc] of free.entries()) low[arc] = 1 + (Math.floor(choice / 3 ** i) % 3);
    least = Math.min(least, evaluate(problem, { high: low, low }).score.cost.low);
  }
  return least;
}

test.each(Object.entries(TINY))('with %s, the search does as well as trying all small metrics', async (_, shape) => {
  let gained = 0;
  for (let seed = 1; seed <= 2; seed++) {
    const problem = problemOf(tiny(shape, seed));
    const { metrics } = await optimize(problem, { ...QUICK, unguarded: true });
    const [before, after] = [problem.current, metrics].map((each) => evaluate(problem, each).score.cost.low);
    expect(after).toBeLessThanOrEqual(bruteForce(problem) * (1 + 1e-9));
    if (after < before) gained++;
  }
  expect(gained).toBeGreaterThan(0);
});

test('symmetric metrics leave a LAN’s ports free', async () => {
  const network = networkOf({
    size: 3,
    links: [{ ends: [0, 1], metric: 2, locked: true }],
    lans: [{ ends: [0, 1, 2] }],
    low: [[0, 1, 0.9]],
    objective: { symmetric: true },
  });
  const paper = { algorithm: 'paper', paper: { rounds: 50, refineRounds: 50, maxWeight: 4 } };
  for (const options of [{}, { unguarded: true }, paper]) {
    const { metrics } = await optimize(problemOf(network), { ...QUICK, ...options });
    expect([2, 3, 5, 7].map((arc) => metrics.low[arc])).toEqual([2, 1, 1, 1]);
  }
});

describe('a border router that can lose its backbone link', () => {
  // r0 is in a stub area, and reaches r3 by a narrow link to r1 or a wide one to r2. Only r1 has two backbone links.
  const links = [
    { ends: [0, 1], area: 1, capacity: 1 },
    { ends: [0, 2], area: 1, capacity: 9, metric: 5 },
    ...[1, 1, 2].map((from) => ({ ends: [from, 3], capacity: 9 })),
  ];
  const stubAreas = [{ area: 1, borders: [1, 2].map((router) => ({ router, summaries: false, defaultCost: 1 })) }];
  const problem = problemOf(networkOf({ size: 4, links, stubAreas, low: [[0, 3, 0.8]] }));

  test('is not given traffic that it would then drop', async () => {
    const { metrics, guarded } = await optimize(problem, QUICK);
    expect(metrics).toEqual(problem.current);
    expect(guarded.binding).toContain('failure');
    expect(brokenGuards(problem, guarded.unguarded, [[0, 1, 2, 3]])).toEqual(['cut off']);
  });
});

test('with areas, long paths still fit in a summary’s 24 bits', () => {
  const chain = (area) =>
    networkOf({ size: 400, links: Array.from({ length: 399 }, (_, i) => ({ ends: [i, i + 1], area: i ? 0 : area })) });
  expect([0, 1].map((area) => metricCeiling(problemOf(chain(area))))).toEqual([65534, Math.floor(0xfffffe / 399)]);
});

const SETTINGS = [
  [{}, {}],
  [{ unsteered: true }, {}],
  [{ topologies: 1 }, {}],
  [{ periodCount: 2, objective: { symmetric: true } }, { maxChanges: 3 }],
  [{ objective: { failures: 'links' } }, {}],
  [{ guards: { sla: true } }, {}],
  [{}, { unguarded: true }],
  [{}, { algorithm: 'paper', paper: { rounds: 100, refineRounds: 100 } }],
];

test.each(SETTINGS.map((each, i) => [...each, i + 1]))(
  'with LANs, areas and exits, %j and %j keep every limit',
  async ({ objective, guards, ...more }, options, seed) => {
    const network = randomOspfNetwork(seed, {
      ...{ core: 4, size: 2, rate: 200, ...more },
      objective: { kind: KINDS[seed % 3], delayBound: 20, ...objective },
      guards: { ceiling: 0.5, ...guards },
    });
    const problem = problemOf(network);
    const { metrics, guarded } = await optimize(problem, { ...QUICK, ...options });
    const changed = CLASSES.flatMap((name) => changedArcs(metrics[name], problem.current[name]));
    expect(changed.length).toBeGreaterThan(0);
    expect(changed.filter((arc) => problem.locked[arc] === 1)).toEqual([]);
    const [before, after] = [problem.current, metrics].map((each) => evaluate(problem, each).score);
    const lost = ({ cutOff }) => cutOff.high + cutOff.low;
    expect(lost(after)).toBeLessThanOrEqual(lost(before) + 1e-6);
    if (lost(before) === 0 && !guarded) expect(compareCosts(after.cost, before.cost)).toBeLessThan(0);
    if (guarded) expect(brokenGuards(problem, metrics, oneByOne(guarded))).toEqual([]);
  },
);
