import { expect, test } from 'vitest';
import { bird } from '../../../src/platforms/bird/index.ts';
import { loadTemplates } from '../../../src/platforms/load-templates.ts';
import { BORDER, borderTarget, SECRET, targetOf } from '../../support/bird.js';
import { project } from '../../support/project.js';

const templates = loadTemplates();
const read = (text) => bird.assumeInterfaces(bird.parse('r.conf', text), ['eth1', 'eth2', 'edge0']);
const reach = (config, target) => bird.apply(config, bird.change(config, target, templates).commands);
const highOf = ({ text }) => /^protocol ospf v2 MTRGEN_high.*?^}/ms.exec(text)[0];

test.each([
  ['stub;', { type: 'stub', summaries: false, defaultCost: 1000 }],
  ['stub yes; summary; stub cost 7;', { type: 'stub', summaries: true, defaultCost: 7 }],
  ['stub; default cost (4 + 5);', { defaultCost: null, filter: { line: 2 } }],
  ['nssa; default cost 9;', { type: 'nssa', summaries: false, defaultCost: 9 }],
  ['nssa; summary yes; default cost 9;', { type: 'nssa', summaries: true, defaultCost: null }],
  ['nssa; summary yes; default nssa; default cost2 9;', { type: 'nssa', summaries: true, defaultCost: 9 }],
  [
    'networks { 10.1.0.0/16; 10.2.0.0/16 hidden; }; external { 10.3.0.0/16; };',
    { type: 'normal', ranges: [{ prefix: '10.1.0.0/16' }, { prefix: '10.2.0.0/16', hidden: true }] },
  ],
])('reads an area with %s', (settings, expected) => {
  const { facts } = read(`protocol ospf { area 0 { interface "eth1"; };\narea 5 { ${settings} interface "eth2"; }; }`);
  expect(facts.processes[0].areas).toMatchObject([{ area: 5, position: { line: 2 }, ...expected }]);
});

test('reads point-to-multipoint, and a router that is never the designated one', () => {
  const { facts } = read('protocol ospf { area 0 { interface "eth1" { type ptmp; priority 0; }; }; }');
  expect(facts.interfaces[0].ospf).toMatchObject({ multipoint: true, adjacency: { ineligible: true } });
});

test("the high instance mirrors the planned areas in the operator's order, with their types, networks and LANs", () => {
  const change = bird.change(read(BORDER), borderTarget(), templates);
  const after = bird.apply(read(BORDER), change.commands);
  expect(highOf(after)).toContain(`  area 0.0.0.7 {
    stub yes;
    summary no;
    default cost 25;
    networks { 10.7.0.0/16; };
    interface "eth2" { priority 3; password "${SECRET}"; cost 6; };
    stubnet 10.7.9.0/24;
  };
  area 0.0.0.0 {
    interface "eth1" { type ptp; cost 4; };
    interface "lo", "eth*" { stub yes; };
  };
}`);
  expect(after.text).toContain('lookup main suppress_prefixlength 0');
  expect(bird.change(after, borderTarget(), templates).commands).toBe('');
  expect(bird.apply(after, change.undo).text).toBe(BORDER);
});

test('a router deployed in one area gains another, follows a new default cost, and goes back to one topology', () => {
  let config = reach(read(BORDER), targetOf({ eth1: [4, 10] }, { classify: false }));
  expect(highOf(config)).not.toContain('0.0.0.7');
  const single = { ...borderTarget(), topologies: 1 };
  for (const [target, edit] of [[borderTarget()], [borderTarget(), 'default cost 30;'], [single]]) {
    const before = edit ? read(config.text.replace('default cost 25;', edit)) : config;
    const change = bird.change(before, target, templates);
    config = bird.apply(before, change.commands);
    if (edit) expect(bird.owned(config, target.scope).join()).toContain(`area 0.0.0.7 { ${edit} };`);
    expect(bird.owned(config, target.scope)).not.toEqual(bird.owned(before, target.scope));
    expect(bird.owned(bird.apply(config, change.undo), target.scope)).toEqual(bird.owned(before, target.scope));
    expect(bird.change(config, target, templates).commands).toBe('');
    expect(JSON.stringify(change)).not.toContain(SECRET);
  }
  expect(config.text).not.toMatch(/MTRGEN_|#ip rule/);
});

test.each([false, true])('the intended config of a border router is what the change reaches (new: %s)', (provision) => {
  const target = { ...borderTarget(), provision };
  const rendered = bird.parse('r.conf', bird.render(target, templates));
  expect(bird.owned(rendered, target.scope)).toEqual(bird.owned(reach(bird.baseline(target), target), target.scope));
  expect(bird.change(rendered, target, templates).commands).toBe('');
  expect(rendered.facts.processes[0].areas).toMatchObject([{ area: 7, summaries: false, defaultCost: 25 }]);
  expect(rendered.facts.interfaces.map(({ ospf }) => ospf && [ospf.area, ospf.pointToPoint])).toEqual([
    [0, false],
    [0, true],
    [7, false],
    null,
  ]);
});

test("the rules for a stub area's default route test the bit that the operator's template chose", () => {
  const own = loadTemplates(
    project({ 'bird/forwarding.hbs': '#ip rule add priority 32700 fwmark 0x8/0x8 lookup 4915\n' }),
  );
  expect(bird.change(read(BORDER), borderTarget(), own).commands.match(/fwmark \S+/g)).toEqual(
    Array(3).fill('fwmark 0x8/0x8'),
  );
});

test('a template that knows only one area stops a plan of several', () => {
  const old = '#mtrgen topology {{high.topology}}\nprotocol ospf v2 MTRGEN_high { area {{area}} { }; }\n';
  const own = loadTemplates(project({ 'bird/topology.hbs': old }));
  expect(bird.change(read(BORDER), borderTarget(), own).diagnostics).toMatchObject([{ code: 'template' }]);
});
