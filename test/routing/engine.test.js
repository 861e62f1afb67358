import { expect, test } from 'vitest';
import { Random } from '../../src/network/random.ts';
import { Delays } from '../../src/routing/engine/delays.ts';
import { demandsOf } from '../../src/routing/engine/demands.ts';
import { Flows } from '../../src/routing/engine/flows.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { arcsOut, currentMetrics, DOWN, modelOf } from '../../src/routing/graph.ts';
import { Spf, UNREACHABLE } from '../../src/routing/spf.ts';
import { networkOf, randomOspfNetwork } from '../support/networks.js';

const objective = { kind: 'sla', delayBound: 12 };

/** Random changes of metric, failures and repairs, each kept or undone. Gives how many changed what is cut off. */
function walk(network, seed, steps, maxMetric) {
  const [model, random] = [modelOf(network), new Random(seed)];
  const { graph, periods, maxPaths } = model;
  let kept = currentMetrics(network).high;
  const demands = demandsOf(
    graph.nodes,
    periods.map(({ high }) => high),
  );
  const flows = new Flows(graph, maxPaths, demands, kept);
  const delays = new Delays(model, flows, objective.delayBound);
  let lossesMoved = 0;
  for (let step = 0; step < steps; step++) {
    const [metric, lost] = [kept.slice(), flows.lost[0]];
    const fails = random.next() < 0.2;
    for (let count = 1 + random.below(3); count > 0; count--) {
      const arc = random.below(graph.arcs);
      if (fails || metric[arc] === DOWN) metric[arc] = metric[arc ^ 1] = Number(metric[arc] === DOWN);
      else metric[arc] = random.next() < 0.03 ? 65535 : 1 + random.below(maxMetric);
    }
    for (const [arc, value] of metric.entries()) flows.set(arc, value);
    delays.estimate();
    delays.complete();
    const plain = evaluate(model, { high: metric, low: metric });
    const errors = plain.periods.flatMap(({ load, score }, layer) => [
      ...load.high.map((rate, arc) => rate - flows.load[layer * graph.arcs + arc] * demands.quantum[layer]),
      score.cutOff.high - flows.lost[layer] * demands.quantum[layer],
      score.slaViolations - delays.violations(layer),
    ]);
    errors.push(plain.score.cost.high - delays.penalty);
    expect(Math.max(...errors.map(Math.abs)), `seed ${seed}, step ${step}`).toBeLessThan(1e-6);
    if (!fails && (flows.lost[0] - lost) * demands.quantum[0] > 1e-6) lossesMoved++;
    const keep = random.next() < (fails ? 0.3 : 0.6);
    for (const part of [flows, delays]) part[keep ? 'commit' : 'undo']();
    if (keep) kept = metric;
  }
  return lossesMoved;
}

test('over LANs, areas and exits, the engine agrees with a full evaluation', () => {
  let lossesMoved = 0;
  for (let seed = 1; seed <= 24; seed++) {
    const maxMetric = seed % 3 ? 20 : 3;
    const options = { areas: 1 + (seed % 4), maxMetric, periodCount: 1 + Number(seed % 5 === 0), objective };
    const platform = (router) => (seed % 3 === 0 && router > 0 ? 'bird' : 'ios');
    const network = randomOspfNetwork(seed, { ...options, platform, hidden: seed % 3 === 1 });
    for (const [i, router] of network.routers.entries()) router.maxPaths = [1, 2, 16][(seed + i) % 3];
    // An exit's routers need not receive any traffic of their own.
    const nodes = Math.sqrt(network.periods[0].high.length);
    for (const { high } of network.periods) {
      for (let from = 0; from < nodes; from++) high[from * nodes + network.exits[0].routers[0]] = 0;
    }
    lossesMoved += walk(network, seed, 50, maxMetric);
  }
  expect(lossesMoved).toBeGreaterThan(0);
});

test('a border router may have more neighbours than a machine word has bits, and two ports on a LAN', () => {
  const spokes = Array.from({ length: 36 }, (_, i) => 3 + i);
  const network = networkOf({
    size: 39,
    links: [0, 1].map((border) => ({ ends: [border, 2] })),
    lans: [{ ends: [0, 1, ...spokes, 0, 5], area: 1 }, { ends: [0, 1, 2] }],
    exits: [[2, 38]],
    high: [0, 2, 5, 37].flatMap((from) => [1, 2, 38, 39].map((to) => [from, to, from === to ? 0 : 0.1])),
    objective,
  });
  walk(network, 1, 100, 3);
});

test("a port is a next hop where its metric and what lies beyond it add up to its router's distance", () => {
  for (let seed = 1; seed <= 9; seed++) {
    const network = randomOspfNetwork(seed, { areas: 1 + (seed % 3), secondary: false });
    const [{ graph, maxPaths }, metric] = [modelOf(network), currentMetrics(network).low];
    const flows = new Flows(graph, maxPaths, demandsOf(graph.nodes, [network.periods[0].low]), metric);
    for (const [slot, destination] of flows.demands.destinations.entries()) {
      const spf = new Spf(graph).run(destination, metric);
      const routed = [...network.routers.keys()].filter((router) => spf.distance[router] !== UNREACHABLE);
      const isHop = (port) => metric[port] + flows.beyond(slot, port) === flows.distance(slot, graph.from[port]);
      expect(routed.map((router) => [...arcsOut(graph, router).filter(isHop)])).toEqual(
        routed.map((router) => [...new Set(spf.route(router).map(({ port }) => port))]),
      );
    }
  }
});
