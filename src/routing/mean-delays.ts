import type { Flows } from './engine/flows.ts';
import { COUNT, HOPS } from './engine/records.ts';
import type { Graph } from './graph.ts';

/** Every router's mean delay to one destination at a time, along the routes that the engine holds. */
export class MeanDelays {
  private readonly flows: Flows;
  private readonly routers: number;
  /** Per slot: the routers, each after the next hops that it had at first. Few then have to wait for another. */
  private readonly order: Uint16Array;
  private readonly mean: Float64Array;
  /** A router's `mean` is valid where this holds the present `visit`. */
  private readonly seen: Int32Array;
  private visit = 0;

  constructor({ nodes, routers }: Graph, flows: Flows) {
    const slots = flows.demands.destinations.length;
    const { table, stride } = flows.paths;
    this.flows = flows;
    this.routers = routers;
    this.order = new Uint16Array(slots * routers);
    this.mean = new Float64Array(nodes);
    this.seen = new Int32Array(nodes);
    const { first, peer } = flows.wiring;
    let listed = 0;
    const list = (base: number, node: number): void => {
      this.seen[node] = this.visit;
      for (let word = HOPS, start = first[node]; word < stride; word++, start += 32) {
        for (let bits = table[base + node * stride + word]; bits !== 0; bits &= bits - 1) {
          const next = peer[start + 31 - Math.clz32(bits & -bits)];
          if (this.seen[next] !== this.visit) list(base, next);
        }
      }
      this.order[listed++] = node;
    };
    for (let slot = 0; slot < slots; slot++) {
      this.visit++;
      for (let node = 0; node < routers; node++) if (this.seen[node] !== this.visit) list(flows.baseOf(slot), node);
    }
  }

  /** 0 for a router with no route. Valid until the next call. */
  to(slot: number, delays: Float64Array): Float64Array {
    const { order, routers, mean, seen, flows } = this;
    const { table, stride } = flows.paths;
    const { first, peer, port, shared } = flows.wiring;
    const base = flows.baseOf(slot);
    const visit = ++this.visit;
    for (let rank = slot * routers, end = rank + routers; rank < end; rank++) {
      const node = order[rank];
      const at = base + node * stride;
      const bits = table[at + HOPS];
      const position = first[node] + 31 - Math.clz32(bits);
      // Most routers have one next hop, whose own delay is known by now.
      if (table[at + COUNT] === 1 && bits !== 0 && !shared && seen[peer[position]] === visit) {
        mean[node] = delays[port[position]] + mean[peer[position]];
        seen[node] = visit;
      } else if (seen[node] !== visit) this.average(base, node, delays);
    }
    return mean;
  }

  private average(base: number, node: number, delays: Float64Array): void {
    const { mean, seen, flows } = this;
    const { table, stride } = flows.paths;
    const { first, peer, port, onward } = flows.wiring;
    const at = base + node * stride;
    const count = Math.min(table[at + COUNT], flows.maxPaths[node]);
    let sum = 0;
    for (let word = HOPS, start = first[node], left = count; word < stride; word++, start += 32) {
      for (let bits = table[at + word]; bits !== 0 && left > 0; bits &= bits - 1, left--) {
        const position = start + 31 - Math.clz32(bits & -bits);
        if (seen[peer[position]] !== this.visit) this.average(base, peer[position], delays);
        sum += delays[port[position]] + mean[peer[position]];
        if (onward[position] >= 0) sum += delays[onward[position]];
      }
    }
    seen[node] = this.visit;
    mean[node] = count === 0 ? 0 : sum / count;
  }
}
