import { type Diagnostic, error, type Position, warning } from '../network/diagnostics.ts';
import { type Link, type LinkEnd, MAX_METRIC, type Router } from '../network/model.ts';
import { formatRate, listOf, plural } from '../network/wording.ts';
import { platformOf } from '../platforms/registry.ts';
import { endAddresses, Pool, spanOf } from './addresses.ts';
import { groupBy } from './configs/ports.ts';
import type { Draft, DraftLink, DraftRouter, StoredConfig } from './draft.ts';
import { Interfaces } from './interfaces.ts';

export const DEFAULT_CAPACITY = 1000;
const EARTH_RADIUS_KM = 6371;
/** Light in fibre, at two thirds of its speed in a vacuum. */
const KM_PER_MS = 200;

export interface Completion {
  draft: Draft;
  configs: ReadonlyMap<string, StoredConfig>;
  /** Where the inventory states each pool, or else the routers or links that draw on it. */
  poolPositions: Record<keyof Draft['addressing'], Position | undefined>;
  diagnostics: Diagnostic[];
}

function platformFor(router: DraftRouter) {
  return platformOf(router.platform ?? 'junos');
}

/** Along the great circle, to the microsecond. */
function delayBetween(from: Router['location'], to: Router['location']): number | null {
  if (!from || !to) return null;
  const radians = Math.PI / 180;
  const haversine = (degrees: number) => Math.sin((degrees * radians) / 2) ** 2;
  const chord =
    haversine(to.lat - from.lat) +
    Math.cos(from.lat * radians) * Math.cos(to.lat * radians) * haversine(to.lon - from.lon);
  const km = 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, chord)));
  return Math.round((km / KM_PER_MS) * 1000) / 1000;
}

function capacityOf({ capacity, likelyCapacity }: DraftLink): number {
  return capacity ?? likelyCapacity ?? DEFAULT_CAPACITY;
}

function delayOf({ delay, ends }: DraftLink, { routers }: Draft): number | null {
  return delay ?? delayBetween(routers[ends[0].router].location, routers[ends[1].router].location);
}

/** Loopbacks by router and subnets by link, from the pools where nothing else gives one. */
function assignAddresses({ draft, configs, poolPositions, diagnostics }: Completion) {
  const { routers, links, addressing } = draft;
  const taken = [
    ...routers.map(({ loopback }) => loopback),
    ...links.map(({ subnet }) => subnet),
    ...[...configs.values()].flatMap(({ facts }) =>
      facts.interfaces.flatMap(({ addresses, vrf, kind }) => (vrf || kind === 'management' ? [] : addresses)),
    ),
  ].flatMap((prefix) => (prefix ? [spanOf(prefix)] : []));

  const draw = (key: keyof typeof addressing, noun: string, names: (string | null)[]) => {
    const drawn = names.map((): string | null => null);
    for (const prefix of addressing[key]) {
      const pool = new Pool(prefix, key === 'links' ? 2 : 1, taken);
      for (const [i, name] of names.entries()) drawn[i] ??= name && pool.take(name);
    }
    const left = names.filter((name, i) => name && !drawn[i]).length;
    if (left > 0) {
      const message = `The pool ${addressing[key][0]} is exhausted, which leaves ${plural(left, noun)} with no address.`;
      const hint = `Give addressing.${key} a larger pool, with a shorter prefix.`;
      diagnostics.push(error('pool-exhausted', message, { position: poolPositions[key], hint }));
    }
    return drawn;
  };

  const wanting = routers.map(({ name, loopback, isNew }) => (loopback || (configs.has(name) && !isNew) ? null : name));
  const loopbacks = draw('loopbacks', 'router', wanting);
  for (const loopback of loopbacks) if (loopback) taken.push(spanOf(loopback));
  const pairs = links.map(({ subnet, ends }) => {
    if (subnet || ends.some(({ address, unnumbered }) => address || unnumbered)) return null;
    const names = ends.map(({ router }) => routers[router].name);
    return names.sort().join(' ');
  });
  return { loopbacks, subnets: draw('links', 'link', pairs).map((address) => address && `${address}/31`) };
}

function addressesOf({ ends, subnet }: DraftLink, drawn: string | null): (string | null)[] {
  const known = ends.map(({ address }) => address);
  const prefix = known[0] ?? known[1] ?? subnet ?? drawn;
  const free = prefix ? endAddresses(prefix).filter((address) => !known.includes(address)) : [];
  return ends.map(({ address, unnumbered }) => (unnumbered ? null : (address ?? free.shift() ?? null)));
}

function completeRouter(
  router: DraftRouter,
  ports: Interfaces,
  drawn: string | null,
  faults: Diagnostic[],
): Omit<Router, 'area'> {
  const { platformByDefault, platformAtFault, edgePositions, ...rest } = router;
  const platform = platformFor(router);
  const maxPaths = router.maxPaths ?? platform.maxPaths;
  if (maxPaths > platform.maxPaths && !platformAtFault) {
    const message = `${router.name} has max_paths ${maxPaths}, but mtrgen sets up ${platform.name} for at most ${platform.maxPaths}.`;
    faults.push(error('invalid-value', message, { position: router.position }));
  }
  const edge = router.edge.map((name, i) => ports.claim(name, edgePositions?.[i] ?? router.position));
  return { ...rest, platform: platform.name, loopback: router.loopback ?? drawn, edge, maxPaths };
}

function completeLinks(draft: Draft, interfaces: Interfaces[], subnets: (string | null)[]): Link[] {
  // Every named interface is claimed before any name is made up.
  const named = draft.links.map(({ ends }) =>
    ends.map((end) => end.interface && interfaces[end.router].claim(end.interface, end.position)),
  );
  return draft.links.map((link, i) => {
    const { subnet: _, capacityByDefault, likelyCapacity, ...rest } = link;
    const capacity = capacityOf(link);
    const addresses = addressesOf(link, subnets[i]);
    const [first, second] = link.ends.map((end, side): LinkEnd => {
      const router = draft.routers[end.router];
      const low = end.current.low ?? platformFor(router).defaultCost(capacity);
      return {
        router: end.router,
        interface: named[i][side] ?? interfaces[end.router].assign(end, link.ends[1 - side], draft.routers.length),
        assigned: end.assigned ?? named[i][side] === null,
        ...(end.isNew && { isNew: true }),
        address: addresses[side],
        current: { high: router.isNew ? low : (end.current.high ?? low), low },
      };
    });
    const atMaximum = [first, second].some(({ current }) => Math.max(current.high, current.low) >= MAX_METRIC);
    const drained = link.drained || atMaximum;
    const assumed = link.capacity === null && { capacityAssumed: true };
    return {
      ...rest,
      ...assumed,
      area: link.area ?? draft.ospf.area ?? 0,
      ends: [first, second],
      capacity,
      delay: delayOf(link, draft) ?? 0,
      drained,
    };
  });
}

function checkPlatformMix({ draft: { routers, current, topologies }, diagnostics }: Completion): void {
  if (topologies === 1) return;
  const bird = routers.filter(({ platform }) => platform === 'bird');
  const others = routers.filter(({ platform, platformAtFault, isNew }) =>
    platform ? platform !== 'bird' : !platformAtFault && (!current || isNew),
  );
  if (bird.length === 0 || others.length === 0) return;
  const names = (group: DraftRouter[]) =>
    listOf(
      group.map(({ name }) => name),
      3,
    );
  const message = `BIRD (${names(bird)}) cannot share a high topology with Junos or IOS (${names(others)}).`;
  const hint =
    'BIRD runs two OSPF instances (RFC 6549); the others run two topologies in one (RFC 4915). With "topologies: 1" they can mix.';
  const { position } = (bird.length <= others.length ? bird : others)[0];
  diagnostics.push(error('mixed-platforms', message, { position, hint }));
}

/** What had to be assumed about links, which is worth saying only once the inventory has no faults. */
export function assumptions(draft: Draft): Diagnostic[] {
  const about = (code: string, links: DraftLink[], lack: string, hint: string) => {
    if (links.length === 0) return [];
    const names = links.map(({ ends }) => ends.map(({ router }) => draft.routers[router].name).join(':'));
    const message = `${plural(links.length, 'link has', 'links have')} ${lack}: ${listOf(names)}.`;
    return [warning(code, message, { position: links[0].position, hint })];
  };
  const assumed = groupBy(draft.links, (link) => (link.capacity === null ? [capacityOf(link)] : []));
  return [
    ...[...assumed].flatMap(([capacity, links]) =>
      about(
        'assumed-capacity',
        links,
        `no capacity, so ${formatRate(capacity)} is assumed`,
        'State "capacity" on the link, or under "defaults".',
      ),
    ),
    ...about(
      'missing-delay',
      draft.links.filter((link) => draft.objective.kind === 'sla' && delayOf(link, draft) === null),
      'no delay, so the SLA objective counts 0 ms',
      'State "delay" on the link, or "lat" and "lon" on its routers.',
    ),
  ];
}

/** Fills what the inventory and the saved configs leave open, from pools and defaults. */
export function completeTopology(completion: Completion): { routers: Router[]; links: Link[] } {
  const { draft, configs, diagnostics } = completion;
  checkPlatformMix(completion);
  const { loopbacks, subnets } = assignAddresses(completion);
  const interfaces = draft.routers.map((router) => {
    const configured = router.platformAtFault || (draft.current !== null && !router.isNew);
    const ports = new Interfaces(router, platformFor(router), configured, diagnostics);
    if (configured) ports.avoid(configs.get(router.name)?.facts.interfaces ?? []);
    return ports;
  });
  const routers = draft.routers.map((router, i) => ({
    ...completeRouter(router, interfaces[i], loopbacks[i], diagnostics),
    area: router.area ?? draft.ospf.area ?? 0,
  }));
  return { routers, links: completeLinks(draft, interfaces, subnets) };
}

/** For each router, the first router of the connected part that it is in. */
export function partsOf(routerCount: number, links: readonly Link[]): number[] {
  const parents = Array.from({ length: routerCount }, (_, router) => router);
  const find = (start: number) => {
    let router = start;
    while (parents[router] !== router) router = parents[router] = parents[parents[router]];
    return router;
  };
  for (const { ends } of links) {
    const [a, b] = ends.map(({ router }) => find(router));
    parents[Math.max(a, b)] = Math.min(a, b);
  }
  return parents.map((_, router) => find(router));
}

export function disconnection(routers: readonly Router[], parts: number[]): Diagnostic[] {
  const sizes = parts.map(() => 0);
  for (const part of parts) sizes[part]++;
  const largest = sizes.indexOf(Math.max(...sizes));
  const apart = routers.filter((_, router) => parts[router] !== largest);
  if (apart.length === 0) return [];
  const message = `No link joins ${listOf(apart.map(({ name }) => name))} to the rest of the network.`;
  return [warning('disconnected', message, { position: apart[0].position, hint: 'Check for a missing link.' })];
}
