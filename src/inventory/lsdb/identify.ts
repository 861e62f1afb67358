// Which of a dump's router IDs is which router.
import type { Capture, RouterLsa } from '../../platforms/lsdb.ts';
import { groupBy } from '../configs/ports.ts';
import { type Database, hostRoutesOf, routersOn } from './database.ts';
import type { Expected, ExpectedRouter } from './expected.ts';
import type { ProcessChooser } from './merge.ts';

/** Each router's ID in the dump, by router ID, loopback or interface address. A mark that several have tells nothing. */
export function identifyRouters(routers: readonly ExpectedRouter[], lsas: readonly RouterLsa[]): (string | null)[] {
  const index = (marksOf: (lsa: RouterLsa) => string[]) => groupBy(lsas, marksOf);
  const byId = index(({ router }) => [router]);
  const byAddress = index(({ links }) => links.flatMap(({ address }) => address ?? []));
  const ways: [Map<string, RouterLsa[]>, (router: ExpectedRouter) => string[]][] = [
    [byId, ({ ids }) => ids.slice(0, 1)],
    [byId, ({ ids, name }) => [name, ...ids]],
    [index(hostRoutesOf), ({ loopback }) => (loopback ? [loopback] : [])],
    [byAddress, ({ interfaces }) => [...(interfaces?.keys() ?? [])]],
  ];
  const found: (string | null)[] = routers.map(() => null);
  for (const [announcers, marksOf] of ways) {
    const taken = new Set(found);
    const claims = routers.map((router, at) => {
      const ids = found[at]
        ? []
        : marksOf(router).map((mark) => new Set(announcers.get(mark)?.map((lsa) => lsa.router)));
      return ids.flatMap((own) => (own.size === 1 ? [...own] : [])).find((id) => !taken.has(id));
    });
    for (const [id, [at, rival]] of groupBy(claims.keys(), (one) => (claims[one] ? [claims[one]] : [])))
      if (rival === undefined) found[at] = id;
  }
  return found;
}

/** The same, and then by subnets: where just one end of a link is unknown, it is the router that the dump has there. */
export function identify({ routers, segments }: Expected, database: Database): (string | null)[] {
  const found = identifyRouters(routers, database.routers);
  const bySubnet = groupBy(database.adjacencies, ({ subnet }) => (subnet ? [subnet] : []));
  for (let more = true; more; ) {
    more = false;
    for (const { subnet, ends } of segments) {
      const open = ends.filter(({ router }) => !found[router]);
      if (open.length !== 1) continue;
      const ids = (bySubnet.get(subnet ?? '') ?? []).flatMap(routersOn).filter((id) => !found.includes(id));
      if (ids.length === 1) [found[open[0].router], more] = [ids[0], true];
    }
  }
  return found;
}

/** Takes the process in which most of these routers are. */
export function processWith(routers: readonly ExpectedRouter[]): ProcessChooser {
  const scoreOf = (captures: Capture[]) => {
    const lsas = captures.flatMap((capture) => capture.lsas.filter((lsa) => lsa.type === 'router'));
    return identifyRouters(routers, lsas).filter(Boolean).length;
  };
  return (processes) => {
    const [best, next] = [...processes]
      .map(([name, captures]) => ({ name, score: scoreOf(captures) }))
      .sort((a, b) => b.score - a.score);
    return best.score > next.score ? [best.name] : null;
  };
}
