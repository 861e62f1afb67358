// Unknown is not harmless: each platform lists, in read/statements, what may stand where a plan reaches.
import { type Diagnostic, error, type Position, warning } from '../network/diagnostics.ts';
import { listOf } from '../network/wording.ts';

/**
 * One row of a table. Each of `statements` is the words that a statement begins with, in which `*` stands for any one
 * word and `a|b` for either. The longest match wins.
 */
export type Row = { statements: readonly string[] } & (
  | { verdict: 'understood' | 'harmless'; reason: string }
  /** `effect` follows the statement in a sentence: "can move traffic off the planned paths". */
  | { verdict: 'named'; effect: string; hint?: string }
  | { verdict: 'unsafe'; effect: string; hint: string; code?: string }
);

export interface Classified {
  /** Undefined if no row lists the statement. */
  row: Row | undefined;
  /** What may be printed of it. */
  keywords: string;
}

interface Level {
  row?: Row;
  next: Map<string, Level>;
}

const KEYWORD = /^[a-z][a-z-]{0,47}\d{0,3}$/;
const BEFORE_SECRET = /key|pass(?:word|phrase)|secret|community|authentication|md5/;

export class StatementTable {
  readonly rows: readonly Row[];
  private readonly root: Level = { next: new Map() };

  constructor(rows: readonly Row[]) {
    this.rows = rows;
    for (const row of rows) for (const statement of row.statements) this.enter(this.root, statement.split(' '), row);
  }

  /** The keywords are those that the table spells out, and the first that it lacks. No value is among them. */
  classify(words: readonly string[]): Classified {
    let reached = [{ level: this.root, keywords: [] as string[] }];
    let listed: Classified | undefined;
    let depth = 0;
    for (; depth < words.length; depth++) {
      const word = words[depth];
      const next = reached.flatMap(({ level, keywords }) => {
        const [exact, any] = [level.next.get(word), level.next.get('*')];
        return [
          ...(exact ? [{ level: exact, keywords: [...keywords, word] }] : []),
          ...(any ? [{ level: any, keywords }] : []),
        ];
      });
      if (next.length === 0) break;
      reached = next;
      const match = next.find(({ level }) => level.row);
      if (match) listed = { row: match.level.row, keywords: match.keywords.join(' ') };
    }
    if (listed) return listed;
    const { keywords } = reached[0];
    const isKeyword = KEYWORD.test(words[depth] ?? '') && !BEFORE_SECRET.test(words[depth - 1] ?? '');
    return { row: undefined, keywords: [...keywords, ...(isKeyword ? [words[depth]] : [])].join(' ') };
  }

  private enter(level: Level, [choices, ...rest]: string[], row: Row): void {
    for (const word of choices.split('|')) {
      const child: Level = level.next.get(word) ?? { next: new Map() };
      level.next.set(word, child);
      if (rest.length > 0) this.enter(child, rest, row);
      else if (child.row && child.row !== row) throw new Error(`Two rows list a statement that ends in "${word}"`);
      else child.row = row;
    }
  }
}

export interface Occurrence extends Classified {
  /** An interface's name, or words such as "the OSPF process". */
  place: string;
  position: Position;
  /** Instead of the row's, where the advice is a command that names this very statement. */
  hint?: string;
}

const UNKNOWN = 'is not a statement that mtrgen knows, so the plan takes no account of it';
const CHECK = 'Before you push, check that it does not bear on OSPF costs, forwarding, filters or queues.';

/**
 * An error for each unsafe statement, since each needs mending, and one warning for each other kind that is neither
 * understood nor harmless, at its first line.
 */
export function reportStatements(router: string, occurrences: Iterable<Occurrence>): Diagnostic[] {
  const kinds = new Map<string, { first: Occurrence; places: Set<string> }>();
  for (const occurrence of occurrences) {
    const { row, keywords, place } = occurrence;
    if (row?.verdict === 'understood' || row?.verdict === 'harmless') continue;
    // One statement can have several effects. Those that differ only in a figure count as one.
    const effect = row?.verdict === 'named' ? row.effect.replace(/[\d.]/g, '') : '';
    const key = `${row?.verdict} ${keywords} ${row?.verdict === 'unsafe' ? place : effect}`;
    const kind = kinds.get(key) ?? { first: occurrence, places: new Set<string>() };
    kinds.set(key, kind);
    kind.places.add(place);
  }
  return [...kinds.values()].map(({ first: { row, keywords, position, hint }, places }) => {
    const subject = `${router}: ${keywords ? `"${keywords}"` : 'this line'} on ${listOf([...places], 4)}`;
    if (row?.verdict === 'unsafe') {
      return error(row.code ?? 'unsafe-statement', `${subject} ${row.effect}`, { position, hint: hint ?? row.hint });
    }
    const named = row?.verdict === 'named' ? row : undefined;
    const advice = hint ?? (named ? named.hint : CHECK);
    return warning('unknown-statement', `${subject} ${named?.effect ?? UNKNOWN}`, {
      position,
      ...(advice && { hint: advice }),
    });
  });
}
