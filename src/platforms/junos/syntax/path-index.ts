import type { Path } from './paths.ts';

/** An index of a config's syntax nodes by their words, so that an edit need not search the whole text. */
export class PathIndex<T> {
  readonly children = new Map<string, PathIndex<T>>();
  /** The nodes with a path that ends here. */
  holders: T[] = [];
  /** The last node in the text whose path came through here, even if it has been deleted. */
  latest: T | undefined;
  /** Where the children that were deleted stood. */
  vacated: Map<string, T> | undefined;

  /** The levels along a path as far as they exist, this one first. */
  along(path: Path): PathIndex<T>[] {
    const levels: PathIndex<T>[] = [];
    for (let level: PathIndex<T> | undefined = this; level; level = level.children.get(path[levels.length - 1]))
      levels.push(level);
    return levels;
  }

  at(path: Path): PathIndex<T> | undefined {
    return this.along(path)[path.length];
  }

  /** Enters a node that stands just after `previous`, or at the very end. */
  enter(path: Path, node: T, previous: T | undefined | 'end'): void {
    let level: PathIndex<T> = this;
    for (const word of path) {
      let child = level.children.get(word);
      if (!child) {
        child = new PathIndex<T>();
        level.children.set(word, child);
      }
      if (!child.latest || previous === 'end' || child.latest === previous) child.latest = node;
      level = child;
    }
    level.holders.push(node);
  }

  vacate(word: string): void {
    const latest = this.children.get(word)?.latest;
    this.children.delete(word);
    this.vacated ??= new Map();
    if (latest) this.vacated.set(word, latest);
  }

  /** The nodes here and beneath. */
  *nodes(): Generator<T> {
    yield* this.holders;
    for (const child of this.children.values()) yield* child.nodes();
  }
}
