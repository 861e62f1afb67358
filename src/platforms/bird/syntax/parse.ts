import { error, InputError } from '../../../network/diagnostics.ts';

export interface Span {
  start: number;
  end: number;
}

export interface Statement extends Span {
  line: number;
  /** Up to its block or semicolon. Strings keep their quotes. */
  words: string[];
  /** Where the last word ends. */
  wordsEnd: number;
  body: Statement[] | null;
  /** Where the block's closing brace is. */
  close: number;
}

/** A comment such as `#nft add table…`, which BIRD skips and mtrgen reads. */
export interface Directive extends Span {
  line: number;
  tool: string;
  text: string;
}

export interface Tree {
  file: string;
  text: string;
  statements: Statement[];
  directives: Directive[];
}

/** What backup tools put in a secret's place, often along with the rest of its line. */
export const MASK = /<(?:[a-z]+[ -])?(?:removed|hidden|redacted|masked)>/i;
const MASK_TOKEN = new RegExp(MASK.source, 'iy');
const TOKEN = /#[^\n]*|\/\*[\s\S]*?(?:\*\/|$)|"[^"\n]*"?|'[^'\n]*'?|[{};,[\]=]|(?:[^\s#"'{};,[\]=/]+|\/(?!\*))+|\s+/y;
export const DIRECTIVE = /^#(mtrgen|nft|tc|ip|sysctl) (.*\S)/;
const MAX_DEPTH = 100;

export function fault(file: string, line: number, message: string, hint?: string): InputError {
  return new InputError(error('bird-config', message, { position: { file, line }, hint }));
}

function* tokenize(file: string, text: string): Generator<Span & { word: string; line: number }> {
  let line = 1;
  for (let start = 0; start < text.length; ) {
    TOKEN.lastIndex = start;
    MASK_TOKEN.lastIndex = start;
    const word = (MASK_TOKEN.exec(text) ?? TOKEN.exec(text))?.[0] ?? text[start];
    if (word[0] === '#' && /\r[^\r]/.test(word)) {
      throw fault(file, line, 'A line ends in a bare carriage return', 'Save the file with LF or CRLF line endings.');
    }
    if (word.startsWith('/*') && !word.slice(2).endsWith('*/')) throw fault(file, line, 'This comment is never closed');
    if (/^["']/.test(word) && !word.slice(1).endsWith(word[0])) throw fault(file, line, 'This string is never closed');
    if (/^\s|^\/\*/.test(word)) line += word.split('\n').length - 1;
    else if (!/^[#"]/.test(word) && /[^ -~]/.test(word)) {
      throw fault(file, line, 'This line holds a character that BIRD allows only in comments and strings');
    } else yield { word, line, start, end: start + word.length };
    start += word.length;
  }
}

function isMask(word: string | undefined): boolean {
  return word?.[0] === '<' && MASK.test(word);
}

export function parseTree(file: string, text: string): Tree {
  const tree: Tree = { file, text, statements: [], directives: [] };
  const parents: Statement[] = [];
  let open: Statement | null = null;
  let closed: Statement | undefined;
  let brackets = 0;
  for (const { word, line, start, end } of tokenize(file, text)) {
    if (word[0] === '#') {
      const match = DIRECTIVE.exec(word);
      const leads = start === 0 || text[start - 1] === '\n';
      if (match && leads) tree.directives.push({ tool: match[1], text: match[2], line, start, end });
      continue;
    }
    if (word === ';') {
      const ended = open ?? closed;
      if (ended) ended.end = end;
      [open, closed, brackets] = [null, undefined, 0];
    } else if (word === '}' && brackets === 0) {
      closed = parents.pop();
      if (!closed) throw fault(file, line, 'This brace closes nothing');
      [closed.close, closed.end, open] = [start, end, null];
    } else {
      closed = undefined;
      if (word !== '{' && isMask(open?.words.at(-1))) open = null;
      if (!open) {
        open = { words: [], body: null, line, start, end, wordsEnd: end, close: -1 };
        (parents.at(-1)?.body ?? tree.statements).push(open);
      }
      // A prefix set has braces of its own: [ 10.0.0.0/8{16,24} ].
      if (word === '{' && brackets === 0) {
        open.body = [];
        if (parents.push(open) > MAX_DEPTH) throw fault(file, line, `Blocks nest more than ${MAX_DEPTH} deep`);
        open = null;
      } else {
        brackets = Math.max(0, brackets + Number(word === '[') - Number(word === ']'));
        open.words.push(word);
        open.end = open.wordsEnd = end;
      }
    }
  }
  const unfinished = parents.at(-1) ?? open;
  if (unfinished) {
    const hint = 'The file may be cut short, or hold terminal output. Fetch it again.';
    throw fault(file, unfinished.line, `This ${unfinished.body ? 'block' : 'statement'} never ends`, hint);
  }
  return tree;
}

/** Part of the text with no comments, which may hold secrets, and with its indentation counted from its first line. */
export function sourceOf({ text }: Tree, { start, end }: Span, directives = false): string {
  const isKept = (word: string) => /^["']/.test(word) || (directives && DIRECTIVE.test(word));
  const margin = /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', start - 1) + 1, end))?.[0] ?? '';
  return text
    .slice(start, end)
    .replace(/"[^"\n]*"|'[^'\n]*'|#[^\n]*|\/\*[\s\S]*?\*\//g, (word) => (isKept(word) ? word : ' '))
    .split('\n')
    .map((line) => (line.startsWith(margin) ? line.slice(margin.length) : line).trimEnd())
    .filter(Boolean)
    .join('\n');
}

/** The same for what stands between a statement's braces. */
export function bodyOf(tree: Tree, { body, close }: Statement): string {
  return body?.length ? sourceOf(tree, { start: body[0].start, end: close }) : '';
}

/** The statements that start with these words. */
export function select(statements: readonly Statement[] | null, ...words: string[]): Statement[] {
  return (statements ?? []).filter((statement) => words.every((word, index) => statement.words[index] === word));
}

/** Of a setting that is given twice, BIRD keeps the last. */
export function setting(parent: Statement, ...words: string[]): Statement | undefined {
  return select(parent.body, ...words).at(-1);
}
