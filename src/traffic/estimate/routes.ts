import { type Segment, segmentsOf } from '../../network/layout.ts';
import type { Network, Router } from '../../network/model.ts';
import { currentMetrics, type Graph, type Metrics, type Model, withLinksDown } from '../../routing/graph.ts';
import { Spf, UNREACHABLE } from '../../routing/spf.ts';

/** The links and ports of new routers, which carried no traffic when the counters were read. */
export function unbuiltLinks(routers: readonly Router[], segments: readonly Segment[]): number[] {
  return [...segments.keys()].filter((link) => segments[link].ends.some((end) => end && routers[end.router].isNew));
}

/** The metrics that the counted traffic followed. */
export function countedMetrics(network: Network): Metrics {
  return withLinksDown(currentMetrics(network), unbuiltLinks(network.routers, segmentsOf(network)));
}

/** Counters are numbered: each arc, then what enters the network at each router, then what leaves it at each. */
export function counterCount({ arcs, routers }: Graph): number {
  return arcs + 2 * routers;
}

export function ingressAt({ arcs }: Graph, router: number): number {
  return arcs + router;
}

export function egressAt({ arcs, routers }: Graph, router: number): number {
  return arcs + routers + router;
}

/**
 * The routing matrix of one set of metrics, which says how much of each demand each counter sees. It is kept as each
 * destination's next hops, since its entries would not fit in memory. Demands are at `[to * nodes + from]`.
 */
export class Routes {
  readonly graph: Graph;
  /** 1 for a pair with a path. */
  readonly reachable: Uint8Array;
  /** For each destination, the adjacencies that lead to it, farthest first, and the share of its router's traffic on each. */
  private readonly hops: Int32Array[] = [];
  private readonly shares: Float64Array[] = [];
  private readonly atNode: Float64Array;

  constructor({ graph, maxPaths }: Model, metric: Int32Array) {
    const { nodes, routers, firstLan, adjacencies } = graph;
    this.graph = graph;
    this.reachable = new Uint8Array(nodes * nodes);
    this.atNode = new Float64Array(routers);
    const spf = new Spf(graph, maxPaths);
    for (let to = 0; to < firstLan; to++) {
      spf.run(to, metric);
      const hops: number[] = [];
      for (let rank = spf.reached - 1; rank > 0; rank--) hops.push(...spf.hopsOf(spf.order[rank]));
      this.hops.push(Int32Array.from(hops));
      this.shares.push(Float64Array.from(hops, (hop) => 1 / spf.hopCount[adjacencies.from[hop]]));
      for (let from = 0; from < routers; from++) {
        this.reachable[to * nodes + from] = Number(spf.distance[from] !== UNREACHABLE);
      }
    }
  }

  /** What the counters would read under these demands. */
  count(demands: Float64Array, counters: Float64Array = new Float64Array(counterCount(this.graph))): Float64Array {
    const { nodes, firstLan } = this.graph;
    counters.fill(0);
    for (let to = 0; to < firstLan; to++) this.add(to, demands.subarray(to * nodes, (to + 1) * nodes), counters);
    return counters;
  }

  /** Adds to `counters` what each router sends to one destination. Traffic to an exit leaves where it arrives. */
  private add(destination: number, rates: Float64Array, counters: Float64Array): void {
    const { graph, atNode: flow } = this;
    const { from, to, port, last, shared } = graph.adjacencies;
    const ingress = ingressAt(graph, 0);
    let total = 0;
    for (let source = 0; source < flow.length; source++) {
      const rate = rates[source];
      flow[source] = rate;
      counters[ingress + source] += rate;
      total += rate;
    }
    const [hops, shares] = [this.hops[destination], this.shares[destination]];
    for (let i = 0; i < hops.length; i++) {
      const hop = hops[i];
      const rate = flow[from[hop]] * shares[i];
      counters[port[hop]] += rate;
      if (shared && last[hop] !== port[hop]) counters[last[hop]] += rate;
      flow[to[hop]] += rate;
    }
    if (destination < graph.routers) counters[egressAt(graph, destination)] += total;
    else for (const end of graph.exits[destination - graph.routers]) counters[egressAt(graph, end)] += flow[end];
  }

  /** The transpose of `count`: for each demand, the sum of `weights` over the counters that see it. */
  sumAlong(weights: Float64Array, sums: Float64Array = new Float64Array(this.reachable.length)): Float64Array {
    const { graph, atNode: onward } = this;
    const { nodes, routers } = graph;
    const { from, to, port, last, shared } = graph.adjacencies;
    const ingress = ingressAt(graph, 0);
    for (let destination = 0; destination < graph.firstLan; destination++) {
      onward.fill(0);
      for (const end of graph.exits[destination - routers] ?? []) onward[end] = weights[egressAt(graph, end)];
      const [hops, shares] = [this.hops[destination], this.shares[destination]];
      for (let i = hops.length - 1; i >= 0; i--) {
        const hop = hops[i];
        const weight = shared && last[hop] !== port[hop] ? weights[port[hop]] + weights[last[hop]] : weights[port[hop]];
        onward[from[hop]] += shares[i] * (weight + onward[to[hop]]);
      }
      const egress = destination < routers ? weights[egressAt(graph, destination)] : 0;
      for (let source = 0, pair = destination * nodes; source < routers; source++, pair++) {
        sums[pair] = weights[ingress + source] + onward[source] + egress;
      }
    }
    return sums;
  }
}
