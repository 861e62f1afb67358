import { Netmask } from 'netmask';
import { dottedArea } from '../../network/area.ts';
import { listOf } from '../../network/wording.ts';
import {
  type InterfaceFacts,
  type OspfInterface,
  type OspfProcess,
  ospfOn,
  type SavedConfig,
} from '../../platforms/facts.ts';

/** One interface of one router. */
export interface Port {
  router: string;
  config: SavedConfig;
  facts: InterfaceFacts;
  /** Those on which OSPF can find a neighbour. */
  subnets: string[];
}

/** A port that speaks OSPF. */
export interface ActivePort extends Port {
  facts: InterfaceFacts & { ospf: OspfInterface };
}

function subnetOf(address: string): string {
  return new Netmask(address).toString();
}

export function withoutLength(address: string): string {
  return address.split('/')[0];
}

/** Where OSPF is set for each address on its own, each is a port, under the interface's name. */
function byAddress(facts: InterfaceFacts): InterfaceFacts[] {
  const inOspf = facts.addresses.filter((address) => facts.ospfByAddress?.has(address));
  if (!facts.ospfByAddress || !inOspf.length) return [facts];
  return facts.addresses.map((address) => ({
    ...facts,
    addresses: [address],
    peer: address === facts.addresses[0] ? facts.peer : undefined,
    ospf: ospfOn(facts, address),
  }));
}

export function portsOf(router: string, config: SavedConfig): Port[] {
  return config.facts.interfaces.flatMap(byAddress).map((facts) => {
    // IOS forms no adjacency on a secondary address.
    const addresses = config.platform === 'ios' ? facts.addresses.slice(0, 1) : facts.addresses;
    const subnets = addresses.filter((address) => !address.endsWith('/32')).map(subnetOf);
    return { router, config, facts, subnets: [...new Set(subnets)] };
  });
}

/** Each names the other's address as its far end. */
export function arePeers(first: Port, second: Port): boolean {
  const leadsTo = ({ facts: { peer } }: Port, { facts }: Port) =>
    peer !== undefined && facts.addresses.map(withoutLength).includes(withoutLength(peer));
  return leadsTo(first, second) && leadsTo(second, first);
}

export function portName({ router, facts }: Port): string {
  return `${router}:${facts.name}`;
}

/** Its name, with its address where the interface has several ports. */
export function portLabel(port: Port): string {
  return portName(port) + (port.facts.ospfByAddress ? ` (${port.facts.addresses[0]})` : '');
}

export function addressIn(port: Port, subnet: string): string | null {
  return port.facts.addresses.find((address) => subnetOf(address) === subnet) ?? null;
}

/** Such as "IS-IS and RIP"; empty if it runs none. */
export function otherIgpsOf({ facts }: SavedConfig): string {
  return listOf([...new Set(facts.otherIgps?.map(({ name }) => name))]);
}

const BUNDLE_DOWN = 'is shut down or deactivated, or too few of its members are up';

/** Why no adjacency can form on it, to follow its name in a sentence; null if one can. */
export function whyInactive({ facts, config }: Port): string | null {
  if (facts.kind === 'loopback') return 'is a loopback';
  if (!facts.up) return /^(ae|Port-channel|bond)\d/.test(facts.name) ? BUNDLE_DOWN : 'is shut down or deactivated';
  if (facts.vrf !== null) return `is in the VRF or routing instance ${facts.vrf}`;
  if (!config.facts.processes.length && otherIgpsOf(config))
    return `is not in OSPF: the router runs ${otherIgpsOf(config)}`;
  if (!facts.ospf) return facts.ospfOff ? `is not in OSPF: ${facts.ospfOff}` : 'is not in OSPF';
  return facts.ospf.passive ? 'is passive in OSPF' : null;
}

export function isActive(port: Port): port is ActivePort {
  return whyInactive(port) === null;
}

export function processOf({ config, facts }: ActivePort): OspfProcess | undefined {
  return config.facts.processes.find(({ id }) => id === facts.ospf.process);
}

export function isOverloaded(port: ActivePort): boolean {
  return processOf(port)?.overloaded ?? false;
}

/** Orders the numbers within interface names by value. */
export function naturally(a: string, b: string): number {
  const [x, y] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(10, '0')));
  return Number(x > y) - Number(x < y);
}

export function groupBy<T, K>(items: Iterable<T>, keysOf: (item: T) => K[]): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      const group = groups.get(key);
      if (group) group.push(item);
      else groups.set(key, [item]);
    }
  }
  return groups;
}

/** The sets of names that these groups join together. */
export function componentsOf(groups: readonly string[][]): Set<string>[] {
  const groupsAt = groupBy(groups, (group) => group);
  const components: Set<string>[] = [];
  for (const start of groupsAt.keys()) {
    const component = new Set([start]);
    for (const name of component) {
      for (const other of groupsAt.get(name)?.flat() ?? []) component.add(other);
      groupsAt.delete(name);
    }
    components.push(component);
  }
  return components;
}

export function routersOf(ports: readonly Port[]): string[] {
  return [...new Set(ports.map(({ router }) => router))];
}

/** Whether its description has the router's name as a word of its own. */
export function describes(port: Port, router: string): boolean {
  const words = (port.facts.description ?? '').toLowerCase().split(/[^\w.-]+|-+(?=>)/);
  const name = router.toLowerCase();
  return words.some((word) => word === name || word === `to-${name}` || word === `to_${name}`);
}

/** The address that stands for the router: its OSPF router ID if that is on a loopback, or else its first loopback. */
export function loopbackOf({ facts }: SavedConfig, taken: ReadonlySet<string | null>): string | null {
  const usable = facts.interfaces.filter(({ kind, up, vrf }) => kind === 'loopback' && up && vrf === null);
  const addresses = [...usable.filter(({ ospf }) => ospf), ...usable]
    .flatMap((loopback) => loopback.addresses.map(withoutLength))
    .filter((address) => !address.startsWith('127.') && !taken.has(address));
  return (
    addresses.find((address) => facts.processes.some(({ routerId }) => routerId === address)) ?? addresses[0] ?? null
  );
}

/** The slower end sets the speed. */
export function bandwidthOf(ports: readonly (Port | null)[]): number | null {
  const known = ports.flatMap((port) => port?.facts.bandwidth || []);
  return known.length ? Math.min(...known) : null;
}

/** As an inventory has it. */
export function areaId(area: number): string {
  return area < 256 ? String(area) : dottedArea(area);
}

export function areaName(area: number): string {
  return `area ${areaId(area)}`;
}

export function areaNames(areas: readonly number[]): string {
  return `${areas.length > 1 ? 'areas' : 'area'} ${listOf(areas.map(areaId))}`;
}

export function ascending(areas: Iterable<number>): number[] {
  return [...new Set(areas)].sort((a, b) => a - b);
}

export function commonest<T>(values: readonly T[]): T | null {
  const groups = [...groupBy(values, (value) => [value]).values()];
  return groups.sort((a, b) => b.length - a.length)[0]?.[0] ?? null;
}

/** The ports as a YAML list. */
export function portList(ports: readonly Port[]): string {
  return `[${[...new Set(ports.map(portName))].map((name) => JSON.stringify(name)).join(', ')}]`;
}

/** Two processes on one router share no routes, so each is a node of its own. */
export function nodeOf({ router, facts }: ActivePort): string {
  return `${router} ${facts.ospf.process}`;
}
