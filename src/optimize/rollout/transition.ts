import { byClass, CLASSES } from '../../network/model.ts';
import { routeClass } from '../../routing/evaluate.ts';
import { arcsOut, type Metrics, type Model } from '../../routing/graph.ts';
import { Spf } from '../../routing/spf.ts';

/** How far a state on the way may peak above the worse of the start and the end. */
export const TRANSIENT_ALLOWANCE = 1.02;

/** The routers that have moved, one bit each. */
export type State = bigint;

export function stateOf(routers: Iterable<number>): State {
  let state = 0n;
  for (const router of routers) state |= 1n << BigInt(router);
  return state;
}

interface Peaks {
  total: number;
  high: number;
}

/** The states between two sets of metrics, in which each router has all of its old metrics or all of its new ones. */
export class Transition {
  /** States evaluated so far. */
  spent = 0;
  private readonly model: Model;
  private readonly from: Metrics;
  private readonly to: Metrics;
  private readonly spf: Spf;
  private readonly known = new Map<State, Peaks>();
  private readonly limit: Peaks;

  constructor(model: Model, from: Metrics, to: Metrics, movers: number[]) {
    this.model = model;
    this.from = from;
    this.to = to;
    this.spf = new Spf(model.graph);
    const [start, end] = [this.peaks(0n), this.peaks(stateOf(movers))];
    // However congested the low class is, the high class must not be overloaded on the way.
    this.limit = { total: Math.max(start.total, end.total, Number.MIN_VALUE), high: Math.max(start.high, end.high, 1) };
  }

  peak(state: State): number {
    return this.peaks(state).total;
  }

  /** The state's peak over the worse of the start and the end. */
  strain(state: State): number {
    const { total, high } = this.peaks(state);
    return Math.max(total / this.limit.total, high / this.limit.high);
  }

  private peaks(state: State): Peaks {
    const peaks = this.known.get(state) ?? this.measure(state);
    this.known.set(state, peaks);
    return peaks;
  }

  private measure(state: State): Peaks {
    this.spent++;
    const { graph } = this.model;
    const metrics = byClass((trafficClass) => this.from[trafficClass].slice());
    for (let router = 0, rest = state; rest > 0n; router++, rest >>= 1n) {
      if ((rest & 1n) === 0n) continue;
      for (const arc of arcsOut(graph, router)) {
        for (const trafficClass of CLASSES) metrics[trafficClass][arc] = this.to[trafficClass][arc];
      }
    }
    const { high, low } = byClass((trafficClass) =>
      routeClass(this.model, trafficClass, metrics[trafficClass], this.spf),
    );
    const peaks = { total: 0, high: 0 };
    for (const [period, { load }] of high.entries()) {
      for (let arc = 0; arc < graph.arcs; arc++) {
        peaks.high = Math.max(peaks.high, load[arc] / graph.capacity[arc]);
        peaks.total = Math.max(peaks.total, (load[arc] + low[period].load[arc]) / graph.capacity[arc]);
      }
    }
    return peaks;
  }
}
