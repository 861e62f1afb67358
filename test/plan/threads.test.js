import { expect, test } from 'vitest';
import { Threads } from '../../src/plan/threads/threads.ts';
import { evaluate, routeClass } from '../../src/routing/evaluate.ts';
import { currentMetrics, modelOf } from '../../src/routing/graph.ts';
import { routeAfresh } from '../../src/routing/route-class.ts';
import { randomNetwork } from '../support/networks.js';

test('metrics are routed once, and other metrics or traffic are never taken for them', () => {
  const network = randomNetwork(1);
  const [{ model }, metrics] = [new Threads(modelOf(network)), currentMetrics(network)];
  const afresh = (periods = network.periods) => evaluate(modelOf({ ...network, periods }), metrics);
  expect(routeClass(model, 'high', metrics.high)).toBe(routeClass(model, 'high', metrics.high.slice()));
  expect(evaluate(model, metrics)).toEqual(afresh());
  metrics.low.fill(1);
  expect(evaluate(model, metrics)).toEqual(afresh());
  const { periods } = randomNetwork(2);
  expect(evaluate({ ...model, periods }, metrics)).toEqual(afresh(periods));
});

test('a worker does a job that the main thread leaves to it, and its faults come up on the main thread', async () => {
  const network = randomNetwork(1, { size: 80, extra: 60 });
  const threads = new Threads(modelOf(network));
  threads.spawn(2);
  const request = { trafficClass: 'low', metric: currentMetrics(network).low, timed: false };
  const expected = routeAfresh(threads.model, request);
  const [routed, faulty] = [request, { ...request, metric: null }].map((input) => threads.start('routeAfresh', input));
  await expect.poll(() => threads.answers[0], { timeout: 60_000 }).toBe(2);
  expect(routed()).toEqual(expected);
  expect(faulty).toThrow(TypeError);
  await threads.close();
});
