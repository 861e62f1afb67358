import type { Random } from '../network/random.ts';
import { type State, stateOf, type Transition } from './transition.ts';

/** Known states cost nothing, so a small network would otherwise go on for ever. */
const MOST_PASSES = 300;
/** How much of a router's urgency is left after a pass, and how much chance adds to it. */
const FADE = 0.9;
const NOISE = 3;
/** Routers weighed at each step once the budget is spent. */
const LAST_WIDTH = 4;

/** No amount of searching brings an order with this peak ratio to safety, so it gets a quarter of the budget. */
export const FAR_OFF = 1.8;

export interface Order {
  routers: number[];
  /** The highest peak ratio along the way, or 1 if the order is safe. */
  ratio: number;
}

/** The state after each router of an order has moved. */
export function statesAlong(base: State, order: readonly number[]): State[] {
  let state = base;
  return order.map((router) => (state |= stateOf([router])));
}

export function rateOrder(transition: Transition, routers: number[]): Order {
  return { routers, ratio: Math.max(1, ...statesAlong(0n, routers).map((state) => transition.peakRatio(state))) };
}

/** From `start`, flips the first router that is safe, or else the least harmful. Gives up on reaching `toBeat`. */
function walk(
  transition: Transition,
  start: State,
  left: number[],
  toBeat: number,
  until: number,
): Order & { stuck: number[] } {
  const result = { routers: [] as number[], ratio: 1, stuck: [] as number[] };
  let state = start;
  const ratioOf = (router: number): number => transition.peakRatio(state ^ stateOf([router]));
  while (left.length > 0 && result.ratio < toBeat) {
    const weighed = transition.spent < until ? left : left.slice(0, LAST_WIDTH);
    let next = weighed.find((router) => ratioOf(router) <= result.ratio);
    if (next === undefined) {
      if (result.stuck.length === 0) result.stuck = [...left];
      next = weighed.reduce((a, b) => (ratioOf(b) < ratioOf(a) ? b : a));
      result.ratio = ratioOf(next);
    }
    state ^= stateOf([next]);
    result.routers.push(...left.splice(left.indexOf(next), 1));
  }
  return result;
}

/**
 * An order in which routers can move one by one without congestion, or the nearest to it that `budget` evaluations find.
 * The first pass keeps to the order of `movers` where it can. Passes run from the start and from the end in turn, and
 * the routers that one is stuck with go earlier in the next.
 */
export function safeOrder(transition: Transition, movers: readonly number[], budget: number, random: Random): Order {
  const until = transition.spent + budget;
  const urgencies = [0, 1].map(() => movers.map(() => 0));
  let best: Order = { routers: [], ratio: Infinity };
  for (let pass = 0; pass < MOST_PASSES && best.ratio > 1; pass++) {
    const backwards = pass % 2;
    const keys = urgencies[backwards].map((urgency) => (pass === 0 ? 0 : urgency + NOISE * random.next()));
    const queue = [...movers.keys()].sort((a, b) => keys[b] - keys[a]).map((index) => movers[index]);
    const { routers, ratio, stuck } = walk(transition, backwards ? stateOf(movers) : 0n, queue, best.ratio, until);
    urgencies[backwards] = urgencies[backwards].map(
      (urgency, index) => FADE * urgency + Number(stuck.includes(movers[index])),
    );
    if (ratio < best.ratio) best = { routers: backwards ? routers.reverse() : routers, ratio };
    if (until - transition.spent <= (best.ratio > FAR_OFF ? 0.75 * budget : 0)) break;
  }
  return best;
}

/** The movers in a known order, with any that it lacks at the end. */
export function inOrder(known: readonly number[], movers: readonly number[]): number[] {
  const moves = new Set(movers);
  return [...new Set([...known, ...movers])].filter((router) => moves.has(router));
}

/**
 * A safe order, rearranged so that fewer of its steps can loop: each takes the first safe router that cannot, out of the
 * next `width`. The order stands as it was if that is no better, or leads to a dead end.
 */
export function withFewerLoops(
  transition: Transition,
  order: number[],
  loops: (base: State, router: number) => boolean,
  width: number,
): number[] {
  const left = [...order];
  const routers: number[] = [];
  for (let state = 0n; left.length > 0; state = stateOf(routers)) {
    const isSafe = (router: number): boolean => transition.peakRatio(state | stateOf([router])) <= 1;
    const next = left.slice(0, width).find((router) => isSafe(router) && !loops(state, router)) ?? left.find(isSafe);
    if (next === undefined) return order;
    routers.push(...left.splice(left.indexOf(next), 1));
  }
  const looping = (steps: number[]): number =>
    steps.filter((router, step) => loops(stateOf(steps.slice(0, step)), router)).length;
  return looping(routers) < looping(order) ? routers : order;
}
