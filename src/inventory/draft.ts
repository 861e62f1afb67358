import type { Diagnostic, Position } from '../network/diagnostics.ts';
import type { ByClass, Link, Network, PlatformName, Router } from '../network/model.ts';
import type { Encoding } from '../network/text.ts';
import type { SavedConfig } from '../platforms/facts.ts';
import type { Reading } from '../traffic/reading.ts';

export interface DraftRouter extends Omit<Router, 'platform' | 'maxPaths' | 'area' | 'position'> {
  area: number | null;
  /** From the router's own entry or from `defaults`. */
  platform: PlatformName | null;
  /** The platform is the one under `defaults`. */
  platformByDefault: boolean;
  /** A platform is stated but unknown, so its interface names cannot be judged. */
  platformAtFault?: boolean;
  maxPaths: number | null;
  /** Where each entry of `edge` is written. */
  edgePositions?: Position[];
  position: Position;
}

export interface DraftEnd {
  router: number;
  /** As typed, until a saved config gives the router's spelling. */
  interface: string | null;
  /** The name is one that mtrgen made up for an earlier plan. */
  assigned?: boolean;
  /** It leads to a new router, and the saved config shows it unused. */
  isNew?: boolean;
  /** With prefix length. Set only where there are saved configs. */
  address: string | null;
  unnumbered: boolean;
  /** `metric` and `high_metric`, until a saved config gives the ones in force. */
  current: ByClass<number | null>;
  position: Position;
}

export interface DraftLink extends Omit<Link, 'ends' | 'area' | 'capacity' | 'delay' | 'position'> {
  ends: [DraftEnd, DraftEnd];
  area: number | null;
  /** As stated, until saved configs give `secondary`. */
  furtherAreas?: { areas: number[]; metric: [number | null, number | null] };
  /** From the link's own entry or from `defaults`. */
  capacity: number | null;
  /** The capacity is no statement about this link: it is the default one, or one that an import assumed. */
  capacityByDefault: boolean;
  /** What the saved configs suggest where nothing gives a capacity. */
  likelyCapacity?: number;
  delay: number | null;
  /** Network address and prefix length. */
  subnet: string | null;
  position: Position;
}

type PortSettings =
  'capacity' | 'capacityByDefault' | 'capacityAssumed' | 'likelyCapacity' | 'locked' | 'drained' | 'down';

export interface DraftPort extends DraftEnd, Pick<DraftLink, PortSettings> {
  /** From the LAN's `addresses`, with no prefix length. */
  stated?: { address: string; position: Position };
  addressAssigned?: boolean;
}

export interface DraftLan extends Pick<DraftLink, 'area' | 'subnet' | 'srlg' | 'description' | 'position'> {
  name: string;
  ports: DraftPort[];
}

/** An inventory as it was written, with null for what it leaves out. Saved configs fill gaps first, then pools and defaults. */
export interface Draft
  extends Omit<Network, 'routers' | 'links' | 'lans' | 'ospf' | 'periods' | 'growth' | 'modelled' | 'unsteered'> {
  file: string;
  routers: DraftRouter[];
  links: DraftLink[];
  lans: DraftLan[];
  /** The areas in which saved configs show a planned interface. */
  configuredAreas?: number[];
  ospf: { process: number | null; area: number | null };
  /** Each pool is drawn on once those before it are full. */
  addressing: { loopbacks: string[]; links: string[] };
  /** Interfaces to treat as absent from the saved configs, as typed. */
  ignore: { router: number; interface: string; position: Position }[];
  /** The folder of saved configs, as a path from the working directory. */
  current: string | null;
}

export interface StoredConfig extends SavedConfig {
  encoding: Encoding;
}

export interface Inventory {
  file: string;
  network: Network;
  /** The folder of saved configs, as a path from the working directory. */
  current?: string;
  /** By router name. With a folder of configs, only a new router may lack one; with none, it is empty. */
  configs: Map<string, StoredConfig>;
  /** The dumps of the link-state database that it was checked against, as paths from the working directory. */
  lsdb?: string[];
  /** How each traffic file was read. */
  readings?: Reading[];
  /** Warnings and notes. */
  diagnostics: Diagnostic[];
}
