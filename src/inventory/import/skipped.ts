// What an import leaves out, and why.
import { type Diagnostic, note, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import { failedAdjacencies, type Segment } from '../configs/adjacency.ts';
import {
  areaName,
  groupBy,
  isActive,
  otherIgpsOf,
  type Port,
  portLabel,
  portName,
  whyInactive,
} from '../configs/ports.ts';
import type { Backup } from './backups.ts';
import { allSegments, type Domain } from './domains.ts';

const AREAS_NAMED = 8;
const NO_PEER =
  'its address is a /32, and the backup does not show the far end. Fetch it again with the current "mtrgen-bird show", which does, or name the link\'s interfaces in an inventory';

/** Why an interface that OSPF is meant to run on gives no link; null if that needs no explaining. */
function whyNoLink(port: Port, bySubnet: Map<string, Port[]>, area: number | null): string | null {
  const { facts, subnets, router } = port;
  const peer = subnets.flatMap((subnet) => bySubnet.get(subnet) ?? []).find((other) => other.router !== router);
  if (facts.kind === 'loopback' || !(facts.ospf || facts.ospfOff)) return null;
  if (!isActive(port))
    return facts.up && facts.ospf?.passive && !peer ? null : (whyInactive(port)?.replace(/^is /, '') ?? null);
  if (area !== null && port.facts.ospf.area !== area) return `in ${areaName(port.facts.ospf.area)}`;
  if (facts.unnumbered) return 'unnumbered, and no pair of descriptions shows the far end';
  if (facts.peer) return 'no one interface in these configs has it as its peer in turn';
  if (!subnets.length && port.config.platform === 'bird')
    return facts.addresses.length ? NO_PEER : 'the file lists no address';
  if (!peer) return 'no other config has an address in the subnet';
  if (!isActive(peer)) return `${portName(peer)} ${whyInactive(peer)}`;
  if (peer.facts.ospf.area !== port.facts.ospf.area) return `${portName(peer)} is in ${areaName(peer.facts.ospf.area)}`;
  return 'in another OSPF process';
}

/** Explains `ports`, of which none is on a link; `all` holds their possible neighbours too. */
export function skippedPorts(ports: Port[], all: Port[], area: number | null, ignored: Port[] = []): Diagnostic[] {
  const active = all.filter(isActive);
  const own = new Set(ports);
  const failed = failedAdjacencies(active, allSegments(active)).filter((pair) =>
    pair.ports.some((port) => own.has(port) && (area ?? port.facts.ospf.area) === port.facts.ospf.area),
  );
  for (const port of failed.flatMap((pair) => pair.ports)) own.delete(port);
  const bySubnet = groupBy(all, ({ subnets }) => subnets);
  const ignoredOn = groupBy(ignored, ({ subnets }) => subnets);
  const inOtherArea = (port: Port) => area !== null && isActive(port) && port.facts.ospf.area !== area;
  const otherAreas = new Set([...own].filter(inOtherArea).map(({ facts }) => facts.ospf?.area));
  const explained = groupBy(own, (port) => {
    if (otherAreas.size > AREAS_NAMED && inOtherArea(port)) return [`in ${otherAreas.size} other areas`];
    const [far] = port.subnets.flatMap((subnet) => (bySubnet.get(subnet)?.length === 1 && ignoredOn.get(subnet)) || []);
    return [far && isActive(port) ? `its far end is left out` : whyNoLink(port, bySubnet, area)];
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

export function skippedRouters(backups: Backup[], domains: Domain[], chosen: Domain | null): Diagnostic[] {
  const reasons = groupBy(backups, ({ name, config }) => {
    if (chosen?.routers.includes(name)) return [];
    if (domains.some(({ routers }) => routers.includes(name))) return ['in another OSPF domain or area'];
    const runsOspf = config.facts.interfaces.some(({ ospf }) => ospf);
    if (runsOspf) return ['no OSPF neighbour in these configs'];
    const others = otherIgpsOf(config);
    return [`no OSPF in the global routing table${others && `, only ${others}`}`];
  });
  return [...reasons].map(([reason, group]) => {
    const names = group.map(({ name }) => name);
    return note('skipped-router', `Skipped ${listOf(names, Infinity)}: ${reason}.`);
  });
}

export function lanWarning({ subnet, ports }: Segment, ignored: boolean): Diagnostic {
  const message = `Skipped ${subnet}: it is a LAN with three or more OSPF interfaces (${listOf(ports.map(portName))}). The model has only point-to-point links.`;
  const hint = ignored
    ? 'Shortest paths cross it, so the inventory ignores it, and the figures are wrong for that traffic.'
    : 'A plan is refused while shortest paths cross it, unless it is under "ignore", where --keep-going puts it.';
  return warning('shared-lan', message, { position: ports[0].facts.position, hint });
}
