import { describe, expect, test } from 'vitest';
import { Random } from '../../src/network/random.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { currentMetrics, modelOf, withLinksDown } from '../../src/routing/graph.ts';
import { Spf, UNREACHABLE } from '../../src/routing/spf.ts';
import { listPaths } from '../../src/routing/walks.ts';
import { networkOf, randomOspfNetwork } from '../support/networks.js';
import { forward, ospfTables, routersOnLoops } from '../support/ospf.js';

const link = (a, b, metric, area = 0, more = {}) => ({ ends: [a, b], metric, area, ...more });

function routesOf(spec, to, failed = []) {
  const network = networkOf(spec);
  const { graph, maxPaths } = modelOf(network);
  return new Spf(graph, maxPaths).run(to, withLinksDown(currentMetrics(network), failed).low);
}

/** Each path as its nodes and its share, with "!" if it is not delivered. */
function pathsOf(spec, from, to, failed) {
  const spf = routesOf(spec, to, failed);
  return listPaths(spf, from).walks.map(
    ({ arcs, share, delivered }) =>
      `${[from, ...arcs.map((arc) => spf.graph.to[arc])].join('-')}${delivered ? '' : '!'} ${share.toFixed(2)}`,
  );
}

describe('a LAN', () => {
  const spec = {
    size: 5,
    links: [link(0, 3, 10), link(1, 4, 5), link(2, 4, 5), link(3, 4, 5)],
    lans: [{ ends: [0, 1, 2], metric: [10, 99, 99], capacity: 100 }],
    low: [[0, 4, 90]],
  };

  test('costs the sending port alone, and each neighbour on it is a next hop', () => {
    expect(pathsOf(spec, 0, 4)).toEqual(['0-3-4 0.33', '0-5-1-4 0.33', '0-5-2-4 0.33']);
    const network = networkOf(spec);
    expect([...evaluate(modelOf(network), currentMetrics(network)).load.low.slice(8)]).toEqual([60, 0, 0, 30, 0, 30]);
  });

  test('is reached only by its own port where BIRD has an equally short way onto it', () => {
    const tie = { size: 3, links: [link(0, 1, 1)], lans: [{ ends: [0, 1, 2], metric: [2, 1, 1] }] };
    expect(pathsOf(tie, 0, 2)).toEqual(['0-1-3-2 0.50', '0-3-2 0.50']);
    expect(pathsOf({ ...tie, platform: () => 'bird' }, 0, 2)).toEqual(['0-3-2 1.00']);
  });

  test('loses one neighbour with its port', () => {
    expect(pathsOf(spec, 0, 4, [5])).toEqual(['0-3-4 0.50', '0-5-2-4 0.50']);
  });
});

describe('areas', () => {
  // 0 and 1 are the borders of area 1, which holds 2 and 3; 4 is in the backbone.
  const links = [link(0, 1, 1), link(0, 2, 100, 1), link(1, 3, 1, 1), link(3, 2, 1, 1), link(4, 0, 1)];
  const spec = { size: 5, links };
  const stub = (...borders) => ({ ...spec, stubAreas: [{ area: 1, type: 'stub', borders }] });

  test('a border router on the way keeps to its own area, however long that is', () => {
    expect(routesOf(spec, 2).distance[4]).toBe(4);
    expect(pathsOf(spec, 4, 2)).toEqual(['4-0-2 1.00']);
  });

  test('a link in both areas mends that', () => {
    const both = links.with(0, link(0, 1, 1, 0, { secondary: [{ area: 1, metric: [7, 7] }] }));
    expect(pathsOf({ size: 5, links: both }, 4, 2)).toEqual(['4-0-1-3-2 1.00']);
  });

  test("a border router is reached in its loopback's area", () => {
    expect(pathsOf(spec, 0, 1)).toEqual(['0-1 1.00']);
    expect(pathsOf({ ...spec, areas: { 1: 1 } }, 0, 1)).toEqual(['0-2-3-1 1.00']);
  });

  test('the backbone joins the parts of an area, but no area joins those of the backbone', () => {
    expect(pathsOf(spec, 2, 3, [3])).toEqual(['2-0-1-3 1.00']);
    expect(routesOf(spec, 4, [0]).distance[1]).toBe(UNREACHABLE);
  });

  test('a default route leads to the nearest border, even one that has lost the backbone; a summary beats it', () => {
    const [far, near] = [0, 1].map((router) => ({ router, summaries: false, defaultCost: 1 }));
    expect(pathsOf(stub(far, near), 2, 4)).toEqual(['2-3-1-0-4 1.00']);
    expect(pathsOf(stub(far, near), 2, 4, [0])).toEqual(['2-3-1! 1.00']);
    expect(pathsOf(stub(far, { ...near, defaultCost: 200 }), 2, 4)).toEqual(['2-0-4 1.00']);
    expect(pathsOf(stub({ ...far, summaries: true }, near), 2, 4)).toEqual(['2-0-4 1.00']);
  });
});

describe('an exit', () => {
  test('is left by the nearest router, and equally near ones share by next hop', () => {
    const links = [link(0, 1, 2), link(0, 2, 1), link(2, 3, 1), link(2, 4, 1), link(0, 5, 3)];
    const spf = routesOf({ size: 6, links, exits: [[1, 3, 4, 5]] }, 6);
    expect(spf.arrivals(0).map(Object.values)).toEqual([
      [1, 0.5],
      [3, 0.25],
      [4, 0.25],
    ]);
    expect(spf.arrivals(5)).toEqual([{ router: 5, share: 1 }]);
  });

  test('loops where a default route hides the cost, and its traffic is cut off', () => {
    const network = networkOf({
      size: 4,
      links: [link(0, 1, 50), link(1, 2, 1, 1), link(2, 3, 10, 1)],
      stubAreas: [{ area: 1, type: 'stub', borders: [{ router: 1, summaries: false, defaultCost: 1 }] }],
      exits: [[0, 3]],
      low: [[2, 4, 7]],
    });
    const [model, metrics] = [modelOf(network), currentMetrics(network)];
    expect(new Spf(model.graph).run(4, metrics.low).looping.sort()).toEqual([1, 2]);
    expect(evaluate(model, metrics).score.cutOff.low).toBe(7);
  });
});

test('tables and loads are those of routers that each work from their own LSAs, with failures too', () => {
  const seen = { loops: 0, cutOff: 0 };
  for (let seed = 1; seed <= 48; seed++) {
    const random = new Random(seed);
    const network = randomOspfNetwork(seed, {
      areas: 1 + (seed % 4),
      maxMetric: [3, 20][seed % 2],
      hidden: seed % 3 === 0,
    });
    for (const router of network.routers) {
      router.maxPaths = [1, 2, 16][random.below(3)];
      if (seed % 5 > 1 && random.next() < 0.8) router.platform = 'bird';
    }
    const model = modelOf(network);
    const failed = Array.from({ length: seed % 5 }, () => random.below(model.graph.arcs / 2));
    const metrics = withLinksDown(currentMetrics(network), failed);
    const tables = ospfTables(network, metrics.low);
    const spf = new Spf(model.graph);
    for (const to of tables[0].keys()) {
      const looping = routersOnLoops(tables.map((table) => table[to]?.hops.map((hop) => hop.neighbour) ?? []));
      seen.loops += looping.length;
      spf.run(to, metrics.low);
      const expected = tables.map((table, id) => (looping.includes(id) ? undefined : table[to]));
      const actual = tables.map((_, id) => {
        const hops = spf.route(id).map(({ port, arcs, neighbour }) => ({ port, last: arcs.at(-1), neighbour }));
        return spf.distance[id] === UNREACHABLE ? undefined : { cost: spf.distance[id], hops };
      });
      expect(JSON.stringify(actual), `seed ${seed}, to ${to}`).toBe(JSON.stringify(expected));
    }
    const { load, cutOff } = forward(network, tables, network.periods[0].low, model.graph.arcs);
    const evaluation = evaluate(model, metrics);
    expect(Math.max(...load.map((rate, arc) => Math.abs(rate - evaluation.load.low[arc])))).toBeLessThan(1e-8);
    expect(evaluation.score.cutOff.low).toBeCloseTo(cutOff, 8);
    seen.cutOff += cutOff;
  }
  expect(Math.min(seen.loops, seen.cutOff)).toBeGreaterThan(0);
});

test('a port on which no route depends can change without changing one', () => {
  for (let seed = 1; seed <= 12; seed++) {
    const network = randomOspfNetwork(seed, { areas: 1 + (seed % 3) });
    const [{ graph }, metric, random] = [modelOf(network), currentMetrics(network).low, new Random(seed)];
    const all = (spf) => JSON.stringify(network.routers.map((_, id) => [spf.distance[id], spf.route(id)]));
    let spared = 0;
    for (let i = 0; i < 60; i++) {
      const [to, arc, cost] = [random.below(graph.firstLan), random.below(graph.arcs), 1 + random.below(6)];
      const spf = new Spf(graph).run(to, metric);
      if (spf.dependsOn(arc, Math.min(cost, metric[arc]))) continue;
      spared++;
      expect(all(new Spf(graph).run(to, metric.with(arc, cost)))).toBe(all(spf));
    }
    expect(spared).toBeGreaterThan(10);
  }
});
