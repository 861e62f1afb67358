import type { PlatformName } from '../../../network/model.ts';
import type { Announcer } from '../../../plan/check-lsdb.ts';
import type { StageName } from '../../../plan/types.ts';

export type Direction = 'deploy' | 'rollback';

/** ansible/settings.json. */
export interface Settings {
  /** Relative to ansible/. */
  backupFolder: string | null;
  /** Likewise: the dump of the link-state database that the plan was checked against, if there is just one. */
  lsdbFile?: string;
}

/** What a platform's read task registered. Any part of it may hold a secret. */
export interface Reading {
  failed?: boolean;
  unreachable?: boolean;
  msg?: unknown;
  stderr?: string;
  /** A traceback, where the module let an error through, as junos_rpc does with a failed connection. */
  module_stderr?: string;
  stdout?: string | string[];
  xml?: string;
  /** Junos: the commit history and the routing engines. */
  status?: string[];
  /** IOS: the operator's ansible_ios_commit_confirm_timeout. */
  revertMinutes?: unknown;
}

/** The timer by which a router undoes an unconfirmed change; `none` if it has no such thing. */
export type Timer = 'none' | 'idle' | 'running';

/** From the last time that a router was read. */
export interface Seen {
  timer: Timer;
  /** What its timer is set to at a push. */
  minutes: number;
  /** The one of its scope that it runs. */
  topology: string | null;
  /** What its OSPF router ID may be. */
  ids: string[];
}

/**
 * How many of its steps a router has taken. The two differ by one while a step is partly applied, or applied and not
 * yet confirmed.
 */
export interface Place {
  least: number;
  most: number;
  /** What the router still has to be sent to leave that step; empty if it lacks only the confirmation. */
  remainder?: string;
}

/** A wave that was read back, and is to be confirmed. */
export interface Verified extends Pick<Answer, 'due' | 'timed' | 'survey'> {
  /** What to tell the user if it is not. */
  ifStopped: string[];
}

/** A wait for such a wave to take effect. */
export interface Watch extends Pick<Answer, 'subject' | 'watched'> {
  verified: Verified;
  /** By the index of each of its routers. */
  announcers: [number, Announcer][];
  /** A time in ms, and the seconds of the pauses since. */
  began: number;
  paused: number;
}

/** What one look at the routers showed. */
export interface Finding {
  faults: string[];
  warnings: string[];
  /** Another look may show more. */
  unsure?: boolean;
}

/** Handed back unread with the next question. */
export interface State {
  /** A digest of the plan that the run began with. */
  plan: string;
  /** In the order of the plan's routers; null for one that is left out. */
  places: (Place | null)[];
  seen: (Seen | null)[];
  /** Passed for confirmation in the last wave. The run stops at any failure, so by the next question they are confirmed. */
  verified: string[];
  watch?: Watch;
}

/** What templates/ansible/action_plugins/mtrgen_ask.py sends. Values from `-e name=value` arrive as text. */
export interface Request {
  question: 'start' | 'survey' | 'begin' | 'verify' | 'watch' | 'save' | 'dump';
  job: Direction | 'backup';
  dryRun: boolean;
  inventory: string[];
  /** The hosts inside --limit. */
  selected: string[];
  leaveOut: unknown;
  wait: unknown;
  confirm: unknown;
  announced?: unknown;
  announceWait?: unknown;
  bgpWait?: unknown;
  backupFolder: unknown;
  stateFolder: unknown;
  workingFolder: string;
  wave: number | null;
  state: State | null;
  readings: [router: string, reading: Reading][];
}

export interface DueWave {
  index: number;
  stage: StageName;
  title: string;
  /** Routers that are read before it starts, and for what. */
  routed: string[];
  subject: 'routes' | 'bgp';
}

export interface Answer {
  stop: boolean;
  changed: boolean;
  say: string[];
  state: State | null;
  routers: { name: string; platform: PlatformName }[];
  /** Those that the next survey reads. */
  survey: string[];
  /** The next survey is the run's first. */
  first: boolean;
  topology: string;
  /** Those with work for the selected routers, in the order that they run. */
  waves: DueWave[];
  /** To be read back and confirmed in this wave. */
  due: string[];
  /** Commands by router. */
  push: Record<string, string>;
  /** By IOS router, the commands that lead into config mode. */
  opening: Record<string, string[]>;
  /** Those of `due` that were pushed under a timer. */
  timed: string[];
  /** Routers to read next, and for what. While there are any, nothing is confirmed. */
  watched: string[];
  subject: 'lsdb' | 'bgp';
  waitSeconds: number;
  confirmMinutes: number;
}

/** Stops the run. Its lines are shown to the user, so they never quote a config beyond its owned statements. */
export class Refusal extends Error {
  readonly lines: string[];

  constructor(...lines: string[]) {
    super(lines.join('\n'));
    this.lines = lines;
  }
}
