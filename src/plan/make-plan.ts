import type { Inventory } from '../inventory/draft.ts';
import type { Diagnostic } from '../network/diagnostics.ts';
import { nodeNames } from '../network/layout.ts';
import type { Network } from '../network/model.ts';
import { lowerBound } from '../optimize/bounds/bound.ts';
import { optimize } from '../optimize/optimize.ts';
import { type Effort, type Optimized, type Problem, problemOf, type SearchOptions } from '../optimize/problem.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import type { Templates } from '../platforms/templates.ts';
import { evaluate, prefetch } from '../routing/evaluate.ts';
import type { Metrics, Model } from '../routing/graph.ts';
import { depthOf } from './depth.ts';
import { changesByClass, describePlan } from './describe.ts';
import { describeRouters } from './describe-network.ts';
import { ecmpLimitWarning } from './ecmp-limit.ts';
import { elementsOf } from './elements.ts';
import { exitTieWarnings } from './exits.ts';
import { analyseFailures, type Routing } from './failures.ts';
import { describeMissingEdges } from './first-hop.ts';
import { brokenGuards, describeGuards } from './guards.ts';
import { explainChanges } from './moves.ts';
import { highLoadUnderFailure, queuePercents } from './queues.ts';
import { metricsBeforeWaves, planRollout } from './rollout.ts';
import { checkDeployable } from './router-change.ts';
import { searchSeries, withPeakPeriods } from './series.ts';
import { chooseRoute, unalignableArcs } from './stages.ts';
import { type Start, startingStates } from './starting-state.ts';
import { Threads } from './threads/threads.ts';
import type { Plan } from './types.ts';
import { byUrgency, planWarnings, portable } from './warnings.ts';

export interface PlanOptions extends SearchOptions {
  templates: Templates;
  /** Plan the change to these metrics, with no search and no bound. */
  metrics?: Metrics;
}

export interface PlanResult {
  plan: Plan;
  /** Each router's whole config after the change. Kept out of the plan because it may hold secrets. */
  predicted: Map<string, SavedConfig>;
  /** The plan's warnings, with full paths and excerpts. */
  diagnostics: Diagnostic[];
}

function describeBudgets(model: Problem, { budgets, metrics }: Optimized): Plan['budgets'] {
  return [...budgets, { maxChanges: null, metrics }].map(({ maxChanges, metrics }) => {
    const { cost, maxUtilization } = evaluate(model, metrics).score;
    return { maxChanges, changes: changesByClass(model.current, metrics), cost, maxUtilization };
  });
}

function routingOf(model: Model, metrics: Metrics): Routing {
  return { metrics, intact: evaluate(model, metrics) };
}

/** Each router as it is today. */
function readStarts({ network, configs }: Inventory, threads: Threads<Problem>, templates: Templates): Start[] {
  const { model } = threads;
  const current = routingOf(model, model.current);
  const elements = elementsOf(network);
  const failures = () => analyseFailures(threads, elements, { current, planned: current }, depthOf(model))();
  // Queues that the inventory says are deployed are taken to have the size that a plan would have given them.
  const { high } = current.intact.load;
  const queued = network.statedDeployed ? highLoadUnderFailure(model, elements.length, high, failures) : high;
  return startingStates(network, model.graph, configs, queuePercents(model.graph, queued), templates);
}

function searchMetrics(network: Network, starts: Start[], search: SearchOptions): Promise<Optimized> {
  const problem = problemOf(network);
  const rolloutStart = metricsBeforeWaves(chooseRoute(starts), problem.current);
  // Until the operator has done their part, nothing is classified, and both classes follow the low metrics.
  const topologies = starts.some(({ routes }) => routes.byHand) ? 1 : problem.topologies;
  return optimize(
    { ...problem, rolloutStart, topologies, unalignable: starts.flatMap(unalignableArcs) },
    { ...search, paper: { ...network.paper, ...search.paper } },
  );
}

interface Choice {
  /** With every period of a series that sets a peak. */
  network: Network;
  metrics: Metrics;
  /** Absent where the metrics were given. */
  found?: Optimized;
  diagnostics: Diagnostic[];
}

async function chooseMetrics({ network, configs }: Inventory, starts: Start[], options: PlanOptions): Promise<Choice> {
  const { templates, metrics, ...search } = options;
  if (metrics) return { network: withPeakPeriods(network, metrics), metrics, diagnostics: [] };
  // A router that cannot take the change is refused now, not after a long search.
  const configured = starts.filter(({ target }) => configs.has(target.router));
  checkDeployable(configured, templates);
  const searched = await searchSeries(network, (few) => searchMetrics(few, starts, search));
  return { ...searched, metrics: searched.found.metrics };
}

/** The loads under each set of metrics. What takes longer is begun on the other threads, and given as a function. */
function analyse({ network, metrics, found }: Choice, threads: Threads<Problem>, effort: Effort) {
  const { model } = threads;
  const depth = depthOf(model, effort);
  const oneTopology = found && { high: found.single, low: found.single };
  prefetch(model, oneTopology ? [metrics, oneTopology] : [metrics]);
  const sides = { current: routingOf(model, model.current), planned: routingOf(model, metrics) };
  const single = oneTopology && routingOf(model, oneTopology);
  const elements = elementsOf(network);
  const { load, score } = sides.planned.intact;
  const later = {
    failures: analyseFailures(threads, elements, sides, depth, found?.guarded?.worstFailures),
    moves: explainChanges(threads, nodeNames(network), sides, depth),
    withoutEdge: describeMissingEdges(network, threads, metrics, score.maxUtilization),
  };
  prefetch(model, [...(found?.budgets.map((budget) => budget.metrics) ?? []), found?.guarded?.unguarded ?? metrics]);
  const queues = queuePercents(model.graph, highLoadUnderFailure(model, elements.length, load.high, later.failures));
  return { network, model, threads, depth, ...sides, single, queues, later };
}

/** How the metrics were found, and how far they may be from the best. */
async function describeSearch(model: Problem, found: Optimized | undefined, { onProgress, ...options }: PlanOptions) {
  const { algorithm, effort, seed, maxChanges = null } = options;
  const search = { algorithm, effort, seed, maxChanges, timedOut: found?.timedOut ?? false };
  if (!found) return { search };
  onProgress?.('Finding the lower bound', 0);
  return { search, bound: await lowerBound(model, found.metrics, options) };
}

async function planChoice(
  inventory: Inventory,
  starts: Start[],
  choice: Choice,
  threads: Threads<Problem>,
  options: PlanOptions,
): Promise<PlanResult> {
  const { templates, onProgress } = options;
  const guarded = choice.found?.guarded;

  onProgress?.('Analysing failures', 0);
  const { later, ...analysis } = analyse(choice, threads, options.effort);
  const { network, model, current, planned, depth } = analysis;
  const search = await describeSearch(model, choice.found, options);

  onProgress?.('Ordering the rollout', 0);
  const change = planRollout({ ...analysis, starts, order: guarded?.order, alignment: guarded?.alignment, templates });

  const names = network.routers.map(({ name }) => name);
  const routers = describeRouters(network, inventory.configs).map((router, i) => ({ ...router, ...change.routers[i] }));
  const figures = {
    ...analysis,
    current: current.intact,
    failures: later.failures(),
    withoutEdge: later.withoutEdge(),
  };
  const plan: Plan = {
    ...describePlan(figures, routers),
    ...search,
    ...(choice.found && { budgets: describeBudgets(model, choice.found) }),
    moves: later.moves(),
    rollout: change.rollout,
    guards: guarded ? describeGuards(model, network.guards, planned.metrics, guarded, change, depth) : null,
  };
  const diagnostics = byUrgency([
    ...brokenGuards(plan.guards),
    ...planWarnings(plan, network),
    ...exitTieWarnings(network, model, planned.metrics),
    ...ecmpLimitWarning(model, network.routers, current),
    ...[choice, inventory, change].flatMap(({ diagnostics }) => diagnostics),
  ]);
  plan.warnings = portable(diagnostics);
  return { plan, predicted: new Map(names.map((name, i) => [name, change.predicted[i]])), diagnostics };
}

/** Reads and writes no file of the user's: the same inventory and options give the same plan. */
export async function makePlan(inventory: Inventory, options: PlanOptions): Promise<PlanResult> {
  const today = new Threads(problemOf(inventory.network));
  const starts = readStarts(inventory, today, options.templates);
  const choice = await chooseMetrics(inventory, starts, options);
  const threads = choice.network === inventory.network ? today : new Threads(problemOf(choice.network));
  try {
    threads.spawn(options.threads);
    return await planChoice(inventory, starts, choice, threads, options);
  } finally {
    await threads.close();
  }
}
