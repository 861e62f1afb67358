import type { Found } from './anneal.ts';
import { HOT, improve, WARM } from './improve.ts';
import { type Allotment, bestOf, LANES, part, type Session } from './session.ts';
import { tidy } from './tidy.ts';
import { type Goal, trade } from './trade.ts';

const PREVIEWS = [1, 2, 5, 10];
/** Shares of the work: for all previews together, and for the budget that the user has set. */
const PREVIEW_SHARE = 0.12;
export const BUDGET_SHARE = 0.4;

export interface Budget extends Goal {
  maxChanges: number;
  /** Before any slack was spent. */
  plain: Found;
}

async function complete(session: Session, plain: Found, maxChanges: number, allotment: Allotment): Promise<Budget> {
  const { yardstick, metrics } = await trade(session, plain, (_, share) => part(allotment, share), maxChanges);
  return { ...(await tidy(session, metrics, session.problem.current, yardstick, 0)), yardstick, maxChanges, plain };
}

/** What a few changes buy. Each budget starts from the one before, so more changes never buy less. */
export async function previewBudgets(session: Session): Promise<Budget[]> {
  const { maxChanges: limit = Number.POSITIVE_INFINITY } = session.options;
  const whole = session.finishing(PREVIEW_SHARE);
  const total = PREVIEWS.reduce((sum, count) => sum + count);
  const budgets: Budget[] = [];
  let plain: Found = await session.assess(session.problem.current);
  for (const maxChanges of PREVIEWS) {
    if (maxChanges > limit || session.outOfTime) break;
    const allotment = part(whole, maxChanges / total);
    plain = await improve(session, plain, { heat: WARM, maxChanges }, allotment);
    budgets.push(await complete(session, plain, maxChanges, allotment));
  }
  return budgets;
}

/** The best metrics within the user's own budget. */
export async function searchBudget(session: Session, maxChanges: number, previews: Budget[]): Promise<Budget> {
  const start = previews.at(-1)?.plain ?? (await session.assess(session.problem.current));
  const allotment = session.finishing(BUDGET_SHARE);
  const found = await Promise.all(
    LANES.map((lane) =>
      improve(session, start, { heat: lane === 0 ? HOT : WARM, stream: 6 + lane, maxChanges }, allotment),
    ),
  );
  return complete(session, bestOf(found), maxChanges, allotment);
}
