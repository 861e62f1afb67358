import { DOWN, type Graph } from '../graph.ts';
import { type Spf, UNREACHABLE } from '../spf.ts';

/** A node's record is its distance, then the number of its next hops, then one bit for each of its ports. */
export const COUNT = 1;
export const HOPS = 2;

/**
 * Shortest paths to many destinations, repaired where a metric change touches them (after Ramalingam and Reps).
 * A port is a position in `graph.out`. A `base` is where one destination's records begin in `table`.
 */
export class Paths {
  /** The length of a record. */
  readonly stride: number;
  readonly table: Int32Array;
  readonly first: Int32Array;
  /** Per port: the node at the far end. */
  readonly peer: Int32Array;
  /** Entries of a base, a node and the node's record as it was. */
  journal = new Int32Array(1024);
  journalEnd = 0;
  /** Ports looked at so far: a measure of time that is the same on every machine. */
  work = 0;

  private readonly graph: Graph;
  private readonly portOf: Int32Array;
  private readonly metricOut: Int32Array;
  private readonly metricIn: Int32Array;
  /** Per port: which of the peer's ports leads back, counted from the peer's first. */
  private readonly backBit: Int32Array;
  /** Per node: where its latest journal entry is, if that entry still names it. */
  private readonly savedAt: Int32Array;
  private repairStart = 0;
  private readonly stranded: Int32Array;
  private readonly queue: Int32Array;
  private readonly queued: Uint8Array;

  constructor(graph: Graph, destinations: number, metric: Int32Array) {
    const { nodes, first, out, to } = graph;
    let degree = 1;
    for (let node = 0; node < nodes; node++) degree = Math.max(degree, first[node + 1] - first[node]);
    this.graph = graph;
    this.first = first;
    this.stride = HOPS + ((degree + 31) >> 5);
    this.table = new Int32Array(destinations * nodes * this.stride);
    this.peer = out.map((arc) => to[arc]);
    this.portOf = new Int32Array(graph.arcs);
    for (let port = 0; port < graph.arcs; port++) this.portOf[out[port]] = port;
    this.backBit = out.map((arc) => this.portOf[arc ^ 1] - first[to[arc]]);
    this.metricOut = new Int32Array(graph.arcs);
    this.metricIn = new Int32Array(graph.arcs);
    for (let arc = 0; arc < graph.arcs; arc++) this.setMetric(arc, metric[arc]);
    this.savedAt = new Int32Array(nodes);
    this.stranded = new Int32Array(nodes);
    this.queue = new Int32Array(2 ** (32 - Math.clz32(nodes)));
    this.queued = new Uint8Array(nodes);
  }

  /** Takes one destination's paths from a full calculation. */
  copy(base: number, spf: Spf): void {
    const { table, stride, first, portOf } = this;
    for (let node = 0; node < this.graph.nodes; node++) {
      const at = base + node * stride;
      table[at] = spf.distance[node];
      for (let i = 0; i < spf.hopCount[node]; i++) this.addHop(at, portOf[spf.hops[first[node] + i]] - first[node]);
    }
  }

  /** A failed arc is as long as no path at all. */
  length(arc: number): number {
    return this.metricOut[this.portOf[arc]];
  }

  setMetric(arc: number, metric: number): void {
    const length = metric === DOWN || this.graph.down[arc] === 1 ? UNREACHABLE : metric;
    this.metricOut[this.portOf[arc]] = length;
    this.metricIn[this.portOf[arc ^ 1]] = length;
  }

  /** Repairs one destination after an arc on its paths has grown longer. */
  raise(base: number, arc: number, by: number): void {
    const tail = this.graph.from[arc];
    const at = base + tail * this.stride;
    this.beginRepair();
    this.save(base, tail);
    if (this.dropHop(at, this.portOf[arc] - this.first[tail]) > 0) return;
    const count = this.strand(base, tail, by);
    let nearer = 0;
    for (let i = 0; i < count; i++) {
      const node = this.stranded[i];
      if (!this.chooseHops(base, node)) continue;
      this.queue[nearer++] = node;
      this.queued[node] = 1;
    }
    if (nearer > 0) this.relax(base, nearer);
  }

  /** Repairs one destination after an arc has come to offer its tail this distance, no worse than it had. */
  lower(base: number, arc: number, distance: number): void {
    const tail = this.graph.from[arc];
    const at = base + tail * this.stride;
    const nearer = distance < this.table[at];
    this.beginRepair();
    this.save(base, tail);
    if (nearer) this.reset(at, distance);
    this.addHop(at, this.portOf[arc] - this.first[tail]);
    if (!nearer) return;
    this.queue[0] = tail;
    this.relax(base, 1);
  }

  /** Puts back every record changed since the journal was last emptied. */
  undo(): void {
    const { table, journal, stride } = this;
    for (let entry = this.journalEnd - stride - 2; entry >= 0; entry -= stride + 2) {
      const at = journal[entry] + journal[entry + 1] * stride;
      table[at] = journal[entry + 2];
      table[at + COUNT] = journal[entry + 2 + COUNT];
      table[at + HOPS] = journal[entry + 2 + HOPS];
      for (let i = HOPS + 1; i < stride; i++) table[at + i] = journal[entry + 2 + i];
    }
    this.journalEnd = 0;
  }

  private beginRepair(): void {
    this.repairStart = this.journalEnd;
    const needed = this.journalEnd + this.graph.nodes * (this.stride + 2);
    if (needed <= this.journal.length) return;
    const larger = new Int32Array(2 * needed);
    larger.set(this.journal);
    this.journal = larger;
  }

  /** Journals a node's record, once in each repair. */
  private save(base: number, node: number): void {
    const { table, journal, stride, journalEnd: entry } = this;
    const last = this.savedAt[node];
    if (last >= this.repairStart && last < entry && journal[last + 1] === node) return;
    const at = base + node * stride;
    this.savedAt[node] = entry;
    journal[entry] = base;
    journal[entry + 1] = node;
    journal[entry + 2] = table[at];
    journal[entry + 2 + COUNT] = table[at + COUNT];
    journal[entry + 2 + HOPS] = table[at + HOPS];
    for (let i = HOPS + 1; i < stride; i++) journal[entry + 2 + i] = table[at + i];
    this.journalEnd = entry + stride + 2;
  }

  private reset(at: number, distance: number): void {
    const { table } = this;
    table[at] = distance;
    table[at + COUNT] = 0;
    table[at + HOPS] = 0;
    for (let i = HOPS + 1; i < this.stride; i++) table[at + i] = 0;
  }

  private hasHop(at: number, bit: number): boolean {
    return (this.table[at + HOPS + (bit >> 5)] & (1 << bit)) !== 0;
  }

  private addHop(at: number, bit: number): void {
    this.table[at + HOPS + (bit >> 5)] |= 1 << bit;
    this.table[at + COUNT]++;
  }

  /** Gives the number of next hops left. */
  private dropHop(at: number, bit: number): number {
    this.table[at + HOPS + (bit >> 5)] &= ~(1 << bit);
    return --this.table[at + COUNT];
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
