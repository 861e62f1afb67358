import { Fault } from '../network/units.ts';

/** Which comes first in a date such as 01/02/2025. */
export type DateOrder = 'day-first' | 'month-first';

export interface Time {
  /** Since 1970. A time with no zone counts as UTC, so that it is named as it was written. */
  seconds: number;
  zoned: boolean;
  /** Where a period has a name and no time; `seconds` then only orders it. */
  name?: string;
}

export const NO_TIME = new Fault('is not a time', 'Write it as in 2025-03-01 10:00, or in Unix seconds.');
export const EITHER_ORDER = new Fault(
  'is ambiguous: the day or the month could come first',
  'Add "dates: day-first" or "dates: month-first" under "traffic" in the inventory.',
);
export const MIXED_ZONES = new Fault(
  'differs from the first in the file: only one of them has a time zone',
  'Write all times in one way.',
);
const LETTERED_ZONE = new Fault(
  'names its zone by letters, which several zones share',
  'Write an offset, as in +01:00.',
);

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const CLOCK =
  /(?:^|[T_ ,-]+)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?(Z|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|[A-Z]{2,5})?(?: UTC)?$/i;
const YEAR_FIRST = /^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})$|^(\d{4})(\d\d)(\d\d)$/;
const YEAR_LAST = /^(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d\d)$/;
const WORDED = /^(?:(\d{1,2})[-. ]+([a-z]{3,9})|([a-z]{3,9})[. ]+(\d{1,2}))[-., ]+(\d{4}|\d\d)$/i;

/** In seconds; NaN if the calendar has no such day. */
function midnight(year: string, month: number, day: number): number {
  const date = new Date(Date.UTC(Number(year) + (year.length === 2 ? 2000 : 0), month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 : Number.NaN;
}

function parseDate(text: string, order: DateOrder | undefined): number | Fault {
  const iso = YEAR_FIRST.exec(text)?.slice(1).filter(Boolean);
  if (iso) return midnight(iso[0], Number(iso[1]), Number(iso[2]));
  const worded = WORDED.exec(text.replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, ''));
  if (worded) {
    const name = (worded[2] ?? worded[3]).toLowerCase();
    return midnight(worded[5], MONTHS.findIndex((month) => month.startsWith(name)) + 1, Number(worded[1] ?? worded[4]));
  }
  const [, first, second, year] = YEAR_LAST.exec(text) ?? [];
  if (!year) return NO_TIME;
  const [dayFirst, monthFirst] = [midnight(year, +second, +first), midnight(year, +first, +second)];
  if (order) return order === 'day-first' ? dayFirst : monthFirst;
  if (Number.isNaN(dayFirst)) return monthFirst;
  if (Number.isNaN(monthFirst) || dayFirst === monthFirst) return dayFirst;
  return EITHER_ORDER;
}

/** Seconds east of UTC. */
function parseZone(zone: string): number | Fault {
  if (/^(Z|UTC|GMT)$/i.test(zone)) return 0;
  const [, sign, hours, minutes = '0'] = /([+-])(\d\d?):?(\d\d)?$/.exec(zone) ?? [];
  if (!sign) return LETTERED_ZONE;
  return Number(hours) > 14 ? NO_TIME : Number(`${sign}1`) * (Number(hours) * 3600 + Number(minutes) * 60);
}

/** A date, a time of day or both, or Unix seconds, milliseconds, microseconds or nanoseconds. */
export function parseTime(text: string, order?: DateOrder): Time | Fault {
  if (text.length > 64) return NO_TIME;
  const compact = /^((?:19|20)\d\d[01]\d[0-3]\d)T?(\d\d)(\d\d)(\d\d)?(Z?)$/.exec(text);
  if (compact) return parseTime(`${compact[1]} ${compact[2]}:${compact[3]}:${compact[4] ?? '00'}${compact[5]}`);
  const [, unix, fraction] = /^([12]\d{9})((?:\d{3}){0,3}|\.\d+)$/.exec(text) ?? [];
  if (unix) return { seconds: Number(`${unix}.${fraction.replace('.', '')}`), zoned: true };
  const clock = CLOCK.exec(text);
  const [, hours = '0', minutes = '0', seconds = '0', half, zone] = clock ?? [];
  const date = text.slice(0, clock?.index);
  const day = clock && !date ? 0 : parseDate(date, order);
  if (day instanceof Fault) return day;
  const offset = zone ? parseZone(zone) : 0;
  if (offset instanceof Fault) return offset;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const second = Number(seconds.replace(',', '.'));
  if (Number.isNaN(day) || Number(hours) > (half ? 12 : 24) || Number(minutes) > 59 || second >= 61) return NO_TIME;
  return { seconds: day + hour * 3600 + Number(minutes) * 60 + second - offset, zoned: zone !== undefined };
}

/** Days from a spreadsheet's day 0 to 1970. */
export const SPREADSHEET_EPOCH = 25_569;

/** A date that a spreadsheet has saved as its number of days, from 2009 to 2064. */
export function parseSerialTime(text: string): Time | Fault {
  if (!/^[45]\d{4}([.,]\d+)?$/.test(text)) return NO_TIME;
  return { seconds: Math.round((Number(text.replace(',', '.')) - SPREADSHEET_EPOCH) * 86_400), zoned: false };
}

/** The order that a date such as 25/03/2025 proves its file to use, if any. */
export function dateOrderOf(text: string): DateOrder | undefined {
  const [, first, second] = /^(\d{1,2})[-/.] ?(\d{1,2})[-/.]/.exec(text) ?? [];
  return Number(first) > 12 ? 'day-first' : Number(second) > 12 ? 'month-first' : undefined;
}

/** All the times of one file, by their text. They share one order of dates, and all or none have a zone. */
export function parseTimes(texts: Iterable<string>, stated?: DateOrder): Map<string, Time | Fault> {
  const distinct = [...new Set(texts)];
  const order = stated ?? distinct.map(dateOrderOf).find(Boolean);
  let zoned: boolean | undefined;
  return new Map(
    distinct.map((text): [string, Time | Fault] => {
      const time = parseTime(text, order);
      if (time instanceof Fault) return [text, time];
      zoned ??= time.zoned;
      return [text, time.zoned === zoned ? time : MIXED_ZONES];
    }),
  );
}

/** As a period is named: "2025-03-01 10:00", and with a zone, in UTC, "2025-03-01 10:00Z". */
export function formatTime({ seconds, zoned, name }: Time): string {
  if (name) return name;
  const text = new Date(Math.round(seconds * 1000)).toISOString().replace('T', ' ');
  return text.replace(/^1970-01-01 |(:00)?\.000Z$|Z$/g, '') + (zoned ? 'Z' : '');
}

/** The usual step of ascending times, and each longer step, by the index of the time that ends it. */
export function stepsOf(seconds: readonly number[], known?: number): { step: number | undefined; gaps: number[] } {
  const steps = seconds.slice(1).map((time, i) => time - seconds[i]);
  const step = known ?? steps.toSorted((a, b) => a - b)[(steps.length - 1) >> 1];
  return { step, gaps: steps.flatMap((length, i) => (length > 1.5 * step ? [i + 1] : [])) };
}

const DURATION_UNITS = { s: 1, m: 60, h: 3600, d: 86_400 };

/** In seconds, which a bare number is too. */
export function parseDuration(text: string): number | Fault {
  const [, number, unit = 's'] =
    /^(\d+(?:\.\d+)?) ?(s|sec(?:ond)?s?|m|min(?:ute)?s?|h|hrs?|hours?|d|days?)?$/i.exec(text) ?? [];
  const seconds = Number(number) * DURATION_UNITS[unit[0].toLowerCase() as keyof typeof DURATION_UNITS];
  return seconds > 0 ? seconds : new Fault('is not a length of time', 'Write it as in 300s, 5min or 1h.');
}
