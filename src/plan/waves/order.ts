import type { Random } from '../../network/random.ts';
import { type State, stateOf, TRANSIENT_ALLOWANCE, type Transition } from './transition.ts';

/** The strain after each router of an order has moved. */
export function strainsAlong(transition: Transition, base: State, order: readonly number[]): number[] {
  let state = base;
  return order.map((router) => {
    state |= stateOf([router]);
    return transition.strain(state);
  });
}

/** Zero for a safe order. Every unsafe step counts, so that mending one of several is seen as progress. */
function excess(transition: Transition, order: readonly number[]): number {
  const over = strainsAlong(transition, 0n, order).map((strain) => Math.max(0, strain - TRANSIENT_ALLOWANCE));
  return over.reduce((sum, value) => sum + value, 0) + order.length * Math.max(...over);
}

/** From `start`, flips one router at a time: the one that leaves the lowest peak, of the first few that are safe. */
function greedyOrder(transition: Transition, start: State, movers: readonly number[], width: number): number[] {
  const left = [...movers];
  const order: number[] = [];
  for (let state = start; left.length > 0; ) {
    let best = { router: left[0], strain: Infinity };
    for (let tried = 0, count = left.length; tried < count; tried++) {
      if (tried >= width && (best.strain <= TRANSIENT_ALLOWANCE || tried >= 4 * width)) break;
      const router = left[0];
      const strain = transition.strain(state ^ stateOf([router]));
      if (strain < best.strain) best = { router, strain };
      left.push(...left.splice(0, 1));
    }
    order.push(...left.splice(left.indexOf(best.router), 1));
    state ^= stateOf([best.router]);
  }
  return order;
}

/** Moves routers across the unsafe steps, keeping whatever is no worse. */
function repair(transition: Transition, start: number[], until: number, random: Random): number[] {
  let [order, score] = [start, excess(transition, start)];
  // Known states cost nothing, so a small network would otherwise go on for ever.
  for (let tries = 0; score > 0 && transition.spent < until && tries < 3 * until; tries++) {
    const unsafe = [...strainsAlong(transition, 0n, order).entries()].filter(
      ([, strain]) => strain > TRANSIENT_ALLOWANCE,
    );
    const [step] = unsafe[random.below(unsafe.length)];
    const [early, late] = [random.below(step + 1), step + 1 + random.below(order.length - step - 1)];
    const near = (index: number, side: number): number =>
      random.next() < 0.5 ? index : side + Math.trunc((index - side) / 4);
    const next = [...order];
    if (random.next() < 0.5) next.splice(near(late, step + 1), 0, ...next.splice(early, 1));
    else next.splice(near(early, step), 0, ...next.splice(late, 1));
    const nextScore = excess(transition, next);
    if (nextScore <= score) [order, score] = [next, nextScore];
  }
  return order;
}

/** An order in which routers can move one by one without congestion, or the nearest to it that `budget` evaluations find. */
export function safeOrder(transition: Transition, movers: readonly number[], budget: number, random: Random): number[] {
  const until = transition.spent + budget;
  const width = Math.max(1, Math.floor(budget / movers.length / 6));
  const forward = greedyOrder(transition, 0n, movers, width);
  if (excess(transition, forward) === 0) return forward;
  const backward = greedyOrder(transition, stateOf(movers), movers, width).reverse();
  return repair(
    transition,
    excess(transition, backward) < excess(transition, forward) ? backward : forward,
    until,
    random,
  );
}
