import { formatRate, percent } from '../network/wording.ts';
import { arcsOf } from '../plan/arcs.ts';
import type { Plan } from '../plan/types.ts';
import { guardSentences, guardTable } from './guards.ts';
import { figureTitles, keyFigures } from './key-figures.ts';
import { unsteeredSentence } from './steering.ts';
import { EXIT_TITLE, exitTable, failureTable, PERIODS_SHOWN, periodTable, periodTitle, type Table } from './tables.ts';
import { type Cell, headings, joinSections, type Paint, textTable } from './text-table.ts';
import {
  boundSentences,
  cutOffSentence,
  failureScope,
  planFacts,
  rangeSentence,
  singleSentence,
  trafficSentence,
} from './verdict.ts';

const FAILURES_SHOWN = 5;
const LINKS_SHOWN = 10;

function figures(plan: Plan, paint: Paint): string[] {
  const colours = { better: 'green', worse: 'red', same: 'bold' } as const;
  if (!plan.search)
    return textTable(
      keyFigures(plan).map(({ label, current }) => [label, current]),
      'lr',
      paint,
    );
  const titles = figureTitles(plan);
  const rows = keyFigures(plan).map(({ label, current, planned, others, trend }): Cell[] => [
    label,
    current,
    { text: planned, colour: colours[trend] },
    ...others,
  ]);
  return textTable([headings('', ...titles), ...rows], 'lrrrr', paint);
}

/** A titled table, cut to its first rows; nothing if it has none. */
export function tableSection(title: string, { columns, rows }: Table, paint: Paint, most = Infinity): string[] {
  if (rows.length === 0) return [];
  const colours = { over: 'red', relieved: 'yellow', changed: 'yellow', quiet: 'dim' } as const;
  const cells = rows
    .slice(0, most)
    .map((row) => row.map(({ text, tone }): Cell => (tone ? { text, colour: colours[tone] } : text)));
  const align = columns.map(({ numeric }) => (numeric ? 'r' : 'l')).join('');
  return [
    paint('bold', title),
    ...textTable([headings(...columns.map((column) => column.title)), ...cells], align, paint),
  ];
}

function busiestLinks(plan: Plan, paint: Paint): string[] {
  const busiest = arcsOf(plan)
    .toSorted((a, b) => b.utilization - a.utilization)
    .slice(0, LINKS_SHOWN);
  const rows = busiest.map(({ from, to, interface: name, utilization, load, capacity, current, received }) => [
    `${from} → ${to}`,
    name,
    percent(utilization),
    ...[load.high, load.low, capacity].map(formatRate),
    received ? '' : `${current.high} / ${current.low}`,
  ]);
  const header = headings('Link', 'Interface', 'Utilisation', 'High', 'Low', 'Capacity', 'Metrics');
  return [paint('bold', 'Busiest links'), ...textTable([header, ...rows], 'llrrrrr', paint)];
}

/** `advice` follows the verdict. */
export function figureSections(plan: Plan, paint: Paint, advice: string[] = []): string[][] {
  const verdict = [
    ...unsteeredSentence(plan),
    ...rangeSentence(plan),
    ...boundSentences(plan),
    singleSentence(plan) ?? [],
    advice,
  ].flat();
  const cutOff = cutOffSentence(plan);
  return [
    [`${paint('bold', plan.name)}: ${planFacts(plan).join(', ')}`, trafficSentence(plan)],
    figures(plan, paint),
    verdict,
    [
      ...tableSection('Guards', guardTable(plan), paint),
      ...guardSentences(plan).map((line) => (plan.guards ? `  ${line}` : line)),
    ],
    tableSection(EXIT_TITLE, exitTable(plan), paint),
    tableSection(periodTitle(plan), periodTable(plan, PERIODS_SHOWN), paint, PERIODS_SHOWN),
    [
      ...tableSection(`Worst failures (${failureScope(plan)})`, failureTable(plan), paint, FAILURES_SHOWN),
      ...(cutOff ? [`  ${cutOff}`] : []),
    ],
  ];
}

export function evaluationSummary(plan: Plan, paint: Paint): string {
  return joinSections([...figureSections(plan, paint), busiestLinks(plan, paint)]);
}
