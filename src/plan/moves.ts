import { CLASSES, type TrafficClass } from '../network/model.ts';
import type { Metrics, Model } from '../routing/graph.ts';
import { Spf } from '../routing/spf.ts';
import { evaluationsIn } from '../routing/work.ts';
import type { Routing } from './failures.ts';
import type { MetricMove } from './types.ts';

/** Enough for every change of about 100 routers. */
const WORK = 4e7;
const SHOWN = 5;
const NEGLIGIBLE = 1e-9;

/** Fills `moved` with the share of each router's traffic that takes another path under `after` than under `before`. */
function movedShares(before: Spf, after: Spf, moved: Float64Array): void {
  const { to } = after.graph.adjacencies;
  moved.fill(0);
  for (const node of after.order.subarray(0, after.reached)) {
    const [old, now] = [before.hopsOf(node), after.hopsOf(node)];
    let staying = now.length === 0 ? 1 : 0;
    for (const hop of now) if (old.includes(hop)) staying += (1 - moved[to[hop]]) / Math.max(old.length, now.length);
    moved[node] = 1 - staying;
  }
}

function topRates<T extends { rate: number }>(items: T[]): T[] {
  return items
    .filter(({ rate }) => rate > NEGLIGIBLE)
    .sort((a, b) => b.rate - a.rate)
    .slice(0, SHOWN);
}

function explainClass(
  model: Model,
  names: string[],
  trafficClass: TrafficClass,
  arcs: number[],
  current: Metrics,
  planned: Metrics,
): MetricMove[] {
  const { graph } = model;
  const total = (rates: Float64Array): number => rates.reduce((sum, rate) => sum + rate, 0);
  const [demand] = model.periods.map((period) => period[trafficClass]).sort((a, b) => total(b) - total(a));
  const metric = planned[trafficClass].slice();
  const [before, after] = [new Spf(graph, model.maxPaths), new Spf(graph, model.maxPaths)];
  const moved = new Float64Array(graph.nodes);
  const tallies = arcs.map((arc) => ({
    arc,
    rate: 0,
    pairs: [] as MetricMove['pairs'],
    gained: new Float64Array(graph.arcs),
  }));
  for (let destination = 0; destination < graph.nodes; destination++) {
    const sent = moved.map((_, source) => demand[source * graph.nodes + destination]);
    if (total(sent) === 0) continue;
    after.run(destination, metric);
    for (const tally of tallies) {
      const { arc } = tally;
      const [old, now] = [current[trafficClass][arc], metric[arc]];
      if (!after.dependsOn(arc, Math.min(old, now))) continue;
      metric[arc] = old;
      before.run(destination, metric).spread(
        sent.map((rate) => -rate),
        tally.gained,
      );
      metric[arc] = now;
      after.spread(sent.slice(), tally.gained);
      movedShares(before, after, moved);
      for (let source = 0; source < graph.nodes; source++) {
        const rate = sent[source] * moved[source];
        if (rate <= NEGLIGIBLE) continue;
        tally.rate += rate;
        tally.pairs.push({ from: names[source], to: names[destination], rate });
      }
      tally.pairs = topRates(tally.pairs);
    }
  }
  return tallies.map(({ arc, rate, pairs, gained }) => {
    const arcsBy = (sign: number) => topRates(Array.from(gained, (gain, link) => ({ link, rate: sign * gain })));
    return { link: arc, class: trafficClass, rate, pairs, off: arcsBy(-1), onto: arcsBy(1) };
  });
}

/** For each changed metric, the traffic that it moves; on a large network, for those whose arcs' loads change most. */
export function explainChanges(model: Model, names: string[], current: Routing, planned: Routing): MetricMove[] {
  const most = Math.max(10, Math.floor(evaluationsIn(WORK, model) / 2));
  return CLASSES.flatMap((trafficClass) => {
    const shift = (arc: number): number =>
      Math.abs(planned.intact.load[trafficClass][arc] - current.intact.load[trafficClass][arc]);
    const arcs = [...planned.metrics[trafficClass].keys()]
      .filter((arc) => planned.metrics[trafficClass][arc] !== current.metrics[trafficClass][arc])
      .sort((a, b) => shift(b) - shift(a))
      .slice(0, most)
      .sort((a, b) => a - b);
    return arcs.length === 0 ? [] : explainClass(model, names, trafficClass, arcs, current.metrics, planned.metrics);
  });
}
