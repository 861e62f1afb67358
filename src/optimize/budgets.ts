import type { Found } from './anneal.ts';
import { HOT, improve, WARM } from './improve.ts';
import { type Allotment, bestOf, part, type Session } from './session.ts';
import { tidy } from './tidy.ts';
import { type Goal, type Terms, trade, tradeShare } from './trade.ts';

const PREVIEWS = [1, 2, 5, 10];
/** Shares of the work: for all previews together, and for the budget that the user has set. */
const PREVIEW_SHARE = 0.12;
const BUDGET_SHARE = 0.4;

export interface Budget extends Goal {
  maxChanges: number;
  /** Before any slack was spent. */
  plain: Found;
}

/** Leaves time for the trades that follow, which take their shares of the same allotment. */
function leavingTime(session: Session, { work, seconds }: Allotment): Allotment {
  return { work, seconds: seconds / (1 + tradeShare(session.problem)) };
}

async function complete(session: Session, plain: Found, terms: Terms & { maxChanges: number }): Promise<Budget> {
  const { yardstick, metrics } = await trade(session, plain, terms);
  const tidied = await tidy(session, metrics, session.problem.current, yardstick, 0);
  return { ...tidied, yardstick, maxChanges: terms.maxChanges, plain };
}

/** What a few changes buy. Each budget starts from the one before. */
export async function previewBudgets(session: Session): Promise<Budget[]> {
  const { maxChanges: limit = Number.POSITIVE_INFINITY } = session.options;
  const whole = leavingTime(session, session.finishing(PREVIEW_SHARE));
  const total = PREVIEWS.reduce((sum, count) => sum + count);
  const budgets: Budget[] = [];
  let plain: Found = await session.assess(session.problem.current);
  for (const maxChanges of PREVIEWS) {
    if (maxChanges > limit || session.outOfTime) break;
    const allotment = part(whole, maxChanges / total);
    plain = await improve(session, plain, { heat: WARM, maxChanges }, allotment);
    budgets.push(
      await complete(session, plain, { allot: (_, share) => part(allotment, share), maxChanges, rough: true }),
    );
  }
  return budgets;
}

/** The best metrics within the user's own budget, and no worse than its preview. */
export async function searchBudget(session: Session, maxChanges: number, previews: Budget[]): Promise<Budget> {
  const start = previews.at(-1)?.plain ?? (await session.assess(session.problem.current));
  const allotment = leavingTime(session, session.remainder(BUDGET_SHARE));
  const found = [HOT, WARM].map((heat, lane) =>
    improve(session, start, { heat, stream: 6 + lane, maxChanges }, allotment),
  );
  const plain = bestOf(await Promise.all(found));
  const budget = await complete(session, plain, { allot: (_, share) => part(allotment, share), maxChanges });
  const rivals = await Promise.all(previews.map(({ metrics }) => session.assess(metrics, budget.yardstick)));
  return { ...budget, ...bestOf<Found>([...rivals, budget]) };
}
