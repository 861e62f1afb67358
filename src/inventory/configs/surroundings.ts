import { type Diagnostic, error, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import { failedAdjacencies, type Segment, secondaryIn, segmentsOf } from './adjacency.ts';
import { type BoundLink, plannedPorts } from './links.ts';
import {
  type ActivePort,
  areaName,
  componentsOf,
  groupBy,
  portLabel,
  portName,
  processOf,
  routersOf,
} from './ports.ts';
import { type LinkWithPorts, metricsInForce } from './speeds.ts';

function distancesFrom(start: string, links: readonly LinkWithPorts[]): Map<string, number> {
  const arcs = links.flatMap((link) => {
    const [a, b] = link.ports;
    return a && b ? [[a, b, link] as const, [b, a, link] as const] : [];
  });
  const leaving = groupBy(arcs, ([from]) => [from.router]);
  const distances = new Map([[start, 0]]);
  const queue = new Set([start]);
  for (const router of queue) {
    queue.delete(router);
    for (const [from, to, link] of leaving.get(router) ?? []) {
      const distance = (distances.get(router) ?? 0) + metricsInForce(from, link).low;
      if (distance >= (distances.get(to.router) ?? Infinity)) continue;
      distances.set(to.router, distance);
      queue.add(to.router);
    }
  }
  return distances;
}

interface Surroundings {
  links: BoundLink[];
  /** The routers of each link that could not be bound. Its ports are unexplained, which is no second finding. */
  atFault: string[][];
  area: number;
  /** Every OSPF port of the inventory's routers, and of the other routers in the folder. */
  inside: ActivePort[];
  outside: ActivePort[];
  edges: ReadonlySet<string>;
}

function ignoreLine(ports: readonly ActivePort[]): string {
  return `ignore: [${ports.map((port) => JSON.stringify(portName(port))).join(', ')}]`;
}

/** Whether a LAN is as short a way between two of its routers as the links are. */
export function carriesTraffic(lan: readonly ActivePort[], links: readonly LinkWithPorts[]): boolean {
  return lan.some((from) => {
    const distances = distancesFrom(from.router, links);
    const { low } = metricsInForce(from, { ports: [] });
    return lan.some((to) => to.router !== from.router && low <= (distances.get(to.router) ?? Infinity));
  });
}

function checkLans(lans: Segment[], { links, inside }: Surroundings): Diagnostic[] {
  const planned = new Set(plannedPorts(links));
  const ours = new Set(inside);
  const describe = ({ subnet, ports }: Segment) => `${subnet} (${listOf(routersOf(ports))})`;
  const inUse = lans.filter(
    (lan) =>
      lan.ports.some((port) => planned.has(port)) ||
      carriesTraffic(
        lan.ports.filter((port) => ours.has(port)),
        links,
      ),
  );
  const idle = lans.filter((lan) => !inUse.includes(lan));
  const found = inUse.map((lan) => {
    const message = `${describe(lan)} is a LAN with three or more OSPF interfaces. The model has only point-to-point links.`;
    const hint = `Split it into point-to-point links, or give it cost 65535 on each router and leave it out of "links". To plan as if it were not there, add:\n${ignoreLine(lan.ports.filter((port) => ours.has(port)))}`;
    return error('shared-lan', message, { position: lan.ports[0].facts.position, hint });
  });
  if (!idle.length) return found;
  const message = `The model leaves out LANs with three or more OSPF interfaces: ${listOf(idle.map(describe))}. No shortest path between planned routers crosses one today, but new metrics may change that.`;
  const hint = 'Cost 65535 on each router keeps traffic off a LAN.';
  return [...found, warning('shared-lan', message, { position: idle[0].ports[0].facts.position, hint })];
}

/** Inventory routers that the segments join to one another, other than by planned links. */
function joinedBy(segments: Segment[], names: ReadonlySet<string>): string[] {
  return componentsOf(segments.map(({ ports }) => routersOf(ports)))
    .map((component) => [...component].filter((router) => names.has(router)))
    .filter((routers) => routers.length > 1)
    .flat();
}

function checkOtherAreas(segments: Segment[], { area, inside }: Surroundings): Diagnostic[] {
  const border = inside.filter(({ facts }) => facts.ospf.area !== area);
  if (!border.length) return [];
  const listed = [...groupBy(border, ({ facts }) => [facts.ospf.area])].map(
    ([other, ports]) => `${areaName(other)} (on ${listOf(routersOf(ports), 4)})`,
  );
  const joined = joinedBy(
    segments.filter((segment) => segment.area !== area),
    new Set(routersOf(inside)),
  );
  const paths = joined.length ? ` Paths through another area join ${listOf(joined)}.` : '';
  const message = `The model covers ${areaName(area)} only, but there is also ${listOf(listed)}.${paths} New metrics can move inter-area traffic to another border router.`;
  return [warning('other-area', message, { position: border[0].facts.position })];
}

function checkOutsiders(segments: Segment[], { inside }: Surroundings): Diagnostic[] {
  const names = new Set(routersOf(inside));
  const mixed = segments.filter(({ ports }) => ports.some(({ router }) => !names.has(router)));
  const touching = mixed.filter(({ ports }) => ports.some(({ router }) => names.has(router)));
  const strangers = touching.flatMap(({ ports }) => ports.filter(({ router }) => !names.has(router)));
  if (!strangers.length) return [];
  const joined = joinedBy(mixed, names);
  const transit = joined.length ? ` Traffic among ${listOf(joined)} can pass through them, unseen by the model.` : '';
  const message = `OSPF neighbours in the same area are not in the inventory: ${listOf(routersOf(strangers))}. They get no high topology.${transit}`;
  const hint = 'Add them and their links to the inventory.';
  return [warning('outside-router', message, { position: strangers[0].facts.position, hint })];
}

function checkLooseEnds(explained: ActivePort[], { links, atFault, inside, area, edges }: Surroundings): Diagnostic[] {
  if (atFault.length) return [];
  const known = new Set([...plannedPorts(links), ...explained]);
  const loose = inside.filter(
    (port) => port.facts.ospf.area === area && !known.has(port) && !edges.has(portName(port)),
  );
  if (!loose.length) return [];
  const message = `OSPF runs on ${listOf(loose.map(portLabel))}, where neither the inventory nor the configs show a neighbour. If there is one, the model misses its paths.`;
  const hint = 'Add the link to the inventory, or make the interface passive if no router is there.';
  return [warning('unknown-neighbour', message, { position: loose[0].facts.position, hint })];
}

export function multiAreaMessage(ports: readonly ActivePort[], area: number): string {
  return `OSPF joins ${areaName(area)} by a second adjacency (RFC 5185) on ${listOf(ports.map(portName))}. mtrgen plans only an interface's first area.`;
}

function checkSecondaryAreas({ inside, area }: Surroundings): Diagnostic[] {
  const ports = inside.filter((port) => secondaryIn(port, area));
  if (!ports.length) return [];
  const hint = `Make ${areaName(area)} their first area. To plan as if they were not there, leave them out of "links" and add:\n${ignoreLine(ports)}`;
  return [
    error('multi-area', multiAreaMessage(ports, area), { position: secondaryIn(ports[0], area)?.position, hint }),
  ];
}

/** Routers with one ID overwrite each other's link-state advertisements, even if they are no neighbours. */
function checkRouterIds({ links }: Surroundings): Diagnostic[] {
  const byId = groupBy(plannedPorts(links), (port) => [processOf(port)?.routerId]);
  return [...byId].flatMap(([id, ports]) => {
    if (!id || routersOf(ports).length < 2) return [];
    const message = `${listOf(routersOf(ports))} have the same router ID, ${id}, so OSPF's paths cannot be foreseen.`;
    return warning('duplicate-router-id', message, { position: ports[0].facts.position, hint: 'Give each its own.' });
  });
}

/** OSPF that runs on or next to the inventory's routers, and that the inventory leaves out. */
export function checkSurroundings(surroundings: Surroundings): Diagnostic[] {
  const { links, atFault, area, inside, outside } = surroundings;
  const meeting = segmentsOf([...inside, ...outside]);
  const failed = failedAdjacencies([...inside, ...outside], meeting);
  const all = meeting.filter(({ ports }) => !failed.some((pair) => pair.ports === ports));
  const segments = all.filter((segment) => segment.area === area);
  const planned = new Set(plannedPorts(links));
  const ours = new Set(inside);
  const insiders = ({ ports }: Segment) => routersOf(ports.filter((port) => ours.has(port)));
  const plannedNames = new Set([...planned].map(portName));
  const isReported = (ports: ActivePort[]) =>
    atFault.some((routers) => ports.every(({ router }) => routers.includes(router)));

  const down = failed
    .filter(({ ports }) => ports.some((port) => ours.has(port) && port.facts.ospf.area === area))
    .filter(({ ports }) => !ports.every((port) => planned.has(port)) && !isReported(ports))
    .map(({ ports, message }) => warning('no-adjacency', message, { position: ports[0].facts.position }));
  const unlisted = segments
    .filter((segment) => insiders(segment).length === 2 && segment.ports.length === 2)
    .filter(({ ports }) => !ports.every((port) => planned.has(port)))
    .filter(({ ports }) => !isReported(ports))
    .map(({ subnet, ports }) => {
      const shared = ports.find((port) => plannedNames.has(portName(port)));
      if (shared) {
        const message = `${portName(shared)} is the end of a planned link, and has a second OSPF adjacency on ${subnet}.`;
        const hint = `Keep one in OSPF. To plan without the interface, remove its link and add:\n${ignoreLine([shared])}`;
        return error('shared-interface', message, { position: shared.facts.position, hint });
      }
      const message = `OSPF runs between ${listOf(ports.map(portName))}${subnet ? ` on ${subnet}` : ''}, but the inventory lacks this link.`;
      const endpoints = ports.map((port) => JSON.stringify(portName(port))).join(', ');
      const hint = `Add it under "links", with "locked: true" to keep its metrics:\n- { endpoints: [${endpoints}] }`;
      return error('unlisted-link', message, { position: ports[0].facts.position, hint });
    });
  const lans = segments.filter(
    (segment) =>
      segment.ports.length > 2 && (insiders(segment).length > 1 || segment.ports.some((port) => planned.has(port))),
  );
  return [
    ...unlisted,
    ...down,
    ...checkSecondaryAreas(surroundings),
    ...checkRouterIds(surroundings),
    ...checkLans(lans, surroundings),
    ...checkOtherAreas(all, surroundings),
    ...checkOutsiders(segments, surroundings),
    ...checkLooseEnds(
      [...segments, ...failed].flatMap(({ ports }) => ports),
      surroundings,
    ),
  ];
}
