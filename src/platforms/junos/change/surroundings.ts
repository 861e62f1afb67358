// Names what mtrgen does not model in the class of service, filters and policies that a plan touches.
import { warning } from '../../../network/diagnostics.ts';
import type { Target } from '../../platform.ts';
import { type Occurrence, reportStatements, type StatementTable } from '../../statements.ts';
import { COS, operatorMap, placesFor, schedulersIn } from '../read/class-of-service.ts';
import { operatorPolicies } from '../read/ecmp.ts';
import { filterNode, inputFilters, termsOf } from '../read/filters.ts';
import type { Classes } from '../read/forwarding-classes.ts';
import { otherHardware } from '../read/hardware.ts';
import { isOurs } from '../read/ownership.ts';
import { positionOf, type Router } from '../read/router.ts';
import {
  COS_STATEMENTS,
  EDGE_COS_STATEMENTS,
  LINK_COS_STATEMENTS,
  PROFILE_STATEMENTS,
  SCHEDULER_STATEMENTS,
} from '../read/statements/class-of-service.ts';
import {
  EDGE_INPUTS,
  EXPORT_ACTIONS,
  FILTER_ATTACHMENT,
  INPUT_FILTER_STATEMENTS,
  OUTPUT_FILTER_STATEMENTS,
} from '../read/statements/filters.ts';
import { inetPath, type Path, splitUnit } from '../syntax/paths.ts';
import type { Node } from '../syntax/tree.ts';
import type { Edits } from './edits.ts';
import { termsMet } from './filter-copy.ts';

/** Statements to look up in one table: those of `node` that begin with one of `keywords`, written after `prefix`. */
interface Block {
  table: StatementTable;
  place: string;
  node: Node | undefined;
  keywords?: string[];
  prefix?: Path;
}

function occurrencesIn(router: Router, { table, place, node, keywords, prefix = [] }: Block): Occurrence[] {
  return (keywords ?? node?.words() ?? [])
    .flatMap((keyword) => node?.statements(keyword) ?? [])
    .map((path) => ({
      ...table.classify([...prefix, ...path]),
      place,
      position: positionOf(router, node?.at(...path)),
    }));
}

const except = (node: Node | undefined, ...words: string[]) => ({
  node,
  keywords: node?.words().filter((word) => !words.includes(word)),
});

function filterBlocks(root: Node, { scope, high }: Target, name: string): Block[] {
  const attachment = root.at(...inetPath(name), 'filter');
  const inputs = inputFilters(root, name).filter((filter) => !isOurs(filter));
  const outputs = ['output', 'output-list', 'output-chain'].flatMap((keyword) => attachment?.words(keyword) ?? []);
  const termBlocks = (table: StatementTable, filters: string[]): Block[] =>
    termsMet(
      filters.flatMap((filter) => termsOf(root, filter, high.dscp) ?? []),
      high.dscp,
    ).met.map((term) => ({ table, place: name, node: term.node, prefix: ['term', term.name] }));
  return [
    { table: FILTER_ATTACHMENT, place: name, node: attachment },
    ...inputs.map((filter) => ({
      table: INPUT_FILTER_STATEMENTS,
      place: name,
      ...except(filterNode(root, filter), 'term'),
    })),
    ...termBlocks(INPUT_FILTER_STATEMENTS, inputs),
    ...termBlocks(OUTPUT_FILTER_STATEMENTS, scope.links.includes(name) ? outputs : []),
  ];
}

function edgeBlocks(root: Node, name: string): Block[] {
  const [port, unit] = splitUnit(name);
  const common = { table: EDGE_INPUTS, place: name };
  const keywords = ['service', 'simple-filter', 'ipsec-sa'];
  return [
    { ...common, node: root.at('interfaces', port, 'unit', unit), keywords: ['filter'] },
    { ...common, node: root.at(...inetPath(name)), keywords, prefix: ['family', 'inet'] },
  ];
}

function queueBlocks(root: Node, { scope }: Target, name: string, { high, low }: Classes): Block[] {
  const isLink = scope.links.includes(name);
  const table = isLink ? LINK_COS_STATEMENTS : EDGE_COS_STATEMENTS;
  const entries = placesFor(root, name).map((path) => root.at(...path));
  const blocks = entries.map((entry) => ({ table, place: name, ...except(entry, 'unit') }));
  if (!isLink) return blocks;
  const profiles = entries.flatMap((entry) =>
    ['output-traffic-control-profile', 'output-traffic-control-profile-remaining'].flatMap(
      (word) => entry?.value(word) ?? [],
    ),
  );
  const schedulers = schedulersIn(root, operatorMap(root, name)?.map);
  const defined = (section: string, table: StatementTable) => (word: string | undefined) => ({
    table,
    place: name,
    node: root.at(COS, section, word ?? ''),
  });
  return [
    ...blocks,
    ...profiles.map(defined('traffic-control-profiles', PROFILE_STATEMENTS)),
    ...[schedulers.get(high), schedulers.get(low)].map(defined('schedulers', SCHEDULER_STATEMENTS)),
  ];
}

function report(edits: Edits, target: Target, blocks: Block[]): void {
  edits.add(
    reportStatements(
      target.router,
      blocks.flatMap((block) => occurrencesIn(edits.router, block)),
    ),
  );
}

export function checkExportPolicies(edits: Edits, target: Target): void {
  const { active } = edits.router;
  const names = operatorPolicies(active).flatMap((word) => word.split(/[\s()|&!]+/));
  const blocks = names.flatMap((name) => {
    const policy = active.at('policy-options', 'policy-statement', name);
    const terms = [...(policy?.each('term') ?? []).map(([, term]) => term), policy];
    return terms.map((node) => ({ table: EXPORT_ACTIONS, place: 'the forwarding table', node, keywords: ['then'] }));
  });
  report(edits, target, blocks);
}

export function checkFiltersAndQueues(edits: Edits, target: Target, classes: Classes): void {
  const { active } = edits.router;
  const interfaces = [...new Set([...target.scope.links, ...target.scope.edge])];
  report(edits, target, [
    { table: COS_STATEMENTS, place: 'the class of service', ...except(active.at(COS), 'interfaces') },
    ...interfaces.flatMap((name) => [
      ...filterBlocks(active, target, name),
      ...(target.scope.links.includes(name) ? [] : edgeBlocks(active, name)),
      ...queueBlocks(active, target, name, classes),
    ]),
  ]);
}

export function checkHardware(edits: Edits, { router }: Target): void {
  const hardware = otherHardware(edits.router);
  if (!hardware) return;
  const { series, sign, position } = hardware;
  const doubt =
    series === 'PTX'
      ? 'its strict queue starves every other unless it has a rate limit, and not every model is known to have "then topology"'
      : 'such hardware is not known to have the filter action "then topology"';
  const hint = 'Try the plan with "commit check" and marked traffic on one such router first, or plan one topology.';
  edits.add([
    warning('junos-hardware', `${router}: by ${sign} this is ${series} hardware, and ${doubt}`, { position, hint }),
  ]);
}
