import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { converge } from '../../src/lab/converge.ts';
import { keep } from '../../src/lab/keep.ts';
import { check, plannedMetrics } from '../../src/lab/rehearse.ts';
import { plainConfig } from '../../src/lab/restate.ts';
import { readHops } from '../../src/lab/routes.ts';
import { SECRET } from '../support/bird.js';
import { labOf, launch } from '../support/lab.js';
import { networkOf } from '../support/networks.js';
import { ANSIBLE_CONFIG, mtrgen, project, readTree } from '../support/project.js';

/** Two routers that both have to change a metric to use their second link, and a password on each link. */
async function rehearsal() {
  const links = [10, 20].map((metric) => ({ ends: [0, 1], capacity: 900, metric }));
  const demand = (rate) => [
    [0, 1, rate],
    [1, 0, rate],
  ];
  const lab = await labOf(networkOf({ size: 2, links, high: demand(200), low: demand(900) }), (network, router) =>
    plainConfig(network, router).replaceAll(
      'type ptp;',
      `type ptp; authentication cryptographic; password "${SECRET}";`,
    ),
  );
  const cwd = project();
  await converge(lab);
  await keep(lab, cwd);
  const plan = () => {
    const { stdout, stderr, status } = mtrgen(
      ['plan', 'inventory.yaml', '--out', 'plan', '--effort', 'quick', '--json'],
      { cwd },
    );
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  const play = async (...args) => {
    const env = {
      PATH: `/usr/bin:${process.env.PATH}`,
      PWD: cwd,
      HOME: cwd,
      LC_ALL: 'C.UTF-8',
      ANSIBLE_CONFIG,
    };
    const { child, done } = launch('ansible-playbook', ['-i', 'hosts.yml', '-e', 'mtrgen_wait_seconds=0', ...args], {
      cwd,
      env,
    });
    onTestFinished(() => child.kill());
    const { status, stdout, stderr } = await done;
    expect(stdout + stderr).not.toContain(SECRET);
    return { status, output: stdout + stderr };
  };
  const configs = async () => [...(await lab.inventory()).configs.values()];
  return { lab, cwd, plan, play, configs, texts: async () => (await configs()).map(({ text }) => text) };
}

const DEPLOY = 'plan/ansible/deploy.yml';
const succeeds = ({ status, output }) => expect(status, output).toBe(0);

test('ansible-playbook refuses a stale plan, deploys a fresh one, and then changes nothing', async () => {
  const { lab, cwd, plan, play, texts } = await rehearsal();
  const planned = plan();
  expect(Object.values(readTree(join(cwd, 'plan'))).join()).not.toContain(SECRET);

  await lab.apply(new Map([['r1', 'cost low eth1 11\n']]));
  const edited = await texts();
  expect(await play(DEPLOY)).toMatchObject({ status: 2, output: expect.stringContaining('The plan is stale') });
  expect(await texts()).toEqual(edited);
  await lab.apply(new Map([['r1', 'cost low eth1 10\n']]));

  const deployed = await play(DEPLOY);
  succeeds(deployed);
  expect(deployed.output).not.toContain('routes were not checked');
  expect(await check(lab, 'deployed', plannedMetrics(planned))).toMatchObject({ ok: true });
  expect((await readHops(lab)).low[0][1]).toEqual([0, 2]);

  const again = await play(DEPLOY);
  succeeds(again);
  expect(new Set(again.output.match(/changed=\d+/g))).toEqual(new Set(['changed=0']));
  succeeds(await play('plan/ansible/backup.yml'));
  expect(plan().rollout.stages).toEqual([]);
});

test('--limit starts no stage early, and a push that fails midway is rolled back although plan ran again', async () => {
  const { lab, cwd, plan, play, configs, texts } = await rehearsal();
  const [routes, original] = [await readHops(lab), await texts()];
  const { rollout, routers } = plan();
  const last = Number(rollout.waves.flat().at(-1).slice(1));

  const limited = await play(DEPLOY, '--limit', 'r0');
  expect(limited).toMatchObject({ status: 2, output: expect.stringContaining('must first be in place on r1') });
  const reached = (await configs()).map(({ facts }) => [facts.topologies.length, facts.classifier]);
  expect(reached, limited.output).toEqual([
    [1, null],
    [0, null],
  ]);

  // The last change of all is one that BIRD refuses.
  appendFileSync(join(cwd, 'plan', routers[last].steps.at(-1).changeFile), 'cost low eth1 0\n');
  expect(await play(DEPLOY)).toMatchObject({ status: 2, output: expect.stringContaining('mtrgen-bird: bird -p') });
  await converge(lab);
  const { low } = await readHops(lab);
  expect(low[last]).toEqual(routes.low[last]);
  expect(low[1 - last]).not.toEqual(routes.low[1 - last]);

  for (const config of await configs()) writeFileSync(join(cwd, 'configs', config.file), config.text);
  plan();
  succeeds(await play('plan.pushed-1/ansible/rollback.yml'));
  await converge(lab);
  expect(await readHops(lab)).toEqual(routes);
  expect(await texts()).toEqual(original);
});
