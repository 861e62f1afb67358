import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, parse, resolve, sep } from 'node:path';
import { listOf, plural } from '../../../network/wording.ts';
import type { Plan, PlanRouter } from '../../../plan/types.ts';
import { platformOf } from '../../../platforms/registry.ts';
import { type Answer, Refusal, type Request, type Settings } from './protocol.ts';
import { configOf, tryEach } from './readings.ts';

function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), basename(path));
}

export function backupFolderOf(folder: string, request: Request): string {
  const { backupFolder }: Settings = JSON.parse(readFileSync(join(folder, 'ansible/settings.json'), 'utf8'));
  const advice = 'Name a folder with -e mtrgen_backup_folder=DIR, and give it to `mtrgen plan` as --current.';
  const chosen = request.backupFolder
    ? resolve(request.workingFolder, String(request.backupFolder))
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

/** The file that the router already has, whatever its extension: a second one would make the folder ambiguous. */
function fileOf(router: PlanRouter, files: string[], plan: Plan): string {
  const name = router.name.toLowerCase();
  const others = new Set(plan.routers.filter((other) => other !== router).map((other) => other.name.toLowerCase()));
  const own = files.filter((file) => {
    const lower = file.toLowerCase();
    return lower === name || (parse(lower).name === name && !others.has(lower));
  });
  if (own.length > 1) throw new Refusal(`${router.name} has several saved configs, ${listOf(own)}: keep one.`);
  return own[0] ?? `${router.name}.${platformOf(router.platform).extension}`;
}

/** A config that does not parse never replaces a saved one. */
export function saveBackups(folder: string, plan: Plan, request: Request): Partial<Answer> {
  const target = backupFolderOf(folder, request);
  const entries = existsSync(target) ? readdirSync(target, { withFileTypes: true }) : [];
  const files = entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name);
  const readings = new Map(request.readings);
  const changed: string[] = [];
  let read = 0;
  const faults = tryEach(
    plan.routers.filter(({ name }) => readings.has(name)),
    (router) => {
      const { text } = configOf(router, readings.get(router.name));
      const file = realPath(join(target, fileOf(router, files, plan)));
      const differs = !existsSync(file) || readFileSync(file, 'utf8') !== text;
      read++;
      if (differs) changed.push(router.name);
      if (request.dryRun) return;
      if (!differs) return chmodSync(file, 0o600);
      mkdirSync(target, { recursive: true, mode: 0o700 });
      const draft = join(dirname(file), `.${basename(file)}.new`);
      rmSync(draft, { force: true });
      writeFileSync(draft, text, { mode: 0o600, flag: 'wx' });
      renameSync(draft, file);
    },
  );
  const outcome =
    changed.length > 0 ? `${request.dryRun ? 'Would save' : 'Saved'} ${listOf(changed)} in` : 'Nothing to update in';
  return {
    say: [...faults, `Read ${plural(read, 'config')}. ${outcome} ${target}.`],
    stop: faults.length > 0,
    changed: changed.length > 0,
  };
}
