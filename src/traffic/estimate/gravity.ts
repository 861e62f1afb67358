import { arcsOut, endsOf, type Graph } from '../../routing/graph.ts';
import { egressAt, ingressAt, type Routes } from './routes.ts';

/** Mbit/s that enter and leave the network at each router. */
export interface Masses {
  ingress: Float64Array;
  egress: Float64Array;
}

/** What edge counters leave open. */
export interface Shape {
  /** The weight of traffic that leaves by the router that it came in at, which they see too. */
  local: number;
  /** The share of what leaves at an exit's routers that is bound for the exit. */
  leaving: number;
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
  const share = measured >= graph.routers ? GUESSED_SHARE.amongMeasured : GUESSED_SHARE.alone;
  const masses = { ingress: new Float64Array(graph.routers), egress: new Float64Array(graph.routers) };
  for (let router = 0; router < graph.routers; router++) {
    let [sent, received] = [0, 0];
    for (const arc of arcsOut(graph, router)) [sent, received] = [sent + load(arc), received + load(arc ^ 1)];
    const own = share * Math.min(sent, received);
    const [ingress, egress] = [counters[ingressAt(graph, router)], counters[egressAt(graph, router)]];
    masses.ingress[router] = ingress >= 0 ? ingress : own + Math.max(0, sent - received);
    masses.egress[router] = egress >= 0 ? egress : own + Math.max(0, received - sent);
  }
  return masses;
}

/** What goes to each router and then to each exit. A router of several exits gives each an equal part. */
function destinationMasses({ exits }: Graph, egress: Float64Array, leaving: number): number[] {
  const counts = Array.from(egress, (_, router) => exits.filter((ends) => ends.includes(router)).length);
  return [
    ...egress.map((rate, router) => (counts[router] > 0 ? (1 - leaving) * rate : rate)),
    ...exits.map((ends) => ends.reduce((sum, end) => sum + (leaving * egress[end]) / counts[end], 0)),
  ];
}

/** Demands in proportion to what enters at one router and leaves at the destination, scaled so that they add up to both. */
export function gravity(routes: Routes, masses: Masses, shape: Shape): Float64Array {
  const { nodes, routers, firstLan } = routes.graph;
  const { ingress } = masses;
  const egress = destinationMasses(routes.graph, masses.egress, shape.leaving);
  const demands = new Float64Array(routes.reachable);
  for (let to = 0; to < firstLan; to++) {
    for (const end of endsOf(routes.graph, to)) demands[to * nodes + end] = shape.local;
  }
  let factors = ingress;
  for (let round = 0; round < SCALINGS; round++) {
    const sent = new Float64Array(routers);
    for (let to = 0; to < firstLan; to++) {
      const row = demands.subarray(to * nodes, (to + 1) * nodes);
      let received = 0;
      for (let from = 0; from < routers; from++) received += row[from] * factors[from];
      const factor = received && egress[to] / received;
      for (let from = 0; from < routers; from++) {
        row[from] *= factors[from] * factor;
        sent[from] += row[from];
      }
    }
    factors = sent.map((rate, from) => rate && ingress[from] / rate);
  }
  return demands;
}
