import { areasOfLink } from '../network/layout.ts';
import type { Link, StubArea } from '../network/model.ts';
import { type Adjacencies, hopLength } from './adjacencies.ts';
import { arcsOut, DOWN, type Mesh, meshOf, UNREACHABLE } from './mesh.ts';

// A route's preference is its kind and then its cost, in one number that adds up along a path (RFC 2328 §11, §16.2).
// A next hop always has a more preferred route than the router that uses it, so routes to one router never loop.
const KIND = 2 ** 28;
/** Routes within the destination's area come before these. */
const BACKBONE_SUMMARY = KIND;
const AREA_SUMMARY = 2 * KIND;
export const DEFAULT_ROUTE = 3 * KIND;

export function costOf(preference: number): number {
  return preference === UNREACHABLE ? UNREACHABLE : preference & (KIND - 1);
}

/** A border router in one of its areas. */
export interface Attachment {
  area: number;
  vertex: number;
  /** Stands for what it announces there. One arc of length 1 leads to it, from `vertex`. */
  summary: number;
  summaries: boolean;
  defaultCost: number | null;
}

/**
 * The areas side by side, with a vertex for each router in each of its areas. A path through a border router is as long
 * as its area says, whatever route that router takes itself. A router's only vertex has its arcs in the order of its
 * adjacencies, and its number too unless it is BIRD on a LAN. All other vertices come after the graph's nodes.
 */
export interface Areas extends Mesh {
  /** Per arc: its adjacency, or -1 at a summary. */
  hop: Int32Array;
  /** Per arc: a length that no metric changes, or 0. */
  fixed: Int32Array;
  /** Per arc: the node of the LAN that it crosses, or -1. */
  lan: Int32Array;
  /** Per vertex. */
  router: Int32Array;
  /** Per router: its vertex in each of its areas, that of its loopback first. */
  vertices: number[][];
  /** Per router: 1 if it runs BIRD and is on a LAN. */
  birdOnLan: Uint8Array;
  /** Per router: none unless it is a border router. */
  attachments: Attachment[][];
  borders: number[];
  /** Per router: the border routers that may send it a default route. */
  defaultsFrom: number[][];
}

export interface AreaLayout {
  /** Per router: the area of its loopback. */
  areas?: number[];
  stubAreas?: StubArea[];
  /** Per router: whether it runs BIRD, which breaks some ties on LANs in its own way. */
  bird?: boolean[];
}

type Segment = Partial<Pick<Link, 'area' | 'secondary'>> & { from: number; to: number };

/** Null where every router installs its shortest paths over all links: in one area, and with no BIRD on a LAN. */
export function areasOf(
  graph: Mesh & { routers: number },
  links: readonly Segment[],
  adjacencies: Adjacencies,
  { areas = [], stubAreas = [], bird = [] }: AreaLayout,
): Areas | null {
  const { routers } = graph;
  const lanOf = (hop: number): number =>
    graph.to[adjacencies.port[hop]] >= routers ? graph.to[adjacencies.port[hop]] : -1;
  const birdOnLan = Uint8Array.from({ length: routers }, (_, node) =>
    Number(bird[node] === true && arcsOut(adjacencies, node).some((hop) => lanOf(hop) >= 0)),
  );
  const several = new Set(links.flatMap(areasOfLink)).size > 1;
  if (!several && !birdOnLan.includes(1)) return null;
  const segments = several ? links : links.map(({ from, to }): Segment => ({ from, to }));
  const linked = Array.from({ length: routers }, (): number[] => []);
  for (const segment of segments) {
    for (const end of [segment.from, segment.to]) linked[end]?.push(...areasOfLink(segment));
  }
  const router = Array.from({ length: adjacencies.nodes }, (_, node) => node);
  const addVertex = (owner: number): number => router.push(owner) - 1;
  const vertices = linked.map((own, node) => {
    const all = [...new Set([several ? (areas[node] ?? Math.min(...own)) : 0, ...own])];
    return new Map(all.map((area) => [area, all.length === 1 && birdOnLan[node] === 0 ? node : addVertex(node)]));
  });
  const arcs: { from: number; hop: number; fixed: number; down: number }[] = [];
  for (let hop = 0; hop < adjacencies.arcs; hop += 2) {
    const { area = 0, secondary = [] } = segments[adjacencies.port[hop] >> 1];
    for (const each of [{ area, metric: [0, 0] }, ...secondary]) {
      for (const side of [0, 1]) {
        const from = vertices[adjacencies.from[hop + side]].get(each.area) as number;
        arcs.push({ from, hop: hop + side, fixed: each.metric[side], down: adjacencies.down[hop] });
      }
    }
  }
  const bordersOf = (area: number) => stubAreas.find((stub) => stub.area === area)?.borders ?? [];
  const attachments = vertices.map((own, node) =>
    (own.size > 1 ? [...own] : []).map(([area, vertex]): Attachment => {
      const { summaries = true, defaultCost = null } = bordersOf(area).find((b) => b.router === node) ?? {};
      const summary = addVertex(node);
      arcs.push({ from: vertex, hop: -1, fixed: 1, down: 0 }, { from: summary, hop: -1, fixed: 1, down: 1 });
      return { area, vertex, summary, summaries, defaultCost };
    }),
  );
  const column = (name: keyof (typeof arcs)[number]): Int32Array => Int32Array.from(arcs, (arc) => arc[name]);
  const mesh = meshOf(router.length, column('from'), Uint8Array.from(column('down')));
  const hop = column('hop');
  const arcOf = new Map(Array.from(hop, (adjacency, arc) => [adjacency, arc]));
  for (const [node, own] of vertices.entries()) {
    if (own.size === 1)
      arcsOut(mesh, [...own.values()][0]).set(arcsOut(adjacencies, node).map((each) => arcOf.get(each) as number));
  }
  return {
    ...mesh,
    hop,
    fixed: column('fixed'),
    lan: hop.map(lanOf),
    router: Int32Array.from(router),
    vertices: vertices.map((own) => [...own.values()]),
    birdOnLan,
    attachments,
    borders: [...attachments.keys()].filter((node) => attachments[node].length > 0),
    defaultsFrom: vertices.map(([[area]]) => bordersOf(area).map((border) => border.router)),
  };
}

export function areaLength({ hop, fixed }: Areas, adjacencies: Adjacencies, arc: number, metric: Int32Array): number {
  const length = hop[arc] < 0 ? fixed[arc] : hopLength(adjacencies, hop[arc], metric);
  return length === DOWN ? DOWN : fixed[arc] || length;
}

/**
 * The vertex whose route a router uses, or -1. Vertex v's preference is at `table[base + v * stride]`.
 *
 * A border router reads only the backbone's summaries, even once it has lost its backbone links (RFC 2328 §16.2), and
 * goes on announcing its default routes. BIRD does so. IOS then reads its other areas' summaries (RFC 3509 §2.2), and
 * may deliver traffic that is counted as cut off here.
 */
export function vertexInUse(areas: Areas, router: number, table: Int32Array, base = 0, stride = 1): number {
  const vertices = areas.vertices[router];
  let chosen = -1;
  let best = vertices.length === 1 ? UNREACHABLE : AREA_SUMMARY;
  for (let i = 0; i < vertices.length; i++) {
    if (table[base + vertices[i] * stride] >= best) continue;
    chosen = vertices[i];
    best = table[base + chosen * stride];
  }
  return chosen;
}

export function preferenceOf(areas: Areas, router: number, table: Int32Array, base = 0, stride = 1): number {
  const vertex = vertexInUse(areas, router, table, base, stride);
  return vertex < 0 ? UNREACHABLE : table[base + vertex * stride];
}

/** The preference of an attachment's `summary`, given that of the border router's own route (RFC 2328 §12.4.3). */
export function announced({ area, summaries, defaultCost }: Attachment, own: number): number {
  if (area === 0) return own < BACKBONE_SUMMARY ? BACKBONE_SUMMARY + own - 1 : UNREACHABLE;
  if (summaries && own !== UNREACHABLE) return AREA_SUMMARY + costOf(own) - 1;
  return defaultCost === null ? UNREACHABLE : DEFAULT_ROUTE + defaultCost - 1;
}
