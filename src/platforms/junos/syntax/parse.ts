import { Entries, type Extent, type Mark, type Spelled, TOP } from './entries.ts';
import { canonical, separate } from './grammar.ts';
import type { Path } from './paths.ts';
import { MOST_WORDS, PlainReader } from './plain.ts';
import { type RemovedStatement, removedBetween, removedInBlock } from './removed.ts';
import { MASKED, Scanner, type Token, unreadable } from './tokens.ts';

/** A block that the router printed as a comment: for `apply-flags omit`, or for want of permission. */
export interface HiddenBlock {
  path: Path;
  line: number;
  reason: 'omitted' | 'denied';
}

export interface Document {
  form: 'set' | 'curly';
  entries: Entries;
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

function extentOf(tokens: Token[], end: number): Extent {
  const [{ line, start }] = tokens;
  return { line, start, wordsEnd: tokens[tokens.length - 1].end, end };
}

function notAStatement(file: string, { text, line }: Token, otherwise: string): Error {
  if (EDITING.test(text)) return unreadable(file, line, `"${text}" edits a config, so this is not a saved one`);
  return unreadable(file, line, CLI_ERROR.test(text) ? 'This is an error from the CLI, not a config' : otherwise);
}

/** The next line's words, or null at the end. `onTraces` is given the words that come before such comments on it. */
function readLine(scanner: Scanner, onTraces?: (tokens: Token[]) => void): Token[] | null {
  const tokens: Token[] = [];
  for (;;) {
    const token = scanner.next();
    if (scanner.traces.length > 0) onTraces?.(tokens);
    if (token.kind === 'end' && tokens.length === 0) return null;
    if (token.kind === 'newline' || token.kind === 'end') return tokens;
    tokens.push(token);
  }
}

/** The words of each line that has any. */
export function* linesOf(scanner: Scanner): Generator<Token[]> {
  for (let line = readLine(scanner); line; line = readLine(scanner)) if (line.length > 0) yield line;
}

/** The statements that follow a line's verb. */
export function pathsOf(file: string, tokens: Token[]): Path[] {
  if (tokens.length < 2) throw unreadable(file, tokens[0].line, 'This line stops short; the file looks incomplete');
  return expand(file, [], tokens.slice(1));
}

const textOf = (tokens: Token[]) => tokens.map(({ text }) => text).filter((text) => text && !TAGS.has(text));

function readSet(scanner: Scanner, text: string): Document {
  const entries = new Entries(text, 'set');
  const document: Document = { form: 'set', entries, hidden: [], removed: [] };
  /** Each with the entry that follows it. */
  const comments: { words: string[]; line: number; next: number }[] = [];
  let isHidden = false;
  const noteTraces = (tokens: Token[]) => {
    for (const trace of scanner.traces) {
      if (trace.kind === 'removed') comments.push({ ...trace, next: entries.count });
      else if (tokens.length > 0) {
        document.hidden.push({ path: canonical(textOf(tokens.slice(1))), line: trace.line, reason: trace.kind });
        isHidden = true;
      }
    }
  };
  const plain = new PlainReader(scanner, text);
  for (;;) {
    while (plain.readLine()) entries.addPlain(plain, TOP, plain.shared);
    const line = readLine(scanner, noteTraces);
    if (!line) break;
    if (line.length === 0) continue;
    // The router ends such a line as it would in the curly form.
    const tokens = isHidden
      ? line.filter(({ kind }, i) => i === 0 || kind === 'word' || kind === 'string')
      : withoutEnd(line);
    isHidden = false;
    const marks = VERBS.get(tokens[0].text);
    if (tokens[0].text === 'annotate') continue;
    if (!marks) throw notAStatement(scanner.file, tokens[0], 'This line is not a "set" statement');
    const spelled = { paths: pathsOf(scanner.file, tokens), marks, marksOnly: marks.length > 0 };
    entries.addSpelled(extentOf(tokens, line[line.length - 1].end), TOP, spelled);
  }
  for (const { words, line, next } of comments) {
    const [before, after] = [next - 1, next].map((entry) =>
      entry >= 0 && entry < entries.count ? entries.paths(entry) : [],
    );
    document.removed.push(...removedBetween(before.at(-1), after[0], words, line));
  }
  return document;
}

/** A tool that masks secrets in the curly form leaves its `;` in the set form too. */
function withoutEnd(tokens: Token[]): Token[] {
  return tokens.at(-1)?.kind === ';' && tokens.at(-2)?.text === MASKED ? tokens.slice(0, -1) : tokens;
}

function readStatement(file: string, parent: Path, tokens: Token[], end: Token): Spelled {
  const count = tokens.findIndex(({ kind, text }) => kind !== 'word' || !TAGS.has(text));
  if (count < 0) throw unreadable(file, end.line, `"${end.kind}" has no statement before it`);
  if (tokens[count].text === 'delete:') throw notAStatement(file, tokens[count], '');
  const marks = tokens.slice(0, count).flatMap(({ text }) => TAGS.get(text) ?? []);
  const paths = expand(file, parent, tokens.slice(count));
  if (end.kind === '{' && paths.length === 0) throw unreadable(file, end.line, '"{" is out of place here');
  return { paths, marks, marksOnly: false };
}

/** A brace too many or too few shows only at the end of a block, but the indentation tells where things went wrong. */
function misalignedBlock(entries: Entries): number | undefined {
  const { text } = entries;
  const indentAt = (offset: number) => {
    let start = offset;
    while (start > 0 && ' \t'.includes(text[start - 1])) start--;
    return start === 0 || '\r\n'.includes(text[start - 1]) ? offset - start : null;
  };
  let first: number | undefined;
  for (let block = 0; block < entries.count; block++) {
    const close = entries.close(block);
    if (close === 0 || (first !== undefined && entries.close(first) < close)) continue;
    const [opening, closing] = [indentAt(entries.extent(block).start), indentAt(close)];
    if (opening !== null && closing !== null && opening !== closing) first = block;
  }
  return first;
}

function unbalanced(file: string, entries: Entries, line: number, message: string): Error {
  const block = misalignedBlock(entries);
  if (block === undefined) return unreadable(file, line, message);
  const { text } = entries;
  const closeLine = text.slice(0, entries.close(block)).split(text.includes('\n') ? '\n' : '\r').length;
  return unreadable(
    file,
    closeLine,
    `The braces do not pair up: this "}" closes the block of line ${entries.line(block)}, which is indented otherwise`,
    'If the file was edited, add or remove the brace there. Otherwise save the config again.',
  );
}

/** The words of the next statement, with the `;` or `{` that ends them; or none, with a `}` or the end of the text. */
function nextStatement(scanner: Scanner, block: Path, { hidden, removed }: Document): [Token[], Token] {
  const tokens: Token[] = [];
  let [inList, lineEnded] = [false, false];
  const unfinished = () =>
    notAStatement(scanner.file, tokens[0], 'This statement has no ";" or "{"; the file looks incomplete');
  for (;;) {
    const token = scanner.next();
    for (const trace of token.kind === 'end' ? [] : scanner.traces) {
      const { line } = trace;
      if (trace.kind === 'removed') removed.push(removedInBlock(block, trace.words, line));
      else hidden.push({ path: canonical([...block, ...textOf(tokens)]), line, reason: trace.kind });
    }
    if (token.kind === '}' || token.kind === 'end') {
      if (tokens.length > 0) throw unfinished();
      return [tokens, token];
    }
    if (token.kind === ';' || token.kind === '{') return [tokens, token];
    if (token.kind === 'newline') {
      const last = tokens.at(-1);
      // Oxidized may take the ";" out along with the secret.
      if (!last || (last.text === MASKED && !inList)) return [tokens, last ?? token];
      lineEnded = !inList;
      continue;
    }
    // Only lists and strings are wrapped. Any other word on a new line means that a ";" was lost.
    if (lineEnded && token.kind === 'word') throw unfinished();
    if (token.kind === '[' || token.kind === ']') [inList, lineEnded] = [token.kind === '[', false];
    tokens.push(token);
  }
}

function readCurly(scanner: Scanner, text: string): Document {
  const { file } = scanner;
  const entries = new Entries(text, 'curly');
  const document: Document = { form: 'curly', entries, hidden: [], removed: [] };
  const plain = new PlainReader(scanner, text);
  let block = TOP;
  /** The length of each open block's path, which `plain.words` begins with. */
  const depths = [0];
  const enter = (entry: number) => {
    block = entry;
    depths.push(plain.words.length);
  };
  const leave = (close: number) => {
    if (block === TOP)
      throw unbalanced(file, entries, scanner.line, 'This "}" closes nothing; the start of the file may be missing');
    entries.closeBlock(block, close);
    depths.pop();
    // The paths of a spelled block need not begin with its parent's.
    if (entries.spelling(block)) plain.words.splice(0, Infinity, ...entries.blockPath(entries.parent(block)));
    block = entries.parent(block);
  };
  for (;;) {
    const [at, depth] = [scanner.skipBlank(), depths[depths.length - 1]];
    if (text[at] === '}') {
      scanner.resumeAt(at + 1);
      leave(at);
    } else if (plain.readStatement(depth)) {
      const entry = entries.addPlain(plain, block, 0);
      if (text[plain.end - 1] === '{') enter(entry);
    } else {
      const path = plain.words.slice(0, depth);
      const [tokens, end] = nextStatement(scanner, path, document);
      if (end.kind === 'end') break;
      if (end.kind === '}') leave(end.start);
      // The router prints a lone ";" for a statement that the user may not see.
      else if (tokens.length > 0 || end.kind === '{') {
        const spelled = readStatement(file, path, tokens, end);
        const entry = entries.addSpelled(extentOf(tokens, end.end), block, spelled);
        if (end.kind !== '{') continue;
        plain.words.splice(0, Infinity, ...entries.blockPath(entry));
        enter(entry);
      }
    }
  }
  if (block !== TOP)
    throw unbalanced(file, entries, entries.line(block), 'This "{" is never closed; the file looks incomplete');
  return document;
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
    ? readSet(new Scanner(file, text), text)
    : readCurly(new Scanner(file, text), text);
}
