import { parseDscp } from '../../../network/dscp.ts';
import type {
  ClassifierFacts,
  Finding,
  InterfaceFacts,
  OspfInterface,
  OspfProcess,
  RouterFacts,
  SavedConfig,
} from '../../facts.ts';
import { ParseCache } from '../../parse-cache.ts';
import { marks } from '../syntax/blocks.ts';
import { type Statement, select, setting } from '../syntax/parse.ts';
import { areaFacts } from './areas.ts';
import { carriedKinds, ownedKinds } from './carried.ts';
import { type Device, kindOf } from './interfaces.ts';
import { type Entry, entryFor, entryForAddress, type Instance } from './ospf.ts';
import { isGlobal } from './protocols.ts';
import { type BirdRouter, highEntry, readRouter } from './router.ts';
import { operatorRoutes } from './routes.ts';

const UNITS = new Map([
  ['bit', 1],
  ['kbit', 1e3],
  ['mbit', 1e6],
  ['gbit', 1e9],
]);

function queueFacts({ blocks }: BirdRouter, name: string): Pick<InterfaceFacts, 'queuePercent' | 'shaperRate'> {
  const line = blocks
    .get('queue')
    ?.lines.find((text) => text.includes(` dev ${name} `) && /classid \w+:20 /.test(text));
  const [rate, ceiling] = ['rate', 'ceil'].map((word) => {
    const [, size, unit] = new RegExp(` ${word} (\\d+)(\\w+)`).exec(line ?? '') ?? [];
    return Number(size) * (UNITS.get(unit) ?? Number.NaN);
  });
  return {
    queuePercent: Math.round((100 * rate) / ceiling) || null,
    ...(ceiling > 0 && { shaperRate: ceiling / 1e6 }),
  };
}

function interfaceFacts(router: BirdRouter, device: Device): InterfaceFacts {
  const { name, peers, bandwidth, up, vrf, line } = device;
  const low = vrf === null ? router.low : null;
  const high = highEntry(router, name);
  const ospfOf = (entry: Entry): OspfInterface => ({
    process: null,
    area: entry.area,
    passive: entry.stub || name === 'lo',
    pointToPoint: entry.pointToPoint,
    ...(entry.multipoint && { multipoint: true }),
    cost: entry.cost,
    costGuessed: false,
    topologyCosts: new Map(router.high && high ? [[router.high.topology, high.cost]] : []),
    adjacency: entry.adjacency,
  });
  const entry = entryFor(low, device);
  const addresses = [...new Set([...peers.keys(), ...device.addresses])];
  const entries = addresses.map((address) => [address, entryForAddress(low, device, address)] as const);
  return {
    name,
    addresses,
    ...(peers.size === 1 && { peer: peers.get(addresses[0]) }),
    bandwidth,
    up,
    vrf,
    position: { file: router.tree.file, line: entry?.statement.line ?? line },
    kind: kindOf(name),
    unnumbered: null,
    ospf: entry ? ospfOf(entry) : null,
    ...(entries.some(([, own]) => own !== entry) && {
      ospfByAddress: new Map(entries.flatMap(([address, own]) => (own ? [[address, ospfOf(own)]] : []))),
    }),
    ...queueFacts(router, name),
  };
}

function otherIgps({ tree }: BirdRouter): RouterFacts['otherIgps'] {
  return select(tree.statements, 'protocol').flatMap((protocol) => {
    const [, kind, variant] = protocol.words;
    const name = kind === 'babel' ? 'Babel' : kind === 'rip' && variant !== 'ng' && 'RIP';
    return name ? { name, position: { file: tree.file, line: protocol.line } } : [];
  });
}

function classifierFacts({ blocks, high }: BirdRouter): ClassifierFacts | null {
  const lines = blocks.get('classifier')?.lines ?? [];
  const rule = lines.find((line) => line.includes(' mark set ') && line.includes(' dscp '));
  if (!rule || !high) return null;
  const members = (key: string) => new RegExp(`${key} (\\{[^}]*\\}|\\S+)`).exec(rule)?.[1].match(/[\w.-]+/g);
  return {
    topology: high.topology,
    dscp: (members('dscp') ?? []).flatMap((word) => parseDscp(word) ?? []).sort((a, b) => a - b),
    interfaces: members('iifname') ?? 'all',
  };
}

function findings({ tree, low, blocks }: BirdRouter): Finding[] {
  const found: Finding[] = [];
  const add = (kind: Finding['kind'], statements: Statement[]) => {
    for (const { line } of statements.slice(0, 1)) found.push({ kind, position: { file: tree.file, line } });
  };
  const inside = (parents: Statement[], ...words: string[]) => parents.flatMap(({ body }) => select(body, ...words));
  const notOff = ({ words }: Statement) => !['no', 'off', 'none'].includes(words[1]);
  const areas = low?.areas.map(({ statement }) => statement) ?? [];
  const channel = low && setting(low.statement, 'ipv4');
  const own = blocks.get('routes');
  const theirs = tree.statements.filter(({ start }) => !own || start < own.start || start >= own.end);
  const routes = inside(select(theirs, 'protocol', 'static').filter(isGlobal), 'route');
  add('bgp', select(theirs, 'protocol', 'bgp'));
  add(
    'static',
    routes.filter(({ words }) => !words[1]?.includes(':')),
  );
  add('mpls', select(tree.statements, 'mpls'));
  add('redistribution', select(channel?.body ?? [], 'export').filter(notOff));
  add(
    'summary',
    inside(areas, 'networks').filter(({ body }) => body?.length),
  );
  // A stubnet is carried into the high instance, where a default route would hide the fallback.
  add('default-route', inside(areas, 'stubnet', '0.0.0.0/0'));
  add('virtual-link', inside(areas, 'virtual'));
  add('stub-area', low?.areas.flatMap(({ type, statement }) => (type === 'normal' ? [] : statement)) ?? []);
  return found;
}

function processFacts({ values }: BirdRouter, { routerId, overloaded, maxPaths, areas }: Instance): OspfProcess {
  const own = areas
    .map((area) => areaFacts(values, area))
    .filter(({ type, ranges }) => type !== 'normal' || ranges.length);
  return { id: null, routerId, overloaded, maxPaths, ...(own.length > 0 && { areas: own }) };
}

function routeFacts(router: BirdRouter): Pick<RouterFacts, 'routes'> {
  const owned = ownedKinds(router);
  const routes = { ...operatorRoutes(router), carried: carriedKinds(router), ...(owned.length > 0 && { owned }) };
  return Object.values(routes).some((list) => list.length > 0) ? { routes } : {};
}

function readFacts(router: BirdRouter): RouterFacts {
  const { tree, low, high, others } = router;
  const stated = select(tree.statements, 'hostname').at(-1)?.words[1]?.replaceAll('"', '');
  const topologies = [...(high ? [{ ...high, name: high.topology }] : []), ...others];
  return {
    hostname: stated ?? marks(tree, 'backup')[0]?.words[0] ?? null,
    interfaces: [...router.devices.values()].map((device) => interfaceFacts(router, device)),
    processes: low ? [processFacts(router, low)] : [],
    topologies: topologies.map(({ name, id, statement }) => ({
      name,
      mtId: id,
      position: { file: tree.file, line: statement.line },
    })),
    classifier: classifierFacts(router),
    findings: findings(router),
    ...routeFacts(router),
    otherIgps: otherIgps(router),
  };
}

const routers = new ParseCache<BirdRouter>();

export function interfaceNames({ facts }: SavedConfig): string[] {
  return facts.interfaces.map(({ name }) => name);
}

export function routerOf(config: SavedConfig): BirdRouter {
  return routers.get(config, () => readRouter(config.file, config.text, interfaceNames(config)));
}

export function parse(file: string, text: string, assumed: readonly string[] = []): SavedConfig {
  const router = readRouter(file, text, assumed);
  const config: SavedConfig = { platform: 'bird', file, text, facts: readFacts(router) };
  routers.set(config, router);
  return config;
}
