import { type Graph, type Model, sameMetrics } from './graph.ts';
import type { Routed, RouteRequest } from './route-class.ts';

/** Bytes of loads and metrics kept. */
const ROOM = 64e6;

/** Begins to route a class, perhaps on another thread, and gives a function that waits for the result. */
export type StartRouting = (request: RouteRequest) => () => Routed[];

interface Entry extends RouteRequest {
  result: () => Routed[];
}

function keyOf({ trafficClass, metric }: RouteRequest): number {
  let hash = trafficClass.length;
  for (let arc = 0; arc < metric.length; arc++) hash = Math.imul(hash ^ (hash >>> 15) ^ metric[arc], 0x01000193);
  return hash;
}

/** The plain evaluator's results for one model, so that it need not route the same metrics twice. */
class Memo {
  readonly model: Model;
  private readonly start: StartRouting;
  private readonly entries = new Map<number, Entry>();

  constructor(model: Model, start: StartRouting) {
    this.model = model;
    this.start = start;
  }

  /** Callers share the result, and must not change it. */
  ask(request: RouteRequest): () => Routed[] {
    const { entries, model } = this;
    const key = keyOf(request);
    const known = entries.get(key);
    const isSame = known?.trafficClass === request.trafficClass && sameMetrics(known.metric, request.metric);
    if (isSame && (known.timed || !request.timed)) return known.result;
    const own = { ...request, metric: request.metric.slice() };
    const result = this.start(own);
    entries.set(key, { ...own, result });
    const bytes = entries.size * (1000 + model.graph.arcs * (4 + 8 * model.periods.length));
    if (bytes > ROOM) entries.delete(entries.keys().next().value as number);
    return result;
  }
}

const memos = new WeakMap<Graph, Memo>();

/** From now on, each class is routed once for each set of metrics, by `start`. The model must not change. */
export function memoize(model: Model, start: StartRouting): void {
  memos.set(model.graph, new Memo(model, start));
}

export function memoOf({ graph, periods, maxPaths, objective }: Model): Memo | undefined {
  const memo = memos.get(graph);
  const own = memo?.model;
  return own?.periods === periods && own.maxPaths === maxPaths && own.objective === objective ? memo : undefined;
}
