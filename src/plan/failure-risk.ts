import type { Evaluation } from '../routing/evaluate.ts';
import { arcsOut, type Graph } from '../routing/graph.ts';
import type { Element } from './elements.ts';

/** The traffic that a failure displaces at a router next to it, over the room that the router has left. */
function risk(graph: Graph, { utilization }: Evaluation, { links, router }: Element): number {
  let worst = 0;
  for (const node of new Set(links.flatMap((link) => [graph.from[2 * link], graph.to[2 * link]]))) {
    for (const inbound of node === router ? [] : [0, 1]) {
      let displaced = 0;
      let room = 0;
      for (const out of arcsOut(graph, node)) {
        const arc = out ^ inbound;
        if (links.includes(arc >> 1)) displaced += utilization[arc] * graph.capacity[arc];
        else room += Math.max(1 - utilization[arc], 0.01) * graph.capacity[arc];
      }
      // A failure that strands a router moves no traffic; such cases must not crowd out those that congest.
      if (room > 0) worst = Math.max(worst, displaced / room);
    }
  }
  return worst;
}

/** The `most` failures that are likeliest to congest, with those `known` to be the worst. */
export function riskiest(
  graph: Graph,
  elements: Element[],
  most: number,
  loads: Evaluation[],
  known: number[][],
): Element[] {
  if (elements.length <= most) return elements;
  const ranked = elements
    .map((element) => ({
      element,
      risk: known.some((links) => `${links}` === `${element.links}`)
        ? Number.MAX_VALUE
        : Math.max(...loads.map((intact) => risk(graph, intact, element))),
    }))
    .sort((a, b) => b.risk - a.risk)
    .map(({ element }) => element);
  // A router's failure is as risky as its worst link's by this measure, so routers would take half of the places.
  const routers = ranked.filter(({ kind }) => kind === 'router').slice(0, Math.floor(most / 4));
  return [...ranked.filter(({ kind }) => kind !== 'router').slice(0, most - routers.length), ...routers];
}
