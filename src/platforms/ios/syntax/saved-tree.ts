// A saved config's tree with its lines, read whole or after an edit.
import { type Line, readLines } from './lines.ts';
import { type SavedTree, type Statement, TreeBuilder, topOf } from './parse.ts';

/** Part of an edited config: a run of the lines that it had, by index, or a line that the edit wrote. */
export type Piece = { from: number; to: number } | Line;

function offsetsOf(lines: Line[]): Int32Array {
  const offsets = new Int32Array(lines.length + 1);
  for (let at = 0; at < lines.length; at++) offsets[at + 1] = offsets[at] + lines[at].raw.length;
  return offsets;
}

function isInPlace({ text }: Line, owner: Statement | null): boolean {
  const isNested = !!owner?.parent?.parent;
  return !owner || (text[0] > ' ' ? !isNested : isNested || /^\s+exit/.test(text));
}

function readAll(file: string, text: string, lines: Line[]): SavedTree {
  const builder = new TreeBuilder(file);
  const owners = lines.map((line) => builder.read(line.text, line.number));
  const tops = owners.map((owner) => owner && topOf(owner));
  const isIndented = lines.every((line, at) => isInPlace(line, owners[at]));
  return { file, root: builder.root, owners, lines, text, offsets: offsetsOf(lines), tops, isIndented };
}

export function readTree(file: string, text: string): SavedTree {
  return readAll(file, text, readLines(file, text));
}

export function textOfPieces({ text, offsets }: SavedTree, pieces: Piece[]): string {
  return pieces
    .map((piece) => ('to' in piece ? text.slice(offsets[piece.from], offsets[piece.to]) : piece.raw))
    .join('');
}

/** What each line had in the tree before, or for a written one what `written` gives. */
function spliced<T>(items: T[], pieces: Piece[], written: (line: Line) => T): T[] {
  const parts = pieces.map((piece) => ('to' in piece ? items.slice(piece.from, piece.to) : [written(piece)]));
  const all = new Array<T>(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) for (const item of part) all[at++] = item;
  return all;
}

/** The tree of an edited config. It shares the top-level statements that have none of these keys with the one before. */
export function rereadTree(before: SavedTree, pieces: Piece[], keys: Set<string>): SavedTree {
  const { file } = before;
  const [text, lines] = [textOfPieces(before, pieces), spliced(before.lines, pieces, (line) => line)];
  if (!before.isIndented) return readAll(file, text, lines);
  const [owners, tops] = [before.owners, before.tops].map((items) => spliced(items, pieces, () => null));
  const builder = new TreeBuilder(file);
  let kept: Statement | null = null;
  let followsRead = false;
  let isIndented = true;
  for (let at = 0; at < lines.length; at++) {
    const top = tops[at];
    if (top && ((top === kept && !followsRead) || !keys.has(top.key))) {
      // The edit may have changed how the line after it is read.
      if (followsRead && !(owners[at] === top && builder.startsAtTop(lines[at].text)))
        return readAll(file, text, lines);
      builder.keep(top);
      kept = top;
      followsRead = false;
      continue;
    }
    const owner = builder.read(lines[at].text, lines[at].number);
    owners[at] = owner;
    tops[at] = owner && topOf(owner);
    followsRead ||= owner !== null;
    isIndented &&= isInPlace(lines[at], owner);
  }
  return { file, root: builder.root, owners, lines, text, offsets: offsetsOf(lines), tops, isIndented };
}
