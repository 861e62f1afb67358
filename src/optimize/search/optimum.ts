import { byClass, type TrafficClass } from '../../network/model.ts';
import { compareValues } from '../../routing/cost.ts';
import type { Metrics } from '../../routing/graph.ts';
import { CheapestPaths } from '../bounds/cheapest-paths.ts';
import { bestOf, type Criteria, EXCESS, HIGH, isNowhereWorse, PLAIN_HIGH, type Ranked } from '../objective.ts';
import { paperSearch } from '../paper/search.ts';
import type { Problem } from '../problem.ts';
import { type Allotment, part, type Session } from '../workers/session.ts';
import { HOT, heatFor, improveHigh, improveLow, type Manner, WARM } from './classes.ts';
import { pricingWork } from './prices.ts';
import { isSmall } from './scale.ts';
import { forBoth, improveSingle, singleCriteria } from './single.ts';
import { finer, rulesOfThumb, startsFrom, USUAL } from './starts.ts';

/** Shares of the work. */
const FIRST = 0.36;
const SECOND = 0.26;
const LAST = 0.12;
export const OPTIMUM_SHARE = FIRST + SECOND + LAST;

/** Shares of a stage: the most for working out prices, and for trying out each start. */
const PRICING = 0.4;
const TRIAL = 0.05;
/** The usual metrics of coarser starts. */
const COARSE = 3;
const MEDIUM = 6;

/** The engine rounds each demand up, and with millions of them that adds up to this share of a cost. */
const ROUNDING = 1e-8;

/** The middle of the paper's weights. */
const PAPER_START = 15;

/** The best metrics found for the intact network, and what they were ranked by. */
export interface Optimum extends Ranked {
  criteria: Criteria;
}

/** No load cost is below that of fewest-hop paths on empty links. Lightly loaded networks reach it. */
function leastHighCost({ graph, periods, objective }: Problem): number {
  if (objective.kind !== 'load') return 0;
  const paths = new CheapestPaths(graph, new Int32Array(graph.arcs).fill(1));
  const hops = new Float64Array(graph.arcs).fill(1);
  let cost = 0;
  for (let destination = 0; destination < graph.firstLan; destination++) {
    const { distance } = paths.run(destination, hops);
    for (const { high } of periods) {
      for (let source = 0; source < graph.routers; source++) {
        if (distance[source] < Infinity) cost += high[source * graph.nodes + destination] * distance[source];
      }
    }
  }
  return cost;
}

/** High-priority demands tend to be few and large, so that splitting them matters most. */
function isCoarse({ objective }: Problem, name: TrafficClass): boolean {
  return name === 'high' && objective.kind === 'load';
}

function pricingShare({ problem, work }: Session): number {
  return Math.min(PRICING, pricingWork(problem) / (SECOND * work));
}

/** The best of the starts in proportion to these lengths, beside the other class's metrics. */
async function bestStart(
  session: Session,
  name: TrafficClass,
  beside: Metrics,
  lengths: Float64Array[],
  usual: number,
): Promise<Ranked> {
  const starts = startsFrom(session.problem, name, lengths, usual, session.ceiling);
  return bestOf(await Promise.all(starts.map((start) => session.assess({ ...beside, [name]: start }))));
}

/** A start for each lane: by a rule of thumb, and by dual prices. */
async function startsFor(
  session: Session,
  name: TrafficClass,
  beside: Metrics,
  allotment: Allotment,
  floor = 0,
): Promise<Ranked[]> {
  const { problem } = session;
  const coarse = isCoarse(problem, name);
  const plain = await bestStart(session, name, beside, rulesOfThumb(problem, name), coarse ? COARSE : USUAL);
  if (name === 'high' && problem.objective.kind === 'sla') return [plain, plain];
  const price = await session.prices({ trafficClass: name, metrics: plain.metrics, floor, ...allotment });
  // The more routers, the smaller each demand: ties matter less, and fine metrics more.
  const usual = Math.max(MEDIUM, Math.round((coarse ? 1.2 : 2.2) * Math.sqrt(problem.graph.routers)));
  return [plain, await bestStart(session, name, beside, [price], usual)];
}

/** On a large network no run has time to leave its valley, so all go on from the best start. */
async function searchLargeClass(
  session: Session,
  name: TrafficClass,
  blank: Metrics,
  allotment: Allotment,
): Promise<Ranked> {
  const { problem } = session;
  const step = name === 'high' ? improveHigh : improveLow;
  const floor = name === 'high' ? leastHighCost(problem) * (1 + ROUNDING) : 0;
  if (floor > 0) {
    const equal = await bestStart(session, name, blank, rulesOfThumb(problem, name).slice(0, 1), USUAL);
    if (equal.rank[EXCESS] === 0 && compareValues(equal.rank[HIGH], floor) <= 0) return equal;
  }
  let best = bestOf(await startsFor(session, name, blank, part(allotment, PRICING), floor));
  const each = part(allotment, (1 - PRICING) / 2);
  for (const heat of [HOT, WARM]) {
    const manner = { floor, relieves: name === 'low' || !session.carries.low };
    const run = (share: number, stream: number): Promise<Ranked> =>
      step(session, best, { ...manner, heat: heatFor(session, heat * share, each), stream }, each);
    best = bestOf(await Promise.all([1, 1 / 4].map((share, lane) => run(share, lane + (heat === HOT ? 0 : 2)))));
  }
  return best;
}

/** Searches one class. Runs settle into valleys that they seldom leave, so they differ in start and in manner. */
async function searchClass(
  session: Session,
  name: TrafficClass,
  blank: Metrics,
  allotment: Allotment,
): Promise<Ranked> {
  if (session.isLarge) return searchLargeClass(session, name, blank, allotment);
  const { problem } = session;
  const step = name === 'high' ? improveHigh : improveLow;
  const few = isSmall(problem);
  const floor = name === 'high' ? leastHighCost(problem) : 0;
  const usual = {
    floor,
    narrow: isCoarse(problem, name),
    bold: few && problem.objective.kind === 'utilization',
    heat: HOT,
  };
  const pricing = pricingShare(session) / 2;
  let stream = 0;
  const run = (start: Ranked, share: number, manner: Partial<Manner> = {}): Promise<Ranked> =>
    step(session, start, { ...usual, ...manner, stream: stream++ }, part(allotment, share * (1 - pricing)));

  const fresh = (scale: number): Promise<Ranked> => bestStart(session, name, blank, rulesOfThumb(problem, name), scale);
  const [plain, priced] = await startsFor(session, name, blank, part(allotment, pricing));
  const restarts = few && (usual.narrow || usual.bold);
  const share = restarts ? 0.26 : 0.39;
  let best = bestOf(await Promise.all([run(plain, share, { bold: !usual.narrow }), run(priced, share)]));
  if (restarts) {
    const starts = await Promise.all((usual.narrow ? [COARSE + 1, MEDIUM] : [USUAL, USUAL]).map(fresh));
    best = bestOf([best, ...(await Promise.all(starts.map((start) => run(start, share))))]);
  }
  const again = await fresh(MEDIUM);
  best = bestOf(await Promise.all([run(best, share, { bold: true, narrow: false }), run(again, share)]));
  const metric = forBoth(problem, finer(best.metrics[name], session.ceiling))[name];
  const fine = bestOf([await session.assess({ ...best.metrics, [name]: metric }), best]);
  return bestOf(await Promise.all([WARM, WARM / 2].map((heat) => run(fine, 0.22, { heat, narrow: false }))));
}

/** This has only one lane, so the starts are tried out in turn. */
async function firstLow(session: Session, high: Ranked, allotment: Allotment): Promise<Ranked> {
  const pricing = pricingShare(session);
  const starts = await startsFor(session, 'low', high.metrics, part(allotment, pricing));
  if (session.isLarge) {
    const rest = part(allotment, 1 - pricing);
    return improveLow(session, bestOf(starts), { heat: heatFor(session, HOT, rest) }, rest);
  }
  const trials: Ranked[] = [];
  for (const start of starts) trials.push(await improveLow(session, start, { heat: 0 }, part(allotment, TRIAL)));
  return improveLow(session, bestOf(trials), { heat: HOT }, part(allotment, 1 - pricing - 2 * TRIAL));
}

/** Whatever one topology can do, two can do as well. */
async function leader(session: Session, dual: Ranked, single: Ranked): Promise<Ranked> {
  const isBehind = compareValues(single.rank[PLAIN_HIGH], dual.rank[PLAIN_HIGH]) > 0;
  if (session.isLarge && isBehind && isNowhereWorse(dual.rank, single.rank, HIGH)) return dual;
  const both = forBoth(session.problem, single.metrics.high);
  const others = [both, { ...dual.metrics, high: both.high }].map((metrics) => session.assess(metrics));
  return bestOf([dual, ...(await Promise.all(others))]);
}

/** The best high cost is the same for one topology as for two, so both begin with the high class alone. */
async function searchBothClasses(session: Session, blank: Metrics): Promise<Optimum[]> {
  const first = session.stage('Searching for high-priority metrics', FIRST);
  const high = await searchClass(session, 'high', blank, part(first, 1 - TRIAL));
  const criteria = await singleCriteria(session, high, part(first, TRIAL));
  const wantsDual = session.problem.topologies !== 1;
  const second = session.stage('Searching for low-priority metrics', SECOND);
  let [dual, single] = await Promise.all([
    (wantsDual || session.isLarge) && firstLow(session, high, second),
    improveSingle(session, [high.metrics.high], criteria, heatFor(session, HOT, second), second),
  ]);
  // On a large network, the low class's prices may do more for one topology than its own search has.
  const starts = [single.metrics.high, ...(dual && session.isLarge ? [dual.metrics.low] : [])];
  dual = wantsDual && dual && (await leader(session, dual, single));
  const last = session.stage('Refining', LAST);
  const manner = { heat: heatFor(session, WARM, last), stream: 2, relieves: !isSmall(session.problem) };
  [dual, single] = await Promise.all([
    dual && improveLow(session, dual, manner, last),
    improveSingle(session, starts, criteria, manner.heat, last, manner.relieves),
  ]);
  const optima = [{ ...single, criteria }];
  return dual ? [{ ...(await leader(session, dual, single)), criteria: {} }, ...optima] : optima;
}

async function asSingle(session: Session, metric: Int32Array, criteria: Criteria = { single: true }): Promise<Optimum> {
  const { low } = forBoth(session.problem, metric);
  return { ...(await session.assess({ high: low, low }, criteria)), criteria };
}

async function searchAsPaper(session: Session): Promise<Optimum[]> {
  const { problem, options, carries } = session;
  const allotment = session.stage('Searching as the paper does', OPTIMUM_SHARE);
  const timeLimit = options.timeLimit === undefined ? undefined : allotment.seconds;
  // From equal metrics rather than the current ones, or a second plan would find something else.
  const equal = [new Float64Array(problem.graph.arcs).fill(1)];
  const current = byClass((name) => startsFrom(problem, name, equal, PAPER_START, session.ceiling)[0]);
  const { metrics, single, timedOut } = paperSearch({ ...problem, current }, { ...options, timeLimit });
  session.timedOut ||= timedOut;
  const dual = { ...(await session.assess(metrics)), criteria: {} };
  if (!carries.high || !carries.low) return [problem.topologies === 1 ? await asSingle(session, single) : dual];
  const one = await asSingle(session, single, await singleCriteria(session, dual, part(allotment, TRIAL * FIRST)));
  return problem.topologies === 1 ? [one] : [dual, one];
}

/**
 * The optimum for the plan, and then that for one topology if the plan has two that both carry traffic. They depend on the
 * current metrics only where those are locked.
 */
export async function findOptima(session: Session): Promise<Optimum[]> {
  const { problem, options, carries } = session;
  if (options.algorithm === 'paper') return searchAsPaper(session);
  const blank = forBoth(problem, new Int32Array(problem.graph.arcs).fill(1));
  if (carries.high && carries.low) return searchBothClasses(session, blank);
  const name = carries.high ? 'high' : 'low';
  const best = await searchClass(session, name, blank, session.stage('Searching for metrics', OPTIMUM_SHARE));
  return [problem.topologies === 1 ? await asSingle(session, best.metrics[name]) : { ...best, criteria: {} }];
}
