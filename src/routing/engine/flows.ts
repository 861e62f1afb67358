import { DOWN, type Graph } from '../graph.ts';
import { AreaRouting } from './area-routing.ts';
import type { Demands } from './demands.ts';
import { upstreamFirst } from './order.ts';
import type { Paths } from './paths.ts';
import { COUNT, HOPS } from './records.ts';
import { type Follower, Routing } from './routing.ts';
import type { Wiring } from './wiring.ts';

/** What these steps cost, in the time it takes `Paths` to look at a port. */
const REPAIR_WORK = 10;
const NODE_WORK = 6;
/** Up to this share of the metrics, repairing is quicker than starting again. */
const REPAIRABLE = 0.02;

/** The loads that follow from one set of metrics. Changes are on trial until `commit` or `undo`. */
export class Flows implements Follower {
  readonly paths: Paths;
  readonly wiring: Wiring;
  readonly demands: Demands;
  readonly maxPaths: Int32Array;
  /** Quanta at `[layer * arcs + arc]`. */
  readonly load: Float64Array;
  /** Quanta that pass through each node, laid out like `demands.quanta`. */
  readonly flow: Float64Array;
  /** The arcs whose load the trial has touched. */
  readonly touched: Int32Array;
  touchedCount = 0;
  /** Per slot: 1 if the trial has moved traffic to that destination. */
  readonly moved: Uint8Array;
  /** Next hops in use beyond what their routers install. */
  excess = 0;
  /** Per layer: quanta that come to a router with no route. With areas, that depends on the metrics. */
  readonly lost: Float64Array;
  readonly graph: Graph;
  readonly keptLoad: Float64Array;

  private readonly routing: Routing;
  private keptExcess = 0;
  private readonly keptLost: Float64Array;
  private readonly isTouched: Uint8Array;
  /** Pairs of a position in `flow` and what it held. */
  private journal = new Float64Array(1024);
  private journalEnd = 0;
  /** Nodes with a difference yet to pass on, nearest first, and the difference by node. */
  private readonly waiting: Int32Array;
  private waitingCount = 0;
  private readonly isWaiting: Uint8Array;
  private readonly pending: Float64Array;

  constructor(graph: Graph, maxPaths: Int32Array, demands: Demands, metric: Int32Array) {
    const { nodes, arcs } = graph;
    this.graph = graph;
    this.maxPaths = maxPaths;
    this.demands = demands;
    this.routing = graph.areas
      ? new AreaRouting(graph, graph.areas, demands.destinations, metric)
      : new Routing(graph, demands.destinations, metric);
    this.paths = this.routing.paths;
    this.wiring = this.routing.wiring;
    this.lost = new Float64Array(demands.layers);
    this.keptLost = new Float64Array(demands.layers);
    this.load = new Float64Array(demands.layers * arcs);
    this.keptLoad = new Float64Array(demands.layers * arcs);
    this.flow = new Float64Array(demands.quanta.length);
    this.touched = new Int32Array(arcs);
    this.isTouched = new Uint8Array(arcs);
    this.moved = new Uint8Array(demands.destinations.length);
    this.waiting = new Int32Array(nodes);
    this.isWaiting = new Uint8Array(nodes);
    this.pending = new Float64Array(nodes);
    this.routeAll();
  }

  /** Where a destination's records begin in `paths.table`. */
  baseOf(slot: number): number {
    return slot * this.paths.span;
  }

  /** A port is one of its router's next hops if its metric and `beyond` add up to this. */
  distance(slot: number, router: number): number {
    return this.routing.distance(slot, router);
  }

  /** The distance from the far side of a port, or `UNREACHABLE` if no metric would make it a next hop. */
  beyond(slot: number, port: number): number {
    return this.routing.beyond(slot, port);
  }

  /** Tries a new metric. A trial may change each arc once. */
  set(arc: number, metric: number): void {
    this.routing.set(arc, metric, this);
  }

  /** Tries arcs down for the destinations in some slots alone. Only in one area, and only to be undone. */
  failFor(arcs: readonly number[], start: number, end: number): void {
    const { window } = this.routing;
    window[0] = start;
    window[1] = end;
    for (const arc of arcs) this.set(arc, DOWN);
    window[0] = 0;
    window[1] = this.moved.length;
  }

  /** The memory that grows with the square of the network. */
  get bytes(): number {
    return this.flow.byteLength + this.paths.table.byteLength;
  }

  get metric(): Int32Array {
    return this.routing.metric;
  }

  /** Puts other metrics in force, in the same memory. Only in one area. */
  moveTo(metric: Int32Array): void {
    this.undo();
    const changed = [...metric.keys()].filter((arc) => metric[arc] !== this.metric[arc]);
    if (changed.length > REPAIRABLE * metric.length) {
      this.metric.set(metric);
      for (const sums of [this.flow, this.load, this.keptLoad, this.lost]) sums.fill(0);
      this.excess = 0;
      this.routeAll();
      return;
    }
    for (const arc of changed) {
      this.set(arc, metric[arc]);
      this.commit();
    }
  }

  commit(): void {
    this.settleLoads(this.load, this.keptLoad);
    this.keptExcess = this.excess;
    for (let layer = 0; layer < this.lost.length; layer++) this.keptLost[layer] = this.lost[layer];
    this.routing.commit();
  }

  undo(): void {
    const { flow, journal } = this;
    for (let i = this.journalEnd - 2; i >= 0; i -= 2) flow[journal[i] | 0] = journal[i + 1];
    this.settleLoads(this.keptLoad, this.load);
    this.excess = this.keptExcess;
    for (let layer = 0; layer < this.lost.length; layer++) this.lost[layer] = this.keptLost[layer];
    this.routing.undo();
  }

  private settleLoads(from: Float64Array, to: Float64Array): void {
    const { touched, isTouched } = this;
    const { arcs } = this.graph;
    for (let i = 0; i < this.touchedCount; i++) {
      isTouched[touched[i]] = 0;
      for (let at = touched[i]; at < from.length; at += arcs) to[at] = from[at];
    }
    if (this.touchedCount > 0) this.moved.fill(0);
    this.touchedCount = this.journalEnd = 0;
  }

  private routeAll(): void {
    const { destinations, layers, quanta } = this.demands;
    const { nodes, routers } = this.graph;
    const order = new Int32Array(routers);
    const senders = new Int32Array(routers);
    this.routing.start();
    for (let slot = 0; slot < destinations.length; slot++) {
      const base = this.baseOf(slot);
      const count = upstreamFirst(this.paths, this.wiring, base, order, senders);
      for (let layer = 0; layer < layers; layer++) {
        const row = (slot * layers + layer) * nodes;
        for (let rank = 0; rank < count; rank++) this.flow[row + order[rank]] = quanta[row + order[rank]];
        for (let rank = 0; rank < count; rank++) this.forward(base, row, layer, order[rank]);
      }
    }
    this.keptLoad.set(this.load);
    this.commit();
  }

  /** Sends on all that has come to a router, outside any trial. */
  private forward(base: number, row: number, layer: number, router: number): void {
    const { flow, load } = this;
    const { table, stride } = this.paths;
    const { first, peer, port, onward, shared } = this.wiring;
    const held = flow[row + router];
    if (held === 0) return;
    const at = base + router * stride;
    const loads = layer * this.graph.arcs;
    const count = Math.min(table[at + COUNT], this.maxPaths[router]);
    this.excess += table[at + COUNT] - count;
    if (count === 0) this.lost[layer] += held;
    const share = count === 1 ? held : Math.floor(held / count);
    for (let word = HOPS, start = first[router], left = count; word < stride; word++, start += 32) {
      for (let bits = table[at + word]; bits !== 0 && left > 0; bits &= bits - 1, left--) {
        const position = start + 31 - Math.clz32(bits & -bits);
        load[loads + port[position]] += share;
        if (shared && onward[position] >= 0) load[loads + onward[position]] += share;
        if (table[base + peer[position] * stride] !== 0) flow[row + peer[position]] += share;
      }
    }
  }

  /** A router is written twice, and one with no route again for each neighbour that sends to it. */
  private reserve(): void {
    const needed = this.journalEnd + 4 * this.graph.nodes + 2 * this.wiring.peer.length;
    if (needed <= this.journal.length) return;
    const larger = new Float64Array(2 * needed);
    larger.set(this.journal);
    this.journal = larger;
  }

  /** Takes traffic off the old next hops of the routers in the latest repair, and sends it over the new. */
  reroute(slot: number, base: number): void {
    const { flow, paths } = this;
    const { table, stride, journal, journalEnd, repairStart } = paths;
    const { layers } = this.demands;
    const { routers } = this.graph;
    paths.work += REPAIR_WORK;
    for (let layer = 0; layer < layers; layer++) {
      const row = (slot * layers + layer) * this.graph.nodes;
      const loads = layer * this.graph.arcs;
      this.reserve();
      for (let entry = repairStart; entry < journalEnd; entry += stride + 2) {
        const node = journal[entry + 1];
        const held = node < routers ? flow[row + node] : 0;
        if (held === 0) continue;
        const at = base + node * stride;
        let word = HOPS;
        while (word < stride && table[at + word] === journal[entry + 2 + word]) word++;
        if (word === stride) continue;
        const count = Math.min(journal[entry + 2 + COUNT], this.maxPaths[node]);
        this.excess -= journal[entry + 2 + COUNT] - count;
        if (count === 0) this.lost[layer] -= held;
        this.write(row + node, 0);
        this.offer(base, node, held);
        this.send(base, node, journal, entry + 2, count, loads, count === 1 ? -held : -Math.floor(held / count));
      }
      if (this.waitingCount === 0) continue;
      this.moved[slot] = 1;
      this.spread(base, row, layer);
    }
  }

  /** Passes each waiting difference on, furthest node first, so that opposite differences cancel where they meet. */
  private spread(base: number, row: number, layer: number): void {
    const { flow, pending, waiting, paths } = this;
    const loads = layer * this.graph.arcs;
    const { table, stride } = paths;
    while (this.waitingCount > 0) {
      const node = waiting[--this.waitingCount];
      const difference = pending[node];
      this.isWaiting[node] = 0;
      if (difference === 0) continue;
      pending[node] = 0;
      const at = base + node * stride;
      const count = Math.min(table[at + COUNT], this.maxPaths[node]);
      const before = flow[row + node];
      const after = before + difference;
      this.write(row + node, after);
      if (count === 0) this.lost[layer] += difference;
      if (count < table[at + COUNT]) {
        this.excess += (table[at + COUNT] - count) * (Math.sign(after) - Math.sign(before));
      }
      const share = count === 1 ? difference : Math.floor(after / count) - Math.floor(before / count);
      this.send(base, node, table, at, count, loads, share);
    }
  }

  private write(at: number, value: number): void {
    this.journal[this.journalEnd++] = at;
    this.journal[this.journalEnd++] = this.flow[at];
    this.flow[at] = value;
  }

  /** Adds `share` to each of the first `count` next hops in the record at `records[at]`. */
  private send(
    base: number,
    node: number,
    records: Int32Array,
    at: number,
    count: number,
    loads: number,
    share: number,
  ): void {
    const { paths } = this;
    const { first, peer, port, onward, shared } = this.wiring;
    let start = first[node];
    for (let word = HOPS, left = count; word < paths.stride; word++, start += 32) {
      for (let bits = records[at + word]; bits !== 0 && left > 0; bits &= bits - 1, left--) {
        const position = start + 31 - Math.clz32(bits & -bits);
        this.addLoad(loads, port[position], share);
        if (shared && onward[position] >= 0) this.addLoad(loads, onward[position], share);
        this.offer(base, peer[position], share);
        paths.work += NODE_WORK;
      }
    }
  }

  private addLoad(loads: number, arc: number, share: number): void {
    this.load[loads + arc] += share;
    if (this.isTouched[arc] === 1) return;
    this.isTouched[arc] = 1;
    this.touched[this.touchedCount++] = arc;
  }

  private offer(base: number, node: number, difference: number): void {
    const { waiting } = this;
    const { table, stride } = this.paths;
    const distance = table[base + node * stride];
    if (distance === 0) return;
    this.pending[node] += difference;
    if (this.isWaiting[node] === 1) return;
    this.isWaiting[node] = 1;
    let rank = this.waitingCount++;
    for (; rank > 0 && table[base + waiting[rank - 1] * stride] > distance; rank--) waiting[rank] = waiting[rank - 1];
    waiting[rank] = node;
  }
}
