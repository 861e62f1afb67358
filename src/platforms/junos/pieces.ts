import { isListItem, standsAlone } from './grammar.ts';
import { formatPath, type Path, samePath } from './paths.ts';
import { type Document, type Entry, readDocument } from './syntax.ts';

/** A statement or block with all the text around it, so that printing what was not edited gives the same bytes. */
export interface Piece {
  /** Empty once it is deleted. */
  paths: Path[];
  /** The path by which it was deleted. */
  was?: Path;
  marksOnly: boolean;
  /** Whole lines of comment above it, which outlive it. */
  above: string;
  indent: string;
  /** `set `, or tags such as `inactive: `. */
  prefix: string;
  /** As written; null when they have to be printed from `paths`. */
  words: string | null;
  /** The `;` or ` {`. */
  punctuation: string;
  /** The rest of its line, if no other statement is on it. */
  rest: string;
  children: Piece[] | null;
  /** From the end of the last child's line to the end of the line with the `}`. */
  closing: string;
  /** Something in this block was deleted, so the block goes too if nothing is left. */
  emptied: boolean;
}

const REST_OF_LINE = /[ \t]*(?:\/\*(?:(?!\*\/).){0,999}\*\/[ \t]*)?(?:#.*)?(?:\r*\n|\r)/y;
const PREFIX = /^(?:(?:set|deactivate|protect)\s+|(?:(?:inactive|protect|replace):\s+)*)/;
const endsLine = (text: string) => text.endsWith('\n') || text.endsWith('\r');

const BLANK: Piece = {
  paths: [],
  marksOnly: false,
  above: '',
  indent: '',
  prefix: '',
  words: null,
  punctuation: '',
  rest: '',
  children: null,
  closing: '',
  emptied: false,
};

/** The text of a config, cut up for editing. */
export class Pieces {
  readonly form: Document['form'];
  readonly root: Piece;
  private readonly text: string;
  private readonly newline: string;
  private readonly addedNewline: boolean;
  private at = 0;

  constructor(file: string, text: string) {
    this.newline = /\r*\n/.exec(text)?.[0] ?? (text.includes('\r') ? '\r' : '\n');
    this.addedNewline = !endsLine(text);
    this.text = this.addedNewline ? text + this.newline : text;
    const { form, entries } = readDocument(file, this.text);
    this.form = form;
    const children = entries.map((entry) => this.cut(entry));
    this.root = { ...BLANK, rest: this.newline, children, closing: this.text.slice(this.at) };
  }

  /** A new leaf, in the layout of its neighbours. */
  create(block: Piece, index: number, path: Path): void {
    const siblings = block.children ?? [];
    const inline = !endsLine(index > 0 ? lastText(siblings[index - 1]) : block.rest);
    const model = siblings.find(({ indent }, i) => indent && endsLine(i > 0 ? lastText(siblings[i - 1]) : block.rest));
    const indent = block === this.root ? '' : (model?.indent ?? `${block.indent}    `);
    // What stands above the first statement is the file's header, and stays at the top.
    const above = index === 0 && block === this.root && siblings[0] ? siblings[0].above : '';
    if (above) siblings[0].above = '';
    const style = this.form === 'set' ? { prefix: 'set ' } : { punctuation: ';' };
    const layout = inline && this.form === 'curly' ? { indent: ' ' } : { indent, rest: this.newline };
    siblings.splice(index, 0, { ...BLANK, ...style, ...layout, above, paths: [path] });
  }

  /** Turns `interface x;` into a block. */
  open(leaf: Piece, block: Piece): void {
    leaf.words ??= formatPath(leaf.paths[0].slice(block.paths.at(-1)?.length));
    leaf.closing = endsLine(leaf.rest) ? `${leaf.indent}}${this.newline}` : ' }';
    [leaf.punctuation, leaf.children] = [' {', []];
  }

  replaceValue(leaf: Piece, index: number, path: Path): void {
    const [old, value] = [leaf.paths[index], path].map((words) => formatPath(words.slice(-1)));
    const inPlace = index === leaf.paths.length - 1 && leaf.words?.endsWith(old);
    leaf.words = inPlace && leaf.words ? leaf.words.slice(0, -old.length) + value : null;
    leaf.paths = leaf.paths.with(index, path);
  }

  print(): string {
    const text = (this.root.children ?? []).map((piece) => this.printPiece(piece, 0)).join('') + this.root.closing;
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

  private cut({ paths, marksOnly, start, wordsEnd, end, children, close }: Entry): Piece {
    const lead = this.upTo(start);
    let split = lead.length;
    while (lead[split - 1] === ' ' || lead[split - 1] === '\t') split--;
    const written = this.upTo(wordsEnd);
    const prefix = PREFIX.exec(written)?.[0] ?? '';
    const piece = { ...BLANK, paths, marksOnly, above: lead.slice(0, split), indent: lead.slice(split), prefix };
    piece.words = written.slice(prefix.length);
    piece.punctuation = this.upTo(end);
    piece.rest = this.restOfLine();
    if (children) {
      piece.children = children.map((child) => this.cut(child));
      piece.closing = this.upTo(close + 1) + this.restOfLine();
    }
    return piece;
  }

  private printPiece(piece: Piece, depth: number): string {
    const { above, indent, prefix, punctuation, rest, children, closing } = piece;
    if (isGone(piece)) return above + keptBreak(piece);
    const lines = piece.words === null ? this.wordsOf(piece, depth) : [piece.words];
    const head = lines.map((words) => indent + prefix + words).join(punctuation + (endsLine(rest) ? this.newline : ''));
    if (!children) return above + head + punctuation + rest;
    const inner = children.map((child) => this.printPiece(child, piece.paths.at(-1)?.length ?? 0)).join('');
    const collapses = piece.emptied && children.every(isGone) && (inner + closing).trim() === '}';
    if (collapses) return `${above}${head};${rest || closing.slice(closing.indexOf('}') + 1)}`;
    return above + head + punctuation + rest + inner + closing;
  }

  private wordsOf({ paths }: Piece, depth: number): string[] {
    const keyword = paths[0].slice(0, -1);
    if (paths.length > 1 && paths.every((path) => isListItem(path) && samePath(path.slice(0, -1), keyword))) {
      return [`${formatPath(keyword.slice(depth))} [ ${formatPath(paths.map((path) => path[keyword.length]))} ]`];
    }
    return paths.map((path) => formatPath(path.slice(depth)));
  }
}

function lastText(piece: Piece): string {
  return piece.children ? piece.closing : piece.rest;
}

/** A deleted statement that ended a line begun by another leaves the line break behind. */
function keptBreak(piece: Piece): string {
  const text = lastText(piece);
  return piece.indent === ' ' && endsLine(text) ? (/\r*\n$|\r$/.exec(text)?.[0] ?? '') : '';
}

function isGone(piece: Piece): boolean {
  const path = piece.paths.at(-1);
  return !path || (piece.emptied && !standsAlone(path) && (piece.children ?? []).every(isGone));
}
