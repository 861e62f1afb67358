import type { Position } from '../../network/diagnostics.ts';
import type { Measurement } from '../../network/model.ts';
import { listOf, plural } from '../../network/wording.ts';
import type { Graph } from '../../routing/graph.ts';
import type { Reading } from '../reading.ts';
import { formatTime } from '../times.ts';
import type { Topology } from '../topology.ts';
import { Collector, type CounterFile, type Findings, type Series } from './collector.ts';
import { readFiles } from './files.ts';
import { measure } from './measure.ts';
import { Queues, type Traffic } from './queues.ts';
import { type Moment, momentsOf } from './rates.ts';
import { type Counted, type Reason, reasonToSkip, type Wiring, wiringOf } from './wiring.ts';

/** What the inventory says under `traffic`, or in one of its periods. */
export interface CounterSource {
  files: CounterFile[];
  namedAt?: Position;
  /** The period's name, if the inventory lists periods. */
  name?: string;
  highShare: number;
  highQueues: string[];
}

const SKIPPED: Record<Reason, string> = {
  internal: 'as management, loopback or internal interfaces',
  member: 'as members of bundles',
};

function usefulSeries(collector: Collector, leftOut: string[]): Series[] {
  const reasons = new Map<string, Reason | undefined>();
  const useful = [...collector.series.values()].filter(({ router, interface: name }) => {
    const key = `${collector.topology.routers[router].name}:${name}`;
    if (!reasons.has(key)) reasons.set(key, reasonToSkip(router, name, collector));
    return !reasons.get(key);
  });
  for (const [reason, phrase] of Object.entries(SKIPPED)) {
    const names = [...reasons.keys()].filter((key) => reasons.get(key) === reason);
    if (names.length > 0) leftOut.push(`${listOf(names)}, ${phrase}`);
  }
  return useful;
}

/** Each interface with its traffic in the period that has the most counters. */
function countedIn(series: Series[], traffic: Traffic): Map<string, Counted>[] {
  const counted = traffic.map(() => new Map<string, Counted>());
  for (const { router, interface: name, points } of series) {
    const port = traffic[router].get(name);
    if (!port || counted[router].has(name)) continue;
    counted[router].set(name, { in: port.in.total, out: port.out.total, position: points[0].position });
  }
  return counted;
}

function locator({ rates }: Moment): (router: number, name: string) => Position | undefined {
  const positions = new Map(
    [...rates].reverse().map(([channel, { position }]) => [`${channel.router} ${channel.interface}`, position]),
  );
  return (router, name) => positions.get(`${router} ${name}`);
}

function describeWiring(wiring: Wiring[], { routers }: Topology): string {
  const ends = wiring.flatMap(({ links }) => [...links.values()]);
  const edge = wiring.flatMap(({ edge }, router) => edge.map(([{ plus }]) => `${routers[router].name}:${plus[0]}`));
  const edges = edge.length > 0 ? `${listOf(edge)} as the edge` : 'no edge';
  return `counters on ${ends.filter((sums) => sums.length > 0).length} of ${plural(ends.length, 'link end')}, with ${edges}`;
}

/** The counters of each period. None, if `findings` gets an error. Throws an InputError for a file that cannot be read. */
export function readCounters(
  source: CounterSource,
  topology: Topology,
  graph: Graph,
  findings: Findings,
): { measurements: Measurement[]; readings: Reading[] } {
  const collector = new Collector(topology, findings);
  const { readings } = collector;
  if (topology.routers.every(({ isNew }) => isNew)) {
    findings.fail('Counters come from running routers, but all of these are new.', { position: source.namedAt });
  } else readFiles(source.files, collector);
  if (findings.failed) return { measurements: [], readings };
  const whole =
    readings.length === 1 ? readings[0] : { file: listOf(source.files.map(({ file }) => file)), how: [], leftOut: [] };
  if (readings.length > 1) readings.push(whole);

  const series = usefulSeries(collector, whole.leftOut);
  const moments = momentsOf(series, collector);
  const usable = moments.map(({ rates }) => [...rates.values()].filter(({ mbps }) => mbps >= 0).length);
  const fullest = usable.reduce((best, count, i) => (count > usable[best] ? i : best), 0);
  if (!usable[fullest]) {
    const hint = 'A count of bytes must be read twice, with the time of each reading. For rates, state their "unit".';
    findings.fail(
      'These counters give no rate on any link or edge.',
      { position: series[0]?.points[0].position ?? source.namedAt },
      hint,
    );
  }
  if (findings.failed) return { measurements: [], readings };

  const queues = new Queues(series, moments, source.highQueues, collector);
  const wiring = wiringOf(countedIn(series, queues.trafficAt(moments[fullest], graph.routers)), collector);
  whole.how.push(describeWiring(wiring, topology));
  const unnamed = collector.segments.find(({ ends }) => ends.some((end) => end?.assigned));
  if (unnamed && wiring.every(({ links }) => [...links.values()].every((sums) => sums.length === 0))) {
    const hint =
      'Name each link\'s interfaces, as in "endpoints: [a:xe-0/0/0, b:xe-0/0/1]", or give saved configs as "current".';
    findings.fail(
      'No counter belongs to a link, since the inventory does not say which interfaces the links are on.',
      { position: unnamed.position },
      hint,
    );
    return { measurements: [], readings };
  }
  const measurements = moments.map((moment) => {
    const time = moment.time && formatTime(moment.time);
    const name =
      (moments.length > 1 ? [source.name, time].filter(Boolean).join(' ') : (source.name ?? time)) || 'default';
    const where = moments.length > 1 || source.name ? ` in period "${name}"` : '';
    const setting = { graph, wiring, collector, namedAt: source.namedAt, locate: locator(moment), where };
    return {
      name,
      highShare: source.highShare,
      ...measure(queues.trafficAt(moment, graph.routers), setting),
    };
  });
  return { measurements: findings.failed ? [] : measurements, readings };
}
