import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { error, InputError } from '../../network/diagnostics.ts';
import { didYouMean, listOf, plural } from '../../network/wording.ts';
import { type Claim, chooseFile, type Named, namesOf } from './choose-file.ts';
import { dateOf, folderNameOf, isOtherKind, looksOld, stemsOf } from './file-names.ts';
import { hostnameIn, peek, reasonOf } from './read-config.ts';

export type { Claim } from './choose-file.ts';

const MAX_ENTRIES = 200_000;
/** With the link-state database that `backup.yml` saves beside the configs. */
const CLUTTER =
  /^(ospf-database\.txt|Thumbs\.db|desktop\.ini|\.DS_Store|\.git\w*|\.hg|\.svn|\.mtrgen|CVS|RCS|node_modules|__\w+)$/;
/** What RANCID keeps beside its configs. Some are empty, which would pass for a failed backup. */
const RANCID_FILE =
  /(^|\/)(router\.db|routers\.(all|up|down|added|deleted|failed|mail|single)|rancid\.conf|runcount|logs\/[^/]+\.\d{8}\.\d{6})$/;
const HIDDEN = /^\.|~$|^#.*#$/;

export interface Folder {
  path: string;
  /** Sorted paths from the folder, with "/" between their parts. */
  files: string[];
  /** What was not looked into, and why. */
  unread: { path: string; reason: string }[];
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // A broken link counts as a file, which gets its own message if it is ever read.
    return false;
  }
}

/** Lists the folder and its subfolders, level by level, so that a link to one of them adds nothing. */
export function openFolder(path: string): Folder {
  const folder: Folder = { path, files: [], unread: [] };
  const refuse = (reason: string) =>
    new InputError(
      error('unreadable-folder', `The folder of saved configs cannot be read: ${reason}.`, {
        position: { file: path },
      }),
    );
  const seen = new Set<string>();
  const pending = [''];
  for (const subfolder of pending) {
    let names: string[];
    try {
      const real = realpathSync(join(path, subfolder));
      if (seen.has(real)) continue;
      seen.add(real);
      names = readdirSync(real).sort();
    } catch (cause) {
      if (!subfolder) throw refuse(reasonOf(cause));
      folder.unread.push({ path: subfolder, reason: reasonOf(cause) });
      continue;
    }
    // Plans and predictions hold configs that no router has yet.
    if (subfolder && (names.includes('.mtrgen') || names.includes('plan.json'))) {
      folder.unread.push({ path: subfolder, reason: 'mtrgen wrote it' });
      continue;
    }
    for (const name of names.filter((one) => !CLUTTER.test(one))) {
      const entry = posix.join(subfolder, name);
      if (RANCID_FILE.test(entry)) continue;
      if (HIDDEN.test(name))
        folder.unread.push({ path: entry, reason: "hidden files and editors' copies are not read" });
      else (isFolder(join(path, entry)) ? pending : folder.files).push(entry);
    }
    if (folder.files.length + pending.length > MAX_ENTRIES)
      throw refuse(`it holds over ${plural(MAX_ENTRIES, 'file')}`);
  }
  folder.files.sort();
  return folder;
}

/** Domains and the routing-engine part of a Junos host name say nothing about which router it is. */
export function shortName(name: string): string {
  return name
    .toLowerCase()
    .replace(/^re[01][-._]|[-._]re[01](?=\.|$)/, '')
    .split('.')[0];
}

/** Routers by name and by host, in lower case, since RANCID lowers it. -1 stands for a host that names none. */
function ownersOf(routers: readonly Named[]): Map<string, number> {
  const owners = new Map<string, number>();
  for (const [index, { host }] of routers.entries()) {
    // Routers behind one console server or port forwarder share a host.
    if (host) owners.set(host.toLowerCase(), owners.has(host.toLowerCase()) ? -1 : index);
  }
  for (const [index, { name }] of routers.entries()) owners.set(name.toLowerCase(), index);
  return owners;
}

/** By router, the files that start with its name or host. The longest wins, so "core.ams.cfg" is not taken for "core". */
export function filesByName(files: readonly string[], routers: readonly Named[]): string[][] {
  const owners = ownersOf(routers);
  const found = routers.map((): string[] => []);
  for (const file of files) {
    const stem = stemsOf(file.toLowerCase()).find((one) => owners.has(one));
    if (stem && !(file.includes('/') && isOtherKind(file))) found[owners.get(stem) ?? -1]?.push(file);
  }
  return found;
}

/** Adds the files that no name claims, by the hostname inside or, where there is none, by their folder's name. */
function addByContent(folder: Folder, routers: readonly Named[], found: string[][], taken: Set<string>): void {
  const settled = routers.map(
    (router, index) =>
      router.configFile !== undefined ||
      found[index].some((file) => !isOtherKind(file) && !dateOf(file) && !looksOld(file, namesOf(router))),
  );
  if (!settled.includes(false)) return;
  const owners = ownersOf(routers);
  for (const file of folder.files.filter((one) => !taken.has(one) && !isOtherKind(one))) {
    const name = (hostnameIn(peek(folder, file)) ?? folderNameOf(file)).toLowerCase();
    const owner = owners.get(name) ?? owners.get(shortName(name)) ?? -1;
    if (settled[owner] === false) found[owner].push(file);
  }
}

/** Each router's backup: the file that the inventory names, or else the live one of those that carry its name. */
export function claimFiles(folder: Folder, routers: readonly Named[]): Claim[] {
  // A folder other than the inventory's own, as with --current, need not have the stated file.
  const stated = routers.map(({ configFile }) =>
    configFile !== undefined && existsSync(join(folder.path, configFile)) ? configFile : undefined,
  );
  const taken = new Set(stated.filter((file) => file !== undefined));
  const found = filesByName(
    folder.files.filter((file) => !taken.has(file)),
    routers,
  );
  const present = routers.map((router, index) => ({ ...router, configFile: stated[index] }));
  addByContent(folder, present, found, new Set([...taken, ...found.flat()]));
  return routers.map((router, index) => {
    const file = stated[index];
    return file ? { files: [file, ...found[index]], file, diagnostics: [] } : chooseFile(folder, router, found[index]);
  });
}

/** Sentences on what was passed over. */
export function unreadNotes(unread: Folder['unread']): string[] {
  return [...new Set(unread.map(({ reason }) => reason))].map((reason) => {
    const paths = unread.filter((entry) => entry.reason === reason).map(({ path }) => path);
    return `Skipped ${listOf(paths)}: ${reason}.`;
  });
}

export function missingHint({ path, files, unread }: Folder, { name, configFile }: Named): string {
  if (configFile !== undefined) {
    return `There is no ${configFile} in ${path}, where "config" starts. ${didYouMean(configFile, files) ?? ''}`.trim();
  }
  const likely = unread.filter(
    (entry) => isFolder(join(path, entry.path)) || entry.path.toLowerCase().includes(name.toLowerCase()),
  );
  const advice = `Save it as ${name}.<any extension> in ${path}, or give the router "config: FILE".`;
  return [`No file has its name or hostname. ${advice}`, ...unreadNotes(likely)].join('\n');
}

/**
 * Where a fresh backup must go to be the one that is read: over the live file, or beside a history of dated files or an
 * old copy, which stay. `stamp` is the local time, as in 2025-03-01@10:00:00.
 */
export function fileForBackup(router: Named, { file }: Claim, extension: string, stamp: string): string {
  const plain = `${router.name}.${extension}`;
  if (file === null || file === router.configFile) return file ?? plain;
  if (looksOld(file, namesOf(router)) || isOtherKind(file)) return plain;
  const date = dateOf(file);
  if (date === null) return file;
  const folder = dateOf(posix.dirname(file)) ? '' : posix.dirname(file);
  const dated = posix.join(folder, `${router.name}_config.${stamp}`);
  // A date from another time zone may lie ahead of ours.
  return (dateOf(dated) ?? '') >= date ? dated : file;
}
