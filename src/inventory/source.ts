import type { Diagnostic, Position } from '../network/diagnostics.ts';

const SECRET = /(passw(?:or)?d|secret|token|community|[-_]pass|[-_]key)(["']?[ \t]*[:=][ \t]*)\S.*/i;

/** A file's text, for turning offsets into positions and positions into excerpts. */
export class Source {
  readonly file: string;
  readonly text: string;
  private readonly lineStarts = [0];

  constructor(file: string, text: string) {
    this.file = file;
    this.text = text;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) this.lineStarts.push(end + 1);
  }

  position(offset: number): Position {
    let [first, last] = [0, this.lineStarts.length - 1];
    while (first < last) {
      const middle = (first + last + 1) >> 1;
      if (this.lineStarts[middle] <= offset) first = middle;
      else last = middle - 1;
    }
    return { file: this.file, line: first + 1, column: offset - this.lineStarts[first] + 1 };
  }

  /** Adds the line that the diagnostic points at, if it is in this file. Credentials put there by mistake are hidden. */
  withExcerpt(diagnostic: Diagnostic): Diagnostic {
    const { file, line } = diagnostic.position ?? {};
    if (file !== this.file || !line || diagnostic.excerpt !== undefined) return diagnostic;
    const text = this.text.slice(this.lineStarts[line - 1], this.lineStarts[line]).trimEnd();
    return { ...diagnostic, excerpt: text.replace(SECRET, '$1$2...') };
  }
}
