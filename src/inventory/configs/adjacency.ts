// Which ports can become OSPF neighbours, and why two that meet cannot (RFC 2328 §8.2, §10.5 and §10.6).
import { Netmask } from 'netmask';
import { formatPosition } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import type { AdjacencySettings } from '../../platforms/facts.ts';
import {
  type ActivePort,
  arePeers,
  ascending,
  groupBy,
  portName,
  processOf,
  routersOf,
  withoutLength,
} from './ports.ts';

/** The ports that meet on one link or LAN. Unnumbered ports and /32 peers have no subnet. */
export interface Segment {
  subnet: string | null;
  area: number;
  ports: ActivePort[];
}

/** Parallel links between the same two addresses cannot be told apart, and are left out. */
function peerSegments(ports: readonly ActivePort[]): Segment[] {
  const byPair = groupBy(ports, ({ facts: { peer, addresses } }) =>
    peer && addresses.length ? [String([peer, addresses[0]].map(withoutLength).sort())] : [],
  );
  return [...byPair.values()]
    .filter(([a, b, more]) => b && !more && arePeers(a, b) && a.facts.ospf.area === b.facts.ospf.area)
    .map((pair) => ({ subnet: null, area: pair[0].facts.ospf.area, ports: pair }));
}

/** Those that join two routers or more. Parallel subnets with the same ports and settings count once. */
export function segmentsOf(ports: readonly ActivePort[]): Segment[] {
  const segments = [...groupBy(ports, ({ subnets }) => subnets)].flatMap(([subnet, onSubnet]) =>
    [...groupBy(onSubnet, ({ facts }) => [facts.ospf.area])].map(([area, inArea]) => ({ subnet, area, ports: inArea })),
  );
  const joining = [...segments, ...peerSegments(ports)].filter((segment) => routersOf(segment.ports).length > 1);
  const keyOf = (port: ActivePort) => `${portName(port)} ${port.facts.addresses[0]}`;
  return [...groupBy(joining, (segment) => [String(segment.ports.map(keyOf))]).values()].map(([first]) => first);
}

/** Pairs of which one has its address in the other's longer or shorter subnet. Each meets no other port, or one is on a LAN. */
export function maskMismatches(ports: readonly ActivePort[], segments: readonly Segment[]): ActivePort[][] {
  const joined = new Set(segments.flatMap((segment) => segment.ports));
  const loose = ports.filter((port) => !joined.has(port) && port.subnets.length);
  const candidates = [...loose, ...segments.flatMap((segment) => (segment.ports.length > 2 ? segment.ports[0] : []))];
  const bySubnet = groupBy(candidates, ({ subnets }) => subnets);
  const lengths = [...new Set([...bySubnet.keys()].map((subnet) => new Netmask(subnet).bitmask))];
  return candidates.flatMap((port) => {
    const [address, length] = port.facts.addresses[0].split('/');
    const wider = lengths.filter((other) => other < Number(length));
    const around = wider.flatMap((other) => bySubnet.get(new Netmask(`${address}/${other}`).toString()) ?? []);
    return around
      .filter((other) => other.router !== port.router && !(joined.has(port) && joined.has(other)))
      .map((other) => [other, port]);
  });
}

const MUST_MATCH: [key: keyof AdjacencySettings, subject: string, unit: string][] = [
  ['hello', 'hello intervals', ' s'],
  ['dead', 'dead intervals', ' s'],
  ['areaType', 'area types', ''],
  ['authentication', 'kinds of authentication', ''],
];

/** Why the hellos or the database descriptions of two ports do not agree. */
export function differences(pair: readonly ActivePort[]): string[] {
  const [first, second] = pair.map(({ facts }) => facts.ospf.adjacency);
  const reasons = MUST_MATCH.flatMap(([key, subject, unit]) => {
    const [a, b] = [first?.[key] ?? null, second?.[key] ?? null];
    return a === null || b === null || a === b ? [] : `their ${subject} differ (${a}${unit} and ${b}${unit})`;
  });
  // Only the end with the smaller MTU rejects the other's database description.
  if (first?.mtu && second?.mtu && first.mtu !== second.mtu && !(first.mtu < second.mtu ? first : second).ignoresMtu) {
    reasons.push(`their IP MTUs differ (${first.mtu} and ${second.mtu})`);
  }
  return reasons;
}

export function noAdjacency(ports: readonly ActivePort[], reasons: readonly string[]): string {
  return `No OSPF adjacency can form between ${listOf(ports.map(portName))}: ${reasons.join(', and ')}.`;
}

export const NO_DESIGNATED_ROUTER = 'each has priority 0, so none becomes the designated router';

/** Routers on a broadcast network become adjacent only through its designated router (RFC 2328 §10.4). */
export function isIneligible(port: ActivePort | null): boolean {
  const ospf = port?.facts.ospf;
  return Boolean(ospf?.adjacency?.ineligible && !ospf.pointToPoint && !ospf.multipoint);
}

/** A sentence that names two ports and why they form no adjacency; null unless the configs show that they cannot. */
export function adjacencyFault(ends: readonly (ActivePort | null)[]): string | null {
  const pair = ends.filter((port) => port !== null);
  if (pair.length !== 2) return null;
  const reasons = differences(pair);
  const [one, other] = pair.map((port) => processOf(port)?.routerId);
  if (one && one === other) reasons.push(`both routers have the ID ${one}`);
  if (pair.every(isIneligible)) reasons.push(NO_DESIGNATED_ROUTER);
  return reasons.length ? noAdjacency(pair, reasons) : null;
}

/** Some routers overlook the mask on a point-to-point link (RFC 2328 §10.5), but the model has no such link. */
export function maskFault(pair: readonly ActivePort[]): string {
  const verb = pair.every(({ facts }) => facts.ospf.pointToPoint) ? 'is sure to' : 'can';
  const addresses = pair.map(({ facts }) => facts.addresses[0]).join(' and ');
  return `No OSPF adjacency ${verb} form between ${pair.map(portName).join(' and ')}: their masks differ (${addresses}).`;
}

export function mendHint(ports: readonly ActivePort[], what = 'link'): string {
  const places = listOf(ports.map(({ facts }) => formatPosition(facts.position)));
  return `See ${places}. Make the ends agree and back them up again, or remove the ${what}, which carries nothing.`;
}

/** Every pair of ports that seems meant as a link and carries nothing, with the sentence that says why. */
export function failedAdjacencies(ports: readonly ActivePort[], segments: readonly Segment[]) {
  return [
    ...segments.flatMap((segment) => {
      const message = adjacencyFault(segment.ports);
      return message ? { ports: segment.ports, message } : [];
    }),
    ...maskMismatches(ports, segments).map((pair) => ({ ports: pair, message: maskFault(pair) })),
  ];
}

/** It is in this area too, by a second adjacency with a cost of its own (RFC 5185). */
export function secondaryIn({ facts }: ActivePort, area: number) {
  return facts.ospf.secondaryAreas?.find((other) => other.area === area);
}

/** The further areas in which both ends of a link form an adjacency. */
export function sharedSecondaries(ports: readonly ActivePort[]): number[] {
  const areas = ports[0]?.facts.ospf.secondaryAreas?.map(({ area }) => area) ?? [];
  return ascending(areas.filter((area) => ports.every((port) => secondaryIn(port, area))));
}

/** Those of `ports` that have a second adjacency in the area with another of them. */
export function secondAdjacencies(ports: readonly ActivePort[], area: number): ActivePort[] {
  const own = ports.filter((port) => secondaryIn(port, area));
  if (!own.length) return [];
  const inArea = [...own, ...ports.filter(({ facts }) => facts.ospf.area === area)];
  const bySubnet = groupBy(inArea, ({ subnets }) => subnets);
  return own.filter(
    ({ subnets, router }) =>
      !subnets.length || subnets.some((subnet) => bySubnet.get(subnet)?.some((other) => other.router !== router)),
  );
}
