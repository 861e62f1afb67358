// What mtrgen has written to carry routes into the high table.
import { ROUTE_KINDS, type RouteKind } from '../../../network/model.ts';
import { PREFIX } from '../../platform.ts';
import { marks } from '../syntax/blocks.ts';
import { type Statement, select, setting, sourceOf, type Tree } from '../syntax/parse.ts';
import { HIGH_PROTOCOL } from './ospf.ts';
import { isOwn } from './protocols.ts';
import type { BirdRouter } from './router.ts';
import { filterOf, ospfExport, type Route, sessionsOf, staticsOf } from './routes.ts';

export const KERNEL_PROTOCOL = `${PREFIX}_kernel`;

/** The statements of the topology block that carrying routes changes, by protocol and first word. */
export const OPTIONS = [
  [KERNEL_PROTOCOL, 'merge'],
  [KERNEL_PROTOCOL, 'ipv4'],
  [HIGH_PROTOCOL, 'rfc1583compat'],
  [HIGH_PROTOCOL, 'merge'],
  [HIGH_PROTOCOL, 'ipv4'],
] as const;

export function protocolNamed({ statements }: Tree, name: string): Statement | undefined {
  return select(statements, 'protocol').find(({ words }) => words.includes(name));
}

/** The lines of each of `OPTIONS`; none for one that is absent. */
export function optionLines(tree: Tree): string[][] {
  return OPTIONS.map(([name, word]) => {
    const protocol = protocolNamed(tree, name);
    const statement = protocol && setting(protocol, word);
    return statement ? sourceOf(tree, statement).split('\n') : [];
  });
}

/** The block between its markers, less any comment or password that someone has put there. */
export function routeLines({ tree, blocks }: BirdRouter): string[] {
  const block = blocks.get('routes');
  const text = block ? sourceOf(tree, block, true).replace(/\s*\bpassword\s*("[^"]*"|[^\s;]+)\s*;?/g, '') : '';
  return text.split('\n').slice(1, -1);
}

export function ownedKinds({ tree, blocks }: BirdRouter): RouteKind[] {
  if (!blocks.has('routes')) return [];
  const words = marks(tree, 'routes').flatMap((mark) => mark.words);
  const kinds = ROUTE_KINDS.filter((kind) => words.includes(kind));
  // A block that does not say what it is for must still be removable.
  return kinds.length > 0 ? kinds : [...ROUTE_KINDS];
}

/** Every router needs `external`, since another router's external route could hide routes of its own. */
export function neededKinds(router: BirdRouter): RouteKind[] {
  const needs = { bgp: sessionsOf(router).length > 0, static: staticsOf(router).length > 0, external: true };
  return ROUTE_KINDS.filter((kind) => needs[kind]);
}

/** A router that is only in a stub area cannot announce external routes. */
export function mayAnnounce(areas: { type: string }[]): boolean {
  return areas.some(({ type }) => type !== 'stub');
}

export function carriedKinds(router: BirdRouter): RouteKind[] {
  const own = router.protocols.filter(isOwn);
  const count = (wanted: string) => own.filter(({ kind }) => kind === wanted).length;
  const recursive = (routes: Route[]) =>
    String(routes.flatMap((route) => (route.recursive ? `${route.prefix} ${route.nextHops}` : [])));
  const filter = filterOf(own.find(({ name }) => name === HIGH_PROTOCOL)?.channel, 'export');
  const announces = filter !== undefined && filter.words[1] !== 'none';
  const whole = {
    bgp: count('bgp') === 2,
    static: recursive(staticsOf(router)) === recursive(staticsOf({ ...router, sources: own })),
    external: announces || !ospfExport(router) || !mayAnnounce(router.high?.areas ?? []),
  };
  const needed = neededKinds(router);
  return count('pipe') > 0 ? ownedKinds(router).filter((kind) => needed.includes(kind) && whole[kind]) : [];
}
