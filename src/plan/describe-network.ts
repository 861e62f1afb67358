import { segmentsOf } from '../network/layout.ts';
import { byClass, type Link, type LinkEnd, type Network } from '../network/model.ts';
import type { Evaluation } from '../routing/evaluate.ts';
import type { Routing } from './failures.ts';
import type { Plan, PlanLan, PlanLink, PlanRouter } from './types.ts';

export interface Loads {
  current: Evaluation;
  planned: Routing;
  single?: Routing;
}

function loadOn({ load, utilization }: Evaluation, arc: number): PlanLink['before'] {
  return { load: byClass((trafficClass) => load[trafficClass][arc]), utilization: utilization[arc] };
}

function describeEnd(
  end: LinkEnd,
  { capacity, locked, drained, down }: Pick<Link, 'capacity' | 'locked' | 'drained' | 'down'>,
) {
  return { interface: end.interface, assigned: end.assigned, capacity, locked, drained, ...(down && { down }) };
}

function describeArc(end: LinkEnd, arc: number, { current, planned, single }: Loads) {
  return {
    current: byClass((trafficClass) => end.current[trafficClass]),
    metric: byClass((trafficClass) => planned.metrics[trafficClass][arc]),
    ...loadOn(planned.intact, arc),
    before: loadOn(current, arc),
    single: single ? { metric: single.metrics.low[arc], ...loadOn(single.intact, arc) } : null,
  };
}

function describeLinks({ links, routers }: Network, loads: Loads): PlanLink[] {
  return links.flatMap((link, index) => {
    const { ends, area, secondary, delay, description } = link;
    return ends.map((end, side) => ({
      from: routers[end.router].name,
      to: routers[ends[1 - side].router].name,
      ...describeEnd(end, link),
      area,
      ...(secondary && { secondary: secondary.map((further) => ({ ...further, metric: further.metric[side] })) }),
      delay,
      ...(description && { description }),
      ...describeArc(end, 2 * index + side, loads),
    }));
  });
}

function describeLans({ links, lans, routers }: Network, loads: Loads): PlanLan[] {
  const { current, planned, single } = loads;
  let segment = links.length;
  return lans.map(({ name, area, description, ports }) => ({
    name,
    area,
    ...(description && { description }),
    ports: ports.map((port) => {
      const sent = 2 * segment++;
      const received = loadOn(planned.intact, sent + 1);
      return {
        router: routers[port.router].name,
        ...describeEnd(port, port),
        ...(port.addressAssigned && { addressAssigned: true }),
        ...describeArc(port, sent, loads),
        loadIn: received.load,
        utilizationIn: received.utilization,
        beforeIn: loadOn(current, sent + 1),
        singleIn: single ? loadOn(single.intact, sent + 1) : null,
      };
    }),
  }));
}

/** What joins the routers, with its metrics and loads. */
export function describeNetwork(network: Network, loads: Loads): Pick<Plan, 'links' | 'lans' | 'stubAreas'> {
  const nameOf = (router: number): string => network.routers[router].name;
  return {
    links: describeLinks(network, loads),
    lans: describeLans(network, loads),
    stubAreas: network.stubAreas.map((stub) => ({
      ...stub,
      borders: stub.borders.map((border) => ({ ...border, router: nameOf(border.router) })),
    })),
  };
}

export function describeRouters(network: Network, configured: ReadonlyMap<string, unknown>): PlanRouter[] {
  const { routers, high, ospf } = network;
  const ends = segmentsOf(network).flatMap((segment) => segment.ends.filter((end) => end !== null));
  return routers.map(
    ({ name, platform, description, host, configFile, loopback, area, location, isNew, edge, maxPaths }, index) => ({
      name,
      platform,
      ...(description && { description }),
      host,
      ...(configFile !== undefined && { configFile }),
      loopback,
      area,
      location,
      maxPaths,
      new: isNew,
      basis: configured.has(name) ? 'config' : 'inventory',
      scope: {
        links: ends.filter((end) => end.router === index).map((end) => end.interface),
        edge,
        topologies: [high.topology],
        process: ospf.process,
      },
      before: [],
      after: [],
      config: '',
      diff: '',
      steps: [],
    }),
  );
}
