import { type ByClass, byClass, type TrafficClass } from '../network/model.ts';
import { arcCost, arcDelay, type Cost } from './cost.ts';
import type { Metrics, Model } from './graph.ts';
import { Spf, UNREACHABLE } from './spf.ts';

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

export interface Routed {
  load: Float64Array;
  cutOff: number;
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

/** The load that one class puts on each arc, for each period. */
export function routeClass(
  { graph, periods, maxPaths }: Model,
  trafficClass: TrafficClass,
  metric: Int32Array,
  spf = new Spf(graph, maxPaths),
): Routed[] {
  const { nodes } = graph;
  const flow = new Float64Array(nodes);
  const routed = periods.map(() => ({ load: new Float64Array(graph.arcs), cutOff: 0 }));
  for (let destination = 0; destination < nodes; destination++) {
    let solved = false;
    for (let period = 0; period < periods.length; period++) {
      const demand = periods[period][trafficClass];
      let total = 0;
      for (let source = 0; source < nodes; source++) {
        flow[source] = demand[source * nodes + destination];
        total += flow[source];
      }
      if (total === 0) continue;
      if (!solved) spf.run(destination, metric);
      solved = true;
      routed[period].cutOff += spf.spread(flow, routed[period].load);
    }
  }
  return routed;
}

/** Delay that high-priority traffic sees on each arc under these high-priority loads. */
export function arcDelays({ graph, objective }: Model, highLoad: Float64Array): Float64Array {
  return highLoad.map((load, arc) => arcDelay(load, graph.capacity[arc], graph.delay[arc], objective.packetSize));
}

interface Sla {
  penalty: number;
  violations: number;
  worstDelay: number;
}

function measureSla(model: Model, metric: Int32Array, high: Routed[], spf: Spf): Sla[] {
  const { graph, periods, objective } = model;
  const delays = high.map(({ load }) => arcDelays(model, load));
  const results = periods.map(() => ({ penalty: 0, violations: 0, worstDelay: 0 }));
  const delay = new Float64Array(graph.nodes);
  for (let destination = 0; destination < graph.nodes; destination++) {
    let solved = false;
    for (const [period, sla] of results.entries()) {
      const demand = periods[period].high;
      let averaged = false;
      for (let source = 0; source < graph.nodes; source++) {
        if (demand[source * graph.nodes + destination] === 0) continue;
        if (!solved) spf.run(destination, metric);
        if (!averaged) spf.average(delays[period], delay);
        solved = averaged = true;
        if (spf.distance[source] === UNREACHABLE) continue;
        sla.worstDelay = Math.max(sla.worstDelay, delay[source]);
        if (delay[source] <= objective.delayBound) continue;
        sla.violations++;
        sla.penalty += objective.penalty + objective.penaltyPerMs * (delay[source] - objective.delayBound);
      }
    }
  }
  return results;
}

function scorePeriod({ graph, objective }: Model, routed: ByClass<Routed>, sla: Sla): PeriodEvaluation {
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

/** Routes all traffic from scratch. Every figure that a user sees comes from here, never from a search's own sums. */
export function evaluate(model: Model, metrics: Metrics): Evaluation {
  const spf = new Spf(model.graph, model.maxPaths);
  const { high, low } = byClass((trafficClass) => routeClass(model, trafficClass, metrics[trafficClass], spf));
  const sla = measureSla(model, metrics.high, high, spf);
  return combine(
    model,
    high.map((_, period) => scorePeriod(model, { high: high[period], low: low[period] }, sla[period])),
  );
}
