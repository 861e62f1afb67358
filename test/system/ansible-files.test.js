import { execFileSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { load } from 'js-yaml';
import { expect, test } from 'vitest';
import { PLATFORM_NAMES } from '../../src/network/model.ts';
import { ansibleFiles } from '../../src/output/ansible/files.ts';
import { mtrgen, project } from '../support/project.js';
import { ansible, startStandIns } from '../support/stand-ins/playbook.js';
import { configAfter, SECRET, trianglePlan } from '../support/triangle-plan.js';

function handOff(routers) {
  return join(project(Object.fromEntries(ansibleFiles({ routers }))), 'ansible');
}

const everyPlatform = () =>
  handOff(PLATFORM_NAMES.map((platform) => ({ name: `r-${platform}`, platform, host: null })));

test("the folder passes ansible-lint's production profile, which includes --syntax-check", async () => {
  const args = ['--offline', '--strict', '--profile', 'production'];
  const { status, output } = await ansible('ansible-lint', args, everyPlatform());
  expect(status, output).toBe(0);
  expect(output).toMatch(/0 failure\(s\), 0 warning\(s\) on \d\d files/);
});

test('names and hosts that YAML 1.1 reads as something else stay text for PyYAML', () => {
  const names = [
    'no',
    'on',
    'y',
    'null',
    'True',
    '010',
    '1.10',
    '1e3',
    '0x1F',
    '1_000',
    '2001-01-02',
    'constructor',
    'junos',
  ];
  const hosts = ['1:2:3:4:5:6:7:8', '::1', ...names.slice(2)];
  const folder = handOff(names.map((name, index) => ({ name, platform: 'junos', host: hosts[index] })));
  const script = `import json, sys, yaml
hosts = yaml.safe_load(sys.stdin)["mtrgen_routers"]["children"]["mtrgen_junos"]["hosts"]
print(json.dumps([[name, host["ansible_host"]] for name, host in hosts.items()]))`;
  const loaded = execFileSync('/usr/bin/python3', ['-c', script], {
    input: readFileSync(join(folder, 'inventory.yml')),
  });
  expect(JSON.parse(loaded)).toEqual(names.map((name, index) => [name, hosts[index]]));
});

test("a push to IOS takes the collection's refusals and a few more for errors, and no notice or banner", () => {
  const reply = (text, line = 'topology ipv4 unicast voice') => `${line}\r\n${text}\r\nr1(config-if)#`;
  const refusals = [
    reply("        ^\r\n% Invalid input detected at '^' marker."),
    reply('% 10.0.0.0 overlaps with GigabitEthernet0/2'),
    reply('class-map MTRGEN-HIGH not found'),
    reply('%Topology voice does not exist'),
    reply('% Define the topology globally first'),
    reply('% Maximum number of subinterfaces reached', 'interface GigabitEthernet0/1.7'),
    reply('priority command is not supported in output direction for this interface'),
    reply('Policy map CORE is already attached'),
    'configure terminal revert timer 10\r\n%Turn config archive on before using Rollback Confirmed Change\r\nr1#',
  ];
  const harmless = [
    '\r\n% Access by others is not permitted\r\n%%%%%%%%\r\nr1#',
    reply('% OSPF: Reference bandwidth is changed.', 'auto-cost reference-bandwidth 1000'),
    reply('%LINK-3-UPDOWN: Interface Loopback0, changed state to up', 'interface Loopback0'),
    'interface Loopback0\r\n%LINK',
    reply('% Warning: use /31 mask on non point-to-point interface cautiously'),
    reply('*Mar  1 00:01:02: %OSPF-5-ADJCHG: Process 1, Nbr 10.0.0.2 from FULL to DOWN, Neighbor Down: BFD failed'),
    reply('', 'description invalid input, peer not found'),
    reply('', 'class-map match-any failed'),
    'configure terminal revert timer 10\r\nRollback Confirmed Change: Backing up current running config to flash:a-1\r\nr1(config)#',
  ];
  const script = `import json, re, runpy, sys
patterns = [item['pattern'].encode() for item in runpy.run_path(sys.argv[1])['ios_errors']([])]
json.dump([text for text in json.load(sys.stdin) if any(re.search(p, text.encode()) for p in patterns)], sys.stdout)`;
  const plugin = join(everyPlatform(), 'filter_plugins/mtrgen_ios_errors.py');
  const input = JSON.stringify([...refusals, ...harmless]);
  expect(JSON.parse(execFileSync('/usr/bin/python3', ['-c', script, plugin], { input }))).toEqual(refusals);
});

test('requirements.yml asks for no later collections than those that these tests run', () => {
  const { collections } = load(readFileSync(join(everyPlatform(), 'requirements.yml'), 'utf8'));
  const installed = (name) =>
    `/usr/lib/python3/dist-packages/ansible_collections/${name.replace('.', '/')}/MANIFEST.json`;
  expect(collections).toHaveLength(3);
  for (const { name, version } of collections) {
    const running = JSON.parse(readFileSync(installed(name), 'utf8')).collection_info.version;
    expect(version.replace('>=', '').localeCompare(running, 'en', { numeric: true }), name).toBeLessThanOrEqual(0);
  }
});

/** A site's inventory, whose defaults suit none of the tasks, with a host that is not in the plan. */
async function setUp(steps) {
  const made = await trianglePlan();
  const site = await startStandIns(made.root, made.plan, (router) => configAfter(router, steps(router.name)));
  const run = (hosts, playbook, args = []) => {
    const vars = {
      ansible_connection: 'ansible.netcommon.network_cli',
      ansible_python_interpreter: '/usr/bin/python3',
    };
    const inventory = site.inventory('hosts.json', {
      all: { vars },
      core: { hosts },
      web: { hosts: { www: site.hosts.no } },
    });
    return ansible('ansible-playbook', ['-i', inventory, join('plan/ansible', playbook), ...args], made.root);
  };
  return { ...made, ...site, run };
}

test("backup.yml saves every config as it is, with the user's inventory", async () => {
  const { root, routers, hosts, run } = await setUp(() => 1);
  const { status, output } = await run(hosts, 'backup.yml', ['-vvv']);
  expect(status, output).toBe(0);
  expect(output).not.toContain(SECRET);
  for (const [name, { text, logins }] of routers) {
    const file = join(root, 'configs', `${name}.txt`);
    expect(readFileSync(file, 'utf8').replace('Building configuration...\n\n', '')).toBe(text);
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect(logins).toBe(1);
  }
  const checked = mtrgen(['validate', 'inventory.yaml', '--lsdb', 'configs/ospf-database.txt'], { cwd: root });
  expect([checked.status, checked.stderr]).toEqual([0, expect.not.stringMatching(/lsdb|ospf-database/)]);
});

test('an inventory that lacks a router is refused before any is contacted', async () => {
  const { routers, hosts, run } = await setUp(() => 0);
  const { status, output } = await run({ no: hosts.no }, 'deploy.yml');
  expect(status, output).toBe(2);
  expect(output).toContain('The Ansible inventory has no host named 1.10 and True.');
  expect(routers.get('no').logins).toBe(0);
});

test('a missing Node.js is named as the cause', async () => {
  const args = ['-i', 'inventory.yml', 'deploy.yml', '-e', 'mtrgen_node=/absent/node'];
  const { folder } = await trianglePlan();
  const { status, output } = await ansible('ansible-playbook', args, join(folder, 'ansible'));
  expect(status, output).toBe(2);
  expect(output).toContain('It needs Node.js 20 or later');
});
