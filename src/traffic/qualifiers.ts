import { Fault } from '../network/units.ts';
import { parseDuration } from './times.ts';

const SCALE = /\b(thousands?|millions?|billions?|x ?10+|10{3,}s?|10 ?(\^|\*\*) ?\d+|1e\+?\d+)\b|10[³⁶⁹]/i;
const LONE_PREFIX = /(?<![\p{L}\d]|\d )([kmgt]|kilo|mega|giga|tera|mio|mrd)(?![\p{L}\d])/iu;
const BARE_BITS = /(?<!\p{L})(bps|bits?|b\/s)(?!\p{L})/iu;
const PER_TIME =
  /(?:bits?|bytes?|octets?|\b[kmgt]b) ?(?:\/|per) ?(\d*) ?(h|hr|hour|min|minutes?|d|day|week|mo|month|(?<=\d ?)(?:m|s|sec))\b/i;
const BOUND =
  /(?<!\b(\d+|one|five|per) )\b(min|minimum|lowest|std ?dev|stdev|deviation|cir|limit|committed|guaranteed|reserved|(link|port|line|interface) (speed|rate|bandwidth))\b/;

const spaced = (heading: string) => heading.replaceAll('_', ' ');

export function hasLonePrefix(heading: string): boolean {
  return LONE_PREFIX.test(spaced(heading));
}

/** The heading multiplies its unit, as "x1000 bps" and "k bit/s" do. */
export function isScaled(heading: string): boolean {
  return SCALE.test(spaced(heading)) || (hasLonePrefix(heading) && BARE_BITS.test(spaced(heading)));
}

/** The seconds over which a heading such as "bytes per hour" counts; NaN for a week or month, and undefined if it names no such time. */
export function countedOver(heading: string): number | undefined {
  const [, number, unit] = PER_TIME.exec(spaced(heading)) ?? [];
  if (!unit) return undefined;
  const seconds = parseDuration(`${number || 1}${unit}`);
  return seconds instanceof Fault ? Number.NaN : seconds;
}

/** Whether these lower-case words name a least value or a limit, which has traffic's unit but is seldom the traffic. */
export function namesBound(words: string): boolean {
  return BOUND.test(words);
}
