import type { Inventory } from '../inventory/draft.ts';
import { lowerBound } from '../optimize/bounds/bound.ts';
import { problemOf } from '../optimize/problem.ts';
import { evaluate } from '../routing/evaluate.ts';
import { currentMetrics, withLinksDown } from '../routing/graph.ts';
import { depthOf } from './depth.ts';
import { describePlan } from './describe.ts';
import { describeRouters } from './describe-network.ts';
import { ecmpLimitWarning } from './ecmp-limit.ts';
import { elementsOf, findElements, withoutOwnTraffic } from './elements.ts';
import { exitTieWarnings } from './exits.ts';
import { analyseFailures } from './failures.ts';
import { describeMissingEdges } from './first-hop.ts';
import type { PlanResult } from './make-plan.ts';
import { withPeakPeriods } from './series.ts';
import { Threads } from './threads/threads.ts';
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
  const standing = elementsOf(network).filter(({ links }) => links.some((link) => !down.includes(link)));
  const threads = new Threads(model);
  try {
    threads.spawn();
    const routing = { metrics, intact: evaluate(model, metrics) };
    const failures = analyseFailures(threads, standing, { current: routing, planned: routing }, depthOf(model));
    const withoutEdge = describeMissingEdges(network, threads, problem.current, routing.intact.score.maxUtilization);
    const bound = failed.length === 0 ? { bound: await lowerBound(problem, metrics, { effort: 'quick' }) } : {};
    const limited = ecmpLimitWarning(model, network.routers, routing);
    const loads = { current: routing.intact, planned: { ...routing, metrics: problem.current } };
    const analysis = { network, model, ...loads, failed, failures: failures(), withoutEdge: withoutEdge() };
    const plan = {
      ...describePlan(analysis, describeRouters(network, configs)),
      ...bound,
      failed: failed.map(({ name }) => name),
    };
    const diagnostics = [
      ...planWarnings(plan, network),
      ...exitTieWarnings(network, model, metrics),
      ...limited,
      ...inventory.diagnostics,
    ];
    plan.warnings = portable(diagnostics);
    return { plan, diagnostics };
  } finally {
    await threads.close();
  }
}
