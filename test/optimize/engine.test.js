import { describe, expect, test } from 'vitest';
import { CLASSES } from '../../src/network/model.ts';
import { Random } from '../../src/network/random.ts';
import { EXCESS, FAILED_HIGH, FAILED_LOW, HIGH, LOW, OVERLOAD } from '../../src/optimize/objective.ts';
import { failuresOf, problemOf } from '../../src/optimize/problem.ts';
import { assess } from '../../src/optimize/search/assess.ts';
import { State } from '../../src/optimize/search/state.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { withLinksDown } from '../../src/routing/graph.ts';
import { excessPaths, KINDS } from '../support/metrics.js';
import { networkOf, randomNetwork } from '../support/networks.js';

function expectNear(actual, expected) {
  expect(Math.abs(actual - expected)).toBeLessThanOrEqual(1e-9 * Math.max(1, expected));
}

/** The rank as the full evaluator has it. */
function expectRank(problem, metrics, failures, rank) {
  const { score, periods } = evaluate(problem, metrics);
  expectNear(rank[HIGH], score.cost.high);
  expectNear(rank[LOW], score.cost.low);
  const over = periods.flatMap(({ load }) => [...load.high].map((high, arc) => high / problem.graph.capacity[arc] - 1));
  const overload = over.reduce((sum, share) => sum + Math.max(share, 0), 0);
  expectNear(rank[OVERLOAD], problem.objective.kind === 'sla' ? overload : 0);
  expect(rank[EXCESS]).toBe(excessPaths(problem, metrics));
  if (failures.length === 0) return;
  const scores = failures.map((links) => evaluate(problem, withLinksDown(metrics, links)).score);
  const blend = (values) => (Math.max(...values) + values.reduce((a, b) => a + b) / values.length) / 2;
  expectNear(rank[FAILED_HIGH], blend(scores.map(({ cost }) => cost.high)));
  expectNear(rank[FAILED_LOW], blend(scores.map(({ maxUtilization }) => maxUtilization)));
}

function tryRandomMove(state, random) {
  const trafficClass = CLASSES[random.below(2)];
  const { length } = state.metrics.high;
  for (const arc of new Set(Array.from({ length: 1 + random.below(3) }, () => random.below(length)))) {
    state.set(trafficClass, arc, random.next() < 0.05 ? 65535 - random.below(2) : 1 + random.below(4));
  }
  state.estimate();
}

/** Random moves, each kept, undone, or dropped half-way. */
function walk(problem, criteria, seed, steps) {
  const random = new Random(seed);
  const state = new State(problem, problem.current, criteria);
  for (let step = 0; step < steps; step++) {
    tryRandomMove(state, random);
    const fate = random.below(3);
    if (fate === 0) for (let stages = random.below(3); stages > 0; stages--) state.refine();
    else expectRank(problem, state.metrics, criteria.failures ?? [], state.finish());
    if (fate === 1) state.commit();
    else state.undo();
  }
}

function problemFor(seed, kind) {
  const problem = problemOf(
    randomNetwork(seed, { size: 5 + (seed % 9), periodCount: 1 + (seed % 2), rate: 400, objective: { kind } }),
  );
  problem.maxPaths.fill(1 + (seed % 3));
  return problem;
}

describe.each(KINDS)('under the %s objective, the engine agrees with a full evaluation', (kind) => {
  test('with two topologies', () => {
    for (let seed = 1; seed <= 12; seed++) walk(problemFor(seed, kind), {}, seed, 60);
  });

  test('with one topology', () => {
    for (let seed = 21; seed <= 26; seed++) walk(problemFor(seed, kind), { single: true }, seed, 40);
  });

  test('under failures, also those that split the network', () => {
    for (let seed = 31; seed <= 36; seed++) {
      const problem = problemFor(seed, kind);
      const aroundFirst = [...problem.graph.from.keys()].filter((arc) => problem.graph.from[arc] === 0);
      problem.riskGroups
        .set(
          'site',
          aroundFirst.map((arc) => arc >> 1),
        )
        .set('duct', [1, 2, 3]);
      const failures = failuresOf(problem);
      walk(problem, { failures: failures.slice(-4) }, seed, 30);
      expectRank(
        problem,
        problem.current,
        failures,
        assess(problem, { metrics: problem.current, criteria: { failures } }).rank,
      );
    }
  });
});

test('a router may have more ports than a machine word has bits', () => {
  const spokes = Array.from({ length: 70 }, (_, i) => 2 + (i % 35));
  const links = spokes.flatMap((spoke) => [{ ends: [0, spoke] }, { ends: [spoke, 1] }]);
  const demands = [0, 1, 2, 36].flatMap((from) => [0, 1, 5].map((to) => [from, to, from === to ? 0 : 7]));
  walk(problemOf(networkOf({ size: 37, links, high: demands, low: demands, objective: { kind: 'sla' } })), {}, 1, 200);
});

test('after many moves, loads and costs are those of a fresh start to the last bit', () => {
  const problem = problemFor(8, 'load');
  const state = new State(problem, problem.current);
  const random = new Random(1);
  for (let step = 0; step < 20_000; step++) {
    tryRandomMove(state, random);
    state.finish();
    state.commit();
  }
  const fresh = new State(problem, state.metrics);
  expect(state.rank).toEqual(fresh.rank);
  for (const name of CLASSES) expect(state.intact.flows[name].load).toEqual(fresh.intact.flows[name].load);
});
