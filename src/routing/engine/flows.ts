import type { Graph } from '../graph.ts';
import { Spf, UNREACHABLE } from '../spf.ts';
import type { Demands } from './demands.ts';
import { COUNT, HOPS, Paths } from './paths.ts';

/** What these steps cost, in the time it takes `Paths` to look at a port. */
const REPAIR_WORK = 10;
const NODE_WORK = 6;

/** The loads that follow from one set of metrics. Changes are on trial until `commit` or `undo`. */
export class Flows {
  readonly paths: Paths;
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

  private readonly graph: Graph;
  private readonly keptLoad: Float64Array;
  private keptExcess = 0;
  private readonly isTouched: Uint8Array;
  /** Pairs of a position in `flow` and what it held. */
  private journal = new Float64Array(1024);
  private journalEnd = 0;
  /** Pairs of an arc and the length it had. */
  private readonly oldLengths: Int32Array;
  private oldLengthsEnd = 0;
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
    this.paths = new Paths(graph, demands.destinations.length, metric);
    this.load = new Float64Array(demands.layers * arcs);
    this.keptLoad = new Float64Array(demands.layers * arcs);
    this.flow = new Float64Array(demands.quanta.length);
    this.touched = new Int32Array(arcs);
    this.isTouched = new Uint8Array(arcs);
    this.moved = new Uint8Array(demands.destinations.length);
    this.oldLengths = new Int32Array(2 * arcs);
    this.waiting = new Int32Array(nodes);
    this.isWaiting = new Uint8Array(nodes);
    this.pending = new Float64Array(nodes);
    this.routeAll(metric);
  }

  /** Where a destination's records begin in `paths.table`. */
  baseOf(slot: number): number {
    return slot * this.graph.nodes * this.paths.stride;
  }

  /** Tries a new metric. A trial may change each arc once. */
  set(arc: number, metric: number): void {
    const { paths } = this;
    const { table, stride } = paths;
    const before = paths.length(arc);
    paths.setMetric(arc, metric);
    const after = paths.length(arc);
    if (after === before) return;
    this.oldLengths[this.oldLengthsEnd++] = arc;
    this.oldLengths[this.oldLengthsEnd++] = before;
    const tail = this.graph.from[arc] * stride;
    const head = this.graph.to[arc] * stride;
    const shorter = Math.min(before, after);
    const slots = this.demands.destinations.length;
    const span = this.graph.nodes * stride;
    paths.work += slots;
    for (let slot = 0, base = 0; slot < slots; slot++, base += span) {
      const through = table[base + head] + shorter;
      if (through > table[base + tail]) continue;
      const start = paths.journalEnd;
      if (after < before) paths.lower(base, arc, through);
      else paths.raise(base, arc, after === UNREACHABLE ? UNREACHABLE : after - before);
      this.reroute(slot, base, start);
    }
  }

  commit(): void {
    this.settleLoads(this.load, this.keptLoad);
    this.keptExcess = this.excess;
    this.paths.journalEnd = 0;
  }

  undo(): void {
    const { flow, journal, oldLengths } = this;
    for (let i = this.journalEnd - 2; i >= 0; i -= 2) flow[journal[i] | 0] = journal[i + 1];
    for (let i = this.oldLengthsEnd - 2; i >= 0; i -= 2) this.paths.setMetric(oldLengths[i], oldLengths[i + 1]);
    this.settleLoads(this.keptLoad, this.load);
    this.excess = this.keptExcess;
    this.paths.undo();
  }

  private settleLoads(from: Float64Array, to: Float64Array): void {
    const { touched, isTouched } = this;
    const { arcs } = this.graph;
    for (let i = 0; i < this.touchedCount; i++) {
      isTouched[touched[i]] = 0;
      for (let at = touched[i]; at < from.length; at += arcs) to[at] = from[at];
    }
    if (this.touchedCount > 0) this.moved.fill(0);
    this.touchedCount = this.journalEnd = this.oldLengthsEnd = 0;
  }

  private routeAll(metric: Int32Array): void {
    const { destinations, layers, quanta } = this.demands;
    const spf = new Spf(this.graph);
    for (const [slot, destination] of destinations.entries()) {
      const base = this.baseOf(slot);
      this.paths.copy(base, spf.run(destination, metric));
      for (let layer = 0; layer < layers; layer++) {
        const row = (slot * layers + layer) * this.graph.nodes;
        this.journalEnd = 0;
        this.reserve();
        for (let rank = 1; rank < spf.reached; rank++) this.offer(base, spf.order[rank], quanta[row + spf.order[rank]]);
        this.spread(base, row, layer * this.graph.arcs);
      }
    }
    this.commit();
  }

  private reserve(): void {
    const needed = this.journalEnd + 4 * this.graph.nodes;
    if (needed <= this.journal.length) return;
    const larger = new Float64Array(2 * needed);
    larger.set(this.journal);
    this.journal = larger;
  }

  /** Takes traffic off the old next hops of the nodes journalled from `start` on, and sends it over the new. */
  private reroute(slot: number, base: number, start: number): void {
    const { flow, paths } = this;
    const { table, stride, journal, journalEnd } = paths;
    const { layers } = this.demands;
    paths.work += REPAIR_WORK;
    for (let layer = 0; layer < layers; layer++) {
      const row = (slot * layers + layer) * this.graph.nodes;
      const loads = layer * this.graph.arcs;
      this.reserve();
      for (let entry = start; entry < journalEnd; entry += stride + 2) {
        const node = journal[entry + 1];
        const held = flow[row + node];
        if (held === 0) continue;
        const at = base + node * stride;
        let word = HOPS;
        while (word < stride && table[at + word] === journal[entry + 2 + word]) word++;
        if (word === stride) continue;
        const count = Math.min(journal[entry + 2 + COUNT], this.maxPaths[node]);
        this.excess -= journal[entry + 2 + COUNT] - count;
        this.write(row + node, 0);
        this.offer(base, node, held);
        this.send(base, node, journal, entry + 2, count, loads, count === 1 ? -held : -Math.floor(held / count));
      }
      if (this.waitingCount === 0) continue;
      this.moved[slot] = 1;
      this.spread(base, row, loads);
    }
  }

  /** Passes each waiting difference on, furthest node first, so that opposite differences cancel where they meet. */
  private spread(base: number, row: number, loads: number): void {
    const { flow, pending, waiting, paths } = this;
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
    const { paths, isTouched } = this;
    const { out } = this.graph;
    for (let word = HOPS, ports = paths.first[node], left = count; word < paths.stride; word++, ports += 32) {
      for (let bits = records[at + word]; bits !== 0 && left > 0; bits &= bits - 1, left--) {
        const port = ports + 31 - Math.clz32(bits & -bits);
        const arc = out[port];
        this.load[loads + arc] += share;
        if (isTouched[arc] === 0) {
          isTouched[arc] = 1;
          this.touched[this.touchedCount++] = arc;
        }
        this.offer(base, paths.peer[port], share);
        paths.work += NODE_WORK;
      }
    }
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
