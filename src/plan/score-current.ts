import type { Inventory } from '../inventory/draft.ts';
import { lowerBound } from '../optimize/bounds/bound.ts';
import { problemOf } from '../optimize/problem.ts';
import { evaluate } from '../routing/evaluate.ts';
import { currentMetrics, withLinksDown } from '../routing/graph.ts';
import { describePlan } from './describe.ts';
import { describeRouters } from './describe-network.ts';
import { ecmpLimitWarning } from './ecmp-limit.ts';
import { elementsOf, findElements, withoutOwnTraffic } from './elements.ts';
import { exitTieWarnings } from './exits.ts';
import { analyseFailures } from './failures.ts';
import type { PlanResult } from './make-plan.ts';
import { withPeakPeriods } from './series.ts';
import { planWarnings, portable } from './warnings.ts';

/** The metrics in use as a plan that changes nothing, with whatever `fail` names taken down. */
export async function scoreCurrent(
  inventory: Inventory,
  fail: readonly string[] = [],
): Promise<Omit<PlanResult, 'predicted'>> {
  const { configs } = inventory;
  const failed = findElements(inventory.network, fail);
  const down = failed.flatMap(({ links }) => links);
  const metrics = withLinksDown(currentMetrics(inventory.network), down);
  const network = withPeakPeriods(inventory.network, metrics, failed);
  const problem = problemOf(network);
  const model = withoutOwnTraffic(problem, failed);
  const routing = { metrics, intact: evaluate(model, metrics) };
  const standing = elementsOf(network).filter(({ links }) => links.some((link) => !down.includes(link)));
  const failures = analyseFailures(model, standing, routing, routing);
  const planned = { ...routing, metrics: problem.current };
  const plan = describePlan(
    { network, model, current: routing.intact, planned, failures, failed },
    describeRouters(network, configs),
  );
  plan.failed = failed.map(({ name }) => name);
  if (failed.length === 0) plan.bound = await lowerBound(problem, metrics, { effort: 'quick' });
  const diagnostics = [
    ...planWarnings(plan, network),
    ...exitTieWarnings(network, model, metrics),
    ...ecmpLimitWarning(model, network.routers, routing),
    ...inventory.diagnostics,
  ];
  plan.warnings = portable(diagnostics);
  return { plan, diagnostics };
}
