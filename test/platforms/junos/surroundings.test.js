import { expect, test } from 'vitest';
import { junos } from '../../../src/platforms/junos/index.ts';
import { changeOf, cos, EF, filter, map, PASS, PORT, withLink } from './cases.js';
import { FILTER, OSPF, step, TEMPLATES, targetOf } from './support.js';

const target = targetOf({ edge: ['ge-0/0/9.0'] });
const withCode = (code, { diagnostics }) => diagnostics.filter((found) => found.code === code);
const namedIn = (text) => withCode('unknown-statement', changeOf(text, target));
const EDGE = 'interfaces ge-0/0/9 unit 0';
const KEPT = `${PORT} scheduler-map M\n${map(EF, 'strict-high')}`;
const INPUT = `set ${FILTER} input-list A\nset ${FILTER} input-list PASS\n${PASS}`;
const POLICY = 'set routing-options forwarding-table export P\nset policy-options policy-statement P term t then';

test.each([
  ['shaping-rate', `${PORT} shaping-rate 200m`],
  ['wobble', `${PORT} unit 0 wobble 5`],
  ['translation-table', 'interfaces ge-0/0/9 unit 0 translation-table to-dscp-from-dscp T'],
  ['non-strict-priority-scheduling', 'non-strict-priority-scheduling'],
  ['transmit-rate rate-limit', `${KEPT}\nschedulers S-${EF} transmit-rate rate-limit`],
  ['term then next-ip', `${INPUT}\n${filter('A', 't from protocol udp', 't then next-ip 192.0.2.9/32')}`],
  ['term then dscp', `${INPUT}\n${filter('A', 't from protocol udp', 't then dscp be')}`],
  ['term then wobble', `${INPUT}\n${filter('A', 't from protocol udp', 't then wobble')}`],
  ['term then forwarding-class', `set ${FILTER} output A\n${filter('A', 't then forwarding-class best-effort')}`],
  [
    'physical-interface-filter',
    `${INPUT}\n${filter('A', 't then accept')}\nset firewall family inet filter A physical-interface-filter`,
  ],
  ['family inet service input', `set ${EDGE} family inet service input service-set NAT`],
  ['filter input', `set ${EDGE} filter input ANY`],
  ['then install-nexthop', `${POLICY} install-nexthop lsp X`],
  ['then load-balance per-prefix', `${POLICY} load-balance per-prefix`],
])('names "%s" with its line', (keywords, before) => {
  const text = cos(before);
  expect(namedIn(text)).toMatchObject([
    {
      message: expect.stringContaining(`"${keywords}"`),
      position: { file: 'r1.conf', line: text.split('\n').length - 1 },
    },
  ]);
});

test.each([
  'interfaces ge-0/0/1 shaping-rate 200m',
  'interfaces ge-0/0/9 shaping-rate 200m',
  `${PORT} unit 5 wobble`,
  `set ${EDGE} family inet service output service-set NAT`,
  `${KEPT}\nschedulers S-${EF} buffer-size temporal 5k\ndrop-profiles D fill-level 50 drop-probability 9`,
  `${INPUT}\n${filter('A', 't from dscp cs1', 't then next-ip 192.0.2.9/32')}`,
  `${POLICY} load-balance consistent-hash`,
])('says nothing of %j', (before) => {
  expect(namedIn(cos(before))).toEqual([]);
});

test('a copied term that re-marks or diverts packets does not steer them', () => {
  const terms = ['a from protocol udp', 'a then dscp be', 'b from protocol tcp', 'b then routing-instance SCRUB'];
  const { sent } = step(withLink(`${INPUT}\n${filter('A', ...terms)}`), targetOf());
  expect(sent.flatMap((line) => /term (\d.* then .*)/.exec(line)?.[1] ?? [])).toEqual([
    '1-a then dscp be',
    '2-b then routing-instance SCRUB',
  ]);
});

test.each([
  ['r1.conf', '# Model: ptx10001-36mr\n', '', 'its header this is PTX'],
  ['r1.conf', '# Chassis                 JN0001   QFX5120-48Y\n', '', 'its header this is QFX'],
  ['r1.conf', '', 'set system host-name lon-ex4300-1', 'its hostname this is EX'],
  ['p1_ptx10003.conf', '', '', "its file's name this is PTX"],
  ['r1.conf', '', 'set version 23.2R2.21-EVO', 'PTX, QFX or ACX'],
  ['r1.conf', '', 'set interfaces vme unit 0 family inet dhcp', 'EX or QFX'],
  ['ptx10003.conf', '# Model: mx480\n', '', undefined],
  ['essex2024.conf', '', 'set system host-name ex1', undefined],
])('hardware: %s %j %j', (file, header, more, message) => {
  const config = junos.parse(file, header + withLink(more));
  const warned = (more) => withCode('junos-hardware', junos.change(config, targetOf(more), TEMPLATES));
  expect(warned()).toMatchObject(message ? [{ message: expect.stringContaining(message) }] : []);
  expect(warned({ topologies: 1, classify: false })).toEqual([]);
});

test('interfaces in other areas are left alone, except the loopback', () => {
  const other = 'set protocols ospf area 0.0.0.5 interface';
  const { sent } = step(withLink(`${other} ge-0/0/1.0\n${other} lo0.0\nset ${OSPF} ge-0/0/9.0 passive`), targetOf());
  expect(sent.filter((line) => line.endsWith('topology voice') && line.includes(' area ')).sort()).toEqual([
    `set ${OSPF} ge-0/0/9.0 topology voice`,
    `${other} lo0.0 topology voice`,
  ]);
});

const onEdge = (...terms) => `set ${EDGE} family inet filter input A\n${filter('A', ...terms)}`;
const PIM = 'set protocols pim interface';

test.each([
  ['table-filter', 'set protocols bgp group I neighbor 10.255.0.2 family inet flow', 1],
  ['table-filter', 'set protocols bgp group I family inet unicast', 0],
  ['marked-multicast', `${PIM} all mode sparse`, 1],
  ['marked-multicast', `${PIM} ge-0/0/9`, 1],
  ['marked-multicast', `${PIM} ge-0/0/1.0`, 0],
  ['marked-multicast', `${PIM} all\n${PIM} ge-0/0/0.0 disable\n${PIM} ge-0/0/9.0 disable`, 0],
  ['filter-overruled', onEdge('pbx from protocol udp', 'pbx then accept', 'z then forwarding-class best-effort'), 1],
  [
    'filter-overruled',
    onEdge('v from dscp ef', `v then forwarding-class ${EF}`, 'z then forwarding-class best-effort'),
    0,
  ],
])('%s: %j', (code, before, count) => {
  expect(withCode(code, changeOf(withLink(before), target))).toHaveLength(count);
});

test.each([
  ['policy-options policy-statement', 'then reject'],
  ['class-of-service schedulers', 'shaping-rate 10m'],
  ['firewall family inet filter', 'term <*> from protocol tcp'],
])("a group's wildcard for every %s stays out of mtrgen's own", (kind, setting) => {
  const inForce = (more) => junos.owned(step(withLink(more), target).after, target.scope);
  expect(inForce(`set groups G ${kind} <*> ${setting}\nset apply-groups G`)).toEqual(inForce(''));
});
