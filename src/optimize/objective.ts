import { type Cost, compareValues } from '../routing/cost.ts';
import type { Peaks } from '../routing/engine/loads.ts';
import type { Metrics } from '../routing/graph.ts';
import { type Problem, plansForBusyHour } from './problem.ts';

/** What a set of metrics is judged by: one value for each level below, most important first. Lower is better. */
export type Rank = Float64Array;

// The constraints, which are 0 when kept. Locks, symmetry and the range of metrics are kept by every move.

/** The shares by which the guards' limits are exceeded, added up. */
export const GUARDS = 0;
/** Next hops in use beyond the routers' ECMP limits, and traffic that the metrics cut off. */
export const EXCESS = 1;
/** Under the SLA objective, high-priority load beyond capacity. */
export const OVERLOAD = 2;

// The objective.

/** Its pair of costs on the intact network. Anything within its allowance counts as the allowance. */
export const HIGH = 3;
export const LOW = 4;
/** Under failure: the high cost and the peak utilisation, each half the worst case and half the mean. */
export const FAILED_HIGH = 5;
export const FAILED_LOW = 6;
/** The pair as it is, so that an allowance is not spent for nothing. */
export const PLAIN_HIGH = 7;
export const PLAIN_LOW = 8;
export const LEVELS = 9;

export interface Ranked {
  metrics: Metrics;
  rank: Rank;
}

/** What a search is asked for, beyond the problem itself. */
export interface Criteria {
  /** One topology: both classes follow the high metrics. */
  single?: boolean;
  /** For the SLA penalty, in place of the objective's own. */
  delayBound?: number;
  /** Costs up to these are all equally good. */
  allowance?: Cost;
  /** The failures to plan for. Each is a list of links that fail together. */
  failures?: number[][];
  /** In place of the problem's own. */
  locked?: Uint8Array;
  changes?: ChangeRule;
  guards?: GuardLimits;
}

export interface ChangeRule {
  /** A metric that differs from these is a change. */
  from: Metrics;
  /** What each adds to the level being improved, as a share of it. */
  price: number;
  /** In each class. */
  most: number;
}

/** Limits for each period of each outcome. Those of a matrix are equal, and follow from its own figures today. */
export interface GuardLimits {
  peak: Peaks;
  /** On the peak under each link or shared-risk failure. */
  failure: Peaks | null;
  /** The failures to check, by their places in `failuresOf`. Default: all. */
  shortlist?: number[];
  /** With areas: the traffic that may be cut off, in the intact network and under each of those failures. */
  cutOff: { intact: number[]; failed: number[][] } | null;
  slaViolations: Float64Array | null;
  /** On the unsteered outcome's cost, which is not given up for a gain that may never be had. */
  unsteeredCost: number;
  /** Some order of routers must lead from `start` to the metrics, within the limits of a Transition. */
  rollout: { start: Metrics; ceiling: number } | null;
}

/** Negative if `a` is better, on the levels from `first` up to but not including `end`. */
export function compareRanks(a: Rank, b: Rank, end = LEVELS, first = GUARDS): number {
  for (let level = first; level < end; level++) {
    if (a[level] === b[level]) continue;
    const order = compareValues(a[level], b[level]);
    if (order !== 0) return order;
  }
  return 0;
}

export function isNowhereWorse(a: Rank, b: Rank, end = LEVELS, first = GUARDS): boolean {
  for (let level = first; level < end; level++) if (compareValues(a[level], b[level]) > 0) return false;
  return true;
}

export function bestOf<T extends Ranked>(found: T[]): T {
  return found.reduce((best, other) => (compareRanks(other.rank, best.rank) < 0 ? other : best));
}

/** A rank, and the number of changes that it took. */
export interface Priced {
  rank: Rank;
  changes: number;
}

export function atPrice({ rank, changes }: Priced, level: number, price: number): number {
  return rank[level] * (1 + price * changes);
}

/** Whether `a` beats `b` in a search that improves `level` and pays for changes. Other costs are not its business. */
export function isBetterAtPrice(a: Priced, b: Priced, level: number, price: number): boolean {
  const byValue = compareValues(atPrice(a, level, price), atPrice(b, level, price));
  return (compareRanks(a.rank, b.rank, HIGH) || byValue || a.changes - b.changes) < 0;
}

/** Some level before `end` gains `minGain`, and none that comes before it is worse. */
export function gains(offer: Rank, incumbent: Rank, minGain: number, end = LEVELS): boolean {
  for (let level = 0; level < end; level++) {
    const order = compareValues(offer[level], incumbent[level]);
    if (order > 0) return false;
    if (order < 0 && offer[level] <= incumbent[level] * (1 - minGain)) return true;
  }
  return false;
}

/** The rule for changing metrics at all. Period slack is on by default, so it may not cost more than those in use do. */
export function isWorthChanging(
  problem: Problem,
  offer: Rank,
  incumbent: Rank,
  minGain = problem.objective.minGain,
): boolean {
  const costsMore =
    compareRanks(offer, incumbent, LOW) === 0 && compareValues(offer[PLAIN_LOW], incumbent[PLAIN_LOW]) > 0;
  return !(costsMore && plansForBusyHour(problem)) && gains(offer, incumbent, minGain);
}
