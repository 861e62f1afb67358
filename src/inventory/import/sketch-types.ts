import type { Diagnostic } from '../../network/diagnostics.ts';
import type { HighClass, Link, PlatformName, StubArea } from '../../network/model.ts';

export interface SketchRouter {
  name: string;
  platform?: PlatformName;
  host?: string;
  config?: string;
  loopback?: string;
  /** Of its loopback, where that is not its lowest-numbered area. */
  area?: number;
  lat?: number;
  lon?: number;
  edge?: string[];
  comment?: string;
}

export interface SketchLink {
  /** Indexes into `routers`. */
  routers: [number, number];
  interfaces?: [string | undefined, string | undefined];
  /** Mbit/s. */
  capacity: number;
  /** ms. */
  delay?: number;
  subnet?: string;
  metric?: [number, number];
  highMetric?: [number, number];
  /** Default: the sketch's. */
  area?: number;
  /** Further areas that it is in (RFC 5185). The inventory holds one pair of costs for them all: the first. */
  secondary?: Link['secondary'];
  /** What only sizes the sample traffic, and is not written. */
  guessed?: { capacity: boolean; metric: boolean };
  comment?: string;
}

export interface SketchPort extends Pick<SketchLink, 'capacity' | 'guessed'> {
  /** Index into `routers`. */
  router: number;
  interface?: string;
  metric?: number;
  highMetric?: number;
}

export interface SketchLan extends Pick<SketchLink, 'subnet' | 'area' | 'comment'> {
  ports: SketchPort[];
}

/** What an importer found, to be written as an inventory. */
export interface Sketch {
  name: string;
  /** The first comment. */
  origin: string;
  current?: string;
  /** Dumps of the link-state database, as the inventory is to point at them. */
  lsdb?: string[];
  /** Interface counters, as the inventory is to point at them. Without them, the traffic is modelled. */
  counters?: string;
  area?: number;
  high?: HighClass;
  topologies?: 1;
  /** Each is router:interface. */
  ignore?: string[];
  routers: SketchRouter[];
  links: SketchLink[];
  lans?: SketchLan[];
  /** Saved configs give their own. */
  stubAreas?: StubArea[];
  /** What was left out or assumed. */
  diagnostics: Diagnostic[];
}
