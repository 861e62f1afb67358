import { byClass } from '../../network/model.ts';
import { arcsOf, type PlanArc } from '../../plan/arcs.ts';
import type { Plan } from '../../plan/types.ts';
import { type Layout, layOut, placeAside } from './layout.ts';
import type { ArcState, MapArc, MapData, MapNode } from './map-data.ts';

function statesOf(arc: PlanArc): MapArc['states'] {
  const planned: ArcState = { metric: arc.metric, load: arc.load, utilization: arc.utilization };
  const { single } = arc;
  return {
    current: { metric: arc.current, ...arc.before },
    single: single ? { ...single, metric: byClass(() => single.metric) } : planned,
    planned,
  };
}

/** The network as the page's script draws and routes it. */
export function mapData(plan: Plan): MapData & Pick<Layout, 'land'> {
  const { routers, exits, lans, stubAreas } = plan;
  const links = arcsOf(plan);
  const index = new Map([...routers, ...exits, ...lans].map(({ name }, i) => [name, i]));
  const nodeOf = (name: string): number => index.get(name) ?? 0;
  const arcs = links.map((link, arc): MapArc => {
    const { description, capacity, delay, down, area } = link;
    const secondary = link.secondary?.map((further, i) => ({
      area: further.area,
      metric: [further.metric, links[arc ^ 1].secondary?.[i].metric ?? further.metric] as [number, number],
    }));
    const ends = { from: nodeOf(link.from), to: nodeOf(link.to) };
    return {
      ...ends,
      interface: link.interface,
      description,
      capacity,
      delay,
      down,
      area,
      secondary,
      states: statesOf(link),
    };
  });
  const nodes: Omit<MapNode, 'x' | 'y'>[] = [
    ...routers.map(({ name, description, area, maxPaths, platform }) => ({
      name,
      description,
      area,
      maxPaths,
      platform,
    })),
    ...exits.map(({ name, routers: members }) => ({ name, kind: 'exit' as const, members: members.map(nodeOf) })),
    ...lans.map(({ name, description }) => ({ name, description, kind: 'lan' as const })),
  ];
  const lines = arcs.filter((_, arc) => arc % 2 === 0).map(({ from, to }) => ({ source: from, target: to }));
  const edges = [
    // d3-force replaces the numbers in the edges that it is given.
    ...structuredClone(lines),
    ...nodes.flatMap(({ members = [] }, target) => members.map((source) => ({ source, target }))),
  ];
  const layout = layOut(routers, edges, nodes.length);
  const { height, points, land } = layout;
  for (const { name } of exits) points[nodeOf(name)] = placeAside(nodeOf(name), layout, lines);
  return {
    height,
    land,
    arcs,
    nodes: nodes.map((node, i) => ({ ...node, x: Math.round(points[i].x), y: Math.round(points[i].y) })),
    stubAreas: stubAreas.map((stub) => ({
      ...stub,
      borders: stub.borders.map((border) => ({ ...border, router: nodeOf(border.router) })),
    })),
  };
}
