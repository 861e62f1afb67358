import type { TrafficClass } from '../../network/model.ts';
import { Fault, rateUnit } from '../../network/units.ts';
import { listOf, quote } from '../../network/wording.ts';
import { namesBound } from '../qualifiers.ts';
import type { SettingLines } from '../setting-lines.ts';
import type { Row } from '../tables/rows.ts';
import type { Cells, FullRow } from './cells.ts';
import { columnUnit, DEFAULT_UNIT, describeUnit, refuseUnit, unitLines } from './column-unit.ts';
import { type Columns, looksLikeTime } from './columns.ts';
import { AVERAGE, isNumber, MEASURED, wordsOf } from './headings.ts';
import { Marking } from './marking.ts';
import type { TimedMatrix } from './periods.ts';
import { Sampling } from './sampling.ts';
import { Sums } from './sums.ts';
import { bitRate, bytesUnder, isPlainRate, type Unit, unitInHeading } from './units.ts';

interface RateColumn {
  cell: number;
  trafficClass: TrafficClass | null;
  unit: Unit | undefined;
  /** Neither its heading nor anything else says what a bare number means. */
  doubtful: boolean;
}

function refuseRateColumns(cells: Cells, header: Row, columns: Columns, choice: Columns['rates'][number]): undefined {
  const { advise, settings } = cells.input;
  const first = cells.firstRow()?.cells ?? [];
  const taken = [columns.from, columns.to, columns.marking?.cell, columns.sampling, ...columns.time];
  const numeric = [...cells.header.keys()].filter((cell) => isNumber(first[cell]) && !taken.includes(cell));
  const options = choice.cells.length > 0 ? choice.cells : numeric;
  const likely =
    options.find((cell) => [AVERAGE, MEASURED].some((words) => words.test(wordsOf(cells.header[cell])))) ??
    options.find((cell) => numeric.includes(cell) && !namesBound(wordsOf(cells.header[cell]))) ??
    options[0];
  const hints = [];
  if (likely !== undefined) {
    const heading = cells.header[likely];
    const unit = unitInHeading(heading);
    const known = settings.unit || (unit ? !(unit instanceof Fault) : isPlainRate(heading));
    const role = choice.trafficClass && (settings.columns.high ?? settings.columns.low) ? choice.trafficClass : 'rate';
    const lines: SettingLines = {
      columns: { [role]: cells.columnKey(likely) },
      ...(!known && unitLines(cells, heading)),
    };
    hints.push(`If ${quote(heading)} is the traffic${known ? '' : `, in ${lines.unit}`}, ${advise(lines)}`);
  }
  if (choice.trafficClass) hints.push('If each class has a column, name them as "high" and "low" under "columns".');
  const message =
    choice.cells.length > 0
      ? `Each of the columns ${listOf(choice.cells.map((cell) => cells.columnName(cell)))} could be the rate.`
      : `No column holds ${choice.trafficClass ? `${choice.trafficClass}-priority ` : ''}rates.`;
  return cells.fail(
    header,
    choice.cells[0] ?? 0,
    'invalid-row',
    message,
    hints.join('\n') || 'Add a column headed mbps.',
  );
}

function rateColumn(cells: Cells, columns: Columns, choice: Columns['rates'][number]): RateColumn | undefined {
  const { header, units } = cells.layout;
  const { settings, flows } = cells.input;
  if (header && choice.cells.length !== 1) return refuseRateColumns(cells, header, columns, choice);
  const [cell] = choice.cells;
  const counted = settings.columns.bytes !== undefined || (columns.collector && settings.columns.rate === undefined);
  const headings = [units, header].map((row) => ({ row, cell }));
  const unit = columnUnit(
    cells,
    headings,
    counted ? (settings.unit ?? bytesUnder(cells.header[cell] ?? '')) : undefined,
  );
  if (unit === null) return undefined;
  const heading = cells.header[cell];
  const plain = !heading || isPlainRate(heading.replace(cells.input.topology.high.topology, 'high'));
  return { cell, trafficClass: choice.trafficClass, unit, doubtful: !unit && (flows || !!settings.interval || !plain) };
}

function amountOf(cells: Cells, row: FullRow, columns: Columns, rate: RateColumn): number | undefined {
  const [text, unitText] = [row.cells[rate.cell], row.cells[columns.unit]];
  if (!text)
    return cells.fail(row, rate.cell, 'invalid-row', 'The rate is missing.', 'Write 0 if there is no traffic.');
  if (unitText && !cells.input.settings.unit?.bytes) {
    const power = rateUnit(unitText) ?? new Fault('is not a unit of rate');
    if (power instanceof Fault)
      return cells.fail(row, columns.unit, 'invalid-value', `${quote(unitText)} ${power.reason}.`, power.hint);
    if (!rate.unit?.volume) return cells.amount(row, rate.cell, bitRate(power));
  }
  if (rate.doubtful && /[1-9][^a-z]*$/i.test(text)) {
    rate.doubtful = false;
    const message = `${cells.header[rate.cell] ? `The heading ${cells.columnName(rate.cell)}` : 'This file'} names no unit that mtrgen knows.`;
    refuseUnit(cells, cells.layout.header ?? row, rate.cell, message, cells.header[rate.cell] ?? '');
  }
  return cells.amount(row, rate.cell, rate.unit ?? DEFAULT_UNIT);
}

/** Why a row of a flow export gives no demand, if it gives none. */
function reasonToSkip(cells: Cells, row: FullRow, { from, to, direction, collector }: Columns): string | undefined {
  const { flows, settings } = cells.input;
  if (/^(1|e|egress)$/i.test(row.cells[direction] ?? '')) return 'recorded on the way out of a router';
  if ((flows || collector) && /^(0\.0\.0\.0|::|)$/.test(row.cells[to])) return 'with no next hop';
  if (settings.skipUnknown && !(cells.isRouter(row.cells[from]) && cells.isRouter(row.cells[to])))
    return 'of unknown routers';
  return undefined;
}

/** Rows that add up would hide a time that is not read as one, and so multiply the traffic. */
function checkUnreadTime(cells: Cells, first: Row, unread: number[]): void {
  const { settings, advise } = cells.input;
  const cell = unread.find((column) => looksLikeTime(first.cells?.[column]));
  if (cell === undefined || settings.columns.time !== undefined) return;
  const hint = [
    `If it tells periods apart, ${advise({ columns: { time: cells.columnKey(cell) } })}`,
    `If all rows are of one period, ${advise({ columns: { time: 'none' } })}`,
  ];
  cells.fail(first, cell, 'invalid-row', `The values of ${cells.columnName(cell)} look like times.`, hint.join('\n'));
}

/** pmacct writes each flow of an interval once, and to CSV with no time, so a repeat starts another interval. */
function checkBatches(cells: Cells, columns: Columns, first: Row, unread: number[]): (row: FullRow) => void {
  const keys = [columns.from, columns.to, columns.marking?.cell ?? -1, ...unread].filter(
    (cell) => !/^(packets|flows)$/i.test(cells.header[cell] ?? ''),
  );
  let watching = columns.collector?.name === 'pmacct' && columns.time.length === 0;
  return (row) => {
    if (!watching || row.line === first.line || keys.some((cell) => row.cells[cell] !== first.cells?.[cell])) return;
    watching = false;
    const message =
      'This flow is given again with no time, so the file seems to hold several intervals, which are added up.';
    cells.warn(cells.place(row), 'interval', message, 'Make "interval" the time that the whole file covers.');
  };
}

/** Reads a table with a row for each demand or flow. */
export function readRows(cells: Cells, columns: Columns): TimedMatrix[] {
  const rates = columns.rates.flatMap((choice) => rateColumn(cells, columns, choice) ?? []);
  if (rates.length < columns.rates.length) return [];
  const volume = rates[0].unit?.volume ?? false;
  if (rates.some(({ unit }) => (unit?.volume ?? false) !== volume)) {
    cells.fail(
      cells.layout.header as Row,
      rates[1].cell,
      'invalid-row',
      'One class is a rate and the other an amount.',
    );
  }
  const { from, to, time, end, records, collector } = columns;
  const marking = columns.marking && rates[0].trafficClass === null ? new Marking(cells, columns.marking) : null;
  const sampling = new Sampling(cells, columns, volume);
  const used = [
    from,
    to,
    columns.unit,
    end,
    columns.direction,
    sampling.cell,
    ...time,
    ...rates.map(({ cell }) => cell),
  ];
  if (marking && columns.marking) used.push(columns.marking.cell);
  const first = cells.firstRow();
  const unread = [...(cells.layout.header ? cells.header : (first?.cells ?? [])).entries()].flatMap(([cell, text]) =>
    text && !used.includes(cell) ? [cell] : [],
  );
  cells.leaveOutColumns(unread);
  cells.reading.how.push(
    `${collector ? `${collector.name} flows` : 'rows'} from ${cells.columnName(from)} to ${cells.columnName(to)}`,
    ...rates.map(({ cell, unit, trafficClass }) => {
      const units = columns.unit >= 0 ? `the unit in ${cells.columnName(columns.unit)}` : describeUnit(cells, unit);
      return `${trafficClass ? `${trafficClass}-priority ` : ''}traffic from ${cells.columnName(cell)}, in ${units}`;
    }),
  );
  if (first && time.length === 0 && (volume || cells.input.flows)) checkUnreadTime(cells, first, unread);

  const classed = marking !== null || rates[0].trafficClass !== null;
  const sums = new Sums(cells, { volume, classed, time, end, records, unread });
  const checkBatch = first && checkBatches(cells, columns, first, unread);
  const least = Math.max(...used.filter((cell) => !time.includes(cell))) + 1;
  const most = Math.max(least, cells.header.length, ...used.map((cell) => cell + 1));
  for (const row of cells.body()) {
    if (
      !row.cells?.[to] &&
      (cells.isTotal(row.cells?.[from]) || (!row.cells?.[from] && cells.isTotal(row.cells?.find(Boolean))))
    ) {
      sums.leaveOut('of totals', row);
      continue;
    }
    if (!cells.fits(row, least, most)) continue;
    checkBatch?.(row);
    const mark = marking?.of(row);
    if (marking && !mark) continue;
    const other = mark && !cells.input.classes.includes(mark.trafficClass);
    const skipped = other ? `of the ${mark.trafficClass} class` : reasonToSkip(cells, row, columns);
    const [source, target] = skipped ? [] : [cells.router(row, from), cells.router(row, to)];
    const ratio = sampling.of(row) ?? 1;
    const shares = other ? [] : sums.timeline.sharesOf(row);
    if (other && marking?.literal && cells.input.otherGiven) {
      sums.leaveOut(skipped as string, row);
      continue;
    }
    for (const rate of rates) {
      const figure = amountOf(cells, row, columns, rate);
      if (figure === undefined) continue;
      const [amount, trafficClass] = [figure * ratio, rate.trafficClass ?? mark?.trafficClass ?? null];
      if (skipped) sums.leaveOut(skipped, row, amount);
      else if (source !== undefined && target !== undefined) {
        sums.add(shares, { from: source, to: target, amount, trafficClass, mark: mark?.id, row, cell: from });
      }
    }
  }
  marking?.finish();
  if (first) sampling.finish(cells.place(cells.layout.header ?? first, rates[0].cell));
  return sums.finish();
}
