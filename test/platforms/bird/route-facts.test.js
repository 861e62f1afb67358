import { expect, test } from 'vitest';
import { bird } from '../../../src/platforms/bird/index.ts';
import { SECRET } from '../../support/bird.js';

const routesOf = (text, filter = 'none') =>
  bird.parse('r.conf', `${text}\nprotocol ospf { ipv4 { export ${filter}; }; area 0 { interface "eth1"; }; }`).facts
    .routes;

test('reads sessions through templates and defines, and skips those that bring no IPv4 route to the table', () => {
  const { bgp } = routesOf(`define ME = 64500; define HERE = 198.18.0.1; ipv4 table apart; ipv4 table joined;
template bgp inner { local HERE as ME; neighbor as 64500; password "${SECRET}"; ipv4 { next hop self ebgp; }; }
template bgp client from inner { rr client; ipv4 { add paths tx; }; }
protocol bgp from client { neighbor 198.18.0.2; }
protocol bgp 'to-rr' { local as ME; source address 198.18.0.1; neighbor 198.18.0.3 port 1179 internal; ipv4 { add paths; }; }
protocol bgp up { local as ME; neighbor range 192.0.2.0/24 as 64501; ipv4 { table joined; import all; export none; }; }
protocol bgp odd { local as ME; neighbor 198.18.0.4 as (ME + 0); ipv4 { export filter { bgp_next_hop = HERE; accept; }; }; }
protocol pipe { table joined; peer table master4; export all; }
protocol bgp off from inner { neighbor 198.18.0.5; disabled; }
protocol bgp elsewhere from inner { neighbor 198.18.0.6; ipv4 { table apart; }; }
protocol bgp six { local as ME; neighbor 2001:db8::1 as ME; ipv6; ipv4 multicast; }`);
  const rows = bgp.map(({ address, localAddress, external, reflectorClient, nextHopSelf, addPaths, position }) => [
    position.line,
    address,
    localAddress,
    { external, reflectorClient, nextHopSelf, ...addPaths },
  ]);
  const plain = { external: false, reflectorClient: false, nextHopSelf: false, send: false, receive: false };
  expect(rows).toEqual([
    [4, '198.18.0.2', '198.18.0.1', { ...plain, reflectorClient: true, nextHopSelf: true, send: true }],
    [5, '198.18.0.3', '198.18.0.1', { ...plain, send: true, receive: true }],
    [6, null, null, { ...plain, external: true, nextHopSelf: true }],
    [7, '198.18.0.4', null, { ...plain, external: null, nextHopSelf: null }],
  ]);
});

test('reads static routes of every form', () => {
  const { statics } = routesOf(`define FAR = 198.18.0.9;
protocol static { ipv4; route 10.1.0.0/16 via 192.0.2.1%eth3 weight 2 via "eth4"; route 10.2.0.0/16 recursive FAR;
  route 10.3.0.0/16 blackhole { ospf_metric1 = 4; }; }
protocol static { ipv6; route 2001:db8::/32 unreachable; }`);
  expect(statics.map(({ prefix, nextHops }) => [prefix, ...nextHops])).toEqual([
    ['10.1.0.0/16', '192.0.2.1', 'eth4'],
    ['10.2.0.0/16', '198.18.0.9'],
    ['10.3.0.0/16'],
  ]);
});

test.each([
  ['none', []],
  ['all', ['connected', 'static', 'default', 'bgp']],
  ['where source = RTS_BGP', ['bgp']],
  ['where source ~ [RTS_DEVICE, RTS_STATIC] && net != 0.0.0.0/0', ['connected', 'static']],
  ['where !(proto = "up" || proto = "mine")', ['connected']],
  ['where net = 0.0.0.0/0', ['default']],
  ['where source=RTS_BGP && net ~ [ 10.0.0.0/8{16,24} ]', ['bgp']],
  ['filter statics', ['static', 'default']],
  [
    'filter { if source = RTS_BGP then reject; else if net.len > 0 then { accept; } reject "no"; }',
    ['connected', 'static', 'default'],
  ],
  ['filter { case source { RTS_BGP: accept; else: reject; } }', ['unknown']],
  ['where wanted()', ['unknown']],
  ['where source = RTS_RIP && wanted()', []],
  ['filter missing', ['unknown']],
])('export %s announces %j', (filter, sources) => {
  const { externals } = routesOf(
    `function wanted() { return net.len < 25; }
filter statics int price; { price = 5; if source = RTS_STATIC then { ospf_metric1 = price; accept; } reject; }
protocol kernel { ipv4 { export all; }; }
protocol direct { ipv4; }
protocol static mine { ipv4; route 10.0.0.0/8 blackhole; route 0.0.0.0/0 via 192.0.2.1; }
protocol bgp up { local as 1; neighbor 192.0.2.1 as 2; ipv4 { import all; export none; }; }`,
    filter,
  );
  expect(externals.map(({ source }) => source)).toEqual(sources);
});

test('a router with none of them has no route facts', () => {
  expect(routesOf('protocol device { }')).toBeUndefined();
});
