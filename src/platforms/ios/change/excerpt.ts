// The part of a saved config that commands can touch, copied for editing. All else stays as it is, and is not read again.
import { isOurs } from '../read/policies.ts';
import { type SavedTree, type Statement, topOf } from '../syntax/parse.ts';
import { ROUTE_LINES, rankOf } from './layout.ts';

export interface Excerpt {
  root: Statement;
  /** By index, in order: the lines that an edit sees, each with the copy of the statement that it states or closes. */
  owners: Map<number, Statement | null>;
}

/** In text with no indentation, a line that mtrgen does not know may stand among a block's own. */
export function isLoose(statement: Statement): boolean {
  return statement.name === null && statement.children.size === 0 && !statement.parent?.parent;
}

/** A new statement at the top level goes in order among mtrgen's own, or after the last route or prefix list. */
function withNeighbours(root: Statement, keys: Set<string>): Set<string> {
  const [all, last] = [new Set(keys), new Map<string, string>()];
  for (const each of root.children.values()) {
    if (each.name === null || keys.has(each.key)) continue;
    if (ROUTE_LINES.includes(each.name)) last.set(each.name, each.key);
    else if (isOurs(each) && rankOf(each) >= 0) all.add(each.key);
  }
  return new Set([...all, ...last.values()]);
}

/** Those of these top-level statements and of the first of each other kind, each with the lines around it. */
function linesToShow({ owners, tops }: SavedTree, keys: Set<string>): number[] {
  const shown: number[] = [];
  const show = (at: number) => {
    const done = shown.length > 0 ? shown[shown.length - 1] : -1;
    if (at < done) return;
    let [from, to] = [at - 1, at + 1];
    while (from > done && !owners[from]) from--;
    for (let next = owners[to]; to < owners.length && (!next || isLoose(next)); next = owners[to]) to++;
    for (let line = Math.max(from, done + 1); line <= to && line < owners.length; line++) shown.push(line);
  };
  const kinds = new Set<string | null>();
  let latest: Statement | null = null;
  let isReached = false;
  for (let at = 0; at < tops.length; at++) {
    const top = tops[at];
    if (!top || (top === latest && !isReached)) continue;
    latest = top;
    isReached = keys.has(top.key);
    const kind = top.key === 'end' ? top.key : top.name;
    if (isReached || !kinds.has(kind)) show(at);
    if (!isReached) kinds.add(kind);
  }
  show(owners.length - 1);
  return shown;
}

/** `keys` are those of the top-level statements that may change. */
export function excerptOf(tree: SavedTree, keys: Set<string>): Excerpt {
  const root: Statement = { ...tree.root, children: new Map() };
  const copies = new Map<Statement, Statement>();
  const copy = (statement: Statement): Statement => {
    if (!statement.parent) return root;
    const parent = copy(statement.parent);
    const known = copies.get(statement);
    if (known) return known;
    const { words, negated, key, name, opens, children, line, mayNameOurs } = statement;
    const made = { words, negated, key, name, opens, parent, children, line, mayNameOurs };
    copies.set(statement, made);
    if (children.size > 0 && keys.has(topOf(statement).key)) {
      made.children = new Map();
      for (const each of children.values()) if (!each.template) made.children.set(each.key, copy(each));
    }
    return made;
  };
  const owners = new Map<number, Statement | null>();
  for (const at of linesToShow(tree, withNeighbours(tree.root, keys))) {
    const owner = tree.owners[at];
    owners.set(at, owner && copy(owner));
  }
  const shown = new Set([...copies.keys()].filter(({ parent }) => !parent?.parent));
  for (const each of tree.root.children.values()) if (shown.has(each)) root.children.set(each.key, copy(each));
  return { root, owners };
}
