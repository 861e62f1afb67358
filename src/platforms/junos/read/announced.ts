// Which of many routes any of many policy chains may accept, without trying each route on each chain.
import { acceptances, prefixesNamedBy, type Route } from './policy.ts';
import { lengthOf, networkKey, numberOf } from './prefixes.ts';
import type { Router } from './router.ts';

type Known = Route & { prefix: string };

/** Finds the routes whose addresses lie in a prefix. */
function rangeFinder<T extends Known>(routes: T[]): (prefix: string) => T[] {
  const sorted = routes
    .map((route) => ({ route, address: numberOf(route.prefix) }))
    .sort((a, b) => a.address - b.address);
  const firstFrom = (address: number) => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle].address < address) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return (prefix) => {
    const length = lengthOf(prefix);
    const [key, size] = [networkKey(numberOf(prefix), length), 2 ** (32 - length)];
    return sorted.slice(firstFrom(key * size), firstFrom((key + 1) * size)).map(({ route }) => route);
  };
}

/** In the order given. A chain treats alike all routes of one protocol, tag and length that lie in no prefix that it names. */
export function acceptedByAny<T extends Known>(router: Router, chains: string[][], routes: T[]): T[] {
  if (routes.length === 0 || chains.every((chain) => chain.length === 0)) return [];
  const within = rangeFinder(routes);
  const kinds = new Map<string, Set<T>>();
  const kindOf = new Map<T, Set<T>>();
  for (const route of routes) {
    const key = `${route.protocol} ${route.tag} ${lengthOf(route.prefix)}`;
    const kind = kinds.get(key) ?? new Set();
    kinds.set(key, kind.add(route));
    kindOf.set(route, kind);
  }
  // A route stays in its kind until some chain accepts it.
  const isLeft = (route: T) => kindOf.get(route)?.has(route);
  for (const chain of chains) {
    const accepts = (route: T) => acceptances(router, chain, route).length > 0;
    const named = new Set(
      prefixesNamedBy(router, chain).flatMap((prefix) => (lengthOf(prefix) > 0 ? within(prefix) : [])),
    );
    for (const route of named) if (isLeft(route) && accepts(route)) kindOf.get(route)?.delete(route);
    for (const kind of kinds.values()) {
      let verdict: boolean | undefined;
      for (const route of kind) {
        if (named.has(route)) continue;
        verdict ??= accepts(route);
        if (!verdict) break;
        kind.delete(route);
      }
    }
  }
  return routes.filter((route) => !isLeft(route));
}
