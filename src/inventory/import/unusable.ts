// Interfaces of an OSPF domain with which an inventory would not plan.
import { type Diagnostic, error, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import { type Segment, secondAdjacencies } from '../configs/adjacency.ts';
import { areaObstacles, rivalMessage, rivalPorts } from '../configs/inter-area.ts';
import { lanState } from '../configs/lan-adjacency.ts';
import { homeOf, type Member } from '../configs/members.ts';
import { type ActivePort, areaNames, ascending, groupBy, portName, routersOf } from '../configs/ports.ts';
import { multiAreaMessage } from '../configs/surroundings.ts';
import { secondPorts } from '../configs/unlisted-lans.ts';
import { clashesOn, type Domain, isMultipoint, livePorts } from './domains.ts';

export interface Unusable {
  code: string;
  ports: ActivePort[];
  message: string;
  /** Other than leaving the ports out. */
  remedy: string;
  /** There is nothing to choose, so the ports are left out unasked. */
  isMinor?: boolean;
}

/** An old copy of a router, a port that was never tidied, or two networks that reuse addresses. */
function duplicateAddresses(segments: readonly Segment[]): Unusable[] {
  const clashes = segments.flatMap(clashesOn);
  return [...groupBy(clashes, ([, ports]) => [listOf(routersOf(ports))])].map(([routers, found]) => {
    const addresses = found.map(([address]) => String(address));
    return {
      code: 'duplicate-address',
      ports: found.flatMap(([, ports]) => ports),
      message: `${routers} have the same address: ${listOf(addresses, 3)}.`,
      remedy: 'If one file is an old copy or belongs to another network, add --skip FILE.',
    };
  });
}

function inSecondProcess(ports: ActivePort[]): ActivePort[] {
  return [...groupBy(ports, ({ router }) => [router]).values()].flatMap((own) => {
    const processes = [...groupBy(own, ({ facts }) => [facts.ospf.process]).values()];
    return processes
      .sort((a, b) => b.length - a.length)
      .slice(1)
      .flat();
  });
}

function secondLanPorts({ joints }: Domain): Unusable[] {
  const ports = joints.flatMap((joint) => secondPorts(joint.ports));
  if (!ports.length) return [];
  const message = 'The model holds one port a router on each LAN, so it misses any traffic on the second.';
  return [{ code: 'shared-lan', ports, message, remedy: 'Make it passive, or bundle the two.', isMinor: true }];
}

/** What is left of a subnet that makes no LAN once a plan counts the ports of routers that are left out. */
function brokenLans({ joints }: Domain): Unusable[] {
  return joints.flatMap((joint) => {
    const { subnet, ports, others = [] } = joint;
    const all = { ...joint, ports: [...ports, ...others] };
    if (!others.length || !(isMultipoint(all) || livePorts(joint).some((port) => lanState(all.ports).down.has(port))))
      return [];
    const message = `They share ${subnet} with ${listOf(others.map(portName))}, and form neither a link nor one LAN.`;
    return { code: 'shared-lan', ports, message, remedy: 'Give all its ports the same settings.', isMinor: true };
  });
}

/** The model needs a router that is in two areas, its loopback counted, to be on the backbone. */
function offBackbone({ areas, joints }: Domain, members: readonly Member[]): Unusable[] {
  if (areas.length < 2) return [];
  return members.flatMap((member) => {
    const home = homeOf(member);
    const all = ascending([...member.areas, home]);
    if (member.areas.includes(0) || all.length < 2) return [];
    const away = joints.filter((joint) => joint.areas.some((area) => area !== home));
    return {
      code: 'no-backbone',
      ports: away.flatMap(({ ports }) => ports.filter(({ router }) => router === member.name)),
      message: `${member.name} is in ${areaNames(all)}${member.areas.includes(home) ? '' : ', counting its loopback,'} but has no working link in area 0.`,
      remedy: 'Platforms route differently there (RFC 3509). --area takes one area alone.',
    };
  });
}

function secondAreas({ areas, joints, routers }: Domain, active: readonly ActivePort[]): Unusable[] {
  const own = active.filter(({ router }) => routers.includes(router));
  return areas.flatMap((area) => {
    const planned = new Set(joints.flatMap((joint) => (joint.areas.includes(area) ? joint.ports : [])));
    const ports = secondAdjacencies(own, area).filter((port) => !planned.has(port));
    const remedy =
      'A second area is planned only with the first, and on a link whose two ends have the same first area.';
    return ports.length ? { code: 'multi-area', ports, message: multiAreaMessage(ports, area), remedy } : [];
  });
}

/** Areas that cannot be planned with the rest. */
export function findUnusableAreas(members: readonly Member[], keepGoing: boolean) {
  const obstacles = areaObstacles(members);
  const diagnostics = obstacles.map(({ code, message, position, remedy, areas }) =>
    keepGoing
      ? warning(code, `Skipped ${areaNames(areas)}. ${message}`, { position, hint: remedy })
      : error(code, message, {
          position,
          hint: `${remedy}\nTo import without ${areaNames(areas)}, add --keep-going; for one area alone, --area AREA.`,
        }),
  );
  return { areas: obstacles.flatMap(({ areas }) => areas), diagnostics };
}

/** `active` holds every OSPF port in the folder. Later kinds may only follow from earlier ones, and wait for those to go. */
export function findUnusable(domain: Domain, members: readonly Member[], active: readonly ActivePort[]): Unusable[] {
  const { joints } = domain;
  const ends = joints.flatMap(({ ports }) => ports);
  const duplicates = duplicateAddresses(joints);
  const uses = groupBy(ends, (port) => [portName(port)]);
  const on = (ports: ActivePort[]) => listOf([...new Set(ports.map(portName))]);
  const kinds: [code: string, ports: ActivePort[], describe: (ports: ActivePort[]) => string, remedy: string][] = [
    [
      'shared-interface',
      ends.filter((port) => (uses.get(portName(port))?.length ?? 0) > 1),
      (ports) => `OSPF has adjacencies on several subnets of ${on(ports)}, and a link needs an interface of its own.`,
      'Keep one subnet in OSPF.',
    ],
    [
      'neighbour-cost',
      ends.filter(({ facts }) => facts.neighbourCost),
      (ports) => `The cost of ${on(ports)} is set for its neighbour, which would override the planned one.`,
      'Give the interface that cost instead.',
    ],
    [
      'several-processes',
      duplicates.length ? [] : inSecondProcess(ends),
      (ports) => `Another OSPF process than on the router's other links runs on ${on(ports)}.`,
      'Two processes share no routes.',
    ],
    ['several-processes', rivalPorts(members, active), rivalMessage, 'Filters may keep the planned routes out of it.'],
  ];
  const found = [
    ...duplicates,
    ...secondAreas(domain, active),
    ...kinds.flatMap(([code, ports, describe, remedy]) =>
      ports.length ? { code, ports, message: describe(ports), remedy } : [],
    ),
  ];
  return found.length ? found : [...secondLanPorts(domain), ...brokenLans(domain), ...offBackbone(domain, members)];
}

export function reportUnusable({ code, ports, message, remedy, isMinor }: Unusable, keepGoing: boolean): Diagnostic {
  const names = [...new Set(ports.map(portName))];
  const position = ports.at(-1)?.facts.position;
  if (keepGoing || isMinor)
    return warning(code, `Skipped ${listOf(names, Infinity)}. ${message}`, { position, hint: remedy });
  const hint = `${remedy}\nTo import without ${listOf(names)}, add --keep-going; for only some, --ignore ROUTER:INTERFACE.`;
  return error(code, message, { position, hint });
}
