import { byClass, CLASSES } from '../../network/model.ts';
import type { Metrics } from '../../routing/graph.ts';
import {
  bestOf,
  type ChangeRule,
  type GuardLimits,
  isNowhereWorse,
  isWorthChanging,
  PLAIN_HIGH,
  type Rank,
} from '../objective.ts';
import type { GuardName } from '../problem.ts';
import type { Assessed } from '../search/assess.ts';
import { type Improved, type LocalSearch, searchLocally } from '../search/local.ts';
import type { Optimum } from '../search/optimum.ts';
import { type Allotment, part, type Session } from '../workers/session.ts';
import { allowanceFrom, slackShare, spendSlack } from './slack.ts';

// A plan is a fixed point because metrics change only if a short search from those in use, the probe, finds a gain. The
// probe depends on nothing else that a push alters, so a plan can run the next plan's probe and know its answer.

/** Shares of the work, before slack: for the probe and for the search that follows it. */
export const PROBE = 0.1;
export const LOCAL = 0.5;
/** The same near the optimum, where little is left to find; and for bringing the optimum near the metrics in use. */
const NEAR_OPTIMUM = 0.3;
const FEWEST_CHANGES = 0.1;
/** The probe must find this share of `minGain`, and at least this gain: on a large network there is always a trifle. */
const PROBE_SHARE = 0.5;
const LEAST_GAIN = 0.001;
/** Without guards a change has only to earn something. */
export const TOKEN_PRICE = 1e-7;

export function approachShare(slack: number): number {
  return slack + FEWEST_CHANGES + NEAR_OPTIMUM * PROBE * (1 + slack);
}

/** The search that builds on `changes.from`. Of the optimum it takes only the allowances. */
export async function localSearchFrom(
  session: Session,
  optimum: Optimum,
  changes: ChangeRule,
  guards?: GuardLimits,
): Promise<LocalSearch> {
  const criteria = { ...optimum.criteria, changes, guards };
  return {
    criteria,
    held: await session.assess(changes.from, criteria),
    allowance: allowanceFrom(session.problem, optimum.rank),
    bestHigh: optimum.rank[PLAIN_HIGH],
  };
}

/** The allotment, here and below, is for one whole share of the work. */
export async function probe(
  session: Session,
  search: LocalSearch,
  allotment: Allotment,
  from = search.held,
): Promise<Improved & { promising: boolean }> {
  const { problem } = session;
  const found = await searchLocally(session, search, from, part(allotment, PROBE * (1 + slackShare(problem))));
  return { ...found, promising: found.gains(Math.max(PROBE_SHARE * problem.objective.minGain, LEAST_GAIN)) };
}

/** Metrics that are worth the change from those in use, or else those in use. */
export async function improveInUse(
  session: Session,
  search: LocalSearch,
  allotment: Allotment,
  from = search.held,
): Promise<Assessed & { binding: GuardName[] }> {
  const { problem } = session;
  const first = await probe(session, search, allotment, from);
  if (!first.promising) return { ...search.held, binding: first.binding };
  const second = await searchLocally(session, search, first.plain, part(allotment, LOCAL * (1 + slackShare(problem))));
  const found = [second, first].find((each) => each.gains(Math.max(problem.objective.minGain, LEAST_GAIN)));
  return { ...(found?.best ?? search.held), binding: second.binding };
}

/** Where a symmetric plan is wanted, the nearest metrics that could be part of one. */
function evened({ problem, carries }: Session, metrics: Metrics, single = false): Metrics {
  if (!problem.objective.symmetric) return metrics;
  return byClass((name) =>
    metrics[name].map((metric, arc, all) =>
      problem.locked[arc] === 1 || !(single || carries[name]) ? metric : Math.max(metric, all[arc ^ 1]),
    ),
  );
}

/**
 * Without guards: takes the optimum if it is worth the change from `home`, with as few changes as cost nothing. The
 * metrics in use may beat it in one class or both, so they are built on too, until neither step is worth taking.
 */
export async function approachOptimum(
  session: Session,
  optimum: Optimum,
  home: Metrics,
  allotment: Allotment,
): Promise<Metrics> {
  const { problem, carries, options, ceiling } = session;
  const { single } = optimum.criteria;
  const even = (metrics: Metrics): Metrics => evened(session, metrics, single);
  const allow = (rank: Rank) => allowanceFrom(problem, rank);
  const { best, criteria } = await spendSlack(
    session,
    optimum,
    optimum.criteria,
    allow,
    part(allotment, slackShare(problem)),
  );
  const target = byClass((name) => (single || carries[name] ? best.metrics : home)[name]);

  const brief = part(allotment, NEAR_OPTIMUM);
  const rankOf = async (metrics: Metrics): Promise<Rank> => (await session.assess(metrics, criteria)).rank;

  const stepFrom = async (held: Assessed): Promise<Metrics | undefined> => {
    const isBehind = isWorthChanging(problem, best.rank, held.rank);
    if (options.algorithm === 'paper' || session.outOfTime) return isBehind ? target : undefined;
    const own = even(held.metrics);
    const search = await localSearchFrom(session, optimum, { from: own, price: TOKEN_PRICE, most: Infinity });
    if (isBehind) {
      // On a small network, a few changes often do as well.
      const { metrics } = (await probe(session, search, brief)).best;
      return isNowhereWorse(await rankOf(metrics), best.rank) ? metrics : target;
    }
    const mixes = single ? [] : CLASSES.map((name) => ({ ...target, [name]: own[name] }));
    const starts = await Promise.all(mixes.map((metrics) => session.assess(metrics, search.criteria)));
    const { metrics } = await improveInUse(session, search, brief, bestOf([search.held, ...starts]));
    return metrics !== search.held.metrics && isWorthChanging(problem, await rankOf(metrics), held.rank)
      ? metrics
      : undefined;
  };

  let held = await session.assess(home, criteria);
  for (let metrics = await stepFrom(held); metrics; metrics = await stepFrom(held)) {
    const job = {
      metrics,
      home: even(home),
      criteria,
      ceiling,
      seed: options.seed,
      ...part(allotment, FEWEST_CHANGES),
    };
    held = await session.pool.run('fewestChanges', job);
  }
  return held.metrics;
}
