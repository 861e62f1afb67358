import { spawnSync } from 'node:child_process';
import { error, InputError, type Position } from '../../network/diagnostics.ts';
import { listOf, quote } from '../../network/wording.ts';
import { TRAFFIC_LIMITS } from '../limits.ts';
import { SPREADSHEET_EPOCH } from '../times.ts';
import type { Row } from './rows.ts';

const HEAP_MIB = 1024;
const SECONDS = 120;
const MAX_COLUMNS = 10_000;
const MAX_CELLS = 20_000_000;
const TOO_LARGE = 3;

/**
 * The library is asynchronous, and a workbook is a zip that can unpack to anything, so it runs in a process of its own
 * with limits on memory and time. fflate unpacks no more than each entry declares, so the declared sizes can be trusted.
 */
const CONVERT = `
import { buffer } from 'node:stream/consumers';
import { convertBinary } from '@borgar/xlsx-convert';
import { unzipSync, zipSync } from 'fflate';
let size = 0;
const filter = (entry) => {
  size += Math.max(entry.originalSize, entry.size);
  return size <= ${TRAFFIC_LIMITS.trafficBytes} || process.exit(${TOO_LARGE});
};
const stored = zipSync(unzipSync(await buffer(process.stdin), { filter }), { level: 0 });
const book = await convertBinary(Buffer.from(stored), 'traffic.xlsx', { cellFormulas: true });
const sheets = book.sheets.map(({ name, hidden, cells }) => ({ name, hidden, cells }));
const formats = (book.styles ?? []).map((style) => style.numberFormat ?? '');
process.stdout.write(JSON.stringify({ sheets, formats, epoch: book.calculationProperties?.epoch }));`;

interface Cell {
  /** Value, formula and style. */
  v?: string | number | boolean | null;
  f?: unknown;
  s?: number;
}

interface Workbook {
  sheets: { name: string; hidden?: number; cells: Record<string, Cell> }[];
  formats: string[];
  epoch?: number;
}

export function isZip(start: Buffer): boolean {
  return start.toString('hex', 0, 4) === '504b0304';
}

function convert(bytes: Buffer, file: string, position?: Position): Workbook {
  const limit = TRAFFIC_LIMITS.trafficBytes;
  const result = spawnSync(
    process.execPath,
    [`--max-old-space-size=${HEAP_MIB}`, '--input-type=module', '-e', CONVERT],
    {
      // Its imports are looked for from here.
      cwd: new URL('.', import.meta.url),
      input: bytes,
      timeout: SECONDS * 1000,
      maxBuffer: 2 * limit,
      stdio: ['pipe', 'pipe', 'ignore'],
    },
  );
  if (result.status === 0) return JSON.parse(result.stdout.toString());
  const details = { position, hint: 'Open it in a spreadsheet, and export it as CSV.' };
  if (result.status === TOO_LARGE || result.signal) {
    const message = `${file} is too large: a workbook may unpack to ${limit / 2 ** 20} MiB, and take ${SECONDS} s to read.`;
    throw new InputError(error('too-large', message, details));
  }
  throw new InputError(error('not-text', `${file} is neither text nor an .xlsx workbook that can be read.`, details));
}

/** Days from a workbook's first day to 1970. */
const UNIX_DAY = { 1900: SPREADSHEET_EPOCH, 1904: 24_107 };

/** A number at full precision, with what its format says of its meaning: a time, a percentage or a unit. */
function numberText(value: number, format: string, epoch: Workbook['epoch']): string {
  const [positive] = format.split(';');
  const codes = positive.replace(/"[^"]*"|\\.|_.|\[(?![hms]+\])[^\]]*\]|general/gi, '');
  if (/[ymdhs]/i.test(codes) && value >= 0 && value < 1e6) {
    const days = value < 1 ? value : value - UNIX_DAY[epoch === 1904 ? 1904 : 1900];
    const time = new Date(Math.round(days * 86_400) * 1000).toISOString();
    return value < 1 ? time.slice(11, 19) : time.slice(0, /[hs]/i.test(codes) || value % 1 ? 19 : 10).replace('T', ' ');
  }
  if (codes.includes('%')) return `${value * 100}%`;
  // Three decimals could be taken for thousands.
  const digits = String(value).replace(/\.\d{3}$/, '$&0');
  const unit = (positive.match(/"[^"]*"|\\./g) ?? []).join('').replace(/["\\]/g, '').trim();
  // Each comma after the digits divides what is shown by 1000, and the unit belongs to what is shown.
  const scale = /[0#?](,+)(?![0#?,])/.exec(codes)?.[1].length ?? 0;
  if (!/[a-z]/i.test(unit)) return digits;
  return `${scale > 0 ? (value / 1000 ** scale).toExponential() : digits} ${unit}`;
}

function cellText({ v, f, s = 0 }: Cell, { formats, epoch }: Workbook): string {
  if (typeof v === 'number') return numberText(v, formats[s] ?? '', epoch);
  // A program that writes a formula may leave its result for a spreadsheet to work out.
  if (v === undefined || v === null) return f === undefined ? '' : '=(not calculated)';
  return String(v).replace(/\s+/g, ' ').replaceAll('\u200b', '').trim();
}

function rowsOfSheet(cells: Record<string, Cell>, book: Workbook): Row[] | null {
  const lines = new Map<number, Map<number, string>>();
  let width = 0;
  for (const [address, cell] of Object.entries(cells)) {
    const [, letters = '', line] = /^([A-Z]+)(\d+)$/.exec(address) ?? [];
    const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
    const text = cellText(cell, book);
    if (!text || !column) continue;
    width = Math.max(width, column);
    lines.set(Number(line), (lines.get(Number(line)) ?? new Map()).set(column - 1, text));
  }
  if (width > MAX_COLUMNS || width * lines.size > MAX_CELLS) return null;
  return [...lines]
    .sort(([a], [b]) => a - b)
    .map(([line, texts]) => {
      const row = Array.from({ length: width }, (_, column) => texts.get(column) ?? '');
      return { line, text: row.join('|'), cells: row };
    });
}

export interface SheetChoice {
  name?: string;
  /** Whether this text shows that its sheet could be the one. */
  marks?(text: string): boolean;
  /** Ends a hint with the line that names this sheet in the inventory. */
  advise?(name: string): string;
}

/** The rows of the sheet that is named, or else of the only one that could be meant. Its name comes first in `sheets`. */
export function readSheet(
  bytes: Buffer,
  file: string,
  choice: SheetChoice,
  position?: Position,
): { sheets: string[]; rows: Row[] } {
  const book = convert(bytes, file, position);
  const filled = book.sheets.filter(
    ({ hidden, cells }) => !hidden && Object.values(cells).some((cell) => cellText(cell, book)),
  );
  const marked = filled.filter(({ cells }) =>
    Object.values(cells).some((cell) => choice.marks?.(cellText(cell, book))),
  );
  const wanted = choice.name?.toLowerCase();
  const sheets =
    wanted === undefined
      ? marked.length > 0
        ? marked
        : filled
      : book.sheets.filter(({ name }) => name.toLowerCase() === wanted);
  if (sheets.length > 1 || (sheets.length === 0 && wanted !== undefined)) {
    const names = listOf(filled.map(({ name }) => quote(name)));
    const [largest] = (sheets.length > 0 ? sheets : filled).toSorted(
      (a, b) => Object.keys(b.cells).length - Object.keys(a.cells).length,
    );
    const advice = largest && (choice.advise?.(largest.name) ?? 'save that sheet in a file of its own.');
    const hint = largest && `If the traffic is on ${quote(largest.name)}, ${advice}`;
    const message =
      wanted === undefined
        ? `${file} has several sheets: ${names}.`
        : `${file} has no sheet ${quote(choice.name ?? '')}, only ${names}.`;
    throw new InputError(error('invalid-value', message, { position, hint }));
  }
  const rows = rowsOfSheet(sheets[0]?.cells ?? {}, book);
  if (rows) return { sheets: [...new Set([...sheets, ...filled])].map(({ name }) => name), rows };
  throw new InputError(error('too-large', `${file} has cells too far apart to be a table of traffic.`, { position }));
}
