import { textOf } from '../syntax/grammar.ts';
import type { Statement } from '../syntax/parse.ts';

/** One step of a change, with its inverse. Either may be sent twice, or without the other, and does no harm. */
export interface Edit {
  /** The blocks to enter first, from the outermost. */
  path: Statement[];
  commands: string[];
  undo: string[];
}

function exitOf({ opens }: Statement): string {
  return opens === 'ospf-family' ? 'exit-address-family' : 'exit';
}

function pathTo({ parent }: Statement): Statement[] {
  return parent?.parent ? [...pathTo(parent), parent] : [];
}

/** What is typed to create a statement and all within it. A description may hold anything, so a saved one is left out. */
function typed(statement: Statement, saved = false): string[] {
  if (!statement.opens) return [textOf(statement)];
  const within = [...statement.children.values()].filter(({ name }) => !saved || name !== 'description');
  const lines = [...within.flatMap((each) => typed(each, saved)), exitOf(statement)];
  return [textOf(statement), ...lines.map((line) => ` ${line}`)];
}

/** These are removed by their keywords alone, whatever value they have. */
const BARE_NO =
  /^(ip ospf cost|ip ospf network|ip address|maximum-paths|router-id|topology|description|redistribute|default-information|default-metric|summary-address|area)$/;

function inverse(statement: Statement): string {
  const { words, negated, name, key } = statement;
  return negated
    ? words.join(' ')
    : `no ${BARE_NO.test(name ?? '') && !key.endsWith('secondary') ? key : words.join(' ')}`;
}

export function creation(wanted: Statement): Edit {
  return { path: pathTo(wanted), commands: typed(wanted), undo: [inverse(wanted)] };
}

export function removal(saved: Statement): Edit {
  return { path: pathTo(saved), commands: [inverse(saved)], undo: typed(saved, true) };
}

/** For a setting, or a block's first line, whose new value takes the place of the old. */
export function replacement(saved: Statement, wanted: Statement): Edit {
  const header = (statement: Statement) => [textOf(statement), ...(statement.opens ? [` ${exitOf(statement)}`] : [])];
  return { path: pathTo(saved), commands: header(wanted), undo: header(saved) };
}

/** Leaves every mode explicitly, since Ansible strips indentation and adds no `exit`. */
function script(steps: { path: Statement[]; lines: string[] }[]): string {
  const lines: string[] = [];
  const open: Statement[] = [];
  for (const step of [...steps, { path: [], lines: [] }]) {
    while (open.some(({ key }, depth) => key !== step.path[depth]?.key)) {
      lines.push(' '.repeat(open.length) + exitOf(open[open.length - 1]));
      open.pop();
    }
    for (const block of step.path.slice(open.length)) {
      lines.push(' '.repeat(open.length) + textOf(block));
      open.push(block);
    }
    for (const line of step.lines) lines.push(' '.repeat(open.length) + line);
  }
  return lines.map((line) => `${line}\n`).join('');
}

export function scripts(edits: Edit[]): { commands: string; undo: string } {
  return {
    commands: script(edits.map(({ path, commands }) => ({ path, lines: commands }))),
    undo: script(edits.toReversed().map(({ path, undo }) => ({ path, lines: undo }))),
  };
}
