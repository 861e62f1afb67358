import { Recent } from '../../recent.ts';
import { canonical, separate } from './grammar.ts';
import type { Path } from './paths.ts';
import { type RemovedStatement, removedBetween, removedInBlock } from './removed.ts';
import { MASKED, Scanner, type Token, unreadable } from './tokens.ts';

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

/** A block that the router printed as a comment: for `apply-flags omit`, or for want of permission. */
export interface HiddenBlock {
  path: Path;
  line: number;
  reason: 'omitted' | 'denied';
}

export interface Document {
  form: 'set' | 'curly';
  entries: Entry[];
  hidden: HiddenBlock[];
  removed: RemovedStatement[];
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

/** The words of each line that has any. `onTraces` is given the words that come before such comments on their line. */
export function* linesOf(scanner: Scanner, onTraces?: (tokens: Token[]) => void): Generator<Token[]> {
  let tokens: Token[] = [];
  for (let token = scanner.next(); ; token = scanner.next()) {
    if (scanner.traces.length > 0) onTraces?.(tokens);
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

const textOf = (tokens: Token[]) => tokens.map(({ text }) => text).filter((text) => text && !TAGS.has(text));

function readSet(scanner: Scanner): Document {
  const document: Document = { form: 'set', entries: [], hidden: [], removed: [] };
  let comments: { words: string[]; line: number }[] = [];
  let previous: Path | undefined;
  const placeComments = (next: Path | undefined) => {
    for (const { words, line } of comments) document.removed.push(...removedBetween(previous, next, words, line));
    [comments, previous] = [[], next];
  };
  let isHidden = false;
  const noteTraces = (tokens: Token[]) => {
    for (const trace of scanner.traces) {
      if (trace.kind === 'removed') comments.push(trace);
      else if (tokens.length > 0) {
        document.hidden.push({ path: canonical(textOf(tokens.slice(1))), line: trace.line, reason: trace.kind });
        isHidden = true;
      }
    }
  };
  for (const line of linesOf(scanner, noteTraces)) {
    // The router ends such a line as it would in the curly form.
    const tokens = isHidden
      ? line.filter(({ kind }, i) => i === 0 || kind === 'word' || kind === 'string')
      : withoutEnd(line);
    isHidden = false;
    const marks = VERBS.get(tokens[0].text);
    if (tokens[0].text === 'annotate') continue;
    if (!marks) throw notAStatement(scanner.file, tokens[0], 'This line is not a "set" statement');
    const entry = entryOf(tokens, pathsOf(scanner.file, tokens), marks, line[line.length - 1].end);
    entry.marksOnly = marks.length > 0;
    document.entries.push(entry);
    if (comments.length > 0) placeComments(entry.paths[0]);
    previous = entry.paths.at(-1);
  }
  placeComments(undefined);
  return document;
}

/** A tool that masks secrets in the curly form leaves its `;` in the set form too. */
function withoutEnd(tokens: Token[]): Token[] {
  return tokens.at(-1)?.kind === ';' && tokens.at(-2)?.text === MASKED ? tokens.slice(0, -1) : tokens;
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

/** A brace too many or too few shows only at the end of a block, but the indentation tells where things went wrong. */
function misalignedBlock(text: string, entries: Entry[]): Entry | undefined {
  const indentAt = (offset: number) => {
    let start = offset;
    while (start > 0 && ' \t'.includes(text[start - 1])) start--;
    return start === 0 || '\r\n'.includes(text[start - 1]) ? offset - start : null;
  };
  for (const entry of entries) {
    const inner = entry.children && misalignedBlock(text, entry.children);
    if (inner) return inner;
    const [opening, closing] = entry.close > 0 ? [indentAt(entry.start), indentAt(entry.close)] : [null, null];
    if (opening !== null && closing !== null && opening !== closing) return entry;
  }
  return undefined;
}

function unbalanced(file: string, text: string, entries: Entry[], line: number, message: string): Error {
  const block = misalignedBlock(text, entries);
  if (!block) return unreadable(file, line, message);
  const closeLine = text.slice(0, block.close).split(text.includes('\n') ? '\n' : '\r').length;
  return unreadable(
    file,
    closeLine,
    `The braces do not pair up: this "}" closes the block of line ${block.line}, which is indented otherwise`,
    'If the file was edited, add or remove the brace there. Otherwise save the config again.',
  );
}

function readCurly(scanner: Scanner, text: string): Document {
  const { file } = scanner;
  const document: Document = { form: 'curly', entries: [], hidden: [], removed: [] };
  const { entries } = document;
  const open: Entry[] = [];
  let tokens: Token[] = [];
  let [inList, lineEnded] = [false, false];
  const unfinished = () =>
    notAStatement(file, tokens[0], 'This statement has no ";" or "{"; the file looks incomplete');
  for (let token = scanner.next(); token.kind !== 'end'; token = scanner.next()) {
    const parent = open.at(-1);
    const block = parent?.paths.at(-1) ?? [];
    for (const trace of scanner.traces) {
      const { line } = trace;
      if (trace.kind === 'removed') document.removed.push(removedInBlock(block, trace.words, line));
      else document.hidden.push({ path: canonical([...block, ...textOf(tokens)]), line, reason: trace.kind });
    }
    // Oxidized may take the ";" out along with the secret.
    const last = tokens.at(-1);
    const endsMasked = token.kind === 'newline' && last?.text === MASKED && !inList;
    if (token.kind === 'newline' && !endsMasked) lineEnded = tokens.length > 0 && !inList;
    else if (token.kind === ';' || token.kind === '{' || endsMasked) {
      // The router prints a lone ";" for a statement that the user may not see.
      if (tokens.length === 0 && token.kind === ';') continue;
      const entry = readStatement(file, block, tokens, endsMasked ? last : token);
      (parent?.children ?? entries).push(entry);
      if (entry.children) open.push(entry);
      [tokens, inList, lineEnded] = [[], false, false];
    } else if (token.kind === '}') {
      if (tokens.length > 0) throw unfinished();
      if (!parent)
        throw unbalanced(
          file,
          text,
          entries,
          token.line,
          'This "}" closes nothing; the start of the file may be missing',
        );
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
  if (unclosed)
    throw unbalanced(file, text, entries, unclosed.line, 'This "{" is never closed; the file looks incomplete');
  return document;
}

/** Either form, told apart by its first word. */
function readEither(file: string, text: string): Document {
  const scanner = new Scanner(file, text);
  let first = scanner.next();
  while (first.kind === 'newline') first = scanner.next();
  if (first.kind === 'end') throw unreadable(file, 1, 'This file holds no config');
  if (first.kind === '{' || first.text.startsWith('<')) {
    throw unreadable(file, first.line, 'This is XML or JSON; mtrgen reads the set and curly forms');
  }
  return VERBS.has(first.text) || EDITING.test(first.text)
    ? readSet(new Scanner(file, text))
    : readCurly(new Scanner(file, text), text);
}

const recent = new Recent<Document>();

/** The text after a stage is read three times running: for its facts, for the stage's rollback and for the next stage. */
export function readDocument(file: string, text: string): Document {
  return recent.get('config', text, () => readEither(file, text));
}
