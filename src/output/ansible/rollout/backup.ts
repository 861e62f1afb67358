import {
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { dateOf } from '../../../inventory/configs/file-names.ts';
import { type Claim, claimFiles, fileForBackup, openFolder } from '../../../inventory/configs/folder.ts';
import { parseDump } from '../../../inventory/lsdb/dump.ts';
import { InputError } from '../../../network/diagnostics.ts';
import { listOf } from '../../../network/wording.ts';
import type { Plan, PlanRouter } from '../../../plan/types.ts';
import { platformOf } from '../../../platforms/registry.ts';
import { type Answer, Refusal, type Request, type Settings } from './protocol.ts';
import { configOf, tryEach } from './readings.ts';
import { dumpOf, floodingScopes, witnessesFor } from './witnesses.ts';

/** The reader of a folder of configs passes over this name. */
const DUMP_FILE = 'ospf-database.txt';

function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), basename(path));
}

function settingsOf(folder: string): Settings {
  return JSON.parse(readFileSync(join(folder, 'ansible/settings.json'), 'utf8'));
}

export function backupFolderOf(folder: string, request: Request): string {
  const { backupFolder } = settingsOf(folder);
  const advice = 'Name a folder with -e mtrgen_backup_folder=DIR, and give it to `mtrgen plan` as --current.';
  const given = request.backupFolder || (request.stateFolder && join(String(request.stateFolder), 'configs'));
  const chosen = given
    ? resolve(request.workingFolder, String(given))
    : backupFolder && resolve(folder, 'ansible', backupFolder);
  if (!chosen) throw new Refusal('This plan was made without saved configs.', advice);
  if ((realPath(chosen) + sep).startsWith(realPath(folder) + sep)) {
    throw new Refusal(
      `${chosen} is inside the plan folder, which is passed around and replaced; configs hold secrets.`,
      advice,
    );
  }
  return chosen;
}

/** The file that `plan` would read: one under another name would make the folder ambiguous. */
function fileOf(router: PlanRouter, claim: Claim): string {
  const fault = claim.diagnostics.find(({ severity }) => severity === 'error');
  if (fault) throw new Refusal(`${fault.message} ${fault.hint}`);
  // Dated backups are a history, so they get a new entry, in local time as Ansible's own are.
  const now = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString();
  return fileForBackup(
    router,
    claim,
    platformOf(router.platform).extension,
    `${now.slice(0, 10)}@${now.slice(11, 19)}`,
  );
}

function writePrivately(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const draft = join(dirname(file), `.${basename(file)}.new`);
  rmSync(draft, { force: true });
  writeFileSync(draft, text, { mode: 0o600, flag: 'wx' });
  renameSync(draft, file);
}

function witnessesIn(plan: Plan, { selected }: Request) {
  const routers = plan.routers.filter(({ name }) => selected.includes(name));
  const [running, all] = [routers.filter((router) => !router.new), routers].map((some) => some.map(({ name }) => name));
  return witnessesFor(floodingScopes(plan), running, all);
}

/** A config that does not parse never replaces a saved one. */
export function saveBackups(folder: string, plan: Plan, request: Request): Partial<Answer> {
  const path = backupFolderOf(folder, request);
  const claims = claimFiles(existsSync(path) ? openFolder(path) : { path, files: [], unread: [] }, plan.routers);
  const readings = new Map(request.readings);
  const changed: string[] = [];
  const faults = tryEach([...plan.routers.entries()], ([index, router]) => {
    if (!readings.has(router.name)) return;
    const { text } = configOf(router, readings.get(router.name));
    const [old, name] = [claims[index].file, fileOf(router, claims[index])];
    // An old copy is no live file, even if it has the same text.
    if (old && (name === old || dateOf(name)) && readFileSync(join(path, old), 'utf8') === text) {
      if (!request.dryRun) chmodSync(join(path, old), 0o600);
      return;
    }
    const file = realPath(join(path, name));
    if (!request.dryRun) writePrivately(file, text);
    changed.push(router.name);
  });
  const saved = `${request.dryRun ? 'Would save' : 'Saved'} ${listOf(changed)} in ${path}.`;
  return {
    say: [...faults, changed.length > 0 ? saved : `Nothing was changed in ${path}.`],
    stop: faults.length > 0,
    changed: changed.length > 0,
    watched: witnessesIn(plan, request).chosen,
  };
}

function holdsLsas(text: string): boolean {
  try {
    return parseDump('the dump', text).captures.length > 0;
  } catch (cause) {
    if (cause instanceof InputError) return false;
    throw cause;
  }
}

/** Over the dump that the plan was checked against, or else beside the configs. A part never replaces an earlier dump. */
export function saveDump(folder: string, plan: Plan, request: Request): Partial<Answer> {
  const { lsdbFile } = settingsOf(folder);
  const isUsual = lsdbFile && !request.backupFolder && !request.stateFolder;
  const file = realPath(
    isUsual ? resolve(folder, 'ansible', lsdbFile) : join(backupFolderOf(folder, request), DUMP_FILE),
  );
  const good = request.readings.filter((reading) => holdsLsas(dumpOf(plan, [reading]).text));
  const silent = request.readings.filter((reading) => !good.includes(reading)).map(([name]) => name);
  const gaps = [
    ...(silent.length ? [`${listOf(silent)} gave none`] : []),
    ...(witnessesIn(plan, request).missed ? ['--limit leaves no router in some area'] : []),
  ].join(', and ');
  if (!good.length || (gaps && existsSync(file))) {
    const stale = existsSync(file) ? ` ${file} is as it was, and may be out of date.` : '';
    return { say: [`Warning: the OSPF database was not saved: ${gaps || 'the plan has no working link'}.${stale}`] };
  }
  const { text } = dumpOf(plan, good);
  if (!request.dryRun) writePrivately(file, text);
  const saved = `${request.dryRun ? 'Would save' : 'Saved'} the OSPF database of ${listOf(good.map(([name]) => name))} as ${file}, for --lsdb.`;
  // Its ages differ at every reading, so it does not count as a change.
  return { say: [saved, ...(gaps ? [`Warning: it does not show every area: ${gaps}.`] : [])] };
}
