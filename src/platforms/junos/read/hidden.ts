// Blocks that the router left out of what it printed. They are there all the same.
import { EXPORT_LIST } from '../syntax/grammar.ts';
import type { HiddenBlock } from '../syntax/parse.ts';
import { globMatches, isWildcard, type Path } from '../syntax/paths.ts';
import { unreadable } from '../syntax/tokens.ts';
import type { Node } from '../syntax/tree.ts';
import { groupNamed } from './inherit.ts';
import { concernsPlan, outsideGroup } from './sections.ts';

export function hintFor({ reason }: HiddenBlock): string {
  return reason === 'omitted'
    ? 'Save the config again with "show configuration | display omit | no-more", or with "| display set".'
    : 'Save the config as a user who may view all of it.';
}

/** Those that are not deactivated or in a group that nothing applies, each with the path that it would have in force. */
export function hiddenInForce(blocks: HiddenBlock[], written: Node): HiddenBlock[] {
  if (blocks.length === 0) return [];
  const lists = [...written.walk()].filter(([path]) => path.at(-1) === 'apply-groups');
  const applied = new Set(lists.flatMap(([, list]) => list.words().map(groupNamed)));
  const isActive = (path: Path) => path.every((_, i) => written.at(...path.slice(0, i + 1))?.mark !== 'inactive');
  const isApplied = ([first, group]: Path) => first !== 'groups' || (group ? applied.has(group) : applied.size > 0);
  return blocks
    .filter(({ path }) => isActive(path) && isApplied(path))
    .map((block) => ({ ...block, path: block.path[0] === 'apply-groups' ? [] : outsideGroup(block.path) }));
}

/** The hidden block that holds this statement or lies beneath it. */
export function hiddenAt(blocks: HiddenBlock[], wanted: Path): HiddenBlock | undefined {
  const fits = (word: string, i: number) =>
    i >= wanted.length || (isWildcard(word) ? globMatches(word.slice(1, -1), wanted[i]) : word === wanted[i]);
  return blocks.find(({ path }) => path.every(fits));
}

function refuse(file: string, block: HiddenBlock | undefined): void {
  if (block)
    throw unreadable(file, block.line, 'The router hid this section, and a plan depends on it', hintFor(block));
}

export function refuseHidden(file: string, blocks: HiddenBlock[]): void {
  refuse(
    file,
    blocks.find(({ path }) => concernsPlan(path)),
  );
}

/** The forwarding table's policies say whether the router balances load. */
export function refuseHiddenPolicies(file: string, blocks: HiddenBlock[], active: Node): void {
  for (const name of active.words(...EXPORT_LIST))
    refuse(file, hiddenAt(blocks, ['policy-options', 'policy-statement', name]));
}
