import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { answersOf, lsasOfConfigs } from '../lsdb.js';
import { ANSIBLE_CONFIG, project } from '../project.js';
import { iosStandIn } from './ios.js';
import { junosStandIn } from './junos.js';
import { LOGIN } from './ssh.js';

/** Runs one of Ansible's programs, away from the user's own settings and keys; gives its status and all that it printed. */
export async function ansible(program, args, cwd) {
  const env = {
    PATH: process.env.PATH,
    PWD: cwd,
    HOME: project(),
    LC_ALL: 'C.UTF-8',
    NO_COLOR: '1',
    ANSIBLE_CONFIG,
    ANSIBLE_HOST_KEY_CHECKING: 'false',
    ANSIBLE_PARAMIKO_RECORD_HOST_KEYS: 'false',
    ANSIBLE_PERSISTENT_BUFFER_READ_TIMEOUT: '0',
    ANSIBLE_PERSISTENT_COMMAND_TIMEOUT: '120',
    ANSIBLE_PERSISTENT_CONNECT_TIMEOUT: '120',
  };
  const child = spawn(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  onTestFinished(() => child.kill());
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (data) => {
      output += data;
    });
  }
  const [status] = await once(child, 'close');
  return { status, output };
}

/**
 * A stand-in for each router of the plan, by name, and an inventory source that adds their ports and logins. Their OSPF
 * database follows their configs, or the one that a test sets as a router's `flooded`.
 */
export async function startStandIns(root, plan, configOf, ssh) {
  const routers = new Map();
  for (const router of plan.routers) {
    const standIn = await (router.platform === 'ios' ? iosStandIn : junosStandIn)(router.name, configOf(router), ssh);
    onTestFinished(standIn.close);
    routers.set(router.name, standIn);
  }
  const configs = () =>
    plan.routers.map(({ name, platform }) => ({ platform, text: routers.get(name).flooded ?? routers.get(name).text }));
  for (const { name, platform } of plan.routers)
    Object.assign(
      routers.get(name).outputs,
      answersOf(platform, () => lsasOfConfigs(configs())),
    );
  const login = { ansible_host: '127.0.0.1', ansible_user: LOGIN.user, ansible_password: LOGIN.password };
  const hosts = Object.fromEntries([...routers].map(([name, { port }]) => [name, { ...login, ansible_port: port }]));
  const inventory = (name, groups) => {
    mkdirSync(join(root, 'site'), { recursive: true });
    writeFileSync(join(root, 'site', name), JSON.stringify(groups));
    return join(root, 'site', name);
  };
  return { routers, hosts, inventory, logins: inventory('logins.json', { all: { hosts } }) };
}
