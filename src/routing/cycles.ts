import type { Routes } from './dijkstra.ts';

/**
 * Puts the nodes that have a route in `order`, each after its next hops, and gives those that lie on a loop, which it
 * leaves out (Tarjan's strongly connected components). The first `reached` entries are in place already.
 */
export function orderByNextHops(routes: Routes, nodes: Iterable<number>): number[] {
  const { hops, hopCount, order } = routes;
  const { first, to } = routes.mesh;
  const DONE = routes.mesh.nodes + 1;
  /** Per node: 0 until visited, then the least height on the stack that it leads back to. */
  const low = new Int32Array(routes.mesh.nodes);
  const stack: number[] = [];
  const looping: number[] = [];
  const visit = (node: number): void => {
    const height = stack.push(node);
    low[node] = height;
    for (let i = first[node], end = i + hopCount[node]; i < end; i++) {
      const next = to[hops[i]];
      if (hopCount[next] === 0) continue;
      if (low[next] === 0) visit(next);
      if (low[next] < low[node]) low[node] = low[next];
    }
    if (low[node] < height) return;
    const alone = stack.length === height;
    while (stack.length >= height) {
      const member = stack.pop() as number;
      low[member] = DONE;
      if (alone) order[routes.reached++] = member;
      else looping.push(member);
    }
  };
  for (const node of nodes) if (low[node] === 0 && hopCount[node] > 0) visit(node);
  return looping;
}
