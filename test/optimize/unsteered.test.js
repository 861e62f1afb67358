import { expect, test } from 'vitest';
import { Random } from '../../src/network/random.ts';
import { problemOf } from '../../src/optimize/problem.ts';
import { scoreCurrent } from '../../src/plan/score-current.ts';
import { Scenario } from '../../src/routing/engine/scenario.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { brokenBy, metricsOf, subsetsOf } from '../support/guards.js';
import { KINDS } from '../support/metrics.js';
import { networkOf, randomNetwork } from '../support/networks.js';
import { planOf, randomMetrics, withMetrics } from '../support/plans.js';

const plan = async (network, options) => (await planOf(network, options)).plan;
const onLow = ({ low }) => ({ high: low, low });

/** Both topologies are deployed, and a low ceiling leaves only today's figures as limits. */
function deployed(seed) {
  const network = randomNetwork(seed, {
    size: 7,
    objective: { kind: KINDS[seed % 3], delayBound: 15 },
    guards: { ceiling: 0.2, sla: seed % 2 === 0 },
    periodCount: seed % 4 === 0 ? 2 : 1,
  });
  const reversed = network.periods.map((period) => ({ ...period, high: period.high.toReversed() }));
  const more = { statedDeployed: true, unsteered: true, ...(seed % 3 === 0 && { alternatives: [reversed] }) };
  return { ...withMetrics(network, randomMetrics(network, seed, 4)), ...more };
}

test.each([1, 2, 3])('the engine follows both outcomes move by move (seed %i)', (seed) => {
  const problem = problemOf({ ...deployed(seed), periods: deployed(4).periods });
  const random = new Random(seed);
  const metrics = { high: problem.current.high.slice(), low: problem.current.low.slice() };
  const scenario = new Scenario(problem, metrics, { timed: true });
  for (let move = 0; move < 60; move++) {
    const [name, arc, value] = [move % 3 ? 'low' : 'high', random.below(problem.graph.arcs), 1 + random.below(6)];
    scenario.flows[name].set(arc, value);
    scenario.price();
    scenario.complete();
    if (move % 2) scenario.undo();
    else [metrics[name][arc]] = [value, scenario.commit()];
    const [steered, not] = [metrics, onLow(metrics)].map((each) => evaluate(problem, each));
    const phi = evaluate({ ...problem, objective: { ...problem.objective, kind: 'load' } }, onLow(metrics)).score.cost;
    const cost = problem.objective.kind === 'utilization' ? not.score.maxUtilization : phi.high + phi.low;
    expect(scenario.low / ((steered.score.cost.low + cost) / 2)).toBeCloseTo(1, 9);
    for (const [row, { score }] of [...steered.periods, ...not.periods].entries()) {
      expect(scenario.peaks().total[row]).toBeCloseTo(score.maxUtilization, 9);
      expect(scenario.slaViolations(row)).toBe(score.slaViolations);
    }
  }
});

test('plans keep every guard in both outcomes, which those that count on steering do not', async () => {
  let [changed, harmed] = [0, 0];
  for (let seed = 3; seed <= 6; seed++) {
    const network = deployed(seed);
    const problem = problemOf(network);
    const made = await plan(network);
    expect(brokenBy(network, made)).toEqual([]);
    expect(made.guards.broken).toEqual([]);
    const [today, planned] = [problem.current, metricsOf(made)].map((each) => evaluate(problem, onLow(each)).score);
    expect(made.unsteered).toMatchObject(planned);
    expect(made.guards.unsteered.peak).toMatchObject({
      current: today.maxUtilization,
      planned: planned.maxUtilization,
    });
    const cost = ({ cost }) => (network.objective.kind === 'load' ? cost.high + cost.low : 0);
    expect(cost(planned)).toBeLessThanOrEqual(cost(today) * (1 + 1e-8));
    if (made.changes.low > 0) changed++;
    if (brokenBy(network, await plan({ ...network, unsteered: false })).length > 0) harmed++;
  }
  expect(changed).toBeGreaterThan(2);
  expect(harmed).toBeGreaterThan(1);
});

test('a wave’s peak is that of its worst part in the worse outcome', async () => {
  const network = deployed(1);
  const problem = problemOf(network);
  const made = await plan(network);
  const planned = metricsOf(made);
  const waves = made.rollout.waves.map((wave) => wave.map((name) => Number(name.slice(1))));
  for (const [index, { peakWithin }] of made.rollout.stages.at(-1).waves.entries()) {
    const peaks = subsetsOf(waves[index]).flatMap((part) => {
      const moved = [...waves.slice(0, index).flat(), ...part];
      const mix = (name) =>
        planned[name].map((own, arc) => (moved.includes(problem.graph.from[arc]) ? own : problem.current[name][arc]));
      return ['high', 'low'].map(
        (name) => evaluate(problem, { high: mix(name), low: mix('low') }).score.maxUtilization,
      );
    });
    expect(peakWithin).toBeCloseTo(Math.max(...peaks), 9);
  }
});

/** Both classes share a wide link. The narrow one would suit the low class alone. */
const shared = (more) =>
  networkOf({
    size: 2,
    links: [
      { ends: [0, 1], capacity: 10 },
      { ends: [0, 1], capacity: 3, metric: 2 },
    ],
    high: [[0, 1, 7]],
    low: [[0, 1, 2]],
    ...more,
  });

test('the low class is not sent where marked traffic could not follow it', async () => {
  const [steered, doubtful] = [await plan(shared()), await plan(shared({ unsteered: true }))];
  expect(steered).toMatchObject({ unsteered: null, guards: { unsteered: null }, changes: { low: 1 } });
  expect(doubtful).toMatchObject({ unsteered: { maxUtilization: 0.9 }, changes: { low: 0 } });
  expect((await plan(shared({ unsteered: true, topologies: 1 }))).unsteered).toBeNull();
});

test('evaluate gives the unsteered outcome, with whatever it is told to fail', async () => {
  const links = [1, 2, 3].map((metric) => ({ ends: [0, 1], capacity: 10 * metric, metric, highMetric: 4 - metric }));
  const network = shared({ links, unsteered: true });
  const peaks = async (fail) => {
    const { planned, unsteered } = (await scoreCurrent({ network, configs: new Map(), diagnostics: [] }, fail)).plan;
    return [planned.maxUtilization, unsteered.maxUtilization];
  };
  expect(await peaks([])).toEqual([7 / 30, 0.9]);
  expect(await peaks(['r0:ge-0/0/0.0'])).toEqual([7 / 30, 0.45]);
});

test('in a long series, the period that sets the unsteered peak is found', async () => {
  const links = [
    { ends: [0, 1], capacity: 10, highMetric: 2 },
    { ends: [0, 1], capacity: 10, metric: 2, highMetric: 1 },
  ].map((link) => ({ ...link, locked: true }));
  const rates = [
    [9, 0],
    [0, 9],
    [6, 6],
  ];
  const periods = rates.map(([high, low]) => ({ high: [[0, 1, high]], low: [[0, 1, low]] }));
  const network = networkOf({ size: 2, links, periods, unsteered: true });
  const made = await plan({ ...network, series: network.periods, periods: network.periods.slice(0, 1) });
  expect([made.maxUtilization, made.unsteered.maxUtilization]).toEqual([0.9, 1.2]);
});
