// Where mtrgen's classifier can go among the operator's input filters. Both `accept` and `topology` end the evaluation of a
// whole list, so it must come after every term that could stop a marked packet, and before any that would accept one.
import { formatDscp } from '../../../network/dscp.ts';
import { listOf } from '../../../network/wording.ts';
import type { Target } from '../../platform.ts';
import { endsHere, filterPath, type Term, termsOf } from '../read/filters.ts';
import { formatPath, inetPath, setLine } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import type { Edits } from './edits.ts';

export const IN_THE_WAY = 'filter-in-the-way';

const passes = ({ action }: Term) => action === 'accept' || action === 'divert';
const dscpList = ({ high }: Target) => `[ ${high.dscp.map(formatDscp).join(' ')} ]`;
const quoted = ({ filter, name }: Term) => `term ${name} of filter ${filter}`;

/** Whether these terms accept every marked packet, with nothing on the way that it must not miss. */
function onlyAccept(terms: Term[]): boolean {
  const decisive = terms.find(
    ({ reach, action, enforces }) => (reach !== 'none' && enforces) || (reach === 'all' && action === 'accept'),
  );
  return decisive !== undefined && !decisive.enforces;
}

/** The commands that move a list's closing accept into a filter of its own. */
function splitCommands(root: Node, name: string, theirs: string[], last: Term): string[] {
  const term = [...filterPath(root, last.filter), 'term', last.name];
  const filter = [...inetPath(name), 'filter'];
  const rest = `${last.filter}-ACCEPT`;
  const moved = last.enforces ? [] : last.node.statements('then');
  const actions = moved.length > 0 ? moved : [['then', 'accept']];
  return [
    ...(last.enforces && last.node.has('then', 'accept') ? [`delete ${formatPath([...term, 'then', 'accept'])}`] : []),
    last.enforces ? setLine([...term, 'then', 'next', 'term']) : `delete ${formatPath(term)}`,
    ...actions.map((action) => setLine(['firewall', 'family', 'inet', 'filter', rest, 'term', last.name, ...action])),
    ...(root.has(...filter, 'input') ? [`delete ${formatPath([...filter, 'input'])}`] : []),
    `${setLine([...filter, 'input-list'])} [ ${formatPath([...theirs, rest])} ]`,
  ];
}

function stopWithAdvice(edits: Edits, target: Target, name: string, theirs: string[], terms: Term[]): void {
  const { active } = edits.router;
  const last = terms.find((term) => term.reach === 'all' && term.action !== 'next');
  const orDrop = target.scope.links.includes(name) ? '' : ` Or take ${name} out of "edge".`;
  if (last?.action !== 'accept') {
    edits.stop(
      IN_THE_WAY,
      (last ?? terms.at(-1))?.node,
      `the input filter of ${name} (${listOf(theirs)}) lets only some marked packets in, and mtrgen's classifier would admit them all`,
      `Write it as an input-list: first a filter that discards the marked packets that you do not want, then one that begins by accepting "from dscp ${dscpList(target)}". mtrgen goes between the two.${orDrop}`,
    );
    return;
  }
  const isClosing = terms.at(-1) === last && !last.node.has('from') && theirs.at(-1) === last.filter;
  const advice = isClosing
    ? `Move that accept into a filter of its own, and mtrgen goes between the two: "${splitCommands(active, name, theirs, last).join('", "')}". Wherever else ${last.filter} is applied, apply the list in the same commit, or it will discard everything there.`
    : `Split ${last.filter} into an input-list, so that one filter ends with the terms that must see marked packets and the next begins by accepting them. mtrgen goes between the two.`;
  edits.stop(
    IN_THE_WAY,
    last.node,
    `${name} has the input filter ${last.filter}. Ahead of it, mtrgen's classifier would let marked packets skip it; behind it, term ${last.name} would accept them first`,
    advice + orDrop,
  );
}

/** The index in the operator's list before which the classifier is safe; undefined, with an error, if there is none. */
export function placeAmong(edits: Edits, target: Target, name: string, theirs: string[]): number | undefined {
  const { active } = edits.router;
  const node = active.at(...inetPath(name), 'filter');
  const filters = theirs.map((filter) => termsOf(active, filter, target.high.dscp));
  if (!filters.every((terms) => terms !== undefined)) {
    const missing = theirs[filters.indexOf(undefined)];
    edits.stop(
      IN_THE_WAY,
      node,
      `${name} has the input filter ${missing}, which the config does not define in full`,
      'The file may be incomplete. Save the config again.',
    );
    return undefined;
  }
  const settled = filters.findIndex((terms) => terms.some(({ reach, action }) => reach === 'all' && action !== 'next'));
  const places = filters.map((_, i) => i).filter((i) => i <= settled && onlyAccept(filters.slice(i).flat()));
  if (places.length === 0) {
    stopWithAdvice(edits, target, name, theirs, filters.flat());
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
  const hint = `Add "from dscp-except ${dscpList(target)}" to that term, or narrow it to this router's own addresses.`;
  // At an edge they only take one hop by the low metrics. On a planned link they could be sent back, and loop.
  if (target.scope.links.includes(name)) edits.stop(IN_THE_WAY, leak.node, `${message}, so they could loop`, hint);
  else edits.warn('filter-accepts-first', leak.node, `${message}, so their first hop follows the low metrics`, hint);
  return place;
}
