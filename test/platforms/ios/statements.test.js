import { describe, expect, test } from 'vitest';
import { ios } from '../../../src/platforms/ios/index.ts';
import { INTERFACE, PROCESS } from '../../../src/platforms/ios/read/statements.ts';
import {
  codes,
  errors,
  factsOf,
  G1,
  G2,
  lineAt,
  refusal,
  router,
  step,
  TEMPLATES,
  TWO,
  target,
} from '../../support/ios.js';

const goal = target({ links: TWO, classify: false });
const reported = (config, aim = goal) =>
  ios.change(config, aim, TEMPLATES).diagnostics.filter(({ code }) => code.endsWith('-statement'));

test("every command in Cisco's OSPF command reference has a row", () => {
  const onInterface = `area authentication authentication-key bfd cost database-filter dead-interval demand-circuit
    flood-reduction hello-interval lls message-digest-key mtu-ignore network prefix-suppression priority resync-timeout
    retransmit-interval shutdown transmit-delay ttl-security`;
  const inArea = 'authentication default-cost filter-list nssa range sham-link stub virtual-link';
  const inProcess = `auto-cost compatible default-information default-metric discard-route distance domain-id domain-tag
    ignore interface-id limit local-rib-criteria log-adjacency-changes max-lsa max-metric neighbor network nsf nsr
    prefix-suppression process-min-time redistribute router-id summary-address timers`;
  const unlisted = (table, prefix, all) => all.split(/\s+/).filter((word) => !table.classify([...prefix, word]).row);
  expect([
    ...unlisted(INTERFACE, ['ip', 'ospf'], onInterface),
    ...unlisted(PROCESS, ['area', '1'], inArea),
    ...unlisted(PROCESS, ['capability'], 'lls transit vrf-lite'),
    ...unlisted(PROCESS, [], inProcess),
  ]).toEqual([]);
});

test('an ordinary backbone port and process raise nothing', () => {
  const link = `description core|mtu 9000|no ip redirects|no ip proxy-arp|ip pim sparse-mode|ip ospf 1 area 0|ip ospf bfd
    |ip ospf message-digest-key 1 md5 7 X|load-interval 30|carrier-delay msec 0|ipv6 enable|mpls ip|no cdp enable
    |bfd interval 50 min_rx 50 multiplier 3|hold-queue 4096 in|ip access-group OPEN in|no ip nat inside`;
  const ospf = 'log-adjacency-changes detail|nsf ietf|timers throttle spf 50 50 5000|distribute-list 5 out static';
  const indented = (text) => text.split('|').map((line) => ` ${line.trim()}`);
  const rest = [
    'ip access-list extended OPEN',
    ' permit tcp any any',
    ' permit ip any any',
    'interface Gi0/9',
    ' frobnicate',
  ];
  expect(reported(router({ link: indented(link), ospf: indented(ospf), rest }))).toEqual([]);
});

test.each([
  ['link', 'ip ospf frobnicate hunter2', /"ip ospf frobnicate" on GigabitEthernet0\/1 is not a statement/],
  ['link', 'no frobnicate hunter2', /"no frobnicate"/],
  ['link', 'crypto map hunter2', /"crypto map".*another way/],
  ['link', 'ip nat inside', /keeps state/],
  ['link', 'ip access-group hunter2 in', /may drop traffic/],
  ['link', 'no ip route-cache cef', /needs CEF/],
  ['link', 'frame-relay class hunter2', /policy or shaper/],
  ['ospf', 'distribute-list prefix hunter2 in', /"distribute-list" on OSPF process 1 can keep/],
  ['ospf', 'area 0 frobnicate hunter2', /"area frobnicate"/],
  ['ospf', 'no auto-cost', /type of interface/],
])('on the %s, "%s" is named with its line and no value', (where, line, message) => {
  const config = router({ [where]: [` ${line}`] });
  const found = reported(config);
  expect(found).toMatchObject([{ severity: 'warning', message: expect.stringMatching(message) }]);
  expect(lineAt(config, found[0])).toBe(line);
  expect(JSON.stringify(found)).not.toContain('hunter2');
});

test('the port under a subinterface counts, but not its own IP settings', () => {
  const config = router({
    link: [' frobnicate', ' ip wccp 61 redirect in'],
    rest: [`interface ${G1}.5`, ' ip address 10.0.5.1 255.255.255.0'],
  });
  expect(reported(config, target({ links: { [`${G1}.5`]: [1, 1] } })).map((each) => lineAt(config, each))).toEqual([
    'frobnicate',
  ]);
});

test('address translation is harmless where all planned links are on one side of it', () => {
  expect(reported(router({ link: [' ip nat inside'] }), target())).toEqual([]);
});

test('with one topology, routing statements are named and queueing ones are not', () => {
  const config = router({ link: [' frobnicate', ' fair-queue', ' rate-limit output 8000', ' ip access-group A in'] });
  expect(reported(config)).toHaveLength(4);
  expect(reported(config, { ...goal, topologies: 1 }).map((each) => lineAt(config, each))).toEqual(['frobnicate']);
});

test('a dynamic cost stops a plan only on a planned link', () => {
  const config = router({ link: [' ip ospf cost dynamic'] });
  expect(errors(config, goal)).toMatchObject([{ code: 'unsafe-statement' }]);
  step(config, target({ links: { [G2]: [3, 3] } }));
});

test('topology-aware commands are named until they are under the address family', () => {
  const aware = [' area 1 range 10.9.0.0 255.255.0.0', ' redistribute static', ' redistribute connected'];
  const [found] = step(router({ ospf: [' area 1 authentication', ...aware] }), goal).diagnostics;
  expect(found).toMatchObject({
    code: 'ios-topology-aware',
    message: expect.stringContaining('has "area range" and "redistribute" in'),
  });
  const moved = [
    ' address-family ipv4',
    '  topology base',
    ...aware.map((line) => `  ${line}`),
    ' exit-address-family',
  ];
  expect(codes(step(router({ ospf: moved }), goal))).toEqual([]);
});

describe('what a backup tool masked is still there', () => {
  test.each([
    '! frobnicate <removed>',
    '!frobnicate <removed>',
    ' !frobnicate <removed>',
    ' frobnicate <secret hidden>',
  ])('%j', (line) => {
    const config = router({
      top: ['!enable secret 5 <removed>'],
      link: ['! ip ospf message-digest-key 1 md5 <removed>', line, ' mtu 9000'],
    });
    expect(reported(config).map((each) => lineAt(config, each))).toEqual([line.trim()]);
    expect(factsOf(config).ospf.adjacency.mtu).toBe(9000);
    expect(step(config, goal).undone.text).toBe(config.text);
  });

  test('a masked setting is unknown, and a masked cost is refused', () => {
    expect(factsOf(router({ link: ['! ip ospf authentication <removed>'] })).ospf.adjacency.authentication).toBe(null);
    expect(refusal(`interface ${G1}\n! ip ospf cost <removed>\n`).position.line).toBe(2);
  });
});

test.each(
  [
    [
      'router eigrp X',
      ' address-family ipv4 unicast autonomous-system 7',
      '  af-interface default',
      '   shutdown',
      '  exit-af-interface',
      '  topology base',
      '   maximum-paths 2',
      '  exit-af-topology',
      ' exit-address-family',
    ],
    [
      'router bgp 1',
      ' template peer-policy P',
      ' exit-peer-policy',
      ' scope global',
      '  address-family ipv4',
      '   topology base',
    ],
    ['vrf definition A', ' address-family ipv4 multicast', '  topology red', '   all-interfaces'],
    ['global-address-family ipv6', ' topology red', '  all-interfaces'],
    ['ip nbar custom X transport tcp', ' ip address 192.0.2.0/24'],
    ['parameter-map type webauth global', ' banner text ^C', 'ip ospf cost 5', '^C'],
    ['parameter-map type webauth global', ' banner none'],
  ].map((block) => [block]),
)('a block that is not its business is passed over: %j', (block) => {
  const config = router({ top: [...block, '!'] });
  expect(config.facts).toMatchObject({ topologies: [], processes: [{ maxPaths: 4 }] });
  expect(step(config, goal)).toMatchObject({ diagnostics: [], undone: { text: config.text } });
});
