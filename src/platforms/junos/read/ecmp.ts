import { EXPORT_LIST } from '../syntax/grammar.ts';
import type { Node } from '../syntax/tree.ts';
import { isOurs } from './ownership.ts';

/** With load balancing on and no `chassis maximum-ecmp`. */
export const MAX_PATHS = 16;

/** Whether every route meets a `load-balance` action in these forwarding-table policies before one ends its evaluation. */
export function balancesLoad(root: Node, policies = root.words(...EXPORT_LIST)): boolean {
  for (const name of policies) {
    const policy = root.at('policy-options', 'policy-statement', name);
    if (!policy) return false;
    // A policy's own `from` and `then` act as a last term.
    for (const term of [...policy.each('term').map(([, node]) => node), policy]) {
      const balances = ['per-packet', 'per-flow'].some((kind) => term.has('then', 'load-balance', kind));
      if (balances && !term.has('from') && !term.has('to')) return true;
      const ends = (word: string) => word === 'accept' || word === 'reject';
      if (term.statements('from').some((path) => path.some(ends))) return false;
      if (!balances && (term.words('then').some(ends) || term.has('then', 'next', 'policy'))) return false;
    }
  }
  return false;
}

export function operatorPolicies(root: Node): string[] {
  return root.words(...EXPORT_LIST).filter((name) => !isOurs(name));
}
