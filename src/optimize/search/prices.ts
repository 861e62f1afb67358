import type { TrafficClass } from '../../network/model.ts';
import { arcCost, compareValues } from '../../routing/cost.ts';
import { demandsFor } from '../../routing/engine/demands.ts';
import { largest, routeClass } from '../../routing/evaluate.ts';
import type { Metrics } from '../../routing/graph.ts';
import { Spf } from '../../routing/spf.ts';
import type { Problem } from '../problem.ts';
import { hasMetric, isMirrored, withWaysOut } from './ports.ts';

export interface Pricing {
  trafficClass: TrafficClass;
  /** Where to begin. For the low class, also the high metrics that it must live with. */
  metrics: Metrics;
  /** A cost that nothing can beat. */
  floor: number;
  work: number;
  seconds: number;
}

export interface Routing {
  trafficClass: TrafficClass;
  metric: Int32Array;
}

/** The most that a price moves in a round, first and last, as a logarithm. */
const FIRST_STEP = 0.2;
const LAST_STEP = 0.01;
const MOST_ROUNDS = 400;
/** The work of routing one destination, per arc. */
const ARC_WORK = 4;
/** The metric of the cheapest price while routing: fine enough not to round the steps away. */
const RESOLUTION = 64;
const DEAREST = 5000;
/** Under the utilization objective: how steeply an arc's price rises towards the peak, and by how much. */
const STEEPNESS = 12;
const PEAK_PRICE = 30;

/** The work of so many rounds. By default, that beyond which prices get no better. */
export function pricingWork({ graph }: Problem, rounds = MOST_ROUNDS): number {
  return rounds * ARC_WORK * graph.nodes * graph.arcs;
}

/** What one more Mbit/s on each arc would cost, and the cost of all of them, over all periods. */
function margins({ graph, objective }: Problem, loads: Float64Array[], ahead: Float64Array[]) {
  const { capacity } = graph;
  const margin = new Float64Array(graph.arcs);
  if (objective.kind === 'utilization') {
    const worst = capacity.map((own, arc) => largest(loads.map((load, i) => load[arc] + ahead[i][arc])) / own);
    const peak = largest(worst);
    const widest = largest(capacity);
    const price = (share: number, arc: number): number =>
      1 + PEAK_PRICE * (widest / capacity[arc]) * (share / peak) ** STEEPNESS;
    return { margin: worst.map(price), cost: peak };
  }
  let cost = 0;
  for (const [period, load] of loads.entries()) {
    for (let arc = 0; arc < graph.arcs; arc++) {
      const room = Math.max(capacity[arc] - ahead[period][arc], 0);
      const more = capacity[arc] / 100;
      cost += arcCost(load[arc], room);
      margin[arc] += (arcCost(load[arc] + more, room) - arcCost(load[arc], room)) / more / loads.length;
    }
  }
  return { margin, cost };
}

/**
 * Estimates the dual prices of the best splittable routing, by nudging every arc's length towards its marginal cost at
 * once. Where demands are many and small, shortest paths by these prices come close to that routing, and a round costs
 * far less than a move for each arc would. It yields what it needs routed, and is given the loads in each period.
 */
export function* priceRounds(
  problem: Problem,
  { trafficClass, metrics, floor, work, seconds }: Pricing,
): Generator<Routing, Float64Array, Float64Array[]> {
  const began = performance.now();
  const { graph, locked } = problem;
  const none = problem.periods.map(() => new Float64Array(graph.arcs));
  const ahead = trafficClass === 'low' ? yield { trafficClass: 'high', metric: metrics.high } : none;
  const start = metrics[trafficClass];
  const least = start.filter((_, arc) => hasMetric(graph, arc)).reduce((a, b) => Math.min(a, b));
  const price = Float64Array.from(start, (metric) => Math.min(Math.max(metric / least, 1), DEAREST));
  const rounds = MOST_ROUNDS * Math.min(1, work / pricingWork(problem));
  let best = { cost: Number.POSITIVE_INFINITY, price: price.slice() };
  for (let round = 1, done = 0; done < 1; round++) {
    const metric = Int32Array.from(price, (value) => Math.round(RESOLUTION * value));
    const { margin: own, cost } = margins(problem, yield { trafficClass, metric }, ahead);
    const margin = withWaysOut(graph, own);
    if (cost < best.cost) best = { cost, price: price.slice() };
    if (compareValues(cost, floor) <= 0) break;
    const step = FIRST_STEP * (LAST_STEP / FIRST_STEP) ** done;
    for (let arc = 0; arc < graph.arcs; arc++) {
      const aim = isMirrored(problem, arc) ? (margin[arc] + margin[arc ^ 1]) / 2 : margin[arc];
      const pull = Math.log(Math.min(aim, DEAREST) / price[arc]);
      if (locked[arc] === 0) price[arc] *= Math.exp(step * Math.tanh(pull));
    }
    done = Math.max(round / rounds, (performance.now() - began) / 1000 / seconds);
  }
  return best.price;
}

/** All rounds on one thread. */
export function prices(problem: Problem, pricing: Pricing): Float64Array {
  const spf = new Spf(problem.graph, problem.maxPaths);
  const rounds = priceRounds(problem, pricing);
  let step = rounds.next();
  while (!step.done) {
    step = rounds.next(routeClass(problem, step.value.trafficClass, step.value.metric, spf).map(({ load }) => load));
  }
  return step.value;
}

/** The loads in each period of the traffic to every `parts`-th destination, from this one on. */
export function partialLoads(
  problem: Problem,
  { trafficClass, metric, part, parts }: Routing & { part: number; parts: number },
): Float64Array[] {
  const { nodes, arcs } = problem.graph;
  const { destinations, layers, quanta, quantum } = demandsFor(problem, [trafficClass]);
  const spf = new Spf(problem.graph, problem.maxPaths);
  const flow = new Float64Array(nodes);
  const loads = problem.periods.map(() => new Float64Array(arcs));
  for (let slot = part; slot < destinations.length; slot += parts) {
    spf.run(destinations[slot], metric);
    for (const [layer, load] of loads.entries()) {
      const row = (slot * layers + layer) * nodes;
      flow.set(quanta.subarray(row, row + nodes));
      spf.spread(flow, load);
    }
  }
  return loads.map((load, layer) => load.map((count) => count * quantum[layer]));
}
