import { describe, expect, test } from 'vitest';
import { byClass, CLASSES } from '../../src/network/model.ts';
import { Random } from '../../src/network/random.ts';
import { delivered } from '../../src/optimize/bounds/area-rules.ts';
import { ascend } from '../../src/optimize/bounds/ascent.ts';
import { lowerBound } from '../../src/optimize/bounds/bound.ts';
import { Flows } from '../../src/optimize/bounds/flows.ts';
import { optimalPrices } from '../../src/optimize/bounds/linear-program.ts';
import { certify, valueAt } from '../../src/optimize/bounds/relaxation.ts';
import { tariffFor } from '../../src/optimize/bounds/tariff.ts';
import { problemOf } from '../../src/optimize/problem.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { withLinksDown } from '../../src/routing/graph.ts';
import { networkOf, randomNetwork, randomOspfNetwork, triangle } from '../support/networks.js';

const NORMAL = { effort: 'normal' };
const KINDS = ['load', 'sla', 'utilization'];
const seeds = (count) => Array.from({ length: count }, (_, i) => i + 1);
const randomMetric = (random, { arcs }) => Int32Array.from({ length: arcs }, () => 1 + random.below(5));

function boundOf(network, options = NORMAL) {
  const problem = problemOf(network);
  return lowerBound(problem, problem.current, options);
}

/** The low class of a random network, from lightly loaded to arcs that the high class fills. */
function lowRelaxation(seed, goal) {
  const problem = problemOf(randomNetwork(seed, { size: 10, rate: [40, 120, 600][seed % 3] }));
  const { graph, periods, current } = problem;
  return { goal, graph, demand: periods[0].low, ahead: evaluate(problem, current).load.high, metric: current.low };
}

describe('worked examples', () => {
  test('the triangle under the load objective', async () => {
    // The direct arc has 2/3 left and the detour 1. Low traffic fills both to a third (2/9 at 1, 1/3 at 2) and sends
    // the last 1/9 direct at 3.
    const { high, low } = await boundOf(triangle());
    expect(high).toBeCloseTo(1 / 3, 9);
    expect(low).toBeCloseTo(2 / 9 + 2 / 3 + 3 / 9, 9);
  });

  test('the triangle under the utilization objective', async () => {
    const { high, low } = await boundOf(triangle({ objective: { kind: 'utilization' } }));
    expect(high).toBeCloseTo(1 / 6, 9);
    expect(low).toBeCloseTo(1 / 2, 9);
  });

  test('an SLA penalty counts only the pairs whose quickest path is too slow', async () => {
    const links = [
      { ends: [0, 1], delay: 10 },
      { ends: [1, 2], delay: 20 },
      { ends: [0, 2], delay: 40 },
    ].map((link) => ({ ...link, capacity: 12 }));
    const high = [
      [0, 1, 1],
      [0, 2, 1],
    ];
    // A packet takes 1 ms to send, so r0 is 32 ms from r2.
    const bound = await boundOf(networkOf({ size: 3, links, high, objective: { kind: 'sla' } }));
    expect(bound).toEqual({ high: expect.closeTo(107, 9), low: 0 });
  });

  test('costs add up over periods, and peaks take the worst', async () => {
    const periods = [{ low: [[0, 2, 0.2]] }, { low: [[0, 2, 0.3]] }];
    expect((await boundOf(triangle({ periods }))).low).toBeCloseTo(0.5, 9);
    expect((await boundOf(triangle({ periods, objective: { kind: 'utilization' } }))).low).toBeCloseTo(0.15, 9);
  });

  test('with no low traffic, the total peak is the planned high peak', async () => {
    expect((await boundOf(triangle({ low: [], objective: { kind: 'utilization' } }))).low).toBe(1 / 3);
  });

  test('links that are down carry nothing, and traffic that is cut off costs nothing', async () => {
    const problem = problemOf(triangle());
    expect((await lowerBound(problem, withLinksDown(problem.current, [2]), NORMAL)).high).toBeCloseTo(2 / 3, 9);
    expect(await lowerBound(problem, withLinksDown(problem.current, [1, 2]), NORMAL)).toEqual({ high: 0, low: 0 });
  });

  test('traffic to an exit may leave by any of its routers', async () => {
    const links = [1, 2].map((to) => ({ ends: [0, to], capacity: to, metric: to }));
    const network = networkOf({
      size: 3,
      links,
      exits: [[1, 2]],
      low: [[0, 3, 1.5]],
      objective: { kind: 'utilization' },
    });
    expect((await boundOf(network)).low).toBeCloseTo(0.5, 9);
  });

  test('a port on a LAN limits what it receives, as well as what it sends', async () => {
    const lans = [{ ends: [0, 1, 2], capacity: [10, 10, 4] }];
    const low = [0, 1].map((from) => [from, 2, 1]);
    const peak = await boundOf(networkOf({ size: 3, links: [], lans, low, objective: { kind: 'utilization' } }));
    expect([peak.low, (await boundOf(networkOf({ size: 3, links: [], lans, low }))).low]).toEqual(
      [0.5, 2 + 6 - 8 / 3].map((value) => expect.closeTo(value, 9)),
    );
  });

  test('traffic within an area cannot borrow the backbone', async () => {
    const links = [0, 1].map((area) => ({ ends: [0, 1], area }));
    const network = networkOf({
      size: 2,
      links,
      areas: [1, 1],
      low: [[0, 1, 0.8]],
      objective: { kind: 'utilization' },
    });
    expect((await boundOf(network)).low).toBeCloseTo(0.8, 9);
  });

  test.each(KINDS)('on a tree, where there is only one routing, the %s bound is met', async (kind) => {
    const problem = problemOf(randomNetwork(3, { size: 12, extra: 0, objective: { kind, delayBound: 1000 } }));
    expect(await lowerBound(problem, problem.current, NORMAL)).toEqual(evaluate(problem, problem.current).score.cost);
  });
});

describe.each(KINDS)('under the %s objective', (kind) => {
  test('no metrics beat the bound, whichever method gives it', async () => {
    for (const seed of seeds(12)) {
      const random = new Random(seed);
      const size = seed % 2 ? 5 : 24;
      const objective = { kind, delayBound: 12 };
      const problem = problemOf(randomNetwork(seed, { size, periodCount: 1 + (seed % 3), objective }));
      const bound = await lowerBound(problem, problem.current, { effort: 'quick' });
      const planned = evaluate(problem, problem.current).score.cost;
      for (const trafficClass of CLASSES) {
        expect(bound[trafficClass]).toBeLessThanOrEqual(planned[trafficClass]);
        for (let i = 0; i < 20; i++) {
          const metrics = { ...problem.current, [trafficClass]: randomMetric(random, problem.graph) };
          expect(bound[trafficClass]).toBeLessThanOrEqual(
            evaluate(problem, metrics).score.cost[trafficClass] * (1 + 1e-9),
          );
        }
      }
    }
  });

  test('nor with LANs, areas and exits, if they deliver what the planned ones do', async () => {
    let compared = 0;
    for (const seed of seeds(8)) {
      const random = new Random(seed);
      const shape = { areas: 1 + (seed % 3), rate: 40 * seed, objective: { kind, delayBound: 12 } };
      const problem = problemOf(randomOspfNetwork(seed, shape));
      const planned = withLinksDown(problem.current, seed % 2 ? [] : [seed]);
      const bound = await lowerBound(problem, planned, { effort: 'quick' });
      for (const name of CLASSES) {
        expect(bound[name]).toBeLessThanOrEqual(evaluate(problem, planned).score.cost[name]);
        for (let i = 0; i < 20; i++) {
          const metric = planned[name].map((own) => own && 1 + random.below(5));
          const { cost, cutOff } = evaluate(problem, { ...planned, [name]: metric }).score;
          if (cutOff[name] > 0) continue;
          expect(bound[name]).toBeLessThanOrEqual(cost[name] * (1 + 1e-9));
          compared++;
        }
      }
    }
    expect(compared).toBeGreaterThan(150);
  });

  test('two runs agree to the last bit, and a time limit can only loosen the bound', async () => {
    const network = randomNetwork(5, { size: 45, rate: 30, objective: { kind } });
    network.periods[0].high.fill(0);
    const bound = await boundOf(network);
    expect(await boundOf(network)).toEqual(bound);
    const hurried = await boundOf(network, { ...NORMAL, timeLimit: 0 });
    expect(hurried.low).toBeGreaterThan(0);
    expect(hurried.low).toBeLessThan(bound.low);
  });
});

describe.each(['cost', 'peak'])('the least %s', (goal) => {
  test('from shortest paths is within 0.2% of the linear program, and never above it', async () => {
    for (const seed of seeds(15)) {
      const relaxation = lowRelaxation(seed, goal);
      const ratio =
        ascend(relaxation, { passes: 300, tolerance: 1e-5 }).bound /
        certify(relaxation, await optimalPrices(relaxation));
      expect(ratio).toBeGreaterThan(0.998);
      expect(ratio).toBeLessThan(1 + 1e-7);
    }
  });

  test('is found by both methods with LANs, areas and exits', async () => {
    for (const seed of seeds(6)) {
      const { graph, periods, current } = problemOf(randomOspfNetwork(seed, { rate: 200, stubs: false }));
      const demand = delivered(graph, periods[0].low, current.low);
      const relaxation = { goal, graph, demand, ahead: new Float64Array(graph.arcs), metric: current.low };
      const { bound } = ascend(relaxation, { passes: 300, tolerance: 1e-5 });
      expect(bound / certify(relaxation, await optimalPrices(relaxation))).toBeCloseTo(1, 2);
    }
  });

  test.each([
    ['demands of bits on links of 400G', 1e-6, 0],
    ['links from 4M to 400G', 100, 5],
  ])('is found by both methods with %s', async (_, rate, decades) => {
    for (const seed of seeds(5)) {
      const random = new Random(seed);
      const network = randomNetwork(seed, { rate });
      for (const link of network.links) link.capacity = 4e5 / 10 ** (decades * random.next());
      const { graph, periods, current } = problemOf(network);
      const relaxation = {
        goal,
        graph,
        demand: periods[0].low,
        ahead: new Float64Array(graph.arcs),
        metric: current.low,
      };
      expect(
        ascend(relaxation, { passes: 400, tolerance: 1e-5 }).bound /
          certify(relaxation, await optimalPrices(relaxation)),
      ).toBeCloseTo(1, 2);
    }
  });

  test('is not overstated by any prices, however wrong', async () => {
    for (const seed of seeds(15)) {
      const random = new Random(seed);
      const relaxation = lowRelaxation(seed, goal);
      const optimal = await optimalPrices(relaxation);
      const optimum = certify(relaxation, optimal);
      const wild = [Number.NaN, Infinity, -3, 0, 1e9];
      for (const spoil of [(price) => price * random.between(0.95, 1.05), () => wild[random.below(wild.length)]]) {
        expect(certify(relaxation, optimal.map(spoil))).toBeLessThanOrEqual(optimum * (1 + 1e-7));
      }
    }
  });

  test('is approached by flows that still deliver all the traffic', async () => {
    for (const seed of seeds(6)) {
      const relaxation = lowRelaxation(seed, goal);
      const { graph, demand } = relaxation;
      const tariff = tariffFor(relaxation);
      const flows = new Flows(relaxation, tariff);
      for (let pass = 0; pass < 200; pass++) {
        tariff.settle(flows.load, 5);
        flows.balance();
      }
      const surplus = new Float64Array(graph.nodes);
      const move = (from, to, rate) => {
        surplus[from] += rate;
        surplus[to] -= rate;
      };
      for (const [pair, rate] of demand.entries()) move(Math.floor(pair / graph.nodes), pair % graph.nodes, rate);
      for (const [arc, rate] of flows.load.entries()) move(graph.to[arc], graph.from[arc], rate);
      for (const left of surplus) expect(left).toBeCloseTo(0, 6);
      const ratio = valueAt(relaxation, flows.load) / certify(relaxation, await optimalPrices(relaxation));
      expect(ratio).toBeGreaterThan(1 - 1e-7);
      expect(ratio).toBeLessThan(1.02);
    }
  });
});

test.each([1e-3, 1e5])('the bound does not depend on the unit of rates (× %d)', async (factor) => {
  const problem = problemOf(randomNetwork(2));
  const times = (rates) => rates.map((rate) => rate * factor);
  const scaled = {
    ...problem,
    graph: { ...problem.graph, capacity: times(problem.graph.capacity) },
    periods: problem.periods.map((period) => byClass((trafficClass) => times(period[trafficClass]))),
  };
  const [plain, other] = [
    await lowerBound(problem, problem.current, NORMAL),
    await lowerBound(scaled, problem.current, NORMAL),
  ];
  expect(other.low / factor / plain.low).toBeCloseTo(1, 7);
});
