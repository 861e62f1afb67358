import { byClass, type Guards } from '../../network/model.ts';
import { TRANSIENT_ALLOWANCE } from '../../rollout/transition.ts';
import { type Metrics, sameMetrics } from '../../routing/graph.ts';
import { plainPeaks } from '../../routing/matrices.ts';
import { type Criteria, GUARDS, type GuardLimits, LOW } from '../objective.ts';
import type { Alignment, Problem } from '../problem.ts';
import { WARM } from '../search/classes.ts';
import { type Allotment, part, type Session } from '../workers/session.ts';
import { cutOffAtEnds, peakLimits } from './guards.ts';

/** These metrics are in force only during the push, so their costs do not count. */
const ANY_COST = { high: 1e30, low: 1e30 };
/** Each change is made twice, there and back, so few should be. */
const PRICE = 0.01;
/** Metrics that still break the guard must leave no more than this share of the overshoot. */
const WORTH_TRYING = 0.5;
const ATTEMPTS = 3;

/** Whether the high class has to give up its own metrics during the rollout. */
export function realigns({ current, rolloutStart = current }: Problem): boolean {
  return !sameMetrics(current.high, rolloutStart.high);
}

/** Only the rollout's guard. States near the common metrics may peak above them by the allowance, so that is left free. */
function limitsOnTheWay(problem: Problem, { ceiling, window }: Guards): GuardLimits {
  const { current } = problem;
  const least = ceiling / window / TRANSIENT_ALLOWANCE;
  const peak = peakLimits({ ...problem, topologies: 1 }, plainPeaks(problem, current).total, least);
  const rollout = { start: current, ceiling: ceiling / window };
  const intact = cutOffAtEnds(problem, [current]);
  return {
    peak,
    failure: null,
    cutOff: intact && { intact, failed: [] },
    slaViolations: null,
    unsteeredCost: Infinity,
    rollout,
  };
}

/**
 * Metrics that both classes can reach and share within the rollout's guard, where today's low metrics will not do. They
 * are sought near those, and near today's high ones.
 */
export async function findAlignment(
  session: Session,
  guards: Guards,
  allotment: Allotment,
): Promise<Alignment | undefined> {
  const { problem, options } = session;
  const { current, unalignable = [] } = problem;
  const locked = problem.locked.slice();
  for (const arc of unalignable) locked[arc] = 1;
  const limits = limitsOnTheWay(problem, guards);
  const startAt = async (metric: Int32Array) => {
    const from: Metrics = byClass(() => metric.map((own, arc) => (locked[arc] === 1 ? current.low[arc] : own)));
    const changes = { from, price: PRICE, most: options.maxChanges ?? Infinity };
    const criteria: Criteria = { single: true, allowance: ANY_COST, locked, changes, guards: limits };
    return { criteria, from: await session.assess(from, criteria) };
  };
  const usual = await startAt(current.low);
  if (usual.from.rank[GUARDS] === 0) return undefined;
  let tries = options.maxChanges === undefined ? [usual, await startAt(current.high)] : [usual];
  for (let stream = 0; stream < ATTEMPTS && tries.every(({ from }) => from.rank[GUARDS] > 0); stream++) {
    const manner = { level: LOW, highMoves: 1, heat: WARM * (1 + stream), stream };
    tries = await Promise.all(
      tries.map(async (each) => ({
        ...each,
        from: await session.pass({ ...each, ...manner }, part(allotment, 1 / ATTEMPTS)),
      })),
    );
  }
  const { from: best } = tries.reduce((a, b) => (b.from.rank[GUARDS] < a.from.rank[GUARDS] ? b : a));
  if (best.rank[GUARDS] > WORTH_TRYING * usual.from.rank[GUARDS]) return undefined;
  return { metric: best.metrics.low, order: best.guards?.order ?? [] };
}
