import type { Objective, TrafficClass } from '../network/model.ts';
import { arcDelay } from './cost.ts';
import type { Model } from './graph.ts';
import { averageAlong, Spf } from './spf.ts';

/** The pairs with high-priority traffic, against the delay bound. */
export interface Sla {
  /** 0 unless the objective is the SLA. */
  penalty: number;
  violations: number;
  worstDelay: number;
}

/** One class's traffic in one period. */
export interface Routed {
  load: Float64Array;
  cutOff: number;
  sla?: Sla;
}

export interface RouteRequest {
  trafficClass: TrafficClass;
  metric: Int32Array;
  /** Measure the SLA too. */
  timed: boolean;
}

/** Delay that high-priority traffic sees on each arc under these high-priority loads. */
export function arcDelays({ graph, objective }: Model, highLoad: Float64Array): Float64Array {
  return highLoad.map((load, arc) => arcDelay(load, graph.capacity[arc], graph.delay[arc], objective.packetSize));
}

export function penaltyOf({ kind, delayBound, penalty, penaltyPerMs }: Objective, delay: number): number {
  return kind === 'sla' && delay > delayBound ? penalty + penaltyPerMs * (delay - delayBound) : 0;
}

/** Adds the pairs that send to a destination, given each node's mean delay to it: 0 for one with no route. */
function tallySla(sla: Sla, model: Model, demand: Float64Array, destination: number, delay: Float64Array): void {
  const { nodes } = model.graph;
  const { delayBound } = model.objective;
  for (let source = 0; source < nodes; source++) {
    const mean = delay[source];
    if ((mean <= delayBound && mean <= sla.worstDelay) || demand[source * nodes + destination] === 0) continue;
    sla.worstDelay = Math.max(sla.worstDelay, mean);
    if (mean <= delayBound) continue;
    sla.violations++;
    sla.penalty += penaltyOf(model.objective, mean);
  }
}

/** Queueing delay depends on the loads, so the paths to each destination wait in `hopLists` until those are known. */
function measureSla(model: Model, demand: Float64Array, load: Float64Array, hopLists: Map<number, Int32Array>): Sla {
  const { adjacencies, nodes } = model.graph;
  const delays = arcDelays(model, load);
  const sla = { penalty: 0, violations: 0, worstDelay: 0 };
  const delay = new Float64Array(nodes);
  for (const [destination, hops] of hopLists) {
    averageAlong(adjacencies, hops, delays, delay);
    tallySla(sla, model, demand, destination, delay);
  }
  return sla;
}

/** Fills `flow` with what each node sends to a destination, and gives the total. */
export function sentTo(destination: number, demand: Float64Array, flow: Float64Array): number {
  let total = 0;
  for (let source = 0, pair = destination; source < flow.length; source++, pair += flow.length) {
    flow[source] = demand[pair];
    total += demand[pair];
  }
  return total;
}

const spare = new WeakMap<Model, Spf>();

function spfOf(model: Model): Spf {
  const spf = spare.get(model) ?? new Spf(model.graph, model.maxPaths);
  spare.set(model, spf);
  return spf;
}

/** Routes one class from scratch, for each period. */
export function routeAfresh(model: Model, { trafficClass, metric, timed }: RouteRequest, spf = spfOf(model)): Routed[] {
  const { graph, periods } = model;
  const flow = new Float64Array(graph.nodes);
  const routed = periods.map(() => ({ load: new Float64Array(graph.arcs), cutOff: 0 }));
  const hopLists = new Map<number, Int32Array>();
  for (let destination = 0; destination < graph.nodes; destination++) {
    let solved = false;
    for (let period = 0; period < periods.length; period++) {
      if (sentTo(destination, periods[period][trafficClass], flow) === 0) continue;
      if (!solved) spf.run(destination, metric);
      solved = true;
      routed[period].cutOff += spf.spread(flow, routed[period].load);
    }
    if (solved && timed) hopLists.set(destination, spf.listHops());
  }
  if (!timed) return routed;
  return routed.map((own, period) => ({
    ...own,
    sla: measureSla(model, periods[period][trafficClass], own.load, hopLists),
  }));
}
