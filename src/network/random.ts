/** A seeded generator (mulberry32). Integer arithmetic only, so every machine draws the same numbers. */
export class Random {
  private state: number;

  /** Streams of one seed are independent, so that parallel work does not depend on who runs it. */
  constructor(seed: number, stream = 0) {
    this.state = Math.imul(seed ^ 0x5bd1e995, 0x9e3779b1);
    this.state = (this.next() * 2 ** 32) ^ Math.imul(stream + 1, 0x85ebca6b);
  }

  /** Uniform in [0, 1). */
  next(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  /** A whole number from 0 to `count` − 1. */
  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  between(least: number, most: number): number {
    return least + this.next() * (most - least);
  }

  shuffle<T extends { length: number; [index: number]: unknown }>(items: T): T {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [items[i], items[j]] = [items[j], items[i]];
    }
    return items;
  }
}
