import { describe, expect, test } from 'vitest';
import { junos } from '../../../src/platforms/junos/index.ts';
import { configWith, errorsOf, FILTER, FORMS, lines, OSPF, parse, step, TEMPLATES, targetOf } from './support.js';

const LINK = `set ${OSPF} ge-0/0/0.0`;
const edge = ['ge-0/0/9.0'];
const single = (more) => targetOf({ topologies: 1, classify: false, edge, ...more });
const ECMP = [
  'set policy-options policy-statement MTRGEN-ECMP then load-balance per-packet',
  'set routing-options forwarding-table export MTRGEN-ECMP',
];
const OBSTACLES = `set ${FILTER} input UNDEFINED
  set interfaces ge-0/0/0 per-unit-scheduler
  set class-of-service interfaces ge-0/0/0 unit 0 rewrite-rules inet-precedence default
  set class-of-service interfaces ge-0/0/9 unit 0 classifiers dscp default
  set forwarding-options family inet filter input UNDEFINED
  set routing-instances V interface ge-0/0/9.0
  set protocols ospf topology video topology-id 32`;

test('the intended config holds the low metrics and ECMP alone', () => {
  expect(lines(junos.render(single(), TEMPLATES))).toEqual([`${LINK} metric 10`, ...ECMP]);
});

describe.each(FORMS)('%s form', (_, form) => {
  test('no filter, queue or MT-ID is in the way', () => {
    const text = form(configWith(`${LINK} metric 5\n${OBSTACLES}`));
    const { sent, diagnostics, back } = step(text, single());
    expect([sent, diagnostics]).toEqual([[`${LINK} metric 10`, ...ECMP], []]);
    expect(back.text).toBe(text);
  });

  test.each([
    ['no filter', ''],
    ['a filter', `set ${FILTER} input A\nset firewall filter A term t then count n`],
    [
      'a list',
      `set ${FILTER} input-list A\nset ${FILTER} input-list B\nset firewall filter B term t then accept
      set firewall filter A term t from protocol udp\nset firewall filter A term t then discard`,
    ],
  ])('takes a deployed topology out of a router with %s, and puts it back', (_, filters) => {
    const original = form(configWith(`${LINK} metric 10\nset ${OSPF} lo0.0 passive\n${filters}`));
    const deployed = step(original, targetOf({ edge })).after;
    const unclassified = step(deployed.text, targetOf({ edge, deploy: false, classify: false }));
    for (const from of [unclassified.after, deployed]) {
      const { after, back } = step(from.text, single());
      expect(junos.statements(after).toSorted()).toEqual([...junos.statements(parse(original)), ...ECMP].toSorted());
      expect(junos.statements(back).toSorted()).toEqual(junos.statements(from).toSorted());
    }
  });

  test('stops where the operator routes into the topology', () => {
    const deployed = step(form(configWith(`${LINK} metric 10`)), targetOf()).after;
    const used = junos.apply(deployed, 'set routing-options rib :voice.inet.0 static route 192.0.2.0/24 discard');
    expect(errorsOf(junos.change(used, single(), TEMPLATES))).toMatchObject([{ code: 'topology-in-the-way' }]);
  });
});

test('with no topology in its scope, a plan made without configs fits a router with filters and queues', () => {
  const target = single();
  const scope = { ...target.scope, topologies: [] };
  const real = parse(configWith(`${LINK} metric 10\n${OBSTACLES.replace(/.*topology-id.*/, '')}`));
  expect(junos.owned(real, scope)).toEqual(junos.owned(junos.baseline(target), scope));
});

test.each([
  [{ high: true, low: true }, [`${LINK} topology voice`]],
  [{ high: false, low: true }, [`${LINK} topology voice metric 3`]],
])('an automatic cost is not written: %j', (automatic, written) => {
  const target = targetOf({ links: { 'ge-0/0/0.0': [10, 3] } });
  target.links[0].automatic = automatic;
  expect(lines(junos.render(target, TEMPLATES)).filter((line) => line.startsWith(LINK))).toEqual(written);
});
