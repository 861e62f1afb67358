import { isListItem, standsAlone } from './grammar.ts';
import { type Document, type Entry, readDocument } from './parse.ts';
import { Slot } from './path-index.ts';
import { formatPath, type Path, samePath } from './paths.ts';

/** A statement or block with all the text around it, so that printing what was not edited gives the same bytes. */
export class Piece {
  /** Empty once it is deleted. */
  paths: Path[];
  marksOnly = false;
  /** Comments above it, which outlive it. */
  above = '';
  indent = '';
  /** It shares its line with what comes before it. */
  inline = false;
  /** `set `, or tags such as `inactive: `. */
  prefix = '';
  /** As written; null when they have to be printed from `paths`. */
  words: string | null = null;
  /** The `;` or ` {`. */
  punctuation = '';
  /** The rest of its line, if no other statement is on it. */
  rest = '';
  isBlock = false;
  /** From the end of the last child's line to the end of the line with the `}`. */
  closing = '';
  /** Something in this block was deleted, so the block goes too if nothing is left. */
  emptied = false;
  parent: Piece | undefined;
  previous: Piece | undefined;
  next: Piece | undefined;
  first: Piece | undefined;
  last: Piece | undefined;

  constructor(paths: Path[]) {
    this.paths = paths;
  }

  get children(): Piece[] {
    const children: Piece[] = [];
    for (let child = this.first; child; child = child.next) children.push(child);
    return children;
  }

  adopt(child: Piece, previous: Piece | undefined): void {
    [child.parent, child.previous, child.next] = [this, previous, previous ? previous.next : this.first];
    if (previous) previous.next = child;
    else this.first = child;
    if (child.next) child.next.previous = child;
    else this.last = child;
  }
}

const REST_OF_LINE = /[ \t]*(?:\/\*(?:(?!\*\/).){0,999}\*\/[ \t]*)?(?:#.*)?(?:\r{0,3}\n|\r)/y;
const PREFIX = /^(?:(?:set|deactivate|protect)\s+|(?:(?:inactive|protect|replace):\s+)*)/;

const endsLine = (text: string) => text.endsWith('\n') || text.endsWith('\r');
const lastText = (piece: Piece) => (piece.isBlock ? piece.closing : piece.rest);
export const pathOf = (piece: Piece | undefined): Path => piece?.paths.at(-1) ?? [];

function isGone(piece: Piece): boolean {
  return piece.paths.length === 0 || (piece.emptied && !standsAlone(pathOf(piece)) && piece.children.every(isGone));
}

function wordsOf({ paths, parent }: Piece): string[] {
  const depth = pathOf(parent).length;
  const keyword = paths[0].slice(0, -1);
  if (paths.length > 1 && paths.every((path) => isListItem(path) && samePath(path.slice(0, -1), keyword))) {
    return [`${formatPath(keyword.slice(depth))} [ ${formatPath(paths.map((path) => path[keyword.length]))} ]`];
  }
  return paths.map((path) => formatPath(path.slice(depth)));
}

/** The text of a config, cut up for editing. */
export class Pieces {
  readonly form: Document['form'];
  readonly root = new Piece([]);
  readonly index = new Slot();
  private readonly text: string;
  private readonly newline: string;
  private readonly addedNewline: boolean;
  private at = 0;

  constructor(file: string, text: string) {
    this.newline = /\r{0,3}\n/.exec(text)?.[0] ?? (text.includes('\r') ? '\r' : '\n');
    this.addedNewline = !endsLine(text);
    this.text = this.addedNewline ? text + this.newline : text;
    const { form, entries } = readDocument(file, this.text);
    this.form = form;
    for (const entry of entries) this.cut(entry, this.root);
    Object.assign(this.root, { isBlock: true, rest: this.newline, closing: this.text.slice(this.at) });
  }

  /** A new leaf after `previous`, in the layout of its neighbours. */
  create(block: Piece, previous: Piece | undefined, path: Path): void {
    const piece = new Piece([path]);
    const model = block.first && !block.first.inline ? block.first.indent : `${block.indent}    `;
    piece.inline = this.form === 'curly' && !endsLine(previous ? lastText(previous) : block.rest);
    piece.indent = piece.inline ? ' ' : block === this.root ? '' : model;
    piece.rest = piece.inline ? '' : this.newline;
    [piece.prefix, piece.punctuation] = this.form === 'set' ? ['set ', ''] : ['', ';'];
    // The file's header stays at the top.
    if (!previous && block.first) [piece.above, block.first.above] = [block.first.above, ''];
    block.adopt(piece, previous);
    this.index.enter(path, piece, previous);
  }

  /** Turns `interface x;` into a block. */
  open(leaf: Piece): void {
    leaf.closing = endsLine(leaf.rest) ? `${leaf.indent}}${this.newline}` : ' }';
    [leaf.punctuation, leaf.isBlock] = [' {', true];
  }

  rewrite(leaf: Piece, paths: Path[]): void {
    for (const slot of leaf.paths.map((path) => this.index.at(path))) {
      if (slot) slot.holders = slot.holders.filter((holder) => holder !== leaf);
    }
    for (const path of paths) this.index.enter(path, leaf, undefined);
    [leaf.paths, leaf.words] = [paths, null];
  }

  /** Keeps the rest of the statement as it was typed, if the value is its last word. */
  replaceValue(leaf: Piece, old: Path, path: Path): void {
    const [from, to] = [old, path].map((words) => formatPath(words.slice(-1)));
    const typed =
      samePath(pathOf(leaf), old) && leaf.words?.endsWith(from) ? leaf.words.slice(0, -from.length) + to : null;
    this.rewrite(
      leaf,
      leaf.paths.map((held) => (samePath(held, old) ? path : held)),
    );
    leaf.words = typed;
  }

  print(): string {
    const text = this.root.children.map((piece) => this.printPiece(piece)).join('') + this.root.closing;
    return this.addedNewline && text.endsWith(this.newline) ? text.slice(0, -this.newline.length) : text;
  }

  private upTo(end: number): string {
    const text = this.text.slice(this.at, end);
    this.at = end;
    return text;
  }

  private restOfLine(): string {
    REST_OF_LINE.lastIndex = this.at;
    return REST_OF_LINE.test(this.text) ? this.upTo(REST_OF_LINE.lastIndex) : '';
  }

  private cut({ paths, marksOnly, start, wordsEnd, end, children, close }: Entry, block: Piece): void {
    const piece = new Piece(paths);
    let margin = start;
    while (margin > this.at && ' \t'.includes(this.text[margin - 1])) margin--;
    piece.marksOnly = marksOnly;
    piece.inline = margin > 0 && !endsLine(this.text[margin - 1]);
    piece.above = this.upTo(margin);
    piece.indent = this.upTo(start);
    const written = this.upTo(wordsEnd);
    piece.prefix = PREFIX.exec(written)?.[0] ?? '';
    piece.words = written.slice(piece.prefix.length);
    piece.punctuation = this.upTo(end);
    piece.rest = this.restOfLine();
    block.adopt(piece, block.last);
    for (const path of paths) this.index.enter(path, piece, 'end');
    if (!children) return;
    piece.isBlock = true;
    for (const child of children) this.cut(child, piece);
    piece.closing = this.upTo(close + 1) + this.restOfLine();
  }

  private printPiece(piece: Piece): string {
    const { above, indent, prefix, punctuation, rest, closing } = piece;
    // A deleted statement that ended a line begun by another leaves the line break behind.
    if (isGone(piece)) return above + (piece.inline && endsLine(lastText(piece)) ? this.newline : '');
    const lines = piece.words === null ? wordsOf(piece) : [piece.words];
    const head = lines.map((words) => indent + prefix + words).join(punctuation + (endsLine(rest) ? this.newline : ''));
    if (!piece.isBlock) return above + head + punctuation + rest;
    const inner = piece.children.map((child) => this.printPiece(child)).join('');
    const collapses = piece.emptied && (inner + closing).trim() === '}';
    if (collapses) return `${above}${head};${rest || closing.slice(closing.indexOf('}') + 1)}`;
    return above + head + punctuation + rest + inner + closing;
  }
}
