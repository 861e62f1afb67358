import { DOWN, type Mesh, UNREACHABLE } from './mesh.ts';

/** Each node's distance to a destination and its next hops, as arcs of a mesh. */
export class Routes {
  readonly distance: Int32Array;
  /** The first `reached` entries are the nodes with a route, each after its next hops. */
  readonly order: Int32Array;
  reached = 0;
  /** Node v's next hops are the `hopCount[v]` arcs from `hops[mesh.first[v]]` on. */
  readonly hops: Int32Array;
  readonly hopCount: Int32Array;
  readonly mesh: Mesh;

  constructor(mesh: Mesh) {
    this.mesh = mesh;
    this.distance = new Int32Array(mesh.nodes);
    this.order = new Int32Array(mesh.nodes);
    this.hops = new Int32Array(mesh.arcs);
    this.hopCount = new Int32Array(mesh.nodes);
  }

  clear(): void {
    this.distance.fill(UNREACHABLE);
    this.hopCount.fill(0);
    this.reached = 0;
  }

  hopsOf(node: number): Int32Array {
    const start = this.mesh.first[node];
    return this.hops.subarray(start, start + this.hopCount[node]);
  }
}

/** Shortest paths to the nearest of some nodes, with every equal-cost next hop (RFC 2328 §16.1, §16.8). */
export class Dijkstra extends Routes {
  private readonly heapNode: Int32Array;
  private readonly heapKey: Int32Array;
  private seeds = 0;

  constructor(mesh: Mesh) {
    super(mesh);
    this.heapNode = new Int32Array(mesh.arcs + mesh.nodes);
    this.heapKey = new Int32Array(mesh.arcs + mesh.nodes);
  }

  /** Paths may end at this node, for this much more: no less than any distance found so far. */
  seed(node: number, distance: number): void {
    if (distance >= this.distance[node]) return;
    this.distance[node] = distance;
    this.insert(this.seeds++, node, distance);
  }

  /** Finds the paths to the seeds. */
  grow(length: Int32Array): void {
    const { first, out, to, down } = this.mesh;
    const { distance, order, hops, hopCount, heapNode, heapKey } = this;
    let { seeds: size, reached } = this;
    while (size > 0) {
      const node = heapNode[0];
      const key = heapKey[0];
      this.refillTop(--size);
      if (key > distance[node]) continue;
      order[reached++] = node;
      for (let i = first[node], end = first[node + 1]; i < end; i++) {
        const arc = out[i] ^ 1;
        if (length[arc] === DOWN || down[arc] === 1) continue;
        const upstream = to[arc ^ 1];
        const through = key + length[arc];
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
    this.seeds = 0;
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
