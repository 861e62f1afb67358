import { AreaPaths } from '../../routing/area-routes.ts';
import { areaLength, vertexInUse } from '../../routing/areas.ts';
import { arcsOut, DOWN, endsOf, type Graph } from '../../routing/graph.ts';
import { Spf } from '../../routing/spf.ts';

/**
 * For each destination, 1 for the arcs that its traffic can take under some metrics. The area in which a router finds
 * its route follows from which links are up, whatever they cost (RFC 2328 §16.2).
 */
export function usableArcs(graph: Graph, metric: Int32Array): (destination: number) => Uint8Array {
  const { areas, adjacencies, routers } = graph;
  const up = graph.down.map((down, arc) => Number(down === 0 && metric[arc] !== DOWN));
  if (!areas) return () => up;
  const paths = new AreaPaths(areas);
  const length = areas.hop.map((_, arc) => areaLength(areas, adjacencies, arc, metric));
  const known: Uint8Array[] = [];
  const find = (destination: number): Uint8Array => {
    const usable = new Uint8Array(graph.arcs);
    for (const end of endsOf(graph, destination)) {
      const { distance } = paths.run(end, length);
      for (let router = 0; router < routers; router++) {
        const vertex = vertexInUse(areas, router, distance);
        for (const arc of vertex < 0 ? [] : arcsOut(areas, vertex)) {
          const hop = areas.hop[arc];
          if (hop < 0) continue;
          usable[adjacencies.port[hop]] = up[adjacencies.port[hop]];
          usable[adjacencies.last[hop]] = up[adjacencies.last[hop]];
        }
      }
    }
    return usable;
  };
  return (destination) => (known[destination] ??= find(destination));
}

/** The demands that these metrics deliver in full. Between areas, traffic that has a path can still loop or be dropped. */
export function delivered(graph: Graph, demand: Float64Array, metric: Int32Array): Float64Array {
  if (!graph.areas) return demand;
  const { nodes, adjacencies } = graph;
  const spf = new Spf(graph);
  const kept = new Float64Array(demand.length);
  for (let destination = 0; destination < graph.firstLan; destination++) {
    const arrives = new Uint8Array(nodes);
    for (const router of spf.run(destination, metric).order.subarray(0, spf.reached)) {
      if (!spf.hopsOf(router).every((hop) => arrives[adjacencies.to[hop]] === 1)) continue;
      arrives[router] = 1;
      kept[router * nodes + destination] = demand[router * nodes + destination];
    }
  }
  return kept;
}
