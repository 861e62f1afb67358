import { formatNumber, formatRate, listOf, percent, plural } from '../network/wording.ts';
import type { Plan } from '../plan/types.ts';
import type { Score } from '../routing/evaluate.ts';
import { type Cell, headings, joinSections, type Paint, textTable } from './text-table.ts';
import { boundSentences, formatCost, keyFigures, singleSentence } from './verdict.ts';

const FAILURES_SHOWN = 5;
const LINKS_SHOWN = 10;

function title(plan: Plan, paint: Paint): string[] {
  const { name, routers, links, objective, periods, traffic, failed } = plan;
  const facts = [
    plural(routers.length, 'router'),
    plural(links.length / 2, 'link'),
    `${objective.kind} objective`,
    objective.failures === 'links' && 'planning for failures',
    periods.length > 1 && plural(periods.length, 'period'),
    traffic.modelled && 'modelled traffic',
    traffic.growth !== 1 && `traffic × ${formatNumber(traffic.growth)}`,
    failed.length > 0 && `with ${listOf(failed)} down`,
  ];
  return [`${paint('bold', name)}: ${facts.filter(Boolean).join(', ')}`];
}

function figures(plan: Plan, paint: Paint): string[] {
  const colours = { better: 'green', worse: 'red', same: 'bold' } as const;
  if (!plan.search)
    return textTable(
      keyFigures(plan).map(({ label, current }) => [label, current]),
      'lr',
      paint,
    );
  const rows = keyFigures(plan).map(({ label, current, planned, single, trend }): Cell[] => [
    label,
    current,
    { text: planned, colour: colours[trend] },
    single,
  ]);
  return textTable([headings('', 'current', 'planned', 'one topology'), ...rows], 'lrrr', paint);
}

/** "before → after" where they differ, and otherwise the one value. */
function versus({
  current,
  planned,
}: {
  current: Score;
  planned: Score;
}): (format: (score: Score) => string) => string {
  return (format) =>
    format(current) === format(planned) ? format(planned) : `${format(current)} → ${format(planned)}`;
}

function periodTable(plan: Plan, paint: Paint): string[] {
  if (plan.periods.length < 2) return [];
  const rows = plan.periods.map((period) => {
    const show = versus(period);
    return [
      period.name,
      show(({ maxUtilization }) => percent(maxUtilization)),
      show(({ slaViolations }) => formatNumber(slaViolations)),
      show(({ cost }) => formatCost(plan, cost.high)),
      show(({ cost }) => formatCost(plan, cost.low)),
    ];
  });
  return [
    paint('bold', 'Periods'),
    ...textTable([headings('', 'peak', 'SLA violations', 'high cost', 'low cost'), ...rows], 'lrrrr', paint),
  ];
}

function failureTable(plan: Plan, paint: Paint): string[] {
  const { cases, omitted } = plan.failures;
  if (cases.length === 0) return [];
  const rows = cases.slice(0, FAILURES_SHOWN).map((failure) => {
    const show = versus(failure);
    return [
      `${failure.kind} ${failure.name}`,
      show(({ maxUtilization }) => percent(maxUtilization)),
      show(({ peak }) => percent(peak.high)),
      show(({ slaViolations }) => formatNumber(slaViolations)),
      show(({ cutOff }) => (cutOff.high + cutOff.low > 0 ? formatRate(cutOff.high + cutOff.low) : '-')),
    ];
  });
  const splits = cases.filter(({ planned }) => planned.cutOff.high + planned.cutOff.low > 0).map(({ name }) => name);
  const scope =
    omitted > 0
      ? `the ${cases.length} riskiest analysed, ${formatNumber(omitted)} left out`
      : `all ${cases.length} analysed`;
  return [
    `${paint('bold', 'Worst failures')} (${scope})`,
    ...textTable([headings('', 'peak', 'high peak', 'SLA violations', 'cut off'), ...rows], 'lrrrr', paint),
    ...(splits.length > 0
      ? [`  Traffic is cut off by losing ${splits.length > 1 ? 'any of ' : ''}${listOf(splits)}.`]
      : []),
  ];
}

function busiestLinks({ links }: Plan, paint: Paint): string[] {
  const busiest = links.toSorted((a, b) => b.utilization - a.utilization).slice(0, LINKS_SHOWN);
  const rows = busiest.map(({ from, to, interface: name, utilization, load, capacity, current }) => [
    `${from} → ${to}`,
    name,
    percent(utilization),
    ...[load.high, load.low, capacity].map(formatRate),
    `${current.high} / ${current.low}`,
  ]);
  const header = headings('', '', 'utilisation', 'high', 'low', 'capacity', 'metrics');
  return [paint('bold', 'Busiest links'), ...textTable([header, ...rows], 'llrrrrr', paint)];
}

export function figureSections(plan: Plan, paint: Paint): string[][] {
  const verdict = [...boundSentences(plan), singleSentence(plan) ?? []].flat();
  return [title(plan, paint), figures(plan, paint), verdict, periodTable(plan, paint), failureTable(plan, paint)];
}

export function evaluationSummary(plan: Plan, paint: Paint): string {
  return joinSections([...figureSections(plan, paint), busiestLinks(plan, paint)]);
}
