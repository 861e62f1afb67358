import type { Random } from '../../network/random.ts';
import { type State, stateOf, type Transition } from '../../optimize/rollout/transition.ts';

export interface Parts {
  /** Of the worst part found. */
  strain: number;
  peak: number;
  exhaustive: boolean;
}

export function* subsets(base: State, wave: readonly number[]): Generator<State> {
  if (wave.length === 0) return yield base;
  for (const state of subsets(base, wave.slice(1))) {
    yield state;
    yield state | stateOf([wave[0]]);
  }
}

/** Random parts of a wave, then a climb from the worst of them: a rare bad part is usually next to a fairly bad one. */
function* probes(
  transition: Transition,
  base: State,
  wave: readonly number[],
  quota: number,
  random: Random,
): Generator<State> {
  const samples = [base | stateOf(wave)];
  yield samples[0];
  while (samples.length < Math.max(2, quota / 2)) {
    const share = samples.length % 2 ? 0.5 : random.next();
    samples.push(base | stateOf(wave.filter(() => random.next() < share)));
    yield samples[samples.length - 1];
  }
  let left = quota - samples.length;
  for (let state of samples.sort((a, b) => transition.strain(b) - transition.strain(a))) {
    for (let step = 0, sinceRise = 0; sinceRise < wave.length; step++, sinceRise++) {
      if (left-- <= 0) return;
      const next = state ^ stateOf([wave[step % wave.length]]);
      yield next;
      if (transition.strain(next) > transition.strain(state)) [state, sinceRise] = [next, 0];
    }
  }
}

/**
 * Routers in a wave commit separately, so any part of it can be in force. Looks for the worst in about `quota`
 * evaluations, and stops at the first whose strain is over `ceiling`.
 */
export function worstPart(
  transition: Transition,
  base: State,
  wave: readonly number[],
  quota: number,
  random: Random,
  ceiling = Infinity,
): Parts {
  const parts = { strain: 0, peak: 0, exhaustive: 2 ** wave.length <= quota };
  for (const state of parts.exhaustive ? subsets(base, wave) : probes(transition, base, wave, quota, random)) {
    if (state === base) continue;
    parts.strain = Math.max(parts.strain, transition.strain(state));
    parts.peak = Math.max(parts.peak, transition.peak(state));
    if (parts.strain > ceiling) break;
  }
  return parts;
}
