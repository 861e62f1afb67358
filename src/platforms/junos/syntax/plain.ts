// Nearly every statement is just as the router prints it, and is read here without tokens. `Scanner` reads all others.
import type { Extent } from './entries.ts';
import { DIRECTIVES, isAsPrinted } from './grammar.ts';
import type { Scanner } from './tokens.ts';

/** Far above any real statement; it bounds the work that nesting can cause. */
export const MOST_WORDS = 200;

const [LINE_FEED, RETURN, SPACE, QUOTE, SEMICOLON, BRACE] = [...'\n\r ";{'].map((letter) => letter.charCodeAt(0));
/** The words of the rest of a statement. None may start a comment, a mask or a pager's prompt. */
const WORD = String.raw`(?:(?![#<]|/\*|--)[!#-:<-Z\\^-z|~]+|"(?!<)[^"\\\r\n]*")`;
const WORDS = new RegExp(`${WORD}(?: ${WORD}){0,${MOST_WORDS}}`, 'y');
/** In the curly form, a line that starts so may be a prompt, or have a tag. */
const NO_KEYWORD = /[@!]|:$|^show$/;

export class PlainReader implements Extent {
  line = 0;
  start = 0;
  wordsEnd = 0;
  end = 0;
  /** The latest statement in full. */
  readonly words: string[] = [];
  /** How many of them the line before it began with too. */
  shared = 0;
  /** Where each of `words` ends, from the start of its line. Empty unless that line was plain. */
  private readonly ends: number[] = [];
  private readonly scanner: Scanner;
  private readonly text: string;

  constructor(scanner: Scanner, text: string) {
    this.scanner = scanner;
    this.text = text;
  }

  /** Reads the next line of the set form, if it is plain. */
  readLine(): boolean {
    const { text, ends, words } = this;
    const [start, previous] = [this.scanner.skipBlank(), this.start];
    // The line before has been checked, so only what differs from it needs reading.
    const limit = ends.length > 0 ? ends[ends.length - 1] : 0;
    let same = 0;
    while (same < limit && text.charCodeAt(start + same) === text.charCodeAt(previous + same)) same++;
    while (ends.length > 0 && ends[ends.length - 1] >= same) ends.pop();
    this.shared = ends.length;
    while (words.length > ends.length) words.pop();
    const from = start + (ends.length > 0 ? ends[ends.length - 1] + 1 : 'set '.length);
    if ((ends.length > 0 || text.startsWith('set ', start)) && this.readWords(start, from, ends)) {
      let end = this.wordsEnd;
      while (text.charCodeAt(end) === SPACE) end++;
      if (text.charCodeAt(text.charCodeAt(end) === RETURN ? end + 1 : end) === LINE_FEED)
        return this.accept(this.wordsEnd);
    }
    ends.length = 0;
    return false;
  }

  /** Reads the next statement of the curly form, or a block's opening, if it is plain. The first `depth` words stay. */
  readStatement(depth: number): boolean {
    const { text, words } = this;
    const start = this.scanner.skipBlank();
    while (words.length > depth) words.pop();
    if (!this.readWords(start, start) || NO_KEYWORD.test(words[depth])) return false;
    const next = text.charCodeAt(this.wordsEnd);
    if (next === SEMICOLON) return this.accept(this.wordsEnd + 1);
    return next === SPACE && text.charCodeAt(this.wordsEnd + 1) === BRACE && this.accept(this.wordsEnd + 2);
  }

  private readWords(start: number, from: number, ends?: number[]): boolean {
    const { text, words } = this;
    WORDS.lastIndex = from;
    if (!WORDS.test(text)) return false;
    const wordsEnd = WORDS.lastIndex;
    for (let at = from, end = from; at < wordsEnd; at = ++end) {
      const isQuoted = text.charCodeAt(at) === QUOTE;
      const stop = isQuoted ? QUOTE : SPACE;
      do end++;
      while (end < wordsEnd && text.charCodeAt(end) !== stop);
      if (isQuoted) end++;
      const word = isQuoted ? text.slice(at + 1, end - 1) : text.slice(at, end);
      if (word.includes('-') && DIRECTIVES.has(word)) return false;
      words.push(word);
      ends?.push(end - start);
    }
    this.start = start;
    this.wordsEnd = wordsEnd;
    return words.length <= MOST_WORDS && isAsPrinted(words);
  }

  private accept(end: number): true {
    this.line = this.scanner.line;
    this.end = end;
    this.scanner.resumeAt(end);
    return true;
  }
}
