// Two inner routers and two exits, with real eBGP. The two sets of metrics pull in opposite directions.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { edgeAddresses } from '../../src/lab/addresses.ts';
import { pathOf } from '../../src/lab/programs.ts';
import { plainConfig } from '../../src/lab/restate.ts';
import { bird } from '../../src/platforms/bird/index.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { KINDS, SECRET, targetOf } from './bird.js';
import { inside, labOf } from './lab.js';
import { networkOf } from './networks.js';
import { project } from './project.js';

export const [A, B, X, Y] = [0, 1, 2, 3];
const NAMES = 'abxy';
const LINKS = [
  { ends: [A, X], low: 10, high: 100 },
  { ends: [B, Y], low: 10, high: 100 },
  { ends: [A, Y], low: 50, high: 10 },
  { ends: [B, X], low: 100, high: 10 },
  { ends: [A, B], low: 50, high: 10 },
];

const NETS = `both onlyX localPref med shortPath notAdvertised blackholed notInKernel pinned preferred connected
  covered recursive discard type1 type2 unannounced`.split(/\s+/);
/** A /24 for each case, all inside one BGP route. */
const net = (name) => `10.77.${NETS.indexOf(name)}.0/24`;
export const PROBES = Object.fromEntries([
  ...NETS.map((name, index) => [name, `10.77.${index}.9`]),
  ['elsewhere', '192.0.2.9'],
]);

function peerConfig(more) {
  const session = (exit, rules) => `protocol bgp {
  local ${edgeAddresses(exit).host} as 64501; neighbor ${edgeAddresses(exit).router} as 64500; connect delay time 1;
  ipv4 { import none; export filter { ${rules} accept; }; };
}`;
  const learnt = NETS.slice(0, NETS.indexOf('covered')).map(net);
  return `router id 192.0.2.1;
protocol device { }
protocol static { ipv4; ${['0.0.0.0/0', '10.77.0.0/16', ...learnt].map((one) => `route ${one} blackhole;`).join(' ')} ${more} }
${session(X, `if net = ${net('med')} then bgp_med = 50;`)}
${session(Y, `if net ~ [ ${net('onlyX')}, 20.0.0.0/6+ ] then reject; if net = ${net('shortPath')} then bgp_path.prepend(64501);`)}`;
}

function routerConfig(network, router, reflector) {
  const loopback = (one) => network.routers[one].loopback;
  const { host } = edgeAddresses(router);
  const isExit = router >= X;
  const peers = [A, B, X, Y].filter(
    (one) => one !== router && (reflector === undefined || [one, router].includes(reflector)),
  );
  const statics = [
    `route ${net('recursive')} ${router === X ? `via ${host}` : `recursive ${loopback(X)}`};`,
    router === A ? `route ${net('pinned')} via ${host}; route ${net('discard')} unreachable;` : '',
    isExit ? `route ${net('type1')} via ${host} { ospf_metric1 = 5; }; route ${net('type2')} via ${host};` : '',
    router === X
      ? `route ${net('unannounced')} via ${host}; route ${net('preferred')} via ${host} { preference = 155; };`
      : '',
  ];
  const ospf = /^protocol ospf.*/ms
    .exec(plainConfig(network, router))[0]
    .replace('{\n', '{\n  merge external yes;\n  ipv4 { import all; export filter announced; };\n');
  return `router id ${loopback(router)};
log stderr { warning, error, fatal, bug };
define OURS = [ ${['type1', 'type2', 'preferred'].map(net).join(', ')} ];
filter announced int unused; { # ${SECRET}
  if proto = "mine" && net ~ OURS then accept;
  reject;
}
protocol device { }
protocol kernel {
  merge paths yes;
  ipv4 { export where source != RTS_DEVICE && net != ${net('notInKernel')}; };
}
${ospf}
protocol static mine { ipv4; ${statics.join(' ')} }
template bgp inner {
  local ${loopback(router)} as 64500; connect delay time 1; connect retry time 1; error wait time 1, 1;
  ${router === reflector ? 'rr client;' : ''}
  ipv4 {
    next hop self ebgp; ${reflector === undefined ? '' : 'add paths;'} export where source = RTS_BGP;
    import filter {
      ${router === reflector ? '' : `if net = ${net('notAdvertised')} then bgp_community.add((65535, 65282));`}
      if net = ${net('blackholed')} then dest = RTD_BLACKHOLE;
      if net = ${net('preferred')} && ${router === B} then preference = 160;
      accept;
    };
  };
}
${peers.map((peer) => `protocol bgp from inner { neighbor ${loopback(peer)} as 64500; }`).join('\n')}
${
  isExit
    ? `protocol bgp transit {
  local as 64500; neighbor ${host} as 64501; connect delay time 1;
  ipv4 { export none; import filter { if net = ${net('localPref')} && ${router === Y} then bgp_local_pref = 200; accept; }; };
}`
    : ''
}
`;
}

export function shell(lab, router, script) {
  return inside(lab.namespace(router), ['/bin/sh', '-ec', `PATH=/usr/sbin:/sbin:$PATH; ${script}`]);
}

export function birdc(lab, router, command) {
  return shell(lab, router, `birdc -s ${lab.path(router, 'bird.ctl')} ${command}`);
}

/** A full mesh, unless one router is the `reflector`. `more` are further static routes for the eBGP peer to announce. */
export async function exitsLab({ reflector, more = '' } = {}) {
  const network = networkOf({ size: 4, links: LINKS.map(({ ends }) => ({ ends })) });
  for (const [index, { ends }] of network.links.entries()) {
    for (const end of ends) end.current = { low: LINKS[index].low, high: LINKS[index].low };
  }
  const lab = await labOf(network, (restated, router) => routerConfig(restated, router, reflector));
  const folder = project({ 'peer.conf': peerConfig(more) });
  const args = [
    'netns',
    'exec',
    lab.hosts,
    pathOf('bird'),
    '-f',
    '-c',
    join(folder, 'peer.conf'),
    '-s',
    `${lab.path(0, 'peer.ctl')}`,
  ];
  const peer = spawn(pathOf('ip'), args, { stdio: 'ignore' });
  onTestFinished(() => peer.kill('SIGKILL'));
  shell(
    lab,
    B,
    `ip link add lan0 type veth peer name lan1; ip link set lan1 up; ip link set lan0 up; ip address add ${net('connected').replace('.0/', '.1/')} dev lan0`,
  );
  return lab;
}

/** BIRD stops, and the kernel loses its routes and mtrgen's part. Then the router starts as systemd would start it. */
export async function reboot(lab, router) {
  birdc(lab, router, 'down');
  while (existsSync(lab.path(router, 'bird.ctl'))) await sleep(20);
  shell(lab, router, 'nft delete table ip MTRGEN; for rule in 32698 32699 32700; do ip rule del priority $rule; done');
  await lab.tool(router, ['restore']);
  await lab.startBird(router, lab.namespace(router));
  await lab.tool(router, ['restore']);
}

/** `high` and `low` each name the set of costs that the class is to have. */
export function exitsTarget(lab, router, { high = 'low', low = 'low', routes = KINDS, classify = true } = {}) {
  const costs = lab.network.links.flatMap(({ ends }, index) =>
    ends.filter((end) => end.router === router).map((end) => [end.interface, [LINKS[index][high], LINKS[index][low]]]),
  );
  const target = targetOf(Object.fromEntries(costs), { classify });
  return { ...target, scope: { ...target.scope, routes: KINDS }, high: { ...target.high, routes } };
}

/** Takes a router to such a target. Gives the change, and the text that mtrgen predicts. */
export async function pushTo(lab, router, options, ...flags) {
  const config = bird.parse('r.conf', await lab.tool(router, ['show']));
  const change = bird.change(config, exitsTarget(lab, router, options), loadTemplates());
  const faults = change.diagnostics.filter(({ severity }) => severity === 'error');
  if (faults.length > 0) throw new Error(faults.map(({ message }) => message).join('\n'));
  await lab.tool(router, ['apply', '--wait', '40', ...flags, '-'], change.commands);
  return { ...change, predicted: bird.apply(config, change.commands).text };
}

/** For each probe, where each router's kernel sends it: to routers by name, "out", or "drop". */
export function nextHops(lab, marked) {
  const rows = [A, B, X, Y].map((router) => {
    const far = new Map(
      lab.network.links.flatMap(({ ends }) =>
        ends.flatMap((end, side) => (end.router === router ? [[end.interface, NAMES[ends[1 - side].router]]] : [])),
      ),
    );
    // A discard is only an error, so a look-up that cannot fail ends each answer.
    const ask = (address) => `route get fibmatch ${address} mark ${marked ? 0x10000000 : 0}\nroute get 127.0.0.1\n`;
    const args = ['-n', lab.namespace(router), '-o', '-force', '-batch', '-'];
    return spawnSync(pathOf('ip'), args, { input: Object.values(PROBES).map(ask).join(''), encoding: 'utf8' })
      .stdout.split(/^local 127.*/m)
      .map(
        (line) =>
          [...line.matchAll(/dev (\w+)/g)]
            .map(([, name]) => far.get(name) ?? (name === 'edge0' ? 'out' : name))
            .sort()
            .join('+') || 'drop',
      );
  });
  return Object.fromEntries(Object.keys(PROBES).map((name, index) => [name, rows.map((row) => row[index]).join(' ')]));
}

const SENDER = `
import socket, sys, time
device, source, destination, dscp, count = sys.argv[1:]
sender = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
sender.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, device.encode())
sender.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, int(dscp) << 2)
sender.bind((source, 0))
for _ in range(int(count)):
    sender.sendto(b'', (destination, 9))
    time.sleep(0.01)
`;

/** Sends a packet every 10 ms from a router's host. Gives how many left the network, marked and unmarked. */
export async function stream(lab, from, destination, count, dscp = 46) {
  const table = `ip seen${from}_${dscp}`;
  const nft = (command) => inside(lab.hosts, [pathOf('nft'), command]);
  const match = `ip saddr ${edgeAddresses(from).host} ip daddr ${destination}`;
  nft(`add table ${table}; add chain ${table} in { type filter hook prerouting priority 0; };
    add rule ${table} in ${match} ip dscp ef counter drop; add rule ${table} in ${match} counter drop`);
  const args = [`host${from}`, edgeAddresses(from).host, destination, String(dscp), String(count)];
  const sender = spawn(pathOf('ip'), ['netns', 'exec', lab.hosts, pathOf('python3'), '-S', '-c', SENDER, ...args]);
  await new Promise((resolve) => sender.on('close', resolve));
  const [marked, unmarked] = [...nft(`list table ${table}`).matchAll(/packets (\d+)/g)].map(([, packets]) =>
    Number(packets),
  );
  nft(`delete table ${table}`);
  return { marked, unmarked };
}
