import { isIP } from 'node:net';
import { error, warning } from '../../network/diagnostics.ts';
import { Fault, type Notation, notationOf, parseRate } from '../../network/units.ts';
import { listOf, plural, quote } from '../../network/wording.ts';
import { TRAFFIC_LIMITS } from '../limits.ts';
import type { Reading } from '../reading.ts';
import type { Row } from '../tables/rows.ts';
import { type Place, placeOf } from '../tables/table.ts';
import { withoutRemarks } from './collectors.ts';
import { isNumber } from './headings.ts';
import type { TrafficFile } from './input.ts';
import type { Layout } from './layout.ts';
import { parseAmount, type Unit } from './units.ts';

export type FullRow = Row & { cells: string[] };

export const FORMAT_HINT = 'Start with the header from,to,mbps, or give a matrix with router names on both edges.';
export const NOTHING = /^[-–—]*$/;

export function routerIn({ topology, settings }: TrafficFile, text = ''): number | undefined {
  return (
    (settings.aliases.size > 0 ? settings.aliases.get(text.toLowerCase()) : undefined) ?? topology.index.find(text)
  );
}

/** The cells of a traffic file, read as routers and rates whatever its shape. */
export class Cells {
  readonly input: TrafficFile;
  readonly layout: Layout;
  /** Without empty cells at its end. */
  readonly header: string[];
  readonly reading: Reading;
  faults = 0;
  private readonly unknownNames = new Set<string>();
  private notation: Notation | undefined;

  constructor(input: TrafficFile, layout: Layout) {
    this.input = input;
    this.layout = layout;
    const cells = layout.header?.cells ?? [];
    this.header = cells.slice(0, cells.findLastIndex(Boolean) + 1);
    this.reading = { file: input.source.file, how: [], leftOut: [] };
  }

  isRouter(cell: string): boolean {
    return routerIn(this.input, cell) !== undefined;
  }

  isTotal(cell = ''): boolean {
    return /^(grand )?(totals?|sum)( \w+)?:?$/i.test(cell) && !this.isRouter(cell);
  }

  /** A column in a message. */
  columnName(cell: number): string {
    return this.header[cell] ? quote(this.header[cell]) : `column ${cell + 1}`;
  }

  /** A column as the inventory names it. */
  columnKey(cell: number): string {
    const heading = this.header[cell];
    return heading && this.header.indexOf(heading) === cell ? heading : String(cell + 1);
  }

  leaveOutColumns(cells: number[]): void {
    const names = cells.map((cell) => (this.header[cell] ? quote(this.header[cell]) : String(cell + 1)));
    if (cells.length > 0) this.reading.leftOut.push(`${cells.length > 1 ? 'columns' : 'column'} ${listOf(names)}`);
  }

  /** A row that does not look like traffic could be anything, a password included, so it is never shown. */
  private mayShow({ line, cells }: Row): boolean {
    if (line === this.layout.header?.line) return true;
    if (!cells || cells.length < 2) return false;
    const { delimiter, shape } = this.layout;
    if (shape.kind === 'rows' && shape.collector && isIP(cells[shape.from] ?? '')) return true;
    return cells.some((cell) => this.isRouter(cell) || (delimiter !== ' ' && isNumber(cell)));
  }

  place(row: Row, cell = 0): Place {
    const place = placeOf(this.input.source, row, cell, this.layout.delimiter);
    return this.mayShow(row) ? place : { position: place.position };
  }

  fail(row: Row, cell: number, code: string, message: string, hint?: string): undefined {
    this.failAt(this.place(row, cell), code, message, hint);
  }

  failAt(place: Place, code: string, message: string, hint?: string): undefined {
    if (this.faults++ <= TRAFFIC_LIMITS.faults) this.input.diagnostics.push(error(code, message, { ...place, hint }));
  }

  warn(place: Place, code: string, message: string, hint?: string): void {
    this.input.diagnostics.push(warning(code, message, { ...place, hint }));
  }

  *body(): Generator<Row> {
    const { header, firstLine, delimiter, shape } = this.layout;
    const rows = this.input.source.rows(delimiter);
    for (const row of shape.kind === 'rows' && shape.collector ? withoutRemarks(rows) : rows) {
      if (this.faults > TRAFFIC_LIMITS.faults) return;
      // Files that were joined end to end repeat their header.
      if (row.line >= firstLine && !row.text.startsWith('#') && row.text !== header?.text) yield row;
    }
  }

  firstRow(): Row | undefined {
    const [row] = this.body();
    return row;
  }

  /** Whether the row can be read. One with more cells than the header may hold a number that was split. */
  fits(row: Row, least: number, most: number): row is FullRow {
    const { cells } = row;
    const fail = (cell: number, message: string, hint?: string) => this.fail(row, cell, 'invalid-row', message, hint);
    const count = cells ? cells.findLastIndex(Boolean) + 1 : 0;
    if (!cells && this.input.source.format === 'json') fail(0, 'This is not a whole record of JSON.');
    else if (!cells) fail(0, 'This line has a quote that is not closed, or is too long.');
    else if (!this.mayShow(row)) fail(0, 'This line is not a row of traffic.', 'Remove it, or start it with #.');
    else if (count > most && this.layout.delimiter === ',') {
      const message = `This row has ${count} cells, not ${most}. A comma in a number is ambiguous, and splits it in two.`;
      fail(most, message, 'Write 1250 for 1,250 and 2.5 for 2,5.');
    } else if (count > most) fail(most, `This row has ${count} cells, not ${most}.`);
    else if (cells.length < least) fail(cells.length, `This row has ${plural(cells.length, 'cell')}, not ${least}.`);
    else return true;
    return false;
  }

  /** Each unknown name is reported once. */
  router(row: Row, cell: number): number | undefined {
    const { topology, where, flows, advise } = this.input;
    const name = row.cells?.[cell] ?? '';
    const router = routerIn(this.input, name);
    if (router !== undefined || this.unknownNames.has(name)) return router;
    if (!name) return this.fail(row, cell, 'invalid-row', "A router's name is missing here.");
    const hints = [topology.index.hint(name)];
    if (this.unknownNames.size === 0 && (flows || isIP(name))) {
      hints.push(`To give it to a router, ${advise({ aliases: { [name]: 'ROUTER' } })}`);
      if (this.layout.shape.kind === 'rows')
        hints.push(`To leave such rows out, ${advise({ unknown_routers: 'skip' })}`);
    }
    this.unknownNames.add(name);
    return this.fail(row, cell, 'unknown-router', `Unknown router ${quote(name)}${where}.`, hints.join('\n'));
  }

  /** What 1,250 and 1.250 mean here is told by the file's other rates. */
  private findNotation(): Notation {
    const { shape, delimiter } = this.layout;
    const rates = shape.kind === 'rows' ? shape.rates.flatMap(({ cells }) => cells) : null;
    const marks = new Set<Notation | null>();
    for (const { cells } of this.body()) {
      if (!cells) break;
      for (const [cell, text] of cells.entries()) {
        const isRate =
          shape.kind === 'rows' ? rates?.includes(cell) : cell !== shape.labels && !shape.time.includes(cell);
        if (isRate) marks.add(notationOf(text));
      }
    }
    if (marks.has('point') !== marks.has('comma')) return marks.has('point') ? 'point' : 'comma';
    // Semicolons are what spreadsheets write where the comma is the decimal mark.
    return delimiter === ';' || marks.has('comma') ? 'unknown' : 'plain';
  }

  /** In Mbit/s, or in Mbit if the unit is a volume. */
  amount(row: FullRow, cell: number, unit: Unit): number | undefined {
    const text = row.cells[cell] ?? '';
    if (NOTHING.test(text)) return 0;
    if (unit.bytes && unit.power === -6 && /^\d{1,18}$/.test(text)) return Number(text) / 125_000;
    const parse = (notation: Notation) =>
      unit.bytes || unit.volume ? parseAmount(text, notation, unit) : parseRate(text, notation, unit.power);
    let amount = parse(this.notation ?? 'unknown');
    if (amount instanceof Fault && !this.notation) {
      this.notation = this.findNotation();
      amount = parse(this.notation);
    }
    if (!(amount instanceof Fault)) return amount;
    const message = `The ${unit.volume ? 'amount' : 'rate'} ${quote(text)} ${amount.reason}.`;
    return this.fail(row, cell, 'invalid-value', message, amount.hint);
  }

  /** What is above the table is passed over as a title, unless it could be part of the table. */
  checkTitle(): void {
    const { title, header, shape } = this.layout;
    for (const row of title) {
      const cells = row.cells?.filter(Boolean) ?? [];
      if (cells.length < 3 || row.text.startsWith('#')) continue;
      const fail = (message: string, hint?: string) => this.fail(row, 0, 'invalid-row', message, hint);
      if (header) {
        if (this.isRouter(cells[0]) && isNumber(cells[2])) fail('This row of traffic is above the header.');
      } else if (cells.slice(0, 2).some((cell) => this.isRouter(cell))) {
        fail('This row is neither a header nor from, to and a rate.', FORMAT_HINT);
      } else if (isNumber(cells[2])) fail('This row names no known router.');
      else if (row === title.at(-1) && shape.kind === 'rows') {
        const [from, to] = [shape.from, shape.to].map((cell) => row.cells?.[cell] || String(cell + 1));
        const hint = `If traffic goes from ${quote(from)} to ${quote(to)}, ${this.input.advise({ columns: { from, to } })}`;
        fail('This header does not say which columns are "from" and "to".', hint);
      }
    }
    if (title.length > 0) this.reading.leftOut.push(`${plural(title.length, 'line')} above the table`);
  }
}
