import { type Diagnostic, error, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import {
  failedAdjacencies,
  type Segment,
  secondAdjacencies,
  secondaryIn,
  segmentsOf,
  sharedSecondaries,
} from './adjacency.ts';
import { type Connection, plannedPorts } from './links.ts';
import {
  type ActivePort,
  areaId,
  areaName,
  areaNames,
  ascending,
  componentsOf,
  groupBy,
  portLabel,
  portList,
  portName,
  processOf,
  routersOf,
} from './ports.ts';
import { areaEntry, checkLans, ignoreLine } from './unlisted-lans.ts';

interface Given {
  links: Connection[];
  /** The routers of each link or LAN that could not be bound. Its ports are unexplained, which is no second finding. */
  atFault: string[][];
  /** Of links that state none. */
  usualArea: number;
  /** Every OSPF port of the inventory's routers, and of the other routers in the folder. */
  inside: ActivePort[];
  outside: ActivePort[];
  edges: ReadonlySet<string>;
}

interface Surroundings extends Given {
  /** Those that are planned. */
  areas: number[];
}

/** Inventory routers that the segments join to one another, other than by planned links. */
function joinedBy(segments: Segment[], names: ReadonlySet<string>): string[] {
  return componentsOf(segments.map(({ ports }) => routersOf(ports)))
    .map((component) => [...component].filter((router) => names.has(router)))
    .filter((routers) => routers.length > 1)
    .flat();
}

/** Where several areas are planned, an interface in another is a border only if the configs show a neighbour on it. */
function borderPorts(segments: Segment[], { areas, inside }: Surroundings): ActivePort[] {
  const joined = new Set(segments.flatMap(({ ports }) => ports));
  return inside.filter((port) => !areas.includes(port.facts.ospf.area) && (areas.length === 1 || joined.has(port)));
}

function checkOtherAreas(segments: Segment[], border: ActivePort[], { areas, inside }: Surroundings): Diagnostic[] {
  if (!border.length) return [];
  const listed = [...groupBy(border, ({ facts }) => [facts.ospf.area])].map(
    ([other, ports]) => `${areaName(other)} (on ${listOf(routersOf(ports), 4)})`,
  );
  const joined = joinedBy(
    segments.filter((segment) => !areas.includes(segment.area)),
    new Set(routersOf(inside)),
  );
  const paths = joined.length ? ` Paths through another area join ${listOf(joined)}.` : '';
  const message = `The model covers ${areaNames(areas)} only, but there is also ${listOf(listed)}.${paths} New metrics can move inter-area traffic to another border router.`;
  return [warning('other-area', message, { position: border[0].facts.position })];
}

function checkOutsiders(segments: Segment[], { inside, areas }: Surroundings): Diagnostic[] {
  const names = new Set(routersOf(inside));
  const mixed = segments.filter(({ ports }) => ports.some(({ router }) => !names.has(router)));
  const touching = mixed.filter(({ ports }) => ports.some(({ router }) => names.has(router)));
  const strangers = touching.flatMap(({ ports }) => ports.filter(({ router }) => !names.has(router)));
  if (!strangers.length) return [];
  const joined = joinedBy(mixed, names);
  const transit = joined.length ? ` Traffic among ${listOf(joined)} can pass through them, unseen by the model.` : '';
  const message = `OSPF neighbours in the same area are not in the inventory: ${listOf(routersOf(strangers))}. They get no high topology.${transit}`;
  const backbones = componentsOf(segments.flatMap(({ area, ports }) => (area === 0 ? [routersOf(ports)] : [])));
  const apart = backbones.filter((part) => areas.length > 1 && ![...names].some((name) => part.has(name)));
  const beyond = routersOf(strangers).filter((name) => apart.some((part) => part.has(name)));
  const others = routersOf(strangers).length > beyond.length ? ' Add the others.' : '';
  const hint = beyond.length
    ? `The plan cannot hold ${listOf(beyond)}, whose backbone links are in another part of area 0.${others}`
    : 'Add them and their links to the inventory.';
  return [warning('outside-router', message, { position: strangers[0].facts.position, hint })];
}

function checkLooseEnds(explained: ActivePort[], { links, atFault, inside, edges }: Surroundings): Diagnostic[] {
  if (atFault.length) return [];
  const known = new Set([...plannedPorts(links), ...explained]);
  const loose = inside.filter((port) => !known.has(port) && !edges.has(portName(port)));
  if (!loose.length) return [];
  const message = `OSPF runs on ${listOf(loose.map(portLabel))}, where neither the inventory nor the configs show a neighbour. If there is one, the model misses its paths.`;
  const hint = 'Add the link to the inventory, or make the interface passive if no router is there.';
  return [warning('unknown-neighbour', message, { position: loose[0].facts.position, hint })];
}

export function multiAreaMessage(ports: readonly ActivePort[], area: number): string {
  return `OSPF joins ${areaName(area)} by a second adjacency (RFC 5185) on ${listOf(ports.map(portName))}, which the plan would miss.`;
}

function linkEntry({ area, ports }: Segment, { areas, usualArea }: Surroundings): string {
  const further = sharedSecondaries(ports).filter((other) => areas.includes(other));
  const stated = further.length ? `, area: [${[area, ...further].map(areaId).join(', ')}]` : areaEntry(area, usualArea);
  return `- { endpoints: ${portList(ports)}${stated} }`;
}

/** `pairs` are the links between the inventory's routers, in any area. */
function checkSecondaryAreas(pairs: Segment[], surroundings: Surroundings): Diagnostic[] {
  const { links, inside, areas, atFault } = surroundings;
  return areas.flatMap((area) => {
    const listable = pairs.filter(({ ports }) => sharedSecondaries(ports).includes(area));
    const known = new Set([
      ...plannedPorts(links.filter((link) => link.areas.includes(area))),
      // These are reported as unlisted links, or as links at fault.
      ...listable.flatMap((pair) => (areas.includes(pair.area) || isAmong(pair.ports, atFault) ? pair.ports : [])),
    ]);
    const ports = secondAdjacencies(inside, area).filter((port) => !known.has(port));
    if (!ports.length) return [];
    const toAdd = listable.filter((pair) => ports.includes(pair.ports[0]));
    const advice = toAdd.length
      ? `Add this under "links", which plans the first area too:\n${toAdd.map((pair) => linkEntry(pair, surroundings)).join('\n')}`
      : 'mtrgen plans a second area only on a link whose two ends have the same first area.';
    const hint = `${advice}\nTo plan as if they were not there, leave them out of the inventory and add:\n${ignoreLine(ports)}`;
    return error('multi-area', multiAreaMessage(ports, area), {
      position: secondaryIn(ports[0], area)?.position,
      hint,
    });
  });
}

function isAmong(ports: readonly ActivePort[], groups: readonly string[][]): boolean {
  return groups.some((routers) => ports.every(({ router }) => routers.includes(router)));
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
export function checkSurroundings(given: Given): Diagnostic[] {
  const { links, atFault, inside, outside, usualArea } = given;
  const areas = ascending(links.length ? links.flatMap((link) => link.areas) : [usualArea]);
  const surroundings = { ...given, areas };
  const meeting = segmentsOf([...inside, ...outside]);
  const failed = failedAdjacencies([...inside, ...outside], meeting);
  const all = meeting.filter(({ ports }) => !failed.some((pair) => pair.ports === ports));
  const segments = all.filter((segment) => areas.includes(segment.area));
  const planned = new Set(plannedPorts(links));
  const ours = new Set(inside);
  const insiders = ({ ports }: Segment) => routersOf(ports.filter((port) => ours.has(port)));
  const plannedNames = new Set([...planned].map(portName));
  const isReported = (ports: ActivePort[]) => isAmong(ports, atFault);

  const down = failed
    .filter(({ ports }) => ports.some((port) => ours.has(port) && areas.includes(port.facts.ospf.area)))
    .filter(({ ports }) => !ports.every((port) => planned.has(port)) && !isReported(ports))
    .map(({ ports, message }) => warning('no-adjacency', message, { position: ports[0].facts.position }));
  const pairs = all.filter((segment) => insiders(segment).length === 2 && segment.ports.length === 2);
  const lanSubnets = new Set(links.flatMap(({ lan, subnet }) => (lan && subnet) || []));
  const isLan = ({ subnet, ports }: Segment) => ports.length > 2 || lanSubnets.has(subnet ?? '');
  const unlisted = pairs
    .filter((segment) => areas.includes(segment.area) && !isLan(segment))
    .filter(({ ports }) => !ports.every((port) => planned.has(port)) && !isReported(ports))
    .map((segment) => {
      const { subnet, ports } = segment;
      const shared = ports.find((port) => plannedNames.has(portName(port)));
      if (shared) {
        const message = `${portName(shared)} is the end of a planned link, and has a second OSPF adjacency on ${subnet}.`;
        const hint = `Keep one in OSPF. To plan without the interface, remove its link and add:\n${ignoreLine([shared])}`;
        return error('shared-interface', message, { position: shared.facts.position, hint });
      }
      const message = `OSPF runs between ${listOf(ports.map(portName))}${subnet ? ` on ${subnet}` : ''}, but the inventory lacks this link.`;
      const hint = `Add it under "links", with "locked: true" to keep its metrics:\n${linkEntry(segment, surroundings)}`;
      return error('unlisted-link', message, { position: ports[0].facts.position, hint });
    });
  const lans = segments
    .filter(isLan)
    .filter((segment) => insiders(segment).length > 1 || segment.ports.some((port) => planned.has(port)))
    .filter(
      ({ ports }) => ports.some((port) => planned.has(port)) || !isReported(ports.filter((port) => ours.has(port))),
    );
  const border = borderPorts(meeting, surroundings);
  return [
    ...unlisted,
    ...down,
    ...checkSecondaryAreas(pairs, surroundings),
    ...checkRouterIds(surroundings),
    ...checkLans(lans, links, ours, usualArea),
    ...checkOtherAreas(all, border, surroundings),
    ...checkOutsiders(segments, surroundings),
    ...checkLooseEnds([...border, ...[...segments, ...failed].flatMap(({ ports }) => ports)], surroundings),
  ];
}
