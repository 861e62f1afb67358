export const FROM = /^(from|sources?|src|origins?|orig|ingress|sender|a ?end)$/;
export const TO = /^(to|destinations?|dest|dst|target|egress|receiver|sink|[bz] ?end)$/;
export const RATE = /\b(rate|bitrate|traffic|demand|bandwidth|bw|load|throughput|volume|value|amount)\b/;
export const AVERAGE = /\b(avg|average|mean|median)\b/;
export const MEASURED = /\b(used|usage|measured|actual)\b/;

/** Figures that stand beside traffic, and that may well be called a rate or be in bit/s. */
export const NOT_TRAFFIC =
  /sampl|\b(calls?|sessions?|capacity|loss|lost|drop(s|ped)?|discards?|errors?|util\w*|latency|delay|jitter|cost|metric|[km]?pps|packets?|pkts|flows)\b/;

/** In the order in which they are preferred. */
export const TIMES = [
  /^(time|timestamp|time stamp|date ?time|ts|epoch|unix time)( (utc|gmt|local|ms|s))?$/,
  /^((interval|period|bin|bucket|window) (start|time)|time (bin|bucket|slot)|start( time)?|hour)( utc)?$/,
  /^period$/,
  /^(date|day)$/,
];

/** "Source_Router" and "sourceRouter" as "source router". */
export function wordsOf(cell: string): string {
  const spaced = cell.replace(/([a-z]{2})([A-Z][a-z])/g, '$1 $2').toLowerCase();
  return spaced.replace(/[^a-z0-9]+/g, ' ').trim();
}

export function namesEnd(cell: string, end: RegExp): boolean {
  const kind = / ?(router|node|pop|site|device|hostname|host|name|id|loopback|addr(ess)?|\bip\b) ?/g;
  return end.test(wordsOf(cell).replace(kind, ''));
}

/** With or without a unit, in any notation. */
export function isNumber(cell = ''): boolean {
  return /^[+\-−]?[.,]?\d[\d.,'’ ]*(e[+-]?\d+)? ?([kmgt]|[kmgt]?b[a-z/]*)?$/i.test(cell.slice(0, 64));
}

/** The column that the inventory names by its heading or its position; -1 if there is none. */
export function findColumn(headings: readonly string[], name: string): number {
  const exact = headings.indexOf(name);
  const found = exact >= 0 ? exact : headings.findIndex((heading) => heading.toLowerCase() === name.toLowerCase());
  return found < 0 && /^[1-9]\d*$/.test(name) && Number(name) <= headings.length ? Number(name) - 1 : found;
}
