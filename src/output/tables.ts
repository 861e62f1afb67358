import { CLASSES, type TrafficClass } from '../network/model.ts';
import { formatRate, percent } from '../network/wording.ts';
import { arcsOf } from '../plan/arcs.ts';
import { lostIn, worstFirst } from '../plan/failures.ts';
import type { Failure, MetricMove, Plan, PlanLink } from '../plan/types.ts';
import { isOverloaded, type Score } from '../routing/evaluate.ts';
import { formatCost, formatViolations } from './key-figures.ts';

// The tables of the summary and of both reports, as text that is not yet escaped for any of them.

export interface Cell {
  text: string;
  /** What the column sorts by, if not the text. */
  value?: number;
  /** `relieved` is for a link that is still overloaded, but less so. */
  tone?: 'over' | 'relieved' | 'changed' | 'quiet';
  /** The user's description, where there is room for it. */
  note?: string;
  /** Lines that fold out under the text. */
  details?: string[];
}

export interface Table {
  columns: { title: string; numeric: boolean }[];
  rows: Cell[][];
}

function columns(align: string, ...titles: string[]): Table['columns'] {
  return titles.map((title, i) => ({ title, numeric: align[i] === 'r' }));
}

/** "before → after" where they differ, and otherwise the one value. */
function versus(before: number, after: number, format: (value: number) => string, tone?: Cell['tone']): Cell {
  return {
    text: format(before) === format(after) ? format(after) : `${format(before)} → ${format(after)}`,
    value: after,
    tone,
  };
}

function utilizations(before: number, after: number): Cell {
  const tone = percent(after) !== percent(before) && after < before ? 'relieved' : 'over';
  return versus(before, after, percent, isOverloaded(after) ? tone : undefined);
}

function scoreCells(plan: Plan, { current, planned }: { current: Score; planned: Score }): Cell[] {
  return [
    utilizations(current.maxUtilization, planned.maxUtilization),
    ...CLASSES.map((trafficClass) => utilizations(current.peak[trafficClass], planned.peak[trafficClass])),
    versus(current.slaViolations, planned.slaViolations, (count) => formatViolations(plan, count)),
  ];
}

const SCORE_TITLES = ['Peak', 'High alone', 'Low alone', 'SLA violations'];

function descriptionOf(plan: Plan, failure: Failure): string | undefined {
  if (failure.kind === 'link' || failure.kind === 'lan') return arcsOf(plan)[2 * failure.links[0]].description;
  return failure.kind === 'router' ? plan.routers.find(({ name }) => name === failure.name)?.description : undefined;
}

export function failureTable(plan: Plan): Table {
  const rows = worstFirst(plan.failures.cases, plan.planned).map((failure): Cell[] => {
    const lost = lostIn(failure);
    const cutOff: Cell =
      lost > 0 ? { text: formatRate(lost), value: lost, tone: 'over' } : { text: 'none', value: 0, tone: 'quiet' };
    return [
      { text: `${failure.kind} ${failure.name}`, note: descriptionOf(plan, failure) },
      ...scoreCells(plan, failure),
      cutOff,
    ];
  });
  return { columns: columns('lrrrrr', 'Failure', ...SCORE_TITLES, 'Cut off'), rows };
}

/** In their own order if all fit in `most` rows, and otherwise the busiest first. */
export function periodTable(plan: Plan, most = Infinity): Table {
  const peakOf = ({ current, planned }: Plan['periods'][number]): number =>
    Math.max(current.maxUtilization, planned.maxUtilization);
  const periods = plan.periods.length > most ? plan.periods.toSorted((a, b) => peakOf(b) - peakOf(a)) : plan.periods;
  const rows = periods.map((period) => [
    { text: period.name },
    ...scoreCells(plan, period),
    ...CLASSES.map((trafficClass) =>
      versus(period.current.cost[trafficClass], period.planned.cost[trafficClass], (cost) => formatCost(plan, cost)),
    ),
  ]);
  return {
    columns: columns('lrrrrrr', 'Period', ...SCORE_TITLES, 'High cost', 'Low cost'),
    rows: rows.length > 1 ? rows : [],
  };
}

export const PERIODS_SHOWN = 12;

export function periodTitle({ periods }: Plan): string {
  return periods.length > PERIODS_SHOWN ? `Periods (the ${PERIODS_SHOWN} busiest of ${periods.length})` : 'Periods';
}

/** What leaves the network at each router of each exit. */
export function exitTable({ exits }: Plan): Table {
  const rows = exits.flatMap(({ name, leaving }) =>
    leaving.map(({ router, before, load }) => [
      { text: name },
      { text: router },
      ...CLASSES.map((trafficClass) => versus(before[trafficClass], load[trafficClass], formatRate)),
    ]),
  );
  return { columns: columns('llrr', 'Exit', 'Router', 'High', 'Low'), rows };
}

export const EXIT_TITLE = 'Traffic that leaves by each exit';

export function budgetTable(plan: Plan): Table {
  const rows = plan.budgets.map(({ maxChanges, changes, cost, maxUtilization }) => [
    { text: maxChanges === null ? 'this plan' : `--max-changes ${maxChanges}` },
    {
      text: plan.topologies === 1 ? `${changes.low}` : `${changes.high} + ${changes.low}`,
      value: changes.high + changes.low,
    },
    { ...utilizations(plan.current.maxUtilization, maxUtilization), text: percent(maxUtilization) },
    ...CLASSES.map((trafficClass) => ({ text: formatCost(plan, cost[trafficClass]), value: cost[trafficClass] })),
  ]);
  return {
    columns: columns(
      'lrrrr',
      'Budget',
      plan.topologies === 1 ? 'Changes' : 'High + low changes',
      'Peak',
      'High cost',
      'Low cost',
    ),
    rows: rows.length > 1 ? rows : [],
  };
}

export function moveDetails(plan: Plan, { pairs, off, onto }: MetricMove): string[] {
  if (pairs.length === 0) return [];
  const links = arcsOf(plan);
  const arcs = (list: MetricMove['off']): string =>
    list.map(({ link }) => `${links[link].from} → ${links[link].to}`).join(', ') || 'no link on balance';
  return [
    `mostly ${pairs.map(({ from, to, rate }) => `${from} to ${to} (${formatRate(rate)})`).join(', ')}`,
    `off ${arcs(off)}`,
    `onto ${arcs(onto)}`,
  ];
}

function movedCell(plan: Plan, moves: MetricMove[]): Cell {
  const rate = moves.reduce((sum, move) => sum + move.rate, 0);
  const details = moves.flatMap((move) => moveDetails(plan, move).map((line) => `${move.class}: ${line}`));
  return { text: moves.length > 0 ? formatRate(rate) : '', value: rate, details };
}

export function isChanged(row: Cell[]): boolean {
  return row.some(({ tone }) => tone === 'changed');
}

/** Every interface that has a metric, with the number of its arc, router by router. */
export function linksByRouter(plan: Plan): [number, PlanLink][] {
  const order = new Map(plan.routers.map(({ name }, index) => [name, index]));
  return [...arcsOf(plan).entries()]
    .filter(([, { received }]) => !received)
    .sort(([, a], [, b]) => (order.get(a.from) ?? 0) - (order.get(b.from) ?? 0));
}

export function metricTable(plan: Plan, links = linksByRouter(plan)): Table {
  const isSingle = plan.topologies === 1 && arcsOf(plan).every(({ current }) => current.high === current.low);
  const classes: readonly TrafficClass[] = isSingle ? ['low'] : CLASSES;
  const rows = links.map(([arc, link]) => {
    const metric = (trafficClass: TrafficClass): Cell => {
      const [before, after] = [link.current[trafficClass], link.metric[trafficClass]];
      return versus(before, after, String, before === after ? 'quiet' : 'changed');
    };
    return [
      { text: link.from },
      { text: link.interface + (link.drained ? ' (drained)' : link.locked ? ' (locked)' : '') },
      { text: link.to, note: link.description },
      ...classes.map(metric),
      utilizations(link.before.utilization, link.utilization),
      { text: formatRate(link.capacity), value: link.capacity },
      movedCell(
        plan,
        plan.moves.filter((move) => move.link === arc),
      ),
    ];
  });
  return {
    columns: columns(
      'lllrrrrr',
      'Router',
      'Interface',
      'To',
      ...(isSingle ? ['Metric'] : ['High', 'Low']),
      'Utilisation',
      'Capacity',
      'Traffic moved',
    ),
    rows,
  };
}

/** The changed metrics alone, without the columns that need a wide page. */
export function changeTable(plan: Plan): Table {
  const { columns, rows } = metricTable(plan);
  return { columns: columns.slice(0, -2), rows: rows.filter(isChanged).map((row) => row.slice(0, -2)) };
}
