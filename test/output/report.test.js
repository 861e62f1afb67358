import { expect, test } from 'vitest';
import { reportHtml } from '../../src/output/report/html.ts';
import { layOut } from '../../src/output/report/layout.ts';
import { reportMarkdown } from '../../src/output/report/markdown.ts';
import { boundSentences, headline, singleSentence } from '../../src/output/verdict.ts';
import { triangle } from '../support/networks.js';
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
  expect(headline({ ...plan, planned: { ...plan.planned, maxUtilization: 1.2 } })).toContain(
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
