import { marks } from '../syntax/blocks.ts';
import { type Statement, select, setting, type Tree } from '../syntax/parse.ts';
import type { Instance } from './ospf.ts';

/** The kernel protocols that may export OSPF's table. One from a template may have its channel there. */
export function kernelsOf(tree: Tree, low: Instance): Statement[] {
  return select(tree.statements, 'protocol', 'kernel').filter((kernel) => {
    const channel = setting(kernel, 'ipv4');
    if (!channel) return kernel.words.includes('from') && !setting(kernel, 'ipv6');
    const disabled = setting(kernel, 'disabled');
    const isOff = disabled && !['no', 'off'].includes(disabled.words[1]);
    return !isOff && (setting(channel, 'table')?.words[1] ?? 'master4') === low.table;
  });
}

/** A plain copy with no kernel protocol at all may have it in an included file. */
export function exportsNothing(tree: Tree, low: Instance): boolean {
  if (!select(tree.statements, 'protocol', 'kernel').length && !marks(tree, 'backup').length) return false;
  return !kernelsOf(tree, low).some(
    (kernel) =>
      kernel.words.includes('from') ||
      select(setting(kernel, 'ipv4')?.body ?? [], 'export').some(({ words }) =>
        ['all', 'filter', 'where'].includes(words[1]),
      ),
  );
}
