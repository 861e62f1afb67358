import { byClass, CLASSES, type Guards } from '../network/model.ts';
import type { Metrics } from '../routing/graph.ts';
import { withAlternatives } from '../routing/matrices.ts';
import { findAlignment, realigns } from './policy/alignment.ts';
import { previewBudgets } from './policy/budgets.ts';
import { changePrice } from './policy/guards.ts';
import { slackShare } from './policy/slack.ts';
import {
  approachOptimum,
  approachShare,
  improveInUse,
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
function homeOf({ criteria }: Optimum, metrics: Metrics): Metrics {
  return criteria.single ? byClass(() => metrics.low) : metrics;
}

function unguardedSearch(session: Session, optimum: Optimum, today: Metrics): Promise<LocalSearch> {
  const { maxChanges: most = Infinity } = session.options;
  return localSearchFrom(session, optimum, { from: homeOf(optimum, today), price: TOKEN_PRICE, most });
}

async function planUnguarded(session: Session, target: Target, today: Metrics, allotment: Allotment): Promise<Metrics> {
  const home = homeOf(target.optimum, today);
  const metrics = await approachOptimum(session, target, home, allotment);
  if (mostChanges(home, metrics) <= (session.options.maxChanges ?? Infinity)) return metrics;
  const search = await unguardedSearch(session, target.optimum, today);
  return (await improveInUse(session, search, allotment)).better?.metrics ?? home;
}

/** The guarded search of a network that runs on `metrics` today, for each optimum. */
async function guardedSearches(session: Session, optima: Optimum[], guards: Guards, metrics: Metrics, start: Metrics) {
  const { limits, worstFailures } = await session.pool.run('guardLimits', { guards, metrics, start });
  const { maxChanges: most = Infinity } = session.options;
  const searches = optima.map((optimum) => {
    const changes = { from: homeOf(optimum, metrics), price: changePrice(session.problem), most };
    const rollout = { ...limits.rollout, start: homeOf(optimum, start) };
    return localSearchFrom(session, optimum, changes, { ...limits, rollout });
  });
  return { searches: await Promise.all(searches), worstFailures };
}

/** On a small network the unguarded plan is often safe, and may lie in a better valley than the metrics in use. */
async function planGuarded(session: Session, search: LocalSearch, bare: Metrics | undefined, allotment: Allotment) {
  const rival = isSmall(session.problem) ? bare : undefined;
  const { better = search.held, binding } = await improveInUse(session, search, allotment, { rival });
  return { metrics: better.metrics, check: better.guards, binding };
}

/** Runs the search that the next plan will run once these metrics are in use. Nothing else that it sees has changed. */
async function gainsInFurtherRound(
  session: Session,
  target: Target,
  guards: Guards,
  metrics: Metrics,
  allotments: { bare: Allotment; guarded: Allotment },
) {
  const { problem, options } = session;
  const { current, rolloutStart = current } = problem;
  if (mostChanges(current, metrics) + mostChanges(current, rolloutStart) === 0) return false;
  if (options.timeLimit !== undefined) return true;
  const [{ searches }, bare] = await Promise.all([
    guardedSearches(session, [target.optimum], guards, metrics, metrics),
    isSmall(problem) ? planUnguarded(session, target, metrics, allotments.bare) : undefined,
  ]);
  return mostChanges(metrics, (await planGuarded(session, searches[0], bare, allotments.guarded)).metrics) > 0;
}

function preview(session: Session, search: LocalSearch, metrics: Metrics): Promise<Optimized['budgets']> {
  const count = mostChanges(search.held.metrics, metrics);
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
  const bare = await Promise.all(targets.map((target) => planUnguarded(session, target, current, forBare)));
  if (!guards) {
    const budgets = await preview(session, await unguardedSearch(session, optima[0], current), bare[0]);
    return { metrics: bare[0], single: singleOf(session, bare), budgets };
  }

  const alignment =
    shares.alignment > 0
      ? await findAlignment(session, guards, session.stage('Searching for metrics to share', shares.alignment))
      : undefined;
  const start = alignment ? byClass(() => alignment.metric) : rolloutStart;
  const allotment = part(session.stage('Searching within the guards', shares.guarded), 1 / shares.local);
  const today = await guardedSearches(session, optima, guards, current, start);
  const plans = await Promise.all(today.searches.map((search, i) => planGuarded(session, search, bare[i], allotment)));
  const [{ metrics, check, binding }] = plans;

  const [budgets, furtherRound] = await Promise.all([
    preview(session, today.searches[0], metrics),
    gainsInFurtherRound(session, targets[0], guards, metrics, { bare: forBare, guarded: allotment }),
  ]);
  const worstFailures = [...today.worstFailures, ...(check?.worstFailures ?? [])];
  const guarded = { unguarded: bare[0], order: check?.order ?? [], alignment, worstFailures, binding, furtherRound };
  const planned = plans.map((plan) => plan.metrics);
  return { metrics, single: singleOf(session, planned), budgets, guarded };
}

/** The plan where no metric can change, or none matters. */
async function unchanged({ problem, options, pool }: Session): Promise<Omit<Optimized, 'timedOut'>> {
  const { current, topologies } = problem;
  const metrics = byClass((name) => current[topologies === 1 ? 'low' : name].slice());
  const guards = guardsInForce(problem, options);
  if (!guards) return { metrics, single: metrics.low, budgets: [] };
  const { worstFailures } = await pool.run('guardLimits', { guards, metrics, start: metrics });
  const guarded = { unguarded: metrics, order: [], worstFailures, binding: [], furtherRound: false };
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
    isIdle ? { ...options, threads: 1 } : options,
    OPTIMUM_SHARE + unguarded + alignment + guarded + PREVIEWS,
  );
  try {
    return { ...(await (isIdle ? unchanged(session) : optimizeIn(session))), timedOut: session.timedOut };
  } finally {
    await session.close();
  }
}
