import { expect, test } from 'vitest';
import { byClass } from '../../src/network/model.ts';
import { Random } from '../../src/network/random.ts';
import { elementsOf } from '../../src/plan/elements.ts';
import { makePlan } from '../../src/plan/make-plan.ts';
import { scoreCurrent } from '../../src/plan/score-current.ts';
import { searchSeries } from '../../src/plan/series.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { currentMetrics, modelOf, withLinksDown } from '../../src/routing/graph.ts';
import { worstPeriodFinder } from '../../src/routing/worst-period.ts';
import { readTraffic } from '../support/traffic.js';

const ROUTERS = [...'abcde'];
const RING =
  'defaults: { capacity: 1G }\nrouters: [a, b, c, d, e]\nlinks: [[a, b], [b, c], [c, d], [d, e], [e, a], [a, c]]\n';
const BOTH = { high: 't', low: 't' };

/** 60 periods in which each pair now and then sends several times its usual traffic. */
function noisySeries(seed, network = RING) {
  const random = new Random(seed);
  const rows = Array.from({ length: 60 }, (_, period) =>
    ROUTERS.flatMap((from) =>
      ROUTERS.filter((to) => to !== from).flatMap((to) =>
        [
          ['high', 15],
          ['low', 70],
        ].map(
          ([name, size]) => `p${period},${from},${to},${name},${(size * (0.5 + 5 * random.next() ** 8)).toFixed(1)}`,
        ),
      ),
    ),
  );
  return readTraffic(BOTH, ['period,from,to,class,mbps', ...rows.flat()].join('\n'), network);
}

const wholeOf = (network) => ({ ...modelOf(network), periods: network.series });

function failures(network, metrics) {
  return elementsOf(network).flatMap(({ kind, links }) => (kind === 'link' ? [withLinksDown(metrics, links)] : []));
}

function plainWorst(model, cases) {
  return Math.max(...cases.map((metrics) => evaluate(model, metrics).score.maxUtilization));
}

function randomMetrics(network, seed) {
  const random = new Random(seed);
  const draw = () => Int32Array.from(currentMetrics(network).low, () => 1 + Math.floor(4 * random.next()));
  return { high: draw(), low: draw() };
}

test('a long series starts from a few periods, with that of the peak; a list is planned on whole', () => {
  const { network } = noisySeries(1);
  expect([network.periods.length, network.series.length]).toEqual([8, 60]);
  const current = [currentMetrics(network)];
  expect(plainWorst(modelOf(network), current)).toBe(plainWorst(wholeOf(network), current));
  const listed = readTraffic(
    Array.from({ length: 20 }, () => ({ low: 't' })),
    'a,b,1',
    RING,
  ).network;
  expect([listed.periods.length, listed.series]).toEqual([20, undefined]);
});

test.each([1, 2, 3])('the worst period of any failure is found as by trying all (seed %i)', (seed) => {
  const { network } = noisySeries(seed);
  const cases = failures(network, randomMetrics(network, seed));
  const { period, peak } = worstPeriodFinder(wholeOf(network))(cases);
  expect(peak).toBe(plainWorst(wholeOf(network), cases));
  expect(peak).toBe(plainWorst({ ...modelOf(network), periods: [period] }, cases));
});

test.each([1, 2, 3, 4])(
  'whatever a search finds, its peaks are described as those of the series (seed %i)',
  async (seed) => {
    const start = noisySeries(seed).network;
    const metrics = randomMetrics(start, seed);
    const { network, diagnostics } = await searchSeries(start, async () => ({
      metrics,
      single: metrics.low,
      budgets: [],
    }));
    expect(network.periods.length).toBeLessThan(30);
    for (const shown of [metrics, currentMetrics(start)]) {
      const [{ cost: _, ...described }, whole] = [modelOf(network), wholeOf(start)].map(
        (model) => evaluate(model, shown).score,
      );
      expect(whole).toMatchObject(described);
      expect(plainWorst(modelOf(network), failures(start, shown))).toBe(
        plainWorst(wholeOf(start), failures(start, shown)),
      );
    }
    expect(diagnostics[0].message).toMatch(
      /^The metrics were planned on \d+ of 60 periods, and checked against all: p\d/,
    );
  },
);

test('a period that a guarded result would harm is added, however little it is above the others', async () => {
  // With a-c made long, a's traffic to c joins that to b: 89.5% of the link in one period and 90.5% in another.
  const periods = [
    ...Array.from({ length: 9 }, (_, i) => [`quiet${i}`, 10, 10, 10]),
    ['near', 400, 495, 0],
    ['harmed', 450, 455, 0],
    ['failure', 0, 0, 0],
  ];
  const rows = periods.flatMap(([name, ab, ac]) => [`${name},a,b,${ab}`, `${name},a,c,${ac}`]);
  // Today's worst failure is in a period of its own: without d-e, both demands cross c-d.
  const worst = ['failure,e,d,480', 'failure,c,d,480'];
  const start = readTraffic({ low: 't' }, ['period,from,to,mbps', ...rows, ...worst].join('\n'), RING).network;
  const current = currentMetrics(start);
  const detour = { ...current, low: current.low.with(10, 9) };
  const searched = [];
  const searchWith = (guarded) => async (network) => {
    searched.push(network.periods.map(({ name }) => name).join());
    const metrics = guarded && plainWorst(modelOf(network), [detour]) > 0.9 ? current : detour;
    return { metrics, single: metrics.low, budgets: [], guarded };
  };
  const few = { ...start, periods: [start.series[0]] };
  expect((await searchSeries(few, searchWith({ order: [0] }))).found.metrics).toBe(current);
  expect(searched).toEqual(['quiet0,near,failure', 'quiet0,near,harmed,failure']);
  expect((await searchSeries(few, searchWith(undefined))).found.metrics).toBe(detour);
});

test('a plan prints the peaks of the whole series, keeps its guard on all of it, and names its periods', async () => {
  const inventory = noisySeries(6, RING.replace('[a, c]', '{ endpoints: [a, c], metric: 9 }'));
  const options = { seed: 1, effort: 'quick', algorithm: 'default', threads: 1, templates: loadTemplates() };
  const { plan } = await makePlan(inventory, options);
  const whole = wholeOf(inventory.network);
  const planned = byClass((trafficClass) => Int32Array.from(plan.links, ({ metric }) => metric[trafficClass]));
  const [before, after] = [currentMetrics(inventory.network), planned].map((metrics) => ({
    peak: plainWorst(whole, [metrics]),
    failure: plainWorst(whole, failures(inventory.network, metrics)),
  }));
  expect(plan.changes.high + plan.changes.low).toBeGreaterThan(0);
  expect(plan.guards.peak).toMatchObject({ current: before.peak, planned: after.peak });
  expect(plan.guards.failure).toMatchObject({ current: before.failure, planned: after.failure });
  expect([plan.maxUtilization, plan.guards.broken]).toEqual([after.peak, []]);
  expect(plan.warnings.map(({ code }) => code)).toContain('planned-periods');
});

test('evaluate gives the peaks of the whole series, also with a link down', async () => {
  const inventory = noisySeries(5);
  const { network } = inventory;
  const { plan } = await scoreCurrent({ ...inventory, network: { ...network, periods: [network.series[0]] } }, ['a:c']);
  const metrics = withLinksDown(currentMetrics(network), [5]);
  expect(plan.maxUtilization).toBe(plainWorst(wholeOf(network), [metrics]));
  expect(plan.failures.cases.find(({ kind }) => kind === 'link').planned.maxUtilization).toBe(
    plainWorst(wholeOf(network), failures(network, metrics)),
  );
});
