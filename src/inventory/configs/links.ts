import { type Diagnostic, error, formatPosition, warning } from '../../network/diagnostics.ts';
import { CLASSES, MAX_METRIC } from '../../network/model.ts';
import { formatRate, listOf } from '../../network/wording.ts';
import type { SavedConfig } from '../../platforms/facts.ts';
import type { Draft, DraftEnd, DraftLink } from '../draft.ts';
import { adjacencyFault, mendHint, secondaryIn } from './adjacency.ts';
import { sharedSubnets } from './match.ts';
import {
  type ActivePort,
  addressIn,
  areaName,
  bandwidthOf,
  componentsOf,
  groupBy,
  isOverloaded,
  portName,
} from './ports.ts';
import { costsOf, hasUnknownCost, type LinkWithPorts, metricsInForce } from './speeds.ts';

/** An inventory link that the configs bear out. An end that is yet to be set up has no port. */
export interface BoundLink extends LinkWithPorts {
  stated: DraftLink;
  ports: [ActivePort | null, ActivePort | null];
}

export function plannedPorts(links: readonly BoundLink[]): ActivePort[] {
  return links.flatMap(({ ports }) => ports.filter((port) => port !== null));
}

function isDrained(port: ActivePort | null, link: BoundLink): boolean {
  return port !== null && Object.values(metricsInForce(port, link)).includes(MAX_METRIC);
}

export function fillLink(link: BoundLink): DraftLink {
  const { stated, ports } = link;
  const subnet = stated.subnet ?? sharedSubnets(ports)[0] ?? null;
  const unnumbered = subnet === null && ports.some((port) => port !== null);
  const ends = stated.ends.map((end, side): DraftEnd => {
    const port = ports[side];
    if (!port) return { ...end, unnumbered, current: { high: end.current.low, low: end.current.low } };
    const address = subnet && addressIn(port, subnet);
    return { ...end, interface: port.facts.name, address, unnumbered, current: metricsInForce(port, link) };
  }) as DraftLink['ends'];
  const capacity = stated.capacity ?? bandwidthOf(ports);
  const drained = stated.drained || ports.some((port) => isDrained(port, link));
  const locked = stated.locked || hasUnknownCost(link);
  const down = adjacencyFault(ports) !== null && { down: true };
  return { ...stated, ...down, ends, subnet, capacity, likelyCapacity: link.likelySpeed, drained, locked };
}

function commonest(values: number[]): number | null {
  const groups = [...groupBy(values, (value) => [value]).values()];
  return groups.sort((a, b) => b.length - a.length)[0]?.[0] ?? null;
}

/** The area and process of the planned links, which routers with no config then get too. */
export function bindOspf(
  stated: Draft['ospf'],
  links: BoundLink[],
  configs: SavedConfig[],
  diagnostics: Diagnostic[],
): Draft['ospf'] {
  const ports = plannedPorts(links);
  // Where every link is yet to be set up, the routers' other interfaces show where it belongs.
  const known = ports.length ? ports.map(({ facts }) => facts) : configs.flatMap(({ facts }) => facts.interfaces);
  const area = stated.area ?? commonest(known.flatMap(({ ospf }) => ospf?.area ?? []));
  const ends = links.flatMap((link) =>
    link.ports.flatMap((port, side) => (port ? { port, position: link.stated.ends[side].position } : [])),
  );
  // A port that is in the area by a second adjacency has a message of its own.
  const primary = ends.filter(({ port }) => area === null || !secondaryIn(port, area));
  for (const [other, group] of groupBy(primary, ({ port }) => [port.facts.ospf.area])) {
    if (area === null || other === area) continue;
    const expected = stated.area === null ? 'the other links are in' : 'the inventory says';
    const subject = `${listOf(group.map(({ port }) => portName(port)))} ${group.length > 1 ? 'are' : 'is'}`;
    const message = `${subject} in ${areaName(other)}, but ${expected} ${areaName(area)}.`;
    const hint = `See ${formatPosition(group[0].port.facts.position)}. One inventory plans one area.`;
    diagnostics.push(error('area-differs', message, { position: group[0].position, hint }));
  }
  for (const [router, group] of groupBy(ends, ({ port }) => [port.router])) {
    const ids = new Set(group.map(({ port }) => String(port.facts.ospf.process)));
    if (ids.size === 1) continue;
    const message = `The links of ${router} are in OSPF processes ${listOf([...ids])}, which share no routes.`;
    const hint = 'Plan each process with an inventory of its own.';
    diagnostics.push(error('several-processes', message, { position: group[0].position, hint }));
  }
  const others = ports.filter(({ facts: { ospf } }) => ospf.process !== null && ospf.process !== stated.process);
  if (stated.process !== null && others.length) {
    const listed = listOf([...new Set(others.map(({ router, facts }) => `${router} (${facts.ospf.process})`))]);
    const message = `The OSPF process is not the inventory's ${stated.process} on ${listed}. The plan uses each router's own.`;
    diagnostics.push(warning('process-differs', message, { position: others[0].facts.position }));
  }
  return { area, process: stated.process ?? commonest(known.flatMap(({ ospf }) => ospf?.process ?? [])) };
}

function eachPort(describe: (port: ActivePort, end: DraftEnd, link: BoundLink) => string | false) {
  return (link: BoundLink) =>
    link.ports.flatMap((port, side) => (port && describe(port, link.stated.ends[side], link)) || []);
}

function unusualSettings(port: ActivePort): string | false {
  const { hello, dead, authentication, areaType = 'normal' } = port.facts.ospf.adjacency ?? {};
  const settings = [
    ((hello ?? 10) !== 10 || (dead ?? 40) !== 40) && 'timers',
    (authentication ?? 'none') !== 'none' && 'authentication',
    areaType !== 'normal' && 'area type',
  ].filter(Boolean);
  return settings.length > 0 && `${portName(port)} (${settings.join(', ')})`;
}

/** A link with no adjacency carries nothing, which leaves a network to plan only where other links join its routers. */
export function checkAdjacencies(links: readonly BoundLink[]): Diagnostic[] {
  const routersAt = ({ stated }: BoundLink) => stated.ends.map(({ router }) => String(router));
  const parts = componentsOf(links.filter(({ ports }) => !adjacencyFault(ports)).map(routersAt));
  return links.flatMap((link) => {
    const message = adjacencyFault(link.ports);
    if (!message) return [];
    const details = { position: link.stated.position, hint: mendHint(plannedPorts([link])) };
    return parts.some((part) => routersAt(link).every((router) => part.has(router)))
      ? warning('no-adjacency', `${message} The plan counts the link as down, and leaves its costs alone.`, details)
      : error('no-adjacency', message, details);
  });
}

interface LinkWarning {
  code: string;
  find: (link: BoundLink) => string[];
  message: (listed: string) => string;
  hint?: string;
}

const LINK_WARNINGS: LinkWarning[] = [
  {
    code: 'drained',
    find: eachPort(
      (port, _, link) =>
        !adjacencyFault(link.ports) &&
        isDrained(port, link) &&
        (isOverloaded(port) ? `${port.router} (overloaded)` : portName(port)),
    ),
    message: (listed) => `Links are drained at ${listed}. The plan leaves their metrics alone.`,
    hint: 'Plan again once they are back in service.',
  },
  {
    code: 'metric-overridden',
    find: eachPort((port, { current }, link) => {
      const inForce = costsOf(port, link);
      const differing = CLASSES.findLast((name) => current[name] !== null && current[name] !== inForce[name]);
      if (!differing || isOverloaded(port) || port.facts.ospf.costGuessed) return false;
      return `${portName(port)} (${differing === 'high' ? 'high ' : ''}${inForce[differing]}, not ${current[differing]})`;
    }),
    message: (listed) => `The saved configs override the inventory's metrics on ${listed}.`,
    hint: 'If the backups are current, update or remove "metric" and "high_metric".',
  },
  {
    code: 'capacity-differs',
    find: ({ stated: { capacity }, ports }) =>
      ports.flatMap((port) => {
        const speed = port?.facts.bandwidth;
        return speed && capacity && capacity > speed * 1.05 ? `${portName(port)} (${formatRate(speed)})` : [];
      }),
    message: (listed) => `The inventory's capacity is above the configured bandwidth of ${listed}.`,
    hint: 'The plan trusts the inventory. If the link is slower, correct "capacity".',
  },
  {
    code: 'no-adjacency',
    find: ({ ports }) => (ports.includes(null) ? ports.flatMap((port) => (port && unusualSettings(port)) || []) : []),
    message: (listed) => `A new router is set up with OSPF's defaults, and then forms no adjacency with ${listed}.`,
    hint: 'The plan assumes that the link works. Give the new end the same, by hand or in the "provision" template.',
  },
  {
    code: 'multi-area',
    find: eachPort((port) => Boolean(port.facts.ospf.secondaryAreas?.length) && portName(port)),
    message: (listed) => `OSPF is in a second area too (RFC 5185) on ${listed}. A new cost may apply there as well.`,
    hint: 'Give the second adjacency a cost of its own, or lock the link.',
  },
  {
    code: 'network-type',
    find: ({ ports: [first, second] }) =>
      first && second && first.facts.ospf.pointToPoint !== second.facts.ospf.pointToPoint
        ? [`${portName(first)} – ${portName(second)}`]
        : [],
    message: (listed) => `Only one end is point-to-point in OSPF on ${listed}. Such a link may carry no routes.`,
    hint: 'The plan assumes that it works. Give both ends the same network type.',
  },
];

/** Configured routers get more than metrics here, which a reviewer would not expect. */
export function newLinkWarning({ routers, links }: Draft): Diagnostic[] {
  const ends = links.flatMap(({ ends }) => ends.filter(({ isNew }) => isNew));
  if (!ends.length) return [];
  const names = ends.map((end) => routers[end.router].name + (end.interface ? `:${end.interface}` : ''));
  const message = `The topology stage gives an address and OSPF to the links from ${listOf([...new Set(names)])} to new routers. They carry traffic from then on.`;
  const hint = 'Check the interface names and each link\'s "metric". mtrgen sets no MTU, OSPF timers or keys on them.';
  return [warning('new-link', message, { position: ends[0].position, hint })];
}

export function linkWarnings(links: BoundLink[]): Diagnostic[] {
  return LINK_WARNINGS.flatMap(({ code, find, message, hint }) => {
    const first = links.find((link) => find(link).length);
    if (!first) return [];
    return warning(code, message(listOf([...new Set(links.flatMap(find))])), { position: first.stated.position, hint });
  });
}
