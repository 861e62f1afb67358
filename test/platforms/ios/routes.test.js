import { describe, expect, test } from 'vitest';
import { ROUTE_KINDS } from '../../../src/network/model.ts';
import { ios } from '../../../src/platforms/ios/index.ts';
import {
  edited,
  errors,
  flat,
  lineAt,
  parse,
  router,
  settings,
  step,
  TEMPLATES,
  TWO,
  target,
} from '../../support/ios.js';

const HIGH = 'router ospf 1 > address-family ipv4 > topology voice tid 32';

/** The scope as the planner sets it: the kinds wanted, and those that the config has. */
function carrying(config, routes, more = {}) {
  const goal = target({ links: TWO, ...more, high: { ...more.high, routes } });
  const kinds = ROUTE_KINDS.filter((kind) => [...routes, ...(config.facts.routes?.owned ?? [])].includes(kind));
  return kinds.length > 0 ? { ...goal, scope: { ...goal.scope, routes: kinds } } : goal;
}

const go = (config, routes, more) => step(config, carrying(config, routes, more));
const deployed = (parts) => go(router(parts), []).after;
const SINGLE = { topologies: 1, classify: false };

const STATICS = [
  'ip route 192.0.2.0 255.255.255.0 10.0.1.2 name SECRET track 3',
  'ip route 192.0.2.0 255.255.255.0 gi0/2 10.0.2.2 200 permanent tag 7',
  'ip route 198.51.100.0 255.255.255.0 Null0',
  'ip route 0.0.0.0 0.0.0.0 GigabitEthernet0/2 dhcp',
  'ip route vrf A 203.0.113.0 255.255.255.0 10.9.9.9',
];
const EXTERNALS = [
  ' redistribute static metric 5 subnets route-map OUT',
  ' default-information originate metric-type 1',
  ' summary-address 192.0.0.0 255.255.0.0',
  ' distribute-list prefix SOME out static',
];
const BGP = [
  'router bgp 64500',
  ' neighbor CORE peer-group',
  ' neighbor CORE remote-as 64500',
  ' neighbor CORE password SECRET',
  ' neighbor 10.255.0.2 peer-group CORE',
  ' neighbor 10.255.0.3 remote-as 64500',
  ' neighbor 10.255.0.3 description SECRET',
  ' neighbor 203.0.113.1 remote-as 64999',
  ' address-family ipv4',
  '  neighbor CORE next-hop-self',
  '  neighbor 10.255.0.3 route-reflector-client',
  '  neighbor 203.0.113.1 route-map TRANSIT in',
  ' exit-address-family',
  '!',
];

describe('static routes', () => {
  test('are copied in every form, under a name of mtrgen’s', () => {
    const { commands, after } = go(deployed({ rest: STATICS }), ['static']);
    expect(settings(commands)).toEqual([
      'ip route topology voice 192.0.2.0 255.255.255.0 10.0.1.2 name MTRGEN-COPY track 3',
      'ip route topology voice 192.0.2.0 255.255.255.0 GigabitEthernet0/2 10.0.2.2 200 tag 7 permanent name MTRGEN-COPY',
      'ip route topology voice 198.51.100.0 255.255.255.0 Null0 name MTRGEN-COPY',
      'ip route topology voice 0.0.0.0 0.0.0.0 GigabitEthernet0/2 dhcp name MTRGEN-COPY',
    ]);
    expect(after.facts.routes).toMatchObject({ carried: ['static'], owned: ['static'] });
  });

  test('follow the operator’s, and a check sees that they must', () => {
    const { after } = go(deployed({ rest: STATICS }), ['static']);
    const moved = edited(after, '255.255.255.0 Null0\n', '255.255.255.0 Null0 tag 9\n');
    const { scope } = carrying(after, ['static']);
    expect(ios.owned(moved, scope)).not.toEqual(ios.owned(after, scope));
    expect(moved.facts.routes.carried).toEqual([]);
    expect(settings(go(moved, ['static']).commands)).toEqual([
      'no ip route topology voice 198.51.100.0 255.255.255.0 Null0 name MTRGEN-COPY',
      'ip route topology voice 198.51.100.0 255.255.255.0 Null0 tag 9 name MTRGEN-COPY',
    ]);
  });

  test.each([
    [['ip route 192.0.2.0 255.255.255.0 10.0.1.2 frobnicate SECRET'], /option/],
    [['ip route 192.0.2.0 255.255.255.0 <SECRET>'], /next hop/],
    [['interface Vlan5', ' vrf forwarding A', 'ip route 192.0.2.0 255.255.255.0 Vlan5 10.5.0.2'], /VRF A/],
    [[...BGP, 'ip route 192.0.2.0 255.255.255.0 10.0.1.2 250'], /from BGP/],
    [['router eigrp 1', 'ip route 192.0.2.0 255.255.255.0 10.0.1.2 250'], /from EIGRP/],
  ])('stop the plan if a copy would not act alike: %#', (rest, reason) => {
    const config = router({ rest });
    const [fault, ...more] = errors(config, carrying(config, ['static']));
    expect([fault.code, lineAt(config, fault), more]).toEqual(['ios-routes', rest.at(-1), []]);
    expect(fault.message).toMatch(reason);
    expect(JSON.stringify(fault)).not.toContain('SECRET');
  });
});

describe('external routes', () => {
  test('keep their options, and come after their filters and sources', () => {
    const { commands, undo, after } = go(deployed({ ospf: EXTERNALS, rest: [STATICS[2]] }), ['external']);
    expect(settings(commands).filter((line) => !line.startsWith('ip prefix-list MTRGEN-'))).toEqual([
      'ip route topology voice 198.51.100.0 255.255.255.0 Null0 name MTRGEN-COPY',
      ...[2, 3, 0, 1].map((at) => `${HIGH} >${EXTERNALS[at]}`),
    ]);
    // With its options, the line would stay.
    expect(settings(undo).slice(0, 2)).toEqual([
      `${HIGH} > no default-information originate`,
      `${HIGH} > no redistribute static`,
    ]);
    expect(after.facts.routes.carried).toContain('external');
  });

  test.each([
    [' default-information originate', ['0.0.0.0']],
    [' default-information originate always', []],
    [' redistribute connected subnets', []],
  ])('%s needs the static routes %j', (line, prefixes) => {
    const { commands } = go(deployed({ ospf: [line], rest: STATICS }), ['external']);
    expect([...commands.matchAll(/^ip route topology voice (\S+)/gm)].map(([, prefix]) => prefix)).toEqual(prefixes);
  });

  test('are written anew when an option goes', () => {
    const { after } = go(deployed({ ospf: EXTERNALS }), ['external']);
    const { commands } = go(edited(after, ' metric 5', ''), ['external']);
    expect(settings(commands)).toEqual([
      `${HIGH} > no redistribute static`,
      `${HIGH} > redistribute static subnets route-map OUT`,
    ]);
  });

  test.each([' redistribute bgp 64500 subnets', ' redistribute eigrp 1'])('%s stops without its source', (line) => {
    const config = router({ ospf: [line], rest: BGP });
    expect(errors(config, carrying(config, ['external'])).map((fault) => lineAt(config, fault))).toEqual([line.trim()]);
  });
});

test('what the operator put in the topology counts as carried, and stays', () => {
  const own = [
    'ip route topology voice 198.51.100.0 255.255.255.0 10.0.1.2',
    'router ospf 1',
    'address-family ipv4',
    'topology voice tid 32',
    'redistribute static subnets',
  ];
  const config = ios.apply(
    deployed({ ospf: [EXTERNALS[0], ' redistribute connected'], rest: [STATICS[2]] }),
    own.join('\n'),
  );
  expect([config.facts.routes.carried, config.facts.routes.owned]).toEqual([['static'], undefined]);
  const { commands, after } = go(config, ['static', 'external']);
  expect(commands).not.toMatch(/static|ip route/);
  expect(go(after, []).after.text).toBe(config.text);
  expect(errors(after, carrying(after, [], SINGLE)).map((fault) => lineAt(after, fault))).toEqual([own[4], own[0]]);
});

test('kinds outside the scope, and a stage before the topology, leave the copies alone', () => {
  const plain = deployed({ ospf: EXTERNALS, rest: STATICS });
  const { after } = go(plain, ['static', 'external']);
  const unscoped = target({ links: TWO });
  for (const goal of [unscoped, carrying(after, [], { deploy: false })]) expect(step(after, goal).commands).toBe('');
  expect(step(plain, target({ links: TWO, high: { routes: ['static'] } })).commands).toBe('');
  expect(ios.owned(after, unscoped.scope)).toEqual(ios.owned(plain, unscoped.scope));
});

const SETS = [[], ['static'], ['external'], ['static', 'external']];

test.each(SETS.slice(1).map((kinds) => [kinds]))('from %j to other kinds, another topology or one', (kinds) => {
  const original = router({ ospf: EXTERNALS.slice(1), rest: STATICS });
  const first = go(original, kinds);
  expect(first.undone.text).toBe(original.text);
  const renamed = { high: { topology: 'gold' }, old: ['voice'], classify: false };
  const goals = [
    ...SETS.map((next) => [next]),
    [kinds, renamed],
    [kinds, { high: { mtId: 40 }, classify: false }],
    [[], SINGLE],
  ];
  for (const [next, more] of goals) {
    const goal = carrying(first.after, next, more);
    const { commands, undo, after, diagnostics } = step(first.after, goal);
    const direct = go(original, next, more).after;
    expect(ios.statements(after).sort()).toEqual(expect.arrayContaining(ios.statements(direct)));
    expect(after.text.match(/^.*(MTRGEN-COPY|default-inf).*$/gm).sort()).toEqual(
      direct.text.match(/^.*(MTRGEN-COPY|default-inf).*$/gm).sort(),
    );
    expect(after.facts.routes.carried).toEqual(next);
    expect(
      JSON.stringify([commands, undo, diagnostics, ios.owned(after, goal.scope), ios.render(goal, TEMPLATES, after)]),
    ).not.toContain('SECRET');
  }
});

test('a change of routes may stop after any line, and never names a topology that is not there', () => {
  const config = router({ ospf: EXTERNALS.slice(0, 1), rest: STATICS.slice(2) });
  const on = go(config, ['external'], { classify: false }).after;
  for (const [from, goal] of [
    [config, carrying(config, ['external'], { classify: false })],
    [on, carrying(on, [], SINGLE)],
  ]) {
    const { commands, undo } = step(from, goal);
    const rows = commands.split('\n');
    for (let count = 0; count < rows.length; count++) {
      const partial = ios.apply(from, rows.slice(0, count).join('\n'));
      if (/^ip route topology/m.test(partial.text)) expect(partial.text).toMatch(/^ topology voice$/m);
      if (/^ {3}redistribute/m.test(partial.text)) expect(partial.facts.routes.owned).toContain('external');
      expect(ios.owned(ios.apply(partial, undo), goal.scope)).toEqual(ios.owned(from, goal.scope));
    }
  }
});

test('the intended config holds the copies', () => {
  const config = router({ ospf: EXTERNALS, rest: STATICS });
  const text = ios.render(carrying(config, ['external']), TEMPLATES, config);
  expect(text).toContain(`  ${EXTERNALS[0]}\n`);
  expect(parse(text).facts.routes.owned).toEqual(['static', 'external']);
});

describe('BGP', () => {
  const typed = (text) => settings(text.replace(/^!.*\n/gm, ''));
  const SCOPE = 'router bgp 64500 > scope global';
  const entered = (config, kinds) => {
    const { after, byHand } = go(config, kinds);
    return ios.apply(after, flat(byHand.commands));
  };

  test('is never pushed, and the operator gets commands for the real neighbours', () => {
    const { commands, byHand, after } = go(deployed({ rest: BGP }), ['bgp']);
    expect(commands).toBe('');
    expect(typed(byHand.commands)).toEqual([
      'route-map MTRGEN-IMPORT permit 10',
      `${SCOPE} > neighbor CORE transport multi-session`,
      `${SCOPE} > neighbor 10.255.0.3 transport multi-session`,
      ...[
        'bgp tid 32',
        'import topology base route-map MTRGEN-IMPORT',
        'neighbor CORE next-hop-self',
        'neighbor 10.255.0.3 route-reflector-client',
        'neighbor 10.255.0.2 activate',
        'neighbor 10.255.0.3 activate',
      ].map((line) => `${SCOPE} > address-family ipv4 > topology voice > ${line}`),
    ]);
    expect(byHand.commands).toMatch(/^!.* password of 10\.255\.0\.2,/m);
    expect(byHand.commands + byHand.undo).not.toContain('SECRET');
    const done = ios.apply(after, flat(byHand.commands));
    expect(done.facts.routes).toMatchObject({ carried: ['bgp'], owned: ['bgp'] });
    expect(go(done, ['bgp'])).not.toHaveProperty('byHand');
    expect(ios.apply(done, flat(byHand.undo)).text).not.toMatch(/MTRGEN-IMPORT|multi-session|bgp tid/);
  });

  test('a new neighbour needs only its own lines', () => {
    const grown = ios.apply(
      entered(deployed({ rest: BGP }), ['bgp']),
      'router bgp 64500\nscope global\nneighbor 10.255.0.4 peer-group CORE',
    );
    expect(grown.facts.routes.carried).toEqual([]);
    const { byHand } = go(grown, ['bgp']);
    expect(typed(byHand.commands)).toEqual([
      `${SCOPE} > address-family ipv4 > topology voice > neighbor 10.255.0.4 activate`,
    ]);
    expect(ios.apply(ios.apply(grown, byHand.commands), byHand.undo).text).toBe(grown.text);
  });

  test('is a source of external routes once it is entered', () => {
    const config = deployed({ ospf: [' redistribute bgp 64500 subnets'], rest: [...BGP, ...STATICS] });
    expect(go(config, ROUTE_KINDS).after.facts.routes.carried).toEqual(['static']);
    expect(entered(config, ROUTE_KINDS).facts.routes.carried).toEqual(ROUTE_KINDS);
  });

  test('leaves by hand before its topology can go', () => {
    const original = router({ rest: BGP });
    const config = entered(original, ['bgp']);
    const [fault] = errors(config, carrying(config, [], SINGLE));
    expect([fault.code, fault.hint]).toEqual(['ios-topology-in-use', expect.stringContaining('by-hand')]);
    const without = entered(config, []);
    expect(ios.apply(without, go(config, []).byHand.undo).facts.routes.carried).toEqual(['bgp']);
    expect(go(without, [], SINGLE).after.text).not.toMatch(/MTRGEN|topology/);
  });

  test('needs nothing where it carries only VPN routes', () => {
    const rest = [
      'router bgp 1',
      ' no bgp default ipv4-unicast',
      ' neighbor 10.255.0.2 remote-as 1',
      ' address-family vpnv4',
      '  neighbor 10.255.0.2 activate',
    ];
    expect(go(router({ rest }), ['bgp'])).not.toHaveProperty('byHand');
  });
});
