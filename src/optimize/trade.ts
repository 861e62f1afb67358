import type { Objective } from '../network/model.ts';
import type { Found } from './anneal.ts';
import { type Assessed, failuresOf } from './assess.ts';
import type { Yardstick } from './engine/state.ts';
import { HOT, improveLow, WARM } from './improve.ts';
import { FAILED_HIGH, FAILED_LOW, PLAIN_HIGH, PLAIN_LOW } from './rank.ts';
import { type Allotment, bestOf, LANES, part, type Session } from './session.ts';

/** Shares of the work. */
const SLACK = 0.4;
const FAILURES = 2.4;
/** Failures followed move by move. All of them are checked between rounds. */
const WATCHED = 28;
const ROUNDS = 5;
const HEAT = 0.03;

/** Metrics, and the terms on which they were chosen. */
export interface Goal extends Found {
  yardstick: Yardstick;
}

export function tradeShare({ highSlack, failures }: Objective): number {
  return (highSlack > 0 ? SLACK : 0) + (failures === 'links' ? FAILURES : 0);
}

/** The worst failures of several attempts, taken from each in turn. */
export function worstFailures(lists: number[][][], count: number): number[][] {
  const inTurn = lists[0].flatMap((_, place) => lists.map((list) => list[place]));
  return [...new Map(inTurn.map((links) => [links.join(), links])).values()].slice(0, count);
}

async function survive(session: Session, from: Goal, allotment: Allotment, maxChanges?: number): Promise<Found> {
  const { yardstick } = from;
  let best = await session.assess(from.metrics, yardstick);
  const tried: Assessed[] = [];
  const levels = [...(session.carries.high ? [FAILED_HIGH] : []), ...Array(ROUNDS).fill(FAILED_LOW)];
  for (const [round, level] of levels.entries()) {
    if (session.outOfTime) break;
    const lists = [best, ...tried].map(({ worst }) => (level === FAILED_HIGH ? worst.high : worst.low));
    const failures = worstFailures(lists, WATCHED);
    const highMoves = level === FAILED_HIGH || !session.carries.low ? 1 : 0;
    const run = {
      start: best.metrics,
      yardstick: { ...yardstick, failures },
      level,
      highMoves,
      maxChanges,
      heat: HEAT,
    };
    const latest = await Promise.all(
      LANES.map(async (lane) => {
        const found = await session.anneal(
          { ...run, stream: 10 + 2 * round + lane },
          part(allotment, 1 / levels.length),
        );
        return session.assess(found.metrics, yardstick);
      }),
    );
    tried.unshift(...latest);
    best = bestOf([best, ...latest]);
  }
  return best;
}

/**
 * Spends what the objective lets the best metrics give up: `highSlack` for the low class, then `failureSlack` for
 * failures. Allowances are measured from `best`, never from the current metrics, so they cannot creep from plan to plan.
 */
export async function trade(
  session: Session,
  best: Found,
  allot: (activity: string, share: number) => Allotment,
  maxChanges?: number,
): Promise<Goal> {
  const { problem } = session;
  const { highSlack, failureSlack, failures } = problem.objective;
  let goal: Goal = { ...best, yardstick: {} };
  if (highSlack > 0 && session.carries.low) {
    const yardstick = { allowance: { high: best.rank[PLAIN_HIGH] * (1 + highSlack), low: 0 } };
    const allotment = allot('Trading high cost for low', SLACK);
    const found = await Promise.all(
      [HOT, WARM].map((heat, lane) =>
        improveLow(session, best, { heat, stream: 4 + lane, yardstick, maxChanges }, allotment),
      ),
    );
    goal = { ...bestOf(found), yardstick };
  }
  if (failures === 'none') return goal;
  const allowance = {
    high: best.rank[PLAIN_HIGH] * (1 + Math.max(highSlack, failureSlack)),
    low: goal.rank[PLAIN_LOW] * (1 + failureSlack),
  };
  const yardstick = { allowance, failures: failuresOf(problem) };
  const allotment = allot('Planning for failures', FAILURES);
  return { ...(await survive(session, { ...goal, yardstick }, allotment, maxChanges)), yardstick };
}
