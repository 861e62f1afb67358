import { blockDepths, isListItem, isSingleValue, standaloneDepths, standsAlone } from './grammar.ts';
import { type Path, samePath, sharedLength, startsWith } from './paths.ts';
import { type Piece, Pieces } from './pieces.ts';
import { linesOf, pathsOf } from './syntax.ts';
import { Scanner, unreadable } from './tokens.ts';

const pathOf = (block: Piece) => block.paths.at(-1) ?? [];

/** The leaves that hold a statement beneath the prefix, each with the block that it is in. */
function* leavesUnder(block: Piece, prefix: Path): Generator<[Piece, Piece]> {
  for (const piece of block.children ?? []) {
    if (!piece.children) {
      if (piece.paths.some((path) => startsWith(path, prefix))) yield [piece, block];
    } else if (piece.paths.length > 0 && overlaps(pathOf(piece), prefix)) yield* leavesUnder(piece, prefix);
  }
}

function overlaps(a: Path, b: Path): boolean {
  return startsWith(a, b) || startsWith(b, a);
}

function exists(block: Piece, path: Path): boolean {
  return (block.children ?? []).some((piece) => {
    if (!piece.children) return !piece.marksOnly && piece.paths.some((held) => startsWith(held, path));
    if (piece.paths.length === 0 || !overlaps(pathOf(piece), path)) return false;
    return (startsWith(pathOf(piece), path) && standsAlone(pathOf(piece))) || exists(piece, path);
  });
}

function remove(block: Piece, prefix: Path): void {
  for (const piece of block.children ?? []) {
    const kept = piece.paths.filter((path) => !startsWith(path, prefix));
    if (kept.length < piece.paths.length) {
      if (kept.length === 0) piece.was = piece.paths[0].slice(0, prefix.length);
      [piece.paths, piece.words, block.emptied] = [kept, null, true];
    } else if (piece.children && piece.paths.length > 0 && startsWith(prefix, pathOf(piece))) {
      remove(piece, prefix);
      block.emptied ||= piece.emptied;
    }
  }
}

/** After the statement most like it, or in the place of one just deleted, so that an undo restores the same text. */
function placeFor(block: Piece, path: Path): number {
  const siblings = block.children ?? [];
  let [best, place] = [pathOf(block).length, siblings.length];
  siblings.forEach(({ paths, was }, i) => {
    const shared = sharedLength(paths.at(-1) ?? was ?? [], path);
    const score = paths.length === 0 && was && shared < was.length ? shared + 0.5 : shared;
    if (score >= best) [best, place] = [score, i + 1];
  });
  return place;
}

function addCurly(pieces: Pieces, block: Piece, path: Path): void {
  const siblings = block.children ?? [];
  const depths = blockDepths(path);
  const holder = siblings.findLast(({ paths, children }) => {
    const own = paths.at(-1);
    if (!own || own.length >= path.length || !startsWith(path, own)) return false;
    return children !== null || (paths.length === 1 && depths.includes(own.length));
  });
  if (holder) {
    if (!holder.children) pieces.open(holder, block);
    addCurly(pieces, holder, path);
    return;
  }
  const depth = depths.find((length) => length > pathOf(block).length && length < path.length);
  const leaves = siblings.filter(({ children, paths }) => !children && paths.length > 0);
  const list = isListItem(path) && leaves.find(({ paths }) => samePath(paths[0].slice(0, -1), path.slice(0, -1)));
  const bare = leaves.find(({ paths }) => paths.length === 1 && startsWith(path, paths[0]));
  if (list) Object.assign(list, { paths: [...list.paths, path], words: null });
  else if (bare) Object.assign(bare, { paths: [path], words: null });
  else {
    pieces.create(block, placeFor(block, path), path.slice(0, depth));
    if (depth !== undefined) addCurly(pieces, block, path);
  }
}

function set(pieces: Pieces, path: Path): void {
  const { root } = pieces;
  if (exists(root, path)) return;
  const isOld = (held: Path) => held.length === path.length && startsWith(held, path.slice(0, -1));
  const leaves = isSingleValue(path) ? [...leavesUnder(root, path.slice(0, -1))] : [];
  const [leaf] = leaves.findLast(([{ marksOnly, paths }]) => !marksOnly && paths.some(isOld)) ?? [];
  if (leaf) pieces.replaceValue(leaf, leaf.paths.findIndex(isOld), path);
  else if (pieces.form === 'curly') addCurly(pieces, root, path);
  else pieces.create(root, placeFor(root, path), path);
}

function deleteStatement(pieces: Pieces, path: Path): void {
  const parent = path.slice(0, standaloneDepths(path).findLast((depth) => depth < path.length) ?? 0);
  const stays = parent.length > 0 && exists(pieces.root, parent);
  remove(pieces.root, path);
  if (stays) set(pieces, parent);
}

/** `insert LIST ITEM before OTHER`; false if either is not in the list. */
function insert(pieces: Pieces, words: Path): boolean {
  const item = words.slice(0, -2);
  const other = [...item.slice(0, -1), ...words.slice(-1)];
  if (words.at(-2) !== 'before' || samePath(item, other) || !exists(pieces.root, item)) return false;
  const [leaf, block] = [...leavesUnder(pieces.root, other)].find(([{ marksOnly }]) => !marksOnly) ?? [];
  if (!leaf || !block) return false;
  remove(pieces.root, item);
  const index = leaf.paths.findIndex((path) => samePath(path, other));
  if (pieces.form === 'set' && index === 0) pieces.create(block, block.children?.indexOf(leaf) ?? 0, item);
  else Object.assign(leaf, { paths: leaf.paths.toSpliced(index, 0, item), words: null });
  return true;
}

/** Does what `load set` does with `set`, `delete` and `insert` lines, to the text of a config in either form. */
export function applyCommands(file: string, text: string, commands: string): string {
  const pieces = new Pieces(file, text);
  const source = `commands for ${file}`;
  for (const tokens of linesOf(new Scanner(source, commands))) {
    const [{ text: verb, line }] = tokens;
    for (const path of pathsOf(source, tokens)) {
      if (verb === 'set') set(pieces, path);
      else if (verb === 'delete') deleteStatement(pieces, path);
      else if (verb !== 'insert' || !insert(pieces, path)) {
        throw unreadable(source, line, 'This command cannot be applied', 'Use set, delete, or insert … before.');
      }
    }
  }
  return pieces.print();
}
