/** Nodes joined by pairs of arcs. Pair i is arcs 2i and 2i + 1, so `arc ^ 1` is the way back. */
export interface Mesh {
  nodes: number;
  arcs: number;
  from: Int32Array;
  to: Int32Array;
  /** 1 for an arc that carries nothing, whatever its metric. */
  down: Uint8Array;
  /** The arcs that leave node v are `out[first[v]]` up to, not including, `out[first[v + 1]]`. */
  first: Int32Array;
  out: Int32Array;
}

/** In place of a metric: the arc has failed. */
export const DOWN = 0;

export const UNREACHABLE = 0x3fffffff;

export function meshOf(nodes: number, from: Int32Array, down: Uint8Array): Mesh {
  const first = new Int32Array(nodes + 1);
  for (const node of from) first[node + 1]++;
  for (let node = 0; node < nodes; node++) first[node + 1] += first[node];
  const next = first.slice();
  const out = new Int32Array(from.length);
  for (const [arc, node] of from.entries()) out[next[node]++] = arc;
  return { nodes, arcs: from.length, from, to: from.map((_, arc) => from[arc ^ 1]), down, first, out };
}

export function arcsOut({ first, out }: Mesh, node: number): Int32Array {
  return out.subarray(first[node], first[node + 1]);
}
