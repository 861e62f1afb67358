import type { Model } from './graph.ts';

/**
 * How many full evaluations of a model fit in an amount of work, counted in arcs visited. Analyses are budgeted so, and
 * not by the clock, to give the same plan on every machine.
 */
export function evaluationsIn(work: number, { graph, periods }: Model): number {
  return Math.floor(work / (graph.nodes * Math.max(graph.arcs, 1) * (0.75 + periods.length / 4)));
}
