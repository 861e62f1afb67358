import { CLASSES } from '../network/model.ts';
import { formatNumber, listOf, percent, plural } from '../network/wording.ts';
import type { GuardName } from '../optimize/problem.ts';
import type { Plan, PlanGuards } from '../plan/types.ts';
import { TRANSIENT_ALLOWANCE } from '../rollout/transition.ts';
import { compareValues } from '../routing/cost.ts';
import { largest } from '../routing/evaluate.ts';
import { formatCost } from './key-figures.ts';
import type { Cell, Table } from './tables.ts';

export function guardTable({ guards }: Plan): Table {
  const columns = ['Guard', 'Today', 'Planned', 'Limit'].map((title, i) => ({ title, numeric: i > 0 }));
  if (!guards) return { columns, rows: [] };
  const row = (
    name: GuardName,
    text: string,
    { current, planned, limit }: { current?: number; planned: number; limit: number },
    format: (value: number) => string = percent,
  ): Cell[] => [
    { text },
    { text: current === undefined ? '' : format(current), value: current ?? 0 },
    {
      text: format(planned),
      value: planned,
      tone: guards.broken.includes(name) && planned > limit ? 'over' : undefined,
    },
    { text: format(limit), value: limit },
  ];
  const { unsteered } = guards;
  const window = guards.window === 1 ? '' : `, at ${percent(guards.window, 0)} of the traffic`;
  const rows = [
    row('peak', 'Peak', guards.peak),
    row('failure', 'Worst link or shared-risk failure', guards.failure),
    row('rollout', `During the push or its rollback${window}`, guards.rollout),
    ...(guards.slaViolations ? [row('sla', 'SLA violations', guards.slaViolations, formatNumber)] : []),
    ...(unsteered
      ? [row('peak', 'Unsteered: peak', unsteered.peak), row('failure', 'Unsteered: worst failure', unsteered.failure)]
      : []),
    ...(unsteered?.slaViolations
      ? [row('sla', 'Unsteered: SLA violations', unsteered.slaViolations, formatNumber)]
      : []),
  ];
  return { columns, rows };
}

const named = (names: GuardName[]): string => `the ${listOf(names)} ${names.length > 1 ? 'guards' : 'guard'}`;

function verdict({ broken, matrices, rechecked, sampled }: PlanGuards): string {
  if (broken.length > 0) return `No way was found to keep ${named(broken)}.`;
  const where = matrices > 1 ? `, on each of ${matrices} traffic matrices` : '';
  const how = rechecked === 'worst' ? ' Only the worst cases were evaluated a second time from scratch.' : '';
  const which = sampled ? ' At this effort, the worst failure shown is that of the busiest links.' : '';
  return `The plan keeps every guard${where}.${how}${which}`;
}

function price(plan: Plan, { unguarded }: PlanGuards): string {
  const differs = CLASSES.filter((name) => compareValues(unguarded.cost[name], plan.cost[name]) < 0);
  if (differs.length === 0) return 'The guards cost nothing: --unguarded finds no lower cost.';
  const count = ({ high, low }: Plan['changes']): number => (plan.topologies === 1 ? low : high + low);
  const costs = differs.map(
    (name) => `a ${name} cost of ${formatCost(plan, unguarded.cost[name])} (here ${formatCost(plan, plan.cost[name])})`,
  );
  const peak = `a peak of ${percent(unguarded.maxUtilization)} (here ${percent(plan.maxUtilization)})`;
  return `With --unguarded, ${plural(count(unguarded.changes), 'change')} (here ${count(plan.changes)}) give ${listOf([peak, ...costs])}.`;
}

/** A cost this far above the unguarded one calls for a reason. */
const FAR_ABOVE = 1.05;

function advice({ cost, search }: Plan, { binding, furtherRound, unguarded }: PlanGuards): string[] {
  const isBehind = CLASSES.some((name) => cost[name] > FAR_ABOVE * unguarded.cost[name]);
  return [
    isBehind && binding.length === 0 && search?.effort !== 'thorough' && 'More --effort may find some of that safely.',
    binding.includes('rollout') && 'A quieter window may buy more: state its share of the traffic as guards.window.',
    (binding.includes('peak') || binding.includes('failure')) &&
      'Better metrics were turned down for their peak, with or without a failure; guards.ceiling sets how high it may go.',
    binding.includes('sla') && 'Better metrics were turned down for adding SLA violations.',
    furtherRound && 'After this push, plan again: a further round may gain more.',
  ].filter((sentence) => sentence !== false);
}

/** Whether the guards hold, what they cost, and what would buy more. */
export function guardSentences(plan: Plan): string[] {
  const { guards, search, routers } = plan;
  if (guards) return [verdict(guards), price(plan, guards), ...advice(plan, guards)];
  const isLive = search !== null && routers.some((router) => !router.new);
  return isLive ? ['The guards are off: the push, or a failure after it, may load a link more than today.'] : [];
}

/** What whoever approves the push must know. It goes by the figures, since a stage can start or end overloaded. */
export function pushRisks({ guards, rollout, current, planned, unsteered }: Plan): string[] {
  const ends = [
    current.maxUtilization,
    planned.maxUtilization,
    unsteered?.maxUtilization,
    guards?.unsteered?.peak.current,
  ];
  const peaks = rollout.stages.flatMap(({ waves }) => waves.map(({ peakWithin }) => peakWithin));
  const usual = TRANSIENT_ALLOWANCE * largest(ends.map((peak) => peak ?? 0));
  const above = (least: number): number =>
    peaks.filter((peak) => compareValues(peak, Math.max(least, usual)) > 0).length;
  const worst = percent(largest(peaks), 0);
  const risks = guards && guards.broken.length > 0 ? [`This plan breaks ${named(guards.broken)}.`] : [];
  if (guards && !guards.broken.includes('rollout') && guards.window < 1 && above(guards.ceiling) > 0) {
    const share = percent(guards.window, 0);
    risks.push(
      `Push it, or roll it back, only at ${share} of the traffic or less: at full traffic a link reaches ${worst}.`,
    );
  } else if (above(1) > 0) {
    risks.push(`The push itself can overload a link, up to ${worst}, during ${plural(above(1), 'wave')}.`);
  }
  return risks;
}
