import { describe, expect, test } from 'vitest';
import { directionOf, unitOf } from '../../src/traffic/counters/headings.ts';
import { COUNTERS, counted, csvOf, iosPolicy, iosPort, junosPort, junosQueues, ROWS } from '../support/counters.js';

const scaled = (factor) => ROWS.map(([router, port, input, output]) => [router, port, input * factor, output * factor]);
const exact = { counters: COUNTERS, said: [] };
const HOSTS = { ams: '192.0.2.1:161', fra: '192.0.2.2', lon: 'lon.example.net' };
/** One item for each direction of each row. */
const halves = (make) =>
  ROWS.flatMap(([router, port, input, output]) => [make(router, port, 'in', input), make(router, port, 'out', output)]);

test.each([
  ['in_mbps', 'in', 1],
  ['OUT_MBPS', 'out', 1],
  ['InMbps', 'in', 1],
  ['Inbound (Gbit/s)', 'in', 1000],
  ['rx_kbps', 'in', 0.001],
  ['TX bits per second', 'out', 1e-6],
  ['out MBps', 'out', 8],
  ['outMBps', 'out', 8],
  ['Sent MB/s', 'out', 8],
  ['in KiB/s', 'in', 0.008192],
  ['out_bytes_per_sec', 'out', 8e-6],
  ['ifInOctets_rate', 'in', 8e-6],
  ['ifHCOutOctets', 'out', 'count'],
  ['junos_interface_receive_bytes', 'in', 'count'],
  ['rate(ifHCInOctets[5m])*8', 'in', undefined],
  ['IN MB/S', 'in', undefined],
  ['in_mb', 'in', undefined],
  ['in/out', undefined, undefined],
  ['interface', undefined, undefined],
])('the heading %s states %s and %s', (heading, direction, mbps) => {
  const unit = unitOf(heading);
  expect([directionOf(heading), unit && (unit.mbps ?? 'count')]).toEqual([direction, mbps]);
});

describe('a table', () => {
  test.each([
    ['the plain form', csvOf(ROWS)],
    ['a fence, with a total', `\`\`\`csv\n${csvOf([...ROWS, ['Total', '', 9, 9]])}\`\`\`\n`],
    ['bit/s', csvOf(scaled(1e6), 'Device,Port,In (bps),Out (bps)')],
    [
      'LibreNMS columns',
      csvOf(
        scaled(125_000).map((row) => [...row, 5, 7]),
        'hostname,ifName,ifInOctets_rate,ifOutOctets_rate,ifInOctets,ifInErrors_rate',
      ),
    ],
    [
      'units in the cells',
      csvOf(
        ROWS.map(([r, i, a, b]) => [r, i, `${a / 1000}G`, `${b / 8} MB/s`]),
        'router,interface,in,out',
      ),
    ],
    [
      'a direction column',
      csvOf(
        halves((...row) => row),
        'router,interface,direction,mbps',
      ),
    ],
    [
      'decimal commas under a title',
      `Busy hour\n${csvOf(scaled(0.001), 'router,interface,in_gbps,out_gbps').replaceAll(',', ';').replaceAll('.', ',')}`,
    ],
  ])('is read in %s', (_, text) => expect(counted(text)).toMatchObject(exact));

  test('takes what it leaves open from the inventory, and is refused without', () => {
    const text = csvOf(scaled(125_000), 'router,interface,Down,Up');
    expect(counted(text).text).toMatch(/^c.csv:1:1 No heading names traffic in or out.*columns:/);
    const columns = 'file: c.csv, columns: { in: down, out: up }';
    expect(counted(text, `{ counters: { ${columns} } }`).text).toMatch(
      /c.csv:2:\d+ A value under "Down" has no unit.*unit: bit\/s/,
    );
    expect(counted(text, `{ counters: { ${columns}, unit: byte/s } }`)).toMatchObject(exact);
    expect(counted(csvOf(ROWS), '{ counters: c.csv, unit: kbit/s }').text).toContain(
      'is in Mbit/s, but the inventory states kbit/s',
    );
    expect(counted(csvOf([], 'router,interface,in_avg_mbps,in_max_mbps')).text).toContain(
      'Each of "in_avg_mbps" and "in_max_mbps"',
    );
  });

  test('of byte counts gives a period for each interval, however the routers were polled', () => {
    const rows = [0, 300, 600].flatMap((seconds, reading) =>
      ROWS.map(([router, port, ...rates], i) => [
        router,
        port,
        1_740_823_200 + seconds + 7 * i,
        ...rates.map((mbps) => 2 ** 50 + mbps * 125_000 * [0, 300, 450][reading]),
      ]),
    );
    const { periods, said } = counted(csvOf(rows, 'router,interface,time,in_bytes,out_bytes'));
    expect(said).toEqual([]);
    expect(periods).toMatchObject([
      { name: '2025-03-01 10:05Z', total: COUNTERS },
      { name: '2025-03-01 10:10Z', total: COUNTERS.map((rate) => rate / 2) },
    ]);
  });

  test('may give each class, or the high class beside the total', () => {
    const part = (label, share) => scaled(share).map((row) => [...row, label]);
    const header = 'router,interface,in_mbps,out_mbps,class';
    for (const rest of [part('low', 0.75), part('', 1), part('BE', 0.75)]) {
      const { periods, said } = counted(csvOf([...part('EF', 0.25), ...rest], header));
      expect([periods, said]).toMatchObject([[{ total: COUNTERS, high: COUNTERS.map((rate) => rate / 4) }], []]);
    }
  });
});

describe('a Prometheus reply', () => {
  const reply = (result) => JSON.stringify({ status: 'success', data: { resultType: 'matrix', result } }, null, 1);
  const counts = (mbps) => [0, 60].map((seconds) => [1.7e9 + seconds, String(1e12 + mbps * 125_000 * seconds)]);

  test("of the manual's query is read", () => {
    const result = halves((router, ifName, way, mbps) => ({
      metric: { instance: HOSTS[router], ifName, ifAlias: 'in from peer', counter: `${way}_bps` },
      value: [1.7e9, String(mbps * 1e6)],
    }));
    expect(counted(reply(result))).toMatchObject(exact);
    expect(counted(JSON.stringify(result))).toMatchObject(exact);
  });

  test('of raw counters is read, without its packets, 32-bit counts or units counted twice', () => {
    const snmp = halves((router, ifName, way, mbps) =>
      [`ifHC${way === 'in' ? 'In' : 'Out'}Octets`, 'ifInOctets', 'ifHCInUcastPkts'].map((__name__, i) => ({
        metric: { __name__, instance: HOSTS[router], ifName },
        values: counts(mbps * (1 + i)),
      })),
    );
    expect(counted(reply(snmp.flat()))).toMatchObject(exact);
    const junos = halves((target, port, way, mbps) =>
      [port, `${port}.0`]
        .map((name) => ({
          metric: {
            __name__: `junos_interface_${way === 'in' ? 'receive' : 'transmit'}_bytes`,
            instance: 'exporter:9326',
            target,
            name,
          },
          values: counts(mbps),
        }))
        .slice(0, target === 'fra' ? 1 : 2),
    );
    const queues = [
      ['best-effort', 2500],
      ['expedited-forwarding', 500],
    ].map(([forwarding_class, mbps], queue_number) => ({
      metric: {
        __name__: 'junos_interface_queues_transfered_bytes_count',
        target: 'ams',
        name: 'xe-0/0/0',
        queue_number,
        forwarding_class,
      },
      values: counts(mbps),
    }));
    const read = counted(reply([...junos.flat(), ...queues]));
    expect(read).toMatchObject(exact);
    expect(read.periods[0].high[0]).toBe(500);
  });

  test('that rate() left nameless needs its direction and unit stated', () => {
    const file = (index) =>
      reply(
        ROWS.map((row) => ({
          metric: { instance: row[0], ifName: row[1] },
          value: [1.7e9, String(row[index] * 125_000)],
        })),
      );
    const files = { 'in.json': file(2), 'out.json': file(3) };
    expect(counted(files, '{ counters: in.json }').text).toMatch(
      /^in.json:7:\d+ A series does not say whether its traffic is in or out.*direction: in/,
    );
    expect(counted(files, '{ counters: { file: in.json, direction: in } }').text).toContain(
      'whether it counts bits or bytes',
    );
    const stated = '{ counters: [{ file: in.json, direction: in }, { file: out.json, direction: out }], unit: byte/s }';
    expect(counted(files, stated)).toMatchObject(exact);
  });

  test.each([
    ['{"status":"error","errorType":"bad_data","error":"parse error"}', 'answered with an error: "parse error"'],
    [reply([]), 'holds no interface counters.'],
    [reply([{ metric: { __name__: 'up' }, value: [1, '1'] }]), 'holds no interface counters, only up.'],
    [reply([{ metric: { counter: 'in_bps', instance: 'ams' }, value: [1, '1'] }]), 'no label that names its interface'],
    [reply([{ metric: { counter: 'in_bps', instance: 'ams', ifName: 'ae0' }, value: 3 }]), 'not a pair'],
    ['{"status":"success",\n"data":{"res', 'c.csv:2:13 This is not valid JSON'],
  ])('is refused in case %#', (text, message) => {
    expect(counted(text)).toMatchObject({ codes: ['invalid-counters'], text: expect.stringContaining(message) });
  });
});

describe('a Grafana export', () => {
  const quoted = (cells) => cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(',');
  const wide = (legend, cell) =>
    `${quoted(['Time', ...halves(legend)])}\r\n${quoted(['2025-03-01 10:00:00', ...halves((...half) => cell(half[3]))])}\r\n`;

  test.each([
    [(router, port, way) => `${router} ${port} ${way}`, (mbps) => `${mbps / 1000} Gb/s`],
    [(router, port, way) => `${HOSTS[router]} - ${port}: ${way.toUpperCase()}`, (mbps) => `${mbps / 8} MB/s`],
    [(router, port, way) => `${router}:${port} ${way} (bps)`, (mbps) => mbps * 1e6],
    [(router, port, way) => `{counter="${way}_bps", ifName="${port}", instance="${router}"}`, (mbps) => mbps * 1e6],
  ])('is read with legend %#', (legend, cell) => expect(counted(wide(legend, cell))).toMatchObject(exact));

  test('is read in the old, long form', () => {
    const rows = halves((router, port, way, mbps) => `${router} ${port} ${way};2025-03-01T10:00:00Z;${mbps * 1e6}`);
    expect(counted(csvOf(rows, 'sep=;\nSeries;Time;Value'), '{ counters: c.csv, unit: bit/s }')).toMatchObject(exact);
  });

  test('is refused where a legend leaves something open', () => {
    expect(counted(wide((router, port, way) => `${router} ${port} ${way}`, String)).text).toContain('has no unit');
    expect(counted(wide((router, port) => `${router} ${port}`, String)).text).toContain('in or out');
    expect(counted(wide((_, port, way) => `${port} ${way}`, String)).text).toContain(
      'does not name one router and one interface',
    );
  });
});

test("LibreNMS's ports are in bytes a second, and need its devices", () => {
  const names = Object.keys(HOSTS);
  const ports = ROWS.map(([router, ifName, input, output]) => ({
    device_id: names.indexOf(router),
    ifName,
    ifInOctets_rate: input * 125_000,
    ifOutOctets_rate: String(output * 125_000),
  }));
  const devices = names.map((sysName, id) => ({
    device_id: String(id),
    hostname: `203.0.113.${id}`,
    sysName,
    community: 'SECRET',
  }));
  const files = { 'nms/a.json': JSON.stringify({ status: 'ok', ports }), 'nms/b.json': JSON.stringify({ devices }) };
  expect(counted(files, '{ counters: nms }')).toMatchObject(exact);
  expect(counted(files, '{ counters: nms/a.json }').text).toContain('/api/v0/devices');
});

describe("routers' own output", () => {
  const shown = (name, options) =>
    ROWS.filter(([router]) => router === name)
      .map(([, ...row]) => (name === 'fra' ? iosPort : junosPort)(...row, options))
      .join('');
  const folder = (textOf) => ({
    'c/ams.txt': textOf('ams'),
    'c/fra/interfaces.log': textOf('fra'),
    'c/lon.example.net.txt': textOf('lon'),
  });

  test('is placed by its file, its folder or its prompts', () => {
    expect(counted(folder(shown), '{ counters: c }')).toMatchObject(exact);
    const prompts = { ams: 'ops@ams-re0> show interfaces detail', fra: 'fra#sh int', lon: 'ops@lon> show interfaces' };
    expect(
      counted(
        Object.entries(prompts)
          .map(([name, prompt]) => `${prompt}\n${shown(name)}`)
          .join(''),
      ),
    ).toMatchObject(exact);
    expect(counted({ 'ams-sw1.txt': shown('ams') }, '{ counters: ams-sw1.txt }').text).toContain(
      'is no router of the inventory',
    );
  });

  test('gives rates from its byte counts if it was read twice', () => {
    const clock = (name, minute) =>
      name === 'fra' ? `*03:0${minute}:00.000 CET Sat Mar 1 2025` : `Current time: 2025-03-01 10:0${minute}:00 JST`;
    const twice = (name) =>
      [0, 5].map((minute) => `${clock(name, minute)}\n${shown(name, { seconds: 60 * minute, shown: 0.5 })}`).join('');
    expect(counted(folder(twice), '{ counters: c }')).toMatchObject(exact);
  });

  const queued = (high, low) => ({
    ...folder(shown),
    'c/ams-queues.txt': junosQueues('xe-0/0/0', { [low]: 3000 - high[1], [high[0]]: high[1] }),
    'c/fra/policies.log': iosPolicy('Te0/2', { [high[0]]: high[1] && 700, 'class-default': 2100 }),
  });

  test('tells the classes apart by what its queues sent', () => {
    const read = counted(queued(['voice', 600], 'best-effort'), '{ counters: c }');
    expect(read).toMatchObject(exact);
    expect(read.periods[0].high.slice(0, 4)).toEqual([600, Number.NaN, 700, Number.NaN]);
  });

  test('leaves the classes to high_share if its queues are unknown or idle', () => {
    const share = ({ network }) =>
      network.periods[0].high[1] / (network.periods[0].high[1] + network.periods[0].low[1]);
    for (const [files, message] of [
      [queued(['Gold', 600], 'Bronze'), /The class of "Bronze" and "Gold" is not known.*high_queues/],
      [queued(['expedited-forwarding', 0], 'best-effort'), /No traffic is in "expedited-forwarding"/],
    ]) {
      const read = counted(files, '{ counters: c, high_share: 10% }');
      expect(read).toMatchObject({
        counters: COUNTERS,
        codes: ['counter-queues'],
        text: expect.stringMatching(message),
      });
      expect(share(read)).toBeCloseTo(0.1, 9);
    }
    expect(counted(queued(['Gold', 600], 'Bronze'), '{ counters: c, high_queues: gold }').periods[0].high[0]).toBe(600);
  });
});
