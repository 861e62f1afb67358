import { InputError, warning } from '../network/diagnostics.ts';
import { byClass, CLASSES, type Measurement, type Network, type Period } from '../network/model.ts';
import { Fault, parseGrowth } from '../network/units.ts';
import { percent, plural } from '../network/wording.ts';
import { currentMetrics, graphOf } from '../routing/graph.ts';
import { type CounterFile, Findings } from '../traffic/counters/collector.ts';
import { BYTE_COUNT, type Direction, type Unit, unitOf } from '../traffic/counters/headings.ts';
import { type CounterSource, readCounters } from '../traffic/counters/read.ts';
import { busiest, type Estimate, estimate, grown } from '../traffic/estimate/estimate.ts';
import { hasClassCounters, routesOf } from '../traffic/estimate/estimator.ts';
import { reviewFit, reviewLinks } from '../traffic/estimate/review.ts';
import type { Reading } from '../traffic/reading.ts';
import type { DateOrder } from '../traffic/times.ts';
import type { Topology } from '../traffic/topology.ts';
import type { Field } from './field.ts';
import { partOfWhole, readPath } from './settings.ts';

type Traffic = Estimate & Pick<Network, 'growth' | 'modelled'> & { readings: Reading[] };

/** The section, or its periods, each with its name if there is a list. */
type Entries = { field: Field; name?: string }[];

const MATRIX_KEYS = [...CLASSES, 'flows'];

function parseUnit(text: string): Unit | Fault {
  const unit = /^[kMGT]$/.test(text) ? unitOf(`${text}bit/s`) : unitOf(text);
  if (unit && (unit !== BYTE_COUNT || /^(bytes|octets)$/i.test(text)) && !/bits$/i.test(text)) return unit;
  return new Fault('is not known', 'Write bit/s, kbit/s, Mbit/s, Gbit/s or byte/s; or bytes for a counter that only grows.');
}

function readFile(field: Field, entry: Field, hasMatrix: boolean): CounterFile[] {
  const path = field.get('file') ?? field;
  const file = readPath(path);
  if (file === undefined) return [];
  const columns = [...(field.get('columns')?.entries ?? [])].flatMap(([key, { text }]) => (text ? [[key, text]] : []));
  return [
    {
      file,
      namedAt: path.position,
      router: field.get('router')?.text,
      direction: field.get('direction')?.value<Direction>(),
      // Beside a matrix, the section's unit is the matrix's.
      unit: (field.get('unit') ?? (hasMatrix ? undefined : entry.get('unit')))?.parse('unit', parseUnit),
      dates: entry.get('dates')?.value<DateOrder>(),
      columns: Object.fromEntries(columns),
    },
  ];
}

function sourceOf({ field, name }: Entries[number], hasMatrix: boolean): CounterSource | undefined {
  const counters = field.get('counters');
  if (!counters) return field.fail('invalid-value', 'This period has no "counters", though another has.');
  const items = counters.node.kind === 'list' ? counters.items : [counters];
  const files = items.flatMap((item) => readFile(item, field, hasMatrix));
  if (files.length === 0) return undefined;
  return {
    files,
    name,
    namedAt: counters.position,
    highShare: field.get('high_share')?.parse('high share', partOfWhole) ?? 0,
    highQueues: field.get('high_queues')?.oneOrMore.flatMap(({ text }) => text ?? []) ?? [],
  };
}

export function hasCounters(entries: Entries): boolean {
  if (entries.some(({ field }) => field.get('counters'))) return true;
  for (const key of ['high_share', 'high_queues']) {
    for (const { field } of entries) field.get(key)?.fail('invalid-value', `"${key}" applies only to "counters".`);
  }
  return false;
}

/** Each period of the matrix with the counters of the same name, or else the busiest of each. */
function pairUp(periods: Period[], measurements: Measurement[]): [Period, Measurement][] {
  const byName = new Map(measurements.map((measurement) => [measurement.name, measurement]));
  const pairs = periods.flatMap((period): [Period, Measurement][] => {
    const measurement = byName.get(period.name);
    return measurement ? [[period, measurement]] : [];
  });
  const most = <T>(items: T[], rates: (item: T) => Float64Array[]): T => {
    const sums = items.map((item) => rates(item).reduce((sum, part) => part.reduce((a, b) => a + (b || 0), sum), 0));
    return items[sums.indexOf(sums.reduce((a, b) => Math.max(a, b)))];
  };
  if (pairs.length > 0) return pairs;
  return [[most(periods, ({ high, low }) => [high, low]), most(measurements, ({ total, high, low }) => [total, high, low])]];
}

function describeClasses(measurements: Measurement[]): string {
  if (measurements.some(hasClassCounters)) return 'the classes by their own counters';
  return `${percent(measurements[0].highShare, 0)} of each demand as high priority ("high_share")`;
}

/**
 * Traffic estimated from counters. If the inventory gives a measured matrix too, which `readMatrix` reads, that is planned
 * on, and the counters only test it.
 */
export function readCounted(root: Field, entries: Entries, topology: Topology, readMatrix: () => Traffic): Traffic {
  const { diagnostics, faults } = root.document;
  const hasMatrix = entries.some(({ field }) => MATRIX_KEYS.some((key) => field.get(key)));
  const matrix = hasMatrix ? readMatrix() : undefined;
  const growth = root.get('growth')?.parse('growth', parseGrowth) ?? 1;
  const sources = entries.flatMap((entry) => sourceOf(entry, hasMatrix) ?? []);
  const none = { name: 'default', ...byClass(() => new Float64Array(topology.routers.length ** 2)) };
  const nothing = { periods: [none], growth, modelled: false, readings: [] };
  // Counters read against a faulty network would only repeat its faults.
  if (faults.size > 0 || diagnostics.some(({ severity }) => severity === 'error')) return nothing;

  const [graph, current] = [graphOf(topology), currentMetrics(topology)];
  const findings = new Findings();
  let read: ReturnType<typeof readCounters>[] = [];
  try {
    read = sources.map((source) => readCounters(source, topology, graph, findings));
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    diagnostics.push(...cause.diagnostics);
  }
  diagnostics.push(...findings.diagnostics);
  const counted = read.flatMap(({ measurements }) => measurements);
  if (findings.failed || counted.length === 0) return nothing;
  const readings = read.flatMap((source) => source.readings);
  const { how, leftOut } = readings[readings.length - 1];
  const routes = routesOf(graph, current);
  const review = (periods: Period[], measurements: Measurement[], given: boolean) => {
    const shrunk = periods.map((period) => ({ ...period, ...byClass((name) => period[name].map((rate) => rate / growth)) }));
    const fit = reviewFit(topology, routes, pairUp(shrunk, measurements), given);
    how.push(fit.phrase);
    diagnostics.push(...fit.diagnostics);
  };
  diagnostics.push(...reviewLinks(topology, counted));
  if (matrix && !matrix.modelled) {
    review(matrix.series ?? matrix.periods, counted, true);
    return { ...matrix, readings: [...matrix.readings, ...readings] };
  }

  const kept = busiest(graph, counted);
  if (matrix) leftOut.push("the inventory's modelled traffic, in favour of the counters");
  if (kept.length < counted.length) leftOut.push(`the ${plural(counted.length - kept.length, 'period')} with the lowest peaks`);
  const estimated = estimate(graph, current, kept.map((measurement) => grown(measurement, growth)));
  how.push(describeClasses(kept));
  review(estimated.series ?? estimated.periods, kept, false);
  if (estimated.periods.every((period) => CLASSES.every((name) => period[name].every((rate) => rate === 0)))) {
    diagnostics.push(warning('no-traffic', 'The counters show no traffic.', { position: sources[0].namedAt }));
  }
  return { ...estimated, growth, modelled: false, readings };
}
