import { expect, test } from 'vitest';
import { elementsOf, withoutOwnTraffic } from '../../src/plan/elements.ts';
import { routeUnderFailures } from '../../src/routing/failure-loads.ts';
import { currentMetrics, modelOf, withLinksDown } from '../../src/routing/graph.ts';
import { routeAfresh } from '../../src/routing/route-class.ts';
import { randomNetwork, randomOspfNetwork } from '../support/networks.js';

const figures = (routed) => routed.flatMap(({ load, cutOff, sla }) => [...load, cutOff, ...Object.values(sla)]);

const KINDS = {
  'several periods': (seed) => randomNetwork(seed, { extra: seed, periodCount: 2 }),
  'LANs and exits': (seed) => randomOspfNetwork(seed, { areas: 1, lans: 2, exits: 2 }),
  'areas and exits': (seed) => randomOspfNetwork(seed, { areas: 3, lans: seed % 2, exits: 2, stubs: seed % 3 > 0 }),
};

test.each(Object.keys(KINDS))('the engine gives the plain figures under every failure, with %s', (kind) => {
  let [late, lost] = [0, 0];
  for (let seed = 1; seed <= 12; seed++) {
    const network = KINDS[kind](seed);
    for (const router of network.routers) router.maxPaths = 1 + (seed % 3);
    const whole = modelOf(network);
    // Large packets make queueing delay tip pairs whose paths stay.
    const sla = { kind: seed % 2 ? 'sla' : 'load', delayBound: 5.37 + seed, packetSize: seed > 4 ? 20_000 : 1500 };
    const objective = { ...whole.objective, ...sla };
    const model = { ...whole, objective };
    const metrics = withLinksDown(currentMetrics(network), seed % 4 === 0 ? [0, 1] : []);
    const request = { trafficClass: 'high', metric: metrics.high, timed: true };
    const outages = elementsOf(network);
    const cutOff = routeAfresh(model, request).map((routed) => routed.cutOff);
    for (const [index, found] of routeUnderFailures(model, { ...request, outages, cutOff }).entries()) {
      const metric = withLinksDown(metrics, outages[index].links).high;
      const plain = routeAfresh(withoutOwnTraffic(model, [outages[index]]), { ...request, metric });
      const expected = figures(plain);
      expect(figures(found).filter((figure, i) => !(Math.abs(figure - expected[i]) < 1e-7))).toEqual([]);
      expect(found.map((routed) => routed.cutOff > 0)).toEqual(plain.map((routed) => routed.cutOff > 0));
      late += plain[0].sla.violations;
      lost += plain[0].cutOff;
    }
  }
  expect(Math.min(late, lost)).toBeGreaterThan(0);
});
