import { listOf } from '../../../network/wording.ts';
import type { Target } from '../../platform.ts';
import { classifiedIn, filterNode, filterPath, inputFilters } from '../read/filters.ts';
import type { Ports } from '../read/interfaces.ts';
import { isOurs } from '../read/ownership.ts';
import { inetPath, type Path, samePath, splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import type { Edits } from './edits.ts';
import { IN_THE_WAY, placeAmong } from './filter-order.ts';

const MOST_IN_LIST = 16;

function acceptsAll(term: Node | undefined): boolean {
  const isAccept = (action: string) => action === 'accept' || action === 'count';
  return term !== undefined && !term.has('from') && term.words('then').every(isAccept);
}

/** A copy of the classifier without its closing accept, so that unmarked packets go on to the operator's filters. */
function chainedCopy(wanted: Node, filter: string): string {
  const copy = `${filter}-CHAINED`;
  const path = filterPath(wanted, filter);
  for (const statement of wanted.statements(...path)) {
    const isClosing =
      statement[path.length] === 'term' && acceptsAll(wanted.at(...statement.slice(0, path.length + 2)));
    if (!isClosing) wanted.add(statement.with(path.length - 1, copy), 0);
  }
  return copy;
}

function obstacleOn(active: Node, name: string, count: number): [string, string] | undefined {
  const filter = active.at(...inetPath(name), 'filter');
  if (filter?.has('input-chain'))
    return ['an input-chain', 'Apply those filters as an input-list instead, where the first verdict is final.'];
  if (count >= MOST_IN_LIST) return [`a full input-list of ${MOST_IN_LIST} filters`, 'Merge two of them.'];
  const all = [...(filter?.each('input') ?? []), ...(filter?.each('input-list') ?? [])];
  if (!all.some(([, { inherited }]) => inherited)) return undefined;
  return [
    'an input filter from a group or interface range',
    'Write the filter on the interface itself, and keep the inherited one off it with apply-groups-except.',
  ];
}

/** Whether a `topology` action would do on this interface what the plan means. */
function canClassify(edits: Edits, name: string, instance: string | null): boolean {
  const [port, unit] = splitUnit(name);
  const families = edits.router.active.at('interfaces', port, 'unit', unit, 'family');
  const isSwitched = ['ethernet-switching', 'bridge', 'ccc', 'vpls'].some((family) => families?.has(family));
  if (instance === null && !isSwitched) return true;
  const reason = isSwitched
    ? 'is a layer 2 interface'
    : `is in the routing instance ${instance}, which the classifier would let packets out of`;
  edits.stop(
    'cannot-classify',
    families,
    `${name} ${reason}`,
    'List only routed interfaces of the main instance under "edge".',
  );
  return false;
}

/** The input filters that an interface should have, in order. Adds the chained copy to `wanted` where it is needed. */
function filtersFor(
  edits: Edits,
  target: Target,
  wanted: Node,
  name: string,
  instance: string | null,
): string[] | undefined {
  const { active } = edits.router;
  const ours = inputFilters(wanted, name);
  const theirs = inputFilters(active, name).filter((filter) => !isOurs(filter));
  if (ours.length === 0) return theirs;
  if (!canClassify(edits, name, instance)) return undefined;
  if (theirs.length === 0) {
    // Only an overridden template can get this wrong, and it would cut the router off.
    const terms = ours.flatMap((filter) => filterNode(wanted, filter)?.each('term') ?? []);
    if (terms.some(([, term]) => acceptsAll(term))) return ours;
    edits.stop(
      'template',
      undefined,
      `the filter ${listOf(ours)} would discard unmarked packets, OSPF included`,
      'End it, in junos/classifier.hbs, with a term that has only "then accept".',
    );
    return undefined;
  }
  const node = active.at(...inetPath(name), 'filter');
  const [obstacle, hint] = obstacleOn(active, name, theirs.length) ?? [];
  if (obstacle && hint) {
    edits.stop(IN_THE_WAY, node, `${name} has ${obstacle} (${listOf(theirs)}), which mtrgen cannot join`, hint);
    return undefined;
  }
  const place = placeAmong(edits, target, name, theirs);
  if (place === undefined) return undefined;
  edits.note(
    'filter-chained',
    node,
    `on ${name} the classifier goes before ${theirs[place]}, whose counters will not see marked packets`,
  );
  return theirs.toSpliced(place, 0, ...ours.map((filter) => chainedCopy(wanted, filter)));
}

/** Each interface that has or is to have the classifier, with all its input filters. */
export function planFilters(edits: Edits, ports: Ports, target: Target, wanted: Node): Map<string, string[]> {
  const { active } = edits.router;
  const plan = new Map<string, string[]>();
  for (const name of new Set([...classifiedIn(wanted), ...classifiedIn(active)])) {
    const filters = filtersFor(edits, target, wanted, name, ports.instanceOf(name));
    if (filters) plan.set(name, filters);
  }
  const tableFilter = active.at('forwarding-options', 'family', 'inet', 'filter', 'input');
  if (target.classify && tableFilter) {
    edits.warn(
      'table-filter',
      tableFilter,
      'a forwarding-table filter guards inet.0, and packets that are routed in the high topology may not pass through it',
      'Repeat in the input filters of the interfaces whatever it must do to marked packets.',
    );
  }
  return plan;
}

/** `input` takes one filter and excludes `input-list`. A filter that is left alone goes back to `input`. */
export function attachFilters(edits: Edits, name: string, filters: string[]): void {
  const { active } = edits.router;
  const [single, list]: Path[] = ['input', 'input-list'].map((keyword) => [...inetPath(name), 'filter', keyword]);
  if (samePath(inputFilters(active, name), filters)) return;
  const written = filters.filter((filter) => ![single, list].some((path) => active.at(...path, filter)?.inherited));
  if (written.length === 1) {
    edits.setList(list, []);
    edits.set([...single, written[0]]);
  } else {
    for (const path of edits.router.written.statements(...single)) edits.delete(path);
    edits.setList(list, written);
  }
}
