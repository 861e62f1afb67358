import { byClass, CLASSES } from '../network/model.ts';
import { compareValues } from '../routing/cost.ts';
import { type Evaluation, evaluate, evaluationOf, prefetch, type Score } from '../routing/evaluate.ts';
import { type Metrics, type Model, sameMetrics, withLinksDown } from '../routing/graph.ts';
import { evaluationsIn } from '../routing/work.ts';
import type { Depth } from './depth.ts';
import { type Element, withoutOwnTraffic } from './elements.ts';
import { riskiest } from './failure-risk.ts';
import type { Threads } from './threads/threads.ts';
import type { Failure, FailureAnalysis } from './types.ts';

/** For the plain evaluator: enough for every failure of about 50 routers. */
const PLAIN_WORK = 2.5e6;
/** The engine rounds each pair's traffic up by at most this share of all traffic. */
const QUANTUM = 2 ** -50;
/** On a very slow link, that much shows in the queueing delay. */
const DELAY_TOLERANCE = 1e-3;
/** More would hide the highest peaks on a network with many stub routers. */
const CUTS_FIRST = 2;

const SIDES = ['current', 'planned'] as const;
type Side = (typeof SIDES)[number];

export interface Routing {
  metrics: Metrics;
  intact: Evaluation;
}

export interface FailureResults extends FailureAnalysis {
  /** Per arc, the most high-priority load in any analysed case under the planned metrics. */
  worstHighLoad: Float64Array;
}

/** The evaluation of one side under the failure at an index. */
type Outcomes = (side: Side, index: number) => Evaluation;

function plainly(model: Model, elements: Element[], sides: Record<Side, Routing>): Outcomes {
  const isUnchanged = CLASSES.every((name) => sameMetrics(sides.current.metrics[name], sides.planned.metrics[name]));
  let last: { index: number; evaluation: Evaluation } | undefined;
  return (side, index) => {
    if (isUnchanged && last?.index === index) return last.evaluation;
    const element = elements[index];
    const left = withLinksDown(sides[side].metrics, element.links);
    last = { index, evaluation: evaluate(withoutOwnTraffic(model, [element]), left) };
    return last.evaluation;
  };
}

function incrementally(threads: Threads, outages: Element[], sides: Record<Side, Routing>): Outcomes {
  const jobs = byClass((trafficClass) => {
    const start = ({ metrics, intact }: Routing) =>
      threads.start('routeUnderFailures', {
        trafficClass,
        metric: metrics[trafficClass],
        timed: trafficClass === 'high',
        outages,
        cutOff: intact.periods.map(({ score }) => score.cutOff[trafficClass]),
      });
    const current = start(sides.current);
    const isUnchanged = sameMetrics(sides.current.metrics[trafficClass], sides.planned.metrics[trafficClass]);
    return { current, planned: isUnchanged ? current : start(sides.planned) };
  });
  return (side, index) =>
    evaluationOf(
      threads.model,
      byClass((trafficClass) => jobs[trafficClass][side]()[index]),
    );
}

/** Counts of overloaded arcs and late pairs are left out: rounding can tip one that is exactly at its limit. */
function agree({ graph }: Model, intact: Evaluation, found: Evaluation, plain: Evaluation): boolean {
  const rates = ({ load, score }: Evaluation): number[] =>
    CLASSES.flatMap((name) => [...load[name], score.cutOff[name]]);
  const expected = rates(plain);
  const rounding = QUANTUM * graph.nodes ** 2 * [...expected, ...rates(intact)].reduce((sum, rate) => sum + rate, 0);
  return (
    rates(found).every((rate, i) => Math.abs(rate - expected[i]) <= rounding) &&
    Math.abs(found.score.worstDelay - plain.score.worstDelay) <= DELAY_TOLERANCE * plain.score.worstDelay
  );
}

const byPeak = (cases: Failure[], side: Side): Failure[] =>
  cases.toSorted((a, b) => b[side].maxUtilization - a[side].maxUtilization);

export const lostIn = ({ planned }: Failure): number => planned.cutOff.high + planned.cutOff.low;

/** Those that cut off most traffic, which leaves the other links emptier, and then the highest peaks. */
export function worstFirst(cases: Failure[], { cutOff }: Score): Failure[] {
  const cuts = cases.filter((failure) => compareValues(lostIn(failure), cutOff.high + cutOff.low) > 0);
  return [...new Set([...cuts.sort((a, b) => lostIn(b) - lostIn(a)).slice(0, CUTS_FIRST), ...cases])];
}

/** Puts the plain evaluator's figures in place of the engine's, for the first `count` cases and each side's worst link. */
function recheck(
  model: Model,
  elements: Element[],
  cases: Failure[],
  sides: Record<Side, Routing>,
  found: Outcomes,
  count: number,
): void {
  const first = worstFirst(byPeak(cases, 'planned'), sides.planned.intact.score).slice(0, count);
  const checks = cases.flatMap((failure, index) => SIDES.map((side) => ({ failure, index, side })));
  const worst = SIDES.map((side) => worstFailure({ cases }, side));
  const due = checks.filter(({ failure, side }) => first.includes(failure) || failure === worst[SIDES.indexOf(side)]);
  const ofLinks = due.filter(({ failure }) => failure.kind !== 'router');
  prefetch(
    model,
    ofLinks.map(({ failure, side }) => withLinksDown(sides[side].metrics, failure.links)),
  );
  const plain = plainly(model, elements, sides);
  // Routers go first, since only this thread has the traffic without their own.
  for (const { failure, index, side } of new Set([...due.filter((check) => !ofLinks.includes(check)), ...ofLinks])) {
    const evaluation = plain(side, index);
    if (!agree(model, sides[side].intact, found(side, index), evaluation))
      throw new Error(`The engine and the plain evaluator disagree on the ${side} loads without ${failure.name}`);
    failure[side] = evaluation.score;
  }
}

/** Begins the analysis, and gives a function that finishes it. Where not all fit, those `known` to be the worst are in it. */
export function analyseFailures(
  threads: Threads,
  all: Element[],
  sides: Record<Side, Routing>,
  depth: Depth,
  known: number[][] = [],
): () => FailureResults {
  const { model } = threads;
  const { work, fewest } = depth.failures;
  // The engine, unlike the plain evaluator, spends most of its time on each period's traffic.
  const affordable = Math.floor(evaluationsIn(work, model) / Math.min(model.periods.length, 2));
  const loads = SIDES.map((side) => sides[side].intact);
  const elements = riskiest(model.graph, all, Math.max(fewest, affordable), loads, known);
  const isPlain = elements.length <= evaluationsIn(PLAIN_WORK, model);
  const outcomes = isPlain ? plainly(model, elements, sides) : incrementally(threads, elements, sides);
  const finish = (): FailureResults => {
    const worstHighLoad = sides.planned.intact.load.high.slice();
    const cases = elements.map(({ kind, name, links }, index): Failure => {
      const { load, score } = outcomes('planned', index);
      for (let arc = 0; arc < load.high.length; arc++)
        worstHighLoad[arc] = Math.max(worstHighLoad[arc], load.high[arc]);
      return { kind, name, links, current: outcomes('current', index).score, planned: score };
    });
    if (!isPlain) recheck(model, elements, cases, sides, outcomes, depth.rechecked);
    return { cases: byPeak(cases, 'planned'), omitted: all.length - cases.length, worstHighLoad };
  };
  let results: FailureResults | undefined;
  return () => (results ??= finish());
}

/** The link or shared-risk failure with the highest peak. Router failures are listed, but no objective plans for them. */
export function worstFailure({ cases }: Pick<FailureAnalysis, 'cases'>, side: Side): Failure | undefined {
  return byPeak(cases, side).find(({ kind }) => kind !== 'router');
}
