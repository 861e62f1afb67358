import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { type Diagnostic, error, InputError } from '../../network/diagnostics.ts';
import { decodeText } from '../../network/text.ts';
import type { StoredConfig } from '../draft.ts';
import { parseConfig } from './recognise.ts';

const MAX_CONFIG_MIB = 64;

export interface FolderConfig extends StoredConfig {
  /** From the folder of saved configs, with "/" between its parts. */
  path: string;
}

export function reasonOf(cause: unknown): string {
  const { code } = cause as NodeJS.ErrnoException;
  if (!code) throw cause;
  return { ENOENT: 'it does not exist', ENOTDIR: 'it is not a folder', EACCES: 'permission is denied' }[code] ?? code;
}

function readBytes(file: string): Buffer {
  let reason: string;
  try {
    const stats = statSync(file);
    if (stats.isFile() && stats.size <= MAX_CONFIG_MIB * 2 ** 20) return readFileSync(file);
    reason = stats.isFile() ? `it is over the limit of ${MAX_CONFIG_MIB} MiB` : 'it is not a regular file';
  } catch (cause) {
    reason = reasonOf(cause);
  }
  throw new InputError(error('unreadable-config', `This backup cannot be read: ${reason}.`, { position: { file } }));
}

/** The config in one file of the folder; or null, with the reason added to `diagnostics`. */
export function readConfig(folder: { path: string }, name: string, diagnostics: Diagnostic[]): FolderConfig | null {
  const file = join(folder.path, name);
  try {
    const bytes = readBytes(file);
    if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
      const details = { position: { file, line: 1 }, hint: 'Unpack it with gunzip.' };
      throw new InputError(error('unreadable-config', 'This backup is compressed.', details));
    }
    const { text, encoding } = decodeText(bytes);
    return { ...parseConfig(file, text), encoding, path: name };
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    diagnostics.push(...cause.diagnostics);
    return null;
  }
}

/** A file's text without the cost of parsing it; empty if it cannot be read. */
export function peek(folder: { path: string }, name: string): string {
  try {
    return decodeText(readBytes(join(folder.path, name))).text;
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    return '';
  }
}

/** Read from the bare text, so that a damaged backup is still known for its router's. */
export function hostnameIn(text: string): string | null {
  const stated = /^(?:hostname|set system host-name| {1,4}host-name|#mtrgen backup) +"?([\w.-]+)/m;
  const inGroup = /^(?:set groups \S+ system|[ \t]+) host-name "?([\w.-]+)/m;
  return (stated.exec(text) ?? inGroup.exec(text))?.[1] ?? null;
}

const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';

/** When the router says that the config was last changed, by its own clock, as text that sorts. */
export function changedAt(text: string): string | null {
  const junos = /^#+ Last (?:commit|changed): (\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)/m.exec(text);
  const ios = /^! Last configuration change at (\d\d:\d\d:\d\d) \S+ \w+ (\w{3}) +(\d\d?) (\d{4})/m.exec(text);
  if (!ios) return junos?.[1] ?? null;
  const [, time, month, day, year] = ios;
  return `${year}-${String(MONTHS.indexOf(month) / 3 + 1).padStart(2, '0')}-${day.padStart(2, '0')} ${time}`;
}
