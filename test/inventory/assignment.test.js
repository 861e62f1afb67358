import { expect, test } from 'vitest';
import { Random } from '../../src/network/random.ts';
import { filled, networkFrom } from '../support/inventory.js';

function sketch(routers, links, more = '') {
  return networkFrom(`${more}\nrouters: ${JSON.stringify(routers)}\nlinks: ${JSON.stringify(links)}\ntraffic: {}`);
}

const interfacesOf = ({ ends }) => ends.map((end) => end.interface);
const addressesOf = ({ ends }) => ends.map((end) => end.address);

function randomSketch(seed, count) {
  const random = new Random(seed);
  const routers = Array.from({ length: 9 }, (_, i) => `r${i}`);
  const pairs = random.shuffle(routers.flatMap((a, i) => routers.slice(0, i).map((b) => random.shuffle([a, b]))));
  return { random, routers, links: pairs.slice(0, count), extra: pairs[count] };
}

test('a link inserted anywhere renumbers no other', () => {
  for (let seed = 1; seed <= 30; seed++) {
    const { random, routers, links, extra } = randomSketch(seed, 14);
    const at = random.below(links.length);
    const after = sketch(routers, links.toSpliced(at, 0, extra));
    expect({ ...after, links: after.links.toSpliced(at, 1) }).toEqual(sketch(routers, links));
  }
});

test('a link or router added at the end renumbers nothing, even in a crowded pool or beside its twin', () => {
  const pools = 'addressing: { links: 10.0.0.0/27, loopbacks: 10.1.0.0/28 }';
  for (let seed = 1; seed <= 10; seed++) {
    const { routers, links } = randomSketch(seed, 13);
    const before = sketch(routers, [...links, links[1]], pools);
    const after = sketch([...routers, 'extra'], [...links, links[1], links[1], ['extra', 'r0']], pools);
    expect(after.links.slice(0, -2)).toEqual(before.links);
    expect(after.routers.slice(0, -1)).toEqual(before.routers);
    expect(new Set(after.links.flatMap(addressesOf)).size).toBe(32);
    expect(new Set(after.links.flatMap(({ ends }) => ends.map((end) => `${end.router} ${end.interface}`))).size).toBe(
      32,
    );
  }
});

test('pools step around stated addresses and each other', () => {
  const { routers, links } = networkFrom(
    filled(`addressing: { links: 10.0.0.0/29, loopbacks: 10.0.0.4/31 }
routers: { ams: {}, fra: { loopback: 10.0.0.4 }, lon: { loopback: 192.0.2.1 } }
links: [[ams, fra], { endpoints: [fra, lon], subnet: 10.0.0.0/30 }]`),
  );
  expect(routers[0].loopback).toBe('10.0.0.5');
  expect(addressesOf(links[0])).toEqual(['10.0.0.6/31', '10.0.0.7/31']);
});

test('assigned interfaces step around named ports, whatever their unit', () => {
  const { links } = networkFrom(
    filled('routers: { ams: { edge: ge-0/0/0 }, fra: {}, lon: {} }\nlinks: [[ams, fra], ["fra:ge-0/0/0.100", lon]]'),
  );
  expect(links.map(interfacesOf)).toEqual([
    ['ge-0/0/48.0', 'ge-0/0/48.0'],
    ['ge-0/0/0.100', 'ge-0/0/1.0'],
  ]);
});

test('a new router takes the free address of a saved subnet, and none that a saved config uses', () => {
  const config = `set system host-name ams
set interfaces ge-0/0/5 unit 0 family inet address 198.51.100.1/30
set interfaces lo0 unit 0 family inet address 192.0.2.0/32
set protocols ospf area 0.0.0.0 interface ge-0/0/5.0 metric 30
`;
  const { routers, links } = networkFrom(
    `current: saved
addressing: { loopbacks: 192.0.2.0/31 }
routers: { ams: {}, fra: { new: true } }
links: [{ endpoints: [fra, "ams:ge-0/0/5"], metric: 7 }]
traffic: {}`,
    { 'saved/ams.set': config },
  );
  expect(routers.map(({ loopback }) => loopback)).toEqual(['192.0.2.0', '192.0.2.1']);
  expect(links[0].ends).toMatchObject([
    { address: '198.51.100.2/30', assigned: true, current: { high: 7, low: 7 } },
    { address: '198.51.100.1/30', assigned: false, current: { high: 30, low: 30 } },
  ]);
});

test('the default pool has loopbacks for more routers than its first block, whose addresses stay', () => {
  const names = Array.from({ length: 1100 }, (_, i) => `r${i}`);
  const loopbacksOf = (routers) => sketch(routers, [['r0', 'r1']]).routers.map(({ loopback }) => loopback);
  const [few, many] = [loopbacksOf(names.slice(0, 1022)), loopbacksOf(names)];
  expect(few.every((address) => /^10\.255\.[0-3]\./.test(address))).toBe(true);
  expect(many.slice(0, 1022)).toEqual(few);
  expect(new Set(many.filter(Boolean)).size).toBe(1100);
});
