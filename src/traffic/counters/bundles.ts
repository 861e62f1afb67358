import { DIRECTIONS, type Direction } from './headings.ts';

export type Load = Record<Direction, number>;

/** A bundle and its members count the same packets, but not at quite the same moment. */
const MATCH = 0.05;
const MOST_CANDIDATES = 16;
/** Hashing spreads a bundle's traffic about evenly, so no member carries less than this share of the busiest. */
const LEAST_SHARE = 0.25;

const sizeOf = (load: Load) => load.in + load.out;

/** The ports whose traffic adds up to a bundle's in both directions, for when nothing states its members. */
export function likelyMembers(bundle: Load, ports: ReadonlyMap<string, Load>): string[] {
  const slack = (direction: Direction) => MATCH * Math.max(bundle[direction], MATCH * sizeOf(bundle));
  const candidates = [...ports]
    .filter(([, load]) => sizeOf(load) > 0 && DIRECTIONS.every((way) => load[way] <= bundle[way] + slack(way)))
    .sort(([, a], [, b]) => sizeOf(b) - sizeOf(a))
    .slice(0, MOST_CANDIDATES);
  let best = { members: [] as string[], error: 1 };
  const extend = (members: string[], left: Load, from: number, busiest: number): void => {
    const error = Math.max(...DIRECTIONS.map((way) => Math.abs(left[way]) / slack(way)));
    if (error < best.error) best = { members, error };
    if (DIRECTIONS.some((way) => left[way] < -slack(way))) return;
    for (let next = from; next < candidates.length; next++) {
      const [name, load] = candidates[next];
      if (sizeOf(load) < LEAST_SHARE * busiest) return;
      extend(
        [...members, name],
        { in: left.in - load.in, out: left.out - load.out },
        next + 1,
        busiest || sizeOf(load),
      );
    }
  };
  extend([], bundle, 0, 0);
  return best.members;
}
