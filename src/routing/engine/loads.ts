import type { ByClass, TrafficClass } from '../../network/model.ts';
import { DOWN, type Graph, type Metrics, type Model } from '../graph.ts';
import { type Demands, demandsOf } from './demands.ts';
import { Flows } from './flows.ts';

/** For each period, a utilisation: by both classes together, and by the high class alone. */
export interface Peaks {
  total: Float64Array;
  high: Float64Array;
}

const laidOut = new WeakMap<object, Map<string, Demands>>();

function demandsFor({ graph, periods }: Model, classes: TrafficClass[]): Demands {
  const known = laidOut.get(periods) ?? new Map<string, Demands>();
  const matrices = classes.flatMap((trafficClass) => periods.map((period) => period[trafficClass]));
  const demands = known.get(classes.join()) ?? demandsOf(graph.nodes, matrices);
  laidOut.set(periods, known.set(classes.join(), demands));
  return demands;
}

/** Both classes' traffic on one state of the network. Changes to `flows` are on trial until `commit` or `undo`. */
export class Loads {
  readonly flows: ByClass<Flows>;

  protected readonly graph: Graph;
  protected readonly periods: number;
  protected readonly distinct: Flows[];
  /** The low class's first layer in its flows. */
  protected readonly lowLayer: number;

  /** With `single`, both classes follow the high metrics. */
  constructor(model: Model, metrics: Metrics, single = false) {
    const { graph, maxPaths = new Int32Array(graph.nodes).fill(graph.arcs) } = model;
    const route = (classes: TrafficClass[]): Flows =>
      new Flows(graph, maxPaths, demandsFor(model, classes), metrics[classes[0]]);
    this.distinct = single ? [route(['high', 'low'])] : [route(['high']), route(['low'])];
    this.flows = { high: this.distinct[0], low: this.distinct[single ? 0 : 1] };
    this.graph = graph;
    this.periods = model.periods.length;
    this.lowLayer = single ? this.periods : 0;
  }

  get work(): number {
    const { high, low } = this.flows;
    return high === low ? high.paths.work : high.paths.work + low.paths.work;
  }

  get excess(): number {
    const { high, low } = this.flows;
    return high === low ? high.excess : high.excess + low.excess;
  }

  /** Tries these links down. */
  fail(links: readonly number[]): void {
    for (const flows of this.distinct) {
      for (const link of links) for (const arc of [2 * link, 2 * link + 1]) flows.set(arc, DOWN);
    }
  }

  commit(): void {
    for (const flows of this.distinct) flows.commit();
  }

  undo(): void {
    for (const flows of this.distinct) flows.undo();
  }

  peaks(): Peaks {
    const each = (withLow: 0 | 1): Float64Array =>
      Float64Array.from({ length: this.periods }, (_, period) => this.peakIn(period, withLow));
    return { total: each(1), high: each(0) };
  }

  /** The shares by which arcs are over their limits, added up. */
  overshoot(limits: Peaks): number {
    const { flows, lowLayer } = this;
    const { arcs, capacity } = this.graph;
    let sum = 0;
    for (let period = 0; period < this.periods; period++) {
      const highQuantum = flows.high.demands.quantum[period];
      const lowQuantum = flows.low.demands.quantum[lowLayer + period];
      const totalLimit = limits.total[period];
      const highLimit = limits.high[period];
      for (let arc = 0, at = period * arcs; arc < arcs; arc++, at++) {
        const high = flows.high.load[at] * highQuantum;
        const total = high + flows.low.load[lowLayer * arcs + at] * lowQuantum;
        if (total > totalLimit * capacity[arc]) sum += total / capacity[arc] / totalLimit - 1;
        if (high > highLimit * capacity[arc]) sum += high / capacity[arc] / highLimit - 1;
      }
    }
    flows.high.paths.work += (this.periods * arcs) >> 1;
    return sum;
  }

  /** The highest utilisation by the high class, with or without the low. */
  protected peakIn(period: number, withLow: 0 | 1): number {
    const { flows, lowLayer } = this;
    const { arcs, capacity } = this.graph;
    const highLoad = flows.high.load;
    const lowLoad = flows.low.load;
    const highQuantum = flows.high.demands.quantum[period];
    const lowQuantum = withLow * flows.low.demands.quantum[lowLayer + period];
    let peak = 0;
    for (let arc = 0, at = period * arcs; arc < arcs; arc++, at++) {
      const load = highLoad[at] * highQuantum + lowLoad[lowLayer * arcs + at] * lowQuantum;
      if (load > peak * capacity[arc]) peak = load / capacity[arc];
    }
    flows.high.paths.work += arcs >> 1;
    return peak;
  }
}
