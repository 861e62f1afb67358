import { describe, expect, test } from 'vitest';
import { configFiles } from '../support/configs.js';
import { attempt } from '../support/inventory.js';

// A ring a-b-c-d. Each router's loopback ends in its place in the ring, from 1.
const NAMES = ['a', 'b', 'c', 'd'];
const loopback = (name) => `10.255.0.${NAMES.indexOf(name) + 1}`;

function review(routes, more, { forms = {}, areas = [0, 0, 0, 0], extra = '' } = {}) {
  const routers = NAMES.map((name, i) => ({
    name,
    form: forms[name] ?? 'set',
    loopback: loopback(name),
    ports: [
      { address: `10.0.0.${2 * i}/31`, cost: 10, area: areas[i] },
      { address: `10.0.0.${(2 * i + 7) % 8}/31`, cost: 10, area: areas[(i + 3) % 4] },
    ].sort((x, y) => x.area - y.area),
    ...(Array.isArray(more[name]) ? { more: more[name] } : more[name]),
  }));
  const inventory = [
    'current: configs',
    'defaults: { capacity: 1G }',
    'routers: [a, b, c, d]',
    'links: [[a, b], [b, c], [c, d], [d, a]]',
    'traffic: { low: [{ from: a, to: c, rate: 1 }] }',
    routes ? `classes: { high: { routes: [${routes}] } }` : '',
    extra,
  ];
  const result = attempt(inventory.join('\n'), configFiles(routers));
  return { ...result, stops: result.network ? [] : result.codes };
}

const ibgp = (name, peers, ...settings) => [
  'routing-options autonomous-system 64500',
  ...[
    'type internal',
    `local-address ${loopback(name)}`,
    ...settings,
    ...peers.map((peer) => `neighbor ${NAMES.includes(peer) ? loopback(peer) : peer}`),
  ].map((line) => `protocols bgp group IBGP ${line}`),
];
const EBGP = [
  'protocols bgp group UP type external',
  'protocols bgp group UP peer-as 64501',
  'protocols bgp group UP neighbor 192.0.2.1',
];
const SELF = ['policy-options policy-statement SELF then next-hop self', 'protocols bgp group IBGP export SELF'];
const exitAt = (exits, name) => (exits.includes(name) ? [EBGP, SELF] : []);
const each = (make, names = NAMES) => Object.fromEntries(names.map((name) => [name, make(name)]));
const mesh = (exits, names = NAMES) =>
  each(
    (name) => [
      ibgp(
        name,
        names.filter((other) => other !== name),
      ),
      exitAt(exits, name),
    ],
    names,
  );
const reflected = (exits, send = [], receive = []) => ({
  ...each((name) => [ibgp(name, ['b'], ...receive), exitAt(exits, name)]),
  b: ibgp('b', ['a', 'c', 'd'], 'cluster 10.255.0.2', ...send),
});
const attached = (address) => `interfaces ge-1/0/0 unit 0 family inet address ${address}`;
const addPath = (count) => [
  [`family inet unicast add-path send path-count ${count}`],
  ['family inet unicast add-path receive'],
];

describe('unsteered', () => {
  test('plain OSPF is steered in full', () => {
    expect(review('', {}).network.unsteered).toBe(false);
  });

  test('BGP is unsteered until it is carried, and never with one topology', () => {
    const { network, said } = review('', mesh(['a']));
    expect(network.unsteered).toBe(true);
    expect(said.join('\n')).toMatch(/BGP runs on a, b, c and d.* add "bgp" to classes.high.routes/);
    const carried = review('bgp', mesh(['a']));
    expect([carried.network.unsteered, carried.codes.includes('bgp')]).toEqual([false, false]);
    expect(review('', mesh(['a']), { extra: 'topologies: 1' }).network.unsteered).toBe(false);
  });

  test("so are the subscribers' routes that Junos exports, whatever is carried", () => {
    const exporting = (protocol) => {
      const policy = [`from protocol ${protocol}`, 'then accept'].map(
        (line) => `policy-options policy-statement OUT ${line}`,
      );
      const { network, codes } = review('bgp, static, external', { a: [policy, 'protocols ospf export OUT'] });
      return [network.unsteered, codes.includes('routes-left-out')];
    };
    expect(exporting('access-internal')).toEqual([true, true]);
    expect(exporting('direct')).toEqual([false, false]);
  });

  test('a kind that is left out keeps it so, with a warning', () => {
    const routers = mesh(['a']);
    routers.c.push('routing-options static route 198.51.100.0/24 next-hop 192.0.2.9');
    const { network, codes } = review('bgp', routers);
    expect(network.unsteered).toBe(true);
    expect(codes).toEqual(expect.arrayContaining(['static', 'routes-partial']));
  });
});

describe('BGP is carried', () => {
  test.each([
    ['on a full mesh', mesh(['a', 'c'])],
    ['through a reflector, with one exit', reflected(['a'])],
    ['through a reflector that sends every path', reflected(['a', 'c'], ...addPath(2))],
  ])('%s', (_, routers) => {
    expect(review('bgp', routers).stops).toEqual([]);
  });

  test.each([
    ['sends its best path', reflected(['a', 'c'])],
    ['sends paths that its clients do not take', reflected(['a', 'c'], addPath(2)[0])],
    ['sends fewer paths than there are exits', reflected(['a', 'c', 'd'], ...addPath(2))],
  ])('but not through a reflector that %s', (_, routers) => {
    expect(review('bgp', routers).said).toEqual([
      expect.stringMatching(/^configs\/b.cfg:\d+.* The route reflector b .* hide the exit a from c and d/),
    ]);
  });

  test('but not where two routers can announce one static route, and a reflector picks between them', () => {
    const withRoutes = (routers, second) => ({
      ...routers,
      a: [routers.a, attached('192.0.2.10/30'), 'routing-options static route 198.51.100.0/24 next-hop 192.0.2.9'],
      c: [routers.c, attached('192.0.2.14/30'), `routing-options static route ${second} next-hop 192.0.2.13`],
    });
    const stops = (routers, second) => review('bgp, static', withRoutes(routers, second)).stops;
    expect(stops(reflected([]), '198.51.100.0/24')).toEqual(['routes-reflector']);
    expect(stops(reflected([]), '203.0.113.0/24')).toEqual([]);
    expect(stops(reflected([], ...addPath(2)), '198.51.100.0/24')).toEqual([]);
  });

  test('with a warning where only some routes get next-hop self', () => {
    const some = mesh(['a']);
    some.a.push('policy-options policy-statement SELF from community CUSTOMER');
    expect(review('bgp', some)).toMatchObject({ stops: [], codes: expect.arrayContaining(['routes-next-hop']) });
    expect(review('bgp', mesh(['a'])).codes).not.toContain('routes-next-hop');
  });

  test('but not through a reflector that becomes the next hop of what it reflects', () => {
    const routers = reflected(['a']);
    routers.b.push(SELF);
    expect(review('bgp', routers).said).toEqual([expect.stringMatching(/reflector b makes itself the next hop/)]);
    routers.b.push('policy-options policy-statement SELF from route-type external');
    expect(review('bgp', routers).stops).toEqual([]);

    const onIos = (setting) => ({
      ...each(() => ['router bgp 64500', ` neighbor ${loopback('b')} remote-as 64500`]),
      b: [
        'router bgp 64500',
        ...['a', 'c', 'd'].flatMap((peer) =>
          ['remote-as 64500', 'route-reflector-client', setting].map((line) => ` neighbor ${loopback(peer)} ${line}`),
        ),
      ],
    });
    const stops = (setting) => review('bgp', onIos(setting), { forms: each(() => 'ios') }).stops;
    expect(['next-hop-self all', 'next-hop-self'].map(stops)).toEqual([['routes-next-hop'], []]);
  });

  test('but not on a partial mesh', () => {
    const routers = { ...mesh(['a', 'c']), d: ibgp('d', ['a', 'b']) };
    expect(review('bgp', routers).said).toEqual([expect.stringMatching(/all the paths of the exit c to d/)]);
  });

  test('but not across a router that has none', () => {
    expect(review('bgp', mesh(['a'], ['a', 'c', 'd'])).said).toEqual([
      expect.stringMatching(/no iBGP on b, which can lie between/),
    ]);
  });

  test('but not with a next hop outside OSPF', () => {
    const routers = { ...mesh([]), a: [ibgp('a', ['b', 'c', 'd']), EBGP] };
    expect(review('bgp', routers).said).toEqual([
      expect.stringMatching(/a passes on routes from 192.0.2.1 with their next hop unchanged/),
    ]);
  });

  test('with a neighbour outside the plan only once it is listed', () => {
    const routers = { ...mesh(['a']), d: ibgp('d', ['a', 'b', 'c', '10.9.9.9']) };
    expect(review('bgp', routers).said).toEqual([
      expect.stringMatching(/d can learn iBGP routes from 10.9.9.9.*"ignore_peers"/),
    ]);
    expect(review('bgp', routers, { extra: 'ignore_peers: 10.9.9.9' }).stops).toEqual([]);
  });
});

describe('a route that hides the fallback', () => {
  test('an aggregate hides BGP routes until they are carried too', () => {
    const routers = mesh(['a']);
    routers.a.push('routing-options static route 198.51.100.0/22 discard');
    expect(review('static', routers).said).toEqual([
      expect.stringMatching(/The static route 198.51.100.0\/22 of a .* hide the BGP routes of a .* Add "bgp"/),
    ]);
    expect(review('static, bgp', routers).stops).toEqual([]);
  });

  test("a BGP aggregate hides another router's static route within it", () => {
    const routers = mesh(['a']);
    routers.a.push('routing-options static route 198.51.100.0/22 discard');
    routers.c.push('routing-options static route 198.51.101.0/24 next-hop 192.0.2.9');
    expect(review('bgp', routers).said).toEqual([
      expect.stringMatching(/static routes, such as 198.51.101.0\/24, of c/),
    ]);
  });

  const ALL_IOS = each(() => 'ios');
  const ORIGIN = { ospf: [' default-information originate always'] };

  test("on IOS, OSPF's default route hides a static one", () => {
    const routers = { a: ORIGIN, c: ['ip route 198.51.100.0 255.255.255.0 192.0.2.9'] };
    expect(review('external', routers, { forms: ALL_IOS }).said).toEqual([
      expect.stringMatching(/The default route of a .* hide the static routes, such as 198.51.100.0\/24, of c/),
    ]);
    expect(review('external, static', routers, { forms: ALL_IOS }).stops).toEqual([]);
    expect(review('', routers, { forms: ALL_IOS }).stops).toEqual([]);
  });

  test('Junos and IOS would follow a default by different metrics', () => {
    const routers = { a: ORIGIN, c: ['routing-options static route 198.51.100.0/24 next-hop 192.0.2.9'] };
    expect(review('external', routers, { forms: { a: 'ios' } }).said).toEqual([
      expect.stringMatching(/while Junos \(b, c and d\)/),
    ]);
    expect(review('external, static', routers, { forms: { a: 'ios' } }).stops).toEqual([]);
  });

  const iosBgp = (name, ...more) => [
    'router bgp 64500',
    ...NAMES.filter((peer) => peer !== name).map((peer) => ` neighbor ${loopback(peer)} remote-as 64500`),
    ...more,
  ];

  test('so they would a default from an external neighbour, while anything is unsteered', () => {
    const routers = { ...mesh(['a']), b: iosBgp('b') };
    const options = { forms: { b: 'ios' } };
    expect(review('bgp', routers, options).stops).toEqual([]);
    routers.c.push('protocols mpls interface all');
    expect(review('bgp', routers, options).said).toEqual([
      expect.stringMatching(
        /Any default route that a learns by BGP .* of b, while Junos.* no destination is unsteered/,
      ),
    ]);
  });

  test("on IOS, it stops the plan before BGP's commands are handed out", () => {
    const routers = each(iosBgp);
    routers.a.push('ip route 198.51.100.0 255.255.252.0 Null0');
    routers.c.push('ip route 198.51.101.0 255.255.255.0 192.0.2.9');
    expect(review('bgp', routers, { forms: ALL_IOS }).stops).toEqual(['routes-fallback']);
    expect(review('bgp, static', routers, { forms: ALL_IOS }).stops).toEqual([]);
  });

  test.each([
    ['aggregate-address 198.51.100.0 255.255.252.0 summary-only', '198.51.100.0/22'],
    ['neighbor 10.255.0.2 default-originate', '0.0.0.0/0'],
  ])("IOS's %s hides a static route", (line, prefix) => {
    const routers = { ...each(iosBgp), a: iosBgp('a', ` ${line}`) };
    routers.c.push('ip route 198.51.101.0 255.255.255.0 192.0.2.9');
    expect(review('bgp', routers, { forms: ALL_IOS }).said).toEqual([
      expect.stringContaining(`The BGP route ${prefix} of a would be in the high topology, and hide the static routes`),
    ]);
    expect(review('bgp, static', routers, { forms: ALL_IOS }).stops).toEqual([]);
  });

  test("so does OSPF's summary-address", () => {
    const a = { ospf: [' redistribute connected subnets', ' summary-address 198.51.100.0 255.255.252.0'] };
    const stops = (prefix) =>
      review('external', { a, c: [`ip route ${prefix} 255.255.255.0 192.0.2.9`] }, { forms: ALL_IOS }).stops;
    expect([stops('198.51.101.0'), stops('203.0.113.0')]).toEqual([['routes-fallback'], []]);
  });

  test.each(['protocols ospf export SUBS', 'protocols bgp group IBGP export SUBS'])(
    "an aggregate hides subscribers' routes, which no kind carries: %s",
    (line) => {
      const routers = mesh(['a']);
      const policy = ['from protocol access-internal', 'then accept'];
      routers.c.push(
        line,
        policy.map((words) => `policy-options policy-statement SUBS ${words}`),
      );
      expect(review('bgp, static, external', routers).network.unsteered).toBe(true);
      routers.a.push('routing-options aggregate route 198.51.100.0/22');
      expect(review('bgp, static, external', routers).said).toEqual([
        expect.stringMatching(/^configs\/c.cfg.*22 of a .* another protocol that c announces/),
      ]);
    },
  );

  test('and on IOS, those that RIP gives to BGP', () => {
    const a = iosBgp('a', ' aggregate-address 198.51.100.0 255.255.252.0');
    const stops = (source) =>
      review('bgp', { ...each(iosBgp), a, c: iosBgp('c', ` redistribute ${source}`) }, { forms: ALL_IOS }).stops;
    expect([stops('rip'), stops('connected')]).toEqual([['routes-fallback'], []]);
  });

  const EXPORT = [
    'policy-options policy-statement OUT from protocol static',
    'policy-options policy-statement OUT then accept',
    'protocols ospf export OUT',
  ];

  test("a Junos router's export spreads its static aggregate to the BGP routers", () => {
    const routers = { a: EBGP, c: ['routing-options static route 198.51.100.0/22 discard'] };
    expect(review('static', routers).stops).toEqual([]);
    routers.c.push(EXPORT);
    expect(review('static', routers).said).toEqual([expect.stringMatching(/22 of c .* hide the BGP routes of a /)]);
  });

  describe('of routers outside the plan', () => {
    const ports = (area) => [{ address: '10.0.0.4/31' }, { address: '10.0.0.3/31' }, { address: '10.9.0.1/30', area }];
    const discard = (prefix) => [`routing-options static route ${prefix} discard`, EXPORT];

    test.each([
      ["IOS's default, and another area", ORIGIN, 7, ALL_IOS],
      ["Junos's default, and an unknown neighbour", discard('0.0.0.0/0'), 0, {}],
      ['an aggregate around the link to them', discard('10.0.0.0/8'), 7, {}],
    ])('%s', (_, a, area, forms) => {
      const routers = { a, c: { ports: ports(area) } };
      expect(review('static, external', routers, { forms }).said).toEqual([
        expect.stringMatching(/hide from marked traffic any router behind c:/),
      ]);
      expect(review('', routers, { forms }).stops).toEqual([]);
    });

    test('any other route is a warning', () => {
      const { stops, said } = review('static, external', { a: discard('198.51.100.0/22'), c: { ports: ports(7) } });
      expect(stops).toEqual([]);
      expect(said.join('\n')).toMatch(/gets no routes from behind c:ge-0\/0\/2.0/);
    });
  });

  test("a stub area's default hides a static route inside it, with no routes carried", () => {
    const stub = { ospf: [' area 1 stub'] };
    const routers = { b: stub, c: { ...stub, more: ['ip route 198.51.100.0 255.255.255.0 192.0.2.9'] }, d: stub };
    const options = { forms: ALL_IOS, areas: [0, 1, 1, 0] };
    expect(review('', routers, options).said).toEqual([
      expect.stringMatching(/The default route of area 1 .* of c .* Add "static"/),
    ]);
    expect(review('static', routers, options).stops).toEqual([]);
    const ports = ['10.0.0.4/31', '10.0.0.3/31', '10.0.9.1/30'].map((address) => ({ address, area: 1 }));
    expect(review('', { ...routers, c: { ...stub, ports } }, options).said).toEqual([
      expect.stringMatching(/default route of area 1 .* any router behind c:GigabitEthernet0\/2/),
    ]);
  });
});

test('a static route over a planned link is named', () => {
  const route = (hop) => review('', { a: [`routing-options static route 198.51.100.0/24 next-hop ${hop}`] }).codes;
  expect(route('10.0.0.1')).toContain('static-over-link');
  expect(route('192.0.2.9')).not.toContain('static-over-link');
});
