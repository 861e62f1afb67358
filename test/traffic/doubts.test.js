import { describe, expect, test } from 'vitest';
import { following, readTraffic } from '../support/traffic.js';

const LOW = { low: 't' };
const BOTH = { high: 't', low: 't' };
const one = (rate, trafficClass = 'low') => ({ [`ams>fra ${trafficClass}`]: rate });

describe('what is in doubt is refused, and read once the advice is followed', () => {
  test.each([
    ['from,to,Gigs\nams,fra,2.5', one(2500)],
    ['from,to,traffic_kbs\nams,fra,700', one(0.7)],
    ['from,to,load (megs)\nams,fra,700', one(700)],
    ['from,to,Verkehr\nams,fra,700', one(700)],
    ['from,to,MB/s\nams,fra,10', one(80)],
    ['from,to,byte rate\nams,fra,125000', one(1)],
    ['from,to,GB\nams,fra,75', one(2000)],
    ['from,to,sessions\nams,fra,40', one(40)],
    ['from,to,loss rate\nams,fra,4', one(4)],
    ['from,to,octets\nams,fra,75000000', one(2)],
    ['from,to,octets,rate\nams,fra,75000000,512', one(2), 2],
    ['from,to,max kbps,mean kbps\nams,fra,9000,4000', one(4)],
    ['from,to,low,high,average\nams,fra,1,9,4', one(4)],
    ['from,to,min,typical: "x"\nams,fra,3,4', one(4)],
    ['from,to,min_mbps,avg\nams,fra,3,4', one(4)],
    ['from,to,limit_mbps,actual\nams,fra,100,4', one(4)],
    ['from,to,bandwidth,usage\nams,fra,100,4', one(4)],
    ['from,to,rate,Gig\nams,fra,512,2', one(512)],
    ['from,to,kbps per call\nams,fra,64', one(0.064)],
    ['from\\to [kbt],ams,fra\nams,0,700\nfra,0,0', one(0.7)],
    ['Мбит/с,ams,fra\nams,0,7\nfra,0,0', one(7)],
    ['from,to,k bps\nams,fra,700', one(0.7)],
    ['from,to,rate (mega bits/s)\nams,fra,700', one(700)],
    ['from,to,rate [10^6 bit/s]\nams,fra,700', one(700)],
    ['from,to,débit\nams,fra,700', one(700)],
    ['from,to,Mo/s\nams,fra,10', one(80)],
    ['from,to,bytes per hour\nams,fra,900000000', one(2)],
    ['from,to,Gbit/5min\nams,fra,3', one(10)],
    ['von,nach,Gbit/s\nams,fra,1', one(1000)],
    ['id,entry,leave,mbps\nx,ams,fra,7', one(7)],
    ['x,ams,fra,7', one(7)],
    ['from,to,class,mbps\nams,fra,scavenger,3', one(3)],
    ['from,to,dscp,mbps\nams,fra,72,3', one(3)],
    ['from,to,dscp,mbps\nams,fra,,3', one(3)],
    ['Gig,ams,fra\nams,0,2\nfra,0,0', one(2000)],
    ['calls,ams,fra\nams,0,2\nfra,0,0', one(2)],
    ['Traffic in gigs\nfrom,to,rate\nams,fra,2', one(2000)],
    ['Sum of bytes\n,ams,fra\nams,0,75000000\nfra,0,0', one(2)],
    ['dst,ams,fra\nams,0,0\nfra,6,0', one(6)],
    [',Source\nSource,ams,fra\nams,0,0\nfra,6,0', one(6)],
    ['from,to,when,mbps\nams,fra,day,1\nams,fra,night,2', { 'day ams>fra low': 1, 'night ams>fra low': 2 }],
    [
      'time,from,to,mbps\n01/02/2025 10:00,ams,fra,1\n01/02/2025 11:00,ams,fra,2',
      { '2025-02-01 10:00 ams>fra low': 1, '2025-02-01 11:00 ams>fra low': 2 },
    ],
    [
      'time,from,to,bytes\n08:00,ams,fra,450000000\n09:00,ams,fra,900000000',
      { '08:00 ams>fra low': 1, '09:00 ams>fra low': 2 },
    ],
    [
      'Zeit,from,to,bytes\n08:00,ams,fra,75000000\n08:05,ams,fra,37500000',
      { '08:00 ams>fra low': 2, '08:05 ams>fra low': 1 },
      2,
    ],
  ])('%j', (content, expected, refusals = 1) => {
    let traffic = LOW;
    for (let round = 0; round < refusals; round++) {
      const refused = readTraffic(traffic, content);
      expect(refused.demands).toBeUndefined();
      expect(refused.said[0]).toMatch(/^t:\d/);
      traffic = following(traffic, refused);
    }
    expect(readTraffic(traffic, content).demands).toEqual(expected);
  });

  test('advice for one of two files leaves the other as it was', () => {
    const files = { a: 'from,to,Gig\nams,fra,2', b: 'from,to,rate\nams,fra,5' };
    const traffic = { high: 'a', low: 'b' };
    const advised = following(traffic, readTraffic(traffic, files));
    expect(readTraffic(advised, files).demands).toEqual({ ...one(2000, 'high'), ...one(5) });
  });

  test('advice keeps the columns that are already named', () => {
    const content = 'a,b,x mbps,avg mbps\nams,fra,1,2';
    const traffic = { ...LOW, columns: { from: 'b', to: 'a' } };
    expect(readTraffic(following(traffic, readTraffic(traffic, content)), content).demands).toEqual({
      'fra>ams low': 2,
    });
  });
});

test.each([
  ['from,to,mbps,sampling rate,packet rate,capacity (Gbit/s)\nams,fra,3,512,9,10', 3],
  ['from,to,peak busy-hour traffic\nams,fra,3', 3],
  ['from,to,Verkehr\nams,fra,3G\nfra,ams,0', 3000],
  ['from,to,bytes/s\nams,fra,125000', 1],
  ['from,to,kbytes per second\nams,fra,"1,000.0"', 8],
  ['from,to,mbps,bytes\nams,fra,3,999', 3],
  ['from,to,high,low,total mbps\nams,fra,1,3,4', 3],
  ['from,to,Utilisation (Mbps),remark\nams,fra,3,x', 3],
  ['from,to,usage March 2025,date\nams,fra,3', 3],
  ['Source: copied from columns by Meg\n,ams,fra\nams,0,3\nfra,0,0', 3],
  ['Traffic from column to row\n,ams,fra\nams,0,0\nfra,3,0', 3],
  ['ams fra 3 Gbps', 3000],
  ['ams,fra,3,low\nams,fra,0,high', 3],
  ['from,to,mbps\nAMS.example.net.,[2001:DB8:0::2]:9116,3', 3],
  ['from,to,mbps\n192.0.2.1/32,198.51.100.1,3', 3],
  ['Source IP,Source Router,Destination Router,mbps\n203.0.113.9,ams,fra,3', 3],
  ['from,to,mbps,date\nams,fra,3,01/02/2025', 3],
  ['Sum of Mbps,From\nTo,ams,fra\nams,0,0\nfra,3,0', 3],
  ['Sum of Mbps,To\nFrom,ams,fra\nams,0,3\nfra,0,0', 3],
  [',Source,Source\n,ams,fra\nams,0,0\nfra,3,0', 3],
  ['from → to ↓,ams,fra\nams,0,0\nfra,3,0', 3],
  ['src→dst,ams,fra\nams,0,3\nfra,0,0', 3],
  ['Rows are destinations\n,ams,fra\nams,0,0\nfra,3,0', 3],
])('%j is certain', (content, rate) => {
  const { demands, said } = readTraffic(LOW, content);
  expect({ demands, said }).toEqual({ demands: one(rate), said: [] });
});

test.each([
  [{ unit: 'kbit/s' }, 'from,to,mbps\nams,fra,1', 'says Mbit/s, but the inventory says kbit/s'],
  [{ unit: 'furlongs' }, 'from,to,x\nams,fra,1', 'is not a unit of traffic'],
  [{ interval: '0s' }, 'from,to,bytes\nams,fra,1', 'is not a length of time'],
  [{ sampling: 0.001 }, 'from,to,mbps\nams,fra,1', 'is not a sampling ratio'],
  [{ columns: { rate: 'mpbs' } }, 'from,to,mbps\nams,fra,1', 'but this file has none. Did you mean "mbps"?'],
  [{ interval: 60 }, 'from,to,bits\nams,fra,1', 'could be a rate or an amount'],
  [{ interval: 60 }, 'from,to,volume\nams,fra,1', 'names no unit'],
  [{ interval: 60 }, 'from,to,bytes\nams,fra,NaN', 't:2:9 The amount "NaN" is not a number'],
  [{ interval: 60 }, 'from,to,bytes\nams,fra,3 Mbps', 't:2:9 The amount "3 Mbps" is not a number'],
  [{}, 'from,to,mbps\nams,fra,NaN', 't:2:9 The rate "NaN" is not a rate'],
  [{}, 'from,to,dscp,mbps\nams,fra,,1', 't:2:9 The DSCP is missing'],
  [{ flows: 't' }, 'from,to,mbps\nams,fra,1', '"flows" gives both classes'],
])('%j with %j is refused', (settings, content, expected) => {
  const { demands, said } = readTraffic({ ...LOW, ...settings }, content);
  expect(demands).toBeUndefined();
  expect(said).toEqual([expect.stringContaining(expected)]);
});

describe('classes', () => {
  test.each([
    'from,to,dscp,mbps\nams,fra,46,1\nams,fra,AF41,2\nams,fra,be,3',
    'from,to,DSCP,mbps\nams,fra,EF (46),1\nams,fra,0x00,5',
    'from,to,tos,mbps\nams,fra,185,1\nams,fra,46,5',
    'from,to,Forwarding class,mbps\nams,fra,Voice,1\nams,fra,Best Effort,5',
    'from,to,voice mbps,best-effort mbps\nams,fra,1,5',
  ])('%j', (content) => {
    const { demands, said } = readTraffic(BOTH, content);
    expect({ demands, said }).toEqual({ demands: { ...one(1, 'high'), ...one(5) }, said: [] });
  });

  test('a file with none counts in both, with a warning', () => {
    const { demands, codes } = readTraffic(BOTH, 'from,to,mbps\nams,fra,2');
    expect({ demands, codes }).toEqual({ demands: { ...one(2, 'high'), ...one(2) }, codes: ['same-traffic'] });
  });

  test('a class that the inventory does not take is left out, with a warning', () => {
    const { demands, said } = readTraffic(LOW, 'from,to,dscp,mbps\nams,fra,0,3\nams,fra,46,1');
    expect(demands).toEqual(one(3));
    expect(said).toEqual([expect.stringContaining('t:3:1 1 row of the high class (25.0% of the traffic) is left out')]);
  });
});

test('bit/s taken for Mbit/s is too much for the links', () => {
  const { said } = readTraffic(LOW, 'from,to,rate\nams,fra,9000000');
  expect(said).toEqual([expect.stringContaining('ams sends 9 Tbit/s, but its links carry 100 Gbit/s')]);
});

test('an address of two routers is neither', () => {
  const network =
    'defaults: { capacity: 1G }\nrouters: { a: { host: 10.9.9.9 }, b: { host: 10.9.9.9 } }\nlinks: [[a, b]]\n';
  expect(readTraffic(LOW, 'from,to,mbps\n10.9.9.9,b,1', network).said[0]).toContain('It belongs to a and b alike');
});

test('the record names the columns that were read and all that was left out', () => {
  const content = 'Busy hour\nsrc,dst,Gbit/s,note\nams,fra,1,x\nams,ams,1,y\nTotal,,2,';
  expect(readTraffic(LOW, content).readings).toMatchObject([
    {
      how: ['rows from "src" to "dst"', 'traffic from "Gbit/s", in Gbit/s', 'all of it low priority'],
      leftOut: ['1 line above the table', 'column "note"', '1 entry from a router to itself', '1 row of totals'],
    },
  ]);
});

describe('what a heading or a neighbouring column makes certain is read', () => {
  const FLOWS = { flows: 't', interval: 300, sampling: 1 };
  test.each([
    ['from,to,débit (Mbit/s)\nams,fra,700', LOW, one(700)],
    ['from,to,5 min Mbps,hops\nams,fra,700,2', LOW, one(700)],
    ['from,to,bandwidth,hops\nams,fra,700,2', LOW, one(700)],
    ['from,to,min_mbps\nams,fra,700', LOW, one(700)],
    ['from,to,2024-05\nams,fra,700', LOW, one(700)],
    ['from,to,rate,uom\nams,fra,7,Gbps', LOW, one(7000)],
    ['rx\\tx,ams,fra\nams,0,0\nfra,6,0', LOW, one(6)],
    ['Ziel / Quelle,ams,fra\nams,0,0\nfra,6,0', LOW, one(6)],
    ['Quelle\\Ziel,ams,fra\nams,0,6\nfra,0,0', LOW, one(6)],
    ['from,to,kbytes\nams,fra,75000', { ...FLOWS, columns: { bytes: 'kbytes' } }, one(2)],
    ['from,to,MB\nams,fra,75', { ...FLOWS, columns: { bytes: 'MB' } }, one(2)],
    ['from,to,bytes_per_sec\nams,fra,250000', { ...FLOWS, columns: { bytes: 3 } }, one(2)],
    ['from,to,bytes,Sampling (1:N)\nams,fra,750000,100', { ...LOW, interval: 300 }, one(2)],
    ['from,to,bytes,DSCP marking\nams,fra,75000000,46', FLOWS, one(2, 'high')],
    ['from,to,bytes,qos\nams,fra,75000000,ef', FLOWS, one(2, 'high')],
    ['from,to,mbps,queue\nams,fra,2,3', LOW, one(2)],
    [
      'PEER_SRC_IP,PEER_DST_IP,SAMPLING_DIRECTION,BYTES\n192.0.2.1,192.0.2.2,i,75000000\n192.0.2.1,192.0.2.2,e,75000000',
      FLOWS,
      one(2),
    ],
  ])('%j', (content, traffic, expected) => {
    expect(readTraffic(traffic, content).demands).toEqual(expected);
  });

  test('but a column that may be the sampling ratio is not passed over in silence', () => {
    const { said } = readTraffic({ ...LOW, interval: 300 }, 'from,to,bytes,sample\nams,fra,750000,100');
    expect(said).toEqual([expect.stringMatching(/No sampling ratio is given/)]);
  });
});
