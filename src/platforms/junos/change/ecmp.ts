import { operatorPolicies } from '../read/ecmp.ts';
import { EXPORT_LIST } from '../syntax/grammar.ts';
import { formatPath, setLine } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import { run } from './advice.ts';
import type { Edits } from './edits.ts';

function balancingAdvice(root: Node, first: string): string {
  const terms = ['policy-options', 'policy-statement', first, 'term'];
  if (!root.has(...terms.slice(0, -1))) {
    return 'Put a policy that has only "then load-balance per-packet" first in the export list, then save the config again.';
  }
  let name = 'balance';
  while (root.has(...terms, name)) name += '2';
  const [[head, term] = []] = root.each(...terms);
  // Inherited terms come after those that are written.
  const move = head && !term?.inherited ? [`insert ${formatPath([...terms, name, 'before', 'term', head])}`] : [];
  return `Begin ${first} with a term that balances: ${run([setLine([...terms, name, 'then', 'load-balance', 'per-packet']), ...move])}.`;
}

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
      balancingAdvice(active, theirs[0]),
    );
  }
}
