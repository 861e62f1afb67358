import type { TrafficClass } from '../../network/model.ts';
import type { Delimiter, Row } from '../tables/rows.ts';
import type { TableFile } from '../tables/table.ts';
import type { RouterFinder } from '../topology.ts';
import { FROM, isNumber, namesEnd, RATE, TO, unitInHeading, wordsOf } from './headings.ts';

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
  /** The column that names each row. */
  labels: number;
  /** 1 if the header has no corner cell, so that its names stand one to the left of their columns. */
  shift: 0 | 1;
  /** Its corner says that the rows are destinations. */
  transposed: boolean;
}

export interface Layout {
  shape: Columns | Matrix;
  delimiter: Delimiter;
  /** The rows above the table. */
  title: Row[];
  header: Row | null;
  /** A second row of the header that holds only units. */
  units: Row | null;
  /** Where the traffic starts. */
  firstLine: number;
}

type IsRouter = (cell: string | undefined) => boolean;

function namedColumns(cells: string[], trafficClass: TrafficClass): Columns | null {
  const [from, to] = [FROM, TO].map((end) => cells.findIndex((cell) => namesEnd(cell, end)));
  if (from < 0 || to < 0) return null;
  const words = cells.map(wordsOf);
  const unit = words.findIndex((word) => /^units?$/.test(word));
  const classColumn = words.findIndex((word) => /^(traffic )?(class|priority)$/.test(word));
  const others = [...cells.keys()].filter((i) => cells[i] && ![from, to, unit, classColumn].includes(i));
  const classOf = (i: number) => /\b(high|low)\b/.exec(words[i])?.[1];
  const candidates = [
    others.filter((i) => classOf(i) === trafficClass),
    others.filter((i) => !classOf(i) && (RATE.test(words[i]) || typeof unitInHeading(cells[i]) === 'number')),
    others.filter((i) => !classOf(i)),
  ];
  const rates = candidates.find((columns) => columns.length > 0) ?? [];
  return { kind: 'rows', from, to, rates, unit, trafficClass: classColumn };
}

function matrixShape(cells: string[], next: string[], isRouter: IsRouter): Matrix | null {
  const shift = isRouter(cells[0]) && next.length === cells.length + 1 && isRouter(next[0]) ? 1 : 0;
  const labels = shift
    ? 0
    : next.findIndex((cell, i) => cell && !isRouter(cells[i]) && (isRouter(cell) || !isNumber(cell)));
  if (labels < 0 || (!shift && isNumber(cells[labels]))) return null;
  const names = cells.filter((cell, i) => cell && (shift || i !== labels));
  const values = next.filter((cell, i) => cell && i !== labels);
  const known = names.filter(isRouter).length;
  // In "a,b,300" there are routers too, but 300 is no name, and in the row below it b is no rate.
  if (known === 0 || known * 3 < names.length || names.some((name) => isNumber(name) && !isRouter(name))) return null;
  if (values.some((cell) => isRouter(cell) && !isNumber(cell))) return null;
  if (!isRouter(next[labels]) && !values.some(isNumber)) return null;
  const corner = wordsOf(shift ? '' : (cells[labels] ?? '')).split(' ');
  const [from, to] = [FROM, TO].map((end) => corner.findIndex((word) => end.test(word)));
  return { kind: 'matrix', labels, shift, transposed: to >= 0 && to < from };
}

function bareColumns(cells: string[], isRouter: IsRouter): Columns | null {
  // Spreadsheets leave empty columns on the left.
  const from = cells.findIndex(Boolean);
  if (!(isRouter(cells[from]) || isRouter(cells[from + 1])) || !isNumber(cells[from + 2])) return null;
  return { kind: 'rows', from, to: from + 1, rates: [from + 2], unit: -1, trafficClass: -1 };
}

function isDemand(cells: string[], { from, to, rates }: Columns, isRouter: IsRouter): boolean {
  return (isRouter(cells[from]) || isRouter(cells[to])) && isNumber(cells[rates[0]]);
}

function holdsOnlyUnits(row: Row | undefined, isRouter: IsRouter): boolean {
  const isUnit = (cell: string) => !isRouter(cell) && !/\d/.test(cell) && unitInHeading(cell) !== undefined;
  return row?.cells?.every((cell) => /^[-–—]*$/.test(cell) || isUnit(cell)) ?? false;
}

/** Every row near the top at which a table could start, with whether the traffic below bears that out. */
function* candidates(source: TableFile, delimiter: Delimiter, isRouter: IsRouter, trafficClass: TrafficClass) {
  const rows = source.firstRows(delimiter);
  for (const [i, row] of rows.entries()) {
    if (!row.cells) continue;
    const units = holdsOnlyUnits(rows[i + 1], isRouter) ? rows[i + 1] : null;
    const next = rows[i + (units ? 2 : 1)]?.cells;
    const comment = row.text.startsWith('#');
    const common = { delimiter, title: rows.slice(0, i) };
    const headed =
      namedColumns(row.cells, trafficClass) ?? (next && !comment && matrixShape(row.cells, next, isRouter));
    const bare = !headed && !comment && bareColumns(row.cells, isRouter);
    if (headed) {
      const layout: Layout = { ...common, shape: headed, header: row, units, firstLine: (units ?? row).line + 1 };
      yield { layout, borneOut: headed.kind === 'matrix' || isDemand(next ?? [], headed, isRouter) };
    } else if (bare) {
      const layout: Layout = { ...common, shape: bare, header: null, units: null, firstLine: row.line };
      yield { layout, borneOut: !rows.slice(i + 1).some(({ cells }) => cells && namedColumns(cells, trafficClass)) };
    }
  }
}

/** How a traffic file is laid out, from its first rows; null if they show no table of traffic. */
export function findLayout(source: TableFile, index: RouterFinder, trafficClass: TrafficClass): Layout | null {
  const isRouter: IsRouter = (cell) => index.find(cell ?? '') !== undefined;
  let header: Layout | null = null;
  for (const delimiter of source.delimiters) {
    for (const { layout, borneOut } of candidates(source, delimiter, isRouter, trafficClass)) {
      // A header with a faulty or empty row below it is still the header.
      if (borneOut) return layout.header || !header ? layout : header;
      // With spaces between cells, any sentence could pass for one.
      if (layout.header && (delimiter !== ' ' || layout.header.cells?.length === 3)) header ??= layout;
    }
  }
  return header;
}
