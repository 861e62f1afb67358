import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { edgeAddresses } from '../../src/lab/addresses.ts';
import { pathOf } from '../../src/lab/programs.ts';
import { plainConfig } from '../../src/lab/restate.ts';
import { bird } from '../../src/platforms/bird/index.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { KINDS, routesTarget, targetOf } from '../support/bird.js';
import { A, B, birdc, exitsLab, nextHops, PROBES, pushTo, reboot, shell, stream, X, Y } from '../support/bird-exits.js';
import { labOf } from '../support/lab.js';
import { networkOf } from '../support/networks.js';

/** The next hops of a, b, x and y, worked out from the costs and policies. */
const BY_LOW = {
  both: 'x y out out',
  onlyX: 'x a out a',
  localPref: 'y y a out',
  med: 'y y a out',
  shortPath: 'x a out a',
  notAdvertised: 'x y out out',
  blackholed: 'drop drop out out',
  notInKernel: 'x y out out',
  pinned: 'out y out out',
  preferred: 'x y out a',
  connected: 'x lan0 out out',
  covered: 'x y out out',
  recursive: 'x a out a',
  discard: 'drop y out out',
  type1: 'x y out out',
  type2: 'x y out out',
  unannounced: 'x y out out',
  elsewhere: 'x y out out',
};

const INPUT_CHAIN = 'add table ip yours; add chain ip yours i { type filter hook input priority 0; };';
const until = (read) => expect.poll(read, { timeout: 60_000, interval: 300 });
const sessionsOf = (lab) =>
  [A, B, X, Y].map((router) =>
    birdc(lab, router, 'show protocols')
      .match(/^(bgp\d|transit) .*/gm)
      .map((row) => row.replace(/\.\d+ /, '')),
  );

test('the high table chooses as the main one would with its costs, and delivers while parts of it are down', async () => {
  const lab = await exitsLab({ reflector: A });
  const everywhere = (options) => lab.eachRouter((router) => pushTo(lab, router, options));
  await pushTo(lab, B, { routes: [], classify: false });
  await until(() => nextHops(lab, false)).toEqual(BY_LOW);
  const [sessions, before] = [sessionsOf(lab), await lab.tool(B, ['show'])];

  const changes = await everywhere({ classify: false });
  const saved = await lab.tool(B, ['show']);
  expect(saved).toBe(changes[B].predicted);
  expect(bird.parse('r.conf', saved).facts.routes.carried).toEqual(KINDS);
  expect(shell(lab, B, 'ip route show table 4915')).toMatch(
    /^10\.77\.0\.0\/24 via \S+ dev eth1 proto bird metric 32 $/m,
  );
  await until(() => nextHops(lab, true)).toEqual(BY_LOW);

  // The witness is BIRD itself, with the high costs in the operator's instance.
  await everywhere({ high: 'high', low: 'high' });
  await until(() => nextHops(lab, false)).toMatchObject({
    both: 'y x out out',
    type1: 'y x out out',
    onlyX: 'b x out a',
    recursive: 'b x out a',
    med: 'y a b out',
  });
  const byHigh = nextHops(lab, false);
  await everywhere({ high: 'high' });
  await until(() => [nextHops(lab, false), nextHops(lab, true)]).toEqual([BY_LOW, byHigh]);
  expect(await stream(lab, A, PROBES.onlyX, 5)).toEqual({ marked: 5, unmarked: 0 });

  // By the low metrics b sends these to a, and by the high ones a sends them to b.
  const during = stream(lab, A, PROBES.onlyX, 200);
  await sleep(300);
  birdc(lab, B, 'disable MTRGEN_bgp_out');
  await sleep(300);
  expect(await lab.tool(B, ['show'])).toContain('#mtrgen missing protocol MTRGEN_bgp_in');
  birdc(lab, B, 'enable MTRGEN_bgp_out');
  const { marked, unmarked } = await during;
  expect([marked + unmarked, unmarked > 0]).toEqual([200, true]);
  await until(() => nextHops(lab, true)).toEqual(byHigh);

  expect(sessionsOf(lab)).toEqual(sessions);

  // While b has OSPF and no BGP, it is in the low topology only.
  shell(
    lab,
    B,
    `nft '${INPUT_CHAIN} add rule ip yours i tcp dport 179 reject with tcp reset; add rule ip yours i tcp sport 179 drop'`,
  );
  await reboot(lab, B);
  await until(() => shell(lab, A, 'ip route')).toContain(`${lab.network.routers[B].loopback} via`);
  expect(await stream(lab, A, PROBES.onlyX, 100)).toEqual({ marked: 100, unmarked: 0 });
  // Its own hosts' marked packets wait only for the routes that unmarked ones need too.
  await until(() => nextHops(lab, false).type2).toBe(BY_LOW.type2);
  expect(await stream(lab, B, PROBES.type2, 5)).toEqual({ marked: 5, unmarked: 0 });
  expect(shell(lab, B, 'nft list tables')).toContain('MTRGEN_hold');
  shell(lab, B, 'nft delete table ip yours');
  await until(() => nextHops(lab, true)).toEqual(byHigh);

  birdc(lab, B, 'disable MTRGEN_high');
  await until(() => nextHops(lab, true)).toMatchObject({
    both: 'y y out out',
    onlyX: 'x a out a',
    recursive: 'x a out a',
  });
  for (const router of [A, X, Y]) birdc(lab, router, 'disable MTRGEN_high');
  await until(() => nextHops(lab, true)).toEqual(BY_LOW);
  expect(await stream(lab, B, PROBES.onlyX, 5)).toEqual({ marked: 5, unmarked: 0 });

  birdc(lab, B, 'enable MTRGEN_high');
  await pushTo(lab, B, { classify: false });
  await lab.tool(B, ['apply', '-'], changes[B].undo);
  expect(await lab.tool(B, ['show'])).toBe(before);
  expect(shell(lab, B, 'ip rule; nft list ruleset')).not.toMatch(/suppress|classid|hold/);
});

test('in an NSSA, the default hides no route and externals are carried; a table that cannot be whole is refused', async () => {
  const [inner, border, edge] = [0, 1, 2];
  const announced = { type: 'nssa', area: 5, summaries: false, defaultCost: 7 };
  const network = networkOf({
    size: 3,
    links: [{ ends: [inner, border] }, { ends: [border, edge], area: 5 }],
    stubAreas: [{ ...announced, borders: [{ ...announced, router: border }] }],
  });
  const own = `protocol static { ipv4; route 10.77.0.0/16 via ${edgeAddresses(edge).host}; }
protocol bgp { local as 64500; neighbor 198.18.0.1 as 64500; passive; ipv4; }\n`;
  const lab = await labOf(network, (restated, router) =>
    router === edge
      ? own + plainConfig(restated, router).replace('backbone {', '$& ipv4 { export all; };')
      : plainConfig(restated, router),
  );
  const push = async (router, routes, ...flags) => {
    const config = bird.parse('r.conf', await lab.tool(router, ['show']));
    const costs = router === border ? { eth1: [1, 1], eth2: [1, 1] } : { eth1: [1, 1] };
    const more = router === inner ? {} : { area: router === edge ? 5 : 0, stubAreas: [announced] };
    const target = routesTarget(routes, { ...targetOf(costs, { classify: false }), ...more });
    if (router === border) target.links[1].area = 5;
    await lab.tool(router, ['apply', ...flags, '-'], bird.change(config, target, loadTemplates()).commands);
  };
  const marked = (router, address) => shell(lab, router, `ip route get ${address} mark 0x10000000 || true`);
  await lab.eachRouter((router) => push(router, []));
  await until(() => marked(edge, '192.0.2.9')).toContain('dev eth1 table 4915');
  expect(marked(edge, '10.77.1.1')).toContain('dev edge0');

  const before = await lab.tool(edge, ['show']);
  const refused = async (message, wait) => {
    await expect(push(edge, KINDS, '--wait', wait)).rejects.toThrow(message);
    expect(await lab.tool(edge, ['show'])).toBe(before);
  };
  const listen = 'import socket, sys; s = socket.create_server(("", 979)); print(flush=True); sys.stdin.read()';
  const holder = spawn(pathOf('ip'), ['netns', 'exec', lab.namespace(edge), pathOf('python3'), '-S', '-c', listen]);
  onTestFinished(() => holder.kill());
  await new Promise((resolve) => holder.stdout.once('data', resolve));
  await refused(/could not listen on 127\.49\.15\.\d port 979/, '1');
  holder.kill();
  shell(lab, edge, `nft '${INPUT_CHAIN} add rule ip yours i iif lo drop'`);
  await refused('let its firewall accept TCP on the interface lo', '1.5');
  shell(lab, edge, 'nft delete table ip yours; ip route add 10.77.99.0/24 dev eth1');
  await refused('BIRD does not know the kernel route 10.77.99.0/24', '60');
  shell(lab, edge, 'ip route del 10.77.99.0/24');

  await lab.eachRouter((router) => push(router, KINDS, '--timeout', '600'));
  await until(() => birdc(lab, inner, 'show route protocol MTRGEN_high')).toMatch(/^10\.77\.0\.0\/16 .* \* E2/m);
  birdc(lab, edge, 'disable MTRGEN_bgp_in');
  await expect(lab.tool(edge, ['confirm', '--wait', '0'])).rejects.toThrow('MTRGEN_bgp_in');
  birdc(lab, edge, 'enable MTRGEN_bgp_in');
  await lab.tool(edge, ['confirm']);
  expect(birdc(lab, edge, 'configure status')).not.toContain('unconfirmed');
  const [low, high] = (await lab.tool(inner, ['routes'])).trimEnd().split('\n');
  expect([low, high].map((line) => line.includes(` ${lab.network.routers[edge].loopback}/32`))).toEqual([true, true]);
});
