import { parseDscp } from '../../../network/dscp.ts';
import { globMatches, type Path, pattern, splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { isOurs } from './ownership.ts';

export const COS = 'class-of-service';
export const DEFAULT_CLASSES = ['best-effort', 'expedited-forwarding', 'assured-forwarding', 'network-control'];

/** The entries under `class-of-service interfaces` that cover a port, its own first. */
export function entriesFor(root: Node, port: string): Path[] {
  const wildcards = root
    .words(COS, 'interfaces')
    .filter((name) => name === 'all' || (name.includes('*') && globMatches(name, port)));
  const names = [port, ...wildcards.sort((a, b) => Number(a === 'all') - Number(b === 'all'))];
  return names.map((name) => [COS, 'interfaces', name]).filter((path) => root.has(...path));
}

/** The places that hold class of service for a logical interface, the most specific first. */
export function placesFor(root: Node, name: string): Path[] {
  const [port, unit] = splitUnit(name);
  return entriesFor(root, port).flatMap((entry) => [[...entry, 'unit', unit], [...entry, 'unit', '*'], entry]);
}

/** The forwarding classes that the config defines, each with its queue. Several may share one. */
export function definedClasses(root: Node): Map<string, number> {
  const defined = root.at(COS, 'forwarding-classes');
  return new Map([
    ...(defined?.each('queue') ?? []).map(([queue, node]) => [node.value() ?? '', Number(queue)] as const),
    ...(defined?.each('class') ?? []).map(([name, node]) => [name, Number(node.value('queue-num'))] as const),
  ]);
}

/** Those, and the default classes of the queues that they leave alone. */
export function forwardingClasses(root: Node): Map<string, number> {
  const classes = definedClasses(root);
  const taken = new Set(classes.values());
  for (const [queue, name] of DEFAULT_CLASSES.entries()) {
    if (!taken.has(queue) && !classes.has(name)) classes.set(name, queue);
  }
  return classes;
}

export function classOfQueue(root: Node, queue: number): string | undefined {
  return [...forwardingClasses(root)].find(([, own]) => own === queue)?.[0];
}

/** A header field that classifiers read and rewrite rules write. All but `dscp` have three bits. */
export type Field = 'dscp' | 'inet-precedence' | 'exp' | 'ieee-802.1';

/** The built-in names of the three-bit code points. */
const SHORT_ALIASES = ['be', 'be1', 'ef', 'ef1', 'af11', 'af12', 'cs6', 'cs7'];

/** Class of service writes code points as bits or aliases. */
export function bitsOf(root: Node, field: Field, word: string): number | null {
  const bits = root.value(COS, 'code-point-aliases', field, word) ?? word.replace('nc1', 'cs6').replace('nc2', 'cs7');
  if (/^(?:[01]{3}){1,2}$/.test(bits)) return Number.parseInt(bits, 2);
  if (field === 'dscp') return parseDscp(bits);
  return SHORT_ALIASES.includes(bits) ? SHORT_ALIASES.indexOf(bits) : null;
}

/** The queue of each code point that the default DSCP classifier does not leave in queue 0. */
const DEFAULT_DSCP_QUEUES = [
  [46, 1],
  [10, 2],
  [12, 2],
  [14, 2],
  [48, 3],
  [56, 3],
];

/** The class that a classifier gives each code point, with those that it imports. */
export function classifierTable(root: Node, field: Field, name: string, seen: string[] = []): Map<number, string> {
  const table = new Map<number, string>();
  if (name === 'default') {
    for (const [point, queue] of field === 'dscp' ? DEFAULT_DSCP_QUEUES : []) {
      const forwardingClass = classOfQueue(root, queue);
      if (forwardingClass) table.set(point, forwardingClass);
    }
    return table;
  }
  const defined = root.at(COS, 'classifiers', field, name);
  const imported = defined?.value('import');
  if (imported && !seen.includes(imported)) {
    for (const entry of classifierTable(root, field, imported, [...seen, name])) table.set(...entry);
  }
  for (const [path] of defined?.find(pattern('forwarding-class * loss-priority * code-points *')) ?? []) {
    const point = bitsOf(root, field, path[5]);
    if (point !== null) table.set(point, path[1]);
  }
  return table;
}

/** The statement that governs a logical interface, with its path. */
export function settingFor(root: Node, name: string, ...keywords: string[]): Path | undefined {
  return placesFor(root, name)
    .map((place) => [...place, ...keywords])
    .find((path) => root.has(...path));
}

export interface OperatorMap {
  /** Absent where a profile only shapes. */
  map?: string;
  profile?: string;
  node?: Node;
}

/** The operator's scheduler map for an interface, attached by itself or through a traffic-control profile. */
export function operatorMap(root: Node, name: string): OperatorMap | undefined {
  for (const place of placesFor(root, name)) {
    const entry = root.at(...place);
    const map = entry?.words('scheduler-map').find((word) => !isOurs(word));
    if (map) return { map, node: entry?.at('scheduler-map') };
    // A port's "remaining" profile schedules the units that have none of their own.
    const keywords = ['output-traffic-control-profile', 'output-traffic-control-profile-remaining'];
    const node = (place.includes('unit') ? keywords : keywords.toReversed())
      .map((keyword) => entry?.at(keyword))
      .find(Boolean);
    const profile = node?.value();
    if (profile) return { map: root.value(COS, 'traffic-control-profiles', profile, 'scheduler-map'), profile, node };
  }
  return undefined;
}

/** The scheduler of each class in a map. */
export function schedulersIn(root: Node, map: string | undefined): Map<string, string> {
  const entries = root.each(COS, 'scheduler-maps', map ?? '', 'forwarding-class');
  return new Map(entries.map(([name, node]) => [name, node.value('scheduler') ?? '']));
}

export function priorityOf(root: Node, map: string | undefined, forwardingClass: string): string | undefined {
  return root.value(COS, 'schedulers', schedulersIn(root, map).get(forwardingClass) ?? '', 'priority');
}

export function strictClasses(root: Node, map: string | undefined): string[] {
  return [...schedulersIn(root, map).keys()].filter((name) => priorityOf(root, map, name) === 'strict-high');
}
