import type { TrafficClass } from '../network/model.ts';
import type { FileSettings } from '../traffic/matrix/input.ts';
import { parseSampling } from '../traffic/matrix/sampling.ts';
import { parseUnit } from '../traffic/matrix/units.ts';
import { pairs, type SettingLines } from '../traffic/setting-lines.ts';
import { type DateOrder, parseDuration } from '../traffic/times.ts';
import type { Field } from './field.ts';
import type { RouterIndex } from './topology.ts';

/** Where a file is named in the inventory. */
export interface FileEntry {
  /** The key that names it. */
  key: string;
  path: Field;
  /** Its own settings, if it is written as `{ file: ... }`. */
  own: Field | undefined;
  /** The section or period that it is in, whose settings hold for all its files. */
  section: Field;
  /** The section names another file too. */
  shared: boolean;
}

export function settingOf({ own, section }: FileEntry, key: string): Field | undefined {
  return own?.get(key) ?? section.get(key);
}

export function readFileSettings(entry: FileEntry, names: RouterIndex): FileSettings {
  const get = (key: string) => settingOf(entry, key);
  const mapOf = <T>(key: string, read: (field: Field) => T | undefined) =>
    new Map(
      [...(get(key)?.entries ?? [])].flatMap(([name, field]): [string, T][] => {
        const value = read(field);
        return value === undefined ? [] : [[name.toLowerCase(), value]];
      }),
    );
  return {
    columns: Object.fromEntries(mapOf('columns', ({ text }) => text)),
    unit: get('unit')?.parse('unit', parseUnit),
    interval: get('interval')?.parse('interval', parseDuration),
    sampling: get('sampling')?.parse('value', parseSampling),
    rows: get('rows')?.value<'sources' | 'destinations'>(),
    dates: get('dates')?.value<DateOrder>(),
    aliases: mapOf('aliases', (field) => names.read(field)),
    classNames: mapOf('class_names', (field) => field.value<TrafficClass>()),
    skipUnknown: get('unknown_routers')?.value() === 'skip',
  };
}

function textsOf(field: Field | undefined): Record<string, string> {
  return Object.fromEntries([...(field?.entries ?? [])].map(([key, { text = '' }]) => [key, text]));
}

/** The end of a hint: where to write these settings so that they reach this file and no other, and the whole lines. */
export function advise(entry: FileEntry, wanted: SettingLines): string {
  const { key, path, own, section, shared } = entry;
  const lines: SettingLines = {};
  for (const [name, value] of Object.entries(wanted)) {
    lines[name] = typeof value === 'string' ? value : { ...textsOf(settingOf(entry, name)), ...value };
  }
  if (own || shared) {
    const written = [...(own?.entries ?? [])].map(([name, field]) => [name, field.text ?? textsOf(field)]);
    const whole = { file: path.text ?? '', ...Object.fromEntries(written), ...lines };
    return `change "${key}" in the inventory to:\n  ${pairs({ [key]: whole } as SettingLines)}`;
  }
  const verb = Object.keys(lines).some((name) => section.get(name)) ? 'set' : 'add';
  const place = section.inList ? 'in this period of "traffic"' : 'under "traffic"';
  return [`${verb} ${place} in the inventory:`, ...pairs(lines)].join('\n  ');
}
