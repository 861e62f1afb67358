import { globMatches, type Path, splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';

export const COS = 'class-of-service';
const DEFAULT_CLASSES = ['best-effort', 'expedited-forwarding', 'assured-forwarding', 'network-control'];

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

export function classOfQueue(root: Node, queue: number): string {
  const defined = root.at(COS, 'forwarding-classes');
  const byClass = defined?.each('class').find(([, node]) => node.value('queue-num') === String(queue));
  return defined?.value('queue', String(queue)) ?? byClass?.[0] ?? DEFAULT_CLASSES[queue];
}
