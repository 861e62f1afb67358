import { expect, test } from 'vitest';
import { guardSentences, guardTable } from '../../src/output/guards.ts';
import { metricsCsv } from '../../src/output/metrics-csv.ts';
import { reportHtml } from '../../src/output/report/html.ts';
import { layOut } from '../../src/output/report/layout.ts';
import { reportMarkdown } from '../../src/output/report/markdown.ts';
import { planSummary } from '../../src/output/summary.ts';
import { failureTable } from '../../src/output/tables.ts';
import { boundSentences, headline, singleSentence } from '../../src/output/verdict.ts';
import { networkOf, triangle } from '../support/networks.js';
import { planOf } from '../support/plans.js';

const { plan } = await planOf(triangle());

test("the Markdown report leads with the triangle's figures", () => {
  const report = reportMarkdown(plan);
  expect(report).toContain('**Peak utilisation falls from 100.0% to 66.7%.**');
  expect(report).toContain('| Low-priority cost | 7.111 | 1.222 | 7.111 |');
  expect(report).toContain('| r0 | ge-0/0/1.0 | r2 | 1 | 1 → 2 | 100.0% → 66.7% |');
});

test('text that slipped past the inventory checks still stays text', () => {
  const hostile = JSON.parse(JSON.stringify(plan).replaceAll('r1', '</script><img src=x>|[a](b) @all'));
  expect(reportHtml(hostile)).not.toContain('<img');
  expect(reportHtml(hostile).match(/<\/script>/g)).toHaveLength(2);
  expect(reportMarkdown(hostile)).toContain('\\<img src=x\\>\\|\\[a\\](b) \\@all');
  expect(reportMarkdown(hostile)).not.toMatch(/[^\\]<img/);
});

test('the distance to a bound is rounded up, and none is claimed without one', () => {
  const sentences = (high, low) => boundSentences({ ...plan, cost: { high: 101.71, low: 301 }, bound: { high, low } });
  expect(sentences(100, 100)).toEqual([
    expect.stringContaining('within 1.8% of'),
    expect.stringContaining('at most 3.1 times'),
  ]);
  expect(sentences(null, 0)).toEqual([]);
});

test('the verdict admits a higher peak and a needless second topology', async () => {
  expect(headline({ ...plan, withoutEdge: null, planned: { ...plan.planned, maxUtilization: 1.2 } })).toContain(
    'rises from 100.0% to 120.0%. Low-priority cost: from',
  );
  expect(singleSentence(plan)).toContain('is worth it');
  expect(singleSentence((await planOf(triangle({ high: [[0, 2, 0.1]], low: [[0, 2, 0.1]] }))).plan)).toContain(
    'negligible',
  );
});

test('the map has north up and east right, also across the date line, and parts routers in one city', () => {
  const sites = [
    [35.7, 139.7],
    [35.7, 139.7],
    [47.6, -122.3],
    [21.3, -157.9],
  ];
  const { points, land } = layOut(
    sites.map(([lat, lon]) => ({ location: { lat, lon } })),
    [],
  );
  const [tokyo, twin, seattle, honolulu] = points;
  expect(tokyo.x < honolulu.x && honolulu.x < seattle.x && seattle.y < honolulu.y).toBe(true);
  expect(Math.hypot(tokyo.x - twin.x, tokyo.y - twin.y)).toBeGreaterThan(14);
  expect(land).toMatch(/^M[-\d MZ]+$/);
});

const summaryOf = (shown) =>
  planSummary(shown, {
    folder: 'out',
    inventory: 'my net.yaml',
    args: ['plan', 'my net.yaml', '--topologies', '2', '--current', 'saved'],
    paint: (_, text) => text,
  });

test('where one topology will do, the verdict gives its price and the command', async () => {
  const light = (await planOf(triangle({ high: [[0, 2, 0.1]], low: [[0, 2, 0.1]] }))).plan;
  expect(summaryOf(light)).toContain("mtrgen plan 'my net.yaml' --current saved --topologies 1");
  expect(summaryOf(plan)).not.toContain('--topologies 1');
  const bare = { ...light, guards: null, search: { ...light.search, effort: 'quick', seed: 7, maxChanges: 3 } };
  expect(reportMarkdown(bare, { inventory: 'net.yaml', configs: 'old saves', traffic: [] })).toContain(
    "mtrgen plan net.yaml --current 'old saves' --topologies 1 --algorithm default --effort quick --seed 7 --max-changes 3 --unguarded",
  );
  const single = { ...light.single, ratio: { high: 1.032, low: 1 } };
  expect(singleSentence({ ...light, single })).toContain("the high class's cost is 3.2% higher");
});

test('both reports say what is untried, what was planned from, and how much traffic there is', () => {
  const links = plan.links.map((link) => ({ ...link, description: 'Circuit <4471>' }));
  const inputs = { inventory: 'net.yaml', configs: 'saved', traffic: ['busy.csv'] };
  for (const render of [reportHtml, reportMarkdown]) {
    const report = render({ ...plan, links }, inputs);
    expect(report).toContain('Junos commands have not run on a real router');
    expect(report).toContain('The traffic is 333 kbit/s of high priority and 667 kbit/s of low.');
    expect(report).toMatch(/Made by mtrgen \d+\.\d+\.\d+ .* from net.yaml, the saved configs in saved and busy.csv/);
    expect(report).toMatch(/Circuit (&lt;|\\<)4471/);
  }
  const routers = plan.routers.map((router) => ({ ...router, platform: 'bird' }));
  expect(reportMarkdown({ ...plan, routers })).not.toContain('real router');
});

test('a failure that cuts traffic off leads, and a relieved overload is not shown as harm', async () => {
  const ends = ['01', '12', '02', '23'].map((pair) => ({ ends: [...pair].map(Number) }));
  const stub = (await planOf(networkOf({ size: 4, links: ends, low: [[0, 3, 0.9]] }))).plan;
  expect(stub.failures.cases[0].planned.cutOff.low).toBe(0);
  const [first] = failureTable(stub).rows;
  expect([first[0].text, first.at(-1).text]).toEqual(['link r2:r3', '900 kbit/s']);

  const toneOf = (before, after) => {
    const [failure] = plan.failures.cases;
    const [current, planned] = [before, after].map((maxUtilization) => ({ ...failure.planned, maxUtilization }));
    return failureTable({ ...plan, failures: { cases: [{ ...failure, current, planned }] } }).rows[0][1].tone;
  };
  expect([toneOf(1.5, 1.2), toneOf(1.2, 1.5), toneOf(1.5, 0.9)]).toEqual(['relieved', 'over', undefined]);
});

test('of many periods, the short forms list the busiest', () => {
  const periods = Array.from({ length: 288 }, (_, i) => {
    const score = { ...plan.current, maxUtilization: i === 200 ? 0.99 : 0.5 };
    return { name: `slot-${i}`, current: score, planned: score };
  });
  for (const text of [reportMarkdown({ ...plan, periods }), summaryOf({ ...plan, periods })]) {
    expect(text.match(/slot-\d+/g)).toHaveLength(12);
    expect(/slot-\d+/.exec(text)[0]).toBe('slot-200');
  }
});

test('the guards are shown with what they cost and what would buy more', () => {
  const guards = {
    ceiling: 0.9,
    window: 0.6,
    peak: { limit: 1, current: 1, planned: 2 / 3 },
    failure: { limit: 1.2, current: 1.2, planned: 1.1 },
    rollout: { limit: 0.9, planned: 0.6 },
    slaViolations: null,
    matrices: 1,
    rechecked: 'all',
    broken: [],
    binding: ['rollout'],
    unguarded: { cost: { ...plan.cost, low: 1 }, maxUtilization: 0.5, changes: { high: 2, low: 3 } },
    furtherRound: true,
  };
  expect(guardTable({ ...plan, guards }).rows.map((row) => row.map(({ text }) => text))).toEqual([
    ['Peak', '100.0%', '66.7%', '100.0%'],
    ['Worst link or shared-risk failure', '120.0%', '110.0%', '120.0%'],
    ['During the push or its rollback, at 60% of the traffic', '', '60.0%', '90.0%'],
  ]);
  expect(guardSentences({ ...plan, guards })).toEqual([
    'The plan keeps every guard.',
    'With --unguarded, 5 changes (here 1) give a peak of 50.0% (here 66.7%) and a low cost of 1 (here 1.222).',
    expect.stringContaining('guards.window'),
    expect.stringContaining('further round'),
  ]);
  expect(guardSentences({ ...plan, guards: { ...guards, broken: ['rollout'] } })[0]).toContain('No way was found');
  expect(guardSentences({ ...plan, guards: { ...guards, binding: [] } })[2]).toContain('More --effort');
  expect(guardSentences({ ...plan, guards: null })).toEqual([expect.stringContaining('guards are off')]);
});

test('metrics.csv has every link direction, router by router', () => {
  expect(metricsCsv(plan).split('\n').slice(0, 4)).toEqual([
    'router,interface,neighbour,current_high,current_low,planned_high,planned_low',
    'r0,ge-0/0/0.0,r1,1,1,1,1',
    'r0,ge-0/0/1.0,r2,1,1,1,2',
    'r1,ge-0/0/0.0,r0,1,1,1,1',
  ]);
});

test('a warning that every router has is listed in full only in the page', () => {
  const warnings = Array.from({ length: 30 }, (_, i) => ({
    severity: 'warning',
    code: 'same',
    message: `On router-${i}`,
  }));
  expect(reportHtml({ ...plan, warnings }).match(/On router-\d+/g)).toHaveLength(30);
  const short = reportMarkdown({
    ...plan,
    warnings: [...warnings, { ...warnings[0], code: 'other', message: 'Last' }],
  });
  expect(short.match(/On router-\d+/g)).toHaveLength(8);
  expect(short).toMatch(/22 more of this kind are in report.html\n- `other` Last/);
});

test('the peak of estimated traffic is given as a range', () => {
  const estimated = { ...plan, peakRange: [0.61, 0.74] };
  for (const text of [headline(estimated), summaryOf(estimated)]) expect(text).toContain('between 61% and 74%');
});

test('a plan that may change nothing gives no verdict on a second topology', async () => {
  const fixed = (await planOf(triangle(), { maxChanges: 0 })).plan;
  expect(summaryOf(fixed)).not.toMatch(/second topology|--topologies 1/);
});

test("a large network's page keeps to the changed metrics and the longest diffs, and links to the rest", () => {
  const routers = Array.from({ length: 130 }, (_, i) => ({ ...plan.routers[0], name: `r${i}` }));
  routers[129].diff += '+one more line\n';
  const same = { ...plan.links[0], metric: plan.links[0].current };
  const last = { ...same, interface: 'last', metric: { high: 7, low: 7 }, utilization: 0 };
  const page = reportHtml({ ...plan, routers, moves: [], links: [...Array(1201).fill(same), last] });
  expect(page).toContain('This table has 1,000 of 1,202 interfaces');
  expect(page).toContain('<td data-title="Interface">last</td>');
  expect(page.match(/<details class="router">/g)).toHaveLength(120);
  expect(page).toContain('+one more line');
  expect(page.match(/href="diffs\/r\d+\.diff"/g)).toHaveLength(10);
  expect(reportHtml(plan)).not.toMatch(/This table has|more routers change/);
});
