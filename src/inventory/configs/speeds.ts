// Capacities and automatic costs that rest on a speed which the config does not show.
import { type Diagnostic, warning } from '../../network/diagnostics.ts';
import { type ByClass, MAX_METRIC } from '../../network/model.ts';
import { formatRate, listOf } from '../../network/wording.ts';
import { platformOf } from '../../platforms/registry.ts';
import { DEFAULT_CAPACITY } from '../complete.ts';
import type { DraftLink, DraftPort } from '../draft.ts';
import { type ActivePort, bandwidthOf, isOverloaded, portList, portName } from './ports.ts';

/** A link, or one port of a LAN, as far as speeds and costs go. An end that is yet to be set up has no port. */
export interface LinkWithPorts {
  stated?: DraftLink | DraftPort;
  ports: readonly (ActivePort | null)[];
  /** The sentence that says why no adjacency can form. */
  fault?: string | null;
  /** Mbit/s; see `withLikelySpeeds`. */
  likelySpeed?: number;
}

/** Bundles, and ports that come in several speeds from 10G up. */
const TRUNK = /^(ae\d|et-|Port-channel|bond\d)/;

/**
 * Gives a speed to links whose configs show none. A shaper of mtrgen's settles what the link carries. Otherwise a trunk is
 * taken to match the fastest link that each of its routers has: the usual 1G would show an overload that the plan then chases.
 */
export function withLikelySpeeds<T extends LinkWithPorts>(links: readonly T[]): T[] {
  const speedOf = ({ stated, ports }: T) => stated?.capacity ?? bandwidthOf(ports);
  const fastest = new Map<string, number>();
  for (const link of links) {
    for (const port of link.ports) {
      if (port) fastest.set(port.router, Math.max(fastest.get(port.router) ?? 0, speedOf(link) ?? 0));
    }
  }
  return links.map((link) => {
    if (speedOf(link) !== null) return link;
    const ports = link.ports.filter((port) => port !== null);
    const shaped = ports.flatMap(({ facts }) => facts.shaperRate ?? []);
    const isTrunk = ports.some(({ facts }) => TRUNK.test(facts.name));
    const beside = isTrunk ? ports.flatMap(({ router }) => fastest.get(router) || []) : [];
    if (shaped.length) return { ...link, likelySpeed: Math.min(...shaped) };
    return beside.length ? { ...link, likelySpeed: Math.max(DEFAULT_CAPACITY, Math.min(...beside)) } : link;
  });
}

interface Speed {
  mbps: number;
  /** A default for every link says too little about this one to settle its cost. */
  source: 'the far end' | 'its capacity' | 'an assumed capacity';
}

function inferSpeed(port: ActivePort, { stated, ports, likelySpeed }: LinkWithPorts): Speed | null {
  const far = ports.find((other) => other !== port)?.facts;
  if (!port.facts.ospf.automatic) return null;
  if (far?.bandwidth && !far.ospf.costGuessed) return { mbps: far.bandwidth, source: 'the far end' };
  if (!stated?.capacity) return likelySpeed ? { mbps: likelySpeed, source: 'an assumed capacity' } : null;
  return { mbps: stated.capacity, source: stated.capacityByDefault ? 'an assumed capacity' : 'its capacity' };
}

function isSettled(speed: Speed | null): boolean {
  return speed !== null && speed.source !== 'an assumed capacity';
}

/** The costs that each class follows out of a port, overload aside. A topology that nothing is steered into carries nothing. */
export function costsOf(port: ActivePort, link: LinkWithPorts): ByClass<number> {
  const { cost, costGuessed, automatic, topologyCosts } = port.facts.ospf;
  const speed = costGuessed ? inferSpeed(port, link) : null;
  const low = speed ? platformOf(port.config.platform).defaultCost(speed.mbps, automatic?.reference) : cost;
  const topology = port.config.facts.classifier?.topology;
  if (topology === undefined || automatic?.topologies.includes(topology)) return { high: low, low };
  return { high: topologyCosts.get(topology) ?? low, low };
}

/** A link with no adjacency counts as drained, so that the plan leaves its costs alone. */
export function metricsInForce(port: ActivePort, link: LinkWithPorts): ByClass<number> {
  return isOverloaded(port) || link.fault ? { high: MAX_METRIC, low: MAX_METRIC } : costsOf(port, link);
}

function guessedPorts({ ports }: LinkWithPorts): ActivePort[] {
  return ports.flatMap((port) => (port?.facts.ospf.costGuessed ? [port] : []));
}

/** Such a link is locked: a change from a cost that is only guessed has an effect that nobody knows. */
export function hasUnknownCost(link: LinkWithPorts): boolean {
  return guessedPorts(link).some((port) => !isSettled(inferSpeed(port, link)));
}

export const SPEED_WARNINGS = ['cost-inferred', 'cost-guessed'];

/** `announced` names the ports whose costs are known from the routers themselves. */
export function speedWarnings(
  links: readonly (LinkWithPorts & { stated: DraftLink | DraftPort })[],
  announced: ReadonlySet<string> = new Set(),
): Diagnostic[] {
  const ends = links.flatMap((link) =>
    guessedPorts(link)
      .filter((port) => !announced.has(portName(port)))
      .map((port) => ({ link, port, speed: inferSpeed(port, link) })),
  );
  const describe = (group: typeof ends) =>
    listOf(
      group.map(({ link, port, speed }) => {
        const basis = speed ? `, for ${formatRate(speed.mbps)} from ${speed.source}` : '';
        return `${portName(port)} (${costsOf(port, link).low}${basis})`;
      }),
      Infinity,
    );
  const [inferred, unknown] = [true, false].map((settled) => ends.filter(({ speed }) => isSettled(speed) === settled));
  const found: Diagnostic[] = [];
  if (inferred.length) {
    const message = `The config shows no speed, so the automatic OSPF cost is inferred on ${describe(inferred)}.`;
    const hint =
      'Compare with the cost that the router reports. If it differs, configure it and back the router up again.';
    found.push(warning('cost-inferred', message, { position: inferred[0].link.stated.position, hint }));
  }
  if (unknown.length) {
    const message = `The automatic OSPF cost rests on a speed that the config does not show on ${describe(unknown)}. These links are locked, and figures that depend on their costs may be wrong.`;
    const lines = [...new Set(unknown.map(({ link }) => link))].flatMap(({ stated, ports }) =>
      'ends' in stated ? `- { endpoints: ${portList(ports.filter((port) => port !== null))}, capacity: SPEED }` : [],
    );
    if (unknown.some(({ link }) => !('ends' in link.stated))) {
      lines.push('On a LAN, "capacity" takes one value, or one for each endpoint.');
    }
    const hint = ["State each link's own speed, such as 100G, or configure its cost on the router:", ...lines].join(
      '\n',
    );
    found.push(warning('cost-guessed', message, { position: unknown[0].link.stated.position, hint }));
  }
  return found;
}
