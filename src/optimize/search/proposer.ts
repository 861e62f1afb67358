import type { TrafficClass } from '../../network/model.ts';
import type { Random } from '../../network/random.ts';
import type { Flows } from '../../routing/engine/flows.ts';
import { largest } from '../../routing/evaluate.ts';
import { arcsOut, type Graph } from '../../routing/graph.ts';
import { UNREACHABLE } from '../../routing/spf.ts';
import type { Criteria } from '../objective.ts';
import type { Problem } from '../problem.ts';
import { Move } from './move.ts';
import { gatewayPorts, hasMetric } from './ports.ts';
import { freeArcs, median } from './scale.ts';
import type { State } from './state.ts';

/** Shares of the moves by kind. The rest are plain steps. */
const RELIEFS = 0.2;
const TIES = 0.15;
const PAIRS = 0.2;
/** Before those, in a network that has any: shifts between exit routers, border routers or LANs. */
const SHIFTS = 0.06;
/** There, this share of reliefs raises the costly arc itself. */
const DIVERSIONS = 0.3;
/** Where changes are counted, these shares come first: fans, and raises of the costliest of up to one arc in so many. */
const FANS = 0.15;
const RAISES = 0.1;
const RAISE_FIELD = 20;
/** Then a step of a changed metric, its return, and its return in exchange for a new move. */
const RESTEPS = 0.1;
const RETURNS = 0.05;
const SWAPS = 0.1;
/** The share of ties that a neighbouring arc makes up for. */
const PAIRED_TIES = 0.25;
/** Metrics stay within this multiple of the usual one, and a step within this share of the arc's own. */
const TOP = 8;
const NARROW_TOP = 2.5;
const LEAST_TOP = 20;
const STEP = 0.4;
/** In a focused run, this share of the moves comes before all others. */
const FOCUS = 0.4;
/** A costly arc is the costliest of this many. */
const TOURNAMENT = 10;

export interface Range {
  /** The largest metric that may be planned. */
  ceiling: number;
  /** Keeps metrics close together, so that arcs with no traffic cannot drift out of reach of a tie. */
  narrow?: boolean;
  /** There are too few moves to try every arc, so many are made at the fullest. */
  focused?: boolean;
}

/** Draws random moves for one class. */
export class Proposer {
  /** The metrics that differ from the criteria's, and how many more the move on trial makes. */
  changes = 0;
  added = 0;

  private readonly graph: Graph;
  private readonly random: Random;
  private readonly move: Move;
  private readonly metric: Int32Array;
  private readonly flows: Flows;
  private readonly free: Int32Array;
  private readonly gateways: number[][];
  private readonly terms: Float64Array;
  private readonly unit: number;
  private readonly focused: boolean;
  /** Per arc: what turns its term into a measure of how full it is. */
  private readonly perUnit: Float64Array;
  /** What changes are counted from, if they are. */
  private readonly current: Int32Array | undefined;
  private readonly mostChanges: number;
  private readonly changed: Int32Array;

  constructor(
    problem: Problem,
    state: State,
    random: Random,
    trafficClass: TrafficClass,
    aim: TrafficClass,
    range: Range,
    { changes, single }: Criteria,
  ) {
    this.graph = problem.graph;
    this.random = random;
    this.metric = state.metrics[trafficClass];
    this.flows = state.intact.flows[trafficClass];
    this.terms = state.intact.terms[aim];
    this.focused = range.focused ?? false;
    const isLoadCost = problem.objective.kind === 'load' || (problem.objective.kind === 'sla' && aim === 'low');
    this.perUnit = problem.graph.capacity.map((capacity) => (isLoadCost ? 1 / capacity : 1));
    this.free = freeArcs(problem);
    this.gateways = gatewayPorts(problem.graph);
    const metrics = this.free.map((arc) => this.metric[arc]);
    const usual = median(metrics);
    this.unit = Math.max(1, Math.round(usual / 16));
    const room = range.narrow ? Math.max(NARROW_TOP * usual, LEAST_TOP / 3) : Math.max(TOP * usual, LEAST_TOP);
    const widest = largest(metrics);
    const inUse = changes?.from[trafficClass];
    const top = this.metric.map((own, arc) =>
      Math.max(Math.min(range.ceiling, Math.max(range.narrow ? own : widest, room)), (inUse?.[arc] ?? 0) - 1),
    );
    this.move = new Move(problem, state, trafficClass, top);
    // With one topology, every move is made on the high metrics.
    this.current = single && trafficClass === 'low' ? undefined : changes?.from[trafficClass];
    this.mostChanges = changes?.most ?? Infinity;
    this.changed = new Int32Array(problem.graph.arcs);
    this.recount();
  }

  /** Puts a move on trial, unless the one drawn is not allowed. */
  propose(): boolean {
    if (this.focused && this.random.next() < FOCUS) return this.proposeRelief();
    this.move.clear();
    return (this.current ? this.drawChange() : this.draw()) && this.submit();
  }

  /** Puts on trial a move that takes traffic off one of the fullest arcs. */
  proposeRelief(): boolean {
    const { random, metric, move } = this;
    const arc = this.costlyArc(Math.ceil(metric.length ** random.between(0.5, 1)), this.perUnit);
    move.clear();
    const by = Math.ceil(STEP * metric[arc] * random.next() ** 3);
    return (random.next() < 0.4 ? move.add(arc, metric[arc] + by) : this.relieve(arc)) && this.submit();
  }

  proposeMetric(arc: number, metric: number): boolean {
    this.move.clear();
    return this.move.add(arc, metric) && this.submit();
  }

  /** Puts an arc's return to its old metric on trial. */
  proposeReturn(arc: number): boolean {
    this.move.clear();
    return this.restore(arc) && this.submit();
  }

  /** Puts on trial the value halfway back. */
  proposeHalf(arc: number): boolean {
    const half = Math.trunc(((this.current ?? this.metric)[arc] - this.metric[arc]) / 2);
    return this.proposeMetric(arc, this.metric[arc] + half);
  }

  changedArcs(): Int32Array {
    return this.changed.slice(0, this.changes);
  }

  /** To be called whenever the metrics have changed for good. */
  recount(): void {
    const { metric, current, changed } = this;
    if (!current) return;
    let count = 0;
    for (let arc = 0; arc < metric.length; arc++) if (metric[arc] !== current[arc]) changed[count++] = arc;
    this.changes = count;
  }

  /** New changes beyond the budget are paid for by taking back old ones. */
  private submit(): boolean {
    const { move, current } = this;
    while (current) {
      this.added = move.addedChanges(current);
      if (this.changes + this.added <= this.mostChanges) break;
      if (this.changes === 0 || !this.restore(this.anyChanged())) return false;
    }
    move.apply();
    return true;
  }

  private anyChanged(): number {
    return this.changed[this.random.below(this.changes)];
  }

  private restore(arc: number): boolean {
    return this.current !== undefined && this.move.restore(arc, this.current);
  }

  /** Where changes are counted. Few are made then, so it matters more that each is made in the right place. */
  private drawChange(): boolean {
    const { random, free } = this;
    let kind = random.next();
    if (kind < FANS) return this.fan(free[random.below(free.length)]);
    kind -= FANS;
    if (kind < RAISES) {
      const arc = this.costlyArc(2 + random.below(Math.ceil(free.length / RAISE_FIELD)));
      return this.move.add(arc, this.metric[arc] + Math.abs(this.stepSize(arc)));
    }
    kind -= RAISES;
    if (this.changes === 0 || kind >= RESTEPS + RETURNS + SWAPS) return this.draw();
    if (kind < RESTEPS) return this.step(this.anyChanged());
    return (kind < RESTEPS + RETURNS || this.draw()) && this.restore(this.anyChanged());
  }

  private draw(): boolean {
    const { random, free, gateways } = this;
    if (gateways.length > 0 && random.next() < SHIFTS) return this.shift(gateways[random.below(gateways.length)]);
    const kind = random.next();
    if (kind < RELIEFS) return this.relieve(this.costlyArc());
    const arc = free[random.below(free.length)];
    if (kind < RELIEFS + TIES) return this.tie(arc, random.below(this.flows.demands.destinations.length));
    if (kind < RELIEFS + TIES + PAIRS) return this.pair(arc, this.stepSize(arc));
    return this.step(arc);
  }

  private stepSize(arc: number): number {
    const draw = this.random.next();
    const reach = Math.max(2, (STEP * this.metric[arc]) / this.unit);
    const size = this.unit * (1 + Math.floor(draw * draw * reach));
    return this.random.next() < 0.5 ? size : -size;
  }

  private step(arc: number): boolean {
    return this.move.add(arc, this.metric[arc] + this.stepSize(arc));
  }

  /** Raises the other ways out of an arc's router, or into its neighbour, which favours an arc that cannot be lowered. */
  private fan(arc: number): boolean {
    const { graph, random, metric, move } = this;
    const inwards = random.below(2);
    const by = random.next() < 0.7 ? this.unit : -this.unit;
    const share = random.next() < 0.5 ? 1 : 0.5;
    for (const out of arcsOut(graph, graph.from[arc ^ inwards])) {
      const other = out ^ inwards;
      if (other !== arc && random.next() < share) move.add(other, metric[other] + by);
    }
    return move.size > 0;
  }

  /** Paths through these ports keep their order among themselves, and gain or lose against all others. */
  private shift(ports: number[]): boolean {
    const by = this.stepSize(ports[0]);
    for (const port of ports) this.move.add(port, this.metric[port] + by);
    return this.move.size > 0;
  }

  private anyArcOut(node: number): number {
    const { first, out } = this.graph;
    return out[first[node] + this.random.below(first[node + 1] - first[node])];
  }

  /** Changes two neighbouring arcs so that the paths over both, or the choice between them, stay as they are. */
  private pair(arc: number, by: number): boolean {
    const { move, metric, graph } = this;
    const kind = this.random.below(4);
    const end = kind < 2 ? graph.from[arc] : graph.to[arc];
    const other = this.anyArcOut(end) ^ (kind & 1);
    const inSeries = kind === 1 || kind === 2;
    return move.add(arc, metric[arc] + by) && move.add(other, metric[other] + (inSeries ? -by : by));
  }

  /** How much nearer a destination is by this port than by the best of its router's others. */
  private lead(arc: number, slot: number): number {
    const { first, out, from } = this.graph;
    const { metric, flows } = this;
    let best = UNREACHABLE;
    for (let port = first[from[arc]]; port < first[from[arc] + 1]; port++) {
      if (out[port] !== arc) best = Math.min(best, metric[out[port]] + flows.beyond(slot, out[port]));
    }
    return best - flows.beyond(slot, arc) - metric[arc];
  }

  /** Moves an arc to the metric at which it joins, shares or leaves its router's next hops to one destination. */
  private tie(arc: number, slot: number): boolean {
    if (this.flows.distance(slot, this.graph.from[arc]) === 0) return false;
    const by = this.lead(arc, slot) || (this.random.next() < 0.5 ? this.unit : -this.unit);
    return this.random.next() < PAIRED_TIES ? this.pair(arc, by) : this.move.add(arc, this.metric[arc] + by);
  }

  private isNextHop(port: number, slot: number): boolean {
    return this.flows.distance(slot, this.graph.from[port]) === this.flows.beyond(slot, port) + this.metric[port];
  }

  private costlyArc(tournament = TOURNAMENT, weights?: Float64Array): number {
    const { random, terms } = this;
    const costAt = (at: number): number => (weights ? terms[at] * weights[at % weights.length] : terms[at]);
    let costliest = random.below(terms.length);
    for (let i = 1; i < tournament; i++) {
      const other = random.below(terms.length);
      if (costAt(other) > costAt(costliest)) costliest = other;
    }
    const arc = costliest % this.graph.arcs;
    // What leaves a LAN is relieved at the ports by which it enters.
    return hasMetric(this.graph, arc) ? arc : this.anyArcOut(this.graph.from[arc]) ^ 1;
  }

  /**
   * Finds traffic on a costly arc and offers it another way, there or upstream. The way to an exit or border router often
   * has no other, so there the arc may rise until a router upstream takes another exit or border.
   */
  private relieve(arc: number): boolean {
    const { random, graph, flows } = this;
    const { first, out, port } = graph.adjacencies;
    const slots = flows.demands.destinations.length;
    const start = random.below(slots);
    for (let i = 0; i < slots; i++) {
      const slot = (start + i) % slots;
      if (!this.isNextHop(arc, slot)) continue;
      let upstream = arc;
      while (random.next() < 0.7) {
        const node = graph.from[upstream];
        const into = port[out[first[node] + random.below(first[node + 1] - first[node])] ^ 1];
        if (this.isNextHop(into, slot)) upstream = into;
      }
      if (this.gateways.length > 0 && random.next() < DIVERSIONS) {
        return this.move.add(arc, this.metric[arc] + this.lead(upstream, slot) + random.below(2));
      }
      return this.tie(random.next() < 0.3 ? arc : this.anyArcOut(graph.from[upstream]), slot);
    }
    return false;
  }
}
