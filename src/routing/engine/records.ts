import type { Routes } from '../dijkstra.ts';

/** A node's record is its distance, then the number of its next hops, then one bit for each arc that leaves it. */
export const COUNT = 1;
export const HOPS = 2;

/** A record for each destination and node, with a journal to undo changes. A `base` is where a destination's begin. */
export class Records {
  /** The length of a record, and of one destination's. */
  readonly stride: number;
  readonly span: number;
  readonly table: Int32Array;
  /** Entries of a base, a node and the node's record as it was. */
  journal = new Int32Array(1024);
  journalEnd = 0;
  /** Where the entries of the latest repair begin. */
  repairStart = 0;
  /** Arcs looked at so far: a measure of time that is the same on every machine. */
  work = 0;

  /** Per node: where its latest journal entry is, if that entry still names it. */
  private readonly savedAt: Int32Array;

  constructor(nodes: number, degree: number, destinations: number) {
    this.stride = HOPS + ((degree + 31) >> 5);
    this.span = nodes * this.stride;
    this.table = new Int32Array(destinations * this.span);
    this.savedAt = new Int32Array(nodes);
  }

  /** Takes a node's record from a full calculation. `bit` numbers each node's arcs. */
  copy(base: number, node: number, distance: number, { mesh, hops, hopCount }: Routes, bit: Int32Array): void {
    const at = base + node * this.stride;
    this.reset(at, distance);
    for (let i = mesh.first[node], end = i + hopCount[node]; i < end; i++) this.addHop(at, bit[hops[i]]);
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

  /** Comes before each set of changes to one destination. */
  beginRepair(): void {
    this.repairStart = this.journalEnd;
    const needed = this.journalEnd + this.savedAt.length * (this.stride + 2);
    if (needed <= this.journal.length) return;
    const larger = new Int32Array(2 * needed);
    larger.set(this.journal);
    this.journal = larger;
  }

  /** Journals a node's record, once in each repair. */
  save(base: number, node: number): void {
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

  reset(at: number, distance: number): void {
    const { table } = this;
    table[at] = distance;
    table[at + COUNT] = 0;
    table[at + HOPS] = 0;
    for (let i = HOPS + 1; i < this.stride; i++) table[at + i] = 0;
  }

  hasHop(at: number, bit: number): boolean {
    return (this.table[at + HOPS + (bit >> 5)] & (1 << bit)) !== 0;
  }

  addHop(at: number, bit: number): void {
    this.table[at + HOPS + (bit >> 5)] |= 1 << bit;
    this.table[at + COUNT]++;
  }

  /** Gives the number of next hops left. */
  dropHop(at: number, bit: number): number {
    this.table[at + HOPS + (bit >> 5)] &= ~(1 << bit);
    return --this.table[at + COUNT];
  }
}
