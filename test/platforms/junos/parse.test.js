import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/network/diagnostics.ts';
import { junos } from '../../../src/platforms/junos/index.ts';
import { configWith, FORMS, interfaceOf, OSPF, PORTS, parse, toCurly } from './support.js';

const LINK = `set ${OSPF} ge-0/0/0.0`;
const GROUP = (name, metric, match = '<ge-*>') =>
  `set groups ${name} protocols ospf area <*> interface ${match} metric ${metric}`;
const REFERENCE = 'set protocols ospf reference-bandwidth 100g';

describe.each(FORMS)('the cost in force, %s form', (_, form) => {
  test.each([
    ['default', LINK, 1],
    ['written', `${LINK} metric 20`, 20],
    ['an interface with no unit', `set ${OSPF} ge-0/0/0 metric 20`, 20],
    ['not that of a longer name', `${LINK}\nset ${OSPF} ge-0/0/0.10 metric 9\nset ${OSPF} ge-0/0/01.0 metric 8`, 1],
    ['an entry named by address', `set ${OSPF} 10.0.0.0 metric 20`, 20],
    ['the default topology over metric', `${LINK} metric 20\n${LINK} topology default metric 30`, 30],
    [
      'not a topology, TE or OSPFv3 metric',
      `${LINK} topology t metric 5\n${LINK} te-metric 6\nset protocols ospf3 area 0 interface ge-0/0/0.0 metric 7`,
      1,
    ],
    ['reference bandwidth', `${LINK}\n${REFERENCE}`, 100],
    ['reference bandwidth in bit/s', `${LINK}\nset protocols ospf reference-bandwidth 2500000000`, 2],
    ['port speed', `${LINK}\n${REFERENCE}\nset interfaces ge-0/0/0 speed 100m`, 1000],
    ['unit bandwidth, at most 65535', `${LINK}\n${REFERENCE}\nset interfaces ge-0/0/0 unit 0 bandwidth 64k`, 65535],
    ['a deactivated metric', `${LINK} metric 20\ndeactivate ${OSPF} ge-0/0/0.0 metric`, 1],
    ['interface all', `set ${OSPF} all metric 7`, 7],
    ['nothing from interface all', `set ${OSPF} all metric 7\n${LINK}`, 1],
    [
      'interface all behind a deactivated entry',
      `set ${OSPF} all metric 7\n${LINK} metric 3\ndeactivate ${OSPF} ge-0/0/0.0`,
      7,
    ],
    ['a group', `${GROUP('A', 50)}\nset protocols ospf apply-groups A\n${LINK}`, 50],
    ['a group with a character class', `${GROUP('A', 50, '"<[gx]e-0/0/[!1-9].?>"')}\nset apply-groups A\n${LINK}`, 50],
    ['a group that does not match', `${GROUP('A', 50, '<xe-*>')}\nset apply-groups A\n${LINK}`, 1],
    ['a group that is not applied', `${GROUP('A', 50)}\n${LINK}`, 1],
    ['a group applied elsewhere', `${GROUP('A', 50)}\nset interfaces apply-groups A\n${LINK}`, 1],
    ['a deactivated group', `${GROUP('A', 50)}\ndeactivate groups A\nset apply-groups A\n${LINK}`, 1],
    ['deactivated apply-groups', `${GROUP('A', 50)}\nset apply-groups A\ndeactivate apply-groups\n${LINK}`, 1],
    ['the interface over its group', `${GROUP('A', 50)}\nset apply-groups A\n${LINK} metric 5`, 5],
    [
      'the first group listed',
      `${GROUP('A', 50)}\n${GROUP('B', 60)}\nset apply-groups B\nset apply-groups A\n${LINK}`,
      60,
    ],
    ['the nearest group', `${GROUP('A', 50)}\n${GROUP('B', 60)}\nset apply-groups A\n${LINK} apply-groups B`, 60],
    ['apply-groups-except', `${GROUP('A', 50)}\nset apply-groups A\n${LINK} apply-groups-except A`, 1],
    [
      'groups that apply each other',
      `${GROUP('A', 50)}\nset groups A apply-groups B\nset groups B apply-groups A\nset apply-groups B\n${LINK}`,
      50,
    ],
    ['an entry that only a group has', `set groups A ${OSPF} ge-0/0/0.0 metric 9\nset apply-groups A`, 9],
  ])('%s', (_, text, cost) => {
    expect(interfaceOf(parse(form(configWith(text))), 'ge-0/0/0.0').ospf).toMatchObject({
      cost,
      costGuessed: false,
      area: 0,
    });
  });

  test.each([
    ['no entry', '', undefined],
    ['a wildcard group creates none', `${GROUP('A', 5)}\nset apply-groups A\nset ${OSPF} lo0.0`, undefined],
    ['a deactivated entry', `${LINK} metric 20\ndeactivate ${OSPF} ge-0/0/0.0`, 'its OSPF entry is deactivated'],
    ['a deactivated area', `${LINK}\ndeactivate protocols ospf area 0.0.0.0`, 'its OSPF entry is deactivated'],
    ['deactivated protocols', `${LINK}\ndeactivate protocols`, 'its OSPF entry is deactivated'],
    ['a disabled entry beside interface all', `set ${OSPF} all\n${LINK} disable`, 'its OSPF entry is disabled'],
    ['OSPF disabled', `${LINK}\nset protocols ospf disable`, 'OSPF is disabled'],
    ['a routing instance', `set ${OSPF} all\nset routing-instances V interface ge-0/0/0.0`, undefined],
  ])('not in OSPF: %s', (_, text, reason) => {
    const { ospf, ospfOff } = interfaceOf(parse(form(configWith(text))), 'ge-0/0/0.0');
    expect([ospf, ospfOff]).toEqual([null, reason]);
  });

  test.each([
    'set interfaces ge-0/0/0 disable',
    'set interfaces ge-0/0/0 unit 0 disable',
    'deactivate interfaces ge-0/0/0',
    'deactivate interfaces ge-0/0/0 unit 0 family inet',
    'set interfaces interface-range spare member "ge-0/0/[0-3]"\nset interfaces interface-range spare disable',
  ])('down: %s', (text) => {
    const config = parse(form(configWith(`${text}\n${LINK}`)));
    expect(interfaceOf(config, 'ge-0/0/0.0')).toMatchObject({ up: false, addresses: ['10.0.0.0/31'] });
    expect(interfaceOf(config, 'ge-0/0/9.0').up).toBe(true);
  });

  test('bundles, subinterfaces, unnumbered links and unknown speeds', () => {
    const config = parse(
      form(
        configWith(`
        set interfaces xe-1/0/0 gigether-options 802.3ad ae0
        set interfaces xe-1/0/1 gigether-options 802.3ad ae0
        set interfaces xe-1/0/2 gigether-options 802.3ad ae0
        set interfaces xe-1/0/2 disable
        set interfaces ae0 unit 7 family inet unnumbered-address lo0.0
        set interfaces et-2/0/0 unit 0 family inet address 10.0.1.0/31
        set protocols ospf area 0.0.1.0 interface all interface-type p2p
        ${REFERENCE}`),
      ),
    );
    expect(interfaceOf(config, 'ae0.7')).toMatchObject({
      bandwidth: 20_000,
      unnumbered: 'lo0.0',
      ospf: { cost: 5, area: 256, pointToPoint: true },
    });
    expect(interfaceOf(config, 'et-2/0/0.0')).toMatchObject({ bandwidth: null, ospf: { costGuessed: true } });
    expect(interfaceOf(config, 'lo0.0')).toMatchObject({ kind: 'loopback', ospf: { cost: 0 } });
  });

  test.each([
    ['the lowest', 'address 9.9.9.9/24', ['9.9.9.9/24', '10.0.0.0/31']],
    ['the one marked', 'address 192.0.2.9/24 primary', ['192.0.2.9/24', '10.0.0.0/31']],
    ['not the last', 'address 192.0.2.9/24', ['10.0.0.0/31', '192.0.2.9/24']],
  ])('the primary address is %s', (_, more, addresses) => {
    const config = parse(form(configWith(`set interfaces ge-0/0/0 unit 0 family inet ${more}`)));
    expect(interfaceOf(config, 'ge-0/0/0.0').addresses).toEqual(addresses);
  });

  test.each([
    ['set protocols ospf overload', true],
    ['set protocols ospf topology default overload', true],
    ['set protocols ospf overload timeout 300', false],
    ['set protocols ospf overload\ndeactivate protocols ospf overload', false],
  ])('overload: %s', (text, overloaded) => {
    expect(parse(form(configWith(`${text}\n${LINK}`))).facts.processes).toMatchObject([{ overloaded }]);
  });

  test('topologies, and what the model cannot see', () => {
    const { facts } = parse(
      form(
        configWith(`
        set routing-options topologies family inet topology idle
        set routing-options static route 0.0.0.0/0 discard
        set protocols ospf topology video topology-id 40
        set protocols ospf topology ipv4-multicast
        set protocols ospf export DEFAULT
        ${LINK} metric 4
        ${LINK} topology ipv4-multicast disable
        set protocols ospf area 0.0.0.1 stub
        set protocols bgp group core type internal
        set protocols mpls label-switched-path east to 10.255.0.2
        set protocols ldp interface all
        deactivate protocols ldp`),
      ),
    );
    expect(facts.topologies.map(({ name, mtId }) => [name, mtId])).toEqual([
      ['idle', null],
      ['video', 40],
      ['ipv4-multicast', 1],
    ]);
    expect([...facts.interfaces[0].ospf.topologyCosts]).toEqual([['video', 4]]);
    expect(facts.findings.map(({ kind }) => kind).sort()).toEqual([
      'bgp',
      'default-route',
      'redistribution',
      'static',
      'stub-area',
      'te-tunnel',
    ]);
  });
});

const SET = configWith(`${LINK} metric 20`);
const CURLY = toCurly(SET);
const inOspf = (body) => `${toCurly(PORTS)}protocols { ospf { area 0 {\n${body}\n} } }\n`;

test.each([
  ['CRLF', CURLY.replaceAll('\n', '\r\n')],
  ['CR alone', SET.replaceAll('\n', '\r')],
  ['a byte-order mark', `\ufeff${SET}`],
  ['no last newline', SET.trimEnd()],
  ['all on one line', CURLY.replaceAll('\n', ' ')],
  [
    'Latin-1 and punctuation in a description',
    `set interfaces ge-0/0/0 description "Li\xe8ge; {1} \\"# /* [x"\n${SET}`,
  ],
  ['the same in curly form', `interfaces { ge-0/0/0 { description "## a; } \\"b\\" \\\\"; } }\n${CURLY}`],
  ['a string of several lines', `set system login message "keep\nout"\n${SET}`],
  [
    'both kinds of comment',
    inOspf('/* was: metric 5; }\n*/ interface ge-0/0/0.0 { # metric 6; }\n metric 20; ## "x\n}'),
  ],
  ['a wrapped list', `${CURLY}policy-options { community c members [ 1:1\n 1:2 ]; }`],
  [
    'stacked tags',
    inOspf('replace: protect: interface ge-0/0/0.0 { metric 20; replace: inactive: topology default metric 5; }'),
  ],
  ['a one-line default topology', inOspf('interface ge-0/0/0.0 { metric 5; topology default metric 20; }')],
  ['statements run together', `${PORTS}${LINK} interface-type p2p metric 20 hello-interval 2\n`],
  ['a value set twice', `${PORTS}${LINK} metric 5\n${LINK} metric 20\n`],
  ['prompts', `\n{master}\nops@r1-re0> show configuration | display set | no-more\n${SET}\n{master}\nops@r1-re0> `],
  ['configuration mode', `[edit]\nops@r1# show\n## Last changed: today\n${CURLY}\n[edit]\nops@r1# `],
  ['a pager', SET.replace('set protocols', '---(more 45%)---\r                    \rset protocols')],
  ['a pager in curly form', CURLY.replace(/^ +metric/m, '---(more)---\r     \r\x1b[K$&')],
  [
    'a RANCID header',
    `#RANCID-CONTENT-TYPE: juniper\n#\n# r1> show chassis hardware\n# Chassis {MX480\n${CURLY}snmp {\n#  community <removed>;\n}\n`,
  ],
  [
    'an Oxidized header',
    `# Hostname: r1\n# Model: mx204 "x\n${CURLY}snmp { community <configuration removed> { view all; } }\n`,
  ],
])('reads through %s', (_, text) => {
  expect(junos.recognises(text.replace('\ufeff', ''))).toBe(true);
  const config = parse(text);
  expect(interfaceOf(config, 'ge-0/0/0.0').ospf.cost).toBe(20);
  expect(config.text).toBe(text);
});

test.each([
  ['an empty file', '\n# nothing\n', 1, 'This file holds no config'],
  ['a CLI error', 'ops@r1> show configuration\nerror: permission denied: configuration\n', 2, 'an error from the CLI'],
  ['a CLI error after statements', `${SET}error: timeout\n`, 7, 'an error from the CLI'],
  ['an unclosed block', 'system {\n  host-name r1;\n}\ninterfaces {\n', 4, '"{" is never closed'],
  ['a missing start', '  metric 5;\n}\n', 2, 'closes nothing'],
  ['a lost semicolon', 'system {\n host-name r1\n domain-name x;\n}', 2, 'has no ";"'],
  ['an unclosed quote', `${SET}set system login message "hunter2\n`, 7, 'quote is never closed'],
  ['a lost quote', `set system location building "a\n${SET}set snmp contact b"\n`, 1, 'quote is never closed'],
  ['an unclosed comment', 'system {\n/* hunter2\n}\n', 2, 'comment is never closed'],
  ['an unclosed list', `${PORTS}set apply-groups [ a\n`, 6, 'list is never closed'],
  ['a line cut before its value', `${PORTS}${LINK} metric`, 6, '"metric" needs one number from 1 to 65535'],
  ['a line cut in a keyword', `${PORTS}${LINK} met`, 6, 'cut short'],
  ['a line cut in a name', `${PORTS}set ${OSPF} ge-0/`, 6, 'not an interface name'],
  ['a line cut in an address', 'set interfaces ge-0/0/0 unit 0 family inet address 10.0', 1, 'not an IPv4 address'],
  ['abbreviations', `${PORTS}set prot ospf area 0 interface ge-0/0/0.0\n`, 6, 'cut short'],
  ['a metric out of range', `${PORTS}${LINK} metric 65536\n`, 6, '"metric" needs one number'],
  [
    'a metric where Junos takes none',
    `${SET}set protocols ospf topology default metric 30\n`,
    7,
    'belongs under an interface',
  ],
  ['an area out of range', `${PORTS}set protocols ospf area 0.0.0.256 interface lo0.0\n`, 6, 'not an OSPF area'],
  ['a script', `${SET}delete ${OSPF} ge-0/0/0.0\n`, 7, '"delete" edits a config'],
  ['both forms in one file', `${SET}${CURLY}`, 7, 'not a "set" statement'],
  ['filtered output', `ops@r1> show configuration | display set | match ospf\n${SET}`, 1, 'only a part'],
  ['one section of a config', 'ospf {\n area 0.0.0.0 { interface lo0.0; }\n}\n', 1, 'not a whole Junos config'],
  ['a hidden section', `${toCurly(PORTS)}protocols { /* ACCESS-DENIED */ };\n`, 34, 'The router hid this section'],
  ['a hidden line with no words', `${SET}; /* OMITTED */\n`, 7, 'not a "set" statement'],
  ['a missing group', `${SET}set apply-groups hunter2\n`, 7, 'does not define'],
  [
    'a conditional group',
    `${SET}set groups A when model mx480\n${GROUP('A', 5)}\nset apply-groups A\n`,
    7,
    'under a condition',
  ],
  ['XML', '<rpc-reply>\n<configuration/>', 1, 'XML or JSON'],
  ['VyOS', "set interfaces ethernet eth0 address '10.0.0.1/24'\n", 1, 'VyOS'],
  ['binary bytes', `${SET}set \x00hunter2\n`, 7, 'control character'],
  ['endless nesting', 'a {\n'.repeat(5000), 201, 'too long'],
])('refuses %s', (_, text, line, message) => {
  let fault;
  try {
    parse(text);
  } catch (caught) {
    fault = caught;
  }
  expect(fault).toBeInstanceOf(InputError);
  expect(fault.diagnostics).toMatchObject([
    { position: { file: 'r1.conf', line }, message: expect.stringContaining(message) },
  ]);
  expect(JSON.stringify(fault.diagnostics)).not.toContain('hunter2');
});

test.each([
  'hostname r1\ninterface Gi0/1\n ip ospf cost 5\nroute-map x permit 10\n set metric 5\nend\n',
  'router id 10.0.0.1;\nprotocol ospf v2 {\n area 0 {\n interface "eth0" { cost 5; };\n };\n}\n',
])('does not take another platform for Junos', (text) => {
  expect(junos.recognises(text)).toBe(false);
});

test.each([
  ['ge-0/0/0', 'ge-0/0/0.0'],
  ['XE-1/2/3:1.100', 'xe-1/2/3:1.100'],
  ['ae12', 'ae12.0'],
  ['irb.20', 'irb.20'],
  ['Gi0/1', undefined],
  ['eth0', undefined],
  ['all', undefined],
  ['ge-0/0/0.0 disable', undefined],
  ['ge-0/0/0\ndelete system', undefined],
])('spells %j as %s', (name, spelt) => {
  expect(junos.spellInterface(name).name).toBe(spelt);
});
