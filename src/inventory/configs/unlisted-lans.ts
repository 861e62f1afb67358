// Subnets with three or more OSPF interfaces that the inventory lacks, in whole or in part.
import { type Diagnostic, error, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import type { Segment } from './adjacency.ts';
import { apartMessage, lanState, whyNoLan } from './lan-adjacency.ts';
import { type Connection, plannedPorts } from './links.ts';
import { type ActivePort, areaId, groupBy, type Port, portList, portName, routersOf } from './ports.ts';
import { type LinkWithPorts, metricsInForce } from './speeds.ts';

export function ignoreLine(ports: readonly Port[]): string {
  return `ignore: ${portList(ports)}`;
}

/** For an entry of the inventory. */
export function areaEntry(area: number, usualArea: number): string {
  return area === usualArea ? '' : `, area: ${areaId(area)}`;
}

/** A link, or a LAN's port and the LAN's subnet. */
type Hop = LinkWithPorts & { subnet: string | null };

function arcsOf(link: Hop): { from: string; to: string; cost: number }[] {
  const [near, far] = link.ports;
  if (!near || far === null) return [];
  const other = far?.router ?? `LAN ${link.subnet}`;
  return [
    { from: near.router, to: other, cost: metricsInForce(near, link).low },
    { from: other, to: near.router, cost: far ? metricsInForce(far, link).low : 0 },
  ];
}

function distancesFrom(start: string, links: readonly Hop[]): Map<string, number> {
  const leaving = groupBy(links.flatMap(arcsOf), ({ from }) => [from]);
  const distances = new Map([[start, 0]]);
  const queue = new Set([start]);
  for (const node of queue) {
    queue.delete(node);
    for (const { to, cost } of leaving.get(node) ?? []) {
      const distance = (distances.get(node) ?? 0) + cost;
      if (distance >= (distances.get(to) ?? Infinity)) continue;
      distances.set(to, distance);
      queue.add(to);
    }
  }
  return distances;
}

/** Whether a subnet is as short a way between two of its routers as the links of its area are. */
export function carriesTraffic(lan: readonly ActivePort[], links: readonly Hop[]): boolean {
  return lan.some((from) => {
    const inArea = links.filter(({ ports }) => ports[0]?.facts.ospf.area === from.facts.ospf.area);
    const distances = distancesFrom(from.router, inArea);
    const { low } = metricsInForce(from, { ports: [] });
    return lan.some((to) => to.router !== from.router && low <= (distances.get(to.router) ?? Infinity));
  });
}

const describe = ({ subnet, ports }: Segment) => `${subnet} (${listOf(routersOf(ports))})`;

/** The model holds one port a router on each LAN. */
export function secondPorts(ports: readonly ActivePort[]): ActivePort[] {
  return [...groupBy(ports, ({ router }) => [router]).values()].flatMap((own) => own.slice(1));
}

/** Ports of the inventory's routers that a listed LAN lacks. */
function checkMembers(lan: Segment, listed: ActivePort[], missing: ActivePort[], name: string): Diagnostic[] {
  const { down, apart } = lanState(lan.ports);
  const twice = secondPorts([...listed, ...missing]);
  return missing.map((port) => {
    const { position } = port.facts;
    const fault = apart.includes(port) ? undefined : down.get(port);
    if (fault) return warning('no-adjacency', fault, { position });
    const without = `To plan as if it were not there, add:\n${ignoreLine([port])}`;
    if (apart.includes(port)) return error('shared-lan', apartMessage(lan.subnet, apart), { position, hint: without });
    const message = `OSPF runs on ${portName(port)} in ${lan.subnet}, but ${name} lacks this port.`;
    const hint = twice.includes(port)
      ? `mtrgen plans one port a router on each LAN. ${without}`
      : `Add ${JSON.stringify(portName(port))} to its "endpoints".`;
    return error('unlisted-link', message, { position, hint });
  });
}

/** What to write so that a subnet is planned, or left out. `own` are its ports on the inventory's routers. */
function adviceOn(lan: Segment, own: ActivePort[], isLinked: boolean, usualArea: number): string {
  const without = `To plan as if it were not there, ${isLinked ? 'remove its links and ' : ''}add:\n${ignoreLine(own)}`;
  const { apart } = lanState(lan.ports);
  if (whyNoLan(lan.ports)) return `Make point-to-point links of it, or give it cost 65535 on each router. ${without}`;
  if (apart.length) return `${apartMessage(lan.subnet, apart)} Give all its ports the same settings. ${without}`;
  const twice = secondPorts(own);
  const members = own.filter((port) => !twice.includes(port));
  if (members.length < 2) return `List it under "lans" with the new router, and with ${portList(members)}. ${without}`;
  return [
    `${isLinked ? 'Remove its links from "links", and list' : 'List'} it under "lans":`,
    `- { endpoints: ${portList(members)}${areaEntry(lan.area, usualArea)} }`,
    ...(twice.length ? ['mtrgen plans one port a router on it, so add too:', ignoreLine(twice)] : []),
  ].join('\n');
}

/** `ours` holds the ports of the inventory's routers. */
export function checkLans(
  lans: Segment[],
  links: Connection[],
  ours: ReadonlySet<ActivePort>,
  usualArea: number,
): Diagnostic[] {
  const byPort = new Map(links.flatMap((link) => plannedPorts([link]).map((port) => [port, link] as const)));
  const ownOf = ({ ports }: Segment) => ports.filter((port) => ours.has(port));
  const idle: Segment[] = [];
  const found = lans.flatMap((lan) => {
    const own = ownOf(lan);
    const onIt = own.flatMap((port) => byPort.get(port) ?? []);
    const listed = new Set(onIt.map((link) => (link.subnet === lan.subnet ? link.lan : undefined)));
    const [stated] = listed;
    if (stated && listed.size === 1) {
      const [planned, missing] = [true, false].map((is) => own.filter((port) => byPort.has(port) === is));
      return checkMembers(lan, planned, missing, stated.name);
    }
    if (!onIt.length && !carriesTraffic(own, links)) {
      idle.push(lan);
      return [];
    }
    const kind = whyNoLan(lan.ports);
    const message = kind
      ? `${describe(lan)} is ${kind}, and the configs do not show which of its routers are neighbours.`
      : `${describe(lan)} is a LAN with three or more OSPF interfaces, and the inventory does not list it as one.`;
    const hint = adviceOn(lan, own, onIt.length > 0, usualArea);
    return error('shared-lan', message, { position: lan.ports[0].facts.position, hint });
  });
  if (!idle.length) return found;
  const message = `The plan leaves out subnets with three or more OSPF interfaces: ${listOf(idle.map(describe))}. No shortest path between planned routers crosses one today, but new metrics may change that.`;
  const hint = adviceOn(idle[0], ownOf(idle[0]), false, usualArea);
  return [...found, warning('shared-lan', message, { position: idle[0].ports[0].facts.position, hint })];
}
