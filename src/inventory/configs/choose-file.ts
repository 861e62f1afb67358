import { join, posix } from 'node:path';
import { type Diagnostic, error, note, warning } from '../../network/diagnostics.ts';
import { listOf } from '../../network/wording.ts';
import { ANSIBLE_SUFFIX, dateOf, endingOf, folderNameOf, isOtherKind, isUsualEnding, looksOld } from './file-names.ts';
import { changedAt, peek } from './read-config.ts';

export interface Named {
  name: string;
  host: string | null;
  /** The inventory's `config`: its file, as a path from the folder. */
  configFile?: string;
}

export interface Claim {
  /** Every file that may be the router's. */
  files: string[];
  /** The one to read; null if there is none, or no telling which. */
  file: string | null;
  diagnostics: Diagnostic[];
}

export function namesOf({ name, host }: Named): string[] {
  return host ? [name, host] : [name];
}

function prefer(files: string[], test: (file: string) => boolean): string[] {
  return files.some(test) ? files.filter(test) : files;
}

function newest(files: string[]): string[] {
  const dates = files.map(dateOf);
  const latest = dates.includes(null) ? null : dates.toSorted().at(-1);
  return latest ? files.filter((_, index) => dates[index] === latest) : files;
}

/** The files whose paths give no reason to think another one more current. */
function likeliest(files: string[], names: string[]): string[] {
  let best = prefer(files, (file) => !isOtherKind(file));
  best = newest(prefer(best, (file) => !looksOld(file, names)));
  // Ansible adds a dated file on each run, so one without a date beside them may be the older.
  best = prefer(best, (file) => dateOf(file) === null || ANSIBLE_SUFFIX.test(file));
  const folders = best.map((file) => file.slice(0, file.lastIndexOf('/') + 1));
  best = best.filter((_, own) => !folders.some((other) => other !== folders[own] && folders[own].startsWith(other)));
  best = prefer(best, (file) => endingOf(file, names) !== null);
  const endings = best.map((file) => endingOf(file, names) ?? posix.basename(file));
  return endings.some(isUsualEnding) ? best.filter((_, index) => endings[index].lastIndexOf('.') <= 0) : best;
}

/** A later dated folder, if the file is in an older one: its router may have been retired since. */
function laterSnapshot(file: string, files: string[]): string | undefined {
  const date = dateOf(posix.dirname(file));
  if (date === null) return undefined;
  const place = folderNameOf(file);
  // Dates that start with the year sort as the files do.
  const later = files
    .slice(files.indexOf(file))
    .findLast((other) => (dateOf(posix.dirname(other)) ?? '') > date && folderNameOf(other) === place);
  return later && posix.dirname(later);
}

/** The live one among a router's backups, or an error where that cannot be told. */
export function chooseFile(folder: { path: string; files: string[] }, router: Named, files: string[]): Claim {
  if (files.length === 0) return { files, file: null, diagnostics: [] };
  const names = namesOf(router);
  const [file, ...equals] = likeliest(files, names);
  const position = { file: join(folder.path, file), line: 1 };
  const hint = `Move the others out of the folder, or name the current one in the inventory: ${router.name}: { config: FILE }.`;
  const refuse = (message: string): Claim => ({
    files,
    file: null,
    diagnostics: [error('ambiguous-config', message, { position, hint })],
  });
  if (equals.length) return refuse(`${router.name} has more than one saved config: ${listOf([file, ...equals])}.`);
  const others = files.filter((other) => other !== file && !isOtherKind(other));
  const changed = others.length ? changedAt(peek(folder, file)) : null;
  const unordered = others.filter((other) => !(dateOf(file) && dateOf(other)));
  const later = changed && unordered.find((other) => (changedAt(peek(folder, other)) ?? '') > changed);
  if (later) return refuse(`${file} is named like the live backup of ${router.name}, but ${later} was changed later.`);

  const isOld = looksOld(file, names);
  const snapshot = laterSnapshot(file, folder.files);
  if (!isOld && !snapshot && !others.length) return { files, file, diagnostics: [] };
  const rather = others.length ? `, not from ${listOf(others, 3)}` : '';
  const doubt = isOld ? 'it is named like an old copy' : snapshot && `the later ${snapshot} lacks it`;
  const message = `${router.name} is read from ${file}${rather}${doubt ? `, although ${doubt}` : ''}.`;
  const isDoubtful = doubt || unordered.some((other) => !looksOld(other, names));
  const chosen = isDoubtful
    ? warning('config-chosen', message, { position, hint: 'Check that it is the current one.' })
    : note('config-chosen', message);
  return { files, file, diagnostics: [chosen] };
}
