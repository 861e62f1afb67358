import { describe, expect, test } from 'vitest';
import { junos } from '../../../src/platforms/junos/index.ts';
import {
  configWith,
  errorsOf,
  FILTER,
  FORMS,
  interfaceOf,
  OSPF,
  parse,
  step,
  TEMPLATES,
  targetOf,
  toCurly,
} from './support.js';

const ALL = `set ${OSPF} all`;
const LINK = `set ${OSPF} ge-0/0/0.0`;
const lineOf = (text, part) => text.slice(0, text.indexOf(part)).split('\n').length;
const errors = (text, target = targetOf()) => errorsOf(junos.change(parse(text), target, TEMPLATES));

function refusalOf(text) {
  try {
    parse(text);
  } catch ({ diagnostics }) {
    return diagnostics;
  }
}

/** Each does to the text what the tool does. */
const rancid = (text) =>
  text
    .replace(/^.*?([ \t]*(?:md5 \d+ key|authentication-key) )[^ ;\n]+/gm, '#$1<removed>')
    .replace(/^(.*\ssimple-password )[^ ;\n]+/gm, '#$1<removed>');
const TOOLS = [
  ['RANCID', rancid],
  ['Oxidized', (text) => text.replace(/"hunter2";?/g, '<secret removed>;')],
  ['Oxidized, with the ";"', (text) => text.replace(/"hunter2";?/g, '<secret removed>')],
  ['the router', (text) => text.replace(/"hunter2"(;?)/g, '/* SECRET-DATA */$1 ## SECRET-DATA')],
  ['a quoted mask', (text) => text.replaceAll('hunter2', '<REDACTED>')],
];
/** The router prints a key on one line. */
const FORMS_OF_KEYS = FORMS.map(([name, form]) => [
  name,
  (text) => form(text).replace(/(md5 \d+|simple-password|authentication-key) \{\s+(.*;)\s+\}/g, '$1 $2'),
]);

describe.each(FORMS_OF_KEYS)('%s form', (_, form) => {
  describe.each(TOOLS)('masked by %s', (_, mask) => {
    const saved = (text) => mask(form(configWith(text)));

    test.each([
      `${ALL} metric 3\n${ALL} authentication md5 1 key "hunter2"`,
      `${ALL} authentication md5 1 key "hunter2"\n${ALL} bfd-liveness-detection multiplier 3`,
      `${ALL} authentication simple-password "hunter2"`,
      `${ALL} metric 3\n${ALL} authentication-key "hunter2"`,
      `set groups G ${OSPF} all priority 1\nset groups G ${OSPF} all authentication md5 1 key "hunter2"\nset apply-groups G\n${ALL}`,
    ])('a key under interface all stops the plan: %s', (text) => {
      expect(saved(text)).not.toContain('hunter2');
      expect(errors(saved(text))).toMatchObject([{ code: 'interface-all', hint: expect.stringContaining('"copy ') }]);
    });

    test.each([
      ['BGP', `set protocols bgp group g authentication-key "hunter2"\n${ALL} metric 3`],
      ['a named entry', `${LINK} metric 3\n${LINK} authentication md5 1 key "hunter2"`],
      [
        'another entry',
        `set ${OSPF} lo0.0 priority 1\nset ${OSPF} lo0.0 authentication md5 1 key "hunter2"\nset ${OSPF} lo0.0 flood-reduction\n${ALL}`,
      ],
    ])('a key of %s does not, and the backup agrees with the router', (_, text) => {
      const { before, after, commands } = step(saved(text), targetOf());
      const live = parse(configWith(text));
      const { scope } = targetOf();
      expect(junos.owned(before, scope)).toEqual(junos.owned(live, scope));
      expect(junos.owned(after, scope)).toEqual(junos.owned(junos.apply(live, commands), scope));
    });

    test('a key added to interface all makes a plan stale', () => {
      const owned = (text) => junos.owned(parse(saved(`${ALL} metric 3\n${text}`)), targetOf().scope);
      const [without, withKey] = [owned(''), owned(`${ALL} authentication md5 1 key "hunter2"`)];
      expect(withKey.filter((line) => !without.includes(line))).toEqual([`${ALL} authentication`]);
    });
  });

  test('a key that a wildcard group gives to every entry needs no copy', () => {
    const group = 'set groups G protocols ospf area <*> interface <*> authentication md5 1 key "hunter2"';
    const { commands, after } = step(form(configWith(`${group}\nset apply-groups G\n${ALL}`)), targetOf());
    expect(commands).not.toContain('authentication');
    expect(interfaceOf(after, 'ge-0/0/0.0').ospf.adjacency.authentication).toBe('cryptographic');
  });
});

test('a timer changed under interface all makes a plan stale, unless the plan never recorded it', () => {
  const [old, fresh] = [2, 3].map((seconds) => parse(configWith(`${ALL} hello-interval ${seconds}`)));
  const stored = targetOf().scope;
  const scope = { ...stored, sharedEntries: old.facts.sharedEntries };
  expect(junos.owned(fresh, scope).filter((line) => !junos.owned(old, scope).includes(line))).toEqual([
    `${ALL} hello-interval 3`,
  ]);
  expect(junos.owned(fresh, stored)).toEqual(junos.owned(old, stored));
});

test('a removed key may be the only line of an entry, so nothing is concluded from its absence', () => {
  const text = rancid(
    configWith(`set ${OSPF} lo0.0 passive\n${LINK} authentication md5 1 key "hunter2"\n${ALL} metric 3`),
  );
  expect(errors(text)).toMatchObject([{ code: 'interface-all', position: { line: lineOf(text, '<removed>') } }]);
  expect(interfaceOf(parse(text), 'ge-0/0/0.0').ospf.adjacency.authentication).toBe(null);
});

describe.each([
  ['OMITTED', 'display omit'],
  ['ACCESS-DENIED', 'a user who may view'],
])('a block hidden as %s', (word, advice) => {
  const hide = (path) =>
    `${path.split('|').join(' {\n')} { /* ${word} */ };${'\n}'.repeat(path.split('|').length - 1)}\n`;
  const saved = (path, text = '') => toCurly(configWith(`${LINK}\n${text}`)) + hide(path);
  const located = (text) => ({ position: { line: lineOf(text, word) }, hint: expect.stringContaining(advice) });

  test.each([
    ['protocols'],
    ['protocols|ospf|area 0|interface ge-0/0/0.0'],
    ['interfaces|xe-1/0/0'],
    ['class-of-service'],
    ['firewall|family inet'],
    ['routing-instances|V'],
    ['groups', 'set apply-groups G'],
    ['groups|G', 'set protocols ospf apply-groups G'],
    ['groups|G|interfaces|<ge-*>', 'set apply-groups G'],
    ['policy-options|policy-statement LB', 'set routing-options forwarding-table export LB'],
  ])('is refused: %s', (path, more) => {
    const text = saved(path, more);
    expect(refusalOf(text)).toMatchObject([located(text)]);
  });

  test('is refused in the set form', () => {
    expect(() => parse(`${configWith(LINK)}set class-of-service /* ${word} */;\n`)).toThrow(
      'r1.conf:7: The router hid',
    );
    expect(parse(`${configWith(LINK)}set snmp /* ${word} */;\n`).facts.hostname).toBe('r1');
  });

  test.each([
    ['snmp'],
    ['system|login'],
    ['groups|G|protocols'],
    ['groups|re0|interfaces|fxp0', 'set apply-groups re0'],
    ['interfaces|inactive: xe-1/0/0'],
    ['policy-options|policy-statement PEERS'],
    ['firewall|filter RE', 'set interfaces lo0 unit 0 family inet filter input RE'],
  ])('is no obstacle: %s', (path, more) => {
    const { diagnostics } = junos.change(parse(saved(path, more)), targetOf(), TEMPLATES);
    expect(diagnostics).toEqual([]);
  });

  test('is asked for if it may hold the setting that two routing engines need', () => {
    expect(errors(saved('system', 'set chassis redundancy graceful-switchover'))).toMatchObject([
      { code: 'commit-not-synchronized', hint: expect.stringContaining(advice) },
    ]);
  });

  test('is taken to be in use if it is BGP', () => {
    expect(parse(saved('protocols|bgp')).facts.findings).toMatchObject([{ kind: 'bgp' }]);
  });

  test.each([
    ['firewall|filter F', ''],
    ['policy-options|prefix-list P', 'set firewall filter F term t from source-prefix-list P'],
  ])('stops only a plan that classifies behind it: %s', (path, more) => {
    const text = saved(path, `set ${FILTER} input F\n${more}`);
    expect(errors(text).filter(({ code }) => code === 'config-unreadable')).toMatchObject([located(text)]);
    expect(errors(text, targetOf({ topologies: 1, classify: false }))).toEqual([]);
  });
});

test.each([
  ['too many', 'system {\n    host-name r1;\n    }\n}\ninterfaces {\n}\n', 3],
  ['too few', 'system {\n    login {\n        message x;\n}\ninterfaces {\n}\n', 4],
])('a brace %s is found by its indentation', (_, text, line) => {
  expect(() => parse(text)).toThrow(`r1.conf:${line}: The braces do not pair up`);
});
