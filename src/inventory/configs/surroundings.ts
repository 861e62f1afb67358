import { type Diagnostic, error, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import { type BoundLink, metricsInForce, plannedPorts } from './links.ts';
import { type ActivePort, areaName, groupBy, portName, routersOf } from './ports.ts';

/** The ports that can become OSPF neighbours on one subnet. */
export interface Segment {
  subnet: string;
  area: number;
  ports: ActivePort[];
}

/** Those that join two routers or more. Parallel subnets on the same ports count once. */
export function segmentsOf(ports: readonly ActivePort[]): Segment[] {
  const segments = [...groupBy(ports, ({ subnets }) => subnets)].flatMap(([subnet, onSubnet]) =>
    [...groupBy(onSubnet, ({ facts }) => [facts.ospf.area])].map(([area, inArea]) => ({ subnet, area, ports: inArea })),
  );
  const joining = segments.filter((segment) => routersOf(segment.ports).length > 1);
  return [...groupBy(joining, (segment) => [segment.ports.map(portName).join(' ')]).values()].map(([first]) => first);
}

/** The sets of names that these groups join together. */
export function componentsOf(groups: readonly string[][]): Set<string>[] {
  const groupsAt = groupBy(groups, (group) => group);
  const components: Set<string>[] = [];
  for (const start of groupsAt.keys()) {
    const component = new Set([start]);
    for (const name of component) {
      for (const other of groupsAt.get(name)?.flat() ?? []) component.add(other);
      groupsAt.delete(name);
    }
    components.push(component);
  }
  return components;
}

function distancesFrom(start: string, links: BoundLink[]): Map<string, number> {
  const arcs = links.flatMap(({ ports: [a, b] }) => (a && b ? [[a, b] as const, [b, a] as const] : []));
  const leaving = groupBy(arcs, ([from]) => [from.router]);
  const distances = new Map([[start, 0]]);
  const queue = new Set([start]);
  for (const router of queue) {
    queue.delete(router);
    for (const [from, to] of leaving.get(router) ?? []) {
      const distance = (distances.get(router) ?? 0) + metricsInForce(from).low;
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

function checkLans(lans: Segment[], { links, inside }: Surroundings): Diagnostic[] {
  const planned = new Set(plannedPorts(links));
  const ours = new Set(inside);
  const carriesTraffic = ({ ports }: Segment) =>
    ports.some((from) => {
      if (!ours.has(from)) return false;
      const distances = distancesFrom(from.router, links);
      const reached = ports.filter((to) => ours.has(to) && to.router !== from.router);
      return reached.some((to) => metricsInForce(from).low <= (distances.get(to.router) ?? Infinity));
    });
  const describe = ({ subnet, ports }: Segment) => `${subnet} (${listOf(routersOf(ports))})`;
  const inUse = lans.filter((lan) => lan.ports.some((port) => planned.has(port)) || carriesTraffic(lan));
  const idle = lans.filter((lan) => !inUse.includes(lan));
  const found = inUse.map((lan) => {
    const message = `${describe(lan)} is a LAN with three or more OSPF interfaces. The model has only point-to-point links.`;
    const hint =
      'Split it into point-to-point links, or give it cost 65535 on each router and leave it out of "links".';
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

function checkLooseEnds(segments: Segment[], { links, atFault, inside, area, edges }: Surroundings): Diagnostic[] {
  if (atFault.length) return [];
  const known = new Set([...plannedPorts(links), ...segments.flatMap(({ ports }) => ports)]);
  const loose = inside.filter(
    (port) => port.facts.ospf.area === area && !known.has(port) && !edges.has(portName(port)),
  );
  if (!loose.length) return [];
  const message = `OSPF runs on ${listOf(loose.map(portName))}, where neither the inventory nor the configs show a neighbour. If there is one, the model misses its paths.`;
  const hint = 'Add the link to the inventory, or make the interface passive if no router is there.';
  return [warning('unknown-neighbour', message, { position: loose[0].facts.position, hint })];
}

/** OSPF that runs on or next to the inventory's routers, and that the inventory leaves out. */
export function checkSurroundings(surroundings: Surroundings): Diagnostic[] {
  const { links, atFault, area, inside, outside } = surroundings;
  const all = segmentsOf([...inside, ...outside]);
  const segments = all.filter((segment) => segment.area === area);
  const planned = new Set(plannedPorts(links));
  const ours = new Set(inside);
  const insiders = ({ ports }: Segment) => routersOf(ports.filter((port) => ours.has(port)));

  const unlisted = segments
    .filter((segment) => insiders(segment).length === 2 && segment.ports.length === 2)
    .filter(({ ports }) => !ports.every((port) => planned.has(port)))
    .filter(({ ports }) => !atFault.some((routers) => ports.every(({ router }) => routers.includes(router))))
    .map(({ subnet, ports }) => {
      const message = `OSPF runs between ${listOf(ports.map(portName))} on ${subnet}, but the inventory lacks this link.`;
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
    ...checkLans(lans, surroundings),
    ...checkOtherAreas(all, surroundings),
    ...checkOutsiders(segments, surroundings),
    ...checkLooseEnds(segments, surroundings),
  ];
}
