import { describe, expect, test } from 'vitest';
import { factsOf, G1, G2, router } from '../../support/ios.js';

describe('a bundle', () => {
  const members = (...extras) =>
    extras.flatMap((more, at) => [`interface TenGigabitEthernet1/${at}`, ' channel-group 4 mode active', ...more]);
  const shut = [' shutdown'];

  test.each([
    [[], [[], [], shut], true, 20_000],
    [[' lacp max-bundle 2'], [[], [], []], true, 20_000],
    [[' lacp max-bundle 2'], [shut, shut, []], true, 10_000],
    [[' lacp max-bundle 1'], [[], [' speed 1000', ' lacp port-priority 5']], true, 1000],
    [[' lacp min-bundle 2'], [[], shut], false, null],
    [[' port-channel min-links 2'], [[], shut], false, null],
    [[' port-channel min-links 2'], [[], []], true, 20_000],
    [[' bandwidth 5000000'], [shut], false, 5000],
    [[], Array(9).fill([]), true, null],
    [[], [], true, null],
    [[], [[], [' speed 1000']], true, null],
    [[], [[' speed auto 100 1000'], [' speed 1000']], true, 2000],
  ])('with %j and members %j', (own, extras, up, bandwidth) => {
    const config = router({
      rest: ['interface Port-channel4', ...own, 'interface Port-channel4.9', ...members(...extras)],
    });
    for (const name of ['Port-channel4', 'Port-channel4.9'])
      expect(factsOf(config, name)).toMatchObject({ up, bandwidth });
  });
});

test('members are listed with their bundle', () => {
  expect([...router({ link: [' channel-group 7 mode on'] }).facts.bundles]).toEqual([[G1, 'Port-channel7']]);
});

test('a backup interface waits while its primary is up', () => {
  expect(factsOf(router({ link: [' backup interface Gi0/2'] }), G2).up).toBe(false);
  expect(factsOf(router({ link: [' backup interface Gi0/2', ' shutdown'] }), G2).up).toBe(true);
});

describe('what must match for an adjacency', () => {
  const USUAL = { hello: 10, dead: 40, mtu: 1500, ignoresMtu: false, authentication: 'none', areaType: 'normal' };

  test.each([
    [{}, {}],
    [{ link: [' ip ospf hello-interval 3'] }, { hello: 3, dead: 12 }],
    [{ link: [' ip ospf hello 3', ' ip ospf dead 20'] }, { hello: 3, dead: 20 }],
    [{ link: [' ip ospf dead-interval minimal hello-multiplier 4'] }, { hello: 0, dead: 1 }],
    [{ link: [' ip ospf network point-to-multipoint'] }, { hello: 30, dead: 120 }],
    [{ link: [' mtu 9000'] }, { mtu: 9000 }],
    [{ link: [' mtu 9000', ' ip mtu 1400', ' ip ospf mtu-ignore'] }, { mtu: 1400, ignoresMtu: true }],
    [{ top: ['system mtu routing 1998'] }, { mtu: null }],
    [{ link: [' ip ospf authentication-key K', ' ip ospf message-digest-key 1 md5 K'] }, {}],
    [{ link: [' ip ospf authentication'] }, { authentication: 'simple' }],
    [{ link: [' ip ospf authentication key-chain K'] }, { authentication: 'cryptographic' }],
    [{ ospf: [' area 0.0.0.0 authentication message-digest'] }, { authentication: 'cryptographic' }],
    [{ ospf: [' area 0 authentication'], link: [' ip ospf authentication null'] }, {}],
    [{ ospf: [' area 1 authentication', ' area 1 stub'] }, {}],
    [{ ospf: [' area 1 nssa no-summary'], link: [' ip ospf 1 area 1'] }, { areaType: 'nssa' }],
  ])('%j', (parts, differences) => {
    expect(factsOf(router(parts)).ospf.adjacency).toEqual({ ...USUAL, ...differences });
  });

  test.each([
    [`${G1}.5`, [], { mtu: 9000 }],
    ['POS1/0', [], { mtu: 4470 }],
    ['Tunnel1', [], { mtu: null }],
    ['Serial1/0', [' encapsulation frame-relay'], { hello: 30, dead: 120 }],
  ])('on %s %j', (name, own, differences) => {
    const config = router({
      link: [' mtu 9000'],
      rest: [`interface ${name}`, ' ip address 10.0.5.1 255.255.255.0', ...own],
    });
    expect(factsOf(config, name).ospf.adjacency).toEqual({ ...USUAL, ...differences });
  });
});

test('further areas of an interface are listed with their lines', () => {
  const { ospf } = factsOf(router({ link: [' ip ospf multi-area 0.0.1.0 cost 5', ' ip ospf multi-area 7'] }));
  expect(ospf).toMatchObject({ area: 0, cost: 10 });
  expect(ospf.secondaryAreas.map(({ area, position }) => [area, position.line])).toEqual([
    [256, 6],
    [7, 7],
  ]);
});

test('other interior protocols are named once each', () => {
  const { facts } = router({
    top: ['router isis', 'router eigrp 1', 'router eigrp 2', 'router bgp 1', 'ipv6 router ospf 1'],
  });
  expect(facts.otherIgps.map(({ name, position }) => [name, position.line])).toEqual([
    ['IS-IS', 3],
    ['EIGRP', 4],
    ['OSPFv3', 7],
  ]);
});
