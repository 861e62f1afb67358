import { areasByRouter, capacityByRouter, nodeCount, segmentsOf } from '../../network/layout.ts';
import {
  type ByClass,
  DEFAULT_GUARDS,
  DEFAULT_HIGH_CLASS,
  DEFAULT_OBJECTIVE,
  type LinkEnd,
  type Network,
} from '../../network/model.ts';
import { platformOf } from '../../platforms/registry.ts';
import { evaluate } from '../../routing/evaluate.ts';
import { currentMetrics, modelOf } from '../../routing/graph.ts';
import { gravity } from '../../traffic/gravity.ts';
import type { Sketch } from './sketch-types.ts';

const PEAK = 0.8;
const HIGH_SHARE = 0.2;

/** As much of a network as routing reads, with no traffic. */
function networkOf(sketch: Sketch): Network {
  const { name, area = 0, stubAreas = [] } = sketch;
  const platform = platformOf('junos');
  const end = (router: number, capacity: number, metric = platform.defaultCost(capacity)): LinkEnd => {
    return { router, interface: '', assigned: false, address: null, current: { high: metric, low: metric } };
  };
  const inUse = { locked: false, drained: false };
  const links = sketch.links.map(({ routers, capacity, metric, secondary, area: own = area }) => {
    const [first, second] = routers.map((router, side) => end(router, capacity, metric?.[side]));
    return {
      ...inUse,
      ends: [first, second] as [LinkEnd, LinkEnd],
      area: own,
      secondary,
      capacity,
      delay: 0,
      srlg: [],
    };
  });
  const lans = (sketch.lans ?? []).map((lan, index) => ({
    name: String(index),
    area: lan.area ?? area,
    srlg: [],
    ports: lan.ports.map(({ router, capacity, metric }) => ({ ...inUse, ...end(router, capacity, metric), capacity })),
  }));
  const plain = { platform: platform.name, host: null, loopback: null, location: null, edge: [], isNew: false };
  const routers = sketch.routers.map(({ name }) => ({ ...plain, name, area, maxPaths: 2 ** 16 }));
  const topology = { routers, links, lans, exits: [] };
  for (const [index, [lowest = area]] of areasByRouter(routers.length, segmentsOf(topology)).entries()) {
    routers[index].area = sketch.routers[index].area ?? lowest;
  }
  const settings = { objective: DEFAULT_OBJECTIVE, guards: DEFAULT_GUARDS, paper: {}, high: DEFAULT_HIGH_CLASS };
  const traffic = { periods: [], growth: 1, modelled: true, unsteered: false };
  const ospf = { process: 1, area };
  return { name, ...topology, stubAreas, ...settings, ...traffic, topologies: 2, ospf, statedDeployed: false };
}

/** Gravity totals in Mbit/s that load the network enough for a plan to show something, and overload nothing. */
export function sampleTraffic(sketch: Sketch): ByClass<number> {
  const network = networkOf(sketch);
  const capacities = capacityByRouter(network);
  const weights = Array.from({ length: nodeCount(network) }, (_, node) => capacities[node] ?? 0);
  const low = gravity(1, weights) ?? new Float64Array(weights.length ** 2);
  const periods = [{ name: '', high: new Float64Array(low.length), low }];
  const { score } = evaluate(modelOf({ ...network, periods }), currentMetrics(network));
  const total = PEAK / score.maxUtilization;
  const round = (share: number) => Number((total * share).toPrecision(2));
  return { high: round(HIGH_SHARE), low: round(1 - HIGH_SHARE) };
}
