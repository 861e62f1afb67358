import { type Row, StatementTable } from '../../../statements.ts';

/** Words set out in a block of text, as one statement beneath `parent`. */
export function anyOf(words: string, parent = ''): string {
  return `${parent} ${words.trim().split(/\s+/).join('|')}`.trim();
}

export const DELETE = 'Delete it and save the config again.';

export interface Tables {
  /** For a plan with one topology, and for one with two. */
  1: StatementTable;
  2: StatementTable;
}

/** `ofHighTopology` lists what matters only where there is one. */
export function tablesOf(rows: Row[], ofHighTopology: Row[] = []): Tables {
  const reason = 'It bears only on a high topology.';
  const without = ofHighTopology.map(({ statements }): Row => ({ verdict: 'harmless', reason, statements }));
  return { 1: new StatementTable([...rows, ...without]), 2: new StatementTable([...rows, ...ofHighTopology]) };
}
