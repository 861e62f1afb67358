import { canonical, separate } from './grammar.ts';
import type { Path } from './paths.ts';
import { Scanner, type Token, unreadable } from './tokens.ts';

export type Mark = 'inactive' | 'protected';

/** One line of the set form, or one statement or block of the curly form, with the text that it was read from. */
export interface Entry {
  /** In full. A list or a run-on line gives several; a block has one. */
  paths: Path[];
  marks: Mark[];
  /** A `deactivate` or `protect` line, which marks a statement and creates none. */
  marksOnly: boolean;
  line: number;
  /** Offsets: of its first word, after its last word, and after its `;` or `{`. */
  start: number;
  wordsEnd: number;
  end: number;
  /** Of a block: what it holds, and the offset of its `}`. */
  children: Entry[] | null;
  close: number;
}

export interface Document {
  form: 'set' | 'curly';
  entries: Entry[];
}

const VERBS = new Map<string, Mark[]>([
  ['set', []],
  ['deactivate', ['inactive']],
  ['protect', ['protected']],
]);
const TAGS = new Map<string, Mark[]>([
  ['inactive:', ['inactive']],
  ['protect:', ['protected']],
  ['replace:', []],
]);
const EDITING = /^(?:delete:?|insert|rename|copy|activate|edit|top|up|wildcard)$/;
const CLI_ERROR = /^(?:error:|syntax|unknown|permission|invalid|%|\^$)/i;
/** Far above any real statement; it bounds the work that nesting can cause. */
const MOST_WORDS = 200;

/** The statements that these words make beneath `parent`. Words after a list are siblings of the list's keyword. */
function expand(file: string, parent: Path, tokens: Token[]): Path[] {
  const paths: Path[] = [];
  const words = [...parent];
  let inList = false;
  for (const { kind, text, line } of tokens) {
    if (kind === 'word' || kind === 'string') {
      if (inList) paths.push([...words, text]);
      else if (words.push(text) > MOST_WORDS) throw unreadable(file, line, 'This statement is too long to be one');
    } else if (kind === (inList ? ']' : '[') && words.length > parent.length) {
      if (inList) words.pop();
      inList = !inList;
    } else throw unreadable(file, line, `"${kind}" is out of place here`);
  }
  if (inList) throw unreadable(file, tokens[0].line, 'This list is never closed; the file looks incomplete');
  if (tokens.at(-1)?.kind !== ']') paths.push(words);
  return paths.length === 1 ? separate(canonical(paths[0])) : paths.flatMap((path) => separate(canonical(path)));
}

function entryOf(tokens: Token[], paths: Path[], marks: Mark[], end: number): Entry {
  const [{ line, start }] = tokens;
  const wordsEnd = tokens[tokens.length - 1].end;
  return { paths, marks, marksOnly: false, line, start, wordsEnd, end, children: null, close: 0 };
}

function notAStatement(file: string, { text, line }: Token, otherwise: string): Error {
  if (EDITING.test(text)) return unreadable(file, line, `"${text}" edits a config, so this is not a saved one`);
  return unreadable(file, line, CLI_ERROR.test(text) ? 'This is an error from the CLI, not a config' : otherwise);
}

/** The words of each line that has any. */
export function* linesOf(scanner: Scanner): Generator<Token[]> {
  let tokens: Token[] = [];
  for (let token = scanner.next(); ; token = scanner.next()) {
    if (token.kind !== 'newline' && token.kind !== 'end') tokens.push(token);
    else if (tokens.length > 0) {
      yield tokens;
      tokens = [];
    }
    if (token.kind === 'end') return;
  }
}

/** The statements that follow a line's verb. */
export function pathsOf(file: string, tokens: Token[]): Path[] {
  if (tokens.length < 2) throw unreadable(file, tokens[0].line, 'This line stops short; the file looks incomplete');
  return expand(file, [], tokens.slice(1));
}

function readSet(scanner: Scanner): Entry[] {
  const entries: Entry[] = [];
  for (const tokens of linesOf(scanner)) {
    const marks = VERBS.get(tokens[0].text);
    if (tokens[0].text === 'annotate') continue;
    if (!marks) throw notAStatement(scanner.file, tokens[0], 'This line is not a "set" statement');
    const entry = entryOf(tokens, pathsOf(scanner.file, tokens), marks, tokens[tokens.length - 1].end);
    entry.marksOnly = marks.length > 0;
    entries.push(entry);
  }
  return entries;
}

function readStatement(file: string, parent: Path, tokens: Token[], end: Token): Entry {
  const count = tokens.findIndex(({ kind, text }) => kind !== 'word' || !TAGS.has(text));
  if (count < 0) throw unreadable(file, end.line, `"${end.kind}" has no statement before it`);
  if (tokens[count].text === 'delete:') throw notAStatement(file, tokens[count], '');
  const marks = tokens.slice(0, count).flatMap(({ text }) => TAGS.get(text) ?? []);
  const entry = entryOf(tokens, expand(file, parent, tokens.slice(count)), marks, end.end);
  if (end.kind === '{') {
    if (entry.paths.length === 0) throw unreadable(file, end.line, '"{" is out of place here');
    entry.children = [];
  }
  return entry;
}

function readCurly(scanner: Scanner): Entry[] {
  const { file } = scanner;
  const entries: Entry[] = [];
  const open: Entry[] = [];
  let tokens: Token[] = [];
  let [inList, lineEnded] = [false, false];
  const unfinished = () =>
    notAStatement(file, tokens[0], 'This statement has no ";" or "{"; the file looks incomplete');
  for (let token = scanner.next(); token.kind !== 'end'; token = scanner.next()) {
    const parent = open.at(-1);
    if (token.kind === 'newline') lineEnded = tokens.length > 0 && !inList;
    else if (token.kind === ';' || token.kind === '{') {
      // The router prints a lone ";" for a statement that the user may not see.
      if (tokens.length === 0 && token.kind === ';') continue;
      const entry = readStatement(file, parent?.paths.at(-1) ?? [], tokens, token);
      (parent?.children ?? entries).push(entry);
      if (entry.children) open.push(entry);
      [tokens, inList, lineEnded] = [[], false, false];
    } else if (token.kind === '}') {
      if (tokens.length > 0) throw unfinished();
      if (!parent) throw unreadable(file, token.line, 'This "}" closes nothing; the start of the file may be missing');
      parent.close = token.start;
      open.pop();
    } else {
      // Only lists and strings are wrapped. Any other word on a new line means that a ";" was lost.
      if (lineEnded && token.kind === 'word') throw unfinished();
      if (token.kind === '[' || token.kind === ']') [inList, lineEnded] = [token.kind === '[', false];
      tokens.push(token);
    }
  }
  if (tokens.length > 0) throw unfinished();
  const unclosed = open.at(-1);
  if (unclosed) throw unreadable(file, unclosed.line, 'This "{" is never closed; the file looks incomplete');
  return entries;
}

/** Either form, told apart by its first word. */
export function readDocument(file: string, text: string): Document {
  const scanner = new Scanner(file, text);
  let first = scanner.next();
  while (first.kind === 'newline') first = scanner.next();
  if (first.kind === 'end') throw unreadable(file, 1, 'This file holds no config');
  if (first.kind === '{' || first.text.startsWith('<')) {
    throw unreadable(file, first.line, 'This is XML or JSON; mtrgen reads the set and curly forms');
  }
  return VERBS.has(first.text) || EDITING.test(first.text)
    ? { form: 'set', entries: readSet(new Scanner(file, text)) }
    : { form: 'curly', entries: readCurly(new Scanner(file, text)) };
}
