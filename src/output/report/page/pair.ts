import { type ByClass, byClass, CLASSES } from '../../../network/model.ts';
import { percent } from '../../../network/wording.ts';
import { buildGraph } from '../../../routing/graph.ts';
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

/** Both classes' paths between two routers, by the same shortest-path code that made the plan. */
export function routePair({ routers, arcs }: MapData, view: View, from: number, to: number): PairRoutes {
  const graph = buildGraph(
    routers.length,
    arcs.filter((_, arc) => arc % 2 === 0),
  );
  const shares = byClass(() => new Float64Array(graph.arcs));
  const description = CLASSES.map((trafficClass) => {
    const spf = new Spf(graph).run(
      to,
      Int32Array.from(arcs, ({ states }) => states[view].metric[trafficClass]),
    );
    const title = html(
      'h3',
      { class: `route-${trafficClass}` },
      trafficClass === 'high' ? 'High priority' : 'Low priority',
    );
    if (spf.distance[from] === UNREACHABLE) return html('div', {}, title, 'No path.');
    spf.spread(
      Float64Array.from(routers, (_, router) => Number(router === from)),
      shares[trafficClass],
    );
    const listed = listPaths(spf, from).walks.slice(0, PATHS_LISTED);
    const items = listed.map((walk) => {
      const names = [from, ...walk.arcs.map((arc) => graph.to[arc])].map((router) => routers[router].name);
      const delay = walk.arcs.reduce((sum, arc) => sum + graph.delay[arc], 0);
      return html(
        'li',
        {},
        html('b', {}, percent(walk.share, 0)),
        ` ${names.join(' → ')}`,
        delay > 0 ? ` (${delay.toFixed(1)} ms propagation)` : '',
      );
    });
    const rest = listed.reduce((left, { share }) => left - share, 1);
    if (rest > 1e-9) items.push(html('li', {}, html('b', {}, percent(rest, 0)), ' on further paths'));
    return html('div', {}, title, html('ul', {}, ...items));
  });
  return { shares, description };
}
