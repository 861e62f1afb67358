import { type ByClass, byClass, CLASSES } from '../../../network/model.ts';
import { percent } from '../../../network/wording.ts';
import { buildGraph, type Graph } from '../../../routing/graph.ts';
import { Spf, UNREACHABLE } from '../../../routing/spf.ts';
import { listPaths } from '../../../routing/walks.ts';
import type { MapData, View } from '../map-data.ts';
import { html } from './dom.ts';

const PATHS_LISTED = 6;

export interface PairRoutes {
  /** Per arc, the share of the pair's traffic that crosses it. */
  shares: ByClass<Float64Array>;
  description: HTMLElement[];
}

function graphOf({ nodes, arcs, stubAreas }: MapData): Graph {
  return buildGraph(
    nodes.length,
    arcs.filter((_, arc) => arc % 2 === 0),
    {
      exits: nodes.flatMap(({ members }) => (members ? [members] : [])),
      lans: nodes.filter(({ kind }) => kind === 'lan').length,
      areas: nodes.flatMap(({ area }) => area ?? []),
      bird: nodes.flatMap(({ platform }) => (platform ? platform === 'bird' : [])),
      stubAreas,
    },
  );
}

/** Both classes' paths from a router to another or to an exit, by the same shortest-path code that made the plan. */
export function routePair(data: MapData, view: View, from: number, to: number): PairRoutes {
  const { nodes, arcs } = data;
  const graph = graphOf(data);
  const maxPaths = Int32Array.from(nodes, (node) => node.maxPaths ?? graph.arcs);
  const shares = byClass(() => new Float64Array(graph.arcs));
  const description = CLASSES.map((trafficClass) => {
    const spf = new Spf(graph, maxPaths).run(
      to,
      // An arc out of a LAN has no metric, but must not read as failed.
      Int32Array.from(arcs, ({ states }) => states[view].metric[trafficClass] || 1),
    );
    const title = html(
      'h3',
      { class: `route-${trafficClass}` },
      trafficClass === 'high' ? 'High priority' : 'Low priority',
    );
    if (spf.distance[from] === UNREACHABLE) return html('div', {}, title, 'No path.');
    spf.spread(
      Float64Array.from(nodes, (_, router) => Number(router === from)),
      shares[trafficClass],
    );
    const listed = listPaths(spf, from).walks.slice(0, PATHS_LISTED);
    const items = listed.map((walk) => {
      const names = [from, ...walk.arcs.map((arc) => graph.to[arc])].map((router) => nodes[router].name);
      const delay = walk.arcs.reduce((sum, arc) => sum + graph.delay[arc], 0);
      return html(
        'li',
        {},
        html('b', {}, percent(walk.share, 0)),
        ` ${names.join(' → ')}${walk.delivered ? '' : ', where it is lost'}`,
        delay > 0 ? ` (${delay.toFixed(1)} ms propagation)` : '',
      );
    });
    const rest = listed.reduce((left, { share }) => left - share, 1);
    if (rest > 1e-9) items.push(html('li', {}, html('b', {}, percent(rest, 0)), ' on further paths'));
    return html('div', {}, title, html('ul', {}, ...items));
  });
  return { shares, description };
}
