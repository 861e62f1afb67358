import type { Inventory } from '../inventory/draft.ts';
import type { Diagnostic } from '../network/diagnostics.ts';
import { byClass } from '../network/model.ts';
import { lowerBound } from '../optimize/bounds/bound.ts';
import { optimize } from '../optimize/optimize.ts';
import { type Optimized, problemOf, type SearchOptions } from '../optimize/problem.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import type { Templates } from '../platforms/templates.ts';
import { evaluate } from '../routing/evaluate.ts';
import type { Metrics, Model } from '../routing/graph.ts';
import { changesByClass, describePlan, describeRouters } from './describe.ts';
import { elementsOf } from './elements.ts';
import { analyseFailures, type Routing } from './failures.ts';
import { explainChanges } from './moves.ts';
import { highLoadUnderFailure, queuePercents } from './queues.ts';
import { planRollout } from './rollout.ts';
import { checkDeployable } from './router-change.ts';
import { startingStates } from './starting-state.ts';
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

/** Reads and writes no file of the user's: the same inventory and options give the same plan. */
export async function makePlan(inventory: Inventory, options: PlanOptions): Promise<PlanResult> {
  const { network, configs } = inventory;
  const { templates, metrics: given, ...search } = options;
  const model = problemOf(network);
  const route = (metrics: Metrics): Routing => ({ metrics, intact: evaluate(model, metrics) });
  const current = route(model.current);
  const elements = elementsOf(network);
  // Queues that the inventory says are deployed are taken to have the size that a plan would have given them.
  const queued = network.statedDeployed
    ? highLoadUnderFailure(current.intact.load.high, analyseFailures(model, elements, current, current))
    : current.intact.load.high;
  const starts = startingStates(network, model.graph, configs, queuePercents(model.graph, queued), templates);
  if (!given)
    checkDeployable(
      starts.filter(({ target }) => configs.has(target.router)),
      templates,
    );

  const found = given ? undefined : await optimize(model, { ...search, paper: { ...network.paper, ...search.paper } });
  const planned = route(given ?? found?.metrics ?? model.current);
  const single = found && route(byClass(() => found.single));

  search.onProgress?.('Analysing failures', 0);
  const failures = analyseFailures(model, elements, current, planned);
  const plan = describePlan(
    { network, model, current: current.intact, planned, single, failures },
    describeRouters(network, configs),
  );
  plan.moves = explainChanges(
    model,
    network.routers.map(({ name }) => name),
    current,
    planned,
  );
  const { algorithm, effort, seed, maxChanges = null } = search;
  plan.search = { algorithm, effort, seed, maxChanges, timedOut: found?.timedOut ?? false };
  if (found) {
    search.onProgress?.('Finding the lower bound', 0);
    plan.bound = await lowerBound(model, planned.metrics, search);
    plan.budgets = describeBudgets(model, model.current, found);
  }

  search.onProgress?.('Ordering the rollout', 0);
  const queues = queuePercents(model.graph, highLoadUnderFailure(planned.intact.load.high, failures));
  const change = planRollout({ network, model, starts, current, planned, order: found?.order, queues, templates });
  plan.rollout = change.rollout;
  plan.routers = plan.routers.map((router, i) => ({ ...router, ...change.routers[i] }));

  const diagnostics = byUrgency([...planWarnings(plan, network), ...inventory.diagnostics, ...change.diagnostics]);
  plan.warnings = portable(diagnostics);
  return { plan, predicted: new Map(plan.routers.map(({ name }, i) => [name, change.predicted[i]])), diagnostics };
}
