import { Fault, type Notation, notationOf, parseRate } from '../../network/units.ts';
import { quote } from '../../network/wording.ts';
import type { Row } from '../tables/rows.ts';
import type { HeadedTable } from '../tables/table.ts';
import { parseTimes, type Time } from '../times.ts';
import { unitHint } from './advice.ts';
import { type Collector, type CounterFile, type Point, pointOf } from './collector.ts';
import { type Unit, unitOf } from './headings.ts';

const MISSING = /^(|[+-]?nan|[+-]?inf(inity)?|#?n\/?a|null|none|nil|undefined|no data|-+|–|\?|U)$/i;
const NO_UNIT = new Fault('has no unit, and nor has its heading');
const PERIOD_NAME = /^\p{L}[\p{L} _-]{0,30}\d{0,2}$/u;
const MBPS: Unit = { name: 'Mbit/s', mbps: 1 };
/** Read as rates are, but scaled down by this power of ten, since a 64-bit count is far above any rate. */
const SCALE = 12;

/** In `unit`, unless the cell has its own. */
function parseCell(text: string, notation: Notation, unit: Unit | undefined): [number, Unit] | Fault {
  if (MISSING.test(text)) return [Number.NaN, unit ?? MBPS];
  const [, number, suffix] = /^(.*[\d.]) ?([a-z][a-z/ ]*)$/i.exec(text) ?? [text, text];
  const own = suffix === undefined ? unit : unitOf(suffix);
  if (suffix !== undefined && own?.mbps === undefined) {
    const rate = unit && !unit.name.endsWith('bit/s') ? new Fault('is not a plain number') : parseRate(text, notation);
    return rate instanceof Fault ? rate : [rate, MBPS];
  }
  const scaled = parseRate(number, notation, -SCALE);
  if (scaled instanceof Fault) return /ambiguous|negative/.test(scaled.reason) ? scaled : new Fault('is not a number');
  if (!own) return NO_UNIT;
  if (own.mbps !== undefined) return [Number((scaled * 10 ** SCALE).toPrecision(15)), own];
  return /^[\d.,]{1,11}e/i.test(number) && scaled > 0
    ? new Fault('has lost the digits by which a count of bytes grows', 'Export the counters without a spreadsheet.')
    : [Math.round(scaled * 10 ** SCALE), own];
}

/** What a file's heading and the inventory together say. Only the inventory knows that a query made a rate of a count. */
export function unitFor(heading: string, { unit: stated }: CounterFile): Unit | Fault | undefined {
  const own = unitOf(heading);
  if (own?.mbps === undefined || !stated || stated.mbps === own.mbps) return stated ?? own;
  return new Fault(`is in ${own.name}, but the inventory states ${stated.name}`, 'Remove "unit" from the inventory.');
}

function isTotal(cells: string[], { topology }: Collector): boolean {
  const first = cells.find(Boolean) ?? '';
  return /^(grand )?(totals?|sum):?$/i.test(first) && topology.index.find(first) === undefined;
}

/** Reads the values and times of one table, all of which share one way of writing numbers and dates. */
export class Cells {
  readonly leftOut: string[] = [];
  private readonly source: CounterFile;
  private readonly table: HeadedTable;
  private readonly collector: Collector;
  private readonly notation: Notation;
  private readonly timeColumns: number[];
  private readonly times: Map<string, Time | Fault>;

  /** A date and a time of day may be in two `timeColumns`. */
  constructor(table: HeadedTable, source: CounterFile, collector: Collector, values: number[], timeColumns: number[]) {
    this.source = source;
    this.table = table;
    this.collector = collector;
    this.timeColumns = timeColumns;
    const times = new Set<string>();
    let notation: Notation | null = null;
    for (const { cells } of table.body()) {
      if (!cells) continue;
      if (timeColumns.length > 0) times.add(this.timeText(cells));
      for (const column of values) notation ??= notationOf(cells[column] ?? '');
    }
    this.notation = notation ?? (table.delimiter === ';' ? 'unknown' : 'plain');
    this.times = [...times].every((text) => PERIOD_NAME.test(text))
      ? new Map([...times].map((name) => [name, collector.periodNamed(name)]))
      : parseTimes(times, source.dates);
  }

  private timeText(cells: string[]): string {
    return this.timeColumns.map((column) => cells[column] ?? '').join(' ');
  }

  /** The rows that have a cell for each heading and, if there is a time column, a time. */
  *rows(): Generator<{ row: Row; cells: string[]; time: Time | null }> {
    const { table, collector, timeColumns } = this;
    const width = table.header.cells.findLastIndex(Boolean) + 1;
    for (const row of table.body()) {
      const { cells } = row;
      if (cells?.every((cell) => /^([-=+:]*|```\w*)$/.test(cell))) continue;
      if (cells && isTotal(cells, collector)) {
        this.leftOut.push(`the total on line ${row.line}`);
        continue;
      }
      if (!cells || cells.length < width || cells.slice(width).some(Boolean)) {
        const message = cells
          ? `This row has ${cells.length} cells, and the header ${width}.`
          : 'A quote is not closed.';
        collector.findings.fail(message, table.place(row));
        continue;
      }
      const time = this.times.get(this.timeText(cells)) ?? null;
      if (time instanceof Fault) {
        const message = `The time ${quote(this.timeText(cells))} ${time.reason}.`;
        collector.findings.fail(message, table.place(row, timeColumns[0]), time.hint);
      } else yield { row, cells, time };
    }
  }

  point(row: Row, column: number, unit: Unit | undefined, time: Time | null): Point | undefined {
    const text = row.cells?.[column] ?? '';
    const value = parseCell(text, this.notation, unit);
    const fail = (message: string, hint?: string) =>
      this.collector.findings.fail(message, this.table.place(row, column), hint);
    if (value === NO_UNIT)
      return fail(`A value under ${quote(this.table.header.cells[column])} ${NO_UNIT.reason}.`, unitHint(this.source));
    if (value instanceof Fault) return fail(`${quote(text)} ${value.reason}.`, value.hint);
    if (time?.name && value[1].mbps === undefined)
      return fail(`A count of bytes needs the time of its reading, not ${quote(time.name)}.`);
    return pointOf(...value, time, { file: this.source.file, line: row.line });
  }
}
