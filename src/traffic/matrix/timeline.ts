import { error, InputError } from '../../network/diagnostics.ts';
import { nodeCount } from '../../network/layout.ts';
import { type ByClass, byClass, CLASSES } from '../../network/model.ts';
import { Fault } from '../../network/units.ts';
import { plural, quote } from '../../network/wording.ts';
import { TRAFFIC_LIMITS } from '../limits.ts';
import type { Place } from '../tables/table.ts';
import {
  type DateOrder,
  dateOrderOf,
  EITHER_ORDER,
  MIXED_ZONES,
  parseSerialTime,
  parseTime,
  type Time,
} from '../times.ts';
import type { Cells, FullRow } from './cells.ts';

export interface Timing {
  /** Figures are amounts, counted over the stated interval. */
  volume: boolean;
  /** The columns of the time, if any. */
  time: number[];
  /** Rows are single flows, which may have a column for their end. */
  records: boolean;
  end?: number;
}

/** The traffic of one time. */
export interface Slot extends ByClass<Float64Array> {
  /** The mark of each pair's first entry; 0 if it has none. */
  marks: ByClass<Uint8Array>;
  text: string;
  /** Text that is no time may yet be a period's name, or the file's only one. */
  time: Time | Fault;
  place: Place;
}

export interface Share {
  slot: Slot;
  share: number;
}

export function mergeSlots(into: Slot, other: Slot): Slot {
  for (const trafficClass of CLASSES) {
    for (const [pair, mark] of other.marks[trafficClass].entries()) into.marks[trafficClass][pair] ||= mark;
    for (const [pair, amount] of other[trafficClass].entries()) into[trafficClass][pair] += amount;
  }
  return into;
}

/** Stamps that are this much of an interval apart start intervals of their own, give or take a late poll. */
const WHOLE_STEP = 0.9;
/** A flow that lasts more intervals than this is spread over them. */
const LONG_FLOW = 1.5;

/** Finds each row's slot as a file is streamed. It holds one slot a period, however many rows there are. */
export class Timeline {
  readonly timing: Timing;
  /** By seconds, or by text that is no time. */
  slots = new Map<number | string, Slot>();
  /** Times fall inside intervals, so each slot is one interval by the clock. */
  binned: boolean;
  /** The earliest start, and the first and last of the times at which rows count. */
  private readonly span = { start: Infinity, first: Infinity, last: -Infinity };
  /** Up to two rows whose time is earlier than the one before. */
  readonly stepsBack: { seconds: number; place: Place }[] = [];
  private readonly cells: Cells;
  private readonly interval: number;
  private readonly stamps = new Map<number, number>();
  private order: DateOrder | null | undefined;
  /** The first time is a spreadsheet's number of days. */
  private serial: boolean | undefined;
  private zoned: boolean | undefined;
  private last: { text: string; seconds: number; shares: Share[] } | undefined;

  constructor(cells: Cells, timing: Timing) {
    this.cells = cells;
    this.timing = timing;
    this.interval = (timing.volume && cells.input.settings.interval) || 0;
    this.binned = timing.records && this.interval > 0;
    this.order = cells.input.settings.dates;
  }

  private textOf(cells: string[] | null): string {
    const { time } = this.timing;
    return time.length === 1 ? (cells?.[time[0]] ?? '') : time.map((cell) => cells?.[cell] ?? '').join(' ');
  }

  private findOrder(): DateOrder | null {
    for (const { cells } of this.cells.body()) {
      const order = dateOrderOf(this.textOf(cells));
      if (order) return order;
    }
    return null;
  }

  private parse(text: string): Time | Fault {
    this.serial ??= !(parseSerialTime(text) instanceof Fault);
    if (this.serial) return parseSerialTime(text);
    this.order ??= dateOrderOf(text) ?? this.order;
    let time = parseTime(text, this.order ?? undefined);
    if (time === EITHER_ORDER && this.order === undefined) {
      this.order = this.findOrder();
      time = parseTime(text, this.order ?? undefined);
    }
    if (time instanceof Fault) return time;
    this.zoned ??= time.zoned;
    return time.zoned === this.zoned ? time : MIXED_ZONES;
  }

  private slotAt(time: Time | Fault, text: string, row: FullRow): Slot {
    const found = this.slots.get(time instanceof Fault ? text : time.seconds);
    if (found) return found;
    const size = nodeCount(this.cells.input.topology) ** 2;
    // Copied, because text that is cut from the file keeps the piece around it in memory.
    const kept = structuredClone({ text, place: this.cells.place(row, this.timing.time[0]) });
    this.checkRoom(size, kept.place);
    const slot = {
      ...byClass(() => new Float64Array(size)),
      marks: byClass(() => new Uint8Array(size)),
      time,
      ...kept,
    };
    this.slots.set(time instanceof Fault ? kept.text : time.seconds, slot);
    return slot;
  }

  private checkRoom(size: number, place: Place): void {
    const most = Math.min(TRAFFIC_LIMITS.times, Math.floor(TRAFFIC_LIMITS.demands / size));
    if (this.slots.size < most) return;
    const faulty = [...this.slots.values()].find(({ time }) => time instanceof Fault);
    const cause = faulty?.time instanceof Fault ? ` The time ${quote(faulty.text)} ${faulty.time.reason}.` : '';
    const message = `This file has more than ${plural(most, 'period')}, the limit for a network of this size.${cause}`;
    const hint = this.interval
      ? 'State a longer "interval", or export less time.'
      : 'Export less time, or longer steps.';
    throw new InputError(error('too-large', message, { ...place, hint }));
  }

  private binOf({ seconds, zoned }: Time): Time {
    return { seconds: Math.floor(seconds / this.interval) * this.interval, zoned };
  }

  /** Once two stamps prove closer than the interval, the stamps so far go into bins too. */
  private checkStep({ seconds }: Time): void {
    const step = WHOLE_STEP * this.interval;
    const key = Math.floor(seconds / step);
    const near = [key - 1, key, key + 1].map((other) => Math.abs((this.stamps.get(other) ?? Infinity) - seconds));
    this.stamps.set(key, seconds);
    if (!near.some((distance) => distance > 0 && distance < step)) return;
    this.binned = true;
    const stamped = this.slots;
    this.slots = new Map();
    for (const [text, slot] of stamped) {
      if (!(slot.time instanceof Fault)) slot.time = this.binOf(slot.time);
      const bin = slot.time instanceof Fault ? text : slot.time.seconds;
      const earlier = this.slots.get(bin);
      this.slots.set(bin, earlier ? mergeSlots(earlier, slot) : slot);
    }
  }

  private cover(start: number, counted: number): void {
    const { span } = this;
    span.start = Math.min(span.start, start);
    span.first = Math.min(span.first, counted);
    span.last = Math.max(span.last, counted);
  }

  /** The file is one interval long, though it does not start when one does by the clock. */
  get isOneInterval(): boolean {
    const { span, interval } = this;
    return this.binned && span.last - span.first < interval && span.last - span.start < LONG_FLOW * interval;
  }

  /** A flow counts when it ends, which is when a router exports it; a long one counts evenly over its life. */
  private flowShares(start: Time, text: string, row: FullRow): Share[] {
    const { interval } = this;
    const stated = this.parse(row.cells[this.timing.end ?? -1] ?? '');
    const end = stated instanceof Fault ? start.seconds : Math.max(stated.seconds, start.seconds);
    const length = end - start.seconds;
    const counted = { ...start, seconds: Math.max(end - 0.001, start.seconds) };
    this.cover(start.seconds, counted.seconds);
    if (length <= LONG_FLOW * interval) return [{ slot: this.slotAt(this.binOf(counted), text, row), share: 1 }];
    const shares: Share[] = [];
    for (let { seconds } = this.binOf(start); seconds < end; seconds += interval) {
      const overlap = Math.min(end, seconds + interval) - Math.max(start.seconds, seconds);
      shares.push({ slot: this.slotAt({ ...start, seconds }, text, row), share: overlap / length });
    }
    return shares;
  }

  /** The slots that a row's traffic goes to. */
  sharesOf(row: FullRow): Share[] {
    const text = this.textOf(row.cells);
    if (text === this.last?.text && !this.timing.records) return this.last.shares;
    const time = this.parse(text);
    const seconds = time instanceof Fault ? Number.NaN : time.seconds;
    if (this.last && seconds < this.last.seconds && this.stepsBack.length < 2) {
      this.stepsBack.push({ seconds: this.last.seconds - seconds, place: this.cells.place(row, this.timing.time[0]) });
    }
    if (!(time instanceof Fault) && this.interval > 0 && !this.binned) this.checkStep(time);
    const shares =
      this.binned && !(time instanceof Fault)
        ? this.flowShares(time, text, row)
        : [{ slot: this.slotAt(time, text, row), share: 1 }];
    if (!this.binned && !(time instanceof Fault)) this.cover(seconds, seconds);
    this.last = { text, seconds, shares };
    return shares;
  }
}
