// The parts of an inventory that an OSPF domain's configs give.
import { basename, dirname, resolve } from 'node:path';
import { type Diagnostic, warning } from '../../network/diagnostics.ts';
import { DEFAULT_HIGH_CLASS, type HighClass, MAX_METRIC } from '../../network/model.ts';
import { formatRate, listOf } from '../../network/wording.ts';
import { DEFAULT_CAPACITY } from '../complete.ts';
import { adjacencyFault, type Segment } from '../configs/adjacency.ts';
import { hasBeenDeployedOn } from '../configs/blind-spots.ts';
import { type ActivePort, bandwidthOf, groupBy, loopbackOf, portName } from '../configs/ports.ts';
import { costsOf, hasUnknownCost, type LinkWithPorts } from '../configs/speeds.ts';
import type { Backup } from './backups.ts';
import type { SketchLink, SketchRouter } from './sketch.ts';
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

export function sketchRouters(backups: Backup[], linked: ActivePort[]): SketchRouter[] {
  const taken = new Set<string | null>();
  const ends = new Set(linked.map(portName));
  return backups.map(({ name, host, configFile, config }) => {
    const loopback = loopbackOf(config, taken) ?? undefined;
    taken.add(loopback ?? null);
    const classified = config.facts.classifier?.interfaces;
    const edge = Array.isArray(classified) ? classified.filter((one) => !ends.has(`${name}:${one}`)) : [];
    return {
      name,
      platform: config.platform,
      host: host ?? undefined,
      config: configFile,
      loopback,
      edge: edge.length ? edge : undefined,
    };
  });
}

function isUnnumbered({ ports }: Segment): boolean {
  return ports[0].facts.unnumbered !== null;
}

/** An assumed capacity or a guessed cost is not written, since `plan` would take it for the user's word. */
export function sketchLink(link: Segment & LinkWithPorts, names: string[], given: number | undefined): SketchLink {
  const { subnet, ports } = link;
  const both = <T>(read: (port: ActivePort) => T): [T, T] => [read(ports[0]), read(ports[1])];
  const shown = bandwidthOf(ports);
  const isDown = adjacencyFault(ports) !== null;
  const metric = both((port) => (isDown ? MAX_METRIC : costsOf(port, link).low));
  const highMetric = both((port) => costsOf(port, link).high);
  const costUnknown = hasUnknownCost(link);
  const remarks = [
    shown === null && (given === undefined ? 'speed unknown: add "capacity"' : 'capacity from --capacity'),
    isDown && 'no adjacency can form, so it is planned as down',
    isUnnumbered(link) && 'unnumbered, paired by descriptions',
    costUnknown && given === undefined && 'locked until then, since its automatic cost rests on it',
  ];
  return {
    routers: both(({ router }) => names.indexOf(router)),
    interfaces: both(({ facts }) => facts.name),
    capacity: shown ?? given ?? link.likelySpeed ?? DEFAULT_CAPACITY,
    subnet: subnet ?? undefined,
    metric,
    highMetric: String(highMetric) === String(metric) ? undefined : highMetric,
    guessed: { capacity: shown === null && given === undefined, metric: costUnknown || isDown },
    comment: remarks.filter(Boolean).join('; '),
  };
}

export function assumptions(links: (Segment & LinkWithPorts)[], capacity: number | undefined): Diagnostic[] {
  const found = links.flatMap(({ ports }) => {
    const message = adjacencyFault(ports);
    return message ? warning('no-adjacency', message, { position: ports[0].facts.position }) : [];
  });
  const listed = (these: Segment[]) => listOf(these.map(({ ports }) => ports.map(portName).join(' – ')));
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
