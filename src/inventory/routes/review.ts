import { type Diagnostic, note, type Position, warning } from '../../network/diagnostics.ts';
import type { Network } from '../../network/model.ts';
import { unsteeredDestinations } from '../../network/unsteered.ts';
import type { SavedConfig } from '../../platforms/facts.ts';
import { bgpObstacles } from './bgp.ts';
import { fallbackFindings } from './fallback.ts';
import { otherProtocolWarnings } from './other-protocols.ts';
import { interfaceTo, namesOf, plannedInterfaces, type RoutedRouter, routedRouters } from './routers.ts';
import { findingWarnings } from './warnings.ts';

export interface RouteSettings {
  /** iBGP neighbours outside the plan that are no route's next hop. */
  ignoredPeers: string[];
  /** Of `classes.high.routes`. */
  position: Position | undefined;
}

function withoutConfigs({ high, exits, topologies }: Network, position: Position | undefined): Diagnostic[] {
  if (topologies === 1) return [];
  if (high.routes) {
    const message = 'With no saved configs, the routes to carry are unknown, and the plan carries none.';
    return [warning('routes-unknown', message, { position, hint: 'Plan with --current before you push.' })];
  }
  if (exits.length === 0) return [];
  const message =
    'The figures take marked traffic to reach its exit by the high metrics, which needs classes.high.routes.';
  return [note('routes-unknown', message, { position: exits[0].position, hint: 'See docs/routes.md.' })];
}

function staticsOverLinks(routers: RoutedRouter[]): Diagnostic[] {
  const found = routers.flatMap((router) => {
    const planned = plannedInterfaces(router);
    const route = router.statics.find(({ nextHops }) =>
      nextHops.some((hop) => planned.includes(interfaceTo(router, hop) ?? '')),
    );
    return route ? { ...route, name: router.name } : [];
  });
  if (found.length === 0) return [];
  const message = `Static routes on ${namesOf(found)} lead over planned links, as for ${found[0].prefix}. New metrics do not move them.`;
  const hint = 'Check that the next router will not send that traffic back, or lock the links around it.';
  return [warning('static-over-link', message, { position: found[0].position, hint })];
}

/**
 * What the routes from outside OSPF mean for a plan: where it must stop, and whether marked traffic may go unsteered.
 * `earlier` are the warnings so far, which name any routers and areas outside the plan.
 */
export function reviewRoutes(
  network: Network,
  configs: ReadonlyMap<string, SavedConfig>,
  { ignoredPeers, position }: RouteSettings,
  earlier: readonly Diagnostic[],
): { unsteered: boolean; diagnostics: Diagnostic[] } {
  if (configs.size === 0) return { unsteered: false, diagnostics: withoutConfigs(network, position) };
  const routers = routedRouters(network, configs);
  const pinned = staticsOverLinks(routers);
  if (network.topologies === 1)
    return { unsteered: false, diagnostics: [...findingWarnings(configs, network, []), ...pinned] };
  const wanted = network.high.routes ?? [];
  // On IOS, BGP is for the operator to enter and to take out. Until then nothing is classified.
  const onIos = routers.filter(({ platform }) => platform === 'ios');
  const hasBgp = wanted.includes('bgp');
  const toEnter = hasBgp && onIos.some(({ sessions, carried }) => sessions.length > 0 && !carried.includes('bgp'));
  const toRemove = !hasBgp && onIos.some(({ facts }) => facts?.routes?.owned?.includes('bgp'));
  const leftOut = otherProtocolWarnings(routers, wanted);
  const leavesUnsteered = (warnings: Diagnostic[]) =>
    unsteeredDestinations([...earlier, ...leftOut, ...warnings]).length > 0;
  const lasting = findingWarnings(configs, network, wanted);
  const warnings = toEnter
    ? findingWarnings(
        configs,
        network,
        wanted.filter((kind) => kind !== 'bgp'),
      )
    : lasting;
  const obstacles = hasBgp ? bgpObstacles(routers, network.exits, ignoredPeers, wanted.includes('external')) : [];
  // What would stop the next plan stops this one, before the operator converts a BGP process for good.
  const hidden = toRemove ? [] : fallbackFindings({ ...network, unsteered: leavesUnsteered(lasting) }, routers);
  return {
    unsteered: leavesUnsteered(warnings),
    diagnostics: [...obstacles, ...hidden, ...leftOut, ...warnings, ...pinned],
  };
}
