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

const indexes = new WeakMap<RouteFilter[], Map<string, RouteFilter[]>>();

/** By prefix, since a list of thousands may be asked about thousands of routes. */
function indexOf(filters: RouteFilter[]): Map<string, RouteFilter[]> {
  const index = indexes.get(filters) ?? new Map<string, RouteFilter[]>();
  for (const filter of indexes.has(filters) ? [] : filters) {
    const key = networkKey(numberOf(filter.prefix), lengthOf(filter.prefix));
    index.set(key, [...(index.get(key) ?? []), filter]);
  }
  indexes.set(filters, index);
  return index;
}

/** Junos takes the longest prefix that covers the route, and only then tries its match types. */
export function filterFor(filters: RouteFilter[], prefix: string): RouteFilter | undefined {
  const [index, address, length] = [indexOf(filters), numberOf(prefix), lengthOf(prefix)];
  let covering: RouteFilter[] | undefined;
  for (let bits = length; bits >= 0 && !covering; bits--) covering = index.get(networkKey(address, bits));
  return covering?.find(({ min, max }) => min <= length && length <= max);
}
