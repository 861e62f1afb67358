import { expect, test } from 'vitest';
import { bird } from '../../../src/platforms/bird/index.ts';
import { loadTemplates } from '../../../src/platforms/load-templates.ts';
import { BORDER, borderTarget, KINDS, routedConfig, routesTarget, SECRET, targetOf } from '../../support/bird.js';
import { project } from '../../support/project.js';

const templates = loadTemplates();
const read = (text) => bird.parse('r.conf', text);
const reach = (config, target, own = templates) => bird.apply(config, bird.change(config, target, own).commands);
const carrying = (parts, kinds = KINDS) => reach(read(routedConfig(parts)), routesTarget(kinds));
const leaving = (target) => ({ ...target, scope: { ...target.scope, routes: undefined } });
const SETS = [...Array(8).keys()].map((bits) => KINDS.filter((_, index) => bits & (1 << index)));
const { scope } = routesTarget([]);

/** Holds one step to the three laws, and gives the config after it. */
function step(before, target) {
  const change = bird.change(before, target, templates);
  const after = bird.apply(before, change.commands);
  expect(change.diagnostics.filter(({ code }) => code !== 'unknown-statement')).toEqual([]);
  expect(bird.change(after, target, templates).commands).toBe('');
  expect(bird.owned(bird.apply(after, change.undo), scope)).toEqual(bird.owned(before, scope));
  expect(JSON.stringify([change, bird.owned(after, scope), after.facts])).not.toContain(SECRET);
  return { after, restored: bird.apply(after, change.undo).text };
}

test('from each set of kinds to each other: the same text by any way, undone to the byte, with no secret', () => {
  const plain = carrying({}, []);
  const states = SETS.map((kinds) => reach(plain, routesTarget(kinds)));
  expect(new Set(states.map((state) => bird.owned(state, scope).join('\n'))).size).toBe(SETS.length);
  for (const before of states) {
    for (const [index, kinds] of SETS.entries()) {
      const { after, restored } = step(before, routesTarget(kinds));
      expect([after.text, restored]).toEqual([states[index].text, before.text]);
      expect([after.facts.routes.carried, after.facts.routes.owned ?? []]).toEqual([kinds, kinds]);
    }
  }
});

test.each(SETS.slice(1).map((kinds) => [kinds]))('%j goes with the topology, and survives a new name', (kinds) => {
  const before = carrying({}, kinds);
  const single = step(before, routesTarget(undefined, { topologies: 1 }));
  expect([single.after.text.includes('MTRGEN_'), single.restored]).toEqual([false, before.text]);
  const renamed = (routes) => ({ ...routesTarget(routes), high: { topology: 'gold', mtId: 40, dscp: [46], routes } });
  expect(step(before, renamed(undefined)).after.facts.routes.carried).toEqual([]);
  expect(step(before, renamed(kinds)).after.facts.routes.carried).toEqual(kinds);
});

test('kinds outside the scope, and all kinds before the topology stage, stay as they are and out of sight', () => {
  const [plain, full] = [carrying({}, []), carrying()];
  for (const target of [leaving(routesTarget([])), routesTarget([], { deploy: false })]) {
    expect(bird.change(full, target, templates).commands).toBe('');
  }
  expect(bird.change(plain, leaving(routesTarget(KINDS)), templates).commands).toBe('');
  expect(bird.owned(full, leaving(routesTarget([])).scope)).toEqual(bird.owned(plain, scope));
  const onlyBgp = { ...routesTarget([]), scope: { ...scope, routes: ['bgp'] } };
  expect(reach(full, onlyBgp).facts.routes.carried).toEqual(['static', 'external']);
  expect(full.facts.findings).toEqual(plain.facts.findings);
  expect(full.facts.routes).toMatchObject({ bgp: { length: 2 }, statics: { length: 2 } });
});

test('a new area leaves the routes in place', () => {
  const first = { ...targetOf({ eth1: [4, 10] }, { classify: false }), scope, high: routesTarget(['external']).high };
  const before = reach(read(BORDER.replace('v2 {', 'v2 { ipv4 { export all; };')), first);
  const { after } = step(before, borderTarget());
  expect([after.facts.routes.carried, after.text.includes('0.0.0.7')]).toEqual([['external'], true]);
});

test("the high table gets the operator's filters, preferences and ways of comparing paths", () => {
  const lines = bird.owned(carrying(), scope).map((line) => line.trim());
  expect(lines).toEqual(
    expect.arrayContaining([
      'merge paths yes limit 4;',
      'if source != RTS_STATIC || net.len < 32 then accept;',
      'merge external;',
      'preference 140;',
      'if net.len > 0 then accept;',
      'export filter int price; {',
      'price = 7;   if (proto = "mine" || proto = "MTRGEN_static1") then { ospf_metric2 = price; accept; } reject;',
      'route 10.1.0.0/16 recursive 198.18.0.9 { ospf_metric1 = COST; };',
      'if proto ~ "bgp1" then return false;',
      'deterministic med yes;',
    ]),
  );
  expect(lines.join()).not.toMatch(/10\.2\.0\.0|"inner"|large_community/);
});

test('a router writes only the kinds that it needs, and every router needs "external"', () => {
  const bare = bird.baseline(routesTarget([]));
  expect(reach(bare, routesTarget(['bgp', 'static'])).facts.routes).toBeUndefined();
  expect(reach(bare, routesTarget(KINDS)).facts.routes.carried).toEqual(['external']);
});

test('a recursive route that has changed is no longer carried, until the next plan', () => {
  const edited = read(carrying().text.replace('198.18.0.9', '198.18.0.8'));
  expect(edited.facts.routes).toMatchObject({ carried: ['bgp', 'external'], owned: KINDS });
  expect(step(edited, routesTarget(KINDS)).after.facts.routes.carried).toEqual(KINDS);
});

test('the self-session avoids a port of the operator, and never unmarks to a code point of the high class', () => {
  const target = routesTarget(['bgp']);
  const config = read(routedConfig({ inner: 'local port 979; ipv4;' }));
  const { text } = reach(config, { ...target, high: { ...target.high, dscp: [0, 46] } });
  expect(text).toMatch(/local 127\.49\.15\.1 port 980 .*ip dscp set 1\n/s);
});

test('a password or comment inside the block is named by its line, and quoted nowhere', () => {
  const edited = read(carrying().text.replace('passive yes;', `$& password "${SECRET}";\n# ${SECRET}`));
  const change = bird.change(edited, routesTarget([]), templates);
  expect(change.diagnostics.filter(({ code }) => code === 'bird-line-lost')).toHaveLength(2);
  expect(JSON.stringify([change, bird.owned(edited, scope)])).not.toContain(SECRET);
});

test('the intended config has the routes, and none of what only the rest of the router defines', () => {
  const text = bird.render(routesTarget(KINDS), templates, read(routedConfig()));
  expect(read(text).facts.routes.owned).toEqual(KINDS);
  expect(text).toContain('route 10.1.0.0/16 recursive 198.18.0.9;');
  expect(text).not.toContain('COST');
  const target = routesTarget(['external']);
  expect(bird.change(read(bird.render(target, templates)), target, templates).commands).toBe('');
});

test("a template of the operator's reaches the change, comments aside", () => {
  const own = loadTemplates(
    project({ 'bird/routes.hbs': '#mtrgen routes {{kinds}}\n# Ours.\n\nprotocol pipe MTRGEN_x { }\n' }),
  );
  const after = reach(read(routedConfig()), routesTarget(KINDS), own);
  expect(after.text).toContain('#mtrgen routes bgp static external\nprotocol pipe MTRGEN_x { }\n#mtrgen end routes');
  expect(bird.change(after, routesTarget(KINDS), own).commands).toBe('');
  expect(after.facts.routes.carried).toEqual(['external']);
});

const second = (body) => `protocol bgp { local as 64500; neighbor 198.18.0.3 as 64500; ${body} }`;

const TAGGING = { top: 'attribute int installed;', kernel: 'ipv4 { export where defined(installed); };' };

test.each([
  ['an included file', { end: 'include "peers.conf";' }, 17, {}],
  ['already uses MTRGEN_routes', { end: 'protocol pipe { table master4; peer table MTRGEN_routes; }' }, 17, {}],
  ['no kernel protocol exports', { kernel: 'ipv4;' }, 7, {}],
  ['looks its next hops up', { top: 'ipv4 table t;', inner: 'ipv4 { igp table t; };' }, 9, { inner: 'ipv4;' }],
  ['IPv6 next hops', { inner: 'ipv4 { extended next hop; };' }, 9, {}],
  [
    'sets the next hop',
    { top: 'function f() { gw = 192.0.2.1; }', inner: 'ipv4 { import filter { f(); accept; }; };' },
    9,
    { inner: 'ipv4 { import filter { if gw = 192.0.2.1 then reject; accept; }; };' },
  ],
  [
    'compares paths otherwise',
    { end: second('ipv4;') },
    17,
    { end: second('deterministic med on; igp metric; ipv4;') },
  ],
  [
    'recursive route',
    { top: 'ipv4 table t;', statics: 'ipv4; igp table t; route 10.0.0.0/8 recursive 10.1.1.1;' },
    8,
    {},
  ],
  [
    'tests "proto"',
    { kernel: 'ipv4 { export where proto !~ "in*"; };' },
    7,
    { kernel: 'ipv4 { export where proto != "bgp1"; };' },
  ],
  [
    'tests "proto"',
    { top: 'function f() { return proto = "core"; }', kernel: 'ipv4 { export where f(); };' },
    7,
    { kernel: 'ipv4 { export where proto = "core"; };' },
  ],
  [
    'the next hop of reflected routes',
    { end: second('deterministic med; rr client; ipv4;') },
    9,
    { end: second('rr client; ipv4;'), inner: 'ipv4 { next hop self ebgp; export all; };' },
  ],
  [
    'the attribute installed',
    { ...TAGGING, inner: 'ipv4 { import filter { installed = 1; accept; }; };' },
    7,
    { ...TAGGING, statics: 'ipv4; route 10.2.0.0/16 blackhole { installed = 1; };' },
  ],
  ['krt_realm', { kernel: 'ipv4 { export filter { krt_realm = 1; accept; }; };' }, 7, {}],
  [
    'comes after OSPF',
    { kernel: 'ipv4 { export where net !~ LATE; };', end: 'define LATE = [ 10.0.0.0/8 ];' },
    17,
    { kernel: 'ipv4 { export where net !~ LATE; };', top: 'define LATE = [ 10.0.0.0/8 ];' },
  ],
])('stops at "%s", but only for routes, and not once it is mended', (message, parts, line, mended) => {
  const errors = (given, kinds) =>
    bird
      .change(read(routedConfig(given)), routesTarget(kinds), templates)
      .diagnostics.filter(({ severity }) => severity === 'error');
  expect(errors(parts, KINDS)).toMatchObject([
    { code: 'bird-routes', position: { line }, message: expect.stringContaining(message) },
  ]);
  expect([errors(parts, []), errors(mended, KINDS)]).toEqual([[], []]);
});

test('sessions that may be in an included file stop the plan, although none is in sight', () => {
  const config = read(routedConfig({ end: 'include "peers.conf";' }).replace(/^protocol bgp.*\n/gm, ''));
  expect(bird.change(config, routesTarget(['bgp']), templates)).toMatchObject({
    commands: '',
    diagnostics: { 0: { code: 'bird-routes' } },
  });
});

test('a kernel filter that names an OSPF protocol with no channel passes the high routes too', () => {
  const config = read(routedConfig({ ospf: '', kernel: 'ipv4 { export where proto = "core"; };' }));
  const { commands, diagnostics } = bird.change(config, routesTarget(KINDS), templates);
  expect(commands).toContain('if (proto = "core" || proto = "MTRGEN_high") then accept;');
  expect(diagnostics).toMatchObject([{ message: expect.stringMatching(/on their way to the kernel$/) }]);
});

test('warns of a multihop eBGP peer, unless a static route leads to it', () => {
  const end =
    'protocol bgp { local as 64500; neighbor 203.0.113.1 as 64502; multihop; ipv4 { import all; export none; }; }';
  const codes = (parts) =>
    bird.change(read(routedConfig(parts)), routesTarget(KINDS), templates).diagnostics.map(({ code }) => code);
  expect(codes({ end }).filter((code) => code !== 'unknown-statement')).toEqual(['bird-multihop']);
  expect(codes({ end, statics: 'ipv4; route 203.0.113.1/32 via 192.0.2.1;' })).not.toContain('bird-multihop');
});
