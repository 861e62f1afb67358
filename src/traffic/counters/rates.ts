import type { Position } from '../../network/diagnostics.ts';
import { plural } from '../../network/wording.ts';
import { formatTime, stepsOf, type Time } from '../times.ts';
import { type Channel, type Collector, nameOf, type Point, type Series } from './collector.ts';

/** Mbit/s; NaN where the reading is of no use. */
export interface Rate {
  mbps: number;
  position: Position;
}

/** The rates of one period, by channel. */
export interface Moment {
  time: Time | null;
  rates: Map<Channel, Rate>;
}

interface TimedRate extends Rate {
  time: Time | null;
}

/** Readings of different interfaces that are further apart than this many seconds hardly show the same traffic. */
const SAME_TRAFFIC = 1800;

const secondsOf = ({ time }: { time: Time | null }) => time?.seconds ?? 0;

function leaveOut({ findings }: Collector, kind: string, what: string, position: Position): number {
  findings.warn('counter-gap', kind, 'reading', `${what}, so it counts as not measured.`, { position });
  return Number.NaN;
}

/** In order of time, one for each. A router prints some figures twice; a table that does so has lost a column. */
function distinct(series: Series, key: 'mbps' | 'bytes', collector: Collector): Point[] {
  const points = series.points.filter((point) => point[key] !== undefined).sort((a, b) => secondsOf(a) - secondsOf(b));
  return points.filter((point, i) => {
    const earlier = points[i - 1];
    if (!earlier || secondsOf(earlier) !== secondsOf(point)) return true;
    if (series.snapshot || Object.is(earlier[key], point[key])) return false;
    const message = `${nameOf(collector.topology, series)} has two values${point.time ? ' at one time' : ''}; the other is on line ${earlier.position.line}.`;
    const hint = point.time ? 'Keep one.' : 'Keep one, or tell them apart by a column "time" or "class".';
    collector.findings.fail(message, { position: point.position }, hint);
    return false;
  });
}

/** A count that falls has wrapped or been reset. Nothing tells which, so that interval is not used. */
function differences(series: Series, counts: Point[], collector: Collector): TimedRate[] {
  const name = nameOf(collector.topology, series);
  let falls = 0;
  const rates = counts.slice(1).map(({ bytes = 0, time, position }, i) => {
    const grown = bytes - (counts[i].bytes ?? 0);
    const mbps = (grown * 8) / 1e6 / (secondsOf({ time }) - secondsOf(counts[i]));
    if (grown >= 0) return { time, position, mbps };
    const what = grown < 0 ? `The byte count of ${name} falls: it wrapped or was reset` : `${name} has no number`;
    falls += Number(grown < 0);
    return { time, position, mbps: leaveOut(collector, grown < 0 ? 'fall' : 'nan', what, position) };
  });
  if (falls > 2 && falls > rates.length / 4) {
    const message = `The byte count of ${name} falls ${falls} times in ${plural(counts.length, 'reading')}.`;
    const hint =
      'It is a rate, or a 32-bit counter that wraps between readings. State a rate\'s "unit", or use 64 bits.';
    collector.findings.fail(message, { position: counts[0].position }, hint);
  }
  return rates;
}

function mean(rates: TimedRate[]): TimedRate[] {
  const good = rates.filter(({ mbps }) => mbps >= 0);
  const mbps = good.reduce((sum, rate) => sum + rate.mbps, 0) / good.length;
  return rates.slice(0, 1).map(({ position }) => ({ time: null, position, mbps }));
}

function ratesOf(series: Series, collector: Collector): TimedRate[] {
  const name = nameOf(collector.topology, series);
  const counts = distinct(series, 'bytes', collector);
  const timed = counts.filter(({ time }) => time);
  const given = distinct(series, 'mbps', collector).map(({ mbps = Number.NaN, time, position }) => ({
    time,
    position,
    mbps: mbps >= 0 ? mbps : leaveOut(collector, 'nan', `${name} has no number`, position),
  }));
  const counted =
    timed.length > 1 && (series.snapshot || given.length === 0) ? differences(series, timed, collector) : [];
  if (series.snapshot && counted.length + given.length > 0) return mean(counted.length > 0 ? counted : given);
  if (counted.length + given.length > 0) return counted.length > 0 ? counted : given;
  const { position } = series.points[0];
  return [
    {
      time: null,
      position,
      mbps: leaveOut(collector, 'once', `The byte count of ${name} was read only once`, position),
    },
  ];
}

/** Routers are polled at different moments, so a period lasts until an interface is read again, or for one usual step. */
function align(timed: [Series, TimedRate[]][]): Moment[] {
  const steps = timed.flatMap(([, rates]) => stepsOf(rates.map(secondsOf)).step ?? []).sort((a, b) => a - b);
  const step = steps[steps.length >> 1] ?? Infinity;
  const byTime = new Map<number, [Series, TimedRate][]>();
  for (const [series, rates] of timed) {
    for (const rate of rates) {
      const group = byTime.get(secondsOf(rate)) ?? [];
      group.push([series, rate]);
      byTime.set(secondsOf(rate), group);
    }
  }
  const moments: Moment[] = [];
  for (const [seconds, group] of [...byTime].sort(([a], [b]) => a - b)) {
    let open = moments.at(-1);
    if (!open || seconds - secondsOf(open) >= step || group.some(([series]) => open?.rates.has(series))) {
      open = { time: group[0][1].time, rates: new Map() };
      moments.push(open);
    }
    for (const [series, rate] of group) open.rates.set(series, rate);
  }
  return moments;
}

/** Drops each period that has under half of the counters, and names each counter that is absent from another. */
function withoutGaps(moments: Moment[], timed: [Series, TimedRate[]][], collector: Collector): Moment[] {
  const { findings, topology } = collector;
  const usable = moments.map(({ rates }) => [...rates.values()].filter(({ mbps }) => mbps >= 0).length);
  const most = usable.reduce((a, b) => Math.max(a, b), 0);
  const at = ({ time }: Moment) => (time ? formatTime(time) : '');
  const placeOf = ({ rates }: Moment) => ({ position: rates.values().next().value?.position });
  for (const end of stepsOf(moments.map(secondsOf)).gaps) {
    const message = `There are no readings between ${at(moments[end - 1])} and ${at(moments[end])}.`;
    findings.warn('counter-gap', 'time', 'gap', message, placeOf(moments[end]));
  }
  return moments.filter((moment, i) => {
    if (usable[i] < most / 2) {
      const message = `The period ${at(moment)} has under half of the counters, and is left out.`;
      return findings.warn('counter-gap', 'period', 'period', message, placeOf(moment));
    }
    for (const [series, [{ position }]] of timed) {
      if (moment.rates.has(series)) continue;
      const mbps = leaveOut(
        collector,
        'absent',
        `${nameOf(topology, series)} has no reading at ${at(moment)}`,
        position,
      );
      moment.rates.set(series, { mbps, position });
    }
    return true;
  });
}

/** Turns the readings of these series into rates, period by period. Every period has a rate or NaN for each. */
export function momentsOf(series: Series[], collector: Collector): Moment[] {
  const { findings } = collector;
  const all = series.map((one): [Series, TimedRate[]] => [one, ratesOf(one, collector)]);
  const timed = all.filter(([, rates]) => rates.every(({ time }) => time));
  const moments = timed.length > 0 ? withoutGaps(align(timed), timed, collector) : [{ time: null, rates: new Map() }];
  for (const [one, [rate]] of all.filter(([, rates]) => !rates.every(({ time }) => time))) {
    if (moments.length > 1 && rate.mbps >= 0) {
      const hint = 'List them as separate periods under "traffic", each with its own "counters".';
      findings.fail(
        'These counters have no times, but others make several periods.',
        { position: rate.position },
        hint,
      );
    }
    for (const { rates } of moments) rates.set(one, rate);
  }
  const late =
    moments.length === 1 && timed.find(([, [rate]]) => secondsOf(rate) > secondsOf(moments[0]) + SAME_TRAFFIC);
  if (late) {
    const message = `${nameOf(collector.topology, late[0])} was read over half an hour after the first counter, yet all make one period.`;
    findings.warn('counter-gap', 'late', 'counter', message, { position: late[1][0].position });
  }
  return moments;
}
