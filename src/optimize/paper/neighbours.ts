import type { Random } from '../../network/random.ts';

/** Draws the ranks of the arcs whose weights FindH and FindL change (Kwong et al. §4). */
export class RankDraw {
  private readonly arcs: number;
  private readonly size: number;
  /** Running sums of k^−τ for k = 1…n − m + 1. */
  private readonly cumulative: Float64Array;

  constructor(arcs: number, neighbours: number, tau: number) {
    this.arcs = arcs;
    this.size = Math.min(neighbours, arcs);
    let sum = 0;
    this.cumulative = Float64Array.from({ length: arcs - this.size + 1 }, (_, k) => {
      sum += (k + 1) ** -tau;
      return sum;
    });
  }

  /** Set A, from near the top, paired at random with set B, from near the bottom. Rank 0 is the costliest arc. */
  pairs(random: Random): [raise: number, lower: number][] {
    const top = this.offset(random);
    const bottom = this.arcs - 1 - this.offset(random);
    const lowered = random.shuffle(Array.from({ length: this.size }, (_, i) => bottom - i));
    return lowered.map((rank, i) => [top + i, rank]);
  }

  private offset(random: Random): number {
    const target = random.next() * this.cumulative[this.cumulative.length - 1];
    return this.cumulative.findIndex((sum) => sum >= target);
  }
}
