import type { Metrics } from '../routing/graph.ts';
import type { Found } from './anneal.ts';
import { isNowhereWorse } from './rank.ts';
import type { Yardstick } from './search/state.ts';
import type { Session } from './session.ts';
import { worstFailures } from './trade.ts';

/** The usual share of the work for `tidy`. */
export const TAKE_BACK = 0.1;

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
