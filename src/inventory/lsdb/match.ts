// Which of a dump's adjacencies is which link or LAN.
import { Netmask } from 'netmask';
import { groupBy, withoutLength } from '../configs/ports.ts';
import { type Adjacency, type Side, takePairs } from './adjacencies.ts';
import { highMetricOf, routersOn } from './database.ts';
import type { ExpectedEnd, ExpectedSegment } from './expected.ts';

export interface Match {
  segment: ExpectedSegment;
  adjacency: Adjacency;
  /** An end that is absent is down. */
  sides: Map<ExpectedEnd, Side>;
  /** No address or subnet bears it out. */
  byRoutersOnly: boolean;
}

function subnetsOf({ subnet, ends }: ExpectedSegment): string[] {
  const addresses = ends.flatMap((end) => end.addresses).filter((address) => !address.endsWith('/32'));
  return subnet ? [subnet] : addresses.map((address) => new Netmask(address).toString());
}

/** Whether the two have the same addresses; null if nothing tells. */
function addressesAgree({ segment, adjacency, sides }: Omit<Match, 'byRoutersOnly'>): boolean | null {
  const shown = [...sides].filter(([end, side]) => side.address && end.addresses.length);
  if (shown.some(([end, side]) => end.addresses.some((address) => withoutLength(address) === side.address)))
    return true;
  // A second adjacency announces the neighbour's address (RFC 5185 §2.7).
  if (shown.length && !segment.secondary) return false;
  const subnets = subnetsOf(segment);
  if (!subnets.length) return null;
  if (adjacency.subnet) return subnets.includes(adjacency.subnet);
  const addresses = [...sides.values()].flatMap(({ address }) => address ?? []);
  return addresses.length ? subnets.some((subnet) => addresses.some((one) => new Netmask(subnet).contains(one))) : null;
}

export function agreesInHigh({ high }: ExpectedEnd, side: Side): boolean {
  const metric = high && highMetricOf(side, high.mtId);
  return !high || metric === undefined || high.metrics.includes(metric);
}

/** Each end of parallel links that nothing tells apart takes the costs that suit it, so that only true differences show. */
function dealCosts(matches: Match[]): void {
  const ends = matches
    .filter(({ byRoutersOnly, sides }) => byRoutersOnly && sides.size === 2)
    .flatMap(({ adjacency, sides }) => [...sides].map(([end, side]) => ({ end, side, sides, adjacency })));
  const groups = groupBy(ends, ({ side, adjacency }) => [
    [side.router, adjacency.area, routersOn(adjacency).sort()].join(),
  ]);
  for (const group of groups.values()) {
    if (group.length < 2) continue;
    const sides = group.map(({ side }) => side);
    const lows = takePairs(
      [...group],
      [...sides],
      ({ end }, side) => end.low === side.metric,
      () => true,
    );
    const highs = new Map(
      takePairs(
        [...group],
        [...sides],
        ({ end }, side) => agreesInHigh(end, side),
        () => true,
      ),
    );
    for (const [one, side] of lows) one.sides.set(one.end, { ...side, topologies: highs.get(one)?.topologies ?? null });
  }
}

/** `ids` has each router's ID in the dump. The best fits are settled first: by address, then area, then costs. */
export function matchSegments(segments: ExpectedSegment[], adjacencies: Adjacency[], ids: (string | null)[]): Match[] {
  const byRouter = groupBy(adjacencies, routersOn);
  const candidates = segments.flatMap((segment) => {
    const near = new Set(segment.ends.flatMap(({ router }) => byRouter.get(ids[router] ?? '') ?? []));
    return [...near].flatMap((adjacency) => {
      const sides = new Map<ExpectedEnd, Side>();
      for (const end of segment.ends) {
        const side = adjacency.sides.find(({ router }) => router === ids[end.router]);
        if (side) sides.set(end, side);
      }
      const inArea = (segment.area ?? adjacency.area) === adjacency.area;
      const agree = sides.size > 1 && (inArea || !segment.secondary) && addressesAgree({ segment, adjacency, sides });
      if (agree === false) return [];
      const strays = segment.ends.length + adjacency.sides.length - 2 * sides.size;
      const misfits = [...sides].filter(([end, side]) => (end.low ?? side.metric) !== side.metric).length;
      const rank = [Number(agree), Number(inArea), sides.size, -misfits, -strays, -segment.down.length];
      return { match: { segment, adjacency, sides, byRoutersOnly: agree === null }, rank };
    });
  });
  candidates.sort((a, b) => b.rank.map((value, at) => value - a.rank[at]).find(Boolean) ?? 0);
  const taken = new Set<ExpectedSegment | Adjacency>();
  const matches = candidates
    .map(({ match }) => match)
    .filter(
      ({ segment, adjacency }) => !taken.has(segment) && !taken.has(adjacency) && taken.add(segment).add(adjacency),
    );
  dealCosts(matches);
  return matches;
}
