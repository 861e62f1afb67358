// What a marked packet may miss once the classifier has given it a class and a table of its own.
import { listOf } from '../../../network/wording.ts';
import type { Target } from '../../platform.ts';
import { filterNode, inputFilters, termsOf } from '../read/filters.ts';
import { isOurs } from '../read/ownership.ts';
import { globMatches, pattern, splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import type { Edits } from './edits.ts';
import { termsMet } from './filter-copy.ts';
import { forwards } from './filter-order.ts';

const TABLE_FILTERS = [
  ['forwarding-options family inet filter input', 'a forwarding-table filter guards'],
  ...['', 'group * ', 'group * neighbor * '].map((level) => [
    `protocols bgp ${level}family inet flow`,
    "BGP's flow routes guard",
  ]),
];

function checkTableFilters(edits: Edits): void {
  for (const [shape, guards] of TABLE_FILTERS) {
    const [[, node] = []] = edits.router.active.find(pattern(shape));
    if (!node) continue;
    edits.warn(
      'table-filter',
      node,
      `${guards} inet.0, and packets that are routed in the high topology may escape that`,
      'Repeat in the input filters of the interfaces whatever must also happen to marked packets.',
    );
  }
}

/** Juniper does not say what `then topology` does to a multicast packet. */
function checkMulticast(edits: Edits, names: string[]): void {
  const { active } = edits.router;
  const entryFor = (protocol: Node | undefined, name: string) => {
    const entries = protocol?.has('disable') ? [] : (protocol?.each('interface') ?? []);
    const own = entries.find(([word]) => splitUnit(word).join('.') === name);
    const [, entry] = own ?? entries.find(([word]) => word === 'all' || globMatches(word, name)) ?? [];
    return entry?.has('disable') ? undefined : entry;
  };
  const pim = active.at('protocols', 'pim');
  const running = names.filter((name) => entryFor(pim, name));
  if (running.length === 0) return;
  edits.warn(
    'marked-multicast',
    entryFor(pim, running[0]),
    `PIM runs on ${listOf(running)}, where the classifier also matches marked multicast, which the high topology has no routes for`,
    'If any multicast carries a high DSCP, check on a lab router that it still flows, or mark it otherwise.',
  );
}

/** An operator's term may keep untrusted marks out of the voice class, and the classifier would undo that. */
function checkDemotions(edits: Edits, { high: { dscp } }: Target, wanted: Node, name: string): void {
  const { active } = edits.router;
  const high = inputFilters(wanted, name)
    .flatMap((filter) => filterNode(wanted, filter)?.each('term') ?? [])
    .find(([, term]) => term.has('then', 'topology'))?.[1]
    .value('then', 'forwarding-class');
  const terms = inputFilters(active, name).flatMap((filter) =>
    isOurs(filter) ? [] : (termsOf(active, filter, dscp) ?? []),
  );
  for (const term of termsMet(terms, dscp).met) {
    const own = term.node.value('then', 'forwarding-class');
    const isSteered = term.action === 'next' || forwards(active, term);
    // One that re-marks or diverts packets keeps its class, and is named for that.
    if (!own || !high || own === high || !isSteered || term.action === 'divert' || term.node.has('then', 'dscp'))
      continue;
    edits.warn(
      'filter-overruled',
      term.node,
      `term ${term.name} of filter ${term.filter} can put marked packets in ${own}, and the classifier will put them in ${high}`,
      'If their marks are not trusted, re-mark them in that term, or take the interface out of "edge".',
    );
  }
}

export function checkSteering(edits: Edits, target: Target, wanted: Node, names: string[]): void {
  checkTableFilters(edits);
  checkMulticast(edits, names);
  for (const name of names) checkDemotions(edits, target, wanted, name);
}
