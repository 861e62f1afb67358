import { posix } from 'node:path';
import { type Diagnostic, error, note, warning } from '../../network/diagnostics.ts';
import { didYouMean, listOf } from '../../network/wording.ts';
import { chooseFile, type Named } from '../configs/choose-file.ts';
import { folderNameOf, inOldFolder, isOtherKind, looksOld, stemOf, stemsOf } from '../configs/file-names.ts';
import { claimFiles, type Folder, filesByName, shortName, unreadNotes } from '../configs/folder.ts';
import { componentsOf, groupBy, loopbackOf } from '../configs/ports.ts';
import { type FolderConfig, hostnameIn, peek, readConfig } from '../configs/read-config.ts';
import { hostFault, routerNameFault, safeName } from '../names.ts';

/** `host` is set where the file is named for the router's domain name or address, as Oxidized often does. */
export interface Backup extends Named {
  config: FolderConfig;
}

export interface BackupOptions {
  /** Files, subfolders or routers to leave unread. */
  skip?: string[];
  /** Leave out what cannot be used, instead of stopping at it. */
  keepGoing?: boolean;
}

const IPV4 = /^\d+(\.\d+){3}$/;
/** A file of another kind is passed over. A damaged backup stops the import, since its router would go missing. */
const OTHER_KINDS = ['unsupported-platform', 'not-a-config'];

function withoutSkipped(folder: Folder, skip: readonly string[], diagnostics: Diagnostic[]): string[] {
  const skipped = new Set<string>();
  for (const typed of skip) {
    const name = posix.normalize(typed.replaceAll('\\', '/')).replace(/\/$/, '');
    let files = folder.files.filter((file) => file === name || file.startsWith(`${name}/`));
    if (!files.length) files = folder.files.filter((file) => stemsOf(file).includes(name));
    if (!files.length) files = folder.files.filter((file) => hostnameIn(peek(folder, file)) === name);
    for (const file of files) skipped.add(file);
    const details = { position: { file: folder.path }, hint: didYouMean(name, folder.files) };
    diagnostics.push(
      files.length
        ? note('skipped-file', `Skipped ${listOf(files, Infinity)}, as asked.`)
        : error('unknown-file', `There is no ${name} to skip in this folder.`, details),
    );
  }
  return folder.files.filter((file) => !skipped.has(file));
}

/** The backups of each router, old and new: those that agree in two of name, folder, hostname and address. */
function copiesOf(configs: FolderConfig[]): FolderConfig[][] {
  const marks = configs.map((config, index) => {
    const { path, facts } = config;
    const [stem, hostname] = [stemOf(path).toLowerCase(), facts.hostname?.toLowerCase()];
    const addresses = facts.interfaces.flatMap((one) => (one.kind === 'link' ? one.addresses : []));
    const address = loopbackOf(config, new Set()) ?? facts.processes[0]?.routerId ?? String(addresses);
    const pairs = [
      [stem, 'in', posix.dirname(path)],
      [stem, 'named', hostname],
      [stem, 'at', address],
      [hostname, 'has', address],
    ];
    return [String(index), ...pairs.filter((pair) => pair.every(Boolean)).map((pair) => pair.join('\n'))];
  });
  return componentsOf(marks).map((component) => [...component].flatMap((mark) => configs[Number(mark)] ?? []));
}

/** What a router could be called, best first: its hostname, then its file's name, then its folder's. */
function namesFor({ path, facts: { hostname } }: FolderConfig): string[] {
  const stem = stemOf(path);
  const startsWithIt = stemsOf(path.toLowerCase()).includes(hostname?.toLowerCase() ?? '');
  // The file's name is the better one where the hostname only adds a domain or a routing engine to it.
  const own = hostname && !startsWithIt && shortName(hostname) === stem.toLowerCase() ? stem : hostname;
  return [own ?? '', stem, folderNameOf(path), safeName(`${folderNameOf(path)}-${stem}`)];
}

function hostOf({ path }: FolderConfig, name: string): string | null {
  const stem = stemOf(path);
  const isDomainName =
    stem.toLowerCase().startsWith(name.toLowerCase()) &&
    /^(\.[a-z\d-]+)+\.[a-z]{2,}$/i.test(stem.slice(name.length)) &&
    !looksOld(path, [name]);
  return stem !== name && (IPV4.test(stem) || isDomainName) && !hostFault(stem) ? stem : null;
}

/** A name that several routers could have, such as a factory hostname, goes to none of them. */
function nameAll(configs: FolderConfig[]): string[] {
  const choices = configs.map(namesFor);
  const names: (string | undefined)[] = configs.map(() => undefined);
  const taken = new Set<string>();
  for (const rank of choices[0]?.keys() ?? []) {
    const open = [...configs.keys()].filter((index) => !names[index] && !routerNameFault(choices[index][rank]));
    for (const [name, [index, rival]] of groupBy(open, (one) => [choices[one][rank].toLowerCase()])) {
      if (rival !== undefined || taken.has(name)) continue;
      names[index] = choices[index][rank];
      taken.add(name);
    }
  }
  return names.map((name, index) => {
    const unique = name ?? safeName(stemOf(configs[index].path), taken);
    taken.add(unique.toLowerCase());
    return unique;
  });
}

function unreadable(file: string, faults: Diagnostic[], canPass: boolean): Diagnostic[] {
  return faults.map(({ code, message, position, hint }) => {
    if (canPass) return warning('skipped-file', `Skipped ${file}. ${message}`, { position });
    const advice = `To import without it, add --skip ${file} or --keep-going.`;
    return error(code, message, { position, hint: hint ? `${hint}\n${advice}` : advice });
  });
}

/** Every router in the folder, sorted by file. */
export function readBackups(folder: Folder, options: BackupOptions, diagnostics: Diagnostic[]): Backup[] {
  const { skip = [], keepGoing = false } = options;
  diagnostics.push(...unreadNotes(folder.unread).map((message) => note('skipped-file', message)));
  const configs = new Map<string, FolderConfig>();
  const faults = new Map<string, Diagnostic[]>();
  for (const file of withoutSkipped(folder, skip, diagnostics)) {
    const found: Diagnostic[] = [];
    const config = readConfig(folder, file, found);
    if (config) configs.set(file, config);
    else faults.set(file, found);
  }

  const groups = copiesOf([...configs.values()]);
  const isOld = ({ path, facts }: FolderConfig) => looksOld(path, facts.hostname ? [facts.hostname] : []);
  const names = nameAll(groups.map((copies) => copies.findLast((config) => !isOld(config)) ?? copies[0]));
  const routers = names.map((name, index): Named => {
    return { name, host: groups[index].map((config) => hostOf(config, name)).find(Boolean) ?? null };
  });
  // A damaged file may be the live backup, and an older one must not then stand in for it.
  const damaged = filesByName([...faults.keys()], routers);
  const anyLive = [...configs.keys()].some((file) => !inOldFolder(file, []));
  const backups = routers.flatMap((router, index): Backup[] => {
    const files = [...groups[index].map(({ path }) => path), ...damaged[index]].sort();
    if (anyLive && files.every((file) => inOldFolder(file, [router.name]))) {
      diagnostics.push(note('skipped-file', `Skipped ${listOf(files)}: ${router.name} has only old copies.`));
      for (const file of files) faults.delete(file);
      return [];
    }
    const claim = chooseFile(folder, router, files);
    for (const found of claim.diagnostics) {
      const { severity, code, message, position } = found;
      if (severity !== 'error') diagnostics.push(found);
      else if (keepGoing)
        diagnostics.push(warning('skipped-router', `Skipped ${router.name}. ${message}`, { position }));
      else diagnostics.push(error(code, message, { position, hint: 'Leave the old ones unread with --skip FILE.' }));
    }
    const config = configs.get(claim.file ?? '');
    if (claim.file && !config) diagnostics.push(...unreadable(claim.file, faults.get(claim.file) ?? [], keepGoing));
    for (const file of files) faults.delete(file);
    if (config) return [{ ...router, config }];
    return claim.file || keepGoing ? [] : [{ ...router, config: groups[index][0] }];
  });
  for (const [file, found] of faults) {
    const harmless =
      isOtherKind(file) || inOldFolder(file, []) || found.every(({ code }) => OTHER_KINDS.includes(code));
    diagnostics.push(...unreadable(file, found, harmless || keepGoing));
  }
  return backups.sort((a, b) => (a.config.path < b.config.path ? -1 : 1));
}

/** Names the file wherever the router's name would not lead `plan` back to it. */
export function withFiles(backups: Backup[], folder: Folder): Backup[] {
  const names = new Set(backups.map(({ name }) => name.toLowerCase()));
  const claims = claimFiles(folder, backups);
  return backups.map((backup, index) => {
    const hostname = backup.config.facts.hostname?.toLowerCase() ?? '';
    const misleads = hostname !== backup.name.toLowerCase() && names.has(hostname);
    const isFound = claims[index].file === backup.config.path && !misleads;
    return isFound ? backup : { ...backup, configFile: backup.config.path };
  });
}
