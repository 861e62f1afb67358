import type { Found } from './anneal.ts';
import { type Assessed, failuresOf } from './assess.ts';
import { HOT, highMovesFor, WARM } from './improve.ts';
import type { Problem } from './problem.ts';
import { FAILED_HIGH, FAILED_LOW, LOW, PLAIN_HIGH, PLAIN_LOW } from './rank.ts';
import type { Yardstick } from './search/state.ts';
import { type Allotment, bestOf, LANES, type Session } from './session.ts';

/** Shares of the work. */
const SLACK = 0.4;
const PERIODS = 0.3;
const FAILURES = 2.2;
/** Failures followed move by move. All of them are checked between rounds. */
const WATCHED = 28;
const ROUNDS = 5;
const FAILURE_HEAT = 0.03;
/** Routers squared times failures that a thread may hold in memory, at about 40 bytes each. */
const HELD = 3e6;

/** Metrics, and the terms on which they were chosen. */
export interface Goal extends Found {
  yardstick: Yardstick;
}

export interface Terms {
  allot: (activity: string, share: number) => Allotment;
  maxChanges?: number;
  /** One round against failures is enough. */
  rough?: boolean;
  /** The low cost that a lower peak over the periods must not take the metrics past. */
  lowLimit?: number;
}

/** A sum over periods would trade the busy hour against quiet ones. Peaks and failures look at the busy hour already. */
export function guardsBusyHour({ periods, objective }: Problem): boolean {
  const { kind, failures, periodSlack } = objective;
  return periods.length > 1 && periodSlack > 0 && kind !== 'utilization' && failures === 'none';
}

export function tradeShare(problem: Problem): number {
  const { highSlack, failures } = problem.objective;
  return (highSlack > 0 ? SLACK : 0) + (guardsBusyHour(problem) ? PERIODS : 0) + (failures === 'links' ? FAILURES : 0);
}

/** The worst failures of several attempts, taken from each in turn: at most `count`, and no more than fit in memory. */
export function worstFailures({ graph, periods }: Problem, lists: number[][][], count: number): number[][] {
  const room = Math.max(4, Math.floor(HELD / graph.nodes ** 2 / Math.sqrt(periods.length)));
  const inTurn = lists[0].flatMap((_, place) => lists.map((list) => list[place]));
  return [...new Map(inTurn.map((links) => [links.join(), links])).values()].slice(0, Math.min(count, room));
}

async function spend(
  session: Session,
  from: Found,
  yardstick: Yardstick,
  level: number,
  allotment: Allotment,
  { maxChanges }: Terms,
): Promise<Goal> {
  const run = { start: from.metrics, yardstick, level, highMoves: highMovesFor(session), maxChanges };
  const found = [HOT, WARM].map((heat, lane) => session.anneal({ ...run, heat, stream: 4 + lane }, allotment));
  return { ...bestOf(await Promise.all(found)), yardstick };
}

async function survive(session: Session, from: Found, yardstick: Yardstick, terms: Terms): Promise<Goal> {
  const { problem, carries } = session;
  const levels = [...(carries.high ? [FAILED_HIGH] : []), ...Array(terms.rough ? 1 : ROUNDS).fill(FAILED_LOW)];
  const tried: Assessed[] = [];
  let best = await session.assess(from.metrics, yardstick);
  for (const [round, level] of levels.entries()) {
    if (session.outOfTime) break;
    const lists = [best, ...tried].map(({ worst }) => (level === FAILED_HIGH ? worst.high : worst.low));
    const run = {
      start: best.metrics,
      yardstick: { ...yardstick, failures: worstFailures(problem, lists, WATCHED) },
      level,
      highMoves: level === FAILED_HIGH || !carries.low ? 1 : 0,
      maxChanges: terms.maxChanges,
      heat: FAILURE_HEAT,
    };
    const allotment = terms.allot('Planning for failures', FAILURES / levels.length);
    const latest = await Promise.all(
      (terms.rough ? [0] : LANES).map(async (lane) => {
        const found = await session.anneal({ ...run, stream: 10 + 2 * round + lane }, allotment);
        return session.assess(found.metrics, yardstick);
      }),
    );
    tried.unshift(...latest);
    best = bestOf([best, ...latest]);
  }
  return { metrics: best.metrics, rank: best.rank, yardstick };
}

/**
 * Spends what the objective lets the best metrics give up: for the low class, then for the busy hour or for failures.
 * Allowances are measured from `best`, never from the current metrics, so they cannot creep from plan to plan.
 */
export async function trade(session: Session, best: Found, terms: Terms): Promise<Goal> {
  const { problem } = session;
  const { highSlack, periodSlack, failureSlack, failures } = problem.objective;
  const highWithin = (slack: number): number => (slack > 0 ? best.rank[PLAIN_HIGH] * (1 + slack) : 0);
  let goal: Goal = { ...best, yardstick: {} };
  if (highSlack > 0 && session.carries.low) {
    const allowance = { high: highWithin(highSlack), low: 0 };
    goal = await spend(session, goal, { allowance }, LOW, terms.allot('Trading high cost for low', SLACK), terms);
  }
  if (guardsBusyHour(problem)) {
    const low = Math.min(goal.rank[PLAIN_LOW] * (1 + periodSlack), terms.lowLimit ?? Number.POSITIVE_INFINITY);
    // The peak of the intact network is the peak under a failure of no links.
    const yardstick = { allowance: { high: goal.yardstick.allowance?.high ?? 0, low }, failures: [[]] };
    return spend(session, goal, yardstick, FAILED_LOW, terms.allot('Easing the busiest period', PERIODS), terms);
  }
  if (failures === 'none') return goal;
  const allowance = {
    high: highWithin(Math.max(highSlack, failureSlack)),
    low: goal.rank[PLAIN_LOW] * (1 + failureSlack),
  };
  return survive(session, goal, { allowance, failures: failuresOf(problem) }, terms);
}
