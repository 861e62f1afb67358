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

/** A line that is too long to be a row is cut, so that memory stays bounded. */
function* linesOf(pieces: Iterable<string>): Generator<string> {
  let open = '';
  for (const piece of pieces) {
    const lines = piece.split('\n');
    lines[0] = open.length > MAX_CHARACTERS ? open : open + lines[0];
    open = lines.pop() ?? '';
    yield* lines;
  }
  yield open;
}

/** The rows that hold anything, one at a time, so that a large file is never all in memory. */
export function* rowsOf(pieces: Iterable<string>, delimiter: Delimiter): Generator<Row> {
  const lines = linesOf(pieces);
  const ahead: string[] = [];
  try {
    for (let line = 1; ; line++) {
      const text: string | undefined = ahead.shift() ?? lines.next().value;
      if (text === undefined) return;
      if (!text) continue;
      const row: Row = { line, text, cells: cellsOf(text, delimiter) };
      // A quoted cell may hold line breaks.
      for (let more = 1; !row.cells && text.length <= MAX_CHARACTERS && more <= MAX_QUOTED_LINES; more++) {
        const next: string | undefined = ahead[more - 1] ?? lines.next().value;
        if (next === undefined) break;
        ahead[more - 1] = next;
        row.cells = cellsOf([text, ...ahead.slice(0, more)].join('\n'), delimiter);
        if (row.cells) line += ahead.splice(0, more).length;
      }
      if (!row.cells || row.cells.some(Boolean)) yield row;
    }
  } finally {
    lines.return(undefined);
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
