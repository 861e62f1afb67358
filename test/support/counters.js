import { attempt } from './inventory.js';

/** ams – fra – lon, where fra runs IOS. */
export const LINE = `
defaults: { capacity: 10G }
routers: { ams: { host: 192.0.2.1 }, fra: { platform: ios, host: 192.0.2.2 }, lon: { host: lon.example.net } }
links:
  - { endpoints: ["ams:xe-0/0/0", "fra:Te0/1"] }
  - { endpoints: ["fra:Te0/2", "lon:xe-0/0/0"] }
`;

/**
 * Router, interface, and Mbit/s in and out, where ams sends 1,000 to fra and 2,000 to lon, fra 400 to ams and 800 to lon,
 * and lon 1,200 to ams and 600 to fra.
 */
export const ROWS = [
  ['ams', 'xe-0/0/0', 1600, 3000],
  ['ams', 'xe-0/0/9', 3000, 1600],
  ['fra', 'Te0/1', 3000, 1600],
  ['fra', 'Te0/2', 1800, 2800],
  ['fra', 'Te0/9', 1200, 1600],
  ['lon', 'xe-0/0/0', 2800, 1800],
  ['lon', 'xe-0/0/9', 1800, 2800],
];

/** As a Measurement orders them: four arcs, what enters at each router, and what leaves. */
export const COUNTERS = [3000, 1600, 2800, 1800, 3000, 1200, 1800, 1600, 1600, 2800];

export function csvOf(rows, header = 'router,interface,in_mbps,out_mbps') {
  return `${[header, ...rows].join('\n')}\n`;
}

/** Loads the line with these files, or with one c.csv. `counters` are the first period's, of both classes. */
export function counted(files, traffic = '{ counters: c.csv }', network = LINE) {
  const named = typeof files === 'string' ? { 'c.csv': files } : files;
  const result = attempt(`${network}traffic: ${traffic}\n`, named);
  const rounded = (rates) => Array.from(rates, (rate) => Math.round(rate * 100) / 100);
  const periods = result.network?.measurements?.map(({ name, total, high, low }) => ({
    name,
    total: rounded(total.map((rate, i) => (rate >= 0 ? rate : high[i] + low[i]))),
    high: rounded(high),
  }));
  return { ...result, periods, counters: periods?.[0].total, text: result.said.join('\n') };
}

const bytesOf = (mbps, seconds) => 9e12 + (mbps * 1e6 * seconds) / 8;

/** One port of `show interfaces detail`, `seconds` after the first reading. It prints the rates times `shown`. */
export function junosPort(name, input, output, { seconds = 0, shown = 1, more = '' } = {}) {
  const rows = (rates) =>
    [
      ['Input ', input],
      ['Output', output],
    ]
      .map(
        ([way, mbps]) =>
          `     ${way} bytes  :  ${bytesOf(mbps, seconds)}${rates ? `   ${mbps * shown * 1e6} bps` : ''}`,
      )
      .join('\n');
  return `Physical interface: ${name}, Enabled, Physical link is Up
  Traffic statistics:
${rows(true)}
   IPv6 transit statistics:
     Input  bytes  :  77   7000000 bps

  Logical interface ${name}.0 (Index 70) (SNMP ifIndex 520)
    Traffic statistics:
${rows(false)}
    Transit statistics:
${rows(true)}
     IPv6 transit statistics:
      Input  bytes  :  77   7000000 bps
${more}`;
}

export function junosQueues(name, rates, { seconds = 0 } = {}) {
  const queues = Object.entries(rates).map(
    ([queue, mbps], number) => `Queue: ${number}, Forwarding classes: ${queue}
  Queued:
    Bytes                :  ${bytesOf(2 * mbps, seconds)}   ${2 * mbps * 1e6} bps
  Transmitted:
    Bytes                :  ${bytesOf(mbps, seconds)}   ${mbps * 1e6} bps
    RED-dropped bytes    :  5   5000000 bps`,
  );
  return `Physical interface: ${name}, Enabled, Physical link is Up\nEgress queues: 8 supported, 4 in use\n${queues.join('\n')}\n`;
}

export function iosPort(name, input, output, { seconds = 0, shown = 1, more = '' } = {}) {
  return `${name.replace(/^Te/, 'TenGigabitEthernet')} is up, line protocol is up
${more}
  5 minute input rate ${input * shown * 1e6} bits/sec, 9 packets/sec
  5 minute output rate ${output * shown * 1e6} bits/sec, 9 packets/sec
     12 packets input, ${bytesOf(input, seconds)} bytes, 0 no buffer
     12 packets output, ${bytesOf(output, seconds)} bytes, 0 underruns
`;
}

/** A shaper with a child policy, each of whose classes drops 5 Mbit/s. */
export function iosPolicy(name, rates, { seconds = 0 } = {}) {
  const classOf = ([queue, mbps]) => `    Class-map: ${queue} (match-any)
      40 packets, ${bytesOf(mbps + 5, seconds)} bytes
      5 minute offered rate ${(mbps + 5) * 1e6} bps, drop rate 5000000 bps
      Match: ip dscp ef (46)
        1 packets, 99 bytes
        5 minute rate 0 bps
      (pkts output/bytes output) 38/${bytesOf(mbps, seconds)}
`;
  const all = Object.values(rates).reduce((sum, mbps) => sum + mbps, 0);
  return ` ${name.replace(/^Te/, 'TenGigabitEthernet')}\n\n  Service-policy output: SHAPE\n\n${classOf(['class-default', all])}
      Service-policy : QUEUES\n\n${Object.entries(rates).map(classOf).join('\n')}`;
}
