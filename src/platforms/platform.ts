import type { Diagnostic } from '../network/diagnostics.ts';
import type { ByClass, HighClass, PlatformName, RouteKind } from '../network/model.ts';
import type { SavedConfig, StageFacts } from './facts.ts';
import type { Templates } from './templates.ts';

/** Starts the name of everything that mtrgen creates on a router, except the topology, which the user names. */
export const PREFIX = 'MTRGEN';

/** Where on one router mtrgen's ownership reaches. Stored in plan.json. */
export interface Scope {
  /** Interfaces of planned links. */
  links: string[];
  edge: string[];
  /** The high topology's name, and any earlier name that the plan removes. */
  topologies: string[];
  /** The OSPF process of the planned links, on platforms that number them. */
  process: number;
  /** Links whose cost is guessed at the start. While such a cost is unwritten, `owned` shows it as automatic. */
  guessed?: string[];
  /** `owned` shows the settings of shared OSPF entries. A stored plan that lacks this was made without them. */
  sharedEntries?: boolean;
  /** `owned` shows what carries these routes into the topology: kinds that the plan adds, keeps or removes. */
  routes?: RouteKind[];
  /** The plan spans several areas, so `owned` shows their types and ranges, and secondary adjacencies. */
  severalAreas?: boolean;
}

/** The hint for a link whose capacity is guessed. An import used to write its guess, with a comment. */
export const STATE_CAPACITY = 'State the true "capacity" in the inventory, and remove any comment that it is assumed.';

export interface TargetLink {
  interface: string;
  /** The router at the far end, or the LAN. */
  neighbour: string;
  /** Default: the target's. */
  area?: number;
  /** Further areas that the interface is in (RFC 5185). Their costs stay, and are the same in both topologies. */
  secondary?: { area: number; metric: number }[];
  /** With prefix length; null if unnumbered. */
  address: string | null;
  /** Mbit/s. */
  capacity: number;
  /** `capacity` is a guess, so no shaper may be set to it. */
  capacityGuessed?: boolean;
  metric: ByClass<number>;
  /**
   * The cost rests on a speed that the config does not show, so `metric` must not be written. For `low`, the router goes
   * on computing it. For `high`, which implies `low`, the topology has no cost of its own and so follows the low one.
   */
  automatic?: ByClass<boolean>;
  /** The plan keeps its metrics as they are. */
  locked?: boolean;
  /** Rate for the priority queue, 1–90% of the link, on platforms that need one. */
  queuePercent: number;
  /** It gets its address and OSPF although the router is not new. */
  isNew?: boolean;
  /** It is on a LAN, or the far end is in OSPF and not point-to-point, so an end that is set up must not be either. */
  broadcast?: boolean;
}

/** The state that a router should be in at the end of a stage. Every stage is a step from one config to a target. */
export interface Target {
  router: string;
  scope: Scope;
  /** Of the loopback. */
  area: number;
  /** The router's stub areas and NSSAs, with what it announces into each if it is a border router. */
  stubAreas?: { area: number; type: 'stub' | 'nssa'; summaries: boolean; defaultCost: number | null }[];
  /** It is inside a stub area that leaves other areas to a default route, which marked traffic must follow too. */
  followsDefault?: boolean;
  /** Every kind of route that the network has is carried, so default routes are too, and win over the fallback. */
  carriesDefaults?: boolean;
  loopback: string | null;
  /** A new router: addresses and OSPF are written too. */
  provision: boolean;
  links: TargetLink[];
  /** Equal-cost next hops that the plan may use; the platform's `maxPaths` unless the inventory allows fewer. */
  maxPaths?: number;
  /**
   * The high topology, with its fallback, ECMP settings and queue. Any other topology in the scope is removed, as is
   * this one if it has another MT-ID; no router classifies while that happens. With `deploy`, just the kinds in
   * `high.routes` are carried into it afterwards, of those in the scope.
   */
  high: HighClass;
  /**
   * With 1, `high` is not wanted: `classify` is false, the high metrics equal the low ones, and `deploy` takes out every
   * topology in the scope with mtrgen's queue and other objects. Only the low metrics and the ECMP settings remain.
   */
  topologies?: 1 | 2;
  /** Whether marked traffic from planned links and edge interfaces is steered into it. */
  classify: boolean;
  /** False in stages that come before the topology is in place: only metrics and the classifier may then change. */
  deploy: boolean;
}

/** The links that get an address and OSPF. */
export function linksToSetUp({ links, provision }: Target): TargetLink[] {
  return links.filter(({ isNew }) => provision || isNew);
}

export interface Change {
  /** What the router is sent, line by line. Empty if it is already in the target state. */
  commands: string;
  /** What takes it from there back to the config that it had, defaults and inherited values included. */
  undo: string;
  /** An error stops the plan: something of the operator's is in the way, and the hint says what to do. */
  diagnostics: Diagnostic[];
  /** The commands may reset the router's BGP sessions. */
  resetsSessions?: boolean;
  /** What the target needs beyond `commands`, and is for the operator to enter: mtrgen never sends it. */
  byHand?: { commands: string; undo: string };
}

/** A config at the end of a stage. */
export interface Stage {
  config: SavedConfig;
  facts: StageFacts;
}

export interface Platform {
  readonly name: PlatformName;
  /** Of intended configs, without the dot. */
  readonly extension: string;
  /** Of change and rollback files. */
  readonly commandExtension: string;
  /** Equal-cost next hops that it installs with mtrgen's ECMP settings. */
  readonly maxPaths: number;

  /** Whether the text is in this platform's syntax, even if `parse` will refuse it. */
  recognises(text: string): boolean;
  /** Throws an InputError, with file and line but no config text, for whatever it cannot read with certainty. */
  parse(file: string, text: string): SavedConfig;
  /** Where a config may leave interfaces unnamed, as behind a wildcard: the same config, with these taken to exist. */
  assumeInterfaces?(config: SavedConfig, names: readonly string[]): SavedConfig;

  /** An interface name as the router prints it, so that two spellings compare equal; or why it is no valid name. */
  spellInterface(name: string): { name: string } | { fault: string };
  /** A name for the router's nth unnamed interface, counted from 0. */
  assignInterface(index: number): string;
  /** Of a link of this many Mbit/s on a router with no cost settings, or with only this reference bandwidth. */
  defaultCost(capacity: number, reference?: number): number;

  /**
   * Stands in for a saved config: the target's addresses and plain OSPF with its low metrics, or, if the target is to be
   * provisioned, a router with neither.
   */
  baseline(target: Target): SavedConfig;
  /** The intended multi-topology config, which `parse` reads back. It takes the router's own names from `config`. */
  render(target: Target, templates: Templates, config?: SavedConfig): string;
  /**
   * The owned statements, and the operator's that sit where they attach, in the router's syntax, one line each, in a fixed
   * order, with unprinted costs filled in. Two configs mean the same to a plan just when these are equal. Holds no secret.
   */
  owned(config: SavedConfig, scope: Scope): string[];
  /**
   * Every statement in force or not, indented under its blocks, for showing what a change adds beyond the owned ones. It
   * may hold secrets, so only lines that a change sends may be shown. What is the same in `other` may be left out.
   */
  statements?(config: SavedConfig, other?: SavedConfig): string[];
  change(config: SavedConfig, target: Target, templates: Templates): Change;
  /** The config after these commands, in the form that it was saved in, with every other line as it was. */
  apply(config: SavedConfig, commands: string): SavedConfig;
  /**
   * As `apply`, but it reads again only what the commands reach, and gives the facts of just these links. A `change` to
   * the result points at the lines that its statements have in the saved config, and at no whole line from 1 up for others.
   */
  advance?(config: SavedConfig, commands: string, links: readonly string[]): Stage;
  /** The text that `apply` would give, without the cost of reading it. */
  edit?(config: SavedConfig, commands: string): string;
}
