import type { Position } from './diagnostics.ts';

export const PLATFORM_NAMES = ['ios', 'junos', 'bird'] as const;
export type PlatformName = (typeof PLATFORM_NAMES)[number];

export const CLASSES = ['high', 'low'] as const;
export type TrafficClass = (typeof CLASSES)[number];

export interface ByClass<T> {
  high: T;
  low: T;
}

export function byClass<T>(make: (trafficClass: TrafficClass) => T): ByClass<T> {
  return { high: make('high'), low: make('low') };
}

/** A link metric has 16 bits (RFC 4915 §4.1). Operators use the largest value to drain a link. */
export const MAX_METRIC = 65535;

export interface Router {
  name: string;
  platform: PlatformName;
  /** Management address for Ansible. */
  host: string | null;
  /** Its backup, as a path from the folder of saved configs, where the inventory names one. */
  configFile?: string;
  /** IPv4 address with no prefix length. */
  loopback: string | null;
  /** The area of its loopback, which decides how others reach it. */
  area: number;
  location: { lat: number; lon: number } | null;
  /** Interfaces trusted to bring in marked traffic, in the router's spelling. */
  edge: string[];
  /** Not configured yet: it gets addresses and OSPF too. */
  isNew: boolean;
  /** Equal-cost next hops that it installs once the plan is in place. */
  maxPaths: number;
  /** One line of the user's own text. */
  description?: string;
  position?: Position;
}

export interface LinkEnd {
  /** Index into `Network.routers`. */
  router: number;
  /** In the router's spelling; with its unit on Junos. */
  interface: string;
  /** mtrgen made the interface name up, so it may be pushed only to a new router. */
  assigned: boolean;
  /** mtrgen chose the address on a LAN that is in use, where a host may have it. It is never pushed. */
  addressAssigned?: boolean;
  /** It leads from a configured router to a new one, and gets its address and OSPF too. */
  isNew?: boolean;
  /** With prefix length; null if unnumbered. */
  address: string | null;
  /** Outgoing metrics that traffic follows today: equal unless the router classifies, 65535 if it is overloaded. */
  current: ByClass<number>;
}

export interface Link {
  ends: [LinkEnd, LinkEnd];
  area: number;
  /** Further areas in which it forms an adjacency (RFC 5185), with each end's cost there. No plan changes those costs. */
  secondary?: { area: number; metric: [number, number] }[];
  /** Mbit/s in each direction. */
  capacity: number;
  /** Neither the inventory nor a saved config gives its capacity. */
  capacityAssumed?: boolean;
  /** Propagation delay in ms. */
  delay: number;
  /** Its metrics are never changed. */
  locked: boolean;
  /** At maximum metric, or on an overloaded router. Treated as locked. */
  drained: boolean;
  /** No adjacency can form on it, so it carries nothing even when others fail. It counts as drained too. */
  down?: boolean;
  srlg: string[];
  /** One line of the user's own text. */
  description?: string;
  position?: Position;
}

/** One router's interface on a LAN. It is drained, locked or down on its own, as a link is. */
export interface LanPort extends LinkEnd, Pick<Link, 'capacity' | 'capacityAssumed' | 'locked' | 'drained' | 'down'> {}

/** A transit network (RFC 2328 §2.1): a router pays its port's metric to reach any neighbour on it. */
export interface Lan extends Pick<Link, 'area' | 'srlg' | 'description' | 'position'> {
  /** Unlike any router's, exit's or other LAN's. */
  name: string;
  ports: LanPort[];
}

/** A destination outside the network, reached through the nearest of several routers. */
export interface Exit {
  name: string;
  /** Indexes into `Network.routers`. */
  routers: number[];
  position?: Position;
}

/** A stub area or an NSSA (RFC 2328 §3.6, RFC 3101). */
export interface StubArea {
  area: number;
  type: 'stub' | 'nssa';
  /** What each border router announces into it: routes to the other areas, and a default route of this cost. */
  borders: { router: number; summaries: boolean; defaultCost: number | null }[];
}

/** Mbit/s at `[from * nodes + to]`, growth included: see `nodeNames`. Only routers send, and no LAN receives. */
export interface Period extends ByClass<Float64Array> {
  name: string;
}

/**
 * One period's interface counters in Mbit/s, growth included: each arc, then what enters the network at each router, then
 * what leaves it at each. NaN where nothing was measured. `total` counts both classes together.
 */
export interface Measurement extends ByClass<Float64Array> {
  name: string;
  total: Float64Array;
  /** The high class's share of each demand, where no counter tells the classes apart. */
  highShare: number;
  /** The standard error of a counter, as a share of it. */
  noise: number;
}

export interface Objective {
  kind: 'load' | 'sla' | 'utilization';
  /** ms. */
  delayBound: number;
  /** Charged for each pair over the bound, and for each ms over it. */
  penalty: number;
  penaltyPerMs: number;
  /** Bytes. */
  packetSize: number;
  failures: 'none' | 'links';
  /** Share of its cost that the intact network may give up to do better under failure. Shares are 0.01 for 1%. */
  failureSlack: number;
  /** Share of the high cost that may be given up to help the low class. */
  highSlack: number;
  /** Share of the low cost that may be given up for a lower peak in the busiest of several periods. */
  periodSlack: number;
  /** The paper's ε, for the single-topology comparison only. */
  singleSlack: number;
  /** Smallest gain that is worth a change. */
  minGain: number;
  symmetric: boolean;
}

export const DEFAULT_OBJECTIVE: Objective = {
  kind: 'load',
  delayBound: 25,
  penalty: 100,
  penaltyPerMs: 1,
  packetSize: 1500,
  failures: 'none',
  failureSlack: 0.1,
  highSlack: 0,
  periodSlack: 0.03,
  singleSlack: 0.05,
  minGain: 0.01,
  symmetric: false,
};

/** The limits that a plan keeps, beside what the network does today. Shares are 0.9 for 90%. */
export interface Guards {
  /** Any link may fill this far, whatever it does today. */
  ceiling: number;
  /** In place of `ceiling` for the peak of the intact network. */
  peakCeiling?: number;
  /** Traffic during the push, as a share of the matrix. */
  window: number;
  /** The inventory states a delay bound, so no more pairs may exceed it than do today. */
  sla: boolean;
}

export const DEFAULT_GUARDS: Guards = { ceiling: 0.9, window: 1, sla: false };

export const ROUTE_KINDS = ['bgp', 'static', 'external'] as const;
export type RouteKind = (typeof ROUTE_KINDS)[number];

export interface HighClass {
  topology: string;
  mtId: number;
  /** Code points 0–63, ascending. */
  dscp: number[];
  /** The Junos forwarding classes of marked traffic and of routing protocols, where the inventory names them. */
  forwardingClass?: string;
  controlClass?: string;
  /** Routes that are carried into the topology beside OSPF's own, in the order of `ROUTE_KINDS`. Absent if none. */
  routes?: RouteKind[];
}

export const DEFAULT_HIGH_CLASS: HighClass = { topology: 'voice', mtId: 32, dscp: [46] };

/** Overrides for Algorithm 1 of the paper; whatever is absent follows `--effort` and the paper. */
export interface PaperSettings {
  /** N */
  rounds?: number;
  /** K */
  refineRounds?: number;
  /** m */
  neighbours?: number;
  /** M */
  patience?: number;
  /** τ */
  tau?: number;
  /** g1, g2 and g3 */
  perturbHigh?: number;
  perturbLow?: number;
  perturbBoth?: number;
  maxWeight?: number;
  maxStep?: number;
}

export interface Network {
  name: string;
  routers: Router[];
  /** Link i is arcs 2i (first end to second) and 2i + 1 wherever arcs are numbered. */
  links: Link[];
  /** Their ports are numbered on from the links. A port's first arc leads into the LAN, and its second out of it. */
  lans: Lan[];
  exits: Exit[];
  stubAreas: StubArea[];
  /** The configs show destinations that the high topology will not hold, so marked traffic may follow the low metrics. */
  unsteered: boolean;
  /** At least one. */
  periods: Period[];
  /** Where a file gives more periods than are worth planning on: all of them, in order. `periods` holds a few of these. */
  series?: Period[];
  /** Factor already applied to the traffic. */
  growth: number;
  /** Some traffic comes from a model, not from measurements. */
  modelled: boolean;
  /**
   * Where the traffic is estimated: other matrices that fit the counters as well, each a list shaped like `periods`.
   * The guards hold on every one.
   */
  alternatives?: Period[][];
  /** Where the traffic is estimated: the counters behind each of `periods`. */
  measurements?: Measurement[];
  objective: Objective;
  guards: Guards;
  /** 1 for one set of ordinary OSPF costs that serves both classes. */
  topologies: 1 | 2;
  paper: PaperSettings;
  high: HighClass;
  /** The process of routers with no saved config, and the area of links that state none. An area is an unsigned 32-bit number. */
  ospf: { process: number; area: number };
  /** With no saved configs: the inventory gives a `high_metric`, so the high topology is in use. */
  statedDeployed: boolean;
}
