// Which of a router's forwarding classes carry marked traffic and routing protocols.
import type { Target } from '../../platform.ts';
import { pattern } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import {
  bitsOf,
  COS,
  classifierTable,
  classOfQueue,
  DEFAULT_CLASSES,
  definedClasses,
  type Field,
  forwardingClasses,
  operatorMap,
  settingFor,
  strictClasses,
} from './class-of-service.ts';
import { classifiedIn, filterNode, inputFilters, termsOf } from './filters.ts';
import { isOurs } from './ownership.ts';

const CS6 = 48;
const SAYS_VOICE = /voice|voip|expedited|real-?time|(?:^|[^a-z])(?:ef|rt|llq)(?:$|[^a-z])/i;

export interface Classes {
  high: string;
  control: string;
  low: string;
  /** Set where the config does not settle `high`, which is then a placeholder: the classes that it points to, if any. */
  rivals?: string[];
}

/** One kind of statement that shows a class's purpose. Each is asked only if those before it say nothing. */
type Source = () => (string | undefined)[];

function firstAnswer(sources: Source[], isEligible: (name: string) => boolean): string[] {
  for (const source of sources) {
    const names = [...new Set(source())].filter((name) => name !== undefined).filter(isEligible);
    if (names.length > 0) return names;
  }
  return [];
}

/** What classifiers make of these DSCPs: those on the given interfaces, then those elsewhere. */
function classifierSources(root: Node, interfaces: string[], field: Field, dscp: number[]): Source[] {
  const classesIn = (names: (string | undefined)[]) =>
    [...new Set(names)].flatMap((name) => {
      const table = classifierTable(root, field, name ?? '');
      return dscp.map((point) => table.get(field === 'dscp' ? point : point >> 3));
    });
  const applied = (name: string) => {
    const path = settingFor(root, name, 'classifiers', field);
    return path && root.value(...path);
  };
  return [() => classesIn(interfaces.map(applied)), () => classesIn(root.words(COS, 'classifiers', field))];
}

function filterSource(root: Node, interfaces: string[], dscp: number[]): Source {
  return () =>
    [...new Set(interfaces.flatMap((name) => inputFilters(root, name)))]
      .flatMap((filter) => (isOurs(filter) ? [] : (termsOf(root, filter, dscp) ?? [])))
      .filter(({ node, reach }) => reach !== 'none' && node.has('from', 'dscp'))
      .map(({ node }) => node.value('then', 'forwarding-class'));
}

function rewriteSource(root: Node, dscp: number[]): Source {
  const shape = pattern(`${COS} rewrite-rules dscp * forwarding-class * loss-priority low code-point *`);
  return () =>
    root.find(shape).map(([path]) => (dscp.includes(bitsOf(root, 'dscp', path[9]) ?? -1) ? path[5] : undefined));
}

/** The class into which mtrgen's classifier puts marked packets today. */
function deployedClass(root: Node): string | undefined {
  return [...new Set(classifiedIn(root).flatMap((name) => inputFilters(root, name)))]
    .filter(isOurs)
    .flatMap((filter) => filterNode(root, filter)?.each('term') ?? [])
    .find(([, term]) => term.has('then', 'topology'))?.[1]
    .value('then', 'forwarding-class');
}

/** The same by mtrgen's scheduler map, which stays while the classifier is out. */
function scheduledClasses(root: Node): string[] {
  return root
    .words(COS, 'scheduler-maps')
    .filter(isOurs)
    .flatMap((map) => strictClasses(root, map));
}

export function classesOf(root: Node, { high: wanted, scope }: Target): Classes {
  const queues = forwardingClasses(root);
  const interfaces = [...scope.links, ...scope.edge];
  const low = classOfQueue(root, 0) ?? DEFAULT_CLASSES[0];
  // A classifier that leaves a code point in the best-effort queue only says that it does not trust it.
  const isRaised = (name: string) => (queues.get(name) ?? 0) !== 0;
  const classifiers = (dscp: number[], ...fields: Field[]) =>
    fields.flatMap((field) => classifierSources(root, interfaces, field, dscp));

  const controlSources: Source[] = [
    () => [root.value(COS, 'host-outbound-traffic', 'forwarding-class')],
    ...classifiers([CS6], 'dscp', 'inet-precedence', 'exp'),
    () => [classOfQueue(root, 3)],
  ];
  const control = wanted.controlClass ?? firstAnswer(controlSources, isRaised)[0] ?? low;
  if (wanted.forwardingClass) return { high: wanted.forwardingClass, control, low };

  const dscp = wanted.dscp.filter((point) => point < CS6);
  const inUse = () => [deployedClass(root), ...scheduledClasses(root)];
  const saysVoice = (name = '') => queues.has(name) && SAYS_VOICE.test(name);
  const strict = (name: string) => strictClasses(root, operatorMap(root, name)?.map);
  // A core router may classify only labels or VLAN tags, whose bits need not be those of the DSCP.
  const indirect = classifiers(dscp, 'exp', 'ieee-802.1').map(
    (source) => () => source().filter((name) => saysVoice(name) || ![...queues.keys()].some(saysVoice)),
  );
  const candidates = firstAnswer(
    [
      ...classifiers(dscp, 'dscp'),
      filterSource(root, interfaces, dscp),
      ...classifiers(dscp, 'inet-precedence'),
      rewriteSource(root, dscp),
      () => scope.links.flatMap(strict).filter((name) => name !== control),
      ...indirect,
      // Junos means queue 1 for EF, but an operator who renames it may mean anything.
      () => [[classOfQueue(root, 1), DEFAULT_CLASSES[1]].find(saysVoice)],
      inUse,
    ],
    isRaised,
  );
  const high = candidates.length === 1 ? candidates[0] : inUse().find((name) => candidates.includes(name ?? ''));
  return high
    ? { high, control, low }
    : { high: candidates[0] ?? DEFAULT_CLASSES[1], control, low, rivals: candidates };
}

/** Whether anything of the operator's can put a packet into a default class that the config does not define. */
function isFed(root: Node, name: string): boolean {
  const namesIt = (path: readonly string[]) =>
    path.some((word, i) => word === name && path[i - 1] === 'forwarding-class');
  const usesDefaults = (path: readonly string[]) => path.includes('classifiers') && path.at(-1) === 'default';
  return ['firewall', COS]
    .filter((section) => section === COS || root.at(section)?.mayHold(name))
    .flatMap((section) => root.statements(section))
    .some((path) => !path.some(isOurs) && (namesIt(path) || usesDefaults(path)));
}

export type Role = 'high' | 'control' | 'low';

/** Every class in use, with the role of its queue. Classes that share a queue must share a scheduler. */
export function rolesOf(root: Node, classes: Classes): Map<string, Role> {
  const [queues, defined] = [forwardingClasses(root), definedClasses(root)];
  const roleOf = (name: string) =>
    (['low', 'high', 'control'] as const).find(
      (role) => classes[role] === name || (queues.has(name) && queues.get(classes[role]) === queues.get(name)),
    ) ?? 'low';
  const main = [classes.high, classes.control, classes.low];
  const others = [...queues.keys()].filter((name) => !main.includes(name) && (defined.has(name) || isFed(root, name)));
  return new Map([...main, ...others].map((name) => [name, roleOf(name)]));
}
