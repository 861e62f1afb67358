import { type Diagnostic, warning } from '../network/diagnostics.ts';
import { byClass, CLASSES, type Network, type TrafficClass } from '../network/model.ts';
import { listOf } from '../network/wording.ts';
import { largest } from '../routing/evaluate.ts';
import type { Metrics, Model } from '../routing/graph.ts';
import { Spf } from '../routing/spf.ts';
import type { PlanExit } from './types.ts';

/** Per period, all the traffic for an exit that comes to each router. `spf` has been run to it. */
function flowsTo({ graph, periods }: Model, spf: Spf, node: number, trafficClass: TrafficClass): Float64Array[] {
  return periods.map((period) => {
    const flow = Float64Array.from(
      { length: graph.nodes },
      (_, from) => period[trafficClass][from * graph.nodes + node],
    );
    spf.spread(flow, new Float64Array(graph.arcs));
    return flow;
  });
}

export function describeExits(
  { exits, routers }: Network,
  model: Model,
  current: Metrics,
  planned: Metrics,
): PlanExit[] {
  const spf = new Spf(model.graph, model.maxPaths);
  return exits.map((exit, index) => {
    const node = routers.length + index;
    const [before, after] = [current, planned].map((metrics) =>
      byClass((name) => flowsTo(model, spf.run(node, metrics[name]), node, name)),
    );
    const leaving = exit.routers.map((router) => {
      const [today, load] = [before, after].map((flows) =>
        byClass((name) => largest(flows[name].map((flow) => flow[router]))),
      );
      return { router: routers[router].name, before: today, load };
    });
    return { name: exit.name, routers: leaving.map(({ router }) => router), leaving };
  });
}

/** Routers that split an exit's traffic in a way that no single one of its routers would have them do. */
function tiedRouters(model: Model, members: number[], node: number, metrics: Metrics): number[] {
  const { graph, maxPaths } = model;
  const [all, one] = [new Spf(graph, maxPaths), new Spf(graph, maxPaths)];
  return CLASSES.flatMap((name) => {
    const flows = flowsTo(model, all.run(node, metrics[name]), node, name);
    const split = [...all.hopCount.keys()].filter(
      (router) => all.hopCount[router] > 1 && flows.some((flow) => flow[router] > 0),
    );
    const alone = new Set<number>();
    for (const member of split.length > 0 ? members : []) {
      one.run(member, metrics[name]);
      for (const router of split) {
        if (one.distance[router] === all.distance[router] && one.hopCount[router] === all.hopCount[router])
          alone.add(router);
      }
    }
    return split.filter((router) => !alone.has(router));
  });
}

/** BGP installs one path unless it is told otherwise, and the model shares between equally near exits. */
export function exitTieWarnings({ exits, routers }: Network, model: Model, metrics: Metrics): Diagnostic[] {
  return exits.flatMap(({ name, routers: members, position }, index) => {
    const tied = [...new Set(tiedRouters(model, members, routers.length + index, metrics))].sort((a, b) => a - b);
    if (tied.length === 0) return [];
    const message = `The figures share traffic for ${name} between equally near exits at ${listOf(tied.map((router) => routers[router].name))}`;
    const junos = tied.some((router) => routers[router].platform === 'junos') ? ' Junos has none in a topology.' : '';
    const hint = `A BGP route is shared only with multipath; otherwise one exit takes it all.${junos}`;
    return warning('exit-tie', message, { position, hint });
  });
}
