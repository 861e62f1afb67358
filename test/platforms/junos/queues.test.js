import { describe, expect, test } from 'vitest';
import { junos } from '../../../src/platforms/junos/index.ts';
import { filled, networkFrom } from '../../support/inventory.js';
import { CUSTOM, changeOf, classes, classifier, codesOf, cos, EF, filter, map, OBSTACLES, PORT } from './cases.js';
import { commandsIn, commitErrors, followHints } from './router-model.js';
import { errorsOf, FILTER, FORMS, lines, parse, step, TEMPLATES, targetOf } from './support.js';

const steeredInto = (text) => /then forwarding-class (\S+)/.exec(text)?.[1];
const schedulersIn = (text) =>
  Object.fromEntries(
    [...text.matchAll(/MTRGEN-QUEUES forwarding-class (\S+) scheduler MTRGEN-(\S+)/g)].map((found) => found.slice(1)),
  );
const APPLIED = `${PORT} unit 0 classifiers dscp IN`;

describe.each(FORMS)('%s form', (_, form) => {
  test.each([
    ['a strict queue', `${PORT} scheduler-map M\n${map(EF, 'strict-high')}`, ['queue-kept'], EF, false],
    [
      'one under another name, by wildcard',
      `${CUSTOM}\ninterfaces ge-* scheduler-map M\n${map('GOLD', 'strict-high')}`,
      ['queue-kept'],
      'GOLD',
      false,
    ],
    [
      'one in a profile',
      `${PORT} output-traffic-control-profile P\ntraffic-control-profiles P scheduler-map M\n${map(EF, 'strict-high')}`,
      ['queue-kept'],
      EF,
      false,
    ],
    [
      'one for the remaining units of a hierarchical port',
      `set ${PORT} hierarchical-scheduler\n${PORT} output-traffic-control-profile-remaining P\ntraffic-control-profiles P scheduler-map M\n${map(EF, 'strict-high')}`,
      ['queue-kept'],
      EF,
      false,
    ],
    ['a high queue', `${PORT} unit 0 scheduler-map M\n${map(EF, 'high')}`, ['queue-not-strict'], EF, false],
    [
      'renamed classes',
      'forwarding-classes class VOICE queue-num 1\nforwarding-classes queue 0 DATA',
      [],
      'VOICE',
      true,
    ],
    [
      'a map on another port',
      `interfaces ge-0/0/1 scheduler-map M\n${map('network-control', 'strict-high')}`,
      [],
      EF,
      true,
    ],
    [
      'a classifier and rewrite rule that agree',
      `${PORT} unit 0 classifiers dscp default\n${PORT} unit 0 rewrite-rules dscp default`,
      ['queue-shared'],
      EF,
      true,
    ],
    [
      'a classifier on an untrusted port',
      'interfaces ge-0/0/9 unit 0 classifiers dscp default',
      ['queue-open', 'queue-shared'],
      EF,
      true,
    ],
    ['a classifier that admits more', `${APPLIED}\n${classifier('dscp', 'IN', { cs5: EF })}`, ['queue-open'], EF, true],
    [
      'a filter on an untrusted port',
      `set interfaces ge-0/0/9 unit 0 family inet filter input Q\n${filter('Q', `t then forwarding-class ${EF}`)}`,
      ['queue-open'],
      EF,
      true,
    ],
  ])('fits in with %s', (_, before, codes, forwardingClass, addsMap) => {
    const text = form(cos(before));
    const change = step(text, targetOf());
    expect(codesOf(change)).toEqual(codes);
    expect(steeredInto(change.commands)).toBe(forwardingClass);
    expect(change.commands.includes('class-of-service')).toBe(addsMap);
    expect(change.back.text).toBe(text);
  });
});

describe('the high class', () => {
  test.each([
    [
      'the classifier on the link',
      `${APPLIED}\n${classifier('dscp', 'IN', { ef: 'GOLD' })}\n${classifier('dscp', 'SPARE', { ef: 'TV' })}`,
    ],
    ['a classifier elsewhere, in bits', classifier('dscp', 'EDGE', { 101110: 'GOLD' })],
    ['an alias', `code-point-aliases dscp phones 101110\n${classifier('dscp', 'IN', { phones: 'GOLD' })}`],
    [
      'an import',
      `${APPLIED}\nclassifiers dscp IN import BASE\n${classifier('dscp', 'BASE', { ef: 'GOLD' })}\n${classifier('dscp', 'SPARE', { ef: 'TV' })}`,
    ],
    [
      'the classifier that trusts the mark',
      `${APPLIED}\n${classifier('dscp', 'IN', { ef: 'BULK' })}\n${classifier('dscp', 'CORE', { ef: 'GOLD' })}`,
    ],
    ['a precedence classifier', classifier('inet-precedence', 'IN', { 101: 'GOLD' })],
    ['an EXP classifier', classifier('exp', 'IN', { 101: 'GOLD' })],
    [
      'a filter',
      `set ${FILTER} input A\n${filter('A', 't from dscp ef', 't then forwarding-class GOLD', 'u then accept')}`,
    ],
    ['a rewrite rule', 'rewrite-rules dscp OUT forwarding-class GOLD loss-priority low code-point ef'],
  ])('is shown by %s', (_, more) => {
    const { commands, before } = step(cos(`${CUSTOM}\n${more}`), targetOf());
    expect(steeredInto(commands)).toBe('GOLD');
    expect(steeredInto(junos.render(targetOf(), TEMPLATES, before))).toBe('GOLD');
  });

  test('is not taken from EXP bits where another class is named for voice', () => {
    expect(steeredInto(changeOf(cos(classifier('exp', 'IN', { af12: 'assured-forwarding' }))).commands)).toBe(EF);
  });

  test.each([
    ['nothing shows it', CUSTOM, 'does not show'],
    [
      'its DSCPs go to two classes',
      `${CUSTOM}\n${classifier('dscp', 'IN', { ef: 'GOLD', af41: 'TV' })}`,
      'TV and GOLD',
    ],
  ])('must be named where %s', (_, before, message) => {
    const targetWith = (forwardingClass) => targetOf({ high: { dscp: [34, 46], forwardingClass } });
    expect(errorsOf(changeOf(cos(before), targetWith()))).toMatchObject([
      {
        code: 'forwarding-class',
        message: expect.stringContaining(message),
        hint: expect.stringContaining('classes.high.forwarding_class'),
      },
    ]);
    expect(steeredInto(step(cos(before), targetWith('GOLD')).commands)).toBe('GOLD');
    expect(codesOf(changeOf(cos(before), targetWith('BULK')))).toEqual(['forwarding-class']);
  });

  const named = { forwardingClass: 'PHONES', controlClass: 'PROTOCOLS' };
  test('and the control class are named in the inventory', () => {
    const naming = (name) =>
      filled(`classes: { high: { forwarding_class: ${name} }, control: { forwarding_class: PROTOCOLS } }`);
    expect(networkFrom(naming('PHONES')).high).toMatchObject(named);
    expect(() => networkFrom(naming('"A; delete interfaces"'))).toThrow();
  });

  test('and the control class must exist where they are named', () => {
    const target = targetOf({ high: named });
    const errors = errorsOf(changeOf(cos(CUSTOM), target));
    expect(errors.map(({ message }) => /class (\w+),/.exec(message)[1])).toEqual(['PHONES', 'PROTOCOLS']);
    const { commands } = step(followHints(cos(CUSTOM), errors), target);
    expect(schedulersIn(commands)).toMatchObject({ PHONES: 'HIGH', PROTOCOLS: 'CONTROL', IGP: 'LOW' });
  });

  test('named without saved configs is part of the state that a push checks, or is defined on a new router', () => {
    const definition = 'set class-of-service forwarding-classes class PHONES queue-num 1';
    const [old, fresh] = [false, true].map((provision) => targetOf({ high: named, provision }));
    expect(junos.owned(step(junos.baseline(old).text, old).before, old.scope)).toContain(definition);
    expect(step(junos.baseline(fresh).text, fresh).sent).toContain(definition);
  });
});

describe("mtrgen's scheduler map", () => {
  const MARKS = classifier('dscp', 'IN', { ef: 'GOLD', cs6: 'IGP' });
  const OTHERS = { BULK: 'LOW', JUNK: 'LOW' };
  test.each([
    ['the default classes', '', { [EF]: 'HIGH', 'network-control': 'CONTROL', 'best-effort': 'LOW' }, []],
    [
      'the class of CS6',
      `${CUSTOM}\n${MARKS}`,
      { ...OTHERS, GOLD: 'HIGH', IGP: 'CONTROL', TV: 'LOW' },
      ['queue-shared', 'queue-control'],
    ],
    [
      "the class of the router's own packets",
      `${CUSTOM}\n${classifier('dscp', 'IN', { ef: 'GOLD', cs6: 'TV' })}\nhost-outbound-traffic forwarding-class IGP`,
      { ...OTHERS, GOLD: 'HIGH', IGP: 'CONTROL', TV: 'LOW' },
      ['queue-shared'],
    ],
    [
      'classes that share a queue',
      `${CUSTOM}\n${classes({ FAX: 5, BFD: 3 })}\n${classifier('dscp', 'IN', { ef: 'GOLD' })}`,
      { ...OTHERS, GOLD: 'HIGH', FAX: 'HIGH', TV: 'CONTROL', BFD: 'CONTROL', IGP: 'LOW' },
      ['queue-shared'],
    ],
  ])('serves %s', (_, before, schedulers, codes) => {
    const change = step(cos(before), targetOf());
    expect([schedulersIn(change.commands), codesOf(change)]).toEqual([schedulers, codes]);
    expect(codesOf(changeOf(followHints(cos(before), change.diagnostics)))).not.toContain('queue-control');
  });

  test('limits the strict queue, also where an earlier release left it unlimited', () => {
    const limit = ['percent 90', 'rate-limit'].map(
      (words) => `set class-of-service schedulers MTRGEN-HIGH transmit-rate ${words}`,
    );
    const deployed = lines(step(cos(''), targetOf()).after.text);
    expect(deployed).toEqual(expect.arrayContaining(limit));
    const { sent } = step(`${deployed.filter((line) => !limit.includes(line)).join('\n')}\n`, targetOf());
    expect(sent).toEqual(expect.arrayContaining(limit));
    expect(sent.filter((line) => !line.includes('schedulers MTRGEN-HIGH'))).toEqual([]);
  });

  test.each([
    `${PORT} forwarding-class-set LAN output-traffic-control-profile P`,
    `${PORT} input-traffic-control-profile-remaining P`,
    `${PORT} unit 7 scheduler-map M`,
    `${PORT} unit 0 input-traffic-control-profile P`,
  ])('is not written beside "%s"', (line) => {
    expect(errorsOf(changeOf(cos(line)))).toMatchObject([{ code: 'queue-in-the-way', position: { line: 7 } }]);
  });
});

test.each(Object.entries(OBSTACLES))('the advice for %s commits, and is enough', (_, [before, kinds]) => {
  const errors = errorsOf(changeOf(cos(before)));
  expect(errors.map(({ code }) => code)).toEqual(kinds.split(' ').map((kind) => `${kind}-in-the-way`));
  for (const { hint } of errors) expect(commandsIn(hint)).not.toEqual([]);
  const mended = followHints(cos(before), errors);
  expect(commitErrors(mended)).toEqual([]);
  expect(commitErrors(step(mended, targetOf()).after.text)).toEqual([]);
});

test('advice on an inherited filter leaves the other interfaces theirs', () => {
  const text = cos(OBSTACLES['a filter from a group'][0]);
  const scope = targetOf({ edge: ['ge-0/0/1.0', 'ge-0/0/9.0'] }).scope;
  const mended = followHints(text, errorsOf(changeOf(text)));
  expect(junos.owned(parse(mended), scope)).toEqual(junos.owned(parse(text), scope));
});
