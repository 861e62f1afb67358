import type { Random } from '../network/random.ts';
import { type Checked, partsOf, sampledParts, worstOf } from './parts.ts';
import { type State, stateOf, TRANSIENT_ALLOWANCE, type Transition } from './transition.ts';

// Waves too large for every part to be evaluated. Guarded metrics never need them.

/** Enough to show how bad a wave is that is known to congest. */
const CONGESTED_PARTS = 300;
/** A wave whose parts are only sampled gets none of the allowance, which is kept for the parts that were missed. */
const SAMPLED_LIMIT = 1 / TRANSIENT_ALLOWANCE;
/** The few halvings that a budget allows leave such a peak ratio congested, and `joinCongested` would undo them. */
const PAST_HALVING = 2.5;

export interface Sampling {
  transition: Transition;
  random: Random;
  /** Evaluations. */
  budget: number;
}

const before = (waves: Checked[], index: number): State =>
  stateOf(waves.slice(0, index).flatMap(({ routers }) => routers));

const limitFor = (exhaustive: boolean): number => (exhaustive ? 1 : SAMPLED_LIMIT);

function check({ transition, random }: Sampling, base: State, routers: number[], quota: number, toEnd = true): Checked {
  const exhaustive = 2 ** routers.length <= quota;
  const states = exhaustive ? partsOf(base, routers) : sampledParts(transition, base, routers, quota, random);
  return { routers, exhaustive, ...worstOf(transition, states, toEnd ? Infinity : limitFor(exhaustive)) };
}

const worseOf = (a: Checked, b: Checked): Checked => (b.peak > a.peak ? b : a);

const isSafe = ({ ratio, exhaustive }: Checked): boolean => ratio <= limitFor(exhaustive);

/** All routers in one wave, if no bad part of it is found. */
export function allAtOnce(job: Sampling, movers: number[]): Checked[] | undefined {
  const wave = check(job, 0n, movers, Math.floor(job.budget / 8), false);
  return isSafe(wave) ? [wave] : undefined;
}

export function joinWaves(job: Sampling, waves: Checked[]): Checked[] {
  const joined = waves.slice(0, 1);
  const quota = Math.max(4, Math.floor(job.budget / 3 / waves.length));
  for (const wave of waves.slice(1)) {
    const last = joined.length - 1;
    const both = check(job, before(joined, last), [...joined[last].routers, ...wave.routers], quota, false);
    if (isSafe(both)) joined[last] = both;
    else joined.push(wave);
  }
  return joined;
}

/** Where routers cannot be weighed one by one: halves the worst wave for as long as the budget lasts. */
export function halveWaves(job: Sampling, movers: number[]): Checked[] {
  const { transition, random, budget } = job;
  const quota = Math.max(6, Math.floor(budget / 20));
  const waves = [check(job, 0n, movers, quota)];
  if (waves[0].ratio > PAST_HALVING) return [worseOf(waves[0], check(job, 0n, movers, quota))];
  while (transition.spent + 3 * quota < budget) {
    const worst = waves.reduce((a, b) => (b.ratio > a.ratio ? b : a));
    if (isSafe(worst) || worst.routers.length === 1) break;
    const at = waves.indexOf(worst);
    const base = before(waves, at);
    const halves = Array.from({ length: quota }, () =>
      random.shuffle([...worst.routers]).slice(worst.routers.length >> 1),
    );
    transition.prefetch(halves.map((half) => base | stateOf(half)));
    const first = halves.reduce((a, b) =>
      transition.plainRatio(base | stateOf(b)) < transition.plainRatio(base | stateOf(a)) ? b : a,
    );
    const second = worst.routers.filter((router) => !first.includes(router));
    waves.splice(at, 1, check(job, base, first, quota), check(job, base | stateOf(first), second, quota));
  }
  return waves;
}

/**
 * With no safe order, the network would sit congested through wave after wave. One wave across that stretch peaks higher
 * but is over sooner; it is chosen if the overload, added up over the waves, is less.
 */
export function joinCongested(job: Sampling, waves: Checked[]): Checked[] {
  const overload = ({ peak, ratio }: Checked): number =>
    ratio > 1 ? Math.max(0, peak - Math.max(1, (SAMPLED_LIMIT * peak) / ratio)) : 0;
  const [first, last] = [waves.findIndex(overload), waves.findLastIndex(overload)];
  if (first === last) return waves;
  const stretch = waves.slice(first, last + 1);
  const routers = stretch.flatMap((wave) => wave.routers);
  const found = check(job, before(waves, first), routers, Math.min(CONGESTED_PARTS, Math.floor(job.budget / 8)));
  const worst = (figure: 'peak' | 'ratio'): number => Math.max(...[found, ...stretch].map((wave) => wave[figure]));
  const together = { ...found, peak: worst('peak'), ratio: worst('ratio') };
  const apart = stretch.reduce((sum, wave) => sum + overload(wave), 0);
  return overload(together) < apart ? waves.toSpliced(first, stretch.length, together) : waves;
}
