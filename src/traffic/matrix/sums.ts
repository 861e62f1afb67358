import { nodeCount } from '../../network/layout.ts';
import { CLASSES, type TrafficClass } from '../../network/model.ts';
import { percent, plural } from '../../network/wording.ts';
import { Demands } from '../demands.ts';
import type { Row } from '../tables/rows.ts';
import type { Place } from '../tables/table.ts';
import type { Cells } from './cells.ts';
import { looksLikeTime } from './columns.ts';
import { periodsOf, type TimedMatrix } from './periods.ts';
import { type Share, Timeline, type Timing } from './timeline.ts';

export interface Entry {
  from: number;
  to: number;
  /** Mbit/s, or Mbit in a file of volumes. */
  amount: number;
  /** Null in a file with no classes. */
  trafficClass: TrafficClass | null;
  mark?: number;
  row: Row;
  cell: number;
}

interface Shape extends Timing {
  /** The file tells the classes apart. */
  classed: boolean;
  /** Columns that are not read. */
  unread?: number[];
}

/** Adds up the entries of one file by period, class and pair, and keeps count of what it leaves out. */
export class Sums {
  readonly timeline: Timeline;
  private readonly cells: Cells;
  private readonly shape: Shape;
  private readonly demands: Demands;
  /** Several rows of one pair are what such a file is made of. */
  private readonly addsUp: boolean;
  private readonly classless: readonly TrafficClass[];
  private readonly omitted = new Map<string, { rows: number; amount: number; place: Place }>();
  private total = 0;

  constructor(cells: Cells, shape: Shape) {
    const { topology, flows, classes } = cells.input;
    this.cells = cells;
    this.shape = shape;
    this.timeline = new Timeline(cells, shape);
    this.demands = new Demands(topology);
    this.addsUp = flows || shape.volume;
    this.classless = flows ? ['low'] : classes;
  }

  add(shares: readonly Share[], { from, to, amount, trafficClass, mark = 1, row, cell }: Entry): void {
    if (from === to && this.addsUp) {
      this.leaveOut('from a router to itself', row, amount);
      return;
    }
    this.total += amount;
    const pair = from * nodeCount(this.cells.input.topology) + to;
    const [first, second] = trafficClass ? [trafficClass] : this.classless;
    const place = () => this.cells.place(row, cell);
    for (const { slot, share } of shares) {
      const repeated = !this.addsUp && slot.marks[first][pair] === mark && slot[first][pair] > 0;
      slot.marks[first][pair] ||= mark;
      this.demands.add(slot[first], { from, to, rate: amount * share, repeated }, place);
      if (second) slot[second][pair] = slot[first][pair];
    }
  }

  /** `reason` follows "3 rows". Rows that are given an amount are traffic that the plan will lack. */
  leaveOut(reason: string, row: Row, amount = 0): void {
    const tally = this.omitted.get(reason) ?? { rows: 0, amount: 0, place: this.cells.place(row) };
    this.omitted.set(reason, tally);
    tally.rows++;
    tally.amount += amount;
    this.total += amount;
  }

  private reportOmitted(): void {
    const { cells } = this;
    for (const [reason, { rows, amount, place }] of this.omitted) {
      const share = amount > 0 ? ` (${percent(amount / this.total)} of the traffic)` : '';
      cells.reading.leftOut.push(`${plural(rows, 'row')} ${reason}${share}`);
      if (amount === 0 || reason.endsWith('itself')) continue;
      const hint = reason.endsWith('class') ? 'To count them, name the file under both "high" and "low".' : undefined;
      cells.warn(
        place,
        'traffic-left-out',
        `${plural(rows, 'row')} ${reason}${share} ${rows > 1 ? 'are' : 'is'} left out.`,
        hint,
      );
    }
  }

  /** Where another column or a time may be what tells repeated pairs apart, they cannot be added up. */
  private repeatFault(): { reason: string; hint: string } | undefined {
    const { cells } = this;
    const { unread = [], time } = this.shape;
    const first = cells.firstRow()?.cells ?? [];
    const cell = unread.find((column) => looksLikeTime(first[column])) ?? unread[0];
    const adding = 'To add the rows up, name the file as "flows".';
    if (time.length > 0) {
      return {
        reason: 'for the same time',
        hint: `If the clocks went back, write the times with their offsets. ${adding}`,
      };
    }
    if (cell === undefined) return undefined;
    const advice = cells.input.advise({ columns: { time: cells.columnKey(cell) } });
    return {
      reason: `in a file with the extra column ${cells.columnName(cell)}`,
      hint: `${adding} If that column tells periods apart, ${advice}`,
    };
  }

  finish(): TimedMatrix[] {
    const { cells, shape, demands } = this;
    const { flows, classes, diagnostics, settings, source } = cells.input;
    if (!shape.classed) {
      cells.reading.how.push(
        this.classless.length > 1 ? 'all of it in both classes' : `all of it ${this.classless[0]} priority`,
      );
    }
    if (!shape.classed && !flows && classes.length > 1) {
      const hint = 'Give it a column headed class or dscp, or give each class a file of its own.';
      const message = 'This file does not tell the classes apart, so all its traffic counts twice: as high and as low.';
      cells.warn({ position: { file: source.file, line: 1 } }, 'same-traffic', message, hint);
    }
    diagnostics.push(...demands.findings(this.repeatFault()));
    if (demands.toSelf.count > 0)
      cells.reading.leftOut.push(`${plural(demands.toSelf.count, 'entry', 'entries')} from a router to itself`);
    this.reportOmitted();
    const periods = periodsOf(cells, this.timeline, this.addsUp);
    const seconds = (shape.volume && settings.interval) || 1;
    for (const rates of seconds === 1
      ? []
      : periods.flatMap((period) => CLASSES.map((trafficClass) => period[trafficClass]))) {
      for (let pair = 0; pair < rates.length; pair++) if (rates[pair] > 0) rates[pair] /= seconds;
    }
    return periods;
  }
}
