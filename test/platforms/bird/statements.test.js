import { expect, test } from 'vitest';
import { bird } from '../../../src/platforms/bird/index.ts';
import { loadTemplates } from '../../../src/platforms/load-templates.ts';
import { SECRET, targetOf } from '../../support/bird.js';

const templates = loadTemplates();

/** Each part is on a line of its own: the kernel protocol on 3, OSPF on 5, its area on 7 and the link on 8. */
function config({ kernel = 'ipv4 { export all; };', ospf = '', area = '', link = '', listed = '', other = '' }) {
  return bird.parse(
    'r.conf',
    `#mtrgen interface eth1 ${listed}
#mtrgen owned
protocol kernel { ${kernel} }
protocol ospf v2 {
${ospf}
area 0 {
${area}
interface "eth1" { ${link} };
interface "lan0" { ${other} }; }; }
`,
  );
}

const findings = (parts, target = targetOf({ eth1: [1, 1] })) =>
  bird.change(config(parts), target, templates).diagnostics;
const linkOf = (parts) => config(parts).facts.interfaces[0];

test('says nothing of the usual statements, or of an interface that is not planned', () => {
  const parts = {
    kernel: 'persist; learn; scan time 20; merge paths on; ipv4 { import filter own; export all; };',
    ospf: 'tick 2; rfc1583compat yes; graceful restart aware; ipv4 { import all; export filter own; };',
    area: 'stubnet 192.0.2.0/24;',
    link: `type ptp; bfd; check link; ttl security tx only; authentication simple; password "${SECRET}";`,
    other: 'tx dscp 8; novelty on;',
  };
  expect(findings(parts)).toEqual([]);
});

test.each([
  [{ link: `novelty "${SECRET}";` }, 8, '"novelty" on eth1'],
  [{ link: 'tx dscp 8;' }, 8, '"tx dscp" on eth1'],
  [{ area: 'novelty 3;' }, 7, '"novelty" on the OSPF area'],
  [{ ospf: 'vpn pe;' }, 5, '"vpn pe"'],
  [{ ospf: 'ipv4 { import where net.len < 32; };' }, 5, '"import where"'],
  [{ ospf: 'ipv4 { preference 90; };' }, 5, '"preference"'],
  [{ kernel: 'ipv4 { export filter { if net.len = 32 then reject; accept; }; };' }, 3, '"export filter"'],
  [{ kernel: 'ipv4 { export all; export limit 100; };' }, 3, '"export limit"'],
  [{ kernel: 'kernel table 7; ipv4 { export all; };' }, 3, '"kernel table"'],
])('names %j with its line', (parts, line, words) => {
  const found = findings(parts);
  expect(found).toMatchObject([
    { severity: 'warning', code: 'unknown-statement', position: { line }, message: expect.stringContaining(words) },
  ]);
  expect(JSON.stringify(found)).not.toContain(SECRET);
});

test.each(['ipv4;', 'ipv4 { export none; };', 'disabled; ipv4 { export all; };', 'ipv4 { table t; export all; };'])(
  'warns that OSPF does not reach the kernel through { %s }',
  (kernel) => expect(findings({ kernel }).map(({ code }) => code)).toEqual(['bird-not-exported']),
);

test.each([
  ['', { hello: 10, dead: 40, authentication: 'none', areaType: 'normal', mtu: null }],
  ['hello 3; dead count 5;', { hello: 3, dead: 15 }],
  ['dead 7; dead count 5; authentication cryptographic;', { dead: 7, authentication: 'cryptographic' }],
  ['hello (1 + 2);', { hello: null, dead: null }],
  ['#authentication <removed>\n', { authentication: null }],
  ['authentication simple; password <secret hidden>\nhello 2;', { hello: 2, authentication: 'simple' }],
])('reads what an adjacency needs from %j', (link, expected) => {
  expect(linkOf({ link }).ospf.adjacency).toMatchObject(expected);
});

test('an area is a stub by "stub", and not by "stub cost"', () => {
  const types = ['stub;', 'stub cost 5;', 'stub; nssa;'].map((area) => linkOf({ area }).ospf.adjacency.areaType);
  expect(types).toEqual(['stub', 'normal', 'nssa']);
});

test("reads a peer, by which an entry's prefix fits too, and takes one in the same subnet for no peer", () => {
  const area = 'interface 10.9.0.2 { cost 4; };';
  expect(linkOf({ area, listed: '10.9.0.1/32 peer=10.9.0.2/32' })).toMatchObject({
    peer: '10.9.0.2',
    ospf: { cost: 4 },
  });
  const inSubnet = linkOf({ listed: '10.9.0.1/32 peer=10.9.0.2/30' });
  expect([inSubnet.addresses, inSubnet.peer]).toEqual([['10.9.0.1/30'], undefined]);
});

test("gives each address its own entry's cost, and will not edit another address's entry for a link", () => {
  const parts = { listed: '10.5.0.1/24 198.19.0.0/31', area: 'interface 10.5.0.0/24 { cost 500; };', link: 'cost 7;' };
  expect([...linkOf(parts).ospfByAddress.values()].map(({ cost }) => cost)).toEqual([500, 7]);
  expect(findings(parts)).toMatchObject([{ severity: 'error', code: 'bird-interface', position: { line: 7 } }]);
  const mended = { ...parts, area: `interface "eth1" 198.19.0.0/31 { cost 7; }; ${parts.area}` };
  const before = config(mended);
  const after = bird.apply(before, bird.change(before, targetOf({ eth1: [2, 3] }), templates).commands);
  expect([...after.facts.interfaces[0].ospfByAddress.values()].map(({ cost }) => cost)).toEqual([500, 3]);
});
