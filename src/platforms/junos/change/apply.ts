import { blockDepths, isListItem, isSingleValue, standaloneDepths, standsAlone } from '../syntax/grammar.ts';
import { linesOf, pathsOf } from '../syntax/parse.ts';
import { type Path, samePath, startsWith } from '../syntax/paths.ts';
import { type Piece, Pieces, pathOf } from '../syntax/syntax-tree.ts';
import { Scanner, unreadable } from '../syntax/tokens.ts';

const isLeaf = (piece: Piece) => !piece.isBlock && !piece.marksOnly;

function exists(pieces: Pieces, path: Path): boolean {
  for (const piece of pieces.index.at(path)?.pieces() ?? []) {
    if (piece.isBlock ? standsAlone(pathOf(piece)) : isLeaf(piece)) return true;
  }
  return false;
}

function remove(pieces: Pieces, prefix: Path): void {
  const slots = pieces.index.along(prefix);
  if (slots.length <= prefix.length) return;
  for (const piece of slots[prefix.length].pieces()) {
    [piece.paths, piece.words] = [piece.paths.filter((path) => !startsWith(path, prefix)), null];
    for (let block = piece.parent; block; block = block.parent) block.emptied = true;
  }
  let depth = prefix.length;
  while (depth > 1 && slots[depth - 1].children.size === 1 && slots[depth - 1].holders.length === 0) depth--;
  slots[depth - 1].vacate(prefix[depth - 1]);
}

/** Where one like it was just deleted, so that an undo restores the same text; or else after the statement most like it. */
function anchorFor(pieces: Pieces, block: Piece, path: Path): Piece | undefined {
  const slots = pieces.index.along(path.slice(0, -1));
  const { vacated, latest, children } = slots[slots.length - 1];
  const appends = isListItem(path) && slots.length === path.length && children.size > 0;
  let anchor =
    (appends ? undefined : (vacated?.get(path[slots.length - 1]) ?? vacated?.values().next().value)) ?? latest;
  while (anchor && anchor.parent !== block) anchor = anchor.parent;
  return anchor ?? block.last;
}

/** The innermost block that the statement belongs in. A leaf such as `interface x;` becomes one. */
function blockFor(pieces: Pieces, path: Path): Piece {
  const depths = blockDepths(path);
  const opens = (piece: Piece) => piece.isBlock || (piece.paths.length === 1 && depths.includes(pathOf(piece).length));
  const holders = pieces.index.along(path.slice(0, -1)).map((slot) => slot.holders.findLast(opens));
  const block = holders.findLast(Boolean) ?? pieces.root;
  if (!block.isBlock) pieces.open(block);
  return block;
}

function addCurly(pieces: Pieces, path: Path): void {
  const block = blockFor(pieces, path);
  const slots = pieces.index.along(path.slice(0, -1));
  const items = isListItem(path) && slots.length === path.length ? [...slots[slots.length - 1].pieces()] : [];
  const list = items.findLast((piece) => isLeaf(piece) && pathOf(piece).length === path.length);
  const isBare = (piece: Piece) => isLeaf(piece) && piece.paths.length === 1 && piece.parent === block;
  const bare = slots
    .slice(pathOf(block).length + 1)
    .map((slot) => slot.holders.findLast(isBare))
    .findLast(Boolean);
  const depth = blockDepths(path).find((length) => length > pathOf(block).length && length < path.length);
  if (list) pieces.rewrite(list, [...list.paths, path]);
  else if (bare && depth === undefined) pieces.rewrite(bare, [path]);
  else {
    pieces.create(block, anchorFor(pieces, block, path), path.slice(0, depth));
    if (depth !== undefined) addCurly(pieces, path);
  }
}

function set(pieces: Pieces, path: Path): void {
  if (exists(pieces, path)) return;
  const values = isSingleValue(path) ? [...(pieces.index.at(path.slice(0, -1))?.children ?? [])] : [];
  const [old, slot] = values.findLast(([, { holders }]) => holders.some(isLeaf)) ?? [];
  const leaf = slot?.holders.findLast(isLeaf);
  if (leaf && old !== undefined) pieces.replaceValue(leaf, path.with(-1, old), path);
  else if (pieces.form === 'curly') addCurly(pieces, path);
  else pieces.create(pieces.root, anchorFor(pieces, pieces.root, path), path);
}

function deleteStatement(pieces: Pieces, path: Path): void {
  const parent = path.slice(0, standaloneDepths(path).findLast((depth) => depth < path.length) ?? 0);
  const stays = parent.length > 0 && exists(pieces, parent);
  remove(pieces, path);
  if (stays) set(pieces, parent);
}

/** `insert LIST ITEM before OTHER`; false if either is not in the list. */
function insert(pieces: Pieces, words: Path): boolean {
  const item = words.slice(0, -2);
  const other = [...item.slice(0, -1), ...words.slice(-1)];
  const leaf = pieces.index.at(other)?.holders.find(isLeaf);
  if (words.at(-2) !== 'before' || samePath(item, other) || !exists(pieces, item) || !leaf) return false;
  remove(pieces, item);
  const index = leaf.paths.findIndex((path) => samePath(path, other));
  if (pieces.form === 'set' && index === 0) pieces.create(pieces.root, leaf.previous, item);
  else pieces.rewrite(leaf, leaf.paths.toSpliced(index, 0, item));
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
