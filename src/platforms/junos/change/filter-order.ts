// Where mtrgen's classifier can go among the operator's input filters. Both `accept` and `topology` end the evaluation of a
// whole list, so it must come after every term that could stop a marked packet, and before any that would accept one.
import { endsHere, type Term } from '../read/filters.ts';
import type { Node } from '../syntax/tree.ts';

/** Whether the term lets a marked packet be forwarded, which it must not do ahead of the classifier. */
export function forwards(root: Node, term: Term): boolean {
  return term.reach !== 'none' && (term.action === 'accept' || term.action === 'divert') && !endsHere(root, term);
}

/** Whether these terms accept every marked packet, with nothing on the way that it must not miss. */
function onlyAccept(terms: Term[]): boolean {
  const decisive = terms.find(
    ({ reach, action, enforces }) => (reach !== 'none' && enforces) || (reach === 'all' && action === 'accept'),
  );
  return decisive !== undefined && !decisive.enforces;
}

/** The indices in the list before which the classifier would let no marked packet skip anything. */
export function safePlaces(filters: Term[][]): number[] {
  const settled = filters.findIndex((terms) => terms.some(({ reach, action }) => reach === 'all' && action !== 'next'));
  return filters.map((_, i) => i).filter((i) => i <= settled && onlyAccept(filters.slice(i).flat()));
}

/** The last index before which the classifier would still see every marked packet that is forwarded. */
export function lastPlace(root: Node, filters: Term[][]): number {
  const first = filters.findIndex((terms) => terms.some((term) => forwards(root, term)));
  return first < 0 ? filters.length - 1 : first;
}
