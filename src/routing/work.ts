import type { Model } from './graph.ts';

/**
 * How many full evaluations of a model fit in an amount of work, counted in arcs visited. Analyses are budgeted so, and
 * not by the clock, to give the same plan on every machine.
 */
export function evaluationsIn(work: number, { graph, periods }: Model): number {
  const { routers, exits, areas, adjacencies } = graph;
  const trees = routers + (areas ? exits.flat() : exits).length;
  return Math.floor(work / (trees * Math.max((areas ?? adjacencies).arcs, 1) * (0.75 + periods.length / 4)));
}
