import { compareValues } from '../routing/cost.ts';

/** What a set of metrics is judged by: one value for each level below, most important first. Lower is better. */
export type Rank = Float64Array;

/** Next hops in use beyond the routers' ECMP limits. */
export const EXCESS = 0;
/** Under the SLA objective, high-priority load beyond capacity. */
export const OVERLOAD = 1;
/** The objective's pair on the intact network. Anything within its allowance counts as the allowance. */
export const HIGH = 2;
export const LOW = 3;
/** Under failure: the high cost and the peak utilisation, each half the worst case and half the mean. */
export const FAILED_HIGH = 4;
export const FAILED_LOW = 5;
/** The objective's pair as it is, so that an allowance is not spent for nothing. */
export const PLAIN_HIGH = 6;
export const PLAIN_LOW = 7;
export const LEVELS = 8;

/** Negative if `a` is better on the first `levels` levels. */
export function compareRanks(a: Rank, b: Rank, levels = LEVELS): number {
  for (let level = 0; level < levels; level++) {
    if (a[level] === b[level]) continue;
    const order = compareValues(a[level], b[level]);
    if (order !== 0) return order;
  }
  return 0;
}

export function isNowhereWorse(a: Rank, b: Rank): boolean {
  for (let level = 0; level < LEVELS; level++) if (compareValues(a[level], b[level]) > 0) return false;
  return true;
}

/** The stability rule: some level gains `minGain`, and none that comes before it is worse. */
export function isWorthChanging(offer: Rank, held: Rank, minGain: number): boolean {
  for (let level = 0; level < LEVELS; level++) {
    const order = compareValues(offer[level], held[level]);
    if (order > 0) return false;
    if (order < 0 && offer[level] <= held[level] * (1 - minGain)) return true;
  }
  return false;
}
