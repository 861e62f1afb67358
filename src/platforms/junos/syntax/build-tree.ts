// A node gets its children when something first looks beneath it, so a block that no plan reads stays text.
import { type Entries, type Mark, TOP } from './entries.ts';
import { DIRECTIVES, isListItem, isSingleValue, standaloneDepths } from './grammar.ts';
import type { Document } from './parse.ts';
import { type Path, startsWith } from './paths.ts';
import type { Reach } from './reach.ts';
import { Node, type Unread } from './tree.ts';

const NONE = -1;

/**
 * A plain entry is one statement, which has the entry's number, and each path of a spelled one is another, numbered after
 * those. A statement waits in the list of just one node at a time, and moves down by a word when that node is read.
 */
class Statements implements Unread {
  private readonly entries: Entries;
  private readonly spelled: { entry: number; path: Path; isLast: boolean }[] = [];
  /** Those of each spelled entry that lie beneath its block. */
  private readonly ofSpelled = new Map<number, number[]>();
  /** A line that runs on may state what is not beneath its block. */
  private readonly strays: number[] = [];
  /** The one before it in its list, which runs backwards. */
  private readonly link: Int32Array;
  /** The offset of a plain statement's next word. */
  private readonly cursor: Int32Array;
  /** How many of its words have been read. */
  private readonly depth: Uint8Array;
  private readonly sought = new Map<string, boolean>();

  constructor(entries: Entries) {
    this.entries = entries;
    for (const [entry, { paths, marksOnly }] of entries.spelled) {
      const [block, own]: [Path, number[]] = [entries.blockPath(entries.parent(entry)), []];
      for (const [i, path] of marksOnly ? [] : paths.entries()) {
        (path.length > block.length && startsWith(path, block) ? own : this.strays).push(
          entries.count + this.spelled.length,
        );
        this.spelled.push({ entry, path, isLast: i === paths.length - 1 });
      }
      this.ofSpelled.set(entry, own);
    }
    this.link = new Int32Array(entries.count + this.spelled.length);
    this.cursor = new Int32Array(this.link.length);
    this.depth = new Uint8Array(this.link.length);
  }

  root(): Node {
    const root = new Node(1);
    this.open(TOP, root, 0);
    for (const statement of this.strays) this.enter(statement, root);
    return root;
  }

  read(node: Node, first: number): void {
    const { entries, link } = this;
    let statement = this.reverse(first);
    let word = '';
    let child: Node | undefined;
    for (let previous = NONE; statement !== NONE; ) {
      const following = link[statement];
      const spelled = statement < entries.count ? undefined : this.spelled[statement - entries.count];
      const entry = spelled ? spelled.entry : statement;
      const at = this.cursor[statement];
      const depth = ++this.depth[statement];
      if (spelled || statement !== previous + 1 || entries.shared(entry) < depth) {
        word = spelled ? spelled.path[depth - 1] : entries.wordAt(entry, at);
        child = node.child(word);
      }
      if (!spelled) this.cursor[statement] = entries.skip(at, word);
      const goesOn = spelled ? depth < spelled.path.length : entries.hasWordAt(entry, this.cursor[statement]);
      const isBlock = entries.close(entry) > 0;
      if (!child) {
        // A later value replaces an earlier one, as it does on the router.
        const rival = !goesOn && !isBlock && node.size === 1 ? node.children[0][1] : undefined;
        if (rival?.firstUnread === NONE && isSingleValue(spelled?.path ?? entries.paths(entry)[0])) node.clear();
        child = node.put(word, new Node(entries.line(entry)));
      }
      if (goesOn) this.enter(statement, child);
      else if (isBlock && (!spelled || spelled.isLast)) this.open(entry, child, depth);
      previous = statement;
      statement = following;
    }
  }

  mayHold(word: string): boolean {
    const found = this.sought.get(word) ?? this.entries.text.includes(word);
    this.sought.set(word, found);
    return found;
  }

  /** Kept out of `read`: V8 would compile that in the midst of this loop, knowing nothing of the rest. */
  private reverse(first: number): number {
    let last = NONE;
    for (let next = first; next !== NONE; ) {
      const before = this.link[next];
      this.link[next] = last;
      last = next;
      next = before;
    }
    return last;
  }

  private enter(statement: number, node: Node): void {
    this.link[statement] = node.firstUnread;
    node.defer(this, statement);
  }

  private open(block: number, node: Node, depth: number): void {
    const { entries } = this;
    for (let entry = block + 1, end = entries.after(block); entry < end; entry = entries.after(entry)) {
      if (!entries.spelling(entry)) {
        this.cursor[entry] = entries.firstWord(entry);
        this.depth[entry] = depth;
        this.enter(entry, node);
        continue;
      }
      for (const statement of this.ofSpelled.get(entry) ?? []) {
        this.depth[statement] = depth;
        this.enter(statement, node);
      }
    }
  }
}

/** In `inactive: topology t metric 5;` the tag is on the topology, and in `inactive: metric 5;` on the keyword. */
function markedPath(path: Path, depth: number): Path {
  const named = standaloneDepths(path).find((length) => length > depth);
  return path.slice(
    0,
    named ?? (isSingleValue(path) || isListItem(path) ? Math.max(depth + 1, path.length - 1) : Infinity),
  );
}

export function buildTree({ entries, removed }: Document): Node {
  const root = new Statements(entries).root();
  for (const { path, line } of removed) root.add(path, line);
  const doubt = (path: Path) => {
    let node: Node | undefined = root;
    for (let i = 0; node; node = node.child(path[i++])) node.literal = false;
  };
  const mark = (path: Path, state: Mark) => {
    const node = root.at(...path);
    if (node && node.mark !== 'inactive') node.mark = state;
    doubt(path);
  };
  for (const [entry, { paths, marks, marksOnly }] of entries.spelled) {
    const isWhole = marksOnly || entries.close(entry) > 0;
    for (const path of paths) {
      for (const state of marks)
        mark(isWhole ? path : markedPath(path, entries.blockPath(entries.parent(entry)).length), state);
      if (path.some((word) => DIRECTIVES.has(word))) doubt(path);
    }
  }
  return root;
}

/** Gives an edited config's tree the earlier one's nodes wherever the edit did not reach, and its lines elsewhere. */
export function shareUnreached(node: Node, earlier: Node | undefined, reach: Reach | undefined): void {
  node.line = earlier?.line ?? 0;
  for (const [word, child] of node.children) {
    const [old, inner] = [earlier?.child(word), reach?.whole ? reach : reach?.next?.get(word)];
    if (old && !inner) node.put(word, old);
    else shareUnreached(child, old, inner);
  }
}
