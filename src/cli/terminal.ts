import { type Diagnostic, formatPosition } from '../network/diagnostics.ts';
import type { Paint } from '../output/text-table.ts';

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

/** Colours text for a terminal, unless NO_COLOR says not to (no-color.org). */
export function painter(stream: NodeJS.WriteStream): Paint {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const coloured = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY && TERM !== 'dumb');
  return (colour, text) => (coloured ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text);
}

/** Results go to standard output. */
export function print(text: string): void {
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

/** Everything else goes to standard error. */
export function say(text: string): void {
  process.stderr.write(`${text}\n`);
}

/** Text from a user's file must not be able to drive the terminal. */
export function printable(text: string): string {
  return text.replaceAll('\t', ' ').replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

const EXCERPT_WIDTH = 160;

function formatExcerpt(excerpt: string, line: number | undefined, column: number | undefined): string[] {
  const start = Math.max(0, Math.min((column ?? 0) - EXCERPT_WIDTH / 2, excerpt.length - EXCERPT_WIDTH));
  const gutter = String(line ?? '');
  const rows = [`  ${gutter} | ${printable(excerpt.slice(start, start + EXCERPT_WIDTH))}`];
  if (column) rows.push(`  ${' '.repeat(gutter.length)} | ${' '.repeat(Math.max(0, column - 1 - start))}^`);
  return rows;
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  const paint = painter(process.stderr);
  const colours = { error: 'red', warning: 'yellow', note: 'cyan' } as const;
  for (const { severity, code, message, position, excerpt, hint } of diagnostics) {
    const place = position ? `${printable(formatPosition(position))}: ` : '';
    const rows = [`${place}${paint(colours[severity], severity)}: ${printable(message)} ${paint('dim', `[${code}]`)}`];
    if (excerpt !== undefined) rows.push(...formatExcerpt(excerpt, position?.line, position?.column));
    if (hint) rows.push(...hint.split('\n').map((row) => `  ${printable(row)}`));
    say(rows.join('\n'));
  }
}
