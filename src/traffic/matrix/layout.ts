import type { Delimiter, Row } from '../tables/rows.ts';
import { bareColumns, type Columns, type IsRouter, namedColumns, timeColumns } from './columns.ts';
import { isNumber } from './headings.ts';
import type { TrafficFile } from './input.ts';
import { unitInHeading } from './units.ts';

/** A matrix with routers down its side and along its top. */
export interface Grid {
  kind: 'grid';
  /** The column that names each row. */
  labels: number;
  /** 1 if the header has no corner cell, so that its names stand one to the left of their columns. */
  shift: 0 | 1;
  /** A time, or a date and a time, where the file holds one matrix below another. */
  time: number[];
}

export interface Layout {
  shape: Columns | Grid;
  delimiter: Delimiter;
  /** The rows above the table. */
  title: Row[];
  header: Row | null;
  /** A second row of the header that holds only units. */
  units: Row | null;
  /** Where the traffic starts. */
  firstLine: number;
}

function gridShape(input: TrafficFile, cells: string[], next: string[], isRouter: IsRouter): Grid | null {
  const shift = isRouter(cells[0]) && next.length === cells.length + 1 && isRouter(next[0]) ? 1 : 0;
  const time = shift ? [] : timeColumns(input, cells, next).filter((i) => !isRouter(cells[i]) && !isRouter(next[i]));
  const labels = shift
    ? 0
    : next.findIndex(
        (cell, i) => cell && !time.includes(i) && !isRouter(cells[i]) && (isRouter(cell) || !isNumber(cell)),
      );
  if (labels < 0 || (!shift && isNumber(cells[labels]))) return null;
  const names = cells.filter((cell, i) => cell && (shift || i !== labels) && !time.includes(i));
  const values = next.filter((cell, i) => cell && i !== labels && !time.includes(i));
  const known = names.filter(isRouter).length;
  // In "a,b,300" there are routers too, but 300 is no name, and in the row below it b is no rate.
  if (known === 0 || known * 3 < names.length || names.some((name) => isNumber(name) && !isRouter(name))) return null;
  if (values.some((cell) => isRouter(cell) && !isNumber(cell))) return null;
  if (!isRouter(next[labels]) && !values.some(isNumber)) return null;
  return { kind: 'grid', labels, shift, time };
}

function isDemand(cells: string[], { from, to, rates, collector }: Columns, isRouter: IsRouter): boolean {
  const hasRate = rates.some((choice) => choice.cells.some((cell) => isNumber(cells[cell])));
  return (collector !== undefined || isRouter(cells[from]) || isRouter(cells[to])) && hasRate;
}

function holdsOnlyUnits(row: Row | undefined, isRouter: IsRouter): boolean {
  const isUnit = (cell: string) => !isRouter(cell) && !/\d/.test(cell) && unitInHeading(cell) !== undefined;
  return row?.cells?.every((cell) => /^[-–—]*$/.test(cell) || isUnit(cell)) ?? false;
}

/** Every row near the top at which a table could start, with whether the traffic below bears that out. */
function* candidates(input: TrafficFile, delimiter: Delimiter, isRouter: IsRouter) {
  const rows = input.source.firstRows(delimiter);
  // Where the inventory gives positions, a row of traffic has those columns too.
  const columnsOf = (cells: string[], next: string[] = []) => {
    const columns = namedColumns(input, cells, next, isRouter);
    return columns && !(isRouter(cells[columns.from]) && isRouter(cells[columns.to]) && cells.some(isNumber))
      ? columns
      : null;
  };
  for (const [i, row] of rows.entries()) {
    if (!row.cells) continue;
    const units = holdsOnlyUnits(rows[i + 1], isRouter) ? rows[i + 1] : null;
    const next = rows[i + (units ? 2 : 1)]?.cells ?? undefined;
    const comment = row.text.startsWith('#');
    const common = { delimiter, title: rows.slice(0, i) };
    const headed = columnsOf(row.cells, next) ?? (next && !comment && gridShape(input, row.cells, next, isRouter));
    const bare = !headed && !comment && bareColumns(input, row.cells, isRouter);
    if (headed) {
      const layout: Layout = { ...common, shape: headed, header: row, units, firstLine: (units ?? row).line + 1 };
      yield { layout, borneOut: headed.kind === 'grid' || isDemand(next ?? [], headed, isRouter) };
    } else if (bare) {
      const layout: Layout = { ...common, shape: bare, header: null, units: null, firstLine: row.line };
      yield { layout, borneOut: !rows.slice(i + 1).some(({ cells }) => cells && columnsOf(cells)) };
    }
  }
}

/** How a traffic file is laid out, from its first rows; null if they show no table of traffic. */
export function findLayout(input: TrafficFile, isRouter: IsRouter): Layout | null {
  let header: Layout | null = null;
  for (const delimiter of input.source.delimiters) {
    for (const { layout, borneOut } of candidates(input, delimiter, isRouter)) {
      // A header with a faulty or empty row below it is still the header.
      if (borneOut) return layout.header || !header ? layout : header;
      // With spaces between cells, any sentence could pass for one.
      if (layout.header && (delimiter !== ' ' || layout.header.cells?.length === 3)) header ??= layout;
    }
  }
  return header;
}
