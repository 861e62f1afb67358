import { expect, test } from 'vitest';
import { treeOf } from '../../../src/platforms/ios/read/router.ts';
import { factsOf, flat, lines, parse, refusal, router } from '../../support/ios.js';

const bare = (value) => JSON.parse(JSON.stringify(value, (key, each) => (key === 'position' ? undefined : each)));
const areasOf = (ospf, rest) => bare(router({ ospf, rest }).facts.processes[0].areas);

test.each([
  [['area 1 stub'], { type: 'stub', summaries: true, defaultCost: 1 }],
  [['area 0.0.0.1 stub no-summary', 'area 1 default-cost 0'], { type: 'stub', summaries: false, defaultCost: 0 }],
  [['area 1 nssa no-redistribution', 'area 1 default-cost 9'], { type: 'nssa', summaries: true, defaultCost: null }],
  [['area 1 nssa', 'area 1 nssa no-summary'], { type: 'nssa', summaries: false, defaultCost: 1 }],
  [['area 1 nssa default-information-originate metric 7 metric-type 1'], { summaries: true, defaultCost: 7 }],
  [
    ['area 1 range 10.1.0.0 255.255.0.0 cost 5', 'area 1 range 10.2.0.0 255.255.255.0 not-advertise'],
    { type: 'normal', defaultCost: null, ranges: [{ prefix: '10.1.0.0/16' }, { prefix: '10.2.0.0/24', hidden: true }] },
  ],
])('%j', (settings, expected) => {
  const nested = [' address-family ipv4', '  topology base', ...settings.map((line) => `   ${line}`)];
  for (const ospf of [settings.map((line) => ` ${line}`), nested])
    expect(areasOf(ospf)).toMatchObject([{ area: 1, ...expected }]);
});

test("an area's filter has rules only if the config shows its whole list", () => {
  const list = ['ip prefix-list P seq 10 permit 0.0.0.0/0 le 32', 'ip prefix-list P seq 5 deny 10.9.0.0/16 ge 24'];
  const into = [
    { prefix: '10.9.0.0/16', min: 24, max: 32, permit: false },
    { prefix: '0.0.0.0/0', min: 0, max: 32, permit: true },
  ];
  expect(areasOf([' area 1 filter-list prefix P in'], list)[0].filterRules).toEqual({ into });
  const [unknown] = areasOf([' area 1 filter-list prefix P in', ' area 1 filter-list prefix Q out'], list);
  expect([unknown.filter.line, unknown.filterRules]).toEqual([13, undefined]);
});

test('a LAN port, a multipoint one and another process', () => {
  const link = [' ip ospf priority 0', ' ip ospf network point-to-multipoint non-broadcast'];
  const config = router({ link, ospf: [' redistribute ospf 2 subnets'] });
  expect(factsOf(config).ospf).toMatchObject({ multipoint: true, adjacency: { ineligible: true } });
  expect(config.facts.processes[0].redistributesOspf.line).toBe(15);
});

test('static routes and externals of the global table', () => {
  const { routes } = router({
    top: ['interface GigabitEthernet0', ' vrf forwarding Mgmt-intf'],
    ospf: [
      ' redistribute static',
      ' redistribute eigrp 5',
      ' redistribute maximum-prefix 9',
      ' area 0 range 10.0.0.0 255.0.0.0',
    ],
    rest: [
      'ip route 192.0.2.0 255.255.255.0 gi 0/1 10.0.1.2 200 name "to multicast 5"',
      'ip route 198.51.100.0 255.255.255.0 Null 0',
      'ip route 0.0.0.0 0.0.0.0 Gi0/2 dhcp',
      'ip route 203.0.113.0 255.255.255.0 10.0.1.2 multicast',
      'ip route 172.16.0.0 255.255.0.0 GigabitEthernet0 172.16.0.1',
      'ip route vrf A 0.0.0.0 0.0.0.0 10.9.9.9',
      'ip route static bfd GigabitEthernet0/1 10.0.1.2',
      'router ospf 2 vrf A',
      ' redistribute connected',
    ],
  }).facts;
  expect(bare(routes)).toEqual({
    bgp: [],
    statics: [
      { prefix: '192.0.2.0/24', nextHops: ['10.0.1.2'] },
      { prefix: '198.51.100.0/24', nextHops: [] },
      { prefix: '0.0.0.0/0', nextHops: ['GigabitEthernet0/2'] },
    ],
    externals: [{ source: 'static' }, { source: 'other' }],
    carried: [],
  });
  expect(router().facts.routes).toBeUndefined();
});

test('a default into an NSSA is an external unless a border router sends it', () => {
  const ospf = [' area 1 nssa default-information-originate'];
  expect(router({ ospf, link: [' ip ospf 1 area 1'] }).facts.routes).toBeUndefined();
  const inside = parse(lines('interface Gi0/1', ' ip ospf 1 area 1', 'router ospf 1', ospf));
  expect(bare(inside.facts.routes.externals)).toEqual([{ source: 'default' }]);
});

test.each([
  ['ip route 192.0.2.0 255.0.255.0 Null0'],
  ['ip route 192.0.2.0 255.255.255.0'],
  ['router ospf 1', ' area 1 range 10.0.0.0'],
  ['router ospf 1', ' area 1 default-cost much'],
])('%s %s is refused at its line', (...text) => {
  expect(refusal(lines('hostname r1', text)).position.line).toBe(text.length + 1);
});

const BGP = `hostname r1
interface Loopback0
 ip address 10.255.0.1 255.255.255.255
router bgp 1.10
 template peer-session INNER
  remote-as 65546
  update-source Loopback0
 exit-peer-session
 template peer-policy BASE
  next-hop-self
 exit-peer-policy
 template peer-policy CLIENT
  route-reflector-client
  inherit peer-policy BASE 10
 exit-peer-policy
 no bgp default ipv4-unicast
 bgp confederation peers 65001
 bgp listen range 10.254.0.0/16 peer-group CORE
 neighbor CORE peer-group
 neighbor CORE remote-as 1.10
 neighbor 10.255.0.2 inherit peer-session INNER
 neighbor 10.255.0.3 peer-group CORE
 neighbor 10.255.0.4 remote-as 65001
 neighbor 10.255.0.5 remote-as 1.10
 neighbor 10.255.0.6 remote-as 1.10
 neighbor 10.255.0.6 shutdown
 neighbor 192.0.2.1 remote-as 64999
 address-family ipv4 unicast
  bgp additional-paths select all best 2
  bgp additional-paths send receive
  neighbor CORE activate
  neighbor CORE advertise additional-paths all
  neighbor 10.255.0.2 activate
  neighbor 10.255.0.2 inherit peer-policy CLIENT
  neighbor 10.255.0.2 advertise additional-paths best 2
  neighbor 10.255.0.4 activate
  neighbor 10.255.0.4 route-map HOP out
  neighbor 10.255.0.6 activate
  neighbor 192.0.2.1 activate
  neighbor 192.0.2.1 additional-paths disable
 exit-address-family
 address-family vpnv4
  no auto-summary
  neighbor 10.255.0.3 route-reflector-client
  neighbor 10.255.0.5 activate
 exit-address-family
 address-family ipv4 vrf A
  neighbor 192.0.2.9 remote-as 7
  neighbor 192.0.2.9 activate
 exit-address-family
route-map HOP permit 10
 set ip next-hop 10.255.0.9
`;

test.each([
  ['as printed', BGP],
  ['without indentation', flat(BGP)],
  ['as old releases print it', BGP.replace(/^ (?= (neighbor|bgp|no) )/gm, '')],
  [
    'under a scope',
    BGP.replace(/^ no bgp default[\s\S]*?(?=^ address-family vpnv4)/m, (part) => {
      const nested = part
        .replace(/^ {2}/gm, '   ')
        .replace('unicast\n   bgp add', 'unicast\n  topology base\n   bgp add');
      return ` scope global\n${nested.replace(/^ /gm, '  ')}`;
    }),
  ],
])('BGP neighbours, %s', (_, text) => {
  const row = ({ address, localAddress, external, reflectorClient, nextHopSelf, addPaths }) => [
    address,
    localAddress,
    external,
    reflectorClient,
    nextHopSelf,
    addPaths,
  ];
  expect(parse(text).facts.routes.bgp.map(row)).toEqual([
    ['10.255.0.2', '10.255.0.1', false, true, true, { send: true, receive: true, limit: 2 }],
    ['10.255.0.3', null, false, false, false, { send: true, receive: true }],
    ['10.255.0.4', null, null, false, null, { send: false, receive: true }],
    ['192.0.2.1', null, true, false, true, { send: false, receive: false }],
    [null, null, false, false, false, { send: true, receive: true }],
  ]);
});

test('IPv4 neighbours are active unless the config says otherwise', () => {
  const neighbours = ['10.0.0.2', '10.0.0.3', '2001:DB8::1'].map((address) => ` neighbor ${address} remote-as 1`);
  const { facts } = router({ rest: ['router bgp 1', ...neighbours, ' no neighbor 10.0.0.3 activate'] });
  expect(facts.routes.bgp.map(({ address }) => address)).toEqual(['10.0.0.2']);
});

test('a copy of a config is not read again, unless its text differs', () => {
  const config = router();
  expect(treeOf({ ...config })).toBe(treeOf(config));
  expect(treeOf({ ...config, text: 'hostname r2\n' }).root.children.get('hostname').words[1]).toBe('r2');
});
