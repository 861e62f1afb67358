import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { converge } from '../../src/lab/converge.ts';
import { keep } from '../../src/lab/keep.ts';
import { pathOf } from '../../src/lab/programs.ts';
import { check, planLab, wavesOf } from '../../src/lab/rehearse.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { inside, labOf, playByWave, writePlanTo } from '../support/lab.js';
import { triangle } from '../support/networks.js';
import { project } from '../support/project.js';

/** Of the links r0–r1, r1–r2 and r0–r2. Only r0's cost towards r2 varies. */
const withDirect = (cost) => Int32Array.of(1, 1, 1, 1, cost, 1);
const [DIRECT, DETOUR] = [withDirect(1), withDirect(5)];
const BOTH = ['high', 'low'];

test('Ansible goes from two topologies to one, and rolls that back, with marked packets delivered at every stage', async () => {
  const lab = await labOf(
    triangle({ links: [0, 1, 2].map((link) => ({ ends: link < 2 ? [link, link + 1] : [0, 2], capacity: 100 })) }),
  );
  const cwd = project();
  await converge(lab);
  await keep(lab, cwd);
  /** Runs a playbook, and traces both classes between all routers with real packets after each wave. */
  const playAndTrace = async (args, ...waves) => {
    const { output, found } = await playByWave(cwd, args, (wave) => {
      const [title, high, low, classes] = waves[wave];
      return check(lab, title, { high, low }, classes);
    });
    expect(output).not.toContain('Warning');
    expect(found).toMatchObject(waves.map(([title]) => ({ title, mismatches: [], traced: 12, astray: [] })));
    return output;
  };
  const stateOf = (router) =>
    inside(lab.namespace(router), [
      '/bin/sh',
      '-c',
      `${pathOf('nft')} list ruleset; ${pathOf('ip')} rule; ${pathOf('tc')} qdisc`,
    ]).replace(/refcnt \d+|direct_packets_stat \d+/g, '');
  const states = () =>
    [0, 1, 2].map((router) => stateOf(router) + readFileSync(lab.path(router, 'mtrgen.conf'), 'utf8'));

  // Other tests push two topologies with Ansible.
  for (const { files } of wavesOf(await planLab(lab, { high: DETOUR, low: DIRECT }, loadTemplates())))
    await lab.apply(files);
  expect(await check(lab, 'two', { high: DETOUR, low: DIRECT })).toMatchObject({ ok: true });
  const deployed = states();

  const plan = await planLab(lab, { high: DETOUR, low: DETOUR }, loadTemplates(), 1);
  writePlanTo(join(cwd, 'one'), plan);
  expect(plan.rollout.stages.map(({ name }) => name)).toEqual(['align', 'unclassify', 'topology', 'metrics']);
  const pushed = await playAndTrace(
    ['one/ansible/deploy.yml'],
    ['align', DIRECT, DIRECT, BOTH],
    ['unclassify', DIRECT, DIRECT, BOTH],
    ['topology', DIRECT, DIRECT, ['low']],
    ['metrics', DETOUR, DETOUR, ['low']],
  );
  expect(pushed).toContain('The plan is in place on every router');
  expect(states().join()).not.toMatch(/MTRGEN|4915/);

  const back = (tags) => ['one/ansible/rollback.yml', '--tags', tags];
  await playAndTrace(
    back('metrics,topology'),
    ['metrics', DIRECT, DIRECT, ['low']],
    ['topology', DIRECT, DIRECT, BOTH],
  );
  const rest = await playAndTrace(
    back('unclassify,align'),
    ['unclassify', DIRECT, DIRECT, BOTH],
    ['align', DETOUR, DIRECT, BOTH],
  );
  expect(rest).toMatch(/Read the OSPF routes.*\[Change the routers.*\[Change the routers/s);
  // A block that is written again may move.
  const lines = (texts) => texts.map((text) => text.split('\n').sort());
  expect(lines(states())).toEqual(lines(deployed));
});
