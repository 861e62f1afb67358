import { setTimeout as sleep } from 'node:timers/promises';
import { Netmask } from 'netmask';
import { type ByClass, byClass, CLASSES, type RouteKind, type TrafficClass } from '../network/model.ts';
import { KERNEL_TABLE } from '../platforms/bird/change/render.ts';
import type { Metrics } from '../routing/graph.ts';
import { UPLINK } from './addresses.ts';
import type { Lab } from './lab.ts';
import { type Destination, destinationsOf, endsByAddress, type NextHops, predictHops } from './prediction.ts';
import { run } from './programs.ts';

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
  gateway?: string;
  nexthops?: { gateway?: string; weight: number }[];
}

/** A router's kernel tables, each by prefix. */
type Tables = ByClass<Map<string, KernelRoute>>;

const DEFAULT = 'default';

/** On a busy machine, a router may need this many more looks to bring its kernel tables up to date. */
const LOOKS = 6;

function readTables(lab: Lab): Promise<Tables[]> {
  return lab.eachRouter(async (router) => {
    const args = ['-n', lab.namespace(router), '-4', '-N', '-j', 'route', 'show', 'table', 'all'];
    const routes = JSON.parse(await run('ip', args)) as KernelRoute[];
    return byClass((name) => {
      const own = routes.filter(({ table = '254' }) => Number(table) === (name === 'high' ? KERNEL_TABLE : 254));
      return new Map(own.map((route) => [route.dst, route]));
    });
  });
}

/** With `fallsBack`, a miss in the high table goes on to the main one. A default route comes after both. */
function lookUp(tables: Tables, name: TrafficClass, { prefix }: Destination, fallsBack: boolean) {
  const searched = fallsBack ? [tables[name], tables.low] : [tables[name]];
  return [prefix, DEFAULT].flatMap((key) => searched.flatMap((table) => table.get(key) ?? [])).at(0);
}

/** A next hop counts as often as its weight, so that an uneven split cannot pass for an even one. */
function gatewaysOf(route: KernelRoute | undefined): string[] {
  const all = route?.nexthops?.flatMap(({ gateway, weight }) => Array(weight).fill(gateway)) ?? [route?.gateway];
  return all.filter((gateway) => gateway !== undefined).sort();
}

/** What each kernel table holds for each destination. */
export async function readHops(lab: Lab): Promise<ByClass<NextHops>> {
  const [tables, destinations] = [await readTables(lab), destinationsOf(lab)];
  return byClass((name) => tables.map((own) => destinations.map((to) => gatewaysOf(lookUp(own, name, to, false)))));
}

function describer({ network }: Lab): (router: number, gateway: string) => string {
  const ends = endsByAddress(network);
  return (router, gateway) => {
    const far = ends.get(gateway);
    if (!far) return `outside (${UPLINK})`;
    const near = [...ends.values()].find(
      (end) => end.router === router && new Netmask(String(end.address)).contains(gateway),
    );
    return `${network.routers[far.router].name} (${near?.interface})`;
  };
}

/** A class that is not listed has no table of its own, so none of its routes may be left. */
export async function compareHops(
  lab: Lab,
  metrics: Metrics,
  classes: readonly TrafficClass[],
  carried: readonly RouteKind[] = [],
): Promise<Mismatch[]> {
  const [predicted, destinations, describe] = [predictHops(lab, metrics, carried), destinationsOf(lab), describer(lab)];
  const mismatchesOn = (router: number, tables: Tables, name: TrafficClass): Mismatch[] =>
    destinations.flatMap((destination, index) => {
      if (index === router) return [];
      const { kind } = destination;
      const hasTable = classes.includes(name);
      const route = lookUp(tables, name, destination, hasTable && kind !== 'loopback' && !carried.includes(kind));
      const [wanted, has] = [hasTable ? predicted[name][router][index] : [], gatewaysOf(route)];
      if (wanted === null) return [];
      // A router that follows a default route cannot know that the destination is cut off.
      if (
        hasTable &&
        wanted.length === 0 &&
        (route?.dst === DEFAULT || (kind !== 'loopback' && tables[name].has(DEFAULT)))
      )
        return [];
      // Past its limit, which of the next hops BIRD keeps is its own affair.
      const same =
        has.length === Math.min(wanted.length, lab.network.routers[router].maxPaths) &&
        new Set(has.filter((gateway) => wanted.includes(gateway))).size === has.length;
      if (same) return [];
      return {
        class: name,
        router: lab.network.routers[router].name,
        destination: destination.name,
        predicted: wanted.map((gateway) => describe(router, gateway)),
        found: has.map((gateway) => describe(router, gateway)),
      };
    });
  for (let look = 1; ; look++) {
    const tables = await readTables(lab);
    const wrong = CLASSES.flatMap((name) => tables.flatMap((own, router) => mismatchesOn(router, own, name)));
    if (wrong.length === 0 || look === LOOKS) return wrong;
    await sleep(1000, undefined, { signal: lab.signal });
  }
}
