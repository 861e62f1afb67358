import { InputError, warning } from '../network/diagnostics.ts';
import { CLASSES, type Guards, type Measurement, type Network, type Period } from '../network/model.ts';
import { Fault, parseGrowth } from '../network/units.ts';
import { percent, plural } from '../network/wording.ts';
import { type Graph, modelOf } from '../routing/graph.ts';
import { type CounterFile, Findings } from '../traffic/counters/collector.ts';
import { BYTE_COUNT, type Direction, type Unit, unitOf } from '../traffic/counters/headings.ts';
import { type CounterSource, readCounters } from '../traffic/counters/read.ts';
import { busiest, type Estimate, estimate, grown } from '../traffic/estimate/estimate.ts';
import { hasClassCounters, routesOf } from '../traffic/estimate/estimator.ts';
import { reviewExits, reviewFit, reviewLinks } from '../traffic/estimate/review.ts';
import { countedMetrics } from '../traffic/estimate/routes.ts';
import type { Reading } from '../traffic/reading.ts';
import type { DateOrder } from '../traffic/times.ts';
import { RouterFinder, type Topology } from '../traffic/topology.ts';
import type { Field } from './field.ts';
import { partOfWhole, readPath } from './settings.ts';
import { periodNames, readTraffic } from './traffic.ts';

type Traffic = Estimate & Pick<Network, 'growth' | 'modelled'> & { readings: Reading[]; guards?: Guards };
type Known = Omit<Topology, 'index'>;

/** The section, or its periods, each with its name if there is a list. */
type Entries = { field: Field; name?: string }[];

const MATRIX_KEYS = [...CLASSES, 'flows'];

function parseUnit(text: string): Unit | Fault {
  const unit = /^[kMGT]$/.test(text) ? unitOf(`${text}bit/s`) : unitOf(text);
  if (unit && (unit !== BYTE_COUNT || /^(bytes|octets)$/i.test(text)) && !/bits$/i.test(text)) return unit;
  return new Fault(
    'is not known',
    'Write bit/s, kbit/s, Mbit/s, Gbit/s or byte/s; or bytes for a counter that only grows.',
  );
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
  return [
    [most(periods, ({ high, low }) => [high, low]), most(measurements, ({ total, high, low }) => [total, high, low])],
  ];
}

function describeClasses(measurements: Measurement[]): string {
  if (measurements.some(hasClassCounters)) return 'the classes by their own counters';
  return `${percent(measurements[0].highShare, 0)} of each demand as high priority ("high_share")`;
}

/** The counters of all periods, or none if there is a fault. */
function readSources(root: Field, sources: CounterSource[], topology: Topology, graph: Graph) {
  const { diagnostics, faults } = root.document;
  // Counters read against a faulty network would only repeat its faults.
  if (faults.size > 0 || diagnostics.some(({ severity }) => severity === 'error')) return undefined;
  const findings = new Findings();
  try {
    const read = sources.map((source) => readCounters(source, topology, graph, findings));
    if (findings.failed || read.length === 0) return undefined;
    return { counted: read.flatMap((one) => one.measurements), readings: read.flatMap((one) => one.readings) };
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    diagnostics.push(...cause.diagnostics);
    return undefined;
  } finally {
    diagnostics.push(...findings.diagnostics);
  }
}

/** Beside a measured matrix, which is planned on, counters only test it. They replace a modelled one. */
function readCounted(root: Field, entries: Entries, known: Known, network: Network): Traffic {
  const { diagnostics } = root.document;
  const hasMatrix = entries.some(({ field }) => MATRIX_KEYS.some((key) => field.get(key)));
  const matrix: Traffic | undefined = hasMatrix ? readTraffic(root, known) : undefined;
  const growth = root.get('growth')?.parse('growth', parseGrowth) ?? 1;
  const topology = { ...known, index: new RouterFinder(known) };
  const [model, current] = [modelOf(network), countedMetrics(network)];
  const sources = entries.flatMap((entry) => sourceOf(entry, hasMatrix) ?? []);
  const read = readSources(root, sources, topology, model.graph);
  if (!read) return { periods: [], growth, modelled: false, readings: [] };

  const { counted, readings } = read;
  const { how, leftOut } = readings[readings.length - 1];
  const review = ({ series, periods }: Estimate, given: boolean) => {
    const fit = reviewFit(topology, routesOf(model, current), pairUp(series ?? periods, counted), { given, growth });
    how.push(fit.phrase);
    diagnostics.push(...reviewLinks(topology, counted), ...fit.diagnostics);
  };
  if (matrix && !matrix.modelled) {
    review(matrix, true);
    return { ...matrix, readings: [...matrix.readings, ...readings] };
  }

  const kept = busiest(model.graph, counted);
  if (matrix) leftOut.push("the inventory's modelled traffic, in favour of the counters");
  if (kept.length < counted.length)
    leftOut.push(`the ${plural(counted.length - kept.length, 'period')} with the lowest peaks`);
  const estimated = estimate(
    model,
    current,
    kept.map((measurement) => grown(measurement, growth)),
  );
  how.push(describeClasses(kept));
  review(estimated, false);
  diagnostics.push(...reviewExits(topology, estimated.periods));
  if (estimated.periods.every((period) => CLASSES.every((name) => period[name].every((rate) => rate === 0)))) {
    diagnostics.push(warning('no-traffic', 'The counters show no traffic.', { position: sources[0].namedAt }));
  }
  // An estimate is too unsure to spend today's headroom on, unless the inventory allows it.
  const guards = root.get('guards')?.get('ceiling') ? network.guards : { ...network.guards, peakCeiling: 0 };
  return { ...estimated, growth, modelled: false, readings, guards };
}

/** The inventory's traffic, from counters or from matrices. `network` has all but its traffic. */
export function readAnyTraffic(root: Field, known: Known, network: Network): Traffic {
  const section = root.get('traffic');
  const listed = section?.node.kind === 'list';
  const fields = listed ? section.items : section ? [section] : [];
  if (fields.some((field) => field.get('counters'))) {
    const names = listed ? periodNames(fields) : [];
    return readCounted(
      root,
      fields.map((field, i) => ({ field, name: names[i] })),
      known,
      network,
    );
  }
  for (const key of ['high_share', 'high_queues']) {
    for (const field of fields) field.get(key)?.fail('invalid-value', `"${key}" applies only to "counters".`);
  }
  return readTraffic(root, known);
}
