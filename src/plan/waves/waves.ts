import { Random } from '../../network/random.ts';
import { FAR_OFF, type Order, rateOrder, safeOrder, strainsAlong } from '../../optimize/rollout/order.ts';
import { type State, stateOf, TRANSIENT_ALLOWANCE, Transition } from '../../optimize/rollout/transition.ts';
import type { Metrics, Model } from '../../routing/graph.ts';
import { evaluationsIn } from '../effort.ts';
import type { Wave } from '../types.ts';
import { type Parts, subsets, worstPart } from './parts.ts';

const WORK = 5e7;
const FEWEST_EVALUATIONS = 100;
const MOST_EVALUATIONS = 12_000;
/** Enough to show how bad a wave is that is known to congest. */
const HURRIED_PARTS = 300;
/** A wave whose parts are only searched gets none of the allowance, which is kept for the parts that were missed. */
const SEARCHED_CEILING = 1 + 1e-9;

interface Group extends Parts {
  routers: number[];
}

interface Job {
  transition: Transition;
  random: Random;
  budget: number;
  /** An order that is known to be good. */
  hint?: number[];
}

/** Cuts an order into waves whose every part is checked, bringing later routers forward where the rest stays safe. */
function packWaves({ transition, random, budget }: Job, order: number[]): Group[] {
  const ceiling = Math.max(TRANSIENT_ALLOWANCE, ...strainsAlong(transition, 0n, order));
  let largestWave = 2;
  while ((2 ** (largestWave + 2) * order.length) / (largestWave + 1) < budget / 2) largestWave++;
  const groups: Group[] = [];
  let left = order;
  for (let base = 0n; left.length > 0; ) {
    const routers = left.slice(0, 1);
    left = left.slice(1);
    for (const router of left) {
      if (routers.length === largestWave || (router !== left[0] && transition.spent > budget)) break;
      const rest = left.filter((other) => other !== router);
      const moved = base | stateOf([router]);
      if (!allWithin(transition, subsets(moved, routers), ceiling)) continue;
      const overtaken = rest.slice(0, left.indexOf(router));
      if (strainsAlong(transition, moved | stateOf(routers), overtaken).some((strain) => strain > ceiling)) continue;
      routers.push(router);
      left = rest;
    }
    groups.push({ routers, ...worstPart(transition, base, routers, Infinity, random) });
    base |= stateOf(routers);
  }
  return groups;
}

function allWithin(transition: Transition, states: Iterable<State>, ceiling: number): boolean {
  for (const state of states) if (transition.strain(state) > ceiling) return false;
  return true;
}

function joinWaves({ transition, random, budget }: Job, groups: Group[]): Group[] {
  const joined = groups.slice(0, 1);
  const quota = Math.floor(budget / 3 / groups.length);
  for (const group of groups.slice(1)) {
    const routers = [...joined[joined.length - 1].routers, ...group.routers];
    const base = stateOf(joined.slice(0, -1).flatMap((earlier) => earlier.routers));
    const ceiling = 2 ** routers.length <= quota ? TRANSIENT_ALLOWANCE : SEARCHED_CEILING;
    const parts = worstPart(transition, base, routers, Math.max(quota, 4), random, ceiling);
    if (parts.strain <= ceiling) joined[joined.length - 1] = { routers, ...parts };
    else joined.push(group);
  }
  return joined;
}

/** Where routers cannot be weighed one by one: halves the worst wave for as long as the budget lasts. */
function halveWaves({ transition, random, budget }: Job, movers: number[]): Group[] {
  const quota = Math.max(6, Math.floor(budget / 20));
  const check = (base: State, routers: number[]): Group => ({
    routers,
    ...worstPart(transition, base, routers, quota, random),
  });
  const groups = [check(0n, movers)];
  while (transition.spent + 3 * quota < budget) {
    const worst = groups.reduce((a, b) => (b.strain > a.strain ? b : a));
    if (worst.strain <= SEARCHED_CEILING || worst.routers.length === 1) break;
    const at = groups.indexOf(worst);
    const base = stateOf(groups.slice(0, at).flatMap(({ routers }) => routers));
    const halves = Array.from({ length: quota }, () =>
      random.shuffle([...worst.routers]).slice(worst.routers.length >> 1),
    );
    const first = halves.reduce((a, b) =>
      transition.strain(base | stateOf(b)) < transition.strain(base | stateOf(a)) ? b : a,
    );
    const second = worst.routers.filter((router) => !first.includes(router));
    groups.splice(at, 1, check(base, first), check(base | stateOf(first), second));
  }
  return groups;
}

function bestOrder({ transition, random, budget, hint }: Job, movers: number[]): Order {
  if (!hint) return safeOrder(transition, movers, budget / 2, random);
  const known = rateOrder(
    transition,
    [...new Set([...hint, ...movers])].filter((router) => movers.includes(router)),
  );
  if (known.strain <= TRANSIENT_ALLOWANCE || known.strain > FAR_OFF) return known;
  const found = safeOrder(transition, movers, budget / 8, random);
  return found.strain < known.strain ? found : known;
}

function groupRouters(job: Job, movers: number[]): Group[] {
  const { transition, random, budget } = job;
  if (budget < 8 * movers.length) return halveWaves(job, movers);
  const quota = Math.floor(budget / 8);
  const ceiling = 2 ** movers.length <= quota ? TRANSIENT_ALLOWANCE : SEARCHED_CEILING;
  const together = worstPart(transition, 0n, movers, quota, random, ceiling);
  if (together.strain <= ceiling) return [{ routers: movers, ...together }];
  const { routers, strain } = bestOrder(job, movers);
  const packing = { ...job, budget: strain > FAR_OFF ? budget / 6 : budget };
  return joinWaves(packing, packWaves(packing, routers));
}

/**
 * With no safe order, the network would sit congested through wave after wave. One wave across that stretch peaks higher
 * but is over sooner; it is chosen if the overload, added up over the waves, is less.
 */
function hurry({ transition, random, budget }: Job, groups: Group[]): Group[] {
  const overload = ({ peak, strain }: Parts): number =>
    strain > TRANSIENT_ALLOWANCE ? Math.max(0, peak - Math.max(1, peak / strain)) : 0;
  const [first, last] = [groups.findIndex(overload), groups.findLastIndex(overload)];
  if (first === last) return groups;
  const stretch = groups.slice(first, last + 1);
  const routers = stretch.flatMap((group) => group.routers);
  const base = stateOf(groups.slice(0, first).flatMap((group) => group.routers));
  const found = worstPart(transition, base, routers, Math.min(HURRIED_PARTS, Math.floor(budget / 8)), random);
  const worst = (pick: (parts: Parts) => number): number => Math.max(...[found, ...stretch].map(pick));
  const together = { ...found, routers, peak: worst(({ peak }) => peak), strain: worst(({ strain }) => strain) };
  const apart = stretch.reduce((sum, group) => sum + overload(group), 0);
  return overload(together) < apart ? groups.toSpliced(first, stretch.length, together) : groups;
}

export interface WavePlan {
  waves: Wave[];
  /** Some state on the way peaks above the allowance. */
  congests: boolean;
}

/** Few waves that take `movers` from one set of metrics to another without congestion on the way. */
export function planWaves(
  model: Model,
  names: string[],
  from: Metrics,
  to: Metrics,
  movers: number[],
  hint?: number[],
): WavePlan {
  const transition = new Transition(model, from, to, movers);
  const budget = Math.min(MOST_EVALUATIONS, Math.max(FEWEST_EVALUATIONS, evaluationsIn(WORK, model)));
  const job = { transition, random: new Random(1), budget, hint };
  const groups = hurry(job, groupRouters(job, movers));
  let state = 0n;
  const waves = groups.map(({ routers, peak, exhaustive }) => {
    const peakWithin = Math.max(peak, transition.peak(state));
    state |= stateOf(routers);
    const inOrder = routers.toSorted((a, b) => a - b).map((router) => names[router]);
    return { routers: inOrder, peakAfter: transition.peak(state), peakWithin, exhaustive };
  });
  return { waves, congests: groups.some(({ strain }) => strain > TRANSIENT_ALLOWANCE) };
}
