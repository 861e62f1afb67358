import { exitCost } from '../area-routes.ts';
import type { Areas } from '../areas.ts';
import { endsOf, type Graph } from '../graph.ts';
import { Spf, UNREACHABLE } from '../spf.ts';
import { COUNT, HOPS, type Records } from './records.ts';
import { type Wiring, wiringOf } from './wiring.ts';

/** What these cost, in the time it takes `Paths` to look at an arc: weighing an exit router, and an arc from scratch. */
const MEMBER_WORK = 4;
const SOLVE_WORK = 8;

function countBits(word: number): number {
  let count = 0;
  for (let bits = word; bits !== 0; bits &= bits - 1) count++;
  return count;
}

/**
 * Routes to exits over several areas, chosen from the records for their routers. Costs need not fall along such a path,
 * so a record's distance is only a height above its next hops. The exit's own record counts the routers on loops.
 */
export class ExitRouting {
  /** Per slot: those of an exit's routers. */
  readonly members: number[][];

  private readonly graph: Graph;
  private readonly areas: Areas;
  private readonly wiring: Wiring;
  private readonly records: Records;
  private readonly destinations: Int32Array;
  private readonly metric: Int32Array;
  private spf: Spf | undefined;
  /** Per slot: where its entries in the journal begin and end, if the change in hand has made any. */
  private readonly noted: Int32Array;
  private readonly chosen: Int32Array;
  /** The routers whose next hops have changed, and those whose height is being passed upstream. */
  private readonly changed: number[] = [];
  private readonly lifting: Uint8Array;

  constructor(graph: Graph, areas: Areas, records: Records, destinations: Int32Array, metric: Int32Array) {
    this.graph = graph;
    this.areas = areas;
    this.wiring = wiringOf(graph);
    this.records = records;
    this.destinations = destinations;
    this.metric = metric;
    this.members = Array.from(destinations, (node) =>
      node < graph.routers ? [] : endsOf(graph, node).map((end) => destinations.indexOf(end)),
    );
    this.noted = new Int32Array(2 * destinations.length);
    this.chosen = new Int32Array(records.stride);
    this.lifting = new Uint8Array(graph.routers);
  }

  /** The latest repair was of this slot. */
  note(slot: number): void {
    this.noted[2 * slot] = this.records.repairStart;
    this.noted[2 * slot + 1] = this.records.journalEnd;
  }

  forget(): void {
    this.noted.fill(0);
  }

  cost(slot: number, router: number): number {
    let least = UNREACHABLE;
    for (const member of this.members[slot]) least = Math.min(least, this.costVia(member, router));
    return least;
  }

  /** From scratch, as part of a repair. */
  solve(slot: number): void {
    const { records, graph } = this;
    const base = slot * records.span;
    this.spf ??= new Spf(graph);
    const spf = this.spf.run(this.destinations[slot], this.metric);
    for (let router = 0; router < graph.routers; router++) {
      records.save(base, router);
      records.reset(base + router * records.stride, UNREACHABLE);
    }
    for (let rank = 0; rank < spf.reached; rank++) {
      const router = spf.order[rank];
      records.copy(base, router, spf.distance[router] === 0 ? 0 : rank, spf, this.wiring.bit);
    }
    records.save(base, this.destinations[slot]);
    records.reset(base + this.destinations[slot] * records.stride, spf.looping.length);
    records.work += SOLVE_WORK * this.members[slot].length * this.areas.arcs;
  }

  /** Follows the noted changes, in a repair of its own. False if they leave the exit's routes as they are. */
  repair(slot: number): boolean {
    const { records, noted, changed } = this;
    const { table, stride } = records;
    const base = slot * records.span;
    let afresh = false;
    records.beginRepair();
    changed.length = 0;
    for (const member of this.members[slot]) {
      for (let entry = noted[2 * member]; entry < noted[2 * member + 1] && !afresh; entry += stride + 2) {
        const router = records.journal[entry + 1];
        if (router >= this.graph.routers) continue;
        afresh = table[base + this.destinations[slot] * stride] > 0 || this.changesDefaults(member, entry);
        if (!afresh) this.choose(slot, router);
      }
    }
    if (afresh || !changed.every((router) => this.lift(base, router))) this.solve(slot);
    return records.journalEnd > records.repairStart;
  }

  private costVia(member: number, router: number): number {
    const { table, stride, span } = this.records;
    return exitCost(this.areas, router, table, member * span, stride);
  }

  /** Whether a border router has gained or lost its route, which decides if a default route counts. */
  private changesDefaults(member: number, entry: number): boolean {
    const { table, journal, stride, span } = this.records;
    const router = journal[entry + 1];
    const isCutOff = table[member * span + router * stride] === UNREACHABLE;
    return this.areas.attachments[router].length > 0 && isCutOff !== (journal[entry + 2] === UNREACHABLE);
  }

  private choose(slot: number, router: number): void {
    const { records, chosen } = this;
    const { table, stride, span } = records;
    const at = slot * span + router * stride;
    const least = this.cost(slot, router);
    chosen.fill(0);
    for (const member of this.members[slot]) {
      if (least === UNREACHABLE || this.costVia(member, router) > least) continue;
      for (let word = HOPS; word < stride; word++) chosen[word] |= table[member * span + router * stride + word];
    }
    records.work += MEMBER_WORK * this.members[slot].length;
    let word = HOPS;
    while (word < stride && chosen[word] === table[at + word]) word++;
    if (word === stride) return;
    records.save(slot * span, router);
    chosen[0] = table[at + COUNT] === 0 ? 1 : table[at];
    for (word = HOPS; word < stride; word++) chosen[COUNT] += countBits(chosen[word]);
    table.set(chosen, at);
    this.changed.push(router);
  }

  /** Puts a router above its next hops, and those upstream above it. False if that leads round in a circle. */
  private lift(base: number, router: number): boolean {
    const { records, wiring, lifting } = this;
    const { table, stride } = records;
    const { first, out } = this.graph.adjacencies;
    const at = base + router * stride;
    if (lifting[router] === 1) return false;
    let height = 1;
    for (let position = first[router]; position < first[router + 1]; position++) {
      const next = base + wiring.peer[position] * stride;
      if (records.hasHop(at, position - first[router]) && table[next + COUNT] > 0)
        height = Math.max(height, table[next] + 1);
    }
    records.work += 2 * (first[router + 1] - first[router]);
    if (height <= table[at]) return true;
    records.save(base, router);
    table[at] = height;
    lifting[router] = 1;
    let acyclic = true;
    for (let position = first[router]; position < first[router + 1] && acyclic; position++) {
      const upstream = wiring.peer[position];
      if (records.hasHop(base + upstream * stride, wiring.bit[out[position] ^ 1])) acyclic = this.lift(base, upstream);
    }
    lifting[router] = 0;
    return acyclic;
  }
}
