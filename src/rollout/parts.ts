import type { Random } from '../network/random.ts';
import { type State, stateOf, type Transition } from './transition.ts';

/** Routers in a wave commit separately, so any part of it can be in force. Each part is one router from the last. */
export function* partsOf(base: State, wave: readonly number[]): Generator<State> {
  let state = base;
  yield state;
  for (let count = 1; count < 2 ** wave.length; count++) {
    state ^= stateOf([wave[31 - Math.clz32(count & -count)]]);
    yield state;
  }
}

/** Random parts of a wave, then a climb from the worst of them: a rare bad part is usually next to a fairly bad one. */
export function* sampledParts(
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
  for (let state of samples.sort((a, b) => transition.plainRatio(b) - transition.plainRatio(a))) {
    for (let step = 0, sinceRise = 0; sinceRise < wave.length; step++, sinceRise++) {
      if (left-- <= 0) return;
      const next = state ^ stateOf([wave[step % wave.length]]);
      yield next;
      if (transition.plainRatio(next) > transition.plainRatio(state)) [state, sinceRise] = [next, 0];
    }
  }
}

/** A wave's parts as the plain evaluator has them. */
export interface Checked {
  routers: number[];
  /** The highest found of the peak as a share of its limit, and of the peak itself. */
  ratio: number;
  peak: number;
  exhaustive: boolean;
}

/** The worst of these states. It stops at the first whose ratio is over `limit`. */
export function worstOf(
  transition: Transition,
  states: Iterable<State>,
  limit = Infinity,
): Pick<Checked, 'ratio' | 'peak'> {
  const worst = { ratio: 0, peak: 0 };
  for (const state of states) {
    worst.ratio = Math.max(worst.ratio, transition.plainRatio(state));
    worst.peak = Math.max(worst.peak, transition.peak(state));
    if (worst.ratio > limit) break;
  }
  return worst;
}
