import { parseDscp } from '../../network/dscp.ts';
import type { HighClass, TrafficClass } from '../../network/model.ts';
import { listOf, quote } from '../../network/wording.ts';
import { PREFIX } from '../../platforms/platform.ts';
import type { Collector, Series } from './collector.ts';
import type { Direction } from './headings.ts';
import type { Moment } from './rates.ts';

export type Part = TrafficClass | 'total';

/** One interface's Mbit/s in one direction; NaN where unknown. */
export type Counts = Record<Part, number>;

/** By router and interface. */
export type Traffic = Map<string, Record<Direction, Counts>>[];

const HIGH = new RegExp(`^(high|${PREFIX}-(HIGH|TRUSTED|MARKED))$`, 'i');
const LOW = new RegExp(`^(low|best-effort|class-default|assured-forwarding|network-control|nc|${PREFIX}-.*)$`, 'i');

/** Undefined if the name does not tell. A number is a queue's, not a code point. */
function classOfName(name: string, high: HighClass, stated: readonly string[]): TrafficClass | undefined {
  const lower = name.toLowerCase();
  if (HIGH.test(name) || stated.some((queue) => queue.toLowerCase() === lower)) return 'high';
  if (stated.length > 0) return 'low';
  if (lower === high.topology.toLowerCase()) return 'high';
  const dscp = /^\d+$/.test(name) ? null : parseDscp(lower.replace('expedited-forwarding', 'ef'));
  if (dscp !== null) return high.dscp.includes(dscp) ? 'high' : 'low';
  return LOW.test(name) ? 'low' : undefined;
}

/** Tells the classes apart by queue, where that is certain. Elsewhere an interface's queues only add up to its total. */
export class Queues {
  private readonly classes = new Map<string, TrafficClass | undefined>();
  /** Routers put marked traffic in the default queue until a classifier says otherwise, so idle queues prove nothing. */
  private readonly idle: boolean;

  constructor(series: Series[], moments: Moment[], stated: readonly string[], { topology, findings }: Collector) {
    const queued = series.filter(({ queue }) => queue !== null);
    for (const { queue } of queued) {
      // Junos lists all the forwarding classes of a queue.
      const found = `${queue}`
        .split(/, (?!again)/)
        .map((name) => classOfName(name.replace(/(, again)+$/, ''), topology.high, stated));
      this.classes.set(`${queue}`, found.includes('high') ? 'high' : found.includes(undefined) ? undefined : 'low');
    }
    const high = queued.filter(({ queue }) => this.classes.get(`${queue}`) === 'high');
    const carries = (one: Series) =>
      one.queue?.toLowerCase() === 'high' || moments.some(({ rates }) => rates.get(one)?.mbps);
    this.idle = !high.some(carries);

    const unclear = queued.find(({ queue }) => !this.classes.get(`${queue}`));
    const names = (wanted: (kind?: TrafficClass) => boolean) =>
      listOf([...this.classes].filter(([, kind]) => wanted(kind)).map(([name]) => quote(name)));
    const report = (message: string, { points }: Series, hint: string) =>
      findings.warn('counter-queues', message, 'queue', message, { position: points[0].position }, hint);
    const hint = 'Name the queues of the high class under "traffic", as in "high_queues: [NAME]".';
    if (unclear) {
      report(
        `The class of ${names((kind) => !kind)} is not known, so those interfaces count only as a whole.`,
        unclear,
        hint,
      );
    } else if (high.length > 0 && this.idle) {
      const message = `No traffic is in ${names((kind) => kind === 'high')}, so the queues do not tell the classes apart.`;
      report(message, high[0], 'If marked traffic is in another queue today, state "high_share" under "traffic".');
    } else if (queued.length > 0 && stated.length > 0 && high.length === 0) {
      report(`No queue has a name given in "high_queues". There are ${names(() => true)}.`, queued[0], hint);
    }
  }

  private countsOf(rates: [queue: string | null, mbps: number][]): Counts {
    const sum = (wanted: (queue: string) => boolean): number => {
      const parts = rates.filter(([queue]) => queue !== null && wanted(queue));
      return parts.length > 0 ? parts.reduce((total, [, mbps]) => total + mbps, 0) : Number.NaN;
    };
    const own = rates.find(([queue]) => queue === null)?.[1] ?? Number.NaN;
    const kinds = rates.flatMap(([queue]) => (queue === null ? [] : [this.classes.get(queue)]));
    const byClass = rates.some(([queue]) => /^(high|low)$/i.test(`${queue}`));
    if (kinds.includes(undefined) || (!byClass && (this.idle || !kinds.includes('high')))) {
      return { total: own >= 0 ? own : sum(() => true), high: Number.NaN, low: Number.NaN };
    }
    const [high, low] = ['high', 'low'].map((kind) => sum((queue) => this.classes.get(queue) === kind));
    return { total: own >= 0 ? own : high + low, high, low };
  }

  trafficAt({ rates }: Moment, routers: number): Traffic {
    const listed = Array.from(
      { length: routers },
      () => new Map<string, Record<Direction, [string | null, number][]>>(),
    );
    for (const [channel, { mbps }] of rates) {
      const port = listed[channel.router].get(channel.interface) ?? { in: [], out: [] };
      port[channel.direction].push([channel.queue, mbps]);
      listed[channel.router].set(channel.interface, port);
    }
    return listed.map(
      (ports) =>
        new Map([...ports].map(([name, port]) => [name, { in: this.countsOf(port.in), out: this.countsOf(port.out) }])),
    );
  }
}
