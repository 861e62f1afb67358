import { type Diagnostic, error, InputError, warning } from '../../network/diagnostics.ts';
import type { TrafficClass } from '../../network/model.ts';
import { Fault, type Notation, notationOf, parseRate, rateUnit } from '../../network/units.ts';
import { listOf, plural } from '../../network/wording.ts';
import { PLATFORMS } from '../../platforms/registry.ts';
import { LIMITS } from '../limits.ts';
import { quote } from '../source.ts';
import { Demands, type Place, type Topology } from './demands.ts';
import { type Columns, findLayout, indentOf, isNumber, type Layout, type Matrix, unitIn } from './layout.ts';
import { columnOf, type Row, rowsOf } from './rows.ts';

export interface TrafficFile {
  file: string;
  text: string;
  topology: Topology;
  trafficClass: TrafficClass;
  /** Names the period in messages. */
  where: string;
  diagnostics: Diagnostic[];
}

type FullRow = Row & { cells: string[] };

const FORMAT_HINT = 'Start with the header from,to,mbps, or give a matrix with router names on both edges.';
const NOTHING = /^[-–—]*$/;
const TOTAL = /^(grand )?(totals?|sum)\b/i;

class TableReader {
  private readonly input: TrafficFile;
  private readonly layout: Layout;
  private readonly header: string[];
  private readonly demands: Demands;
  private readonly unknownNames = new Set<string>();
  private notation: Notation | undefined;
  private faults = 0;

  constructor(input: TrafficFile, layout: Layout) {
    this.input = input;
    this.layout = layout;
    this.header = layout.first.cells ?? [];
    this.demands = new Demands(input.topology);
  }

  read(): Float64Array {
    const { shape } = this.layout;
    if (shape.kind === 'rows') this.readRows(shape);
    else this.readMatrix(shape);
    return this.demands.rates;
  }

  private isRouter(cell: string): boolean {
    return this.input.topology.index.find(cell) !== undefined;
  }

  /** A row that does not look like traffic could be anything, a password included, so it is never shown. */
  private mayShow(row: Row): boolean {
    const cells = row.cells ?? [];
    if (row.line === this.layout.first.line) return true;
    if (this.layout.delimiter === ' ' && !cells.some((cell) => this.isRouter(cell))) return false;
    return cells.length > 1 && cells.some((cell) => this.isRouter(cell) || isNumber(cell));
  }

  private place(row: Row, cell = 0): Place {
    const position = { file: this.input.file, line: row.line, column: columnOf(row, cell, this.layout.delimiter) };
    return this.mayShow(row) ? { position, excerpt: row.text } : { position };
  }

  private fail(row: Row, cell: number, code: string, message: string, hint?: string): undefined {
    this.faults++;
    this.input.diagnostics.push(error(code, message, { ...this.place(row, cell), hint }));
  }

  private *body(): Generator<Row> {
    const { first, headed, delimiter } = this.layout;
    for (const row of rowsOf(this.input.text, delimiter)) {
      if (this.faults > LIMITS.faults) return;
      if (row.line < first.line + Number(headed) || row.text.startsWith('#')) continue;
      // Files that were joined end to end repeat their header.
      if (!headed || row.text !== first.text) yield row;
    }
  }

  /** Whether the row can be read; one with more cells than the header has a number that was split. */
  private fits(row: Row, least: number, most: number): row is FullRow {
    const { cells } = row;
    const count = cells ? cells.findLastIndex(Boolean) + 1 : 0;
    if (!cells) this.fail(row, 0, 'invalid-row', 'A quote on this line is not closed.');
    else if (!this.mayShow(row))
      this.fail(row, 0, 'invalid-row', 'This line is not a row of traffic.', 'Remove it, or start it with #.');
    else if (count > most) {
      const split = this.layout.delimiter === ',' ? ' A comma in a number is ambiguous, and splits it in two.' : '';
      const message = `This row has ${plural(count, 'cell')} where ${most} are expected.${split}`;
      this.fail(row, most, 'invalid-row', message, split ? 'Write 1250 for 1,250 and 2.5 for 2,5.' : undefined);
    } else if (cells.length < least) {
      this.fail(
        row,
        cells.length,
        'invalid-row',
        `This row has ${plural(cells.length, 'cell')} where ${least} are expected.`,
      );
    } else return true;
    return false;
  }

  private router(row: Row, cell: number): number | undefined {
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
      const rates =
        shape.kind === 'rows' ? [cells?.[shape.rates[0]] ?? ''] : (cells ?? []).slice(indentOf(cells ?? []) + 1);
      for (const rate of rates) marks.add(notationOf(rate));
    }
    if (marks.has('point') !== marks.has('comma')) return marks.has('point') ? 'point' : 'comma';
    return delimiter === ';' || marks.has('comma') ? 'unknown' : 'plain';
  }

  private rate(row: FullRow, cell: number, power: number): number | undefined {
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

  /** The unit of bare numbers, from a heading or else from the title. */
  private unit(cell: number): number {
    const { first, headed, title } = this.layout;
    const stated = headed ? unitIn(this.header[cell] ?? '') : undefined;
    if (stated instanceof Fault)
      this.fail(first, cell, 'invalid-value', `The heading ${quote(this.header[cell])} ${stated.reason}.`, stated.hint);
    if (stated !== undefined) return stated instanceof Fault ? 0 : stated;
    for (const row of title) {
      const unit = unitIn(row.text, true);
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
  private checkTitle(): void {
    const { title, headed, shape } = this.layout;
    for (const row of title) {
      const cells = row.cells?.filter(Boolean) ?? [];
      if (cells.length < 3 || row.text.startsWith('#')) continue;
      const isData =
        cells.length === 3 ? isNumber(cells[2]) : shape.kind === 'matrix' && cells.slice(1).every(isNumber);
      if (isData && (!headed || this.isRouter(cells[0]))) {
        this.fail(row, 0, 'invalid-row', headed ? 'This row is above the header.' : 'This row names no known router.');
      } else if (!headed && row === title.at(-1) && cells.length === 3) {
        this.fail(
          row,
          0,
          'invalid-row',
          'This header does not say which column is "from" and which is "to".',
          FORMAT_HINT,
        );
      }
    }
  }

  private isOwnClass(row: FullRow, cell: number): boolean {
    const name = row.cells[cell].toLowerCase();
    if (name !== 'high' && name !== 'low') {
      this.fail(row, cell, 'invalid-value', `The class must be high or low, not ${quote(row.cells[cell])}.`);
    }
    return name === this.input.trafficClass;
  }

  private rowUnit(row: FullRow, cell: number, fallback: number): number {
    const text = row.cells[cell];
    const unit = text ? (rateUnit(text) ?? new Fault('is not a unit of rate')) : fallback;
    if (!(unit instanceof Fault)) return unit;
    return this.fail(row, cell, 'invalid-value', `${quote(text)} ${unit.reason}.`, unit.hint) ?? fallback;
  }

  private readRows(columns: Columns): void {
    const { first, headed } = this.layout;
    const [rateCell, rival] = columns.rates;
    if (rateCell === undefined || rival !== undefined) {
      const names = listOf(columns.rates.map((cell) => quote(this.header[cell])));
      const message = names
        ? `Each of the columns ${names} could be the rate.`
        : `No column holds ${this.input.trafficClass}-priority rates.`;
      this.fail(first, rateCell ?? 0, 'invalid-row', message, 'Keep one column of rates, headed mbps.');
      return;
    }
    this.checkTitle();
    const power = this.unit(rateCell);
    const used = [columns.from, columns.to, rateCell, columns.unit, columns.trafficClass];
    const width = headed ? this.header.findLastIndex(Boolean) + 1 : rateCell + 1;
    for (const row of this.body()) {
      const label = row.cells?.[columns.from] ?? '';
      if (!row.cells?.[columns.to] && TOTAL.test(label) && !this.isRouter(label)) continue;
      if (!this.fits(row, Math.max(...used) + 1, width)) continue;
      if (columns.trafficClass >= 0 && !this.isOwnClass(row, columns.trafficClass)) continue;
      const [from, to] = [this.router(row, columns.from), this.router(row, columns.to)];
      const rate = row.cells[rateCell]
        ? this.rate(row, rateCell, columns.unit < 0 ? power : this.rowUnit(row, columns.unit, power))
        : this.fail(row, rateCell, 'invalid-row', 'The rate is missing.', 'Write 0 if there is no traffic.');
      if (from === undefined || to === undefined || rate === undefined) continue;
      this.demands.add(from, to, rate, () => this.place(row, columns.from));
    }
    const unread = this.header.find((name, cell) => headed && name && !used.includes(cell));
    this.input.diagnostics.push(...this.demands.findings(unread && quote(unread)));
  }

  private readMatrix({ firstName, transposed }: Matrix): void {
    const { first, delimiter } = this.layout;
    const [top] = this.body();
    const indent = indentOf(top?.cells ?? []);
    const shift = 1 - firstName;
    const isTotal = (name: string) => TOTAL.test(name) && !this.isRouter(name);
    const names = this.header.slice(0, this.header.findLastIndex(Boolean) + 1);
    const across = names.map((name, cell) =>
      cell < indent + firstName || isTotal(name) ? undefined : this.router(first, cell),
    );
    const lacking = new Set(across.filter((router) => router !== undefined));
    const width = names.length + shift;
    this.checkTitle();
    const power = this.unit(firstName ? indent : -1);
    for (const row of this.body()) {
      // Editors strip the tabs at the end of a line, but a row that lacks a comma may have lost any cell.
      if (isTotal(row.cells?.[indent] ?? '') || !this.fits(row, delimiter === '\t' ? 1 : width, width)) continue;
      const down = this.router(row, indent);
      if (down !== undefined) lacking.delete(down);
      for (const [heading, other] of across.entries()) {
        const cell = heading + shift;
        if (other === undefined || (other === down && /^(x|n\/?a)$/i.test(row.cells[cell] ?? ''))) continue;
        const rate = this.faults > LIMITS.faults ? undefined : this.rate(row, cell, power);
        if (down === undefined || rate === undefined) continue;
        this.demands.add(transposed ? other : down, transposed ? down : other, rate, () => this.place(row, cell));
      }
    }
    if (lacking.size > 0 && this.faults === 0) {
      const list = listOf([...lacking].map((router) => this.input.topology.routers[router].name));
      const details = { ...this.place(first), hint: 'Check that the file is whole; a row of zeros says that it is.' };
      this.input.diagnostics.push(
        warning('matrix-not-square', `The matrix has a column but no row for ${list}.`, details),
      );
    }
    this.input.diagnostics.push(...this.demands.findings());
  }
}

/** Rates in Mbit/s at `[from * routers + to]`, from rows of demands or from a matrix. */
export function readCsv(input: TrafficFile): Float64Array {
  const { file, text, topology, trafficClass } = input;
  const layout = findLayout(text, topology.index, trafficClass);
  // Only spaces could make a table of a config, whose lines must never be shown.
  const isConfig =
    (!layout || layout.delimiter === ' ') && PLATFORMS.some((platform) => platform.recognises(text.slice(0, 2 ** 16)));
  if (layout && !isConfig) return new TableReader(input, layout).read();
  const message = isConfig
    ? 'This is a router config, not traffic.'
    : text.trim()
      ? "This file has no header that mtrgen knows, and its first rows name none of the inventory's routers."
      : 'This traffic file is empty.';
  throw new InputError(error('not-traffic', message, { position: { file, line: 1, column: 1 }, hint: FORMAT_HINT }));
}
