import { expect, test } from 'vitest';
import { Random } from '../../src/network/random.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { currentMetrics, modelOf } from '../../src/routing/graph.ts';
import { counterCount, Routes } from '../../src/traffic/estimate/routes.ts';
import { counted, csvOf } from '../support/counters.js';
import { randomOspfNetwork } from '../support/networks.js';

const sum = (values) => values.reduce((total, value) => total + value, 0);

const LAN = `
defaults: { capacity: 10G }
routers: { a: {}, b: {}, c: {}, d: {} }
links:
  - { endpoints: ["c:xe-0/0/1", "d:xe-0/0/1"] }
lans:
  - { name: core, endpoints: ["a:xe-0/0/0", "b:xe-0/0/0", "c:xe-0/0/0"] }
`;
// a sends 1,000 to b and 2,000 to d, and d 500 to a.
const ROWS = [
  ['a', 'xe-0/0/0', 500, 3000],
  ['a', 'xe-0/0/9', 3000, 500],
  ['b', 'xe-0/0/0', 1000, 0],
  ['b', 'xe-0/0/9', 0, 1000],
  ['c', 'xe-0/0/0', 2000, 500],
  ['c', 'xe-0/0/1', 500, 2000],
  ['d', 'xe-0/0/1', 2000, 500],
  ['d', 'xe-0/0/9', 500, 2000],
];
const onLan = (rows) => counted(csvOf(rows), undefined, LAN);

test("a port's counters are its two arcs, and no edge", () => {
  const { counters, network, text } = onLan(ROWS);
  expect(counters).toEqual([2000, 500, 3000, 500, 0, 1000, 500, 2000, 3000, 0, 0, 500, 500, 1000, 0, 2000]);
  const rates = [1, 3, 15].map((pair) => Math.round(network.periods[0].low[pair] / 50) * 50);
  expect(rates).toEqual([1000, 2000, 500]);
  expect(text).not.toMatch(/counter-|misfit/);
});

test('a port with no counters, a full one and a LAN that does not balance are named', () => {
  expect(onLan(ROWS.toSpliced(2, 1)).text).toContain('traffic from b to core and core to b');
  const hosts = onLan(ROWS.with(2, ['b', 'xe-0/0/0', 9900, 0]).with(3, ['b', 'xe-0/0/9', 0, 9900])).text;
  expect(hosts).toContain('The ports on core send 3.5 Gbit/s, but receive 12.4 Gbit/s');
  expect(hosts).toContain('a full link from core to b');
  expect(onLan(ROWS.with(2, ['b', 'xe-0/0/0', 30000, 0])).text).toContain('b:xe-0/0/0 receives 30 Gbit/s');
});

test('traffic that leaves at the routers of an exit may go to it or to them, and the other matrices have both', () => {
  const inventory = `
defaults: { capacity: 10G }
routers: { x: {}, a: {}, b: {}, y: {} }
links:
  - { endpoints: ["x:xe-0/0/0", "a:xe-0/0/0"] }
  - { endpoints: ["a:xe-0/0/1", "b:xe-0/0/1"] }
  - { endpoints: ["b:xe-0/0/0", "y:xe-0/0/0"] }
exits: { internet: [x, y] }
`;
  const rows = [
    ['x', 'a', 3000],
    ['y', 'b', 1000],
  ].flatMap(([exit, inner, rate]) => [
    [inner, 'xe-0/0/9', rate, 0],
    [inner, 'xe-0/0/1', 0, 0],
    [inner, 'xe-0/0/0', 0, rate],
    [exit, 'xe-0/0/0', rate, 0],
    [exit, 'xe-0/0/9', 0, rate],
  ]);
  const { network, text } = counted(csvOf(rows), undefined, inventory);
  const all = [network.periods, ...network.alternatives].map(([period]) => period);
  const shares = all.map(({ low }) => (low[5 + 4] + low[10 + 4]) / 4000);
  expect(shares[0]).toBeGreaterThan(0.6);
  expect(Math.max(...shares)).toBeGreaterThan(0.95);
  expect(Math.min(...shares)).toBeLessThan(0.15);
  for (const period of all) {
    const { load } = evaluate({ ...modelOf(network), periods: [period] }, currentMetrics(network));
    expect(Math.abs(load.low[1] - 3000) + Math.abs(load.low[4] - 1000)).toBeLessThan(200);
  }
  expect(text).toMatch(/cannot tell traffic to an exit.*The estimate sends [\d.]+ Gbit\/s to internet/s);
});

test('over LANs, areas and exits, counters read what the evaluator routes, and sums along paths are their transpose', () => {
  for (let seed = 1; seed <= 9; seed++) {
    const network = randomOspfNetwork(seed, { areas: 1 + (seed % 3), stubs: false });
    const [model, metrics, random] = [modelOf(network), currentMetrics(network), new Random(seed)];
    const { nodes, arcs, routers } = model.graph;
    const demands = network.periods[0].low.map(
      (_, pair, low) => low[(pair % nodes) * nodes + Math.floor(pair / nodes)],
    );
    const routes = new Routes(model, metrics.low);
    const counters = routes.count(demands);
    const { load } = evaluate(model, metrics);
    expect(sum(load.low.map((rate, arc) => Math.abs(rate - counters[arc])))).toBeLessThan(1e-6);
    expect(sum(counters.subarray(arcs + routers))).toBeCloseTo(sum(demands), 6);
    const weights = Float64Array.from({ length: counterCount(model.graph) }, () => random.next());
    const along = routes.sumAlong(weights);
    expect(sum(demands.map((rate, pair) => rate * along[pair]))).toBeCloseTo(
      sum(counters.map((rate, i) => rate * weights[i])),
      6,
    );
  }
});
