import { adjacencyFault, type Segment, segmentsOf, sharedSecondaries } from '../configs/adjacency.ts';
import { lanState, whyNoLan } from '../configs/lan-adjacency.ts';
import {
  type ActivePort,
  addressIn,
  ascending,
  componentsOf,
  describes,
  groupBy,
  nodeOf,
  routersOf,
} from '../configs/ports.ts';

/** A link or a LAN. */
export interface Joint extends Segment {
  isLan: boolean;
  /** Ports on which no adjacency can form, each with the sentence that says why. */
  faults: Map<ActivePort, string>;
  /** Ignored ports on it, of routers that are left out. */
  others?: ActivePort[];
  /** Its own area, then the further ones of a link (RFC 5185). */
  areas: number[];
}

/** Routers that OSPF joins: a backbone and the areas on it, or one area. */
export interface Domain {
  /** Ascending. */
  areas: number[];
  routers: string[];
  /** Its links and LANs, with those between its routers on which no adjacency can form. */
  joints: Joint[];
  /** Routers of another part of the backbone that share an area with it. */
  beyondGap: string[];
}

/** No address shows where an unnumbered link leads, so two ends pair only if each one's description names the other. */
function unnumberedLinks(ports: readonly ActivePort[]): Segment[] {
  const byRouter = [...groupBy(ports, ({ router, facts }) => (facts.unnumbered ? [router] : []))];
  return byRouter.flatMap(([first, firstPorts], index) =>
    byRouter.slice(index + 1).flatMap(([second, secondPorts]) => {
      const there = firstPorts.filter((port) => describes(port, second));
      const back = secondPorts.filter((port) => describes(port, first));
      if (there.length !== 1 || back.length !== 1 || there[0].facts.ospf.area !== back[0].facts.ospf.area) return [];
      return { subnet: null, area: there[0].facts.ospf.area, ports: [there[0], back[0]] };
    }),
  );
}

export function allSegments(ports: readonly ActivePort[]): Segment[] {
  return [...segmentsOf(ports), ...unnumberedLinks(ports)];
}

/** Addresses that several ports have. Such a subnet joins its routers until it is reported for that. */
export function clashesOn({ subnet, ports }: Segment): [address: string | null, ports: ActivePort[]][] {
  return [...groupBy(ports, (port) => (subnet ? [addressIn(port, subnet)] : []))].filter(([, same]) => same.length > 1);
}

function jointOf(segment: Segment): Joint {
  const { ports, area } = segment;
  if (ports.length > 2) {
    const faults = clashesOn(segment).length ? new Map() : lanState(ports).down;
    return { ...segment, isLan: true, faults, areas: [area] };
  }
  const fault = adjacencyFault(ports);
  const faults = new Map(fault ? ports.map((port) => [port, fault]) : []);
  return { ...segment, isLan: false, faults, areas: [area, ...sharedSecondaries(ports)] };
}

/** Three or more ports that make neither a link nor one LAN. */
export function isMultipoint(segment: Segment): boolean {
  const { ports } = segment;
  if (ports.length < 3 || clashesOn(segment).length) return false;
  return whyNoLan(ports) !== null || lanState(ports).apart.length > 0;
}

export function livePorts({ ports, faults }: Joint): ActivePort[] {
  return ports.filter((port) => !faults.has(port));
}

type Nodes = ReadonlySet<string>;

/** The nodes that adjacencies join within one area, the largest part first. */
function partsOf(joints: readonly Joint[], without: Nodes = new Set()): Nodes[] {
  const groups = joints.map((joint) =>
    livePorts(joint).flatMap((port) => (without.has(nodeOf(port)) ? [] : nodeOf(port))),
  );
  return componentsOf(groups.filter(({ length }) => length > 1)).sort((a, b) => b.size - a.size);
}

const meets = (part: Nodes, other: Nodes) => [...part].some((node) => other.has(node));
const routerAt = (node: string) => node.slice(0, node.lastIndexOf(' '));

/** `parts` holds the domain's nodes in each of its areas. A LAN keeps only the ports of those. */
function domainOf(parts: ReadonlyMap<number, Nodes>, joints: readonly Joint[]): Domain {
  const own = joints.flatMap((joint) => {
    const ports = joint.ports.filter((port) => parts.get(joint.area)?.has(nodeOf(port)));
    return ports.length > 1 ? { ...joint, ports, areas: joint.areas.filter((area) => parts.has(area)) } : [];
  });
  own.sort((a, b) => Number(!livePorts(a).length) - Number(!livePorts(b).length));
  const routers = routersOf(own.flatMap(({ ports }) => ports)).sort();
  return { areas: ascending(parts.keys()), routers, joints: own, beyondGap: [] };
}

/** A partitioned backbone gives a domain for each part, and an area that touches several goes to the largest. */
function backboneDomains(joints: readonly Joint[], byArea: ReadonlyMap<number, Joint[]>): Domain[] {
  const backbones = partsOf(byArea.get(0) ?? []);
  const taken = new Set(backbones.flatMap((nodes) => [...nodes]));
  return backbones.map((backbone) => {
    const foreign = new Set([...taken].filter((node) => !backbone.has(node)));
    const parts = new Map<number, Nodes>([[0, backbone]]);
    const reached = new Set<string>();
    for (const [area, inArea] of byArea) {
      if (area === 0) continue;
      const touching = (without?: Nodes) =>
        partsOf(inArea, without).flatMap((part) => (meets(part, backbone) ? [...part] : []));
      const nodes = touching(foreign);
      if (nodes.length) parts.set(area, new Set(nodes));
      for (const node of nodes) taken.add(node);
      for (const node of backbones.length > 1 ? touching() : []) reached.add(node);
    }
    const beyond = backbones.filter((other) => other !== backbone && meets(other, reached));
    return { ...domainOf(parts, joints), beyondGap: beyond.flatMap((other) => [...other].map(routerAt)).sort() };
  });
}

/** With `whole`, the areas on one backbone make one domain. Otherwise each area is one, or one for each of its parts. */
export function findDomains(ports: readonly ActivePort[], whole: boolean, skippedAreas: readonly number[]): Domain[] {
  const isKept = (area: number) => !skippedAreas.includes(area);
  const joints = allSegments(ports).flatMap((segment) =>
    isKept(segment.area) && !isMultipoint(segment) ? jointOf(segment) : [],
  );
  const byArea = groupBy(joints, ({ area, areas }) => (whole ? areas.filter(isKept) : [area]));
  const backbone = new Set(whole ? partsOf(byArea.get(0) ?? []).flatMap((nodes) => [...nodes]) : []);
  const single = [...byArea].flatMap(([area, inArea]) =>
    partsOf(inArea).flatMap((part) => (meets(part, backbone) ? [] : domainOf(new Map([[area, part]]), inArea))),
  );
  return [...(whole ? backboneDomains(joints, byArea) : []), ...single]
    .filter(({ routers }) => routers.length > 0)
    .sort((a, b) => a.areas[0] - b.areas[0] || (a.routers[0] < b.routers[0] ? -1 : 1));
}

/** An inventory can ignore only its own routers' ports, so a subnet with another router's ignored port stays a LAN. */
export function withLansKept(domain: Domain, ignored: readonly ActivePort[]): Domain {
  const strangers = ignored.filter(({ router }) => !domain.routers.includes(router));
  const bySubnet = groupBy(strangers, ({ subnets }) => subnets);
  const joints = domain.joints.map((joint) => {
    const others = bySubnet.get(joint.subnet ?? '')?.filter(({ facts }) => facts.ospf.area === joint.area) ?? [];
    const all = { ...joint, ports: [...joint.ports, ...others] };
    // A plan does not read a config that repeats one of its addresses.
    return others.length && !clashesOn(all).length ? { ...joint, isLan: true, areas: [joint.area], others } : joint;
  });
  return { ...domain, joints };
}
