// A config's statements as offsets into its text. Most are never looked at again, so their words are not kept.
import type { Path } from './paths.ts';

export type Mark = 'inactive' | 'protected';

/** An entry whose words cannot just be read off the text, or that marks a statement or holds a directive. */
export interface Spelled {
  /** In full. A list or a run-on line gives several. What a block holds is beneath the last. */
  paths: Path[];
  marks: Mark[];
  /** A `deactivate` or `protect` line, which marks a statement and creates none. */
  marksOnly: boolean;
}

/** Offsets: of an entry's first word, after its last word, and after its `;` or `{`. */
export interface Extent {
  line: number;
  start: number;
  wordsEnd: number;
  end: number;
}

/** The parent of the entries that are in no block. */
export const TOP = -1;

const [LINE, START, WORDS_END, END, PARENT, CLOSE, AFTER, SHARED] = [0, 1, 2, 3, 4, 5, 6, 7];
const COLUMNS = 8;
const [SPACE, QUOTE] = [32, 34];
const IS_SPELLED = -1;

/** Each line of the set form, or each statement and block of the curly form, numbered in the text's order. */
export class Entries {
  readonly text: string;
  readonly spelled = new Map<number, Spelled>();
  count = 0;
  /** The length of what stands before a plain entry's words. */
  private readonly verb: number;
  private table: Int32Array;

  constructor(text: string, form: 'set' | 'curly') {
    this.text = text;
    this.verb = form === 'set' ? 'set '.length : 0;
    this.table = new Int32Array(COLUMNS * (16 + (text.length >> 4)));
  }

  /** A plain entry has single spaces between its words, and no escape within quotes. See `shared`. */
  addPlain({ line, start, wordsEnd, end }: Extent, parent: number, shared: number): number {
    const row = this.count * COLUMNS;
    if (row === this.table.length) {
      const full = this.table;
      this.table = new Int32Array(2 * row);
      this.table.set(full);
    }
    const { table } = this;
    table[row + LINE] = line;
    table[row + START] = start;
    table[row + WORDS_END] = wordsEnd;
    table[row + END] = end;
    table[row + PARENT] = parent;
    table[row + AFTER] = this.count + 1;
    table[row + SHARED] = shared;
    return this.count++;
  }

  addSpelled(extent: Extent, parent: number, spelled: Spelled): number {
    this.spelled.set(this.count, spelled);
    return this.addPlain(extent, parent, IS_SPELLED);
  }

  /** Makes the entry a block of all those added since. `offset` is that of its `}`. */
  closeBlock(entry: number, offset: number): void {
    this.table[entry * COLUMNS + CLOSE] = offset;
    this.table[entry * COLUMNS + AFTER] = this.count;
  }

  line(entry: number): number {
    return this.table[entry * COLUMNS + LINE];
  }

  extent(entry: number): Extent {
    const [line, start, wordsEnd, end] = this.table.subarray(entry * COLUMNS);
    return { line, start, wordsEnd, end };
  }

  parent(entry: number): number {
    return this.table[entry * COLUMNS + PARENT];
  }

  /** The offset of a block's `}`; 0 for any other entry. */
  close(entry: number): number {
    return this.table[entry * COLUMNS + CLOSE];
  }

  /** The first entry beyond this one and all that it holds. */
  after(entry: number): number {
    return entry === TOP ? this.count : this.table[entry * COLUMNS + AFTER];
  }

  /** How many words a plain line is known to begin with that the entry before it, also plain, begins with too. */
  shared(entry: number): number {
    return this.table[entry * COLUMNS + SHARED];
  }

  spelling(entry: number): Spelled | undefined {
    return this.shared(entry) === IS_SPELLED ? this.spelled.get(entry) : undefined;
  }

  /** The offset of a plain entry's first word. */
  firstWord(entry: number): number {
    return this.table[entry * COLUMNS + START] + this.verb;
  }

  hasWordAt(entry: number, offset: number): boolean {
    return offset < this.table[entry * COLUMNS + WORDS_END];
  }

  wordAt(entry: number, offset: number): string {
    const { text } = this;
    const isQuoted = text.charCodeAt(offset) === QUOTE;
    const start = isQuoted ? offset + 1 : offset;
    const stop = isQuoted ? QUOTE : SPACE;
    const limit = this.table[entry * COLUMNS + WORDS_END];
    let end = start;
    while (end < limit && text.charCodeAt(end) !== stop) end++;
    return text.slice(start, end);
  }

  /** The offset of the word after this one. */
  skip(offset: number, word: string): number {
    return offset + word.length + (this.text.charCodeAt(offset) === QUOTE ? 3 : 1);
  }

  paths(entry: number): Path[] {
    const spelled = this.spelling(entry);
    if (spelled) return spelled.paths;
    const path = [...this.blockPath(this.parent(entry))];
    for (let at = this.firstWord(entry); this.hasWordAt(entry, at); at = this.skip(at, path[path.length - 1]))
      path.push(this.wordAt(entry, at));
    return [path];
  }

  /** What the entries in a block are beneath. */
  blockPath(block: number): Path {
    return block === TOP ? [] : (this.paths(block).at(-1) ?? []);
  }
}
