import type { Found } from './anneal.ts';
import { HIGH, LOW, OVERLOAD } from './rank.ts';
import { type Allotment, part, type RunSpec, type Session } from './session.ts';

/** The share of uphill moves taken at the start of a run: to explore, and to build on what is already good. */
export const HOT = 0.15;
export const WARM = 0.05;

/** Up to this size a run settles quickly, so there is work to spare for more heat and more starts. */
export const FEW_ROUTERS = 50;

/** While the low cost is the aim, this share of moves looks for high metrics that tie and leave more room. */
const TIE_MOVES = 0.25;

export type Manner = Pick<RunSpec, 'heat' | 'stream' | 'maxChanges' | 'yardstick' | 'floor' | 'narrow' | 'bold'>;

export function highMovesFor({ carries }: Session): number {
  if (!carries.high) return 0;
  return carries.low ? TIE_MOVES : 1;
}

export async function improveHigh(session: Session, from: Found, manner: Manner, allotment: Allotment): Promise<Found> {
  if (!session.carries.high) return from;
  const run = (start: Found, level: number, share: number): Promise<Found> =>
    session.anneal({ ...manner, start: start.metrics, level, highMoves: 1 }, part(allotment, share));
  if (from.rank[OVERLOAD] === 0) return run(from, HIGH, 1);
  return run(await run(from, OVERLOAD, 0.4), HIGH, 0.6);
}

export async function improveLow(session: Session, from: Found, manner: Manner, allotment: Allotment): Promise<Found> {
  if (!session.carries.low) return from;
  return session.anneal({ ...manner, start: from.metrics, level: LOW, highMoves: highMovesFor(session) }, allotment);
}

/** The high class first, then the low. */
export async function improve(session: Session, from: Found, manner: Manner, allotment: Allotment): Promise<Found> {
  const { high, low } = session.carries;
  const each = part(allotment, high && low ? 0.5 : 1);
  return improveLow(session, await improveHigh(session, from, manner, each), manner, each);
}
