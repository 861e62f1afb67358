import { error, InputError, warning } from '../../network/diagnostics.ts';
import { Fault, rateUnit } from '../../network/units.ts';
import { listOf, quote } from '../../network/wording.ts';
import { PLATFORMS } from '../../platforms/registry.ts';
import { Demands } from '../demands.ts';
import type { Row } from '../tables/rows.ts';
import { isNumber } from './headings.ts';
import { type Columns, findLayout, type Matrix } from './layout.ts';
import { FORMAT_HINT, type FullRow, NOTHING, Table, type TrafficFile } from './table.ts';

function isOwnClass(table: Table, row: FullRow, cell: number): boolean {
  const name = row.cells[cell].toLowerCase();
  if (name !== 'high' && name !== 'low') {
    table.fail(row, cell, 'invalid-value', `The class must be high or low, not ${quote(row.cells[cell])}.`);
  }
  return name === table.input.trafficClass;
}

function unitOfRow(table: Table, row: FullRow, cell: number): number | undefined {
  const text = row.cells[cell];
  const unit = text ? (rateUnit(text) ?? new Fault('is not a unit of rate')) : undefined;
  if (!(unit instanceof Fault)) return unit;
  return table.fail(row, cell, 'invalid-value', `${quote(text)} ${unit.reason}.`, unit.hint);
}

function refuseRateColumns(table: Table, header: Row, { rates }: Columns): void {
  const message =
    rates.length > 0
      ? `Each of the columns ${listOf(rates.map((cell) => quote(table.header[cell])))} could be the rate.`
      : `No column holds ${table.input.trafficClass}-priority rates.`;
  table.fail(header, rates[0] ?? 0, 'invalid-row', message, 'Keep one column of rates, headed mbps.');
}

function readRows(table: Table, columns: Columns, demands: Demands): void {
  const { header, units } = table.layout;
  if (header && columns.rates.length !== 1) {
    refuseRateColumns(table, header, columns);
    return;
  }
  const [rateCell] = columns.rates;
  const power = table.unitAt(units, rateCell) ?? table.unitAt(header, rateCell) ?? table.titleUnit();
  const used = [columns.from, columns.to, rateCell, columns.unit, columns.trafficClass];
  const least = Math.max(...used) + 1;
  for (const row of table.body()) {
    if (!row.cells?.[columns.to] && table.isTotal(row.cells?.[columns.from])) continue;
    if (!table.fits(row, least, Math.max(least, table.header.length))) continue;
    if (columns.trafficClass >= 0 && !isOwnClass(table, row, columns.trafficClass)) continue;
    const [from, to] = [table.router(row, columns.from), table.router(row, columns.to)];
    const rate = row.cells[rateCell]
      ? table.rate(row, rateCell, unitOfRow(table, row, columns.unit) ?? power)
      : table.fail(row, rateCell, 'invalid-row', 'The rate is missing.', 'Write 0 if there is no traffic.');
    if (from === undefined || to === undefined || rate === undefined) continue;
    demands.add(from, to, rate, () => table.place(row, columns.from));
  }
  const unread = table.header.find((name, cell) => name && !used.includes(cell));
  table.input.diagnostics.push(...demands.findings(unread && quote(unread)));
}

/** Of the headings that name no router, those above words and no numbers. The rest are mistyped routers. */
function remarkColumns(table: Table, strangers: number[], shift: number): Set<number> {
  const [worded, numbered] = [new Set<number>(), new Set<number>()];
  for (const { cells } of strangers.length > 0 ? table.body() : []) {
    if (!cells) break;
    for (const heading of strangers) {
      const text = cells[heading + shift] ?? '';
      if (!NOTHING.test(text)) (isNumber(text) ? numbered : worded).add(heading);
    }
  }
  return new Set([...worded].filter((heading) => !numbered.has(heading)));
}

function matrixColumns(table: Table, header: Row, { labels, shift }: Matrix) {
  const headings = [...table.header.keys()].filter(
    (heading) => heading + shift !== labels && !table.isTotal(table.header[heading]),
  );
  const strangers = headings.filter((heading) => !table.isRouter(table.header[heading]));
  const remarks = remarkColumns(table, strangers, shift);
  const indent = Math.min(labels, table.header.findIndex(Boolean));
  const power = (shift ? undefined : table.unitAt(header, labels)) ?? table.titleUnit();
  return headings.flatMap((heading) => {
    const router = heading < indent || remarks.has(heading) ? undefined : table.router(header, heading);
    const cell = heading + shift;
    return router === undefined ? [] : [{ router, cell, power: table.unitAt(table.layout.units, cell) ?? power }];
  });
}

function readMatrix(table: Table, header: Row, matrix: Matrix, demands: Demands): void {
  const { labels, shift, transposed } = matrix;
  const { topology, diagnostics } = table.input;
  const columns = matrixColumns(table, header, matrix);
  const lacking = new Set(columns.map(({ router }) => router));
  const width = Math.max(table.header.length + shift, labels + 1);
  // Editors strip the tabs at the end of a line, but a row that lacks a comma may have lost any cell.
  const least = table.layout.delimiter === '\t' ? labels + 1 : width;
  for (const row of table.body()) {
    if (table.isTotal(row.cells?.[labels]) || !table.fits(row, least, width)) continue;
    const own = table.router(row, labels);
    if (own !== undefined) lacking.delete(own);
    for (const { router, cell, power } of columns) {
      if (router === own && /^(x|n\/?a)$/i.test(row.cells[cell] ?? '')) continue;
      const rate = table.rate(row, cell, power);
      if (own === undefined || rate === undefined) continue;
      demands.add(transposed ? router : own, transposed ? own : router, rate, () => table.place(row, cell));
    }
  }
  if (lacking.size > 0) {
    const names = listOf([...lacking].map((router) => topology.routers[router].name));
    const details = { ...table.place(header), hint: 'Check that the file is whole; a row of zeros says that it is.' };
    diagnostics.push(warning('matrix-not-square', `The matrix has a column but no row for ${names}.`, details));
  }
  diagnostics.push(...demands.findings());
}

function notTraffic(file: string, message: string): InputError {
  return new InputError(error('not-traffic', message, { position: { file, line: 1, column: 1 }, hint: FORMAT_HINT }));
}

/** Rates in Mbit/s at `[from * routers + to]`, from rows of demands or from a matrix. */
export function readCsv(input: TrafficFile): Float64Array {
  const { source, topology, trafficClass, diagnostics } = input;
  const { file, head: text } = source;
  if (!text.trim()) throw notTraffic(file, 'This traffic file is empty.');
  // Any line of a config may hold a secret, so none is looked at, let alone shown.
  if (PLATFORMS.some((platform) => platform.recognises(text.slice(0, 2 ** 16)))) {
    throw notTraffic(file, 'This is a router config, not traffic.');
  }
  const layout = findLayout(source, topology.index, trafficClass);
  if (!layout) throw notTraffic(file, "This file starts with neither a known header nor the inventory's routers.");
  const table = new Table(input, layout);
  const demands = new Demands(topology);
  const { shape, header } = layout;
  table.checkTitle();
  if (shape.kind === 'rows') readRows(table, shape, demands);
  else if (header) readMatrix(table, header, shape, demands);
  if (table.body().next().done) {
    diagnostics.push(warning('no-traffic', 'This file has a header and no traffic.', { position: { file, line: 1 } }));
  }
  return demands.rates;
}
