import { expect, test } from 'vitest';
import { Random } from '../../src/network/random.ts';
import { Dijkstra } from '../../src/routing/dijkstra.ts';
import { DOWN, modelOf } from '../../src/routing/graph.ts';
import { Spf } from '../../src/routing/spf.ts';
import { randomNetwork } from '../support/networks.js';

test.each([2, 40, 3000, 65535, 300_000])('buckets find the routes that a heap does, with lengths up to %i', (most) => {
  const network = randomNetwork(most, { size: 140, extra: 60 });
  network.links[5].down = true;
  const [{ graph }, random] = [modelOf(network), new Random(most)];
  const draw = () => [DOWN, 1, most][random.below(12)] ?? 1 + random.below(most);
  const metric = Int32Array.from({ length: graph.arcs }, draw);
  const [spf, heap] = [new Spf(graph), new Dijkstra(graph)];
  const routes = (found) => Array.from(found.distance, (cost, node) => `${cost}: ${found.hopsOf(node).toSorted()}`);
  for (let destination = 0; destination < graph.nodes; destination += 7) {
    heap.clear();
    heap.seed(destination, 0);
    heap.grow(metric);
    expect(routes(spf.run(destination, metric))).toEqual(routes(heap));
    const costs = ({ order, reached, distance }) => order.slice(0, reached).map((node) => distance[node]);
    expect(costs(spf)).toEqual(costs(heap));
  }
});
