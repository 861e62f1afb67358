import { Fault, rateUnit } from '../../network/units.ts';

export const FROM = /^(from|source|src|origin|orig|ingress|sender|a ?end)$/;
export const TO = /^(to|destination|dest|dst|target|egress|receiver|sink|[bz] ?end)$/;
export const RATE = /\b(rate|bitrate|traffic|demand|bandwidth|bw|load|throughput|volume|value|amount)\b/;

const NOT_BITS = /\b([km]?pps|packets?|pkts|flows|erlangs?)\b|^[^\d]*%/i;
const NOT_PER_SECOND = /(bits?|\b[kmgt]b) ?(\/|per) ?\d* ?(h|hr|hour|min|minutes?|d|day|month)\b/i;
const SCALED = /\b(thousands?|millions?|[KMGT]i(b|bit|bps)|x ?10+|10{3,}s?)\b/i;
const MOST_CHARACTERS = 500;

/** "Source_Router" and "sourceRouter" as "source router". */
export function wordsOf(cell: string): string {
  const spaced = cell.replace(/([a-z]{2})([A-Z][a-z])/g, '$1 $2').toLowerCase();
  return spaced.replace(/[^a-z0-9]+/g, ' ').trim();
}

export function namesEnd(cell: string, end: RegExp): boolean {
  return end.test(wordsOf(cell).replace(/ ?(router|node|pop|site|device|hostname|host|name|id) ?/g, ''));
}

/** With or without a unit, in any notation. */
export function isNumber(cell = ''): boolean {
  return /^[+\-−]?[.,]?\d[\d.,'’ ]*(e[+-]?\d+)? ?([kmgt]|[kmgt]?b[a-z/]*)?$/i.test(cell.slice(0, 64));
}

/** A lone G or M could be any initial, so it counts only in brackets. */
function unitIn(text: string): number | Fault | undefined {
  if (NOT_PER_SECOND.test(text)) return new Fault('is not in bits per second');
  const words = text.match(/(?<=[([])[kmgt](?=[)\]])|[a-z]{2,}(\/s(ec)?\b)?|b\/s/gi) ?? [];
  return words
    .filter((word) => !/^.e$/i.test(word))
    .map(rateUnit)
    .find((power) => power !== undefined);
}

/** The unit that a heading such as "rate (Gbit/s)" states, as a power of ten from Mbit/s. */
export function unitInHeading(heading: string): number | Fault | undefined {
  const text = heading
    .slice(0, MOST_CHARACTERS)
    .replace(/([a-z]{3})([KMGT][bB])/, '$1 $2')
    .replaceAll('_', ' ');
  if (NOT_BITS.test(text)) return new Fault('is not in bits per second');
  if (SCALED.test(text)) return new Fault('has a scale that mtrgen does not know', 'State kbps, Mbps or Gbps.');
  return unitIn(text);
}

/** The same for a title, where "100 Gbps" is an amount and not the table's unit. */
export function unitInTitle(title: string): number | Fault | undefined {
  return unitIn(
    title.slice(0, MOST_CHARACTERS).replace(/\d[ -]?[a-z/]+|\b(bits?|GB|MB|TB)\b(?![/)\]])(?<!in ..)/gi, ''),
  );
}
