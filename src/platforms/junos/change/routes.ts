// BGP, static and external routes in the high topology. Rib-groups copy them: unlike a topology's community, they take
// every route, need no edit to a policy of the operator's, and change nothing that a neighbour is sent.
import { ROUTE_KINDS, type RouteKind } from '../../../network/model.ts';
import type { Target } from '../../platform.ts';
import { copies, ownedKinds, type Sources, sourcesOf, withoutDefaults } from '../read/carried.ts';
import {
  aggregateSettings,
  attachmentsIn,
  copyPath,
  markedBlocksIn,
  operatorRibGroup,
  STANDS_IN,
  unicastBlocks,
} from '../read/carriers.ts';
import type { Ospf } from '../read/ospf.ts';
import {
  carriesRoutes,
  fallbackYields,
  RIB_GROUPS,
  ROUTES,
  tableOf,
  topologyPaths,
  YIELDING,
} from '../read/ownership.ts';
import { MAIN_TABLE, type Route } from '../read/policy.ts';
import { DEFAULT_ROUTE } from '../read/prefixes.ts';
import type { Router } from '../read/router.ts';
import { type ConfiguredRoute, STATIC_BLOCKS } from '../read/statics.ts';
import { enclosing } from '../syntax/grammar.ts';
import { formatPath, type Path, samePath } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import type { Edits } from './edits.ts';
import { removedTopologies } from './topology.ts';

/** A block that gets a rib-group, and the operator's that it has. */
interface Attachment {
  block: Path;
  /** Of mtrgen's import policy. */
  policy: string;
  theirs: string | undefined;
}

/** What one router is to carry. */
export interface Carriage extends Sources {
  kinds: RouteKind[];
  /** Default routes are among them. */
  defaults: boolean;
  /** The configured routes that those kinds need. */
  needed: ConfiguredRoute[];
  attachments: Attachment[];
}

/** The kinds that are carried after this stage, or null if it leaves routes alone. */
function kindsAfter({ active }: Router, target: Target): RouteKind[] | null {
  const { deploy, topologies, scope, high } = target;
  const owned = ownedKinds(active);
  // A commit fails while anything names the table of a topology that is gone.
  const going = removedTopologies(target).filter((name) => active.has(...topologyPaths(name)[0]));
  const losesTable = owned.length > 0 && going.length > 0;
  if (!deploy || !(scope.routes?.length || losesTable)) return null;
  if (topologies === 1) return [];
  return ROUTE_KINDS.filter((kind) => (scope.routes?.includes(kind) ? high.routes : owned)?.includes(kind));
}

export function carriageOf(router: Router, ospf: Ospf, target: Target): Carriage | null {
  const kinds = kindsAfter(router, target);
  if (!kinds) return null;
  const { active } = router;
  const defaults = kinds.length > 0 && Boolean(target.carriesDefaults);
  const all = sourcesOf(router, ospf);
  const sources = defaults ? all : withoutDefaults(all);
  const needed = [...new Set(kinds.flatMap((kind) => sources.needs[kind]))];
  const attach = (block: Path, policy: string, routes: Route[]): Attachment[] => {
    const node = active.at(...block);
    const isOurs = carriesRoutes(node?.value('rib-group'));
    const isDone = routes.every((route) => !isOurs && copies(router, node, route, target.high.topology));
    return isDone ? [] : [{ block, policy: `${ROUTES}-${policy}`, theirs: operatorRibGroup(active, block) }];
  };
  const within = (block: Path) => needed.filter((route) => samePath(route.block, block));
  const bgp = kinds.includes('bgp') ? unicastBlocks(active, sources.sessions) : [];
  const attachments = [
    ...bgp.flatMap((block) => attach(block, 'BGP', [{ protocol: 'bgp' }])),
    ...STATIC_BLOCKS.flatMap((block) => attach(block, 'STATIC', within(block))),
  ];
  return { ...sources, kinds, defaults, needed, attachments };
}

/** Whether other default routes win over the fallback after this stage. One that leaves routes alone keeps their part in it. */
function yieldsAfter(root: Node, carriage: Carriage | null, target: Target): boolean {
  if (target.followsDefault) return true;
  if (carriage) return carriage.defaults;
  return fallbackYields(root, target.high.topology) && (target.carriesDefaults || ownedKinds(root).length > 0);
}

const isForBgp = ({ block }: Attachment) => block[0] === 'protocols';

/** Whether a copied route has a next hop that must be looked up in the topology. */
export function resolvesNextHops({ attachments, needed }: Carriage): boolean {
  const isIndirect = ({ node, defaults }: ConfiguredRoute) => node.anywhere('resolve') ?? defaults?.at('resolve');
  return attachments.some(isForBgp) || (attachments.length > 0 && needed.some(isIndirect));
}

const nameOf = ({ policy, theirs }: Attachment) => formatPath([theirs ? policy + STANDS_IN + theirs : policy]);

/** A block takes one rib-group, so mtrgen's does all that the operator's did. Theirs may serve other protocols too. */
function ribGroupOf(root: Node, attachment: Attachment, table: string) {
  const theirs = attachment.theirs === undefined ? undefined : root.at(...RIB_GROUPS, attachment.theirs);
  const tables = new Set([...(theirs?.words('import-rib') ?? [MAIN_TABLE]), table]);
  const settings = [
    ...(theirs?.statements('export-rib') ?? []),
    ...[...tables].map((name) => ['import-rib', name]),
    ...[attachment.policy, ...(theirs?.words('import-policy') ?? [])].map((name) => ['import-policy', name]),
  ];
  return { name: nameOf(attachment), settings: settings.map(formatPath) };
}

function staticTerms({ kinds, defaults, routes, needs }: Carriage) {
  const term = (name: string, verdict: string, prefixes: string[] = []) => ({ name, verdict, prefixes });
  const prefixesOf = (list: ConfiguredRoute[]) => [...new Set(list.map(({ prefix }) => prefix))];
  if (kinds.includes('static')) {
    const skipped = new Set([
      ...(defaults ? [] : [DEFAULT_ROUTE]),
      ...prefixesOf(routes.filter(({ isManagement }) => isManagement)),
    ]);
    return [...(skipped.size > 0 ? [term('skipped', 'reject', [...skipped])] : []), term('static', 'accept')];
  }
  const announced = kinds.filter((kind) => needs[kind].length > 0);
  return [...announced.map((kind) => term(kind, 'accept', prefixesOf(needs[kind]))), term('rest', 'reject')];
}

/** What the `routes` template is given beyond the rest, or null if the router needs nothing. */
function routesOf(root: Node, carriage: Carriage, topology: string) {
  const { attachments, needed } = carriage;
  const table = tableOf(topology);
  const isByHand = (path: Path) => root.has(...path) && !root.words(...path, 'policy').some(carriesRoutes);
  const aggregates = needed
    .filter((route) => route.protocol === 'aggregate' && !isByHand(copyPath(route, topology)))
    .map((route) => ({
      route: formatPath(copyPath(route, topology).slice(-3)),
      settings: aggregateSettings(route).map(formatPath),
    }));
  if (attachments.length + aggregates.length === 0) return null;
  const bgp = attachments.filter(isForBgp);
  const isChained = ({ theirs }: Attachment) => root.has(...RIB_GROUPS, theirs ?? '', 'import-policy');
  const distinct = new Map(attachments.map((attachment) => [nameOf(attachment), attachment]));
  return {
    table,
    bgp: bgp.length > 0 && { defaults: carriage.defaults, chained: bgp.some(isChained) },
    staticTerms: attachments.length + aggregates.length > bgp.length ? staticTerms(carriage) : [],
    ribGroups: [...distinct.values()].map((attachment) => ribGroupOf(root, attachment, table)),
    attachments: attachments.map((attachment) => ({
      block: formatPath(attachment.block),
      name: nameOf(attachment),
      implicit: !root.has(...attachment.block),
    })),
    aggregates,
    resolves: resolvesNextHops(carriage),
  };
}

export function routesContext(root: Node, carriage: Carriage | null, target: Target) {
  return {
    fallbackPreference: yieldsAfter(root, carriage, target) ? YIELDING : null,
    routes: carriage && routesOf(root, carriage, target.high.topology),
  };
}

export type RoutesContext = ReturnType<typeof routesContext>;

/** Gives the block its own rib-group back. A `family inet unicast` stays unless a group gives it too. */
function detach(edits: Edits, attachment: Path): void {
  const { active, written } = edits.router;
  const keyword = attachment.slice(0, -1);
  const block = keyword.slice(0, -1);
  const theirs = operatorRibGroup(active.has(...attachment) ? active : written, block);
  const isInherited = (path: Path) => Boolean(active.at(...path)?.origins.length);
  const holdsNoMore = (path: Path) => written.statements(...path).length === 1;
  const redundant = isInherited(block) ? enclosing(attachment).find(holdsNoMore) : undefined;
  if (theirs !== undefined && !isInherited([...keyword, theirs])) edits.set([...keyword, theirs]);
  else if (written.at(...keyword)?.mark === 'inactive') edits.deleteInactive(keyword);
  else edits.delete(redundant ?? attachment);
}

/** Brings the attachments and marked blocks into line with the templates. Objects are left to the caller. */
export function writeRoutes(edits: Edits, wanted: Node): void {
  const { written } = edits.router;
  // Under a deactivated neighbour, a name that is gone would fail the commit that activates it.
  edits.evenIfInactive(() => {
    for (const path of attachmentsIn(written)) {
      // One that no session uses now stays while its rib-group does, which spares a reset.
      const stays = wanted.has(...path.slice(0, -1)) || wanted.has(...RIB_GROUPS, ...path.slice(-1));
      if (!stays) detach(edits, path);
    }
  });
  for (const path of markedBlocksIn(written)) if (!wanted.has(...path)) edits.delete(path);
  for (const path of markedBlocksIn(wanted)) edits.rewrite(path, wanted);
}

/** Juniper documents a reset for changes under `family`, and does not say whether a rib-group is one. */
export function resetsSessions(commands: string): boolean {
  return new RegExp(`^\\w+ (?:protocols bgp |routing-options rib-groups "?${ROUTES}-BGP)`, 'm').test(commands);
}
