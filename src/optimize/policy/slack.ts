import type { Cost } from '../../routing/cost.ts';
import { type Criteria, FAILED_HIGH, FAILED_LOW, LOW, PLAIN_HIGH, PLAIN_LOW, type Rank } from '../objective.ts';
import { failuresOf, type Problem, plansForBusyHour } from '../problem.ts';
import type { Assessed } from '../search/assess.ts';
import { highMovesFor, WARM } from '../search/classes.ts';
import { type Allotment, part, type Session } from '../workers/session.ts';

/** Shares of the work. */
const HIGH_SLACK = 0.4;
const PERIODS = 0.3;
const FAILURES = 2.2;
const FAILED_HIGH_PART = 1 / 6;

/** The levels that slack is spent on, in order, each with its share of the work. */
function slackPasses(problem: Problem): { level: number; share: number }[] {
  const { highSlack, failures } = problem.objective;
  return [
    { level: LOW, share: highSlack > 0 ? HIGH_SLACK : 0 },
    { level: FAILED_HIGH, share: failures === 'links' ? FAILURES * FAILED_HIGH_PART : 0 },
    { level: FAILED_LOW, share: failures === 'links' ? FAILURES * (1 - FAILED_HIGH_PART) : 0 },
    { level: FAILED_LOW, share: plansForBusyHour(problem) ? PERIODS : 0 },
  ].filter(({ share }) => share > 0);
}

export function slackShare(problem: Problem): number {
  return slackPasses(problem).reduce((sum, { share }) => sum + share, 0);
}

/** The costs that the objective's slack allows, measured from metrics of this rank. Zero where it gives none. */
export function allowanceFrom(problem: Problem, rank: Rank): Cost {
  const { highSlack, periodSlack, failureSlack, failures } = problem.objective;
  const within = (level: number, slack: number): number => (slack > 0 ? rank[level] * (1 + slack) : 0);
  const forFailures = failures === 'links' ? failureSlack : 0;
  return {
    high: within(PLAIN_HIGH, Math.max(highSlack, forFailures)),
    low: within(PLAIN_LOW, plansForBusyHour(problem) ? periodSlack : forFailures),
  };
}

/** The criteria with this allowance, unless their own is larger, and with the failures that it is spent on. */
function withSlack(problem: Problem, criteria: Criteria, { high, low }: Cost): Criteria {
  if (slackShare(problem) === 0) return criteria;
  const allowance = { high: Math.max(high, criteria.allowance?.high ?? 0), low };
  // The peak of the intact network is the peak under a failure of no links.
  if (plansForBusyHour(problem)) return { ...criteria, allowance, failures: [[]] };
  return { ...criteria, allowance, failures: problem.objective.failures === 'links' ? failuresOf(problem) : undefined };
}

/** Gives an allowance, which the metrics' costs lead to. */
export type Allow = (rank: Rank) => Cost;

/** Spends the objective's slack: on the low class, then on failures or the busy hour. The allotment is for all of it. */
export async function spendSlack(
  session: Session,
  from: Assessed,
  plain: Criteria,
  allow: Allow,
  allotment: Allotment,
): Promise<{ best: Assessed; criteria: Criteria }> {
  const { problem, carries } = session;
  const allowance = allow(from.rank);
  let [best, criteria] = [from, plain];
  const adopt = async (next: Criteria): Promise<void> => {
    criteria = next;
    best = await session.assess(best.metrics, criteria, best.guards);
  };
  for (const [index, { level, share }] of slackPasses(problem).entries()) {
    if (level === LOW) {
      const high = Math.min(allowance.high, from.rank[PLAIN_HIGH] * (1 + problem.objective.highSlack));
      await adopt({ ...withSlack(problem, plain, { high, low: 0 }), failures: undefined });
    } else if (!criteria.failures) {
      await adopt(withSlack(problem, plain, { high: allowance.high, low: allow(best.rank).low }));
    }
    const idle = level === LOW ? !carries.low : level === FAILED_HIGH && !carries.high;
    if (idle || session.outOfTime) continue;
    const forLowOnly = problem.objective.failures === 'links' && level === FAILED_LOW && carries.low && !plain.single;
    const highMoves = level === FAILED_HIGH ? 1 : forLowOnly ? 0 : highMovesFor(session, plain);
    const pass = { from: best, criteria, level, highMoves, heat: WARM, stream: 4 + index };
    best = await session.pass(pass, part(allotment, share / slackShare(problem)));
  }
  return { best, criteria };
}
