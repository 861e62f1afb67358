import type { Areas } from './areas.ts';

/** Shortest paths over the areas to one destination. */
export interface PathView {
  distanceOf(vertex: number): number;
  hopsOf(vertex: number): Iterable<number>;
}

/**
 * The next hops that BIRD keeps. Where its own port is a shortest way onto a LAN, what lies beyond inherits that port
 * alone, and equally short ways onto the LAN through other routers are dropped (`calc_next_hop` in proto/ospf/rt.c).
 * RFC 2328 §16.1.1 keeps them all.
 */
export function keptByBird({ lan, to }: Areas, paths: PathView, vertex: number): number[] {
  const hops = [...paths.hopsOf(vertex)];
  const direct = hops.filter((arc) => lan[arc] >= 0);
  if (direct.length === 0) return hops;
  const past = Math.min(...direct.map((arc) => paths.distanceOf(to[arc])));
  const bound = new Set<number>();
  const avoidsThem = (node: number): boolean => {
    if (paths.distanceOf(node) <= past) return true;
    if (bound.has(node)) return false;
    const onward = [...paths.hopsOf(node)];
    const isOther = (arc: number): boolean => direct.every((own) => lan[own] !== lan[arc]);
    if (onward.length === 0 || onward.some((arc) => isOther(arc) && avoidsThem(to[arc]))) return true;
    bound.add(node);
    return false;
  };
  return hops.filter((arc) => avoidsThem(to[arc]));
}
