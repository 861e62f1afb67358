// The little of the Junos schema that mtrgen needs. Everything else is read as plain words.
import { dottedArea, parseArea } from '../../../network/area.ts';
import { matches, type Path, pattern, splitUnit } from './paths.ts';

export const OSPF_ENTRY = pattern('protocols ospf area * interface *');
export const INPUT_FILTER = pattern('interfaces * unit * family inet filter');
export const INPUT_KEYWORDS = ['input', 'input-list', 'input-chain'];
export const EXPORT_LIST = pattern('routing-options forwarding-table export');
export const BGP_LEVELS = ['protocols bgp', 'protocols bgp group *', 'protocols bgp group * neighbor *'];
/** They say how to read or show other statements, and are not themselves in force. */
export const DIRECTIVES = new Set(
  pattern('apply-groups apply-groups-except apply-flags apply-macro apply-lock interface-range'),
);

/** Where a line may go on with a sibling statement: the keywords that take one value there, and those that take none. */
const RUN_ONS = [
  ['protocols ospf area * interface * topology *', 'metric', 'disable'],
  [
    'protocols ospf area * interface *',
    'metric te-metric interface-type priority hello-interval dead-interval retransmit-interval transit-delay',
    'disable passive secondary link-protection node-link-protection',
  ],
  ['protocols ospf topology *', 'topology-id prefix-export-limit', 'disable overload'],
  ['protocols ospf', 'reference-bandwidth preference external-preference', ''],
  ['interfaces * unit * family inet filter', 'input output group', ''],
  ['interfaces * unit * family inet', 'mtu', ''],
  ['interfaces * unit *', 'description vlan-id bandwidth encapsulation', 'disable'],
  ['interfaces *', 'description mtu encapsulation', 'disable vlan-tagging flexible-vlan-tagging'],
  ...['firewall family inet filter *', 'firewall filter *'].flatMap((filter) => [
    [
      `${filter} term * from`,
      'dscp dscp-except precedence precedence-except protocol port source-port destination-port',
      '',
    ],
    [
      `${filter} term * then`,
      'count policer hierarchical-policer prefix-action port-mirror-instance forwarding-class loss-priority dscp topology next',
      'accept log syslog sample port-mirror',
    ],
  ]),
  ['policy-options policy-statement * term * then', 'load-balance', ''],
  ['policy-options policy-statement * then', 'load-balance', ''],
  ['routing-options rib * static route *', 'next-table preference', 'no-readvertise'],
  ['class-of-service forwarding-classes class *', 'queue-num priority', ''],
  ['class-of-service schedulers *', 'priority', ''],
  ['class-of-service interfaces *', 'scheduler-map', ''],
].map(([where, valued, flags]) => ({
  where: pattern(where),
  valued: new Set(valued.split(' ')),
  flags: new Set(flags.split(' ')),
}));
const RUN_ONS_BY_SECTION = new Map(
  RUN_ONS.map(({ where: [section] }) => [section, RUN_ONS.filter(({ where }) => where[0] === section)]),
);

/** Statements that mean something with nothing beneath them, and so stay when their last child goes. */
const STANDALONE = [
  'interfaces * unit *',
  'interfaces * unit * family *',
  'interfaces * unit * family * address *',
  'protocols ospf area * interface *',
  'protocols ospf area * interface * passive',
  'protocols ospf area * interface * topology *',
  'protocols ospf area * stub',
  'protocols ospf area * nssa',
  'protocols ospf overload',
  'protocols bgp group * neighbor *',
  ...BGP_LEVELS.map((level) => `${level} family inet unicast`),
  'protocols ospf topology *',
  'routing-options topologies family inet topology *',
].map(pattern);

/** Other blocks that a statement may bring into being. */
const ENTRIES = [
  'routing-options rib * * route *',
  'routing-options resolution rib *',
  'protocols bgp group *',
  ...BGP_LEVELS.map((level) => `${level} family inet`),
].map(pattern);

/** How the router nests statements in braces. */
const BLOCKS = [
  'interfaces|*|unit *|family *|filter',
  'protocols|ospf|area *|interface *|bfd-liveness-detection',
  'routing-options|topologies|family *',
  'routing-options|rib *|static|route *',
  'routing-options|rib *|aggregate|route *',
  'routing-options|rib *|generate|route *',
  'routing-options|static',
  'routing-options|rib-groups|*',
  'routing-options|resolution|rib *',
  'routing-options|forwarding-table',
  'protocols|bgp|family inet|unicast',
  'protocols|bgp|group *|family inet|unicast',
  'protocols|bgp|group *|neighbor *|family inet|unicast',
  'firewall|family *|filter *|term *|from',
  'firewall|family *|filter *|term *|then',
  'firewall|filter *|term *|from',
  'firewall|filter *|term *|then',
  'firewall|policer *|if-exceeding',
  'policy-options|policy-statement *|term *|from',
  'policy-options|policy-statement *|term *|then',
  'policy-options|policy-statement *|then',
  'policy-options|prefix-list *',
  'class-of-service|interfaces|*|unit *',
  'class-of-service|schedulers|*',
  'class-of-service|scheduler-maps|*',
].flatMap((nest) => nest.split('|').map((_, i, levels) => pattern(levels.slice(0, i + 1).join(' '))));

const LISTS = new Set([
  ...pattern('export import input-list input-chain output-list apply-groups apply-groups-except dscp protocol port'),
  ...pattern('import-rib import-policy resolution-ribs policy'),
]);
const NUMBERED = new Set(pattern('unit term area queue md5 source-port destination-port topology filter'));
const SINGLE = new Set(pattern('input scheduler-map interface-type next-table rib-group description host-name'));

/** `groups NAME` is followed by an ordinary statement. */
export function offsetOf(path: Path): number {
  return path[0] === 'groups' ? 2 : 0;
}

const DOTTED = /^(?:(?:[1-9]?\d|1\d\d|2[0-4]\d|25[0-5])(?:\.(?!$)|$)){4}$/;

/** As the router prints it: a dotted area, and a unit on every interface. The same array if it is so already. */
export function canonical(path: Path): Path {
  const at = offsetOf(path);
  if (path[at] === 'interfaces' && path[at + 1]?.includes('.') && /^[a-z][^.]*\.\d+$/.test(path[at + 1])) {
    const [port, unit] = splitUnit(path[at + 1]);
    return path.toSpliced(at + 1, 1, port, 'unit', unit);
  }
  if (path[at] !== 'protocols' || path[at + 1] !== 'ospf' || path[at + 2] !== 'area') return path;
  const area = DOTTED.test(path[at + 3] ?? '') ? null : parseArea(path[at + 3] ?? '');
  const dotted = area === null || dottedArea(area) === path[at + 3] ? path : path.with(at + 3, dottedArea(area));
  const lacksUnit = path[at + 4] === 'interface' && /^(?!all$)[a-z][^.*]*$/.test(path[at + 5] ?? '');
  return lacksUnit ? dotted.with(at + 5, `${path[at + 5]}.0`) : dotted;
}

/** Where the first of a line's statements has its own words, if another follows it. */
function runOn(path: Path): { start: number; length: number } | undefined {
  const at = offsetOf(path);
  for (const { where, valued, flags } of RUN_ONS_BY_SECTION.get(path[at]) ?? []) {
    if (!matches(path, where, at)) continue;
    const start = at + where.length;
    if (start + 1 >= path.length) return undefined;
    const isFlag = flags.has(path[start]) && path[start + 1] !== 'traffic-engineering';
    const length = valued.has(path[start]) ? 2 : isFlag ? 1 : Infinity;
    return start + length < path.length ? { start, length } : undefined;
  }
  return undefined;
}

/** `interface x metric 5 passive` is two statements. */
export function separate(path: Path): Path[] {
  const paths: Path[] = [];
  // No real line runs on this far, and the limit keeps the work on a damaged one small.
  for (let rest = path; ; ) {
    const first = paths.length < 32 ? runOn(rest) : undefined;
    if (!first) return [...paths, rest];
    paths.push(rest.slice(0, first.start + first.length));
    rest = rest.toSpliced(first.start, first.length);
  }
}

/** Whether these words are one statement, as the router would print it. */
export function isAsPrinted(path: Path): boolean {
  return canonical(path) === path && !runOn(path);
}

/** Lengths of the path's prefixes that stand alone, shortest first. */
export function standaloneDepths(path: Path): number[] {
  const at = offsetOf(path);
  return STANDALONE.filter((shape) => matches(path, shape, at)).map((shape) => at + shape.length);
}

/** The path's prefixes that are entries of their own, and no section that others share, shortest first. */
export function enclosing(path: Path): Path[] {
  const depths = ENTRIES.filter((shape) => matches(path, shape)).map((shape) => shape.length);
  return [...standaloneDepths(path), ...depths].sort((a, b) => a - b).map((depth) => path.slice(0, depth));
}

export function standsAlone(path: Path): boolean {
  const at = offsetOf(path);
  return STANDALONE.some((shape) => at + shape.length === path.length && matches(path, shape, at));
}

/** Lengths of the path's proper prefixes that open a brace, shortest first. */
export function blockDepths(path: Path): number[] {
  const depths = BLOCKS.filter((shape) => shape.length < path.length && matches(path, shape));
  return [...new Set([1, ...depths.map((shape) => shape.length)])].sort((a, b) => a - b);
}

/** Whether `set` adds the last word to an ordered list. */
export function isListItem(path: Path): boolean {
  return LISTS.has(path[path.length - 2]);
}

/** Whether `set` replaces the value that was there. */
export function isSingleValue(path: Path): boolean {
  const [keyword, value] = path.slice(-2);
  if (path.at(-3) === 'from') return false;
  return SINGLE.has(keyword) || (/^\d+[kmg]?$/.test(value) && !LISTS.has(keyword) && !NUMBERED.has(keyword));
}
