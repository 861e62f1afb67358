import type { TrafficClass } from '../network/model.ts';
import type { Metrics } from '../routing/graph.ts';
import { Spf } from '../routing/spf.ts';
import type { Found } from './anneal.ts';
import { HOT, improve, improveHigh, improveLow, WARM } from './improve.ts';
import type { Problem } from './problem.ts';
import { compareRanks, HIGH, LOW } from './rank.ts';
import { type Allotment, bestOf, LANES, type Session } from './session.ts';
import { startsFor } from './starts.ts';

/** Shares of the work. */
const FIRST = 0.33;
const SECOND = 0.3;
const LAST = 0.2;
export const SEARCH_SHARE = FIRST + SECOND + LAST;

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

/** The starts of one class beside the other's given metrics, best first. */
async function rankedStarts(session: Session, trafficClass: TrafficClass, beside: Metrics): Promise<Found[]> {
  const starts = startsFor(session.problem, trafficClass, session.ceiling);
  const found = await Promise.all(starts.map((start) => session.assess({ ...beside, [trafficClass]: start })));
  return found.sort((a, b) => compareRanks(a.rank, b.rank));
}

/** One set of metrics for both classes, with locked arcs as each class has them. */
export function forBoth({ locked, current }: Problem, single: Int32Array): Metrics {
  const pin = (own: Int32Array): Int32Array => single.map((metric, arc) => (locked[arc] === 1 ? own[arc] : metric));
  return { high: pin(current.high), low: pin(current.low) };
}

async function searchOneClass(session: Session, trafficClass: TrafficClass, blank: Metrics): Promise<Searched> {
  const starts = await rankedStarts(session, trafficClass, blank);
  const explore = session.stage('Searching for metrics', FIRST + SECOND);
  const first = bestOf(
    await Promise.all(
      LANES.map((stream) => improve(session, starts[stream] ?? starts[0], { heat: HOT, stream }, explore)),
    ),
  );
  const refine = session.stage('Refining', LAST);
  const best = bestOf(
    await Promise.all(LANES.map((lane) => improve(session, first, { heat: WARM, stream: 2 + lane }, refine))),
  );
  return { best, single: best.metrics[trafficClass] };
}

/** The best high cost is the same for one topology as for two, so the baseline starts where the dual search does. */
function searchSingle(session: Session, high: Found, allotment: Allotment): Promise<Found> {
  const { problem } = session;
  const { low } = forBoth(problem, high.metrics.high);
  const allowance = { high: high.rank[HIGH] * (1 + problem.objective.singleSlack), low: 0 };
  const start = { high: low, low };
  return session.anneal(
    { start, yardstick: { single: true, allowance }, level: LOW, highMoves: 1, heat: HOT },
    allotment,
  );
}

/** The best metrics for the intact network. They depend on the current ones only where those are locked. */
export async function search(session: Session): Promise<Searched> {
  const { problem, carries } = session;
  const blank = forBoth(
    problem,
    problem.current.low.map(() => 1),
  );
  if (!carries.high || !carries.low) return searchOneClass(session, carries.high ? 'high' : 'low', blank);

  const starts = await rankedStarts(session, 'high', blank);
  const floor = leastHighCost(problem);
  const first = session.stage('Searching for high-priority metrics', FIRST);
  const high = bestOf(
    await Promise.all(
      LANES.map((stream) => improveHigh(session, starts[stream] ?? starts[0], { heat: HOT, stream, floor }, first)),
    ),
  );

  const [lowStart] = await rankedStarts(session, 'low', high.metrics);
  const second = session.stage('Searching for low-priority metrics', SECOND);
  const [dual, single] = await Promise.all([
    improveLow(session, lowStart, { heat: HOT }, second),
    searchSingle(session, high, second),
  ]);

  const shared = forBoth(problem, single.metrics.high);
  const rivals = await Promise.all(
    [shared, { ...dual.metrics, high: shared.high }].map((each) => session.assess(each)),
  );
  const leader = bestOf([dual, ...rivals]);
  const last = session.stage('Refining', LAST);
  const refined = await Promise.all(
    LANES.map((lane) => improveLow(session, leader, { heat: WARM, stream: 2 + lane }, last)),
  );
  return { best: bestOf(refined), single: single.metrics.high };
}
