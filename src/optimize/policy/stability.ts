import { byClass, CLASSES } from '../../network/model.ts';
import type { Metrics } from '../../routing/graph.ts';
import {
  bestOf,
  type ChangeRule,
  type Criteria,
  GUARDS,
  type GuardLimits,
  gains,
  HIGH,
  isBetterAtPrice,
  isNowhereWorse,
  isWorthChanging,
  LOW,
  PLAIN_HIGH,
  PLAIN_LOW,
  type Rank,
} from '../objective.ts';
import type { GuardName } from '../problem.ts';
import type { Assessed } from '../search/assess.ts';
import { type Improved, type LocalSearch, searchLocally } from '../search/local.ts';
import type { Optimum } from '../search/optimum.ts';
import { priced } from '../search/pass.ts';
import { isMirrored } from '../search/ports.ts';
import { type Allotment, part, type Session } from '../workers/session.ts';
import { allowanceFrom, slackShare, spendSlack } from './slack.ts';

/** Shares of the work, before slack: for a short run from the metrics in use, and for the search that follows it. */
const SHORT_RUN = 0.1;
const LOCAL = 0.45;
/** The part of that for metrics near the optimum, where little is left to find. */
const NEAR_OPTIMUM = 0.2;
/** The share for bringing the optimum near the metrics in use. */
const FEWEST_CHANGES = 0.08;
/** The search follows if the short run finds this share of `minGain`, or if the optimum is still this much better. */
const SHORT_RUN_GAIN = 0.5;
const FAR_BEHIND = 0.04;
/** A start that overshoots the guards by less than this can often be mended. */
const MENDABLE = 0.2;
/** On a large network there is always a trifle to find, so with a `minGain` of 0 one step would follow another. */
const LEAST_GAIN = 0.001;
/** Without guards a change has only to earn something. */
export const TOKEN_PRICE = 1e-7;

export function localShare(slack: number): number {
  return (SHORT_RUN + LOCAL) * (1 + slack);
}

export function approachShare(slack: number): number {
  return slack + FEWEST_CHANGES + NEAR_OPTIMUM * SHORT_RUN * (1 + slack);
}

/** The search that builds on `changes.from`. Of the optimum it takes only the costs. */
export async function localSearchFrom(
  session: Session,
  optimum: Optimum,
  changes: ChangeRule,
  guards?: GuardLimits,
): Promise<LocalSearch> {
  const criteria = { ...optimum.criteria, changes, guards };
  return {
    criteria,
    incumbent: await session.assess(changes.from, criteria),
    allowance: allowanceFrom(session.problem, optimum.rank),
    optimum: optimum.rank,
  };
}

/** The allotment, here and below, is for one whole share of the work. */
function shortRun(
  session: Session,
  search: LocalSearch,
  allotment: Allotment,
  from = search.incumbent,
): Promise<Improved> {
  return searchLocally(session, search, from, part(allotment, SHORT_RUN * (1 + slackShare(session.problem))));
}

export interface Starts {
  /** In place of the metrics in use. */
  from?: Assessed;
  /** Another start, which is tried as well. */
  alternative?: Metrics;
}

function minGainOf({ problem }: Session): number {
  return Math.max(problem.objective.minGain, LEAST_GAIN);
}

/**
 * On a large network a local search does not beat the optimum, so none is made from metrics that keep the constraints and
 * are within `minGain` of its costs.
 */
export function isNearOptimum(session: Session, { criteria, rank: best }: Optimum, rank: Rank): boolean {
  if (!session.isLarge || slackShare(session.problem) > 0) return false;
  const enough = { high: Math.max(best[PLAIN_HIGH], criteria.allowance?.high ?? 0), low: best[PLAIN_LOW] };
  const share = 1 - minGainOf(session);
  const keepsUp = isNowhereWorse(rank, best, HIGH);
  return keepsUp && rank[PLAIN_HIGH] * share <= enough.high && rank[PLAIN_LOW] * share <= enough.low;
}

/** Metrics that are worth the change from those in use, if any are found. */
export async function improveInUse(
  session: Session,
  search: LocalSearch,
  allotment: Allotment,
  { from = search.incumbent, alternative }: Starts = {},
): Promise<{ better?: Assessed; binding: GuardName[] }> {
  const { problem } = session;
  const minGain = minGainOf(session);
  if (session.isLarge) {
    const found = await searchLocally(session, search, from, part(allotment, localShare(slackShare(problem))), true);
    return { better: found.gains(minGain) ? found.best : undefined, binding: found.binding };
  }
  const tries = [await shortRun(session, search, allotment, from)];
  const overshoot = search.incumbent.rank[GUARDS];
  const other = alternative && (await session.assess(alternative, search.criteria));
  if (other && other.rank[GUARDS] < overshoot + MENDABLE && isAhead(other, search.incumbent, minGain)) {
    const found = await shortRun(session, search, allotment, other);
    const wins = !tries[0].gains(minGain) || isBetterStart(search, found.plain, tries[0].plain, minGain);
    if (wins && found.gains(minGain)) tries.unshift(found);
  }
  const [first] = tries;
  if (overshoot > 0 || first.gains(SHORT_RUN_GAIN * minGain) || isFarBehind(first.plain.rank, search)) {
    tries.unshift(
      await searchLocally(session, search, first.plain, part(allotment, LOCAL * (1 + slackShare(problem))), true),
    );
  }
  const found = tries.find((each) => each.gains(minGain));
  const stopsAlternative =
    other && isAhead(other, found?.plain ?? search.incumbent, minGain) ? (other.broken ?? []) : [];
  return { better: found?.best, binding: [...tries[0].binding, ...stopsAlternative] };
}

/** Whether `a` would gain over `b` if its own guards did not count. */
function isAhead(a: Assessed, b: Assessed, minGain: number): boolean {
  return gains(a.rank.with(GUARDS, 0), b.rank, minGain) || a.rank[LOW] < b.rank[LOW] * (1 - minGain);
}

/** High costs within `minGain` of each other count as equal, and then the low cost and the changes decide. */
function isBetterStart({ criteria }: LocalSearch, a: Assessed, b: Assessed, minGain: number): boolean {
  if (gains(b.rank, a.rank, minGain, LOW)) return false;
  const [one, other] = [a, b].map((each) => priced(criteria, each));
  return gains(a.rank, b.rank, minGain, LOW) || isBetterAtPrice(one, other, LOW, criteria.changes.price);
}

function isFarBehind(rank: Rank, { optimum, allowance }: LocalSearch): boolean {
  return CLASSES.some((name) => {
    const level = name === 'high' ? PLAIN_HIGH : PLAIN_LOW;
    return rank[level] * (1 - FAR_BEHIND) > Math.max(optimum[level], allowance[name]);
  });
}

/** Where a symmetric plan is wanted, the nearest metrics that could be part of one. */
function evened({ problem, carries }: Session, metrics: Metrics, single = false): Metrics {
  if (!problem.objective.symmetric) return metrics;
  return byClass((name) =>
    metrics[name].map((metric, arc, all) =>
      problem.locked[arc] === 0 && isMirrored(problem, arc) && (single || carries[name])
        ? Math.max(metric, all[arc ^ 1])
        : metric,
    ),
  );
}

/** An optimum, and what it becomes once the objective's slack is spent. Neither depends on the metrics in use. */
export interface Target {
  optimum: Optimum;
  best: Assessed;
  criteria: Criteria;
}

export async function targetFor(session: Session, optimum: Optimum, allotment: Allotment): Promise<Target> {
  const { problem } = session;
  const allow = (rank: Rank) => allowanceFrom(problem, rank);
  const share = part(allotment, slackShare(problem));
  return { optimum, ...(await spendSlack(session, optimum, optimum.criteria, allow, share)) };
}

/**
 * Without guards: takes the optimum if it is worth the change from `current`, with as few changes as cost nothing. The
 * metrics in use may beat it in one class or both, so they are built on too, until neither step is worth taking.
 */
export async function approachOptimum(
  session: Session,
  { optimum, best, criteria }: Target,
  current: Metrics,
  allotment: Allotment,
): Promise<Metrics> {
  const { problem, carries, options, ceiling } = session;
  const { single } = optimum.criteria;
  const even = (metrics: Metrics): Metrics => evened(session, metrics, single);
  const target = byClass((name) => (single || carries[name] ? best.metrics : current)[name]);

  const brief = part(allotment, NEAR_OPTIMUM);
  const rankOf = async (metrics: Metrics): Promise<Rank> => (await session.assess(metrics, criteria)).rank;

  const stepFrom = async (incumbent: Assessed): Promise<Metrics | undefined> => {
    const isBehind = isWorthChanging(problem, best.rank, incumbent.rank);
    if (options.algorithm === 'paper' || session.outOfTime) return isBehind ? target : undefined;
    if (isBehind && session.isLarge) return target;
    if (isNearOptimum(session, optimum, incumbent.rank)) return undefined;
    const own = even(incumbent.metrics);
    const search = await localSearchFrom(session, optimum, { from: own, price: TOKEN_PRICE, most: Infinity });
    if (isBehind) {
      // On a small network, a few changes often do as well.
      const { metrics } = (await shortRun(session, search, brief)).best;
      return isNowhereWorse(await rankOf(metrics), best.rank) ? metrics : target;
    }
    const mixes = single ? [] : CLASSES.map((name) => ({ ...target, [name]: own[name] }));
    const starts = await Promise.all(mixes.map((metrics) => session.assess(metrics, search.criteria)));
    const from = bestOf([search.incumbent, ...starts]);
    const { better } = isNearOptimum(session, optimum, from.rank)
      ? { better: from }
      : await improveInUse(session, search, brief, { from });
    return better && isWorthChanging(problem, await rankOf(better.metrics), incumbent.rank)
      ? better.metrics
      : undefined;
  };

  let incumbent = await session.assess(current, criteria);
  for (let metrics = await stepFrom(incumbent); metrics; metrics = await stepFrom(incumbent)) {
    const job = {
      metrics,
      current: even(current),
      criteria,
      ceiling,
      seed: options.seed,
      budgeted: session.isLarge,
      ...part(allotment, FEWEST_CHANGES),
    };
    incumbent = await session.pool.run('fewestChanges', job);
  }
  return incumbent.metrics;
}
