import { dirname, relative } from 'node:path';
import { pairs, type SettingLines } from '../setting-lines.ts';
import type { CounterFile } from './collector.ts';
import { BYTE_COUNT } from './headings.ts';

/** The hint for a file that leaves something open: its whole entry, with what the inventory states already. */
export function stateHint(
  { file, namedAt, router, direction, unit, columns }: CounterFile,
  wanted: SettingLines,
): string {
  const entry = {
    file: namedAt ? relative(dirname(namedAt.file), file) : file,
    ...(router && { router }),
    ...(direction && { direction }),
    ...(unit && { unit: unit === BYTE_COUNT ? 'bytes' : unit.name }),
    ...(Object.keys(columns ?? {}).length > 0 && { columns }),
    ...wanted,
  };
  return `State it in the inventory, as in "counters: { ${pairs(entry as SettingLines).join(', ')} }".`;
}

export function unitHint(source: CounterFile): string {
  return `${stateHint(source, { unit: 'bit/s' })} Other units are Mbit/s, byte/s and, for a counter that only grows, bytes.`;
}
