import { type Diagnostic, error, warning } from '../../network/diagnostics.ts';
import { CLASSES, type Link, MAX_METRIC, type StubArea } from '../../network/model.ts';
import { formatRate, listOf } from '../../network/wording.ts';
import type { Draft, DraftEnd, DraftLan, DraftLink, DraftPort } from '../draft.ts';
import { mendHint, secondaryIn } from './adjacency.ts';
import { sharedSubnets } from './match.ts';
import { type ActivePort, addressIn, bandwidthOf, componentsOf, groupBy, isOverloaded, portName } from './ports.ts';
import { costsOf, hasUnknownCost, type LinkWithPorts, metricsInForce } from './speeds.ts';

/** A link of the inventory, or one port of a LAN, that the configs bear out. An end that is yet to be set up has no port. */
export interface Connection extends LinkWithPorts {
  stated: DraftLink | DraftPort;
  ends: readonly DraftEnd[];
  lan?: DraftLan;
  subnet: string | null;
  /** The planned areas that it is in, its own first. */
  areas: number[];
}

export function plannedPorts(connections: readonly Pick<Connection, 'ports'>[]): ActivePort[] {
  return connections.flatMap(({ ports }) => ports.filter((port) => port !== null));
}

function isDrained(port: ActivePort | null, link: Connection): boolean {
  return port !== null && Object.values(metricsInForce(port, link)).includes(MAX_METRIC);
}

export function fillEnd(link: Connection, side: number, unnumbered: boolean): DraftEnd {
  const [end, port] = [link.ends[side], link.ports[side]];
  if (!port) return { ...end, unnumbered, current: { high: end.current.low, low: end.current.low } };
  const address = link.subnet && addressIn(port, link.subnet);
  return { ...end, interface: port.facts.name, address, unnumbered, current: metricsInForce(port, link) };
}

/** What a link and a LAN's port have alike. */
export function stateOf(link: Connection) {
  const { stated, ports } = link;
  return {
    ...(link.fault && { down: true }),
    capacity: stated.capacity ?? bandwidthOf(ports),
    likelyCapacity: link.likelySpeed,
    drained: stated.drained || ports.some((port) => isDrained(port, link)),
    locked: stated.locked || hasUnknownCost(link),
  };
}

function costIn(area: number, port: ActivePort, link: LinkWithPorts): number {
  return secondaryIn(port, area)?.cost ?? costsOf(port, link).low;
}

/** The costs of both ends in each further area, overload aside. */
export function secondaryCosts(link: LinkWithPorts, areas: readonly number[]): NonNullable<Link['secondary']> {
  const ports = plannedPorts([link]);
  return areas.map((area) => {
    const [first, second] = ports.map((port) => costIn(area, port, link));
    return { area, metric: [first, second] };
  });
}

/** Its cost in a further area is its own, which a plan would change in both. */
function followsFirstCost(port: ActivePort, { areas }: Connection): boolean {
  return areas.slice(1).some((area) => secondaryIn(port, area)?.cost === undefined);
}

function statedSecondary({ stated }: Connection, side: number): number | null {
  return 'ends' in stated ? (stated.furtherAreas?.metric[side] ?? null) : null;
}

function secondaryOf(link: Connection): Pick<DraftLink, 'secondary'> & { locked?: true } {
  const ports = plannedPorts([link]);
  if (link.areas.length < 2 || ports.length === 0) return {};
  const secondary = link.areas.slice(1).map((area) => {
    const [first, second] = link.ports.map((port, side) => {
      if (!port) return statedSecondary(link, side) ?? link.ends[side].current.low ?? costIn(area, ports[0], link);
      return isOverloaded(port) ? MAX_METRIC : costIn(area, port, link);
    });
    return { area, metric: [first, second] as [number, number] };
  });
  return { secondary, ...(ports.some((port) => followsFirstCost(port, link)) && { locked: true }) };
}

export function subnetOfLink(stated: DraftLink, ports: [ActivePort | null, ActivePort | null]): string | null {
  return stated.subnet ?? sharedSubnets(ports)[0] ?? null;
}

export function fillLink(stated: DraftLink, link: Connection): DraftLink {
  const { subnet, ports, areas } = link;
  const unnumbered = subnet === null && ports.some((port) => port !== null);
  const ends: DraftLink['ends'] = [fillEnd(link, 0, unnumbered), fillEnd(link, 1, unnumbered)];
  return { ...stated, ...stateOf(link), ...secondaryOf(link), ends, subnet, area: areas[0] };
}

function eachPort(describe: (port: ActivePort, end: DraftEnd, link: Connection) => string | false) {
  return (link: Connection) =>
    link.ports.flatMap((port, side) => (port && describe(port, link.ends[side], link)) || []);
}

function unusualSettings(port: ActivePort, stubAreas: readonly StubArea[]): string | false {
  const { hello, dead, authentication, areaType = 'normal' } = port.facts.ospf.adjacency ?? {};
  const settings = [
    ((hello ?? 10) !== 10 || (dead ?? 40) !== 40) && 'timers',
    (authentication ?? 'none') !== 'none' && 'authentication',
    areaType !== 'normal' && !stubAreas.some(({ area }) => area === port.facts.ospf.area) && 'area type',
  ].filter(Boolean);
  return settings.length > 0 && `${portName(port)} (${settings.join(', ')})`;
}

/** What has no adjacency carries nothing, which leaves a network to plan only where other links join its routers. */
export function checkAdjacencies(links: readonly Connection[]): Diagnostic[] {
  const routersAt = (ends: readonly DraftEnd[]) => ends.map(({ router }) => String(router));
  const live = links.filter(({ fault }) => !fault);
  const parts = componentsOf(live.map(({ ends, lan }) => [...routersAt(ends), ...(lan ? [`LAN ${lan.name}`] : [])]));
  const idle = links.filter(({ fault }) => fault);
  return [...groupBy(idle, ({ fault }) => [String(fault)])].map(([message, group]) => {
    const [{ ends, lan, stated }] = group;
    const what = !lan ? 'link' : group.length > 1 ? 'LAN' : 'port';
    const details = { position: stated.position, hint: mendHint(plannedPorts(group), what) };
    const working = live.find((other) => lan && other.lan === lan);
    const routers = routersAt(working ? [...ends, ...working.ends] : (lan?.ports ?? ends));
    return parts.some((part) => routers.every((router) => part.has(router)))
      ? warning('no-adjacency', `${message} The plan counts the ${what} as down, and leaves its costs alone.`, details)
      : error('no-adjacency', message, details);
  });
}

interface LinkWarning {
  code: string;
  find: (link: Connection) => string[];
  message: (listed: string) => string;
  hint?: string;
}

const LINK_WARNINGS: LinkWarning[] = [
  {
    code: 'drained',
    find: eachPort(
      (port, _, link) =>
        !link.fault && isDrained(port, link) && (isOverloaded(port) ? `${port.router} (overloaded)` : portName(port)),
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
    code: 'metric-overridden',
    find: (link) =>
      link.ports.flatMap((port, side) => {
        const metric = statedSecondary(link, side);
        if (!port || !metric) return [];
        const inForce = link.areas.slice(1).map((area) => costIn(area, port, link));
        // One stated cost cannot describe further areas that differ.
        return inForce.length && !inForce.includes(metric) ? `${portName(port)} (${inForce[0]}, not ${metric})` : [];
      }),
    message: (listed) => `The saved configs override the inventory's metrics in a second area on ${listed}.`,
    hint: 'If the backups are current, update or remove "secondary_metric".',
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
    code: 'multi-area',
    find: eachPort(
      (port, _, { areas }) =>
        Boolean(port.facts.ospf.secondaryAreas?.some(({ area }) => !areas.includes(area))) && portName(port),
    ),
    message: (listed) => `OSPF is in a second area too (RFC 5185) on ${listed}. A new cost may apply there as well.`,
    hint: 'Give the second adjacency a cost of its own, or lock the link.',
  },
  {
    code: 'multi-area',
    find: eachPort((port, _, link) => !link.stated.locked && followsFirstCost(port, link) && portName(port)),
    message: (listed) => `One cost serves two areas (RFC 5185) on ${listed}, so these links are locked.`,
    hint: 'To let a plan change them, give the second adjacency a cost of its own.',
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
export function newLinkWarning({ routers, links, lans }: Draft): Diagnostic[] {
  const ends = [...links.flatMap((link) => link.ends), ...lans.flatMap((lan) => lan.ports)].filter(
    ({ isNew }) => isNew,
  );
  if (!ends.length) return [];
  const names = ends.map((end) => routers[end.router].name + (end.interface ? `:${end.interface}` : ''));
  const message = `The topology stage gives an address and OSPF to the links from ${listOf([...new Set(names)])} to new routers. They carry traffic from then on.`;
  const hint = 'Check the interface names and each link\'s "metric". mtrgen sets no MTU, OSPF timers or keys on them.';
  return [warning('new-link', message, { position: ends[0].position, hint })];
}

function newEndWarning(links: Connection[], stubAreas: readonly StubArea[]): LinkWarning {
  const withNew = new Set(links.flatMap(({ ports, stated, lan }) => (ports.includes(null) ? [lan ?? stated] : [])));
  return {
    code: 'no-adjacency',
    find: eachPort((port, _, { lan, stated }) => withNew.has(lan ?? stated) && unusualSettings(port, stubAreas)),
    message: (listed) => `A new router is set up with OSPF's defaults, and then forms no adjacency with ${listed}.`,
    hint: 'The plan assumes that the link works. Give the new end the same, by hand or in the "provision" template.',
  };
}

export function linkWarnings(links: Connection[], stubAreas: readonly StubArea[]): Diagnostic[] {
  return [...LINK_WARNINGS, newEndWarning(links, stubAreas)].flatMap(({ code, find, message, hint }) => {
    const first = links.find((link) => find(link).length);
    if (!first) return [];
    return warning(code, message(listOf([...new Set(links.flatMap(find))])), { position: first.stated.position, hint });
  });
}
