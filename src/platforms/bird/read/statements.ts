// What may stand where a plan reaches, after BIRD 2's proto/ospf/config.Y, nest/config.Y and sysdep/unix/krt.Y.
import { type Occurrence, type Row, StatementTable } from '../../statements.ts';
import { type Statement, setting } from '../syntax/parse.ts';
import { kernelsOf } from './kernel.ts';
import { entryFor } from './ospf.ts';
import { type BirdRouter, deviceOf } from './router.ts';

const ANY_PROTOCOL: Row[] = [
  { verdict: 'understood', reason: 'They say whether and where it runs.', statements: ['disabled', 'vrf', 'ipv4'] },
  {
    verdict: 'harmless',
    reason: 'Logging and labels.',
    statements: ['debug', 'mrtdump', 'description', 'hostname'],
  },
  { verdict: 'harmless', reason: 'It acts only while BIRD restarts.', statements: ['graceful restart'] },
];

export const OSPF_PROTOCOL = new StatementTable([
  ...ANY_PROTOCOL,
  { verdict: 'understood', reason: 'The plan reads them.', statements: ['area', 'ecmp', 'instance id', 'router id'] },
  { verdict: 'understood', reason: "It drains the router's links.", statements: ['stub router'] },
  { verdict: 'harmless', reason: 'The high instance gets a copy.', statements: ['tick'] },
  {
    verdict: 'harmless',
    reason: 'They choose among external routes. The high instance gets a copy when it carries those.',
    statements: ['rfc1583compat', 'merge external'],
  },
  { verdict: 'named', effect: "treats the area as a VPN customer's, which the model does not", statements: ['vpn pe'] },
]);

export const OSPF_AREA = new StatementTable([
  {
    verdict: 'understood',
    reason: 'The plan reads them, and warns of those that the model leaves out.',
    statements: ['interface', 'stub', 'nssa', 'networks', 'stubnet', 'virtual link'],
  },
  {
    verdict: 'harmless',
    reason:
      'They shape the routes from other areas and outside OSPF. In a plan of several areas, the high instance gets a copy.',
    statements: ['summary', 'default nssa|cost|cost2', 'stub cost', 'translator', 'external'],
  },
]);

export const OSPF_INTERFACE = new StatementTable([
  {
    verdict: 'understood',
    reason: 'They set the cost and the split, and whether an adjacency forms.',
    statements: ['cost', 'stub', 'ecmp weight', 'type', 'hello', 'dead', 'authentication'],
  },
  {
    verdict: 'harmless',
    reason: 'They move no path, and the high instance gets a copy.',
    statements: [
      'password|passwords|neighbors|priority|poll|wait|retransmit|bfd',
      'transmit delay',
      'check link',
      'strict nonbroadcast',
      'real broadcast',
      'ptp netmask|address',
      'rx buffer',
      'tx length|priority',
      'ttl security',
      'link lsa suppression',
    ],
  },
  {
    verdict: 'named',
    effect: "re-marks OSPF's packets, and mtrgen's queue keeps room for them only as CS6 or CS7",
    statements: ['tx class|dscp'],
  },
]);

const LIMITS: Row = {
  verdict: 'named',
  effect: 'can drop routes, or stop the protocol, once it is reached',
  statements: ['import|export|receive limit'],
};
const OWN_TABLE: Row = { verdict: 'understood', reason: 'It ties OSPF to a kernel protocol.', statements: ['table'] };
const UPKEEP: Row = {
  verdict: 'harmless',
  reason: 'They change no route.',
  statements: ['import keep filtered', 'import|export table', 'rpki reload', 'debug'],
};
/** Starts the part of an effect that holds only while no routes are carried, since the high instance then gets the filter. */
const UNLESS_COPIED = ', while a high instance';
const FILTER_HINT = "mtrgen does not evaluate filters. Check that it passes the area's own routes unchanged.";

export const OSPF_CHANNEL = new StatementTable([
  LIMITS,
  OWN_TABLE,
  UPKEEP,
  { verdict: 'understood', reason: 'The model assumes it.', statements: ['import all'] },
  { verdict: 'understood', reason: 'Anything but "none" is warned of as redistribution.', statements: ['export'] },
  {
    verdict: 'named',
    effect: `can keep OSPF routes out of the table${UNLESS_COPIED} takes them all`,
    hint: FILTER_HINT,
    statements: ['import none|filter|where'],
  },
  { verdict: 'named', effect: "can let another protocol's routes win over OSPF's", statements: ['preference'] },
]);

export const KERNEL_PROTOCOL = new StatementTable([
  ...ANY_PROTOCOL,
  { verdict: 'understood', reason: 'It is the main table.', statements: ['kernel table 254'] },
  {
    verdict: 'harmless',
    reason: "OSPF's routes reach the kernel with all their next hops, whatever these say.",
    statements: ['persist', 'learn', 'scan time', 'merge paths', 'metric', 'netlink rx buffer'],
  },
  {
    verdict: 'named',
    effect: "puts OSPF's routes in a table that only your own ip rules lead to",
    statements: ['kernel table'],
  },
]);

export const KERNEL_CHANNEL = new StatementTable([
  LIMITS,
  OWN_TABLE,
  UPKEEP,
  { verdict: 'understood', reason: 'The model assumes it.', statements: ['export all'] },
  { verdict: 'understood', reason: 'It is reported if no other kernel protocol exports.', statements: ['export none'] },
  { verdict: 'harmless', reason: 'They concern routes learnt from the kernel.', statements: ['import', 'preference'] },
  {
    verdict: 'named',
    effect: `can change or drop OSPF routes on their way to the kernel${UNLESS_COPIED} exports them all`,
    hint: FILTER_HINT,
    statements: ['export filter|where'],
  },
]);

const FROM_TEMPLATE: Row = { verdict: 'named', effect: 'brings in settings that mtrgen does not read', statements: [] };

export function withFiltersCopied({ row, ...rest }: Occurrence): Occurrence {
  return { ...rest, row: row?.verdict === 'named' ? { ...row, effect: row.effect.split(UNLESS_COPIED)[0] } : row };
}

/** Every statement that bears on these links, with its row. */
export function statementsOn(router: BirdRouter, areas: readonly number[], links: readonly string[]): Occurrence[] {
  const { low, tree } = router;
  if (!low) return [];
  const at = ({ line }: Statement) => ({ file: tree.file, line });
  const inside = (table: StatementTable, parent: Statement | undefined, place: string) =>
    (parent?.body ?? []).map((statement) => ({ ...table.classify(statement.words), place, position: at(statement) }));
  const kernels = kernelsOf(tree, low);
  const inheriting = kernels.filter(({ words }) => words.includes('from'));
  const place = 'the kernel protocol';
  return [
    ...inside(OSPF_PROTOCOL, low.statement, 'the OSPF protocol'),
    ...inside(OSPF_CHANNEL, setting(low.statement, 'ipv4'), 'the OSPF protocol'),
    ...low.areas.flatMap(({ id, statement }) =>
      areas.includes(id) ? inside(OSPF_AREA, statement, 'the OSPF area') : [],
    ),
    ...links.flatMap((name) => inside(OSPF_INTERFACE, entryFor(low, deviceOf(router, name))?.statement, name)),
    ...kernels.flatMap((kernel) => [
      ...inside(KERNEL_PROTOCOL, kernel, place),
      ...inside(KERNEL_CHANNEL, setting(kernel, 'ipv4'), place),
    ]),
    ...inheriting.map((kernel) => ({ row: FROM_TEMPLATE, keywords: 'from', place, position: at(kernel) })),
  ];
}
