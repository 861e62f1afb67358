import { error, InputError } from '../../../network/diagnostics.ts';

export interface Token {
  kind: 'word' | 'string' | '{' | '}' | '[' | ']' | ';' | 'newline' | 'end';
  /** Without its quotes. */
  text: string;
  start: number;
  end: number;
  line: number;
}

/** A comment that stands for config text: a block that the router hid, or a line whose secret a backup tool took out. */
export type Trace =
  | { kind: 'omitted' | 'denied'; line: number }
  | { kind: 'removed'; line: number /** Those before the secret. */; words: string[] };

/** The word that stands for any secret that was masked, whoever masked it. */
export const MASKED = 'SECRET-DATA';

const SAVE_AGAIN = 'Save it again with "show configuration | display set | no-more".';

export function unreadable(file: string, line: number, message: string, hint = SAVE_AGAIN): InputError {
  return new InputError(error('config-unreadable', message, { position: { file, line }, hint }));
}

/** A prompt with its echoed command, or the line that the CLI prints above one. */
const PROMPT =
  /(?:[\w.-]+@[\w.:-]+[>#%]|\{(?:master|backup|primary|secondary|linecard)[\w:-]*\}|\[edit\]|!RANCID|show conf).*/y;
/** Space, a pager's prompt, or a terminal's control codes. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the bytes that a terminal leaves behind
const TRIVIA = /[^\S\r\n]+|---\(more(?: \d+%)?\)---|\x1b\[[\d;?]*[A-Za-z]|[\x08\x1a]/y;
const COMMENT = /#.*/y;
const MASK_TEXT = /<(?:[\w-]{1,20} ){0,3}(?:removed|hidden|redacted|masked|scrubbed|secret)>|\/\* SECRET-DATA \*\//i;
const MASK = new RegExp(MASK_TEXT, 'iy');
const HIDING = new Map<string, 'omitted' | 'denied'>([
  ['OMITTED', 'omitted'],
  ['ACCESS-DENIED', 'denied'],
]);
const NEWLINE = /\r{0,3}\n|\r/y;
// biome-ignore lint/suspicious/noControlCharactersInRegex: no word holds one
const WORD = /<[^\s<>;{}"]{1,256}>(?=[\s;{]|$)|[^\s{}[\];"\x00-\x1f]+/y;
const FILTERED = /\|\s*(?:match|grep|except|find|last|trim|compare|count|display set relative)\b/;

const [TAB, LINE_FEED, RETURN, SPACE] = [9, 10, 13, 32];

/** Reads words, strings and punctuation, and steps over comments and whatever a terminal added. */
export class Scanner {
  readonly file: string;
  /** Those stepped over on the way to the latest token. */
  traces: Trace[] = [];
  line = 1;
  private readonly text: string;
  private readonly hasLineFeeds: boolean;
  private at = 0;
  private lineIsBlank = true;

  constructor(file: string, text: string) {
    this.file = file;
    this.text = text;
    this.hasLineFeeds = text.includes('\n');
  }

  next(): Token {
    if (this.traces.length > 0) this.traces = [];
    this.skipTrivia();
    const { at: start, line } = this;
    const token = (kind: Token['kind'], text = ''): Token => ({ kind, text, start, end: this.at, line });
    if (start >= this.text.length) return token('end');
    const first = this.text[start];
    this.lineIsBlank = (first === '\n' || first === '\r') && this.take(NEWLINE);
    if (this.lineIsBlank) {
      // A pager wipes its prompt with lone carriage returns, which end no line.
      if (this.text[this.at - 1] === '\n' || !this.hasLineFeeds) this.line++;
      return token('newline');
    }
    if ('{}[];'.includes(first)) {
      this.at++;
      return token(first as Token['kind']);
    }
    if (first === '"') {
      const text = this.takeString();
      return token('string', text[0] === '<' && MASK_TEXT.exec(text)?.[0] === text ? MASKED : text);
    }
    if ((first === '<' || first === '/') && this.take(MASK)) return token('word', MASKED);
    if (this.take(WORD)) return token('word', this.text.slice(start, this.at));
    throw unreadable(this.file, line, 'This line holds a control character, so the file is damaged or is not text');
  }

  /** Steps over spaces and plain line endings, and gives the offset that it reaches. */
  skipBlank(): number {
    const { text } = this;
    let { at } = this;
    for (let code = text.charCodeAt(at); ; code = text.charCodeAt(++at)) {
      if (code === LINE_FEED) {
        this.line++;
        this.lineIsBlank = true;
      } else if (code !== SPACE && code !== TAB && !(code === RETURN && text.charCodeAt(at + 1) === LINE_FEED)) break;
    }
    this.at = at;
    return at;
  }

  /** Goes on from this offset, on the same line, after words that the caller has read. */
  resumeAt(offset: number): void {
    this.at = offset;
    this.lineIsBlank = false;
  }

  private take(expression: RegExp): boolean {
    expression.lastIndex = this.at;
    if (!expression.test(this.text)) return false;
    this.at = expression.lastIndex;
    return true;
  }

  private skipTrivia(): void {
    do {
      while (this.text[this.at] === ' ') this.at++;
      // Nearly every word begins with a letter, and then only a prompt could be in the way.
      const next = this.text[this.at];
      if (next >= 'a' && next <= 'z' && !this.lineIsBlank) return;
    } while (this.take(TRIVIA) || this.takeLineComment() || this.takeComment() || this.takePrompt());
  }

  private takePrompt(): boolean {
    const start = this.at;
    if (!this.lineIsBlank || !this.take(PROMPT)) return false;
    if (FILTERED.test(this.text.slice(start, this.at))) {
      throw unreadable(this.file, this.line, 'This command shows only a part of the config');
    }
    return true;
  }

  private takeLineComment(): boolean {
    const start = this.at;
    if (!this.take(COMMENT)) return false;
    const comment = this.text.slice(start + 1, this.at);
    const mask = this.lineIsBlank ? comment.search(MASK_TEXT) : -1;
    const words = mask > 0 ? (comment.slice(0, mask).match(/"[^"]*"|[^\s"]+/g) ?? []) : [];
    if (words.length > 0)
      this.traces.push({ kind: 'removed', line: this.line, words: words.map((word) => word.replaceAll('"', '')) });
    return true;
  }

  private takeComment(): boolean {
    if (!this.text.startsWith('/*', this.at)) return false;
    const close = this.text.indexOf('*/', this.at + 2);
    if (close < 0) throw unreadable(this.file, this.line, 'This comment is never closed; the file looks incomplete');
    const content = this.text.slice(this.at + 2, close).trim();
    if (!this.lineIsBlank && this.text.startsWith(`/* ${MASKED} */`, this.at)) return false;
    const kind = HIDING.get(content);
    if (kind) this.traces.push({ kind, line: this.line });
    this.advanceTo(close + 2);
    return true;
  }

  private takeString(): string {
    const start = this.at + 1;
    let close = start;
    while (close < this.text.length && this.text[close] !== '"') close += this.text[close] === '\\' ? 2 : 1;
    const content = this.text.slice(start, close);
    // A lost quote pairs with the next one, and would hide every statement between them.
    if (close >= this.text.length || /[\r\n](?:set (?:interfaces|protocols) |\s{0,64}\}[\r\n])/.test(content)) {
      throw unreadable(this.file, this.line, 'This quote is never closed; the file looks incomplete');
    }
    this.advanceTo(close + 1);
    return content;
  }

  private advanceTo(end: number): void {
    for (; this.at < end; this.at++) if (this.text[this.at] === '\n') this.line++;
  }
}
