// The operator's classifiers and rewrite rules, which decide what else enters the priority queue and how it leaves.
import { formatDscp, parseDscp } from '../../../network/dscp.ts';
import { listOf } from '../../../network/wording.ts';
import type { Target } from '../../platform.ts';
import { COS, classOfQueue, placesFor } from '../read/class-of-service.ts';
import { inputFilters, termsOf } from '../read/filters.ts';
import { isOurs } from '../read/ownership.ts';
import { splitUnit } from '../syntax/paths.ts';
import { type Node, unitsOf } from '../syntax/tree.ts';
import type { Edits } from './edits.ts';

/** What the default rewrite rules write for each of the first four queues. */
const DEFAULT_REWRITE = { dscp: ['be', 'ef', 'af11', 'cs6'], 'inet-precedence': ['000', '010', '100', '110'] };
type Field = keyof typeof DEFAULT_REWRITE;

/** Class of service writes code points as bits or aliases. */
function bitsOf(root: Node, field: Field, word: string): number | null {
  const bits = root.value(COS, 'code-point-aliases', field, word) ?? word;
  if (/^(?:[01]{3}){1,2}$/.test(bits)) return Number.parseInt(bits, 2);
  return field === 'dscp' ? parseDscp(bits) : null;
}

function rewriteOf(root: Node, field: Field, rule: string, forwardingClass: string): string | undefined {
  const defined = root.at(COS, 'rewrite-rules', field, rule);
  const own = defined?.value('forwarding-class', forwardingClass, 'loss-priority', 'low', 'code-point');
  if (own !== undefined || (rule !== 'default' && !defined?.has('import', 'default'))) return own;
  return DEFAULT_REWRITE[field].find((_, queue) => classOfQueue(root, queue) === forwardingClass);
}

/** A rule that re-marks the high class takes it out of the high topology at the next router. */
export function checkRewrite(edits: Edits, name: string, high: string, dscp: number[]): void {
  const { active } = edits.router;
  for (const field of ['dscp', 'inet-precedence'] as const) {
    const node = placesFor(active, name)
      .map((place) => active.at(...place, 'rewrite-rules', field))
      .find(Boolean);
    const rule = node?.value();
    const written = rule === undefined ? undefined : rewriteOf(active, field, rule, high);
    if (written === undefined) continue;
    const value = bitsOf(active, field, written);
    if (field === 'dscp' ? dscp.includes(value ?? -1) : dscp.every((point) => point >> 3 === value)) continue;
    edits.stop(
      'rewrite-in-the-way',
      node,
      `on ${name} the ${field} rewrite rule ${rule} re-marks ${high} as ${written}, so the next router would not classify it`,
      `Make it a dscp rule that writes ${formatDscp(dscp[0])} for ${high}, or take it off the link.`,
    );
  }
}

/** Whether a classifier puts packets into the class other than those with the `allowed` DSCPs. */
function admitsOthers(root: Node, field: string, name: string, high: string, allowed: number[]): boolean {
  const defined = root.at(COS, 'classifiers', field, name);
  const listed = (defined?.each('forwarding-class', high, 'loss-priority') ?? []).flatMap(([, node]) =>
    node.words('code-points'),
  );
  const isDefault = (name === 'default' || defined?.has('import', 'default')) && high === classOfQueue(root, 1);
  const points = isDefault ? [...listed, 'ef'] : listed;
  return points.some((point) => field !== 'dscp' || !allowed.includes(bitsOf(root, field, point) ?? -1));
}

/** Warns where packets that the plan does not count would enter a queue that mtrgen makes strict. */
export function checkAdmission(edits: Edits, { scope, high: { dscp } }: Target, high: string): void {
  const { active } = edits.router;
  const trusted = new Set([...scope.links, ...scope.edge].flatMap((name) => [name, splitUnit(name)[0]]));
  const classifies = ([name, node]: [string, Node]) =>
    node.value('forwarding-class') === high ||
    node
      .each('classifiers')
      .some(([field, applied]) =>
        admitsOthers(active, field, applied.value() ?? '', high, trusted.has(name) ? dscp : []),
      );
  const entries = active
    .each(COS, 'interfaces')
    .flatMap(([port, entry]): [string, Node][] => [
      [port, entry],
      ...entry.each('unit').map(([unit, node]): [string, Node] => [`${port}.${unit}`, node]),
    ]);
  const assigning = new Map<string, Node | undefined>();
  const assigns = (filter: string) => {
    if (!assigning.has(filter)) {
      assigning.set(
        filter,
        termsOf(active, filter, dscp)?.find(({ node }) => node.has('then', 'forwarding-class', high))?.node,
      );
    }
    return assigning.get(filter);
  };
  const filtered = unitsOf(active)
    .filter((name) => !trusted.has(name))
    .flatMap((name): [string, Node][] => {
      const term = inputFilters(active, name)
        .filter((filter) => !isOurs(filter))
        .map(assigns)
        .find(Boolean);
      return term ? [[name, term]] : [];
    });
  const open = new Map([...entries.filter(classifies), ...filtered]);
  if (open.size === 0) return;
  edits.warn(
    'queue-open',
    [...open.values()][0],
    `your own classification on ${listOf([...open.keys()])} also admits packets to ${high}, which becomes a strict queue`,
    'Make sure that what arrives there is trusted or policed: it could starve the backbone.',
  );
}
