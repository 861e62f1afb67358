import { type Command, type Mode, modeLeftBy, readCommand, textOf } from './commands.ts';
import { type Line, unreadable } from './lines.ts';

export interface Statement extends Command {
  parent: Statement | null;
  /** By key. A block that is written twice is one statement, and a setting that is written twice has its last value. */
  children: Map<string, Statement>;
  /** Where it is last written, counted from 1. */
  line: number;
}

export interface Tree {
  file: string;
  root: Statement;
  /** For each line, the statement that it states or closes. */
  owners: (Statement | null)[];
}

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

/** The statements in force in a block; with a name, those of that command only. */
export function children(parent: Statement | undefined, name?: string): Statement[] {
  return [...(parent?.children.values() ?? [])].filter((each) => !each.negated && (!name || each.name === name));
}

/** The last word, which is the value or the name in most commands. */
export function argument(parent: Statement | undefined, key: string): string | undefined {
  return child(parent, key)?.words.at(-1);
}

export function addStatement(parent: Statement, command: Command, line: number): Statement {
  const known = parent.children.get(command.key);
  if (known && (command.negated || known.negated)) known.children.clear();
  // Re-entering a block needs no more than its name, and does not take back a `tid` or `point-to-point`.
  const words = known?.opens && known.words.length > command.words.length ? known.words : command.words;
  if (known) return Object.assign(known, command, { words, line });
  const statement = { ...command, parent, children: new Map(), line };
  parent.children.set(command.key, statement);
  return statement;
}

/** A statement and all within it, indented as the router prints them, without descriptions, which may hold anything. */
export function printStatement(statement: Statement): string[] {
  const within = [...statement.children.values()].filter(({ name }) => name !== 'description');
  return [textOf(statement), ...within.flatMap(printStatement).map((line) => ` ${line}`)];
}

export function indentOf(text: string): number {
  return text.length - text.trimStart().length;
}

/** Lines that carry the metrics. Where they belong is never left to a guess. */
const VITAL = /^(ip os(pf?)? (cost?|\d+ a\w*) |ip address \d|network \S+ \S+ area )/i;
const TOP_BLOCK = /^(interface [A-Za-z-]+ ?\d\S*|router ospf \d+)$/;
const MAX_DEPTH = 32;

class TreeBuilder {
  readonly root: Statement;
  private readonly file: string;
  private open: Open[];

  constructor(file: string) {
    this.file = file;
    const command = { words: [], negated: false, key: '', name: null, opens: 'global' as const };
    this.root = { ...command, parent: null, children: new Map(), line: 0 };
    this.open = [{ statement: this.root, indent: -1, indented: true }];
  }

  read(text: string, line: number): Statement | null {
    const trimmed = text.trim();
    if (trimmed === '' || /^[!#]/.test(trimmed)) return null;
    const words = trimmed.split(/\s+/);
    const indent = indentOf(text);
    const left = modeLeftBy(words);
    if (left) return this.leave(left, indent);

    const { depth, keepOpen } = this.place(words, indent, line);
    const parent = this.open[depth];
    const statement = addStatement(parent.statement, readCommand(parent.statement.opens ?? 'other', words), line);
    if (statement.name === 'hostname' || statement.name === 'interface') this.checkName(statement);
    parent.indented ||= indent > parent.indent;
    if (!keepOpen) this.open.length = depth + 1;
    const mayHoldMore = statement.opens !== null || statement.name === null;
    if (mayHoldMore && !keepOpen && depth < MAX_DEPTH) this.open.push({ statement, indent, indented: false });
    return statement;
  }

  private hostname: string | null = null;

  private checkName({ name, words, line, negated }: Statement): void {
    if (negated) return;
    if (words.length < 2) throw unreadable(this.file, line, `This "${name}" line has no name`);
    if (name === 'interface' && words[1] === 'range') {
      const hint = 'Save the output of `show running-config`, which lists each interface.';
      throw unreadable(this.file, line, 'mtrgen does not read "interface range"', hint);
    }
    if (name !== 'hostname') return;
    if (this.hostname !== null && this.hostname !== words[1]) {
      throw unreadable(this.file, line, "A second router's config starts here", 'Keep one config in each file.');
    }
    this.hostname = words[1];
  }

  private leave(mode: Mode | 'any', indent: number): Statement | null {
    const depth = this.open.findLastIndex(({ statement, indent: opened }) => {
      if (mode === 'any') return statement.opens !== null && (opened <= indent || !this.open.at(-1)?.indented);
      return statement.opens === mode;
    });
    if (depth < 1) return null;
    return this.open.splice(depth)[0].statement;
  }

  /** The innermost open block whose mode knows the command, as the router finds it; -1 if there is none. */
  private accepting(words: string[], from: number): number {
    return this.open.findLastIndex(
      ({ statement }, depth) => depth <= from && statement.opens !== null && readCommand(statement.opens, words).name,
    );
  }

  /** Indentation decides where it is there to go by; the CLI's modes decide in text that lacks it. */
  private place(words: string[], indent: number, line: number): { depth: number; keepOpen?: boolean } {
    const text = words.join(' ');
    const byIndent = this.open.findLastIndex((block) => block.indent < indent);
    const top = this.open[1];
    const followed = top !== undefined && top.statement.opens !== null && top.statement.opens !== 'other';
    if (byIndent > 0 && TOP_BLOCK.test(text) && (followed || top.statement.name === null) && byIndent === 1) {
      if (followed || top.statement.words[0] === 'version') return { depth: 0 };
    }
    if (byIndent === 0 && followed) {
      const depth = this.accepting(words, this.open.length);
      if (depth >= 0) return { depth };
      // In text with no indentation, an unknown line need not end the block.
      if (!top.indented) return { depth: 0, keepOpen: true };
    }
    // Old releases do not indent the contents of an address family.
    const level = this.open[byIndent + 1];
    if (level?.statement.opens === 'ospf-family' && !level.indented) {
      const depth = this.accepting(words, this.open.length);
      if (depth > byIndent) return { depth };
    }
    if (!VITAL.test(text) || top?.statement.opens === 'other') return { depth: byIndent };
    const depth = this.accepting(words, byIndent);
    if (depth > 0) return { depth };
    if (byIndent > 0 && text.startsWith('ip address') && !followed) return { depth: byIndent };
    const hint = 'A line above it is missing or out of place. Save the config again.';
    throw unreadable(this.file, line, 'This line is outside the interface or OSPF process that it belongs to', hint);
  }
}

export function buildTree(file: string, lines: Pick<Line, 'text'>[]): Tree {
  const builder = new TreeBuilder(file);
  return { file, root: builder.root, owners: lines.map(({ text }, at) => builder.read(text, at + 1)) };
}
