import { describe, expect, test } from 'vitest';
import { InputError } from '../../../src/network/diagnostics.ts';
import { Random } from '../../../src/network/random.ts';
import { bird } from '../../../src/platforms/bird/index.ts';
import { loadTemplates } from '../../../src/platforms/load-templates.ts';
import { randomConfig, SECRET, targetOf } from '../../support/bird.js';

const LISTED =
  '#mtrgen interface eth1 10.0.0.0/31\n#mtrgen interface eth2 speed=1000 10.0.1.0/31\n#mtrgen interface eth10 down\n';
const ospf = (area, protocol = '') => `protocol ospf v2 {\n${protocol}\narea 0 {\n${area}\n};\n}\n`;
const costsOf = ({ facts }) =>
  Object.fromEntries(facts.interfaces.flatMap(({ name, ospf }) => (ospf ? [[name, ospf.cost]] : [])));

describe('costs in force', () => {
  test.each([
    ['the default', ospf('interface "eth1";'), { eth1: 10 }],
    ['after a time format', `timeformat protocol iso long;\n${ospf('interface "eth1";')}`, { eth1: 10 }],
    ['the last of two', ospf('interface "eth1" { cost 3; cost 4; };'), { eth1: 4 }],
    ['a defined name', `define A = 0x10; define B = A;\n${ospf('interface "eth1" { cost B; };')}`, { eth1: 16 }],
    [
      'not from comments or strings',
      ospf('interface "eth1" { /* cost 1; } */ password "}; cost 2; #"; cost 5; # cost 3;\n};'),
      { eth1: 5 },
    ],
    [
      'the first entry that fits',
      LISTED + ospf('interface "eth?" { cost 2; }; interface "eth1", "eth10" { cost 3; };'),
      { eth1: 2, eth2: 2, eth10: 3 },
    ],
    ['a negated pattern', LISTED + ospf('interface -"eth1", "-eth10", "*" { cost 2; };'), { eth2: 2 }],
    [
      'by address',
      LISTED + ospf('interface 10.0.1.0/24 { cost 2; }; interface "eth*" 10.0.0.0/8 { cost 3; };'),
      { eth1: 3, eth2: 2 },
    ],
    [
      'not from OSPFv3',
      `protocol ospf v3 { area 0 { interface "eth1" { cost 9; }; }; }\n${ospf('interface "eth1" { cost 2; };')}`,
      { eth1: 2 },
    ],
    [
      'not from a disabled protocol',
      ospf('interface "eth1" { cost 9; };', 'disabled;') + ospf('interface "eth1" { cost 2; };'),
      { eth1: 2 },
    ],
    [
      'not from a VRF',
      ospf('interface "eth1" { cost 9; };', 'vrf "red";') + ospf('interface "eth1" { cost 2; };'),
      { eth1: 2 },
    ],
    [
      'after a function with variables',
      `function f(int a)\nint b;\nprefix set c;\n{ c = [ 10.0.0.0/8{9,24} ]; return a; }\n${ospf('interface "eth1";')}`,
      { eth1: 10 },
    ],
  ])('%s', (_, text, costs) => {
    expect(bird.recognises(text)).toBe(true);
    expect(costsOf(bird.parse('r.conf', text))).toEqual(costs);
  });

  test('an interface behind a wildcard is assumed only if the file lists none', () => {
    const text = ospf('interface "eth*" { cost 7; };');
    expect(costsOf(bird.assumeInterfaces(bird.parse('r.conf', text), ['eth5', 'wan0']))).toEqual({ eth5: 7 });
    expect(costsOf(bird.assumeInterfaces(bird.parse('r.conf', LISTED + text), ['eth5']))).toEqual({
      eth1: 7,
      eth2: 7,
      eth10: 7,
    });
  });
});

test('reads the router, its interfaces and what the model cannot see', () => {
  const text = `${LISTED}router id 10.255.0.1;
protocol bgp up { neighbor 192.0.2.1 as 64500; }
protocol static { ipv4; route 0.0.0.0/0 via 192.0.2.1; }
protocol ospf { ecmp no; stub router yes; ipv4 { export all; };
  area 256 { networks { 10.0.0.0/8; }; stub no; interface "eth1" { type ptp; }; interface "eth2" { stub; }; }; }`;
  const { facts } = bird.parse('r.conf', text);
  expect(facts.processes).toMatchObject([{ id: null, routerId: '10.255.0.1', overloaded: true, maxPaths: 1 }]);
  expect(facts.interfaces).toMatchObject([
    { name: 'eth1', addresses: ['10.0.0.0/31'], ospf: { area: 256, passive: false, pointToPoint: true } },
    { name: 'eth2', bandwidth: 1000, ospf: { passive: true } },
    { name: 'eth10', up: false, ospf: null },
  ]);
  expect(facts.findings.map(({ kind, position }) => `${kind} ${position.line}`)).toEqual([
    'bgp 5',
    'static 6',
    'redistribution 7',
    'summary 8',
  ]);
});

test.each([
  [`protocol device { }\r# OSPF\r${ospf('')}`, 'r.conf:1: A line ends in a bare carriage return'],
  [ospf('interface "eth1" { cost 10; };', 'import all;'), 'r.conf:2: This is BIRD 1 syntax'],
  ['protocol ospf {\narea 0 {\ninterface "eth1" { cost 1', 'r.conf:3: This block never ends'],
  [`#mtrgen backup\n${ospf('')}`, 'r.conf:1: This backup is cut short: its last line is missing'],
  [`${ospf('')}}`, 'r.conf:7: This brace closes nothing'],
  [ospf(`interface "eth1" { password "${SECRET}; };`), 'r.conf:4: This string is never closed'],
  [`/* old\n${ospf('')}`, 'r.conf:1: This comment is never closed'],
  [ospf('interface "eth1" { cost (2 * 5); };'), 'r.conf:4: The cost is not a number from 1 to 65535'],
  [ospf('interface "eth1" { cost 65536; };'), 'r.conf:4: The cost is not a number from 1 to 65535'],
  [ospf('interface "eth1" { hello 5 cost 7; };'), 'r.conf:4: This is no OSPF interface statement that mtrgen knows'],
  [ospf('interface "eth1" { --More-- cost 7; };'), 'r.conf:4: This is no OSPF interface statement that mtrgen knows'],
  [ospf('include "links.conf";'), 'r.conf:4: OSPF settings are in an included file'],
  [
    'protocol device { }\ninclude "/etc/bird/mtrgen.conf";',
    'r.conf:2: OSPF is in mtrgen.conf, which this file only includes',
  ],
  [
    ospf('interface 10.0.0.0/8;'),
    'r.conf:4: OSPF interfaces are chosen by address, and the file does not list the addresses',
  ],
  [ospf('') + ospf(''), 'r.conf:7: Which of these OSPFv2 protocols carries the backbone is unclear'],
  [`$ cat bird.conf\n${ospf('')}`, 'r.conf:1: This is no BIRD 2 statement'],
  [`${ospf('')}#mtrgen begin queue\n`, 'r.conf:7: The "queue" block has no "#mtrgen end queue" line'],
  [
    `${ospf('')}#mtrgen begin topology\n#mtrgen end topology\n`,
    'r.conf:7: MTRGEN_high is disabled, or its block is damaged',
  ],
  [`#mtrgen interface eth1 10.0.0.256/31\n${ospf('')}`, 'r.conf:1: This interface line cannot be read'],
])('refuses %j', (text, message) => {
  expect(() => bird.parse('r.conf', text)).toThrow(expect.objectContaining({ name: 'InputError', message }));
});

test('does not take Junos or IOS for BIRD', () => {
  expect(bird.recognises('policy-options {\n    protocol static {\n    }\n}\n')).toBe(false);
  expect(bird.recognises('hostname r1\nrouter ospf 1\n network 10.0.0.0 0.0.0.255 area 0\nend\n')).toBe(false);
});

test('a damaged config gives a plan that holds, or a located error with no secret', () => {
  const templates = loadTemplates();
  const target = targetOf({ eth1: [3, 7], eth2: [4, 8] });
  const read = (text) => bird.assumeInterfaces(bird.parse('r.conf', text), ['eth1', 'eth2']);
  const scraps = [
    '{',
    '}',
    ';',
    '"',
    '#',
    '/*',
    '[',
    '\0',
    '\n',
    ',',
    '-',
    '*',
    'cost',
    ' 99999 ',
    'area 1 {',
    '\n#mtrgen end queue\n',
  ];
  const outcomes = { read: 0, refused: 0 };
  for (let seed = 0; seed < 2000; seed++) {
    const random = new Random(seed);
    let text = random.below(3) ? randomConfig(seed) : bird.render({ ...target, provision: seed % 2 === 0 }, templates);
    for (let edits = 1 + random.below(3); edits > 0; edits--) {
      const at = random.below(text.length);
      text =
        text.slice(0, at) +
        (scraps[random.below(2 * scraps.length)] ?? '') +
        text.slice(at + [0, 1, 9, 9999][random.below(4)]);
    }
    let config;
    try {
      config = read(text);
    } catch (cause) {
      expect(cause, `seed ${seed}`).toBeInstanceOf(InputError);
      expect(cause.diagnostics[0].position.line).toBeGreaterThan(0);
      expect(JSON.stringify(cause.diagnostics)).not.toContain(SECRET);
      outcomes.refused++;
      continue;
    }
    outcomes.read++;
    const change = bird.change(config, target, templates);
    expect(JSON.stringify([change, bird.owned(config, target.scope), config.facts])).not.toContain(SECRET);
    if (change.commands && seed % 4 === 0)
      expect(costsOf(bird.apply(config, change.commands)), `seed ${seed}`).toMatchObject({ eth1: 7, eth2: 8 });
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(200);
});
