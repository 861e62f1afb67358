import { listOf, quote } from '../../network/wording.ts';
import type { Row } from '../tables/rows.ts';
import { type Cells, NOTHING } from './cells.ts';
import { columnUnit, DEFAULT_UNIT, describeUnit, refuseUnit } from './column-unit.ts';
import { FROM, isNumber, NOT_TRAFFIC, namesEnd, TO, wordsOf } from './headings.ts';
import type { Grid } from './layout.ts';
import type { TimedMatrix } from './periods.ts';
import { Sums } from './sums.ts';
import { resemblesUnit } from './units.ts';

type End = 'sources' | 'destinations';

const opposite = (end: End): End => (end === 'sources' ? 'destinations' : 'sources');

/** Names for the two ends that count only as a pair, as in "rx\tx": each alone could mean anything. */
const PAIRS = ['tx rx', 's d', 'sending receiving', 'quelle ziel', 'von nach', 'origen destino', 'de vers', 'van naar'];

function endsIn(text: string): End[] {
  const reversed = wordsOf(text).split(' ').slice(0, 2).reverse().join(' ');
  if (/^\w+ ?[\\/] ?\w/.test(text) && PAIRS.includes(reversed)) return ['destinations', 'sources'];
  return wordsOf(text)
    .split(' ')
    .flatMap((word): End[] => (FROM.test(word) ? ['sources'] : TO.test(word) ? ['destinations'] : []));
}

/** What the rows are by text that points, as "from → to ↓" does. */
function pointedRows(text: string): End | undefined {
  const ends = endsIn(text);
  const pointers = text.match(/[↓▼→►]|\b(rows?|col(umn)?s?)\b(?! labels)/gi) ?? [];
  if (ends.length === 0 || pointers.length !== ends.length) return undefined;
  return /↓|▼|row/i.test(pointers[0] ?? '') ? ends[0] : opposite(ends[0]);
}

/** A title may speak of sources and columns for other reasons, so it counts only where it sets one beside the other. */
function rowsByTitle({ text }: Row): End | undefined {
  const words = wordsOf(text.slice(0, 500)).replace(/\b(are|is|the|as|in|by) /g, '');
  const pairs =
    words.match(
      /\b(rows?|columns?) (sources?|destinations?|from|to)\b|\b(sources?|destinations?|from|to) (rows?|columns?)\b/g,
    ) ?? [];
  const [only = ''] = pairs;
  return pairs.length === 1 && /\b(from|to)\b/.test(only) ? undefined : pointedRows(pairs.join(' '));
}

/** What the rows are by a lone word above the columns, where a pivot table names its column field. */
function rowsByFieldAbove(above: Row | undefined, labels: number): End | undefined {
  const fields = above?.cells?.slice(labels + 1).filter(Boolean) ?? [];
  if (fields.length === 0) return undefined;
  if (fields.every((field) => namesEnd(field, FROM))) return 'destinations';
  return fields.every((field) => namesEnd(field, TO)) ? 'sources' : undefined;
}

function findRows(cells: Cells, header: Row, { labels, shift }: Grid): End | undefined {
  const { settings, advise } = cells.input;
  if (settings.rows) return settings.rows;
  const { title } = cells.layout;
  const corner = shift ? '' : (cells.header[labels] ?? '');
  const ends = endsIn(corner);
  const pointed = pointedRows(corner);
  const around = [rowsByFieldAbove(title.at(-1), labels), ...title.map(rowsByTitle)];
  const signs = new Set([pointed ?? ends[0], ...around].filter((end) => end !== undefined));
  // A lone "to" in the corner may label the names below it or those beside it.
  const lone = !pointed && ends.length === 1 && ends[0] === 'destinations' && !around.some(Boolean);
  if (signs.size < 2 && !lone) return [...signs][0] ?? 'sources';
  const hint = (['destinations', 'sources'] as const).map((rows) => `If the rows are ${rows}, ${advise({ rows })}`);
  const message = 'It is not certain whether the rows of this matrix are sources or destinations.';
  return cells.fail(header, labels, 'invalid-row', message, hint.join('\n'));
}

/** Of the headings that name no router, those above words and no numbers. The rest are mistyped routers. */
function remarkColumns(cells: Cells, strangers: number[], shift: number): Set<number> {
  const [worded, numbered] = [new Set<number>(), new Set<number>()];
  for (const row of strangers.length > 0 ? cells.body() : []) {
    if (!row.cells) break;
    for (const heading of strangers) {
      const text = row.cells[heading + shift] ?? '';
      if (!NOTHING.test(text)) (isNumber(text) ? numbered : worded).add(heading);
    }
  }
  return new Set([...worded].filter((heading) => !numbered.has(heading)));
}

function routerColumns(cells: Cells, header: Row, { labels, shift, time }: Grid) {
  const headings = [...cells.header.keys()].filter((heading) => heading + shift !== labels && !time.includes(heading));
  const named = headings.filter((heading) => !cells.isTotal(cells.header[heading]));
  const strangers = named.filter((heading) => !cells.isRouter(cells.header[heading]));
  const remarks = remarkColumns(cells, strangers, shift);
  const indent = Math.min(labels, cells.header.findIndex(Boolean));
  const kept = named.filter((heading) => heading >= indent && !remarks.has(heading));
  cells.leaveOutColumns(headings.filter((heading) => cells.header[heading] && !kept.includes(heading)));
  const corner = shift ? [] : [{ row: header, cell: labels }];
  const { units } = cells.layout;
  const common = units ? undefined : columnUnit(cells, corner);
  return kept.flatMap((heading) => {
    const router = cells.router(header, heading);
    const cell = heading + shift;
    const unit = units ? columnUnit(cells, [{ row: units, cell }, ...corner]) : common;
    return router === undefined ? [] : [{ router, cell, unit }];
  });
}

/** Reads a matrix with routers down its side and along its top. */
export function readGrid(cells: Cells, header: Row, grid: Grid): TimedMatrix[] {
  const { labels, shift } = grid;
  const rows = findRows(cells, header, grid);
  const columns = routerColumns(cells, header, grid);
  const corner = shift ? '' : (cells.header[labels] ?? '');
  if (columns.some(({ unit }) => unit === null)) return [];
  const unit = columns[0]?.unit ?? undefined;
  if (!unit && (NOT_TRAFFIC.test(wordsOf(corner)) || resemblesUnit(corner))) {
    refuseUnit(cells, header, labels, `The heading ${quote(corner)} names no unit that mtrgen knows.`, corner);
  }
  cells.reading.how.push(`a matrix whose rows are ${rows}`, describeUnit(cells, unit));
  const sums = new Sums(cells, { volume: unit?.volume ?? false, classed: false, time: grid.time, records: false });
  // An exit only receives, so it needs no row.
  const lacking = new Set(
    columns.map(({ router }) => router).filter((node) => node < cells.input.topology.routers.length),
  );
  const width = Math.max(cells.header.length + shift, labels + 1);
  // Editors strip the tabs at the end of a line, but a row that lacks a comma may have lost any cell.
  const least = cells.layout.delimiter === '\t' ? labels + 1 : width;
  for (const row of cells.body()) {
    if (cells.isTotal(row.cells?.[labels])) sums.leaveOut('of totals', row);
    else if (cells.fits(row, least, width)) {
      const own = cells.router(row, labels);
      if (own !== undefined) lacking.delete(own);
      const shares = sums.timeline.sharesOf(row);
      for (const { router, cell, unit } of columns) {
        if (router === own && /^(x|n\/?a)$/i.test(row.cells[cell] ?? '')) continue;
        const amount = cells.amount(row, cell, unit ?? DEFAULT_UNIT);
        if (own === undefined || amount === undefined) continue;
        const [from, to] = rows === 'destinations' ? [router, own] : [own, router];
        sums.add(shares, {
          from,
          to,
          amount: amount * (cells.input.settings.sampling ?? 1),
          trafficClass: null,
          row,
          cell,
        });
      }
    }
  }
  if (lacking.size > 0) {
    const names = listOf([...lacking].map((router) => cells.input.topology.routers[router].name));
    const hint = 'Check that the file is whole; a row of zeros says that it is.';
    cells.warn(cells.place(header), 'matrix-not-square', `The matrix has a column but no row for ${names}.`, hint);
  }
  return sums.finish();
}
