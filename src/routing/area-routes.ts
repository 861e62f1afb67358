import { type Areas, announced, costOf, DEFAULT_ROUTE, preferenceOf, vertexInUse } from './areas.ts';
import { orderByNextHops } from './cycles.ts';
import { Dijkstra, type Routes } from './dijkstra.ts';
import { keptByBird, type PathView } from './lan-ties.ts';
import { UNREACHABLE } from './mesh.ts';

/** The paths to one router's loopback: within its area, then over the backbone, then in the other areas (RFC 2328 §16). */
export class AreaPaths extends Dijkstra implements PathView {
  readonly areas: Areas;

  constructor(areas: Areas) {
    super(areas);
    this.areas = areas;
  }

  /** `heard` gives the distance of each summary, in place of what its border router would now announce. */
  run(router: number, length: Int32Array, heard?: Int32Array): this {
    this.clear();
    this.seed(this.areas.vertices[router][0], 0);
    this.grow(length);
    for (const backbone of [true, false]) {
      for (const border of this.areas.borders) {
        const own = preferenceOf(this.areas, border, this.distance);
        for (const attachment of this.areas.attachments[border]) {
          if ((attachment.area === 0) !== backbone) continue;
          this.seed(attachment.summary, heard?.[attachment.summary] ?? announced(attachment, own));
        }
      }
      this.grow(length);
    }
    return this;
  }

  distanceOf(vertex: number): number {
    return this.distance[vertex];
  }

  /** Adds a router's next hops to those that it has in `routes`, as adjacencies. */
  addHops(router: number, { mesh, hops, hopCount }: Routes): void {
    const vertex = vertexInUse(this.areas, router, this.distance);
    const start = mesh.first[router];
    const held = start + hopCount[router];
    const count = this.hopCount[vertex];
    const kept = count > 1 && this.areas.birdOnLan[router] === 1 ? keptByBird(this.areas, this, vertex) : null;
    for (let i = this.areas.first[vertex], end = i + count; i < end; i++) {
      if (kept?.includes(this.hops[i]) === false) continue;
      const hop = this.areas.hop[this.hops[i]];
      let at = start;
      while (at < held && hops[at] !== hop) at++;
      if (at === held) hops[start + hopCount[router]++] = hop;
    }
  }
}

/** Fills empty `routes` with every router's own route. */
export function routeToRouter(paths: AreaPaths, routes: Routes): void {
  const { areas, order, distance } = paths;
  for (let rank = 0; rank < paths.reached; rank++) {
    const router = areas.router[order[rank]];
    if (vertexInUse(areas, router, distance) !== order[rank]) continue;
    routes.distance[router] = costOf(distance[order[rank]]);
    routes.order[routes.reached++] = router;
    paths.addHops(router, routes);
  }
}

/**
 * What a router reckons that it costs to reach an exit router, from the paths to that one. A default route leads to an
 * exit router that is gone as well, but then no BGP route does.
 */
export function exitCost(areas: Areas, router: number, table: Int32Array, base = 0, stride = 1): number {
  const own = preferenceOf(areas, router, table, base, stride);
  if (own < DEFAULT_ROUTE) return costOf(own);
  const isKnown = (border: number): boolean => preferenceOf(areas, border, table, base, stride) !== UNREACHABLE;
  return areas.defaultsFrom[router].some(isKnown) ? costOf(own) : UNREACHABLE;
}

/**
 * Gives the routers their order for an exit, once they have their next hops, and gives those on a loop, which lose their
 * route. Areas hide costs, so two routers can each hold the other's exit to be the nearer.
 */
export function settleExit(routes: Routes, ends: number[]): number[] {
  for (const end of new Set(ends)) routes.order[routes.reached++] = end;
  const looping = orderByNextHops(routes, routes.distance.keys());
  for (const router of looping) {
    routes.distance[router] = UNREACHABLE;
    routes.hopCount[router] = 0;
  }
  return looping;
}

/** Gives each router in empty `routes` its next hops to the nearest of the exit routers to which `paths` lead. */
export function routeToNearest(paths: AreaPaths[], routes: Routes): void {
  for (const each of paths) {
    for (let router = 0; router < each.areas.attachments.length; router++) {
      const cost = exitCost(each.areas, router, each.distance);
      if (cost === UNREACHABLE || cost > routes.distance[router]) continue;
      if (cost < routes.distance[router]) routes.hopCount[router] = 0;
      routes.distance[router] = cost;
      each.addHops(router, routes);
    }
  }
}
