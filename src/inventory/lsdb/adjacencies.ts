// One area's LSAs → the links and transit networks that both sides announce (RFC 2328 §16.1).
import { Netmask } from 'netmask';
import type { Position } from '../../network/diagnostics.ts';
import type { NetworkLsa, RouterLink, RouterLsa } from '../../platforms/lsdb.ts';
import { groupBy } from '../configs/ports.ts';

/** What one router announces of a link or a transit network. */
export interface Side extends Pick<RouterLink, 'address' | 'metric' | 'topologies' | 'position'> {
  router: string;
}

export interface Adjacency {
  area: number;
  subnet: string | null;
  /** One for each router. */
  sides: Side[];
  /** It is one of several between two routers, and nothing shows which of their costs belong together. */
  pairingGuessed?: boolean;
}

/** An entry that the other side does not bear out. */
export interface Loose {
  /** The LSA that has it. */
  from: RouterLsa | NetworkLsa;
  /** A router ID, or a network. */
  to: string;
  /** The LSA that should have the way back, if the dump has it. */
  far?: RouterLsa | NetworkLsa;
  position: Position;
}

export interface Wiring {
  adjacencies: Adjacency[];
  loose: Loose[];
  /** Second ports of a router on one transit network. The cheapest stands for all. */
  spare: Side[];
}

/** Takes pairs out of the two lists: for each test in turn, those that pass it. */
export function takePairs<A, B>(first: A[], second: B[], ...tests: ((a: A, b: B) => boolean)[]): [A, B][] {
  const pairs: [A, B][] = [];
  for (const test of tests) {
    for (const a of [...first]) {
      const at = second.findIndex((b) => test(a, b));
      if (at >= 0) pairs.push([first.splice(first.indexOf(a), 1)[0], second.splice(at, 1)[0]]);
    }
  }
  return pairs;
}

const linksOf = ({ links }: RouterLsa, kind: RouterLink['kind']) => links.filter((link) => link.kind === kind);

function sideOf({ router }: RouterLsa, { address, metric, topologies, position }: RouterLink): Side {
  return { router, address, metric, topologies, position };
}

/**
 * A numbered link's subnet is announced beside it as a stub, at the same cost (RFC 2328 §12.4.1.1). That pairs parallel
 * links even where the dump shows no addresses. `subnets` are the stubs that just these two routers have.
 */
function linksBetween(a: RouterLsa, b: RouterLsa, subnets: string[], wiring: Wiring): void {
  const [ours, theirs] = [a, b].map((lsa, side) =>
    linksOf(lsa, 'router').filter(({ id }) => id === [b, a][side].router),
  );
  const add = ([there, back]: RouterLink[], subnet: string | null, more = {}) =>
    wiring.adjacencies.push({ area: a.area, subnet, sides: [sideOf(a, there), sideOf(b, back)], ...more });
  const within = (subnet: string, lsa: RouterLsa, link: RouterLink) =>
    link.address
      ? new Netmask(subnet).contains(link.address)
      : link.topologies === null &&
        linksOf(lsa, 'stub').some(({ id, metric }) => id === subnet && metric === link.metric);
  for (const subnet of subnets) {
    const pair = [ours.find((link) => within(subnet, a, link)), theirs.find((link) => within(subnet, b, link))];
    if (pair[0] && pair[1]) add(takePairs(ours, theirs, (x, y) => x === pair[0] && y === pair[1])[0], subnet);
  }
  const near = (length: number) => (x: RouterLink, y: RouterLink) =>
    !!x.address && !!y.address && new Netmask(`${x.address}/${length}`).contains(y.address);
  for (const pair of takePairs(ours, theirs, near(31), near(30), near(24))) add(pair, null);
  const varied = [ours, theirs].every((links) => new Set(links.map(({ metric }) => metric)).size > 1);
  for (const links of [ours, theirs]) links.sort((x, y) => x.metric - y.metric);
  const rest = takePairs(
    ours,
    theirs,
    (x, y) => x.metric === y.metric,
    () => true,
  );
  for (const pair of rest) add(pair, null, varied && { pairingGuessed: true });
  for (const { position } of ours) wiring.loose.push({ from: a, to: b.router, far: b, position });
  for (const { position } of theirs) wiring.loose.push({ from: b, to: a.router, far: a, position });
}

function addLinks(routers: Map<string, RouterLsa>, wiring: Wiring): void {
  const stubs = groupBy(routers.values(), (lsa) => [...new Set(linksOf(lsa, 'stub').map(({ id }) => id))]);
  const shared = groupBy(stubs.keys(), (prefix) =>
    prefix.endsWith('/32')
      ? []
      : [
          String(
            stubs
              .get(prefix)
              ?.map(({ router }) => router)
              .sort(),
          ),
        ],
  );
  const done = new Set<string>();
  for (const lsa of routers.values()) {
    for (const { id, position } of linksOf(lsa, 'router')) {
      const [far, key] = [routers.get(id), String([lsa.router, id].sort())];
      if (!far) wiring.loose.push({ from: lsa, to: id, position });
      else if (far !== lsa && !done.has(key)) {
        const narrowest = (shared.get(key) ?? []).sort((x, y) => new Netmask(y).bitmask - new Netmask(x).bitmask);
        linksBetween(lsa, far, narrowest, wiring);
      }
      done.add(key);
    }
  }
}

function addTransits(routers: Map<string, RouterLsa>, networks: NetworkLsa[], wiring: Wiring): void {
  // A former designated router may have left an LSA for the same network.
  const liveFirst = networks.toSorted((a, b) => Number(!!a.unreachable) - Number(!!b.unreachable) || a.age - b.age);
  const byId = groupBy(liveFirst, ({ id }) => [id]);
  const members = new Map(networks.map((network) => [network, [] as Side[]]));
  for (const lsa of routers.values()) {
    for (const link of linksOf(lsa, 'transit')) {
      const [far] = byId.get(link.id) ?? [];
      const network = byId.get(link.id)?.find(({ attached }) => attached.includes(lsa.router));
      if (network) members.get(network)?.push(sideOf(lsa, link));
      else
        wiring.loose.push({ from: lsa, to: far?.prefix ?? `the network of ${link.id}`, far, position: link.position });
    }
  }
  for (const [network, all] of members) {
    const ports = [...groupBy(all, ({ router }) => [router]).values()].map((own) =>
      own.sort((a, b) => a.metric - b.metric),
    );
    wiring.spare.push(...ports.flatMap((own) => own.slice(1)));
    const sides = ports.map(([cheapest]) => cheapest);
    if (sides.length > 1) wiring.adjacencies.push({ area: network.area, subnet: network.prefix, sides });
    for (const to of new Set(network.attached)) {
      if (!sides.some(({ router }) => router === to))
        wiring.loose.push({ from: network, to, far: routers.get(to), position: network.position });
    }
  }
}

/** Stands in for network LSAs that were not asked for: the routers that name one designated router share a network. */
export function impliedNetworks(routers: RouterLsa[]): NetworkLsa[] {
  const members = groupBy(routers, (lsa) => linksOf(lsa, 'transit').map(({ id }) => id));
  return [...members].map(([id, [{ area, router, position }]]) => {
    const attached = members.get(id)?.map((lsa) => lsa.router) ?? [];
    const prefix = id.includes('/') ? id : null;
    return { type: 'network', area, router, age: 0, sequence: null, position, id, prefix, attached };
  });
}

export function wiringOf(routers: RouterLsa[], networks: NetworkLsa[]): Wiring {
  const byId = new Map(routers.map((lsa) => [lsa.router, lsa]));
  const wiring: Wiring = { adjacencies: [], loose: [], spare: [] };
  addLinks(byId, wiring);
  addTransits(byId, networks, wiring);
  return wiring;
}
