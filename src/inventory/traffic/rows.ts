import { parse } from 'csv-parse/sync';

/** A space stands for any run of spaces. */
export const DELIMITERS = [',', ';', '\t', '|', ' '] as const;
export type Delimiter = (typeof DELIMITERS)[number];

export interface Row {
  line: number;
  text: string;
  /** Trimmed. Null if its quotes are not closed, or it is too long to be a row. */
  cells: string[] | null;
}

const MAX_CELLS = 10_000;
const MAX_CHARACTERS = 2 ** 17;
const MAX_QUOTED_LINES = 20;

function cellsOf(text: string, delimiter: Delimiter): string[] | null {
  if (text.length > MAX_CHARACTERS) return null;
  const line = delimiter === ' ' ? text.trim().replace(/\s+/g, ' ') : text;
  const cells = line.split(delimiter, MAX_CELLS).map((cell) => cell.trim());
  if (!line.includes('"')) return cells;
  // Starting the parser for each row is slow, and is needless unless quotes hide a delimiter or a quote.
  if (cells.every((cell) => /^("[^"]*"|[^"]*)$/.test(cell)))
    return cells.map((cell) => cell.replaceAll('"', '').trim());
  try {
    const padded = line.replace(new RegExp(`(^|[${delimiter}]) +"`, 'g'), '$1"');
    const [record] = parse(padded.replace(new RegExp(`" +($|[${delimiter}])`, 'g'), '"$1'), {
      delimiter,
      record_delimiter: '\0',
      relax_quotes: true,
    });
    return record.map((cell) => cell.trim());
  } catch {
    return null;
  }
}

/** The rows that hold anything, one at a time, so that a large file is never all in memory as cells. */
export function* rowsOf(text: string, delimiter: Delimiter): Generator<Row> {
  const endOfLine = (start: number) => {
    const end = text.indexOf('\n', start);
    return end < 0 ? text.length : end;
  };
  for (let start = 0, line = 1; start < text.length; line++) {
    let end = endOfLine(start);
    if (end === start) {
      start++;
      continue;
    }
    const row: Row = { line, text: text.slice(start, end), cells: cellsOf(text.slice(start, end), delimiter) };
    // A quoted cell may hold line breaks.
    const open = !row.cells && row.text.length <= MAX_CHARACTERS;
    for (let more = 1, last = end; open && !row.cells && more <= MAX_QUOTED_LINES && last < text.length; more++) {
      last = endOfLine(last + 1);
      row.cells = cellsOf(text.slice(start, last), delimiter);
      if (row.cells) [end, line] = [last, line + more];
    }
    start = end + 1;
    if (!row.cells || row.cells.some(Boolean)) yield row;
  }
}

/** Where a cell starts on its line, counted from 1. */
export function columnOf({ text, cells }: Row, cell: number, delimiter: Delimiter): number {
  let offset = 0;
  for (const earlier of cells?.slice(0, cell) ?? []) {
    const found = text.indexOf(earlier, offset);
    const end = text.indexOf(delimiter, found < 0 ? offset : found + earlier.length);
    if (end < 0) return text.length + 1;
    offset = end + 1;
  }
  return Math.max(offset, text.indexOf(cells?.[cell] ?? '', offset)) + 1;
}
