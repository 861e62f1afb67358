import type { Routes } from './dijkstra.ts';
import { DOWN, type Mesh } from './mesh.ts';

/** More than any OSPF metric, so the distances in the queue never share a bucket. */
const BUCKETS = 1 << 16;

const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);

/** Dijkstra's algorithm with a bucket for each distance (Dial, 1969). On a large mesh it is much faster than a heap. */
export class BucketSearch {
  /** The working arcs into each node, and where they come from. */
  private readonly first: Int32Array;
  private readonly inbound: Int32Array;
  private readonly upstream: Int32Array;
  /** Each bucket is a linked list of entries, numbered from 1. */
  private readonly head = new Int32Array(BUCKETS);
  private readonly entryNode: Int32Array;
  private readonly entryNext: Int32Array;
  /** A bit for each bucket in use, and one for each word of those that has any. */
  private readonly used = new Int32Array(BUCKETS >> 5);
  private readonly usedWords = new Int32Array(BUCKETS >> 10);

  constructor({ nodes, arcs, out, from, to, down }: Mesh) {
    this.inbound = out.map((arc) => arc ^ 1).filter((arc) => down[arc] === 0);
    this.upstream = this.inbound.map((arc) => from[arc]);
    this.first = new Int32Array(nodes + 1);
    for (const arc of this.inbound) this.first[to[arc] + 1]++;
    for (let node = 0; node < nodes; node++) this.first[node + 1] += this.first[node];
    this.entryNode = new Int32Array(arcs + nodes + 1);
    this.entryNext = new Int32Array(arcs + nodes + 1);
  }

  /** Fills empty `routes` with the paths to the nearest of `ends`. False, and they are void, if an arc is too long. */
  run(routes: Routes, ends: readonly number[], length: Int32Array): boolean {
    const { first, inbound, upstream, head, entryNode, entryNext, used, usedWords } = this;
    const { distance, order, hops, hopCount } = routes;
    const firstHop = routes.mesh.first;
    let entries = 0;
    let reached = 0;
    let lengths = 0;
    for (const end of ends) {
      if (distance[end] === 0) continue;
      distance[end] = 0;
      entryNode[++entries] = end;
      entryNext[entries] = head[0];
      head[0] = entries;
    }
    for (let key = 0, taken = 0; taken < entries; ) {
      const bucket = key & (BUCKETS - 1);
      for (let entry = head[bucket]; entry !== 0; entry = entryNext[entry], taken++) {
        const node = entryNode[entry];
        if (distance[node] !== key) continue;
        order[reached++] = node;
        for (let i = first[node], end = first[node + 1]; i < end; i++) {
          const arc = inbound[i];
          const tail = upstream[i];
          const through = key + length[arc];
          if (through > distance[tail] || length[arc] === DOWN) continue;
          if (through === distance[tail]) {
            hops[firstHop[tail] + hopCount[tail]++] = arc;
            continue;
          }
          lengths |= length[arc];
          distance[tail] = through;
          hops[firstHop[tail]] = arc;
          hopCount[tail] = 1;
          const into = (key + Math.min(length[arc], BUCKETS - 1)) & (BUCKETS - 1);
          entryNode[++entries] = tail;
          entryNext[entries] = head[into];
          head[into] = entries;
          used[into >> 5] |= 1 << into;
          usedWords[into >> 10] |= 1 << (into >> 5);
        }
      }
      head[bucket] = 0;
      used[bucket >> 5] &= ~(1 << bucket);
      if (used[bucket >> 5] === 0) usedWords[bucket >> 10] &= ~(1 << (bucket >> 5));
      if (taken < entries) key += (this.nextUsed(bucket) - bucket) & (BUCKETS - 1);
    }
    routes.reached = reached;
    return lengths < BUCKETS;
  }

  /** The first bucket in use from this one on, round the ring. There must be one. */
  private nextUsed(bucket: number): number {
    const { used, usedWords } = this;
    const near = used[bucket >> 5] >> bucket;
    if (near !== 0) return bucket + lowestBit(near);
    const start = ((bucket >> 5) + 1) % used.length;
    let group = start >> 5;
    let words = usedWords[group] & (-1 << start);
    while (words === 0) {
      group = (group + 1) % usedWords.length;
      words = usedWords[group];
    }
    const word = (group << 5) + lowestBit(words);
    return (word << 5) + lowestBit(used[word]);
  }
}
