import type { Link, Network, Router } from '../../network/model.ts';
import { currentMetrics, type Graph, type Metrics, type Model, withLinksDown } from '../../routing/graph.ts';
import { Spf, UNREACHABLE } from '../../routing/spf.ts';

/** Those to new routers, which carried no traffic when the counters were read. */
export function unbuiltLinks({ routers, links }: { routers: readonly Router[]; links: readonly Link[] }): number[] {
  return [...links.keys()].filter((link) => links[link].ends.some(({ router }) => routers[router].isNew));
}

/** The metrics that the counted traffic followed. */
export function countedMetrics(network: Network): Metrics {
  return withLinksDown(currentMetrics(network), unbuiltLinks(network));
}

/** Counters are numbered: each arc, then what enters the network at each router, then what leaves it at each. */
export function counterCount({ arcs, nodes }: Graph): number {
  return arcs + 2 * nodes;
}

export function ingressAt({ arcs }: Graph, router: number): number {
  return arcs + router;
}

export function egressAt({ arcs, nodes }: Graph, router: number): number {
  return arcs + nodes + router;
}

/**
 * The routing matrix of one set of metrics, which says how much of each demand each counter sees. It is kept as each
 * destination's next hops, since its entries would not fit in memory. Demands are at `[to * nodes + from]`.
 */
export class Routes {
  readonly graph: Graph;
  /** 1 for a pair with a path. */
  readonly reachable: Uint8Array;
  /** For each destination, the arcs that lead to it, farthest first, and the share of its router's traffic on each. */
  private readonly arcs: Int32Array[] = [];
  private readonly shares: Float64Array[] = [];
  private readonly atNode: Float64Array;

  constructor({ graph, maxPaths }: Model, metric: Int32Array) {
    const { nodes } = graph;
    this.graph = graph;
    this.reachable = new Uint8Array(nodes * nodes);
    this.atNode = new Float64Array(nodes);
    const spf = new Spf(graph, maxPaths);
    for (let to = 0; to < nodes; to++) {
      spf.run(to, metric);
      const arcs: number[] = [];
      for (let rank = spf.reached - 1; rank > 0; rank--) arcs.push(...spf.nextHops(spf.order[rank]));
      this.arcs.push(Int32Array.from(arcs));
      this.shares.push(Float64Array.from(arcs, (arc) => 1 / spf.hopCount[graph.from[arc]]));
      for (let from = 0; from < nodes; from++) {
        this.reachable[to * nodes + from] = Number(spf.distance[from] !== UNREACHABLE);
      }
    }
  }

  /** What the counters would read under these demands. */
  count(demands: Float64Array, counters: Float64Array = new Float64Array(counterCount(this.graph))): Float64Array {
    const { graph, atNode: flow } = this;
    const { nodes, from, to } = graph;
    const ingress = ingressAt(graph, 0);
    counters.fill(0);
    for (let destination = 0; destination < nodes; destination++) {
      let total = 0;
      for (let source = 0, pair = destination * nodes; source < nodes; source++, pair++) {
        const rate = demands[pair];
        flow[source] = rate;
        counters[ingress + source] += rate;
        total += rate;
      }
      counters[egressAt(graph, destination)] = total;
      const [arcs, shares] = [this.arcs[destination], this.shares[destination]];
      for (let i = 0; i < arcs.length; i++) {
        const arc = arcs[i];
        const rate = flow[from[arc]] * shares[i];
        counters[arc] += rate;
        flow[to[arc]] += rate;
      }
    }
    return counters;
  }

  /** The transpose of `count`: for each demand, the sum of `weights` over the counters that see it. */
  sumAlong(weights: Float64Array, sums: Float64Array = new Float64Array(this.reachable.length)): Float64Array {
    const { graph, atNode: onward } = this;
    const { nodes, from, to } = graph;
    const ingress = ingressAt(graph, 0);
    for (let destination = 0; destination < nodes; destination++) {
      onward.fill(0);
      const [arcs, shares] = [this.arcs[destination], this.shares[destination]];
      for (let i = arcs.length - 1; i >= 0; i--) {
        const arc = arcs[i];
        onward[from[arc]] += shares[i] * (weights[arc] + onward[to[arc]]);
      }
      const egress = weights[egressAt(graph, destination)];
      for (let source = 0, pair = destination * nodes; source < nodes; source++, pair++) {
        sums[pair] = weights[ingress + source] + onward[source] + egress;
      }
    }
    return sums;
  }
}
