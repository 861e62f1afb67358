import { byClass, type Guards } from '../../network/model.ts';
import { Random } from '../../network/random.ts';
import { inOrder, safeOrder, statesAlong } from '../../rollout/order.ts';
import { moversBetween, routersIn, Transition } from '../../rollout/transition.ts';
import { COST_TOLERANCE } from '../../routing/cost.ts';
import { Loads, type Peaks } from '../../routing/engine/loads.ts';
import { Scenario } from '../../routing/engine/scenario.ts';
import { evaluate } from '../../routing/evaluate.ts';
import { DOWN, type Metrics, sameMetrics } from '../../routing/graph.ts';
import { outcomesOf, worstByMatrix, worstRatio } from '../../routing/matrices.ts';
import type { GuardLimits } from '../objective.ts';
import { failuresOf, type GuardName, type Problem } from '../problem.ts';
import { cutOffIn, cutOffOvershoot } from '../search/cut-off.ts';
import type { GuardCase } from '../search/state.ts';

/** The search follows this many failures and states of the rollout move by move. The rest are checked between rounds. */
const FOLLOWED_FAILURES = 5;
const FOLLOWED_STATES = 4;
/** A failure is followed once it is this near its limit. */
const NEAR = 0.95;
/** Evaluations in the search for a safe order, for each router that moves. */
const ORDER_TRIES = 20;

/** A change must earn this share of `minGain` where there are this many arcs. The more there are, the less each can matter. */
const CHANGE_PRICE = 0.05;
const USUAL_ARCS = 200;
const LEAST_PRICE = 1e-7;

/** What each changed metric must gain, as a share of the cost. */
export function changePrice({ graph, objective }: Problem): number {
  return Math.max(LEAST_PRICE, CHANGE_PRICE * objective.minGain * Math.sqrt(USUAL_ARCS / graph.arcs));
}

export interface GuardCheck {
  /** The shares by which the worst failure and the worst state of the rollout are over their limits. */
  overshoot: number;
  broken: GuardName[];
  /** The safest order found in which routers can move. */
  order: number[];
  /** For each matrix, the failure with the highest peak. */
  worstFailures: number[][];
  /** Those that come nearest to their limits, or broke them in an earlier check. */
  cases: GuardCase[];
}

export interface Today {
  guards: Guards;
  metrics: Metrics;
  /** The metrics in force when the first wave begins. */
  start: Metrics;
}

function peaksUnderFailure(problem: Problem, loads: Loads) {
  return failuresOf(problem).map((links) => {
    loads.fail(links);
    const peaks = worstByMatrix(problem, loads.peaks().total);
    const cutOff = cutOffIn(problem, loads);
    loads.undo();
    return { links, peaks, cutOff };
  });
}

function worstForEachMatrix(failures: ReturnType<typeof peaksUnderFailure>) {
  return Array.from(failures[0].peaks, (_, row) => failures.reduce((a, b) => (b.peaks[row] > a.peaks[row] ? b : a)));
}

/** Each figure's limit. One set of metrics has only one outcome, which must then keep the limits of both. */
function limitsFrom(problem: Problem, figures: ArrayLike<number>, least: number): Float64Array {
  const { periods, topologies } = problem;
  const limits = worstByMatrix(problem, figures).map((figure) => Math.max(figure, least));
  if (topologies !== 1) return limits;
  return limits.map((limit, row) => Math.min(limit, limits[row + periods.length] ?? Infinity));
}

export function peakLimits(problem: Problem, peaks: ArrayLike<number>, least: number): Peaks {
  const total = limitsFrom(problem, peaks, least).map((peak) => peak * (1 + COST_TOLERANCE));
  return { total, high: total.map(() => Infinity) };
}

/** An SLA objective does not see the unsteered outcome, so there it is held to today's count even if none is stated. */
function lateLimits(problem: Problem, { sla }: Guards, metrics: Metrics): Float64Array | null {
  if (!sla && !(problem.unsteered && problem.objective.kind === 'sla')) return null;
  const late = outcomesOf(problem, metrics).flatMap((each, outcome) =>
    evaluate(problem, each).periods.map(({ score }) => (sla || outcome > 0 ? score.slaViolations : Infinity)),
  );
  return limitsFrom(problem, late, 0);
}

/** The guards' limits, from the metrics in use, and the failures that set them. */
export function guardLimits(problem: Problem, { guards, metrics, start }: Today) {
  const { ceiling, peakCeiling = ceiling, window } = guards;
  const { failures, failureSlack } = problem.objective;
  const loads = new Scenario(problem, metrics);
  const failed = peaksUnderFailure(problem, loads);
  const worst = worstForEachMatrix(failed);
  const slack = (failures === 'links' ? failureSlack : 0) + COST_TOLERANCE;
  const limits: GuardLimits = {
    peak: peakLimits(problem, loads.peaks().total, peakCeiling),
    failure: peakLimits(
      problem,
      worst.map(({ peaks }, period) => peaks[period]),
      ceiling,
    ),
    cutOff: problem.graph.areas && { intact: cutOffIn(problem, loads), failed: failed.map(({ cutOff }) => cutOff) },
    slaViolations: lateLimits(problem, guards, metrics),
    unsteeredCost: loads.unsteered > 0 ? loads.unsteered * (1 + slack) : Infinity,
    rollout: { start, ceiling: ceiling / window },
  };
  return { limits, worstFailures: [...new Set(worst.map(({ links }) => links))] };
}

function checkFailures(problem: Problem, loads: Loads, { failure: limits, cutOff: allowed }: GuardLimits) {
  if (!limits) return { ratio: 0, cases: [], worstFailures: [] };
  const failures = peaksUnderFailure(problem, loads);
  const rated = failures
    .map(({ links, peaks, cutOff }, i) => {
      const lost = allowed ? cutOffOvershoot(cutOff, allowed.failed[i]) : 0;
      const ratio = Math.max(worstRatio(peaks, limits.total), lost > 0 ? 1 + lost : 0);
      return { links, ratio, cutOff: allowed?.failed[i] };
    })
    .sort((a, b) => b.ratio - a.ratio);
  const metrics = byClass(() => new Int32Array(problem.graph.arcs).fill(DOWN));
  const cases = rated
    .slice(0, FOLLOWED_FAILURES)
    .filter(({ ratio }) => ratio > NEAR)
    .map(({ links, cutOff }): GuardCase => {
      const fixed = links.flatMap((link) => [2 * link, 2 * link + 1]);
      return { guard: 'failure', fixed, metrics, limits, cutOff };
    });
  const worstFailures = [...new Set(worstForEachMatrix(failures).map(({ links }) => links))];
  return { ratio: rated[0].ratio, cases, worstFailures };
}

/** The most that either end of a rollout cuts off. Null in one area, where no state between can do worse. */
export function cutOffAtEnds(problem: Problem, ends: Metrics[]): number[] | null {
  if (!problem.graph.areas) return null;
  const each = ends.map((metrics) => cutOffIn(problem, new Loads(problem, metrics)));
  return each.reduce((a, b) => a.map((rate, row) => Math.max(rate, b[row])));
}

function checkRollout(problem: Problem, metrics: Metrics, { start, ceiling }: GuardLimits['rollout'], known: number[]) {
  const { graph } = problem;
  const isOneOutcome = [start, metrics].every(({ high, low }) => sameMetrics(high, low));
  const transition = new Transition(isOneOutcome ? { ...problem, unsteered: false } : problem, start, metrics, ceiling);
  const movers = inOrder(known, moversBetween(graph, start, metrics));
  const { routers, ratio } = safeOrder(transition, movers, ORDER_TRIES * movers.length, new Random(1));
  const cutOff = (ratio > 1 && cutOffAtEnds(problem, [start, metrics])) || undefined;
  const cases = statesAlong(0n, routers)
    .filter((state) => transition.peakRatio(state) > 1)
    .sort((a, b) => transition.peakRatio(b) - transition.peakRatio(a))
    .slice(0, FOLLOWED_STATES / 2)
    .map((state): GuardCase => {
      const moved = new Set(routersIn(state));
      const fixed = [...graph.from.keys()].filter((arc) => !moved.has(graph.from[arc]));
      return { guard: 'rollout', fixed, metrics: start, limits: transition.limits, cutOff };
    });
  return { ratio, cases, order: routers };
}

/** Holds metrics to the guards on every failure and on the rollout. `loads` has them in force. */
export function checkGuards(
  problem: Problem,
  metrics: Metrics,
  loads: Loads,
  limits: GuardLimits,
  earlier?: GuardCheck,
): GuardCheck {
  const failures = checkFailures(problem, loads, limits);
  const rollout = checkRollout(problem, metrics, limits.rollout, earlier?.order ?? []);
  const all = [...failures.cases, ...rollout.cases, ...(earlier?.cases ?? [])];
  const latest = (guard: GuardCase['guard'], count: number): GuardCase[] => {
    const own = all.filter((each) => each.guard === guard);
    return own
      .filter(({ fixed }, i) => own.findIndex((other) => `${other.fixed}` === `${fixed}`) === i)
      .slice(0, count);
  };
  return {
    overshoot: Math.max(failures.ratio - 1, 0) + Math.max(rollout.ratio - 1, 0),
    broken: (['failure', 'rollout'] as const).filter((guard) => ({ failure: failures, rollout })[guard].ratio > 1),
    order: rollout.order,
    worstFailures: failures.worstFailures,
    cases: [...latest('failure', FOLLOWED_FAILURES), ...latest('rollout', FOLLOWED_STATES)],
  };
}
