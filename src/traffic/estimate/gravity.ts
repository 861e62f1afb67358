import { arcsOut } from '../../routing/graph.ts';
import { egressAt, ingressAt, type Routes } from './routes.ts';

/** Mbit/s that enter and leave the network at each router. */
export interface Masses {
  ingress: Float64Array;
  egress: Float64Array;
}

const SCALINGS = 8;
/** Of the traffic on a router's links, the share guessed to start or end there if its edge has no counter. */
const GUESSED_SHARE = { alone: 0.5, amongMeasured: 0.1 };

/** The edge counters, with a guess from the router's links for each that is missing. */
export function massesOf({ graph }: Routes, counters: Float64Array): Masses {
  const known = counters.subarray(0, graph.arcs).filter((rate) => rate >= 0);
  const typical = known.reduce((sum, rate) => sum + rate, 0) / known.length || 1;
  const load = (arc: number) => (counters[arc] >= 0 ? counters[arc] : typical);
  const measured = counters.subarray(graph.arcs).filter((rate) => rate >= 0).length;
  const share = measured >= graph.nodes ? GUESSED_SHARE.amongMeasured : GUESSED_SHARE.alone;
  const masses = { ingress: new Float64Array(graph.nodes), egress: new Float64Array(graph.nodes) };
  for (let router = 0; router < graph.nodes; router++) {
    let [sent, received] = [0, 0];
    for (const arc of arcsOut(graph, router)) [sent, received] = [sent + load(arc), received + load(arc ^ 1)];
    const own = share * Math.min(sent, received);
    const [ingress, egress] = [counters[ingressAt(graph, router)], counters[egressAt(graph, router)]];
    masses.ingress[router] = ingress >= 0 ? ingress : own + Math.max(0, sent - received);
    masses.egress[router] = egress >= 0 ? egress : own + Math.max(0, received - sent);
  }
  return masses;
}

/**
 * Demands in proportion to what enters at one router and leaves at the other, scaled so that they add up to both. An edge
 * counter also sees traffic that leaves by the router that it came in at; `local` is the weight of that pair.
 */
export function gravity({ graph: { nodes }, reachable }: Routes, masses: Masses, local: number): Float64Array {
  const { ingress, egress } = masses;
  const demands = new Float64Array(reachable);
  for (let router = 0; router < nodes; router++) demands[router * (nodes + 1)] = local;
  let factors = ingress;
  for (let round = 0; round < SCALINGS; round++) {
    const sent = new Float64Array(nodes);
    for (let to = 0; to < nodes; to++) {
      const row = demands.subarray(to * nodes, (to + 1) * nodes);
      let received = 0;
      for (let from = 0; from < nodes; from++) received += row[from] * factors[from];
      const factor = received && egress[to] / received;
      for (let from = 0; from < nodes; from++) {
        row[from] *= factors[from] * factor;
        sent[from] += row[from];
      }
    }
    factors = sent.map((rate, from) => rate && ingress[from] / rate);
  }
  return demands;
}
