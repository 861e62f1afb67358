import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { testFindings } from '../../bench/experiments/findings.ts';
import { TABLE_1 } from '../../bench/experiments/published.ts';
import { measurePanels } from '../../bench/experiments/table-1.ts';
import { medians, Trials } from '../../bench/experiments/trials.ts';
import { fillSections } from '../../bench/markdown.ts';
import { costRatios } from '../../bench/ratios.ts';
import { project } from '../support/project.js';

const options = (more) => ({
  networks: 3,
  effort: 'quick',
  file: join(project(), 'costs.json'),
  resume: false,
  ...more,
});

/** Trials with no search: one topology costs the low class `ratio(recipe)` times as much as two. */
function trialsWith(ratio) {
  const trials = new Trials(options());
  trials.one = async (recipe) => ({ dual: { high: 7, low: 10 }, single: { high: 7, low: 10 * ratio(recipe) } });
  return trials;
}

async function verdicts(trials) {
  const findings = await testFindings(trials, await measurePanels(trials));
  return findings.map(({ claims }) => claims.map(({ holds }) => holds));
}

describe("the paper's findings", () => {
  test('all hold for results that behave as it says', async () => {
    const asPublished = ({ topology, utilization, highShare = 0.3, density = 0.1, clients, objective = {} }) => {
      if (clients === 'local' || objective.delayBound >= 30) return 1;
      const { utilizations, ratios } = TABLE_1.find((published) => published.topology === topology);
      const byDensity = objective.kind === 'sla' ? density / 0.1 : 0.1 / density;
      return ratios[0][utilizations.indexOf(utilization)] * (highShare / 0.3) * byDensity;
    };
    expect((await verdicts(trialsWith(asPublished))).flat()).toEqual(Array(11).fill(true));
  });

  test('hold only where they claim no gain, if a second topology gains nothing', async () => {
    expect(await verdicts(trialsWith(() => 1))).toEqual([
      [true, false, true, false],
      [false],
      [false, false],
      [true, false],
      [false, true],
    ]);
  });
});

test('a point is the median over the networks', async () => {
  const curve = await trialsWith(({ seed }) => [90, 2, 3][seed - 1]).curve({ topology: 'random' }, [0.5]);
  expect(medians(curve)).toEqual([3]);
});

test('a resumed run takes its costs from the file', async () => {
  const [first, recipe] = [options(), { topology: 'backbone', utilization: 0.6 }];
  const trial = await new Trials(first).one(recipe);
  expect(trial.dual.low).toBeLessThan(trial.single.low);
  const saved = readFileSync(first.file, 'utf8').replace(String(trial.dual.low), '123');
  const file = join(project({ 'costs.json': saved }), 'costs.json');
  expect((await new Trials(options({ file, resume: true })).one(recipe)).dual.low).toBe(123);
});

test('ratios add 1 to SLA penalties only, and equal costs give 1', () => {
  expect(costRatios({ high: 9, low: 6 }, { high: 0, low: 3 }, 'sla')).toEqual({ high: 10, low: 2 });
  expect(costRatios({ high: 0, low: 6 }, { high: 0, low: 4 })).toEqual({ high: 1, low: 1.5 });
});

test('a marked section is replaced and the rest of the page stays', () => {
  const page = 'Before\n<!-- a -->\nold\n<!-- /a -->\nAfter\n';
  const filled = fillSections(page, { a: '$& new\n' });
  expect(filled).toBe('Before\n<!-- a -->\n\n$& new\n\n<!-- /a -->\nAfter\n');
  expect(fillSections(filled, { a: '$& new\n' })).toBe(filled);
  expect(() => fillSections(page, { b: '' })).toThrow('no section marked b');
});
