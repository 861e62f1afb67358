import { areasByRouter, segmentsOf } from '../../network/layout.ts';
import {
  DEFAULT_GUARDS,
  DEFAULT_HIGH_CLASS,
  DEFAULT_OBJECTIVE,
  type Link,
  type LinkEnd,
  type Network,
} from '../../network/model.ts';
import { platformOf } from '../../platforms/registry.ts';
import type { Sketch, SketchPort } from './sketch-types.ts';

function endOf({ router, capacity, metric, interface: name = '' }: SketchPort): LinkEnd {
  const low = metric ?? platformOf('junos').defaultCost(capacity);
  return { router, interface: name, assigned: false, address: null, current: { high: low, low } };
}

/** As much of a network as its routes depend on, with no traffic. */
export function networkOf(sketch: Sketch): Network {
  const { name, area = 0, stubAreas = [] } = sketch;
  const inUse = { locked: false, drained: false };
  const links = sketch.links.map(({ routers, interfaces, capacity, metric, secondary, area: own = area }): Link => {
    const [first, second] = routers.map((router, side) =>
      endOf({ router, capacity, metric: metric?.[side], interface: interfaces?.[side] }),
    );
    return { ...inUse, ends: [first, second], area: own, secondary, capacity, delay: 0, srlg: [] };
  });
  const lans = (sketch.lans ?? []).map((lan, index) => ({
    name: String(index),
    area: lan.area ?? area,
    srlg: [],
    ports: lan.ports.map((port) => ({ ...inUse, ...endOf(port), capacity: port.capacity })),
  }));
  const routers = sketch.routers.map(({ name, platform = 'junos', loopback = null, edge = [] }) => {
    return { name, platform, loopback, edge, area, host: null, location: null, isNew: false, maxPaths: 2 ** 16 };
  });
  const topology = { routers, links, lans, exits: [] };
  for (const [index, [lowest = area]] of areasByRouter(routers.length, segmentsOf(topology)).entries()) {
    routers[index].area = sketch.routers[index].area ?? lowest;
  }
  const settings = { objective: DEFAULT_OBJECTIVE, guards: DEFAULT_GUARDS, paper: {}, high: DEFAULT_HIGH_CLASS };
  const traffic = { periods: [], growth: 1, modelled: true, unsteered: false };
  const ospf = { process: 1, area };
  return { name, ...topology, stubAreas, ...settings, ...traffic, topologies: 2, ospf, statedDeployed: false };
}
