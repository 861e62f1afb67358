// Which ports of one subnet form a transit network (RFC 2328 §2.1, §9.4 and §10.5).
import { listOf } from '../../network/wording.ts';
import { differences, isIneligible, NO_DESIGNATED_ROUTER, noAdjacency } from './adjacency.ts';
import { type ActivePort, portName } from './ports.ts';

/** What a subnet is, to follow "is" in a sentence, if its routers do not all reach one another directly; else null. */
export function whyNoLan(ports: readonly ActivePort[]): string | null {
  if (ports.some(({ facts }) => facts.ospf.multipoint)) return 'point-to-multipoint';
  return ports.some(({ facts }) => facts.kind === 'tunnel') ? 'a multipoint tunnel' : null;
}

function conflicts(pair: readonly ActivePort[]): string[] {
  const [first, second] = pair.map(({ facts }) => facts.ospf.pointToPoint);
  return [...differences(pair), ...(first === second ? [] : ['only one is point-to-point'])];
}

export interface LanState {
  /** Ports that are no part of the transit network, each with the sentence that says why. */
  down: Map<ActivePort, string>;
  /** Those of them that may be adjacent to one another, which no model of one LAN holds. */
  apart: ActivePort[];
}

/** The most ports that agree make the LAN. Null is a port that is yet to be set up. */
export function lanState(all: readonly (ActivePort | null)[]): LanState {
  const ports = all.filter((port) => port !== null);
  const members = new Set(ports.filter(({ facts }) => !facts.ospf.pointToPoint));
  const rivals = new Map(ports.map((port) => [port, ports.filter((other) => conflicts([port, other]).length)]));
  const rivalsOf = (port: ActivePort) => rivals.get(port)?.filter((other) => members.has(other)) ?? [];
  for (;;) {
    const counts = [...members].map((port) => ({ port, count: rivalsOf(port).length }));
    const odd = counts.sort((a, b) => a.count - b.count).at(-1);
    if (!odd?.count) break;
    members.delete(odd.port);
  }
  const others = ports.filter((port) => !members.has(port));
  const apart = others.filter((port) => others.some((other) => other !== port && !rivals.get(port)?.includes(other)));
  const faultOf = (port: ActivePort) => {
    const rival = rivalsOf(port)[0] ?? rivals.get(port)?.[0];
    return rival
      ? noAdjacency([port, rival], conflicts([port, rival]))
      : `${portName(port)} is point-to-point, and so forms no LAN.`;
  };
  const down = new Map(others.map((port) => [port, faultOf(port)]));
  if (!all.includes(null)) {
    const left = [...members];
    if (left.length === 1) down.set(left[0], faultOf(left[0]));
    else if (left.every(isIneligible))
      for (const port of left) down.set(port, noAdjacency(left, [NO_DESIGNATED_ROUTER]));
  }
  return { down, apart };
}

export function apartMessage(subnet: string | null, apart: readonly ActivePort[]): string {
  const cause = apart.every(({ facts }) => facts.ospf.pointToPoint)
    ? 'are point-to-point'
    : 'agree with one another on their OSPF settings, and not with the rest';
  return `${subnet ?? 'This'} is not one LAN in OSPF: ${listOf(apart.map(portName))} ${cause}.`;
}
