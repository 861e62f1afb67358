import { byClass } from '../network/model.ts';
import { compareValues } from '../routing/cost.ts';
import type { Metrics } from '../routing/graph.ts';
import type { Found } from './anneal.ts';
import { improve, improveLow, WARM } from './improve.ts';
import type { Problem } from './problem.ts';
import { compareRanks, isNowhereWorse, isWorthChanging, LOW, PLAIN_LOW } from './rank.ts';
import { bestOf, type Session } from './session.ts';
import { forBoth } from './single.ts';
import { TAKE_BACK, tidy } from './tidy.ts';
import { type Goal, guardsBusyHour } from './trade.ts';

/** Shares of the work. */
const POLISH = 0.02;
const DEEPEN = 0.3;
/** A descent nearly always gains a trifle on a large network. With a `minGain` of 0, steps would go on and on. */
const POLISH_GAIN = 0.005;

/** The stability rule. Easing the busy hour is on by default, so it may not cost more than the metrics in use do. */
export function isWorthIt(problem: Problem, { rank }: Found, held: Found, leastGain = 0): boolean {
  const costsMore =
    compareRanks(rank, held.rank, LOW) === 0 && compareValues(rank[PLAIN_LOW], held.rank[PLAIN_LOW]) > 0;
  return (
    !(costsMore && guardsBusyHour(problem)) &&
    isWorthChanging(rank, held.rank, Math.max(problem.objective.minGain, leastGain))
  );
}

/** Where a symmetric plan is wanted, the nearest metrics that could be part of one. */
function evened({ problem, carries }: Session, metrics: Metrics): Metrics {
  if (!problem.objective.symmetric) return metrics;
  return byClass((trafficClass) =>
    metrics[trafficClass].map((metric, arc, all) =>
      problem.locked[arc] === 1 || !carries[trafficClass] ? metric : Math.max(metric, all[arc ^ 1]),
    ),
  );
}

/**
 * The metrics to move to from `held`, if any are worth it. Whether there are depends on `held` and `goal` alone, and
 * not on the problem's current metrics: that is what makes a plan a fixed point.
 */
async function nextStep(session: Session, held: Found, goal: Goal): Promise<Found | undefined> {
  const { problem, carries, options } = session;
  const assess = (metrics: Metrics): Promise<Found> => session.assess(metrics, goal.yardstick);
  const isWorth = (offer: Found): boolean => isWorthIt(problem, offer, held);
  const own = evened(session, held.metrics);
  const inUse = (metrics: Metrics): Metrics => byClass((name) => (carries[name] ? metrics : own)[name]);
  const ideal = { metrics: inUse(goal.metrics), rank: goal.rank };
  if (options.algorithm === 'paper') return isWorth(ideal) ? ideal : undefined;

  const mixes = [{ ...ideal.metrics, high: own.high }, { ...ideal.metrics, low: own.low }, own];
  if (carries.high && carries.low) mixes.push(evened(session, forBoth(problem, own.low)));
  const mixed = await Promise.all(mixes.map(assess));
  const yardstick = { allowance: goal.yardstick.allowance };
  const build = async (from: Found, heat: number, share: number): Promise<Found[]> => {
    if (session.outOfTime) return [];
    const steps = [improve, improveLow].map(async (step, stream) => {
      const found = await step(session, from, { heat, stream, yardstick }, session.finishing(share));
      return assess(found.metrics);
    });
    return Promise.all(steps);
  };

  let offers = [ideal, ...mixed].filter(isWorth);
  if (offers.length === 0) {
    const polished = await build(bestOf(mixed), 0, POLISH);
    offers = polished.filter((offer) => isWorthIt(problem, offer, held, POLISH_GAIN));
  }
  if (offers.length === 0) return undefined;
  const offer = bestOf(offers);
  // Anything but the search's own result has had little attention so far.
  const deepen = async (from: Found): Promise<Found> =>
    bestOf([from, ...(await build(from, WARM, DEEPEN)).filter(isWorth)]);
  if (offer !== ideal) return deepen(offer);
  // Where the high metrics in use are as good, replacing them all has to earn more than a trifle for the low class.
  const [lean] = mixed;
  const isNear = ({ rank }: Found, share: number): boolean =>
    compareRanks(rank, ideal.rank, LOW) === 0 && !isWorthChanging(ideal.rank, rank, share * problem.objective.minGain);
  if (!isWorth(lean) || !isNear(lean, 1)) return ideal;
  const deepened = compareRanks(lean.rank, ideal.rank) === 0 ? lean : await deepen(lean);
  return isNear(deepened, 1 / 4) ? deepened : ideal;
}

/** Steps from the current metrics for as long as a step is worth it. `frugal` offers metrics with very few changes. */
export async function settle(session: Session, goal: Goal, frugal: () => Promise<Metrics[]>): Promise<Found> {
  const { current } = session.problem;
  const home = evened(session, current);
  const start = await session.assess(current, goal.yardstick);
  let held: Found = start;
  for (;;) {
    const step = await nextStep(session, held, goal);
    if (!step) return held;
    const [tidied, few] = await Promise.all([tidy(session, step.metrics, home, goal.yardstick, TAKE_BACK), frugal()]);
    const rivals = await Promise.all(few.map((metrics) => session.assess(evened(session, metrics), goal.yardstick)));
    held = rivals.find(({ rank }) => isNowhereWorse(rank, tidied.rank)) ?? tidied;
    if (session.outOfTime) return held;
  }
}
