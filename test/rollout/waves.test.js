import { expect, test } from 'vitest';
import { headline } from '../../src/output/verdict.ts';
import { planWaves } from '../../src/rollout/waves.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { currentMetrics, modelOf } from '../../src/routing/graph.ts';
import { subsetsOf } from '../support/guards.js';
import { networkOf, randomNetwork } from '../support/networks.js';
import { planOf, randomMetrics } from '../support/plans.js';

function transitionOf(network, to, options) {
  const [model, from] = [modelOf(network), currentMetrics(network)];
  const names = network.routers.map(({ name }) => name);
  const peak = (moved) => {
    const mix = (name) =>
      from[name].map((metric, arc) => (moved.includes(names[model.graph.from[arc]]) ? to[name][arc] : metric));
    return evaluate(model, { high: mix('high'), low: mix('low') }).score.maxUtilization;
  };
  const { waves, congests } = planWaves(model, from, to, [...names.keys()], options);
  return {
    names,
    peak,
    congests,
    waves: waves.map((wave) => ({ ...wave, routers: wave.routers.map((i) => names[i]) })),
  };
}

// r0 and r1 each send 0.6 to r4, through r2 or r3, and swap sides.
function swap(capacityOfR3) {
  const links = [
    [0, 2],
    [0, 3],
    [1, 2],
    [1, 3],
  ].map((ends, i) => ({ ends, capacity: 9, metric: [[1, 5, 5, 1][i], 50] }));
  links.push({ ends: [2, 4], capacity: 1 }, { ends: [3, 4], capacity: capacityOfR3 });
  const network = networkOf({
    size: 5,
    links,
    low: [
      [0, 4, 0.6],
      [1, 4, 0.6],
    ],
  });
  const { high, low } = currentMetrics(network);
  return { network, to: { high, low: low.with(0, 5).with(2, 1).with(4, 1).with(6, 5) } };
}

test('the router that frees a link moves before the one that needs it', () => {
  const { network, to } = swap(2);
  const { waves, congests } = transitionOf(network, to);
  const waveOf = (router) => waves.findIndex(({ routers }) => routers.includes(router));
  expect([waves.length, waveOf('r0'), waveOf('r1'), congests]).toEqual([2, 0, 1, false]);
});

test('a swap that congests in either order is warned about, with its peak', async () => {
  const { network, to } = swap(1);
  const { plan } = await planOf(network, { metrics: to });
  expect(plan.warnings.find(({ code }) => code === 'rollout-congestion').message).toContain('120.0%');
  expect(headline(plan)).toMatch(/The push itself .* 120%/);
});

test('congestion that no order avoids is crossed in one wave, not sat through', () => {
  // Twelve routers side by side share the transit traffic equally, and again once all have a metric of 9.
  const links = Array.from({ length: 12 }, (_, i) => [{ ends: [0, i + 2] }, { ends: [i + 2, 1] }]).flat();
  const network = networkOf({ size: 14, links, low: [[0, 1, 12]] });
  const { high, low } = currentMetrics(network);
  const { waves, congests } = transitionOf(network, { high, low: low.map((_, arc) => (arc % 4 === 2 ? 9 : 1)) });
  expect(congests).toBe(true);
  expect(waves.filter(({ peakWithin }) => peakWithin > 1.02)).toMatchObject([{ peakWithin: 12, peakAfter: 1 }]);
});

test('the peaks of a wave are those of its worst part, and a safe order is found whenever one exists', () => {
  let unsafe = 0;
  for (let seed = 1; seed <= 30; seed++) {
    const network = randomNetwork(seed, { size: 7, rate: 100 });
    const { names, peak, waves, congests } = transitionOf(network, randomMetrics(network, seed), {
      ceiling: seed % 2 ? 0 : undefined,
    });
    expect(waves.flatMap(({ routers }) => routers).sort()).toEqual(names);
    const done = [];
    for (const wave of waves) {
      const peaks = subsetsOf(wave.routers).map((part) => peak([...done, ...part]));
      done.push(...wave.routers);
      expect(wave.peakWithin).toBeCloseTo(Math.max(...peaks), 9);
      expect(wave.peakAfter).toBeCloseTo(peak(done), 9);
    }
    const limit = 1.02 * Math.max(peak([]), peak(names));
    const reachable = new Set(['']);
    for (const part of subsetsOf(names).sort((a, b) => a.length - b.length)) {
      if (part.some((last) => reachable.has(String(part.filter((router) => router !== last)))) && peak(part) <= limit)
        reachable.add(String(part));
    }
    expect(congests).toBe(!reachable.has(String(names)));
    expect(congests).toBe(waves.some(({ peakWithin }) => peakWithin > limit));
    if (waves.length > 1) unsafe++;
  }
  expect(unsafe).toBeGreaterThan(5);
});

test('no part of a wave leaves traffic to an exit in a loop, or the plan says which does', () => {
  // r2 reckons 2 to exit router r0 by its default route. The two loop while r2 has the dearer way to r3 and r1 takes that.
  const network = networkOf({
    size: 4,
    links: [
      { ends: [0, 1], metric: 50 },
      { ends: [1, 2], area: 1 },
      { ends: [2, 3], area: 1 },
    ],
    stubAreas: [{ area: 1, type: 'stub', borders: [{ router: 1, summaries: false, defaultCost: 1 }] }],
    exits: [[0, 3]],
    low: [[2, 4, 0.1]],
  });
  const [model, from] = [modelOf(network), currentMetrics(network)];
  const to = { ...from, low: from.low.with(1, 1).with(4, 10) };
  for (const options of [{}, { ceiling: 0.9 }]) {
    const { waves, congests, cutsOffIn } = planWaves(model, from, to, [2, 1], options);
    expect([waves.map(({ routers }) => routers), congests, cutsOffIn]).toEqual([[[1], [2]], false, undefined]);
  }
  expect(planWaves(model, from, to, [2], { ceiling: 0.9 })).toMatchObject({ congests: true, cutsOffIn: 0 });
});
