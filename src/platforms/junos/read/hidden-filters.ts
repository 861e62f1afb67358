import type { HiddenBlock } from '../syntax/parse.ts';
import type { Node } from '../syntax/tree.ts';
import { filterPath, inputFilters } from './filters.ts';
import { hiddenAt } from './hidden.ts';

/** The hidden blocks in the input filters of these interfaces, or in the prefix lists that they use. */
export function hiddenInFilters(blocks: HiddenBlock[], root: Node, interfaces: string[]): HiddenBlock[] {
  const termsOf = (filter: string) => root.each(...filterPath(root, filter), 'term').map(([, term]) => term);
  const attached = interfaces.flatMap((name) => inputFilters(root, name));
  const filters = [...new Set([...attached, ...attached.flatMap(termsOf).flatMap((term) => term.words('filter'))])];
  const lists = filters
    .flatMap(termsOf)
    .flatMap((term) => term.each('from').filter(([condition]) => condition.endsWith('prefix-list')))
    .flatMap(([, names]) => names.words().map((name) => ['policy-options', 'prefix-list', name]));
  const needed = [
    ...filters.flatMap((filter) => [
      ['firewall', 'filter', filter],
      ['firewall', 'family', 'inet', 'filter', filter],
    ]),
    ...lists,
    ...lists.flatMap((list) => root.words(...list, 'apply-path').map((text) => text.split(' ').slice(0, 2))),
  ];
  return [...new Set(needed.flatMap((path) => hiddenAt(blocks, path) ?? []))];
}
