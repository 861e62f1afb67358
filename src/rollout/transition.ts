import { byClass, CLASSES } from '../network/model.ts';
import { COST_TOLERANCE } from '../routing/cost.ts';
import { Loads, type Peaks } from '../routing/engine/loads.ts';
import { largest, prefetch } from '../routing/evaluate.ts';
import { arcsOut, type Graph, type Metrics, type Model } from '../routing/graph.ts';
import { outcomesOf, plainPeaks, worstByMatrix, worstRatio } from '../routing/matrices.ts';
import { Spf } from '../routing/spf.ts';

/** How far a state on the way may peak above the worse of the start and the end. */
export const TRANSIENT_ALLOWANCE = 1.02;

/** A state that cuts off more traffic than the start and the end counts as this far over its limit, or up to twice that. */
const CUT_OFF_OVERSHOOT = 0.25;
/** The engine rounds at each split. */
const CUT_OFF_TOLERANCE = 1e-6;

/** Its rounding, which is a share of all traffic, can come near this on a very slow link of a very large network. */
const ENGINE_TOLERANCE = 1e-3;

type Figures = Peaks & { lost: number };

/** The routers that have moved, one bit each. */
export type State = bigint;

export function stateOf(routers: Iterable<number>): State {
  let state = 0n;
  for (const router of routers) state |= 1n << BigInt(router);
  return state;
}

export function routersIn(state: State): number[] {
  const bits = state.toString(2);
  const routers: number[] = [];
  for (let at = bits.indexOf('1'); at >= 0; at = bits.indexOf('1', at + 1)) routers.push(bits.length - 1 - at);
  return routers;
}

/** The metrics in force once these routers have moved. */
export function metricsIn(graph: Graph, from: Metrics, to: Metrics, state: State): Metrics {
  const arcs = routersIn(state).flatMap((router) => [...arcsOut(graph, router)]);
  return byClass((trafficClass) => {
    const metric = from[trafficClass].slice();
    for (const arc of arcs) metric[arc] = to[trafficClass][arc];
    return metric;
  });
}

/** The routers whose metrics differ. */
export function moversBetween(graph: Graph, from: Metrics, to: Metrics): number[] {
  const differs = (arc: number): boolean => CLASSES.some((name) => from[name][arc] !== to[name][arc]);
  return Array.from({ length: graph.routers }, (_, router) => router).filter((router) =>
    arcsOut(graph, router).some(differs),
  );
}

/** The states between two sets of metrics, in which each router has all of its old metrics or all of its new ones. */
export class Transition {
  readonly model: Model;
  readonly from: Metrics;
  readonly to: Metrics;
  /** No state on the way should peak above these. */
  readonly limits: Peaks;
  /** States evaluated so far. */
  spent = 0;

  private readonly spf: Spf;
  /** Between areas, a mix of metrics can loop traffic to an exit for as long as it lasts. */
  private readonly mostLost: number;
  private readonly evaluated = new Map<State, Figures>();
  /** By the engine. */
  private readonly found = new Map<State, { figures: Figures; ratio: number }>();
  /** Per router: the engine's work when it last moved. */
  private readonly work = new Map<number, number>();
  private loads: Loads | undefined;
  private loaded: State = 0n;

  /** Any state may peak at `ceiling`, whatever the start and the end do. */
  constructor(model: Model, from: Metrics, to: Metrics, ceiling = 0) {
    this.model = model;
    this.from = from;
    this.to = to;
    this.spf = new Spf(model.graph, model.maxPaths);
    const [start, end] = [0n, stateOf(moversBetween(model.graph, from, to))].map((state) => this.evaluate(state));
    const limit = (of: keyof Peaks, least: number): Float64Array =>
      worstByMatrix(
        model,
        start[of].map((peak, period) => Math.max(peak, end[of][period])),
      ).map((worse) => Math.max(TRANSIENT_ALLOWANCE * worse, least) * (1 + COST_TOLERANCE));
    this.mostLost = model.graph.areas ? Math.max(start.lost, end.lost) * (1 + CUT_OFF_TOLERANCE) : Infinity;
    // However congested the low class is, the high class must not be overloaded on the way.
    this.limits = { total: limit('total', ceiling), high: limit('high', Math.max(ceiling, TRANSIENT_ALLOWANCE)) };
  }

  /** The state's peak as a share of its limit, by the incremental engine: quick if it is near the last one asked for. */
  peakRatio(state: State): number {
    return this.find(state).ratio;
  }

  /** The routers in the order of what it costs the engine to move them. */
  cheapestFirst(routers: readonly number[]): number[] {
    return routers.toSorted((a, b) => (this.work.get(a) ?? 0) - (this.work.get(b) ?? 0));
  }

  /** The same by the plain evaluator. */
  plainRatio(state: State): number {
    return this.ratioOf(this.evaluate(state));
  }

  /** Lets other threads begin on states that the plain evaluator will be asked for. */
  prefetch(states: readonly State[]): void {
    const { model, from, to } = this;
    for (const state of states) prefetch(model, outcomesOf(model, metricsIn(model.graph, from, to, state)), false);
  }

  /** Throws unless the engine and the plain evaluator agree on a state. */
  confirm(state: State): void {
    const [found, plain] = [this.peakRatio(state), this.plainRatio(state)];
    if (Math.abs(found - plain) <= ENGINE_TOLERANCE * Math.max(1, plain)) return;
    throw new Error(
      `The engine puts a state of the rollout at ${found} of its limit, and the plain evaluator at ${plain}`,
    );
  }

  /** Lets the engine's figures for a state stand, unless the plain evaluator has seen it. */
  trust(state: State): void {
    if (!this.evaluated.has(state)) this.evaluated.set(state, this.find(state).figures);
  }

  /** The state's peak under the first matrix, in the worse outcome, by the plain evaluator. */
  peak(state: State): number {
    const { periods, matrices = 1 } = this.model;
    return largest(this.evaluate(state).total.filter((_, row) => row % periods.length < periods.length / matrices));
  }

  /** Whether the plain evaluator has seen a part of this wave cut off traffic. */
  cutsOff(base: State, wave: State): boolean {
    return [...this.evaluated].some(([state, { lost }]) => lost > this.mostLost && (state & ~wave) === base);
  }

  private ratioOf({ total, high, lost }: Figures): number {
    const byLoss = lost > this.mostLost ? 1 + CUT_OFF_OVERSHOOT * (2 - this.mostLost / lost) : 0;
    return Math.max(worstRatio(total, this.limits.total), worstRatio(high, this.limits.high), byLoss);
  }

  private find(state: State): { figures: Figures; ratio: number } {
    const known = this.found.get(state);
    if (known) return known;
    const figures = this.moveTo(state);
    const result = { figures, ratio: this.ratioOf(figures) };
    this.found.set(state, result);
    return result;
  }

  private moveTo(state: State): Figures {
    this.spent++;
    this.loads ??= new Loads(this.model, this.from);
    for (const router of routersIn(state ^ this.loaded)) {
      const metrics = state & stateOf([router]) ? this.to : this.from;
      const before = this.loads.work;
      for (const arc of arcsOut(this.model.graph, router)) {
        for (const name of CLASSES) this.loads.flows[name].set(arc, metrics[name][arc]);
      }
      this.loads.commit();
      this.work.set(router, this.loads.work - before);
    }
    this.loaded = state;
    return { ...this.loads.peaks(), lost: this.loads.lost };
  }

  private evaluate(state: State): Figures {
    const known = this.evaluated.get(state);
    if (known) return known;
    this.spent++;
    const peaks = plainPeaks(this.model, metricsIn(this.model.graph, this.from, this.to, state), this.spf);
    this.evaluated.set(state, peaks);
    return peaks;
  }
}
