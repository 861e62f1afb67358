import { isOurs } from '../read/policies.ts';
import { textOf } from '../syntax/grammar.ts';
import { compareNames } from '../syntax/interface-names.ts';
import type { Line } from '../syntax/lines.ts';
import { indentOf, type SavedTree, type Statement } from '../syntax/parse.ts';
import type { Piece } from '../syntax/saved-tree.ts';
import { type Excerpt, isLoose } from './excerpt.ts';
import { ROUTE_LINES, rankOf } from './layout.ts';

interface Row extends Pick<Line, 'raw' | 'text'> {
  /** The index of the saved line that it is, or of the first that it stands for; -1 for a new one. */
  from: number;
  /** One row with no text stands for a run of lines beyond the excerpt. */
  hidden: number;
  owner: Statement | null;
  previous: Row;
  next: Row;
}

/** How far the number of an added line is above that of the line before it. */
const ADDED = 2 ** -24;

function isWithin(statement: Statement | null, block: Statement): boolean {
  return statement !== null && (statement === block || isWithin(statement.parent, block));
}

function isExit({ text }: Row): boolean {
  return /^\s*exit(-\S+)?\s*$/.test(text);
}

function marginOf({ text }: Row): string {
  return text.slice(0, indentOf(text));
}

/** A saved file's lines, edited in place so that the others keep their bytes. */
export class Rows {
  /** Stands before the first row and after the last. */
  private readonly edge = { raw: '', text: '', owner: null } as Row;
  private readonly byOwner = new Map<Statement, Row[]>();
  private readonly saved: Line[];
  private readonly newline: string;
  private readonly unterminated: boolean;

  constructor({ lines, owners }: SavedTree, excerpt: Excerpt) {
    this.saved = lines;
    this.edge.previous = this.edge;
    this.edge.next = this.edge;
    const ending = (raw: string | undefined) => /\r?\r?\n$|\r$/.exec(raw?.slice(-3) ?? '')?.[0];
    this.newline = ending(lines[owners.findIndex(Boolean)]?.raw) ?? ending(lines[0]?.raw) ?? '\n';
    this.unterminated = !ending(lines.at(-1)?.raw);
    let next = 0;
    for (const [at, owner] of excerpt.owners) {
      if (at > next) this.link(this.edge.previous, '', '', null, next).hidden = at - next;
      const { raw, text } = lines[at];
      this.link(
        this.edge.previous,
        this.unterminated && at === lines.length - 1 ? raw + this.newline : raw,
        text,
        owner,
        at,
      );
      next = at + 1;
    }
  }

  pieces(): Piece[] {
    const pieces: Piece[] = [];
    let number = 0;
    for (let row = this.edge.next; row !== this.edge; row = row.next) {
      const { text, from, hidden } = row;
      const isOpen = this.unterminated && row.next === this.edge && row.raw.endsWith(this.newline);
      const raw = isOpen ? row.raw.slice(0, -this.newline.length) : row.raw;
      const to = from + (hidden || 1);
      number = from < 0 ? number + ADDED : this.saved[to - 1].number;
      const last = pieces.at(-1);
      if (from < 0 || (!hidden && raw !== this.saved[from].raw)) pieces.push({ raw, text, number });
      else if (last && 'to' in last && last.to === from) last.to = to;
      else pieces.push({ from, to });
    }
    return pieces;
  }

  /** Writes a new statement where `show running-config` would print it. */
  add(statement: Statement, parent: Statement): void {
    const { after, margin } = parent.parent ? this.placeWithin(statement, parent) : this.placeAtTop(statement, parent);
    const row = this.write(after, margin + textOf(statement), statement);
    const flat = parent.parent !== null && margin === marginOf(this.header(parent));
    if (statement.opens === 'ospf-family') this.write(row, `${margin}exit-address-family`, statement);
    else if (statement.opens && flat) this.write(row, `${margin}exit`, statement);
    else if (statement.opens && statement.opens !== 'class') this.write(row, `${margin}!`, null);
  }

  rewrite(statement: Statement): void {
    const row = this.header(statement);
    row.text = marginOf(row) + textOf(statement);
    row.raw = row.text + (/[\r\n]+$/.exec(row.raw.slice(-3))?.[0] ?? this.newline);
  }

  /** Takes out a statement, all within it, and the `!` that closes a block. Comments stay. */
  remove(statement: Statement): void {
    const closer = this.end(statement).next;
    const margin = marginOf(this.header(statement));
    for (const each of statement.children.values()) this.remove(each);
    const rows = this.byOwner.get(statement) ?? [];
    for (const row of rows) this.unlink(row);
    this.byOwner.delete(statement);
    const closes = statement.opens && statement.opens !== 'class' && !rows.some(isExit);
    if (closes && closer.text.trimEnd() === `${margin}!`) this.unlink(closer);
  }

  private link(after: Row, raw: string, text: string, owner: Statement | null, from = -1): Row {
    const row = { raw, text, from, hidden: 0, owner, previous: after, next: after.next };
    after.next.previous = row;
    after.next = row;
    if (owner) this.byOwner.get(owner)?.push(row) ?? this.byOwner.set(owner, [row]);
    return row;
  }

  private unlink(row: Row): void {
    row.previous.next = row.next;
    row.next.previous = row.previous;
  }

  private write(after: Row, text: string, owner: Statement | null): Row {
    return this.link(after, text + this.newline, text, owner);
  }

  /** The line that last states it. */
  private header(statement: Statement): Row {
    return this.byOwner.get(statement)?.findLast((row) => !isExit(row)) ?? this.edge;
  }

  /** The last line of a block where it is last written; with `inside`, the last before its own `exit`. */
  private end(block: Statement, inside = false): Row {
    let last = this.header(block);
    const indent = indentOf(last.text);
    for (let row = last.next; row !== this.edge; row = row.next) {
      if (row.owner && isLoose(row.owner)) continue;
      if (row.owner && (!isWithin(row.owner, block) || (inside && row.owner === block))) break;
      if (row.owner || (row.text.trim() === '!' && indentOf(row.text) > indent)) last = row;
    }
    return last;
  }

  private placeWithin(statement: Statement, block: Statement): { after: Row; margin: string } {
    const header = this.header(block);
    const end = this.end(block, true);
    const own: Row[] = [];
    for (let row = header.next; row !== end.next; row = row.next) if (row.owner?.parent === block) own.push(row);
    const margin = own.length > 0 && own[0].text.length > 0 ? marginOf(own[0]) : `${marginOf(header)} `;
    const before = (row: Row | undefined) => ({ after: row?.previous ?? end, margin });
    const first = (test: (other: Statement) => boolean) => own.find(({ owner }) => owner && test(owner));
    if (statement.opens === 'class') return before(first(({ key }) => key === 'class class-default'));
    if (statement.opens === 'topology') return before(first(({ name }) => name !== 'topology'));
    if (statement.opens || block.opens === 'family') return before(undefined);
    // A setting goes ahead of any sub-block, where no reader can take it for the sub-block's.
    const subBlock = first(({ opens }) => opens !== null);
    const settings = subBlock ? own.slice(0, own.indexOf(subBlock)) : own;
    if (statement.key === 'service-policy input') {
      return before(settings.find(({ owner }) => owner?.key === 'service-policy output') ?? subBlock);
    }
    if (block.opens !== 'interface' || statement.words[0] !== 'ip') return before(subBlock);
    const leading = settings.findLast(({ owner }) =>
      /^(ip|description|bandwidth|encapsulation)$/.test(owner?.words[0] ?? ''),
    );
    return { after: leading?.owner ? this.end(leading.owner) : header, margin };
  }

  private placeAtTop(statement: Statement, root: Statement): { after: Row; margin: string } {
    const rank = rankOf(statement);
    const isListed = ROUTE_LINES.includes(statement.name ?? '');
    const kin =
      isListed && [...root.children.values()].findLast((each) => each !== statement && each.name === statement.name);
    if (kin) return { after: this.header(kin), margin: marginOf(this.header(kin)) };
    const follows = (other: Statement) => {
      if (other.name === 'line' || other.key === 'end') return true;
      if (['ip access-list', ...ROUTE_LINES].includes(other.name ?? '') || rankOf(other) < 0) return false;
      if (rankOf(other) !== rank) return rankOf(other) > rank;
      return isOurs(other) && compareNames(other.words.at(-1) ?? '', statement.words.at(-1) ?? '') > 0;
    };
    let row = this.edge.next;
    let last = this.edge.previous;
    for (; row !== this.edge; row = row.next) {
      if (row.owner?.parent === root && follows(row.owner)) break;
      if (row.owner || row.text.trim() === '!') last = row;
    }
    if (row === this.edge) return { after: last, margin: '' };
    const margin = marginOf(row);
    // A comment just above a block is about that block.
    while (/^\s*! *\S/.test(row.previous.text) && row.previous.previous !== this.edge) row = row.previous;
    return { after: row.previous, margin };
  }
}
