import { error, InputError, type Position } from '../../network/diagnostics.ts';

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A number, or one in quotes; NaN for anything else, and for one that is negative or infinite. */
export function countOf(value: unknown): number {
  const count = typeof value === 'number' || (typeof value === 'string' && value.trim()) ? Number(value) : Number.NaN;
  return count >= 0 && Number.isFinite(count) ? count : Number.NaN;
}

export class JsonFile {
  readonly file: string;
  readonly root: unknown;
  private readonly text: string;

  /** Throws an InputError. The parser's own message is not passed on, since it quotes the file. */
  constructor(file: string, text: string) {
    this.file = file;
    this.text = text;
    try {
      this.root = JSON.parse(text);
    } catch (cause) {
      const offset = Number(/position (\d+)/.exec((cause as Error).message)?.[1] ?? text.trimEnd().length);
      const details = { position: this.positions([offset])[0], hint: 'It may be cut short. Save the reply again.' };
      throw new InputError(error('invalid-counters', 'This is not valid JSON.', details));
    }
  }

  private positions(offsets: number[]): Position[] {
    let [line, start, next] = [1, 0, this.text.indexOf('\n')];
    return offsets.map((offset) => {
      for (; next >= 0 && next < offset; next = this.text.indexOf('\n', start)) [line, start] = [line + 1, next + 1];
      return { file: this.file, line, column: offset - start + 1 };
    });
  }

  /** Where the nth of a list's items is, given a key that each has once. */
  locate(key: string): (item: number) => Position {
    const found = this.positions([...this.text.matchAll(new RegExp(`"${key}"\\s*:`, 'g'))].map(({ index }) => index));
    return (item) => found[item] ?? { file: this.file, line: 1 };
  }
}
