import type { Entries } from './entries.ts';
import { isListItem, standsAlone } from './grammar.ts';
import type { Document } from './parse.ts';
import { PathIndex } from './path-index.ts';
import { formatPath, type Path, samePath } from './paths.ts';
import { type Excerpt, excerptOf, type Reach } from './reach.ts';

/** A statement or block with all the text around it, so that printing what was not edited gives the same bytes. */
export class SyntaxNode {
  /** Empty once it is deleted. */
  paths: Path[];
  marksOnly = false;
  /** Comments above it, and statements out of the edit's reach, which outlive it. */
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
  parent: SyntaxNode | undefined;
  previous: SyntaxNode | undefined;
  next: SyntaxNode | undefined;
  first: SyntaxNode | undefined;
  last: SyntaxNode | undefined;

  constructor(paths: Path[]) {
    this.paths = paths;
  }

  get children(): SyntaxNode[] {
    const children: SyntaxNode[] = [];
    for (let child = this.first; child; child = child.next) children.push(child);
    return children;
  }

  adopt(child: SyntaxNode, previous: SyntaxNode | undefined): void {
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
const lastText = (node: SyntaxNode) => (node.isBlock ? node.closing : node.rest);
export const pathOf = (node: SyntaxNode | undefined): Path => node?.paths.at(-1) ?? [];

function isGone(node: SyntaxNode): boolean {
  return node.paths.length === 0 || (node.emptied && !standsAlone(pathOf(node)) && node.children.every(isGone));
}

function wordsOf({ paths, parent }: SyntaxNode): string[] {
  const depth = pathOf(parent).length;
  const keyword = paths[0].slice(0, -1);
  if (paths.length > 1 && paths.every((path) => isListItem(path) && samePath(path.slice(0, -1), keyword))) {
    return [`${formatPath(keyword.slice(depth))} [ ${formatPath(paths.map((path) => path[keyword.length]))} ]`];
  }
  return paths.map((path) => formatPath(path.slice(depth)));
}

/** What an edit can reach of a config, as a tree that keeps every byte of the whole text. */
export class SyntaxTree {
  readonly form: Document['form'];
  readonly root = new SyntaxNode([]);
  readonly index = new PathIndex<SyntaxNode>();
  private readonly text: string;
  private readonly newline: string;
  private readonly addedNewline: boolean;
  private at = 0;

  constructor({ form, entries }: Document, reach: Reach) {
    const { text } = entries;
    this.newline = /\r{0,3}\n/.exec(text)?.[0] ?? (text.includes('\r') ? '\r' : '\n');
    this.addedNewline = !endsLine(text);
    this.text = this.addedNewline ? text + this.newline : text;
    this.form = form;
    for (const excerpt of excerptOf(entries, reach)) this.cut(entries, excerpt, this.root);
    Object.assign(this.root, { isBlock: true, rest: this.newline, closing: this.text.slice(this.at) });
  }

  /** A new leaf after `previous`, in the layout of its neighbours. */
  create(block: SyntaxNode, previous: SyntaxNode | undefined, path: Path): SyntaxNode {
    const node = new SyntaxNode([path]);
    const model = block.first && !block.first.inline ? block.first.indent : `${block.indent}    `;
    node.inline = this.form === 'curly' && !endsLine(previous ? lastText(previous) : block.rest);
    node.indent = node.inline ? ' ' : block === this.root ? '' : model;
    node.rest = node.inline ? '' : this.newline;
    [node.prefix, node.punctuation] = this.form === 'set' ? ['set ', ''] : ['', ';'];
    // The file's header stays at the top.
    if (!previous && block.first) [node.above, block.first.above] = [block.first.above, ''];
    block.adopt(node, previous);
    this.index.enter(path, node, previous);
    return node;
  }

  /** Turns `interface x;` into a block. */
  open(leaf: SyntaxNode): void {
    leaf.closing = endsLine(leaf.rest) ? `${leaf.indent}}${this.newline}` : ' }';
    [leaf.punctuation, leaf.isBlock] = [' {', true];
  }

  rewrite(leaf: SyntaxNode, paths: Path[]): void {
    for (const level of leaf.paths.map((path) => this.index.at(path))) {
      if (level) level.holders = level.holders.filter((holder) => holder !== leaf);
    }
    for (const path of paths) this.index.enter(path, leaf, undefined);
    [leaf.paths, leaf.words] = [paths, null];
  }

  /** Keeps the rest of the statement as it was typed, if the value is its last word. */
  replaceValue(leaf: SyntaxNode, old: Path, path: Path): void {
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
    const text = [...this.root.children.map((node) => this.printNode(node)), this.root.closing].join('');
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

  private cut(entries: Entries, { entry, children }: Excerpt, block: SyntaxNode): void {
    const { start, wordsEnd, end } = entries.extent(entry);
    const [paths, close] = [entries.paths(entry), entries.close(entry)];
    const node = new SyntaxNode(paths);
    let margin = start;
    while (margin > this.at && ' \t'.includes(this.text[margin - 1])) margin--;
    node.marksOnly = entries.spelling(entry)?.marksOnly ?? false;
    node.inline = margin > 0 && !endsLine(this.text[margin - 1]);
    node.above = this.upTo(margin);
    node.indent = this.upTo(start);
    const written = this.upTo(wordsEnd);
    node.prefix = PREFIX.exec(written)?.[0] ?? '';
    node.words = written.slice(node.prefix.length);
    node.punctuation = this.upTo(end);
    node.rest = this.restOfLine();
    block.adopt(node, block.last);
    for (const path of paths) this.index.enter(path, node, 'end');
    if (!close) return;
    node.isBlock = true;
    for (const child of children) this.cut(entries, child, node);
    node.closing = this.upTo(close + 1) + this.restOfLine();
  }

  private printNode(node: SyntaxNode): string {
    const { above, indent, prefix, punctuation, rest, closing } = node;
    // A deleted statement that ended a line begun by another leaves the line break behind.
    if (isGone(node)) return above + (node.inline && endsLine(lastText(node)) ? this.newline : '');
    const lines = node.words === null ? wordsOf(node) : [node.words];
    const head = lines.map((words) => indent + prefix + words).join(punctuation + (endsLine(rest) ? this.newline : ''));
    if (!node.isBlock) return above + head + punctuation + rest;
    const inner = node.children.reduce((text, child) => text + this.printNode(child), '');
    const collapses = node.emptied && node.children.every(isGone) && (inner + closing).trim() === '}';
    if (collapses) return `${above}${head};${rest || closing.slice(closing.indexOf('}') + 1)}`;
    return above + head + punctuation + rest + inner + closing;
  }
}
