import { type ByClass, byClass, type TrafficClass } from '../network/model.ts';
import { arcCost, type Cost } from './cost.ts';
import type { Metrics, Model } from './graph.ts';
import { memoOf } from './memo.ts';
import { type Routed, type RouteRequest, routeAfresh } from './route-class.ts';
import type { Spf } from './spf.ts';

export { arcDelays, type Routed } from './route-class.ts';

export interface Score {
  cost: Cost;
  /** Highest utilisation of any arc: both classes together, then each alone. */
  maxUtilization: number;
  peak: ByClass<number>;
  /** Arcs that are offered more than their capacity. */
  overloaded: number;
  /** Pairs with high-priority traffic whose mean delay is over the bound. */
  slaViolations: number;
  /** The largest mean delay of such a pair, in ms. */
  worstDelay: number;
  /** Mbit/s with no path, or on one that loops or ends at a router with no route. */
  cutOff: ByClass<number>;
}

export interface PeriodEvaluation {
  score: Score;
  load: ByClass<Float64Array>;
  utilization: Float64Array;
}

/** Over several periods, costs add up and everything else takes the worst, as do the `utilization` objective's peaks. */
export interface Evaluation extends PeriodEvaluation {
  periods: PeriodEvaluation[];
}

/** Rounding must not make a link that is exactly full count as overloaded. */
export function isOverloaded(utilization: number): boolean {
  return utilization > 1 + 1e-9;
}

export function largest(values: Iterable<number>): number {
  let most = 0;
  for (const value of values) if (value > most) most = value;
  return most;
}

function route(model: Model, request: RouteRequest, spf?: Spf): Routed[] {
  return memoOf(model)?.ask(request)() ?? routeAfresh(model, request, spf);
}

/** The load that one class puts on each arc, for each period. */
export function routeClass(model: Model, trafficClass: TrafficClass, metric: Int32Array, spf?: Spf): Routed[] {
  return route(model, { trafficClass, metric, timed: false }, spf);
}

/** Lets other threads, if the model has any, begin on metrics that will be evaluated, `timed`, or only routed. */
export function prefetch(model: Model, all: readonly Metrics[], timed = true): void {
  const memo = memoOf(model);
  for (const { high, low } of all) {
    memo?.ask({ trafficClass: 'high', metric: high, timed });
    memo?.ask({ trafficClass: 'low', metric: low, timed: false });
  }
}

function scorePeriod({ graph, objective }: Model, routed: ByClass<Routed>): PeriodEvaluation {
  const { sla = { penalty: 0, violations: 0, worstDelay: 0 } } = routed.high;
  const load = byClass((trafficClass) => routed[trafficClass].load);
  const utilization = new Float64Array(graph.arcs);
  const cost = { high: 0, low: 0 };
  const peak = { high: 0, low: 0 };
  for (let arc = 0; arc < graph.arcs; arc++) {
    const capacity = graph.capacity[arc];
    cost.high += arcCost(load.high[arc], capacity);
    // Strict priority: the low class has only what the high class leaves.
    cost.low += arcCost(load.low[arc], Math.max(capacity - load.high[arc], 0));
    peak.high = Math.max(peak.high, load.high[arc] / capacity);
    peak.low = Math.max(peak.low, load.low[arc] / capacity);
    utilization[arc] = (load.high[arc] + load.low[arc]) / capacity;
  }
  const maxUtilization = largest(utilization);
  const costs = {
    load: cost,
    sla: { ...cost, high: sla.penalty },
    utilization: { high: peak.high, low: maxUtilization },
  };
  const score = {
    cost: costs[objective.kind],
    maxUtilization,
    peak,
    overloaded: utilization.filter(isOverloaded).length,
    slaViolations: sla.violations,
    worstDelay: sla.worstDelay,
    cutOff: byClass((trafficClass) => routed[trafficClass].cutOff),
  };
  return { score, load, utilization };
}

function combine({ objective }: Model, periods: PeriodEvaluation[]): Evaluation {
  if (periods.length === 1) return { ...periods[0], periods };
  const worst = (pick: (score: Score) => number): number => largest(periods.map(({ score }) => pick(score)));
  const total = (pick: (score: Score) => number): number => periods.reduce((sum, { score }) => sum + pick(score), 0);
  const worstPerArc = (pick: (period: PeriodEvaluation) => Float64Array): Float64Array =>
    periods.map(pick).reduce((most, values) => most.map((value, arc) => Math.max(value, values[arc])));
  const utilization = worstPerArc((period) => period.utilization);
  const score = {
    cost: byClass((trafficClass) =>
      (objective.kind === 'utilization' ? worst : total)(({ cost }) => cost[trafficClass]),
    ),
    maxUtilization: largest(utilization),
    peak: byClass((trafficClass) => worst(({ peak }) => peak[trafficClass])),
    overloaded: utilization.filter(isOverloaded).length,
    slaViolations: worst(({ slaViolations }) => slaViolations),
    worstDelay: worst(({ worstDelay }) => worstDelay),
    cutOff: byClass((trafficClass) => worst(({ cutOff }) => cutOff[trafficClass])),
  };
  return {
    score,
    load: byClass((trafficClass) => worstPerArc(({ load }) => load[trafficClass])),
    utilization,
    periods,
  };
}

/** What follows from each class's loads in each period. */
export function evaluationOf(model: Model, { high, low }: ByClass<Routed[]>): Evaluation {
  return combine(
    model,
    high.map((_, period) => scorePeriod(model, { high: high[period], low: low[period] })),
  );
}

/** Routes all traffic from scratch. The figures that a user sees come from here, or are checked against it. */
export function evaluate(model: Model, metrics: Metrics): Evaluation {
  prefetch(model, [metrics]);
  return evaluationOf(
    model,
    byClass((trafficClass) =>
      route(model, { trafficClass, metric: metrics[trafficClass], timed: trafficClass === 'high' }),
    ),
  );
}
