import type { EditedLines } from './lines.ts';
import { type SavedTree, type Statement, TreeBuilder, topOf } from './parse.ts';

/** Just the top-level statements are at the margin, as the router prints them, so each block can be read by itself. */
function isIndented({ lines, owners }: SavedTree): boolean {
  return owners.every((owner, at) => {
    const { text } = lines[at];
    if (!owner) return true;
    return text[0] > ' ' ? !owner.parent?.parent : !!owner.parent?.parent || /^\s+exit/.test(text);
  });
}

/** Null if the edit may have changed how a line that it did not reach is read. */
function readSome(before: SavedTree, { lines, origins }: EditedLines, keys: Set<string>) {
  const builder = new TreeBuilder(before.file);
  const owners: (Statement | null)[] = [];
  let [top, isKept, followsRead]: [Statement | null, boolean, boolean] = [null, false, false];
  for (let at = 0; at < lines.length; at++) {
    const { text, number } = lines[at];
    const old = origins[at] < 0 ? null : before.owners[origins[at]];
    if (old && topOf(old) !== top) {
      top = topOf(old);
      isKept = !keys.has(top.key);
    }
    if (!old || !isKept) {
      const owner = builder.read(text, number);
      followsRead ||= owner !== null;
      owners.push(owner);
      continue;
    }
    if (followsRead && !(old === top && builder.startsAtTop(text))) return null;
    builder.keep(topOf(old));
    followsRead = false;
    owners.push(old);
  }
  return { file: before.file, root: builder.root, owners, lines };
}

/** The tree of an edited config. It shares the top-level statements that have none of these keys with the one before. */
export function rereadTree(before: SavedTree, edited: EditedLines, keys: Set<string>): SavedTree {
  const shared = isIndented(before) ? readSome(before, edited, keys) : null;
  if (shared) return shared;
  const [{ file }, { lines }] = [before, edited];
  const builder = new TreeBuilder(file);
  return { file, root: builder.root, owners: lines.map(({ text, number }) => builder.read(text, number)), lines };
}
