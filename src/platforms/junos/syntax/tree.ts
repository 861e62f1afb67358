import { DIRECTIVES, isListItem, isSingleValue, standaloneDepths } from './grammar.ts';
import type { Document, Entry, Mark } from './parse.ts';
import type { Path } from './paths.ts';

const NONE: ReadonlyMap<string, Node> = new Map();
const NOWHERE: readonly Path[] = [];

/** A config as a tree of words, which is the same whichever form it was saved in. Children keep the config's order. */
export class Node {
  readonly line: number;
  /** Inactive wins where a statement is both. */
  mark: Mark | null = null;
  /** It comes from a group or an interface range, and is not written here. */
  inherited = false;
  /** Each place in a group or an interface range that gives it. */
  origins: readonly Path[] = NOWHERE;
  /** Nothing beneath it is deactivated, is protected, applies a group or is a range, so it is in force as it stands. */
  literal = true;
  private map: Map<string, Node> | null = null;

  constructor(line: number) {
    this.line = line;
  }

  get children(): ReadonlyMap<string, Node> {
    return this.map ?? NONE;
  }

  put(word: string, child: Node): Node {
    this.map ??= new Map();
    this.map.set(word, child);
    return child;
  }

  add(path: Path, line: number): Node {
    let node: Node = this;
    for (const word of path) node = node.map?.get(word) ?? node.put(word, new Node(line));
    return node;
  }

  at(...path: Path): Node | undefined {
    let node: Node | undefined = this;
    for (let i = 0; node && i < path.length; i++) node = node.map?.get(path[i]);
    return node;
  }

  has(...path: Path): boolean {
    return this.at(...path) !== undefined;
  }

  /** The names or values beneath a keyword, each with its node. */
  each(...path: Path): [string, Node][] {
    return [...(this.at(...path)?.children ?? [])];
  }

  words(...path: Path): string[] {
    return [...(this.at(...path)?.children.keys() ?? [])];
  }

  /** Of a keyword that takes one. Inherited values come after the one that overrides them. */
  value(...path: Path): string | undefined {
    return this.at(...path)
      ?.children.keys()
      .next().value;
  }

  /** The nearest statement with this keyword at any depth, for settings that run on in one line. */
  anywhere(keyword: string): Node | undefined {
    let found = this.at(keyword);
    for (const child of this.children.values()) found ??= child.anywhere(keyword);
    return found;
  }

  /** Everything that a pattern matches, each with its path. */
  find(shape: Path, path: Path = [], found: [Path, Node][] = []): [Path, Node][] {
    const wanted = shape[path.length];
    if (wanted === undefined) found.push([path, this]);
    else if (wanted !== '*') this.map?.get(wanted)?.find(shape, [...path, wanted], found);
    else for (const [word, child] of this.children) child.find(shape, [...path, word], found);
    return found;
  }

  /** What `show | display set` prints for this path; nothing if it is absent. */
  statements(...path: Path): Path[] {
    return this.at(...path)?.leaves([...path], []) ?? [];
  }

  private leaves(path: string[], found: Path[]): Path[] {
    if (!this.map?.size) found.push([...path]);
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
    if (parent.map?.size === 1 && !parent.map.has(word) && isSingleValue(path)) {
      const [[, old]] = parent.map;
      if (!old.map) parent.map.clear();
    }
    parent.add([word], line);
  }
}

/** In `inactive: topology t metric 5;` the tag is on the topology, and in `inactive: metric 5;` on the keyword. */
function markedPath(entry: Entry, path: Path, depth: number): Path {
  if (entry.marksOnly || entry.children) return path;
  const named = standaloneDepths(path).find((length) => length > depth);
  return path.slice(
    0,
    named ?? (isSingleValue(path) || isListItem(path) ? Math.max(depth + 1, path.length - 1) : Infinity),
  );
}

export function buildTree({ entries, removed }: Document): Node {
  const root = new Node(1);
  const marked: [Path, Mark][] = [];
  const doubt = (path: Path) => {
    let node: Node | undefined = root;
    for (let i = 0; node; node = node.at(path[i++])) node.literal = false;
  };
  const visit = (entry: Entry, depth: number) => {
    for (const path of entry.paths) {
      if (entry.children) root.add(path, entry.line);
      else if (!entry.marksOnly) root.set(path, entry.line);
      for (const mark of entry.marks) marked.push([markedPath(entry, path, depth), mark]);
      if (path.some((word) => DIRECTIVES.has(word))) doubt(path);
    }
    for (const child of entry.children ?? []) visit(child, entry.paths[entry.paths.length - 1].length);
  };
  for (const entry of entries) visit(entry, 0);
  for (const { path, line } of removed) root.add(path, line);
  for (const [path, mark] of marked) {
    const node = root.at(...path);
    if (node && node.mark !== 'inactive') node.mark = mark;
    doubt(path);
  }
  return root;
}

/** The logical interfaces under `interfaces`, by name. */
export function unitsOf(root: Node): string[] {
  const units = root.find(['interfaces', '*', 'unit', '*']).map(([path]) => path);
  return units
    .filter((path) => /^\d+$/.test(path[3]) && !path[1].includes('*'))
    .map(([, port, , unit]) => `${port}.${unit}`);
}
