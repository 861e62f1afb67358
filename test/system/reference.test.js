import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { byClass } from '../../src/network/model.ts';
import { lowerBound } from '../../src/optimize/bounds/bound.ts';
import { paperSearch } from '../../src/optimize/paper/search.ts';
import { problemOf } from '../../src/optimize/problem.ts';
import { evaluate, largest } from '../../src/routing/evaluate.ts';
import { networkOf } from '../support/networks.js';
import { describeShared, SHARED } from '../support/shared.js';

const readJson = (...path) => JSON.parse(readFileSync(join(SHARED, ...path), 'utf8'));
const benchProblem = (name) => problemOf(loadInventory(join(SHARED, 'bench', name, 'inventory.yaml')).network);
const metricsOf = ({ metrics }) => byClass((trafficClass) => Int32Array.from(metrics[trafficClass]));

function expectScore({ cost, maxUtilization }, expected) {
  for (const [key, value] of Object.entries({ ...cost, maxUtilization })) {
    expect(Math.abs(value - expected[key]), key).toBeLessThanOrEqual(1e-9 * expected[key]);
  }
}

/** The reference's linear programs were solved to a tolerance of their own. */
function expectJustBelow(bound, optimum, gap) {
  expect(bound).toBeLessThanOrEqual(optimum * (1 + 1e-6));
  expect(bound).toBeGreaterThanOrEqual(optimum * (1 - gap));
}

describeShared('results that another implementation computed', () => {
  describe.each(Object.entries(readJson('bench/reference.json')))('%s', (name, { current, paper, bound }) => {
    const listed = metricsOf(paper);

    test('the current and the listed metrics have the listed costs', () => {
      const problem = benchProblem(name);
      expectScore(evaluate(problem, problem.current).score, current);
      expectScore(evaluate(problem, listed).score, paper);
    });

    test.each([
      ['quick', 1e-3],
      ['normal', 1e-4],
    ])('the %s bounds are within %d of the linear programs', async (effort, gap) => {
      const { high, low } = await lowerBound(benchProblem(name), listed, { effort });
      expectJustBelow(low, bound.lowGivenPaperHigh, gap);
      // No optimum is listed for an SLA penalty, but the listed metrics come close to the bound.
      expectJustBelow(high, bound.high ?? paper.high, bound.high === null ? 1e-3 : gap);
    });
  });

  test('at thorough effort, the bounds of random30 are the optima of its linear programs', async () => {
    const { paper, bound } = readJson('bench/reference.json').random30;
    const { high, low } = await lowerBound(benchProblem('random30'), metricsOf(paper), { effort: 'thorough' });
    expectJustBelow(high, bound.high, 1e-9);
    expectJustBelow(low, bound.lowGivenPaperHigh, 1e-9);
  });

  test.each(readdirSync(join(SHARED, 'bench/peak')))('the least peak of peak/%s is 0.9', async (name) => {
    const problem = benchProblem(join('peak', name));
    expect((await lowerBound(problem, problem.current, { effort: 'normal' })).low).toBeCloseTo(0.9, 4);
  });

  test.each(['abilene', 'geant2009'])('Algorithm 1 cuts the low cost of %s tenfold at normal effort', (name) => {
    const problem = benchProblem(name);
    const { metrics } = paperSearch(problem, { seed: 1, effort: 'normal', algorithm: 'paper' });
    const [before, after] = [problem.current, metrics].map((weights) => evaluate(problem, weights).score.cost);
    expect(after.high).toBeLessThanOrEqual(before.high);
    expect(after.low).toBeLessThan(before.low / 10);
  });
});

describeShared("TopoHub's ECMP loads", () => {
  const files = readdirSync(join(SHARED, 'data/topohub')).filter((file) => file.endsWith('.json'));

  test.each(files)('%s', (file) => {
    const { nodes, edges } = readJson('data/topohub', file);
    const indexOf = new Map(nodes.map(({ id }, index) => [id, index]));
    const links = edges.map(({ source, target }) => ({ ends: [indexOf.get(source), indexOf.get(target)] }));
    const degree = nodes.map((_, node) => links.filter(({ ends }) => ends.includes(node)).length);
    const everyPair = (rate) =>
      degree.flatMap((_, from) => degree.map((_, to) => [from, to, from === to ? 0 : rate(from, to)]));
    const traffic = { high: everyPair(() => 1), low: everyPair((from, to) => degree[from] * degree[to]) };
    const problem = problemOf(networkOf({ size: nodes.length, links, ...traffic }));
    const { load } = evaluate(problem, problem.current);

    for (const [model, ours] of Object.entries({ uni: load.high, deg: load.low })) {
      const theirs = edges.flatMap((edge) => [edge.ecmp_fwd[model], edge.ecmp_bwd[model]]);
      const most = largest(ours);
      // Theirs are percentages of the largest load, to two decimals.
      expect(largest(theirs.map((percent, arc) => Math.abs((100 * ours[arc]) / most - percent)))).toBeLessThan(0.00501);
    }
  });
});
