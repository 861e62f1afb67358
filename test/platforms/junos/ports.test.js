import { describe, expect, test } from 'vitest';
import { ospfOn } from '../../../src/platforms/facts.ts';
import { configWith, FORMS, interfaceOf, OSPF, parse } from './support.js';

const LINK = `set ${OSPF} ge-0/0/0.0`;
const PORT = 'set interfaces ge-0/0/0';
const BUNDLE = 'set interfaces ae0 aggregated-ether-options';
const member = (port, more = '') => `set interfaces ${port} gigether-options 802.3ad ${more || 'ae0'}`;
const TWO = `${member('xe-1/0/0')}\n${member('xe-1/0/1')}`;
const FAST = `${member('et-1/0/0')}\n${member('et-1/0/1')}`;
const off = (port) => `set interfaces ${port} disable`;
const RANGE = 'set interfaces interface-range R';

describe.each(FORMS)('%s form', (_, form) => {
  const read = (text) => parse(form(configWith(text)));
  const linkOn = (port, text) =>
    interfaceOf(
      read(`set interfaces ${port} unit 0 family inet address 10.0.1.0/31
      set protocols ospf reference-bandwidth 400g\nset ${OSPF} ${port}.0\n${text}`),
      `${port}.0`,
    );

  test.each([
    ['ae0', 'two members', TWO, 20_000],
    ['ae0', 'a disabled member', `${TWO}\n${off('xe-1/0/1')}`, 10_000],
    ['ae0', 'a deactivated member', `${TWO}\ndeactivate interfaces xe-1/0/1`, 10_000],
    ['ae0', 'a member on a card that is off', `${TWO}\n${member('xe-2/0/0')}\nset chassis fpc 2 power off`, 20_000],
    ['ae0', 'enough links', `${TWO}\n${BUNDLE} minimum-links 2`, 20_000],
    ['ae0', 'a port priority', `${member('xe-1/0/0', 'lacp port-priority 5')}\n${TWO}`, 20_000],
    [
      'ae0',
      'a backup link',
      `${TWO}\n${BUNDLE} link-protection\n${member('xe-1/0/0', 'primary')}\n${member('xe-1/0/1', 'backup')}`,
      10_000,
    ],
    ['ae0', 'an LACP standby', `${TWO}\n${BUNDLE} lacp link-protection`, 10_000],
    [
      'ae0',
      'a standby for the whole chassis',
      `${TWO}\n${BUNDLE} lacp active\nset chassis aggregated-devices ethernet lacp link-protection`,
      10_000,
    ],
    ['ae0', 'no standby after all', `${TWO}\n${BUNDLE} lacp link-protection disable`, 20_000],
    ['ae0', 'members from a range', `${RANGE} member "xe-1/0/[0-2,7]"\n${RANGE} ether-options 802.3ad ae0`, 40_000],
    ['ae0', 'members that cannot be counted', `${RANGE} member xe-1/0/*\n${RANGE} ether-options 802.3ad ae0`, null],
    ['ae0', 'et- members', FAST, null],
    ['ae0', 'one of unknown speed', `${FAST}\nset interfaces et-1/0/0 speed 40g`, null],
    ['ae0', 'link-speed', `${FAST}\n${BUNDLE} link-speed 40g`, 80_000],
    ['ae0', 'the mode of the card', `${FAST}\nset chassis fpc 1 pic 0 pic-mode 100G`, 200_000],
    ['ae0', 'a config that lists no bundles', '', null],
    ['et-1/0/2', 'nothing', '', null],
    ['et-1/0/2', 'a speed on the card', 'set chassis fpc 1 pic 0 port 2 speed 40g', 40_000],
    [
      'et-1/0/2:1',
      'a split port',
      'set interfaces et-1/0/2 speed 25g\nset interfaces et-1/0/2 number-of-sub-ports 4',
      25_000,
    ],
    ['et-1/0/2:1', 'a channel speed', 'set chassis fpc 1 pic 0 port 2 channel-speed 50g', 50_000],
    ['et-1/0/2:1', 'only the mode of the card', 'set chassis fpc 1 pic 0 pic-mode 100G', null],
    ['xle-1/0/2', 'nothing', '', 40_000],
  ])('the speed of %s with %s', (port, _, text, bandwidth) => {
    const found = linkOn(port, text);
    expect(found).toMatchObject({ up: true, bandwidth, ospf: { costGuessed: bandwidth === null } });
    if (bandwidth) expect(found.ospf.cost).toBe(400_000 / bandwidth);
    else expect(found.ospf.automatic).toEqual({ reference: 400_000, topologies: [] });
  });

  test.each([
    ['every member disabled', `${TWO}\n${off('xe-1/0/0')}\n${off('xe-1/0/1')}`],
    ['too few links', `${TWO}\n${off('xe-1/0/0')}\n${BUNDLE} minimum-links 2`],
    [
      'too little bandwidth',
      `${TWO}\n${BUNDLE} minimum-bandwidth bw-unit gbps\n${BUNDLE} minimum-bandwidth bw-value 30`,
    ],
    ['no members, where another has some', member('xe-1/0/0', 'ae1')],
    ['its only member deactivated', `${member('xe-1/0/0')}\ndeactivate interfaces xe-1/0/0`],
  ])('a bundle is down with %s', (_, text) => {
    expect(linkOn('ae0', text).up).toBe(false);
  });

  test('a topology with no metric of its own shares the automatic cost', () => {
    const topologies = 'set protocols ospf topology a topology-id 40\nset protocols ospf topology b topology-id 41';
    const { ospf } = linkOn('ae0', `${FAST}\n${topologies}\nset ${OSPF} ae0.0 topology b metric 9`);
    expect([ospf.automatic.topologies, ospf.topologyCosts.get('b')]).toEqual([['a'], 9]);
  });

  test.each([
    ['', 7],
    [' topology default', 7],
  ])('the lowest threshold%s that the speed does not exceed gives the cost', (place, cost) => {
    const steps = [
      ['100m', 90],
      ['10g', 3],
      ['1g', 7],
    ].map(([rate, metric]) => `${LINK}${place} bandwidth-based-metrics bandwidth ${rate} metric ${metric}`);
    expect(interfaceOf(read(`${LINK} metric 2\n${steps.join('\n')}`), 'ge-0/0/0.0').ospf.cost).toBe(cost);
  });

  test('each address may have an OSPF entry of its own, or none', () => {
    const found = interfaceOf(
      read(`${PORT} unit 0 family inet address 9.0.0.1/24\n${PORT} unit 0 family inet address 11.0.0.1/24
      set ${OSPF} 9.0.0.1 metric 500\nset ${OSPF} 10.0.0.0 metric 10`),
      'ge-0/0/0.0',
    );
    expect(found.addresses.map((address) => ospfOn(found, address)?.cost)).toEqual([500, 10, undefined]);
  });

  test.each([
    ['', { hello: 10, dead: 40, mtu: 1500, ignoresMtu: false, authentication: 'none', areaType: 'normal' }],
    [`${LINK} hello-interval 3`, { hello: 3, dead: 12 }],
    [`${LINK} interface-type nbma`, { hello: 30, dead: 120 }],
    [`${PORT} mtu 9192`, { mtu: 9178 }],
    [`${PORT} mtu 9192\n${PORT} vlan-tagging`, { mtu: 9174 }],
    [`${PORT} mtu 9192\n${PORT} flexible-vlan-tagging`, { mtu: 9170 }],
    [`${PORT} mtu 9192\n${PORT} unit 0 family inet mtu 4470`, { mtu: 4470 }],
    [`${LINK} authentication md5 1 key x`, { authentication: 'cryptographic' }],
    [`${LINK} authentication simple-password x`, { authentication: 'simple' }],
    ['set protocols ospf area 0.0.0.0 nssa', { areaType: 'nssa' }],
  ])('what a neighbour must match: %s', (text, settings) => {
    expect(interfaceOf(read(`${LINK} metric 1\n${text}`), 'ge-0/0/0.0').ospf.adjacency).toMatchObject(settings);
  });

  test('secondary areas, peers, bundles and other protocols', () => {
    const config = read(`${LINK}\nset protocols ospf area 0.0.0.7 interface ge-0/0/0.0 secondary\n${TWO}
      set interfaces ge-0/0/5 unit 0 family inet address 10.5.0.1/32 destination 10.5.0.2
      set protocols isis interface all\nset protocols rip group g\ndeactivate protocols rip`);
    expect(interfaceOf(config, 'ge-0/0/0.0').ospf).toMatchObject({ area: 0, secondaryAreas: [{ area: 7 }] });
    expect(interfaceOf(config, 'ge-0/0/5.0').peer).toBe('10.5.0.2');
    expect(Object.fromEntries(config.facts.bundles)).toEqual({ 'xe-1/0/0': 'ae0', 'xe-1/0/1': 'ae0' });
    expect(config.facts.otherIgps.map(({ name }) => name)).toEqual(['IS-IS']);
  });

  const GROUP = (speed) => `set groups G interfaces <*> unit 0 bandwidth ${speed}`;
  test.each([
    ['a group that the range applies', `${RANGE} apply-groups G`, 50],
    ['the range before a group', `set apply-groups G\n${RANGE} unit 0 bandwidth 20m`, 20],
    ['the port before the range', `${RANGE} unit 0 bandwidth 20m\n${PORT} unit 0 bandwidth 5m`, 5],
    ['a group that the range excepts', `set apply-groups G\n${RANGE} apply-groups-except G`, 1000],
    ['a group applied within the range', `${RANGE} unit 0 apply-groups G`, 50],
    ['a deactivated range', `${RANGE} apply-groups G\ndeactivate interfaces interface-range R`, 1000],
    [
      'a range that a group adds to',
      'set groups H interfaces interface-range <*> unit 0 bandwidth 9m\nset apply-groups H',
      9,
    ],
  ])('a port inherits from %s', (_, text, bandwidth) => {
    const config = read(`${GROUP('50m')}\n${RANGE} member-range ge-0/0/0 to ge-0/0/1\n${text}`);
    expect(interfaceOf(config, 'ge-0/0/0.0').bandwidth).toBe(bandwidth);
  });

  test.each(['^', '!'])('[%s0] in a wildcard is any letter but 0', (not) => {
    const config = read(`set groups G protocols ospf area <*> interface "<ge-0/0/[${not}0].*>" metric 50
      set apply-groups G\n${LINK}\nset ${OSPF} ge-0/0/1.0`);
    expect(['ge-0/0/0.0', 'ge-0/0/1.0'].map((name) => interfaceOf(config, name).ospf.cost)).toEqual([1, 50]);
  });

  test('a wildcard or condition that cannot be followed stops only where it matters', () => {
    const under = (path) =>
      `set groups G ${path}\nset apply-groups G\nset protocols bgp group a type internal\n${LINK}`;
    expect(() => read(under('interfaces "<(ge|xe)-*>" mtu 9000'))).toThrow('regular expression');
    expect(read(under('protocols bgp group "<(a|b)>" hold-time 9')).facts.hostname).toBe('r1');
    expect(read(`${under('interfaces fxp0 disable')}\nset groups G when model mx480`).facts.hostname).toBe('r1');
  });
});
