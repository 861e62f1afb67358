import { CLASSES, type TrafficClass } from '../../../network/model.ts';
import { formatRate, percent } from '../../../network/wording.ts';
import { BANDS, bandOf, MAP_WIDTH, type MapArc, type MapData, type View } from '../map-data.ts';
import type { Point } from './camera.ts';
import { svg } from './dom.ts';
import type { PairRoutes } from './pair.ts';

const PARALLEL_GAP = 11;
/** Links from this band up carry their figure. */
const LABELLED_BAND = 4;

export interface Scene {
  data: MapData;
  points: Point[];
  view: View;
  shown: TrafficClass | 'both';
  /** Below 1 where routers crowd, and above it where the map is shown small. */
  size: number;
  /** The height of a label's letters. */
  fontSize: number;
  picked: number[];
  routes?: PairRoutes;
}

export function utilizationOf({ states, capacity }: MapArc, { view, shown }: Scene): number {
  return shown === 'both' ? states[view].utilization : states[view].load[shown] / capacity;
}

/** For each link, how far it is drawn to the side of the straight line, so that parallel links can be told apart. */
function sideOffsets({ arcs }: MapData): number[] {
  const pairs = arcs
    .filter((_, arc) => arc % 2 === 0)
    .map(({ from, to }) => `${Math.min(from, to)} ${Math.max(from, to)}`);
  const counts = new Map<string, number>();
  const ranks = pairs.map((pair) => counts.set(pair, (counts.get(pair) ?? 0) + 1).get(pair) ?? 1);
  return pairs.map((pair, link) => (ranks[link] - ((counts.get(pair) ?? 1) + 1) / 2) * PARALLEL_GAP);
}

/** A point `along` pixels from an arc's start, `across` pixels to its right. */
type Frame = ((along: number, across: number) => Point) & { span: number };

function frameOf({ from, to }: MapArc, points: Point[], offset: number): Frame {
  const [a, b] = [points[from], points[to]];
  const span = Math.hypot(b.x - a.x, b.y - a.y) || 1;
  const [dx, dy] = [(b.x - a.x) / span, (b.y - a.y) / span];
  const side = from < to ? offset : -offset;
  return Object.assign(
    (along: number, across: number) => ({
      x: a.x + dx * along - dy * (across + side),
      y: a.y + dy * along + dx * (across + side),
    }),
    { span },
  );
}

const pointList = (points: Point[]): string => points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(' ');

/** As on a network weathermap, each direction is an arrow from its router to the middle of the link. */
function arrow(scene: Scene, arc: MapArc, at: Frame): SVGElement {
  const band = bandOf(utilizationOf(arc, scene));
  const half = (BANDS[band].width * scene.size) / 2;
  const tip = at.span / 2;
  const neck = Math.max(0, tip - 2 * half - 5 * scene.size);
  const wing = half + 2.2 * scene.size;
  const outline = [
    at(0, half),
    at(neck, half),
    at(neck, wing),
    at(tip, 0),
    at(neck, -wing),
    at(neck, -half),
    at(0, -half),
  ];
  const { load, metric, utilization } = arc.states[scene.view];
  const [from, to] = [arc.from, arc.to].map((router) => scene.data.nodes[router].name);
  const tooltip = [
    `${from} → ${to} (${arc.interface}${arc.area ? `, area ${arc.area}` : ''}): ${percent(utilization)} of ${formatRate(arc.capacity)}`,
    ...(arc.description ? [arc.description] : []),
    ...CLASSES.map(
      (trafficClass) =>
        `${trafficClass}: ${formatRate(load[trafficClass])}${metric[trafficClass] ? `, metric ${metric[trafficClass]}` : ''}`,
    ),
  ];
  return svg(
    'polygon',
    { points: pointList(outline), fill: BANDS[band].colour, 'data-band': band },
    svg('title', {}, tooltip.join('\n')),
  );
}

function routeLines({ routes }: Scene, frames: Frame[]): SVGElement[] {
  return CLASSES.flatMap((trafficClass) =>
    [...(routes?.shares[trafficClass] ?? [])].flatMap((share, arc) => {
      if (share === 0) return [];
      const across = trafficClass === 'high' ? -3.5 : 3.5;
      const points = pointList([frames[arc](0, across), frames[arc](frames[arc].span, across)]);
      return svg('polyline', { points, class: `route-${trafficClass}`, 'stroke-width': 2 + 3 * share });
    }),
  );
}

/** Hands out room for labels, first come first served; a label that finds none waits for a closer zoom. */
function labelPlacer({
  points,
  data,
  size,
  fontSize: height,
}: Scene): (text: string, places: Point[], className: string) => SVGElement[] {
  const taken = points.map(({ x, y }) => ({ x, y, width: 10 * size, height: 10 * size }));
  return (text, places, className) => {
    const width = text.length * height * 0.6 + 2;
    const free = places.find(
      ({ x, y }) =>
        Math.abs(x - MAP_WIDTH / 2) < (MAP_WIDTH - width) / 2 &&
        Math.abs(y - data.height / 2) < (data.height - height) / 2 &&
        taken.every(
          (box) => Math.abs(box.x - x) >= (box.width + width) / 2 || Math.abs(box.y - y) >= (box.height + height) / 2,
        ),
    );
    if (!free) return [];
    taken.push({ ...free, width, height });
    return [svg('text', { x: free.x.toFixed(1), y: free.y.toFixed(1), 'font-size': height, class: className }, text)];
  };
}

function labels(scene: Scene, frames: Frame[], fullestFirst: number[]): SVGElement[] {
  const { data, points, picked, routes, size, fontSize } = scene;
  const place = labelPlacer(scene);
  const peers = points.map((): number[] => []);
  for (const { from, to } of data.arcs) peers[from].push(to);
  const name = (router: number): SVGElement[] => {
    const { x, y } = points[router];
    const text = data.nodes[router].name;
    const [up, aside] = [0.7 * fontSize + 8 * size, text.length * fontSize * 0.3 + 4 + 7 * size];
    const neighbours = peers[router].map((to) => Math.atan2(points[to].y - y, points[to].x - x));
    const clearance = (at: Point): number =>
      Math.min(...neighbours.map((angle) => 1 - Math.cos(angle - Math.atan2(at.y - y, at.x - x))), 2);
    const around = [
      [0, -up],
      [0, up],
      [aside, 0],
      [-aside, 0],
      [aside, -up],
      [-aside, -up],
      [aside, up],
      [-aside, up],
    ];
    const places = around.map(([dx, dy]) => ({ x: x + dx, y: y + dy }));
    return place(
      text,
      places.sort((a, b) => Math.min(clearance(b), 0.4) - Math.min(clearance(a), 0.4)),
      'name',
    );
  };
  const onRoute = data.arcs
    .filter((_, arc) => routes && routes.shares.high[arc] + routes.shares.low[arc] > 0)
    .map(({ to }) => to);
  const hot = routes ? [] : fullestFirst.filter((arc) => bandOf(utilizationOf(data.arcs[arc], scene)) >= LABELLED_BAND);
  const important = new Set([
    ...picked,
    ...onRoute,
    ...hot.slice(0, 10).flatMap((arc) => [data.arcs[arc].from, data.arcs[arc].to]),
  ]);
  return [
    ...[...important].flatMap(name),
    ...hot.flatMap((arc) =>
      place(
        percent(utilizationOf(data.arcs[arc], scene), 0),
        [0.28, 0.4, 0.18].map((part) => frames[arc](frames[arc].span * part, 0)),
        'figure',
      ),
    ),
    ...[...points.keys()].filter((router) => !important.has(router)).flatMap(name),
  ];
}

function marker({ data, points, picked, size }: Scene, node: number): SVGElement {
  const { name, description, kind } = data.nodes[node];
  const { x, y } = points[node];
  const r = 7 * size;
  const title = svg('title', {}, description ? `${name}: ${description}` : name);
  if (kind === 'lan') return svg('rect', { x: x - 0.8 * r, y: y - 0.8 * r, width: 1.6 * r, height: 1.6 * r }, title);
  const choice = { 'data-router': node, class: picked.includes(node) ? 'picked' : '' };
  if (!kind) return svg('circle', { cx: x, cy: y, r, ...choice }, title);
  const corners = [
    [0, -1],
    [1, 0],
    [0, 1],
    [-1, 0],
  ].map(([dx, dy]) => ({ x: x + 1.3 * r * dx, y: y + 1.3 * r * dy }));
  return svg('polygon', { points: pointList(corners), ...choice }, title);
}

export function drawNetwork(scene: Scene): SVGElement[] {
  const { data, points, size } = scene;
  const offsets = sideOffsets(data);
  const frames = data.arcs.map((arc, index) => frameOf(arc, points, offsets[index >> 1] * size));
  const order = [...data.arcs.keys()].sort(
    (a, b) => utilizationOf(data.arcs[a], scene) - utilizationOf(data.arcs[b], scene),
  );
  const toExits = data.nodes.flatMap(({ members = [] }, exit) =>
    members.map((router) => svg('polyline', { points: pointList([points[router], points[exit]]) })),
  );
  return [
    svg('g', { class: 'exits' }, ...toExits),
    svg(
      'g',
      { class: scene.routes ? 'links dimmed' : 'links' },
      ...order.map((arc) => arrow(scene, data.arcs[arc], frames[arc])),
    ),
    svg('g', { class: 'routes' }, ...routeLines(scene, frames)),
    svg('g', { class: 'routers' }, ...points.map((_, node) => marker(scene, node))),
    svg('g', { class: 'labels' }, ...labels(scene, frames, order.toReversed())),
  ];
}
