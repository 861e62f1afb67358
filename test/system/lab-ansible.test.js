import { appendFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { converge } from '../../src/lab/converge.ts';
import { keep } from '../../src/lab/keep.ts';
import { run } from '../../src/lab/programs.ts';
import { check, plannedMetrics } from '../../src/lab/rehearse.ts';
import { plainConfig } from '../../src/lab/restate.ts';
import { readHops } from '../../src/lab/routes.ts';
import { SECRET } from '../support/bird.js';
import { labOf, playIn } from '../support/lab.js';
import { networkOf } from '../support/networks.js';
import { mtrgen, project, readTree } from '../support/project.js';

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
      ['plan', 'inventory.yaml', '--out', 'plan', '--effort', 'quick', '--unguarded', '--json'],
      { cwd },
    );
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  const play = (...args) => playIn(cwd, ...args);
  const configs = async () => [...(await lab.inventory()).configs.values()];
  return { lab, cwd, plan, play, configs, texts: async () => (await configs()).map(({ text }) => text) };
}

const DEPLOY = 'plan/ansible/deploy.yml';
const refusal = (text) => ({ status: 2, output: expect.stringContaining(text) });

// One lab serves all, because every wave is slow. The tutorial's test has the push that succeeds, and its second run.
test('ansible-playbook refuses a stale plan, starts no stage early, and rolls back a push that failed midway', async () => {
  const { lab, cwd, plan, play, configs, texts } = await rehearsal();
  const [routes, original] = [await readHops(lab), await texts()];
  const planned = plan();
  expect(Object.values(readTree(join(cwd, 'plan'))).join()).not.toContain(SECRET);

  await lab.apply(new Map([['r1', 'cost low eth1 11\n']]));
  const edited = await texts();
  expect(await play(DEPLOY)).toMatchObject(refusal('The plan is stale'));
  expect(await texts()).toEqual(edited);
  await lab.apply(new Map([['r1', 'cost low eth1 10\n']]));

  // Every router's obstacle is named before any router is changed.
  const birdc = (router, command) => run('birdc', ['-s', lab.path(router, 'bird.ctl'), command]);
  await birdc(0, 'disable kernel1');
  utimesSync(lab.path(1, 'bird.conf'), new Date(), new Date());
  expect(await play(DEPLOY)).toMatchObject({
    status: 2,
    output: expect.stringMatching(/r0: protocol kernel1 was disabled by hand.*\nr1: \S+bird\.conf changed after/),
  });
  expect(await texts()).toEqual(original);
  await Promise.all([birdc(0, 'enable kernel1'), birdc(1, 'configure')]);

  expect(await play(DEPLOY, '--limit', 'r0')).toMatchObject(refusal('must first be in place on r1'));
  expect((await configs()).map(({ facts }) => [facts.topologies.length, facts.classifier])).toEqual([
    [1, null],
    [0, null],
  ]);

  // The last change of all is one that BIRD refuses.
  const last = planned.routers.find(({ name }) => name === planned.rollout.waves.flat().at(-1));
  appendFileSync(join(cwd, 'plan', last.steps.at(-1).changeFile), 'cost low eth1 0\n');
  const pushed = await play(DEPLOY);
  expect(pushed).toMatchObject(refusal('mtrgen-bird: bird -p'));
  expect(pushed.output).not.toContain('routes were not checked');
  const links = planned.links.map((link) => ({ metric: link.from === last.name ? link.current : link.metric }));
  expect(await check(lab, 'midway', plannedMetrics({ links }))).toMatchObject({ ok: true });
  expect((await readHops(lab)).low).not.toEqual(routes.low);

  for (const config of await configs()) writeFileSync(join(cwd, 'configs', config.file), config.text);
  plan();
  const back = await play('plan.pushed-1/ansible/rollback.yml');
  expect(back.status, back.output).toBe(0);
  await converge(lab);
  expect(await readHops(lab)).toEqual(routes);
  expect(await texts()).toEqual(original);
});
