import { expect, test } from 'vitest';
import { InputError } from '../../../src/network/diagnostics.ts';
import { Random } from '../../../src/network/random.ts';
import { changeRouter } from '../../../src/plan/router-change.ts';
import { chooseRoute } from '../../../src/plan/stages.ts';
import { ios } from '../../../src/platforms/ios/index.ts';
import { lines, parse, step, TEMPLATES, target } from '../../support/ios.js';

// MTRGEN_ROUNDS=10 runs ten times the seeds.
const ROUNDS = Number(process.env.MTRGEN_ROUNDS ?? 1);

const NAMES = [
  'GigabitEthernet0/1',
  'GigabitEthernet0/10',
  'GigabitEthernet0/2.7',
  'Port-channel3',
  'Serial1/0',
  'Vlan9',
];

function randomRouter(random) {
  const some = (...all) => all.filter(() => random.below(2)).flat();
  const text = lines(
    some('Building configuration...', 'hostname r1', 'enable secret 5 SECRET', [
      'banner motd ^C',
      'interface Gi0/1',
      '^C',
    ]),
    some(['global-address-family ipv4', ' route-replicate from vrf A unicast all', '!']),
    some(['class-map match-all WEB', ' match protocol http', 'policy-map LAN', ' class WEB', '  police 8000', '!']),
    NAMES.flatMap((name, index) => [
      ...some(`! to n${index}`),
      `interface ${name}`,
      ...some(' description SECRET é', ' bandwidth 2000'),
      ` ip address 10.0.${index + 1}.1 255.255.255.252`,
      ...some(' ip ospf authentication-key SECRET', ` ip ospf cost ${1 + random.below(3)}`, ' no cdp enable', '!'),
    ]),
    some(['interface TenGigabitEthernet1/1', ' channel-group 3 mode active']),
    'router ospf 1',
    some(' auto-cost reference-bandwidth 3000', ' maximum-paths 8', ' max-metric router-lsa'),
    ' network 10.0.0.0 0.255.255.255 area 0',
    some([' address-family ipv4', '  topology base', '   redistribute static', '  !', ' exit-address-family'], '!'),
    some(['line vty 0 4', ' password SECRET']),
    'end',
  );
  return parse(random.below(3) ? text : text.replaceAll('\n', '\r\n'));
}

/** A deployment, then another with other links, DSCPs and perhaps another topology. Either may end with one topology. */
function randomTargets(random) {
  return [0, 1].flatMap(() => {
    const chosen = NAMES.filter((_, index) => index === 0 || random.below(2));
    const metrics = () => [1 + random.below(3), 1 + random.below(3), 10 + 10 * random.below(2)];
    const links = () => Object.fromEntries(chosen.map((name) => [name, metrics()]));
    const topology = random.below(2) ? 'voice' : 'gold';
    const common = {
      high: { topology, mtId: 32 + random.below(2), dscp: random.below(2) ? [46] : [34, 40] },
      old: [topology === 'voice' ? 'gold' : 'voice'],
      edge: NAMES.filter((name) => !chosen.includes(name) && random.below(2)),
    };
    return [
      target({ ...common, links: links(), classify: false }),
      target({ ...common, links: links() }),
      target({ ...common, links: links(), classify: false, deploy: false }),
      ...(random.below(2) ? [target({ ...common, links: links(), classify: false, topologies: 1 })] : []),
    ];
  });
}

/** References to what does not exist, which a router would refuse. Reads the text, not mtrgen's tree. */
function dangling(text) {
  const defined = (pattern) => new RegExp(`^${pattern}\\r?$`, 'm').test(text);
  const rules = [
    [/^ +class (MTRGEN\S+)/gm, (name) => `class-map \\S+ ${name}`],
    [/^ +service-policy .*?(MTRGEN\S+)/gm, (name) => `policy-map .*${name}`],
    [/^ +(?:select-topology|topology ipv4 unicast) (\S+)/gm, (name) => ` +topology ${name} tid \\d+`],
    [/^ +topology (\S+) tid/gm, (name) => ` topology ${name}`],
  ];
  return rules.flatMap(([use, definition]) =>
    [...text.matchAll(use)].filter(([, name]) => !defined(definition(name))).map(([line]) => line),
  );
}

function prefixes(commands) {
  const all = commands.split('\n');
  return all.map((_, count) => all.slice(0, count).join('\n'));
}

test.each(Array.from({ length: 12 * ROUNDS }, (_, seed) => seed))('changes obey the laws, seed %i', (seed) => {
  const random = new Random(seed);
  const original = randomRouter(random);
  let config = original;
  const undos = [];
  for (const goal of randomTargets(random)) {
    const { commands, undo, after, diagnostics } = step(config, goal);
    expect(JSON.stringify([commands, undo, diagnostics, ios.owned(after, goal.scope)])).not.toContain('SECRET');
    undos.unshift(undo);
    config = after;
  }
  const others = (text) => text.split('\n').filter((line) => !line.startsWith(' ip ospf cost'));
  const remaining = others(config.text).values();
  expect(others(original.text).filter((line) => !someNext(remaining, line))).toEqual([]);
  expect(undos.reduce(ios.apply, config).text).toBe(original.text);
});

function someNext(iterator, wanted) {
  for (let next = iterator.next(); !next.done; next = iterator.next()) if (next.value === wanted) return true;
  return false;
}

test.each(Array.from({ length: ROUNDS }, (_, round) => round + 1))(
  'a change may stop after any line and still be undone, seed %i',
  (seed) => {
    const random = new Random(seed, 1);
    let config = randomRouter(random);
    for (const goal of randomTargets(random)) {
      const { commands, undo, after } = step(config, goal);
      for (const sent of prefixes(commands)) {
        const partial = ios.apply(config, sent);
        expect(dangling(partial.text)).toEqual([]);
        expect(ios.owned(ios.apply(partial, undo), goal.scope)).toEqual(ios.owned(config, goal.scope));
      }
      for (const sent of prefixes(undo)) expect(dangling(ios.apply(after, sent).text)).toEqual([]);
      config = after;
    }
  },
);

const SCRAPS = [
  'no ',
  ' ',
  '\n',
  '\r',
  '!',
  '^C',
  '\b',
  '\0',
  ' --More-- ',
  'exit\n',
  'end\n',
  'banner motd ',
  'r1#',
  '99999999999',
  '-1',
  '__proto__',
  'topology ',
  'interface ',
  '.',
  '/',
];

function mutate(random, text) {
  const rows = text.split('\n');
  const [at, other] = [random.below(rows.length), random.below(rows.length)];
  const cut = random.below(rows[at].length + 1);
  const mutations = [
    () => rows.splice(at, 1),
    () => rows.splice(at, 0, rows[other]),
    () => rows.splice(at, 1, rows[at].slice(0, cut)),
    () => rows.splice(at, 1, rows[at].trimStart()),
    () => rows.splice(at, 1, rows[at].replace(/^ */, '$&no ')),
    () => rows.splice(at, 1, rows[at].slice(0, cut) + SCRAPS[random.below(SCRAPS.length)] + rows[at].slice(cut)),
  ];
  mutations[random.below(mutations.length)]();
  return rows.join('\n');
}

test('a damaged config gives a result or a located error', () => {
  const outcomes = { read: 0, refused: 0 };
  for (let seed = 0; seed < 5 * ROUNDS; seed++) {
    const random = new Random(seed, 2);
    const [, goal] = randomTargets(random);
    const whole = step(randomRouter(random), goal).after.text;
    for (let round = 0; round < 60; round++) {
      let text = whole;
      for (let count = random.below(5); count >= 0; count--) text = mutate(random, text);
      try {
        const config = parse(text);
        ios.owned(config, goal.scope);
        const start = { index: 0, arcs: [], config, target: goal, routes: { change: false, byHand: false } };
        const { diagnostics } = changeRouter(chooseRoute([start]), start, goal, TEMPLATES);
        for (const { severity, position } of diagnostics)
          if (severity === 'error') expect(position.file).toBe('r1.cfg');
        expect(ios.apply(config, '').text).toBe(text);
        outcomes.read++;
      } catch (cause) {
        if (!(cause instanceof InputError)) throw cause;
        expect(cause.diagnostics[0].position.line).toBeGreaterThan(0);
        expect(JSON.stringify(cause.diagnostics)).not.toContain('SECRET');
        outcomes.refused++;
      }
    }
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(30);
});
