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
import type { GuardName, Problem } from '../problem.ts';
import { cutOffIn, cutOffOvershoot } from '../search/cut-off.ts';
import type { GuardCase } from '../search/state.ts';
import { type Failed, failEach, worstForEachMatrix } from './failures.ts';

/** The search follows this many failures and states of the rollout move by move. The rest are checked between rounds. */
const FOLLOWED_FAILURES = 5;
const FOLLOWED_STATES = 4;
/** Pairs of nodes that all of those may hold together, at about 40 bytes each. */
const CASE_PAIRS = 8e6;
/** A failure is followed once it is this near its limit. */
const NEAR = 0.95;
/** Evaluations in the search for a safe order, for each router that moves. */
const ORDER_TRIES = 20;
/** The same on a network so large that failures have a shortlist. */
const FEW_ORDER_TRIES = 5;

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
  /** Where the failures have been evaluated already. */
  failed?: Failed[];
  /** Otherwise, the failures to evaluate. Default: all. */
  chosen?: number[];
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
export function guardLimits(problem: Problem, { guards, metrics, start, failed: known, chosen }: Today) {
  const { ceiling, peakCeiling = ceiling, window } = guards;
  const { failures, failureSlack } = problem.objective;
  const loads = new Scenario(problem, metrics);
  const failed = known ?? failEach(problem, loads, chosen);
  const worst = worstForEachMatrix(failed);
  const slack = (failures === 'links' ? failureSlack : 0) + COST_TOLERANCE;
  const limits: GuardLimits = {
    peak: peakLimits(problem, loads.peaks().total, peakCeiling),
    failure: peakLimits(
      problem,
      worst.map(({ peaks }, period) => peaks[period]),
      ceiling,
    ),
    cutOff: problem.graph.areas && {
      intact: cutOffIn(problem, loads),
      failed: failed.map(({ cutOff = [] }) => cutOff),
    },
    slaViolations: lateLimits(problem, guards, metrics),
    unsteeredCost: loads.unsteered > 0 ? loads.unsteered * (1 + slack) : Infinity,
    rollout: { start, ceiling: ceiling / window },
  };
  return { limits, worstFailures: [...new Set(worst.map(({ links }) => links))] };
}

/** The failures by how near they come to their limits, nearest first. */
export function rateFailures(failures: Failed[], { failure: limits, cutOff: allowed }: GuardLimits) {
  return failures
    .map(({ index, links, peaks, cutOff }) => {
      const lost = allowed && cutOff ? cutOffOvershoot(cutOff, allowed.failed[index]) : 0;
      const ratio = Math.max(limits ? worstRatio(peaks, limits.total) : 0, lost > 0 ? 1 + lost : 0);
      return { index, links, ratio, cutOff: allowed?.failed[index] };
    })
    .sort((a, b) => b.ratio - a.ratio);
}

function checkFailures(problem: Problem, loads: Loads, guards: GuardLimits, known?: Failed[]) {
  const { failure: limits, shortlist } = guards;
  if (!limits) return { ratio: 0, cases: [], worstFailures: [] };
  const failures = known ?? failEach(problem, loads, shortlist);
  const rated = rateFailures(failures, guards);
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

function checkRollout(problem: Problem, metrics: Metrics, { rollout, shortlist }: GuardLimits, known: number[]) {
  const { graph } = problem;
  const movers = rollout ? inOrder(known, moversBetween(graph, rollout.start, metrics)) : [];
  if (!rollout || movers.length === 0) return { ratio: 1, cases: [], order: [] };
  const { start, ceiling } = rollout;
  const isOneOutcome = [start, metrics].every(({ high, low }) => sameMetrics(high, low));
  const transition = new Transition(isOneOutcome ? { ...problem, unsteered: false } : problem, start, metrics, ceiling);
  const tries = shortlist ? FEW_ORDER_TRIES : ORDER_TRIES;
  const { routers, ratio } = safeOrder(transition, movers, tries * movers.length, new Random(1));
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

/** Each case is a copy of the engine, so where they do not all fit in memory, the first of each kind are taken in turn. */
function thatFit({ graph, periods }: Problem, failures: GuardCase[], states: GuardCase[]): GuardCase[] {
  const room = Math.max(1, Math.floor(CASE_PAIRS / graph.nodes ** 2 / Math.sqrt(periods.length)));
  const fromStates = Math.min(states.length, Math.max(room - failures.length, Math.ceil(room / 2)));
  return [...failures.slice(0, room - fromStates), ...states.slice(0, fromStates)];
}

export interface Known {
  /** Of similar metrics, to begin from their order of routers and keep their guard cases. */
  earlier?: GuardCheck;
  /** Of these metrics, in place of the shortlist. */
  failed?: Failed[];
}

/** Holds metrics to the guards on failures and on the rollout. `loads` has them in force. */
export function checkGuards(
  problem: Problem,
  metrics: Metrics,
  loads: Loads,
  limits: GuardLimits,
  { earlier, failed }: Known = {},
): GuardCheck {
  const failures = checkFailures(problem, loads, limits, failed);
  const rollout = checkRollout(problem, metrics, limits, earlier?.order ?? []);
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
    cases: thatFit(problem, latest('failure', FOLLOWED_FAILURES), latest('rollout', FOLLOWED_STATES)),
  };
}
