import { CLASSES, type TrafficClass } from '../../network/model.ts';
import { Fault, rateUnit } from '../../network/units.ts';
import { namesBound } from '../qualifiers.ts';
import { parseTime } from '../times.ts';
import { type Collector, collectorOf, columnNamed } from './collectors.ts';
import {
  AVERAGE,
  FROM,
  findColumn,
  isNumber,
  MEASURED,
  NOT_TRAFFIC,
  namesEnd,
  RATE,
  TIMES,
  TO,
  wordsOf,
} from './headings.ts';
import type { Role, TrafficFile } from './input.ts';
import { resemblesUnit, type Unit, unitInHeading } from './units.ts';

/** Which cell of a row holds what; -1 where there is no such column. */
export interface Columns {
  kind: 'rows';
  collector: Collector | undefined;
  from: number;
  to: number;
  /** The columns that could hold a class's traffic, or with no class, all traffic. Each needs just one. */
  rates: { trafficClass: TrafficClass | null; cells: number[] }[];
  unit: number;
  marking: { cell: number; kind: 'class' | 'dscp' | 'tos' } | null;
  /** A time, or a date and a time. */
  time: number[];
  /** Where `time` is the start of a single flow: its end. */
  end: number;
  /** Rows are single flows, each at a time of its own. */
  records: boolean;
  sampling: number;
  direction: number;
}

export type IsRouter = (cell: string | undefined) => boolean;

/** The column that the inventory gives a role: undefined if it gives none, and -1 if it says "none". */
function statedColumn({ settings }: TrafficFile, headings: readonly string[], role: Role): number | undefined {
  const name = settings.columns[role];
  return name === undefined ? undefined : findColumn(headings, name);
}

export function timeColumns(input: TrafficFile, headings: string[], next: string[]): number[] {
  const stated = statedColumn(input, headings, 'time');
  if (stated === -1) return [];
  const words = headings.map(wordsOf);
  const found = TIMES.map((pattern) => words.findIndex((word) => pattern.test(word)));
  const [time, date] = [stated ?? found.find((cell) => cell >= 0), found.at(-1) ?? -1];
  if (time === undefined) return [];
  return date >= 0 && date !== time && /^\d\d?(:|$)/.test(next[time] ?? '') ? [date, time] : [time];
}

/** Holds a date and a time of day, whatever its heading. */
export function looksLikeTime(cell = ''): boolean {
  return (
    /\d:\d\d|^1[5-9]\d{8}(\d{3})?$/.test(cell) &&
    !(parseTime(cell, 'day-first') instanceof Fault && parseTime(cell) instanceof Fault)
  );
}

function unitOf(heading: string): Unit | undefined {
  const unit = unitInHeading(heading);
  return unit instanceof Fault ? undefined : unit;
}

function plainRates(headings: string[], free: number[]): number[] {
  const hasUnit = (cell: number) => unitOf(headings[cell]) !== undefined;
  const bytes = free.filter((cell) => unitOf(headings[cell])?.bytes);
  const named = free.filter((cell) => !bytes.includes(cell) && (hasUnit(cell) || RATE.test(wordsOf(headings[cell]))));
  // Beside a count of bytes, a bare "rate" may be the sampling ratio.
  return named.some(hasUnit) ? named : [...bytes, ...named];
}

/** Whether another column of figures could be the traffic, though only `own` is headed as a rate. */
function mayOutrank(other: string, own: string): boolean {
  return (
    namesBound(wordsOf(own)) ||
    (/\b(bandwidth|bw|speed)\b/.test(wordsOf(own)) && MEASURED.test(wordsOf(other))) ||
    (!unitOf(own) && resemblesUnit(other))
  );
}

function rateColumns(input: TrafficFile, headings: string[], next: string[], others: number[]): Columns['rates'] {
  const words = headings.map(wordsOf);
  const likely = others.filter((cell) => !NOT_TRAFFIC.test(words[cell]));
  // "Utilisation (Mbit/s)" is traffic after all, where nothing else can be.
  const withUnits = others.filter((cell) => unitOf(headings[cell]));
  const unrivalled = plainRates(headings, likely).length === 0 && !likely.some((cell) => isNumber(next[cell]));
  const free = unrivalled && withUnits.length > 0 ? withUnits : likely;
  const named = (pattern: RegExp) => free.filter((cell) => pattern.test(words[cell]));
  let byClass = { high: named(/\bhigh\b/), low: named(/^(?!.*\bhigh\b).*\blow\b/) };
  const topology = new RegExp(`\\b(${wordsOf(input.topology.high.topology)})\\b`);
  const byName = { high: named(topology), low: named(/\b(best ?effort|be|default)\b/) };
  if (byName.high.length > 0 && byName.low.length > 0 && byClass.high.length + byClass.low.length === 0)
    byClass = byName;

  const rest = free.filter((cell) => CLASSES.every((trafficClass) => !byClass[trafficClass].includes(cell)));
  const plain = plainRates(headings, rest);
  if (rest.length === free.length) {
    const isRival = (cell: number) =>
      isNumber(next[cell]) && plain.every((own) => mayOutrank(headings[cell], headings[own]));
    return [{ trafficClass: null, cells: plain.length > 0 ? [...new Set([...plain, ...rest.filter(isRival)])] : rest }];
  }
  // Beside a mean, "low" and "high" are more likely its range than the classes.
  const rivals = rest.filter(
    (cell) => (plain.includes(cell) || AVERAGE.test(words[cell])) && !/\b(total|sum|both|all)\b/.test(words[cell]),
  );
  return input.classes.map((trafficClass) => ({ trafficClass, cells: [...rivals, ...byClass[trafficClass]] }));
}

function statedRates(input: TrafficFile, headings: string[]): Columns['rates'] | undefined {
  const cellsOf = (role: Role) => [statedColumn(input, headings, role) ?? -1].filter((cell) => cell >= 0);
  if (CLASSES.some((trafficClass) => cellsOf(trafficClass).length > 0)) {
    return input.classes.map((trafficClass) => ({ trafficClass, cells: cellsOf(trafficClass) }));
  }
  const cells = [...cellsOf('rate'), ...cellsOf('bytes')];
  return cells.length > 0 ? [{ trafficClass: null, cells }] : undefined;
}

const MARKINGS = {
  class: /^(traffic |forwarding |qos |service )?class( name| of service)?$|^(traffic )?priority$/,
  dscp: /^(ip |src |source )?(dscp|diff ?serv)( (value|name|code ?point))?$/,
  tos: /^(ip ?|src |source )?(tos|type of service)( byte)?$|^ip class of service$/,
};

/** Where a file gives both classes, one of its columns has to tell them apart, so a looser heading will do. */
const LOOSE_MARKINGS = { class: /^(cos|qos|queue|phb)( name)?$/, dscp: /\bdscp\b/, tos: /\btos\b/ };

function markingColumn(input: TrafficFile, headings: string[], collector?: Collector): Columns['marking'] {
  const kinds = ['class', 'dscp', 'tos'] as const;
  const stated = kinds.map((kind) => ({ kind, cell: statedColumn(input, headings, kind) }));
  // pmacct's "class" is the application.
  const found = collector
    ? [{ kind: 'tos' as const, cell: columnNamed(headings, collector.tos) }]
    : [MARKINGS, ...(input.classes.length > 1 ? [LOOSE_MARKINGS] : [])].flatMap((patterns) =>
        kinds.map((kind) => ({
          kind,
          cell: headings.findIndex((heading) => patterns[kind].test(wordsOf(heading)) && !unitOf(heading)),
        })),
      );
  for (const { kind, cell = -1 } of [...stated, ...found]) {
    if (cell >= 0 && stated[kinds.indexOf(kind)].cell !== -1) return { kind, cell };
  }
  return null;
}

function collectorTimes(collector: Collector, headings: string[]): Pick<Columns, 'time' | 'end' | 'records'> | null {
  const [stamp, start, end] = [collector.stamp, collector.start, collector.end].map((n) => columnNamed(headings, n));
  if (stamp >= 0) return { time: [stamp], end: -1, records: false };
  return start >= 0 ? { time: [start], end, records: true } : null;
}

/** The columns of a header above the row `next`; null if it does not say which are "from" and "to". */
export function namedColumns(
  input: TrafficFile,
  headings: string[],
  next: string[],
  isRouter: IsRouter,
): Columns | null {
  const stated = (role: Role) => statedColumn(input, headings, role);
  const collector = collectorOf(headings);
  const endColumn = (role: 'from' | 'to', pattern: RegExp, flowPattern: RegExp) => {
    if (collector) return stated(role) ?? columnNamed(headings, collector[role]);
    // A flow's source address is seldom a router's.
    const isEnd = (cell: number) => !/\b(ip|addr(ess)?)\b/.test(wordsOf(headings[cell])) || isRouter(next[cell]);
    const cells = [...headings.keys()].filter((cell) => namesEnd(headings[cell], pattern) && isEnd(cell));
    const exported = headings.findIndex((heading) => flowPattern.test(wordsOf(heading)));
    const all = exported < 0 ? cells : [...cells, exported];
    return stated(role) ?? all.find((cell) => isRouter(next[cell])) ?? all[0] ?? -1;
  };
  const from = endColumn('from', FROM, /^(exporter|sampler)( (address|ip|name))?$/);
  const to = endColumn('to', TO, /^bgp next ?hop( (address|ip))?$/);
  if (from < 0 || to < 0 || from === to) return null;

  const words = headings.map(wordsOf);
  const headed = words.findIndex((word) => /^units?$/.test(word));
  const marking = markingColumn(input, headings, collector);
  const times = (stated('time') === undefined && collector && collectorTimes(collector, headings)) || {
    time: timeColumns(input, headings, next),
    end: -1,
    records: false,
  };
  const sampling =
    stated('sampling') ??
    words.findIndex((word) => /^(sampling|sampl(e|ing) ?(rate|ratio|interval|factor))( 1( in)? n)?$/.test(word));
  const taken = [from, to, headed, marking?.cell, sampling, ...times.time];
  const others = [...headings.keys()].filter((cell) => headings[cell] && !taken.includes(cell));
  const bytes = columnNamed(headings, collector?.bytes);
  const rates =
    statedRates(input, headings) ??
    (bytes >= 0 ? [{ trafficClass: null, cells: [bytes] }] : rateColumns(input, headings, next, others));
  // Whatever its heading, a column of units belongs to the rate beside it.
  const beside = rates.length === 1 && rates[0].cells.length === 1 ? rates[0].cells[0] + 1 : -1;
  const unit = headed < 0 && /^[kmgt]?b(it)?(ps|\/s)$/i.test(next[beside] ?? '') ? beside : headed;
  const direction = columnNamed(headings, collector?.direction);
  return { kind: 'rows', collector, from, to, rates, unit, marking, ...times, sampling, direction };
}

/** The columns of a file with no header: from, to and the rate, unless the inventory gives their positions. */
export function bareColumns(input: TrafficFile, cells: string[], isRouter: IsRouter): Columns | null {
  const positions = cells.map(() => '');
  const stated = (role: Role) => statedColumn(input, positions, role);
  // Spreadsheets leave empty columns on the left.
  const from = stated('from') ?? cells.findIndex(Boolean);
  const to = stated('to') ?? from + 1;
  const rates = statedRates(input, positions) ?? [{ trafficClass: null, cells: [from + 2] }];
  const [rate] = rates.flatMap((choice) => choice.cells);
  if (!(isRouter(cells[from]) || isRouter(cells[to])) || !isNumber(cells[rate])) return null;
  const after = cells[rate + 1] ?? '';
  const named = cells.findIndex((cell, i) => i > rate && /^(high|low)$/i.test(cell));
  return {
    kind: 'rows',
    collector: undefined,
    from,
    to,
    rates,
    unit: after && rateUnit(after) !== undefined ? rate + 1 : -1,
    marking: markingColumn(input, positions) ?? (named < 0 ? null : { kind: 'class', cell: named }),
    time: timeColumns(input, positions, cells),
    end: -1,
    records: false,
    sampling: stated('sampling') ?? -1,
    direction: -1,
  };
}
