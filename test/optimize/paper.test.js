import { describe, expect, test } from 'vitest';
import { byClass, CLASSES } from '../../src/network/model.ts';
import { Random } from '../../src/network/random.ts';
import { RankDraw } from '../../src/optimize/paper/neighbours.ts';
import { paperSearch } from '../../src/optimize/paper/search.ts';
import { settingsFor } from '../../src/optimize/paper/settings.ts';
import { Shortlist } from '../../src/optimize/paper/single.ts';
import { problemOf } from '../../src/optimize/problem.ts';
import { compareCosts } from '../../src/routing/cost.ts';
import { evaluate, largest } from '../../src/routing/evaluate.ts';
import { Spf } from '../../src/routing/spf.ts';
import { networkOf, randomNetwork, triangle } from '../support/networks.js';

const KINDS = ['load', 'sla', 'utilization'];
const SHORT = { rounds: 200, refineRounds: 400, patience: 40 };

function search(network, { paper, ...options } = {}) {
  const problem = problemOf(network);
  const found = paperSearch(problem, {
    seed: 1,
    effort: 'normal',
    algorithm: 'paper',
    paper: { ...SHORT, ...paper },
    ...options,
  });
  const costOf = (metrics) => evaluate(problem, metrics).score.cost;
  return { ...found, problem, costOf, cost: costOf(found.metrics), singleCost: costOf(byClass(() => found.single)) };
}

const near = (high, low) => ({ high: expect.closeTo(high, 9), low: expect.closeTo(low, 9) });

describe("the paper's triangle", () => {
  test.each([1, 2, 3, 4, 5])('two topologies give ⟨1/3, 11/9⟩ and one gives ⟨1/3, 64/9⟩ (seed %d)', (seed) => {
    const { cost, singleCost } = search(triangle(), { seed, paper: { rounds: 2000, refineRounds: 2000 } });
    expect(cost).toEqual(near(1 / 3, 11 / 9));
    expect(singleCost).toEqual(near(1 / 3, 64 / 9));
  });

  test('one topology splits, for ⟨1/2, 4/3⟩, once ε allows half as much high cost again', () => {
    const relaxed = (singleSlack) => search(triangle({ objective: { singleSlack } })).singleCost;
    expect(relaxed(0.49)).toEqual(near(1 / 3, 64 / 9));
    expect(relaxed(0.5)).toEqual(near(1 / 2, 4 / 3));
  });

  test('under an SLA, ε loosens the delay bound', () => {
    // Sending a packet takes no time here, so the direct path has 10 ms and an even split 15 ms.
    const relaxed = (singleSlack) => {
      const network = triangle({ objective: { kind: 'sla', delayBound: 12, packetSize: 0, singleSlack } });
      for (const link of network.links) link.delay = 10;
      return search(network).singleCost;
    };
    expect(relaxed(0.2)).toEqual(near(0, 64 / 9));
    expect(relaxed(0.3)).toEqual(near(103, 4 / 3));
  });

  test('routers that install one next hop are never given two', () => {
    const network = triangle();
    for (const router of network.routers) router.maxPaths = 1;
    expect(search(network).cost).toEqual(near(1 / 3, 8 / 3));
  });
});

test('the weights serve every period, not only the first', () => {
  const links = [{ ends: [0, 1] }, { ends: [0, 1], metric: 2 }];
  const periods = [{ low: [[0, 1, 0.1]] }, { low: [[0, 1, 0.6]] }];
  expect(search(networkOf({ size: 2, links, periods })).cost).toEqual(near(0, 0.7));
});

describe.each(KINDS)('under the %s objective', (kind) => {
  const network = (seed, objective) =>
    randomNetwork(seed, { periodCount: 1 + (seed % 2), objective: { kind, delayBound: 15, ...objective } });

  test.each([1, 2, 3])('both searches improve on random metrics, within the weight range (seed %d)', (seed) => {
    const { problem, metrics, single, cost, singleCost, costOf } = search(network(seed), { paper: { maxWeight: 12 } });
    expect(compareCosts(cost, costOf(problem.current))).toBeLessThan(0);
    expect(compareCosts(singleCost, costOf(problem.current))).toBeLessThan(0);
    for (const weights of [metrics.high, metrics.low, single]) {
      expect(weights.every((weight) => weight >= 1 && weight <= 12)).toBe(true);
    }
  });

  test.each([1, 2, 3])('locked links, symmetry and ECMP limits hold together (seed %d)', (seed) => {
    const limited = network(seed, { symmetric: true });
    for (const link of limited.links.slice(0, 3)) link.locked = true;
    limited.links[0].ends[0].current = { high: 700, low: 900 };
    for (const router of limited.routers) router.maxPaths = 1;
    const { problem, metrics, single } = search(limited);
    const { graph, current, periods } = problem;
    for (const trafficClass of CLASSES) {
      expect(metrics[trafficClass].slice(0, 6)).toEqual(current[trafficClass].slice(0, 6));
      for (const weights of [metrics[trafficClass], single]) {
        expect(weights.every((weight, arc) => arc < 6 || weight === weights[arc ^ 1])).toBe(true);
        for (const [pair, rate] of periods[0][trafficClass].entries()) {
          const { hopCount } = new Spf(graph).run(pair % graph.nodes, weights);
          if (rate > 0) expect(hopCount[Math.floor(pair / graph.nodes)]).toBe(1);
        }
      }
    }
    expect(single.slice(0, 6)).toEqual(current.low.slice(0, 6));
  });
});

test('a seed decides the result', () => {
  const found = (seed) => search(randomNetwork(4), { seed }).metrics;
  expect(found(7)).toEqual(found(7));
  expect(found(7)).not.toEqual(found(8));
});

test('the result does not depend on the metrics that may change, so a plan is a fixed point', () => {
  const network = randomNetwork(4);
  const first = search(network).metrics;
  for (const [arc, end] of network.links.flatMap(({ ends }) => ends).entries()) {
    end.current = byClass((trafficClass) => first[trafficClass][arc]);
  }
  expect(search(network).metrics).toEqual(first);
});

test('with every link locked, the metrics stay', () => {
  const network = randomNetwork(1);
  for (const link of network.links) link.locked = true;
  const { problem, metrics } = search(network);
  expect(metrics).toEqual(problem.current);
});

test('a time limit ends the search, and is reported only if it did', () => {
  const endless = { rounds: 1e9, refineRounds: 1e9 };
  expect(search(randomNetwork(1), { timeLimit: 0.05, paper: endless }).timedOut).toBe(true);
  expect(search(randomNetwork(1), { timeLimit: 3600 }).timedOut).toBe(false);
});

describe('settings', () => {
  const problem = problemOf(randomNetwork(1, { size: 30, extra: 46 }));

  test("thorough is the paper's 11 million evaluations", () => {
    const { rounds, refineRounds, neighbours, ...rest } = settingsFor(problem, 'thorough');
    expect(2 * (rounds + refineRounds) * neighbours).toBe(11e6);
    expect(rest).toMatchObject({ patience: 300, tau: 1.5, perturbHigh: 0.05, perturbBoth: 0.03, maxWeight: 30 });
  });

  test('a larger network gets fewer rounds, unless they are given', () => {
    const large = problemOf(randomNetwork(1, { size: 120, extra: 180 }));
    expect(settingsFor(large, 'normal').rounds).toBeLessThan(settingsFor(problem, 'normal').rounds / 2);
    expect(settingsFor(large, 'normal', { rounds: 7, tau: undefined })).toMatchObject({ rounds: 7, tau: 1.5 });
  });
});

describe('the neighbours of FindH and FindL', () => {
  const ascending = (values) => values.toSorted((a, b) => a - b);
  const run = (start, length) => Array.from({ length }, (_, i) => start + i);

  test('pair m ranks in a row near the top with m near the bottom, offset as k^−τ', () => {
    const [draw, random, draws] = [new RankDraw(20, 5, 1.5), new Random(1), 20_000];
    const counts = { top: new Float64Array(16), bottom: new Float64Array(16) };
    const pairings = new Set();
    for (let i = 0; i < draws; i++) {
      const pairs = draw.pairs(random);
      const [raised, lowered] = [0, 1].map((side) => ascending(pairs.map((pair) => pair[side])));
      if (i < 200) expect([raised, lowered]).toEqual([run(raised[0], 5), run(lowered[0], 5)]);
      counts.top[raised[0]]++;
      counts.bottom[19 - largest(lowered)]++;
      pairings.add(pairs.map(([, lower]) => lower - lowered[0]).join());
    }
    const weights = run(1, 16).map((k) => k ** -1.5);
    const total = weights.reduce((sum, weight) => sum + weight);
    for (const seen of Object.values(counts)) {
      for (const [k, weight] of weights.entries())
        expect(Math.abs(seen[k] / draws - weight / total)).toBeLessThan(0.01);
    }
    expect(pairings.size).toBe(120);
  });

  test('number fewer than m where there are fewer arcs', () => {
    expect(ascending(new RankDraw(2, 5, 1.5).pairs(new Random(1)).flat())).toEqual([0, 0, 1, 1]);
  });
});

test('a relaxed choice is dropped when a lower high cost puts it out of bounds', () => {
  const shortlist = new Shortlist(0.1);
  const offer = (high, low, excess = 0) => {
    shortlist.offer({ high, low, excess }, () => `${high}/${low}`);
    return shortlist.choice;
  };
  expect(offer(100, 50)).toBe('100/50');
  expect(offer(109, 10)).toBe('109/10');
  expect(offer(103, 20)).toBe('109/10');
  expect(offer(111, 1)).toBe('109/10');
  expect(offer(90, 1, 1)).toBe('109/10');
  expect(offer(95, 60)).toBe('103/20');
});

test('under an SLA, it does not overload a link with the high class to save delay', () => {
  const links = [5, 60].map((delay) => ({ ends: [0, 1], capacity: 1000, delay }));
  const { problem, metrics } = search(networkOf({ size: 2, links, high: [[0, 1, 1050]], objective: { kind: 'sla' } }));
  expect(evaluate(problem, metrics).score.peak.high).toBeCloseTo(0.525, 9);
});
