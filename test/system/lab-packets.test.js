import { expect, test } from 'vitest';
import { converge } from '../../src/lab/converge.ts';
import { check, planLab, wavesOf } from '../../src/lab/rehearse.ts';
import { traceAll } from '../../src/lab/trace.ts';
import { CLASSES } from '../../src/network/model.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { routeClass } from '../../src/routing/evaluate.ts';
import { currentMetrics, modelOf } from '../../src/routing/graph.ts';
import { framesSent, labOf, send } from '../support/lab.js';
import { networkOf } from '../support/networks.js';

const templates = loadTemplates();
const bothWays = (metrics) => Int32Array.from(metrics.flatMap((metric) => [metric, metric]));

test('interface counters show the predicted split of each class, and a wrong metric is caught', async () => {
  // Two splits in a row, where a hash that is the same at each hop would leave links idle; the first is over parallel links.
  const ends = [
    [0, 1],
    [0, 1],
    [0, 2],
    [1, 3],
    [1, 4],
    [2, 4],
    [3, 5],
    [4, 5],
  ];
  const FLOWS = 600;
  const network = networkOf({
    size: 6,
    links: ends.map((pair) => ({ ends: pair, capacity: 10_000 })),
    high: [[0, 5, FLOWS]],
    low: [[0, 5, FLOWS]],
  });
  const metrics = { high: bothWays([1, 9, 1, 1, 1, 1, 1, 1]), low: bothWays([1, 1, 9, 1, 1, 1, 1, 1]) };
  const lab = await labOf(network);
  for (const { files } of wavesOf(await planLab(lab, metrics, templates))) await lab.apply(files);
  expect(await check(lab, 'planned', metrics)).toMatchObject({ ok: true });

  const worked = { high: [300, 0, 300, 150, 150, 300, 150, 450], low: [300, 300, 0, 300, 300, 0, 300, 300] };
  const ROUNDS = 5;
  for (const name of CLASSES) {
    const [{ load }] = routeClass(modelOf(network), name, metrics[name]);
    expect([...load].filter((_, arc) => arc % 2 === 0)).toEqual(worked[name]);
    const before = framesSent(lab);
    send(lab, Array(FLOWS).fill({ from: 0, to: 5, dscp: name === 'high' ? 46 : 0 }), ROUNDS, 0.05);
    const flows = framesSent(lab).map((frames, arc) => (frames - before[arc]) / ROUNDS);
    for (const [arc, predicted] of load.entries()) {
      // Four standard deviations of a fair hash, and one flow's worth of hellos.
      const leeway = 4 * Math.sqrt(predicted * (1 - predicted / FLOWS)) + 1;
      expect(Math.abs(flows[arc] - predicted), `${name}, arc ${arc}: ${flows[arc]}`).toBeLessThan(leeway);
    }
  }

  await lab.apply(new Map([['r0', 'cost high eth3 2\n']]));
  const wrong = await check(lab, 'wrong', metrics);
  expect(wrong.ok).toBe(false);
  expect(wrong.mismatches).toContainEqual({
    class: 'high',
    router: 'r0',
    destination: 'r5',
    predicted: ['r1 (eth1)', 'r2 (eth3)'],
    found: ['r1 (eth1)'],
  });
  expect(wrong.mismatches.filter((mismatch) => mismatch.class === 'low')).toEqual([]);
});

test('classifying while the topologies differ loops packets, and no prefix of the planned order does', async () => {
  // To r2, the low class goes r1 → r0 → r2, and the high class is to go r0 → r1 → r2.
  const links = [{ ends: [0, 1] }, { ends: [1, 2], metric: 5 }, { ends: [0, 2] }].map((link) => ({
    ...link,
    capacity: 1000,
  }));
  const lab = await labOf(networkOf({ size: 3, links, high: [[0, 2, 1]], low: [[1, 2, 1]] }));
  const current = currentMetrics(lab.network);
  const plan = await planLab(lab, { high: bothWays([1, 1, 5]), low: current.low }, templates);
  const failures = async () => {
    await converge(lab);
    const traces = await traceAll(lab, current);
    expect(traces).toHaveLength(12);
    return traces.filter(({ outcome }) => outcome === 'looped' || outcome === 'lost');
  };
  const files = (stage, key) =>
    new Map(
      plan.routers.flatMap(({ name, steps }) =>
        steps.filter((step) => step.stage === stage).map((step) => [name, step[key]]),
      ),
    );

  await converge(lab);
  const order = wavesOf(plan).flatMap((wave) => [...wave.files].map((file) => ({ stage: wave.stage, file })));
  expect(order.map(({ stage }) => stage[0]).join('')).toMatch(/^tttcccm+$/);
  for (const { stage, file } of order) {
    await lab.apply(new Map([file]));
    // Until every router has the high instance, it cannot converge, and nothing uses it.
    const found =
      stage === 'topology'
        ? (await traceAll(lab, current)).filter(({ outcome }) => outcome !== 'as predicted')
        : await failures();
    expect(found, `${stage} on ${file[0]}`).toEqual([]);
  }

  // The state that classifying first passes through: both sets of metrics, and r0 classifies before r1.
  await lab.apply(new Map([['r1', files('classify', 'rollback').get('r1')]]));
  expect(await failures()).toContainEqual({
    class: 'high',
    from: 'r0',
    to: 'r2',
    path: ['r0', 'r1', 'r0', 'r1'],
    outcome: 'looped',
  });
});
