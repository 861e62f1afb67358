import { type Diagnostic, error, warning } from '../network/diagnostics.ts';
import { areasByRouter, segmentsOf } from '../network/layout.ts';
import { type Lan, type Link, type LinkEnd, MAX_METRIC, type Network, type Router } from '../network/model.ts';
import { formatRate, listOf, plural } from '../network/wording.ts';
import { platformOf } from '../platforms/registry.ts';
import { assignAddresses, assignedAddressWarnings, type Completion } from './assign-addresses.ts';
import { groupBy } from './configs/ports.ts';
import type { Draft, DraftEnd, DraftLink, DraftPort, DraftRouter } from './draft.ts';
import { Interfaces } from './interfaces.ts';

export const DEFAULT_CAPACITY = 1000;
const EARTH_RADIUS_KM = 6371;
/** Light in fibre, at two thirds of its speed in a vacuum. */
const KM_PER_MS = 200;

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

function capacityOf({ capacity, likelyCapacity }: DraftLink | DraftPort): number {
  return capacity ?? likelyCapacity ?? DEFAULT_CAPACITY;
}

function delayOf({ delay, ends }: DraftLink, { routers }: Draft): number | null {
  return delay ?? delayBetween(routers[ends[0].router].location, routers[ends[1].router].location);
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

/** `far` is the router at the other end, or a number for the LAN. */
type CompleteEnd = (end: DraftEnd, far: number, capacity: number, address: string | null) => LinkEnd;

/** Every named interface is claimed before any name is made up. */
function endCompleter({ routers, links, lans }: Draft, interfaces: Interfaces[]): CompleteEnd {
  const ends = [...links.flatMap((link) => link.ends), ...lans.flatMap((lan) => lan.ports)];
  const named = new Map(
    ends.map((end) => [end, end.interface && interfaces[end.router].claim(end.interface, end.position)]),
  );
  return (end, far, capacity, address) => {
    const router = routers[end.router];
    const low = end.current.low ?? platformFor(router).defaultCost(capacity);
    return {
      router: end.router,
      interface: named.get(end) ?? interfaces[end.router].assign(end, { router: far }, routers.length),
      assigned: end.assigned ?? end.interface === null,
      ...(end.isNew && { isNew: true }),
      address,
      current: { high: router.isNew ? low : (end.current.high ?? low), low },
    };
  };
}

const atMaximum = ({ current }: LinkEnd) => Math.max(current.high, current.low) >= MAX_METRIC;

function completeLinks(draft: Draft, completeEnd: CompleteEnd, addresses: (string | null)[][]): Link[] {
  return draft.links.map((link, i) => {
    const { subnet: _, capacityByDefault, likelyCapacity, furtherAreas, ...rest } = link;
    const capacity = capacityOf(link);
    const [first, second] = link.ends.map((end, side) =>
      completeEnd(end, link.ends[1 - side].router, capacity, addresses[i][side]),
    );
    const secondary =
      link.secondary ??
      furtherAreas?.areas.map((area) => ({
        area,
        metric: [furtherAreas.metric[0] ?? first.current.low, furtherAreas.metric[1] ?? second.current.low] as [
          number,
          number,
        ],
      }));
    return {
      ...rest,
      ...(link.capacity === null && { capacityAssumed: true }),
      ...(secondary && { secondary }),
      area: link.area ?? draft.ospf.area ?? 0,
      ends: [first, second],
      capacity,
      delay: delayOf(link, draft) ?? 0,
      drained: link.drained || [first, second].some(atMaximum),
    };
  });
}

function completeLans(draft: Draft, completeEnd: CompleteEnd, addresses: (string | null)[][]): Lan[] {
  return draft.lans.map(({ subnet: _, ...lan }, i) => {
    const isNew = ({ router }: DraftPort) => draft.routers[router].isNew;
    const ports = lan.ports.map((port, side) => {
      // With no saved configs, not even the other routers' addresses are known.
      const joinsBlind = draft.current === null && isNew(port) && !port.stated && !lan.ports.every(isNew);
      const capacity = capacityOf(port);
      const end = completeEnd(port, draft.routers.length + i, capacity, addresses[i][side]);
      return {
        ...end,
        capacity,
        ...((port.capacity === null || port.capacityAssumed) && { capacityAssumed: true }),
        ...((port.addressAssigned || joinsBlind) && { addressAssigned: true }),
        locked: port.locked,
        drained: port.drained || atMaximum(end),
        ...(port.down && { down: true }),
      };
    });
    return { ...lan, area: lan.area ?? draft.ospf.area ?? 0, ports };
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
  const nameOf = ({ router }: DraftEnd) => draft.routers[router].name;
  const links = draft.links.map((link) => ({ ...link, name: link.ends.map(nameOf).join(':') }));
  const ports = draft.lans.flatMap((lan) =>
    lan.ports.map((port) => ({ ...port, name: `${nameOf(port)}:${lan.name}` })),
  );
  const all = [...links, ...ports];
  const about = (code: string, group: typeof all, lack: string, hint: string) => {
    if (group.length === 0) return [];
    const message = `${plural(group.length, 'link has', 'links have')} ${lack}: ${listOf(group.map(({ name }) => name))}.`;
    return [warning(code, message, { position: group[0].position, hint })];
  };
  const assumed = groupBy(all, (link) => (link.capacity === null ? [capacityOf(link)] : []));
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
      links.filter((link) => draft.objective.kind === 'sla' && delayOf(link, draft) === null),
      'no delay, so the SLA objective counts 0 ms',
      'State "delay" on the link, or "lat" and "lon" on its routers.',
    ),
  ];
}

/** Fills what the inventory and the saved configs leave open, from pools and defaults. */
export function completeTopology(completion: Completion): Pick<Network, 'routers' | 'links' | 'lans'> {
  const { draft, configs, diagnostics } = completion;
  checkPlatformMix(completion);
  const addresses = assignAddresses(completion);
  const interfaces = draft.routers.map((router) => {
    const configured = router.platformAtFault || (draft.current !== null && !router.isNew);
    const ports = new Interfaces(router, platformFor(router), configured, diagnostics);
    if (configured) ports.avoid(configs.get(router.name)?.facts.interfaces ?? []);
    return ports;
  });
  const routers = draft.routers.map((router, i) => ({
    ...completeRouter(router, interfaces[i], addresses.loopbacks[i], diagnostics),
    area: router.area ?? draft.ospf.area ?? 0,
  }));
  const completeEnd = endCompleter(draft, interfaces);
  const links = completeLinks(draft, completeEnd, addresses.links);
  const lans = completeLans(draft, completeEnd, addresses.lans);
  diagnostics.push(...assignedAddressWarnings(draft, lans));
  const areas = areasByRouter(routers.length, segmentsOf({ routers, links, lans, exits: [] }));
  for (const [i, router] of routers.entries()) router.area = draft.routers[i].area ?? areas[i][0] ?? router.area;
  return { routers, links, lans };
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
