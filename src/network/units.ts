/** Why some text is not a value. The fault ends a sentence that starts with the text. */
export class Fault {
  readonly reason: string;
  readonly hint: string | undefined;

  constructor(reason: string, hint?: string) {
    this.reason = reason;
    this.hint = hint;
  }
}

/** How a file writes numbers. With 'unknown', both 1,250 and 1.250 are ambiguous; with 'plain', only the first. */
export type Notation = 'point' | 'comma' | 'plain' | 'unknown';

const MOST_CHARACTERS = 64;
const QUANTITY = /^([+\-−]?)((?:\d|[.,]\d)[\d.,'’_ ]*)(?:[eE]([+-]?\d{1,3}))? *(\D*)$/;
const AMBIGUOUS = /^[1-9]\d{0,2}[.,]\d{3}$/;
const WITH_POINT = /^(\d*|[1-9]\d{0,2}([,'’_ ]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?$/;
const WITH_COMMA = /^(\d*|[1-9]\d{0,2}([.'’_ ]\d{3})+)(,\d+)?$/;

/** The decimal mark that a quantity such as 2,5G or 1,250.5 proves its file to use, if any. */
export function notationOf(text: string): 'point' | 'comma' | null {
  const digits = QUANTITY.exec(text.slice(0, MOST_CHARACTERS))?.[2].trim() ?? '';
  const point = WITH_POINT.test(digits);
  return point === WITH_COMMA.test(digits) ? null : point ? 'point' : 'comma';
}

function plainDigits(digits: string, notation: Notation): string | Fault | null {
  const ambiguous = AMBIGUOUS.test(digits);
  if (ambiguous && (notation === 'unknown' || (notation === 'plain' && digits.includes(',')))) {
    const [whole, rest] = digits.split(/[.,]/);
    return new Fault(
      `is ambiguous: its ${digits.includes(',') ? 'comma' : 'point'} could mark thousands or decimals`,
      `Write ${whole}${rest} or ${whole}.${rest}0.`,
    );
  }
  if (WITH_POINT.test(digits) && !(ambiguous && notation === 'comma')) return digits.replace(/[^\d.]/g, '');
  return WITH_COMMA.test(digits) ? digits.replace(/[^\d,]/g, '').replace(',', '.') : null;
}

/** `powerOf` gives the power of ten that a unit stands for. Scaling the text, not the number, keeps 0.3G equal to 300M. */
function parseQuantity(
  text: string,
  notation: Notation,
  powerOf: (unit: string) => number | Fault | undefined,
  unreadable: Fault,
): number | Fault {
  const match = text.length <= MOST_CHARACTERS && QUANTITY.exec(text.trim());
  if (!match) return unreadable;
  const [, sign, number, exponent = '0', unit] = match;
  const power = powerOf(unit) ?? unreadable;
  if (power instanceof Fault) return power;
  const digits = plainDigits(number.trim(), notation) ?? unreadable;
  if (digits instanceof Fault) return digits;
  const value = Number(`${digits}e${Number(exponent) + power}`);
  if (!Number.isFinite(value)) return unreadable;
  return value > 0 && sign !== '' && sign !== '+' ? new Fault('is negative') : value;
}

const NO_NUMBER = new Fault('is not a number');

/** A number with no unit, times ten to the `power`. */
export function parseNumber(text: string, notation: Notation = 'plain', power = 0): number | Fault {
  return parseQuantity(text, notation, (unit) => (unit ? undefined : power), NO_NUMBER);
}

const PREFIXES: Record<string, number> = { '': -6, k: -3, m: 0, g: 3, t: 6 };
const BYTES = /^(?:[kKmMgGtT]i?)?B(?:ps|\/s|\/sec)?$|^[kKMGT]o\/s$/;
const BITS = /^(?:([kmgt])(?:ilo|ega|iga|era)?)? ?(?:(?:b|bits?)(?:ps|\/s|\/sec| per second)?|b?e|\/s)?$/i;

/** The power of ten from a unit such as G, kbps or Mbit/s to Mbit/s. */
export function rateUnit(unit: string): number | Fault | undefined {
  if (BYTES.test(unit) || /byte|octet/i.test(unit)) {
    return new Fault(
      'is ambiguous: its unit says bytes, and rates are in bits per second',
      'Write bits as in 10M or 10 Mbit/s. If these are bytes per second, multiply by 8.',
    );
  }
  const match = BITS.exec(unit);
  if (!match || (!match[1] && !/^b(ps|\/s|it)/i.test(unit))) return undefined;
  return PREFIXES[match[1]?.toLowerCase() ?? ''];
}

const NO_RATE = new Fault('is not a rate', 'Write a number of Mbit/s, or add k, M, G or T, as in 2.5G.');
const MAX_RATE = 1e8;

/** In Mbit/s. A bare number is in the unit that `barePower` stands for. */
export function parseRate(text: string, notation: Notation = 'plain', barePower = 0): number | Fault {
  const rate = parseQuantity(text, notation, (unit) => (unit ? rateUnit(unit) : barePower), NO_RATE);
  if (rate instanceof Fault || rate < MAX_RATE) return rate;
  return new Fault('is 100 Tbit/s or more', 'A bare number is in Mbit/s. If this is in bit/s, add the unit bps.');
}

const NO_DELAY = new Fault('is not a delay', 'Write a number of milliseconds, or add us, ms or s, as in 8ms.');
const DELAY_UNITS = new Map(Object.entries({ '': 0, ms: 0, msec: 0, s: 3, sec: 3, us: -3, usec: -3, µs: -3, μs: -3 }));

/** In ms. */
export function parseDelay(text: string): number | Fault {
  const delay = parseQuantity(text, 'plain', (unit) => DELAY_UNITS.get(unit.toLowerCase()), NO_DELAY);
  if (delay instanceof Fault || delay <= 60_000) return delay;
  return new Fault('is more than a minute', 'A bare number is in milliseconds.');
}

const NO_SHARE = new Fault('is not a percentage', 'Write it as in 5%.');

/** 0.05 from 5% or from 0.05. */
export function parseShare(text: string): number | Fault {
  const share = parseQuantity(text, 'plain', (unit) => (unit === '%' ? -2 : unit ? undefined : 0), NO_SHARE);
  if (share instanceof Fault || share < 1 || text.includes('%')) return share;
  return new Fault('is ambiguous without a percent sign', `Did you mean "${text}%"?`);
}

const NO_GROWTH = new Fault('is not a growth factor', 'Write a factor such as 1.3, or an increase such as +30%.');

/** 1.3 from 1.3, 1.3x or +30%. */
export function parseGrowth(text: string): number | Fault {
  const increase = text.endsWith('%');
  const size = increase
    ? parseShare(text.replace(/^-/, ''))
    : parseQuantity(text, 'plain', (unit) => (/^[x×]?$/.test(unit) ? 0 : undefined), NO_GROWTH);
  if (size instanceof Fault) return size === NO_SHARE ? NO_GROWTH : size;
  const factor = increase ? Number((text.startsWith('-') ? 1 - size : 1 + size).toPrecision(15)) : size;
  return factor > 0 && factor <= 1000 ? factor : new Fault('must be a factor above 0 and at most 1000', NO_GROWTH.hint);
}
