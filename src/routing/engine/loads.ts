import type { ByClass, TrafficClass } from '../../network/model.ts';
import { DOWN, type Graph, type Metrics, type Model } from '../graph.ts';
import { demandsFor } from './demands.ts';
import type { Flows } from './flows.ts';
import { flowsFor } from './reuse.ts';

/** For each period of each outcome, a utilisation: by both classes together, and by the high class alone. */
export interface Peaks {
  total: Float64Array;
  high: Float64Array;
}

/** Both classes' traffic on one state of the network. Changes to `flows` are on trial until `commit` or `undo`. */
export class Loads {
  readonly flows: ByClass<Flows>;

  protected readonly graph: Graph;
  protected readonly periods: number;
  protected readonly distinct: Flows[];
  /** The low class's first layer in its flows. */
  protected readonly lowLayer: number;
  /** For each outcome, the flows whose first layers are the high class. */
  protected readonly carriers: Flows[];

  /** With `single`, both classes follow the high metrics, and there is only one outcome. */
  constructor(model: Model, metrics: Metrics, single = false) {
    const { graph, maxPaths = new Int32Array(graph.nodes).fill(graph.arcs) } = model;
    const route = (classes: TrafficClass[], metric: Int32Array): Flows =>
      flowsFor(graph, maxPaths, demandsFor(model, classes), metric);
    const both = single || model.unsteered;
    const low = route(both ? ['high', 'low'] : ['low'], metrics[single ? 'high' : 'low']);
    this.flows = { high: single ? low : route(['high'], metrics.high), low };
    this.distinct = single ? [low] : [this.flows.high, low];
    this.carriers = model.unsteered ? this.distinct : [this.flows.high];
    this.graph = graph;
    this.periods = model.periods.length;
    this.lowLayer = both ? this.periods : 0;
  }

  get work(): number {
    const { high, low } = this.flows;
    return high === low ? high.paths.work : high.paths.work + low.paths.work;
  }

  get excess(): number {
    const { high, low } = this.flows;
    return high === low ? high.excess : high.excess + low.excess;
  }

  /** Mbit/s that are cut off, added up over classes, periods and outcomes. */
  get lost(): number {
    let sum = 0;
    for (const { lost, demands } of this.distinct) {
      for (let layer = 0; layer < lost.length; layer++) sum += lost[layer] * demands.quantum[layer];
    }
    return sum;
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
    const { periods, carriers } = this;
    const each = (withLow: 0 | 1): Float64Array =>
      Float64Array.from({ length: carriers.length * periods }, (_, row) =>
        this.peakIn(row % periods, withLow, carriers[Math.floor(row / periods)]),
      );
    return { total: each(1), high: each(0) };
  }

  /** Every layer of the flows, with the rows of `Peaks` that its traffic counts in. */
  layers(): { flows: Flows; layer: number; rows: number[] }[] {
    const { periods, carriers, lowLayer } = this;
    return this.distinct.flatMap((flows) =>
      Array.from({ length: flows.demands.layers }, (_, layer) => {
        const isLow = flows === this.flows.low && layer >= lowLayer;
        const outcomes = [...carriers.keys()].filter((outcome) => isLow || carriers[outcome] === flows);
        return { flows, layer, rows: outcomes.map((outcome) => outcome * periods + (layer % periods)) };
      }),
    );
  }

  /** The shares by which arcs are over their limits, added up. */
  overshoot(limits: Peaks): number {
    const { flows, lowLayer, periods, carriers } = this;
    const { arcs, capacity } = this.graph;
    const rows = carriers.length * periods;
    let sum = 0;
    for (let row = 0; row < rows; row++) {
      const period = row % periods;
      const { load: highLoad, demands } = carriers[Math.floor(row / periods)];
      const highQuantum = demands.quantum[period];
      const lowQuantum = flows.low.demands.quantum[lowLayer + period];
      const totalLimit = limits.total[row];
      const highLimit = limits.high[row];
      for (let arc = 0, at = period * arcs; arc < arcs; arc++, at++) {
        const high = highLoad[at] * highQuantum;
        const total = high + flows.low.load[lowLayer * arcs + at] * lowQuantum;
        if (total > totalLimit * capacity[arc]) sum += total / capacity[arc] / totalLimit - 1;
        if (high > highLimit * capacity[arc]) sum += high / capacity[arc] / highLimit - 1;
      }
    }
    flows.high.paths.work += (rows * arcs) >> 1;
    return sum;
  }

  /** The highest utilisation by the high class, with or without the low. */
  protected peakIn(period: number, withLow: 0 | 1, carrier: Flows): number {
    const { flows, lowLayer } = this;
    const { arcs, capacity } = this.graph;
    const highLoad = carrier.load;
    const lowLoad = flows.low.load;
    const highQuantum = carrier.demands.quantum[period];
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
