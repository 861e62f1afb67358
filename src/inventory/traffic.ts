import { error, warning } from '../network/diagnostics.ts';
import { capacityByRouter, nodeCount } from '../network/layout.ts';
import { byClass, CLASSES, type Network, type Period } from '../network/model.ts';
import { parseGrowth, parseRate } from '../network/units.ts';
import { listOf, plural, quote } from '../network/wording.ts';
import { Demands } from '../traffic/demands.ts';
import { gravity } from '../traffic/gravity.ts';
import { joinClasses } from '../traffic/join-classes.ts';
import type { TimedMatrix } from '../traffic/matrix/periods.ts';
import type { Reading } from '../traffic/reading.ts';
import { PLANNED_PERIODS } from '../traffic/series.ts';
import { RouterFinder, reaches, type Topology } from '../traffic/topology.ts';
import { type Field, obeying } from './field.ts';
import { LIMITS } from './limits.ts';
import { labelFault } from './names.ts';
import { RouterIndex, refuseMoreThan } from './topology.ts';
import { readTrafficFiles, type TrafficContext } from './traffic-files.ts';

function readList(field: Field, { topology, names, where }: TrafficContext): Float64Array {
  const demands = new Demands(topology);
  const size = nodeCount(topology);
  const rates = new Float64Array(size ** 2);
  for (const item of field.items) {
    const [from, to] = [item.get('from'), item.get('to')].map((end) => names.read(end, end?.text, where));
    const rate = item.get('rate')?.parse('rate', parseRate);
    if (from === undefined || to === undefined || rate === undefined) continue;
    demands.add(rates, { from, to, rate, repeated: rates[from * size + to] > 0 }, () => ({ position: item.position }));
  }
  field.document.diagnostics.push(...demands.findings());
  return rates;
}

function readWeights(field: Field, { topology, names, where }: TrafficContext): number[] {
  const weights: number[] = Array(nodeCount(topology)).fill(0);
  for (const [name, weight] of field.entries ?? []) {
    const router = names.read(weight, name, where, weight.keyPosition);
    if (router !== undefined) weights[router] += weight.value<number>() ?? 1;
  }
  return weights;
}

function readModel(field: Field, context: TrafficContext): Float64Array | undefined {
  const lacking = ['model', 'total'].find((key) => !field.get(key));
  if (lacking) {
    const hint = 'Write { model: gravity, total: 40G }, or { file: traffic.csv }.';
    const message = `This entry of "${field.key?.text}" has no "${lacking}".`;
    field.document.diagnostics.push(error('missing-key', message, { position: field.position, hint }));
  }
  const total = field.get('total')?.parse('total', parseRate) ?? 0;
  const stated = field.get('weights');
  const { topology } = context;
  // With no measurements, the capacity built at a router is the best sign of its traffic.
  const capacities = capacityByRouter(topology);
  const weights = stated
    ? readWeights(stated, context)
    : Array.from({ length: nodeCount(topology) }, (_, node) => capacities[node] ?? 0);
  const rates = gravity(total, weights, (from, to) => from < topology.routers.length && reaches(topology, from, to));
  return rates ?? stated?.fail('invalid-value', 'The weights must be above zero for at least two connected routers.');
}

/** A class that the inventory writes out, as a list or a model. */
function readWritten(field: Field | undefined, context: TrafficContext): TimedMatrix[] {
  const rates = field && (field.node.kind === 'list' ? readList : readModel)(field, context);
  return rates ? [{ name: null, high: rates, low: rates }] : [];
}

/** One matrix a class, or one for each time where a file has several. */
function readSection(section: Field, context: TrafficContext): TimedMatrix[] {
  const { diagnostics } = section.document;
  const files = readTrafficFiles(section, context);
  const sources = byClass((trafficClass) => {
    const field = section.get(trafficClass);
    if (field?.get('file'))
      field.get('model')?.fail('invalid-value', 'Traffic comes from a file or a model, not both.');
    return files[trafficClass] ?? readWritten(field, context);
  });
  const { periods, lacking } = joinClasses(sources, nodeCount(context.topology));
  for (const trafficClass of CLASSES.filter((short) => lacking[short].length > 0)) {
    const disjoint = periods.length === sources.high.length + sources.low.length;
    const names = `${plural(lacking[trafficClass].length, 'period')} of the other class (${listOf(lacking[trafficClass], 3)})`;
    const details = {
      position: section.get(trafficClass)?.position,
      hint: 'Export both classes for the same times, in one time zone.',
    };
    diagnostics.push(
      disjoint
        ? error('traffic-gap', `This file has none of the ${names}.`, details)
        : warning('traffic-gap', `This file lacks ${names}, in which its class counts as zero.`, details),
    );
  }
  if (periods.every((period) => CLASSES.every((trafficClass) => period[trafficClass].every((rate) => rate === 0)))) {
    const details = {
      position: section.position,
      hint: 'For a first look, write low: { model: gravity, total: 40G }.',
    };
    diagnostics.push(warning('no-traffic', `There is no traffic${context.where}.`, details));
  }
  return periods;
}

export function periodNames(fields: readonly Field[]): string[] {
  const lines = new Map<string, number | undefined>();
  return fields.map((field, i) => {
    const stated = field.get('name');
    const name = stated?.parse('period name', obeying(labelFault)) ?? `period-${i + 1}`;
    const key = name.toLowerCase();
    if (!lines.has(key)) lines.set(key, field.position.line);
    else
      (stated ?? field).fail('duplicate-period', `The period on line ${lines.get(key)} is named ${quote(name)} too.`);
    return name;
  });
}

type Traffic = Pick<Network, 'periods' | 'series' | 'growth' | 'modelled'> & { readings: Reading[] };

export function readTraffic(root: Field, known: Omit<Topology, 'index'>): Traffic {
  const topology = { ...known, index: new RouterFinder(known, known.exits) };
  const routerNames = new RouterIndex([...known.routers, ...known.exits].map(({ name }) => name));
  const section = root.get('traffic');
  const listed = section?.node.kind === 'list';
  const fields = listed ? section.items : section ? [section] : [];
  const most = Math.min(LIMITS.periods, Math.floor(LIMITS.demands / nodeCount(topology) ** 2));
  refuseMoreThan(most, fields.length, 'period', section);
  const names = listed ? periodNames(fields) : ['default'];
  const growth = root.get('growth')?.parse('growth', parseGrowth) ?? 1;
  const readings: Reading[] = [];
  const periods: Period[] = [];
  const grown = (rates: Float64Array) => (growth === 1 ? rates : rates.map((rate) => rate * growth));
  for (const [i, field] of fields.entries()) {
    const where = listed ? ` in period ${quote(names[i])}` : '';
    for (const { name, high, low } of readSection(field, { topology, names: routerNames, where, readings })) {
      const whole = name === null ? names[i] : listed ? `${names[i]} ${name}` : name;
      periods.push({ name: whole, high: grown(high), low: grown(low) });
    }
    refuseMoreThan(Math.floor(LIMITS.demands / nodeCount(topology) ** 2), periods.length, 'period', section);
  }
  const modelled = fields.some((field) => CLASSES.some((trafficClass) => field.get(trafficClass)?.get('model')));
  // Periods that the inventory lists are all planned on, however many.
  const long = periods.length > Math.max(fields.length, PLANNED_PERIODS);
  return { periods, ...(long && { series: periods }), growth, modelled, readings };
}
