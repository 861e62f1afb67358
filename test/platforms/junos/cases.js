// Configs with filters and class of service of the operator's. The system tests pass what mtrgen makes of each through
// Juniper's models.
import { junos } from '../../../src/platforms/junos/index.ts';
import { configWith, FILTER, lines, OSPF, parse, TEMPLATES, targetOf } from './support.js';

export const withLink = (text) => configWith(`set ${OSPF} ge-0/0/0.0 metric 10\n${text}`);
export const changeOf = (text, target = targetOf()) => junos.change(parse(text), target, TEMPLATES);
export const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);
export const filter = (name, ...terms) =>
  terms.map((term) => `set firewall family inet filter ${name} term ${term}`).join('\n');
export const list = (...names) => names.map((name) => `set ${FILTER} input-list ${name}`).join('\n');
export const BOGONS = ['bogons from source-address 10.0.0.0/8', 'bogons then discard'];
export const PASS = filter('PASS', 'all then accept');
const alone = (...terms) => `set ${FILTER} input A\n${filter('A', ...terms)}`;

export const COPIED_FILTERS = {
  'a filter that discards some and accepts the rest': alone(...BOGONS, 'rest then accept'),
  'a filter that admits only some': alone('ok from source-address 192.0.2.0/24', 'ok then accept'),
  'a filter that samples': alone('all then sample', 'all then accept'),
  'a filter that polices marked packets alone': alone('ef from dscp ef', 'ef then policer P', 'rest then accept'),
  'an early accept': `${list('A', 'PASS')}\n${filter('A', 'sip from dscp ef', 'sip from protocol udp', 'sip then accept', ...BOGONS)}\n${PASS}`,
  'a nested filter': `${alone('n filter B', 'all then accept')}\n${filter('B', ...BOGONS)}`,
  'a discard for a range of DSCPs': alone(
    'x from dscp 40-47',
    'x from protocol udp',
    'x then discard',
    'all then accept',
  ),
  'an accept for BGP neighbours elsewhere': `${list('A', 'PASS')}\n${filter('A', 'bgp from destination-prefix-list PEERS', 'bgp then accept', ...BOGONS)}\n${PASS}
    set policy-options prefix-list PEERS apply-path "protocols bgp group <*> neighbor <*>"
    set protocols bgp group IBGP neighbor 10.255.0.7`,
};

export const DORMANT_FILTERS = {
  attachment: `${alone(...BOGONS)}\ndeactivate ${FILTER} input`,
  'filter block': `${alone(...BOGONS)}\ndeactivate ${FILTER}`,
  list: `${list('A', 'PASS')}\ndeactivate ${FILTER} input-list\n${filter('A', ...BOGONS)}\n${PASS}`,
  definition: `${alone(...BOGONS)}\ndeactivate firewall family inet filter A`,
};

const CONDITIONS = [
  [],
  [],
  ['dscp ef'],
  ['dscp cs1'],
  ['dscp ef', 'dscp af41'],
  ['dscp ef', 'dscp cs1'],
  ['dscp-except ef'],
  ['precedence 5'],
  ['protocol tcp'],
  ['protocol udp'],
  ['dscp af41', 'protocol udp'],
];
const ACTIONS = [
  ['accept'],
  ['accept'],
  ['discard'],
  ['discard'],
  ['count c'],
  ['log'],
  ['policer P'],
  ['policer Q', 'next term'],
  ['log', 'next term'],
];

export function randomFilters(random) {
  const pick = (items) => items[random.below(items.length)];
  const names = ['A', 'B', 'C'].slice(0, 1 + random.below(3));
  const termsOf = (term) => [
    ...pick(CONDITIONS).map((from) => `${term} from ${from}`),
    ...pick(ACTIONS).map((then) => `${term} then ${then}`),
  ];
  const filters = names.map((name) => filter(name, ...['s', 't', 'u'].slice(random.below(3)).flatMap(termsOf)));
  return withLink(`${names.length > 1 ? list(...names) : `set ${FILTER} input A`}\n${filters.join('\n')}`);
}

/** Lines that do not begin with `set` are under `class-of-service`. */
export const cos = (text) =>
  withLink(
    lines(text)
      .map((line) => (line.startsWith('set ') ? line : `set class-of-service ${line}`))
      .join('\n'),
  );
export const map = (name, priority) =>
  `scheduler-maps M forwarding-class ${name} scheduler S-${name}\nschedulers S-${name} priority ${priority}`;
export const classes = (queues) =>
  Object.entries(queues)
    .map(([name, queue]) => `forwarding-classes class ${name} queue-num ${queue}`)
    .join('\n');
export const classifier = (field, name, points) =>
  Object.entries(points)
    .map(([point, to]) => `classifiers ${field} ${name} forwarding-class ${to} loss-priority low code-points ${point}`)
    .join('\n');
export const EF = 'expedited-forwarding';
export const PORT = 'interfaces ge-0/0/0';
export const CUSTOM = classes({ BULK: 0, JUNK: 1, TV: 3, GOLD: 5, IGP: 7 });
const rewrite = (field, rule, point) =>
  `rewrite-rules ${field} ${rule} forwarding-class ${EF} loss-priority low code-point ${point}`;
const GROUP_FILTER = 'groups G interfaces <ge-*> unit <*> family inet filter';

/** Each with the errors that it gives, whose commands must be enough. */
export const OBSTACLES = {
  'a map with no priority': [
    `${PORT} scheduler-map M\n${map(EF, 'low')}\nschedulers S-${EF} excess-rate percent 5`,
    'queue',
  ],
  'a map that leaves the class out': [`${PORT} scheduler-map M\n${map('best-effort', 'low')}`, 'queue'],
  'a map in which control is strict': [`${PORT} scheduler-map M\n${map('network-control', 'strict-high')}`, 'queue'],
  'a profile that only shapes': [
    `${PORT} output-traffic-control-profile P\ntraffic-control-profiles P shaping-rate 500m`,
    'queue',
  ],
  'wildcard settings': ['interfaces ge-* unit * classifiers exp E', 'queue'],
  'a group that waits for an entry': [
    `set groups G class-of-service interfaces <ge-*> scheduler-map M\nset apply-groups G\n${map(EF, 'low')}`,
    'queue',
  ],
  'a group with a shaper that waits for an entry': [
    'set groups G class-of-service interfaces <*> shaping-rate 10m\nset class-of-service apply-groups G',
    'queue',
  ],
  'per-unit scheduling': [`set ${PORT} per-unit-scheduler`, 'queue'],
  'shared scheduling': [`set ${PORT} shared-scheduler`, 'queue'],
  'hierarchical scheduling': [`set ${PORT} hierarchical-scheduler maximum-hierarchy-levels 2`, 'queue'],
  'hierarchical scheduling with a map to reuse': [
    `set ${PORT} hierarchical-scheduler\n${map(EF, 'strict-high')}`,
    'queue',
  ],
  'hierarchical scheduling from a group': [
    'set groups G interfaces <ge-*> hierarchical-scheduler\nset apply-groups G',
    'queue',
  ],
  'a rule that re-marks': [`${PORT} unit 0 rewrite-rules dscp R\n${rewrite('dscp', 'R', 'cs5')}`, 'rewrite'],
  'an imported rule that re-marks': [
    `${PORT} unit 0 rewrite-rules dscp R\nrewrite-rules dscp R import S\n${rewrite('dscp', 'S', 'af11')}`,
    'rewrite',
  ],
  'a precedence rule': [
    `${PORT} unit 0 rewrite-rules inet-precedence R\n${rewrite('inet-precedence', 'R', '001')}`,
    'rewrite',
  ],
  'the default precedence rule': [`${PORT} unit 0 rewrite-rules inet-precedence default`, 'rewrite'],
  'a policer for all packets': [alone(...BOGONS, 'rest then policer P', 'rest then accept'), 'filter'],
  'a policer for two DSCPs': [
    alone('t from dscp ef', 't from dscp cs1', 't then policer P', 'rest then accept'),
    'filter',
  ],
  'a filter from a group': [`set ${GROUP_FILTER} input PASS\nset apply-groups G\n${PASS}`, 'filter'],
  'a filter from a range': [
    `set interfaces interface-range R member ge-0/0/0\nset interfaces interface-range R unit 0 family inet filter input PASS\n${PASS}`,
    'filter',
  ],
  'a chain of one': [`set ${FILTER} input-chain PASS\n${PASS}`, 'filter'],
  'an export policy from a group': [
    `set groups G routing-options forwarding-table export P\nset apply-groups G
    set policy-options policy-statement P term t from protocol bgp\nset policy-options policy-statement P term t then accept`,
    'export-policy',
  ],
  'everything at once': [
    `set ${GROUP_FILTER} input A\nset apply-groups G\n${filter('A', 'a from protocol icmp', 'a then policer P', 'b then policer Q')}
    set ${PORT} hierarchical-scheduler\ninterfaces ge-* unit * rewrite-rules dscp R\n${rewrite('dscp', 'R', 'cs5')}`,
    'queue queue rewrite filter filter filter',
  ],
};
