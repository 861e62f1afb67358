import { parseArea } from '../../../network/area.ts';
import type {
  ClassifierFacts,
  Finding,
  InterfaceFacts,
  OspfInterface,
  RouterFacts,
  StageFacts,
  TopologyFacts,
} from '../../facts.ts';
import { inetPath, pattern, splitUnit } from '../syntax/paths.ts';
import { type Node, unitsOf } from '../syntax/tree.ts';
import { adjacencyOf } from './adjacency.ts';
import { areasOf } from './areas.ts';
import { routeFactsOf, sourcesOf } from './carried.ts';
import { commitFacts } from './commit.ts';
import { balancesLoad, MAX_PATHS } from './ecmp.ts';
import { classifiedIn, codePointsOf, filterNode, inputFilters } from './filters.ts';
import { hiddenAt } from './hidden.ts';
import { addressesOf, kindOf, peerOf } from './interfaces.ts';
import { isShared, type Ospf, type OspfEntry, ospfOf } from './ospf.ts';
import { fallbackPath, fallbackYields, isOurs } from './ownership.ts';
import { bundleOf } from './ports.ts';
import { positionOf, type Router } from './router.ts';

const FINDINGS: [Finding['kind'], string][] = [
  ['bgp', 'protocols bgp group'],
  ['static', 'routing-options static route *'],
  ['static', 'routing-options rib inet.0 static route *'],
  ['redistribution', 'protocols ospf export'],
  ['summary', 'protocols ospf area * area-range'],
  ['summary', 'protocols ospf area * nssa area-range'],
  ['mpls', 'protocols ldp interface'],
  ['mpls', 'protocols mpls interface'],
  ['mpls', 'protocols ospf source-packet-routing'],
  ['te-tunnel', 'protocols mpls label-switched-path'],
  ['te-tunnel', 'protocols source-packet-routing source-routing-path'],
  ['virtual-link', 'protocols ospf area * virtual-link'],
  ['stub-area', 'protocols ospf area * stub'],
  ['stub-area', 'protocols ospf area * nssa'],
];

const OTHER_IGPS = [
  ['IS-IS', 'isis', 'interface'],
  ['RIP', 'rip', 'group'],
  ['OSPFv3', 'ospf3', 'area'],
];

function ospfFacts(router: Router, ospf: Ospf, name: string, entry: OspfEntry): OspfInterface {
  const { node } = entry;
  const { cost, guessed, automatic } = ospf.costOf(name, entry);
  const costs = ospf
    .topologies()
    .filter((topology) => ![node, ospf.node].some((place) => place?.has('topology', topology, 'disable')))
    .map((topology) => ({ topology, ...ospf.costOf(name, entry, topology) }));
  const followers = costs.filter((other) => other.automatic).map(({ topology }) => topology);
  const secondaryAreas = ospf
    .secondaryEntries(name)
    // Such an entry takes nothing from the first one, so with no metric it has the automatic cost.
    .map((other) => ({
      area: parseArea(other.area) ?? 0,
      cost: ospf.costOf(name, other).cost,
      position: positionOf(router, other.node),
    }));
  const type = node.value('interface-type');
  return {
    process: null,
    area: parseArea(entry.area) ?? 0,
    passive: node.has('passive'),
    pointToPoint: type ? type === 'p2p' : /^(?:so|se|[et][13]|gr|ip)-|^st\d/.test(name),
    ...(type?.startsWith('p2mp') && { multipoint: true }),
    cost,
    costGuessed: guessed,
    topologyCosts: new Map(costs.map((other) => [other.topology, other.cost])),
    ...(guessed && automatic && { automatic: { reference: ospf.reference, topologies: followers } }),
    ...(secondaryAreas.length > 0 && { secondaryAreas }),
    adjacency: adjacencyOf(router, name, entry),
  };
}

function inDefaultTopology(entry: OspfEntry | undefined): OspfEntry | undefined {
  return entry?.node.has('topology', 'default', 'disable') ? undefined : entry;
}

function ospfByAddress(router: Router, ospf: Ospf, name: string): Map<string, OspfInterface> {
  const found = new Map<string, OspfInterface>();
  for (const address of addressesOf(router.active, name)) {
    const entry = inDefaultTopology(ospf.runningEntry(name, address));
    if (entry) found.set(address, ospfFacts(router, ospf, name, entry));
  }
  return found;
}

function whyOff(router: Router, ospf: Ospf, name: string): string | undefined {
  if (ospf.ports.instanceOf(name) !== null) return undefined;
  const entry = ospf.entryFor(name);
  if (entry) return entry.node.has('disable') ? 'its OSPF entry is disabled' : 'it is left out of the default topology';
  if (!router.written.find(['protocols', 'ospf', 'area', '*', 'interface', name]).length) return undefined;
  return router.active.has('protocols', 'ospf', 'disable') ? 'OSPF is disabled' : 'its OSPF entry is deactivated';
}

/** A bundle whose members are all deactivated has none in force, which alone would not show that it is down. */
function isPortUp({ written }: Router, { ports }: Ospf, name: string): boolean {
  const isEmpty = name.startsWith('ae') && ports.membersOf(name).length === 0;
  return ports.isUp(name) && !(isEmpty && written.each('interfaces').some(([, port]) => bundleOf(port) === name));
}

function interfaceFacts(router: Router, ospf: Ospf, name: string, isFragment: boolean): InterfaceFacts {
  const [portName, number] = splitUnit(name);
  const path = ['interfaces', portName, 'unit', number];
  const [unit, port] = [router.active.at(...path), router.active.at('interfaces', portName)];
  const entry = ospf.runningEntries(name).find(inDefaultTopology);
  const inetIsOff = router.written.has(...inetPath(name)) && !router.active.has(...inetPath(name));
  // A deactivated interface keeps its addresses, so that it is recognised as the link that it was.
  const source = inetIsOff ? router.written : router.active;
  const donor = source.value(...inetPath(name), 'unnumbered-address');
  const peer = peerOf(source, name);
  const speed = ospf.ports.speedOf(name);
  const description = unit?.value('description') ?? port?.value('description');
  const rpf = router.active.at(...inetPath(name), 'rpf-check');
  const ospfOff = entry ? undefined : whyOff(router, ospf, name);
  return {
    name,
    position: positionOf(router, unit ?? router.written.at(...path) ?? entry?.node),
    ...(description !== undefined && { description }),
    kind: kindOf(name, entry !== undefined && !isShared(entry)),
    addresses: addressesOf(source, name),
    ...(peer && { peer }),
    unnumbered: donor === undefined ? null : splitUnit(donor).join('.'),
    bandwidth: speed.known ? speed.usual : null,
    up: (unit !== undefined || isFragment) && !inetIsOff && !unit?.has('disable') && isPortUp(router, ospf, portName),
    vrf: ospf.ports.instanceOf(name),
    ospf: entry ? ospfFacts(router, ospf, name, entry) : null,
    ...(ospf.isSetByAddress(name) && { ospfByAddress: ospfByAddress(router, ospf, name) }),
    ...(ospfOff && { ospfOff }),
    ...(rpf && !rpf.has('mode', 'loose') && { strictRpf: positionOf(router, rpf) }),
    queuePercent: null,
  };
}

function interfacesOf(router: Router, ospf: Ospf, only?: readonly string[]): InterfaceFacts[] {
  const isAddressed = (name: string) => addressesOf(router.active, name).length > 0;
  if (only?.every(isAddressed)) return only.map((name) => interfaceFacts(router, ospf, name, false));
  const units = [...unitsOf(router.written), ...unitsOf(router.active)];
  // A config with no address at all, such as an intended one, names its interfaces only under OSPF.
  const isFragment = units.every(
    (name) => addressesOf(router.written, name).length + addressesOf(router.active, name).length === 0,
  );
  const listed = isFragment ? ospf.entries.filter((entry) => !isShared(entry)).map(({ name }) => name) : [];
  const names = [...new Set([...units, ...listed])].filter((name) => only?.includes(name) ?? true);
  return names.map((name) => interfaceFacts(router, ospf, name, isFragment));
}

function topologiesOf(router: Router, ospf: Ospf): TopologyFacts[] {
  const declared = router.active.at('routing-options', 'topologies', 'family', 'inet', 'topology');
  return [...new Set([...(declared?.words() ?? []), ...ospf.topologies()])].map((name) => {
    const node = ospf.node?.at('topology', name);
    const id = node?.value('topology-id') ?? (node && name === 'ipv4-multicast' ? '1' : null);
    const route = router.active.at(...fallbackPath(name));
    const fallsBack = route?.value('next-table') === 'inet.0' && route.has('no-readvertise');
    return {
      name,
      mtId: id === null ? null : Number(id),
      fallsBack,
      ...(fallsBack && { yields: fallbackYields(router.active, name) }),
      position: positionOf(router, node ?? declared?.at(name)),
    };
  });
}

function classifierOf({ active }: Router): ClassifierFacts | null {
  const steering = (name: string): Node[] =>
    inputFilters(active, name)
      .filter(isOurs)
      .flatMap((filter) => filterNode(active, filter)?.each('term') ?? [])
      .map(([, term]) => term)
      .filter((term) => term.value('then', 'topology') !== undefined);
  const interfaces = classifiedIn(active).filter((name) => steering(name).length > 0);
  if (interfaces.length === 0) return null;
  const terms = steering(interfaces[0]);
  const dscp = new Set(terms.flatMap((term) => codePointsOf(term.words('from', 'dscp')) ?? []));
  return { topology: terms[0].value('then', 'topology') ?? '', dscp: [...dscp].sort((a, b) => a - b), interfaces };
}

function findingsOf(router: Router, ospf: Ospf): Finding[] {
  const management = new Set(
    sourcesOf(router, ospf).routes.flatMap(({ isManagement, node }) => (isManagement ? node : [])),
  );
  const exported = router.active.has('protocols', 'ospf', 'export');
  const defaults = exported ? [['default-route', 'routing-options * route 0.0.0.0/0'] as const] : [];
  return [...FINDINGS, ...defaults].flatMap(([kind, text]) => {
    const shape = pattern(text);
    // A hidden protocol is taken to be in use, but not to have the rarer tunnels.
    const found =
      router.active.find(shape).find(([, node]) => !management.has(node))?.[1] ??
      (kind === 'te-tunnel' ? undefined : hiddenAt(router.hidden, shape));
    return found ? { kind, position: { file: router.file, line: found.line } } : [];
  });
}

function otherIgpsOf(router: Router): RouterFacts['otherIgps'] {
  return OTHER_IGPS.flatMap(([name, keyword, needed]) => {
    const node = router.active.at('protocols', keyword);
    return node?.has(needed) && !node.has('disable') ? { name, position: positionOf(router, node) } : [];
  });
}

export function stageFactsOf(router: Router, links: readonly string[]): StageFacts {
  const ospf = ospfOf(router.active);
  return {
    interfaces: interfacesOf(router, ospf, links),
    topologies: topologiesOf(router, ospf),
    classifier: classifierOf(router),
  };
}

export function factsOf(router: Router): RouterFacts {
  const { active } = router;
  const ospf = ospfOf(active);
  const limit = active.value('routing-options', 'maximum-ecmp') ?? active.value('chassis', 'maximum-ecmp');
  const areas = areasOf(router, ospf.node);
  const topologies = topologiesOf(router, ospf);
  const ours = topologies.filter(({ fallsBack }) => fallsBack).map(({ name }) => name);
  const routes = routeFactsOf(router, ospf, ours);
  const process = {
    id: null,
    routerId: active.value('routing-options', 'router-id') ?? null,
    overloaded: ospf.isOverloaded(),
    maxPaths: balancesLoad(active) ? Number(limit) || MAX_PATHS : 1,
    ...(areas.length > 0 && { areas }),
  };
  return {
    hostname: active.value('system', 'host-name') ?? null,
    interfaces: interfacesOf(router, ospf),
    processes: ospf.entries.length > 0 ? [process] : [],
    topologies,
    classifier: classifierOf(router),
    findings: findingsOf(router, ospf),
    ...(routes && { routes }),
    otherIgps: otherIgpsOf(router),
    commit: commitFacts(router),
    ...(ospf.entries.some(isShared) && { sharedEntries: true }),
    bundles: ospf.ports.bundles(),
  };
}
