import { arcsOut, DOWN, type Graph } from './graph.ts';

export const UNREACHABLE = 0x3fffffff;

/** Shortest paths towards one destination at a time, with every equal-cost next hop (RFC 2328 §16.1, §16.8). */
export class Spf {
  readonly graph: Graph;
  readonly distance: Int32Array;
  /** The first `reached` entries are the nodes with a path, nearest first; the destination leads. */
  readonly order: Int32Array;
  reached = 0;
  /** Node v's next hops are the `hopCount[v]` arcs from `hops[graph.first[v]]` on. */
  readonly hops: Int32Array;
  readonly hopCount: Int32Array;
  private readonly maxPaths: Int32Array | undefined;
  private readonly heapNode: Int32Array;
  private readonly heapKey: Int32Array;

  /** A node with more next hops than its `maxPaths` keeps the first in link order. Which a router keeps is its own choice. */
  constructor(graph: Graph, maxPaths?: Int32Array) {
    this.graph = graph;
    this.maxPaths = maxPaths?.some((most, node) => most < arcsOut(graph, node).length) ? maxPaths : undefined;
    this.distance = new Int32Array(graph.nodes);
    this.order = new Int32Array(graph.nodes);
    this.hops = new Int32Array(graph.arcs);
    this.hopCount = new Int32Array(graph.nodes);
    this.heapNode = new Int32Array(graph.arcs + 1);
    this.heapKey = new Int32Array(graph.arcs + 1);
  }

  run(destination: number, metric: Int32Array): this {
    const { first, out, to, down } = this.graph;
    const { distance, order, hops, hopCount, heapNode, heapKey } = this;
    distance.fill(UNREACHABLE);
    hopCount.fill(0);
    distance[destination] = 0;
    heapNode[0] = destination;
    heapKey[0] = 0;
    let size = 1;
    let reached = 0;
    while (size > 0) {
      const node = heapNode[0];
      const key = heapKey[0];
      this.refillTop(--size);
      if (key > distance[node]) continue;
      order[reached++] = node;
      for (let i = first[node], end = first[node + 1]; i < end; i++) {
        const arc = out[i] ^ 1;
        if (metric[arc] === DOWN || down[arc] === 1) continue;
        const upstream = to[arc ^ 1];
        const through = key + metric[arc];
        if (through > distance[upstream]) continue;
        if (through < distance[upstream]) {
          distance[upstream] = through;
          hopCount[upstream] = 0;
          this.insert(size++, upstream, through);
        }
        hops[first[upstream] + hopCount[upstream]++] = arc;
      }
    }
    this.reached = reached;
    if (this.maxPaths) this.limitHops(this.maxPaths);
    return this;
  }

  nextHops(node: number): Int32Array {
    const start = this.graph.first[node];
    return this.hops.subarray(start, start + this.hopCount[node]);
  }

  /** Sends what each node holds in `flow` to the destination, split equally at every hop, and adds it to `load`. */
  spread(flow: Float64Array, load: Float64Array): void {
    const { first, to } = this.graph;
    const { order, hops, hopCount } = this;
    for (let rank = this.reached - 1; rank > 0; rank--) {
      const node = order[rank];
      if (flow[node] === 0) continue;
      const share = flow[node] / hopCount[node];
      for (let i = first[node], end = i + hopCount[node]; i < end; i++) {
        load[hops[i]] += share;
        flow[to[hops[i]]] += share;
      }
    }
  }

  /** Fills `total` with each node's sum of `perArc` to the destination, averaged over its paths by traffic share. */
  average(perArc: Float64Array, total: Float64Array): void {
    const { first, to } = this.graph;
    const { order, hops, hopCount } = this;
    total[order[0]] = 0;
    for (let rank = 1; rank < this.reached; rank++) {
      const node = order[rank];
      let sum = 0;
      for (let i = first[node], end = i + hopCount[node]; i < end; i++) sum += perArc[hops[i]] + total[to[hops[i]]];
      total[node] = sum / hopCount[node];
    }
  }

  private limitHops(maxPaths: Int32Array): void {
    for (let node = 0; node < maxPaths.length; node++) {
      if (this.hopCount[node] <= maxPaths[node]) continue;
      this.nextHops(node).sort();
      this.hopCount[node] = maxPaths[node];
    }
  }

  private insert(size: number, node: number, key: number): void {
    const { heapNode, heapKey } = this;
    let slot = size;
    for (let parent = (slot - 1) >> 1; slot > 0 && heapKey[parent] > key; parent = (slot - 1) >> 1) {
      heapNode[slot] = heapNode[parent];
      heapKey[slot] = heapKey[parent];
      slot = parent;
    }
    heapNode[slot] = node;
    heapKey[slot] = key;
  }

  private refillTop(size: number): void {
    const { heapNode, heapKey } = this;
    const key = heapKey[size];
    let slot = 0;
    for (let child = 1; child < size; child = 2 * slot + 1) {
      if (child + 1 < size && heapKey[child + 1] < heapKey[child]) child++;
      if (heapKey[child] >= key) break;
      heapNode[slot] = heapNode[child];
      heapKey[slot] = heapKey[child];
      slot = child;
    }
    heapNode[slot] = heapNode[size];
    heapKey[slot] = key;
  }
}
