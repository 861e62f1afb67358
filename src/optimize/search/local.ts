import { byClass } from '../../network/model.ts';
import type { Cost } from '../../routing/cost.ts';
import {
  type ChangeRule,
  type Criteria,
  gains,
  HIGH,
  isWorthChanging,
  LOW,
  PLAIN_HIGH,
  PLAIN_LOW,
  type Rank,
} from '../objective.ts';
import { allowanceFrom, slackShare, spendSlack } from '../policy/slack.ts';
import type { GuardName } from '../problem.ts';
import { type Allotment, part, type Session } from '../workers/session.ts';
import type { Assessed } from './assess.ts';
import { improveHigh, improveLow } from './classes.ts';
import { isSmall } from './scale.ts';

const HEAT = 0.18;
/** Heat pays only if there is work enough to cool again. All of it takes this much for each router and arc. */
const WORK_FOR_HEAT = 3000;
/** The high class's share of the work, where both classes have traffic. */
const HIGH_PART = 0.3;

/** A search that builds on the metrics in use. */
export interface LocalSearch {
  /** With the rule for changes, and the guards if any. */
  criteria: Criteria & { changes: ChangeRule };
  /** The metrics in use. */
  incumbent: Assessed;
  /** What the objective's slack allows, measured from the optimum. */
  allowance: Cost;
  optimum: Rank;
}

export interface Improved {
  /** Before any slack was spent, which is where a longer search goes on from. */
  plain: Assessed;
  best: Assessed;
  /** Whether `best` gains this much over the metrics in use. */
  gains: (minGain: number) => boolean;
  binding: GuardName[];
}

/** Improves each level of the objective in turn, and pays for each change. `isFinal` lets overloads take more work. */
export async function searchLocally(
  session: Session,
  { criteria, incumbent, allowance, optimum }: LocalSearch,
  from: Assessed,
  allotment: Allotment,
  isFinal = false,
): Promise<Improved> {
  const { problem, carries } = session;
  const { minGain } = problem.objective;
  const slack = slackShare(problem);
  const forCosts = part(allotment, 1 / (1 + slack));
  const { nodes, arcs } = problem.graph;
  const manner = { heat: HEAT * Math.min(1, forCosts.work / (WORK_FOR_HEAT * nodes * arcs)), criteria };
  const today = { high: incumbent.rank[PLAIN_HIGH], low: incumbent.rank[PLAIN_LOW] };
  const { price } = criteria.changes;
  const keepsConstraints = from.rank.subarray(0, HIGH).every((level) => level === 0);
  const enough = Math.max(optimum[PLAIN_HIGH] * (1 + price), allowance.high, criteria.allowance?.high ?? 0);
  const canGainHigh = today.high * (1 - minGain) > optimum[PLAIN_HIGH] && from.rank[PLAIN_HIGH] > enough;
  const seeksHigh = carries.high && (canGainHigh || !keepsConstraints);
  const seeksLow = carries.low && (today.low > allowance.low || !keepsConstraints);
  const highPart = seeksHigh ? (seeksLow ? HIGH_PART : 1) : 0;
  const binding = new Set<GuardName>();

  let plain = from;
  if (seeksHigh) {
    const found = await improveHigh(session, plain, manner, part(forCosts, highPart));
    // This pass is blind to the low class, which must not suffer for a trifle.
    const isWorth = gains(found.rank, incumbent.rank, minGain, LOW) && gains(found.rank, from.rank, price, LOW);
    if (isWorth || !seeksLow) plain = found;
    for (const guard of found.binding) binding.add(guard);
  }
  if (seeksLow) {
    const relieves = isFinal && !isSmall(problem);
    const found = await improveLow(session, plain, { ...manner, relieves }, part(forCosts, 1 - highPart));
    plain = found;
    for (const guard of found.binding) binding.add(guard);
  }

  // Where the optimum is out of reach, slack is measured from what was reached. It then stops at today's costs, or it
  // would add up from plan to plan.
  const allow = (rank: Rank): Cost => {
    const reached = allowanceFrom(problem, rank);
    return byClass((name) => Math.max(allowance[name], Math.min(reached[name], today[name])));
  };
  const spent = await spendSlack(session, plain, criteria, allow, part(allotment, slack / (1 + slack)));
  const before = slack > 0 ? await session.assess(incumbent.metrics, spent.criteria, incumbent.guards) : incumbent;
  return {
    plain,
    best: spent.best,
    gains: (least) => isWorthChanging(problem, spent.best.rank, before.rank, least),
    binding: [...binding],
  };
}
