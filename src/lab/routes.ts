import { setTimeout as sleep } from 'node:timers/promises';
import { type ByClass, byClass, CLASSES, type Network, type TrafficClass } from '../network/model.ts';
import { KERNEL_TABLE } from '../platforms/bird/change/render.ts';
import { type Metrics, modelOf } from '../routing/graph.ts';
import { Spf } from '../routing/spf.ts';
import type { Lab } from './lab.ts';
import { run } from './programs.ts';

/** The arcs by which each router reaches each other, at `[router][destination]`, ascending. */
export type NextHops = number[][][];

export interface Mismatch {
  class: TrafficClass;
  router: string;
  destination: string;
  /** Each next hop as "neighbour (interface)". */
  predicted: string[];
  found: string[];
}

interface KernelRoute {
  dst: string;
  table?: string;
  dev?: string;
  nexthops?: { dev: string; weight: number }[];
}

/** On a busy machine, a router may need this many more looks to bring its kernel tables up to date. */
const LOOKS = 6;

export function predictHops(network: Network, metrics: Metrics): ByClass<NextHops> {
  const spf = new Spf(modelOf(network).graph);
  return byClass((trafficClass) => {
    const hops: NextHops = network.routers.map(() => []);
    for (const destination of network.routers.keys()) {
      spf.run(destination, metrics[trafficClass]);
      for (const [router, row] of hops.entries()) row.push([...spf.nextHops(router)].sort((a, b) => a - b));
    }
    return hops;
  });
}

/** What the kernels would do with a packet for each loopback. */
export async function readHops(lab: Lab): Promise<ByClass<NextHops>> {
  const { routers, links } = lab.network;
  const arcs = new Map(links.flatMap(({ ends }) => ends).map((end, arc) => [`${end.router} ${end.interface}`, arc]));
  const tables = await lab.eachRouter(async (router) => {
    const args = ['-n', lab.namespace(router), '-4', '-N', '-j', 'route', 'show', 'table', 'all'];
    const routes = JSON.parse(await run('ip', args)) as KernelRoute[];
    return new Map(routes.map((route) => [`${route.table ?? 254} ${route.dst}`, route]));
  });
  return byClass((trafficClass) =>
    tables.map((routes, router) =>
      routers.map(({ loopback }) => {
        const route = routes.get(`${trafficClass === 'high' ? KERNEL_TABLE : 254} ${loopback}`);
        // A next hop counts as often as its weight, so that an uneven split cannot pass for an even one.
        const devices = route?.nexthops?.flatMap(({ dev, weight }) => Array<string>(weight).fill(dev)) ?? [route?.dev];
        return devices.flatMap((device) => arcs.get(`${router} ${device}`) ?? []).sort((a, b) => a - b);
      }),
    ),
  );
}

function mismatchesOf(network: Network, trafficClass: TrafficClass, predicted: NextHops, found: NextHops): Mismatch[] {
  const { routers, links } = network;
  const describe = (arc: number) => {
    const { ends } = links[arc >> 1];
    return `${routers[ends[1 - (arc & 1)].router].name} (${ends[arc & 1].interface})`;
  };
  return routers.flatMap(({ name, maxPaths }, router) =>
    routers.flatMap((other, destination) => {
      const [wanted, has] = [predicted[router][destination], found[router][destination]];
      // Past its limit, which of the next hops BIRD keeps is its own affair.
      const same =
        has.length === Math.min(wanted.length, maxPaths) &&
        new Set(has.filter((arc) => wanted.includes(arc))).size === has.length;
      if (same) return [];
      return {
        class: trafficClass,
        router: name,
        destination: other.name,
        predicted: wanted.map(describe),
        found: has.map(describe),
      };
    }),
  );
}

/** A class that is not listed has no table of its own, so none of its routes may be left. */
export async function compareHops(lab: Lab, metrics: Metrics, classes: readonly TrafficClass[]): Promise<Mismatch[]> {
  const hops = predictHops(lab.network, metrics);
  const predicted = byClass((name) =>
    classes.includes(name) ? hops[name] : hops[name].map((row) => row.map(() => [])),
  );
  for (let look = 1; ; look++) {
    const found = await readHops(lab);
    const wrong = CLASSES.flatMap((name) => mismatchesOf(lab.network, name, predicted[name], found[name]));
    if (wrong.length === 0 || look === LOOKS) return wrong;
    await sleep(1000, undefined, { signal: lab.signal });
  }
}
