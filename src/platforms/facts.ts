import type { Position } from '../network/diagnostics.ts';
import type { PlatformName } from '../network/model.ts';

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
  /** The interface whose address it borrows. */
  unnumbered: string | null;
  /** Mbit/s, from `bandwidth`, the speed, a bundle's members or the type. */
  bandwidth: number | null;
  /** Neither shut, disabled nor deactivated. */
  up: boolean;
  /** Its VRF or routing instance; null in the global table. */
  vrf: string | null;
  /** Null if it is not in OSPFv2 in the global table. */
  ospf: OspfInterface | null;
  /** Why `ospf` is null although a statement for it exists, such as "its OSPF entry is deactivated". */
  ospfOff?: string;
  /** Where it is told to drop packets from sources that it is not the best route to (strict uRPF). */
  strictRpf?: Position;
  /** Where a neighbour on it is given a cost that overrides the interface's. */
  neighbourCost?: Position;
  /** Rate of mtrgen's priority queue here, in percent of the link, on platforms whose queue has one. */
  queuePercent: number | null;
}

export interface OspfInterface {
  process: number | null;
  area: number;
  passive: boolean;
  pointToPoint: boolean;
  /** In force in the default topology, whether written, inherited or automatic; overload aside. */
  cost: number;
  /** The cost is automatic and rests on a speed that the config does not show. */
  costGuessed: boolean;
  /** In force in each other topology that the interface is in, by name. */
  topologyCosts: Map<string, number>;
}

export interface TopologyFacts {
  name: string;
  /** Null if it is declared but not in OSPF. */
  mtId: number | null;
  /** It falls back to the default table in just the way that mtrgen sets up. */
  fallsBack?: boolean;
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
