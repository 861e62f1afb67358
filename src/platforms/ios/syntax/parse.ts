import { PREFIX } from '../../platform.ts';
import { type Command, knows, modeLeftBy, readCommand, textOf } from './grammar.ts';
import { type Line, unreadable } from './lines.ts';
import type { Mode } from './modes.ts';

export interface Statement extends Command {
  parent: Statement | null;
  /** By key. A block that is written twice is one statement, and a setting that is written twice has its last value. */
  children: Map<string, Statement>;
  /** The number of the line where it is last written. */
  line: number;
  /** False if no word in it, or within it, can be a name of mtrgen's. */
  mayNameOurs: boolean;
  /** The `template` block that an interface has it from, and that `line` lies in. */
  template?: Statement;
}

export interface Tree {
  file: string;
  root: Statement;
  /** For each line, the statement that it states or closes. */
  owners: (Statement | null)[];
}

export interface SavedTree extends Tree {
  lines: Line[];
  /** The text that they add up to, and the offset of each in it, and of its end. */
  text: string;
  offsets: Int32Array;
  /** For each line, the top-level statement of its owner. */
  tops: (Statement | null)[];
  /** Just the top-level statements are at the margin, as the router prints them, so each block can be read by itself. */
  isIndented: boolean;
}

/** Stands for the children of every statement that has none, which is most. */
const NO_CHILDREN = new Map<string, Statement>();

interface Open {
  statement: Statement;
  indent: number;
  /** Its contents are indented, so a line that is not ends it. */
  indented: boolean;
}

export function child(parent: Statement | undefined, key: string): Statement | undefined {
  const found = parent?.children.get(key);
  return found?.negated ? undefined : found;
}

const indexes = new WeakMap<Statement, Map<string | null, Statement[]>>();

/** Makes `children` quick for a long block that will not change again. */
export function indexChildren(block: Statement): void {
  const index = new Map<string | null, Statement[]>();
  for (const each of block.children.values()) {
    if (!each.negated) index.get(each.name)?.push(each) ?? index.set(each.name, [each]);
  }
  indexes.set(block, index);
}

/** The statements in force in a block; with a name, those of that command only. */
export function children(parent: Statement | undefined, name?: string): Statement[] {
  const index = parent && name ? indexes.get(parent) : undefined;
  if (index) return index.get(name ?? null)?.slice() ?? [];
  const found: Statement[] = [];
  if (parent)
    for (const each of parent.children.values()) if ((!name || each.name === name) && !each.negated) found.push(each);
  return found;
}

/** The last word, which is the value or the name in most commands. */
export function argument(parent: Statement | undefined, key: string): string | undefined {
  return child(parent, key)?.words.at(-1);
}

export function putChild(parent: Statement, statement: Statement): Statement {
  if (parent.children === NO_CHILDREN) parent.children = new Map();
  parent.children.set(statement.key, statement);
  return statement;
}

/** The statement at the top level that this one is, or lies within. */
export function topOf(statement: Statement): Statement {
  return statement.parent?.parent ? topOf(statement.parent) : statement;
}

export function addStatement(parent: Statement, command: Command, line: number): Statement {
  const known = parent.children.get(command.key);
  const mayNameOurs = command.words.some((word) => word.startsWith(PREFIX));
  for (let at = mayNameOurs ? (known ?? parent) : null; at; at = at.parent) at.mayNameOurs = true;
  if (known && (command.negated || known.negated)) known.children.clear();
  // Re-entering a block needs no more than its name, and does not take back a `tid` or `point-to-point`.
  const words = known?.opens && known.words.length > command.words.length ? known.words : command.words;
  if (known) return Object.assign(known, { words, negated: command.negated, opens: command.opens, line });
  const { negated, key, name, opens } = command;
  return putChild(parent, { words, negated, key, name, opens, parent, children: NO_CHILDREN, line, mayNameOurs });
}

/** A statement and all within it, indented as the router prints them. */
export function printStatement(statement: Statement): string[] {
  return [textOf(statement), ...[...statement.children.values()].flatMap(printStatement).map((line) => ` ${line}`)];
}

function isSame(a: Statement, b: Statement | undefined): boolean {
  if (a === b) return true;
  if (a.children.size !== b?.children.size || textOf(a) !== textOf(b)) return false;
  return a.children.size === 0 || [...a.children.values()].every((each) => isSame(each, b.children.get(each.key)));
}

/** What a block holds, less the statements that are wholly the same in the other. */
export function printDifferent(block: Statement, other: Statement | undefined): string[] {
  return [...block.children.values()].flatMap((each) => {
    const twin = other?.children.get(each.key);
    if (isSame(each, twin)) return [];
    const inner = printDifferent(each, twin && textOf(twin) === textOf(each) ? twin : undefined);
    return [textOf(each), ...inner.map((line) => ` ${line}`)];
  });
}

export function indentOf(text: string): number {
  return text.length - text.trimStart().length;
}

/** Lines that carry the metrics. Where they belong is never left to a guess. */
const VITAL = /^(ip os(pf?)? (cost?|\d+ a\w*) |network \S+ \S+ area )/i;
const TOP_BLOCK = /^(interface [A-Za-z-]+ ?\d\S*|router ospf \d+)$/;
const BLOCK_NAME = /^(interface|router|topology|address-family|global-address-family|class|policy-map)/;
const TOPOLOGY_ONLY =
  /^(topology (base|\S+ tid \d+)|all-interfaces|forward-base|service-policy type class-routing \S+)$/;
const STRAY_HINT = 'A line above it is missing, wrapped or out of place. Save the config again.';
const MAX_DEPTH = 32;

function wordsOf(trimmed: string): string[] {
  return /[^!-~ ]| {2}/.test(trimmed) ? trimmed.split(/\s+/) : trimmed.split(' ');
}

function isFollowed(block: Open | undefined): block is Open {
  return !!block?.statement.opens && block.statement.opens !== 'other';
}

/** The depth of the innermost block whose mode knows the command, as the router finds it; -1 if there is none. */
function accepting(open: Open[], words: string[], innermost = open.length - 1): number {
  let depth = innermost;
  while (depth >= 0 && !knows(open[depth].statement.opens, words)) depth--;
  return depth;
}

/** Goes by indentation where there is some to go by, and by the CLI's modes in text that lacks it. */
export class TreeBuilder {
  readonly root: Statement;
  private readonly file: string;
  private open: Open[];
  /** The blocks that were open before an unknown line at the margin, which need not have ended them. */
  private interrupted: Open[] | null = null;
  /** A `!` came after the last statement. */
  private separated = false;
  /** The indentation of the last statement, if it is the `no` form of a block. */
  private removedAt = Infinity;
  private hostname: string | null = null;
  private line = 0;

  constructor(file: string) {
    this.file = file;
    const command = { words: [], negated: false, key: '', name: null, opens: 'global' as const };
    this.root = { ...command, parent: null, children: new Map(), line: 0, mayNameOurs: true };
    this.open = [{ statement: this.root, indent: -1, indented: true }];
  }

  read(text: string, line: number): Statement | null {
    this.line = line;
    const trimmed = text.trim();
    this.separated ||= trimmed.startsWith('!');
    if (trimmed === '' || trimmed[0] === '!' || trimmed[0] === '#') return null;
    const words = wordsOf(trimmed);
    const comment = words.indexOf('!');
    if (comment > 0 && !/^(des|remark)/.test(trimmed)) words.length = comment;
    const indent = indentOf(text);
    const left = modeLeftBy(words);
    if (left) return this.leave(left, indent);

    if (indent > this.removedAt) this.refuse('This line is inside a block that the line above removes');
    const depth = this.place(words, indent);
    const parent = this.open[depth];
    this.checkTopologyLine(words, depth, indent);
    const statement = addStatement(parent.statement, readCommand(parent.statement.opens ?? 'other', words), this.line);
    if (!statement.negated && (statement.name === 'hostname' || statement.name === 'interface'))
      this.checkName(statement);
    parent.indented ||= indent > parent.indent;
    this.separated = false;
    this.removedAt = statement.negated && BLOCK_NAME.test(statement.name ?? '') ? indent : Infinity;
    while (this.open.length > depth + 1) this.open.pop();
    const mayHoldMore = statement.opens !== null || statement.name === null;
    if (mayHoldMore && depth < MAX_DEPTH) this.open.push({ statement, indent, indented: false });
    return statement;
  }

  /** Whether a line would stand at the top level if it came next. */
  startsAtTop(text: string): boolean {
    return this.place(wordsOf(text.trim()), indentOf(text)) === 0;
  }

  /** Takes over a statement of another tree, whole, in place of reading its lines. */
  keep(statement: Statement): void {
    if (this.open[1]?.statement !== statement) {
      putChild(this.root, statement);
      this.open = [this.open[0], { statement, indent: 0, indented: statement.children.size > 0 }];
    }
    this.interrupted = null;
    this.separated = false;
    this.removedAt = Infinity;
  }

  private refuse(message: string, hint?: string): never {
    throw unreadable(this.file, this.line, message, hint);
  }

  private refuseStray(): never {
    this.refuse('This line is cut off from the interface or OSPF process that it belongs to', STRAY_HINT);
  }

  /** A topology's lines mean nothing outside their block, and a change that added the block would adopt them. */
  private checkTopologyLine(words: string[], depth: number, indent: number): void {
    const { opens } = this.open[depth].statement;
    // EIGRP, BGP and VRFs have topologies of their own.
    const foreign = depth > 0 && /^(other|bgp)$/.test(this.open[1].statement.opens ?? '');
    const inFamily = this.open[depth + 1]?.statement.opens === 'ospf-family' && indent > this.open[depth + 1].indent;
    const lost =
      /^(top|all|for|ser)/.test(words[0]) && TOPOLOGY_ONLY.test(words.join(' ')) && !foreign && !knows(opens, words);
    if (lost || (inFamily && words[0] === 'maximum-paths' && this.open[depth].statement.children.has(words[0]))) {
      this.refuse('This line is cut off from the topology or address family that it belongs to', STRAY_HINT);
    }
  }

  private checkName({ name, words }: Statement): void {
    if (words.length < 2) this.refuse(`This "${name}" line has no name`);
    if (name === 'interface' && words[1] === 'range') {
      const hint = 'Save the output of `show running-config`, which lists each interface.';
      this.refuse('mtrgen does not read "interface range"', hint);
    }
    if (name !== 'hostname') return;
    if (this.hostname !== null && this.hostname !== words[1]) {
      this.refuse("A second router's config starts here", 'Keep one config in each file.');
    }
    this.hostname = words[1];
  }

  private leave(modes: Mode[] | 'any', indent: number): Statement | null {
    this.open = this.interrupted ?? this.open;
    this.interrupted = null;
    // A block that mtrgen does not follow has sub-modes of its own, and their exits do not end it.
    const top = this.open[1];
    if (top?.statement.opens === 'other' && indent > top.indent) return this.leaveSubMode(indent);
    const depth = this.open.findLastIndex(({ statement, indent: opened, indented }) =>
      modes === 'any'
        ? (statement.opens !== null || indented) && opened <= indent
        : modes.some((mode) => mode === statement.opens),
    );
    return depth < 1 ? null : this.open.splice(depth)[0].statement;
  }

  private leaveSubMode(indent: number): Statement {
    this.open = this.open.filter((block) => block.indent < indent);
    return this.open[1].statement;
  }

  /** The depth of the open block that a line belongs to. */
  private place(words: string[], indent: number): number {
    // Only such lines can be vital or open a block at the top.
    const text = /^(?:ip|interface|network|router)$/i.test(words[0]) ? words.join(' ') : '';
    const vital = VITAL.test(text);
    const depth = this.open.findLastIndex((block) => block.indent < indent);
    if (depth === 0) return this.placeAtMargin(words, vital);
    if (!isFollowed(this.open[1])) {
      this.checkForeign(words, vital);
      return depth;
    }
    if (depth === 1 && TOP_BLOCK.test(text)) return 0;
    const level = this.open[depth + 1];
    const flat = level?.indented === false && accepting(this.open, words) > depth;
    // Old releases do not indent the contents of an address family.
    if (flat && level.statement.opens === 'ospf-family') return accepting(this.open, words);
    if (level?.indented === false && level.statement.opens === 'bgp-family') {
      const known = accepting(this.open, words);
      return known < 1 ? depth + 1 : known;
    }
    if (flat && level.statement.opens === 'interface-topology' && !this.separated) {
      this.refuse(
        "This could be the topology's setting or the interface's",
        'Indent it, or put it above the topology.',
      );
    }
    // What stands under a block that mtrgen does not follow, such as a service instance, is that block's own.
    if (!isFollowed(this.open[depth]) && !vital) return depth;
    const known = accepting(this.open, words, depth);
    if (known < 1 && vital) this.refuseStray();
    return known < 1 ? depth : known;
  }

  private placeAtMargin(words: string[], vital: boolean): number {
    const open = this.interrupted ?? this.open;
    const depth = accepting(open, words);
    const closed = this.separated && open[1]?.indented;
    this.interrupted = depth < 0 && isFollowed(open[1]) && !this.separated ? [...open] : null;
    if (depth > 0 && (vital || !closed)) {
      this.open = open;
      return depth;
    }
    if (vital) this.refuseStray();
    return 0;
  }

  /** The rest of a wrapped description looks like a new block, and would take the interface's other lines with it. */
  private checkForeign(words: string[], vital: boolean): void {
    const mode = this.interrupted?.[1].statement.opens;
    const name = mode === 'interface' || mode === 'ospf' ? readCommand(mode, words).name : null;
    if ((vital && !this.open[1].statement.opens) || (name !== null && name !== 'description')) this.refuseStray();
  }
}

export function buildTree(file: string, lines: Pick<Line, 'text'>[]): Tree {
  const builder = new TreeBuilder(file);
  return { file, root: builder.root, owners: lines.map(({ text }, at) => builder.read(text, at + 1)) };
}
