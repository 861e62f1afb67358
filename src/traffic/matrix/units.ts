import { Fault, type Notation, parseNumber, rateUnit } from '../../network/units.ts';
import { countedOver, isScaled } from '../qualifiers.ts';
import { AVERAGE, NOT_TRAFFIC, RATE, wordsOf } from './headings.ts';

export interface Unit {
  /** Of ten, from mega. */
  power: number;
  bytes: boolean;
  /** An amount, which takes an interval to become a rate. */
  volume: boolean;
}

const PREFIXES = ['', 'k', 'M', 'G', 'T'];

function powerOf(prefix = ''): number {
  return 3 * PREFIXES.findIndex((known) => known.toLowerCase() === prefix.charAt(0).toLowerCase()) - 6;
}

export function bitRate(power: number): Unit {
  return { power, bytes: false, volume: false };
}

export const BYTES: Unit = { power: -6, bytes: true, volume: true };

/** As `parseUnit` reads it. */
export function formatUnit({ power, bytes, volume }: Unit): string {
  const prefix = PREFIXES[power / 3 + 2];
  if (bytes) return `${prefix ? `${prefix}B` : 'bytes'}${volume ? '' : '/s'}`;
  return volume ? `${prefix}bits` : `${prefix}bit/s`;
}

/** A unit that the inventory states, where a capital B is meant as bytes. */
export function parseUnit(text: string): Unit | Fault {
  const bytes = /^([kKMGT]?)(?:B|[Bb]ytes?|[Oo]ctets?)(ps|\/s|\/sec)?$/.exec(text);
  if (bytes) return { power: powerOf(bytes[1]), bytes: true, volume: !bytes[2] };
  const bits = /^([kMGT]?)bits$/.exec(text);
  if (bits) return { power: powerOf(bits[1]), bytes: false, volume: true };
  const power = rateUnit(text);
  if (typeof power === 'number') return bitRate(power);
  return new Fault('is not a unit of traffic', 'Write a rate, as in kbit/s or MB/s, or an amount, as in bytes or GB.');
}

const NOT_BITS = /\b([km]?pps|packets?|pkts|flows|erlangs?)\b|^[^\d]*%/i;
const PER_USER = /(\bper |\/ ?)(call|user|session|flow|subscriber|channel)\b|\bcodec\b/i;
const BINARY = /\b[KMGT]i(b|bit|bps|bytes?)\b/i;
const SPELT_BYTES = /\b(?:([kmgt])(?:ilo|ega|iga|era)? ?)?(?:bytes?|octets?)\b( (?:per )?(?:s|sec|second)\b)?/;
/** Its prefix is plain, but not whether it counts bits or bytes, or over what time. */
const LOOSE_UNIT = /\b(?:([kmgt])(?:bs|bsec|ps|bp)|(k)ilos?|(m)ega?s?|(g)iga?s?|(t)eras?)\b/;
/** Words that a heading may hold beside those of RATE and still be a plain rate in Mbit/s. */
const PLAIN_WORDS = new Set(
  `high low priority prio class voice ef be best effort default data ip flow usage speed m per second total sum of in the
  max maximum peak busy hour bh percentile pct offered measured estimated forecast planned current expected
  actual required requested baseline today new old size matrix morning evening night weekday weekend
  january february march april may june july august september october november december`.split(/\s+/),
);
/** A percentile, a year, a quarter or a month. */
const PLAIN_NUMBER = /^(p\d\d|\d\dth|9[059]|(19|20)\d\d|q[1-4]|0[1-9]|1[12])$/;
const MOST_CHARACTERS = 500;

/** A lone G or M could be any initial, so it counts only in brackets. */
function unitIn(text: string, loose = text): Unit | Fault | undefined {
  if (countedOver(text) !== undefined) return new Fault('is not in bits per second');
  const words = text.match(/(?<=[([])[kmgt](?=[)\]])|[a-zà-ÿ]{2,}(\/s(ec)?\b)?|b\/s/gi) ?? [];
  const power = words
    .filter((word) => !/^.e$/i.test(word))
    .map(rateUnit)
    .find((found) => found !== undefined);
  if (power === undefined && LOOSE_UNIT.test(wordsOf(loose))) return new Fault('has a unit that mtrgen does not know');
  return typeof power === 'number' ? bitRate(power) : power;
}

/** The unit that a heading such as "rate (Gbit/s)" or "bytes" states. */
export function unitInHeading(heading: string): Unit | Fault | undefined {
  const text = heading
    .slice(0, MOST_CHARACTERS)
    .replace(/([a-z]{3})([KMGT][bB])/, '$1 $2')
    .replaceAll('_', ' ');
  if (NOT_BITS.test(text)) return new Fault('is not in bits per second');
  if (PER_USER.test(text)) return new Fault('is the rate of one call or user, not of all');
  if (BINARY.test(text) || isScaled(text)) return new Fault('has a scale that mtrgen does not know');
  const words = wordsOf(text);
  const bytes = SPELT_BYTES.exec(words);
  if (!bytes || countedOver(text) !== undefined) return unitIn(text);
  if (!bytes[2] && /\b(rate|bitrate|throughput)\b/.test(words)) return new Fault('does not say over what time');
  return { power: powerOf(bytes[1]), bytes: true, volume: !bytes[2] };
}

/** The same for a title, where "100 Gbps" is an amount and not the table's unit. */
export function unitInTitle(title: string): Unit | Fault | undefined {
  const text = title
    .slice(0, MOST_CHARACTERS)
    .replaceAll('_', ' ')
    .replace(/\d[ -]?[a-z/]+|\b(bits?|GB|MB|TB)\b(?![/)\]])(?<!in ..)/gi, '');
  // Elsewhere in a sentence, "Meg" is a name.
  return unitIn(text, text.match(/(?<=\b(in|of|units?:?) |[([])\w+/gi)?.join(' ') ?? '');
}

/** A heading with no unit means Mbit/s only if each of its words is known; any other could be the unit. */
export function isPlainRate(heading: string): boolean {
  const words = wordsOf(heading).split(' ');
  return (
    !/[^\p{ASCII}]/u.test(heading) &&
    !NOT_TRAFFIC.test(words.join(' ')) &&
    words.every((word) => RATE.test(word) || AVERAGE.test(word) || PLAIN_WORDS.has(word) || PLAIN_NUMBER.test(word))
  );
}

/** For text in which no unit is known: it has the form of one, as "Gig", "[kbt]" and "Гбит/с" have. */
export function resemblesUnit(text: string): boolean {
  return (
    LOOSE_UNIT.test(wordsOf(text)) || /^[kgt]$|[([][kgt]b\w{1,3}[)\]]|\p{L}{2}\/(s|sec|sek|с|秒)(?!\p{L})/iu.test(text)
  );
}

/** The unit to suggest for a heading that leaves it in doubt. */
export function likelyUnit(heading: string): Unit {
  const bytes = /(?<![A-Za-z])([kKmMGT]?)(?:B|[Bb]ytes?|o(?=\/s))(ps|\/s)?(?![a-z])/.exec(heading);
  if (bytes) return { power: powerOf(bytes[1]), bytes: true, volume: !bytes[2] && !/rate/i.test(heading) };
  const words = wordsOf(heading);
  const prefix = (LOOSE_UNIT.exec(words) ?? /\b([kmgt])(?:b\w*)?\b/.exec(words))?.slice(1).find(Boolean);
  return { ...bitRate(prefix ? powerOf(prefix) : 0), volume: countedOver(heading) !== undefined };
}

/** The unit of a column that is known to hold bytes, whose heading may yet give a prefix or make them a rate. */
export function bytesUnder(heading: string): Unit {
  const stated = unitInHeading(heading) ?? BYTES;
  const unit = stated instanceof Fault ? likelyUnit(heading) : stated;
  return unit.bytes ? unit : BYTES;
}

/** In Mbit, or Mbit/s, from a cell of a column of bytes or of an amount. The cell may have a prefix of its own. */
export function parseAmount(text: string, notation: Notation, unit: Unit): number | Fault {
  const [, number, suffix] = /^(.*?)(?: ?([kKMGT]?B(?:ps|\/s)?|[kKMGT]))?$/.exec(text) ?? [];
  const own = suffix?.includes('B') ? parseUnit(suffix) : { ...unit, power: suffix ? powerOf(suffix) : unit.power };
  if (own instanceof Fault || own.volume !== unit.volume || own.bytes !== unit.bytes) {
    return new Fault(`is not in ${formatUnit(unit)}, as its column is`);
  }
  const amount = parseNumber(number ?? text, notation, own.power);
  return amount instanceof Fault || !unit.bytes ? amount : amount * 8;
}
