// What a backup's path, from the folder of saved configs, says about it.
import { isIPv4 } from 'node:net';
import { posix } from 'node:path';

/** What `ios_config` and `junos_config` add to the host's name when asked for a backup. */
export const ANSIBLE_SUFFIX = /_config\.\d{4}-\d\d-\d\d@\d\d[:_-]\d\d[:_-]\d\d$/;

const DATE =
  /[-_.@ ]?(?<!\d)((?:19|20)\d\d)([-_.]?)(0[1-9]|1[0-2])\2([0-2]\d|3[01])(?:[-_.@T ]?([0-2]\d)[-_.:h]?([0-5]\d)(?:[-_.:m]?([0-5]\d))?Z?)?(?!\d)/g;
/** Day and month may stand in either order, so such a date is no part of a name but orders nothing. */
const YEAR_LAST = /[-_.@ ]?(?<!\d)[0-3]?\d([-_.])[0-3]?\d\1(?:19|20)\d\d(?!\d)/g;

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const [YEAR, MONTH, DAY] = ['(?<year>(?:19|20)\\d\\d)', `(?<month>${MONTHS.join('|')})`, '(?<day>[0-3]?\\d)'];
/** A folder for each part, or a month by name, as the "archive" command of IOS writes it. */
const OTHER_DATES = [
  `${YEAR}/(?<month>0[1-9]|1[0-2])/${DAY}(?=/|$)`,
  ...[
    [YEAR, MONTH, DAY],
    [DAY, MONTH, YEAR],
    [MONTH, DAY, YEAR],
  ].map((parts) => parts.join('[-_. ]{0,2}')),
].map((date) => new RegExp(`(?<![a-z\\d])${date}(?!\\d)`, 'i'));

/** Seconds since 1970, from 2011 to 2033. */
const UNIX_TIME = /(?<![a-z\d])1[3-9]\d{8}(?!\d)/i;

const CONFIG_EXTENSION = /\.(cfg|conf|config|confg|set|txt|text|log|run|running|ios|junos|cisco|juniper)$/i;
const OTHER_EXTENSION = /\.(ya?ml|json|xml|md|rst|csv|html?|pdf|png|jpe?g|svg|diff|patch|j2|py|sh|ini|toml|xlsx?)$/i;
const OLD_WORD =
  /^(old|older|bak|bck|orig|original|prev|previous|copy|tmp|temp|archives?|archived|attic|retired|decommissioned|startup|before|pre|rollback)\d*$/;
/** RANCID writes .raw and .new while it fetches; log rotation and file managers add numbers. */
const OLD_ENDING = /(\.(backup|save|saved|new|raw|rej|dist|gz|\d\d?)| \(\d+\)(\.\w+)?)$/;

/** Rewrites a date in one of the other forms as 2025-03-01. */
function withPlainDate(path: string): string {
  const found = OTHER_DATES.map((form) => form.exec(path)).find(Boolean);
  if (!found?.groups) {
    return path.replace(UNIX_TIME, (seconds) => new Date(Number(seconds) * 1000).toISOString().slice(0, 19));
  }
  const { year, month, day } = found.groups;
  const parts = [year, Number(month) || MONTHS.indexOf(month.toLowerCase()) + 1, day];
  return path.replace(found[0], parts.map((part) => String(part).padStart(2, '0')).join('-'));
}

function withoutDates(name: string): string {
  const bare = withPlainDate(name).replace(ANSIBLE_SUFFIX, '').replace(DATE, '').replace(YEAR_LAST, '');
  // IOS offers "NAME-confg" when it copies its config to a server.
  return bare.replace(/^[-_.@ ]+|-confg(?=\.|$)/g, '') || name;
}

/** Names that a file could be the backup of, longest first: "a.b-20250301.cfg" gives, among others, "a.b" and "a". */
export function stemsOf(file: string): string[] {
  const name = posix.basename(file);
  const stems = [name, withoutDates(name)].flatMap((whole) =>
    whole.split('.').map((_, count, parts) => parts.slice(0, count + 1).join('.')),
  );
  return [...new Set(stems)].sort((a, b) => b.length - a.length);
}

/** The file's name without dates and without the extensions of configs and their copies. */
export function stemOf(file: string): string {
  let stem = withoutDates(posix.basename(file));
  const copy = /\.(bak|old|orig|new|backup)$/i;
  while (CONFIG_EXTENSION.test(stem) || copy.test(stem)) stem = stem.slice(0, stem.lastIndexOf('.'));
  return stem;
}

/** The last date in the path, as digits that sort. */
export function dateOf(file: string): string | null {
  const path = withPlainDate(file);
  const found = [...path.matchAll(DATE)].at(-1);
  // In 31-01-2024-11-05, what follows the year is a time of day.
  if (found && new RegExp(`(?<!\\d)([0-3]\\d[${found[2]}]){2}$`).test(path.slice(0, found.index + 1))) return null;
  return found ? [1, 3, 4, 5, 6, 7].map((group) => found[group] ?? '00').join('') : null;
}

/** The name of the folder that holds it, dates aside; empty at the top. */
export function folderNameOf(file: string): string {
  const folders = withPlainDate(file).split('/').slice(0, -1);
  return folders.findLast((name) => name.replace(DATE, '') !== '') ?? '';
}

/** Documents, playbooks and the like, which are often named after routers too. */
export function isOtherKind(file: string): boolean {
  return OTHER_EXTENSION.test(file);
}

/** What follows the router's name or host in the file's name, dates aside; null if it starts with neither. */
export function endingOf(file: string, names: readonly string[]): string | null {
  const name = withoutDates(posix.basename(file)).toLowerCase();
  const stem = stemsOf(name).find((one) => names.some((own) => own.toLowerCase() === one));
  return stem === undefined ? null : name.slice(stem.length);
}

/** No extension, or one that configs usually have. */
export function isUsualEnding(ending: string): boolean {
  return ending.replace(CONFIG_EXTENSION, '') === '';
}

function hasOldWord(text: string, names: readonly string[]): boolean {
  const wordsOf = (whole: string) => whole.toLowerCase().split(/[^a-z\d]+/);
  const own = names.flatMap(wordsOf);
  return wordsOf(text).some((word) => OLD_WORD.test(word) && !own.includes(word));
}

export function inOldFolder(file: string, names: readonly string[]): boolean {
  return hasOldWord(posix.dirname(file), names);
}

/** Its path marks it as a copy that is no longer kept up. The words of the router's own names mark nothing. */
export function looksOld(file: string, names: readonly string[]): boolean {
  const ending = endingOf(file, names) ?? (isIPv4(stemOf(file)) ? '' : withoutDates(file.toLowerCase()));
  return hasOldWord(file, names) || OLD_ENDING.test(ending);
}
