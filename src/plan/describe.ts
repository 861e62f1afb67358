import { type ByClass, byClass, type Network, type Objective } from '../network/model.ts';
import { countChanges } from '../optimize/search/scale.ts';
import { compareValues } from '../routing/cost.ts';
import { type Evaluation, largest, type Score } from '../routing/evaluate.ts';
import { currentMetrics, type Metrics, type Model } from '../routing/graph.ts';
import type { Element } from './elements.ts';
import type { FailureResults, Routing } from './failures.ts';
import { describeMissingEdges } from './first-hop.ts';
import type { Outcome, Plan, PlanLink, PlanRouter, SingleTopology } from './types.ts';
import { peakRange } from './uncertainty.ts';

/** Below this ratio of costs and of peaks, a second topology is not worth what it takes to run. */
export const WORTHWHILE_RATIO = 1.05;

/** Paths do not depend on load, so every utilisation grows in proportion to the traffic. */
function outcomeOf(score: Score): Outcome {
  return { ...score, headroom: score.maxUtilization > 0 ? 1 / score.maxUtilization - 1 : null };
}

export function changesByClass(from: Metrics, to: Metrics): ByClass<number> {
  return byClass((trafficClass) => countChanges(to[trafficClass], from[trafficClass]));
}

/** One topology may charge the high class its slack, so that much is no gain for two. */
function compareSingle(single: Score, dual: Score, { singleSlack }: Objective): SingleTopology {
  const ratio = byClass((trafficClass) => {
    const [one, two] = [single.cost[trafficClass], dual.cost[trafficClass]];
    return compareValues(one, two) === 0 ? 1 : two === 0 ? null : one / two;
  });
  const gains = [ratio.low ?? Infinity, single.maxUtilization / dual.maxUtilization];
  const allowed = Math.max(WORTHWHILE_RATIO, 1 + singleSlack);
  const worthIt =
    compareValues(ratio.high ?? Number.MAX_VALUE, allowed) > 0 || gains.some((gain) => gain >= WORTHWHILE_RATIO);
  return { ...outcomeOf(single), ratio, worthIt };
}

function loadOn({ load, utilization }: Evaluation, arc: number): PlanLink['before'] {
  return { load: byClass((trafficClass) => load[trafficClass][arc]), utilization: utilization[arc] };
}

export interface Analysis {
  network: Network;
  model: Model;
  current: Evaluation;
  planned: Routing;
  single?: Routing;
  failures: FailureResults;
  /** What is down throughout. */
  failed?: Element[];
}

function describeLinks({ network: { links, routers }, current, planned, single }: Analysis): PlanLink[] {
  return links.flatMap(({ ends, area, capacity, delay, locked, drained, description }, link) =>
    ends.map((end, side) => {
      const arc = 2 * link + side;
      return {
        from: routers[end.router].name,
        to: routers[ends[1 - side].router].name,
        interface: end.interface,
        assigned: end.assigned,
        area,
        capacity,
        delay,
        locked,
        drained,
        ...(description && { description }),
        current: byClass((trafficClass) => end.current[trafficClass]),
        metric: byClass((trafficClass) => planned.metrics[trafficClass][arc]),
        ...loadOn(planned.intact, arc),
        before: loadOn(current, arc),
        single: single ? { metric: single.metrics.low[arc], ...loadOn(single.intact, arc) } : null,
      };
    }),
  );
}

export function describeRouters(
  { routers, links, high, ospf }: Network,
  configured: ReadonlyMap<string, unknown>,
): PlanRouter[] {
  const ends = links.flatMap((link) => link.ends);
  return routers.map(
    ({ name, platform, description, host, configFile, loopback, area, location, isNew, edge }, index) => ({
      name,
      platform,
      ...(description && { description }),
      host,
      ...(configFile !== undefined && { configFile }),
      loopback,
      area,
      location,
      new: isNew,
      basis: configured.has(name) ? 'config' : 'inventory',
      scope: {
        links: ends.filter((end) => end.router === index).map((end) => end.interface),
        edge,
        topologies: [high.topology],
        process: ospf.process,
      },
      before: [],
      after: [],
      config: '',
      diff: '',
      steps: [],
    }),
  );
}

/** A plan that holds the figures, with no search and no rollout yet. */
export function describePlan(analysis: Analysis, routers: PlanRouter[]): Plan {
  const { network, model, current, planned, single, failures } = analysis;
  const { score } = planned.intact;
  const nameOf = (router: number): string => network.routers[router].name;
  const range = peakRange(network, planned.metrics, analysis.failed);
  const total = byClass((trafficClass) =>
    largest(model.periods.map((period) => period[trafficClass].reduce((sum, rate) => sum + rate, 0))),
  );
  return {
    version: 1,
    name: network.name,
    objective: network.objective,
    high: network.high,
    topologies: network.topologies,
    search: null,
    traffic: { modelled: network.modelled, estimated: range !== null, growth: network.growth, total, peakRange: range },
    failed: [],
    cost: score.cost,
    maxUtilization: score.maxUtilization,
    peakRange: range,
    bound: { high: null, low: null },
    current: outcomeOf(current.score),
    planned: outcomeOf(score),
    unsteered: null,
    withoutEdge: describeMissingEdges(network, model, planned.metrics, score.maxUtilization),
    single: single ? compareSingle(single.intact.score, score, network.objective) : null,
    changes: changesByClass(currentMetrics(network), planned.metrics),
    budgets: [],
    rollout: { waves: [], stages: [] },
    guards: null,
    warnings: [],
    periods: model.periods.map(({ name }, i) => ({
      name,
      current: current.periods[i].score,
      planned: planned.intact.periods[i].score,
    })),
    links: describeLinks(analysis),
    lans: [],
    exits: network.exits.map(({ name, routers }) => ({ name, routers: routers.map(nameOf) })),
    stubAreas: network.stubAreas.map((stub) => ({
      ...stub,
      borders: stub.borders.map((border) => ({ ...border, router: nameOf(border.router) })),
    })),
    failures: { cases: failures.cases, omitted: failures.omitted },
    moves: [],
    routers,
  };
}
