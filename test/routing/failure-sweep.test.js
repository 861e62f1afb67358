import { expect, test } from 'vitest';
import { Random } from '../../src/network/random.ts';
import { sweepFailures } from '../../src/routing/engine/failure-sweep.ts';
import { Loads } from '../../src/routing/engine/loads.ts';
import { dropSpareFlows, reusingFlows } from '../../src/routing/engine/reuse.ts';
import { currentMetrics, modelOf, withLinksDown } from '../../src/routing/graph.ts';
import { plainPeaks, worstByMatrix } from '../../src/routing/matrices.ts';
import { randomNetwork, randomOspfNetwork } from '../support/networks.js';

/** In one area, with parallel links or with LANs and exits, and with limits on next hops. */
function caseOf(seed) {
  const periodCount = 1 + (seed % 2);
  const network =
    seed % 3 === 0
      ? randomOspfNetwork(seed, { areas: 1, core: 16, lans: 3, periodCount })
      : randomNetwork(seed, { size: 16, extra: 20, periodCount });
  const random = new Random(seed, 1);
  const model = { ...modelOf(network), unsteered: seed % 4 === 1 };
  model.maxPaths = model.maxPaths.map((all) => [1, 2, all][random.below(3)]);
  const { high } = currentMetrics(network);
  const other = () =>
    high.map((metric, arc) => (model.graph.from[arc] < model.graph.routers ? 1 + random.below(4) : metric));
  return { model, metrics: { high, low: other() }, other, random };
}

test.each([false, true])('a sweep leaves out only failures that are not wanted (sampled: %s)', (sampled) => {
  let [leftOut, notables] = [0, 0];
  for (let seed = 1; seed <= 12; seed++) {
    const { model, metrics } = caseOf(seed);
    const links = Array.from({ length: model.graph.arcs / 2 }, (_, link) => [link]);
    const failures = [...links, [0, 3], [1, 2, 7]];
    const plain = failures.map((each) => worstByMatrix(model, plainPeaks(model, withLinksDown(metrics, each)).total));
    const worst = plain[0].map((_, row) => Math.max(...plain.map((peaks) => peaks[row])));
    const notable = seed % 2 ? worst.map((peak) => 0.8 * peak) : undefined;
    const found = sweepFailures(model, new Loads(model, metrics), failures, { notable, sampled });
    for (const { index, peaks } of found) {
      for (const [row, peak] of peaks.entries()) expect(peak).toBeCloseTo(plain[index][row], 9);
    }
    const wanted = [...plain.keys()].filter((index) => plain[index].some((peak, row) => peak > notable?.[row]));
    expect(found.map(({ index }) => index)).toEqual(expect.arrayContaining(wanted));
    for (const [row, peak] of sampled ? [] : worst.entries()) {
      expect(Math.max(...found.map(({ peaks }) => peaks[row]))).toBeCloseTo(peak, 9);
    }
    leftOut += failures.length - found.length;
    notables += wanted.length;
  }
  expect(Math.min(leftOut, notables)).toBeGreaterThan(10);
});

test('flows that are used again are the same as new ones, after one change or many', () => {
  const contents = ({ flows: { low } }) => [low.paths.table, low.flow, low.load, low.lost, [low.excess]].map(String);
  for (let seed = 1; seed <= 6; seed++) {
    const { model, metrics, other, random } = caseOf(seed);
    const used = new Set();
    let { low } = metrics;
    for (let step = 0; step < 6; step++) {
      const arc = random.below(10);
      low = step % 2 ? other() : low.with(arc, low[arc] + 2);
      const fresh = contents(new Loads(model, { ...metrics, low }));
      reusingFlows(() => {
        const loads = new Loads(model, { ...metrics, low });
        expect(contents(loads)).toEqual(fresh);
        used.add(loads.flows.low);
        loads.fail([step]);
      });
    }
    expect(used.size).toBe(1);
    dropSpareFlows();
  }
});
