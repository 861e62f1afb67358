import { listOf, plural, quote } from '../../network/wording.ts';
import type { Reading } from '../reading.ts';
import { findHeader, type Place, type TableFile } from '../tables/table.ts';
import { Cells } from './cells.ts';
import type { Collector, CounterFile } from './collector.ts';
import { bare, directionOf, findNamed, isNotTraffic, unitOf } from './headings.ts';
import { channelOf, type Labels, unwanted } from './labels.ts';

const LEGEND_HINT = 'Set the panel\'s legend to "{{instance}} {{ifName}} in", and likewise for out.';
const TOWARDS = /^(to|towards?|peer|>|→)$/i;

/** A legend is a metric with its labels in braces, or free text that must name a router, an interface and a direction. */
function labelsOf(legend: string, { topology: { index } }: Collector, source: CounterFile): Labels | null {
  const [, before, inside, after] = /^([^{]*)\{(.*=.*)\}(.*)$/s.exec(legend) ?? [];
  if (inside) {
    const labels = Object.fromEntries(
      [...inside.matchAll(/(\w+)="((?:[^"\\]|\\.)*)"/g)].map((match) => match.slice(1)),
    );
    const outside = `${before} ${after}`.trim();
    return { [/^[\w:]+$/.test(before) && unitOf(before) ? '__name__' : 'counter']: outside, ...labels };
  }
  const words = legend
    .split(/[\s,;|()[\]]+/)
    .map((word) => word.replace(/^[-:]+|[-:]+$/g, ''))
    .flatMap((word) => (index.find(word) === undefined && /^[^/]+:[a-z]/i.test(word) ? word.split(/:(.*)/, 2) : word))
    .filter(Boolean);
  // An interface's description may name the far end.
  const isFar = (word: string) => index.find(word) !== undefined && TOWARDS.test(words[words.indexOf(word) - 1] ?? '');
  const router = source.router ?? words.find((word) => index.find(word) !== undefined && !isFar(word));
  const describes = (word: string) => !/\d/.test(word) && (directionOf(word) || unitOf(word) || isNotTraffic(word));
  const [counter, rest] = [true, false].map((wanted) =>
    words.filter((word) => word !== router && !isFar(word) && !!describes(word) === wanted),
  );
  const instance = router ?? rest.shift();
  const numbered = rest.filter((word) => /\d/.test(word));
  const ports = numbered.length > 0 ? numbered : rest;
  if (!instance || ports.length !== 1) return null;
  const [name] = counter.filter(isNotTraffic);
  const [queue = ''] = rest.filter((word) => word !== ports[0] && /^(high|low)$/i.test(word));
  return { instance, interface: ports[0], class: queue, counter: counter.join(' '), ...(name && { __name__: name }) };
}

/** A panel's export: a column for each series, or the older `Series;Time;Value`. Null if the file has no such header. */
export function readGrafana(file: TableFile, source: CounterFile, collector: Collector): Reading | null {
  const isLong = (cells: string[]) => /^(metric|series) time value$/.test(cells.map(bare).sort().join(' '));
  const table = findHeader(file, (cells) => isLong(cells) || (cells.length > 1 && findNamed(cells, 'time').length > 0));
  if (!table) return null;
  const headings = table.header.cells;
  const [time] = findNamed(headings, 'time');
  const legendColumn = isLong(headings) ? headings.findIndex((heading) => /^(metric|series)$/.test(bare(heading))) : -1;
  const values = [...headings.keys()].filter(
    (column) => column !== time && column !== legendColumn && headings[column],
  );

  const skipped = new Set<string>();
  const series = new Map<string, ReturnType<typeof channelOf>>();
  const seriesOf = (legend: string, place: () => Place) => {
    if (series.has(legend)) return series.get(legend);
    const labels = labelsOf(legend, collector, source);
    const reason = labels && unwanted(labels);
    const message = `The series ${quote(legend)} does not name one router and one interface.`;
    if (reason) skipped.add(reason);
    if (!labels) collector.findings.fail(message, place(), LEGEND_HINT);
    series.set(legend, labels && !reason ? channelOf(labels, source, collector, place()) : undefined);
    return series.get(legend);
  };
  const reader = new Cells(table, source, collector, values, [time]);
  for (const { row, cells, time } of reader.rows()) {
    for (const column of values) {
      const found =
        legendColumn < 0
          ? seriesOf(headings[column], () => table.place(table.header, column))
          : seriesOf(cells[legendColumn], () => table.place(row, legendColumn));
      // Series that were polled at different moments are joined with empty cells.
      const point = found && cells[column] && reader.point(row, column, found.unit, time);
      if (point) collector.add(found.channel, point);
    }
  }
  const units = new Set(
    [...series.values()].flatMap((found) => (found ? (found.unit?.name ?? "each cell's unit") : [])),
  );
  return {
    file: source.file,
    how: [`an export of ${plural(series.size, 'series', 'series')} from Grafana, in ${listOf([...units])}`],
    leftOut: [...reader.leftOut, ...(skipped.size > 0 ? [`series of ${listOf([...skipped])}`] : [])],
  };
}
