import { expect, test } from 'vitest';
import { Random } from '../../src/network/random.ts';
import { loopTest } from '../../src/rollout/loops.ts';
import { planWaves } from '../../src/rollout/waves.ts';
import { currentMetrics, modelOf } from '../../src/routing/graph.ts';
import { subsetsOf } from '../support/guards.js';
import { networkOf, randomNetwork, randomOspfNetwork } from '../support/networks.js';
import { ospfTables, routersOnLoops } from '../support/ospf.js';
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

function mayLoopAs(network, changes) {
  const [model, from] = [modelOf(network), currentMetrics(network)];
  const to = { ...from, low: from.low.map((metric, arc) => changes[arc] ?? metric) };
  const routers = new Set(Object.keys(changes).map((arc) => model.graph.from[arc]));
  return loopTest({ model, from, to }, new Set())('low', 0n, [...routers]);
}

test('two summaries that rise alike can loop an area in which no route ends up changed', () => {
  // Area 1 is 0-2-3-1 between the borders 0 and 1, which reach 5 through 4.
  const inner = [0, 2, 3].map((router, i) => ({ ends: [router, [2, 3, 1][i]], area: 1 }));
  const links = [{ ends: [4, 5] }, { ends: [0, 4] }, { ends: [1, 4] }, ...inner];
  const flat = links.map(({ ends }) => ({ ends }));
  expect(mayLoopAs(networkOf({ size: 6, links }), { 0: 9 })).toBe(true);
  expect(mayLoopAs(networkOf({ size: 6, links: flat }), { 0: 9 })).toBe(false);
});

test('a router that keeps its old exit router for a while can loop on its new path to it', () => {
  // 1 goes through 0 before and after. Until 0 turns from exit router 2 to 3, it reaches 2 through 1.
  const links = [
    { ends: [0, 2], metric: [1, 50] },
    { ends: [0, 3], metric: [2, 50] },
    { ends: [0, 1], metric: [1, 1] },
    { ends: [1, 2], metric: [4, 50] },
  ];
  const withExit = (exits) => networkOf({ size: 4, links, exits });
  expect(mayLoopAs(withExit([[2, 3]]), { 0: 9 })).toBe(true);
  expect(mayLoopAs(withExit([[2, 3]]), { 0: 2 })).toBe(false);
});

/** By routers that each have any mix of the changes, and each summary from any other. An exit is chosen from any too. */
function loopsWithAreas(network, before, changes) {
  const mixes = [...subsetsOf(Object.keys(changes))].map((arcs) =>
    before.map((metric, arc) => (arcs.includes(`${arc}`) ? changes[arc] : metric)),
  );
  const settled = mixes.map((metric) => ospfTables(network, metric));
  const ids = [...network.routers.keys()];
  const tables = mixes.flatMap((metric) =>
    [0, 1, 2].flatMap((odd) =>
      [0, 1].map((way) => ospfTables(network, metric, (border) => settled.at((border === odd) === !way ? 0 : -1))),
    ),
  );
  const all = [...settled, ...tables];
  const hops = (id, to) => all.flatMap((table) => table[id][to]?.hops.map(({ neighbour }) => neighbour) ?? []);
  const chosen = (id, ends, exit) =>
    ends.filter((end) => all.some((table) => table[id][end].cost === table[id][ids.length + exit].cost));
  const loops = (next) => routersOnLoops(ids.map(next)).length > 0;
  return (
    ids.some((to) => loops((id) => hops(id, to))) ||
    network.exits.some(({ routers }, exit) => loops((id) => chosen(id, routers, exit).flatMap((end) => hops(id, end))))
  );
}

test('with LANs, areas and exits, no loop is missed, and few are feared in vain', () => {
  const tally = { 'true true': 0, 'false false': 0, 'true false': 0, 'false true': 0 };
  for (let seed = 1; seed <= 50; seed++) {
    const random = new Random(seed);
    const network = randomOspfNetwork(seed, {
      core: 3,
      lans: Number(seed % 4 === 0),
      stubs: seed % 5 === 0,
      areas: 1 + (seed % 3),
      exits: seed % 2,
      maxMetric: 6,
    });
    const [{ graph }, { low }] = [modelOf(network), currentMetrics(network)];
    const ports = [...graph.from.keys()].filter((arc) => graph.from[arc] < graph.routers);
    const arcs = [ports, ports.filter((arc) => low[arc] === 1)].map((some) => some[random.below(some.length)] ?? 0);
    const apart = graph.from[arcs[0]] === graph.from[arcs[1]] ? arcs.slice(1) : arcs;
    const changes = Object.fromEntries(apart.map((arc) => [arc, low[arc] > 4 ? 1 : 5 + random.below(25)]));
    tally[`${mayLoopAs(network, changes)} ${loopsWithAreas(network, low, changes)}`]++;
  }
  expect(tally['false true']).toBe(0);
  expect(tally['true false']).toBeLessThan(4);
  expect(Math.min(tally['true true'], tally['false false'])).toBeGreaterThan(8);
});
