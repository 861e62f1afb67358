import { describe, expect, test } from 'vitest';
import { ios } from '../../../src/platforms/ios/index.ts';
import { loadTemplates } from '../../../src/platforms/load-templates.ts';
import {
  codes,
  edited,
  errors,
  factsOf,
  G1,
  G2,
  lines,
  parse,
  router,
  settings,
  step,
  TEMPLATES,
  TWO,
  target,
} from '../../support/ios.js';
import { project } from '../../support/project.js';

const G3 = 'GigabitEthernet0/3';

const deployed = (goal = target({ links: TWO })) => step(router(), goal).after;

describe('stages', () => {
  test('topology, then classify, then metrics', () => {
    const topology = step(router(), target({ classify: false, edge: [G2] }));
    expect(settings(topology.commands)).toEqual([
      'global-address-family ipv4 > topology voice > all-interfaces',
      'global-address-family ipv4 > topology voice > forward-base',
      'class-map match-any MTRGEN-CONTROL > match ip dscp cs6',
      'class-map match-any MTRGEN-CONTROL > match ip dscp cs7',
      'class-map match-any MTRGEN-MARKED > match ip dscp ef',
      'policy-map MTRGEN-QUEUE-20 > class MTRGEN-CONTROL > bandwidth percent 5',
      'policy-map MTRGEN-QUEUE-20 > class MTRGEN-MARKED > priority percent 20',
      'router ospf 1 > maximum-paths 16',
      'router ospf 1 > address-family ipv4 > topology voice tid 32 > maximum-paths 16',
      `interface ${G1} > service-policy output MTRGEN-QUEUE-20`,
      `interface ${G1} > topology ipv4 unicast voice > ip ospf cost 10`,
    ]);
    expect(topology.undone.text).toBe(router().text);

    const classify = step(topology.after, target({ edge: [G2] }));
    expect(settings(classify.commands)).toEqual([
      'class-map match-any MTRGEN-HIGH > match ip dscp ef',
      'policy-map type class-routing ipv4 unicast MTRGEN-TOPOLOGY > class MTRGEN-HIGH > select-topology voice',
      'global-address-family ipv4 > service-policy type class-routing MTRGEN-TOPOLOGY',
    ]);
    expect(codes(classify)).toEqual(['ios-untrusted-ports']);

    const metrics = step(classify.after, target({ links: { [G1]: [7, 7] }, edge: [G2] }));
    expect(metrics.commands).toBe(
      lines(
        `interface ${G1}`,
        ' ip ospf cost 7',
        ' topology ipv4 unicast voice',
        '  ip ospf cost 7',
        '  exit',
        ' exit',
      ),
    );
  });

  test('before the topology stage, only metrics and the classifier change', () => {
    const before = deployed(target({ links: { [G1]: [10, 3, 20], [G2]: [10, 10] } }));
    const early = { links: { [G1]: [10, 10, 50] }, deploy: false };
    const aligned = step(before, target(early));
    expect(settings(aligned.commands)).toEqual([`interface ${G1} > topology ipv4 unicast voice > ip ospf cost 10`]);
    expect(settings(step(aligned.after, target({ ...early, classify: false })).commands)).toEqual([
      'global-address-family ipv4 > no service-policy type class-routing MTRGEN-TOPOLOGY',
      'no policy-map type class-routing ipv4 unicast MTRGEN-TOPOLOGY',
      'no class-map match-any MTRGEN-HIGH',
    ]);
    expect(step(router(), target({ ...early, classify: false })).commands).toBe('');
  });

  test('new DSCPs come before the old go, so that the class map is never empty', () => {
    const { commands } = step(deployed(), target({ links: TWO, high: { dscp: [5, 34] } }));
    expect(settings(commands).filter((line) => line.includes('MTRGEN-HIGH'))).toEqual(
      ['match ip dscp 5', 'match ip dscp af41', 'no match ip dscp ef'].map(
        (line) => `class-map match-any MTRGEN-HIGH > ${line}`,
      ),
    );
  });

  test.each([
    ['name', { high: { topology: 'gold' }, old: ['voice'] }, { name: 'gold', mtId: 32 }],
    ['MT-ID', { high: { mtId: 40 } }, { name: 'voice', mtId: 40 }],
  ])('a new %s removes the old topology first', (_, options, topology) => {
    const before = deployed(target({ links: TWO, classify: false }));
    const { commands, after, undone } = step(before, target({ links: TWO, classify: false, ...options }));
    expect(settings(commands).slice(0, 4)).toEqual([
      `interface ${G1} > no topology ipv4 unicast voice`,
      `interface ${G2} > no topology ipv4 unicast voice`,
      'router ospf 1 > address-family ipv4 > no topology voice',
      'global-address-family ipv4 > no topology voice',
    ]);
    expect(after.facts.topologies).toMatchObject([topology]);
    expect(undone.text).toBe(before.text);
  });

  test('a link that leaves the plan loses its queue', () => {
    const before = deployed(target({ links: { [G1]: [10, 10], [G2]: [10, 10, 35] } }));
    expect(factsOf(before, G2).queuePercent).toBe(35);
    expect(settings(step(before, target()).commands)).toEqual([
      `interface ${G2} > no service-policy output MTRGEN-QUEUE-35`,
      'no policy-map MTRGEN-QUEUE-35',
    ]);
  });

  test('a drained router is drained in the high topology too, and keeps its costs', () => {
    const result = step(router({ ospf: [' max-metric router-lsa'] }), target());
    expect(settings(result.commands)).toContain(
      'router ospf 1 > address-family ipv4 > topology voice tid 32 > max-metric router-lsa',
    );
    expect(codes(result)).toContain('ios-overload');
    const halfBack = edited(result.after, /^ max-metric.*\n/m, '');
    expect(errors(halfBack, target())).toMatchObject([{ code: 'ios-topology-blocked' }]);
  });
});

describe("the operator's statements", () => {
  const VOICE = ['class-map match-any RT', ' match dscp 46 cs5'];
  const WAN = (...actions) => [...VOICE, 'policy-map WAN', ' class RT', ...actions, '!'];
  const STEER = (dscp, topology) =>
    [
      ['global-address-family ipv4', ' topology video', ' service-policy type class-routing MINE', '!'],
      ['class-map match-any TV', ` match ip dscp ${dscp}`, 'policy-map type class-routing ipv4 unicast MINE'],
      [' class TV', `  select-topology ${topology}`, '!'],
    ].flat();

  // Each case stops the plan at a line; doing what the hint says lets it through.
  test.each([
    [
      'ios-output-policy',
      { top: WAN('  bandwidth percent 30'), link: [' service-policy output WAN'] },
      'service-policy',
      /priority percent 20/,
      ['bandwidth percent', 'priority percent'],
    ],
    ['ios-output-policy', { link: [' priority-group 1'] }, 'priority-group', /Remove/, [' priority-group 1\n', '']],
    ['ios-maximum-paths', { ospf: [' maximum-paths 1'] }, 'maximum-paths', /maximum-paths 2/, ['paths 1', 'paths 2']],
    ['ios-class-routing', { top: STEER('af41 ef', 'video') }, 'class TV', /Take the DSCP out/, [' ef', '']],
    ['ios-class-routing', { top: STEER('af41', 'voice') }, 'class TV', /remove the class/, [/ class TV\n.*\n/, '']],
    ['ios-topology-blocked', { top: ['no ip cef'] }, 'no ip cef', /"ip cef"/, ['no ip cef', 'ip cef']],
    [
      'ios-topology-blocked',
      { link: [' topology ipv4 voice', '  ip ospf topology disable'] },
      'disable',
      /Remove/,
      [/ +ip ospf topology.*\n/, ''],
    ],
    [
      'ios-topology-blocked',
      { ospf: [' address-family ipv4', '  topology tv tid 32'] },
      'tid 32',
      /mt_id/,
      ['tid 32', 'tid 33'],
    ],
    ['ios-not-in-ospf', { link: [' ip ospf shutdown'] }, G1, /Bring the link up/, [' ip ospf shutdown\n', '']],
  ])('%s for %j', (code, parts, culprit, hint, [from, to]) => {
    const config = router(parts);
    const found = errors(config, target({ links: TWO }));
    expect(found).toMatchObject([{ code, hint: expect.stringMatching(hint) }]);
    expect(config.text.split('\n')[found[0].position.line - 1]).toContain(culprit);
    const mended = edited(config, from, to);
    expect(step(mended, target({ links: TWO })).undone.text).toBe(mended.text);
  });

  test('a policy that already prioritises the class stands in for the queue, also under a shaper', () => {
    const top = [...WAN('  priority level 1'), 'policy-map OUT', ' class class-default', '  service-policy WAN', '!'];
    const result = step(router({ top, link: [' service-policy output OUT', ' service-policy input ANY'] }), target());
    expect(result.commands).not.toMatch(/service-policy (in|out)put|QUEUE|TRUST/);
    expect(codes(result)).toContain('ios-queue-kept');
  });

  test("mtrgen's class joins a class-routing policy, and leaves it again", () => {
    const { commands, after } = step(router({ top: STEER('af41', 'video') }), target());
    expect(settings(commands).filter((line) => line.includes('class-routing'))).toEqual([
      'policy-map type class-routing ipv4 unicast MINE > class MTRGEN-HIGH > select-topology voice',
    ]);
    expect(settings(step(after, target({ classify: false })).commands)).toEqual([
      'policy-map type class-routing ipv4 unicast MINE > no class MTRGEN-HIGH',
      'no class-map match-any MTRGEN-HIGH',
    ]);
  });

  test.each([
    [[' maximum-paths 32'], {}],
    [[' maximum-paths 1'], { maxPaths: 1 }],
    [[' address-family ipv4', '  topology base', '   maximum-paths 2', ' exit-address-family'], {}],
  ])('a limit on paths that cannot bind stays: %j', (ospf, options) => {
    const { commands } = step(router({ ospf }), target({ links: TWO, ...options }));
    expect(settings(commands).filter((line) => line.includes('maximum-paths'))).toEqual([
      `router ospf 1 > address-family ipv4 > topology voice tid 32 > maximum-paths ${options.maxPaths ?? 16}`,
    ]);
  });

  test.each([
    ['tid 32\n', 'tid 32\n   redistribute static subnets\n'],
    ['\nend', '\nip route topology voice 0.0.0.0 0.0.0.0 10.0.1.2\nend'],
    ['\nend', '\nrouter bgp 1\n scope global\n  address-family ipv4\n   topology voice\n    bgp tid 32\nend'],
  ])('what was added to the topology stays, and stops its removal: %#', (from, to) => {
    const config = edited(deployed(target({ classify: false })), from, to);
    expect(step(config, target({ classify: false })).commands).toBe('');
    expect(errors(config, target({ classify: false, high: { mtId: 33 } }))).toMatchObject([
      { code: 'ios-topology-in-use' },
    ]);
  });

  test('policy routing is named', () => {
    expect(codes(step(router({ link: [' ip policy route-map PBR'] }), target()))).toContain('ios-policy-routing');
  });

  test("hand edits to mtrgen's own policies are put right, class order included", () => {
    const good = deployed();
    const swapped = edited(
      good,
      /( class MTRGEN-CONTROL\n.*\n)( class MTRGEN-MARKED\n).*\n/,
      '$2  priority percent 99\n$1',
    );
    const { after, undone } = step(swapped, target({ links: TWO }));
    expect(after.text).toBe(good.text);
    expect(undone.text).toBe(swapped.text);
  });
});

describe('where the queue goes', () => {
  const address = ' ip address 10.0.5.1 255.255.255.252';
  const member = (port, ...more) => [`interface TenGigabitEthernet1/${port}`, ' channel-group 1 mode on', ...more];
  test.each([
    [`${G3}.5`, [], [`${G3}.5 MTRGEN-SHAPE-1000000K-20`], true],
    ['Tunnel1', [], ['Tunnel1 MTRGEN-SHAPE-1000000K-20'], true],
    [
      'Port-channel1',
      [...member(1), ...member(2)],
      [1, 2].map((port) => `TenGigabitEthernet1/${port} MTRGEN-QUEUE-20`),
      false,
    ],
    ['Port-channel1', [], ['Port-channel1 MTRGEN-QUEUE-20'], true],
    ['Vlan5', [], [], true],
  ])('%s with %j', (name, rest, attached, warned) => {
    const result = step(
      router({ rest: [`interface ${name}`, address, ...rest] }),
      target({ links: { [name]: [5, 5] } }),
    );
    const outputs = settings(result.commands).filter((line) => line.includes('service-policy output'));
    expect(outputs.map((line) => line.replace('interface ', '').replace(' > service-policy output', ''))).toEqual(
      attached,
    );
    expect(codes(result).includes('ios-queue-placement')).toBe(warned);
    expect(factsOf(result.after, name).queuePercent).toBe(attached.length > 0 ? 20 : null);
  });

  test.each([
    [`${G3}.5`, [`interface ${G3}`, ' service-policy output PORT']],
    ['Port-channel1', [...member(1), ...member(2, ' service-policy output PORT')]],
  ])('a policy on the port under %s counts', (name, rest) => {
    const config = router({ rest: [`interface ${name}`, address, ...rest] });
    const goal = target({ links: { [name]: [5, 5] } });
    expect(errors(config, goal)).toMatchObject([{ code: 'ios-output-policy' }]);
    expect(ios.owned(config, goal.scope)).toContain(' service-policy output PORT');
  });
});

describe('the owned statements', () => {
  const goal = target({ links: TWO, edge: [G3] });
  const owned = (config) => ios.owned(config, goal.scope);

  test('are the same for a baseline and an ordinary router, before and after', () => {
    const real = router({
      link: [' description SECRET', ' ip ospf authentication-key SECRET'],
      rest: [`interface ${G3}`],
    });
    expect(owned(ios.baseline(goal))).toEqual(owned(real));
    const { commands, after } = step(ios.baseline(goal), goal);
    expect(owned(ios.apply(real, commands))).toEqual(owned(after));
  });

  test.each([
    { link: [' service-policy output WAN'] },
    { link: [' service-policy input WAN'] },
    { link: [' shutdown'] },
    { link: [' ip ospf 2 area 0'] },
    { rest: [`interface ${G3}`, ' service-policy input WAN'] },
    { ospf: [' maximum-paths 2'] },
    { ospf: [' max-metric router-lsa'] },
    { ospf: [` passive-interface ${G1}`] },
    { top: ['global-address-family ipv4', ' service-policy type class-routing MINE'] },
  ])('make a plan without configs stale on a router with %j', (parts) => {
    expect(owned(router(parts))).not.toEqual(owned(ios.baseline(goal)));
  });

  test('do not depend on how the router prints them', () => {
    const config = deployed();
    const reprinted = config.text
      .replaceAll('ipv4 unicast voice', 'ipv4 voice')
      .replaceAll('dscp ef', 'dscp 46')
      .replace(
        ' maximum-paths 16\n address-family ipv4\n',
        ' address-family ipv4 unicast\n  topology base\n   maximum-paths 16\n',
      )
      .replace('priority percent 20\n', 'priority percent 20\n class class-default\n')
      .replace('MTRGEN-HIGH\n', 'MTRGEN-HIGH\n  description SECRET\n')
      .replace(/^ +!\n/gm, '');
    expect(owned(parse(reprinted))).toEqual(owned(config));
    expect(step(parse(reprinted), target({ links: TWO })).commands).toBe('');
  });
});

describe('a new router', () => {
  const goal = target({ provision: true, links: { [G1]: [4, 4], [`${G2}.30`]: [5, 5] } });
  const fresh = (...more) =>
    parse(lines('hostname Router', `interface ${G1}`, ' no ip address', ' shutdown', more, 'end'));

  test('gets addresses and OSPF, and passes for its baseline until then', () => {
    const { commands, undo, after } = step(ios.baseline(goal), goal);
    expect(ios.owned(fresh(), goal.scope)).toEqual(ios.owned(ios.baseline(goal), goal.scope));
    const real = ios.apply(fresh(), commands);
    expect(ios.owned(real, goal.scope)).toEqual(ios.owned(after, goal.scope));
    expect(factsOf(real)).toMatchObject({ up: true, addresses: ['10.0.1.1/30'], ospf: { pointToPoint: true } });
    expect(factsOf(real, 'Loopback0')).toMatchObject({ addresses: ['10.255.0.1/32'], ospf: { area: 0 } });
    expect(commands).toContain(lines(`interface ${G2}.30`, ' encapsulation dot1Q 30'));
    expect(ios.apply(real, undo).text).toBe(fresh().text);
  });

  test('keeps an address that it has', () => {
    const taken = fresh(' ip address 192.0.2.1 255.255.255.0');
    expect(ios.owned(taken, goal.scope)).not.toEqual(ios.owned(ios.baseline(goal), goal.scope));
    expect(errors(taken, goal)).toMatchObject([{ code: 'ios-conflict' }]);
    const { after } = step(fresh('interface Loopback0', ' ip address 192.0.2.9 255.255.255.255'), goal);
    expect(factsOf(after, 'Loopback1').addresses).toEqual(['10.255.0.1/32']);
  });

  test('keeps a link shut that was shut since', () => {
    const drained = ios.apply(step(fresh(), goal).after, lines(`interface ${G1}`, 'shutdown'));
    expect(step(drained, goal).commands).toBe('');
  });
});

describe('apply follows the modes', () => {
  test('a cost after a topology with no exit is the cost of the topology', () => {
    const after = ios.apply(
      deployed(),
      lines('int Gi0/1', ' topology ipv4 voice', ' ip ospf cost 3', 'int Gi0/2', 'ip ospf cost 4'),
    );
    expect([factsOf(after).ospf.cost, factsOf(after).ospf.topologyCosts.get('voice')]).toEqual([10, 3]);
    expect(factsOf(after, G2).ospf.cost).toBe(4);
  });

  test('a second policy is refused', () => {
    expect(() => ios.apply(deployed(), lines(`interface ${G1}`, 'service-policy output X'))).toThrow(/refuse/);
  });
});

describe('templates', () => {
  const override = (name, ...text) => loadTemplates(project({ [`ios/${name}.hbs`]: lines(text) }));

  test.each([false, true])('a rendered config has the planned metrics (new: %s)', (provision) => {
    const goal = target({ provision, area: 256, process: 7, links: { [G1]: [3, 65535], Serial1: [1, 9] } });
    const config = parse(ios.render(goal, TEMPLATES));
    const metrics = (name) => [factsOf(config, name).ospf.cost, factsOf(config, name).ospf.topologyCosts.get('voice')];
    expect([metrics(G1), metrics('Serial1')]).toEqual([
      [3, 65535],
      [1, 9],
    ]);
    expect(factsOf(config).ospf).toMatchObject({ area: 256, process: 7 });
    expect(step(config, goal).commands).toBe('');
  });

  test('an override reaches the config, the change and the rollback', () => {
    const templates = override(
      'queue',
      ...['class-map match-any {{prefix}}-RT', ' match ip precedence 5', 'policy-map {{prefix}}-OUT'],
      ...[' description R&D id=7 "west"', ' class {{prefix}}-RT', '  priority level 1', '  queue-limit 64'],
      ...[
        '{{#each links}}',
        'interface {{interface}}',
        ' hold-queue 200 out',
        ' service-policy output {{../prefix}}-OUT',
        '{{/each}}',
      ],
    );
    expect(ios.render(target(), templates)).toContain(' description R&D id=7 "west"\n');
    const before = deployed(target());
    const { commands, undo, undone } = step(before, target(), templates);
    expect(settings(commands)).toEqual(
      expect.arrayContaining([
        'policy-map MTRGEN-OUT > class MTRGEN-RT > queue-limit 64',
        `interface ${G1} > hold-queue 200 out`,
        'no policy-map MTRGEN-QUEUE-20',
      ]),
    );
    expect(settings(undo)).toContain(`interface ${G1} > no hold-queue 200 out`);
    expect(undone.text).toBe(before.text);
  });

  test("an override does not replace the operator's setting, nor quote it", () => {
    const templates = override(
      'trust',
      '{{#each links}}',
      'interface {{interface}}',
      ' description to {{neighbour}}',
      '{{/each}}',
    );
    const change = ios.change(router({ link: [' description SECRET'] }), target(), templates);
    expect(codes(change)).toContain('ios-conflict');
    expect(JSON.stringify(change)).not.toContain('SECRET');
  });

  test.each([
    [['route-map X permit 10', ' set metric 5'], /cannot change or undo/],
    [['interface Gi0/1', ' ip ospf cost 70000'], /1 to 65535/],
    [['{{#if topolgy}}', '{{/if}}'], /not defined/],
  ])('an override holding %j is refused', (text, message) => {
    expect(() => ios.change(router(), target(), override('trust', ...text))).toThrow(message);
  });
});
