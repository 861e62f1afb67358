// What an import leaves out, and why.
import { type Diagnostic, note, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import { failedAdjacencies, type Segment, segmentsOf } from '../configs/adjacency.ts';
import { apartMessage, lanState, whyNoLan } from '../configs/lan-adjacency.ts';
import {
  areaName,
  groupBy,
  isActive,
  otherIgpsOf,
  type Port,
  portLabel,
  portName,
  routersOf,
  whyInactive,
} from '../configs/ports.ts';
import type { Backup } from './backups.ts';
import { allSegments, type Domain, isMultipoint } from './domains.ts';

const AREAS_NAMED = 8;
const NO_PEER =
  'its address is a /32, and the backup does not show the far end. Fetch it again with the current "mtrgen-bird show", which does, or name the link\'s interfaces in an inventory';

/** Why an interface that OSPF is meant to run on gives no link; null if that needs no explaining. */
function whyNoLink(port: Port, bySubnet: Map<string, Port[]>, areas: readonly number[] | null): string | null {
  const { facts, subnets, router } = port;
  const peer = subnets.flatMap((subnet) => bySubnet.get(subnet) ?? []).find((other) => other.router !== router);
  if (facts.kind === 'loopback' || !(facts.ospf || facts.ospfOff)) return null;
  if (!isActive(port))
    return facts.up && facts.ospf?.passive && !peer ? null : (whyInactive(port)?.replace(/^is /, '') ?? null);
  if (areas && !areas.includes(port.facts.ospf.area)) {
    const isAlone = subnets.length > 0 && !(peer && isActive(peer));
    return `in ${areaName(port.facts.ospf.area)}${isAlone ? ', with no OSPF neighbour in these configs' : ''}`;
  }
  if (facts.unnumbered) return 'unnumbered, and no pair of descriptions shows the far end';
  if (facts.peer) return 'no one interface in these configs has it as its peer in turn';
  if (!subnets.length && port.config.platform === 'bird')
    return facts.addresses.length ? NO_PEER : 'the file lists no address';
  if (!peer) return 'no other config has an address in the subnet';
  if (!isActive(peer)) return `${portName(peer)} ${whyInactive(peer)}`;
  if (peer.facts.ospf.area !== port.facts.ospf.area) return `${portName(peer)} is in ${areaName(peer.facts.ospf.area)}`;
  const isOneProcess = port.config.facts.processes.length === 1;
  return isOneProcess ? `${peer.router} is not in this OSPF domain` : 'in another OSPF process';
}

/** Explains `ports`, of which none is on a link; `all` holds their possible neighbours too. */
export function skippedPorts(
  ports: Port[],
  all: Port[],
  areas: readonly number[] | null,
  ignored: Port[] = [],
): Diagnostic[] {
  const active = all.filter(isActive);
  const own = new Set(ports);
  const segments = allSegments(active);
  const onLans = segments.flatMap((segment) =>
    segment.ports.length > 2 && !isMultipoint(segment)
      ? [...groupBy(lanState(segment.ports).down, ([, message]) => [message])]
      : [],
  );
  const failed = [
    ...failedAdjacencies(active, segments),
    ...onLans.map(([message, down]) => ({ message, ports: down.map(([port]) => port) })),
  ].filter((pair) => pair.ports.some((port) => own.has(port) && (areas?.includes(port.facts.ospf.area) ?? true)));
  for (const port of failed.flatMap((pair) => pair.ports)) own.delete(port);
  const bySubnet = groupBy(all, ({ subnets }) => subnets);
  const ignoredOn = groupBy(ignored, ({ subnets }) => subnets);
  const inOtherArea = (port: Port) => areas !== null && isActive(port) && !areas.includes(port.facts.ospf.area);
  const otherAreas = new Set([...own].filter(inOtherArea).map(({ facts }) => facts.ospf?.area));
  const explained = groupBy(own, (port) => {
    if (otherAreas.size > AREAS_NAMED && inOtherArea(port)) return [`in ${otherAreas.size} other areas`];
    const [far] = port.subnets.flatMap((subnet) => (bySubnet.get(subnet)?.length === 1 && ignoredOn.get(subnet)) || []);
    return [far && isActive(port) ? `its far end is left out` : whyNoLink(port, bySubnet, areas)];
  });
  const notes = [...explained].flatMap(([reason, group]) => {
    if (reason === null) return [];
    const message = `Skipped ${listOf(group.map(portLabel), Infinity)}: ${reason}.`;
    return note('skipped-interface', message, { position: group[0].facts.position });
  });
  return [
    ...failed.map(({ ports, message }) => warning('no-adjacency', message, { position: ports[0].facts.position })),
    ...notes,
  ];
}

export function skippedRouters(
  backups: Backup[],
  domains: Domain[],
  chosen: Domain | null,
  ports: Port[],
): Diagnostic[] {
  const multipoint = new Set(routersOf(multipointSubnets(ports).flatMap((segment) => segment.ports)));
  const reasons = groupBy(backups, ({ name, config }) => {
    if (chosen?.routers.includes(name)) return [];
    if (domains.some(({ routers }) => routers.includes(name))) return ['in another OSPF domain or area'];
    const runsOspf = config.facts.interfaces.some(({ ospf }) => ospf);
    if (multipoint.has(name)) return ['only on a subnet that is left out'];
    if (runsOspf) return ['no usable OSPF neighbour in these configs'];
    const others = otherIgpsOf(config);
    return [`no OSPF in the global routing table${others && `, only ${others}`}`];
  });
  return [...reasons].map(([reason, group]) => {
    const names = group.map(({ name }) => name);
    return note('skipped-router', `Skipped ${listOf(names, Infinity)}: ${reason}.`);
  });
}

export function multipointSubnets(ports: readonly Port[]): Segment[] {
  return segmentsOf(ports.filter(isActive)).filter(isMultipoint);
}

export function multipointWarning({ subnet, ports }: Segment, ignored: boolean): Diagnostic {
  const kind = whyNoLan(ports);
  const message = kind
    ? `Skipped ${subnet}: it is ${kind}, and the configs do not show which of ${listOf(ports.map(portName))} are neighbours.`
    : `Skipped ${subnet}. ${apartMessage('It', lanState(ports).apart)}`;
  const hint = ignored
    ? 'Shortest paths may cross it, so the inventory ignores it, and the figures are wrong for that traffic.'
    : 'If shortest paths between planned routers cross it, a plan needs it under "ignore", where --keep-going then puts it.';
  return warning('shared-lan', message, { position: ports[0].facts.position, hint });
}

export function partitionWarning({ beyondGap, routers }: Domain): Diagnostic[] {
  if (!beyondGap.length) return [];
  const message = `The backbone is partitioned: no path within area 0 joins ${listOf(beyondGap)} to the rest. Only the part with ${listOf(routers)} is imported.`;
  const hint = 'OSPF does not route between areas across the gap. Check that no backup is missing.';
  return [warning('partitioned-backbone', message, { hint })];
}
