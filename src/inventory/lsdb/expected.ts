// What mtrgen takes the routers to announce, from configs, an inventory or a plan.
import type { Position } from '../../network/diagnostics.ts';
import { type HighClass, MAX_METRIC } from '../../network/model.ts';
import { ospfOn, type SavedConfig } from '../../platforms/facts.ts';
import { withoutLength } from '../configs/ports.ts';

export interface ExpectedRouter {
  name: string;
  /** What its router ID may be, the likeliest first. */
  ids: string[];
  loopback: string | null;
  /** Absent where it does not matter. */
  loopbackArea?: number;
  /** Its interfaces' names, by address. */
  interfaces?: Map<string, string>;
  /** Interfaces that the user has mtrgen treat as absent. */
  ignored?: string[];
  /** What gives its costs, as the subject of a sentence. */
  source: 'its saved config' | 'the inventory' | 'the plan' | 'its config';
  position?: Position;
}

/** An absent cost is not known, and so not compared. */
export interface ExpectedCosts {
  low?: number;
  /** Any of `metrics` will do. Null stands for not being in the topology. */
  high?: { mtId: number; metrics: (number | null)[] };
}

export interface ExpectedEnd extends ExpectedCosts {
  /** Index into the routers. */
  router: number;
  interface: string;
  /** With prefix length. Only those that a config gives. */
  addresses: string[];
}

/** A link, a LAN, or a link's adjacency in a further area. */
export interface ExpectedSegment {
  /** Null in a plan from before areas were stored. */
  area: number | null;
  /** Only one that is stated. */
  subnet?: string | null;
  ends: ExpectedEnd[];
  /** The ends that are taken to have no adjacency. */
  down: ExpectedEnd[];
  secondary?: boolean;
  position?: Position;
}

export interface Expected {
  routers: ExpectedRouter[];
  segments: ExpectedSegment[];
}

/** With no router ID set, a router takes the address of a loopback, or else of another interface. */
export function likelyIds({ facts }: SavedConfig): string[] {
  const global = facts.interfaces.filter(({ vrf }) => vrf === null);
  const loopbacks = global.filter(({ kind }) => kind === 'loopback');
  const addresses = [loopbacks, global].map((group) =>
    group.flatMap((one) => one.addresses.map(withoutLength)).filter((address) => !address.startsWith('127.')),
  );
  return [...facts.processes.flatMap(({ routerId }) => routerId ?? []), ...(addresses.find((own) => own.length) ?? [])];
}

export function interfacesByAddress({ facts }: SavedConfig): Map<string, string> {
  const global = facts.interfaces.filter(({ vrf, up }) => up && vrf === null);
  return new Map(global.flatMap(({ name, addresses }) => addresses.map((address) => [withoutLength(address), name])));
}

/** What a router with this config announces on an interface. A cost that rests on an unknown speed is left open. */
export function configuredEnd(
  { facts }: SavedConfig,
  end: { interface: string; address: string | null },
  high: Pick<HighClass, 'topology' | 'mtId'>,
): Omit<ExpectedEnd, 'router'> {
  const port = facts.interfaces.find(({ name }) => name === end.interface);
  const ospf = ospfOn(port, end.address);
  const addresses = end.address ? [end.address] : (port?.addresses ?? []);
  const costs = new Set([...(port?.ospfByAddress?.values() ?? [])].map(({ cost }) => cost));
  if (!ospf || (!end.address && costs.size > 1)) return { interface: end.interface, addresses };
  const running = facts.topologies.filter(({ mtId }) => mtId !== null);
  const topology =
    running.find(({ name }) => name === (facts.classifier?.topology ?? high.topology)) ??
    running.find(({ mtId }) => mtId === high.mtId);
  const overloaded = facts.processes.find(({ id }) => id === ospf.process)?.overloaded;
  const metric = (topology && ospf.topologyCosts.get(topology.name)) ?? null;
  const follows = ospf.costGuessed && topology && ospf.automatic?.topologies.includes(topology.name);
  return {
    interface: end.interface,
    addresses,
    low: overloaded ? MAX_METRIC : ospf.costGuessed ? undefined : ospf.cost,
    high: follows
      ? undefined
      : { mtId: topology?.mtId ?? high.mtId, metrics: overloaded ? [metric, MAX_METRIC] : [metric] },
  };
}
