import { basename, dirname, resolve } from 'node:path';
import { type Diagnostic, error, InputError, note, throwIfErrors, warning } from '../../network/diagnostics.ts';
import { DEFAULT_HIGH_CLASS, type HighClass } from '../../network/model.ts';
import { formatRate, listOf, plural } from '../../network/wording.ts';
import { hasBeenDeployedOn } from '../configs/blind-spots.ts';
import { openFolder } from '../configs/folder.ts';
import { metricsInForce } from '../configs/links.ts';
import {
  type ActivePort,
  addressIn,
  areaName,
  bandwidthOf,
  groupBy,
  isActive,
  isOverloaded,
  loopbackOf,
  type Port,
  portName,
  portsOf,
  routersOf,
  whyInactive,
} from '../configs/ports.ts';
import { type Backup, readBackups } from './backups.ts';
import { type Adjacency, type Choice, chooseDomain, type Domain, findDomains } from './domains.ts';
import type { Sketch, SketchLink, SketchRouter } from './sketch.ts';
import { slug } from './slug.ts';

export interface ConfigsOptions extends Choice {
  /** The folder, as the inventory is to point at it. */
  current: string;
  /** Mbit/s, for links whose configs show no speed. */
  capacity?: number;
  /** Files or routers to leave unread. */
  skip?: string[];
}

const ASSUMED_CAPACITY = 1000;

function isLink({ ports }: Adjacency): boolean {
  return ports.length === 2;
}

/** Why an interface that OSPF is meant to run on gives no link; null if that needs no explaining. */
function whyNoLink(port: Port, bySubnet: Map<string, Port[]>, area: number | null): string | null {
  const { facts, subnets, router } = port;
  const peer = subnets.flatMap((subnet) => bySubnet.get(subnet) ?? []).find((other) => other.router !== router);
  if (facts.kind === 'loopback' || !(facts.ospf || facts.ospfOff)) return null;
  if (!isActive(port))
    return facts.up && facts.ospf?.passive && !peer ? null : (whyInactive(port)?.replace(/^is /, '') ?? null);
  if (area !== null && port.facts.ospf.area !== area) return `in ${areaName(port.facts.ospf.area)}`;
  if (facts.unnumbered) return 'unnumbered, and no pair of descriptions shows the far end';
  if (!peer) return 'no other config has an address in the subnet';
  if (!isActive(peer)) return `${portName(peer)} ${whyInactive(peer)}`;
  if (peer.facts.ospf.area !== port.facts.ospf.area) return `${portName(peer)} is in ${areaName(peer.facts.ospf.area)}`;
  return 'in another OSPF process';
}

function skippedPorts(ports: Port[], all: Port[], area: number | null): Diagnostic[] {
  const bySubnet = groupBy(all, ({ subnets }) => subnets);
  const explained = groupBy(ports, (port) => [whyNoLink(port, bySubnet, area)]);
  return [...explained].flatMap(([reason, group]) => {
    if (reason === null) return [];
    const message = `Skipped ${listOf(group.map(portName), Infinity)}: ${reason}.`;
    return note('skipped-interface', message, { position: group[0].facts.position });
  });
}

function skippedRouters(backups: Backup[], domains: Domain[], chosen: Domain | null): Diagnostic[] {
  const reasons = groupBy(backups, ({ name, config }) => {
    if (chosen?.routers.includes(name)) return [];
    if (domains.some(({ routers }) => routers.includes(name))) return ['in another OSPF domain or area'];
    const runsOspf = config.facts.interfaces.some(({ ospf }) => ospf);
    return [runsOspf ? 'no OSPF neighbour in these configs' : 'no OSPF in the global routing table'];
  });
  return [...reasons].map(([reason, group]) => {
    const names = group.map(({ name }) => name);
    return note('skipped-router', `Skipped ${listOf(names, Infinity)}: ${reason}.`);
  });
}

/** An old copy of a router, or two networks that reuse addresses, would otherwise pass for a link or a LAN. */
function duplicateAddresses({ adjacencies }: Domain): Diagnostic[] {
  const clashes = adjacencies.flatMap(({ subnet, ports }) =>
    [...groupBy(ports, (port) => (subnet ? [addressIn(port, subnet)] : []))].filter(([, same]) => same.length > 1),
  );
  return [...groupBy(clashes, ([, ports]) => [listOf(routersOf(ports))])].map(([routers, found]) => {
    const message = `${routers} have the same address: ${listOf(
      found.map(([address]) => String(address)),
      3,
    )}.`;
    const hint = 'If one is an old copy or belongs to another network, move it out of the folder or add --skip.';
    return error('duplicate-address', message, { position: found[0][1][1].facts.position, hint });
  });
}

function lanWarning({ subnet, ports }: Adjacency): Diagnostic {
  const message = `Skipped ${subnet}: it is a LAN with three or more OSPF interfaces (${listOf(ports.map(portName))}). The model has only point-to-point links.`;
  const hint = 'A plan is refused while shortest paths cross it. See "shared-lan" in docs/warnings.md.';
  return warning('shared-lan', message, { position: ports[0].facts.position, hint });
}

/** The class that is already deployed; or, if the default one would clash with someone's topology, one that does not. */
function highClassOf(backups: Backup[]): HighClass | undefined {
  for (const { config } of backups) {
    const { classifier, topologies } = config.facts;
    const mtId = topologies.find(({ name }) => name === classifier?.topology)?.mtId;
    if (classifier && mtId) return { topology: classifier.topology, mtId, dscp: classifier.dscp };
  }
  const taken = backups.flatMap(({ config }) =>
    config.facts.topologies.filter(({ name }) => name !== DEFAULT_HIGH_CLASS.topology || !hasBeenDeployedOn(config)),
  );
  if (!taken.length) return undefined;
  const high = { ...DEFAULT_HIGH_CLASS };
  while (taken.some(({ mtId }) => mtId === high.mtId)) high.mtId++;
  for (let suffix = 2; taken.some(({ name }) => name === high.topology); suffix++) {
    high.topology = `${DEFAULT_HIGH_CLASS.topology}${suffix}`;
  }
  return high;
}

function sketchRouters(backups: Backup[], linked: ActivePort[]): SketchRouter[] {
  const taken = new Set<string | null>();
  const ends = new Set(linked.map(portName));
  return backups.map(({ name, host, config }) => {
    const loopback = loopbackOf(config, taken) ?? undefined;
    taken.add(loopback ?? null);
    const classified = config.facts.classifier?.interfaces;
    const edge = Array.isArray(classified) ? classified.filter((one) => !ends.has(`${name}:${one}`)) : [];
    return { name, platform: config.platform, host, loopback, edge: edge.length ? edge : undefined };
  });
}

function sketchLink({ subnet, ports }: Adjacency, names: string[], assumed: number): SketchLink {
  const both = <T>(read: (port: ActivePort) => T): [T, T] => [read(ports[0]), read(ports[1])];
  const capacity = bandwidthOf(ports);
  const metric = both(({ facts }) => facts.ospf.cost);
  const highMetric = both((port) => (isOverloaded(port) ? port.facts.ospf.cost : metricsInForce(port).high));
  const remarks = [
    capacity === null && 'capacity assumed',
    subnet === null && 'unnumbered, paired by descriptions',
    ports.some(({ facts }) => facts.ospf.costGuessed) && 'automatic cost guessed',
  ];
  return {
    routers: both(({ router }) => names.indexOf(router)),
    interfaces: both(({ facts }) => facts.name),
    capacity: capacity ?? assumed,
    subnet: subnet ?? undefined,
    metric,
    highMetric: String(highMetric) === String(metric) ? undefined : highMetric,
    comment: remarks.filter(Boolean).join('; '),
  };
}

function assumptions(links: Adjacency[], { capacity }: ConfigsOptions): Diagnostic[] {
  const found: Diagnostic[] = [];
  const listed = (these: Adjacency[]) => listOf(these.map(({ ports }) => ports.map(portName).join(' – ')));
  const unknown = links.filter(({ ports }) => bandwidthOf(ports) === null);
  if (unknown.length && capacity === undefined) {
    const message = `The configs show no speed for ${listed(unknown)}. Assumed ${formatRate(ASSUMED_CAPACITY)}.`;
    found.push(warning('capacity-assumed', message, { hint: 'Correct the inventory, or give --capacity RATE.' }));
  }
  const unnumbered = links.filter(({ subnet }) => subnet === null);
  if (unnumbered.length) {
    const message = `Unnumbered interfaces were paired by their descriptions: ${listed(unnumbered)}.`;
    found.push(warning('link-guessed', message, { hint: 'Check them against the OSPF neighbours.' }));
  }
  return found;
}

function nameAfter(path: string): string {
  const folders = [resolve(path), dirname(resolve(path))].map((folder) => slug(basename(folder)));
  return folders.find((name) => name && !/^(configs?|backups?|current)$/.test(name)) ?? 'network';
}

/** The OSPF domain in a folder of saved configs. Throws an InputError if there is none, or several and no choice. */
export function importConfigs(path: string, options: ConfigsOptions): Sketch {
  const diagnostics: Diagnostic[] = [];
  const folder = openFolder(path);
  const backups = readBackups(folder, options.skip ?? [], diagnostics);
  // With one copy of a router saved twice, the rest of the folder can still be judged.
  if (diagnostics.some(({ severity, code }) => severity === 'error' && code !== 'ambiguous-config')) {
    throw new InputError(diagnostics);
  }
  const ports = backups.flatMap(({ name, config }) => portsOf(name, config));
  const domains = findDomains(ports.filter(isActive));
  const refuse = (code: string, message: string, hint?: string) =>
    new InputError([...diagnostics, error(code, message, { position: { file: path }, hint })]);
  if (!backups.length) throw refuse('no-configs', 'This folder holds no Junos, IOS or BIRD config.');
  if (!domains.length) {
    diagnostics.push(...skippedRouters(backups, domains, null), ...skippedPorts(ports, ports, null));
    const message = `No OSPF link joins two routers in this folder, which holds ${plural(backups.length, 'router')}.`;
    throw refuse('no-links', message, 'A link needs the configs of both its ends.');
  }

  const domain = chooseDomain(domains, options, path);
  if ('severity' in domain) throw new InputError([...diagnostics, domain]);
  throwIfErrors([...diagnostics, ...duplicateAddresses(domain)]);
  const links = domain.adjacencies.filter(isLink);
  const members = backups.filter(({ name }) => domain.routers.includes(name));
  const joined = new Set<Port>(domain.adjacencies.flatMap((adjacency) => adjacency.ports));
  const unjoined = ports.filter((port) => domain.routers.includes(port.router) && !joined.has(port));
  diagnostics.push(
    ...skippedRouters(backups, domains, domain),
    ...skippedPorts(unjoined, ports, domain.area),
    ...domain.adjacencies.filter((adjacency) => !isLink(adjacency)).map(lanWarning),
    ...assumptions(links, options),
  );
  const linked = links.flatMap((link) => link.ports);
  if (!links.length) throw refuse('no-links', 'These routers meet only on LANs, so there is no link to plan.');
  const onLanOnly = domain.routers.filter((name) => !routersOf(linked).includes(name));
  if (onLanOnly.length)
    diagnostics.push(note('skipped-router', `Skipped ${listOf(onLanOnly, Infinity)}: only on a LAN.`));

  const planned = members.filter(({ name }) => !onLanOnly.includes(name));
  const names = planned.map(({ name }) => name);
  return {
    name: nameAfter(path),
    origin: `Imported from saved configs: ${plural(planned.length, 'router')} and ${plural(links.length, 'link')} in OSPF ${areaName(domain.area)}.`,
    current: options.current,
    area: domain.area,
    high: highClassOf(planned),
    routers: sketchRouters(planned, linked),
    links: links.map((link) => sketchLink(link, names, options.capacity ?? ASSUMED_CAPACITY)),
    diagnostics,
  };
}
