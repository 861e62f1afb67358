import type { Inventory } from '../inventory/draft.ts';
import { lowerBound } from '../optimize/bounds/bound.ts';
import { problemOf } from '../optimize/problem.ts';
import { evaluate } from '../routing/evaluate.ts';
import { withLinksDown } from '../routing/graph.ts';
import { describePlan, describeRouters } from './describe.ts';
import { elementsOf, findElements, withoutOwnTraffic } from './elements.ts';
import { analyseFailures } from './failures.ts';
import type { PlanResult } from './make-plan.ts';
import { planWarnings, portable } from './warnings.ts';

/** The metrics in use as a plan that changes nothing, with whatever `fail` names taken down. */
export async function scoreCurrent(
  inventory: Inventory,
  fail: readonly string[] = [],
): Promise<Omit<PlanResult, 'predicted'>> {
  const { network, configs } = inventory;
  const problem = problemOf(network);
  const failed = findElements(network, fail);
  const down = failed.flatMap(({ links }) => links);
  const model = withoutOwnTraffic(problem, failed);
  const metrics = withLinksDown(problem.current, down);
  const routing = { metrics, intact: evaluate(model, metrics) };
  const standing = elementsOf(network).filter(({ links }) => links.some((link) => !down.includes(link)));
  const failures = analyseFailures(model, standing, routing, routing);
  const planned = { ...routing, metrics: problem.current };
  const plan = describePlan(
    { network, model, current: routing.intact, planned, failures },
    describeRouters(network, configs),
  );
  plan.failed = failed.map(({ name }) => name);
  if (failed.length === 0) plan.bound = await lowerBound(problem, metrics, { effort: 'quick' });
  const diagnostics = [...planWarnings(plan, network), ...inventory.diagnostics];
  plan.warnings = portable(diagnostics);
  return { plan, diagnostics };
}
