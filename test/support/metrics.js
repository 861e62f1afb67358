import { CLASSES } from '../../src/network/model.ts';
import { Spf } from '../../src/routing/spf.ts';

export const KINDS = ['load', 'sla', 'utilization'];

/** The arcs on which two lists of metrics differ. */
export function changedArcs(metric, current) {
  return [...metric.keys()].filter((arc) => metric[arc] !== current[arc]);
}

/** Next hops that carry traffic beyond their routers' ECMP limits, over every class, period and destination. */
export function excessPaths({ graph, periods, maxPaths }, metrics) {
  const { nodes, arcs } = graph;
  const [spf, installed] = [new Spf(graph), new Spf(graph, maxPaths)];
  let excess = 0;
  for (const name of CLASSES) {
    for (let to = 0; to < nodes; to++) {
      for (const each of [spf, installed]) each.run(to, metrics[name]);
      for (const period of periods) {
        const flow = Float64Array.from({ length: nodes }, (_, from) => period[name][from * nodes + to]);
        installed.spread(flow, new Float64Array(arcs));
        for (const [node, held] of flow.entries()) {
          if (held > 0) excess += Math.max(0, spf.hopCount[node] - maxPaths[node]);
        }
      }
    }
  }
  return excess;
}
