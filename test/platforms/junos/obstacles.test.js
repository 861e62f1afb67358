import { describe, expect, test } from 'vitest';
import { junos } from '../../../src/platforms/junos/index.ts';
import { configWith, errorsOf, FORMS, interfaceOf, lines, OSPF, parse, step, TEMPLATES, targetOf } from './support.js';

const AT = `${OSPF} ge-0/0/0.0`;
const LINK = `set ${AT}`;
const PORT = 'set interfaces ge-0/0/0';
const ONE = { topologies: 1, classify: false };
const THRESHOLD = 'bandwidth-based-metrics bandwidth 1g metric 5';

function withLink(settings, more) {
  const target = targetOf(more);
  return { ...target, links: [{ ...target.links[0], ...settings }] };
}

describe.each(FORMS)('%s form', (_, form) => {
  const saved = (text) => form(configWith(text));
  const change = (text, target = targetOf()) => junos.change(parse(saved(text)), target, TEMPLATES);

  test.each([
    [`${LINK} novelty hunter2`, '"novelty" on ge-0/0/0.0 is not a statement'],
    [`${LINK} topology voice novelty hunter2`, '"topology novelty" on ge-0/0/0.0'],
    [`${PORT} novelty hunter2`, '"novelty" on ge-0/0/0 '],
    [`${PORT} unit 0 family inet novelty hunter2`, '"family inet novelty" on ge-0/0/0.0'],
    [`${PORT} unit 0 family inet policer output hunter2`, '"family inet policer" on ge-0/0/0.0 can drop'],
    ['set protocols ospf novelty hunter2', '"novelty" on the OSPF process'],
    ['set protocols ospf traffic-engineering shortcuts', 'into label-switched paths'],
    ['set protocols ospf spf-options multipath weighted one-hop', 'splits traffic by bandwidth'],
    ['set protocols ospf area 0.0.0.0 label-switched-path hunter2', 'on area 0.0.0.0 adds a link'],
    ['set routing-options forwarding-table novelty', '"forwarding-table novelty"'],
    ['set groups G interfaces <ge-*> novelty\nset apply-groups G', '"novelty" on ge-0/0/0 '],
    ['set protocols isis level 2 preference 9\nset protocols isis interface all', 'above those of OSPF'],
  ])('names %s', (text, message) => {
    const { diagnostics } = change(`${LINK} metric 10\n${text}`);
    expect(diagnostics).toMatchObject([
      { severity: 'warning', code: 'unknown-statement', message: expect.stringContaining(message) },
    ]);
    expect(JSON.stringify(diagnostics)).not.toContain('hunter2');
    expect(saved(`${LINK} metric 10\n${text}`).split('\n')[diagnostics[0].position.line - 1]).toMatch(
      /novelty|policer|shortcuts|multipath|label-switched-path|9/,
    );
  });

  test("names a statement on a bundle's member", () => {
    const text = `set interfaces xe-1/0/0 ether-options 802.3ad ae0\nset interfaces xe-1/0/0 ether-options novelty
      set interfaces ae0 unit 0 family inet address 10.0.1.0/31\nset ${OSPF} ae0.0`;
    expect(change(text, targetOf({ links: { 'ae0.0': [5] } })).diagnostics).toMatchObject([
      { message: expect.stringContaining('"ether-options novelty" on xe-1/0/0') },
    ]);
  });

  test('says nothing of ordinary statements, or of what the plan does not reach', () => {
    const { diagnostics } = change(`${LINK} bfd-liveness-detection multiplier 3\n${LINK} node-link-protection
      ${PORT} hold-time up 500\n${PORT} unit 0 family mpls\nset protocols ospf traffic-engineering
      ${PORT} unit 7 novelty\nset interfaces ge-0/0/9 novelty\nset ${OSPF} lo0.0 novelty\nset snmp novelty
      set protocols ospf area 0.0.0.9 novelty\nset protocols ospf topology video novelty\nset protocols bgp novelty
      set groups re0 system host-name r1\nset apply-groups re0`);
    expect(diagnostics).toEqual([]);
  });

  const OBSTACLES = [
    ['unsafe-statement', `${PORT} gigether-options loopback`],
    [
      'unsafe-statement',
      'set groups M interfaces <ge-*> unit 0 family inet multicast-only\nset interfaces apply-groups M',
    ],
    [
      'unsafe-statement',
      'set interfaces interface-range R member ge-0/0/0\nset interfaces interface-range R passive-monitor-mode',
    ],
    ['unsafe-statement', 'set protocols ospf topology default disable'],
    ['metric-follows-bandwidth', `${LINK} topology default ${THRESHOLD}`],
    ['commit-not-synchronized', 'set groups re1 system host-name r1-b\nset apply-groups re1'],
    ['commit-not-synchronized', 'set chassis redundancy graceful-switchover'],
    ['link-not-in-ospf', `${LINK} disable`],
  ];
  const OF_HIGH = [
    ['unsafe-statement', 'set routing-options no-multi-topology-routing'],
    ['metric-follows-bandwidth', `${LINK} topology voice ${THRESHOLD}`],
    ['link-not-in-topology', `${LINK} topology voice disable`],
    ['topology-in-the-way', 'set protocols ospf topology voice disable'],
    ['topology-in-the-way', 'set routing-options rib :voice.inet.0 static route 0.0.0.0/0 discard'],
  ];

  /** The config once every command in the hints has been run. */
  function advised(text, target) {
    const hints = errorsOf(change(text, target)).flatMap(({ hint }) => hint.match(/"(?:set|delete) [^"]+"/g));
    return junos.apply(parse(saved(text)), hints.map((command) => command.slice(1, -1)).join('\n')).text;
  }

  test.each([...OBSTACLES, ...OF_HIGH])('stops with %s, and its advice is enough: %s', (code, obstacle) => {
    const text = `${LINK} metric 10\n${obstacle}`;
    expect(errorsOf(change(text)).map((found) => found.code)).toEqual([code]);
    step(advised(text), targetOf());
  });

  test('reports every obstacle in one run', () => {
    const text = [`${LINK} metric 10`, ...[...OBSTACLES, ...OF_HIGH].map(([, obstacle]) => obstacle)].join('\n');
    step(advised(text), targetOf());
  });

  test.each(OF_HIGH)('one topology has no %s: %s', (_, obstacle) => {
    const target = targetOf(ONE);
    target.scope.topologies = [];
    expect(change(`${LINK} metric 10\n${obstacle}`, target).diagnostics).toEqual([]);
  });

  test.each(['', 'topology default'])(
    'a locked link keeps thresholds, and both topologies start at their cost: %s',
    (place) => {
      const text = saved(`${LINK} metric 10\n${LINK} ${place} ${THRESHOLD}`);
      const { sent } = step(text, withLink({ locked: true, metric: { low: 5, high: 5 } }));
      expect(sent.filter((line) => line.startsWith(LINK))).toEqual([`${LINK} topology voice metric 5`]);
    },
  );

  test('thresholds stop an unlocked link before any metric moves', () => {
    const { diagnostics } = change(
      `${LINK} metric 10\n${LINK} ${THRESHOLD}`,
      withLink({ metric: { low: 5, high: 5 } }),
    );
    expect(diagnostics).toMatchObject([
      { code: 'metric-follows-bandwidth', hint: expect.stringContaining('"locked"') },
    ]);
  });

  test('warns of NETCONF that Ansible may not understand', () => {
    expect(change(`${LINK}\nset system services netconf rfc-compliant`).diagnostics).toMatchObject([
      { severity: 'warning', code: 'netconf-rfc-compliant' },
    ]);
  });

  test('changes the entry of the address that the link has', () => {
    const text = `${PORT} unit 0 family inet address 9.0.0.1/24\nset ${OSPF} 9.0.0.1 metric 500\nset ${OSPF} 10.0.0.0 metric 10`;
    const target = targetOf({ links: { 'ge-0/0/0.0': [20, 3] } });
    const { commands } = change(text, target);
    expect(lines(commands).filter((line) => line.includes('metric'))).toEqual([
      `set ${OSPF} 10.0.0.0 metric 20`,
      `set ${OSPF} 10.0.0.0 topology voice metric 3`,
    ]);
    expect(junos.owned(junos.apply(parse(saved(text)), commands), target.scope)).toContain(
      `set ${OSPF} 10.0.0.0 metric 20`,
    );
  });

  describe('a cost that rests on an unknown speed', () => {
    const FAST =
      'set interfaces et-0/0/0 unit 0 family inet address 10.0.0.0/31\nset protocols ospf reference-bandwidth 400g';
    const ENTRY = `set ${OSPF} et-0/0/0.0`;
    const targetWith = (automatic) => withLink({ automatic }, { links: { 'et-0/0/0.0': [4] } });
    const BOTH = targetWith({ low: true, high: true });
    const metrics = ({ commands }) => lines(commands).filter((line) => / metric\b/.test(line));

    test.each([ENTRY, `set ${OSPF} all`])('is not written under %s, and the link joins the topology', (entry) => {
      const result = step(saved(`${FAST}\n${entry}`), BOTH);
      expect(metrics(result)).toEqual([]);
      expect(result.sent).toContain(`${entry} topology voice`);
      expect(interfaceOf(result.after, 'et-0/0/0.0').ospf.automatic.topologies).toEqual(['voice']);
      expect(junos.owned(result.after, { ...BOTH.scope, guessed: ['et-0/0/0.0'] })).toEqual(
        expect.arrayContaining([ENTRY, `${ENTRY} topology voice`]),
      );
    });

    test('replaces a high metric when the topologies must agree', () => {
      const deployed = step(saved(`${FAST}\n${ENTRY}`), {
        ...BOTH,
        links: [{ ...BOTH.links[0], automatic: { low: true, high: false }, metric: { low: 4, high: 9 } }],
      });
      expect(metrics(deployed)).toEqual([`${ENTRY} topology voice metric 9`]);
      const { sent, undone } = step(deployed.after.text, BOTH);
      expect([sent, undone]).toEqual([[`delete ${OSPF} et-0/0/0.0 topology voice metric`], metrics(deployed)]);
    });
  });

  test.each([
    [
      'a VLAN that another unit has',
      'set interfaces ge-0/0/5 vlan-tagging\nset interfaces ge-0/0/5 unit 7 vlan-id 100',
    ],
    ['a layer 2 unit', 'set interfaces ge-0/0/5 unit 100 family bridge'],
    ['a routing instance', 'set routing-instances V interface ge-0/0/5.100'],
  ])('a new link cannot use %s', (_, text) => {
    const target = withLink({ isNew: true }, { links: { 'ge-0/0/5.100': [10] } });
    expect(errorsOf(change(text, target)).map(({ code }) => code)).toContain('cannot-set-up');
  });

  test('a new link plans once the advice on its port and on interface all is taken', () => {
    const target = withLink({ isNew: true, address: '10.0.5.0/31' }, { links: { 'ge-0/0/1.0': [10] } });
    step(advised(`set interfaces ge-0/0/1 disable\nset ${OSPF} all passive`, target), target);
  });
});

test("the rollback of a new router's VLAN takes its unit away too", () => {
  const target = targetOf({ links: { 'xe-0/0/0.100': [10] }, provision: true });
  const { sent, back } = step(junos.baseline(target).text, target);
  expect(sent).toContain('set interfaces xe-0/0/0 unit 100 vlan-id 100');
  expect(back.text).not.toContain('xe-0/0/0');
});
