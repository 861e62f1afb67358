import { AreaPaths } from '../area-routes.ts';
import { type Areas, announced, areaLength, costOf, preferenceOf, vertexInUse } from '../areas.ts';
import { endsOf, type Graph } from '../graph.ts';
import { UNREACHABLE } from '../mesh.ts';
import { ExitRouting } from './exit-routing.ts';
import { HOPS } from './records.ts';
import { type Follower, Routing } from './routing.ts';

/** What it costs to look at a border router's areas, in the time it takes `Paths` to look at an arc. */
const BORDER_WORK = 6;

/** The routes to an exit are chosen among those to its routers, so these get slots too, after the rest. */
function withExitRouters(graph: Graph, destinations: Int32Array): Int32Array {
  return Int32Array.from(new Set([...destinations, ...[...destinations].flatMap((node) => endsOf(graph, node))]));
}

/** The same over several areas. A change is repaired in its own area, and then wherever a summary changes with it. */
export class AreaRouting extends Routing {
  private readonly areas: Areas;
  private readonly exits: ExitRouting;
  /** Slots from `firstExit` up to `asked` are exits. Those from `asked` on carry no traffic. */
  private readonly firstExit: number;
  private readonly asked: number;
  /** The border routers that the repair in hand has touched. */
  private readonly touched: Int32Array;
  private touchedCount = 0;
  private readonly isTouched: Uint8Array;

  /** `destinations` are in ascending order. */
  constructor(graph: Graph, areas: Areas, destinations: Int32Array, metric: Int32Array) {
    super(graph, withExitRouters(graph, destinations), metric);
    this.areas = areas;
    this.firstExit = destinations.filter((node) => node < graph.routers).length;
    this.asked = destinations.length;
    this.exits = new ExitRouting(graph, areas, this.paths, this.destinations, this.metric);
    this.touched = new Int32Array(areas.borders.length);
    this.isTouched = new Uint8Array(graph.routers);
  }

  override distance(slot: number, router: number): number {
    return this.isExit(slot) ? this.exits.cost(slot, router) : super.distance(slot, router);
  }

  override beyond(slot: number, port: number): number {
    const { areas, paths } = this;
    if (this.isExit(slot)) return Math.min(...this.exits.members[slot].map((end) => costOf(this.beyond(end, port))));
    const router = this.graph.from[port];
    const vertex =
      router < this.graph.routers && vertexInUse(areas, router, paths.table, slot * paths.span, paths.stride);
    const arcs = this.wiring.crossing[port].find(([arc]) => areas.from[arc] === vertex && areas.fixed[arc] === 0);
    return this.nearest(slot, arcs);
  }

  protected override lengthOf(arc: number): number {
    return areaLength(this.areas, this.graph.adjacencies, arc, this.metric);
  }

  protected override solve(): void {
    const { areas, paths } = this;
    const length = areas.from.map((_, arc) => this.lengthOf(arc));
    const solved = new AreaPaths(areas);
    for (const [slot, destination] of this.destinations.entries()) {
      paths.beginRepair();
      if (this.isExit(slot)) this.exits.solve(slot);
      else {
        paths.copyAll(slot * paths.span, solved.run(destination, length));
        for (const border of areas.borders) this.install(slot * paths.span, border);
      }
      paths.journalEnd = 0;
    }
  }

  protected override repair(follower: Follower): void {
    this.repairSlots(0, this.firstExit, follower);
    this.repairSlots(this.asked, this.destinations.length, null);
    for (let slot = this.firstExit; slot < this.asked; slot++) {
      if (this.exits.repair(slot)) follower.reroute(slot, slot * this.paths.span);
    }
    this.exits.forget();
  }

  private isExit(slot: number): boolean {
    return slot >= this.firstExit && slot < this.asked;
  }

  private repairSlots(start: number, end: number, follower: Follower | null): void {
    const { paths, touched } = this;
    for (let slot = paths.repairNext(start, end); slot < end; slot = paths.repairNext(slot + 1, end)) {
      const base = slot * paths.span;
      const seen = this.findBorders(paths.repairStart);
      // Summaries into the backbone rest on routes within an area alone, and the others on those of the backbone too.
      this.announce(base, true);
      this.findBorders(seen);
      this.announce(base, false);
      for (let i = 0; i < this.touchedCount; i++) {
        this.isTouched[touched[i]] = 0;
        this.install(base, touched[i]);
      }
      this.touchedCount = 0;
      this.exits.note(slot);
      follower?.reroute(slot, base);
    }
  }

  /** Adds to `touched` from this journal entry on, and gives the journal's end. */
  private findBorders(start: number): number {
    const { journal, journalEnd, stride } = this.paths;
    for (let entry = start; entry < journalEnd; entry += stride + 2) {
      if (journal[entry + 1] < this.graph.routers) continue;
      const border = this.areas.router[journal[entry + 1]];
      if (this.isTouched[border] === 0) this.touched[this.touchedCount++] = border;
      this.isTouched[border] = 1;
    }
    return journalEnd;
  }

  private announce(base: number, backbone: boolean): void {
    const { areas, paths } = this;
    const { table, stride } = paths;
    for (let i = 0; i < this.touchedCount; i++) {
      const own = preferenceOf(areas, this.touched[i], table, base, stride);
      for (const attachment of areas.attachments[this.touched[i]]) {
        if (attachment.backbone === backbone) paths.move(base, attachment.summary, announced(attachment, own));
      }
      paths.work += BORDER_WORK;
    }
  }

  /** Writes the route that a border router uses into its own record. */
  private install(base: number, border: number): void {
    const { areas, paths } = this;
    const { table, stride } = paths;
    const vertex = vertexInUse(areas, border, table, base, stride);
    const [at, source] = [base + border * stride, base + vertex * stride];
    paths.save(base, border);
    paths.reset(at, vertex < 0 ? UNREACHABLE : table[source]);
    paths.work += BORDER_WORK;
    for (let word = HOPS; vertex >= 0 && word < stride; word++) {
      for (let bits = table[source + word]; bits !== 0; bits &= bits - 1) {
        const arc = areas.out[areas.first[vertex] + 32 * (word - HOPS) + 31 - Math.clz32(bits & -bits)];
        paths.addHop(at, this.wiring.bit[areas.hop[arc]]);
      }
    }
  }
}
