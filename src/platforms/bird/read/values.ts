import { fault, type Statement, select, type Tree } from '../syntax/parse.ts';

/** Reads values, which may be written as `define`d names. */
export class Values {
  readonly file: string;
  readonly source: string;
  private readonly defines: Map<string, string[]>;

  constructor({ file, text, statements }: Tree) {
    this.file = file;
    this.source = text;
    this.defines = new Map(select(statements, 'define').map(({ words }) => [words[1], words.slice(3)]));
  }

  resolve(text: string): string {
    let value = text;
    for (let depth = 0; depth < 20 && this.defines.has(value); depth++)
      value = this.defines.get(value)?.join(' ') ?? '';
    return value;
  }

  text({ words }: Statement, from: number): string {
    return this.resolve(words.slice(from).join(' '));
  }

  number(statement: Statement, from: number, what: string, least: number, most: number): number {
    const value = this.numberIfPlain(statement, from);
    if (value !== null && value >= least && value <= most) return value;
    const hint = 'mtrgen reads a number, or a name that this file defines as one, and works out no expression.';
    throw fault(this.file, statement.line, `The ${what} is not a number from ${least} to ${most}`, hint);
  }

  /** Null for an expression, where the value need not be known. */
  numberIfPlain(statement: Statement, from: number): number | null {
    const text = this.text(statement, from);
    return /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : null;
  }

  /** For switches outside OSPF, where any other value must not stop a plan. */
  isPlainlyOn(statement: Statement | undefined, from: number): boolean {
    return statement !== undefined && /^(yes|on|0*[1-9]\d*|)$/.test(this.text(statement, from));
  }

  /** A switch with no value is on. */
  on(statement: Statement | undefined, from: number): boolean {
    if (!statement) return false;
    const text = this.text(statement, from);
    if (!/^(yes|on|no|off|\d*)$/.test(text)) throw fault(this.file, statement.line, 'This is neither yes nor no');
    return !/^(no|off|0+)$/.test(text);
  }
}
