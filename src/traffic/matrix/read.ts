import { error, InputError } from '../../network/diagnostics.ts';
import { capacityByRouter, nodeCount } from '../../network/layout.ts';
import { didYouMean, formatRate, listOf, quote } from '../../network/wording.ts';
import { PLATFORMS } from '../../platforms/registry.ts';
import type { Reading } from '../reading.ts';
import type { Row } from '../tables/rows.ts';
import { Cells, FORMAT_HINT, routerIn } from './cells.ts';
import { likelyCollector } from './collectors.ts';
import type { IsRouter } from './columns.ts';
import { readGrid } from './grid.ts';
import { findColumn, isNumber } from './headings.ts';
import type { TrafficFile } from './input.ts';
import { findLayout } from './layout.ts';
import type { TimedMatrix } from './periods.ts';
import { readRows } from './rows.ts';

function notTraffic(file: string, message: string, hint = FORMAT_HINT, line = 1): InputError {
  return new InputError(error('not-traffic', message, { position: { file, line, column: 1 }, hint }));
}

/** Headings are quoted only from above a row of traffic, since any other file could hold secrets. */
function unknownLayout({ source, advise }: TrafficFile, isRouter: IsRouter): InputError {
  for (const delimiter of source.delimiters) {
    const rows = source.firstRows(delimiter);
    const collector = likelyCollector(rows[0]?.cells ?? []);
    if (collector) {
      return notTraffic(
        source.file,
        `This ${collector.name} export lacks the router or the BGP next hop.`,
        collector.advice,
      );
    }
    const isTraffic = ({ cells }: Row) => cells && cells.filter(isRouter).length > 1 && cells.some(isNumber);
    const at = delimiter === ' ' ? -1 : rows.findIndex(isTraffic);
    const cells = rows[at]?.cells;
    if (!cells) continue;
    const headings = rows[0].cells?.length === cells.length && at > 0 ? rows[0].cells : rows[at - 1]?.cells;
    const ends = [...cells.keys()].filter((cell) => isRouter(cells[cell]));
    const nameOf = (cell: number) => headings?.[cell] || String(cell + 1);
    const [from, to] = ends.map(nameOf);
    const rate = !headings && { rate: nameOf(cells.findLastIndex(isNumber)) };
    const hint = `If traffic goes from ${quote(from)} to ${quote(to)}, ${advise({ columns: { from, to, ...rate } })}`;
    return notTraffic(
      source.file,
      'This file does not say which columns are "from" and "to".',
      hint,
      Math.max(rows[Math.max(at - 1, 0)].line, 1),
    );
  }
  return notTraffic(source.file, "This file starts with neither a known header nor the inventory's routers.");
}

function checkStatedColumns(cells: Cells): void {
  const first = cells.layout.header ?? cells.firstRow();
  const headings = cells.layout.header ? cells.header : (first?.cells?.map(() => '') ?? []);
  for (const [role, name] of Object.entries(cells.input.settings.columns)) {
    if (!first || /^none$/i.test(name) || findColumn(headings, name) >= 0) continue;
    const known = headings.filter(Boolean);
    const hint =
      didYouMean(name, known) ??
      (known.length > 0
        ? `Its columns are ${listOf(known.map(quote), 20)}.`
        : 'With no header, give its position, from 1.');
    cells.fail(
      first,
      0,
      'invalid-row',
      `The inventory names the column ${quote(name)} as "${role}", but this file has none.`,
      hint,
    );
  }
}

/** More than this many times what a router's links can carry is no overload, but a wrong unit. */
const IMPLAUSIBLE = 2;

function checkCapacity(cells: Cells, periods: TimedMatrix[]): void {
  const { topology, source } = cells.input;
  const { routers } = topology;
  const [capacity, size] = [capacityByRouter(topology), nodeCount(topology)];
  for (const { high, low, name } of periods) {
    for (const [router, room] of capacity.entries()) {
      let sent = 0;
      for (let pair = router * size; pair < (router + 1) * size; pair++) sent += high[pair] + low[pair];
      if (room === 0 || sent <= IMPLAUSIBLE * room) continue;
      const message = `${routers[router].name} sends ${formatRate(sent)}${name ? ` in ${quote(name)}` : ''}, but its links carry ${formatRate(room)} in all.`;
      const hint = 'Check the unit, the interval and the sampling ratio: "mtrgen validate" says how the file was read.';
      cells.warn({ position: { file: source.file } }, 'implausible-traffic', message, hint);
      return;
    }
  }
}

/** The matrices in rows of demands, a flow export or a grid: one, one for each of its times, or none if it is faulty or empty. */
export function readMatrices(input: TrafficFile): { periods: TimedMatrix[]; reading: Reading } {
  const { file, head, sheets: [sheet, ...others] = [] } = input.source;
  if (!head.trim()) throw notTraffic(file, 'This traffic file is empty.');
  // Any line of a config may hold a secret, so none is looked at, let alone shown.
  if (PLATFORMS.some((platform) => platform.recognises(head.slice(0, 2 ** 16)))) {
    throw notTraffic(file, 'This is a router config, not traffic.');
  }
  const isRouter: IsRouter = (cell) => routerIn(input, cell) !== undefined;
  const layout = findLayout(input, isRouter);
  if (!layout) throw unknownLayout(input, isRouter);
  const cells = new Cells(input, layout);
  const { shape, header } = layout;
  checkStatedColumns(cells);
  if (cells.faults > 0) return { periods: [], reading: cells.reading };
  cells.checkTitle();
  const periods = shape.kind === 'rows' ? readRows(cells, shape) : readGrid(cells, header as Row, shape);
  if (sheet !== undefined) cells.reading.how[0] += ` on the sheet ${quote(sheet)}`;
  for (const other of others) cells.reading.leftOut.push(`the sheet ${quote(other)}`);
  if (!cells.firstRow())
    cells.warn({ position: { file, line: 1 } }, 'no-traffic', 'This file has a header and no traffic.');
  checkCapacity(cells, periods);
  return { periods, reading: cells.reading };
}
