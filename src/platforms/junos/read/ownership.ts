import { PREFIX } from '../../platform.ts';
import { EXPORT_LIST, INPUT_FILTER, INPUT_KEYWORDS } from '../syntax/grammar.ts';
import { matches, type Path, pattern, startsWith } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';

/** What mtrgen may define under its own names, and then owns whole. */
const OBJECTS = [
  'policy-options * *',
  'class-of-service schedulers *',
  'class-of-service scheduler-maps *',
  'class-of-service drop-profiles *',
  'firewall policer *',
  'firewall filter *',
  'firewall family inet filter *',
  'routing-options rib-groups *',
].map(pattern);

const ROUTING_LISTS = ['import-rib', 'import-policy', 'policy', 'import', 'resolution-ribs'];

export const RIB_GROUPS = pattern('routing-options rib-groups');
/** Starts the names of the policies and rib-groups that carry routes into the topology. */
export const ROUTES = `${PREFIX}-ROUTES`;

export const SCHEDULER_MAP = pattern('class-of-service interfaces * scheduler-map *');

/** Whether a statement applies a filter or policy, and so has an order among the operator's. */
export function isAttachment(path: Path): boolean {
  const isInput = matches(path, INPUT_FILTER) && INPUT_KEYWORDS.includes(path[INPUT_FILTER.length]);
  return isInput || startsWith(path, EXPORT_LIST);
}

export function isOurs(name: string): boolean {
  return name.startsWith(`${PREFIX}-`);
}

/** The path of mtrgen's object that a statement is part of. */
export function objectOf(path: Path): Path | undefined {
  const shape = OBJECTS.find((candidate) => matches(path, candidate) && isOurs(path[candidate.length - 1]));
  return shape && path.slice(0, shape.length);
}

export function objectsIn(root: Node): Path[] {
  return OBJECTS.flatMap((shape) => root.find(shape).map(([path]) => path)).filter(objectOf);
}

export function carriesRoutes(name: string | undefined): boolean {
  return name?.startsWith(ROUTES) ?? false;
}

/** The objects that carry routes. */
export function carriersIn(root: Node): Path[] {
  return objectsIn(root).filter((path) => carriesRoutes(path.at(-1)));
}

/** In one order however they were typed, except that the order of terms, tables and policies is kept, since it has meaning. */
export function ordered(root: Node, path: Path): Path[] {
  const words = root.words(...path);
  if (words.length === 0) return root.has(...path) ? [path] : [];
  const last = path[path.length - 1];
  const keepsOrder = last === 'term' || (path[0] === 'routing-options' && ROUTING_LISTS.includes(last));
  return (keepsOrder ? words : words.sort()).flatMap((word) => ordered(root, [...path, word]));
}

export function tableOf(topology: string): string {
  return `:${topology}.inet.0`;
}

export function fallbackPath(topology: string): Path {
  return ['routing-options', 'rib', tableOf(topology), 'static', 'route', '0.0.0.0/0'];
}

/** The preference of a fallback that yields to other default routes. It is worse than that of any protocol. */
export const YIELDING = '250';

export function fallbackYields(root: Node, topology: string): boolean {
  return root.value(...fallbackPath(topology), 'preference') === YIELDING;
}

/** The statements that make a topology, other than those on interfaces. */
export function topologyPaths(topology: string): Path[] {
  return [
    ['routing-options', 'topologies', 'family', 'inet', 'topology', topology],
    fallbackPath(topology),
    ['protocols', 'ospf', 'topology', topology],
  ];
}

export function membersOf(root: Node, topology: string): Path[] {
  return root.find(['protocols', 'ospf', 'area', '*', 'interface', '*', 'topology', topology]).map(([path]) => path);
}
