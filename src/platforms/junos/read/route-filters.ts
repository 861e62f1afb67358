// The conditions of a policy's term that go by prefix.
import type { PrefixRule } from '../../facts.ts';
import type { Node } from '../syntax/tree.ts';
import { hiddenAt } from './hidden.ts';
import { lengthOf, networkKey, numberOf, prefixOf } from './prefixes.ts';
import type { Router } from './router.ts';

export const BY_PREFIX = ['route-filter', 'prefix-list', 'prefix-list-filter'];

export interface RouteFilter extends Omit<PrefixRule, 'permit'> {
  /** Its own actions, which take the place of the term's. */
  actions?: Node;
}

/** Undefined for the match types `through` and `address-mask`. */
function filterOf(prefix: string, type: string, node?: Node): RouteFilter | undefined {
  const length = lengthOf(prefix);
  const [[value, inner] = ['', undefined]] = node?.children ?? [];
  const [first, second] = value.match(/\d+/g)?.map(Number) ?? [];
  const types = new Map<string, [min: number, max: number, actions?: Node]>([
    ['exact', [length, length, node]],
    ['orlonger', [length, 32, node]],
    ['longer', [length + 1, 32, node]],
    ['upto', [length, first, inner]],
    ['prefix-length-range', [first, second, inner]],
  ]);
  const [min, max, actions] = types.get(type) ?? [];
  if (min === undefined || max === undefined) return undefined;
  return { prefix, min, max, ...(actions?.size && { actions }) };
}

const ipv4 = (word: string) => prefixOf(word) ?? [];

function readFilters({ active, hidden }: Router, from: Node): RouteFilter[] | null {
  const listed = (name: string, type: string, node?: Node) => {
    const path = ['policy-options', 'prefix-list', name];
    const list = active.at(...path);
    if (!list || list.has('apply-path') || list.has('dynamic-db') || hiddenAt(hidden, path)) return [undefined];
    return list
      .words()
      .flatMap(ipv4)
      .map((prefix) => filterOf(prefix, type, node));
  };
  const filters = [
    ...from
      .each('route-filter')
      .flatMap(([word, types]) =>
        [word].flatMap(ipv4).flatMap((prefix) => types.each().map(([type, node]) => filterOf(prefix, type, node))),
      ),
    ...from.words('prefix-list').flatMap((name) => listed(name, 'exact')),
    ...from
      .each('prefix-list-filter')
      .flatMap(([name, types]) => types.each().flatMap(([type, node]) => listed(name, type, node))),
  ];
  return filters.every((filter) => filter !== undefined) ? filters : null;
}

const known = new WeakMap<Node, RouteFilter[] | null>();

/** The IPv4 ones beneath a term's `from`, or null if the config does not settle them all. */
export function routeFiltersOf(router: Router, from: Node): RouteFilter[] | null {
  if (!known.has(from)) known.set(from, readFilters(router, from));
  return known.get(from) ?? null;
}

/** By length, the longest first, and then by network. */
type Index = [length: number, byNetwork: Map<number, RouteFilter[]>][];

const indexes = new WeakMap<RouteFilter[], Index>();

/** A list of thousands may be asked about thousands of routes. */
function indexOf(filters: RouteFilter[]): Index {
  const known = indexes.get(filters);
  if (known) return known;
  const byLength = new Map<number, Map<number, RouteFilter[]>>();
  for (const filter of filters) {
    const length = lengthOf(filter.prefix);
    const [byNetwork, key] = [byLength.get(length) ?? new Map(), networkKey(numberOf(filter.prefix), length)];
    byLength.set(length, byNetwork.set(key, [...(byNetwork.get(key) ?? []), filter]));
  }
  const index = [...byLength].sort(([a], [b]) => b - a);
  indexes.set(filters, index);
  return index;
}

/** Junos takes the longest prefix that covers the route, and only then tries its match types. */
export function filterFor(filters: RouteFilter[], prefix: string): RouteFilter | undefined {
  const [address, length] = [numberOf(prefix), lengthOf(prefix)];
  for (const [bits, byNetwork] of indexOf(filters)) {
    const covering = bits <= length && byNetwork.get(networkKey(address, bits));
    if (covering) return covering.find(({ min, max }) => min <= length && length <= max);
  }
  return undefined;
}
