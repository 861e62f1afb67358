import { expect, test } from 'vitest';
import { depthOf } from '../../src/plan/depth.ts';
import { elementsOf, findElements } from '../../src/plan/elements.ts';
import { analyseFailures } from '../../src/plan/failures.ts';
import { scoreCurrent } from '../../src/plan/score-current.ts';
import { Threads } from '../../src/plan/threads/threads.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { currentMetrics, modelOf } from '../../src/routing/graph.ts';
import { networkOf, randomNetwork } from '../support/networks.js';
import { planOf, randomMetrics, withMetrics } from '../support/plans.js';

const score = (network, fail) => scoreCurrent({ network, configs: new Map(), diagnostics: [] }, fail);
const rounded = (value) =>
  JSON.parse(JSON.stringify(value, (_, n) => (typeof n === 'number' ? Number(n.toPrecision(9)) : n)));

function without(network, { kind, name, links }) {
  const size = network.routers.length;
  const gone = kind === 'router' ? Number(name.slice(1)) : -1;
  const others = (rates) =>
    rates.map((rate, pair) => (pair % size === gone || Math.floor(pair / size) === gone ? 0 : rate));
  const periods = network.periods.map((period) => ({ ...period, high: others(period.high), low: others(period.low) }));
  const left = { ...network, periods, links: network.links.filter((_, link) => !links.includes(link)) };
  return evaluate(modelOf(left), currentMetrics(left)).score;
}

test.each(['load', 'sla', 'utilization'])("a failure's result is that of the network without it (%s)", async (kind) => {
  for (let seed = 1; seed <= 6; seed++) {
    const network = randomNetwork(seed, { extra: seed, periodCount: 1 + (seed % 2), objective: { kind } });
    for (const link of [0, 3]) network.links[link].srlg = ['duct'];
    const metrics = randomMetrics(network, seed);
    const { cases, omitted } = (await planOf(network, { metrics })).plan.failures;
    expect([cases.length, omitted]).toEqual([network.links.length + 1 + network.routers.length, 0]);
    for (const failure of cases) {
      expect(rounded(failure.current)).toEqual(rounded(without(network, failure)));
      expect(rounded(failure.planned)).toEqual(rounded(without(withMetrics(network, metrics), failure)));
    }
    const some = cases[seed];
    expect(rounded((await score(network, [some.name])).plan.current)).toMatchObject(rounded(some.current));
  }
});

const spur = () =>
  networkOf({
    size: 4,
    links: [
      [0, 1],
      [1, 0],
      [1, 2],
      [0, 2],
      [2, 3],
    ].map((ends, i) => ({ ends, capacity: 10, srlg: i < 2 ? ['duct'] : [] })),
    high: [[0, 3, 1]],
    low: [[0, 1, 8]],
  });

test('a failure that splits the network is a finding beside the others', async () => {
  const { cases } = (await score(spur())).plan.failures;
  const named = (name) => cases.find((failure) => failure.name === name).current;
  expect(named('r2:r3').cutOff).toEqual({ high: 1, low: 0 });
  expect(named('r3').cutOff).toEqual({ high: 0, low: 0 });
  expect(named('r0:r1#1').maxUtilization).toBeCloseTo(0.8);
  expect(named('@duct').maxUtilization).toBeCloseTo(0.9);
});

test.each([
  ['r2:r1', [2]],
  ['r0:r1#2', [1]],
  ['r1:r0#1', [0]],
  ['r1:ge-0/0/1', [1]],
  ['@duct', [0, 1]],
  ['r2', [2, 3, 4]],
])('--fail %s', (spec, links) => {
  expect(findElements(spur(), [spec])[0].links).toEqual(links);
});

test.each([
  ['r0:r1', '"r0:r1" could be any of 2 parallel links'],
  ['r0:r1#3', 'No link is named "r0:r1#3"'],
  ['r0:r3', 'No link is named "r0:r3"'],
  ['r0:r0', 'No link is named "r0:r0"'],
  ['r9:r0', 'No router is named "r9"'],
  ['@dcut', 'No shared-risk group is named "@dcut"'],
])('--fail %s is refused', (spec, message) => {
  expect(() => findElements(spur(), [spec])).toThrow(message);
});

function analysed(network, threadsOf, effort) {
  const [model, metrics] = [modelOf(network), currentMetrics(network)];
  const routing = { metrics, intact: evaluate(model, metrics) };
  const sides = { current: routing, planned: routing };
  return analyseFailures(threadsOf(model), elementsOf(network), sides, depthOf(model, effort))();
}

test("a large network has its riskiest failures analysed and the rest counted, by the engine's loads", () => {
  const network = randomNetwork(3, { size: 110, extra: 350 });
  const { cases, omitted } = analysed(network, (model) => new Threads(model), 'quick');
  expect(omitted).toBeGreaterThan(0);
  expect(cases.length + omitted).toBe(elementsOf(network).length);
  for (const kind of ['link', 'router']) {
    const last = cases.findLast((failure) => failure.kind === kind);
    const { cost, maxUtilization } = without(network, last);
    expect(last.planned.cost.low / cost.low).toBeCloseTo(1, 8);
    expect(last.planned.maxUtilization).toBeCloseTo(maxUtilization, 8);
  }
});

test('a failure on which the engine and the plain evaluator disagree is not printed', () => {
  const misled = (model) => ({
    model,
    start: (name, input) => new Threads(model).start(name, { ...input, metric: input.metric.map(() => 1) }),
  });
  expect(() => analysed(randomNetwork(3, { size: 60, extra: 80 }), misled)).toThrow(/disagree/);
});

test("the engine's rounding on a very slow link is no disagreement", () => {
  const network = randomNetwork(3, { size: 60, extra: 80, rate: 1e5 });
  for (const rates of [network.periods[0].high, network.periods[0].low]) {
    for (let other = 0; other < 59; other++) rates[other * 60 + 59] = rates[59 * 60 + other] = 1e-5;
  }
  for (const link of network.links) link.capacity = link.ends.some(({ router }) => router === 59) ? 0.01 : 1e8;
  expect(analysed(network, (model) => new Threads(model)).omitted).toBe(0);
});

test('a plan that makes the worst failure worse says so', async () => {
  const links = [
    { ends: [0, 1], capacity: 10 },
    { ends: [0, 1], capacity: 10, metric: 2 },
    { ends: [0, 1], capacity: 2, metric: 3 },
  ];
  const network = networkOf({ size: 2, links, low: [[0, 1, 4]] });
  const { high, low } = currentMetrics(network);
  const { plan } = await planOf(network, { metrics: { high, low: low.with(2, 4) } });
  expect(plan.warnings.find(({ code }) => code === 'worse-failure').message).toMatch(
    /r0:r1#1 takes a link to 200.0%, against 40.0%/,
  );
});

test('the queue is sized for the load under failure', async () => {
  const links = [0, 1].map(() => ({ ends: [0, 1], capacity: 100 }));
  const network = networkOf({ size: 2, links, high: [[0, 1, 50]], platform: () => 'ios' });
  const { predicted } = await planOf(network, { metrics: currentMetrics(network) });
  const percents = (router) => predicted.get(router).facts.interfaces.flatMap(({ queuePercent }) => queuePercent ?? []);
  expect([percents('r0'), percents('r1')]).toEqual([
    [60, 60],
    [10, 10],
  ]);
});
