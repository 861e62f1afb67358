import { resolve } from 'node:path';
import { InputError } from '../network/diagnostics.ts';
import { CLASSES, type TrafficClass } from '../network/model.ts';
import type { TimedMatrix } from '../traffic/matrix/periods.ts';
import { readMatrices } from '../traffic/matrix/read.ts';
import type { Reading } from '../traffic/reading.ts';
import { openTable } from '../traffic/tables/table.ts';
import type { Topology } from '../traffic/topology.ts';
import type { Field } from './field.ts';
import { labelFault } from './names.ts';
import { readPath } from './settings.ts';
import type { RouterIndex } from './topology.ts';
import { advise, type FileEntry, readFileSettings, settingOf } from './traffic-settings.ts';

export interface TrafficContext {
  topology: Topology;
  names: RouterIndex;
  /** Names the period for messages, if there are several. */
  where: string;
  readings: Reading[];
}

function pathOf(field: Field | undefined): Field | undefined {
  return field?.node.kind === 'scalar' ? field : field?.get('file');
}

function readFile(entry: FileEntry, classes: readonly TrafficClass[], context: TrafficContext): TimedMatrix[] {
  const { path, section, key } = entry;
  const { topology, names, where, readings } = context;
  const { diagnostics, faults } = path.document;
  const file = readPath(path);
  const before = faults.size;
  const settings = readFileSettings(entry, names);
  // A setting that could not be read would only be asked for again.
  if (file === undefined || faults.size > before) return [];
  if (path.text?.toLowerCase() === 'gravity') {
    return (
      path.fail('invalid-value', 'The gravity model needs a total.', 'Write { model: gravity, total: 40G }.') ?? []
    );
  }
  try {
    const sheet = {
      marks: (text: string) => topology.index.find(text) !== undefined,
      name: settingOf(entry, 'sheet')?.text,
      advise: (name: string) => advise(entry, { sheet: name }),
    };
    const source = openTable(file, path.position, sheet);
    if (topology.routers.length === 0) return [];
    const { periods, reading } = readMatrices({
      source,
      topology,
      settings,
      classes,
      flows: key === 'flows',
      otherGiven: CLASSES.every((trafficClass) => section.get(trafficClass)?.data),
      where,
      diagnostics,
      advise: (lines) => advise(entry, lines),
      labelFault,
    });
    readings.push(reading);
    return periods;
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    diagnostics.push(...cause.diagnostics);
    return [];
  }
}

/** The matrices of each class for which a section or period names a file. A file under both classes is read once. */
export function readTrafficFiles(
  section: Field,
  context: TrafficContext,
): Partial<Record<TrafficClass, TimedMatrix[]>> {
  const entryOf = (key: string, shared = false): FileEntry | undefined => {
    const [field, path] = [section.get(key), pathOf(section.get(key))];
    return path && { key, path, own: field === path ? undefined : field, section, shared };
  };
  const flows = entryOf('flows');
  if (flows) {
    const rival = section.get('high') ?? section.get('low');
    const message = '"flows" gives both classes, so neither "high" nor "low" can stand beside it.';
    rival?.fail('invalid-value', message, 'To take one class from a flow export, name the file under that class.');
    const periods = readFile(flows, CLASSES, context);
    return { high: periods, low: periods };
  }
  const [high, low] = CLASSES.map((trafficClass) => entryOf(trafficClass));
  const [highFile, lowFile] = [high, low].map((entry) => readPath(entry?.path));
  const [highOwn, lowOwn] = [high, low].map((entry) => JSON.stringify({ ...(entry?.own?.data as object), file: '' }));
  if (low && highFile && lowFile && resolve(highFile) === resolve(lowFile) && highOwn === lowOwn) {
    const periods = readFile(low, CLASSES, context);
    return { high: periods, low: periods };
  }
  const shared = high !== undefined && low !== undefined;
  return {
    high: high && readFile({ ...high, shared }, ['high'], context),
    low: low && readFile({ ...low, shared }, ['low'], context),
  };
}
