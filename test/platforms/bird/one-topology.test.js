import { expect, test } from 'vitest';
import { bird } from '../../../src/platforms/bird/index.ts';
import { loadTemplates } from '../../../src/platforms/load-templates.ts';
import { randomConfig, SECRET, targetOf } from '../../support/bird.js';

const templates = loadTemplates();
const read = (text) => bird.assumeInterfaces(bird.parse('r.conf', text), ['eth1', 'eth2', 'edge0']);
const reach = (config, target) => bird.apply(config, bird.change(config, target, templates).commands);
const single = (costs, more) => targetOf(costs, { topologies: 1, classify: false, ...more });
const SECOND_TOPOLOGY = /MTRGEN_high|MTRGEN_kernel|^#nft |^#tc |^#ip rule /m;
const COSTS = { eth1: [7, 7], eth2: [9, 9] };

test("writes costs and ECMP settings only, whatever queue, table or instance ID is the operator's", () => {
  const config = read(`#mtrgen interface eth1 qdisc speed=10000
#mtrgen interface eth2
protocol kernel { ipv4 { export all; }; }
protocol kernel { kernel table 4915; }
#mtrgen owned
protocol ospf v2 { instance id 32; ecmp no; area 0 { interface "eth*" { cost 9; }; }; }
`);
  expect(bird.change(config, single(COSTS), templates)).toEqual({
    commands: `ecmp yes limit 16
cost low eth1 7
write forwarding
| #sysctl net.ipv4.fib_multipath_hash_fields=55
| #sysctl net.ipv4.fib_multipath_hash_policy=3
`,
    undo: 'drop forwarding\nremove low eth1\necmp no\n',
    diagnostics: [],
  });
});

test.each([false, true])('the intended config is what the change reaches (new: %s)', (provision) => {
  const target = single(COSTS, { provision });
  const rendered = bird.parse('r.conf', bird.render(target, templates));
  expect(rendered.text).not.toMatch(SECOND_TOPOLOGY);
  expect(bird.owned(rendered, target.scope)).toEqual(bird.owned(reach(bird.baseline(target), target), target.scope));
  expect(bird.change(rendered, target, templates).commands).toBe('');
});

test('takes a deployed topology out, and its undo gives back the very text with no password in it', () => {
  for (let seed = 0; seed < 20; seed++) {
    const deployed = reach(read(randomConfig(seed)), targetOf({ eth1: [3, 7], eth2: [4, 9] }));
    const aligned = reach(deployed, targetOf(COSTS, { deploy: false }));
    const before = reach(aligned, targetOf(COSTS, { deploy: false, classify: false }));
    const change = bird.change(before, single(COSTS), templates);
    const after = bird.apply(before, change.commands);
    expect(change.diagnostics.map(({ code }) => code)).toEqual(['bird-include']);
    expect(after.text).not.toMatch(SECOND_TOPOLOGY);
    expect(after.text).toContain('fib_multipath_hash_policy=3');
    expect(bird.change(after, single(COSTS), templates).commands).toBe('');
    expect(bird.apply(after, change.undo).text, `seed ${seed}`).toBe(before.text);
    expect(change.undo).not.toContain(SECRET);
  }
});

test('says so if the high instance has settings that a rollback would not bring back', () => {
  const deployed = reach(bird.baseline(targetOf(COSTS)), targetOf(COSTS, { classify: false }));
  const edited = read(deployed.text.replace(/(MTRGEN_high[\s\S]*?type ptp;)/, '$1 hello 1;'));
  const codes = (config) => bird.change(config, single(COSTS), templates).diagnostics.map(({ code }) => code);
  expect([codes(deployed), codes(edited)]).toEqual([[], ['bird-high-differs']]);
});

test("a rollback brings back mtrgen's comment, and each line of the operator's that it cannot is named unquoted", () => {
  const deployed = reach(bird.baseline(targetOf(COSTS)), targetOf(COSTS));
  const untouched = bird.change(deployed, single(COSTS), templates);
  expect(untouched.diagnostics).toEqual([]);
  expect(bird.apply(bird.apply(deployed, untouched.commands), untouched.undo).text).toMatch(
    /^# EF.* follows the topology/im,
  );

  const edited = read(
    deployed.text
      .replace('#mtrgen begin topology\n', `# outside\n$&protocol static { ipv4; } # ${SECRET}\n`)
      .replace(/instance id \d+;/, `$& /* ${SECRET} */`)
      .replace('#mtrgen end classifier', `# ${SECRET}\n$&`),
  );
  const change = bird.change(edited, single(COSTS), templates);
  const marked = edited.text.split('\n').flatMap((text, index) => (text.includes(SECRET) ? index + 1 : []));
  expect(marked).toHaveLength(3);
  expect(change.diagnostics.map(({ code, position }) => [code, position.line])).toEqual(
    marked.map((line) => ['bird-line-lost', line]),
  );
  expect(JSON.stringify(change)).not.toContain(SECRET);
  expect(bird.change(edited, targetOf({ ...COSTS, eth1: [8, 8] }), templates).diagnostics).toEqual([]);
});
