import { formatDscp, parseDscp } from '../../network/dscp.ts';
import type { TrafficClass } from '../../network/model.ts';
import { listOf, quote } from '../../network/wording.ts';
import type { Place } from '../tables/table.ts';
import type { Cells, FullRow } from './cells.ts';
import type { Columns } from './columns.ts';
import { wordsOf } from './headings.ts';

/** One value of the column that tells the classes apart. */
export interface Mark {
  trafficClass: TrafficClass;
  /** From 1. Rows of one pair with different marks are no copies of each other. */
  id: number;
}

const SPELT_OUT = new Map([
  ['best effort', 0],
  ['besteffort', 0],
  ['df', 0],
  ['class default', 0],
  ['expedited forwarding', 46],
]);

function isWhole(text: string): boolean {
  return /^\d/.test(text) && Number.isInteger(Number(text));
}

/** As in "ef", "46", "0x2e" and "EF (46)". */
function codePointOf(text: string): number | null {
  const word = text.replace(/ ?\(.*\)$/, '');
  return SPELT_OUT.get(wordsOf(word)) ?? parseDscp(isWhole(word) ? String(Number(word)) : word);
}

/** Reads a column of class names, DSCPs or TOS bytes. */
export class Marking {
  private readonly cells: Cells;
  private readonly cell: number;
  private readonly kind: 'class' | 'dscp' | 'tos';
  private readonly marks = new Map<string, Mark | undefined>();
  private largestTos = 0;
  /** A TOS that would be high priority if it were a DSCP. */
  private suspect: { place: Place; tos: number } | undefined;

  constructor(cells: Cells, { cell, kind }: NonNullable<Columns['marking']>) {
    this.cells = cells;
    this.cell = cell;
    this.kind = kind;
  }

  /** The file says no more than "high" and "low". */
  get literal(): boolean {
    return [...this.marks.keys()].every((text) => /^(high|low)$/i.test(text));
  }

  /** Each faulty value is reported once. */
  of(row: FullRow): Mark | undefined {
    const text = row.cells[this.cell].toLowerCase();
    if (!this.marks.has(text)) {
      const trafficClass = this.cells.input.settings.classNames.get(text) ?? this.classOf(row, row.cells[this.cell]);
      this.marks.set(text, trafficClass && { trafficClass, id: (this.marks.size % 255) + 1 });
    }
    return this.marks.get(text);
  }

  private classOf(row: FullRow, text: string): TrafficClass | undefined {
    const { cells, cell, kind } = this;
    const { topology, advise } = cells.input;
    const byCodePoint = (codePoint: number) => (topology.high.dscp.includes(codePoint) ? 'high' : 'low');
    const fail = (message: string, hint?: string) => cells.fail(row, cell, 'invalid-value', message, hint);
    const numeric = isWhole(text);
    const asColumn = (role: string) => advise({ columns: { [role]: cells.columnKey(cell) } });
    if (!text) {
      const hint = `If such rows are low priority, ${advise({ class_names: { '': 'low' } })}`;
      return fail(`The ${kind === 'class' ? kind : kind.toUpperCase()} is missing.`, hint);
    }
    if (kind === 'tos' && numeric) {
      const tos = Number(text);
      if (tos > 255) return fail(`The TOS ${quote(text)} is not a byte.`);
      this.largestTos = Math.max(this.largestTos, tos);
      if (byCodePoint(tos) === 'high') this.suspect ??= { place: cells.place(row, cell), tos };
      // The two low bits are ECN's (RFC 3168 §5).
      return byCodePoint(tos >> 2);
    }
    const name = wordsOf(text).replace(/ priority$/, '');
    if (name === 'high' || name === 'low') return name;
    if (name === wordsOf(topology.high.topology)) return 'high';
    // A class that is a number is as likely a queue as a code point.
    const codePoint = kind === 'class' && numeric ? null : codePointOf(text);
    if (codePoint !== null) return byCodePoint(codePoint);
    if (kind === 'dscp' && numeric)
      return fail(`The DSCP ${quote(text)} is above 63.`, `If the column holds the TOS byte, ${asColumn('tos')}`);
    const hints = [`If it is low priority (or else write high), ${advise({ class_names: { [text]: 'low' } })}`];
    if (numeric) hints.push(`If the column holds DSCPs, ${asColumn('dscp')}`);
    return fail(`The class must be high or low, not ${quote(text)}.`, hints.join('\n'));
  }

  finish(): void {
    const { cells, cell, kind, suspect } = this;
    const { topology, settings, advise } = cells.input;
    const high = listOf(topology.high.dscp.map(formatDscp));
    const by = { class: '', dscp: ` as DSCP, with ${high} high`, tos: ` as the TOS byte, with ${high} high` };
    cells.reading.how.push(`classes from ${cells.columnName(cell)}${by[kind]}`);
    // pmacct's tos_encode_as_dscp keeps the heading.
    if (!suspect || this.largestTos > 63 || settings.columns.tos !== undefined) return;
    const hint = [
      `If it holds DSCPs, ${advise({ columns: { dscp: cells.columnKey(cell) } })}`,
      `If it holds the whole byte, ${advise({ columns: { tos: cells.columnKey(cell) } })}`,
    ];
    const message = `No TOS in this column is above 63, and ${suspect.tos} is high priority only as a DSCP.`;
    cells.failAt(suspect.place, 'invalid-value', message, hint.join('\n'));
  }
}
