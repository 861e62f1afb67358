import { operatorPolicies } from '../read/ecmp.ts';
import { EXPORT_LIST } from '../syntax/grammar.ts';
import type { Edits } from './edits.ts';

/** mtrgen's policies go first, where no `accept` can keep a route from them. */
export function attachPolicies(edits: Edits, ours: string[]): void {
  const { active, written } = edits.router;
  const theirs = operatorPolicies(active);
  const wanted = [...ours, ...theirs];
  if (wanted.join(' ') === active.words(...EXPORT_LIST).join(' ')) return;
  const [name, node] =
    active.each(...EXPORT_LIST).find(([word, { inherited }]) => inherited || /[()|&!]/.test(word)) ?? [];
  if (name === undefined) edits.setList(EXPORT_LIST, wanted);
  else {
    edits.stop(
      'export-policy-in-the-way',
      node ?? written,
      `the forwarding-table export policy ${node?.inherited ? 'comes from a group' : 'is an expression'} and does not balance every route`,
      'Begin its first policy with a term that has only "then load-balance per-packet", then save the config again.',
    );
  }
}
