// A database's links and LANs, with interfaces and capacities from flags or saved configs.
import { Netmask } from 'netmask';
import { type Diagnostic, warning } from '../../network/diagnostics.ts';
import { DEFAULT_HIGH_CLASS, MAX_METRIC } from '../../network/model.ts';
import { formatRate, listOf, plural } from '../../network/wording.ts';
import type { InterfaceFacts } from '../../platforms/facts.ts';
import { parseSubnet, spanOf } from '../addresses.ts';
import { DEFAULT_CAPACITY } from '../complete.ts';
import { type ActivePort, describes, groupBy, isActive, portsOf, withoutLength } from '../configs/ports.ts';
import { type LinkWithPorts, withLikelySpeeds } from '../configs/speeds.ts';
import type { Adjacency, Side } from '../lsdb/adjacencies.ts';
import { type Database, highMetricOf, routersOn } from '../lsdb/database.ts';
import type { Routers } from './lsdb-routers.ts';
import type { Sketch, SketchLan, SketchLink, SketchPort } from './sketch.ts';

export interface CapacityOptions {
  /** Mbit/s, where nothing else gives one. */
  capacity?: number;
  /** Mbit/s. Each capacity is then this over the cost. */
  referenceBandwidth?: number;
}

/** Each link that forms adjacencies in further areas (RFC 5185), with those. They share its subnet or addresses. */
function withSecondary(adjacencies: Adjacency[]): Map<Adjacency, Adjacency[]> {
  const primaries = new Map<Adjacency, Adjacency[]>();
  const isSame = (first: Adjacency, next: Adjacency) =>
    first.area !== next.area &&
    next.sides.length === 2 &&
    (next.subnet
      ? next.subnet === first.subnet
      : next.sides.some(({ address }) => address && first.sides.some((side) => side.address === address)));
  for (const group of groupBy(adjacencies, (one) => [String(routersOn(one).sort())]).values()) {
    // Only the primary one is announced with its subnet.
    for (const next of group.toSorted((a, b) => Number(!a.subnet) - Number(!b.subnet))) {
      const first = group.find((one) => primaries.has(one) && isSame(one, next));
      if (first) primaries.get(first)?.push(next);
      else primaries.set(next, []);
    }
  }
  return primaries;
}

/** The subnets that an inventory accepts: none may overlap another, or a loopback. */
function usableSubnets(adjacencies: Adjacency[], { sketched }: Routers): Set<string> {
  const subnets = adjacencies.flatMap(({ subnet }) => (subnet && parseSubnet(subnet) === subnet ? subnet : []));
  const spans = [...subnets, ...sketched.flatMap(({ loopback }) => loopback ?? [])]
    .map((prefix) => ({ prefix, ...spanOf(prefix) }))
    .sort((a, b) => a.first - b.first || b.last - a.last);
  const usable = new Set(subnets);
  for (const [at, { prefix, last }] of spans.entries()) if (spans[at + 1]?.first <= last) usable.delete(prefix);
  return usable;
}

/** The topology on the most links, or mtrgen's usual one if it is on any. */
function highMtId(sides: Side[], configured: number | undefined): number | undefined {
  const usual = configured ?? DEFAULT_HIGH_CLASS.mtId;
  if (sides.some((side) => highMetricOf(side, usual))) return usual;
  if (configured !== undefined) return undefined;
  // Lower ones are for multicast and management (RFC 4915 §3.7).
  const counts = groupBy(sides, ({ topologies }) => [...(topologies?.keys() ?? [])].filter((mtId) => mtId >= 32));
  return [...counts].sort(([, a], [, b]) => b.length - a.length)[0]?.[0];
}

/** Finds a side's interface in its router's config: by address or subnet, or as the only unnumbered one that fits. */
function interfaceFinder({ configs, sketched, indexOf }: Routers) {
  const ports = new Map([...configs].map(([id, config]) => [id, portsOf(id, config).filter(isActive)]));
  const taken = new Set<InterfaceFacts>();
  return (adjacency: Adjacency, side: Side): ActivePort | null => {
    const own = ports.get(side.router) ?? [];
    const far = routersOn(adjacency).find((id) => id !== side.router) as string;
    const farAddresses = ports.get(far)?.flatMap(({ facts }) => facts.addresses.map(withoutLength)) ?? [];
    const unnumbered = own.filter(({ facts }) => facts.unnumbered !== null && !taken.has(facts));
    const [found] =
      [
        own.filter(({ facts }) => facts.addresses.some((address) => withoutLength(address) === side.address)),
        own.filter(({ subnets }) => subnets.includes(adjacency.subnet ?? '')),
        own.filter(({ facts: { peer } }) => peer && [far, ...farAddresses].includes(withoutLength(peer))),
        own.filter(
          ({ subnets }) =>
            !side.address && subnets.some((one) => farAddresses.some((address) => new Netmask(one).contains(address))),
        ),
        unnumbered.filter((port) => describes(port, sketched[indexOf.get(far) as number].name)),
        unnumbered.filter(({ facts }) => !adjacency.subnet && facts.ospf.cost === side.metric),
      ].find(({ length }) => length === 1) ?? [];
    if (found) taken.add(found.facts);
    return found ?? null;
  };
}

/** What a plan assumes where configs show no speed. It reads them only if every router has one. */
function likelySpeeds(
  found: (ActivePort | null)[][],
  { configs, sketched }: Routers,
): Map<ActivePort | null, number | undefined> {
  if (configs.size < sketched.length) return new Map();
  const hops = found.flatMap((ports) => (ports.length === 2 ? [ports] : ports.map((port) => [port])));
  const links = withLikelySpeeds<LinkWithPorts>(hops.map((ports) => ({ ports })));
  return new Map(
    links.flatMap(({ ports, likelySpeed }) => ports.map((port) => [port, port ? likelySpeed : undefined])),
  );
}

function assumptions(
  all: Adjacency[],
  ports: SketchPort[][],
  routers: Routers,
  mtId: number | undefined,
): Diagnostic[] {
  const nameOf = (id: string) => routers.sketched[routers.indexOf.get(id) as number].name;
  const about = (
    code: string,
    test: (one: Adjacency, own: SketchPort[]) => unknown,
    say: (listed: string, count: number) => string,
    hint?: string,
  ) => {
    const found = all.filter((one, at) => test(one, ports[at]));
    const listed = listOf([...new Set(found.map((one) => routersOn(one).map(nameOf).join(' – ')))]);
    return found.length
      ? [warning(code, say(listed, found.length), { position: found[0].sides[0].position, hint })]
      : [];
  };
  const unknownOf = (own: SketchPort[]) => {
    const unknown = own.filter(({ guessed }) => guessed?.capacity);
    return own.length === 2 && unknown.length < 2 ? [] : unknown;
  };
  const speeds = [...new Set(ports.flatMap(unknownOf).map(({ capacity }) => formatRate(capacity)))];
  return [
    ...about(
      'capacity-assumed',
      (_, own) => unknownOf(own).length,
      (_, count) =>
        `A dump has no capacities. A plan assumes ${speeds.join(' or ')} for ${plural(count, 'link or LAN', 'links and LANs')}.`,
      'Add "capacity" in the inventory, or give --capacity, --reference-bandwidth or --configs.',
    ),
    ...about(
      'link-guessed',
      ({ pairingGuessed }) => pairingGuessed,
      (listed) =>
        `Nothing shows which costs of parallel links belong together, so equal ones are paired, then the rest in order: ${listed}.`,
    ),
    ...about(
      'drained',
      ({ sides }) => sides.some(({ metric }) => metric === MAX_METRIC),
      (listed) => `Links are drained, and a plan leaves their metrics alone: ${listed}.`,
    ),
    ...about(
      'metric-assumed',
      ({ sides }) => sides.some(({ metric }) => metric === 0),
      (listed) => `A cost of 0 is written as 1 on ${listed}.`,
    ),
    ...about(
      'metric-assumed',
      ({ sides }) => mtId !== undefined && sides.some((side) => !highMetricOf(side, mtId)),
      (listed) => `The dump shows no cost in the high topology on ${listed}. The ordinary one is assumed.`,
    ),
    ...about(
      'topology-assumed',
      ({ sides }) => mtId !== undefined && !routers.configs.size && sides.some((side) => highMetricOf(side, mtId)),
      () =>
        `The dump has a second topology, taken to be the high one (MT-ID ${mtId}). Check its name and code points under "classes".`,
    ),
  ];
}

function linkOf(ports: SketchPort[], further: Adjacency[]): SketchLink {
  const both = <T>(read: (port: SketchPort) => T): [T, T] => [read(ports[0]), read(ports[1])];
  const known = ports.filter(({ guessed }) => !guessed?.capacity).map(({ capacity }) => capacity);
  return {
    routers: both(({ router }) => router),
    interfaces: both((port) => port.interface),
    capacity: known.length ? Math.min(...known) : ports[0].capacity,
    metric: both(({ metric }) => metric as number),
    highMetric: ports[0].highMetric === undefined ? undefined : both(({ highMetric }) => highMetric as number),
    secondary: further.length
      ? further.map(({ area, sides }) => ({ area, metric: [sides[0].metric, sides[1].metric] }))
      : undefined,
    guessed: { capacity: !known.length, metric: false },
  };
}

/** A transit network of two routers is a link. */
export function sketchSegments(
  database: Database,
  routers: Routers,
  options: CapacityOptions,
  diagnostics: Diagnostic[],
): Pick<Sketch, 'links' | 'lans' | 'high'> {
  const indexOf = ({ router }: Side) => routers.indexOf.get(router) as number;
  const ordered = database.adjacencies
    .map((one) => ({ ...one, sides: one.sides.toSorted((a, b) => indexOf(a) - indexOf(b)) }))
    .sort((a, b) => indexOf(a.sides[0]) - indexOf(b.sides[0]) || indexOf(a.sides[1]) - indexOf(b.sides[1]));
  const secondary = withSecondary(ordered);
  const all = [...secondary.keys()];
  const subnets = usableSubnets(all, routers);
  const mtId = highMtId(
    all.flatMap(({ sides }) => sides),
    routers.high?.mtId,
  );
  const findInterface = interfaceFinder(routers);
  const [links, lans]: [SketchLink[], SketchLan[]] = [[], []];

  const interfaces = all.map((adjacency) => adjacency.sides.map((side) => findInterface(adjacency, side)));
  const likely = likelySpeeds(interfaces, routers);
  const ports = all.map((adjacency, index) => {
    const { area, sides } = adjacency;
    const found = interfaces[index].map((port) => port?.facts);
    const speeds = found.flatMap((facts) => facts?.bandwidth ?? []);
    const own = sides.map((side, at): SketchPort => {
      const metric = Math.max(1, side.metric);
      const shown = sides.length === 2 && speeds.length ? Math.min(...speeds) : found[at]?.bandwidth;
      const byCost =
        options.referenceBandwidth && metric < MAX_METRIC ? options.referenceBandwidth / metric : undefined;
      const capacity = shown ?? byCost ?? options.capacity;
      return {
        router: indexOf(side),
        interface: found[at]?.name,
        capacity: capacity ?? likely.get(interfaces[index][at]) ?? DEFAULT_CAPACITY,
        metric,
        highMetric: mtId === undefined ? undefined : highMetricOf(side, mtId) || metric,
        guessed: { capacity: capacity === undefined, metric: false },
      };
    });
    const subnet = adjacency.subnet && subnets.has(adjacency.subnet) ? adjacency.subnet : undefined;
    if (sides.length > 2) lans.push({ area, subnet, ports: own });
    else links.push({ ...linkOf(own, secondary.get(adjacency) ?? []), area, subnet });
    return own;
  });
  diagnostics.push(...assumptions(all, ports, routers, mtId));
  const isUsual = mtId === undefined || mtId === DEFAULT_HIGH_CLASS.mtId;
  return { links, lans, high: isUsual ? undefined : { ...DEFAULT_HIGH_CLASS, mtId } };
}
