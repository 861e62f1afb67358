// BGP, static and external routes in the high table.
import { ROUTE_KINDS, type RouteKind } from '../../../network/model.ts';
import { PREFIX, type Target } from '../../platform.ts';
import type { Templates } from '../../templates.ts';
import { mayAnnounce, neededKinds, OPTIONS, optionLines, ownedKinds, routeLines } from '../read/carried.ts';
import type { BirdRouter } from '../read/router.ts';
import { filterOf, ospfChannel, ospfExport } from '../read/routes.ts';
import { parseTree, sourceOf } from '../syntax/parse.ts';
import { highAreas } from './areas.ts';
import { type Edit, withLines, writeBlock } from './edits.ts';
import { KERNEL_TABLE, renderBlock } from './render.ts';
import {
  bgpContext,
  copiedFilter,
  copiedImport,
  copiedSettings,
  lowTest,
  mainKernel,
  mainTable,
  staticCopies,
} from './route-copies.ts';

/** The `routes` block, and the lines of each of `OPTIONS`. */
interface State {
  block: string[];
  options: string[][];
}

/** The kinds that the router's block is to be written for, or null if the target leaves it as it is. */
export function wantedKinds(router: BirdRouter, target: Target): RouteKind[] | null {
  const { scope, high, links, deploy } = target;
  if (!deploy || !scope.routes || target.topologies === 1) return null;
  const owned = ownedKinds(router);
  const needed = links.length > 0 ? neededKinds(router) : [];
  const inScope = (kind: RouteKind) => scope.routes?.includes(kind);
  const kinds = ROUTE_KINDS.filter((kind) =>
    inScope(kind)
      ? high.routes?.includes(kind) && needed.includes(kind)
      : owned.includes(kind) && needed.includes(kind),
  );
  return [...kinds, ...owned].some(inScope) ? kinds : null;
}

/** `origin` has the sessions and static routes. The filters are `router`'s own, since they may refer to the rest of it. */
function contextOf(router: BirdRouter, target: Target, kinds: RouteKind[], origin: BirdRouter): object {
  const kernel = mainKernel(router);
  const toKernel = filterOf(kernel?.channel, 'export');
  const external = kinds.includes('external');
  const toOspf = external && mayAnnounce(highAreas(router, target)) ? ospfExport(router) : undefined;
  return {
    prefix: PREFIX,
    kernelTable: KERNEL_TABLE,
    kinds: kinds.join(' '),
    table: mainTable(router),
    isLow: lowTest(router),
    bgp: kinds.includes('bgp') && bgpContext(origin, target.high.dscp),
    statics: staticCopies(origin, kinds).map(({ name, protocol, routes }) => ({
      name,
      source: protocol.name,
      prefixes: routes.map(({ prefix }) => prefix).join(', '),
      channel: copiedImport(router, kinds, origin === router ? protocol.channel : null),
      routes: routes.flatMap(({ statement, prefix, nextHops }) =>
        origin === router ? sourceOf(router.tree, statement).split('\n') : `route ${prefix} recursive ${nextHops[0]};`,
      ),
    })),
    kernel: {
      settings: copiedSettings(router, kernel, 'merge'),
      export: toKernel ? copiedFilter(router, kinds, toKernel) : { opening: 'filter {', code: [] },
    },
    ospf: {
      settings: external ? copiedSettings(router, router.low?.statement, 'rfc1583compat', 'merge') : [],
      channel: copiedImport(router, kinds, ospfChannel(router)),
      export: toOspf ? copiedFilter(router, kinds, toOspf) : null,
    },
  };
}

function optionsIn(name: string, text: string, templates: Templates): string[][] {
  return optionLines(parseTree(templates.overrideOf(`bird/${name}`) ?? `${name}.hbs`, text));
}

function withoutRoutes(target: Target, templates: Templates): State {
  const topology = renderBlock('topology', { ...target, topologies: 2 }, templates);
  return { block: [], options: optionsIn('topology', topology, templates) };
}

function stateOf(router: BirdRouter, target: Target, templates: Templates): State {
  return router.high
    ? { block: routeLines(router), options: optionLines(router.tree) }
    : withoutRoutes(target, templates);
}

function editsBetween(from: State, to: State): Edit[] {
  const same = (a: string[], b: string[]) => a.join('\n') === b.join('\n');
  const options = OPTIONS.flatMap(([name, word], index): Edit[] => {
    const [old, now] = [from, to].map((state) => state.options[index]);
    return same(old, now) ? [] : [[withLines(`option ${name} ${word}`, now), withLines(`option ${name} ${word}`, old)]];
  });
  if (same(from.block, to.block)) return options;
  return [...options, [writeBlock('routes', to.block), writeBlock('routes', from.block)]];
}

/** Takes out everything that carries routes. */
export function routeRemoval(router: BirdRouter, target: Target, templates: Templates): Edit[] {
  if (!router.blocks.has('routes')) return [];
  return editsBetween(stateOf(router, target, templates), withoutRoutes(target, templates));
}

/** Writes the wanted kinds, if there are any. */
export function routeEdits(router: BirdRouter, target: Target, templates: Templates, origin = router): Edit[] {
  const kinds = wantedKinds({ ...router, sources: origin.sources }, target);
  if (!kinds?.length) return [];
  const context = { ...contextOf(router, target, kinds, origin), fallback: renderBlock('fallback', target, templates) };
  // As it will be read back, so that a comment in a template is no reason to write the block again.
  const written = templates.render('bird/routes', context);
  const tree = parseTree(templates.overrideOf('bird/routes') ?? 'routes.hbs', written);
  return editsBetween(stateOf(router, target, templates), {
    block: sourceOf(tree, { start: 0, end: written.length }, true).split('\n').filter(Boolean),
    options: optionsIn('routes-export', templates.render('bird/routes-export', context), templates),
  });
}
