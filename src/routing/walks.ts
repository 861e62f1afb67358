import { nextHopsOf } from './adjacencies.ts';
import type { Spf } from './spf.ts';

/** A grid of equal metrics has millions of equal-cost paths. */
const MOST_PATHS = 32;

export interface Walk {
  /** Crossing a LAN takes two. */
  arcs: number[];
  share: number;
  /** False if it ends at a router that has no route, or that is on a loop. */
  delivered: boolean;
}

/** Equal-cost paths from a source to the destination of the last run, and the share of its traffic on any not listed. */
export function listPaths(
  spf: Spf,
  source: number,
  firstHops = spf.hopsOf(source),
): { walks: Walk[]; unlisted: number } {
  const walks: Walk[] = [];
  let unlisted = 0;
  const extend = (node: number, arcs: number[], share: number): void => {
    const hops = nextHopsOf(spf.graph.adjacencies, arcs.length === 0 ? firstHops : spf.hopsOf(node));
    if (walks.length === MOST_PATHS) unlisted += share;
    else if (hops.length === 0) walks.push({ arcs, share, delivered: spf.distance[node] === 0 });
    else for (const hop of hops) extend(hop.neighbour, [...arcs, ...hop.arcs], share / hops.length);
  };
  extend(source, [], 1);
  return { walks: walks.sort((a, b) => b.share - a.share), unlisted };
}
