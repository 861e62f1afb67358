import { CLASSES } from '../../network/model.ts';
import { reusingFlows } from '../../routing/engine/reuse.ts';
import { sameMetrics } from '../../routing/graph.ts';
import {
  atPrice,
  type Criteria,
  compareRanks,
  FAILED_HIGH,
  GUARDS,
  HIGH,
  isBetterAtPrice,
  isNowhereWorse,
  type Priced,
  type Ranked,
} from '../objective.ts';
import { GUARD_NAMES, type GuardName, type Problem } from '../problem.ts';
import { type Annealed, anneal } from './anneal.ts';
import type { Run } from './annealer.ts';
import { type Assessed, assess, worstFailures } from './assess.ts';
import { countChanges } from './scale.ts';

const MOST_ROUNDS = 6;
/** Further rounds, for a pass that would otherwise end with a guard broken. */
const SPARE_ROUNDS = 2;
/** A round's work is at least this, times the routers and the square of the arcs: some times that of checking it. */
const ROUND_WORK = 2;
/** With a shortlist of failures: the most rounds, and the least work of each for each node and arc. */
const SHORT_ROUNDS = 3;
const SHORT_ROUND_WORK = 15;
/** Each round starts this much cooler than the one before. */
const COOLING = 0.8;
/** Failures of the objective that are followed move by move. */
const FOLLOWED = 28;

export interface Pass extends Omit<Run, 'start'> {
  /** Ranked by the pass's criteria. */
  from: Assessed;
}

export interface Passed extends Assessed, Pick<Annealed, 'done'> {
  /** The guards for which better metrics were turned down. */
  binding: GuardName[];
}

export function priced({ changes, single }: Criteria, { metrics, rank }: Ranked): Priced {
  const classes = changes
    ? CLASSES.slice(0, single ? 1 : 2).map((name) => countChanges(metrics[name], changes.from[name]))
    : [];
  return { rank, changes: classes.reduce((sum, count) => sum + count, 0) };
}

export function isBetter(
  { criteria, level, from }: Pick<Pass, 'criteria' | 'level' | 'from'>,
  a: Ranked,
  b: Ranked,
): boolean {
  if (!criteria.changes) return compareRanks(a.rank, b.rank) < 0;
  const keepsEarlierLevels =
    compareRanks(a.rank, from.rank, HIGH) < 0 || isNowhereWorse(a.rank, from.rank, level, HIGH);
  return keepsEarlierLevels && isBetterAtPrice(priced(criteria, a), priced(criteria, b), level, criteria.changes.price);
}

function bindingGuards({ criteria, level }: Pass, best: Ranked, runs: Annealed[]): GuardName[] {
  const price = criteria.changes?.price ?? 0;
  const reached = atPrice(priced(criteria, best), level, price);
  return GUARD_NAMES.filter((guard) => runs.some(({ forbidden }) => forbidden[guard] * (1 + price) < reached));
}

/**
 * Improves one level of the rank. There are too many failures and states of the rollout to follow move by move, so each
 * round anneals with the tightest and then checks all, which shows the next round what to follow (constraint generation).
 * Only metrics that have been checked are returned.
 */
export function runPass(problem: Problem, pass: Pass): Passed {
  const { from, criteria, level } = pass;
  if (!criteria.guards && !criteria.failures) {
    const { metrics, rank, done } = anneal(problem, { ...pass, start: from.metrics });
    return { metrics, rank, done, binding: [] };
  }
  const { nodes, arcs } = problem.graph;
  const isShort = criteria.guards?.shortlist && !criteria.failures;
  const affordable = isShort
    ? Math.min(SHORT_ROUNDS, pass.work / (SHORT_ROUND_WORK * nodes * arcs))
    : Math.min(MOST_ROUNDS, pass.work / (ROUND_WORK * nodes * arcs ** 2));
  const rounds = Math.max(1, Math.floor(affordable));
  const spareWork = pass.work / (isShort ? SHORT_ROUNDS : rounds) / 2;
  const deadline = performance.now() + 1000 * pass.seconds;
  const tried = [from];
  let best = from;
  const runs: Annealed[] = [];
  for (let round = 0; round < rounds + SPARE_ROUNDS; round++) {
    const [latest] = tried;
    const isBroken = latest.rank[GUARDS] > best.rank[GUARDS];
    if (round >= rounds && !isBroken) break;
    if (round > 0 && performance.now() > deadline) break;
    // The first spare round mends what the last one broke, and the second gives that up.
    const start = isBroken && round <= rounds ? latest : best;
    const lists = [best, ...tried].map(({ worst }) => worst?.[level === FAILED_HIGH ? 'high' : 'low'] ?? []);
    const run = {
      ...pass,
      start: start.metrics,
      criteria: { ...criteria, failures: worstFailures(problem, lists, FOLLOWED) },
      hints: round === 0 ? pass.hints : undefined,
      heat: round < rounds ? pass.heat * COOLING ** round : 0,
      stream: pass.stream + 100 * round,
      work: round < rounds ? pass.work / rounds : spareWork,
      seconds: Math.max(deadline - performance.now(), 0) / 1000 / Math.max(rounds - round + 0.5, 1),
    };
    runs.unshift(reusingFlows(() => anneal(problem, run, latest.guards?.cases)));
    const [{ metrics }] = runs;
    const isNew = CLASSES.some((name) => !sameMetrics(metrics[name], latest.metrics[name]));
    if (isNew) tried.unshift(reusingFlows(() => assess(problem, { metrics, criteria, earlier: latest.guards })));
    if (isBetter(pass, tried[0], best)) best = tried[0];
  }
  const cases = tried[0].guards?.cases ?? [];
  const done = Math.min(...runs.map((run) => run.done));
  return { ...best, guards: best.guards && { ...best.guards, cases }, done, binding: bindingGuards(pass, best, runs) };
}
