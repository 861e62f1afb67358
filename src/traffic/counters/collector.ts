import { type Diagnostic, error, note, type Position, warning } from '../../network/diagnostics.ts';
import { type Segment, segmentsOf } from '../../network/layout.ts';
import { plural, quote } from '../../network/wording.ts';
import { TRAFFIC_LIMITS } from '../limits.ts';
import type { Reading } from '../reading.ts';
import type { Place } from '../tables/table.ts';
import type { DateOrder, Time } from '../times.ts';
import type { Topology } from '../topology.ts';
import type { Direction, Unit } from './headings.ts';
import { spellPort } from './interface-names.ts';

export const COLUMN_KEYS = ['router', 'interface', 'in', 'out', 'class', 'time'] as const;

/** A file of counters, and what the inventory states about it. */
export interface CounterFile {
  file: string;
  namedAt?: Position;
  router?: string;
  direction?: Direction;
  unit?: Unit;
  dates?: DateOrder;
  columns?: Partial<Record<(typeof COLUMN_KEYS)[number], string>>;
}

export interface Channel {
  router: number;
  interface: string;
  direction: Direction;
  /** A queue or class by the file's name for it; null for all traffic. */
  queue: string | null;
}

/** NaN stands for a value that the file says is missing. */
export interface Point {
  time: Time | null;
  mbps?: number;
  bytes?: number;
  position: Position;
}

export interface Series extends Channel {
  points: Point[];
  /** From a router's own output, where times are by its own clock: all its readings make one period. */
  snapshot: boolean;
}

/** Messages about counters. A fault that repeats is reported once, at its first place, with a count. */
export class Findings {
  private readonly found = new Map<string, { diagnostic: Diagnostic; count: number; noun: string }>();

  fail(message: string, place: Place, hint?: string): undefined {
    if (this.found.size > 2 * TRAFFIC_LIMITS.faults && this.failed) return;
    this.add(`${place.position?.file} ${message}`, 'place', error('invalid-counters', message, { ...place, hint }));
  }

  /** One message stands for all of its `kind`, each of which is about one `noun`. */
  warn(code: string, kind: string, noun: string, message: string, place: Place, hint?: string): undefined {
    this.add(`${code} ${kind}`, noun, warning(code, message, { ...place, hint }));
  }

  note(code: string, message: string, place: Place): void {
    if (!this.found.has(code)) this.add(code, 'period', note(code, message, place));
  }

  private add(key: string, noun: string, diagnostic: Diagnostic): void {
    const entry = this.found.get(key) ?? { diagnostic, count: 0, noun };
    entry.count++;
    this.found.set(key, entry);
    this.failed ||= diagnostic.severity === 'error';
  }

  failed = false;

  get diagnostics(): Diagnostic[] {
    return [...this.found.values()].map(({ diagnostic, count, noun }) => {
      const others = count > 1 ? ` The same goes for ${plural(count - 1, `more ${noun}`)}.` : '';
      return { ...diagnostic, message: diagnostic.message + others };
    });
  }
}

/** Gathers what the readers find in all the files of one source. */
export class Collector {
  readonly topology: Topology;
  readonly segments: Segment[];
  readonly findings: Findings;
  readonly series = new Map<string, Series>();
  readonly readings: Reading[] = [];
  /** For each router, the bundle of each member port that the files show. */
  readonly bundles: Map<string, string>[];
  /** The names that find no router, and where each first stands. */
  readonly strangers = new Map<string, Place>();
  /** The periods that have a name in place of a time, by that name in lower case. */
  private readonly named = new Map<string, Time>();
  private readonly spellings = new Map<string, string>();

  constructor(topology: Topology, findings: Findings) {
    this.topology = topology;
    this.segments = segmentsOf(topology);
    this.findings = findings;
    this.bundles = topology.routers.map(() => new Map());
  }

  /** The router that the first of these names finds. */
  findRouter(names: readonly string[], place: () => Place): number | undefined {
    for (const name of names) {
      const router = this.topology.index.find(name);
      if (router !== undefined) return router;
    }
    if (!this.strangers.has(names[0])) this.strangers.set(names[0], place());
    return undefined;
  }

  /** Named periods keep the order in which they first appear. */
  periodNamed(name: string): Time {
    const time = this.named.get(name.toLowerCase()) ?? { seconds: this.named.size, zoned: false, name };
    this.named.set(name.toLowerCase(), time);
    return time;
  }

  private spell(router: number, typed: string): string {
    const { platform } = this.topology.routers[router];
    const key = `${platform} ${typed}`;
    const name = this.spellings.get(key) ?? spellPort(platform, typed);
    this.spellings.set(key, name);
    return name;
  }

  add(typed: Channel, point: Point, snapshot = false): void {
    const channel = { ...typed, interface: this.spell(typed.router, typed.interface) };
    const key = [channel.router, channel.interface, channel.direction, channel.queue?.toLowerCase()].join('\n');
    const series = this.series.get(key) ?? { ...channel, points: [], snapshot };
    series.points.push(point);
    this.series.set(key, series);
  }

  addMember(router: number, member: string, bundle: string): void {
    const [port, parent] = [member, bundle].map((name) => this.spell(router, name.replace(/\.\d+$/, '')));
    this.bundles[router].set(port, parent);
  }
}

/** "ams:xe-0/0/0 out", for messages. */
export function nameOf({ routers }: Topology, channel: Channel): string {
  const queue = channel.queue === null ? '' : ` (${quote(channel.queue)})`;
  return `${routers[channel.router].name}:${channel.interface} ${channel.direction}${queue}`;
}

export function pointOf(value: number, unit: Unit, time: Time | null, position: Position): Point {
  return unit.mbps === undefined ? { time, bytes: value, position } : { time, mbps: value * unit.mbps, position };
}
