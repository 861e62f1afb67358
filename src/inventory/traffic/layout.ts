import type { TrafficClass } from '../../network/model.ts';
import { Fault, rateUnit } from '../../network/units.ts';
import type { RouterIndex } from '../topology.ts';
import { DELIMITERS, type Delimiter, type Row, rowsOf } from './rows.ts';

/** Which cell of a row holds what; -1 where there is no such column. */
export interface Columns {
  kind: 'rows';
  from: number;
  to: number;
  /** There must be just one. */
  rates: number[];
  unit: number;
  trafficClass: number;
}

export interface Matrix {
  kind: 'matrix';
  /** 0 if the header has no corner cell, so that its names stand one to the left of their columns. */
  firstName: 0 | 1;
  /** Its corner says that the rows are destinations. */
  transposed: boolean;
}

export interface Layout {
  shape: Columns | Matrix;
  delimiter: Delimiter;
  /** The header, or the first row of a file that has none. */
  first: Row;
  headed: boolean;
  /** The rows above it. */
  title: Row[];
}

const FROM = /^(from|source|src|origin|orig|ingress|sender|a ?end)$/;
const TO = /^(to|destination|dest|dst|target|egress|receiver|sink|[bz] ?end)$/;
const RATE = /\b(rate|bitrate|traffic|demand|bandwidth|bw|load|throughput|volume|value|amount)\b/;
const NOT_A_RATE = /\b(k?pps|packets?|pkts|flows|percent|erlangs?)\b|%/i;
const MOST_TITLE_ROWS = 30;
const MOST_HEAD_CHARACTERS = 2 ** 19;

function wordsOf(cell: string): string {
  const spaced = cell.replace(/([a-z]{2})([A-Z][a-z])/g, '$1 $2').toLowerCase();
  return spaced.replace(/[^a-z0-9]+/g, ' ').trim();
}

function isEnd(cell: string, end: RegExp): boolean {
  return end.test(wordsOf(cell).replace(/ ?(router|node|pop|site|device|hostname|host|name|id) ?/g, ''));
}

/** The unit that a heading such as "rate (Gbit/s)" states, as a power of ten from Mbit/s. A title must spell it out. */
export function unitIn(heading: string, isTitle = false): number | Fault | undefined {
  const text = isTitle ? heading.replace(/\d[ -]?[A-Za-z/]+/g, '') : heading.replace(/([a-z]{3})([KMGT]b)/, '$1 $2');
  if (!isTitle && NOT_A_RATE.test(text.replaceAll('_', ' '))) return new Fault('is not in bits per second');
  const units = (text.match(/[A-Za-z]+(\/s(ec)?\b)?/g) ?? []).filter(
    (word) => !isTitle || /ps$|\/s|bit|byte|^.B$/i.test(word),
  );
  const unit = units.map(rateUnit).find((power) => power !== undefined);
  if (!isTitle && /\b(thousands?|millions?|[KMGT]i(b|bit|bps)|x ?10+|10{3,}s?)\b/i.test(text)) {
    return new Fault('has a scale that mtrgen does not know', 'State the unit as kbps, Mbps or Gbps.');
  }
  return unit;
}

export function isNumber(cell: string | undefined): boolean {
  return /^[+\-−]?[.,]?\d[\d.,'’ ]*(e[+-]?\d+)? ?([kmgt]|[kmgt]?b[a-z/]*)?$/i.test(cell?.slice(0, 64) ?? '');
}

function namedColumns(cells: string[], trafficClass: TrafficClass): Columns | null {
  const [from, to] = [FROM, TO].map((end) => cells.findIndex((cell) => isEnd(cell, end)));
  if (from < 0 || to < 0) return null;
  const words = cells.map(wordsOf);
  const unit = words.findIndex((word) => /^units?$/.test(word));
  const classColumn = words.findIndex((word) => /^(traffic )?(class|priority)$/.test(word));
  const others = [...cells.keys()].filter((i) => cells[i] && ![from, to, unit, classColumn].includes(i));
  const classOf = (i: number) => /\b(high|low)\b/.exec(words[i])?.[1];
  const candidates = [
    others.filter((i) => classOf(i) === trafficClass),
    others.filter((i) => !classOf(i) && (RATE.test(words[i]) || typeof unitIn(cells[i]) === 'number')),
    others.filter((i) => !classOf(i)),
  ];
  const rates = candidates.find((columns) => columns.length > 0) ?? [];
  return { kind: 'rows', from, to, rates, unit, trafficClass: classColumn };
}

/** Spreadsheets leave empty columns on the left. */
export function indentOf(cells: string[]): number {
  return Math.max(0, cells.findIndex(Boolean));
}

function matrixShape(cells: string[], next: string[], index: RouterIndex): Matrix | null {
  const isRouter = (cell: string) => index.find(cell) !== undefined;
  const indent = indentOf(next);
  const names = cells.slice(indent + 1).filter(Boolean);
  const corner = cells[indent] ?? '';
  const known = names.filter(isRouter).length;
  // In "a,b,300", b is a router too, but 300 is no name.
  if (known === 0 || names.some((name) => !isRouter(name) && isNumber(name))) return null;
  const cornerless = isRouter(corner);
  if (cornerless && next.length !== cells.length + 1) return null;
  const values = next.slice(indent + 1).filter(Boolean);
  if (!isRouter(next[indent] ?? '') && !values.some(isNumber)) return null;
  if (known * 3 < names.length || (values.length > 0 && values.every((cell) => isRouter(cell) && !isNumber(cell))))
    return null;
  const ends = wordsOf(corner).split(' ');
  const [from, to] = [FROM, TO].map((end) => ends.findIndex((word) => end.test(word)));
  return { kind: 'matrix', firstName: cornerless ? 0 : 1, transposed: to >= 0 && to < from };
}

function bareColumns(cells: string[], index: RouterIndex): Columns | null {
  const from = indentOf(cells);
  const known = [cells[from], cells[from + 1]].some((cell) => index.find(cell ?? '') !== undefined);
  if (!known || !isNumber(cells[from + 2])) return null;
  return { kind: 'rows', from, to: from + 1, rates: [from + 2], unit: -1, trafficClass: -1 };
}

function layoutWith(head: string, delimiter: Delimiter, index: RouterIndex, trafficClass: TrafficClass): Layout | null {
  const rows: Row[] = [];
  for (const row of rowsOf(head, delimiter)) if (rows.push(row) > MOST_TITLE_ROWS) break;
  const found = (i: number, shape: Layout['shape'], headed: boolean) => ({
    shape,
    delimiter,
    first: rows[i],
    headed,
    title: rows.slice(0, i),
  });
  for (const [i, { cells, text }] of rows.entries()) {
    if (!cells) continue;
    const next = rows[i + 1]?.cells;
    const columns = namedColumns(cells, trafficClass);
    // With spaces between cells, any sentence could pass for a header.
    const plausible = delimiter !== ' ' || (cells.length <= 4 && (!next || next.some(isNumber)));
    if (columns && plausible) return found(i, columns, true);
    if (text.startsWith('#')) continue;
    const matrix = next && (delimiter !== ' ' || next.slice(1).some(isNumber)) && matrixShape(cells, next, index);
    if (matrix) return found(i, matrix, true);
    const bare = bareColumns(cells, index);
    const headerBelow = rows.slice(i + 1).some((row) => row.cells && namedColumns(row.cells, trafficClass));
    if (bare && !headerBelow) return found(i, bare, false);
  }
  return null;
}

/** How a traffic file is laid out, from its first rows; null if they show no table of traffic. */
export function findLayout(text: string, index: RouterIndex, trafficClass: TrafficClass): Layout | null {
  const head = text.slice(0, MOST_HEAD_CHARACTERS);
  for (const delimiter of DELIMITERS) {
    const layout = layoutWith(head, delimiter, index, trafficClass);
    if (layout) return layout;
  }
  return null;
}
