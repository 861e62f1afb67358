import { expect, test } from 'vitest';
import { InputError } from '../../../src/network/diagnostics.ts';
import { Random } from '../../../src/network/random.ts';
import { junos } from '../../../src/platforms/junos/index.ts';
import { configWith, FILTER, lines, OSPF, parse, step, TEMPLATES, targetOf, toCurly } from './support.js';

const LINKS = ['ge-0/0/0.0', 'ge-0/0/1.0'];
const EXTRAS = [
  'set protocols ospf reference-bandwidth 40g',
  'set protocols ospf overload',
  `set ${OSPF} lo0.0 passive`,
  'set protocols ospf area 0.0.0.9 interface ge-0/0/9.0 topology default metric 44',
  'set protocols ospf topology video topology-id 99',
  'set groups G protocols ospf area <*> interface <ge-*> metric 50\nset apply-groups G',
  'set interfaces ge-0/0/1 description "hunter2; { # \\"x\\""',
  'set routing-options forwarding-table export A\nset policy-options policy-statement A then accept',
  `set ${FILTER} input-list GUARD\nset ${FILTER} input-list PASS\nset firewall filter GUARD term t from protocol udp
  set firewall filter GUARD term t then discard\nset firewall filter PASS term t then accept`,
  'set interfaces ge-0/0/9 unit 0 family inet filter input COUNT\nset firewall family inet filter COUNT term t then count n',
  'set class-of-service interfaces ge-0/0/1 unit 0 classifiers dscp default',
];

function randomConfig(random) {
  const entries = LINKS.flatMap((name) => {
    const settings = [
      '',
      ` metric ${1 + random.below(99)}`,
      ' topology default metric 12',
      ' authentication md5 1 key "hunter2"',
    ];
    return random.below(5) === 0
      ? `set ${OSPF} all interface-type p2p`
      : `set ${OSPF} ${name}${settings[random.below(4)]}`;
  });
  return configWith([...new Set(entries), ...EXTRAS.filter(() => random.below(3) === 0)].join('\n'));
}

/** A first deployment, then a move to another topology and scope. */
function randomStages(random) {
  const metrics = () => Object.fromEntries(LINKS.map((name) => [name, [1 + random.below(60), 1 + random.below(60)]]));
  const first = { edge: random.below(2) ? ['ge-0/0/9.0'] : [] };
  const second = {
    edge: random.below(2) ? ['ge-0/0/9.0'] : [],
    high: { topology: 'gold', mtId: 33, dscp: [26, 46] },
    old: ['voice'],
  };
  return [
    { ...first, links: metrics(), classify: false },
    { ...first, links: metrics() },
    { ...first, links: metrics(), deploy: false },
    { ...first, links: metrics(), deploy: false, classify: false },
    { ...second, links: metrics(), classify: false },
    { ...second, links: metrics() },
  ].map(targetOf);
}

/** Ansible's junos_config silently drops a delete unless its text, with `set`, is in the running config. */
function expectDeletesToMatch(commands, running) {
  for (const line of lines(commands).filter((command) => command.startsWith('delete '))) {
    expect(running).toContain(line.replace('delete', 'set'));
  }
}

// MTRGEN_ROUNDS=10 runs ten times the seeds.
const ROUNDS = Number(process.env.MTRGEN_ROUNDS ?? 1);

test('random configs go through every stage and back, alike in both forms', () => {
  for (let seed = 0; seed < 8 * ROUNDS; seed++) {
    const random = new Random(seed);
    const original = randomConfig(random);
    let texts = [original, toCurly(original)];
    const undos = [];
    for (const target of randomStages(random)) {
      const [set, curly] = texts.map((text) => step(text, target));
      expect(curly.sent.toSorted(), `seed ${seed}`).toEqual(set.sent.toSorted());
      const owned = junos.owned(set.after, target.scope);
      expect(junos.owned(curly.after, target.scope)).toEqual(owned);
      expect(JSON.stringify([owned, set.commands, set.undo, set.diagnostics])).not.toContain('hunter2');
      expectDeletesToMatch(set.commands, set.before.text);
      expectDeletesToMatch(set.undo, set.after.text);
      undos.unshift([set.undo, curly.undo]);
      texts = [set.after.text, curly.after.text];
    }
    const back = texts.map(
      (text, form) => undos.reduce((config, undo) => junos.apply(config, undo[form]), parse(text)).text,
    );
    expect(back, `seed ${seed}`).toEqual([original, toCurly(original)]);
  }
});

const SPLINTERS = [
  ...'{}[];"\\#\r\n\t\0<>*',
  '/*',
  '*/',
  ' inactive: ',
  ' apply-groups G',
  '\nset ',
  '\ndeactivate ',
  ' metric ',
  ' __proto__ ',
  '""',
  '[ ]',
];

function damage(text, random) {
  const at = random.below(text.length);
  const from = random.below(text.length);
  const pieces = [SPLINTERS[random.below(SPLINTERS.length)], '', text.slice(from, from + random.below(60))];
  const kind = random.below(10);
  return kind === 0
    ? text.slice(0, at)
    : text.slice(0, at) + pieces[kind % 3] + text.slice(at + (kind % 3 === 1 ? random.below(12) : 0));
}

test('a damaged config gives a result or a located error', () => {
  const target = targetOf({ links: { 'ge-0/0/0.0': [5, 6] }, edge: ['ge-0/0/9.0'] });
  const outcomes = { read: 0, refused: 0 };
  for (let seed = 0; seed < 500 * ROUNDS; seed++) {
    const random = new Random(seed, 1);
    let text = seed % 2 ? toCurly(randomConfig(random)) : randomConfig(random);
    for (let count = 1 + random.below(3); count > 0; count--) text = damage(text, random);
    let config;
    try {
      config = parse(text);
    } catch (fault) {
      expect(fault, `seed ${seed}`).toBeInstanceOf(InputError);
      expect(fault.diagnostics[0].position.line).toBeLessThanOrEqual(text.split('\n').length);
      expect(fault.message).not.toContain('hunter2');
      outcomes.refused++;
      continue;
    }
    outcomes.read++;
    const { commands, undo } = junos.change(config, target, TEMPLATES);
    const after = junos.apply(config, commands);
    expect(junos.change(after, target, TEMPLATES).commands, `seed ${seed}`).toBe('');
    expect(junos.owned(junos.apply(after, undo), target.scope), `seed ${seed}`).toEqual(
      junos.owned(config, target.scope),
    );
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(50);
});
