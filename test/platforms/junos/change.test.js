import { describe, expect, test } from 'vitest';
import { junos } from '../../../src/platforms/junos/index.ts';
import { loadTemplates } from '../../../src/platforms/load-templates.ts';
import { project } from '../../support/project.js';
import {
  configWith,
  errorsOf,
  FILTER,
  FORMS,
  interfaceOf,
  lines,
  OSPF,
  parse,
  step,
  TEMPLATES,
  targetOf,
  toCurly,
} from './support.js';

const AT = `${OSPF} ge-0/0/0.0`;
const LINK = `set ${AT}`;
const PLAIN = configWith(`${LINK} metric 10\nset ${OSPF} ge-0/0/1.0 metric 10\nset ${OSPF} lo0.0 passive`);
const BOTH = { 'ge-0/0/0.0': [10], 'ge-0/0/1.0': [10] };
const metricOnly = (low) => targetOf({ links: { 'ge-0/0/0.0': [low] }, deploy: false, classify: false });
const GROUP = 'set groups A protocols ospf area <*> interface <ge-*> metric 50\nset protocols ospf apply-groups A';
const ALL = `set ${OSPF} all interface-type p2p\nset ${OSPF} all hello-interval 2\nset ${OSPF} all metric 5`;

describe.each(FORMS)('%s form', (_, form) => {
  test.each([
    ['a written metric', `${LINK} metric 10`, 20, [`${LINK} metric 20`], [`${LINK} metric 10`]],
    ['a default cost', LINK, 20, [`${LINK} metric 20`], [`delete ${AT} metric`]],
    ['a default cost that is right', LINK, 1, [], []],
    ['an inherited metric', `${GROUP}\n${LINK}`, 20, [`${LINK} metric 20`], [`delete ${AT} metric`]],
    ['an inherited metric that is right', `${GROUP}\n${LINK}`, 50, [], []],
    [
      'an entry in a group',
      `set groups A ${AT} metric 9\nset apply-groups A`,
      20,
      [`${LINK} metric 20`],
      [`delete ${AT}`],
    ],
    [
      'a default-topology metric',
      `${LINK} metric 5\n${LINK} topology default metric 9`,
      20,
      [`${LINK} topology default metric 20`],
      [`${LINK} topology default metric 9`],
    ],
    [
      'area 0 and no unit',
      'set protocols ospf area 0 interface ge-0/0/0',
      20,
      [`${LINK} metric 20`],
      [`delete ${AT} metric`],
    ],
    [
      'an entry named by address',
      `set ${OSPF} 10.0.0.0`,
      20,
      [`set ${OSPF} 10.0.0.0 metric 20`],
      [`delete ${OSPF} 10.0.0.0 metric`],
    ],
    [
      'interface all',
      ALL,
      20,
      [`${LINK} interface-type p2p`, `${LINK} hello-interval 2`, `${LINK} metric 20`],
      [`delete ${AT}`],
    ],
    ['interface all that is right', ALL, 5, [], []],
    [
      'the highest area',
      'set protocols ospf area 4294967295 interface ge-0/0/0.0',
      20,
      ['set protocols ospf area 255.255.255.255 interface ge-0/0/0.0 metric 20'],
      ['delete protocols ospf area 255.255.255.255 interface ge-0/0/0.0 metric'],
    ],
  ])('changes %s', (_, before, low, commands, undo) => {
    const text = form(configWith(before));
    const { sent, undone, back } = step(text, metricOnly(low));
    expect([sent, undone]).toEqual([commands, undo]);
    expect(back.text).toBe(text);
  });

  test('writes out a cost that it had to guess', () => {
    const text = configWith(
      `set interfaces et-0/0/0 unit 0 family inet address 10.0.1.0/31\nset protocols ospf reference-bandwidth 400g\nset ${OSPF} et-0/0/0.0`,
    );
    expect(step(form(text), targetOf({ links: { 'et-0/0/0.0': [4] } })).sent).toContain(
      `set ${OSPF} et-0/0/0.0 metric 4`,
    );
  });

  test.each([
    ['a deactivated entry', `${LINK}\ndeactivate ${AT}`, 'link-not-in-ospf'],
    ['a disabled entry', `${LINK} disable`, 'link-not-in-ospf'],
    ['a deactivated metric', `${LINK} metric 3\ndeactivate ${AT} metric`, 'statement-deactivated'],
    ['a deactivated entry behind interface all', `${ALL}\n${LINK}\ndeactivate ${AT}`, 'statement-deactivated'],
    [
      'a deactivated section',
      `${LINK}\nset firewall filter X term t then accept\ndeactivate firewall`,
      'statement-deactivated',
    ],
    ['keys under interface all', `set ${OSPF} all authentication md5 1 key "hunter2"`, 'interface-all'],
    [
      'a group that would change a new entry',
      `${ALL}\nset groups A protocols ospf area <*> interface <ge-*> dead-interval 9\nset apply-groups A`,
      'interface-all',
    ],
    [
      'a metric that follows bandwidth',
      `${LINK} bandwidth-based-metrics bandwidth 1g metric 5`,
      'metric-follows-bandwidth',
    ],
    ['an MT-ID in use', `${LINK}\nset protocols ospf topology video topology-id 32`, 'topology-in-the-way'],
    ['a link kept out of the topology', `${LINK} topology voice disable`, 'link-not-in-topology'],
    [
      'a default route in the topology',
      `${LINK}\nset routing-options rib :voice.inet.0 static route 0.0.0.0/0 discard`,
      'topology-in-the-way',
    ],
    ['an edge in a VRF', `${LINK}\nset routing-instances V interface ge-0/0/9.0`, 'cannot-classify'],
  ])('stops at %s', (_, before, code) => {
    const change = junos.change(parse(form(configWith(before))), targetOf({ edge: ['ge-0/0/9.0'] }), TEMPLATES);
    expect(errorsOf(change)).toMatchObject([
      { code, position: { file: 'r1.conf', line: expect.any(Number) }, hint: expect.any(String) },
    ]);
    expect(change.commands).toBe('');
    expect(JSON.stringify(change)).not.toContain('hunter2');
  });

  test('every other OSPF interface joins the topology with the cost that it has', () => {
    const other = 'protocols ospf area 0.0.0.7 interface ge-0/0/1.0';
    const text = form(
      configWith(
        `${LINK} metric 10\nset ${OSPF} all passive\nset ${OSPF} fxp0.0 disable\nset ${other} topology default metric 70`,
      ),
    );
    const { sent, before, after } = step(text, targetOf());
    expect(sent.filter((line) => line.includes(' area '))).toEqual([
      `set ${OSPF} all topology voice`,
      `set ${other} topology voice metric 70`,
      `${LINK} topology voice metric 10`,
    ]);
    for (const { name, ospf } of before.facts.interfaces) {
      expect(interfaceOf(after, name).ospf).toEqual({ ...ospf, topologyCosts: new Map([['voice', ospf.cost]]) });
    }
  });

  test('an overloaded router is overloaded in the topology too, and is never put back in service', () => {
    const { sent, after } = step(form(`${PLAIN}set protocols ospf overload\n`), targetOf());
    expect(sent).toContain('set protocols ospf topology voice overload');
    const half = junos.change(junos.apply(after, 'delete protocols ospf overload'), targetOf(), TEMPLATES);
    expect(half).toMatchObject({ commands: '', diagnostics: [{ code: 'topology-overloaded' }] });
  });

  test('the stages each do their own part, and undo to the same text', () => {
    const stages = [{ classify: false }, {}, { links: { 'ge-0/0/0.0': [10, 3], 'ge-0/0/1.0': [25, 10] } }];
    const steps = [];
    for (const stage of stages)
      steps.push(
        step(steps.at(-1)?.after.text ?? form(PLAIN), targetOf({ links: BOTH, edge: ['ge-0/0/9.0'], ...stage })),
      );
    expect(steps[0].commands).not.toMatch(/filter/);
    expect(steps[0].after.facts).toMatchObject({
      classifier: null,
      processes: [{ maxPaths: 16 }],
      topologies: [{ name: 'voice', mtId: 32 }],
    });
    expect(steps[1].sent.every((line) => line.includes('MTRGEN-CLASSIFY'))).toBe(true);
    expect(steps[1].after.facts.classifier).toEqual({
      topology: 'voice',
      dscp: [46],
      interfaces: ['ge-0/0/0.0', 'ge-0/0/1.0', 'ge-0/0/9.0'],
    });
    expect(steps[2].sent).toEqual([`${LINK} topology voice metric 3`, `set ${OSPF} ge-0/0/1.0 metric 25`]);
    expect(steps.reduceRight((config, { undo }) => junos.apply(config, undo), steps[2].after).text).toBe(form(PLAIN));
  });

  describe('on a deployed router', () => {
    const deployed = () => step(form(PLAIN), targetOf({ links: BOTH, edge: ['ge-0/0/9.0'] })).after.text;

    test('what left the scope loses the classifier and the queue', () => {
      const { sent, back } = step(deployed(), targetOf());
      expect(sent).toEqual([
        'delete class-of-service interfaces ge-0/0/1 scheduler-map MTRGEN-QUEUES',
        'delete interfaces ge-0/0/1 unit 0 family inet filter input MTRGEN-CLASSIFY',
        'delete interfaces ge-0/0/9 unit 0 family inet filter input MTRGEN-CLASSIFY',
      ]);
      expect(back.text).toBe(deployed());
    });

    test('aligning the metrics leaves the classifier where it is', () => {
      expect(step(deployed(), targetOf({ links: { 'ge-0/0/0.0': [10, 4] }, deploy: false })).sent).toEqual([
        `${LINK} topology voice metric 4`,
      ]);
    });

    test('new DSCPs replace the old ones', () => {
      const { after } = step(deployed(), targetOf({ links: BOTH, high: { dscp: [0, 34, 45] } }));
      expect(after.facts.classifier.dscp).toEqual([0, 34, 45]);
    });

    test('a new name and MT-ID leave nothing of the old', () => {
      const bare = step(deployed(), targetOf({ links: BOTH, deploy: false, classify: false }));
      expect(bare.after.text).not.toMatch(/filter|firewall/);
      const renamed = targetOf({ links: BOTH, classify: false, high: { topology: 'gold', mtId: 40 }, old: ['voice'] });
      const { after } = step(bare.after.text, renamed);
      expect(after.text).not.toContain('voice');
      expect(after.facts.topologies).toMatchObject([{ name: 'gold', mtId: 40 }]);

      const used = junos.apply(bare.after, 'set protocols bgp family inet unicast topology voice community target:1:1');
      expect(errorsOf(junos.change(used, renamed, TEMPLATES))).toMatchObject([{ code: 'topology-in-the-way' }]);
    });
  });

  test('a new router gets addresses and OSPF, and keeps what it had', () => {
    const target = targetOf({ provision: true, links: BOTH });
    const text = form('set system host-name r1\nset interfaces ge-0/0/0 unit 0 family inet6\n');
    const { after, back, before } = step(text, target);
    expect(interfaceOf(after, 'ge-0/0/1.0')).toMatchObject({
      addresses: ['10.0.0.2/31'],
      ospf: { pointToPoint: true },
    });
    expect(interfaceOf(after, 'lo0.0').ospf).toMatchObject({ passive: true, topologyCosts: new Map([['voice', 0]]) });
    expect(back.text).toBe(text);

    const blind = step(junos.baseline(target).text, target);
    expect(junos.owned(before, target.scope)).toEqual(junos.owned(blind.before, target.scope));
    expect(junos.owned(junos.apply(before, blind.commands), target.scope)).toEqual(
      junos.owned(blind.after, target.scope),
    );
    expect(blind.undone.filter((line) => /^delete interfaces \S+( unit 0( family inet)?)?$/.test(line))).toEqual([]);
  });

  test.each([
    [
      'an ordinary router',
      'set interfaces ge-0/0/0 description "to hunter2"\nset protocols bgp group x type internal',
      true,
    ],
    ['another cost', `${LINK} topology default metric 10`, false],
    ['an input filter', `set ${FILTER} input GUARD`, false],
    ['an export policy', 'set routing-options forwarding-table export LB', false],
    ['a scheduler map', 'set class-of-service interfaces ge-* scheduler-map CORE', false],
    ['interface all', `set ${OSPF} all`, false],
    ['an edge in a VRF', 'set routing-instances V interface ge-0/0/9.0', false],
    ['a drained router', 'set protocols ospf overload', false],
    ['the MT-ID in use', 'set protocols ospf topology video topology-id 32', false],
  ])('a plan made without configs fits %s: %s', (_, more, fits) => {
    const target = targetOf({ links: BOTH, edge: ['ge-0/0/9.0'] });
    const [real, assumed] = [parse(form(`${PLAIN}${more}\n`)), junos.baseline(target)].map((config) =>
      junos.owned(config, target.scope).join('\n'),
    );
    expect(real === assumed).toBe(fits);
  });
});

test('stops at a protected statement', () => {
  const change = junos.change(parse(`${PLAIN}protect protocols ospf\n`), metricOnly(20), TEMPLATES);
  expect(errorsOf(change)).toMatchObject([
    { code: 'statement-protected', hint: expect.stringContaining('unprotect protocols ospf') },
  ]);
});

test('a rendered config reads back as its target', () => {
  const target = targetOf({
    links: { 'ge-0/0/0.0': [65535, 1], 'ae1.20': [7, 300] },
    area: 256,
    high: { dscp: [34, 46] },
  });
  for (const classify of [true, false]) {
    const config = parse(junos.render({ ...target, classify }, TEMPLATES));
    for (const { interface: name, metric } of target.links) {
      expect(interfaceOf(config, name)).toMatchObject({
        up: true,
        ospf: { area: 256, cost: metric.low, topologyCosts: new Map([['voice', metric.high]]) },
      });
    }
    expect(config.facts.classifier?.dscp).toEqual(classify ? [34, 46] : undefined);
  }
});

test.each([
  ['CRLF', toCurly(PLAIN).replaceAll('\n', '\r\n')],
  ['CRLF in set form', PLAIN.replaceAll('\n', '\r\n')],
  ['no last newline', PLAIN.trimEnd()],
  ['a prompt at the end', `ops@r1> show configuration\n${toCurly(PLAIN)}\n{master}\nops@r1> `],
  ['tabs', toCurly(PLAIN).replaceAll('    ', '\t')],
  ['one line', toCurly(PLAIN).replace(/\n\s*/g, ' ')],
  ['comments', toCurly(PLAIN).replace(/^( +)(metric 10;)/gm, '$1/* agreed; { */\n$1$2 ## see ticket')],
  ['statements run together', PLAIN.replace('metric 10', 'interface-type p2p   metric 10')],
])('editing keeps the layout: %s', (_, text) => {
  const { after, back } = step(
    text,
    targetOf({ links: { 'ge-0/0/0.0': [20, 3], 'ge-0/0/1.0': [10, 4] }, edge: ['ge-0/0/9.0'] }),
  );
  expect(back.text).toBe(text);
  if (text.includes('\r')) expect(after.text).not.toMatch(/[^\r]\n/);
  if (!text.includes('\n')) return;
  const kept = after.text.split('\n');
  for (const line of text.split('\n').filter((old) => !old.includes('metric 10'))) {
    expect(kept.splice(0, kept.indexOf(line) + 1).at(-1)).toBe(line);
  }
});

describe('an overridden template', () => {
  const overriding = (name, text) => loadTemplates(project({ [`junos/${name}.hbs`]: text }));
  const METRICS = `{{#each links}}
set protocols ospf area {{area}} interface {{interface}} metric {{metric.low}}
set protocols ospf area {{area}} interface {{interface}} topology {{../topology}} metric {{metric.high}}
set protocols ospf area {{area}} interface {{interface}} hello-interval 3
set interfaces {{port}} description "AT&T id=7; {to} {{neighbour}}"
{{/each}}`;

  test.each(FORMS)('reaches the config, the change and the rollback in %s form', (_, form) => {
    const templates = overriding('metrics', METRICS);
    const text = form(`${PLAIN}${LINK} hello-interval 10\n`);
    const added = [`${LINK} hello-interval 3`, 'set interfaces ge-0/0/0 description "AT&T id=7; {to} n0"'];
    const { sent, undone, back } = step(text, targetOf(), templates);
    expect(lines(junos.render(targetOf(), templates))).toEqual(expect.arrayContaining(added));
    expect(sent).toEqual(expect.arrayContaining(added));
    expect(undone).toEqual(
      expect.arrayContaining([`${LINK} hello-interval 10`, 'delete interfaces ge-0/0/0 description']),
    );
    expect(back.text).toBe(text);
  });

  test('replaces what the shipped one deployed', () => {
    const policy = 'policy-options policy-statement MTRGEN-FLOWS';
    const templates = overriding(
      'ecmp',
      `set ${policy} then load-balance per-flow\nset routing-options forwarding-table export {{prefix}}-FLOWS`,
    );
    const { after, sent } = step(step(PLAIN, targetOf()).after.text, targetOf(), templates);
    expect(sent).toContain(`set ${policy} then load-balance per-flow`);
    expect(after.text).not.toContain('MTRGEN-ECMP');
  });

  test.each([
    ['# fine\ndelete interfaces', 'Line 2 of what this template writes'],
    ['set system host-name "x', 'Line 1 of what this template writes'],
    ['set routing-options forwarding-table export MINE', 'attaches "MINE"'],
  ])('is refused for %j', (text, message) => {
    expect(() => junos.render(targetOf(), overriding('ecmp', text))).toThrow(message);
  });

  test('may not cut the router off', () => {
    const templates = overriding(
      'classifier',
      `set firewall filter MTRGEN-C term t from dscp ef\nset ${FILTER} input MTRGEN-C`,
    );
    expect(errorsOf(junos.change(parse(PLAIN), targetOf(), templates))).toMatchObject([
      { message: expect.stringContaining('would discard') },
    ]);
  });
});
