import type { Routes } from '../dijkstra.ts';
import { DOWN, type Mesh, UNREACHABLE } from '../mesh.ts';
import { COUNT, Records } from './records.ts';

/**
 * Shortest paths to many destinations, repaired where a change of length touches them (after Ramalingam and Reps).
 * A port is a position in `mesh.out`.
 */
export class Paths extends Records {
  /** How many arcs the change in hand has: all out of one node, and from one length to one other. */
  changedCount = 0;

  private readonly mesh: Mesh;
  private readonly first: Int32Array;
  /** Per port: the node at the far end. */
  private readonly peer: Int32Array;
  /** Per arc: which of its tail's it is. */
  private readonly bit: Int32Array;
  private readonly metricOut: Int32Array;
  private readonly metricIn: Int32Array;
  /** Per port: which of the peer's ports leads back, counted from the peer's first. */
  private readonly backBit: Int32Array;
  private readonly changed: Int32Array;
  /** The ends of the last of them. */
  private tail = 0;
  private head = 0;
  private before = 0;
  private after = 0;
  private readonly stranded: Int32Array;
  private readonly queue: Int32Array;
  private readonly queued: Uint8Array;

  constructor(mesh: Mesh, degree: number, destinations: number) {
    const { nodes, arcs, first, out, from, to } = mesh;
    super(nodes, degree, destinations);
    this.mesh = mesh;
    this.first = first;
    this.peer = out.map((arc) => to[arc]);
    this.bit = new Int32Array(arcs);
    for (let port = 0; port < arcs; port++) this.bit[out[port]] = port - first[from[out[port]]];
    this.backBit = out.map((arc) => this.bit[arc ^ 1]);
    this.metricOut = new Int32Array(arcs);
    this.metricIn = new Int32Array(arcs);
    this.changed = new Int32Array(degree);
    this.stranded = new Int32Array(nodes);
    this.queue = new Int32Array(2 ** (32 - Math.clz32(nodes)));
    this.queued = new Uint8Array(nodes);
  }

  /** Takes one destination's paths from a full calculation. */
  copyAll(base: number, routes: Routes): void {
    for (let node = 0; node < this.mesh.nodes; node++) this.copy(base, node, routes.distance[node], routes, this.bit);
  }

  lengthOf(arc: number): number {
    return this.metricOut[this.first[this.mesh.from[arc]] + this.bit[arc]];
  }

  /** Repairs nothing. A failed arc is as long as no path at all. */
  setLength(arc: number, metric: number): void {
    const { first, from, to, down } = this.mesh;
    const length = metric === DOWN || down[arc] === 1 ? UNREACHABLE : metric;
    this.metricOut[first[from[arc]] + this.bit[arc]] = length;
    this.metricIn[first[to[arc]] + this.bit[arc ^ 1]] = length;
  }

  /** Adds an arc to the change in hand, if this is a new length for it. */
  change(arc: number, metric: number): void {
    const before = this.lengthOf(arc);
    this.setLength(arc, metric);
    if (this.lengthOf(arc) === before) return;
    this.tail = this.mesh.from[arc];
    this.head = this.mesh.to[arc];
    this.before = before;
    this.after = this.lengthOf(arc);
    this.changed[this.changedCount++] = arc;
  }

  /** Repairs the first destination from `start` on that the change in hand touches, and gives its slot, or else `end`. */
  repairNext(start: number, end: number): number {
    const { table, stride, span, changed, changedCount, tail, head, before, after } = this;
    const { to } = this.mesh;
    const shorter = Math.min(before, after);
    for (let slot = start, base = start * span; slot < end; slot++, base += span) {
      let beyond = table[base + head * stride];
      for (let i = 0; i < changedCount - 1; i++) beyond = Math.min(beyond, table[base + to[changed[i]] * stride]);
      if (beyond + shorter > table[base + tail * stride]) continue;
      this.work += (slot + 1 - start) * changedCount;
      this.beginRepair();
      this.save(base, tail);
      if (after < before) this.lower(base, tail, beyond);
      else this.raise(base, tail);
      return slot;
    }
    this.work += (end - start) * changedCount;
    return end;
  }

  /** Gives a new distance to a node at which paths end, as part of a repair. */
  move(base: number, node: number, distance: number): void {
    const at = base + node * this.stride;
    if (distance === this.table[at]) return;
    this.save(base, node);
    if (distance > this.table[at]) this.push(base, node, distance - this.table[at]);
    else this.pull(base, node, distance);
  }

  /** Arcs on the paths have grown longer. */
  private raise(base: number, tail: number): void {
    const at = base + tail * this.stride;
    for (let i = 0; i < this.changedCount; i++) {
      const bit = this.bit[this.changed[i]];
      if (this.hasHop(at, bit)) this.dropHop(at, bit);
    }
    if (this.table[at + COUNT] > 0) return;
    this.push(base, tail, this.after === UNREACHABLE ? UNREACHABLE : this.after - this.before);
  }

  /** Arcs to nodes at this distance have come to offer their tail no worse than it had. */
  private lower(base: number, tail: number, beyond: number): void {
    const { table, stride, changed } = this;
    const at = base + tail * stride;
    if (beyond + this.after < table[at]) this.pull(base, tail, beyond + this.after);
    for (let i = 0; i < this.changedCount; i++) {
      if (table[base + this.mesh.to[changed[i]] * stride] === beyond) this.addHop(at, this.bit[changed[i]]);
    }
  }

  /** A node with no next hop left has moved `by` further away. */
  private push(base: number, start: number, by: number): void {
    const count = this.strand(base, start, by);
    let nearer = 0;
    for (let i = 0; i < count; i++) {
      const node = this.stranded[i];
      if (!this.chooseHops(base, node)) continue;
      this.queue[nearer++] = node;
      this.queued[node] = 1;
    }
    if (nearer > 0) this.relax(base, nearer);
  }

  /** A node has come nearer, by none of its old next hops. */
  private pull(base: number, node: number, distance: number): void {
    this.reset(base + node * this.stride, distance);
    this.queue[0] = node;
    this.relax(base, 1);
  }

  /** Lists the nodes whose every path runs through `start`, and moves them `by` further away. */
  private strand(base: number, start: number, by: number): number {
    const { table, stride, first, peer, backBit, stranded } = this;
    stranded[0] = start;
    let count = 1;
    for (let i = 0; i < count; i++) {
      const node = stranded[i];
      const end = first[node + 1];
      table[base + node * stride] = Math.min(table[base + node * stride] + by, UNREACHABLE);
      this.work += 2 * (end - first[node]);
      for (let port = first[node]; port < end; port++) {
        const at = base + peer[port] * stride;
        if (!this.hasHop(at, backBit[port])) continue;
        this.save(base, peer[port]);
        if (this.dropHop(at, backBit[port]) === 0) stranded[count++] = peer[port];
      }
    }
    return count;
  }

  /** Gives a stranded node its best next hops. True if they bring it nearer than its old paths now are. */
  private chooseHops(base: number, node: number): boolean {
    const { table, stride, peer, metricOut } = this;
    const at = base + node * stride;
    const start = this.first[node];
    const before = table[at];
    let best = Math.min(before, UNREACHABLE - 1);
    for (let port = start, end = this.first[node + 1]; port < end; port++) {
      const through = table[base + peer[port] * stride] + metricOut[port];
      if (through > best) continue;
      if (through < best) this.reset(at, through);
      best = through;
      this.addHop(at, port - start);
    }
    return table[at] < before;
  }

  /** Passes shorter distances upstream. So few nodes change that a plain queue beats a heap. */
  private relax(base: number, waiting: number): void {
    const { table, stride, first, peer, backBit, metricIn, queue, queued } = this;
    const wrap = queue.length - 1;
    for (let head = 0, tail = waiting; head < tail; head++) {
      const node = queue[head & wrap];
      const distance = table[base + node * stride];
      const end = first[node + 1];
      queued[node] = 0;
      this.work += end - first[node];
      for (let port = first[node]; port < end; port++) {
        const upstream = peer[port];
        const at = base + upstream * stride;
        const through = distance + metricIn[port];
        if (through > table[at]) continue;
        if (through === table[at] && this.hasHop(at, backBit[port])) continue;
        this.save(base, upstream);
        if (through < table[at]) {
          this.reset(at, through);
          if (queued[upstream] === 0) queue[tail++ & wrap] = upstream;
          queued[upstream] = 1;
        }
        this.addHop(at, backBit[port]);
      }
    }
  }
}
