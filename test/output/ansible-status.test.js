import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Refusal } from '../../src/output/ansible/rollout/protocol.ts';
import { Rehearsal } from '../support/rollout.js';
import { CONFIGS, configAfter, SECRET, trianglePlan } from '../support/triangle-plan.js';

const IDLE = '%No Rollback Confirmed Change pending';
const RUNNING =
  'Time configured(or reconfigured): 22:50:48 UTC Sat Feb 21 2009\nTimer type: absolute timer\nTimer value: 2 min';
const ARCHIVE = 'archive\n log config\n  hidekeys\n path flash:old\n';

/** Every router has taken this many steps. `more` gives, by router, what its reading has beside its config. */
async function rehearse(steps, more = {}) {
  const { root, folder, plan } = await trianglePlan();
  const network = new Rehearsal(
    folder,
    plan.routers.map((router) => [router.name, configAfter(router, steps)]),
  );
  network.read = (name) => ({ stdout: network.configs.get(name), ...more[name]?.(network.configs.get(name)) });
  return Object.assign(network, { root });
}

describe('an IOS router, with no journal', () => {
  async function withStartup(running, startup, timer = IDLE) {
    let saved;
    const network = await rehearse(running, { no: (text) => ({ stdout: [text, saved, timer] }) });
    const header =
      'Using 900 out of 262136 bytes, uncompressed size = 2000 bytes\nUncompressed configuration from 900 bytes to 2000 bytes\n';
    saved = typeof startup === 'string' ? startup : `${header}!\n${configAfter(network.plan.routers[0], startup)}`;
    const { confirm } = network;
    network.confirm = (name, stage) => {
      if (name === 'no') saved = network.configs.get(name);
      confirm(name, stage);
    };
    return network;
  }

  test.each([
    ['deploy', 3, 2, ['metrics no']],
    ['deploy', 3, 0, ['metrics no']],
    ['deploy', 3, 'startup-config is not present', ['metrics no']],
    ['deploy', 3, 3, []],
    ['rollback', 0, 1, ['topology no']],
    ['rollback', 0, 'startup-config is not present', []],
  ])('%s at step %i with %j saved is only saved: %j', async (job, running, startup, confirmed) => {
    const network = await withStartup(running, startup);
    expect(network.run(job)).toBeNull();
    expect([network.pushed, network.confirmed]).toEqual([[], confirmed]);
  });

  test('holds the next stage back while it is unsaved', async () => {
    const network = await withStartup(1, 0);
    expect(network.run('deploy', { tags: ['classify'] })).toContain('"topology" must first be in place on no.');
  });

  test('is named in a warning if it will not show its startup config', async () => {
    const network = await withStartup(3, 'Command authorization failed.');
    expect(network.run('deploy')).toBeNull();
    expect(network.said[0]).toMatch(/^Warning: no.* would not say whether the last change is saved/);
  });

  test('is not called done while a revert timer runs', async () => {
    expect((await withStartup(3, 3, RUNNING)).run('deploy')).toContain('no has an unconfirmed change');
  });
});

test.each([
  [ARCHIVE, IDLE, {}, null, 'configure terminal revert timer 10'],
  [ARCHIVE, IDLE, { confirm: '500' }, null, 'configure terminal revert timer 120'],
  [ARCHIVE, IDLE, {}, '5', 'configure terminal revert timer 5'],
  [ARCHIVE, IDLE, {}, 1, 'configure terminal revert timer 10'],
  [ARCHIVE, "% Invalid input detected at '^' marker.", {}, null, 'configure terminal'],
  ['archive\n log config\nip sla 1\n path x\n', IDLE, {}, null, 'configure terminal'],
])('%j, %j, %j and a timeout of %j open with "%s"', async (lines, timer, options, revertMinutes, opening) => {
  const withLines = (text) => text.replace('ip cef\n', `ip cef\n${lines}`);
  const network = await rehearse(0, { no: (text) => ({ stdout: [withLines(text), text, timer], revertMinutes }) });
  expect(network.run('deploy', { tags: ['topology'], ...options })).toBeNull();
  expect(network.openings).toEqual([{ no: [opening] }]);
});

test('a revert timer that the operator asks for and the router lacks stops the run', async () => {
  const network = await rehearse(0, { no: (text) => ({ stdout: [text, text, IDLE], revertMinutes: 5 }) });
  expect(network.run('deploy')).toContain('no: ansible_ios_commit_confirm_timeout is set, but it has no revert timer');
  expect(network.pushed).toEqual([]);
});

describe('a Junos router', () => {
  const ENGINES = 'set chassis redundancy graceful-switchover\n';

  test.each([
    [ENGINES, 'it has two routing engines', 0],
    [`${ENGINES}set system commit synchronize\ndeactivate system commit\n`, 'it has two routing engines', 0],
    [`${ENGINES}set system commit synchronize\n`, 'The plan is in place', 9],
    ['set system services netconf rfc-compliant\n', 'Warning: True: it has `netconf rfc-compliant`', 9],
  ])('that turns out to have %j', async (lines, message, pushes) => {
    const network = await rehearse(0);
    network.configs.set('True', CONFIGS.get('True') + lines);
    expect(network.run('deploy') ?? network.said.join('\n')).toContain(message);
    expect(network.pushed).toHaveLength(pushes);
  });

  test("keeps someone else's pending commit unconfirmed, whatever the journal says", async () => {
    let status = ['0   2024-05-06 06:38:48 UTC by ops via cli'];
    const network = await rehearse(0, { True: () => ({ status }) });
    const { confirm } = network;
    network.confirm = () => {
      throw new Refusal('connection lost');
    };
    expect(network.run('deploy')).toBe('connection lost');
    network.confirm = confirm;
    status = [`${status} commit confirmed, rollback in 5mins\n    rollback pending`];
    expect(network.run('deploy')).toContain('True has an unconfirmed change');
    expect(network.confirmed).toEqual([]);
  });
});

test('a state folder holds the journal of each plan apart, and the backups', async () => {
  const network = await rehearse(0);
  const options = { stateFolder: 'state', workingFolder: network.root };
  const { confirm } = network;
  network.confirm = () => {
    throw new Refusal('connection lost');
  };
  network.run('deploy', options);
  expect(existsSync(join(network.folder, 'unconfirmed.json'))).toBe(false);

  const other = new Rehearsal(network.folder, network.configs);
  other.plan.name = 'other';
  expect(other.run('deploy', { ...options, tags: ['topology'] })).toBeNull();
  expect(other.confirmed).toEqual([]);
  network.confirm = confirm;
  expect(network.run('deploy', { ...options, tags: ['topology'] })).toBeNull();
  expect(network.confirmed).toEqual(['topology no', 'topology 1.10', 'topology True']);

  rmSync(join(network.root, 'configs'), { recursive: true });
  expect(network.run('backup', options)).toBeNull();
  expect(readdirSync(join(network.root, 'state/configs')).sort()).toEqual(['1.10.set', 'True.set', 'no.cfg']);
});

test.each([
  [
    { msg: 'Unable to negotiate with r port 22: no matching host key type found. Their offer: ssh-rsa' },
    'no host key type in common',
  ],
  [
    { msg: 'ssh connect failed: kex error : no match for method kex algos: server [diffie-hellman-group1-sha1]' },
    'no key exchange method in common',
  ],
  [{ msg: 'Incompatible ssh server (no acceptable macs)' }, 'no MAC in common'],
  [
    { msg: 'MODULE FAILURE', module_stderr: 'File "ncclient/x.py"\nConnectionError: Authentication failed.\n' },
    '(authentication failed)',
  ],
  [{ failed: false, stdout: ["      ^\n% Invalid input detected at '^' marker."] }, '(invalid input)'],
])('the cause of %j is shown, and nothing else of it', async (reading, cause) => {
  const network = await rehearse(0, { no: () => ({ failed: true, stderr: SECRET, ...reading }) });
  const refusal = network.run('deploy');
  expect(refusal).toContain(cause);
  expect(refusal).not.toContain(SECRET);
});

test('one topology asks for no routes, and its rollback for those of the topology that it brings back', async () => {
  const { predicted } = await trianglePlan({ extra: 'classes: { high: { topology: gold } }' });
  const low = Int32Array.of(7, 20, 7, 31, 10, 10);
  const { folder } = await trianglePlan({ configs: predicted, extra: 'topologies: 1', metrics: { high: low, low } });
  const network = new Rehearsal(folder, predicted);
  const asked = new Set();
  network.routes = (_, topology) => asked.add(topology) && { stdout: ['10.255.0.2 10.255.0.3', '10.255.0.3'] };
  expect(network.run('deploy')).toBeNull();
  expect([[...asked], [...network.configs.values()].join()]).toEqual([[], expect.not.stringContaining('gold')]);
  expect(network.run('rollback')).toContain('no has no route to 1.10 in the high topology');
  expect([...asked]).toEqual(['gold']);
  expect(network.pushed.at(-1)).toBe('topology True');
});

test('a cost that the router computes from an unknown speed is not sent, and is not missed', async () => {
  const onBundle = (text, port) =>
    `${text.replaceAll(port, 'ae0').replace(/^.* ae0\.0 metric 10\n/m, '')}set protocols ospf reference-bandwidth 100g\n`;
  const configs = new Map(CONFIGS);
  for (const name of ['1.10', 'True']) configs.set(name, onBundle(CONFIGS.get(name), 'ge-0/0/1'));
  const metrics = { high: Int32Array.of(7, 7, 7, 8, 100, 100), low: Int32Array.of(7, 20, 7, 30, 100, 100) };
  const { folder, plan, predicted } = await trianglePlan({ configs, metrics });
  expect(plan.links.at(-1)).toMatchObject({ interface: 'ae0.0', current: { low: 100 } });
  const network = new Rehearsal(folder, configs);
  expect(network.run('deploy')).toBeNull();
  expect(network.configs).toEqual(predicted);
  expect(network.configs.get('True')).not.toMatch(/ae0\.0.* metric/);
  expect(network.run('rollback')).toBeNull();
  expect(network.configs).toEqual(configs);
});
