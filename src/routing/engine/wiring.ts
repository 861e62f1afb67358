import type { Adjacencies } from '../adjacencies.ts';
import type { Graph } from '../graph.ts';
import type { Mesh } from '../mesh.ts';

/** What the engine looks up about a graph. A position is one in `graph.adjacencies.out`. */
export interface Wiring extends Pick<Adjacencies, 'first' | 'shared'> {
  /** Where paths are found: the areas, or else the adjacencies. */
  mesh: Mesh;
  /** Per position: the neighbour, the arc of the port, and the arc out of a LAN or -1. */
  peer: Int32Array;
  port: Int32Array;
  onward: Int32Array;
  /** Per adjacency: which of its router's it is. */
  bit: Int32Array;
  /** Per arc of the graph: the arcs of the mesh that cross it, in groups that leave the same node. */
  crossing: Int32Array[][];
  /** The most arcs out of a node of the mesh, or adjacencies of a router. */
  degree: number;
}

const known = new WeakMap<Graph, Wiring>();

function wire({ adjacencies, areas, arcs }: Graph): Wiring {
  const { first, out, from, to, port, last, shared } = adjacencies;
  const mesh = areas ?? adjacencies;
  const bit = new Int32Array(adjacencies.arcs);
  for (const [position, hop] of out.entries()) bit[hop] = position - first[from[hop]];
  const crossing = Array.from({ length: arcs }, () => new Map<number, number[]>());
  for (const [arc, tail] of mesh.from.entries()) {
    const hop = areas ? areas.hop[arc] : arc;
    for (const crossed of hop < 0 ? [] : new Set([port[hop], last[hop]])) {
      crossing[crossed].set(tail, [...(crossing[crossed].get(tail) ?? []), arc]);
    }
  }
  const degreeOf = ({ first }: Mesh): number =>
    first.reduce((most, end, i) => Math.max(most, end - (first[i - 1] ?? 0)), 1);
  return {
    mesh,
    first,
    shared,
    peer: out.map((hop) => to[hop]),
    port: out.map((hop) => port[hop]),
    onward: out.map((hop) => (last[hop] === port[hop] ? -1 : last[hop])),
    bit,
    crossing: crossing.map((groups) => [...groups.values()].map((group) => Int32Array.from(group))),
    degree: Math.max(degreeOf(mesh), degreeOf(adjacencies)),
  };
}

export function wiringOf(graph: Graph): Wiring {
  const wiring = known.get(graph) ?? wire(graph);
  known.set(graph, wiring);
  return wiring;
}
