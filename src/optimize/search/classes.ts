import { type Criteria, HIGH, LOW, OVERLOAD, type Ranked } from '../objective.ts';
import { type Allotment, type PassSpec, part, type Session } from '../workers/session.ts';
import type { Passed } from './pass.ts';

/** The share of uphill moves taken at the start of a run: to explore, and to build on what is already good. */
export const HOT = 0.15;
export const WARM = 0.05;

/** While the low cost is the aim, this share of moves looks for high metrics that tie and leave more room. */
const TIE_MOVES = 0.25;

export type Manner = Pick<PassSpec, 'heat' | 'stream' | 'criteria' | 'floor' | 'narrow' | 'bold' | 'relieves'>;

/** On a large network a hot run has no time to cool. All of the heat takes this much work for each node and arc. */
const WORK_FOR_HEAT = 1200;

export function heatFor({ problem: { graph }, isLarge }: Session, heat: number, { work }: Allotment): number {
  return isLarge ? heat * Math.min(1, work / (WORK_FOR_HEAT * graph.nodes * graph.arcs)) : heat;
}

export function highMovesFor({ carries, isLarge }: Session, { single }: Criteria = {}): number {
  if (single || !carries.low) return 1;
  return carries.high && !isLarge ? TIE_MOVES : 0;
}

export async function improveHigh(
  session: Session,
  from: Ranked,
  manner: Manner,
  allotment: Allotment,
): Promise<Passed> {
  const run = (start: Ranked, level: number, share: number): Promise<Passed> =>
    session.pass({ ...manner, from: start, level, highMoves: 1 }, part(allotment, share));
  if (from.rank[OVERLOAD] === 0) return run(from, HIGH, 1);
  return run(await run(from, OVERLOAD, 0.4), HIGH, 0.6);
}

export function improveLow(session: Session, from: Ranked, manner: Manner, allotment: Allotment): Promise<Passed> {
  return session.pass({ ...manner, from, level: LOW, highMoves: highMovesFor(session, manner.criteria) }, allotment);
}
