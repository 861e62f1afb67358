import type { Metrics } from '../../routing/graph.ts';
import { bestOf, type Criteria, HIGH, LOW, type Ranked } from '../objective.ts';
import type { Problem } from '../problem.ts';
import type { Allotment, Session } from '../workers/session.ts';
import { improveHigh, WARM } from './classes.ts';
import { isSmall } from './scale.ts';
import { finer } from './starts.ts';

/**
 * SLA penalties this close count as a tie. The least penalty keeps other traffic off the late pairs' links to save
 * microseconds of queueing, and holding one topology to that would overstate the worth of a second many times over.
 */
const SLA_TIE = 0.005;

/** One set of metrics for both classes, with locked arcs as each class has them. */
export function forBoth({ locked, current }: Problem, single: Int32Array): Metrics {
  const pin = (own: Int32Array): Int32Array => single.map((metric, arc) => (locked[arc] === 1 ? own[arc] : metric));
  return { high: pin(current.high), low: pin(current.low) };
}

/** How one set of metrics is ranked, given the best high metrics: with the paper's ε (Kwong et al. §5.3). */
export async function singleCriteria(session: Session, high: Ranked, allotment: Allotment): Promise<Criteria> {
  const { kind, singleSlack, delayBound: strict } = session.problem.objective;
  const within = ({ rank }: Ranked, slack: number) => ({ high: slack > 0 ? rank[HIGH] * (1 + slack) : 0, low: 0 });
  if (kind !== 'sla') return { single: true, allowance: within(high, singleSlack) };
  const delayBound = strict * (1 + singleSlack);
  const manner = { heat: WARM, criteria: { delayBound } };
  const best = singleSlack > 0 ? await improveHigh(session, high, manner, allotment) : high;
  return { single: true, delayBound, allowance: within(best, SLA_TIE) };
}

/** Anneals one set of metrics for both classes, from the best of these. */
export async function improveSingle(
  session: Session,
  from: Int32Array[],
  criteria: Criteria,
  heat: number,
  allotment: Allotment,
  relieves = false,
): Promise<Ranked> {
  const scaled = from.flatMap((metric) => [finer(metric, session.ceiling), metric]);
  const distinct = new Map(scaled.map((metric) => [metric.join(), metric]));
  const starts = [...distinct.values()].map((metric) => forBoth(session.problem, metric).low);
  const best = bestOf(await Promise.all(starts.map((low) => session.assess({ high: low, low }, criteria))));
  // The high cost forbids most moves, and it takes more heat to get anywhere with the few that are left.
  const manner = isSmall(session.problem) ? { heat: 2.7 * heat, bold: true } : { heat };
  return session.pass({ from: best, criteria, level: LOW, highMoves: 1, relieves, ...manner }, allotment);
}
