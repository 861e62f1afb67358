import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  chmodSync,
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { converge } from '../../src/lab/converge.ts';
import { pathOf } from '../../src/lab/programs.ts';
import { plainConfig } from '../../src/lab/restate.ts';
import { compareHops } from '../../src/lab/routes.ts';
import { birdTool } from '../../src/output/ansible/bird-tool.ts';
import { bird } from '../../src/platforms/bird/index.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { currentMetrics } from '../../src/routing/graph.ts';
import {
  BORDER,
  borderTarget,
  KINDS,
  randomConfig,
  randomTargets,
  routedConfig,
  routesTarget,
  SECRET,
  targetOf,
} from '../support/bird.js';
import { inside, labOf, queueCounts, send } from '../support/lab.js';
import { networkOf, triangle } from '../support/networks.js';
import { project } from '../support/project.js';

const templates = loadTemplates();
const pair = () => networkOf({ size: 2, links: [{ ends: [0, 1] }] });
const saved = async (lab, router) => bird.parse('r.conf', await lab.tool(router, ['show']));
const sh = (lab, router, script) =>
  inside(lab.namespace(router), ['/bin/sh', '-ec', `PATH=/usr/sbin:/sbin:$PATH; ${script}`]);
const kernelState = (lab, router) =>
  sh(
    lab,
    router,
    'nft list ruleset; ip rule; tc qdisc show; ip -4 -br address; sysctl -a -r multipath_hash 2>/dev/null',
  ).replace(/refcnt \d+|direct_packets_stat \d+/g, '');

/** Takes a router to a target, and holds it to the config that mtrgen predicts. */
async function push(lab, router, target) {
  const before = await saved(lab, router);
  const change = bird.change(before, target, templates);
  await lab.tool(router, ['apply', '-'], change.commands);
  if (!target.provision) expect((await saved(lab, router)).text).toBe(bird.apply(before, change.commands).text);
  return change;
}

test('bird -p and nft -c pass the intended config as it stands', () => {
  for (const provision of [false, true]) {
    const text = bird.render(targetOf({ eth1: [3, 7], 'bond0.100': [65535, 1] }, { provision }), templates);
    execFileSync(pathOf('bird'), ['-p', '-c', join(project({ 'r.conf': text }), 'r.conf')]);
    const rules = text.match(/(?<=^#nft ).*/gm);
    expect(rules.length).toBeGreaterThan(5);
    execFileSync('unshare', ['--net', pathOf('nft'), '-c', '-f', '-'], { input: rules.join('\n') });
  }
});

test('the router makes the edits that mtrgen predicts, byte for byte, and BIRD takes every result', () => {
  const cases = [];
  for (let seed = 0; seed < 25; seed++) {
    let config = bird.assumeInterfaces(bird.parse('r.conf', randomConfig(seed)), ['eth1', 'eth2']);
    for (const target of randomTargets(seed)) {
      const { commands, undo } = bird.change(config, target, templates);
      const after = bird.apply(config, commands);
      cases.push([config.text, commands, after.text], [after.text, undo, bird.apply(after, undo).text]);
      config = after;
    }
  }
  const border = bird.parse('r.conf', BORDER);
  const { commands } = bird.change(border, borderTarget(), templates);
  cases.push([BORDER, commands, bird.apply(border, commands).text]);
  let routed = bird.parse('r.conf', routedConfig().replace(/^#mtrgen owned-end\n/m, ''));
  for (const target of [KINDS, ['static'], [], ['bgp']].map((kinds) => routesTarget(kinds))) {
    const change = bird.change(routed, target, templates);
    const after = bird.apply(routed, change.commands);
    cases.push(
      [routed.text, change.commands, after.text],
      [after.text, change.undo, bird.apply(after, change.undo).text],
    );
    routed = after;
  }
  const intended = bird.render(routesTarget(KINDS), templates, routed);
  cases.push([intended, '', intended]);
  const script = `import json, runpy, sys
edit = runpy.run_path(sys.argv[1])['edit']
json.dump([edit(text, commands, {}) for text, commands, _ in json.load(sys.stdin)], sys.stdout)`;
  const args = ['-c', script, join(project({ 'tool.py': birdTool() }), 'tool.py')];
  const edited = JSON.parse(
    execFileSync(pathOf('python3'), args, { input: JSON.stringify(cases), maxBuffer: 2 ** 28 }),
  );
  expect(edited).toEqual(cases.map((row) => row[2]));
  const file = join(project(), 'r.conf');
  for (const text of new Set(edited)) {
    // BIRD itself takes no CRLF, which a backup gains on its way.
    writeFileSync(file, text.replaceAll('\r', ''));
    execFileSync(pathOf('bird'), ['-p', '-c', file], { stdio: 'pipe' });
  }
});

test('timers and passwords carry over, also from an included file, and rollback leaves no trace', async () => {
  const keys = join(project({ 'keys.conf': `password "${SECRET}" { id 7; algorithm hmac sha256; };\n` }), 'keys.conf');
  const lab = await labOf(triangle(), (network, router) =>
    plainConfig(network, router)
      .replace(/ +interface "eth2".*\n/, '')
      .replace('"eth1" {', `198.19.0.0/16 { authentication cryptographic;\ninclude "${keys}";\n`),
  );
  chmodSync(lab.path(0, 'mtrgen.conf'), 0o640);
  const before = [(await saved(lab, 0)).text, kernelState(lab, 0)];
  const undos = [];
  for (const classify of [false, true]) {
    await lab.eachRouter(async (router) => {
      const change = bird.change(
        await saved(lab, router),
        targetOf({ eth1: [2, 2], eth2: [2, 2] }, { classify }),
        templates,
      );
      await lab.tool(router, ['apply', '-'], change.commands);
      if (router === 0) undos.unshift(change.undo);
    });
  }
  await converge(lab);
  expect(await compareHops(lab, currentMetrics(lab.network), ['high', 'low'])).toEqual([]);
  expect(sh(lab, 0, `birdc -s ${lab.path(0, 'bird.ctl')} 'show ospf interface MTRGEN_high "eth1"'`)).toContain(
    'Hello timer: 1\n',
  );
  expect(
    (await saved(lab, 0)).text.split('MTRGEN_high')[1].match(/authentication cryptographic;\s+password "SECRET/g),
  ).toHaveLength(2);
  expect(statSync(lab.path(0, 'mtrgen.conf')).mode & 0o777).toBe(0o640);
  for (const undo of undos) await lab.tool(0, ['apply', '-'], undo);
  expect([(await saved(lab, 0)).text, kernelState(lab, 0)]).toEqual(before);
});

test("a change is refused, and nothing is touched, where something of the operator's is in the way", async () => {
  const lab = await labOf(pair());
  const target = targetOf({ eth1: [1, 5] }, { classify: false });
  const { commands } = bird.change(await saved(lab, 0), target, templates);
  const [control, away] = [lab.path(0, 'bird.ctl'), lab.path(0, 'away')];
  const state = () => [readFileSync(lab.path(0, 'mtrgen.conf'), 'utf8'), kernelState(lab, 0)];
  for (const [set, unset, message, edit = commands] of [
    ['tc qdisc add dev eth1 root handle 1: pfifo', 'tc qdisc del dev eth1 root', 'eth1 has a root qdisc of yours'],
    ['sysctl -w net.ipv4.conf.all.rp_filter=1', 'sysctl -w net.ipv4.conf.all.rp_filter=0', 'strict rp_filter on eth1'],
    [
      'ip rule add priority 9 fwmark 1 lookup 7',
      'ip rule del priority 9',
      'your ip rule 9 tests fwmark bit 0x10000000',
    ],
    ['ip rule add priority 9 lookup main', 'ip rule del priority 9', 'your ip rule 9 looks up main'],
    ['ip rule add priority 9 from 192.0.2.1 lookup 4915', 'ip rule del priority 9', 'your ip rule 9 uses table 4915'],
    [`mv ${control} ${away}`, `mv ${away} ${control}`, 'birdc'],
    [':', ':', 'bird -p', commands.replace('import none', 'import nothing')],
    [':', ':', 'nft -c', commands.replace('hook forward', 'hook sideways')],
    [':', ':', 'eth9 is not in OSPF', `${commands}cost low eth9 1\n`],
    [':', ':', 'no command is named set', 'set protocols ospf\n'],
    // These two pass every check, and fail only once BIRD has the new file.
    [':', ':', 'tc -force', commands.replace('prio 2', 'prio two')],
    [
      ':',
      ':',
      'BIRD did not take the config',
      commands.replace('| ipv4 table', `| log "${lab.path(0, 'no/such.log')}" all;\n| ipv4 table`),
    ],
  ]) {
    sh(lab, 0, set);
    const before = state();
    await expect(lab.tool(0, ['apply', '-'], edit), message).rejects.toThrow(message);
    expect(state(), message).toEqual(before);
    sh(lab, 0, unset);
  }
  expect(sh(lab, 0, `birdc -s ${control} show protocols`)).not.toContain('MTRGEN');

  sh(lab, 1, 'tc qdisc add dev eth1 root handle 1: pfifo; sysctl -w net.ipv4.conf.eth1.rp_filter=1');
  const { diagnostics } = bird.change(await saved(lab, 1), target, templates);
  expect(diagnostics.map(({ code }) => code)).toEqual(['bird-qdisc', 'bird-rp-filter']);

  sh(lab, 0, 'ip rule add priority 9 fwmark 1/0xff lookup 7');
  await push(lab, 0, target);
});

test('the classifier waits for the neighbour to run the high instance', async () => {
  const lab = await labOf(pair());
  await converge(lab);
  await push(lab, 0, targetOf({ eth1: [1, 1] }, { classify: false }));
  const { commands } = bird.change(await saved(lab, 0), targetOf({ eth1: [1, 1] }), templates);
  await expect(lab.tool(0, ['apply', '--wait', '1', '-'], commands)).rejects.toThrow('no adjacency on eth1');
  await push(lab, 1, targetOf({ eth1: [1, 1] }, { classify: false }));
  await push(lab, 0, targetOf({ eth1: [1, 1] }));

  // A reboot loses all that is in the kernel.
  const before = [(await saved(lab, 0)).text, kernelState(lab, 0)];
  sh(
    lab,
    0,
    'nft flush ruleset; ip rule del priority 32700; tc qdisc del dev eth1 root; sysctl -w net.ipv4.fib_multipath_hash_policy=0',
  );
  const { diagnostics } = bird.change(await saved(lab, 0), targetOf({ eth1: [1, 1] }), templates);
  expect(diagnostics.map(({ code }) => code)).toEqual(Array(4).fill('bird-not-in-force'));
  await lab.tool(0, ['restore']);
  expect([(await saved(lab, 0)).text, kernelState(lab, 0)]).toEqual(before);
});

test('a new MT-ID reaches the wire', async () => {
  const lab = await labOf(pair());
  const withId = (mtId) =>
    targetOf({ eth1: [1, 1] }, { classify: false, high: { topology: 'voice', mtId, dscp: [46] } });
  const table = () =>
    expect.poll(() => sh(lab, 0, 'ip route show table 4915 || true'), { timeout: 60_000, interval: 500 });
  await lab.eachRouter((router) => push(lab, router, withId(32)));
  await table().toContain('198.18.0.2 via');
  await push(lab, 0, withId(40));
  await table().not.toContain('198.18.0.2 via');
  await push(lab, 1, withId(40));
  await table().toContain('198.18.0.2 via');
});

test('the queue serves trusted marked traffic first, and the fallback carries what the high table lacks', async () => {
  const lab = await labOf(pair());
  const target = targetOf({ eth1: [1, 1] });
  target.links[0].capacity = 4;
  await lab.eachRouter((router) => push(lab, router, { ...target, classify: false }));
  await converge(lab);
  await push(lab, 0, { ...target, scope: { ...target.scope, edge: [] } });
  send(lab, [{ from: 0, to: 1, dscp: 46 }], 20, 0.005);
  expect(queueCounts(lab, 0, 'eth1').high.sent).toBe(0);

  await push(lab, 0, target);
  sh(lab, 0, 'ip route flush table 4915');
  sh(
    lab,
    0,
    "nft 'add table ip yours; add chain ip yours f { type filter hook forward priority 0; }; add rule ip yours f meta mark != 0 drop'",
  );
  // Half of the link is high, and the low class alone would fill it twenty times over.
  send(lab, [{ from: 0, to: 1, dscp: 46 }, ...Array(40).fill({ from: 0, to: 1, dscp: 0 })], 200, 0.006);
  const { control, high, low } = queueCounts(lab, 0, 'eth1');
  expect(high.dropped + control.dropped).toBe(0);
  // One queue for all would pass the same share of each. A busy machine may not have sent the last packets yet.
  expect(high.sent / 200).toBeGreaterThan((2 * low.sent) / (40 * 200));
  expect(control.sent).toBeGreaterThan(0);
  expect(low.dropped).toBeGreaterThan(1000);
  await expect.poll(() => queueCounts(lab, 0, 'eth1').high.sent, { timeout: 60_000 }).toBeGreaterThan(190);
});

test('a new router gets addresses and OSPF, and loses them again', async () => {
  const bare = 'router id 198.18.0.1;\nprotocol device { }\nprotocol kernel { ipv4 { export all; }; }\n';
  const lab = await labOf(pair(), (network, router) =>
    router ? plainConfig(network, 1).replace(/hello.*30;/, '') : bare,
  );
  sh(lab, 0, 'ip address del 198.19.0.0/31 dev eth1');
  const before = kernelState(lab, 0);
  const { undo } = await push(lab, 0, targetOf({ eth1: [1, 1] }, { provision: true, classify: false }));
  await expect
    .poll(() => sh(lab, 1, 'ip route'), { timeout: 60_000, interval: 500 })
    .toContain('198.18.0.1 via 198.19.0.0');
  await lab.tool(0, ['apply', '-'], undo);
  expect(kernelState(lab, 0)).toBe(before);
});

test('nothing is pushed to a router that does not include mtrgen.conf', async () => {
  const lab = await labOf(pair());
  const [main, owned] = [lab.path(0, 'bird.conf'), lab.path(0, 'mtrgen.conf')];
  expect(readFileSync(main, 'utf8')).toBe(
    plainConfig(lab.network, 0).replace(/protocol ospf.*/s, `include "${owned}";\n`),
  );
  expect(await lab.tool(0, ['adopt'])).toBe('already adopted\n');
  renameSync(`${main}.before-mtrgen`, main);
  renameSync(owned, `${owned}.old`);
  await expect(lab.tool(0, ['apply', '-'], 'cost low eth1 5\n')).rejects.toThrow('Run "mtrgen-bird adopt" once');
  expect(existsSync(owned)).toBe(false);
});

/** One router of a pair, whose bird.conf has these lines too. */
async function routerWith(lines) {
  const lab = await labOf(pair(), (network, router) => plainConfig(network, router) + (router ? '' : lines));
  const birdc = (command) => sh(lab, 0, `birdc -s ${lab.path(0, 'bird.ctl')} '${command}'`);
  const apply = (commands, ...flags) => lab.tool(0, ['apply', ...flags, '-'], commands);
  const cost = () => Number(/Cost: (\d+)/.exec(birdc('show ospf interface backbone "eth1"'))[1]);
  return { lab, birdc, apply, cost };
}

test('a protocol that was disabled or enabled by hand stops a change, and stays as it is', async () => {
  const { birdc, apply, cost } = await routerWith(`
    template static parked { disabled; ipv4; }
    template bgp peers { local as 64500; ipv4 { import none; export none; }; }
    protocol static static1 { ipv4; }
    protocol static { ipv4; disabled yes; }
    protocol static from parked { disabled off; }
    protocol static 'spare-route' from parked { }
    protocol bgp transit from peers { neighbor 198.19.0.1 as 64501; passive; }
  `);
  await apply('cost low eth1 7\n');
  const stateOf = (name) => new RegExp(`^${name} +\\S+ +\\S+ +(\\w+)`, 'm').exec(birdc('show protocols'))[1];
  for (const [verb, back, name] of [
    ['disable', 'enable', 'transit'],
    ['disable', 'enable', 'static3'],
    ['enable', 'disable', 'static2'],
    ['enable', 'disable', 'spare-route'],
  ]) {
    birdc(`${verb} "${name}"`);
    await expect(apply('cost low eth1 8\n')).rejects.toThrow(`protocol ${name} was ${verb}d by hand`);
    expect([stateOf(name), cost()]).toEqual([verb === 'enable' ? 'up' : 'down', 7]);
    birdc(`${back} "${name}"`);
  }
  await apply('cost low eth1 8\n');
  expect(cost()).toBe(8);
});

test.each([
  ['', 'changed after BIRD read its config'],
  ['timeformat base "%T";', 'BIRD does not show when it read its config'],
])('advice to reload comes after the protocols that a reload would start: %j', async (format, advice) => {
  const { lab, birdc, apply } = await routerWith(`${format}\nprotocol static drained { ipv4; }\n`);
  birdc('disable drained');
  await sleep(50);
  appendFileSync(lab.path(0, 'bird.conf'), '# A note.\n');
  await expect(apply('cost low eth1 8\n')).rejects.toThrow(new RegExp(`drained was disabled by hand.*${advice}`));
});

test.each(['', 'timeformat base iso long;', 'timeformat base "%s";'])(
  'an edit that BIRD has not loaded stops a change, and is not loaded: %j',
  async (format) => {
    const route = (name) => `protocol static ${name} { ipv4; }\n`;
    const folder = project({ 'parts/a.conf': route('a'), 'parts/b.conf': route('b'), 'old.conf': route('pending') });
    const { lab, birdc, apply, cost } = await routerWith(`${format}\ninclude "${folder}/parts/*.conf";\n`);
    const edits = [
      () => appendFileSync(lab.path(0, 'bird.conf'), route('appended')),
      // This file keeps a time from before BIRD started.
      () => renameSync(join(folder, 'old.conf'), join(folder, 'parts/a.conf')),
      () => rmSync(join(folder, 'parts/b.conf')),
      () => appendFileSync(lab.path(0, 'mtrgen.conf'), route('beside')),
    ];
    const names = () => birdc('show protocols').match(/^\S+(?= +Static)/gm);
    for (const [index, edit] of edits.slice(0, format ? 1 : undefined).entries()) {
      await sleep(format ? 1100 : 50);
      const loaded = names();
      edit();
      await expect(apply(`cost low eth1 ${20 + index}\n`)).rejects.toThrow('changed after BIRD read its config');
      expect(names()).toEqual(loaded);
      birdc('configure');
      expect(names()).not.toEqual(loaded);
      await apply(`cost low eth1 ${20 + index}\n`);
      expect(cost()).toBe(20 + index);
    }
  },
);

test('a change that is not confirmed in time leaves BIRD, the file and the kernel; one that is, stays', async () => {
  const { lab, birdc, apply, cost } = await routerWith('');
  const state = () => [readFileSync(lab.path(0, 'mtrgen.conf'), 'utf8'), kernelState(lab, 0), cost()];
  const before = state();
  const { commands } = bird.change(await saved(lab, 0), targetOf({ eth1: [5, 5] }, { classify: false }), templates);
  const undone = () => expect.poll(state, { timeout: 60_000, interval: 500 }).toEqual(before);

  await apply(commands, '--timeout', '2');
  expect(readFileSync(lab.path(0, 'mtrgen.conf.previous'), 'utf8')).toBe(before[0]);
  await undone();
  await apply(commands, '--timeout', '600');
  const changed = state();
  expect(changed.map((part, index) => part === before[index])).toEqual([false, false, false]);
  appendFileSync(lab.path(0, 'mtrgen.conf'), '# an edit meanwhile\n');
  birdc('configure undo');
  await undone();
  expect(readFileSync(lab.path(0, 'mtrgen.conf.undone'), 'utf8')).toBe(`${changed[0]}# an edit meanwhile\n`);

  birdc('configure timeout 600');
  await expect(apply(commands)).rejects.toThrow('"configure timeout" of someone else');
  birdc('configure confirm');

  await apply(commands, '--timeout', '600');
  expect(birdc('configure status')).toContain('unconfirmed');
  appendFileSync(lab.path(0, 'mtrgen.conf'), '# another\n');
  changed[0] += '# another\n';
  await lab.tool(0, ['confirm']);
  expect(birdc('configure status')).not.toContain('unconfirmed');
  expect([state(), existsSync(lab.path(0, 'mtrgen.unconfirmed'))]).toEqual([changed, false]);
});

test('adopting a running router reloads it only if that changes nothing else', async () => {
  const { lab, birdc, apply, cost } = await routerWith('protocol static mine { ipv4; }\n');
  renameSync(lab.path(0, 'bird.conf.before-mtrgen'), lab.path(0, 'bird.conf'));
  rmSync(lab.path(0, 'mtrgen.conf'));
  birdc('configure');
  birdc('disable mine');
  await expect(lab.tool(0, ['adopt'])).rejects.toThrow('protocol mine was disabled by hand');
  birdc('enable mine');
  expect(await lab.tool(0, ['adopt'])).toBe('adopted\n');
  await apply('cost low eth1 9\n');
  expect(cost()).toBe(9);
  sh(lab, 0, 'ip address add 192.0.2.1 peer 192.0.2.2/32 dev eth1');
  expect(await lab.tool(0, ['show'])).toContain('eth1 198.19.0.0/31 192.0.2.1/32 peer=192.0.2.2/32\n');
});
