import { type Diagnostic, error, warning } from '../../network/diagnostics.ts';
import type { TrafficClass } from '../../network/model.ts';
import { Fault, type Notation, notationOf, parseRate } from '../../network/units.ts';
import { plural, quote } from '../../network/wording.ts';
import { TRAFFIC_LIMITS as LIMITS } from '../limits.ts';
import { columnOf, type Row } from '../tables/rows.ts';
import type { Place, TableFile } from '../tables/table.ts';
import type { Topology } from '../topology.ts';
import { isNumber, unitInHeading, unitInTitle } from './headings.ts';
import type { Layout } from './layout.ts';

export interface TrafficFile {
  source: TableFile;
  topology: Topology;
  trafficClass: TrafficClass;
  /** Names the period in messages. */
  where: string;
  diagnostics: Diagnostic[];
}

export type FullRow = Row & { cells: string[] };

export const FORMAT_HINT = 'Start with the header from,to,mbps, or give a matrix with router names on both edges.';
export const NOTHING = /^[-–—]*$/;

/** The cells of a traffic file, read as routers and rates whatever its shape. */
export class Table {
  readonly input: TrafficFile;
  readonly layout: Layout;
  /** Without empty cells at its end. */
  readonly header: string[];
  faults = 0;
  private readonly unknownNames = new Set<string>();
  private notation: Notation | undefined;

  constructor(input: TrafficFile, layout: Layout) {
    this.input = input;
    this.layout = layout;
    const cells = layout.header?.cells ?? [];
    this.header = cells.slice(0, cells.findLastIndex(Boolean) + 1);
  }

  isRouter(cell: string): boolean {
    return this.input.topology.index.find(cell) !== undefined;
  }

  isTotal(cell = ''): boolean {
    return /^(grand )?(totals?|sum)( \w+)?:?$/i.test(cell) && !this.isRouter(cell);
  }

  /** A row that does not look like traffic could be anything, a password included, so it is never shown. */
  private mayShow({ line, cells }: Row): boolean {
    if (line === this.layout.header?.line) return true;
    if (!cells || cells.length < 2) return false;
    return cells.some((cell) => this.isRouter(cell) || (this.layout.delimiter !== ' ' && isNumber(cell)));
  }

  place(row: Row, cell = 0): Place {
    const position = {
      file: this.input.source.file,
      line: row.line,
      column: columnOf(row, cell, this.layout.delimiter),
    };
    return this.mayShow(row) ? { position, excerpt: row.text } : { position };
  }

  fail(row: Row, cell: number, code: string, message: string, hint?: string): undefined {
    if (this.faults++ > LIMITS.faults) return;
    this.input.diagnostics.push(error(code, message, { ...this.place(row, cell), hint }));
  }

  *body(): Generator<Row> {
    const { header, firstLine, delimiter } = this.layout;
    for (const row of this.input.source.rows(delimiter)) {
      if (this.faults > LIMITS.faults) return;
      // Files that were joined end to end repeat their header.
      if (row.line >= firstLine && !row.text.startsWith('#') && row.text !== header?.text) yield row;
    }
  }

  /** Whether the row can be read. One with more cells than the header may hold a number that was split. */
  fits(row: Row, least: number, most: number): row is FullRow {
    const { cells } = row;
    const fail = (cell: number, message: string, hint?: string) => this.fail(row, cell, 'invalid-row', message, hint);
    const count = cells ? cells.findLastIndex(Boolean) + 1 : 0;
    if (!cells) fail(0, 'This line has a quote that is not closed, or is too long.');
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
    const { topology, where } = this.input;
    const name = row.cells?.[cell] ?? '';
    const router = topology.index.find(name);
    if (router !== undefined || this.unknownNames.has(name)) return router;
    if (!name) return this.fail(row, cell, 'invalid-row', "A router's name is missing here.");
    this.unknownNames.add(name);
    return this.fail(row, cell, 'unknown-router', `Unknown router ${quote(name)}${where}.`, topology.index.hint(name));
  }

  /** What 1,250 and 1.250 mean here is told by the file's other rates. */
  private findNotation(): Notation {
    const { shape, delimiter } = this.layout;
    const marks = new Set<Notation | null>();
    for (const { cells } of this.body()) {
      if (!cells) break;
      for (const [cell, text] of cells.entries()) {
        if (shape.kind === 'rows' ? cell === shape.rates[0] : cell !== shape.labels) marks.add(notationOf(text));
      }
    }
    if (marks.has('point') !== marks.has('comma')) return marks.has('point') ? 'point' : 'comma';
    // Semicolons are what spreadsheets write where the comma is the decimal mark.
    return delimiter === ';' || marks.has('comma') ? 'unknown' : 'plain';
  }

  rate(row: FullRow, cell: number, power: number): number | undefined {
    const text = row.cells[cell] ?? '';
    if (NOTHING.test(text)) return 0;
    let rate = parseRate(text, this.notation ?? 'unknown', power);
    if (rate instanceof Fault && !this.notation) {
      this.notation = this.findNotation();
      rate = parseRate(text, this.notation, power);
    }
    if (!(rate instanceof Fault)) return rate;
    return this.fail(row, cell, 'invalid-value', `The rate ${quote(text)} ${rate.reason}.`, rate.hint);
  }

  /** The unit that a cell of a header states, as a power of ten from Mbit/s. */
  unitAt(row: Row | null, cell: number): number | undefined {
    const text = row?.cells?.[cell] ?? '';
    const unit = unitInHeading(text);
    if (!row || !(unit instanceof Fault)) return unit as number | undefined;
    return this.fail(row, cell, 'invalid-value', `The heading ${quote(text)} ${unit.reason}.`, unit.hint);
  }

  /** The unit that the title names, or else Mbit/s. */
  titleUnit(): number {
    for (const row of this.layout.title) {
      const unit = unitInTitle(row.text);
      if (unit instanceof Fault) this.fail(row, 0, 'invalid-value', `The title ${unit.reason}.`, unit.hint);
      if (typeof unit !== 'number') continue;
      const message = `Rates are read in ${['', 'k', 'M', 'G', 'T'][unit / 3 + 2]}bit/s, which the title names.`;
      const hint = 'State the unit in the header to be sure.';
      if (unit !== 0) this.input.diagnostics.push(warning('unit-from-title', message, { ...this.place(row), hint }));
      return unit;
    }
    return 0;
  }

  /** What is above the table is passed over as a title, unless it could be part of the table. */
  checkTitle(): void {
    const { title, header } = this.layout;
    for (const row of title) {
      const cells = row.cells?.filter(Boolean) ?? [];
      if (cells.length < 3 || row.text.startsWith('#')) continue;
      const fail = (message: string, hint?: string) => this.fail(row, 0, 'invalid-row', message, hint);
      if (header) {
        if (this.isRouter(cells[0]) && isNumber(cells[2])) fail('This row of traffic is above the header.');
      } else if (cells.slice(0, 2).some((cell) => this.isRouter(cell))) {
        fail('This row is neither a header nor from, to and a rate.', FORMAT_HINT);
      } else if (isNumber(cells[2])) fail('This row names no known router.');
      else if (row === title.at(-1)) fail('This header does not say which columns are "from" and "to".', FORMAT_HINT);
    }
  }
}
