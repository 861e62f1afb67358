import type { Scope } from '../../platform.ts';
import { EXPORT_LIST, INPUT_KEYWORDS } from '../syntax/grammar.ts';
import { inetPath, type Path, setLine, splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { routeStatements } from './carriers.ts';
import { entriesFor, placesFor } from './class-of-service.ts';
import { classifiedIn, filterPath, inputFilters } from './filters.ts';
import { areaStatements, linkStatements, sharedStatements } from './links.ts';
import { isShared, type Ospf, ospfOf } from './ospf.ts';
import { isOurs, membersOf, objectsIn, ordered, SCHEDULER_MAP, topologyPaths } from './ownership.ts';
import type { Router } from './router.ts';

/** With numbers in order of size, so that ge-0/0/2 comes before ge-0/0/10 in any locale. */
function sorted<T extends string | Path>(items: Iterable<T>): T[] {
  const keyed = [...items].map((item) => ({
    item,
    key: String(item).replace(/\d+/g, (digits) => digits.padStart(10, '0')),
  }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key))).map(({ item }) => item);
}

/** A keyword with the value that is in force. */
function valued(root: Node, ...path: Path): Path[] {
  const value = root.value(...path);
  return value === undefined ? [] : [[...path, value]];
}

function topologyStatements(root: Node, ospf: Ospf, scope: Scope): Path[] {
  const overload = (...path: Path) => (ospf.isOverloaded(path[1]) ? [['protocols', 'ospf', ...path, 'overload']] : []);
  const names = [...new Set([...scope.topologies, ...ospf.topologies()])].sort();
  const statements = names.flatMap((topology) => {
    const [declaration, fallback, inOspf] = topologyPaths(topology);
    const id = valued(root, ...inOspf, 'topology-id');
    // Of the operator's topologies only the MT-ID matters.
    if (!scope.topologies.includes(topology)) return id;
    const flags = [...overload('topology', topology), ...root.statements(...inOspf, 'disable')];
    return [...(root.has(...declaration) ? [declaration] : []), ...ordered(root, fallback), ...id, ...flags];
  });
  return [...overload(), ...statements];
}

/** The loopback and the other interfaces that are in a topology without being planned. */
function memberStatements(root: Node, ospf: Ospf, scope: Scope): Path[] {
  const planned = new Set(
    scope.links.flatMap((name) => ospf.runningEntries(name)).map((entry) => !isShared(entry) && entry.name),
  );
  const members = scope.topologies
    .flatMap((topology) => membersOf(root, topology))
    .filter((path) => !planned.has(path[5]));
  return sorted(members).flatMap((path) => {
    const settings = [...root.statements(...path, 'disable'), ...valued(root, ...path, 'metric')];
    return settings.length > 0 ? settings : [path];
  });
}

/** With the terms of the operator's filters, since the classifier's place among them rests on those. */
function filterStatements(root: Node, scope: Scope): Path[] {
  const names = sorted(new Set([...scope.links, ...scope.edge, ...classifiedIn(root)]));
  const theirs = new Set(names.flatMap((name) => inputFilters(root, name)).filter((filter) => !isOurs(filter)));
  for (const filter of theirs) {
    for (const [, term] of root.each(...filterPath(root, filter), 'term'))
      for (const inner of term.words('filter')) theirs.add(inner);
  }
  return [
    ...[...theirs].sort().flatMap((filter) => ordered(root, [...filterPath(root, filter), 'term'])),
    ...names.flatMap((name) =>
      INPUT_KEYWORDS.flatMap((keyword) => root.statements(...inetPath(name), 'filter', keyword)),
    ),
  ];
}

function queueStatements(root: Node, scope: Scope): Path[] {
  const keywords = ['scheduler-map', 'output-traffic-control-profile', 'rewrite-rules'];
  const ports = scope.links.map((name) => splitUnit(name)[0]);
  return sorted([
    ...(scope.topologies.length > 0 ? root.statements('class-of-service', 'forwarding-classes') : []),
    ...root
      .find(SCHEDULER_MAP)
      .map(([path]) => path)
      .filter((path) => isOurs(path[path.length - 1])),
    ...scope.links
      .flatMap((name) => placesFor(root, name))
      .flatMap((place) => keywords.flatMap((word) => root.statements(...place, word))),
    ...ports.flatMap((port) => entriesFor(root, port).filter((path) => path[2] !== port)),
  ]);
}

export function owned(router: Router, scope: Scope): string[] {
  const root = router.active;
  const ospf = ospfOf(root);
  const routes = routeStatements(router, ospf, scope);
  const objects = (section: string) =>
    sorted(objectsIn(root).filter((path) => path[0] === section)).flatMap((path) => ordered(root, path));
  // With no high topology in the scope, the operator's filters and queues are no concern of the plan's.
  const steered = scope.topologies.length > 0 ? scope : { ...scope, links: [], edge: [] };
  const statements = [
    ...topologyStatements(root, ospf, scope),
    ...sorted(sharedStatements(ospf, scope)),
    ...sorted(scope.links).flatMap((name) => linkStatements(ospf, scope, name)),
    ...sorted(areaStatements(ospf, scope)),
    ...memberStatements(root, ospf, scope),
    ...sorted(routes.single),
    ...sorted(routes.blocks).flatMap((path) => ordered(root, path)),
    ...(scope.routes?.length ? root.statements('protocols', 'ospf', 'export') : []),
    ...objects('policy-options'),
    ...root.statements(...EXPORT_LIST),
    ...objects('class-of-service'),
    ...queueStatements(root, steered),
    ...sorted(steered.edge).flatMap((name) => {
      const instance = ospf.ports.instanceOf(name);
      return instance === null ? [] : [['routing-instances', instance, 'interface', name]];
    }),
    ...objects('firewall'),
    ...filterStatements(root, steered),
  ];
  return [...new Set(statements.map(setLine))];
}
