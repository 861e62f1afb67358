import { byClass, CLASSES, type Guards } from '../network/model.ts';
import type { Metrics } from '../routing/graph.ts';
import { withAlternatives } from '../routing/matrices.ts';
import type { GuardLimits, Ranked } from './objective.ts';
import { findAlignment, realigns } from './policy/alignment.ts';
import { previewBudgets } from './policy/budgets.ts';
import { forComparison, limitsToday, planGuarded, samplesFailures } from './policy/guarded.ts';
import { changePrice } from './policy/guards.ts';
import { slackShare } from './policy/slack.ts';
import {
  approachOptimum,
  approachShare,
  improveInUse,
  isNearOptimum,
  localSearchFrom,
  localShare,
  type Target,
  TOKEN_PRICE,
  targetFor,
} from './policy/stability.ts';
import { guardsInForce, type Optimized, type Problem, type SearchOptions } from './problem.ts';
import type { LocalSearch } from './search/local.ts';
import { findOptima, OPTIMUM_SHARE, type Optimum } from './search/optimum.ts';
import { countChanges, freeArcs, hasTraffic, isSmall } from './search/scale.ts';
import { type Allotment, part, Session } from './workers/session.ts';

const PREVIEWS = 0.06;
const ALIGNMENT = 0.3;
/** A time limit is meant for the plan, more than for the optimum that it is compared with. */
const TIMED_GUARDED = 4;

/** The shares of the work for the stages after the optimum. */
function sharesFor(problem: Problem, options: SearchOptions) {
  const slack = slackShare(problem);
  const local = localShare(slack);
  const isGuarded = guardsInForce(problem, options) !== undefined;
  // A class with no traffic keeps its metrics, even on the way.
  const aligns = isGuarded && realigns(problem) && CLASSES.every((name) => hasTraffic(problem, name));
  const weight = options.timeLimit === undefined ? 1 : TIMED_GUARDED;
  return {
    local,
    unguarded: approachShare(slack) + (options.maxChanges === undefined ? 0 : local),
    alignment: aligns ? ALIGNMENT : 0,
    guarded: isGuarded ? weight * local : 0,
  };
}

function mostChanges(from: Metrics, to: Metrics): number {
  return Math.max(...CLASSES.map((name) => countChanges(to[name], from[name])));
}

/** One topology begins from the low metrics, which both classes follow once a high topology is taken out. */
function currentFor({ criteria }: Optimum, metrics: Metrics): Metrics {
  return criteria.single ? byClass(() => metrics.low) : metrics;
}

function unguardedSearch(session: Session, optimum: Optimum, today: Metrics): Promise<LocalSearch> {
  const { maxChanges: most = Infinity } = session.options;
  return localSearchFrom(session, optimum, { from: currentFor(optimum, today), price: TOKEN_PRICE, most });
}

async function planUnguarded(session: Session, target: Target, today: Metrics, allotment: Allotment): Promise<Metrics> {
  const current = currentFor(target.optimum, today);
  const metrics = await approachOptimum(session, target, current, allotment);
  if (mostChanges(current, metrics) <= (session.options.maxChanges ?? Infinity)) return metrics;
  const search = await unguardedSearch(session, target.optimum, today);
  return (await improveInUse(session, search, allotment)).better?.metrics ?? current;
}

/** The guarded search of a network that runs on `metrics` today. */
function guardedSearch(
  session: Session,
  optimum: Optimum,
  limits: GuardLimits,
  metrics: Metrics,
): Promise<LocalSearch> {
  const { maxChanges: most = Infinity } = session.options;
  const changes = { from: currentFor(optimum, metrics), price: changePrice(session.problem), most };
  const rollout = limits.rollout && { ...limits.rollout, start: currentFor(optimum, limits.rollout.start) };
  return localSearchFrom(session, optimum, changes, { ...limits, rollout });
}

/**
 * Runs the search that the next plan will run once these metrics are in use. Nothing else that it sees has changed. On a
 * large network, it is enough to know whether that plan will search at all.
 */
async function gainsInFurtherRound(
  session: Session,
  target: Target,
  guards: Guards,
  { metrics, rank }: Ranked,
  allotments: { bare: Allotment; guarded: Allotment },
) {
  const { problem, options } = session;
  const { current, rolloutStart = current } = problem;
  const { optimum } = target;
  if (mostChanges(current, metrics) + mostChanges(current, rolloutStart) === 0) return false;
  if (options.timeLimit !== undefined) return true;
  if (session.isLarge) return !isNearOptimum(session, optimum, rank);
  const [search, bare] = await Promise.all([
    limitsToday(session, guards, metrics, metrics).then(({ limits }) =>
      guardedSearch(session, optimum, limits, metrics),
    ),
    isSmall(problem) ? planUnguarded(session, target, metrics, allotments.bare) : undefined,
  ]);
  return mostChanges(metrics, (await planGuarded(session, optimum, search, bare, allotments.guarded)).metrics) > 0;
}

function preview(session: Session, search: LocalSearch, metrics: Metrics): Promise<Optimized['budgets']> {
  const count = mostChanges(search.incumbent.metrics, metrics);
  return previewBudgets(session, search, count, session.stage('Trying fewer changes', PREVIEWS));
}

/** With one class, the plan is a single topology itself. */
function singleOf({ carries }: Session, plans: Metrics[]): Int32Array {
  return plans[plans.length - 1][carries.low ? 'low' : 'high'];
}

/** The first optimum is the plan's. A second is for one topology, which is planned alike in order to compare. */
async function optimizeIn(session: Session): Promise<Omit<Optimized, 'timedOut'>> {
  const { problem, options } = session;
  const { current, rolloutStart = current } = problem;
  const guards = guardsInForce(problem, options);
  const shares = sharesFor(problem, options);

  const optima = await findOptima(session);

  const forBare = part(session.stage('Taking back needless changes', shares.unguarded), 1 / shares.unguarded);
  const wanted = guards && !isSmall(problem) ? optima.slice(0, 1) : optima;
  const targets = await Promise.all(wanted.map((optimum) => targetFor(session, optimum, forBare)));
  const planBare = (target: Target, i: number): Promise<Metrics> | Metrics =>
    // How many changes one topology would take is not reported, and on a large network their number takes long to cut.
    i > 0 && session.isLarge && options.maxChanges === undefined
      ? target.best.metrics
      : planUnguarded(session, target, current, forBare);
  if (!guards) {
    const [search, ...bare] = await Promise.all([
      unguardedSearch(session, optima[0], current),
      ...targets.map(planBare),
    ]);
    return { metrics: bare[0], single: singleOf(session, bare), budgets: await preview(session, search, bare[0]) };
  }
  const [today, ...bare] = await Promise.all([
    limitsToday(session, guards, current, rolloutStart),
    ...targets.map(planBare),
  ]);

  const alignment =
    shares.alignment > 0
      ? await findAlignment(session, guards, session.stage('Searching for metrics to share', shares.alignment))
      : undefined;
  const start = alignment ? byClass(() => alignment.metric) : rolloutStart;
  const limits = { ...today.limits, rollout: today.limits.rollout && { ...today.limits.rollout, start } };
  const compared = forComparison(session, limits);
  const allotment = part(session.stage('Searching within the guards', shares.guarded), 1 / shares.local);
  const searches = optima.map((optimum, i) => guardedSearch(session, optimum, i === 0 ? limits : compared, current));
  const plans = await Promise.all(
    searches.map(async (search, i) => planGuarded(session, optima[i], await search, bare[i], allotment)),
  );
  const [{ metrics, guards: check, binding }] = plans;

  const forPreviews = compared === limits ? searches[0] : guardedSearch(session, optima[0], compared, current);
  const [budgets, furtherRound] = await Promise.all([
    forPreviews.then((search) => preview(session, search, metrics)),
    gainsInFurtherRound(session, targets[0], guards, plans[0], { bare: forBare, guarded: allotment }),
  ]);
  const worstFailures = [...today.worstFailures, ...(check?.worstFailures ?? [])];
  const [order, sampled] = [check?.order ?? [], samplesFailures(session)];
  const guarded = { unguarded: bare[0], order, alignment, worstFailures, sampled, binding, furtherRound };
  const planned = plans.map((plan) => plan.metrics);
  return { metrics, single: singleOf(session, planned), budgets, guarded };
}

/** The plan where no metric can change, or none matters. */
async function unchanged(session: Session): Promise<Omit<Optimized, 'timedOut'>> {
  const { problem, options } = session;
  const { current, topologies } = problem;
  const metrics = byClass((name) => current[topologies === 1 ? 'low' : name].slice());
  const guards = guardsInForce(problem, options);
  if (!guards) return { metrics, single: metrics.low, budgets: [] };
  const { worstFailures } = await limitsToday(session, guards, metrics, metrics);
  const sampled = samplesFailures(session);
  const guarded = { unguarded: metrics, order: [], worstFailures, sampled, binding: [], furtherRound: false };
  return { metrics, single: metrics.low, budgets: [], guarded };
}

/** Chooses the metrics of a plan. See docs/optimiser.md. */
export async function optimize(given: Problem, options: SearchOptions): Promise<Optimized> {
  // With no low traffic, the low metrics of two topologies stay, and so does the unsteered outcome.
  const movesLow = given.topologies === 1 || hasTraffic(given, 'low');
  const unsteered = given.unsteered && options.algorithm !== 'paper' && movesLow && hasTraffic(given, 'high');
  const problem = withAlternatives({ ...given, unsteered }, given.alternatives);
  const { unguarded, alignment, guarded } = sharesFor(problem, options);
  const isFixed = options.maxChanges === 0 || freeArcs(problem).length === 0;
  const isIdle = isFixed || !CLASSES.some((name) => hasTraffic(problem, name));
  const session = new Session(
    problem,
    isIdle && isSmall(problem) ? { ...options, threads: 1 } : options,
    OPTIMUM_SHARE + unguarded + alignment + guarded + PREVIEWS,
  );
  try {
    return { ...(await (isIdle ? unchanged(session) : optimizeIn(session))), timedOut: session.timedOut };
  } finally {
    await session.close();
  }
}
