import { nodeNames } from '../../network/layout.ts';
import { type ByClass, CLASSES } from '../../network/model.ts';
import { Fault } from '../../network/units.ts';
import { listOf, plural, quote } from '../../network/wording.ts';
import { EITHER_ORDER, formatTime, NO_TIME, stepsOf, type Time } from '../times.ts';
import type { Cells } from './cells.ts';
import { wordsOf } from './headings.ts';
import { mergeSlots, type Slot, type Timeline } from './timeline.ts';

/** Mbit/s at `[from * nodes + to]`. */
export interface TimedMatrix extends ByClass<Float64Array> {
  /** Null for the only matrix of its file. */
  name: string | null;
  /** Where the name is a time. */
  seconds?: number;
}

type TimedSlot = Slot & { time: Time };

const isTimed = (slot: Slot): slot is TimedSlot => !(slot.time instanceof Fault);

/** A poller takes up to this many seconds to go round the routers. */
const ROUND_OF_POLLS = 60;

function shareAPair(a: Slot, b: Slot): boolean {
  return CLASSES.some((trafficClass) =>
    a.marks[trafficClass].some((mark, pair) => mark && b.marks[trafficClass][pair]),
  );
}

function repeatsAPair(slots: Slot[]): boolean {
  return CLASSES.some((trafficClass) => {
    const seen = new Uint8Array(slots[0].marks[trafficClass].length);
    return slots.some(({ marks }) => marks[trafficClass].some((mark, pair) => mark > 0 && seen[pair]++ > 0));
  });
}

function joinRounds(slots: TimedSlot[]): TimedSlot[] {
  const rounds: TimedSlot[] = [];
  for (const slot of slots) {
    const round = rounds.at(-1);
    if (round && slot.time.seconds - round.time.seconds < ROUND_OF_POLLS && !shareAPair(round, slot))
      mergeSlots(round, slot);
    else rounds.push(slot);
  }
  return rounds;
}

function checkLabels(cells: Cells, slots: Slot[]): void {
  const names = new Set<string>();
  for (const { text, place } of slots) {
    const fault = names.has(text.toLowerCase())
      ? 'differs from another only in letter case'
      : cells.input.labelFault(text);
    names.add(text.toLowerCase());
    if (fault)
      cells.failAt(place, 'invalid-value', text ? `The period ${quote(text)} ${fault}.` : 'The period is missing.');
  }
}

function refuseTimes(cells: Cells, slots: Slot[]): void {
  const reported = new Set<Fault>();
  for (const { text, time, place } of slots) {
    if (!(time instanceof Fault) || (time !== NO_TIME && reported.has(time))) continue;
    reported.add(time);
    const orders = ['day', 'month'].map(
      (first) => `If the ${first} comes first, ${cells.input.advise({ dates: `${first}-first` })}`,
    );
    const message = text.trim() ? `The time ${quote(text)} ${time.reason}.` : 'The time is missing.';
    cells.failAt(place, 'invalid-value', message, time === EITHER_ORDER ? orders.join('\n') : time.hint);
  }
}

function checkSteps(cells: Cells, slots: TimedSlot[], { timing, binned, stepsBack }: Timeline): void {
  const interval = timing.volume ? cells.input.settings.interval : undefined;
  const seconds = slots.map(({ time }) => time.seconds);
  const { step = 0, gaps } = stepsOf(seconds, binned ? interval : undefined);
  if (gaps.length > 0) {
    const [before, after] = [slots[gaps[0] - 1], slots[gaps[0]]];
    const more =
      gaps.length > 1 ? ` There ${gaps.length > 2 ? 'are' : 'is'} ${plural(gaps.length - 1, 'more gap')}.` : '';
    const message = `There is nothing between ${formatTime(before.time)} and ${formatTime(after.time)}, so the plan is not checked against that time.${more}`;
    cells.warn(after.place, 'traffic-gap', message);
    cells.reading.leftOut.push(`${plural(gaps.length, 'gap')} in the times`);
  }
  if (interval && step > 1.1 * interval) {
    const message = `The times are ${step} s apart, but each is taken to count only ${interval} s of traffic.`;
    cells.warn(
      slots[1].place,
      'interval',
      message,
      `If each counts the whole step, ${cells.input.advise({ interval: `${step}s` })}`,
    );
  } else if (binned && !timing.records) {
    const message = `Some times are less than the interval of ${interval} s apart, so rows are added up by the interval that they fall in.`;
    cells.warn(
      slots[0].place,
      'interval',
      message,
      'A first or last period that the file covers only in part reads too low.',
    );
  }
  const [back] = stepsBack;
  if (
    timing.volume &&
    !binned &&
    !slots[0].time.zoned &&
    stepsBack.length === 1 &&
    back.seconds === 3600 - step &&
    seconds.length > 3600 / step
  ) {
    const message =
      'The times go back by an hour here, as at the end of summer time, so that hour holds the traffic of two.';
    cells.warn(back.place, 'traffic-gap', message, 'Export the times in UTC.');
  }
}

/** A table of rates has a row for each pair at each time. Flows come and go, but a router does not stop exporting them. */
function checkMissing(cells: Cells, slots: Slot[], names: string[], addsUp: boolean): void {
  const nodes = nodeNames(cells.input.topology);
  const size = nodes.length;
  const entriesOf = ({ marks }: Slot) => {
    const entries = new Uint8Array(addsUp ? size : 2 * size * size);
    for (const [i, trafficClass] of CLASSES.entries()) {
      for (const [pair, mark] of marks[trafficClass].entries()) {
        if (mark) entries[addsUp ? Math.floor(pair / size) : 2 * pair + i] = 1;
      }
    }
    return entries;
  };
  const present = slots.map(entriesOf);
  const ever = present.reduce((all, entries) => all.map((entry, i) => entry | entries[i]));
  const lacking = present.map((entries) => ever.findIndex((entry, i) => entry > entries[i]));
  const periods = names.filter((_, i) => lacking[i] >= 0);
  const at = lacking.findIndex((entry) => entry >= 0);
  if (at < 0) return;
  const pair = lacking[at] >> 1;
  const what = addsUp ? nodes[lacking[at]] : `${nodes[Math.floor(pair / size)]} to ${nodes[pair % size]}`;
  const more =
    periods.length > 1 ? ` Rows are missing in ${plural(periods.length, 'period')}: ${listOf(periods, 3)}.` : '';
  const message = `Traffic from ${what} has rows in other periods but not in ${quote(names[at])}, where it counts as zero.${more}`;
  cells.warn(slots[at].place, 'traffic-gap', message, 'If there was none, a row with 0 says so.');
}

function single(slots: Slot[]): TimedMatrix[] {
  if (slots.length === 0) return [];
  const { high, low } = slots.reduce(mergeSlots);
  return [{ name: null, high, low }];
}

/** The periods of a file that has been read to its end: its times in order, or its names as they came. */
export function periodsOf(cells: Cells, timeline: Timeline, addsUp: boolean): TimedMatrix[] {
  const { settings, advise } = cells.input;
  const { time, volume } = timeline.timing;
  let slots = [...timeline.slots.values()];
  const column = listOf(time.map((cell) => cells.columnName(cell)));
  if (slots.length < 2 || (timeline.isOneInterval && slots.every(isTimed))) {
    if (time.length > 0) cells.reading.how.push(`one period by ${column}`);
    return single(slots);
  }
  const named = time.some((cell) => wordsOf(cells.header[cell] ?? '') === 'period');
  if (!addsUp && !named && settings.columns.time === undefined && !repeatsAPair(slots)) {
    const message = `No pair has rows at two times, so the file is read as one matrix and ${column} is left out.`;
    const hint = `If each time is a period, ${advise({ columns: { time: cells.columnKey(time.at(-1) ?? 0) } })}`;
    cells.warn(slots[1].place, 'one-period', message, `${hint}\nIf not, ${advise({ columns: { time: 'none' } })}`);
    cells.leaveOutColumns(time);
    return single(slots);
  }
  const isLabel = (slot: Slot) => slot.time === NO_TIME;
  // A time that cannot be read must not pass for a name: rows a second apart would each be taken for a whole interval.
  const timeLike = volume ? /\d[-/:.]\d|\d{6}/ : /\d[-/.]\d+[-/.]\d/;
  // A column headed "period" holds names, which stay as they are written.
  const labelled = named
    ? (!volume && slots.every(({ text }) => cells.input.labelFault(text) === null)) || slots.some(isLabel)
    : slots.every((slot) => isLabel(slot) && !timeLike.test(slot.text));
  let names: string[];
  if (labelled) {
    checkLabels(cells, slots);
    names = slots.map(({ text }) => text);
  } else if (slots.every(isTimed)) {
    const sorted = slots.toSorted((a, b) => a.time.seconds - b.time.seconds);
    const timed = volume ? sorted : joinRounds(sorted);
    checkSteps(cells, timed, timeline);
    names = timed.map((slot) => formatTime(slot.time));
    slots = timed;
  } else {
    refuseTimes(cells, slots);
    return [];
  }
  if (cells.faults === 0) checkMissing(cells, slots, names, addsUp);
  cells.reading.how.push(`${plural(slots.length, 'period')} by ${column}, from ${names[0]} to ${names.at(-1)}`);
  return slots.map((slot, i) => ({
    name: names[i],
    high: slot.high,
    low: slot.low,
    ...(!labelled && isTimed(slot) && { seconds: slot.time.seconds }),
  }));
}
