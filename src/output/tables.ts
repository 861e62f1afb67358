import { CLASSES, type TrafficClass } from '../network/model.ts';
import { formatRate, percent } from '../network/wording.ts';
import type { MetricMove, Plan } from '../plan/types.ts';
import { isOverloaded, type Score } from '../routing/evaluate.ts';
import { formatCost, formatViolations } from './verdict.ts';

// The tables of the summary and of both reports, as text that is not yet escaped for any of them.

export interface Cell {
  text: string;
  /** What the column sorts by, if not the text. */
  value?: number;
  tone?: 'over' | 'changed' | 'quiet';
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
  return versus(before, after, percent, isOverloaded(after) ? 'over' : undefined);
}

function scoreCells(plan: Plan, { current, planned }: { current: Score; planned: Score }): Cell[] {
  return [
    utilizations(current.maxUtilization, planned.maxUtilization),
    ...CLASSES.map((trafficClass) => utilizations(current.peak[trafficClass], planned.peak[trafficClass])),
    versus(current.slaViolations, planned.slaViolations, (count) => formatViolations(plan, count)),
  ];
}

const SCORE_TITLES = ['Peak', 'High alone', 'Low alone', 'SLA violations'];

export function failureTable(plan: Plan): Table {
  const rows = plan.failures.cases.map((failure): Cell[] => {
    const lost = failure.planned.cutOff.high + failure.planned.cutOff.low;
    const cutOff: Cell =
      lost > 0 ? { text: formatRate(lost), value: lost, tone: 'over' } : { text: 'none', value: 0, tone: 'quiet' };
    return [{ text: `${failure.kind} ${failure.name}` }, ...scoreCells(plan, failure), cutOff];
  });
  return { columns: columns('lrrrrr', 'Failure', ...SCORE_TITLES, 'Cut off'), rows };
}

export function periodTable(plan: Plan): Table {
  const rows = plan.periods.map((period) => [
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

export function budgetTable(plan: Plan): Table {
  const rows = plan.budgets.map(({ maxChanges, changes, cost, maxUtilization }) => [
    { text: maxChanges === null ? 'this plan' : `--max-changes ${maxChanges}` },
    { text: `${changes.high} + ${changes.low}`, value: changes.high + changes.low },
    utilizations(maxUtilization, maxUtilization),
    ...CLASSES.map((trafficClass) => ({ text: formatCost(plan, cost[trafficClass]), value: cost[trafficClass] })),
  ]);
  return {
    columns: columns('lrrrr', 'Budget', 'High + low changes', 'Peak', 'High cost', 'Low cost'),
    rows: rows.length > 1 ? rows : [],
  };
}

export function moveDetails({ links }: Plan, { pairs, off, onto }: MetricMove): string[] {
  if (pairs.length === 0) return [];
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

/** Every link direction, router by router. */
export function metricTable(plan: Plan): Table {
  const order = new Map(plan.routers.map(({ name }, index) => [name, index]));
  const arcs = [...plan.links.entries()].sort(([, a], [, b]) => (order.get(a.from) ?? 0) - (order.get(b.from) ?? 0));
  const rows = arcs.map(([arc, link]) => {
    const metric = (trafficClass: TrafficClass): Cell => {
      const [before, after] = [link.current[trafficClass], link.metric[trafficClass]];
      return versus(before, after, String, before === after ? 'quiet' : 'changed');
    };
    return [
      { text: link.from },
      { text: link.interface + (link.drained ? ' (drained)' : link.locked ? ' (locked)' : '') },
      { text: link.to },
      ...CLASSES.map(metric),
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
      'High',
      'Low',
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
  return { columns: columns.slice(0, 6), rows: rows.filter(isChanged).map((row) => row.slice(0, 6)) };
}
