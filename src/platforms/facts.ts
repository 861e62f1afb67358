import type { Position } from '../network/diagnostics.ts';
import type { PlatformName, RouteKind } from '../network/model.ts';

/** A router's config and what it means, in no vendor's terms. */
export interface SavedConfig {
  platform: PlatformName;
  file: string;
  /** The whole config. It may hold secrets, so it goes into no output but `--predict`. */
  text: string;
  facts: RouterFacts;
}

export interface RouterFacts {
  hostname: string | null;
  /** Logical interfaces (units, subinterfaces, bundles), in the config's order. */
  interfaces: InterfaceFacts[];
  processes: OspfProcess[];
  /** Every topology but the default one, whoever made it. */
  topologies: TopologyFacts[];
  /** mtrgen's own classifier, if it is in force on any interface. */
  classifier: ClassifierFacts | null;
  findings: Finding[];
  /** Routes from outside OSPF, in the global table. Absent if there are none. */
  routes?: RouteFacts;
  /** Each port that is a member of a bundle, and that bundle. Neither name has a unit. */
  bundles?: Map<string, string>;
  /** Other interior routing protocols, by their usual names, to say why a config has no OSPF link. */
  otherIgps?: { name: string; position: Position }[];
  commit?: CommitFacts;
  /** An OSPF entry covers many interfaces, and a plan copies its settings to each link that needs one of its own. */
  sharedEntries?: boolean;
}

/** What the check of a stage reads. Of the interfaces, only the planned links need be there. */
export type StageFacts = Pick<RouterFacts, 'interfaces' | 'topologies' | 'classifier'>;

/** The operator's own. What mtrgen adds to carry them is only in `carried`. */
export interface RouteFacts {
  bgp: BgpNeighbour[];
  statics: StaticRoute[];
  /** What the router announces into OSPF as external routes. */
  externals: Redistribution[];
  /** Aggregates and defaults that it announces within the network, and that no static route shows. */
  summaries?: { kind: 'bgp' | 'external'; prefix: string; position: Position }[];
  /** Where it announces in BGP the routes of a protocol that no kind carries, such as RIP's or subscribers'. */
  othersInBgp?: Position;
  /** Kinds for which the high topology has all the statements that this router needs, and it needs some. */
  carried: RouteKind[];
  /** Kinds for which it has any statement that mtrgen made. */
  owned?: RouteKind[];
}

/** A session that carries IPv4 unicast. Null is for what the config does not settle, as behind a policy. */
export interface BgpNeighbour {
  /** Null for a range of addresses. */
  address: string | null;
  localAddress: string | null;
  /** To another AS. */
  external: boolean | null;
  /** This router reflects routes to it. */
  reflectorClient: boolean;
  /** Routes from external sessions are sent to it with this router as the next hop. */
  nextHopSelf: boolean | null;
  /** So are routes from internal sessions. */
  alwaysNextHopSelf?: boolean;
  /** Several paths to a prefix (RFC 7911). `send` only if all of them are sent, up to any `limit`. */
  addPaths: { send: boolean; receive: boolean; limit?: number };
  position: Position;
}

export interface StaticRoute {
  prefix: string;
  /** Addresses, or interfaces in the router's spelling. Empty for a discard or a reject. */
  nextHops: string[];
  position: Position;
}

export interface Redistribution {
  /** `default` is a default route that the router originates. `unknown` is a policy that cannot be read that far. */
  source: 'connected' | 'static' | 'bgp' | 'default' | 'other' | 'unknown';
  position: Position;
}

/** What bears on committing a change, on Junos. */
export interface CommitFacts {
  /** The first sign of a second routing engine. */
  twoEngines: Position | null;
  /** Every commit reaches both. */
  synchronized: boolean;
  /** Where NETCONF is set to `rfc-compliant`. */
  rfcCompliant: Position | null;
}

/** OSPFv2 in the global routing table. */
export interface OspfProcess {
  /** Null on platforms that do not number them. */
  id: number | null;
  routerId: string | null;
  /** Advertises maximum metric on its links, for good and not only at start-up. */
  overloaded: boolean;
  /** Equal-cost next hops that reach the forwarding table today. */
  maxPaths: number;
  /** The operator set that limit, and a plan keeps it. */
  keepsMaxPaths?: boolean;
  /** Areas that have settings of their own. */
  areas?: AreaFacts[];
  /** Where it takes in the routes of another OSPF process in the global table. */
  redistributesOspf?: Position;
}

export interface AreaFacts {
  area: number;
  type: 'normal' | 'stub' | 'nssa';
  /** As a border router, it announces other areas' routes into this one. */
  summaries: boolean;
  /** As a border router, it announces a default route of this cost into this stub area or NSSA. */
  defaultCost: number | null;
  /** Prefixes of this area that it announces as one, or hides. */
  ranges: { prefix: string; hidden?: boolean; position: Position }[];
  /** A filter on the routes that it announces into or out of this area. */
  filter?: Position;
  /** What those filters do, where all of them can be read that far. A direction with no filter is absent. */
  filterRules?: { into?: PrefixRule[]; outOf?: PrefixRule[] };
  position: Position;
}

/** It matches prefixes within `prefix` whose length is from `min` to `max`. The first match decides, and none denies. */
export interface PrefixRule {
  prefix: string;
  min: number;
  max: number;
  permit: boolean;
}

export interface InterfaceFacts {
  /** In the router's spelling; with its unit on Junos. */
  name: string;
  position: Position;
  /** Read only to pair unnumbered interfaces. It is free text, so it is never printed. */
  description?: string;
  kind: 'link' | 'loopback' | 'tunnel' | 'management';
  /** With prefix length, the primary first. */
  addresses: string[];
  /** The far end's address, where the config names it for a /32. */
  peer?: string;
  /** The interface whose address it borrows. */
  unnumbered: string | null;
  /** Mbit/s, from `bandwidth`, the speed, a bundle's members or the type. */
  bandwidth: number | null;
  /** Neither shut, disabled nor deactivated; a bundle also has enough members that are neither. */
  up: boolean;
  /** Its VRF or routing instance; null in the global table. */
  vrf: string | null;
  /** Null if it is not in OSPFv2 in the global table. */
  ospf: OspfInterface | null;
  /** Where OSPF is set for each of `addresses` on its own. One that is absent is not in OSPF. See `ospfOn`. */
  ospfByAddress?: Map<string, OspfInterface>;
  /** Why `ospf` is null although a statement for it exists, such as "its OSPF entry is deactivated". */
  ospfOff?: string;
  /** Where it is told to drop packets from sources that it is not the best route to (strict uRPF). */
  strictRpf?: Position;
  /** Where a neighbour on it is given a cost that overrides the interface's. */
  neighbourCost?: Position;
  /** Rate of mtrgen's priority queue here, in percent of the link, on platforms whose queue has one. */
  queuePercent: number | null;
  /** Mbit/s to which that queue limits all traffic, where it needs a shaper. */
  shaperRate?: number;
}

export interface OspfInterface {
  process: number | null;
  area: number;
  passive: boolean;
  pointToPoint: boolean;
  /** Point-to-multipoint: a link to each neighbour, and no transit network. */
  multipoint?: boolean;
  /** In force in the default topology, whether written, inherited or automatic; overload aside. */
  cost: number;
  /** The cost is automatic and rests on a speed that the config does not show. */
  costGuessed: boolean;
  /** In force in each other topology that the interface is in, by name. */
  topologyCosts: Map<string, number>;
  /** With `costGuessed`: the reference bandwidth in Mbit/s, and the topologies that take the same automatic cost. */
  automatic?: { reference: number; topologies: string[] };
  /** Further areas in which it forms an adjacency (RFC 5185). With no cost of its own, one follows `cost`. */
  secondaryAreas?: { area: number; cost?: number; position: Position }[];
  adjacency?: AdjacencySettings;
}

/** What must match at both ends of a link (RFC 2328 §8.2, §10.5, §10.6). Null where the config does not show it. */
export interface AdjacencySettings {
  /** Seconds. */
  hello: number | null;
  dead: number | null;
  /** Of IP packets, in bytes. */
  mtu: number | null;
  ignoresMtu: boolean;
  authentication: 'none' | 'simple' | 'cryptographic' | null;
  areaType: 'normal' | 'stub' | 'nssa';
  /** Its priority is 0, so it is never a LAN's designated router. */
  ineligible?: boolean;
}

/** The OSPF settings of the link that has this address, with prefix length, on the interface. */
export function ospfOn(facts: InterfaceFacts | undefined, address: string | null): OspfInterface | null {
  if (facts?.ospfByAddress && address !== null) return facts.ospfByAddress.get(address) ?? null;
  return facts?.ospf ?? null;
}

export interface TopologyFacts {
  name: string;
  /** Null if it is declared but not in OSPF. */
  mtId: number | null;
  /** It falls back to the default table in just the way that mtrgen sets up. */
  fallsBack?: boolean;
  /** Where that fallback is itself a default route: whether any other default route wins over it. */
  yields?: boolean;
  position: Position;
}

export interface ClassifierFacts {
  topology: string;
  /** Ascending. */
  dscp: number[];
  /** Where marked packets are steered into the topology; 'all' where the platform cannot do it per interface. */
  interfaces: string[] | 'all';
}

/** Something in the config that the model cannot represent. */
export interface Finding {
  kind:
    | 'bgp'
    | 'static'
    | 'redistribution'
    | 'default-route'
    | 'summary'
    | 'mpls'
    | 'te-tunnel'
    | 'virtual-link'
    | 'stub-area';
  position: Position;
}
