import type { Inventory } from '../inventory/draft.ts';
import type { Diagnostic } from '../network/diagnostics.ts';
import type { Network } from '../network/model.ts';
import { lowerBound } from '../optimize/bounds/bound.ts';
import { optimize } from '../optimize/optimize.ts';
import { type Optimized, problemOf, type SearchOptions } from '../optimize/problem.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import type { Templates } from '../platforms/templates.ts';
import { evaluate } from '../routing/evaluate.ts';
import type { Metrics, Model } from '../routing/graph.ts';
import { changesByClass, describePlan, describeRouters } from './describe.ts';
import { ecmpLimitWarning } from './ecmp-limit.ts';
import { elementsOf } from './elements.ts';
import { analyseFailures, type Routing } from './failures.ts';
import { brokenGuards, describeGuards } from './guards.ts';
import { explainChanges } from './moves.ts';
import { highLoadUnderFailure, queuePercents } from './queues.ts';
import { metricsBeforeWaves, planRollout } from './rollout.ts';
import { checkDeployable } from './router-change.ts';
import { searchSeries, withPeakPeriods } from './series.ts';
import { chooseRoute } from './stages.ts';
import { type Start, startingStates } from './starting-state.ts';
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

function describeBudgets(model: Model, current: Metrics, { budgets, metrics }: Optimized): Plan['budgets'] {
  return [...budgets, { maxChanges: null, metrics }].map(({ maxChanges, metrics }) => {
    const { cost, maxUtilization } = evaluate(model, metrics).score;
    return { maxChanges, changes: changesByClass(current, metrics), cost, maxUtilization };
  });
}

function routingOf(model: Model, metrics: Metrics): Routing {
  return { metrics, intact: evaluate(model, metrics) };
}

/** Each router as it is today. */
function readStarts({ network, configs }: Inventory, templates: Templates): Start[] {
  const model = problemOf(network);
  const current = routingOf(model, model.current);
  // Queues that the inventory says are deployed are taken to have the size that a plan would have given them.
  const queued = network.statedDeployed
    ? highLoadUnderFailure(current.intact.load.high, analyseFailures(model, elementsOf(network), current, current))
    : current.intact.load.high;
  return startingStates(network, model.graph, configs, queuePercents(model.graph, queued), templates);
}

function searchMetrics(network: Network, starts: Start[], search: SearchOptions): Promise<Optimized> {
  const problem = problemOf(network);
  const rolloutStart = metricsBeforeWaves(chooseRoute(starts), problem.current);
  return optimize({ ...problem, rolloutStart }, { ...search, paper: { ...network.paper, ...search.paper } });
}

/** Reads and writes no file of the user's: the same inventory and options give the same plan. */
export async function makePlan(inventory: Inventory, options: PlanOptions): Promise<PlanResult> {
  const { configs } = inventory;
  const { templates, metrics: given, ...search } = options;
  const starts = readStarts(inventory, templates);
  const configured = starts.filter(({ target }) => configs.has(target.router));
  if (!given) checkDeployable(configured, templates);

  const {
    network,
    found,
    diagnostics: ofSeries,
  } = given
    ? { network: withPeakPeriods(inventory.network, given), found: undefined, diagnostics: [] }
    : await searchSeries(inventory.network, (few) => searchMetrics(few, starts, search));

  search.onProgress?.('Analysing failures', 0);
  const model = problemOf(network);
  const current = routingOf(model, model.current);
  const planned = routingOf(model, given ?? found?.metrics ?? model.current);
  const single = found && routingOf(model, { high: found.single, low: found.single });
  const failures = analyseFailures(model, elementsOf(network), current, planned, found?.guarded?.worstFailures);
  const plan = describePlan(
    { network, model, current: current.intact, planned, single, failures },
    describeRouters(network, configs),
  );
  const names = network.routers.map(({ name }) => name);
  plan.moves = explainChanges(model, names, current, planned);
  const { algorithm, effort, seed, maxChanges = null } = search;
  plan.search = { algorithm, effort, seed, maxChanges, timedOut: found?.timedOut ?? false };
  if (found) {
    search.onProgress?.('Finding the lower bound', 0);
    plan.bound = await lowerBound(model, planned.metrics, search);
    plan.budgets = describeBudgets(model, model.current, found);
  }

  search.onProgress?.('Ordering the rollout', 0);
  const queues = queuePercents(model.graph, highLoadUnderFailure(planned.intact.load.high, failures));
  const order = found?.guarded?.order;
  const change = planRollout({ network, model, starts, current, planned, order, queues, templates });
  plan.rollout = change.rollout;
  plan.routers = plan.routers.map((router, i) => ({ ...router, ...change.routers[i] }));
  if (found?.guarded) plan.guards = describeGuards(model, network.guards, planned.metrics, found.guarded, change);

  const diagnostics = byUrgency([
    ...brokenGuards(plan.guards),
    ...planWarnings(plan, network),
    ...ecmpLimitWarning(model, network.routers, current),
    ...ofSeries,
    ...inventory.diagnostics,
    ...change.diagnostics,
  ]);
  plan.warnings = portable(diagnostics);
  return { plan, predicted: new Map(names.map((name, i) => [name, change.predicted[i]])), diagnostics };
}
