import { type Diagnostic, warning } from '../network/diagnostics.ts';
import type { Guards } from '../network/model.ts';
import { listOf } from '../network/wording.ts';
import { failuresOf, GUARD_NAMES, type Guarded, type GuardName, type Problem } from '../optimize/problem.ts';
import { TRANSIENT_ALLOWANCE } from '../rollout/transition.ts';
import { evaluate, largest } from '../routing/evaluate.ts';
import { type Metrics, withLinksDown } from '../routing/graph.ts';
import { withAlternatives, worstByMatrix } from '../routing/matrices.ts';
import { evaluationsIn } from '../routing/work.ts';
import { changesByClass } from './describe.ts';
import type { RolloutPlan } from './rollout.ts';
import type { GuardFigures, PlanGuards } from './types.ts';

/** Enough for every failure of about 100 routers. */
const WORK = 2e7;
/** The engine counts traffic in whole quanta, so its limits differ from these in the last digits. */
const TOLERANCE = 1e-8;

const isKept = ({ planned, limit }: Omit<GuardFigures, 'current'>): boolean => planned <= limit * (1 + TOLERANCE);

/** Holds a plan to its guards once more, by the plain evaluator and without the search's own sums. */
export function describeGuards(
  problem: Problem,
  { ceiling, peakCeiling = ceiling, window, sla }: Guards,
  planned: Metrics,
  { unguarded, worstFailures, binding, furtherRound }: Guarded,
  { rollout, congests, abridged }: RolloutPlan,
): PlanGuards {
  const model = withAlternatives(problem, problem.alternatives);
  const all = failuresOf(problem);
  const failures = all.length <= evaluationsIn(WORK, model) ? all : worstFailures;
  /** One entry for each period, with the worst figure of its matrix over these failures. */
  const figures = (figure: 'maxUtilization' | 'slaViolations', cases: number[][], least: number) => {
    const [before, after] = [problem.current, planned].map((metrics) => {
      const results = cases.map((links) => evaluate(model, withLinksDown(metrics, links)).periods);
      const worst = model.periods.map((_, period) => largest(results.map((periods) => periods[period].score[figure])));
      return worstByMatrix(model, worst);
    });
    return Array.from(before, (current, period) => ({
      limit: Math.max(current, least),
      current,
      planned: after[period],
    }));
  };
  const peak = figures('maxUtilization', [[]], peakCeiling);
  const failure = figures('maxUtilization', failures, ceiling);
  const late = sla ? figures('slaViolations', [[]], 0) : [];
  const onTheWay = {
    limit: Math.max(ceiling, window * TRANSIENT_ALLOWANCE * Math.max(peak[0].current, peak[0].planned)),
    planned: window * largest(rollout.stages.flatMap(({ waves }) => waves.map(({ peakWithin }) => peakWithin))),
  };
  const kept: Record<GuardName, boolean> = {
    peak: peak.every(isKept),
    failure: failure.every(isKept),
    rollout: isKept(onTheWay) && !congests,
    sla: late.every(isKept),
  };
  const { cost, maxUtilization } = evaluate(problem, unguarded).score;
  return {
    ceiling,
    window,
    peak: peak[0],
    failure: failure[0],
    rollout: onTheWay,
    slaViolations: late[0] ?? null,
    matrices: model.matrices ?? 1,
    rechecked: failures === all && !abridged ? 'all' : 'worst',
    broken: GUARD_NAMES.filter((name) => !kept[name]),
    binding: GUARD_NAMES.filter((name) => binding.includes(name)),
    unguarded: { cost, maxUtilization, changes: changesByClass(problem.current, unguarded) },
    furtherRound,
  };
}

export function brokenGuards(guards: PlanGuards | null): Diagnostic[] {
  if (!guards || guards.broken.length === 0) return [];
  const { broken, ceiling, window, rollout } = guards;
  const quiet = Math.floor((100 * ceiling * window) / rollout.planned);
  const hints = [
    'High-priority traffic has to give up its own metrics in this plan.',
    broken.includes('rollout') &&
      rollout.planned > ceiling &&
      `The push fits while traffic is at ${quiet}% of the matrix or less; state that as guards.window.`,
    broken.some((name) => name !== 'rollout') &&
      'The harm lasts after the push. More --effort, or more changes or unlocked links, may avoid it.',
  ];
  return [
    warning('guard-broken', `No plan was found that keeps these guards: ${listOf(broken)}`, {
      hint: hints.filter((hint) => hint !== false).join(' '),
    }),
  ];
}
