import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { edgeAddresses } from '../../src/lab/addresses.ts';
import { Lab } from '../../src/lab/lab.ts';
import { outsideOf } from '../../src/lab/outside.ts';
import { pathOf } from '../../src/lab/programs.ts';
import { startTime } from '../../src/lab/record.ts';
import { planFiles } from '../../src/output/files.ts';
import { SECRET } from './bird.js';
import { ANSIBLE_CONFIG } from './project.js';

/** A running lab that goes down when the test ends. */
export async function labOf(network, configOf, outside = outsideOf({ network, configs: new Map() })) {
  const lab = new Lab(network, outside);
  onTestFinished(() => lab.down());
  await lab.up(configOf);
  return lab;
}

export function inside(namespace, args, input) {
  return execFileSync(pathOf('ip'), ['netns', 'exec', namespace, ...args], { encoding: 'utf8', input });
}

const SENDER = `
import json, socket, sys, time
flows, rounds, pause = json.load(sys.stdin)
senders = []
for device, source, destination, port, dscp in flows:
    sender = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    sender.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, device.encode())
    sender.setsockopt(socket.SOL_SOCKET, 32, 1 << 24)  # SO_SNDBUFFORCE: a full queue must not hold the sender up
    sender.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, dscp << 2)
    sender.bind((source, port))
    senders.append((sender, destination))
for _ in range(rounds):
    for sender, destination in senders:
        sender.sendto(bytes(1400 - 42), (destination, 9))
    time.sleep(pause)
`;

/** Bytes of each frame that `send` sends. */
export const FRAME = 1400;

/** Sends `rounds` packets of each { from, to, dscp } from the test hosts. Routers drop those for themselves unanswered. */
export function send(lab, flows, rounds, pause = 0) {
  const sink =
    'add table ip sink; add chain ip sink in { type filter hook input priority 0; }; add rule ip sink in udp dport 9 drop';
  for (const router of new Set(flows.map(({ to }) => to))) inside(lab.namespace(router), [pathOf('nft'), sink]);
  const rows = flows.map(({ from, to, dscp }, index) => [
    `host${from}`,
    edgeAddresses(from).host,
    lab.network.routers[to].loopback,
    20_000 + index,
    dscp,
  ]);
  inside(lab.hosts, [pathOf('python3'), '-c', SENDER], JSON.stringify([rows, rounds, pause]));
}

/** What each arc's interface has sent, in frames of `send`. */
export function framesSent(lab) {
  const stats = lab.network.routers.map((_, router) =>
    JSON.parse(inside(lab.namespace(router), [pathOf('ip'), '-j', '-s', 'link'])),
  );
  return lab.network.links
    .flatMap(({ ends }) => ends)
    .map((end) => stats[end.router].find(({ ifname }) => ifname === end.interface).stats64.tx.bytes / FRAME);
}

/** Packets sent and dropped by each class of the queue on an interface. */
export function queueCounts(lab, router, name) {
  const text = inside(lab.namespace(router), [pathOf('tc'), '-s', 'class', 'show', 'dev', name]);
  const counts = (minor) => {
    const [, sent, dropped] = new RegExp(
      `class htb 4915:${minor} .*\\n Sent \\d+ bytes (\\d+) pkt \\(dropped (\\d+)`,
    ).exec(text);
    return { sent: Number(sent), dropped: Number(dropped) };
  };
  return { control: counts(10), high: counts(20), low: counts(30) };
}

/** Starts a program without blocking, so that labs can run side by side. `done` gives status, stdout and stderr. */
export function launch(program, args, options = {}) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (chunk) => {
      output[name] += chunk;
    });
  }
  const done = new Promise((resolve, reject) =>
    child.on('error', reject).on('close', (status) => resolve({ status, ...output })),
  );
  return { child, output, done };
}

/** Runs ansible-playbook in the folder of a kept lab; gives its status and all that it printed. */
export function playIn(cwd, ...args) {
  return play(cwd, args, {});
}

async function play(cwd, args, more) {
  const env = { PATH: `/usr/bin:${process.env.PATH}`, PWD: cwd, HOME: cwd, LC_ALL: 'C.UTF-8', ANSIBLE_CONFIG, ...more };
  const options = ['-i', 'hosts.yml', '-e', 'mtrgen_wait_seconds=0'];
  const { child, done } = launch('ansible-playbook', [...options, ...args], { cwd, env });
  onTestFinished(() => child.kill());
  const { status, stdout, stderr } = await done;
  expect(stdout + stderr).not.toContain(SECRET);
  return { status, output: stdout + stderr };
}

const HOLD_BEFORE_WAVES = `
import socket
from ansible.plugins.callback import CallbackBase

class CallbackModule(CallbackBase):
    CALLBACK_VERSION, CALLBACK_TYPE, CALLBACK_NAME = 2.0, 'aggregate', 'hold'

    def v2_playbook_on_task_start(self, task, is_conditional):
        if task.name == 'Change the routers':
            with socket.socket(socket.AF_UNIX) as test:
                test.connect('hold.sock')
                test.recv(1)
`;

/** Runs a playbook once, and holds it still after each wave while `look` runs. Gives what each look found. */
export async function playByWave(cwd, args, look) {
  mkdirSync(join(cwd, 'callbacks'), { recursive: true });
  writeFileSync(join(cwd, 'callbacks/hold.py'), HOLD_BEFORE_WAVES);
  const looks = [];
  let begun = 0;
  const server = createServer(async (held) => {
    if (begun++ > 0) looks.push(look(looks.length));
    await Promise.allSettled(looks);
    held.end();
  }).listen(join(cwd, 'hold.sock'));
  const { status, output } = await play(cwd, args, { ANSIBLE_CALLBACK_PLUGINS: join(cwd, 'callbacks') });
  await new Promise((resolve) => server.close(resolve));
  expect(status, output).toBe(0);
  return { output, found: await Promise.all([...looks, look(looks.length)]) };
}

export function writePlanTo(folder, plan) {
  for (const [path, text] of planFiles(plan, {})) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

/** Kills a router's BIRD and wipes its kernel's state, then starts both as its unit file would. */
export async function reboot(lab, router) {
  const socket = lab.path(router, 'bird.ctl');
  const { pid } = lab.record.processes.findLast(
    (own) => startTime(own.pid) === own.started && readFileSync(`/proc/${own.pid}/cmdline`, 'utf8').includes(socket),
  );
  process.kill(pid, 'SIGKILL');
  await expect.poll(() => startTime(pid), { timeout: 60_000 }).toBeNull();
  rmSync(socket);
  const wipe = `PATH=/usr/sbin:/sbin:$PATH; nft flush ruleset; ip route flush table all proto bird
    for rule in $(ip rule | grep fwmark | cut -d: -f1); do ip rule del priority $rule; done
    for link in $(tc qdisc | grep htb | cut -d' ' -f5); do tc qdisc del dev $link root; done
    sysctl -w net.ipv4.fib_multipath_hash_policy=0`;
  inside(lab.namespace(router), ['/bin/sh', '-ec', wipe]);
  await lab.tool(router, ['restore']);
  await lab.startBird(router, lab.namespace(router));
}
