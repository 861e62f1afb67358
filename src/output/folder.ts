import { createHash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { type Diagnostic, error, InputError, note } from '../network/diagnostics.ts';

/** Lists what mtrgen wrote, with hashes, so that it only ever deletes its own files. */
const MANIFEST = '.mtrgen';
/** deploy.yml creates this before its first change. */
const PUSH_MARKER = 'push-started';
const HOUR = 3_600_000;

export interface Folder {
  path: string;
  kind: 'plan' | 'prediction';
  files: ReadonlyMap<string, string | Uint8Array>;
  /** Made even when they are empty. */
  subfolders?: readonly string[];
  /** Files that may hold secrets, which only their owner may read. */
  secret?: (file: string) => boolean;
  /** The inventory, as a path from the folder, where the user did not choose the folder. Another's is not deleted. */
  source?: string;
}

interface Manifest {
  kind: Folder['kind'];
  source?: string;
  files: Record<string, string>;
}

function hash(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 16);
}

/** The absolute path with links resolved, for a path that need not exist yet. */
export function realPath(path: string): string {
  const absolute = resolve(path);
  return existsSync(absolute) ? realpathSync(absolute) : join(realPath(dirname(absolute)), basename(absolute));
}

export function isInside(path: string, folder: string): boolean {
  return `${realPath(path)}${sep}`.startsWith(`${realPath(folder)}${sep}`);
}

function readManifest(path: string): Manifest | undefined {
  try {
    const manifest = JSON.parse(readFileSync(join(path, MANIFEST), 'utf8')) as Manifest;
    return manifest.files ? manifest : undefined;
  } catch {
    return undefined;
  }
}

export function checkReplaceable(path: string, kind: Folder['kind']): void {
  if (!existsSync(path)) return;
  if (statSync(path).isDirectory() && (readdirSync(path).length === 0 || readManifest(path)?.kind === kind)) return;
  throw new InputError(
    error('foreign-folder', `This exists and is not a ${kind} that mtrgen wrote, so it was left as it is`, {
      position: { file: path },
      hint: `Give ${kind === 'plan' ? '--out' : '--predict'} a new or empty folder.`,
    }),
  );
}

/** Why the old folder must outlive the new one, if it must. */
function reasonToKeep(path: string, source: string | undefined): { suffix: string; reason: string } | undefined {
  if (existsSync(join(path, PUSH_MARKER)))
    return { suffix: 'pushed', reason: 'A push began from it, and it holds the rollback' };
  const manifest = readManifest(path);
  if (source && manifest?.source && manifest.source !== source) {
    const other = relative('.', resolve(path, manifest.source));
    return {
      suffix: 'kept',
      reason: `It was planned from ${other}. Give each inventory a "name" of its own, or pass --out`,
    };
  }
  const written = new Map(Object.entries(manifest?.files ?? {}));
  for (const entry of readdirSync(path, { recursive: true, withFileTypes: true })) {
    const file = relative(path, join(entry.parentPath, entry.name)).replaceAll(sep, '/');
    // Python leaves a cache beside the playbooks' plugin, even under --check.
    if (entry.isDirectory() || file === MANIFEST || basename(entry.parentPath) === '__pycache__') continue;
    if (entry.isFile() && written.has(file) && written.get(file) === hash(readFileSync(join(path, file)))) continue;
    return { suffix: 'kept', reason: `It holds a file that was added or edited since (${file})` };
  }
  return undefined;
}

function unusedName(path: string, suffix: string): string {
  for (let number = 1; ; number++) if (!existsSync(`${path}.${suffix}-${number}`)) return `${path}.${suffix}-${number}`;
}

function fill(staging: string, { kind, source, files, subfolders = [], secret }: Folder): void {
  const manifest: Manifest = { kind, source, files: {} };
  for (const folder of ['.', ...subfolders]) mkdirSync(join(staging, folder), { recursive: true });
  for (const [file, content] of files) {
    const path = join(staging, file);
    if (!path.startsWith(staging + sep)) throw new Error(`${file} would be written outside the output folder`);
    mkdirSync(dirname(path), { recursive: true });
    // "wx" catches two names that a case-blind file system takes for one.
    writeFileSync(path, content, { flag: 'wx', mode: secret?.(file) ? 0o600 : 0o666 });
    manifest.files[file] = hash(content);
  }
  writeFileSync(join(staging, MANIFEST), `${JSON.stringify(manifest, null, 1)}\n`);
}

function swapIn(staging: string, path: string, { path: shown, source }: Folder): Diagnostic[] {
  if (!existsSync(path)) {
    renameSync(staging, path);
    return [];
  }
  const keep = reasonToKeep(path, source);
  const aside = unusedName(path, keep?.suffix ?? 'previous');
  renameSync(path, aside);
  try {
    renameSync(staging, path);
  } catch (cause) {
    renameSync(aside, path);
    throw cause;
  }
  if (keep)
    return [
      note('folder-kept', `The earlier folder is now ${basename(aside)}. ${keep.reason}`, {
        position: { file: shown },
      }),
    ];
  rmSync(aside, { recursive: true, force: true });
  return [];
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (cause) {
    return (cause as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** A run that was killed leaves its half-written folder, which may hold whole configs. */
function removeAbandoned(path: string): void {
  const parent = dirname(path);
  for (const entry of existsSync(parent) ? readdirSync(parent) : []) {
    const [, name, pid] = /^\.(.+)\.writing-(\d+)$/.exec(entry) ?? [];
    if (!pid) continue;
    // Process numbers say nothing of a run in another container, so other plans' folders must also be old.
    const modified = statSync(join(parent, entry), { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    const isOld = Date.now() - modified > HOUR;
    const isAbandoned = Number(pid) === process.pid || !isRunning(Number(pid));
    if (isOld || (name === basename(path) && isAbandoned))
      rmSync(join(parent, entry), { recursive: true, force: true });
  }
}

/** Each folder is written in full beside its place and then renamed, so a full disk leaves the earlier ones whole. */
export function replaceFolders(folders: readonly Folder[]): Diagnostic[] {
  for (const { path, kind } of folders) checkReplaceable(path, kind);
  const places = folders.map(({ path }) => realPath(path));
  const stagings = places.map((path) => join(dirname(path), `.${basename(path)}.writing-${process.pid}`));
  let at = 0;
  try {
    for (at = 0; at < folders.length; at++) {
      removeAbandoned(places[at]);
      fill(stagings[at], folders[at]);
    }
    const notes: Diagnostic[] = [];
    for (at = 0; at < folders.length; at++) notes.push(...swapIn(stagings[at], places[at], folders[at]));
    return notes;
  } catch (cause) {
    if (!(cause instanceof Error && 'syscall' in cause)) throw cause;
    const message = `Cannot write the ${folders[at].kind} (${cause.message.split(',')[0]}); what was there is untouched`;
    throw new InputError(error('cannot-write', message, { position: { file: folders[at].path } }));
  } finally {
    for (const staging of stagings) if (existsSync(staging)) rmSync(staging, { recursive: true, force: true });
  }
}
