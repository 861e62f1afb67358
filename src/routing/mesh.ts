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

/** Positions in `keys` by their value: those of value k are `out[first[k]]` up to `out[first[k + 1]]`, in order. */
export function groupBy(values: number, keys: Int32Array): Pick<Mesh, 'first' | 'out'> {
  const first = new Int32Array(values + 1);
  for (const key of keys) first[key + 1]++;
  for (let key = 0; key < values; key++) first[key + 1] += first[key];
  const next = first.slice();
  const out = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) out[next[keys[i]]++] = i;
  return { first, out };
}

export function meshOf(nodes: number, from: Int32Array, down: Uint8Array): Mesh {
  return { nodes, arcs: from.length, from, to: from.map((_, arc) => from[arc ^ 1]), down, ...groupBy(nodes, from) };
}

export function arcsOut({ first, out }: Pick<Mesh, 'first' | 'out'>, node: number): Int32Array {
  return out.subarray(first[node], first[node + 1]);
}
