import { Fault, parseNumber } from '../../network/units.ts';
import { quote } from '../../network/wording.ts';
import type { Place } from '../tables/table.ts';
import type { Cells, FullRow } from './cells.ts';
import type { Columns } from './columns.ts';

/** The N of one packet in N, from "1000", "1:1000" or "1 in 1000". */
export function parseSampling(text: string): number | Fault {
  const ratio = parseNumber(
    text.replace(/^1 ?(:|\/|in|out of) ?/i, '').replace(/^(\d{1,3}),(\d{3})$/, '$1$2'),
    'unknown',
  );
  if (!(ratio instanceof Fault) && ratio >= 1 && ratio <= 2 ** 32) return ratio;
  return new Fault('is not a sampling ratio', 'Write 1000 for one packet in 1000, and 1 if the figures are whole.');
}

/** What each row's figure is multiplied by. The inventory's ratio wins over the file's. */
export class Sampling {
  /** The column that is applied, or -1. */
  readonly cell: number;
  private readonly cells: Cells;
  private readonly columns: Columns;
  private readonly volume: boolean;
  private last: { text: string; ratio: number | Fault } | undefined;
  private unknown: Place | undefined;
  private differing: Place | undefined;

  constructor(cells: Cells, columns: Columns, volume: boolean) {
    this.cells = cells;
    this.columns = columns;
    this.volume = volume;
    // Whoever worked out a rate has allowed for sampling.
    const applies = (volume && !columns.collector?.scaled) || cells.input.settings.columns.sampling !== undefined;
    this.cell = applies ? columns.sampling : -1;
  }

  of(row: FullRow): number | undefined {
    const { cells, cell } = this;
    const stated = cells.input.settings.sampling;
    if (cell < 0) return stated ?? 1;
    const text = row.cells[cell];
    // Collectors write 0 where the exporter did not tell them.
    if (text === '0' || !text) {
      this.unknown ??= cells.place(row, cell);
      return stated ?? 1;
    }
    if (text !== this.last?.text) this.last = { text, ratio: parseSampling(text) };
    const { ratio } = this.last;
    if (ratio instanceof Fault)
      return cells.fail(row, cell, 'invalid-value', `${quote(text)} ${ratio.reason}.`, ratio.hint);
    // With both the column and a ratio stated, the ratio is for the rows that have none.
    if (stated === undefined || cells.input.settings.columns.sampling !== undefined) return ratio;
    if (ratio !== stated) this.differing ??= cells.place(row, cell);
    return stated;
  }

  finish(header: Place): void {
    const { cells, cell, columns, volume } = this;
    const { settings, flows, advise } = cells.input;
    const stated = settings.sampling;
    const unread = settings.columns.sampling === undefined && cells.header.some((heading) => /sampl/i.test(heading));
    if (cell >= 0 && (stated === undefined || settings.columns.sampling !== undefined)) {
      cells.reading.how.push(`multiplied by the sampling ratio in ${cells.columnName(cell)}`);
    } else if ((stated ?? 1) !== 1) cells.reading.how.push(`multiplied by the stated sampling ratio of ${stated}`);
    else if (volume) cells.reading.how.push('not multiplied for sampling');

    if (this.differing) {
      const message = `This sampling ratio is not the inventory's ${stated}, which is used in its place.`;
      const hint = `To use the column, remove "sampling". If the figures already allow for it, ${advise({ columns: { sampling: 'none' } })}`;
      cells.warn(this.differing, 'sampling', message, hint);
    } else if (columns.collector?.scaled && (stated ?? 1) !== 1) {
      const message = `nfcapd applies the sampling ratio that it knows of, and these bytes are multiplied by ${stated} on top.`;
      cells.warn(header, 'sampling', message, 'Remove "sampling" unless the routers do not export their ratio.');
    } else if (
      stated === undefined &&
      volume &&
      !columns.collector?.scaled &&
      (this.unknown || (cell < 0 && (flows || columns.collector || unread)))
    ) {
      const hint = `If that is right (or else write N for one packet in N), ${advise({ sampling: '1' })}`;
      cells.warn(
        this.unknown ?? header,
        'sampling',
        'No sampling ratio is given, so these bytes are taken as they are.',
        hint,
      );
    }
  }
}
