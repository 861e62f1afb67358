import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { type Diagnostic, error, InputError, note } from '../../network/diagnostics.ts';
import { decodeText } from '../../network/text.ts';
import { listOf } from '../../network/wording.ts';
import type { StoredConfig } from '../draft.ts';
import { parseConfig } from './recognise.ts';

const MAX_CONFIG_MIB = 64;

/** What `ios_config` and `junos_config` add to the host's name when asked for a backup. */
export const ANSIBLE_SUFFIX = /_config\.\d{4}-\d\d-\d\d@\d\d[:_-]\d\d[:_-]\d\d$/;

export interface Folder {
  path: string;
  /** Sorted, without hidden files and editors' copies. */
  files: string[];
  subfolders: string[];
}

function reasonOf(cause: unknown): string {
  const { code } = cause as NodeJS.ErrnoException;
  if (!code) throw cause;
  return { ENOENT: 'it does not exist', ENOTDIR: 'it is not a folder', EACCES: 'permission is denied' }[code] ?? code;
}

export function openFolder(path: string): Folder {
  const folder: Folder = { path, files: [], subfolders: [] };
  try {
    for (const name of readdirSync(path).sort()) {
      if (/^\.|~$|^#.*#$|^(Thumbs\.db|desktop\.ini)$/.test(name)) continue;
      const isFolder = statSync(join(path, name), { throwIfNoEntry: false })?.isDirectory();
      (isFolder ? folder.subfolders : folder.files).push(name);
    }
  } catch (cause) {
    const message = `The folder of saved configs cannot be read: ${reasonOf(cause)}.`;
    throw new InputError(error('unreadable-folder', message, { position: { file: path } }));
  }
  return folder;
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
export function readConfig(folder: Folder, name: string, diagnostics: Diagnostic[]): StoredConfig | null {
  const file = join(folder.path, name);
  try {
    const bytes = readBytes(file);
    if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
      const details = { position: { file, line: 1 }, hint: 'Unpack it with gunzip.' };
      throw new InputError(error('unreadable-config', 'This backup is compressed.', details));
    }
    const { text, encoding } = decodeText(bytes);
    return { ...parseConfig(file, text), encoding };
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    diagnostics.push(...cause.diagnostics);
    return null;
  }
}

interface Named {
  name: string;
  host: string | null;
}

export interface Claim {
  /** Every file that is named after the router. */
  files: string[];
  /** The one to read; null if there is none, or no telling which. */
  file: string | null;
  diagnostics: Diagnostic[];
}

/** Names that a file could be the backup of, longest first: "a.b.cfg" gives "a.b.cfg", "a.b" and "a". */
export function stemsOf(file: string): string[] {
  const parts = file.replace(ANSIBLE_SUFFIX, '').split('.');
  return parts.map((_, dropped) => parts.slice(0, parts.length - dropped).join('.'));
}

function choose(folder: Folder, router: string, found: { file: string; extensions: number }[]): Claim {
  const files = found.map(({ file }) => file);
  const plain = found.filter(({ extensions }) => extensions <= 1).map(({ file }) => file);
  let best = plain.length ? plain : files;
  // Ansible's timestamps sort as text.
  if (best.every((file) => ANSIBLE_SUFFIX.test(file))) best = best.slice(-1);
  const position = { file: join(folder.path, best[0] ?? ''), line: 1 };
  if (best.length > 1) {
    const message = `${router} has more than one saved config: ${listOf(best)}.`;
    const hint = 'Keep the current one and move the others out of the folder.';
    return { files, file: null, diagnostics: [error('ambiguous-config', message, { position, hint })] };
  }
  const others = files.filter((file) => file !== best[0]);
  const message = `${router} is read from ${best[0]}, not from ${listOf(others)}.`;
  return { files, file: best[0] ?? null, diagnostics: others.length ? [note('config-chosen', message)] : [] };
}

/**
 * Each router's files. A file goes to the longest name or host that it starts with, so that "core.ams.cfg" is not taken
 * for "core". Letter case is ignored, since RANCID lowers it.
 */
export function claimFiles(folder: Folder, routers: readonly Named[]): Claim[] {
  const owners = new Map<string, number>();
  for (const [index, { host }] of routers.entries()) {
    // Routers behind one console server or port forwarder share a host, which then names none of them.
    if (host) owners.set(host.toLowerCase(), owners.has(host.toLowerCase()) ? -1 : index);
  }
  for (const [index, { name }] of routers.entries()) owners.set(name.toLowerCase(), index);

  const found = routers.map((): { file: string; extensions: number }[] => []);
  for (const file of folder.files) {
    const stems = stemsOf(file.toLowerCase());
    const extensions = stems.findIndex((stem) => owners.has(stem));
    if (extensions !== -1) found[owners.get(stems[extensions]) ?? -1]?.push({ file, extensions });
  }
  return routers.map(({ name }, index) => choose(folder, name, found[index]));
}

export function missingHint(folder: Folder, router: string): string {
  const inside = folder.subfolders.length ? ` Subfolders (${listOf(folder.subfolders, 3)}) are not searched.` : '';
  return `Save it as ${router}.<any extension> in ${folder.path}.${inside}`;
}
