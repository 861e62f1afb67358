// What a chain of routing policies may do with a route of which only a little is known.
import type { PrefixRule } from '../../facts.ts';
import type { Node } from '../syntax/tree.ts';
import { hiddenAt } from './hidden.ts';
import { contains, DEFAULT_ROUTE } from './prefixes.ts';
import { BY_PREFIX, filterFor, routeFiltersOf } from './route-filters.ts';
import type { Router } from './router.ts';

export const MAIN_TABLE = 'inet.0';

/** An IPv4 route. What is absent may be anything. */
export interface Route {
  protocol: string;
  prefix?: string;
  /** Null if it has none. */
  tag?: string | null;
  /** It was learned from another AS. */
  external?: boolean;
  /** The table that holds it, if not inet.0. */
  table?: string;
  /** The table that a rib-group is copying it into. */
  into?: string;
}

/** One way in which the evaluation can end. `default` leaves the route to the protocol's own policy. */
export interface Outcome {
  verdict: 'accept' | 'reject' | 'default' | 'unknown';
  /** The last that an action gave it. */
  nextHop?: string;
  term?: Node;
}

/** Its terms in order, or undefined for an expression, or a policy that the file does not show. */
function termsOf({ active, hidden }: Router, name: string): Node[] | undefined {
  const path = ['policy-options', 'policy-statement', name];
  const policy = active.at(...path);
  if (!policy || policy.has('dynamic-db') || hiddenAt(hidden, path)) return undefined;
  // A policy's own `from` and `then` act as a last term.
  return [...policy.each('term').map(([, term]) => term), policy];
}

/** Null if it may go either way. */
function holds(condition: string, values: string[], route: Route): boolean | null {
  const among = (value: string | null | undefined) => (value === undefined ? null : values.includes(value ?? ''));
  if (condition === 'from protocol') return among(route.protocol);
  if (condition === 'from family') return among('inet');
  if (condition === 'from instance') return among('master');
  if (condition === 'from rib') return among(route.table ?? MAIN_TABLE);
  if (condition === 'from tag') return among(route.tag);
  if (condition === 'from route-type')
    return among(route.external === undefined ? undefined : route.external ? 'external' : 'internal');
  return condition === 'to rib' ? among(route.into) : null;
}

/** The blocks of actions of which one applies if the route matches the term, and whether it is sure to. */
function actionsOf(router: Router, term: Node, route: Route): { actions: (Node | undefined)[]; isSure: boolean } {
  const results = ['from', 'to'].flatMap((side) =>
    term
      .each(side)
      .filter(([keyword]) => !BY_PREFIX.includes(keyword))
      .map(([keyword, values]) => holds(`${side} ${keyword}`, values.words(), route)),
  );
  const none = { actions: [], isSure: false };
  if (results.includes(false)) return none;
  const [from, then, isSure] = [term.at('from'), term.at('then'), !results.includes(null)];
  if (!from || !BY_PREFIX.some((keyword) => from.has(keyword))) return { actions: [then], isSure };
  const filters = routeFiltersOf(router, from);
  if (!filters) {
    const inline = [...from.walk()].map(([, node]) => node).filter((node) => node.has('accept') || node.has('reject'));
    return { actions: [then, ...inline], isSure: false };
  }
  if (route.prefix !== undefined) {
    const filter = filterFor(filters, route.prefix);
    return filter ? { actions: [filter.actions ?? then], isSure } : none;
  }
  const takesAll = filters.length === 1 && filters[0].min === 0 && filters[0].max === 32;
  return { actions: [...new Set(filters.map(({ actions }) => actions ?? then))], isSure: isSure && takesAll };
}

export function outcomesOf(router: Router, policies: string[], route: Route): Outcome[] {
  const outcomes: Outcome[] = [];
  // The next hops that the route may have on reaching a term.
  let arriving = new Set<string | undefined>([undefined]);
  for (const name of policies) {
    if (arriving.size === 0) break;
    const terms = termsOf(router, name);
    if (!terms) return [...outcomes, { verdict: 'unknown' }];
    const skipping: (string | undefined)[] = [];
    for (const term of terms) {
      const { actions, isSure } = actionsOf(router, term, route);
      const passing = new Set(isSure ? [] : arriving);
      for (const then of actions) {
        for (const before of arriving) {
          const nextHop = then?.value('next-hop') ?? before;
          const verdict = (['accept', 'reject'] as const).find((word) => then?.has(word));
          if (then?.has('default-action')) outcomes.push({ verdict: 'unknown', term });
          if (verdict) outcomes.push({ verdict, nextHop, term });
          else if (then?.has('next', 'policy')) skipping.push(nextHop);
          else passing.add(nextHop);
        }
      }
      arriving = passing;
    }
    arriving = new Set([...arriving, ...skipping]);
  }
  return [...outcomes, ...[...arriving].map((nextHop): Outcome => ({ verdict: 'default', nextHop }))];
}

/** The ways in which the route may be accepted, where the protocol's own policy would reject it. */
export function acceptances(router: Router, policies: string[], route: Route): Outcome[] {
  return outcomesOf(router, policies, route).filter(({ verdict }) => verdict === 'accept' || verdict === 'unknown');
}

/** Those of the route filters and prefix lists that can be read. */
export function prefixesNamedBy(router: Router, policies: string[]): string[] {
  const conditions = policies.flatMap((name) => termsOf(router, name) ?? []).flatMap((term) => term.at('from') ?? []);
  return conditions.flatMap((from) => routeFiltersOf(router, from) ?? []).map(({ prefix }) => prefix);
}

/** The same policies as a plain list, if they go by prefix alone and give every route a verdict. */
export function prefixRulesOf(router: Router, policies: string[]): PrefixRule[] | undefined {
  const rules: PrefixRule[] = [];
  const verdictOf = (then?: Node) => (then?.has('accept') ? true : then?.has('reject') ? false : undefined);
  for (const name of policies) {
    for (const term of termsOf(router, name) ?? [undefined]) {
      if (!term || term.has('to') || term.words('from').some((word) => !BY_PREFIX.includes(word))) return undefined;
      const [from, then] = [term.at('from'), term.at('then')];
      if (!from && !then) continue;
      const filters = from ? routeFiltersOf(router, from) : [{ prefix: DEFAULT_ROUTE, min: 0, max: 32 }];
      if (!filters) return undefined;
      for (const { actions, ...filter } of filters) {
        const permit = verdictOf(actions ?? then);
        // A longer prefix in the same term would keep some routes from this one.
        const isShadowed = filters.some(({ prefix }) => prefix !== filter.prefix && contains(filter.prefix, prefix));
        if (permit === undefined || isShadowed || (actions ?? then)?.has('metric')) return undefined;
        rules.push({ ...filter, permit });
        if (filter.min === 0 && filter.max === 32) return rules;
      }
    }
  }
  return undefined;
}
