import type { ClassifierFacts, OspfProcess, RouterFacts, TopologyFacts } from '../../facts.ts';
import { parseQuad } from '../syntax/addresses.ts';
import { unreadable } from '../syntax/lines.ts';
import { argument, child, children, type Statement, type Tree } from '../syntax/parse.ts';
import { readAreas } from './areas.ts';
import { codePointsOf } from './classes.ts';
import { readFindings, readOtherIgps } from './findings.ts';
import type { InterfaceReader } from './interfaces.ts';
import { baseLinesOf, DEFAULT_PATHS, isOverloaded, numberIn, pathLimitOf, processesOf } from './ospf.ts';
import { FAMILY, isOurs, routingPolicy } from './policies.ts';
import { readRoutes } from './routes.ts';

function readProcesses(tree: Tree, reader: InterfaceReader): OspfProcess[] {
  const ids = new Set(processesOf(tree).map(({ words }) => Number(words[2])));
  // `ip ospf N area A` starts the process even if no block for it is written.
  for (const block of children(tree.root, 'interface')) {
    const id = Number(child(block, 'ip ospf # area')?.words[2]);
    if (!Number.isNaN(id) && !ids.has(id) && reader.read(block).ospf) ids.add(id);
  }
  return [...ids].map((id) => {
    const process = child(tree.root, `router ospf ${id}`);
    const limit = pathLimitOf(process);
    const routerId = argument(process, 'router-id');
    const areas = readAreas(tree, process);
    const mutual = baseLinesOf(process, 'redistribute').find(
      ({ words }) => words[1] === 'ospf' && !words.includes('vrf'),
    );
    return {
      id,
      routerId: routerId !== undefined && parseQuad(routerId) !== null ? routerId : null,
      overloaded: isOverloaded(process),
      maxPaths: limit ? numberIn(tree.file, limit, 64) : DEFAULT_PATHS,
      ...(limit && { keepsMaxPaths: true }),
      ...(areas.length > 0 && { areas }),
      ...(mutual && { redistributesOspf: { file: tree.file, line: mutual.line } }),
    };
  });
}

function readTopologies(tree: Tree): TopologyFacts[] {
  const { file, root } = tree;
  const topologies = new Map<string, TopologyFacts>();
  const families = [FAMILY, `${FAMILY} multicast`].map((key) => child(root, key));
  const inOspf = processesOf(tree).flatMap((process) => children(process, 'address-family ipv4'));
  for (const topology of [...families, ...inOspf].flatMap((family) => children(family, 'topology'))) {
    const [, name, tid] = topology.words;
    if (name === undefined) throw unreadable(file, topology.line, 'This topology has no name');
    if (name === 'base') continue;
    const mtId = tid === 'tid' ? numberIn(file, topology, 255, 3) : (topologies.get(name)?.mtId ?? null);
    const fallsBack = ['all-interfaces', 'forward-base'].every((key) =>
      child(child(families[0], `topology ${name}`), key),
    );
    topologies.set(name, { name, mtId, fallsBack, position: { file, line: topology.line } });
  }
  return [...topologies.values()];
}

function readClassifier(root: Statement): ClassifierFacts | null {
  for (const ours of children(routingPolicy(root), 'class').filter(isOurs)) {
    const topology = argument(ours, 'select-topology');
    if (topology) return { topology, dscp: codePointsOf(root, ours), interfaces: 'all' };
  }
  return null;
}

function once<T>(read: () => T): () => T {
  let known: { value: T } | undefined;
  return () => {
    known ??= { value: read() };
    return known.value;
  };
}

/** Those that take long to read in a long config are read when they are first asked for. */
export function deferFacts(tree: Tree, reader: InterfaceReader): RouterFacts {
  const topologies = readTopologies(tree);
  if (topologies.length > 64) {
    throw unreadable(tree.file, topologies[64].position.line ?? 1, 'This is more topologies than IOS allows');
  }
  const classifier = readClassifier(tree.root);
  const high = classifier ? [classifier.topology] : topologies.map(({ name }) => name);
  const interfaces = once(() => children(tree.root, 'interface').map((block) => reader.read(block)));
  const processes = once(() => readProcesses(tree, reader));
  const findings = once(() => readFindings(tree));
  const routes = once(() => readRoutes(tree, interfaces(), high));
  const otherIgps = once(() => readOtherIgps(tree));
  return {
    hostname: child(tree.root, 'hostname')?.words[1] ?? null,
    get interfaces() {
      return interfaces();
    },
    get processes() {
      return processes();
    },
    topologies,
    classifier,
    get findings() {
      return findings();
    },
    get routes() {
      return routes();
    },
    bundles: new Map([...reader.ports.bundles].flatMap(([name, ports]) => ports.map(({ words }) => [words[1], name]))),
    get otherIgps() {
      return otherIgps();
    },
  };
}

/** All at once, which also finds every fault. */
export function readFacts(tree: Tree, reader: InterfaceReader): RouterFacts {
  const facts = { ...deferFacts(tree, reader) };
  if (!facts.routes) delete facts.routes;
  return facts;
}
