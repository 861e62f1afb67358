import { type Router, rereadRouter } from '../read/router.ts';
import { blockDepths, isListItem, isSingleValue, standaloneDepths, standsAlone } from '../syntax/grammar.ts';
import { linesOf, pathsOf } from '../syntax/parse.ts';
import { type Path, samePath, startsWith } from '../syntax/paths.ts';
import { Reach } from '../syntax/reach.ts';
import { pathOf, type SyntaxNode, SyntaxTree } from '../syntax/syntax-tree.ts';
import { Scanner, unreadable } from '../syntax/tokens.ts';

const isLeaf = (node: SyntaxNode) => !node.isBlock && !node.marksOnly;

function exists(tree: SyntaxTree, path: Path): boolean {
  for (const node of tree.index.at(path)?.nodes() ?? []) {
    if (node.isBlock ? standsAlone(pathOf(node)) : isLeaf(node)) return true;
  }
  return false;
}

function remove(tree: SyntaxTree, prefix: Path): void {
  const levels = tree.index.along(prefix);
  if (levels.length <= prefix.length) return;
  for (const node of levels[prefix.length].nodes()) {
    [node.paths, node.words] = [node.paths.filter((path) => !startsWith(path, prefix)), null];
    for (let block = node.parent; block; block = block.parent) block.emptied = true;
  }
  let depth = prefix.length;
  while (depth > 1 && levels[depth - 1].children.size === 1 && levels[depth - 1].holders.length === 0) depth--;
  levels[depth - 1].vacate(prefix[depth - 1]);
}

/** Where one like it was just deleted, so that an undo restores the same text; or else after the statement most like it. */
function anchorFor(tree: SyntaxTree, block: SyntaxNode, path: Path): SyntaxNode | undefined {
  const levels = tree.index.along(path.slice(0, -1));
  const { vacated, latest, children } = levels[levels.length - 1];
  const appends = isListItem(path) && levels.length === path.length && children.size > 0;
  let anchor =
    (appends ? undefined : (vacated?.get(path[levels.length - 1]) ?? vacated?.values().next().value)) ?? latest;
  while (anchor && anchor.parent !== block) anchor = anchor.parent;
  return anchor ?? block.last;
}

/** The innermost block that the statement belongs in. A leaf such as `interface x;` becomes one. */
function blockFor(tree: SyntaxTree, path: Path): SyntaxNode {
  const depths = blockDepths(path);
  const opens = (node: SyntaxNode) => node.isBlock || (node.paths.length === 1 && depths.includes(pathOf(node).length));
  const holders = tree.index.along(path.slice(0, -1)).map((level) => level.holders.findLast(opens));
  const block = holders.findLast(Boolean) ?? tree.root;
  if (!block.isBlock) tree.open(block);
  return block;
}

function addCurly(tree: SyntaxTree, path: Path): void {
  const block = blockFor(tree, path);
  const levels = tree.index.along(path.slice(0, -1));
  const items = isListItem(path) && levels.length === path.length ? [...levels[levels.length - 1].nodes()] : [];
  const list = items.findLast((node) => isLeaf(node) && pathOf(node).length === path.length);
  const isBare = (node: SyntaxNode) => isLeaf(node) && node.paths.length === 1 && node.parent === block;
  const bare = levels
    .slice(pathOf(block).length + 1)
    .map((level) => level.holders.findLast(isBare))
    .findLast(Boolean);
  const depth = blockDepths(path).find((length) => length > pathOf(block).length && length < path.length);
  if (list) tree.rewrite(list, [...list.paths, path]);
  else if (bare && depth === undefined) tree.rewrite(bare, [path]);
  else {
    tree.create(block, anchorFor(tree, block, path), path.slice(0, depth));
    if (depth !== undefined) addCurly(tree, path);
  }
}

function set(tree: SyntaxTree, path: Path): void {
  if (exists(tree, path)) return;
  const values = isSingleValue(path) ? [...(tree.index.at(path.slice(0, -1))?.children ?? [])] : [];
  const [old, level] = values.findLast(([, { holders }]) => holders.some(isLeaf)) ?? [];
  const leaf = level?.holders.findLast(isLeaf);
  if (leaf && old !== undefined) tree.replaceValue(leaf, path.with(-1, old), path);
  else if (tree.form === 'curly') addCurly(tree, path);
  else tree.create(tree.root, anchorFor(tree, tree.root, path), path);
}

function deleteStatement(tree: SyntaxTree, path: Path): void {
  const parent = path.slice(0, standaloneDepths(path).findLast((depth) => depth < path.length) ?? 0);
  const stays = parent.length > 0 && exists(tree, parent);
  remove(tree, path);
  if (stays) set(tree, parent);
}

/** `insert LIST ITEM before OTHER`; false if either is not in the list. */
function insert(tree: SyntaxTree, words: Path): boolean {
  const item = words.slice(0, -2);
  const other = [...item.slice(0, -1), ...words.slice(-1)];
  const leaf = tree.index.at(other)?.holders.find(isLeaf);
  if (words.at(-2) !== 'before' || samePath(item, other) || !exists(tree, item) || !leaf) return false;
  remove(tree, item);
  const index = leaf.paths.findIndex((path) => samePath(path, other));
  if (tree.form === 'set' && index === 0) tree.create(tree.root, leaf.previous, item);
  else tree.rewrite(leaf, leaf.paths.toSpliced(index, 0, item));
  return true;
}

/** False if there is no such statement. */
function deactivate(tree: SyntaxTree, path: Path): boolean {
  const level = tree.index.at(path);
  if (!level) return false;
  const nodes = [...level.nodes()].filter((node) => node.paths.length > 0);
  if (tree.form === 'curly') {
    const outermost = nodes.filter((node) => pathOf(node.parent).length < path.length);
    for (const node of outermost) if (!node.prefix.includes('inactive:')) node.prefix += 'inactive: ';
  } else if (!level.holders.some(({ prefix }) => prefix.startsWith('deactivate'))) {
    const marked = new Set(nodes);
    const last = tree.root.children.findLast((node) => marked.has(node));
    Object.assign(tree.create(tree.root, last, path), { prefix: 'deactivate ', marksOnly: true });
  }
  return true;
}

interface Command {
  verb: string;
  path: Path;
  line: number;
}

function readCommands(source: string, commands: string): Command[] {
  return [...linesOf(new Scanner(source, commands))].flatMap((tokens) =>
    pathsOf(source, tokens).map((path) => ({ verb: tokens[0].text, path, line: tokens[0].line })),
  );
}

function edit({ file, document }: Router, commands: string): { text: string; reach: Reach } {
  const source = `commands for ${file}`;
  const list = readCommands(source, commands);
  const reach = new Reach();
  for (const { verb, path } of list) {
    reach.addStatement(verb === 'insert' ? path.slice(0, -3) : path);
    // A tag marks every statement on its line.
    if (verb === 'deactivate') reach.add(path.slice(0, 1));
  }
  const tree = new SyntaxTree(document, reach);
  for (const { verb, path, line } of list) {
    if (verb === 'set') set(tree, path);
    else if (verb === 'delete') deleteStatement(tree, path);
    else if (!(verb === 'insert' && insert(tree, path)) && !(verb === 'deactivate' && deactivate(tree, path))) {
      throw unreadable(
        source,
        line,
        'This command cannot be applied',
        'Use set, delete, deactivate, or insert … before.',
      );
    }
  }
  return { text: tree.print(), reach };
}

/** Does what `load set` does with `set`, `delete`, `deactivate` and `insert` lines, to the text of a config in either form. */
export function applyCommands(router: Router, commands: string): string {
  return edit(router, commands).text;
}

/** The router after these commands. Its statements keep the lines that they have in `router`. */
export function routerAfter(router: Router, commands: string): Router {
  const { text, reach } = edit(router, commands);
  return rereadRouter(router, text, reach);
}
