// Static and external routes enter the high topology as copies of the operator's lines.
import type { RouteKind } from '../../../network/model.ts';
import type { Target } from '../../platform.ts';
import {
  drawsOn,
  externalsOf,
  externalsToCopy,
  isMarked,
  markerName,
  markersOf,
  sourceOf,
  subjectOf,
} from '../read/externals.ts';
import { topologyOf } from '../read/ospf.ts';
import { treeOf } from '../read/router.ts';
import { COPY, leadsInto, type Static, spellStatic, staticsOf, staticsToCopy } from '../read/statics.ts';
import { textOf } from '../syntax/grammar.ts';
import { child, children, type Statement } from '../syntax/parse.ts';
import { isRepeated } from './areas.ts';
import { type Step, stop } from './step.ts';

/** Administrative distances: of eBGP, and the lowest of any interior protocol's internal routes. */
const BGP_DISTANCE = 20;
const IGP_DISTANCE = 90;

export interface Copies {
  statics: Static[];
  externals: Statement[];
}

export const NO_COPIES: Copies = { statics: [], externals: [] };

export function carries({ high, scope, topologies }: Target, kind: RouteKind): boolean {
  return topologies !== 1 && !!high.routes?.includes(kind) && !!scope.routes?.includes(kind);
}

function processOf({ root, target }: Step): Statement | undefined {
  return child(root, `router ospf ${target.scope.process}`);
}

/** The operator's lines that the target repeats in the high topology. */
export function copiesFor(step: Step): Copies {
  const { config, root, target } = step;
  if (!carries(target, 'static') && !carries(target, 'external')) return NO_COPIES;
  const [tree, process, name] = [treeOf(config), processOf(step), target.high.topology];
  const announced = carries(target, 'external') ? externalsOf(process, config.facts.interfaces) : [];
  const externals = externalsToCopy(root, announced, topologyOf(process, name)).filter(
    (line) => !isRepeated(target, line),
  );
  const isWanted = carries(target, 'static') ? () => true : drawsOn(announced);
  return { statics: staticsToCopy(staticsOf(tree), name).filter(isWanted), externals };
}

export function routeContext({ statics, externals }: Copies) {
  // A filter or a summary is in place before the routes that it acts on.
  const ordered = externals.toSorted((a, b) => Number(!!sourceOf(a, false)) - Number(!!sourceOf(b, false)));
  return {
    statics: statics.map((route) => spellStatic(route, COPY)),
    externals: ordered.map(textOf),
    markers: [...new Set(ordered.flatMap((line) => subjectOf(line) ?? []))].map(markerName),
  };
}

/** mtrgen's lines that the scope reaches, in an order in which they can go. `topology` is null for a marker. */
export function copiesIn(step: Step): { line: Statement; topology: string | null }[] {
  const { config, root, target } = step;
  const { routes = [], topologies } = target.scope;
  if (routes.length === 0) return [];
  const process = processOf(step);
  const external = routes.includes('external');
  const isSource = drawsOn(external ? externalsOf(process, config.facts.interfaces) : []);
  const announcing = (external ? topologies : []).flatMap((topology) =>
    children(topologyOf(process, topology))
      .filter((line) => isMarked(root, line))
      .sort((a, b) => Number(!sourceOf(a, false)) - Number(!sourceOf(b, false)))
      .map((line) => ({ line, topology })),
  );
  const statics = staticsOf(treeOf(config))
    .filter((route) => route.isCopy && topologies.includes(route.topology ?? ''))
    .filter((route) => routes.includes('static') || isSource(route))
    .map(({ statement, topology }) => ({ line: statement, topology }));
  return [...announcing, ...statics, ...(external ? markersOf(root) : []).map((line) => ({ line, topology: null }))];
}

/** A floating route is in force in a topology that lacks the route which it backs up. */
function checkFloating(step: Step, route: Static, { statics }: Copies, leave: string): void {
  const { config, target } = step;
  const { routes, otherIgps = [], processes } = config.facts;
  const igp = otherIgps.find(({ name }) => name !== 'OSPFv3')?.name ?? (processes.length > 1 && 'another OSPF process');
  const fromBgp = route.distance > BGP_DISTANCE && !!routes?.bgp.length && !carries(target, 'bgp');
  const rival = route.distance > IGP_DISTANCE && igp ? igp : fromBgp && 'BGP';
  if (!rival || statics.some(({ prefix, distance }) => prefix === route.prefix && distance < route.distance)) return;
  const message = `The floating route to ${route.prefix} on ${target.router} may back up one from ${rival}, which the high topology lacks, so marked traffic would always take it`;
  const hint = `Leave ${leave} out of classes.high.routes${rival === 'BGP' ? ', or add "bgp"' : ''}. If the route backs up none, take away its distance.`;
  stop(step, 'ios-routes', route.statement, message, hint);
}

export function checkCopies(step: Step, copies: Copies): void {
  const { config, root, target } = step;
  const isSource = drawsOn(carries(target, 'external') ? externalsOf(processOf(step), config.facts.interfaces) : []);
  for (const route of copies.statics) {
    const kinds = [carries(target, 'static') && '"static"', isSource(route) && '"external"']
      .filter(Boolean)
      .join(' and ');
    const vrf = leadsInto(root, route);
    const fault = vrf
      ? `leads into VRF ${vrf}, where no topology reaches`
      : !route.understood && 'has a next hop or an option that mtrgen cannot read';
    const message = `The static route to ${route.prefix} on ${target.router} ${fault}, so it cannot be copied into the high topology`;
    if (fault) stop(step, 'ios-routes', route.statement, message, `Leave ${kinds} out of classes.high.routes.`);
    else checkFloating(step, route, copies, kinds);
  }
  for (const line of copies.externals) {
    const source = sourceOf(line, false);
    if (source !== 'other' && (source !== 'bgp' || carries(target, 'bgp'))) continue;
    const message = `${target.router} redistributes routes from ${source === 'bgp' ? 'BGP' : 'another protocol or process'} that would not be in the high topology, and IOS redistributes only within a topology`;
    const hint =
      source === 'bgp'
        ? 'Add "bgp" to classes.high.routes, or leave "external" out.'
        : 'Leave "external" out of classes.high.routes.';
    stop(step, 'ios-routes', line, message, hint);
  }
}
