import { demandsFor } from './engine/demands.ts';
import { Flows } from './engine/flows.ts';
import { FailureSla, touchedRouters } from './failure-sla.ts';
import { DOWN, endsOf, type Model } from './graph.ts';
import type { Routed, RouteRequest } from './route-class.ts';
import { Spf } from './spf.ts';

/** The engine rounds each demand and each split. Up to this many quanta an arc are not traffic. */
const ROUNDING = 16;

export interface Outage {
  links: number[];
  /** A failed router neither sends nor receives. */
  router?: number;
}

export interface OutageRequest extends RouteRequest {
  outages: Outage[];
  /** Per period: what the plain evaluator finds cut off before any of them. */
  cutOff: number[];
}

/** Takes the load of a failed router's own traffic off `load`, and gives how much of that traffic is cut off. */
function dropOwnTraffic(toRouter: Spf, router: number, demand: Float64Array, load: Float64Array): number {
  const { graph } = toRouter;
  const { nodes } = graph;
  const received = new Float64Array(nodes).map((_, source) => -demand[source * nodes + router]);
  // Inside a stub area, it still follows the default route as far as a border.
  let cutOff = -toRouter.spread(received, load);
  for (let arc = 0; arc < load.length; arc++) load[arc] = Math.max(load[arc], 0);
  for (let to = 0; to < nodes; to++) if (!endsOf(graph, to).includes(router)) cutOff += demand[router * nodes + to];
  return cutOff;
}

/** What `routeAfresh` would give under each outage, by the incremental engine. */
export function routeUnderFailures(model: Model, request: OutageRequest): Routed[][] {
  const { trafficClass, metric, timed, outages, cutOff } = request;
  const { graph, periods, maxPaths = new Int32Array(graph.nodes).fill(graph.arcs) } = model;
  const matrices = periods.map((period) => period[trafficClass]);
  const flows = new Flows(graph, maxPaths, demandsFor(model, [trafficClass]), metric);
  const { quantum } = flows.demands;
  const lostBefore = flows.lost.slice();
  const loadIn = (period: number): Float64Array =>
    flows.load.subarray(period * graph.arcs, (period + 1) * graph.arcs).map((quanta) => quanta * quantum[period]);
  const slas = timed ? matrices.map((demand, period) => new FailureSla(model, flows, demand, loadIn(period))) : [];
  const spf = new Spf(graph, maxPaths);
  return outages.map(({ links, router }) => {
    const left = metric.slice();
    for (const arc of links.flatMap((link) => [2 * link, 2 * link + 1])) {
      left[arc] = DOWN;
      flows.set(arc, DOWN);
    }
    if (router !== undefined) spf.run(router, left);
    const touched = timed && touchedRouters(flows, graph.routers);
    const routed = matrices.map((demand, period): Routed => {
      const load = loadIn(period);
      const own = router === undefined ? 0 : dropOwnTraffic(spf, router, demand, load);
      const significant = (rate: number): number =>
        Math.abs(rate) > ROUNDING * graph.arcs * quantum[period] ? rate : 0;
      const more = significant((flows.lost[period] - lostBefore[period]) * quantum[period] - own);
      return {
        load,
        cutOff: more === 0 ? cutOff[period] : Math.max(0, significant(cutOff[period] + more)),
        ...(touched && { sla: slas[period].measure(load, touched, router) }),
      };
    });
    flows.undo();
    return routed;
  });
}
