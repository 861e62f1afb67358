import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { plan } from '../../../src/index.ts';
import { Random } from '../../../src/network/random.ts';
import { ios } from '../../../src/platforms/ios/index.ts';
import { loadTemplates } from '../../../src/platforms/load-templates.ts';
import {
  codes,
  edited,
  errors,
  factsOf,
  following,
  G1,
  G2,
  lineAt,
  lines,
  parse,
  router,
  settings,
  step,
  TEMPLATES,
  TWO,
  target,
} from '../../support/ios.js';
import { project, ROOT } from '../../support/project.js';

const goal = target({ links: TWO, classify: false });
const OUT = [' service-policy output WAN'];
const IN = [' service-policy input WAN'];
const classMap = (name, ...matches) => [`class-map match-any ${name}`, ...matches.map((line) => ` match ${line}`)];
const policy = (name, classes) => [
  `policy-map ${name}`,
  ...Object.entries(classes).flatMap(([each, actions]) => [` class ${each}`, ...actions.map((line) => `  ${line}`)]),
  '!',
];
const warnings = (config, code, aim = goal) => step(config, aim).diagnostics.filter((each) => each.code === code);

describe("the operator's priority class serves as the queue", () => {
  const voice = policy('WAN', { RT: ['priority percent 30'] });
  const list = (...entries) => [...classMap('RT', 'access-group name L'), 'ip access-list extended L', ...entries];

  test.each([
    [true, classMap('RT', 'ip precedence critical')],
    [true, classMap('RT', 'protocol rtp', 'dscp ef')],
    [true, [...classMap('EF', 'dscp ef'), ...classMap('RT', 'class-map EF')]],
    [true, classMap('RT', 'not dscp default')],
    [true, list(' remark voice', ' 10 deny ip any any dscp af41', ' 20 permit ip any any dscp ef')],
    [
      true,
      [
        ...classMap('RT', 'access-group 101'),
        'access-list 101 permit ip any any dscp 46',
        'access-list 101 permit ip any any dscp 34',
      ],
    ],
    [false, list(' deny tcp any any', ' permit ip any any dscp ef')],
    [false, list(' permit udp any any dscp ef')],
    [false, classMap('RT', 'access-group name ABSENT')],
    [false, classMap('RT', 'class-map RT')],
    [false, ['class-map match-all RT', ' match dscp ef', ' match protocol rtp']],
  ])('%s with %j', (serves, definitions) => {
    const config = router({ top: [...definitions, ...voice], link: OUT });
    expect(errors(config, goal).map(({ code }) => code)).toEqual(serves ? [] : ['ios-output-policy']);
  });

  test.each([
    [{ WEB: ['bandwidth percent 5'], RT: ['priority percent 30'] }, 'class WEB', /ahead of the priority class/],
    [{ RT: ['priority percent 10'] }, 'priority percent 10', /allows 10% .* need 20%/],
    [{ RT: ['priority 50000'] }, 'priority 50000', /allows 5% .* need 20%/],
    [{ RT: ['priority level 1 512 4000'] }, 'priority level 1 512 4000', /allows 0.0512% /],
    [{ RT: ['priority', 'police cir 8m'] }, 'police cir 8m', /limits marked traffic/],
    [
      { RT: ['priority'], 'class-default': ['shape average 300000000'] },
      'shape average 300000000',
      /below the link's capacity/,
    ],
    [{ RT: ['priority'], WEB: ['set dscp ef'] }, 'set dscp ef', /into the high class/],
    [
      { RT: ['priority', 'police cir percent 95', 'exceed-action set-dscp-transmit 0'] },
      'exceed-action set-dscp-transmit 0',
      /out of the high class/,
    ],
    [{ RT: ['priority', 'frobnicate SECRET'] }, 'frobnicate SECRET', /"frobnicate" on policy WAN is not/],
  ])('with a warning for %j', (classes, line, message) => {
    const top = [...classMap('RT', 'dscp ef'), ...classMap('WEB', 'protocol http'), ...policy('WAN', classes)];
    const config = router({ top, link: OUT });
    const found = warnings(config, 'unknown-statement');
    expect(found).toMatchObject([{ message: expect.stringMatching(message) }]);
    expect(lineAt(config, found[0])).toBe(line);
  });

  test('with a warning for each effect of one statement, and none for a level', () => {
    const police = 'police 8000000 conform-action set-dscp-transmit 0';
    const top = [
      ...classMap('RT', 'dscp ef'),
      ...policy('WAN', { RT: ['priority level 1'] }),
      ...policy('IN', { 'class-default': [police] }),
    ];
    const config = router({ top, link: [OUT, ' service-policy input IN'].flat() });
    expect(warnings(config, 'unknown-statement').map(({ message }) => message)).toEqual([
      expect.stringContaining("below the link's capacity"),
      expect.stringContaining('out of the high class'),
    ]);
  });
});

describe('advice, pasted, lets the plan through', () => {
  const EF = classMap('RT', 'dscp ef');
  test.each([
    ['no class for it', { top: policy('WAN', { 'class-default': ['fair-queue'] }), link: OUT }, /priority percent 20/],
    [
      'a flat shaper',
      { top: policy('WAN', { 'class-default': ['shape average percent 95'] }), link: OUT },
      /service-policy WAN-QUEUES/,
    ],
    [
      'little room',
      { top: [...EF, ...policy('WAN', { RT: ['bandwidth percent 90'] })], link: OUT },
      /needs 20%.*percent 9\n/s,
    ],
    [
      'no room',
      { top: [...EF, ...policy('WAN', { RT: ['bandwidth percent 99'] })], link: OUT },
      /no service-policy output WAN/,
    ],
    [
      'a voice class',
      { top: ['class-map match-all V', ' match dscp cs5', ...policy('WAN', { V: ['priority 9000'] })], link: OUT },
      /your priority class V/,
    ],
    [
      'an unknown action',
      { top: [...EF, ...policy('WAN', { RT: ['frobnicate SECRET'] })], link: OUT },
      /no service-policy/,
    ],
    ['an old queue', { link: [' custom-queue-list 3'] }, /no custom-queue-list\n/],
    [
      'a policy that clears marks',
      { top: policy('WAN', { 'class-default': ['set dscp default'] }), link: IN },
      /leaves it alone/,
    ],
    ['one that drops them', { top: [...EF, ...policy('WAN', { RT: ['drop'] })], link: IN }, /no class RT/],
    [
      'a queue that rewrites them',
      { top: [...EF, ...policy('WAN', { RT: ['priority', 'set precedence 3'] })], link: OUT },
      /no set precedence 3/,
    ],
  ])('%s', (_, parts, hint) => {
    const config = router(parts);
    const found = errors(config, goal);
    expect(found).toMatchObject([{ hint: expect.stringMatching(hint) }]);
    expect(JSON.stringify(found)).not.toContain('SECRET');
    step(following(config, found), goal);
  });

  test('every obstacle shows in the first stage', () => {
    const steering = ['global-address-family ipv4', ' service-policy type class-routing MINE', '!', ...EF];
    const config = router({
      top: [
        'no ip cef',
        ...steering,
        ...policy('type class-routing ipv4 unicast MINE', { RT: ['select-topology tv'] }),
        ...policy('BLEACH', { RT: ['set dscp 0'] }),
      ],
      link: [...OUT, ' service-policy input BLEACH', ' ip ospf topology disable'],
      ospf: [' maximum-paths 1'],
    });
    expect(
      errors(config, goal)
        .map(({ code }) => code)
        .sort(),
    ).toEqual([
      'ios-class-routing',
      'ios-maximum-paths',
      'ios-output-policy',
      'ios-remarking',
      'ios-topology-blocked',
      'unsafe-statement',
    ]);
  });

  /** The actions that a packet gets in a policy, read from the text as the router would: the first class that matches. */
  function actionsFor(text, name, dscp) {
    const body = (header) => new RegExp(`^${header}\\n((?: .*\\n)*)`, 'm').exec(text)?.[1] ?? '';
    const values = (each) =>
      body(`class-map match-any ${each}`).replaceAll('ef', '46').replaceAll('af41', '34').match(/\d+/g) ?? [];
    const classes = [...body(`policy-map ${name}`).matchAll(/^ class (\S+)\n((?: {2}.*\n)*)/gm)];
    const actions = classes.find(([, each]) => each === 'class-default' || values(each).includes(`${dscp}`))?.[2] ?? '';
    const nested = /service-policy (\S+)/.exec(actions);
    return nested ? actionsFor(text, nested[1], dscp) : actions;
  }

  test('for random policies, and moves no other traffic', () => {
    const POINTS = [1, 3, 5, 34, 46];
    const aim = target({ links: TWO, high: { dscp: [34, 46] } });
    let advised = 0;
    for (let seed = 0; seed < 80; seed++) {
      const random = new Random(seed);
      const names = ['A', 'B', 'C', 'D'].slice(random.below(4));
      const maps = names.flatMap((name) =>
        classMap(name, `dscp 7 ${POINTS.filter(() => random.below(3) === 0).join(' ')}`),
      );
      const actions = (at) =>
        random.below(3)
          ? [`bandwidth percent ${5 + at}`, 'random-detect dscp 1 20 40', 'random-detect dscp 3 10 30']
          : [`priority percent ${9 + at}`];
      const classes = Object.fromEntries(names.map((name, at) => [name, actions(at)]));
      const parent = policy('WAN', { 'class-default': ['shape average percent 99', 'service-policy CHILD'] });
      const config = router({
        top: [...maps, ...(random.below(2) ? policy('WAN', classes) : [...policy('CHILD', classes), ...parent])],
        link: OUT,
      });
      const found = errors(config, aim);
      advised += found.length;
      const { text } = step(following(config, found), aim).after;
      for (const dscp of [34, 46]) expect(actionsFor(text, 'WAN', dscp), `seed ${seed}`).toContain('priority');
      for (const dscp of [0, 1, 3, 5, 7])
        expect(actionsFor(text, 'WAN', dscp), `seed ${seed}`).toBe(actionsFor(config.text, 'WAN', dscp));
    }
    expect(advised).toBeGreaterThan(40);
  });
});

describe('a template', () => {
  const top = [
    ...policy('WAN', { 'class-default': ['fair-queue'] }),
    'template INNER',
    ...OUT,
    ' mtu 9000',
    '!',
    'template PORT',
    ' source template INNER',
    ' source template PORT',
    ' bandwidth 5000',
    ' mtu 4000',
    '!',
  ];

  test('counts as written on the port, which overrides it', () => {
    const config = router({ top, link: [' source template PORT', ' bandwidth 7000'] });
    expect(factsOf(config)).toMatchObject({ bandwidth: 7, ospf: { adjacency: { mtu: 4000 } } });
    expect(ios.owned(config, goal.scope)).toContain(OUT[0]);
    const found = errors(config, goal);
    expect(found).toMatchObject([{ code: 'ios-output-policy', position: { line: 8 } }]);
    expect(step(following(config, found), goal).commands).not.toMatch(/0\/1\n service-policy/);
  });

  test('gives a cost that the port overrides, until the rollback', () => {
    const config = edited(
      router({ top: ['template T', ' ip ospf cost 40', '!'] }),
      ' ip ospf cost 10',
      ' source template T',
    );
    expect(factsOf(config).ospf.cost).toBe(40);
    expect(step(config, goal).undone.text).toBe(config.text);
  });

  test('is named if the config lacks it', () => {
    expect(warnings(router({ link: [' source template GONE'] }), 'unknown-statement')).toMatchObject([
      { message: expect.stringContaining('does not show') },
    ]);
  });
});

test.each([
  [['mls qos'], [' mls qos trust dscp'], new RegExp(`policy, and ${G2} may reset`)],
  [['mls qos', 'no mls qos rewrite ip dscp'], [], /priority policy$/],
])('%j is warned of', (top, link, message) => {
  expect(warnings(router({ top, link }), 'ios-mls-qos')).toMatchObject([{ message: expect.stringMatching(message) }]);
});

describe('a queue that goes by QoS group', () => {
  const queue = readFileSync(join(ROOT, 'templates/ios/queue.hbs'), 'utf8').replace(
    'class {{../prefix}}-MARKED',
    'class {{../prefix}}-TRUSTED',
  );
  const labelled = () =>
    loadTemplates(
      project({
        'ios/queue.hbs': lines('class-map match-any {{prefix}}-TRUSTED', ' match qos-group {{qosGroup}}', queue),
      }),
    );

  test('gets the input policy that sets the group', () => {
    expect(settings(step(router(), target({ edge: [G2] }), labelled()).commands)).toEqual(
      expect.arrayContaining([G1, G2].map((name) => `interface ${name} > service-policy input MTRGEN-TRUST`)),
    );
    expect(ios.render(goal, labelled())).toContain('set qos-group 61');
    expect(ios.render(goal, TEMPLATES)).not.toMatch(/qos-group|TRUST/);
  });

  test("needs the operator's input policy to set it on a link, but not on an edge", () => {
    const config = router({ top: policy('WAN', { 'class-default': ['set cos 1'] }), link: IN });
    expect(errors(config, goal, labelled())).toMatchObject([{ code: 'ios-input-policy' }]);
    step(edited(config, 'set cos 1', 'set qos-group 61'), goal, labelled());
    expect(codes(step(config, target({ links: { [G2]: [1, 1] }, edge: [G1] }), labelled()))).toContain(
      'ios-edge-policy',
    );
  });

  test('as format 1 deployed it, becomes one that goes by DSCP', () => {
    const config = parse(readFileSync(join(ROOT, 'test/formats/1/deployed/b.cfg'), 'utf8'));
    const ports = config.facts.interfaces.filter(({ queuePercent }) => queuePercent);
    const links = Object.fromEntries(
      ports.map(({ name, ospf, queuePercent }) => [name, [ospf.cost, ospf.topologyCosts.get('gold'), queuePercent]]),
    );
    const { commands, after, undone } = step(
      config,
      target({
        links,
        maxPaths: config.facts.processes[0].maxPaths,
        high: { topology: 'gold', mtId: 40, dscp: [34, 46] },
      }),
    );
    expect(config.text).toContain('qos-group');
    expect(after.text).not.toMatch(/qos-group|TRUST/);
    expect(commands).not.toMatch(/ospf|topology|service-policy output/i);
    expect(ios.statements(undone).sort()).toEqual(ios.statements(config).sort());
  });
});

test('a router with no edge interface is warned of, unless it classifies on every port', async () => {
  const inventory = lines(
    'routers: { a: { platform: ios }, b: { platform: junos } }',
    'links: [{ endpoints: [a, b], capacity: 1G }]',
    'traffic: { high: [{ from: a, to: b, rate: 1M }, { from: b, to: a, rate: 1M }] }',
  );
  const { warnings: found } = await plan(join(project({ 'net.yaml': inventory }), 'net.yaml'), { effort: 'quick' });
  expect(found.find(({ code }) => code === 'no-edge').message).toMatch(/1 router .*: b$/);
});
