import type { Random } from '../../network/random.ts';
import { type State, stateOf, TRANSIENT_ALLOWANCE, type Transition } from './transition.ts';

/** Known states cost nothing, so a small network would otherwise go on for ever. */
const MOST_PASSES = 300;
/** How much of a router's urgency is left after a pass, and how much chance adds to it. */
const FADE = 0.9;
const NOISE = 3;
/** Routers weighed at each step once the budget is spent. */
const LAST_WIDTH = 4;

/** No amount of searching brings an order this far off to safety, so it gets a quarter of the budget. */
export const FAR_OFF = 1.8;

export interface Order {
  routers: number[];
  /** The highest along the way, or the allowance if that is higher. */
  strain: number;
}

/** The strain after each router of an order has moved. */
export function strainsAlong(transition: Transition, base: State, order: readonly number[]): number[] {
  let state = base;
  return order.map((router) => {
    state |= stateOf([router]);
    return transition.strain(state);
  });
}

export function rateOrder(transition: Transition, routers: number[]): Order {
  return { routers, strain: Math.max(TRANSIENT_ALLOWANCE, ...strainsAlong(transition, 0n, routers)) };
}

/** From `start`, flips the first router that is safe, or else the least harmful. Gives up on reaching `toBeat`. */
function walk(
  transition: Transition,
  start: State,
  left: number[],
  toBeat: number,
  until: number,
): Order & { stuck: number[] } {
  const result = { routers: [] as number[], strain: TRANSIENT_ALLOWANCE, stuck: [] as number[] };
  let state = start;
  const strainOf = (router: number): number => transition.strain(state ^ stateOf([router]));
  while (left.length > 0 && result.strain < toBeat) {
    const weighed = transition.spent < until ? left : left.slice(0, LAST_WIDTH);
    let next = weighed.find((router) => strainOf(router) <= result.strain);
    if (next === undefined) {
      if (result.stuck.length === 0) result.stuck = [...left];
      next = weighed.reduce((a, b) => (strainOf(b) < strainOf(a) ? b : a));
      result.strain = strainOf(next);
    }
    state ^= stateOf([next]);
    result.routers.push(...left.splice(left.indexOf(next), 1));
  }
  return result;
}

/**
 * An order in which routers can move one by one without congestion, or the nearest to it that `budget` evaluations find.
 * Passes run from the start and from the end in turn, and the routers that one is stuck with go earlier in the next.
 */
export function safeOrder(transition: Transition, movers: readonly number[], budget: number, random: Random): Order {
  const until = transition.spent + budget;
  const urgencies = [0, 1].map(() => movers.map(() => 0));
  let best: Order = { routers: [], strain: Infinity };
  for (let pass = 0; pass < MOST_PASSES && best.strain > TRANSIENT_ALLOWANCE && transition.spent < until; pass++) {
    const backwards = pass % 2;
    const keys = urgencies[backwards].map((urgency) => urgency + NOISE * random.next());
    const queue = [...movers.keys()].sort((a, b) => keys[b] - keys[a]).map((index) => movers[index]);
    const { routers, strain, stuck } = walk(transition, backwards ? stateOf(movers) : 0n, queue, best.strain, until);
    urgencies[backwards] = urgencies[backwards].map(
      (urgency, index) => FADE * urgency + Number(stuck.includes(movers[index])),
    );
    if (strain < best.strain) best = { routers: backwards ? routers.reverse() : routers, strain };
    if (best.strain > FAR_OFF && until - transition.spent < 0.75 * budget) break;
  }
  return best;
}
