import { byClass, CLASSES } from '../network/model.ts';
import type { Metrics } from '../routing/graph.ts';
import type { Found } from './anneal.ts';
import { type Budget, previewBudgets, searchBudget } from './budgets.ts';
import { paperSearch } from './paper/search.ts';
import type { Optimized, Problem, SearchOptions } from './problem.ts';
import { compareRanks, isNowhereWorse, LOW } from './rank.ts';
import { countChanges, freeArcs, hasTraffic } from './scale.ts';
import { SEARCH_SHARE, type Searched, search } from './search.ts';
import { Session } from './session.ts';
import { isWorthIt, settle } from './settle.ts';
import { forBoth } from './single.ts';
import { startsFrom } from './starts.ts';
import { trade, tradeShare } from './trade.ts';

/** The middle of the paper's weights. */
const PAPER_START = 15;

async function searchAsPaper(session: Session): Promise<Searched> {
  const { problem, options } = session;
  const { seconds } = session.stage('Searching as the paper does', SEARCH_SHARE);
  const timeLimit = options.timeLimit === undefined ? undefined : seconds;
  // From equal metrics rather than the current ones, or a second plan would find something else.
  const equal = [new Float64Array(problem.graph.arcs).fill(1)];
  const current = byClass((name) => startsFrom(problem, name, equal, PAPER_START, session.ceiling)[0]);
  const { metrics, single, timedOut } = paperSearch({ ...problem, current }, { ...options, timeLimit });
  session.timedOut ||= timedOut;
  return { best: await session.assess(metrics), single };
}

async function withinBudget(session: Session, maxChanges: number, previews: Budget[]): Promise<Metrics> {
  const { problem } = session;
  const { current } = problem;
  if (maxChanges === 0) return current;
  const budget = await searchBudget(session, maxChanges, previews);
  return isWorthIt(problem, budget, await session.assess(current, budget.yardstick)) ? budget.metrics : current;
}

/** The low cost with one topology, where that does as well for the high class: two must not end up behind it. */
async function singleLowCost(session: Session, single: Int32Array, best: Found): Promise<number | undefined> {
  if (!session.carries.high || !session.carries.low) return undefined;
  const { rank } = await session.assess(forBoth(session.problem, single));
  return compareRanks(rank, best.rank, LOW) === 0 ? rank[LOW] : undefined;
}

/** With one class, a plan is a single topology. Otherwise the default metrics in use may be the best one known. */
async function baseline(session: Session, single: Int32Array, planned: Metrics): Promise<Int32Array> {
  const { problem, carries, options } = session;
  if (!carries.high || !carries.low) return planned[carries.high ? 'high' : 'low'];
  if (options.algorithm === 'paper' || problem.objective.symmetric) return single;
  const rivals = [single, problem.current.low].map((metric) => session.assess({ high: metric, low: metric }));
  const [found, inUse] = await Promise.all(rivals);
  const { rank } = await session.assess(planned);
  const better = isNowhereWorse(inUse.rank, found.rank) && compareRanks(inUse.rank, rank) >= 0;
  return better ? problem.current.low : single;
}

async function optimizeIn(session: Session): Promise<Optimized> {
  const { problem, options } = session;
  const changes = (metrics: Metrics): number =>
    Math.max(...CLASSES.map((name) => countChanges(metrics[name], problem.current[name])));

  session.plan(SEARCH_SHARE + tradeShare(problem));
  const { best, single } = await (options.algorithm === 'paper' ? searchAsPaper(session) : search(session));
  const lowLimit = await singleLowCost(session, single, best);
  const goal = await trade(session, best, { allot: (activity, share) => session.stage(activity, share), lowLimit });

  session.announceFinish('Taking back needless changes');
  let previewed: Promise<Budget[]> | undefined;
  const previews = (): Promise<Budget[]> => (previewed ??= previewBudgets(session));
  let { metrics } = await settle(session, goal, async () => (await previews()).map((budget) => budget.metrics));
  if (options.maxChanges !== undefined && changes(metrics) > options.maxChanges) {
    metrics = await withinBudget(session, options.maxChanges, await previews());
  }
  const budgets = ((await previewed) ?? [])
    .filter(({ maxChanges }) => maxChanges < changes(metrics))
    .map((budget) => ({ maxChanges: budget.maxChanges, metrics: budget.metrics }));
  return { metrics, single: await baseline(session, single, metrics), budgets, timedOut: session.timedOut };
}

/** Chooses the metrics of a plan. See docs/optimiser.md. */
export async function optimize(problem: Problem, options: SearchOptions): Promise<Optimized> {
  if (freeArcs(problem).length === 0 || !CLASSES.some((name) => hasTraffic(problem, name))) {
    const metrics = byClass((name) => problem.current[name].slice());
    return { metrics, single: metrics.low, budgets: [], timedOut: false };
  }
  const session = new Session(problem, options);
  try {
    return await optimizeIn(session);
  } finally {
    await session.close();
  }
}
