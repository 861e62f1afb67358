// What commands can touch in a config. All else is plain text to an edit, and need not be read again after it.
import { type Entries, TOP } from './entries.ts';
import { isListItem, isSingleValue, standaloneDepths } from './grammar.ts';
import type { Path } from './paths.ts';

/** Paths, as a tree of their words. */
export class Reach {
  next: Map<string, Reach> | undefined;
  /** It takes in everything beneath. */
  whole = false;

  /** The path, with whatever is beneath it. */
  add(path: Path): void {
    let level: Reach = this;
    for (const word of path) {
      if (level.whole) return;
      level.next ??= new Map();
      const inner = level.next.get(word) ?? new Reach();
      level.next.set(word, inner);
      level = inner;
    }
    level.whole = true;
  }

  /** A statement with the other values of its keyword, and the rest of the entry that may outlive it. */
  addStatement(path: Path): void {
    const hasRivals = path.length > 1 && (isSingleValue(path) || isListItem(path));
    this.add(
      path.slice(
        0,
        standaloneDepths(path).findLast((depth) => depth < path.length),
      ),
    );
    this.add(hasRivals ? path.slice(0, -1) : path);
  }
}

/** An entry, with those of its own that an edit needs to see. */
export interface Excerpt {
  entry: number;
  children: Excerpt[];
}

/** The level at which a statement leaves the reach, or ends. */
interface Descent {
  level: Reach;
  depth: number;
  leaves: boolean;
}

function descend(level: Reach, words: Iterable<string>): Descent {
  let depth = 0;
  for (const word of words) {
    if (level.whole) break;
    const inner = level.next?.get(word);
    if (!inner) return { level, depth, leaves: true };
    level = inner;
    depth++;
  }
  return { level, depth, leaves: false };
}

function* wordsOf(entries: Entries, entry: number): Generator<string> {
  for (let at = entries.firstWord(entry); entries.hasWordAt(entry, at); ) {
    const word = entries.wordAt(entry, at);
    yield word;
    at = entries.skip(at, word);
  }
}

/**
 * The entries within reach, and the neighbours that decide where a new one goes and whether a block is left empty: the
 * first and last of each block, the one before each that is within reach, and the last to branch off at each word.
 */
export function excerptOf(entries: Entries, reach: Reach): Excerpt[] {
  /** One entry of a block out of reach shows that it is not empty. */
  const sample = (entry: number) => (entries.after(entry) > entry + 1 ? [{ entry: entry + 1, children: [] }] : []);
  const visit = (block: number, outer: Reach): Excerpt[] => {
    const kept = new Map<number, Excerpt[]>();
    const lastToLeave = new Map<Reach, number>();
    const keep = (entry: number) => kept.set(entry, kept.get(entry) ?? sample(entry));
    let previous = TOP;
    let latest: Descent | undefined;
    for (let entry = block + 1, end = entries.after(block); entry < end; entry = entries.after(entry)) {
      if (latest?.leaves && entries.shared(entry) > latest.depth) lastToLeave.set(latest.level, entry);
      else {
        const paths = entries.spelling(entry)?.paths;
        const descents = paths?.map((path) => descend(reach, path)) ?? [descend(outer, wordsOf(entries, entry))];
        latest = descents.at(-1);
        for (const { level, leaves } of descents) if (leaves) lastToLeave.set(level, entry);
        if (descents.some(({ leaves }) => !leaves)) {
          if (previous !== TOP) keep(previous);
          kept.set(
            entry,
            latest?.leaves === false && entries.close(entry) ? visit(entry, latest.level) : sample(entry),
          );
        }
      }
      if (previous === TOP) keep(entry);
      previous = entry;
    }
    for (const entry of [...lastToLeave.values(), previous]) if (entry !== TOP) keep(entry);
    return [...kept].sort(([a], [b]) => a - b).map(([entry, children]) => ({ entry, children }));
  };
  return visit(TOP, reach);
}
