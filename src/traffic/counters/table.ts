import { Fault } from '../../network/units.ts';
import { listOf, quote } from '../../network/wording.ts';
import { namesBound } from '../qualifiers.ts';
import type { Reading } from '../reading.ts';
import { findHeader, type HeadedTable, type TableFile } from '../tables/table.ts';
import { stateHint } from './advice.ts';
import { Cells, unitFor } from './cells.ts';
import type { Collector, CounterFile } from './collector.ts';
import {
  BYTE_COUNT,
  bare,
  DIRECTIONS,
  type Direction,
  directionOf,
  findNamed,
  isNotTraffic,
  type Unit,
  unitOf,
  wordsOf,
} from './headings.ts';

interface ValueColumn {
  column: number;
  /** Undefined where each row states its own. */
  direction: Direction | undefined;
  unit: Unit | undefined;
}

const ALL_TRAFFIC = /^(|-|all|total|both|any)$/i;

function columnsNamed(headings: string[], { columns }: CounterFile, thing: Parameters<typeof findNamed>[1]): number[] {
  const stated = columns?.[thing];
  return stated === undefined ? findNamed(headings, thing) : columnCalled(headings, stated);
}

function columnCalled(headings: string[], name: string): number[] {
  return [headings.findIndex((heading) => heading.toLowerCase() === name.toLowerCase())].filter((index) => index >= 0);
}

/** A rate is preferred to a count beside it, as in an export from LibreNMS, and either to a heading with no unit. */
function candidates(headings: string[], fits: (heading: string) => boolean): number[] {
  const found = [...headings.keys()].filter((column) => fits(headings[column]) && !isNotTraffic(headings[column]));
  const units = found.map((column) => unitOf(headings[column]));
  const ranked = [found.filter((_, i) => units[i]?.mbps), found.filter((_, i) => units[i]), found];
  const isBound = (column: number) => namesBound(wordsOf(headings[column]).join(' '));
  return ranked.find((columns) => !columns.every(isBound)) ?? found;
}

function valueColumns(table: HeadedTable, source: CounterFile, { findings }: Collector): ValueColumn[] | undefined {
  const headings = table.header.cells;
  const place = (column?: number) => table.place(table.header, column);
  const columnsHint = stateHint(source, { columns: { ...source.columns, in: 'HEADING', out: 'HEADING' } });
  let groups = DIRECTIONS.map((direction): [Direction | undefined, number[]] => {
    const stated = source.columns?.[direction];
    const fits = (heading: string) => directionOf(heading) === direction;
    return [direction, stated === undefined ? candidates(headings, fits) : columnCalled(headings, stated)];
  }).filter(([, columns]) => columns.length > 0);
  if (groups.length === 0) {
    const columns = candidates(
      headings,
      (heading) => !!unitOf(heading) || /^(value|rate|traffic)$/.test(bare(heading)),
    );
    if (columns.length === 0) return findings.fail('No heading names traffic in or out.', place(), columnsHint);
    const byRow = headings.map(bare).includes('direction');
    if (!byRow && !source.direction) {
      const message = `The heading ${quote(headings[columns[0]])} does not say whether the traffic is in or out.`;
      return findings.fail(message, place(columns[0]), stateHint(source, { direction: 'out' }));
    }
    groups = [[byRow ? undefined : source.direction, columns]];
  }
  const chosen = groups.map(([direction, [column, ...rivals]]): ValueColumn | undefined => {
    if (rivals.length > 0) {
      const names = listOf([column, ...rivals].map((rival) => quote(headings[rival])));
      return findings.fail(`Each of ${names} could be the traffic.`, place(column), columnsHint);
    }
    const unit = unitFor(headings[column], source);
    if (!(unit instanceof Fault)) return { column, direction, unit };
    return findings.fail(`The column ${quote(headings[column])} ${unit.reason}.`, place(column), unit.hint);
  });
  return chosen.every((value) => value !== undefined) ? chosen : undefined;
}

/** Beside a device or a source, a "target" is the link's far end. Only beside an exporter's "instance" is it the router. */
function routerColumns(headings: string[], source: CounterFile): number[] {
  const columns = columnsNamed(headings, source, 'router');
  const near = columns.filter((column) => bare(headings[column]) !== 'target');
  return near.some((column) => bare(headings[column]) !== 'instance') ? near : columns;
}

/** What a row's cell in the column "unit" says. A number there is a Junos logical unit. */
function unitInRow(text: string, source: CounterFile): Unit | Fault | undefined {
  if (/^\d*$/.test(text)) return undefined;
  return (unitOf(text) && unitFor(text, source)) ?? new Fault('is not known', 'Write bit/s, Mbit/s, byte/s or bytes.');
}

/** IF-MIB's ifInOctets and ifOutOctets have 32 bits, though some monitors keep 64 under those names. */
function checkWidth(table: HeadedTable, { column, unit }: ValueColumn, { findings }: Collector): void {
  const heading = table.header.cells[column];
  if (unit !== BYTE_COUNT || !/^if(in|out)octets$/.test(bare(heading))) return;
  for (const { cells } of table.body()) if (Number(cells?.[column]?.replace(/\D/g, '')) >= 2 ** 32) return;
  const message = `${quote(heading)} has 32 bits. Above 114 Mbit/s it wraps unseen within five minutes, and the rate reads too low.`;
  findings.warn(
    'counter-gap',
    'width',
    'column',
    message,
    table.place(table.header, column),
    'Export ifHCInOctets and ifHCOutOctets.',
  );
}

function timeColumns(headings: string[], source: CounterFile): number[] {
  const apart = ['date', 'time'].map((name) => headings.map(bare).indexOf(name));
  return !source.columns?.time && !apart.includes(-1) ? apart : columnsNamed(headings, source, 'time').slice(0, 1);
}

/** A table with a row for each interface, or null if the file has no such header. */
export function readTable(file: TableFile, source: CounterFile, collector: Collector): Reading | null {
  const table = findHeader(file, (cells) => {
    const [routers, [port]] = [columnsNamed(cells, source, 'router'), columnsNamed(cells, source, 'interface')];
    return (
      cells.length > 1 &&
      port !== undefined &&
      (routers.length > 0 || source.router !== undefined || cells.some(directionOf))
    );
  });
  if (!table) return null;
  const { findings } = collector;
  const headings = table.header.cells;
  const reading: Reading = { file: source.file, how: ['a table of interfaces'], leftOut: [] };
  const absent = Object.values(source.columns ?? {}).filter((name) => columnCalled(headings, name).length === 0);
  for (const name of absent) findings.fail(`No column is headed ${quote(name)}.`, table.place(table.header));
  const values = absent.length === 0 && valueColumns(table, source, collector);
  if (!values) return reading;

  for (const value of values) checkWidth(table, value, collector);
  const routers = routerColumns(headings, source);
  if (routers.length === 0 && source.router === undefined) {
    const hint = `${stateHint(source, { router: 'NAME' })} For several routers, head their column "router".`;
    findings.fail('No column names the router.', table.place(table.header), hint);
    return reading;
  }
  const headed = values.every(({ column }) => unitOf(headings[column]));
  const units = headed ? -1 : headings.findIndex((heading) => /^units?$/.test(bare(heading)));
  const [[port], [queue]] = [columnsNamed(headings, source, 'interface'), columnsNamed(headings, source, 'class')];
  const [times, way] = [timeColumns(headings, source), headings.map(bare).indexOf('direction')];
  const valued = values.map(({ column }) => column);
  const reader = new Cells(table, source, collector, valued, times);
  for (const { row, cells, time } of reader.rows()) {
    const names = source.router === undefined ? routers.map((column) => cells[column]) : [source.router];
    if (!cells[port] || !names.some(Boolean)) {
      findings.fail(`This row names no ${cells[port] ? 'router' : 'interface'}.`, table.place(row));
      continue;
    }
    const router = collector.findRouter(names, () => table.place(row, routers[0]));
    if (router === undefined) continue;
    const label = queue === undefined || ALL_TRAFFIC.test(cells[queue]) ? null : cells[queue];
    const own = unitInRow(cells[units] ?? '', source);
    if (own instanceof Fault) {
      findings.fail(`The unit ${quote(cells[units])} ${own.reason}.`, table.place(row, units), own.hint);
      continue;
    }
    for (const { column, unit, direction = directionOf(cells[way]) } of values) {
      if (!direction) findings.fail(`The direction ${quote(cells[way])} is neither in nor out.`, table.place(row, way));
      // Queues count only what is sent.
      if (!direction || (label !== null && direction === 'in' && !cells[column])) continue;
      const point = reader.point(row, column, own ?? unit, time);
      if (point) collector.add({ router, interface: cells[port], direction, queue: label }, point);
    }
  }

  for (const { column, unit, direction = 'in and out' } of values) {
    reading.how.push(
      `traffic ${direction} from ${quote(headings[column])} in ${unit?.name ?? `the unit of each ${units < 0 ? 'cell' : 'row'}`}`,
    );
  }
  reading.leftOut.push(...reader.leftOut);
  const used = [...routers, port, queue, way, units, ...times, ...valued];
  const unused = headings.filter((heading, column) => heading && !used.includes(column));
  if (unused.length > 0) reading.leftOut.push(`the column${unused.length > 1 ? 's' : ''} ${listOf(unused.map(quote))}`);
  return reading;
}
