import type { Mark } from './entries.ts';
import { isSingleValue } from './grammar.ts';
import type { Path } from './paths.ts';

const NOWHERE: readonly Path[] = [];
/** Up to this many children are searched in turn, which takes far less memory than a map. */
const FEW = 8;

/** Statements that are still only text. */
export interface Unread {
  /** Gives the node its children, from the list of statements that starts with `first`. */
  read(node: Node, first: number): void;
  /** False if no statement has this word. */
  mayHold(word: string): boolean;
}

/** A config as a tree of words, which is the same whichever form it was saved in. Children keep the config's order. */
export class Node {
  /** 0 for what an edit has added. */
  line: number;
  /** Inactive wins where a statement is both. */
  mark: Mark | null = null;
  /** It comes from a group or an interface range, and is not written here. */
  inherited = false;
  /** Each place in a group or an interface range that gives it. */
  origins: readonly Path[] = NOWHERE;
  /** Nothing beneath it is deactivated, is protected, applies a group or is a range, so it is in force as it stands. */
  literal = true;
  /** The first of the statements beneath it, for as long as nothing has looked there; otherwise -1. */
  firstUnread = -1;
  /** The word that leads to it, which is the same under every parent that shares it. */
  word = '';
  private held: Node | Node[] | Map<string, Node> | Unread | null = null;

  constructor(line: number) {
    this.line = line;
  }

  /** Leaves a node that has no children yet to get them when they are first asked for. */
  defer(unread: Unread, first: number): void {
    this.held = unread;
    this.firstUnread = first;
  }

  private get inner(): Node | Node[] | Map<string, Node> | null {
    if (this.firstUnread >= 0) {
      const unread = this.held as Unread;
      const first = this.firstUnread;
      this.firstUnread = -1;
      this.held = null;
      unread.read(this, first);
    }
    return this.held as Node | Node[] | Map<string, Node> | null;
  }

  get nodes(): readonly Node[] {
    const { inner } = this;
    if (inner === null) return [];
    return Array.isArray(inner) ? inner : inner instanceof Node ? [inner] : [...inner.values()];
  }

  get size(): number {
    const { inner } = this;
    if (inner === null) return 0;
    return Array.isArray(inner) ? inner.length : inner instanceof Node ? 1 : inner.size;
  }

  get children(): [string, Node][] {
    return this.nodes.map((child) => [child.word, child]);
  }

  child(word: string): Node | undefined {
    const { inner } = this;
    if (inner === null) return undefined;
    if (inner instanceof Node) return inner.word === word ? inner : undefined;
    if (!Array.isArray(inner)) return inner.get(word);
    for (let i = 0; i < inner.length; i++) if (inner[i].word === word) return inner[i];
    return undefined;
  }

  put(word: string, child: Node): Node {
    const { inner } = this;
    child.word = word;
    if (inner === null) this.held = child;
    else if (inner instanceof Node) this.held = inner.word === word ? child : [inner, child];
    else if (!Array.isArray(inner)) inner.set(word, child);
    else {
      const at = inner.findIndex((other) => other.word === word);
      if (at >= 0) inner[at] = child;
      else if (inner.length < FEW) this.held = inner.concat(child);
      else this.held = new Map([...inner, child].map((node) => [node.word, node]));
    }
    return child;
  }

  clear(): void {
    this.firstUnread = -1;
    this.held = null;
  }

  add(path: Path, line: number): Node {
    let node: Node = this;
    for (const word of path) node = node.child(word) ?? node.put(word, new Node(line));
    return node;
  }

  at(...path: Path): Node | undefined {
    return this.along(path);
  }

  private along(path: Path): Node | undefined {
    let node: Node | undefined = this;
    for (let i = 0; node && i < path.length; i++) node = node.child(path[i]);
    return node;
  }

  has(...path: Path): boolean {
    return this.along(path) !== undefined;
  }

  /** The names or values beneath a keyword, each with its node. */
  each(...path: Path): [string, Node][] {
    return this.along(path)?.children ?? [];
  }

  words(...path: Path): string[] {
    return this.along(path)?.nodes.map(({ word }) => word) ?? [];
  }

  /** Of a keyword that takes one. Inherited values come after the one that overrides them. */
  value(...path: Path): string | undefined {
    const inner = this.along(path)?.inner;
    if (inner instanceof Node) return inner.word;
    return Array.isArray(inner) ? inner[0].word : inner?.keys().next().value;
  }

  /** The nearest statement with this keyword at any depth, for settings that run on in one line. */
  anywhere(keyword: string): Node | undefined {
    let found = this.child(keyword);
    for (const child of this.nodes) found ??= child.anywhere(keyword);
    return found;
  }

  /** False if this word is nowhere beneath it. It reads nothing that is still text. */
  mayHold(word: string): boolean {
    if (this.firstUnread >= 0) return (this.held as Unread).mayHold(word);
    return this.nodes.some((child) => child.word === word || child.mayHold(word));
  }

  /** Everything that a pattern matches, each with its path. */
  find(shape: Path): [Path, Node][] {
    const found: [Path, Node][] = [];
    const path = [...shape];
    const visit = (node: Node | undefined, depth: number): void => {
      if (!node) return;
      if (depth === shape.length) found.push([path.slice(), node]);
      else if (shape[depth] !== '*') visit(node.child(shape[depth]), depth + 1);
      else {
        for (const child of node.nodes) {
          path[depth] = child.word;
          visit(child, depth + 1);
        }
      }
    };
    visit(this, 0);
    return found;
  }

  /** What `show | display set` prints for this path; nothing if it is absent. */
  statements(...path: Path): Path[] {
    return this.at(...path)?.leaves([...path], []) ?? [];
  }

  private leaves(path: string[], found: Path[]): Path[] {
    if (this.size === 0) found.push([...path]);
    for (const [word, child] of this.children) {
      path.push(word);
      child.leaves(path, found);
      path.pop();
    }
    return found;
  }

  /** This node and all beneath it, each with its path. */
  *walk(path: Path = []): Generator<[Path, Node]> {
    yield [path, this];
    for (const [word, child] of this.children) yield* child.walk([...path, word]);
  }

  /** Like `add`, but a later value replaces an earlier one, as it does on the router. */
  set(path: Path, line: number): void {
    const parent = this.add(path.slice(0, -1), line);
    const word = path[path.length - 1];
    if (parent.size === 1 && !parent.has(word) && isSingleValue(path) && parent.nodes[0].size === 0) parent.clear();
    parent.add([word], line);
  }

  /** A copy without the subtrees that it shares with another; undefined if that leaves nothing. */
  without(other: Node | undefined): Node | undefined {
    if (other === this) return undefined;
    if (!other || this.size === 0) return this;
    const rest = new Node(this.line);
    for (const child of this.nodes) {
      const own = child.without(other.child(child.word));
      if (own) rest.put(child.word, own);
    }
    return rest.size > 0 ? rest : undefined;
  }
}

/** The logical interfaces under `interfaces`, by name; with `test`, only those whose `unit` block passes it. */
export function unitsOf(root: Node, test?: (unit: Node) => boolean): string[] {
  const names: string[] = [];
  for (const [name, port] of root.each('interfaces')) {
    if (name.includes('*')) continue;
    for (const unit of port.child('unit')?.nodes ?? [])
      if ((!test || test(unit)) && /^\d+$/.test(unit.word)) names.push(`${name}.${unit.word}`);
  }
  return names;
}
