import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { following, readTraffic } from '../support/traffic.js';

const FLOWS = { flows: 't', interval: '300s' };
const WHOLE = { ...FLOWS, sampling: 1 };
/** Bytes that make 1 Mbit/s over 300 s. */
const MBPS = 37_500_000;

const RECORDS = [
  ['192.0.2.1', '192.0.2.2', 184, 10 * MBPS],
  ['192.0.2.1', '192.0.2.2', 0, 15 * MBPS],
  ['192.0.2.1', '198.51.100.1', 40, 25 * MBPS],
  ['2001:db8::2', '192.0.2.3', 0, MBPS],
];
const DEMANDS = { 'ams>fra high': 10, 'ams>fra low': 40, 'fra>lon low': 1 };

const pmacctJson = ([peer_ip_src, peer_ip_dst, tos, bytes]) =>
  JSON.stringify({ event_type: 'purge', peer_ip_src, peer_ip_dst, tos, comms: '}"{', packets: 9, bytes });
const nfdumpJson = ([router, bgp4_next_hop, src_tos, in_bytes], i) => ({
  type: 'FLOW',
  first: `2025-03-01T10:0${i}:10.000`,
  last: `2025-03-01T10:0${i}:40.000`,
  in_bytes,
  src_tos,
  dst_tos: 0,
  bgp4_next_hop,
  ip4_next_hop: '192.0.2.3',
  [router.includes(':') ? 'ip6_router' : 'ip4_router']: router,
});

const EXPORTS = {
  'pmacct CSV': `CLASS,PEER_SRC_IP,PEER_DST_IP,TOS,BYTES\n--START (7)--\n${RECORDS.map((cells) => `dns,${cells}`).join('\n')}\n--END (7)--\n`,
  'pmacct columns': `PEER_SRC_IP   PEER_DST_IP   TOS   BYTES\n${RECORDS.map((cells) => cells.join('    ')).join('\n')}`,
  'pmacct JSON lines': `{"event_type": "purge_init"}\n${RECORDS.map(pmacctJson).join('\n')}\n{"event_type": "purge_close"}\n`,
  'nfdump CSV': `routerIP,bgpNextIP,tos,bytes\n${RECORDS.join('\n')}\n`,
  'older nfdump CSV': `ts,te,td,ra,nhb,stos,ibyt,obyt,nh
${RECORDS.map((cells, i) => `2025-03-01 10:0${i}:10,2025-03-01 10:0${i}:40,30.000,${cells},0,192.0.2.3`).join('\n')}
Summary\nflows,bytes,packets,avg_bps,avg_pps,avg_bpp\n4,1,1,1,1,1\n`,
  'nfdump JSON': JSON.stringify(RECORDS.map(nfdumpJson), null, '\t'),
  'nfdump JSON lines': RECORDS.map((record, i) => JSON.stringify(nfdumpJson(record, i))).join('\r\n'),
  'a table of flows': `exporter;BGP next hop;ToS;Octets\n${RECORDS.map((cells) => cells.join(';')).join('\n')}`,
};

test.each(Object.entries(EXPORTS))('%s', (_, content) => {
  const { demands, said } = readTraffic(WHOLE, content);
  expect({ demands, said }).toEqual({ demands: DEMANDS, said: [] });
});

test('any table whose columns the inventory names', () => {
  const columns = { from: 'In', to: 'Out', tos: 'Q', bytes: 4 };
  expect(readTraffic({ ...WHOLE, columns }, `In,Out,Q,N\n${RECORDS.join('\n')}`).demands).toEqual(DEMANDS);
  const positions = { from: 1, to: 2, tos: 3, bytes: 4 };
  expect(readTraffic({ ...WHOLE, columns: positions }, RECORDS.join('\n')).demands).toEqual(DEMANDS);
});

describe('sampling', () => {
  const sampled = `from,to,bytes,sampling_rate\nams,fra,${MBPS},100\nams,fra,${MBPS},1:20\n`;
  test.each([
    [{}, sampled, 120, []],
    [{ sampling: 100 }, sampled, 200, ['sampling']],
    [{ sampling: 1, columns: { sampling: 'none' } }, sampled, 2, []],
    [{}, `${sampled}ams,fra,${MBPS},0`, 121, ['sampling']],
    [{ sampling: 5, columns: { sampling: 'sampling_rate' } }, `${sampled}ams,fra,${MBPS},0`, 125, []],
    [{ sampling: '1:50' }, `from,to,bytes\nams,fra,${MBPS}`, 50, []],
    [{}, `from,to,bytes\nams,fra,${MBPS}`, 1, ['sampling']],
    [{}, `ra,nhb,ibyt\nams,fra,${MBPS}`, 1, []],
    [{ sampling: 10 }, `ra,nhb,ibyt\nams,fra,${MBPS}`, 10, ['sampling']],
  ])('%j with %j', (settings, content, rate, expected) => {
    const { demands, codes } = readTraffic({ ...FLOWS, ...settings }, content);
    expect({ demands, codes }).toEqual({ demands: { 'ams>fra low': rate }, codes: expected });
  });
});

test('a TOS column that may hold DSCPs is refused until the inventory says', () => {
  const content = `PEER_SRC_IP,PEER_DST_IP,TOS,BYTES\n192.0.2.1,192.0.2.2,46,${MBPS}`;
  const refused = readTraffic(WHOLE, content);
  expect(readTraffic(following(WHOLE, refused, 0), content).demands).toEqual({ 'ams>fra high': 1 });
  expect(readTraffic(following(WHOLE, refused, 1), content).demands).toEqual({ 'ams>fra low': 1 });
});

test('an unknown address is refused, given to a router or left out', () => {
  const content = `ra,nhb,ibyt\n192.0.2.1,192.0.2.2,${MBPS}\n192.0.2.1,203.0.113.7,${3 * MBPS}`;
  const refused = readTraffic(FLOWS, content);
  expect(refused.said[0]).toContain('t:3:11 Unknown router "203.0.113.7".');
  expect(following(FLOWS, refused).aliases).toEqual({ '203.0.113.7': 'ROUTER' });
  expect(readTraffic({ ...FLOWS, aliases: { '203.0.113.7': 'fra' } }, content).demands).toEqual({ 'ams>fra low': 4 });
  const { demands, said } = readTraffic(following(FLOWS, refused, 1), content);
  expect(demands).toEqual({ 'ams>fra low': 1 });
  expect(said).toEqual(['t:3:1 1 row of unknown routers (75.0% of the traffic) is left out.']);
});

test('flows that give no demand are counted and left out', () => {
  const rows = ['ams,fra,0', 'ams,0.0.0.0,0', 'fra,lon,1', 'ams,192.0.2.1,0'].map((row) => `${row},${MBPS}`);
  const { demands, codes, readings } = readTraffic(FLOWS, ['ra,nhb,dir,ibyt', ...rows].join('\n'));
  expect({ demands, codes }).toEqual({
    demands: { 'ams>fra low': 1 },
    codes: ['traffic-left-out', 'traffic-left-out'],
  });
  expect(readings[0].leftOut).toEqual(
    ['with no next hop', 'recorded on the way out of a router', 'from a router to itself'].map(
      (reason) => `1 row ${reason} (25.0% of the traffic)`,
    ),
  );
});

test('batches of pmacct that were appended without their times are noticed', () => {
  const batch = `192.0.2.1,192.0.2.2,0,9,${MBPS}\n192.0.2.2,192.0.2.1,0,9,${MBPS}\n`;
  const { said } = readTraffic(WHOLE, `PEER_SRC_IP,PEER_DST_IP,TOS,PACKETS,BYTES\n${batch}${batch}`);
  expect(said).toEqual([expect.stringContaining('t:4:1 This flow is given again')]);
});

test.each([
  ['firstSeen,srcAddr,dstAddr,bytes\n2025-03-01 10:00:00,10.1.1.1,10.2.2.2,9', 'This nfdump export lacks the router'],
  [EXPORTS['pmacct JSON lines'].slice(0, -40), 't:5 This is not a whole record of JSON'],
  [EXPORTS['nfdump JSON'].slice(0, -2), 'This is not a whole record of JSON'],
  [`${pmacctJson(RECORDS[0])}\n${pmacctJson(RECORDS[0].slice(0, 3))}`, 't:2 The rate is missing'],
])('refuses %j', (content, expected) => {
  expect(readTraffic(WHOLE, content).said).toEqual([expect.stringContaining(expected)]);
});

describe('single flows', () => {
  const flows = (...rows) =>
    readTraffic(
      FLOWS,
      ['ts,te,ra,nhb,ibyt', ...rows.map(([start, end, rate]) => `${start},${end},ams,fra,${rate * MBPS}`)].join('\n'),
    ).demands;

  test('count in the interval in which they end', () => {
    expect(flows(['09:59:30', '10:00:10', 1], ['10:00:00', '10:05:00', 2], ['10:09:00', '10:09:30', 4])).toEqual({
      '10:00 ams>fra low': 3,
      '10:05 ams>fra low': 4,
    });
  });

  test('are spread if they are long', () => {
    expect(flows(['10:02:30', '10:12:30', 8])).toEqual({
      '10:00 ams>fra low': 2,
      '10:05 ams>fra low': 4,
      '10:10 ams>fra low': 2,
    });
  });

  test('are one period if the export is no longer than the interval', () => {
    expect(flows(['10:02:30', '10:02:40', 1], ['10:07:00', '10:07:20', 2])).toEqual({ 'ams>fra low': 3 });
  });
});

test('flows in any order, across many pieces of a file, add up as a plain sum does', () => {
  const names = ['ams', 'fra', 'lon'];
  const flow = fc.tuple(
    fc.nat(2),
    fc.integer({ min: 1, max: 2 }),
    fc.constantFrom(0, 46, 26),
    fc.nat(899),
    fc.integer({ min: 1, max: 99 }),
  );
  const property = fc.property(fc.array(flow, { minLength: 400, maxLength: 500 }), fc.boolean(), (flows, json) => {
    const expected = {};
    const records = flows.map(([source, step, dscp, second, rate]) => {
      const [from, to] = [names[source], names[(source + step) % 3]];
      const key = `2025-03-01 10:${['00', '05', '10'][Math.floor(second / 300)]}Z ${from}>${to} ${dscp === 46 ? 'high' : 'low'}`;
      expected[key] = (expected[key] ?? 0) + rate;
      return { time: 1_740_823_200 + second, from, to, dscp, bytes: rate * MBPS, note: 'é'.repeat(200) };
    });
    const lines = json
      ? records.map((record) => JSON.stringify(record))
      : [Object.keys(records[0]), ...records.map(Object.values)];
    expect(readTraffic(WHOLE, lines.join('\r\n')).demands).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 6 });
});
