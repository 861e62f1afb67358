import { expect, test } from 'vitest';
import { Random } from '../../src/network/random.ts';
import { planWaves } from '../../src/rollout/waves.ts';
import { currentMetrics, modelOf } from '../../src/routing/graph.ts';
import { subsetsOf } from '../support/guards.js';
import { networkOf, randomNetwork } from '../support/networks.js';
import { planOf } from '../support/plans.js';

/** Bellman–Ford for every subset of the updates, then a search for a router that can reach itself. */
function loopsSlowly({ nodes, from: tail, to: head }, before, after, updates) {
  const arcs = [...tail.keys()];
  return Array.from({ length: nodes }).some((_, destination) => {
    const reaches = Array.from({ length: nodes }, () => new Set());
    for (const subset of subsetsOf(updates)) {
      const metric = arcs.map((arc) => (subset.flat().includes(arc) ? after : before)[arc]);
      const distance = reaches.map((_, node) => (node === destination ? 0 : Infinity));
      for (let round = 0; round < nodes; round++) {
        for (const arc of arcs) distance[tail[arc]] = Math.min(distance[tail[arc]], metric[arc] + distance[head[arc]]);
      }
      for (const arc of arcs)
        if (distance[tail[arc]] === metric[arc] + distance[head[arc]]) reaches[tail[arc]].add(head[arc]);
    }
    for (const set of reaches) for (const node of set) for (const next of reaches[node]) set.add(next);
    return reaches.some((set, node) => set.has(node));
  });
}

test('each wave may loop a class exactly if the next hops of all its parts form a cycle', () => {
  const answers = [];
  for (let seed = 1; seed <= 40; seed++) {
    const network = randomNetwork(seed, { size: 6, extra: 4 });
    const [model, from, random] = [modelOf(network), currentMetrics(network), new Random(seed)];
    const nudged = (metric) => metric.map((value) => (random.next() < 0.25 ? 1 + random.below(6) : value));
    const to = { high: nudged(from.high), low: nudged(from.low) };
    const lineByLine = new Set([seed % 6]);
    const { waves } = planWaves(model, from, to, [0, 1, 2, 3, 4, 5], { ceiling: seed % 2 ? 9 : undefined, lineByLine });
    const tails = model.graph.from;
    const done = [];
    for (const { routers, mayLoop } of waves) {
      for (const name of ['high', 'low']) {
        const before = from[name].map((metric, arc) => (done.includes(tails[arc]) ? to[name][arc] : metric));
        const updates = routers.flatMap((router) => {
          const arcs = [...tails.keys()].filter((arc) => tails[arc] === router && before[arc] !== to[name][arc]);
          return lineByLine.has(router) ? arcs.map((arc) => [arc]) : [arcs];
        });
        expect(mayLoop[name]).toBe(loopsSlowly(model.graph, before, to[name], updates));
        answers.push(mayLoop[name]);
      }
      done.push(...routers);
    }
  }
  expect(Math.min(answers.filter(Boolean).length, answers.filter((answer) => !answer).length)).toBeGreaterThan(10);
});

test('routers move in the order that cannot loop the high class', async () => {
  // r1 reaches r2 through r0, until r0 turns round and goes through r1. So r1 has to take its own link first.
  const links = [{ ends: [0, 1] }, { ends: [0, 2] }, { ends: [1, 2], metric: [5, 1] }];
  const network = networkOf({ size: 3, links, high: [[0, 2, 0.1]] });
  const from = currentMetrics(network);
  const to = { high: from.high.with(2, 9).with(4, 1), low: from.low };
  const { waves } = planWaves(modelOf(network), from, to, [0, 1], { ceiling: 0.9 });
  expect(waves.map(({ routers, mayLoop }) => [routers, mayLoop.high])).toEqual([
    [[1], false],
    [[0], false],
  ]);
  const { plan } = await planOf(network, { metrics: to });
  expect(plan.rollout.stages.map(({ waves }) => waves.map(({ mayLoop }) => mayLoop.high))).toEqual([
    [false],
    [false],
    [true],
  ]);
});
