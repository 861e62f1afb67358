import { InputError, warning } from '../network/diagnostics.ts';
import { byClass, CLASSES, type Network, type Period, type TrafficClass } from '../network/model.ts';
import { parseGrowth, parseRate } from '../network/units.ts';
import { Demands } from '../traffic/demands.ts';
import { capacityWeights, gravity } from '../traffic/gravity.ts';
import { readCsv } from '../traffic/matrix/csv.ts';
import type { Reading } from '../traffic/reading.ts';
import { openTable } from '../traffic/tables/table.ts';
import { RouterFinder, type Topology } from '../traffic/topology.ts';
import { type Field, obeying } from './field.ts';
import { LIMITS } from './limits.ts';
import { labelFault } from './names.ts';
import { readPath } from './settings.ts';
import { quote } from './source.ts';
import { RouterIndex, refuseMoreThan } from './topology.ts';

/** `where` names the period for messages, if there are several. */
interface Context {
  topology: Topology;
  names: RouterIndex;
  trafficClass: TrafficClass;
  where: string;
}

function readList(field: Field, { topology, names, where }: Context): Float64Array {
  const demands = new Demands(topology);
  for (const item of field.items) {
    const [from, to] = [item.get('from'), item.get('to')].map((end) => names.read(end, end?.text, where));
    const rate = item.get('rate')?.parse('rate', parseRate);
    if (from === undefined || to === undefined || rate === undefined) continue;
    demands.add(from, to, rate, () => ({ position: item.position }));
  }
  field.document.diagnostics.push(...demands.findings());
  return demands.rates;
}

function readWeights(field: Field, { topology, names, where }: Context): number[] {
  const weights = topology.routers.map(() => 0);
  for (const [name, weight] of field.entries ?? []) {
    const router = names.read(weight, name, where, weight.keyPosition);
    if (router !== undefined) weights[router] += weight.value<number>() ?? 1;
  }
  return weights;
}

function readModel(field: Field, context: Context): Float64Array | undefined {
  const total = field.get('total')?.parse('total', parseRate) ?? 0;
  const stated = field.get('weights');
  const weights = stated ? readWeights(stated, context) : capacityWeights(context.topology);
  const rates = gravity(total, weights, context.topology.parts);
  return rates ?? stated?.fail('invalid-value', 'The weights must be above zero for at least two connected routers.');
}

function readFile(field: Field, { topology, trafficClass, where }: Context): Float64Array | undefined {
  const file = readPath(field);
  if (file === undefined) return undefined;
  if (field.text?.toLowerCase() === 'gravity') {
    return field.fail('invalid-value', 'The gravity model needs a total.', 'Write { model: gravity, total: 40G }.');
  }
  const { diagnostics } = field.document;
  try {
    const source = openTable(file, field.position);
    if (topology.routers.length === 0) return undefined;
    return readCsv({ source, topology, trafficClass, where, diagnostics });
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    diagnostics.push(...cause.diagnostics);
    return undefined;
  }
}

function readClass(field: Field | undefined, context: Context): Float64Array {
  const read = { scalar: readFile, list: readList, map: readModel };
  return (field && read[field.node.kind](field, context)) ?? new Float64Array(context.topology.routers.length ** 2);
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

type Traffic = Pick<Network, 'periods' | 'growth' | 'modelled'> & { readings: Reading[] };

export function readTraffic(root: Field, known: Omit<Topology, 'index'>): Traffic {
  const topology = { ...known, index: new RouterFinder(known) };
  const routerNames = new RouterIndex(known.routers.map(({ name }) => name));
  const section = root.get('traffic');
  const listed = section?.node.kind === 'list';
  const fields = listed ? section.items : section ? [section] : [];
  const most = Math.min(LIMITS.periods, Math.floor(LIMITS.demands / topology.routers.length ** 2));
  refuseMoreThan(most, fields.length, 'period', section);
  const names = listed ? periodNames(fields) : ['default'];
  const growth = root.get('growth')?.parse('growth', parseGrowth) ?? 1;
  const periods = fields.map((field, i): Period => {
    const where = listed ? ` in period ${quote(names[i])}` : '';
    const rates = byClass((trafficClass) =>
      readClass(field.get(trafficClass), { topology, names: routerNames, trafficClass, where }),
    );
    if (CLASSES.every((trafficClass) => rates[trafficClass].every((rate) => rate === 0))) {
      const details = {
        position: field.position,
        hint: 'For a first look, write low: { model: gravity, total: 40G }.',
      };
      root.document.diagnostics.push(warning('no-traffic', `There is no traffic${where}.`, details));
    }
    if (growth !== 1) for (const matrix of [rates.high, rates.low]) matrix.set(matrix.map((rate) => rate * growth));
    return { name: names[i], ...rates };
  });
  const modelled = fields.some((field) => CLASSES.some((trafficClass) => field.get(trafficClass)?.entries));
  return { periods, growth, modelled, readings: [] };
}
