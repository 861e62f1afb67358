import { Fault } from '../../network/units.ts';
import { quote } from '../../network/wording.ts';
import { countedOver } from '../qualifiers.ts';
import type { SettingLines } from '../setting-lines.ts';
import type { Row } from '../tables/rows.ts';
import { parseTime, stepsOf } from '../times.ts';
import type { Cells } from './cells.ts';
import { bitRate, formatUnit, likelyUnit, type Unit, unitInHeading, unitInTitle } from './units.ts';

/** A cell of the header that may state a unit. */
export interface Heading {
  row: Row | null;
  cell: number;
}

const ROWS_FOR_STEP = 200_000;

/** The step between the file's times, or else the usual interval of a collector. */
function likelyInterval(cells: Cells): string {
  const { time } = cells.layout.shape;
  const texts = new Set<string>();
  let count = 0;
  for (const row of time.length > 0 ? cells.body() : []) {
    texts.add(time.map((cell) => row.cells?.[cell]).join(' '));
    if (texts.size > 10 || ++count > ROWS_FOR_STEP) break;
  }
  const times = [...texts].map((text) => parseTime(text, cells.input.settings.dates));
  const seconds = times.flatMap((found) => (found instanceof Fault ? [] : [found.seconds]));
  const { step = 0 } = stepsOf(seconds.sort((a, b) => a - b));
  return `${step >= 60 && step % 60 === 0 ? step : 300}s`;
}

/** The lines that state the unit which a heading most likely means. */
export function unitLines(cells: Cells, heading: string): SettingLines {
  const unit = likelyUnit(heading);
  const needsInterval = unit.volume && cells.input.settings.interval === undefined;
  const seconds = countedOver(heading);
  if (unit.volume && seconds) return { unit: formatUnit(unit), interval: `${seconds}s` };
  return { unit: formatUnit(unit), ...(needsInterval && { interval: likelyInterval(cells) }) };
}

export function refuseUnit(cells: Cells, row: Row, cell: number, message: string, text: string): undefined {
  const lines = unitLines(cells, text);
  const hint = `If the figures are in ${lines.unit}, ${cells.input.advise(lines)}\nOther units include kbit/s, Gbit/s, MB/s and bytes.`;
  return cells.fail(row, cell, 'invalid-value', message, hint);
}

function titleUnit(cells: Cells): Unit | null | undefined {
  for (const row of cells.layout.title) {
    const unit = unitInTitle(row.text);
    if (unit instanceof Fault) return refuseUnit(cells, row, 0, `The title ${unit.reason}.`, row.text) ?? null;
    if (!unit) continue;
    const message = `Rates are read in ${formatUnit(unit)}, which the title names.`;
    if (unit.power !== 0)
      cells.warn(cells.place(row), 'unit-from-title', message, 'State the unit in the header to be sure.');
    return unit;
  }
  return undefined;
}

function unitOfHeadings(cells: Cells, headings: Heading[]): Unit | null | undefined {
  const { unit: stated, interval } = cells.input.settings;
  for (const { row, cell } of headings) {
    const text = row?.cells?.[cell] ?? '';
    let unit = unitInHeading(text);
    if (!row || !unit) continue;
    // A heading such as "bits" or "Gbit" is a rate by custom, but not where something is counted over an interval.
    if (!(unit instanceof Fault) && !unit.bytes && !/ps|\/ ?s|sec|[_ ]s$/i.test(text) && (interval || stated?.volume)) {
      unit = new Fault('could be a rate or an amount');
    }
    if (unit instanceof Fault) {
      return stated ?? refuseUnit(cells, row, cell, `The heading ${quote(text)} ${unit.reason}.`, text) ?? null;
    }
    // A heading that only says "bytes" leaves open whether they are bytes a second.
    if (!stated || (stated.power === unit.power && stated.bytes === unit.bytes)) return stated ?? unit;
    const message = `The heading ${quote(text)} says ${formatUnit(unit)}, but the inventory says ${formatUnit(stated)}.`;
    return cells.fail(row, cell, 'invalid-value', message, 'Correct the one that is wrong.') ?? null;
  }
  return stated;
}

/**
 * The unit of a column, from its headings, the inventory or the title. Undefined if none of them states one, and null
 * if it has been refused.
 */
export function columnUnit(cells: Cells, headings: Heading[], known?: Unit): Unit | null | undefined {
  const found = known ?? unitOfHeadings(cells, headings);
  const unit = found === undefined ? titleUnit(cells) : found;
  if (!unit?.volume || cells.input.settings.interval !== undefined) return unit;
  const interval = likelyInterval(cells);
  const span = cells.layout.shape.time.length > 0 ? 'each period lasts' : 'the whole file covers';
  const hint = `If ${span} ${interval}, ${cells.input.advise({ interval })}`;
  const { row, cell } = headings.at(-1) ?? { row: null, cell: 0 };
  const place = row ? cells.place(row, cell) : { position: { file: cells.input.source.file, line: 1 } };
  return (
    cells.failAt(
      place,
      'missing-interval',
      `These are ${formatUnit(unit)}, and the time in which they were counted is not stated.`,
      hint,
    ) ?? null
  );
}

export const DEFAULT_UNIT = bitRate(0);

/** For the record of how a file was read. */
export function describeUnit(cells: Cells, unit: Unit | undefined): string {
  if (!unit) return 'Mbit/s where a figure has no unit';
  return `${formatUnit(unit)}${unit.volume ? ` over ${cells.input.settings.interval} s` : ''}`;
}
