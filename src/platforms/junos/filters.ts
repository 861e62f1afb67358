// Where mtrgen's classifier can go among the operator's input filters. Both `accept` and `topology` end the evaluation of a
// whole list, so it must come after every term that could stop a marked packet, and before any that would accept one.
import { formatDscp } from '../../network/dscp.ts';
import { listOf } from '../../network/wording.ts';
import type { Target } from '../platform.ts';
import type { Edits } from './edits.ts';
import { isOurs } from './ownership.ts';
import { formatPath, inetPath, type Path, samePath, splitUnit } from './paths.ts';
import { endsHere, filterPath, inputFilters, type Term, termsOf } from './terms.ts';
import type { Node } from './tree.ts';

const MOST_IN_LIST = 16;
const CODE = 'filter-in-the-way';

const passes = ({ action }: Term) => action === 'accept' || action === 'divert';
const quoted = ({ filter, name }: Term) => `term ${name} of filter ${filter}`;

/** The first term that must see marked packets; 'end' if they may run into the implicit discard; null if all are accepted. */
function firstGuard(terms: Term[]): Term | 'end' | null {
  for (const term of terms) {
    if (term.reach !== 'none' && term.enforces) return term;
    if (term.reach === 'all' && term.action === 'accept') return null;
  }
  return 'end';
}

function adviceFor(
  root: Node,
  name: string,
  theirs: string[],
  terms: Term[],
  dscp: string,
): [Term | undefined, string, string] {
  const last = terms.find((term) => term.reach === 'all' && term.action !== 'next');
  if (last?.action !== 'accept') {
    return [
      last ?? terms.at(-1),
      `the input filter of ${name} (${listOf(theirs)}) does not end by accepting marked traffic`,
      `Apply an input-list there whose last filter only accepts "from dscp ${dscp}", behind the filters with the terms that must see marked packets. mtrgen then goes just before that filter.`,
    ];
  }
  const term = formatPath([...filterPath(root, last.filter), 'term', last.name]);
  const filter = formatPath([...inetPath(name), 'filter']);
  const rest = `${last.filter}-ACCEPT`;
  const list = theirs.flatMap((item) => (item === last.filter ? [item, rest] : [item]));
  const commands = [
    last.enforces || last.node.has('then', 'count') ? `set ${term} then next term` : `delete ${term}`,
    `set firewall family inet filter ${rest} term all then accept`,
    `delete ${filter} ${root.has(...inetPath(name), 'filter', 'input') ? 'input' : 'input-list'}`,
    `set ${filter} input-list [ ${formatPath(list)} ]`,
  ];
  const isFinal = terms.at(-1) === last && !last.node.has('from') && theirs.includes(last.filter);
  return [
    last,
    `${name} has the input filter ${last.filter}: ahead of it, mtrgen's classifier would let marked packets skip it, and behind it, term ${last.name} would accept them first`,
    isFinal
      ? `Move that accept into a filter of its own, and mtrgen goes between the two: "${commands.join('", "')}". Apply the same list wherever else ${last.filter} is used, in the same commit, or it will discard everything there.`
      : `Split ${last.filter} into an input-list, so that one filter ends with the terms that must see marked packets and the next begins by accepting them. mtrgen then goes between the two.`,
  ];
}

/** The index in the operator's list before which the classifier is safe; undefined, with an error, if there is none. */
function placeAmong(edits: Edits, target: Target, name: string, theirs: string[]): number | undefined {
  const { active } = edits.router;
  const node = active.at(...inetPath(name), 'filter');
  const filters = theirs.map((filter) => termsOf(active, filter, target.high.dscp));
  if (!filters.every((terms) => terms !== undefined)) {
    const missing = theirs[filters.indexOf(undefined)];
    edits.stop(
      CODE,
      node,
      `${name} has the input filter ${missing}, which the config does not define in full`,
      'The file may be incomplete. Save the config again.',
    );
    return undefined;
  }
  const dscp = `[ ${target.high.dscp.map(formatDscp).join(' ')} ]`;
  const settled = filters.findIndex((terms) => terms.some(({ reach, action }) => reach === 'all' && action !== 'next'));
  const places = filters.map((_, i) => i).filter((i) => i <= settled && firstGuard(filters.slice(i).flat()) === null);
  if (places.length === 0) {
    const [term, message, hint] = adviceFor(active, name, theirs, filters.flat(), dscp);
    edits.stop(CODE, term?.node ?? node, message, hint);
    return undefined;
  }
  const leakBefore = (place: number) =>
    filters
      .slice(0, place)
      .flat()
      .find((term) => term.reach !== 'none' && passes(term) && !endsHere(active, term));
  const place = places.findLast((i) => !leakBefore(i)) ?? places[0];
  const leak = leakBefore(place);
  if (!leak) return place;
  const message = `on ${name}, ${quoted(leak)} accepts some marked packets before mtrgen's classifier sees them`;
  const hint = `Add "from dscp-except ${dscp}" to that term, or narrow it to this router's own addresses.`;
  // At an edge they only take one hop by the low metrics. On a planned link they could be sent back, and loop.
  if (target.scope.links.includes(name)) edits.stop(CODE, leak.node, `${message}, so they could loop`, hint);
  else edits.warn('filter-accepts-first', leak.node, `${message}, so their first hop follows the low metrics`, hint);
  return place;
}

/** A copy of the classifier without its closing accept, so that unmarked packets go on to the operator's filters. */
function chainedCopy(wanted: Node, filter: string): string {
  const copy = `${filter}-CHAINED`;
  const path = filterPath(wanted, filter);
  const acceptsAll = (term?: Node) =>
    term && !term.has('from') && term.words('then').every((action) => action === 'accept' || action === 'count');
  for (const statement of wanted.statements(...path)) {
    const isClosing =
      statement[path.length] === 'term' && acceptsAll(wanted.at(...statement.slice(0, path.length + 2)));
    if (!isClosing) wanted.add(statement.with(path.length - 1, copy), 0);
  }
  return copy;
}

function obstacleOn(active: Node, name: string, count: number): [string, string] | undefined {
  const filter = active.at(...inetPath(name), 'filter');
  if (filter?.has('input-chain')) return ['an input-chain', 'Apply those filters as an input-list instead.'];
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
export function filtersFor(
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
  if (theirs.length === 0) return ours;
  const node = active.at(...inetPath(name), 'filter');
  const [obstacle, hint] = obstacleOn(active, name, theirs.length) ?? [];
  if (obstacle && hint) {
    edits.stop(CODE, node, `${name} has ${obstacle} (${listOf(theirs)}), which mtrgen cannot join`, hint);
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

/** `input` takes one filter and excludes `input-list`. */
export function attachFilters(edits: Edits, name: string, filters: string[]): void {
  const { active } = edits.router;
  const [single, list]: Path[] = ['input', 'input-list'].map((keyword) => [...inetPath(name), 'filter', keyword]);
  if (samePath(inputFilters(active, name), filters)) return;
  const written = filters.filter((filter) => ![single, list].some((path) => active.at(...path, filter)?.inherited));
  if (written.length === 1 && isOurs(written[0])) {
    edits.setList(list, []);
    edits.set([...single, written[0]]);
  } else {
    for (const path of edits.router.written.statements(...single)) edits.delete(path);
    edits.setList(list, written);
  }
}
