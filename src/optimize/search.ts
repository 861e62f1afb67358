import type { TrafficClass } from '../network/model.ts';
import type { Metrics } from '../routing/graph.ts';
import { Spf } from '../routing/spf.ts';
import type { Found } from './anneal.ts';
import { FEW_ROUTERS, HOT, improveHigh, improveLow, type Manner, WARM } from './improve.ts';
import { pricingWork } from './prices.ts';
import type { Problem } from './problem.ts';
import { type Allotment, bestOf, part, type Session } from './session.ts';
import { forBoth, improveSingle, singleYardstick } from './single.ts';
import { finer, rulesOfThumb, startsFrom, USUAL } from './starts.ts';

/** Shares of the work. */
const FIRST = 0.52;
const SECOND = 0.2;
const LAST = 0.12;
export const SEARCH_SHARE = FIRST + SECOND + LAST;

/** Shares of a stage: the most for working out prices, and for trying out each start. */
const PRICING = 0.4;
const TRIAL = 0.05;
/** The usual metrics of coarser starts. */
const COARSE = 3;
const MEDIUM = 6;

export interface Searched {
  best: Found;
  single: Int32Array;
}

/** No load cost is below that of fewest-hop paths on empty links. Lightly loaded networks reach it. */
function leastHighCost({ graph, periods, objective }: Problem): number {
  if (objective.kind !== 'load') return 0;
  const spf = new Spf(graph);
  const hops = new Int32Array(graph.arcs).fill(1);
  let cost = 0;
  for (let destination = 0; destination < graph.nodes; destination++) {
    const { order, reached, distance } = spf.run(destination, hops);
    for (const { high } of periods) {
      for (let i = 1; i < reached; i++) cost += high[order[i] * graph.nodes + destination] * distance[order[i]];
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
): Promise<Found> {
  const starts = startsFrom(session.problem, name, lengths, usual, session.ceiling);
  return bestOf(await Promise.all(starts.map((start) => session.assess({ ...beside, [name]: start }))));
}

/** A start for each lane: by a rule of thumb, and by dual prices. */
async function startsFor(
  session: Session,
  name: TrafficClass,
  beside: Metrics,
  allotment: Allotment,
): Promise<Found[]> {
  const { problem } = session;
  const coarse = isCoarse(problem, name);
  const plain = await bestStart(session, name, beside, rulesOfThumb(problem, name), coarse ? COARSE : USUAL);
  if (name === 'high' && problem.objective.kind === 'sla') return [plain, plain];
  const price = await session.prices(name, plain.metrics, allotment);
  // The more routers, the smaller each demand: ties matter less, and fine metrics more.
  const usual = Math.max(MEDIUM, Math.round((coarse ? 1.2 : 2.2) * Math.sqrt(problem.graph.nodes)));
  return [plain, await bestStart(session, name, beside, [price], usual)];
}

/** Searches one class. Runs settle into valleys that they seldom leave, so they differ in start and in manner. */
async function searchClass(session: Session, name: TrafficClass, blank: Metrics, allotment: Allotment): Promise<Found> {
  const { problem } = session;
  const step = name === 'high' ? improveHigh : improveLow;
  const few = problem.graph.nodes <= FEW_ROUTERS;
  const floor = name === 'high' ? leastHighCost(problem) : 0;
  const usual = {
    floor,
    narrow: isCoarse(problem, name),
    bold: few && problem.objective.kind === 'utilization',
    heat: HOT,
  };
  const pricing = pricingShare(session) / 2;
  let stream = 0;
  const run = (start: Found, share: number, manner: Partial<Manner> = {}): Promise<Found> =>
    step(session, start, { ...usual, ...manner, stream: stream++ }, part(allotment, share * (1 - pricing)));

  const fresh = (scale: number): Promise<Found> => bestStart(session, name, blank, rulesOfThumb(problem, name), scale);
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
async function firstLow(session: Session, high: Found, allotment: Allotment): Promise<Found> {
  const pricing = pricingShare(session);
  const starts = await startsFor(session, 'low', high.metrics, part(allotment, pricing));
  const trials: Found[] = [];
  for (const start of starts) trials.push(await improveLow(session, start, { heat: 0 }, part(allotment, TRIAL)));
  return improveLow(session, bestOf(trials), { heat: HOT }, part(allotment, 1 - pricing - 2 * TRIAL));
}

/** Whatever one topology can do, two can do as well. */
async function leader(session: Session, dual: Found, single: Found): Promise<Found> {
  const both = forBoth(session.problem, single.metrics.high);
  const rivals = [both, { ...dual.metrics, high: both.high }].map((metrics) => session.assess(metrics));
  return bestOf([dual, ...(await Promise.all(rivals))]);
}

/** The best high cost is the same for one topology as for two, so the baseline starts from the best high metrics. */
async function searchBothClasses(session: Session, blank: Metrics): Promise<Searched> {
  const first = session.stage('Searching for high-priority metrics', FIRST);
  const high = await searchClass(session, 'high', blank, part(first, 1 - TRIAL));
  const yardstick = await singleYardstick(session, high, part(first, TRIAL));
  const second = session.stage('Searching for low-priority metrics', SECOND);
  let [dual, single] = await Promise.all([
    firstLow(session, high, second),
    improveSingle(session, [high], yardstick, HOT, second),
  ]);
  dual = await leader(session, dual, single);
  const last = session.stage('Refining', LAST);
  [dual, single] = await Promise.all([
    improveLow(session, dual, { heat: WARM, stream: 2 }, last),
    improveSingle(session, [single, dual], yardstick, WARM, last),
  ]);
  return { best: await leader(session, dual, single), single: single.metrics.high };
}

/** The best metrics for the intact network. They depend on the current ones only where those are locked. */
export async function search(session: Session): Promise<Searched> {
  const { problem, carries } = session;
  const blank = forBoth(problem, new Int32Array(problem.graph.arcs).fill(1));
  if (carries.high && carries.low) return searchBothClasses(session, blank);
  const name = carries.high ? 'high' : 'low';
  const best = await searchClass(session, name, blank, session.stage('Searching for metrics', SEARCH_SHARE));
  return { best, single: best.metrics[name] };
}
