import { AreaPaths } from '../area-routes.ts';
import { type Areas, announced, areaLength, costOf, preferenceOf, vertexInUse } from '../areas.ts';
import { endsOf, type Graph } from '../graph.ts';
import { keptByBird, type PathView } from '../lan-ties.ts';
import { UNREACHABLE } from '../mesh.ts';
import { ExitRouting } from './exit-routing.ts';
import { COUNT, HOPS } from './records.ts';
import { type Follower, Routing } from './routing.ts';
import { TieFinder } from './tie-finder.ts';

/** What it costs to look at a border router's areas, in the time it takes `Paths` to look at an arc. */
const BORDER_WORK = 6;
/** The same for following the next hops of a vertex to see which of them BIRD keeps. */
const TIE_WORK = 40;

/** The routes to an exit are chosen among those to its routers, so these get slots too, after the rest. */
function withExitRouters(graph: Graph, destinations: Int32Array): Int32Array {
  return Int32Array.from(new Set([...destinations, ...[...destinations].flatMap((node) => endsOf(graph, node))]));
}

/** The same over several areas. A change is repaired in its own area, and then wherever a summary changes with it. */
export class AreaRouting extends Routing implements PathView {
  private readonly areas: Areas;
  private readonly exits: ExitRouting;
  /** Slots from `firstExit` up to `asked` are exits. Those from `asked` on carry no traffic. */
  private readonly firstExit: number;
  private readonly asked: number;
  private readonly ties: TieFinder;
  /** That of the repair in hand. */
  private base = 0;
  /** The routers with vertices apart from their own record that it has touched. */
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
    this.touched = new Int32Array(graph.routers);
    this.ties = new TieFinder(areas, graph.adjacencies, this.paths, this.metric);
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

  distanceOf(vertex: number): number {
    return this.paths.table[this.base + vertex * this.paths.stride];
  }

  hopsOf(vertex: number): number[] {
    const { areas, paths } = this;
    const hops: number[] = [];
    for (let word = HOPS, start = areas.first[vertex]; word < paths.stride; word++, start += 32) {
      for (let bits = paths.table[this.base + vertex * paths.stride + word]; bits !== 0; bits &= bits - 1) {
        hops.push(areas.out[start + 31 - Math.clz32(bits & -bits)]);
      }
    }
    return hops;
  }

  protected override lengthOf(arc: number): number {
    return areaLength(this.areas, this.graph.adjacencies, arc, this.metric);
  }

  protected override solve(): void {
    const { areas, paths } = this;
    const length = areas.from.map((_, arc) => this.lengthOf(arc));
    const solved = new AreaPaths(areas);
    this.ties.update();
    for (const [slot, destination] of this.destinations.entries()) {
      paths.beginRepair();
      if (this.isExit(slot)) this.exits.solve(slot);
      else {
        this.base = slot * paths.span;
        paths.copyAll(this.base, solved.run(destination, length));
        for (const [router, [vertex]] of areas.vertices.entries()) if (vertex !== router) this.install(router);
      }
      paths.journalEnd = 0;
    }
  }

  protected override repair(follower: Follower): void {
    this.ties.update();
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
    const { tied } = this.ties;
    for (let slot = paths.repairNext(start, end); slot < end; slot = paths.repairNext(slot + 1, end)) {
      this.base = slot * paths.span;
      const seen = this.touchFrom(paths.repairStart);
      // Summaries into the backbone rest on routes within an area alone, and the others on those of the backbone too.
      this.announce(true);
      this.touchFrom(seen);
      this.announce(false);
      this.touchFrom(seen);
      // Which next hops BIRD keeps depends on those of the routers beyond it.
      for (const vertex of tied) if (paths.table[this.base + vertex * paths.stride + COUNT] > 1) this.touch(vertex);
      paths.work += tied.length;
      for (let i = 0; i < this.touchedCount; i++) {
        this.isTouched[touched[i]] = 0;
        this.install(touched[i]);
      }
      this.touchedCount = 0;
      this.exits.note(slot);
      follower?.reroute(slot, this.base);
    }
  }

  private touch(vertex: number): void {
    const router = this.areas.router[vertex];
    if (this.isTouched[router] === 0) this.touched[this.touchedCount++] = router;
    this.isTouched[router] = 1;
  }

  /** Touches the routers in the journal from this entry on, and gives its end. */
  private touchFrom(start: number): number {
    const { journal, journalEnd, stride } = this.paths;
    for (let entry = start; entry < journalEnd; entry += stride + 2) {
      if (journal[entry + 1] >= this.graph.routers) this.touch(journal[entry + 1]);
    }
    return journalEnd;
  }

  private announce(backbone: boolean): void {
    const { areas, paths, base } = this;
    for (let i = 0; i < this.touchedCount; i++) {
      const attachments = areas.attachments[this.touched[i]];
      if (attachments.length === 0) continue;
      const own = preferenceOf(areas, this.touched[i], paths.table, base, paths.stride);
      for (const attachment of attachments) {
        if ((attachment.area === 0) === backbone) paths.move(base, attachment.summary, announced(attachment, own));
      }
      paths.work += BORDER_WORK;
    }
  }

  /** Writes the route that a router uses into its own record. */
  private install(router: number): void {
    const { areas, paths, base } = this;
    const { table, stride } = paths;
    const vertex = vertexInUse(areas, router, table, base, stride);
    const at = base + router * stride;
    paths.save(base, router);
    paths.reset(at, vertex < 0 ? UNREACHABLE : this.distanceOf(vertex));
    paths.work += BORDER_WORK;
    if (vertex < 0) return;
    const source = base + vertex * stride;
    if (this.ties.isTied[vertex] === 1 && table[source + COUNT] > 1) {
      for (const arc of keptByBird(areas, this, vertex)) paths.addHop(at, this.wiring.bit[areas.hop[arc]]);
      paths.work += TIE_WORK;
    } else if (areas.vertices[router].length > 1) {
      for (const arc of this.hopsOf(vertex)) paths.addHop(at, this.wiring.bit[areas.hop[arc]]);
    } else for (let i = COUNT; i < stride; i++) table[at + i] = table[source + i];
  }
}
