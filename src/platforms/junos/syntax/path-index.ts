import type { Path } from './paths.ts';
import type { Piece } from './syntax-tree.ts';

/** An index of a config's pieces by their words, so that an edit need not search the whole text. */
export class Slot {
  readonly children = new Map<string, Slot>();
  /** The pieces with a path that ends here. */
  holders: Piece[] = [];
  /** The last piece in the text whose path came through here, even if it has been deleted. */
  latest: Piece | undefined;
  /** Where the children that were deleted stood. */
  vacated: Map<string, Piece> | undefined;

  /** The slots along a path as far as they exist, this one first. */
  along(path: Path): Slot[] {
    const slots: Slot[] = [];
    for (let slot: Slot | undefined = this; slot; slot = slot.children.get(path[slots.length - 1])) slots.push(slot);
    return slots;
  }

  at(path: Path): Slot | undefined {
    return this.along(path)[path.length];
  }

  /** Enters a piece that stands just after `previous`, or at the very end. */
  enter(path: Path, piece: Piece, previous: Piece | undefined | 'end'): void {
    let slot: Slot = this;
    for (const word of path) {
      let child = slot.children.get(word);
      if (!child) {
        child = new Slot();
        slot.children.set(word, child);
      }
      if (!child.latest || previous === 'end' || child.latest === previous) child.latest = piece;
      slot = child;
    }
    slot.holders.push(piece);
  }

  vacate(word: string): void {
    const latest = this.children.get(word)?.latest;
    this.children.delete(word);
    this.vacated ??= new Map();
    if (latest) this.vacated.set(word, latest);
  }

  /** The pieces here and beneath. */
  *pieces(): Generator<Piece> {
    yield* this.holders;
    for (const child of this.children.values()) yield* child.pieces();
  }
}
