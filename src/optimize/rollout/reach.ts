import type { Metrics } from '../../routing/graph.ts';
import type { Found } from '../anneal.ts';
import { HOT, improveLow, WARM } from '../improve.ts';
import { compareRanks, HIGH, isNowhereWorse, isWorthChanging, LOW } from '../rank.ts';
import { compactCeiling } from '../scale.ts';
import { SEARCH_SHARE, search } from '../search.ts';
import { bestOf, LANES, type Session } from '../session.ts';
import { TAKE_BACK, tidy } from '../tidy.ts';
import { type Goal, worstFailures } from '../trade.ts';
import { FAR_OFF } from './order.ts';
import { TRANSIENT_ALLOWANCE } from './transition.ts';

/** Easing holds a copy of the network for every router, so it is for networks up to this size. */
const MOST_ROUTERS = 64;
const WATCHED = 8;
/** Shares of the work. */
const EASE = 0.4;
const CATCH_UP = 0.2;
const CATCH_UPS = 2;
/** What a safe rollout may cost, as shares of `minGain`: too little for the next plan to want it back. */
const HIGH_PRICE = 0.1;
const LOW_PRICE = 0.9;

export interface Reachable extends Found {
  /** The safest order found in which routers can move to the metrics, and its peak over the worse of start and end. */
  order?: number[];
  strain?: number;
}

/** Equally good metrics that are safer to move to, where the move to these would congest. */
export async function makeReachable(
  session: Session,
  found: Found,
  home: Metrics,
  { yardstick }: Goal,
  share = EASE,
): Promise<Reachable> {
  if (session.problem.graph.nodes > MOST_ROUTERS || session.outOfTime) return found;
  const { metrics, worst } = await session.assess(found.metrics, yardstick);
  const failures = worstFailures(session.problem, [worst.low, worst.high], WATCHED);
  const job = { metrics, home, yardstick: { ...yardstick, failures }, ...session.finishing(share) };
  const lanes = await Promise.all(LANES.map((stream) => session.ease({ ...job, stream })));
  for (const { metrics, routers, strain } of lanes.sort((a, b) => a.strain - b.strain)) {
    const after = await session.assess(metrics, yardstick);
    if (isNowhereWorse(after.rank, found.rank)) return { ...after, order: routers, strain };
  }
  return found;
}

/**
 * Small metrics mix better with small old ones during a push, and often cost no more. So after a near miss the search runs
 * again with those, and its result stands if it has a safe order and costs next to nothing.
 */
export async function searchCompactly(
  session: Session,
  held: Reachable,
  home: Metrics,
  goal: Goal,
  start: Found,
): Promise<Reachable> {
  const { problem, options } = session;
  const { strain = 0 } = held;
  const plain =
    !goal.yardstick.allowance &&
    options.algorithm === 'default' &&
    options.timeLimit === undefined &&
    options.maxChanges === undefined;
  if (!plain || strain <= TRANSIENT_ALLOWANCE || strain > FAR_OFF) return held;
  const costsLittle = ({ rank }: Found, level: number, price: number): boolean =>
    rank[level] <= held.rank[level] * (1 + price * problem.objective.minGain);
  session.plan(SEARCH_SHARE);
  const best = await session.below(compactCeiling(problem), async () => {
    let found = (await search(session)).best;
    for (let round = 0; round < CATCH_UPS && !costsLittle(found, LOW, LOW_PRICE); round++) {
      const runs = [HOT, WARM].map((heat, lane) =>
        improveLow(session, found, { heat, stream: 30 + 2 * round + lane }, session.finishing(CATCH_UP)),
      );
      found = bestOf(await Promise.all(runs));
    }
    return found;
  });
  const near =
    compareRanks(best.rank, held.rank, HIGH) <= 0 &&
    costsLittle(best, HIGH, HIGH_PRICE) &&
    costsLittle(best, LOW, LOW_PRICE);
  if (!near || !isWorthChanging(best.rank, start.rank, problem.objective.minGain)) return held;
  const compact = await makeReachable(
    session,
    await tidy(session, best.metrics, home, goal.yardstick, TAKE_BACK),
    home,
    goal,
    2 * EASE,
  );
  return compact.strain === TRANSIENT_ALLOWANCE ? compact : held;
}
