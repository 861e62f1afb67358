import type { Row } from './rows.ts';

const MAX_CHARACTERS = 2 ** 17;
/** Records need not all have the same keys; the header is those of this many. */
const RECORDS_FOR_HEADER = 1000;
/** nfdump names a key after the family of its address. */
const SAME_KEYS = new Map([
  ['ip4_router', 'ip6_router'],
  ['bgp4_next_hop', 'bgp6_next_hop'],
]);

interface JsonRecord {
  line: number;
  text: string;
  /** Null if the text is not a whole object. */
  fields: Record<string, unknown> | null;
}

export function isJson(head: string): boolean {
  return /^\s*(\[\s*)?\{\s*"/.test(head);
}

function parsed(line: number, text: string): JsonRecord {
  try {
    return { line, text, fields: JSON.parse(text) };
  } catch {
    return { line, text: '', fields: null };
  }
}

/** The objects of JSON lines, or of arrays, one at a time. It ends at the first fault, after which nothing is certain. */
function* recordsOf(pieces: Iterable<string>): Generator<JsonRecord> {
  let [line, firstLine, depth, arrays] = [1, 1, 0, 0];
  let [inString, escaped] = [false, false];
  let held = '';
  for (const piece of pieces) {
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at];
      if (character === '\n') line++;
      if (inString) {
        inString = escaped || character !== '"';
        escaped = !escaped && character === '\\';
      } else if (character === '{') {
        if (depth++ === 0) [start, firstLine] = [at, line];
      } else if (depth === 0) {
        arrays += character === '[' ? 1 : character === ']' ? -1 : 0;
        if ('[], \t\n'.includes(character)) continue;
        yield parsed(line, '');
        return;
      } else if (character === '"') inString = true;
      else if (character === '}' && --depth === 0) {
        yield parsed(firstLine, held + piece.slice(start, at + 1));
        held = '';
      }
    }
    if (depth > 0) held += piece.slice(start);
    if (held.length > MAX_CHARACTERS) break;
  }
  if (depth > 0 || arrays > 0) yield parsed(depth > 0 ? firstLine : line, '');
}

/** pmacct's print_markers put one of these before and after each batch. */
function isMarker({ fields }: JsonRecord): boolean {
  return fields?.event_type === 'purge_init' || fields?.event_type === 'purge_close';
}

function cellOf(value: unknown): string {
  if (value === undefined || value === null) return '';
  return typeof value === 'object' ? JSON.stringify(value) : String(value).trim();
}

/** Flat records as a table. Its header, the keys, is on no line of the file, and so on line 0. */
export function* jsonRows(pieces: () => Iterable<string>): Generator<Row> {
  const found = new Set<string>();
  let count = 0;
  for (const record of recordsOf(pieces())) {
    for (const key of isMarker(record) ? [] : Object.keys(record.fields ?? {})) found.add(key);
    if (++count === RECORDS_FOR_HEADER) break;
  }
  for (const [key, same] of SAME_KEYS) if (found.delete(same)) found.add(key);
  const keys = [...found];
  const others = keys.map((key) => SAME_KEYS.get(key) ?? key);
  yield { line: 0, text: keys.join(), cells: keys };
  for (const record of recordsOf(pieces())) {
    const { line, text, fields } = record;
    if (!isMarker(record))
      yield { line, text, cells: fields && keys.map((key, i) => cellOf(fields[key] ?? fields[others[i]])) };
  }
}
