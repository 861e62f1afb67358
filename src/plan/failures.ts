import { CLASSES } from '../network/model.ts';
import { type Evaluation, evaluate } from '../routing/evaluate.ts';
import { arcsOut, type Graph, type Metrics, type Model, sameMetrics, withLinksDown } from '../routing/graph.ts';
import { evaluationsIn } from '../routing/work.ts';
import { type Element, withoutOwnTraffic } from './elements.ts';
import type { Failure, FailureAnalysis } from './types.ts';

/** Enough for every failure of about 100 routers. */
const WORK = 2e7;
const FEWEST_CASES = 24;

export interface Routing {
  metrics: Metrics;
  intact: Evaluation;
}

/** The traffic that a failure displaces at a router next to it, over the room that the router has left. */
function risk(graph: Graph, { utilization }: Evaluation, { links, router }: Element): number {
  let worst = 0;
  for (const node of new Set(links.flatMap((link) => [graph.from[2 * link], graph.to[2 * link]]))) {
    for (const inbound of node === router ? [] : [0, 1]) {
      let displaced = 0;
      let room = 0;
      for (const out of arcsOut(graph, node)) {
        const arc = out ^ inbound;
        if (links.includes(arc >> 1)) displaced += utilization[arc] * graph.capacity[arc];
        else room += Math.max(1 - utilization[arc], 0.01) * graph.capacity[arc];
      }
      // A failure that strands a router moves no traffic; such cases must not crowd out those that congest.
      if (room > 0) worst = Math.max(worst, displaced / room);
    }
  }
  return worst;
}

function riskiest(model: Model, elements: Element[], routings: Routing[], known: number[][]): Element[] {
  const most = Math.max(FEWEST_CASES, evaluationsIn(WORK, model));
  if (elements.length <= most) return elements;
  const ranked = elements
    .map((element) => ({
      element,
      risk: known.some((links) => `${links}` === `${element.links}`)
        ? Number.MAX_VALUE
        : Math.max(...routings.map(({ intact }) => risk(model.graph, intact, element))),
    }))
    .sort((a, b) => b.risk - a.risk)
    .map(({ element }) => element);
  // A router's failure is as risky as its worst link's by this measure, so routers would take half of the places.
  const routers = ranked.filter(({ kind }) => kind === 'router').slice(0, Math.floor(most / 4));
  return [...ranked.filter(({ kind }) => kind !== 'router').slice(0, most - routers.length), ...routers];
}

export interface FailureResults extends FailureAnalysis {
  /** Per arc, the most high-priority load in any analysed case under the planned metrics. */
  worstHighLoad: Float64Array;
}

/** Where not all can be analysed, those `known` to be the worst are. */
export function analyseFailures(
  model: Model,
  elements: Element[],
  current: Routing,
  planned: Routing,
  known: number[][] = [],
): FailureResults {
  const unchanged = CLASSES.every((trafficClass) =>
    sameMetrics(current.metrics[trafficClass], planned.metrics[trafficClass]),
  );
  const worstHighLoad = planned.intact.load.high.slice();
  const cases = riskiest(model, elements, [current, planned], known).map((element): Failure => {
    const { kind, name, links } = element;
    const left = withoutOwnTraffic(model, [element]);
    const after = evaluate(left, withLinksDown(planned.metrics, links));
    const before = unchanged ? after : evaluate(left, withLinksDown(current.metrics, links));
    for (const [arc, load] of after.load.high.entries()) worstHighLoad[arc] = Math.max(worstHighLoad[arc], load);
    return { kind, name, links, current: before.score, planned: after.score };
  });
  cases.sort((a, b) => b.planned.maxUtilization - a.planned.maxUtilization);
  return { cases, omitted: elements.length - cases.length, worstHighLoad };
}

/** The link or shared-risk failure with the highest peak. Router failures are listed, but no objective plans for them. */
export function worstFailure({ cases }: FailureAnalysis, side: 'current' | 'planned'): Failure | undefined {
  const ofLinks = cases.filter(({ kind }) => kind !== 'router');
  return ofLinks.sort((a, b) => b[side].maxUtilization - a[side].maxUtilization)[0];
}
