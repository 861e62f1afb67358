import { type Diagnostic, warning } from '../network/diagnostics.ts';
import type { Guards } from '../network/model.ts';
import { listOf } from '../network/wording.ts';
import { failuresOf, GUARD_NAMES, type Guarded, type GuardName, type Problem } from '../optimize/problem.ts';
import { CUT_OFF_TOLERANCE } from '../optimize/search/cut-off.ts';
import { TRANSIENT_ALLOWANCE } from '../rollout/transition.ts';
import { evaluate, largest, prefetch, routeClass } from '../routing/evaluate.ts';
import { type Metrics, type Model, withLinksDown } from '../routing/graph.ts';
import { outcomesOf, plainPeaks, withAlternatives, worstByMatrix } from '../routing/matrices.ts';
import { evaluationsIn } from '../routing/work.ts';
import type { Depth } from './depth.ts';
import { changesByClass } from './describe.ts';
import type { RolloutPlan } from './rollout.ts';
import type { GuardFigures, OutcomeGuards, PlanGuards } from './types.ts';

/** Enough for every failure of about 100 routers. */
const WORK = 2e7;
/** The engine counts traffic in whole quanta, so its limits differ from these in the last digits. */
const TOLERANCE = 1e-8;

const isKept = ({ planned, limit }: Omit<GuardFigures, 'current'>): boolean => planned <= limit * (1 + TOLERANCE);

/** A figure for each period of each outcome. */
type Measure = (model: Model, metrics: Metrics) => ArrayLike<number>;

const peaksOf: Measure = (model, metrics) => plainPeaks(model, metrics).total;

const latePairs: Measure = (model, metrics) =>
  outcomesOf(model, metrics).flatMap((each) => evaluate(model, each).periods.map(({ score }) => score.slaViolations));

/** For each period of each outcome, the worst figure of its matrix over these failures. */
function worstOver(model: Model, metrics: Metrics, failures: number[][], measure: Measure): Float64Array {
  const states = failures.map((links) => withLinksDown(metrics, links));
  prefetch(
    model,
    states.flatMap((state) => outcomesOf(model, state)),
    measure === latePairs,
  );
  const results = states.map((state) => measure(model, state));
  const length = outcomesOf(model, metrics).length * model.periods.length;
  return worstByMatrix(
    model,
    Array.from({ length }, (_, row) => largest(results.map((figures) => figures[row]))),
  );
}

/** Whether, under any of these failures, more traffic of some class and period is cut off than today. */
function cutsOffMore(problem: Problem, planned: Metrics, failures: number[][]): boolean {
  const cutOff = (metrics: Metrics, links: number[]): number[] => {
    const left = withLinksDown(metrics, links);
    const marked = outcomesOf(problem, left).flatMap(({ high }) => routeClass(problem, 'high', high));
    return [...marked, ...routeClass(problem, 'low', left.low)].map((routed) => routed.cutOff);
  };
  const isWorse = (links: number[]): boolean => {
    const after = cutOff(planned, links);
    if (largest(after) === 0) return false;
    return cutOff(problem.current, links).some((before, row) => after[row] > before * (1 + 2 * CUT_OFF_TOLERANCE));
  };
  return problem.graph.areas !== null && failures.some(isWorse);
}

/** Holds a plan to its guards once more, by the plain evaluator and without the search's own sums. */
export function describeGuards(
  problem: Problem,
  { ceiling, peakCeiling = ceiling, window, sla }: Guards,
  planned: Metrics,
  { unguarded, worstFailures, sampled, binding, furtherRound }: Guarded,
  { rollout, held, congests, abridged }: RolloutPlan,
  { share }: Depth,
): PlanGuards {
  const model = withAlternatives(problem, problem.alternatives);
  const all = failuresOf(problem);
  const failures = all.length <= evaluationsIn(share * WORK, model) ? all : worstFailures;
  const figures = (measure: Measure, cases: number[][], least: number): GuardFigures[] => {
    const [before, after] = [problem.current, planned].map((metrics) => worstOver(model, metrics, cases, measure));
    return Array.from(before, (current, row) => ({ limit: Math.max(current, least), current, planned: after[row] }));
  };
  const peak = figures(peaksOf, [[]], peakCeiling);
  const failure = figures(peaksOf, failures, ceiling);
  const late = sla ? figures(latePairs, [[]], 0) : [];
  const [steered, unsteered = null] = outcomesOf(model, planned).map((_, outcome): OutcomeGuards => {
    const row = outcome * model.periods.length;
    return { peak: peak[row], failure: failure[row], slaViolations: late[row] ?? null };
  });
  const limitOnTheWay = ({ current, planned }: GuardFigures): number =>
    Math.max(ceiling, window * TRANSIENT_ALLOWANCE * Math.max(current, planned));
  // A stage's own limits follow from its ends, so those must keep each matrix's and outcome's limit too.
  const between = Array.from(worstOver(model, held, [[]], peaksOf), (figure, row) => ({
    limit: limitOnTheWay(peak[row]),
    planned: window * figure,
  }));
  const onTheWay = {
    limit: Math.max(limitOnTheWay(steered.peak), limitOnTheWay((unsteered ?? steered).peak)),
    planned: window * largest(rollout.stages.flatMap(({ waves }) => waves.map(({ peakWithin }) => peakWithin))),
  };
  const kept: Record<GuardName, boolean> = {
    peak: peak.every(isKept),
    failure: failure.every(isKept) && !cutsOffMore(model, planned, [[], ...failures]),
    rollout: [onTheWay, ...between].every(isKept) && !congests && !cutsOffMore(model, held, [[]]),
    sla: late.every(isKept),
  };
  const { cost, maxUtilization } = evaluate(problem, unguarded).score;
  return {
    ceiling,
    window,
    peak: steered.peak,
    failure: steered.failure,
    rollout: onTheWay,
    slaViolations: steered.slaViolations,
    unsteered,
    matrices: model.matrices ?? 1,
    rechecked: failures === all && !abridged ? 'all' : 'worst',
    ...(sampled && { sampled }),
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
