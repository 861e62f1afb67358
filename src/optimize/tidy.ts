import type { Metrics } from '../routing/graph.ts';
import type { Found } from './anneal.ts';
import type { Yardstick } from './engine/state.ts';
import { isNowhereWorse } from './rank.ts';
import type { Session } from './session.ts';
import { worstFailures } from './trade.ts';

/** Routers squared times failures that take-back may hold in memory, at about 40 bytes each. */
const HELD = 3e6;
const ATTEMPTS = 3;

/** Takes back what earns nothing. Where it cannot follow every failure, it checks them all afterwards. */
export async function tidy(
  session: Session,
  metrics: Metrics,
  home: Metrics,
  yardstick: Yardstick,
  share: number,
): Promise<Found> {
  const before = await session.assess(metrics, yardstick);
  const room = Math.max(4, Math.floor(HELD / session.problem.graph.nodes ** 2));
  const lists = [before.worst.low, before.worst.high];
  for (let attempt = 0; attempt < ATTEMPTS && !session.outOfTime; attempt++) {
    const watched = { ...yardstick, failures: worstFailures(lists, room) };
    const tidied = await session.takeBack(metrics, home, watched, session.finishing(share));
    const after = await session.assess(tidied, yardstick);
    if (isNowhereWorse(after.rank, before.rank)) return after;
    lists.push(after.worst.low, after.worst.high);
  }
  return before;
}
