import { CLASSES, type TrafficClass } from '../network/model.ts';
import { formatNumber, percent } from '../network/wording.ts';
import { worstFailure } from '../plan/failures.ts';
import type { Outcome, Plan } from '../plan/types.ts';

/** One row of the figures that lead the summary and the reports. */
export interface Figure {
  label: string;
  current: string;
  planned: string;
  /** Under the titles that follow "Planned". */
  others: string[];
  trend: 'better' | 'worse' | 'same';
}

export function formatCost({ objective }: Plan, cost: number): string {
  return objective.kind === 'utilization' ? percent(cost) : formatNumber(cost);
}

/** With no link delays, a count of zero would say more than is known. */
export function formatViolations({ objective, links, current }: Plan, count: number): string {
  return objective.kind === 'sla' || count + current.slaViolations > 0 || links.some(({ delay }) => delay > 0)
    ? formatNumber(count)
    : 'no delays';
}

function costLabel({ objective: { kind } }: Plan, trafficClass: TrafficClass): string {
  if (kind === 'utilization')
    return trafficClass === 'high' ? 'High cost (high-priority peak)' : 'Low cost (total peak)';
  if (trafficClass === 'low') return 'Low-priority cost';
  return kind === 'sla' ? 'High-priority cost (SLA penalty)' : 'High-priority cost';
}

/** `values` are by column, and may end early. */
function figure(label: string, values: (number | undefined)[], format: (value: number) => string, sign = 1): Figure {
  const [before, after, ...others] = values.map((value) => (value === undefined ? '' : format(value)));
  const trend = before === after ? 'same' : sign * ((values[1] ?? 0) - (values[0] ?? 0)) < 0 ? 'better' : 'worse';
  return { label, current: before, planned: after, others, trend };
}

function withoutEdge({ withoutEdge, maxUtilization, current, search }: Plan): Figure[] {
  if (!withoutEdge || withoutEdge.maxUtilization < maxUtilization + 0.001) return [];
  const peaks = [search ? current.maxUtilization : withoutEdge.maxUtilization, withoutEdge.maxUtilization];
  return [{ ...figure('Peak while edge interfaces are missing', peaks, percent), trend: 'same' }];
}

/** The outcomes beside the planned one. A plan for one topology has nothing to be compared with. */
function otherOutcomes({ topologies, unsteered, single }: Plan): [title: string, Outcome | null][] {
  if (topologies === 1) return [];
  return [...(unsteered ? [['Unsteered', unsteered] as [string, Outcome]] : []), ['One topology', single]];
}

export function figureTitles(plan: Plan): string[] {
  return ['Current', 'Planned', ...otherOutcomes(plan).map(([title]) => title)];
}

export function keyFigures(plan: Plan): Figure[] {
  const others = otherOutcomes(plan).map(([, outcome]) => outcome);
  const of = (pick: (outcome: Outcome) => number | null) =>
    [plan.current, plan.planned, ...others].map((outcome) => (outcome && pick(outcome)) ?? undefined);
  const failures = (['current', 'planned'] as const).map(
    (side) => worstFailure(plan.failures, side)?.[side].maxUtilization,
  );
  return [
    figure(
      'Peak utilisation',
      of(({ maxUtilization }) => maxUtilization),
      percent,
    ),
    ...withoutEdge(plan),
    figure(
      'Overloaded link directions',
      of(({ overloaded }) => overloaded),
      formatNumber,
    ),
    figure(
      `SLA violations (over ${formatNumber(plan.objective.delayBound)} ms)`,
      of(({ slaViolations }) => slaViolations),
      (count) => formatViolations(plan, count),
    ),
    ...CLASSES.map((trafficClass) =>
      figure(
        costLabel(plan, trafficClass),
        of(({ cost }) => cost[trafficClass]),
        (cost) => formatCost(plan, cost),
      ),
    ),
    figure(
      'Headroom for growth',
      of(({ headroom }) => headroom),
      percent,
      -1,
    ),
    figure('Peak after the worst link failure', failures, percent),
  ]
    .filter(({ current }) => current !== '')
    .map((row) => ({ ...row, others: others.map((_, i) => row.others[i] ?? '') }));
}
