import type { ClassifierFacts, InterfaceFacts, OspfProcess, RouterFacts, TopologyFacts } from '../../facts.ts';
import { parseQuad } from '../syntax/addresses.ts';
import { unreadable } from '../syntax/lines.ts';
import { argument, child, children, type Statement, type Tree } from '../syntax/parse.ts';
import { readAreas } from './areas.ts';
import { codePointsOf } from './classes.ts';
import { readFindings, readOtherIgps } from './findings.ts';
import { InterfaceReader } from './interfaces.ts';
import { baseLinesOf, DEFAULT_PATHS, isOverloaded, numberIn, pathLimitOf, processesOf } from './ospf.ts';
import { FAMILY, isOurs, routingPolicy } from './policies.ts';
import { readRoutes } from './routes.ts';

function readProcesses(tree: Tree, interfaces: InterfaceFacts[]): OspfProcess[] {
  // `ip ospf N area A` starts the process even if no block for it is written.
  const ids = new Set([
    ...processesOf(tree).map(({ words }) => Number(words[2])),
    ...interfaces.flatMap(({ ospf }) => ospf?.process ?? []),
  ]);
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

export function readFacts(tree: Tree): RouterFacts {
  const topologies = readTopologies(tree);
  if (topologies.length > 64) {
    throw unreadable(tree.file, topologies[64].position.line ?? 1, 'This is more topologies than IOS allows');
  }
  const reader = new InterfaceReader(tree);
  const interfaces = children(tree.root, 'interface').map((block) => reader.read(block));
  const classifier = readClassifier(tree.root);
  const routes = readRoutes(tree, interfaces, classifier ? [classifier.topology] : topologies.map(({ name }) => name));
  return {
    hostname: child(tree.root, 'hostname')?.words[1] ?? null,
    interfaces,
    processes: readProcesses(tree, interfaces),
    topologies,
    classifier,
    findings: readFindings(tree),
    ...(routes && { routes }),
    bundles: new Map([...reader.ports.bundles].flatMap(([name, ports]) => ports.map(({ words }) => [words[1], name]))),
    otherIgps: readOtherIgps(tree),
  };
}
