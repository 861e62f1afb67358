import { endsOf, type Graph } from '../../routing/graph.ts';
import { usableArcs } from './area-rules.ts';

/** In place of a first arc, at a router where the traffic has arrived. */
export const ARRIVED = -1;

/** Dijkstra's algorithm on prices, which unlike metrics are real numbers and may be zero. */
export class CheapestPaths {
  /** Infinity where there is no path. */
  readonly distance: Float64Array;
  /** Each node's first arc on one cheapest path. */
  readonly next: Int32Array;
  readonly usable: (destination: number) => Uint8Array;
  private readonly graph: Graph;
  /** A binary heap of nodes by distance, and each node's slot in it. */
  private readonly heap: Int32Array;
  private readonly slot: Int32Array;

  /** `metric` only says which arcs are down. */
  constructor(graph: Graph, metric: Int32Array) {
    this.graph = graph;
    this.usable = usableArcs(graph, metric);
    this.distance = new Float64Array(graph.nodes);
    this.next = new Int32Array(graph.nodes);
    this.heap = new Int32Array(graph.nodes);
    this.slot = new Int32Array(graph.nodes);
  }

  run(destination: number, price: Float64Array): this {
    const { first, out, to } = this.graph;
    const { distance, next, heap, slot } = this;
    const usable = this.usable(destination);
    distance.fill(Infinity);
    let size = 0;
    for (const end of new Set(endsOf(this.graph, destination))) {
      distance[end] = 0;
      next[end] = ARRIVED;
      this.raise(end, size++);
    }
    while (size > 0) {
      const node = heap[0];
      this.sink(heap[--size], size);
      for (let i = first[node], end = first[node + 1]; i < end; i++) {
        const arc = out[i] ^ 1;
        const upstream = to[out[i]];
        const through = distance[node] + price[arc];
        if (through >= distance[upstream] || usable[arc] === 0) continue;
        const start = distance[upstream] === Infinity ? size++ : slot[upstream];
        distance[upstream] = through;
        next[upstream] = arc;
        this.raise(upstream, start);
      }
    }
    return this;
  }

  private raise(node: number, start: number): void {
    const { distance, heap, slot } = this;
    let at = start;
    for (let parent = (at - 1) >> 1; at > 0 && distance[heap[parent]] > distance[node]; parent = (at - 1) >> 1) {
      heap[at] = heap[parent];
      slot[heap[at]] = at;
      at = parent;
    }
    heap[at] = node;
    slot[node] = at;
  }

  private sink(node: number, size: number): void {
    const { distance, heap, slot } = this;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && distance[heap[child + 1]] < distance[heap[child]]) child++;
      if (distance[heap[child]] >= distance[node]) break;
      heap[at] = heap[child];
      slot[heap[at]] = at;
      at = child;
    }
    heap[at] = node;
    slot[node] = at;
  }
}
