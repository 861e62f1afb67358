import { byClass, CLASSES } from '../network/model.ts';
import type { Metrics } from '../routing/graph.ts';
import { type Budget, previewBudgets, searchBudget } from './budgets.ts';
import { paperSearch } from './paper/search.ts';
import type { Optimized, Problem, SearchOptions } from './problem.ts';
import { isWorthChanging } from './rank.ts';
import { countChanges, freeArcs, hasTraffic } from './scale.ts';
import { SEARCH_SHARE, type Searched, search } from './search.ts';
import { Session } from './session.ts';
import { settle } from './settle.ts';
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
  const { current, objective } = session.problem;
  if (maxChanges === 0) return current;
  const { metrics, rank, yardstick } = await searchBudget(session, maxChanges, previews);
  const held = await session.assess(current, yardstick);
  return isWorthChanging(rank, held.rank, objective.minGain) ? metrics : current;
}

async function optimizeIn(session: Session): Promise<Optimized> {
  const { problem, options } = session;
  const changes = (metrics: Metrics): number =>
    Math.max(...CLASSES.map((name) => countChanges(metrics[name], problem.current[name])));

  session.plan(SEARCH_SHARE + tradeShare(problem.objective));
  const { best, single } = await (options.algorithm === 'paper' ? searchAsPaper(session) : search(session));
  const goal = await trade(session, best, (activity, share) => session.stage(activity, share));

  session.announceFinish('Taking back needless changes');
  let previewed: Promise<Budget[]> | undefined;
  const previews = (): Promise<Budget[]> => (previewed ??= previewBudgets(session));
  let metrics = await settle(session, goal, async () => (await previews()).map((budget) => budget.metrics));
  if (options.maxChanges !== undefined && changes(metrics) > options.maxChanges) {
    metrics = await withinBudget(session, options.maxChanges, await previews());
  }
  const budgets = ((await previewed) ?? [])
    .filter(({ maxChanges }) => maxChanges < changes(metrics))
    .map((budget) => ({ maxChanges: budget.maxChanges, metrics: budget.metrics }));
  return { metrics, single, budgets, timedOut: session.timedOut };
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
