// The operator's classifiers and rewrite rules, which decide what else enters the priority queue and how it leaves.
import { formatDscp } from '../../../network/dscp.ts';
import { listOf } from '../../../network/wording.ts';
import type { Target } from '../../platform.ts';
import { bitsOf, COS, classifierTable, forwardingClasses, settingFor } from '../read/class-of-service.ts';
import { hasFilter, inputFilters, termsOf } from '../read/filters.ts';
import { isOurs } from '../read/ownership.ts';
import { type Path, setLine, splitUnit } from '../syntax/paths.ts';
import { type Node, unitsOf } from '../syntax/tree.ts';
import { deleteLine, run } from './advice.ts';
import type { Edits } from './edits.ts';

/** What the default rewrite rules write for each of the first four queues. */
const DEFAULT_REWRITE = { dscp: ['be', 'ef', 'af11', 'cs6'], 'inet-precedence': ['000', '010', '100', '110'] };
type IpField = keyof typeof DEFAULT_REWRITE;

const codePointPath = (field: IpField, rule: string, forwardingClass: string): Path => [
  ...[COS, 'rewrite-rules', field, rule],
  ...['forwarding-class', forwardingClass, 'loss-priority', 'low', 'code-point'],
];

function rewriteOf(root: Node, field: IpField, rule: string, high: string, seen: string[] = []): string | undefined {
  if (rule === 'default') return DEFAULT_REWRITE[field][forwardingClasses(root).get(high) ?? -1];
  const imported = root.value(COS, 'rewrite-rules', field, rule, 'import');
  const own = root.value(...codePointPath(field, rule, high));
  return (
    own ?? (imported && !seen.includes(imported) ? rewriteOf(root, field, imported, high, [...seen, rule]) : undefined)
  );
}

/** Mends the rule where one value keeps every marked packet marked, or else takes it off the link. */
function rewriteAdvice(root: Node, field: IpField, applied: Path, high: string, dscp: number[]): string {
  const rule = root.value(...applied) ?? '';
  if (rule !== 'default' && (field === 'dscp' || dscp.every((point) => point >> 3 === dscp[0] >> 3))) {
    const path = codePointPath(field, rule, high);
    const bits = dscp[dscp.length - 1].toString(2).padStart(6, '0');
    const old = root.at(...path);
    const commands = [
      ...(old && !old.inherited ? [deleteLine(path)] : []),
      setLine([...path, field === 'dscp' ? bits : bits.slice(0, 3)]),
    ];
    return `Make it keep ${formatDscp(dscp[dscp.length - 1])}, on every interface that has it: ${run(commands)}.`;
  }
  const node = root.at(...applied, rule);
  const places = node?.inherited ? node.origins : [[...applied, rule]];
  return `Take it off, so that no class is re-marked there: ${run(places.map(deleteLine))}.`;
}

/** A rule that re-marks the high class takes it out of the high topology at the next router. */
export function checkRewrite(edits: Edits, name: string, high: string, dscp: number[]): void {
  const { active } = edits.router;
  for (const field of ['dscp', 'inet-precedence'] as const) {
    const applied = settingFor(active, name, 'rewrite-rules', field);
    const rule = applied && active.value(...applied);
    const written = rule && rewriteOf(active, field, rule, high);
    if (!applied || !written) continue;
    const value = bitsOf(active, field, written);
    if (field === 'dscp' ? dscp.includes(value ?? -1) : dscp.every((point) => point >> 3 === value)) continue;
    edits.stop(
      'rewrite-in-the-way',
      active.at(...applied),
      `on ${name} the ${field} rewrite rule ${rule} re-marks ${high} as ${written}, so the next router would not classify it`,
      rewriteAdvice(active, field, applied, high, dscp),
    );
  }
}

/** Whether a classifier puts packets into the classes other than those with the `allowed` DSCPs. */
function admitsOthers(root: Node, field: string, name: string, strict: string[], allowed: number[]): boolean {
  if (field === 'dscp') {
    return [...classifierTable(root, field, name)].some(
      ([point, to]) => strict.includes(to) && !allowed.includes(point),
    );
  }
  const defined = root.at(COS, 'classifiers', field, name);
  const isDefault = name === 'default' || defined?.has('import', 'default');
  return strict.some(
    (to) => defined?.has('forwarding-class', to) || (isDefault && forwardingClasses(root).get(to) === 1),
  );
}

/** Warns where packets that the plan does not count would enter a queue that mtrgen makes strict. */
export function checkAdmission(edits: Edits, { scope, high: { dscp } }: Target, strict: string[]): void {
  const { active } = edits.router;
  const trusted = new Set([...scope.links, ...scope.edge].flatMap((name) => [name, splitUnit(name)[0]]));
  const classifies = ([name, node]: [string, Node]) =>
    strict.includes(node.value('forwarding-class') ?? '') ||
    node
      .each('classifiers')
      .some(([field, applied]) =>
        admitsOthers(active, field, applied.value() ?? '', strict, trusted.has(name) ? dscp : []),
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
      const terms = termsOf(active, filter, dscp);
      assigning.set(
        filter,
        terms?.find(({ node }) => strict.includes(node.value('then', 'forwarding-class') ?? ''))?.node,
      );
    }
    return assigning.get(filter);
  };
  const filtered = unitsOf(active, hasFilter)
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
    `your own classification on ${listOf([...open.keys()])} also admits packets to ${listOf(strict)}, which becomes a strict queue`,
    'Make sure that what arrives there is trusted or policed: it could crowd out the high class and the rest.',
  );
}
