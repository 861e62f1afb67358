import { CLASSES, type Guards } from '../../network/model.ts';
import { type Metrics, sameMetrics } from '../../routing/graph.ts';
import { type Criteria, GUARDS, type GuardLimits } from '../objective.ts';
import type { GuardName } from '../problem.ts';
import type { Assessed } from '../search/assess.ts';
import type { LocalSearch } from '../search/local.ts';
import type { Optimum } from '../search/optimum.ts';
import { isSmall } from '../search/scale.ts';
import { type Allotment, inParts, part, type Session } from '../workers/session.ts';
import type { Failed, FailureShare } from './failures.ts';
import { rateFailures } from './guards.ts';
import { improveInUse, isNearOptimum } from './stability.ts';

/** On a large network, rounds of the search check this many failures, and this many more after each full check. */
const SHORTLIST = 8;
/** How often metrics that fail the full check are searched on from, and with what share of the work. */
const REPAIRS = 4;
const REPAIR_SHARE = 0.15;
/** Work for each node: some hundreds of moves, whatever the effort. */
const LEAST_REPAIR = 1e5;

/** Finding the worst of all failures takes about this much work for each node and arc. */
const SWEEP_WORK = 200;

/**
 * Whether the worst failure is taken from those of the busiest links, as the rest would outweigh a quick search. That can
 * only lower the guard's limit, and every failure is still held to it.
 */
export function samplesFailures({ problem: { graph }, options, work, isLarge }: Session): boolean {
  return isLarge && options.effort === 'quick' && !graph.areas && SWEEP_WORK * graph.nodes * graph.arcs > work;
}

async function sweep(session: Session, share: Omit<FailureShare, 'part' | 'parts'>): Promise<Failed[]> {
  const sampled = samplesFailures(session);
  const parts = await inParts((which) => session.pool.run('failurePeaks', { ...share, ...which, sampled }));
  return parts.flat().sort((a, b) => a.index - b.index);
}

function tightest(failed: Failed[], limits: GuardLimits): number[] {
  return rateFailures(failed, limits)
    .slice(0, SHORTLIST)
    .map(({ index }) => index);
}

/** The limits of a network that runs on `metrics` today, and the failures that set them. */
export async function limitsToday(session: Session, guards: Guards, metrics: Metrics, start: Metrics) {
  const failed = session.isLarge ? await sweep(session, { metrics }) : undefined;
  const { limits, worstFailures } = await session.pool.run('guardLimits', { guards, metrics, start, failed });
  return { limits: { ...limits, shortlist: failed && tightest(failed, limits) }, worstFailures };
}

/** For metrics that are only compared with the plan. On a large network those are not held to failures or the rollout. */
export function forComparison({ isLarge }: Session, limits: GuardLimits): GuardLimits {
  return isLarge ? { ...limits, failure: null, rollout: null } : limits;
}

export interface GuardedPlan extends Assessed {
  binding: GuardName[];
}

/** A search that checks only a shortlist of failures. All are checked at the end, and those that break join the list. */
async function planByShortlist(
  session: Session,
  first: LocalSearch,
  firstLimits: GuardLimits,
  allotment: Allotment,
): Promise<GuardedPlan> {
  const { incumbent } = first;
  const binding: GuardName[] = [];
  const worstToday: number[][] = [];
  const { work, seconds } = part(allotment, REPAIR_SHARE);
  const forRepair = { work: Math.max(work, LEAST_REPAIR * session.problem.graph.nodes), seconds };
  let [criteria, limits, from] = [first.criteria, firstLimits, incumbent];
  for (let repair = 0; repair <= REPAIRS && (repair === 0 || !session.outOfTime); repair++) {
    const share = repair === 0 ? allotment : forRepair;
    const { better, binding: stops } = await improveInUse(session, { ...first, criteria }, share, { from });
    binding.push(...stops);
    if (!better) break;
    const failed = await sweepAgainst(session, better.metrics, criteria);
    limits = { ...limits, shortlist: [...new Set([...tightest(failed, limits), ...(limits.shortlist ?? [])])] };
    if (samplesFailures(session)) limits = await withWiderSample(session, limits, worstToday);
    criteria = { ...criteria, guards: limits };
    from = await session.pool.run('assess', { metrics: better.metrics, criteria, earlier: better.guards, failed });
    const guards = from.guards && { ...from.guards, worstFailures: [...worstToday, ...from.guards.worstFailures] };
    if (from.rank[GUARDS] <= better.rank[GUARDS]) return { ...from, guards, binding };
    binding.push('failure');
  }
  return { ...(await unimproved(session, first)), binding };
}

function sweepAgainst(session: Session, metrics: Metrics, { single, guards }: Criteria): Promise<Failed[]> {
  return sweep(session, { metrics, single, notable: guards?.failure?.total });
}

/** A failure on the shortlist may be worse today than any that was sampled. It then sets the limit, and joins `worst`. */
async function withWiderSample(
  { problem, pool }: Session,
  limits: GuardLimits,
  worst: number[][],
): Promise<GuardLimits> {
  const { guards, current } = problem;
  const { failure, shortlist: chosen } = limits;
  if (!guards || !failure) return limits;
  const today = await pool.run('guardLimits', { guards, metrics: current, start: current, chosen });
  worst.push(...today.worstFailures);
  const total = failure.total.map((limit, row) => Math.max(limit, today.limits.failure?.total[row] ?? 0));
  return { ...limits, failure: { ...failure, total } };
}

/** Today's metrics set the limits, so their worst failures are on the shortlist. Those of a topology less are not. */
async function unimproved(session: Session, { incumbent, criteria }: LocalSearch): Promise<Assessed> {
  const isToday = CLASSES.every((name) => sameMetrics(incumbent.metrics[name], session.problem.current[name]));
  if (isToday || !criteria.guards?.failure) return incumbent;
  const { metrics, guards: earlier } = incumbent;
  return session.pool.run('assess', {
    metrics,
    criteria,
    earlier,
    failed: await sweepAgainst(session, metrics, criteria),
  });
}

/** On a small network the unguarded plan is often safe, and may lie in a better valley than the metrics in use. */
export async function planGuarded(
  session: Session,
  optimum: Optimum,
  search: LocalSearch,
  unguarded: Metrics | undefined,
  allotment: Allotment,
): Promise<GuardedPlan> {
  const { guards } = search.criteria;
  if (isNearOptimum(session, optimum, search.incumbent.rank)) {
    return { ...(await unimproved(session, search)), binding: [] };
  }
  if (guards?.failure && guards.shortlist) return planByShortlist(session, search, guards, allotment);
  const alternative = isSmall(session.problem) ? unguarded : undefined;
  const { better = search.incumbent, binding } = await improveInUse(session, search, allotment, { alternative });
  return { ...better, binding };
}
