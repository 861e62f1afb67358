import { rateOrder, statesAlong } from './order.ts';
import { partsOf } from './parts.ts';
import { type State, stateOf, type Transition } from './transition.ts';

/** Up to this many, any router is quick to move. */
const FEW_ROUTERS = 128;

export interface Packing {
  largestWave: number;
  /** Evaluations after which no more routers are brought forward. */
  budget: number;
  /** Whether a router may join a wave that begins at `base`, ahead of the `overtaken`. */
  mayJoin?: (base: State, wave: number[], router: number, overtaken: number[]) => boolean;
}

/** Cuts an order into waves of which no part is worse than the order, bringing later routers forward where it can. */
export function packWaves(transition: Transition, order: number[], { largestWave, budget, mayJoin }: Packing) {
  const { ratio: limit } = rateOrder(transition, order);
  const until = transition.spent + budget;
  const allSafe = (states: Iterable<State>): boolean => {
    for (const state of states) if (transition.peakRatio(state) > limit) return false;
    return true;
  };
  const waves: number[][] = [];
  let left = order;
  for (let base = 0n; left.length > 0; base = stateOf(waves.flat())) {
    const wave = left.slice(0, 1);
    left = left.slice(1);
    for (const router of left) {
      if (wave.length === largestWave || (router !== left[0] && transition.spent > until)) break;
      const overtaken = left.slice(0, left.indexOf(router));
      const moved = base | stateOf([router]);
      // The first router of a wave moves in every other part, and the last only once.
      const parts = partsOf(
        moved,
        transition.model.graph.routers > FEW_ROUTERS ? transition.cheapestFirst(wave) : wave,
      );
      if (!allSafe(parts) || !allSafe(statesAlong(moved | stateOf(wave), overtaken))) continue;
      if (mayJoin && !mayJoin(base, wave, router, overtaken)) continue;
      wave.push(router);
      left = left.filter((other) => other !== router);
    }
    waves.push(wave);
  }
  return waves;
}
