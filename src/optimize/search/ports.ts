import { arcsOut, type Graph } from '../../routing/graph.ts';
import type { Problem } from '../problem.ts';

/** An arc out of a LAN has none. */
export function hasMetric({ from, firstLan }: Graph, arc: number): boolean {
  return from[arc] < firstLan;
}

/** Whether `symmetric` ties an arc to the way back. It has no meaning on a LAN. */
export function isMirrored({ graph, objective }: Problem, arc: number): boolean {
  return objective.symmetric && hasMetric(graph, arc) && hasMetric(graph, arc ^ 1);
}

/** A port's metric stands for the way out of its LAN too, so each gains the mean of the other ports' ways out. */
export function withWaysOut(graph: Graph, perArc: Float64Array): Float64Array {
  const total = perArc.slice();
  for (let lan = graph.firstLan; lan < graph.nodes; lan++) {
    const outward = arcsOut(graph, lan);
    const sum = outward.reduce((all, arc) => all + perArc[arc], 0);
    for (const arc of outward) total[arc ^ 1] += (sum - perArc[arc]) / Math.max(outward.length - 1, 1);
  }
  return total;
}

/**
 * Sets of ports that, raised or lowered together, move traffic from one exit router, border router or LAN to another:
 * those that lead to an exit router, those of a border router in one area each way, and those on a LAN.
 */
export function gatewayPorts(graph: Graph): number[][] {
  const { adjacencies, areas, exits } = graph;
  const portsOf = (hops: number[], side: number): number[] => [
    ...new Set(hops.map((hop) => adjacencies.port[hop ^ side])),
  ];
  const atExits = [...new Set(exits.flat())].map((router) => portsOf([...arcsOut(adjacencies, router)], 1));
  const atBorders = areas?.attachments.flat().flatMap(({ vertex }) => {
    const hops = Array.from(arcsOut(areas, vertex), (arc) => areas.hop[arc]).filter((hop) => hop >= 0);
    return [portsOf(hops, 0), portsOf(hops, 1)];
  });
  const onLans = Array.from({ length: graph.nodes - graph.firstLan }, (_, lan) =>
    Array.from(arcsOut(graph, graph.firstLan + lan), (arc) => arc ^ 1),
  );
  return [...atExits, ...(atBorders ?? []), ...onLans].filter((ports) => ports.length > 1);
}
