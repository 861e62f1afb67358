// What may stand in the filters of a planned or edge interface, and in the forwarding-table policies.
import { StatementTable } from '../../../statements.ts';

const POLICING = ['policer', 'three-color-policer', 'hierarchical-policer', 'enhanced-hierarchical-policer'];
const WATCHING = `count log syslog sample port-mirror port-mirror-instance l2-mirror packet-capture traffic-class-count
  service-accounting service-accounting-deferred exclude-accounting inline-monitoring-instance
  inband-flow-telemetry-init inband-flow-telemetry-terminate`.split(/\s+/);
const TAGGING = ['loss-priority', 'dont-fragment', 'service-filter-hit', 'force-premium', 'policer-charge'];
const SERVICES = ['skip-services', 'packet-mode', 'virtual-channel', 'slice'];
const MARKING = ['dscp', 'outer-dscp', 'tos-reflect', 'policy-map', 'clear-policy-map', 'qfi'];
const DIVERTING = `routing-instance logical-system topology next-ip next-interface next-hop-group load-balance redirect
  ipsec-sa encapsulate decapsulate`.split(/\s+/);

/** Actions that keep state across packets, so that two terms with one each allow twice as much. */
export const POLICERS = [...POLICING, 'prefix-action'];
/** Actions that do not end a filter. */
export const MODIFIERS = [...POLICERS, ...WATCHING, ...TAGGING, ...SERVICES, ...MARKING, 'forwarding-class'];

/** A term has one of these, and `set` replaces it with the next. */
export const ENDINGS = ['accept', 'discard', 'reject', 'next', ...DIVERTING.filter((word) => word !== 'load-balance')];

const then = (actions: string[]) => [`term * then ${actions.join('|')}`];

/** Under `interfaces … family inet filter`. */
export const FILTER_ATTACHMENT = new StatementTable([
  { verdict: 'understood', reason: 'The filters are read', statements: ['input|input-list|input-chain'] },
  { verdict: 'understood', reason: 'The filters are read on links', statements: ['output|output-list|output-chain'] },
  { verdict: 'harmless', reason: 'A label for terms to match, which a copied term matches too', statements: ['group'] },
  { verdict: 'named', effect: 'adds filter rules from RADIUS, which mtrgen cannot see', statements: ['adf'] },
]);

/** On the unit of an edge interface, what else acts on arriving packets. A planned link's unit has a full table. */
export const EDGE_INPUTS = new StatementTable([
  {
    verdict: 'named',
    effect: 'also acts on arriving packets, and may exclude the classifier or be skipped by those that it steers',
    hint: 'Try the classify stage with "commit check" and marked traffic first, or take the interface out of "edge".',
    statements: ['filter input|input-list', 'family inet service input', 'family inet simple-filter|ipsec-sa'],
  },
  { verdict: 'harmless', reason: 'It acts on packets that leave', statements: ['filter', 'family inet service'] },
]);

/** In an input filter that the classifier joins; of its terms, those that a marked packet can match. */
export const INPUT_FILTER_STATEMENTS = new StatementTable([
  {
    verdict: 'understood',
    reason: 'Only DSCP and destination are read; the rest is copied',
    statements: ['term * from'],
  },
  {
    verdict: 'understood',
    reason: 'Marked packets meet the same action, in the filter or in its copy',
    statements: then(['accept', 'discard', 'reject', 'next', ...POLICERS, ...WATCHING, ...TAGGING]),
  },
  { verdict: 'understood', reason: "The classifier's class replaces it", statements: then(['forwarding-class']) },
  { verdict: 'understood', reason: 'A nested filter is read in its place', statements: ['term * filter'] },
  { verdict: 'harmless', reason: 'A list is interface-specific anyway', statements: ['interface-specific'] },
  {
    verdict: 'harmless',
    reason: 'It says how the filter is counted or compiled',
    statements: ['accounting-profile|promote|scale-optimized|scale-mode|no-incremental-update|enhanced-mode-override'],
  },
  {
    verdict: 'named',
    effect: 'is a kind of filter that may not be allowed in an input-list',
    hint: 'Try the classify stage with "commit check" first.',
    statements: [
      'physical-interface-filter|interface-shared|instance-shared|instance-specific|fast-lookup-filter',
      'enhanced-mode|transient-filter|layer2-policer',
    ],
  },
  {
    verdict: 'named',
    effect: 'can re-mark marked packets, which then follow the low metrics',
    statements: then(MARKING),
  },
  { verdict: 'named', effect: 'sends some marked packets off the planned paths', statements: then(DIVERTING) },
  { verdict: 'named', effect: 'changes how marked packets are served or queued', statements: then(SERVICES) },
]);

/** The same for an output filter on a planned link, which mtrgen leaves as it is. */
export const OUTPUT_FILTER_STATEMENTS = new StatementTable([
  { verdict: 'harmless', reason: 'It only selects packets', statements: ['term * from|filter'] },
  { verdict: 'harmless', reason: 'The packet goes on', statements: then(['accept', 'next', ...WATCHING, ...TAGGING]) },
  {
    verdict: 'named',
    effect: 'in an output filter also applies to the marked traffic that the plan moves there',
    statements: then(['discard', 'reject', ...POLICERS, ...DIVERTING, ...SERVICES]),
  },
  {
    verdict: 'named',
    effect: 'in an output filter can take marked packets out of their queue or topology',
    statements: then(['forwarding-class', ...MARKING]),
  },
]);

/** Under `then` in a policy that is exported to the forwarding table. */
export const EXPORT_ACTIONS = new StatementTable([
  {
    verdict: 'understood',
    reason: 'It decides whether mtrgen adds its policy',
    statements: ['then accept|next|default-action', 'then load-balance per-packet|per-flow'],
  },
  {
    verdict: 'harmless',
    reason: 'It spreads traffic over the same next hops',
    statements: [
      'then load-balance random|consistent-hash|symmetric-consistent-hash|adaptive|profile1|profile2',
      'then load-balance source-ip-only|destination-ip-only',
    ],
  },
  {
    verdict: 'harmless',
    reason: 'It counts traffic, or orders the installing of routes',
    statements: ['then destination-class|source-class|trace|analyze|fib-install-priority|install-to-fib'],
  },
  {
    verdict: 'named',
    effect: 'chooses among the next hops of some routes, where the plan assumes an even split',
    statements: [
      'then install-nexthop|cos-next-hop-map|next-hop|source-based-forwarding',
      'then load-balance per-prefix',
    ],
  },
  {
    verdict: 'named',
    effect: 'keeps some routes out of the forwarding table, where the plan assumes that they are in it',
    statements: ['then reject|no-install-to-fib'],
  },
  {
    verdict: 'named',
    effect: 'chooses a queue by destination, which the plan does not model',
    statements: ['then class|forwarding-class'],
  },
]);
