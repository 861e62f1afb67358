import type { Diagnostic, Position } from '../../network/diagnostics.ts';
import { openBytes, readBytes, typedText } from '../../network/files.ts';
import { TRAFFIC_LIMITS } from '../limits.ts';
import { isJson, jsonRows } from './json.ts';
import { columnOf, DELIMITERS, type Delimiter, type Row, rowsOf } from './rows.ts';
import { isZip, readSheet, type SheetChoice } from './workbook.ts';

export type Place = Pick<Diagnostic, 'position' | 'excerpt'>;

/** A file of rows and cells, whatever saved it. */
export interface TableFile {
  file: string;
  format: 'text' | 'json' | 'xlsx';
  /** Of a workbook: the one that is read, and then the others. */
  sheets?: string[];
  /** Its first text, by which to tell what kind of file it is. */
  head: string;
  /** Those worth trying. */
  delimiters: readonly Delimiter[];
  /** Enough rows to hold a title, the header and the first data. */
  firstRows(delimiter: Delimiter): Row[];
  /** Streamed from the start at each call. */
  rows(delimiter: Delimiter): Iterable<Row>;
}

const MOST_TITLE_ROWS = 50;
const MOST_HEAD_CHARACTERS = 2 ** 19;

function firstOf(rows: Iterable<Row>): Row[] {
  const first: Row[] = [];
  for (const row of rows) if (first.push(row) > MOST_TITLE_ROWS) break;
  return first;
}

/** Opens delimited text, flat JSON records or an .xlsx workbook. Throws an InputError, placed where the file was named. */
export function openTable(file: string, namedAt?: Position, choice: SheetChoice = {}): TableFile {
  const bytes = openBytes(file, TRAFFIC_LIMITS.trafficBytes, namedAt);
  const [start] = bytes();
  if (start && isZip(start)) {
    const { sheets, rows } = readSheet(readBytes(file, TRAFFIC_LIMITS.trafficBytes, namedAt), file, choice, namedAt);
    const first = firstOf(rows);
    const head = first.map(({ text }) => text).join('\n');
    return { file, format: 'xlsx', sheets, head, delimiters: ['|'], firstRows: () => first, rows: () => rows };
  }
  const pieces = () => typedText(bytes(), file, namedAt);
  let head = '';
  for (const piece of pieces()) {
    head += piece;
    if (head.length >= MOST_HEAD_CHARACTERS) break;
  }
  if (isJson(head)) {
    const rows = () => jsonRows(pieces);
    return { file, format: 'json', head, delimiters: [','], firstRows: () => firstOf(rows()), rows };
  }
  return {
    file,
    format: 'text',
    head,
    delimiters: DELIMITERS,
    firstRows: (delimiter) => firstOf(rowsOf([head], delimiter)),
    rows: (delimiter) => rowsOf(pieces(), delimiter),
  };
}

/** With the row as excerpt, so only for one that is known to hold no secret. */
export function placeOf({ file, format }: TableFile, row: Row, cell: number, delimiter: Delimiter): Place {
  if (format !== 'json')
    return { position: { file, line: row.line, column: columnOf(row, cell, delimiter) }, excerpt: row.text };
  return row.line === 0
    ? { position: { file, line: 1 } }
    : { position: { file, line: row.line }, excerpt: row.text.replace(/\s+/g, ' ') };
}

export interface HeadedTable {
  header: Row & { cells: string[] };
  delimiter: Delimiter;
  /** The rows below the header, without comments and repeats of the header. */
  body(): Generator<Row>;
  place(row: Row, cell?: number): Place;
}

/** The table under the first row that `isHeader` accepts, with whichever delimiter makes it so. */
export function findHeader(table: TableFile, isHeader: (cells: string[]) => boolean): HeadedTable | null {
  for (const delimiter of table.delimiters) {
    const header = table.firstRows(delimiter).find(({ cells }) => cells && isHeader(cells));
    if (!header?.cells) continue;
    return {
      header: { ...header, cells: header.cells },
      delimiter,
      *body() {
        for (const row of table.rows(delimiter)) {
          if (row.line > header.line && !row.text.startsWith('#') && row.text !== header.text) yield row;
        }
      },
      place: (row, cell = 0) => placeOf(table, row, cell, delimiter),
    };
  }
  return null;
}
