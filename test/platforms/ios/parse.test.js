import { describe, expect, test } from 'vitest';
import { decodeText } from '../../../src/network/text.ts';
import { ios } from '../../../src/platforms/ios/index.ts';
import { factsOf, G1, G2, lines, parse, refusal, settings, step, target } from '../../support/ios.js';

const ADDRESS = ' ip address 10.0.1.1 255.255.255.252';
const LINK = [`interface ${G1}`, ADDRESS, ' ip ospf cost 10'];
const OSPF = ['router ospf 1', ' network 10.0.0.0 0.0.255.255 area 0'];
const PLAIN = lines(LINK, '!', OSPF, '!', 'end');
const DECOY = ['!! ^^ private ^^', `interface ${G1}`, ' ip ospf cost 777', 'feature ospf', 'r9#', '% Invalid', 'end'];
const back = '\b'.repeat(9);

describe('every form of one config', () => {
  test.each([
    ['plain', PLAIN],
    ['banner with ^C', lines(LINK, 'banner motd ^C', DECOY, '^C', OSPF, 'end')],
    ['banner with a letter after ^C', lines(LINK, 'banner login ^CCC', DECOY, 'bye^C', OSPF, 'end')],
    ['banner with the 0x03 byte', lines(LINK, 'banner exec \x03', DECOY, '\x03', OSPF, 'end')],
    ['banner with ~ and no kind', lines(LINK, 'banner ~', DECOY, '~', OSPF)],
    ['banner with #', lines(LINK, 'banner motd #', ' ip ospf cost 777', '#', OSPF)],
    ['one-line banners', lines('banner motd ^Chi^C', 'banner exec ^Careful^', 'banner login #a#', LINK, OSPF)],
    ['banner that ends the file', `${lines(LINK, OSPF, 'banner motd ^C', DECOY)}^C`],
    ['login message', lines(LINK, 'aaa authentication fail-message ^C', DECOY, '^C', OSPF)],
    ['macro', lines(LINK, 'macro name port', 'ip ospf cost 777', '@', OSPF)],
    ['CRLF', PLAIN.replaceAll('\n', '\r\n')],
    ['CR CR LF', PLAIN.replaceAll('\n', '\r\r\n')],
    ['CR alone', PLAIN.replaceAll('\n', '\r')],
    ['no final newline', lines(OSPF, LINK).trimEnd()],
    ['byte-order mark', `\ufeff${lines('hostname r1')}${PLAIN}`],
    ['Latin-1', decodeText(Buffer.from(lines(LINK, ' description Malm\xf6', OSPF), 'latin1')).text],
    ['tabs and trailing spaces', PLAIN.replace(/^ /gm, '\t').replaceAll('\n', '  \n')],
    ['indented as a whole', PLAIN.replace(/^(?=.)/gm, '    ')],
    ['no indentation', lines(LINK[0], 'duplex full', LINK.slice(1), 'exit', OSPF).replace(/^ /gm, '')],
    ['uneven indentation', lines(LINK[0], ADDRESS, ' duplex full', '   ip ospf cost 10', OSPF)],
    ['prompts', lines('r1#term len 0', 'r1#sh run', 'Building configuration...', LINK, OSPF, 'end', '', 'r1#')],
    ['other commands', `${lines('r1#show ip int brief', 'interface Gi0/9', 'r1#show run')}${PLAIN}r1#exit\nClosed`],
    ['a refused command before it', `${lines('r1#term width 0', '% Invalid input', 'r1#show run')}${PLAIN}`],
    ['pager', PLAIN.replace(' ip ospf', ` --More-- ${back}        ${back} ip ospf`)],
    ['log message', PLAIN.replace(' ip ospf', '*Mar  1 00:01:02.3: %SYS-5-CONFIG_I: Configured\n ip ospf')],
    ['RANCID', `${lines('!RANCID-CONTENT-TYPE: cisco', '!', '!Chassis type: 7206', 'config-register 0x2102')}${PLAIN}`],
    ['Oxidized', `${lines('! Cisco IOS Software, Version 15.2(4)S', '! NAME: "Chassis"', '!')}${PLAIN}`],
    ['# in a description', lines('Building configuration...', LINK[0], ' description r2#', LINK.slice(1), OSPF, 'end')],
    ['abbreviations', lines('int gi 0/1', ' ip add 10.0.1.1 255.255.255.252', ' ip os cos 10', ' no shut', OSPF)],
    ['trailing comment', PLAIN.replace('cost 10', 'cost 10 ! was 20')],
    ['a block written twice', lines(LINK[0], ADDRESS, ' ip ospf cost 3', OSPF, 'interface Gi0/1', ' ip ospf cost 10')],
    ['look-alike names', lines(LINK, `${LINK[0]}0`, ' ip ospf cost 1', `${LINK[0]}.100`, ' ip ospf cost 2', OSPF)],
    [
      'flat BGP family',
      lines(LINK, 'router bgp 1', ' address-family ipv4', ' network 10.9.0.0', ' exit-address-family', OSPF),
    ],
    [
      'flat OSPF family',
      lines(LINK, OSPF[0], ' address-family ipv4', ' topology base', ' exit-address-family', OSPF[1]),
    ],
    ['service instance', lines(LINK, ' service instance 1 ethernet', '  shutdown', '  service-policy output X', OSPF)],
    ['OSPFv3', lines(LINK, ' ipv6 ospf cost 7', ' ip ospf 1 area 0', OSPF[0], '!', 'ipv6 router ospf 1', ' shutdown')],
    ['secondary first', lines(LINK[0], ' ip address 192.0.2.1 255.255.255.0 secondary', LINK.slice(1), OSPF)],
  ])('%s', (_, text) => {
    expect(ios.recognises(text)).toBe(true);
    const config = parse(text);
    expect(factsOf(config)).toMatchObject({ up: true, ospf: { process: 1, area: 0, cost: 10, passive: false } });
    expect(factsOf(config).addresses[0]).toBe('10.0.1.1/30');
    expect(ios.owned(config, target().scope)).toEqual([`interface ${G1}`, ' ip ospf cost 10', 'router ospf 1']);

    const metrics = (low) => target({ links: { [G1]: [low, low] }, deploy: false, classify: false });
    expect(step(config, metrics(10)).commands).toBe('');
    expect(step(config, metrics(25))).toMatchObject({
      commands: lines(`interface ${G1}`, ' ip ospf cost 25', ' exit'),
      undo: lines(`interface ${G1}`, ' ip ospf cost 10', ' exit'),
    });
    expect(step(config, target()).undone.text).toBe(text);
  });

  test('new lines take the line ending of the file', () => {
    expect(step(parse(PLAIN.replaceAll('\n', '\r\n')), target()).after.text).not.toMatch(/[^\r]\n/);
  });
});

describe('refuses, with the line and none of its text', () => {
  test.each([
    ['an empty file', '', 1, /no IOS config/],
    ['prose', 'Backup failed, SECRET\n', 1, /no IOS config/],
    ['only an error', lines('r1#show run', '     ^', "% Invalid input detected at '^' marker."), 3, /an error/],
    ['an error in the middle', lines(LINK, '% Authorization failed', OSPF), 4, /an error/],
    ['a truncated capture', lines('Building configuration...', LINK[0], ' description #'), 3, /incomplete/],
    ['a truncated RANCID file', lines('!RANCID-CONTENT-TYPE: cisco', LINK), 4, /incomplete/],
    ['a capture that stalls at the pager', `${lines('r1#sh run', LINK)} --More-- `, 4, /incomplete/],
    ['a file with its start cut off', lines(' ip ospf cost 10', OSPF, 'end'), 1, /cut off/],
    ['filtered output', lines('r1#show run | section ospf', OSPF, 'end'), 1, /only a part/],
    ['an unclosed banner', lines(LINK, 'banner motd ^C', 'SECRET', 'end'), 4, /never closed/],
    [
      'an unclosed banner before another',
      lines(LINK, 'banner exec ^C', 'banner motd ^C', 'a', '^C'),
      4,
      /never closed/,
    ],
    ['pager text with no wipe', lines(LINK, ' --More--          shutdown'), 4, /Pager/],
    ['a wrapped description', lines(LINK, ' description a', 'SECRET rest', ' shutdown'), 6, /cut off/],
    ['two configs', PLAIN + PLAIN, 9, /after its "end"/],
    ['two routers', lines('hostname a', LINK, 'hostname b'), 5, /second router/],
    ['a typed session', lines('r1(config)#interface Gi0/1'), 1, /typed commands/],
    ['a range', lines('hostname a', 'interface range Gi0/1 - 4'), 2, /range/],
    ['a cost of 0', lines(LINK[0], ' ip ospf cost 0'), 2, /1 to 65535/],
    ['a cost that is no number', lines(LINK[0], ' ip ospf cost SECRET'), 2, /1 to 65535/],
    ['a bad mask', lines(LINK[0], ' ip address 10.0.0.1 255.0.255.0'), 2, /netmask/],
    ['a bad wildcard', lines(OSPF[0], ' network 10.0.0.0 0.255.0.255 area 0'), 2, /wildcard/],
    ['no area', lines(OSPF[0], ' network 10.0.0.0 0.0.0.255'), 2, /area/],
    ['a bad area', lines(OSPF[0], ' network 10.0.0.0 0.0.0.255 area 0.0.0.256'), 2, /area/],
    ['a cost level with its topology', lines(LINK[0], ' topology ipv4 voice', ' ip ospf cost 5'), 3, /could be/],
    ['a cost in a removed topology', lines(LINK, ' no topology ipv4 a', '  ip ospf cost 5'), 5, /removes/],
    ['NX-OS', lines('hostname n1', 'feature ospf'), 2, /NX-OS/],
    ['an NX-OS fragment', lines('interface Ethernet1/1', '  ip router ospf 1 area 0'), 2, /NX-OS/],
    ['IOS XR', lines('!! IOS XR Configuration 7.3.2', 'hostname x1'), 1, /IOS XR/],
    ['an IOS XR fragment', lines('router ospf 1', ' area 0', '  interface Gi0/0/0/0', '   cost 5'), 2, /IOS XR/],
    ['EOS', lines('! device: e1 (vEOS, EOS-4.28.0F)', 'hostname e1'), 1, /EOS/],
    ['an EOS fragment', lines('interface Ethernet1', '   ip address 10.0.0.1/31'), 2, /EOS/],
  ])('%s', (_, text, line, message) => {
    const found = refusal(text);
    expect(found).toMatchObject({ position: { file: 'r1.cfg', line }, message: expect.stringMatching(message) });
    expect(JSON.stringify(found)).not.toContain('SECRET');
  });
});

test.each([
  'protocols {\n ospf {\n  area 0 {\n   interface ge-0/0/0.0 {\n    metric 5;\n   }\n   interface lo0.0;\n}}}\n',
  'set system host-name r1\nset protocols ospf area 0 interface ge-0/0/0.0\n',
  'hostname "r1";\nrouter id 10.0.0.1;\nprotocol ospf {\n area 0 {\n  interface "eth0" { cost 5; };\n };\n}\n',
])('does not claim %j', (text) => expect(ios.recognises(text)).toBe(false));

describe('meaning that rests on other lines', () => {
  const REFERENCE = ' auto-cost reference-bandwidth 40000';
  test.each([
    ['default cost', [], [], { cost: 1, costGuessed: false, pointToPoint: false }],
    ['reference bandwidth', [], [REFERENCE], { cost: 40 }],
    ['stated bandwidth, rounded down', [' bandwidth 300000'], [REFERENCE], { cost: 133 }],
    ['fixed speed', [' speed 100'], [REFERENCE], { cost: 400 }],
    ['cost capped', [' bandwidth 64'], [REFERENCE], { cost: 65535 }],
    ['cost taken back', [' ip ospf cost 9', ' no ip ospf cost'], [], { cost: 1 }],
    ['most specific network', [], [' network 10.0.1.0 0.0.0.3 area 5'], { area: 5 }],
    ['netmask for a wildcard', [], [' network 10.0.1.0 255.255.255.0 area 6'], { area: 6 }],
    ['interface over network', [' ip ospf 1 area 7'], [], { area: 7 }],
    ['dotted area', [' ip ospf 1 area 0.0.1.0'], [], { area: 256 }],
    ['area above 2^31', [' ip ospf 1 area 200.0.0.1'], [], { area: 3355443201 }],
    ['first process', [], ['router ospf 2', ' network 10.0.1.1 0.0.0.0 area 9'], { process: 1, area: 0 }],
    ['passive', [], [' passive-interface Gi0/1'], { passive: true }],
    ['passive by default', [], [' passive-interface default'], { passive: true }],
    ['exception to it', [], [' passive-interface default', ` no passive-interface ${G1}`], { passive: false }],
    ['point-to-point', [' ip ospf network point-to-point'], [], { pointToPoint: true }],
  ])('%s', (_, own, process, ospf) => {
    const config = parse(lines(LINK[0], ADDRESS, own, OSPF, process));
    expect(factsOf(config).ospf).toMatchObject(ospf);
    const { cost } = factsOf(config).ospf;
    const goal = (low) => target({ links: { [G1]: [low, low] }, area: factsOf(config).ospf.area });
    expect(settings(step(config, goal(cost)).commands).filter((line) => /ip ospf/.test(line))).toEqual([
      `interface ${G1} > topology ipv4 unicast voice > ip ospf cost ${cost}`,
    ]);
    expect(settings(step(config, goal(50)).undo)).toContain(`interface ${G1} > no ip ospf cost`);
  });

  test.each([
    [[' vrf forwarding RED', ADDRESS, ' ip ospf cost 5'], [], /VRF RED/],
    [[ADDRESS, ' ip ospf shutdown'], [], /ip ospf shutdown/],
    [[ADDRESS], [' shutdown'], /is shut down/],
    [[' no ip address', ' ip ospf 1 area 0'], [], /no IP address/],
    [[' ip address 172.16.0.1 255.255.255.0', `${ADDRESS} secondary`, ' ip ospf cost 5'], [], /no "network"/],
  ])('%j with %j is not in OSPF', (own, process, reason) => {
    const facts = factsOf(parse(lines(LINK[0], own, OSPF, process)));
    expect(facts).toMatchObject({ ospf: null, ospfOff: expect.stringMatching(reason) });
  });

  test('subinterfaces, bundles and borrowed addresses', () => {
    const config = parse(
      lines(
        ['interface Loopback0', ' ip address 10.0.9.9 255.255.255.255'],
        ['interface Port-channel1', ' ip unnumbered Lo0', 'interface Po1.5', ADDRESS],
        [1, 2, 3].flatMap((port) => [`interface Te1/${port}`, ' channel-group 1 mode active']),
        [' shutdown', `interface ${G2}`, ' bandwidth 200000', ' shutdown', `interface ${G2}.7`],
        ['interface Serial0/0', ' ip address 10.0.3.1 255.255.255.252', OSPF, REFERENCE].flat(),
      ),
    );
    expect(factsOf(config, 'Port-channel1')).toMatchObject({
      bandwidth: 20000,
      unnumbered: 'Loopback0',
      ospf: { cost: 2 },
    });
    expect(factsOf(config, 'Port-channel1.5').ospf.cost).toBe(2);
    expect(factsOf(config, `${G2}.7`)).toMatchObject({ bandwidth: 200, up: false });
    expect(factsOf(config, 'Serial0/0').ospf).toMatchObject({ cost: 25906, costGuessed: true, pointToPoint: true });
  });

  test.each([
    [[], { overloaded: false, maxPaths: 4 }],
    [[' max-metric router-lsa on-startup 300'], { overloaded: false }],
    [[' max-metric router-lsa include-stub', ' max-metric router-lsa on-startup 5'], { overloaded: true }],
    [
      [' address-family ipv4', '  topology base', '   maximum-paths 8', '   max-metric router-lsa'],
      { overloaded: true, maxPaths: 8 },
    ],
    [
      [' address-family ipv4', '  topology x tid 40', '   maximum-paths 8', 'router bgp 1', ' maximum-paths 2'],
      { maxPaths: 4 },
    ],
  ])('process with %j', (own, facts) => expect(parse(lines(LINK, OSPF, own)).facts.processes).toMatchObject([facts]));

  test("a topology's cost is never taken for the base cost", () => {
    const config = parse(
      lines(
        ['global-address-family ipv4', ' topology a', '  all-interfaces', ' topology b', ' topology c', ' topology d'],
        [LINK[0], ADDRESS, ' topology ipv4 b', '  ip ospf cost 7', ' exit-if-topo', ' ip ospf cost 10'],
        [...OSPF, ' address-family ipv4', '  topology a tid 40', '  topology b tid 41', '  topology c tid 42'],
      ),
    );
    expect(factsOf(config).ospf.cost).toBe(10);
    expect(Object.fromEntries(factsOf(config).ospf.topologyCosts)).toEqual({ a: 10, b: 7 });
    expect(config.facts.topologies.map(({ mtId }) => mtId)).toEqual([40, 41, 42, null]);
  });

  test('names what the model cannot see, outside VRFs', () => {
    const { findings } = parse(
      lines(
        ['ip route vrf RED 0.0.0.0 0.0.0.0 10.0.0.1', 'router ospf 9 vrf RED', ' redistribute bgp 1'],
        ['interface Tunnel1', ' mpls ip', ' tunnel mode mpls traffic-eng', 'router ospf 1', ' redistribute static'],
        [' default-information originate', ' area 1 range 10.0.0.0 255.0.0.0', ' area 2 nssa'],
        [' area 3 virtual-link 10.0.0.9', 'router bgp 1', 'ip route 0.0.0.0 0.0.0.0 Null0'],
      ),
    ).facts;
    expect(findings.map(({ kind, position }) => `${position.line} ${kind}`).join(', ')).toBe(
      '5 mpls, 6 te-tunnel, 8 redistribution, 9 default-route, 10 summary, 11 stub-area, 12 virtual-link, 13 bgp, 14 static',
    );
  });
});

describe('interface names', () => {
  test.each([
    ['gi0/1', G1],
    ['GIG 0/01', G1],
    ['Gi0/1.100', `${G1}.100`],
    ['te1/0/1', 'TenGigabitEthernet1/0/1'],
    ['Tw1/1', 'TwoGigabitEthernet1/1'],
    ['Twe1/1', 'TwentyFiveGigE1/1'],
    ['po10', 'Port-channel10'],
    ['pos1/0', 'POS1/0'],
    ['loopback0', 'Loopback0'],
    ['Se0/0:0.1', 'Serial0/0:0.1'],
  ])('%s is %s', (typed, name) => expect(ios.spellInterface(typed)).toEqual({ name }));

  test.each(['T0/1', 'ge-0/0/0', 'Gigabit', 'Gi0/1\nshutdown', 'Gi0/1\n', 'Gi0/1 secondary', 'GigabitEthrnet0/1', ''])(
    '%j is refused',
    (typed) => expect(ios.spellInterface(typed)).toHaveProperty('fault'),
  );
});
