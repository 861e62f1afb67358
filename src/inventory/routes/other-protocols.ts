// No kind carries the routes of IS-IS, RIP, EIGRP or subscribers, even where OSPF or BGP announces them.
import { type Diagnostic, type Position, warning } from '../../network/diagnostics.ts';
import type { RouteKind } from '../../network/model.ts';
import { namesOf, type RoutedRouter } from './routers.ts';

interface Announcement {
  origin: RoutedRouter;
  position: Position;
  /** The routers whose high table lacks the routes. */
  holders: RoutedRouter[];
  /** False where a policy cannot be read that far. */
  isSure: boolean;
}

/** Those that a carried kind announces. IOS refuses them in OSPF itself, and BIRD copies its whole table. */
export function otherProtocolRoutes(routers: RoutedRouter[], carried: readonly RouteKind[]): Announcement[] {
  return routers.flatMap((origin) => {
    const inBgp = carried.includes('bgp') ? origin.facts?.routes?.othersInBgp : undefined;
    const externals = carried.includes('external') && origin.platform === 'junos' ? origin.externals : [];
    return [
      ...externals
        .filter(({ source }) => source === 'other' || source === 'unknown')
        .map(({ source, position }) => ({ origin, position, holders: routers, isSure: source === 'other' })),
      ...(inBgp ? [{ origin, position: inBgp, holders: [origin], isSure: true }] : []),
    ];
  });
}

export function otherProtocolWarnings(routers: RoutedRouter[], carried: readonly RouteKind[]): Diagnostic[] {
  const found = otherProtocolRoutes(routers, carried);
  if (found.length === 0) return [];
  const message = `${namesOf([...new Set(found.map(({ origin }) => origin))])} may announce routes of other protocols, which the high topology does not get.`;
  const hint = 'Marked traffic to them follows the low metrics. Check that no carried route covers them.';
  return [warning('routes-left-out', message, { position: found[0].position, hint })];
}
