// BIRD's statements for the routes from outside OSPF.
import type { RouteKind } from '../network/model.ts';
import { loopbackAddress, uplinkAddresses } from './addresses.ts';
import { type IbgpSession, type Outside, type OutsideRoute, uplinked } from './outside.ts';

/** Private numbers (RFC 6996). Each external peer has its own. */
const OWN_AS = 64512;
const peerAs = (router: number): number => OWN_AS + 1 + router;

/** Seconds until a session over a broken path ends. */
export const HOLD_SECONDS = 15;

/** The log of states is how the lab knows that a session has stayed up. */
const SESSION = `debug { states }; hold time ${HOLD_SECONDS}; keepalive time 2; connect delay time 1; connect retry time 2; error wait time 1, 2;`;

function bgp(name: string, ends: string, channel: string): string[] {
  return [`protocol bgp ${name} {`, `  ${ends}`, `  ${SESSION}`, `  ipv4 { ${channel} };`, '}'];
}

function ibgp({ router, peer, reflectorClient, addPaths: { send, receive } }: IbgpSession): string[] {
  const ends = `local ${loopbackAddress(router)} as ${OWN_AS}; neighbor ${loopbackAddress(peer)} as ${OWN_AS};`;
  const paths = send || receive ? ` add paths ${send && receive ? 'yes' : send ? 'tx' : 'rx'};` : '';
  const channel = `import all; export where source = RTS_BGP; next hop self ebgp;${paths}`;
  return bgp(`ibgp${peer}`, reflectorClient ? `${ends} rr client;` : ends, channel);
}

function ebgpEnds(router: number): { inside: string; outside: string } {
  const addresses = uplinkAddresses(router);
  return { inside: `${addresses.router} as ${OWN_AS}`, outside: `${addresses.peer} as ${peerAs(router)}` };
}

function leavingAt({ routes }: Outside, kind: RouteKind, router: number): OutsideRoute[] {
  return routes.filter((route) => route.kind === kind && route.routers.includes(router));
}

function statics(name: string, routes: string[]): string[] {
  return routes.length > 0
    ? [`protocol static ${name} {`, '  ipv4;', ...routes.map((one) => `  route ${one};`), '}']
    : [];
}

/** What a router's kernel protocol and its OSPF protocol gain, and its further protocols. */
export function routeStatements(outside: Outside, router: number): Record<'kernel' | 'ospf' | 'protocols', string[]> {
  const out = `via ${uplinkAddresses(router).peer}`;
  const pinned = outside.routes
    .filter(({ kind }) => kind === 'static')
    .map(({ prefix, routers: [last] }) => `${prefix} ${last === router ? out : `recursive ${loopbackAddress(last)}`}`);
  const announced = leavingAt(outside, 'external', router).map(({ prefix }) => `${prefix} ${out}`);
  const ends = ebgpEnds(router);
  const isExit = leavingAt(outside, 'bgp', router).length > 0;
  return {
    // BGP multipath, by which equally near exits share the traffic.
    kernel: outside.routes.length > 0 ? ['merge paths yes;'] : [],
    ospf: announced.length > 0 ? ['ipv4 { import all; export where proto = "announced"; };'] : [],
    protocols: [
      ...statics('pinned', pinned),
      ...statics('announced', announced),
      ...(isExit ? bgp('uplink', `local ${ends.inside}; neighbor ${ends.outside};`, 'import all; export none;') : []),
      ...outside.sessions.filter((session) => session.router === router).flatMap(ibgp),
    ],
  };
}

/** One BIRD plays every external peer, and announces each exit's prefix to that exit's routers. */
export function peersConfig(outside: Outside): string {
  const sessions = uplinked(outside).flatMap((router) => {
    const prefixes = leavingAt(outside, 'bgp', router).map(({ prefix }) => prefix);
    if (prefixes.length === 0) return [];
    const ends = ebgpEnds(router);
    const channel = `import none; export where net ~ [ ${prefixes.join(', ')} ];`;
    return bgp(`peer${router}`, `local ${ends.outside}; neighbor ${ends.inside};`, channel);
  });
  const own = outside.routes.filter(({ kind }) => kind === 'bgp').map(({ prefix }) => `${prefix} unreachable`);
  return [
    `router id ${uplinkAddresses(0).peer};`,
    'log stderr { warning, error, fatal, bug };',
    'protocol device { }',
    ...statics('own', own),
    ...sessions,
    '',
  ].join('\n');
}
