import type { Spf } from './spf.ts';

/** A grid of equal metrics has millions of equal-cost paths. */
const MOST_PATHS = 32;

export interface Walk {
  arcs: number[];
  share: number;
}

/** Equal-cost paths from a source to the destination of the last run, and the share of its traffic on any not listed. */
export function listPaths(
  spf: Spf,
  source: number,
  firstHops = spf.nextHops(source),
): { walks: Walk[]; unlisted: number } {
  const walks: Walk[] = [];
  let unlisted = 0;
  const extend = (node: number, arcs: number[], share: number): void => {
    const hops = (arcs.length === 0 ? firstHops : spf.nextHops(node)).toSorted();
    if (walks.length === MOST_PATHS) unlisted += share;
    else if (hops.length === 0) walks.push({ arcs, share });
    else for (const arc of hops) extend(spf.graph.to[arc], [...arcs, arc], share / hops.length);
  };
  extend(source, [], 1);
  return { walks: walks.sort((a, b) => b.share - a.share), unlisted };
}
