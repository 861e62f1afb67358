import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project } from '../support/project.js';
import { ansible, startStandIns } from '../support/stand-ins/playbook.js';
import { CONFIGS, configAfter, LOOPBACKS, SECRET, trianglePlan } from '../support/triangle-plan.js';

const withIos = (lines) => new Map(CONFIGS).set('no', CONFIGS.get('no').replace('ip cef\n', `ip cef\n${lines}\n`));

/** `steps` is how far each router has got. Every run gets a copy of the plan folder, as a job in AWX does. */
async function setUp(steps, { configs = CONFIGS, ssh } = {}) {
  const { root, folder, plan } = await trianglePlan({ configs });
  const after = (router, count) => configAfter(plan.routers[router], count, configs);
  const configOf = (router) => after(plan.routers.indexOf(router), steps[plan.routers.indexOf(router)]);
  const site = await startStandIns(root, plan, configOf, ssh);
  const [ios, junos, other] = site.routers.values();
  for (const router of site.routers.values()) router.routes = () => LOOPBACKS;
  const run = async (playbook, ...args) => {
    const copy = join(project(), 'plan');
    cpSync(folder, copy, { recursive: true });
    const options = ['-i', 'inventory.yml', '-i', site.logins, '-e', 'mtrgen_wait_seconds=0'];
    const result = await ansible('ansible-playbook', [...options, playbook, ...args], join(copy, 'ansible'));
    expect(result.output).not.toContain(SECRET);
    return result;
  };
  return { ...site, root, plan, ios, junos, other, after, run };
}

const ends = (status, text) => ({ status, output: expect.stringMatching(text) });

test('IOS pushes under its revert timer, goes on under one that a failed run left, and confirms', async () => {
  const { ios, after, run } = await setUp([2, 3, 3], { configs: withIos('archive\n path flash:old') });
  // Only the collection's own patterns know this refusal.
  ios.fault = (line) => (line === 'ip ospf cost 7' && ios.pushes[0].length > 5 ? 'Bad mask /0 for address' : undefined);
  expect(await run('deploy.yml')).toMatchObject(ends(2, 'Bad mask'));
  expect(ios.timers.splice(0)).toEqual(['configure terminal revert timer 10']);
  expect([ios.revertTo, ios.saved]).toEqual([after(0, 2), after(0, 2)]);
  expect(ios.text).not.toBe(after(0, 2));

  Object.assign(ios, { fault: () => undefined, upgraded: true });
  ios.notice = (line) => (line.startsWith('ip ospf cost') ? '% OSPF: the change takes effect at the next SPF run' : '');
  const again = await run('deploy.yml', '-e', 'ansible_ios_commit_confirm_timeout=7');
  expect(again).toMatchObject(ends(0, 'The plan is in place'));
  expect(ios.timers).toEqual(['configure revert timer 7', 'configure confirm']);
  expect([ios.expire().text, ios.saved]).toEqual([after(0, 3), after(0, 3)]);
});

test('a save that fails without an error fails the run, and a run from a fresh folder saves', async () => {
  const { root, ios, after, run } = await setUp([2, 3, 3], { configs: withIos('file prompt quiet') });
  Object.assign(ios, { nvramBusy: true, upgraded: true, banner: '% Unauthorised use is not permitted' });
  const state = join(root, 'state');
  const failed = await run('deploy.yml', '-e', `mtrgen_state_folder=${state}`);
  expect(failed).toMatchObject(ends(2, 'no has the change, but did not save or confirm it'));
  expect(existsSync(join(state, readdirSync(state)[0], 'unconfirmed.json'))).toBe(true);

  ios.nvramBusy = false;
  expect(await run('deploy.yml')).toMatchObject(ends(0, 'no: already there, but not confirmed'));
  expect([ios.saved, ios.pushes.length, ios.timers]).toEqual([after(0, 3), 1, []]);
});

test('Junos gets time for a slow commit, and shows a pending one of its own to a run from a fresh folder', async () => {
  const { inventory, junos, after, run } = await setUp([3, 2, 3]);
  const impatient = inventory('slow.json', { all: { hosts: { '1.10': { ansible_command_timeout: 2 } } } });
  Object.assign(junos, { commitSeconds: 3, refusesConfirmation: true });
  expect(await run('deploy.yml', '-i', impatient)).toMatchObject(ends(2, 'commit failed'));
  expect([junos.commits, junos.revertTo]).toEqual([['confirmed 10'], after(1, 2)]);

  Object.assign(junos, { commitSeconds: 0, refusesConfirmation: false });
  expect(await run('deploy.yml')).toMatchObject(ends(0, '1.10: already there, but not confirmed'));
  expect([junos.commits, junos.expire().text]).toEqual([['confirmed 10', 'final'], after(1, 3)]);
});

test("a second routing engine, and someone else's pending change, are all named before anything is sent", async () => {
  const { routers, ios, junos, other, run } = await setUp([0, 0, 0]);
  junos.engines = ['Master', 'Backup'];
  Object.assign(other, { revertTo: other.text, comment: 'new peer' });
  ios.revertTo = ios.text;
  const { status, output } = await run('deploy.yml', '--limit', '1.10');
  expect(status, output).toBe(2);
  expect(output).toMatch(/1\.10: it has two routing engines.*set system commit synchronize/);
  expect(output).toMatch(/no has an unconfirmed change.*configure revert now/);
  expect(output).toContain('True has an unconfirmed change');
  expect([...routers.values()].flatMap(({ pushes }) => pushes)).toEqual([]);
});

test('a failed SSH negotiation is named as the cause', async () => {
  // Debian's paramiko still speaks SHA-1, so the stand-ins offer only a method that it lacks.
  const { run } = await setUp([0, 0, 0], { ssh: { algorithms: { kex: ['diffie-hellman-group18-sha512'] } } });
  const { status, output } = await run('deploy.yml');
  expect(status, output).toBe(2);
  for (const name of ['no', '1.10'])
    expect(output).toContain(
      `${name} could not be read: SSH negotiation failed, with no key exchange method in common`,
    );
});
