import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import Handlebars from 'handlebars';
import { formatPosition } from '../../network/diagnostics.ts';
import { CLASSES } from '../../network/model.ts';
import { packagePath } from '../../network/package.ts';
import { formatNumber, percent, plural } from '../../network/wording.ts';
import type { Plan, PlanRouter } from '../../plan/types.ts';
import { guardSentences, guardTable } from '../guards.ts';
import { figureTitles, keyFigures } from '../key-figures.ts';
import {
  budgetTable,
  EXIT_TITLE,
  exitTable,
  failureTable,
  isChanged,
  linksByRouter,
  metricTable,
  periodTable,
  type Table,
} from '../tables.ts';
import {
  cutOffSentence,
  failureScope,
  headline,
  loopRisk,
  loopSentence,
  planFacts,
  stagePurpose,
  untriedSentence,
} from '../verdict.ts';
import { distribution, VIEW_NAMES } from './distribution.ts';
import { mapData } from './map.ts';
import { BANDS, MAP_WIDTH, VIEWS } from './map-data.ts';
import { findings, type Inputs, provenance } from './prose.ts';

const FAILURES_SHOWN = 10;
const WARNINGS_SHOWN = 3;
/** A page with more of these is slow to open. The plan folder has them all. */
const MOST_INTERFACES = 1000;
const MOST_DIFFS = 120;

const read = (path: string): string => readFileSync(packagePath(path), 'utf8');

/** `extra` rows are hidden until the reader asks for all. */
function tableView(
  { columns, rows }: Table,
  extra: (row: Table['rows'][number], index: number) => boolean = () => false,
): object {
  const views = rows.map((row, index) => ({
    extra: extra(row, index),
    cells: row.map((cell, column) => ({
      ...cell,
      title: columns[column].title,
      value: cell.value === undefined ? '' : String(Number(cell.value.toPrecision(6))),
      classes: [columns[column].numeric && 'number', cell.tone].filter(Boolean).join(' '),
    })),
  }));
  return { columns, rows: views, hasExtra: views.some((row) => row.extra) };
}

function routerView({ name, description, platform, basis, diff, steps }: PlanRouter): object {
  const kinds: Record<string, string> = { '+': 'added', '-': 'removed', '@': 'hunk' };
  const lines = diff
    .trimEnd()
    .split('\n')
    .slice(2)
    .map((text) => ({ text, kind: kinds[text[0]] }));
  const count = (kind: string): number => lines.filter((line) => line.kind === kind).length;
  return {
    name,
    description,
    platform,
    assumed: basis === 'inventory',
    lines,
    added: count('added'),
    removed: count('removed'),
    steps,
    undo: steps.toReversed(),
  };
}

/** On a large network: those that change, and then the fullest. */
function metricsView(plan: Plan): object {
  const all = linksByRouter(plan);
  const rank = ([, { current, metric, before, utilization }]: (typeof all)[number]): number =>
    Number(CLASSES.some((name) => current[name] !== metric[name])) -
    1 / (2 + Math.max(before.utilization, utilization));
  const shown = new Set(all.toSorted((a, b) => rank(b) - rank(a)).slice(0, MOST_INTERFACES));
  const table = metricTable(
    plan,
    all.filter((link) => shown.has(link)),
  );
  const anyChanged = table.rows.some(isChanged);
  return {
    ...tableView(table, (row) => anyChanged && !isChanged(row)),
    part: shown.size < all.length && `${formatNumber(shown.size)} of ${formatNumber(all.length)}`,
  };
}

/** On a large network, the longest diffs are in the page, and the rest are linked to. */
function routerViews(plan: Plan): object {
  const changed = plan.routers.filter(({ steps }) => steps.length > 0);
  const shown = new Set(changed.toSorted((a, b) => b.diff.length - a.diff.length).slice(0, MOST_DIFFS));
  return {
    routers: changed.filter((router) => shown.has(router)).map(routerView),
    otherRouters: changed
      .filter((router) => !shown.has(router))
      .map(({ name, diff }) => ({ name, file: diff && `diffs/${encodeURIComponent(name)}.diff` })),
  };
}

/** The first few of each code, and the rest folded under them. */
function warningViews({ warnings }: Plan): object[] {
  const views = warnings.map((found) => ({ ...found, place: found.position && formatPosition(found.position) }));
  return [...new Set(warnings.map(({ code }) => code))].map((code) => {
    const group = views.filter((view) => view.code === code);
    return { code, shown: group.slice(0, WARNINGS_SHOWN), folded: group.slice(WARNINGS_SHOWN) };
  });
}

function stageViews(plan: Plan): object[] {
  return plan.rollout.stages.map(({ name, waves }) => ({
    name,
    purpose: stagePurpose(plan, name),
    count: plural(waves.flatMap(({ routers }) => routers).length, 'router'),
    waves: (name === 'metrics' || name === 'align' ? waves : []).map((wave, i) => ({
      number: i + 1,
      routers: wave.routers.join(', '),
      after: percent(wave.peakAfter),
      within: percent(wave.peakWithin),
      loops: loopRisk(plan, wave),
      checked: wave.exhaustive ? 'every part' : 'a search of parts',
    })),
  }));
}

/** One file that works offline: its policy lets no request out and no script run but its own. */
export function reportHtml(plan: Plan, inputs?: Inputs): string {
  const { land, ...map } = mapData(plan);
  const script = read('dist/bundles/report.js');
  const handlebars = Handlebars.create();
  for (const name of ['table', 'map', 'distribution', 'router', 'warnings']) {
    handlebars.registerPartial(name, read(`templates/report/${name}.html.hbs`));
  }
  const views = VIEWS.filter((view) => view !== 'single' || plan.topologies === 2);
  const short = (_: string, value: unknown): unknown =>
    typeof value === 'number' ? Number(value.toPrecision(10)) : value;
  return handlebars.compile(read('templates/report/page.html.hbs'), { preventIndent: true })({
    name: plan.name,
    facts: planFacts(plan).join(' · '),
    provenance: provenance(plan, inputs),
    untried: untriedSentence(plan),
    titles: figureTitles(plan),
    headline: headline(plan),
    figures: keyFigures(plan),
    guards: { ...tableView(guardTable(plan)), sentences: guardSentences(plan) },
    loops: loopSentence(plan),
    sentences: findings(plan, inputs),
    warnings: warningViews(plan),
    map: {
      width: MAP_WIDTH,
      height: map.height,
      land,
      routers: plan.routers,
      destinations: [...plan.routers, ...plan.exits],
      hasLans: plan.lans.length > 0,
      hasExits: plan.exits.length > 0,
      bands: BANDS,
      views: views.map((view) => ({ view, name: VIEW_NAMES[view], checked: view === 'planned' })),
    },
    distribution: distribution(map, views),
    exits: { ...tableView(exitTable(plan)), title: EXIT_TITLE },
    periods: tableView(periodTable(plan)),
    failures: {
      ...tableView(failureTable(plan), (_, index) => index >= FAILURES_SHOWN),
      scope: failureScope(plan),
      cutOff: cutOffSentence(plan),
    },
    stages: stageViews(plan),
    budgets: tableView(budgetTable(plan)),
    metrics: metricsView(plan),
    ...routerViews(plan),
    style: read('templates/report/style.css'),
    // Nothing in the data may close its script element.
    data: JSON.stringify(map, short).replaceAll('<', '\\u003c'),
    script,
    scriptHash: createHash('sha256').update(script).digest('base64'),
  });
}
