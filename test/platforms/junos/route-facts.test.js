import { describe, expect, test } from 'vitest';
import { configOf, IBGP, policy, under } from './route-cases.js';
import { FORMS, interfaceOf, parse } from './support.js';

const routesOf = (...texts) => parse(configOf(...texts)).facts.routes;

describe('areas', () => {
  const areasOf = (...texts) => parse(configOf(...texts)).facts.processes[0].areas;

  test('stub areas, NSSAs and ranges, also where settings share a line', () => {
    const text = `1 stub default-metric 10 no-summaries
      2 nssa default-lsa default-metric 7
      2 nssa area-range 172.16.0.0/12
      3 stub
      4 area-range 10.4/16
      4 area-range 10.5.0.0/16 restrict
      5 interface ge-0/0/1.0`;
    expect(areasOf(under('protocols ospf area', text))).toMatchObject([
      { area: 1, type: 'stub', summaries: false, defaultCost: 10, ranges: [] },
      { area: 2, type: 'nssa', summaries: true, defaultCost: 7, ranges: [] },
      { area: 3, type: 'stub', summaries: true, defaultCost: null },
      { area: 4, type: 'normal', ranges: [{ prefix: '10.4.0.0/16' }, { prefix: '10.5.0.0/16', hidden: true }] },
    ]);
    expect(areasOf()).toBeUndefined();
  });

  test('a filter gives rules only if it goes by prefix and judges every route', () => {
    const read = (text) => areasOf('set protocols ospf area 1 network-summary-export F', policy('F', text))[0];
    const term = 'term a from route-filter 10.0.0.0/8 upto /24\nterm a then reject';
    expect(read(`${term}\nthen accept`).filterRules).toEqual({
      into: [
        { prefix: '10.0.0.0/8', min: 8, max: 24, permit: false },
        { prefix: '0.0.0.0/0', min: 0, max: 32, permit: true },
      ],
    });
    const more = ['term a from tag 5', 'term a from route-filter 10.1.0.0/16 exact'];
    for (const text of [term, ...more.map((line) => `${term}\n${line}\nthen accept`)]) {
      expect(read(text).filter).toBeDefined();
      expect(read(text).filterRules).toBeUndefined();
    }
  });

  test('a secondary adjacency has its own cost, and a LAN port its type and priority', () => {
    const text = `1 interface ge-0/0/0.0 secondary metric 33
      2 interface ge-0/0/0.0 secondary
      1 interface ge-0/0/1.0 interface-type p2mp-over-lan
      1 interface ge-0/0/1.0 priority 0`;
    const config = parse(configOf(under('protocols ospf area', text)));
    expect(interfaceOf(config, 'ge-0/0/0.0').ospf.secondaryAreas).toMatchObject([{ cost: 33 }, { area: 2, cost: 1 }]);
    expect(interfaceOf(config, 'ge-0/0/1.0').ospf).toMatchObject({ multipoint: true, adjacency: { ineligible: true } });
  });
});

describe('BGP neighbours', () => {
  test.each(FORMS)('inherit from group, protocol and apply-groups, in the %s form', (_, form) => {
    const text = configOf(
      'set routing-options autonomous-system 1.10\nset apply-groups G',
      under('groups G protocols bgp group <R*>', 'cluster 10.255.0.1\ntype internal'),
      under(
        'protocols bgp',
        `local-address 10.255.0.1
        group RR family inet unicast add-path send path-count 6
        group RR neighbor 10.255.0.2
        group RR neighbor 10.255.0.3 family inet unicast add-path receive
        group RR neighbor 10.255.0.4 family inet6 unicast
        group RR neighbor 10.255.0.5 family inet labeled-unicast rib inet.3
        group X neighbor 192.0.2.2 peer-as 64501
        group X neighbor 192.0.2.3 peer-as 65546
        group X neighbor 2001:db8::2 peer-as 64501
        group X allow 192.0.2.128/25`,
      ),
    );
    expect(parse(form(text)).facts.routes.bgp).toMatchObject([
      { address: '10.255.0.2', external: false, reflectorClient: true, addPaths: { send: true, limit: 6 } },
      { address: '10.255.0.3', localAddress: '10.255.0.1', addPaths: { send: false, receive: true } },
      { address: '192.0.2.2', external: true, reflectorClient: false, nextHopSelf: true },
      { address: '192.0.2.3', external: false, nextHopSelf: false },
      { address: null, external: null },
    ]);
  });

  test.each([
    ['then next-hop self', true],
    ['term a from protocol bgp\nterm a from route-type external\nterm a then next-hop self', true],
    ['term a from community C\nterm a then reject\nterm b then next-hop self\nterm b then accept', true],
    ['term a from protocol static\nterm a then next-hop self', false],
    ['term a then accept\nterm b then next-hop self', false],
    ['term a then next policy\nterm b then next-hop self', false],
    ['term a from community C\nterm a then accept\nterm b then next-hop self', null],
    ['term a from route-filter 10.0.0.0/8 orlonger\nterm a then next-hop self', null],
    ['then next-hop 10.9.9.9', null],
    ['dynamic-db', null],
  ])('next hop self with %j: %s', (text, expected) => {
    expect(routesOf(IBGP, 'set protocols bgp export P', policy('P', text)).bgp[0].nextHopSelf).toBe(expected);
  });

  test("a group's export list hides the protocol's", () => {
    const policies = [policy('P', 'then next-hop self'), policy('Q', 'then accept')];
    const lists = under('protocols bgp', 'export P\ngroup I export Q');
    expect(routesOf(IBGP, lists, ...policies).bgp[0].nextHopSelf).toBe(false);
  });
});

test('configured routes, but for those of management and of other instances', () => {
  const management = `set interfaces fxp0 unit 0 family inet address 172.30.0.5/24
    set routing-options static route 172.16.0.0/12 next-hop 172.30.0.1
    set routing-options static route 10.99.0.0/16 next-hop 172.31.0.1 no-readvertise
    set routing-instances V routing-options static route 10.1.0.0/16 discard`;
  expect(routesOf(management)).toBeUndefined();
  expect(parse(configOf(management)).facts.findings).toEqual([]);
  const text = `static route 198.51.100.0/24 next-hop 192.0.2.2
    static route 198.51.100.0/24 qualified-next-hop 192.0.2.3 preference 9
    static route 198.51.100.0/24 no-readvertise
    rib inet.0 static route 203.0.113.0/24 discard
    rib inet6.0 static route ::/0 discard
    aggregate route 198.18.0.0/15
    generate route 0/0`;
  expect(routesOf(management, under('routing-options', text)).statics).toMatchObject([
    { prefix: '198.51.100.0/24', nextHops: ['192.0.2.2', '192.0.2.3'] },
    { prefix: '203.0.113.0/24', nextHops: [] },
    { prefix: '198.18.0.0/15', nextHops: [] },
    { prefix: '0.0.0.0/0', nextHops: [] },
  ]);
});

test.each([
  ['from protocol direct', ['connected']],
  ['from protocol static', ['default', 'static']],
  ['from protocol static\nfrom tag 7', ['static']],
  ['from protocol static\nfrom tag 8', []],
  ['from route-filter 0.0.0.0/0 exact', ['default']],
  ['from route-filter 198.51.100.0/24 exact', ['static']],
  // The longest prefix decides, though its match type fails.
  ['from protocol static\nfrom route-filter 198.0.0.0/8 orlonger\nfrom route-filter 198.51.0.0/16 exact', []],
  ['from protocol bgp', ['bgp']],
  ['from protocol isis', ['other']],
  ['from community C', ['bgp', 'connected', 'default', 'static']],
  ['dynamic-db', ['unknown']],
])('an OSPF export of %j announces %j', (text, sources) => {
  const statics = under(
    'routing-options static route',
    '0.0.0.0/0 discard\n198.51.100.0/24 discard\n198.51.100.0/24 tag 7',
  );
  const { externals } = routesOf(IBGP, statics, 'set protocols ospf export P', policy('P', `${text}\nthen accept`));
  expect(externals.map(({ source }) => source).sort()).toEqual(sources);
});
