// The parts of an inventory that an OSPF domain's configs give.
import { basename, dirname, resolve } from 'node:path';
import { type Diagnostic, warning } from '../../network/diagnostics.ts';
import { DEFAULT_HIGH_CLASS, type HighClass, MAX_METRIC } from '../../network/model.ts';
import { formatRate, listOf } from '../../network/wording.ts';
import { DEFAULT_CAPACITY } from '../complete.ts';
import { stubAreasOf } from '../configs/area-routers.ts';
import { hasBeenDeployedOn } from '../configs/blind-spots.ts';
import { secondaryCosts } from '../configs/links.ts';
import { homeOf, type Member, memberOf } from '../configs/members.ts';
import { type ActivePort, bandwidthOf, groupBy, loopbackOf, portName } from '../configs/ports.ts';
import { costsOf, hasUnknownCost, type LinkWithPorts, withLikelySpeeds } from '../configs/speeds.ts';
import { fallbackFindings } from '../routes/fallback.ts';
import { routedRouters } from '../routes/routers.ts';
import type { Backup } from './backups.ts';
import { type Domain, type Joint, livePorts } from './domains.ts';
import type { Sketch, SketchLan, SketchLink, SketchRouter } from './sketch.ts';
import { networkOf } from './sketch-network.ts';
import { slug } from './slug.ts';

/** The class that is already deployed; or, if the default one would clash with someone's topology, one that does not. */
export function highClassOf(backups: Backup[]): HighClass | undefined {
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

/** One for each of the backups, which are the domain's routers in order. */
export function membersOf(backups: Backup[], { joints }: Domain): Member[] {
  const ends = joints.flatMap((joint) => livePorts(joint).map((port) => ({ port, areas: joint.areas })));
  const endsAt = groupBy(ends, ({ port }) => [port.router]);
  const taken = new Set<string | null>();
  return backups.map(({ name, config }) => {
    const loopback = loopbackOf(config, taken);
    taken.add(loopback);
    const own = endsAt.get(name) ?? [];
    const ports = own.map(({ port }) => port);
    return memberOf(
      name,
      ports,
      own.flatMap(({ areas }) => areas),
      loopback,
    );
  });
}

/** What would stop a plan for two topologies: a route between areas that hides the high topology's fallback. */
export function fallbackFaults(sketch: Sketch, backups: Backup[], members: Member[], { areas }: Domain): Diagnostic[] {
  if (areas.length < 2) return [];
  const network = { ...networkOf(sketch), stubAreas: stubAreasOf(members, areas), unsteered: true };
  const configs = new Map(backups.map(({ name, config }) => [name, config]));
  return fallbackFindings(network, routedRouters(network, configs)).filter(({ severity }) => severity === 'error');
}

export function sketchRouters(backups: Backup[], members: Member[], domain: Domain): SketchRouter[] {
  const ends = new Set(domain.joints.flatMap(({ ports }) => ports.map(portName)));
  return backups.map(({ name, host, configFile, config }, index) => {
    const member = members[index];
    const isElsewhere = domain.areas.length > 1 && homeOf(member) !== member.areas[0];
    const classified = config.facts.classifier?.interfaces;
    const edge = Array.isArray(classified) ? classified.filter((one) => !ends.has(`${name}:${one}`)) : [];
    return {
      name,
      platform: config.platform,
      host: host ?? undefined,
      config: configFile,
      loopback: member.loopback ?? undefined,
      area: isElsewhere ? homeOf(member) : undefined,
      edge: edge.length ? edge : undefined,
    };
  });
}

/** A link, or one port of a LAN. */
export interface Imported extends LinkWithPorts, Pick<Joint, 'subnet' | 'areas'> {
  ports: ActivePort[];
  lan?: Joint;
}

export function importedOf({ joints }: Domain): Imported[] {
  return withLikelySpeeds(
    joints.flatMap((joint): Imported[] => {
      const { subnet, areas, ports, faults } = joint;
      if (!joint.isLan) return [{ subnet, areas, ports, fault: faults.get(ports[0]) }];
      return ports.map((port) => ({ subnet, areas, ports: [port], fault: faults.get(port), lan: joint }));
    }),
  );
}

function isUnnumbered({ ports }: Imported): boolean {
  return ports[0].facts.unnumbered !== null;
}

/** An assumed capacity or a guessed cost is not written, since `plan` would take it for the user's word. */
function speedOf(link: Imported, given: number | undefined) {
  const shown = bandwidthOf(link.ports);
  return {
    capacity: shown ?? given ?? link.likelySpeed ?? DEFAULT_CAPACITY,
    guessed: { capacity: shown === null && given === undefined, metric: hasUnknownCost(link) || Boolean(link.fault) },
  };
}

function remarksOn(link: Imported, given: number | undefined): string[] {
  const remarks = [
    bandwidthOf(link.ports) === null &&
      (given === undefined ? 'speed unknown: add "capacity"' : 'capacity from --capacity'),
    link.fault && 'no adjacency can form, so it is planned as down',
    isUnnumbered(link) && 'unnumbered, paired by descriptions',
    hasUnknownCost(link) && given === undefined && 'locked until then, since its automatic cost rests on it',
  ];
  return remarks.flatMap((remark) => remark || []);
}

export function sketchLink(link: Imported, names: string[], given: number | undefined): SketchLink {
  const { subnet, ports, areas } = link;
  const both = <T>(read: (port: ActivePort) => T): [T, T] => [read(ports[0]), read(ports[1])];
  const metric = both((port) => (link.fault ? MAX_METRIC : costsOf(port, link).low));
  const highMetric = both((port) => costsOf(port, link).high);
  return {
    routers: both(({ router }) => names.indexOf(router)),
    interfaces: both(({ facts }) => facts.name),
    ...speedOf(link, given),
    subnet: subnet ?? undefined,
    metric,
    highMetric: String(highMetric) === String(metric) ? undefined : highMetric,
    area: areas[0],
    secondary: secondaryCosts(link, areas.slice(1)),
    comment: remarksOn(link, given).join('; '),
  };
}

/** `links` are the LAN's ports. */
export function sketchLan(links: Imported[], names: string[], given: number | undefined): SketchLan {
  const ports = links.map((link) => {
    const [port] = link.ports;
    const { high, low } = costsOf(port, link);
    const metrics = { metric: link.fault ? MAX_METRIC : low, highMetric: high === low ? undefined : high };
    return { router: names.indexOf(port.router), interface: port.facts.name, ...speedOf(link, given), ...metrics };
  });
  const remarks = [...groupBy(links, (link) => remarksOn(link, given))].map(
    ([remark, group]) => `${listOf(group.map((link) => link.ports[0].router))}: ${remark}`,
  );
  return { ports, subnet: links[0].subnet ?? undefined, area: links[0].areas[0], comment: remarks.join('; ') };
}

export function assumptions(links: Imported[], capacity: number | undefined): Diagnostic[] {
  const found = [...groupBy(links, ({ fault }) => (fault ? [fault] : []))].map(([message, [{ ports }]]) =>
    warning('no-adjacency', message, { position: ports[0].facts.position }),
  );
  const listed = (these: Imported[]) => listOf(these.map(({ ports }) => ports.map(portName).join(' – ')));
  const unknown = links.filter(({ ports }) => bandwidthOf(ports) === null);
  const assumed = groupBy(capacity === undefined ? unknown : [], ({ likelySpeed }) => [
    likelySpeed ?? DEFAULT_CAPACITY,
  ]);
  for (const [speed, group] of assumed) {
    const message = `The configs show no speed for ${listed(group)}. A plan assumes ${formatRate(speed)}.`;
    const hint = 'Add "capacity" to each in the inventory, or give --capacity RATE.';
    found.push(warning('capacity-assumed', message, { hint }));
  }
  const unnumbered = links.filter(isUnnumbered);
  if (unnumbered.length) {
    const message = `Unnumbered interfaces were paired by their descriptions: ${listed(unnumbered)}.`;
    found.push(warning('link-guessed', message, { hint: 'Check them against the OSPF neighbours.' }));
  }
  return found;
}

export function nameAfter(path: string): string {
  const folders = [resolve(path), dirname(resolve(path))].map((folder) => slug(basename(folder)));
  return folders.find((name) => name && !/^(configs?|backups?|current)$/.test(name)) ?? 'network';
}
