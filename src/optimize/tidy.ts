import type { Metrics } from '../routing/graph.ts';
import type { Found } from './anneal.ts';
import type { Yardstick } from './engine/state.ts';
import { isNowhereWorse } from './rank.ts';
import { LANES, type Session } from './session.ts';
import { worstFailures } from './trade.ts';

/**
 * Takes back what earns nothing. A large network has more failures than can be followed, so all are checked afterwards,
 * and if one has suffered a more cautious attempt follows: whole changes only, and at last just the scale.
 */
export async function tidy(
  session: Session,
  metrics: Metrics,
  home: Metrics,
  yardstick: Yardstick,
  share: number,
): Promise<Found> {
  const before = await session.assess(metrics, yardstick);
  const lists = [before.worst.low, before.worst.high];
  for (const caution of [{}, { work: 0 }, { restore: false }]) {
    const tidied = await session.takeBack({
      metrics,
      home,
      yardstick: { ...yardstick, failures: worstFailures(session.problem, lists, Number.POSITIVE_INFINITY) },
      rescale: share > 0,
      restore: true,
      ...session.finishing(share),
      ...caution,
    });
    const after = await session.assess(tidied, yardstick);
    if (isNowhereWorse(after.rank, before.rank)) return after;
    lists.push(after.worst.low, after.worst.high);
  }
  return before;
}

/** Holds a copy of the network for every router, so it is for networks up to this size. */
const MOST_EASED = 64;
const WATCHED = 8;

export interface Reachable extends Found {
  order?: number[];
}

/** Equally good metrics that are safer to move to, where the move to these would congest. */
export async function makeReachable(
  session: Session,
  found: Found,
  home: Metrics,
  yardstick: Yardstick,
  share: number,
): Promise<Reachable> {
  if (session.problem.graph.nodes > MOST_EASED || session.outOfTime) return found;
  const { metrics, worst } = await session.assess(found.metrics, yardstick);
  const failures = worstFailures(session.problem, [worst.low, worst.high], WATCHED);
  const job = { metrics, home, yardstick: { ...yardstick, failures }, ...session.finishing(share) };
  const lanes = await Promise.all(LANES.map((stream) => session.ease({ ...job, stream })));
  for (const eased of lanes.sort((a, b) => a.strain - b.strain)) {
    const after = await session.assess(eased.metrics, yardstick);
    if (isNowhereWorse(after.rank, found.rank)) return { ...after, order: eased.routers };
  }
  return found;
}
