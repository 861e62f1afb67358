import { describe, expect, test } from 'vitest';
import { byClass } from '../../src/network/model.ts';
import { Random } from '../../src/network/random.ts';
import { peakRange } from '../../src/plan/uncertainty.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { currentMetrics, modelOf } from '../../src/routing/graph.ts';
import { busiest, estimate } from '../../src/traffic/estimate/estimate.ts';
import { Estimator, routesOf } from '../../src/traffic/estimate/estimator.ts';
import { fit } from '../../src/traffic/estimate/fit.ts';
import { logNormals } from '../../src/traffic/estimate/scatter.ts';
import { counted, csvOf, LINE, ROWS } from '../support/counters.js';
import { randomNetwork } from '../support/networks.js';
import { planOf, randomMetrics } from '../support/plans.js';

const SIZE = 10;
const sum = (values) => values.reduce((total, value) => total + value, 0);
const errorOf = (found, wanted) => sum(wanted.map((rate, i) => Math.abs(found[i] - rate))) / sum(wanted);

/** What the counters read, by the evaluator. */
function countersOf(model, metrics, period) {
  const { load } = evaluate({ ...model, periods: [period] }, metrics);
  return byClass((name) => {
    const edges = new Float64Array(2 * SIZE);
    for (const [pair, rate] of period[name].entries()) {
      edges[Math.floor(pair / SIZE)] += rate;
      edges[SIZE + (pair % SIZE)] += rate;
    }
    return Float64Array.of(...load[name], ...edges);
  });
}

/** A network whose demands stray from gravity by `scatter`, with its counters by class or, with `mixed`, of both together. */
function setUp(seed, { scatter = 0.7, mixed = false } = {}) {
  const random = new Random(seed);
  const network = randomNetwork(seed, { size: SIZE });
  const masses = logNormals(random, SIZE, 0.5);
  const gravity = (pair) => (pair % (SIZE + 1) ? masses[Math.floor(pair / SIZE)] * masses[pair % SIZE] : 0);
  const low = logNormals(random, SIZE * SIZE, scatter).map((factor, pair) => 8 * factor * gravity(pair));
  const truth = { name: 'p', low, high: low.map((rate) => rate * (mixed ? 0.25 : random.between(0.1, 0.4))) };
  const [model, current] = [modelOf(network), currentMetrics(network)];
  const counters = countersOf(model, current, truth);
  const none = counters.low.map(() => Number.NaN);
  const total = counters.low.map((rate, i) => rate + counters.high[i]);
  const parts = mixed ? { total, high: none, low: none } : { total: none, ...counters };
  return {
    network,
    model,
    current,
    truth,
    counters,
    measurement: { name: 'p', highShare: 0.2, noise: 0.02, ...parts },
  };
}

test('the fit is the one that scaling for each counter in turn arrives at', () => {
  const random = new Random(3);
  const rows = Array.from({ length: 6 }, () => Array.from({ length: 20 }, () => random.below(2)));
  const times = (demands) => Float64Array.from(rows, (row) => sum(row.map((share, pair) => share * demands[pair])));
  const [prior, measured] = [logNormals(random, 20, 1), times(logNormals(random, 20, 1))];
  let scaled = prior;
  for (let step = 0; step < 3000; step++) {
    const factor = measured[step % 6] / times(scaled)[step % 6];
    scaled = scaled.map((rate, pair) => (rows[step % 6][pair] ? rate * factor : rate));
  }
  const observer = {
    count: (demands, counters) => counters.set(times(demands)),
    sumAlong: (weights, sums) => sums.set(prior.map((_, pair) => sum(rows.map((row, i) => row[pair] * weights[i])))),
  };
  expect(errorOf(scaled, prior)).toBeGreaterThan(0.1);
  expect(errorOf(fit(observer, prior, measured, 1e-6), scaled)).toBeLessThan(1e-4);
});

describe.each([false, true])('with the classes counted together: %s', (mixed) => {
  test.each([1, 2, 3])('the estimate and every alternative give the counters of network %d', (seed) => {
    const { model, current, counters, measurement } = setUp(seed, { mixed });
    const { periods, alternatives } = estimate(model, current, [measurement]);
    const found = countersOf(model, current, periods[0]);
    for (const name of ['high', 'low']) expect(errorOf(found[name], counters[name])).toBeLessThan(0.005);
    const total = ({ high, low }) => low.map((rate, i) => rate + high[i]);
    for (const [other] of alternatives) {
      expect(errorOf(total(countersOf(model, current, other)), total(counters))).toBeLessThan(0.03);
      expect(errorOf(other.low, periods[0].low)).toBeGreaterThan(0.1);
    }
    expect(estimate(model, current, [measurement]).alternatives).toEqual(alternatives);
  });
});

test('a gravity matrix is found again, and the scatter of others is told from their counters', () => {
  const estimatorOf = ({ model, current, measurement }) => new Estimator(routesOf(model, current), measurement);
  const exact = setUp(4, { scatter: 0, mixed: true });
  expect(errorOf(estimatorOf(exact).best().low, exact.truth.low)).toBeLessThan(0.005);
  const told = (scatter) => sum([1, 2, 3, 4].map((seed) => estimatorOf(setUp(seed, { scatter })).scatter)) / 4;
  expect(Math.abs(told(0.6) - 0.6)).toBeLessThan(0.25);
  expect(Math.abs(told(1.5) - 1.5)).toBeLessThan(0.4);
});

test('the range holds the true peak under other metrics in nine cases of ten, and is narrow under those in use', () => {
  const inside = Array.from({ length: 10 }, (_, seed) => {
    const { network, model, current, truth, measurement } = setUp(seed + 10, { mixed: true });
    const estimated = {
      ...network,
      periods: [new Estimator(routesOf(model, current), measurement).best()],
      measurements: [measurement],
    };
    if (seed === 0) expect(peakRange(estimated, current).reduce((least, most) => most / least)).toBeLessThan(1.15);
    const metrics = randomMetrics(network, seed);
    const [least, most] = peakRange(estimated, metrics);
    const peak = evaluate({ ...model, periods: [truth] }, metrics).score.maxUtilization;
    return least <= peak && peak <= most;
  });
  expect(inside.filter(Boolean).length).toBeGreaterThanOrEqual(9);
});

test('of too many periods, the fullest are estimated', () => {
  const { model, measurement } = setUp(1, { mixed: true });
  const all = Array.from({ length: 300 }, (_, i) => ({
    ...measurement,
    total: measurement.total.map((rate) => rate * i),
  }));
  expect(busiest(model.graph, all).map((one) => all.indexOf(one))).toEqual([...all.keys()].slice(12));
});

describe('from an inventory', () => {
  test('the estimate has the growth and the stated share', () => {
    const [{ high, low }] = counted(csvOf(ROWS), '{ counters: c.csv, high_share: 20% }', `growth: 1.5\n${LINE}`).network
      .periods;
    // The counters fix what ams sends, and what crosses fra in both directions together.
    expect((high[1] + high[2]) / 3000).toBeCloseTo(0.3, 2);
    expect((low[2] + low[6]) / 3200).toBeCloseTo(1.2, 2);
  });

  test('traffic that enters and leaves at one router is not sent over a link', () => {
    const { network, said } = counted(csvOf(ROWS.with(1, ['ams', 'xe-0/0/9', 8000, 6600])));
    expect(said).toEqual([]);
    const { low } = network.periods[0];
    expect([low[0], (low[1] + low[2]) / 3000]).toEqual([0, expect.closeTo(1, 2)]);
  });

  test('a router with only links, which balance, carries only transit traffic', () => {
    const through = [
      ['ams', 'xe-0/0/0', 50, 900],
      ['fra', 'Te0/1', 900, 50],
      ['fra', 'Te0/2', 50, 900],
      ['lon', 'xe-0/0/0', 900, 50],
    ];
    const { network, codes } = counted(csvOf([...through, ['ams', 'edge', 900, 50], ['lon', 'edge', 50, 900]]));
    expect([codes, [...network.periods[0].low].map(Math.round)]).toEqual([
      ['transit-router'],
      [0, 0, 900, 0, 0, 0, 50, 0, 0],
    ]);
    // Here fra takes in 400 more than it gives out.
    expect(counted(csvOf(ROWS.toSpliced(4, 1))).codes).toEqual(['counter-missing']);
  });

  test('a new router, whose links would be the shortest way, has no part in the counted traffic', () => {
    const links = '  - { endpoints: [ams, new], metric: 1 }\n  - { endpoints: [lon, new], metric: 1 }\n';
    const built = LINE.replaceAll('"] }', '"], metric: 10 }').replace('routers: {', 'routers: { new: { new: true },');
    const { network, said } = counted(csvOf(ROWS), undefined, built + links);
    const { low } = network.periods[0];
    expect([said, sum(low.subarray(0, 4)), (low[6] + low[7]) / 3000]).toEqual([[], 0, expect.closeTo(1, 2)]);
  });

  test('a long series is planned on a few periods, the busiest among them', () => {
    const rows = Array.from({ length: 12 }, (_, hour) =>
      ROWS.map(([r, i, ...rates]) => [
        r,
        i,
        ...rates.map((rate) => rate * (hour === 7 ? 2 : 1 + hour / 20)),
        `${hour + 10}:00`,
      ]),
    );
    const { network } = counted(csvOf(rows.flat(), 'router,interface,in_mbps,out_mbps,time'));
    expect(network.series).toHaveLength(12);
    expect(network.periods.map(({ name }) => name)).toContain('17:00');
    for (const periods of network.alternatives) expect(periods).toHaveLength(network.periods.length);
  });

  test('counters that no traffic on these metrics could give are reported', () => {
    const detour = `${LINE}  - { endpoints: ["ams:xe-0/0/1", "lon:xe-0/0/1"], metric: 500 }\n`;
    const rows = [
      ...ROWS.with(1, ['ams', 'xe-0/0/9', 7000, 1600]).with(6, ['lon', 'xe-0/0/9', 1800, 6800]),
      ['ams', 'xe-0/0/1', 0, 4000],
      ['lon', 'xe-0/0/1', 4000, 0],
    ];
    expect(counted(csvOf(rows), undefined, detour).text).toMatch(
      /The estimate misses the link counters by \d\d.*From ams to lon it has 0 Mbit\/s, and the counters 4 Gbit\/s/,
    );
    const idle = [...ROWS, ['ams', 'xe-0/0/1', 0, 0], ['lon', 'xe-0/0/1', 0, 0]];
    expect(counted(csvOf(idle), undefined, detour).codes).toEqual(['idle-link']);
  });

  test('the plan says that it is estimated, and spends no headroom unless a ceiling is stated', async () => {
    const { network } = counted(csvOf(ROWS));
    const { plan } = await planOf(network);
    const [least, most] = plan.peakRange;
    expect(plan.traffic).toMatchObject({ estimated: true, modelled: false, peakRange: [least, most] });
    expect([least < 0.3, most > 0.3, most - least < 0.05]).toEqual([true, true, true]);
    expect(network.guards.peakCeiling).toBe(0);
    expect(
      counted(csvOf(ROWS), undefined, `guards: { ceiling: 80% }\n${LINE}`).network.guards.peakCeiling,
    ).toBeUndefined();
    const measured = (await planOf({ ...network, measurements: undefined, alternatives: undefined })).plan;
    expect([measured.traffic.estimated, measured.peakRange]).toEqual([false, null]);
  });
});
