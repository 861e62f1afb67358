import { readFileSync } from 'node:fs';
import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import {
  type GeoPermissibleObjects,
  type GeoProjection,
  geoAzimuthalEqualArea,
  geoCentroid,
  geoDistance,
  geoNaturalEarth1,
  geoPath,
} from 'd3-geo';
import { packagePath } from '../../network/package.ts';
import type { PlanRouter } from '../../plan/types.ts';
import { MAP_WIDTH } from './map-data.ts';

const MARGIN = 56;
const CLEARANCE = 40;
/** Under about 60 km across, coastlines at this scale would be wrong. */
const SMALLEST_MAP_RADIANS = 0.005;

const FEW_NODES = 80;
/** Work on the layout of a larger network. */
const NODE_TICKS = 12_000;
const FEWEST_TICKS = 40;

interface Point {
  x: number;
  y: number;
}

export interface Layout {
  height: number;
  points: Point[];
  /** An SVG path of the land; empty unless the map is geographic. */
  land: string;
}

type Edge = { source: number; target: number };

function landPath(projection: GeoProjection, height: number): string {
  const land = JSON.parse(readFileSync(packagePath('dist/bundles/land.json'), 'utf8')) as GeoPermissibleObjects;
  const rings: string[] = [];
  let ring: [number, number][] = [];
  const add = (x: number, y: number): void => {
    const [lastX, lastY] = ring.at(-1) ?? [Infinity, Infinity];
    if (Math.abs(x - lastX) + Math.abs(y - lastY) >= 2.5) ring.push([x, y]);
  };
  const closePath = (): void => {
    if (ring.length > 3)
      rings.push(`M${ring.map((point) => point.map((value) => Math.round(value)).join(' ')).join(' ')}Z`);
    ring = [];
  };
  const context = { moveTo: add, lineTo: add, closePath, beginPath() {}, arc() {} };
  geoPath(
    projection.clipExtent([
      [-5, -5],
      [MAP_WIDTH + 5, height + 5],
    ]),
    context,
  )(land);
  return rings.join('');
}

function geographic(routers: Pick<PlanRouter, 'location'>[], edges: Edge[], height: number): Layout | undefined {
  const coordinates = routers.flatMap(({ location }): [number, number][] =>
    location ? [[location.lon, location.lat]] : [],
  );
  const sites = { type: 'MultiPoint' as const, coordinates };
  const centre = geoCentroid(sites);
  const reach = Math.max(...coordinates.map((site) => geoDistance(site, centre)));
  if (!(reach > SMALLEST_MAP_RADIANS)) return undefined;
  const projection =
    reach > 1 ? geoNaturalEarth1() : geoAzimuthalEqualArea().rotate([-centre[0], -centre[1]]).clipAngle(120);
  projection.fitExtent(
    [
      [MARGIN, MARGIN],
      [MAP_WIDTH - MARGIN, height - MARGIN],
    ],
    sites,
  );
  const nodes = routers.map(({ location }) => {
    const [x, y] = (location && projection([location.lon, location.lat])) ?? [MAP_WIDTH / 2, height / 2];
    return { x, y, home: { x, y }, pull: location ? 0.6 : 0 };
  });
  type Node = (typeof nodes)[number];
  const loose = edges.filter(({ source, target }) => !(routers[source].location && routers[target].location));
  // Routers in one city are nudged apart; those without coordinates settle next to their neighbours.
  forceSimulation(nodes)
    .force(
      'x',
      forceX<Node>(({ home }) => home.x).strength(({ pull }) => pull),
    )
    .force(
      'y',
      forceY<Node>(({ home }) => home.y).strength(({ pull }) => pull),
    )
    .force('links', forceLink(loose).distance(40).strength(0.1))
    .force('apart', forceCollide(Math.min(24, 110 / Math.sqrt(routers.length))))
    .stop()
    .tick(Math.min(150, Math.max(FEWEST_TICKS, Math.round((4 * NODE_TICKS) / routers.length))));
  const clamp = (value: number, size: number): number => Math.min(size - 12, Math.max(12, value));
  return {
    height,
    points: nodes.map(({ x, y }) => ({ x: clamp(x, MAP_WIDTH), y: clamp(y, height) })),
    land: landPath(projection, height),
  };
}

function schematic(count: number, edges: Edge[], height: number): Layout {
  const nodes = Array.from({ length: count }, () => ({ x: Number.NaN, y: Number.NaN }));
  // The routers of a large network are dots, which neither overlap nor need exact places.
  const isLarge = count > FEW_NODES;
  const ticks = isLarge ? Math.max(FEWEST_TICKS, Math.round(NODE_TICKS / count)) : 250;
  const simulation = forceSimulation(nodes)
    .force('links', forceLink(edges).distance(40))
    .force(
      'charge',
      forceManyBody()
        .strength(-220)
        .theta(isLarge ? 1.5 : 0.9),
    )
    .force('x', forceX().strength(0.04))
    .force('y', forceY().strength(0.08))
    .stop();
  if (isLarge) simulation.alphaDecay(1 - 0.01 ** (1 / ticks));
  else simulation.force('apart', forceCollide(20));
  simulation.tick(ticks);
  const fit = (values: number[], size: number): number[] => {
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return values.map((value) =>
      most - least < 1 ? size / 2 : MARGIN + ((value - least) / (most - least)) * (size - 2 * MARGIN),
    );
  };
  const ys = fit(
    nodes.map(({ y }) => y),
    height,
  );
  return {
    height,
    points: fit(
      nodes.map(({ x }) => x),
      MAP_WIDTH,
    ).map((x, i) => ({ x, y: ys[i] })),
    land: '',
  };
}

function distanceToLine(point: Point, from: Point, to: Point): number {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1);
  const part = Math.min(1, Math.max(0, along));
  return Math.hypot(from.x + part * dx - point.x, from.y + part * dy - point.y);
}

/** A place near the node's own that is clear of links and other nodes. On a link, an exit would look like a hop. */
export function placeAside(node: number, { points, height }: Layout, links: Edge[]): Point {
  const { x, y } = points[node];
  const angles = Array.from({ length: 12 }, (_, step) => (step * Math.PI) / 6);
  const around = [1.2, 2.4]
    .flatMap((far) =>
      angles.map((angle) => ({ x: x + far * CLEARANCE * Math.cos(angle), y: y + far * CLEARANCE * Math.sin(angle) })),
    )
    .filter((place) => Math.min(place.x, place.y, MAP_WIDTH - place.x, height - place.y) > CLEARANCE / 2);
  const lines = [
    ...links.map(({ source, target }) => [points[source], points[target]]),
    ...points.flatMap((point, other) => (other === node ? [] : [[point, point]])),
  ];
  const places = [{ x, y }, ...around];
  const room = places.map((place) =>
    lines.reduce((least, [from, to]) => Math.min(least, distanceToLine(place, from, to)), CLEARANCE),
  );
  return places[room.indexOf(Math.max(...room))];
}

/** Where each node is drawn: the routers, then exits and LANs, which have no place of their own. d3-force draws its jitter from a fixed sequence, so the result repeats. */
export function layOut(routers: PlanRouter[], edges: Edge[], nodes = routers.length): Layout {
  const height = nodes <= 5 ? 420 : nodes <= 20 ? 600 : 780;
  const places = Array.from({ length: nodes }, (_, node) => ({ location: routers[node]?.location ?? null }));
  const isLocated = routers.filter(({ location }) => location).length >= routers.length / 2;
  return (isLocated ? geographic(places, edges, height) : undefined) ?? schematic(nodes, edges, height);
}
