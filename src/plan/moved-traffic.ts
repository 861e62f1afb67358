import type { TrafficClass } from '../network/model.ts';
import type { Model } from '../routing/graph.ts';
import { sentTo } from '../routing/route-class.ts';
import { Spf } from '../routing/spf.ts';
import type { MetricMove } from './types.ts';

const SHOWN = 5;
const NEGLIGIBLE = 1e-9;

/** Fills `moved` with the share of each router's traffic that takes another path under `after` than under `before`. */
function movedShares(before: Spf, after: Spf, moved: Float64Array): void {
  const { first, to } = after.graph.adjacencies;
  moved.fill(0);
  for (let rank = 0; rank < after.reached; rank++) {
    const node = after.order[rank];
    const old = before.hopCount[node];
    const now = after.hopCount[node];
    let staying = now === 0 ? 1 : 0;
    for (let i = first[node]; i < first[node] + now; i++) {
      for (let j = first[node]; j < first[node] + old; j++) {
        if (before.hops[j] === after.hops[i]) staying += (1 - moved[to[after.hops[i]]]) / Math.max(old, now);
      }
    }
    moved[node] = 1 - staying;
  }
}

function topRates<T extends { rate: number }>(items: T[]): T[] {
  return items
    .filter(({ rate }) => rate > NEGLIGIBLE)
    .sort((a, b) => b.rate - a.rate)
    .slice(0, SHOWN);
}

function busiestPeriod({ periods }: Model, trafficClass: TrafficClass): Float64Array {
  const demands = periods.map((period) => period[trafficClass]);
  if (demands.length === 1) return demands[0];
  const totals = demands.map((rates) => rates.reduce((sum, rate) => sum + rate, 0));
  return demands[totals.indexOf(Math.max(...totals))];
}

export interface Changes {
  trafficClass: TrafficClass;
  arcs: number[];
  current: Int32Array;
  planned: Int32Array;
  /** Of the nodes. */
  names: string[];
}

/** The traffic that each of these arcs' new metrics moves, with all others as planned. */
export function explainClass(model: Model, { trafficClass, arcs, current, planned, names }: Changes): MetricMove[] {
  const { graph } = model;
  const demand = busiestPeriod(model, trafficClass);
  const metric = planned.slice();
  const [before, after] = [new Spf(graph, model.maxPaths), new Spf(graph, model.maxPaths)];
  const [sent, flow, moved] = [0, 1, 2].map(() => new Float64Array(graph.nodes));
  const tallies = arcs.map((arc) => ({
    arc,
    rate: 0,
    pairs: [] as MetricMove['pairs'],
    gained: new Float64Array(graph.arcs),
  }));
  const count = (tally: (typeof tallies)[number], destination: number): void => {
    for (let source = 0; source < graph.nodes; source++) flow[source] = -sent[source];
    before.spread(flow, tally.gained);
    flow.set(sent);
    after.spread(flow, tally.gained);
    movedShares(before, after, moved);
    const toBeat = tally.pairs[SHOWN - 1]?.rate ?? 0;
    for (let source = 0; source < graph.nodes; source++) {
      const rate = sent[source] * moved[source];
      if (rate <= NEGLIGIBLE) continue;
      tally.rate += rate;
      if (rate > toBeat) tally.pairs.push({ from: names[source], to: names[destination], rate });
    }
    tally.pairs = topRates(tally.pairs);
  };
  for (let destination = 0; destination < graph.nodes; destination++) {
    if (sentTo(destination, demand, sent) === 0) continue;
    after.run(destination, metric);
    for (const tally of tallies) {
      const { arc } = tally;
      if (!after.dependsOn(arc, Math.min(current[arc], planned[arc]))) continue;
      metric[arc] = current[arc];
      before.run(destination, metric);
      metric[arc] = planned[arc];
      count(tally, destination);
    }
  }
  return tallies.map(({ arc, rate, pairs, gained }) => {
    const touched = [...gained.keys()].filter((link) => Math.abs(gained[link]) > NEGLIGIBLE);
    const arcsBy = (sign: number) => topRates(touched.map((link) => ({ link, rate: sign * gained[link] })));
    return { link: arc, class: trafficClass, rate, pairs, off: arcsBy(-1), onto: arcsBy(1) };
  });
}
