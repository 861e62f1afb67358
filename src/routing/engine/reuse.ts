import type { Graph } from '../graph.ts';
import type { Demands } from './demands.ts';
import { Flows } from './flows.ts';

// On a large network, flows take a hundred megabytes and as long to build as a thousand moves. In one area they depend on
// the metrics alone, so a thread can repair those that it has finished with, and no result shows that it did.

/** Bytes that a thread keeps between uses. */
const ROOM = 300e6;

/** Oldest first. */
let spare: Flows[] = [];
let inUse: Flows[] | undefined;

function differences(a: Int32Array, b: Int32Array): number {
  return a.reduce((count, metric, arc) => count + Number(metric !== b[arc]), 0);
}

export function flowsFor(graph: Graph, maxPaths: Int32Array, demands: Demands, metric: Int32Array): Flows {
  if (!inUse || graph.areas) return new Flows(graph, maxPaths, demands, metric);
  const [nearest] = spare
    .filter((each) => each.graph === graph && each.demands === demands && differences(each.maxPaths, maxPaths) === 0)
    .sort((a, b) => differences(a.metric, metric) - differences(b.metric, metric));
  spare = spare.filter((each) => each !== nearest);
  nearest?.moveTo(metric);
  const flows = nearest ?? new Flows(graph, maxPaths, demands, metric);
  inUse.push(flows);
  return flows;
}

/** Runs `task`, whose result must hold no flows: those that it built may be used again afterwards. */
export function reusingFlows<T>(task: () => T): T {
  const outer = inUse;
  const own: Flows[] = [];
  inUse = own;
  try {
    const result = task();
    spare.push(...own.reverse());
    while (spare.reduce((sum, each) => sum + each.bytes, 0) > ROOM) spare.shift();
    return result;
  } finally {
    inUse = outer;
  }
}

export function dropSpareFlows(): void {
  spare = [];
}
