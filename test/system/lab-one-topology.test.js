import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { converge } from '../../src/lab/converge.ts';
import { keep } from '../../src/lab/keep.ts';
import { pathOf } from '../../src/lab/programs.ts';
import { check, planLab } from '../../src/lab/rehearse.ts';
import { planFiles } from '../../src/output/files.ts';
import { loadTemplates } from '../../src/platforms/load-templates.ts';
import { inside, labOf, playIn } from '../support/lab.js';
import { triangle } from '../support/networks.js';
import { project } from '../support/project.js';

/** Of the links r0–r1, r1–r2 and r0–r2. Only r0's cost towards r2 varies. */
const withDirect = (cost) => Int32Array.of(1, 1, 1, 1, cost, 1);
const [DIRECT, DETOUR] = [withDirect(1), withDirect(5)];
const BOTH = ['high', 'low'];

test('Ansible deploys two topologies, goes to one, and rolls that back, with marked packets delivered at every stage', async () => {
  const lab = await labOf(
    triangle({ links: [0, 1, 2].map((link) => ({ ends: link < 2 ? [link, link + 1] : [0, 2], capacity: 100 })) }),
  );
  const cwd = project();
  await converge(lab);
  await keep(lab, cwd);
  const writePlan = async (folder, metrics, topologies) => {
    const plan = await planLab(lab, metrics, loadTemplates(), topologies);
    for (const [path, text] of planFiles(plan, {})) {
      mkdirSync(dirname(join(cwd, folder, path)), { recursive: true });
      writeFileSync(join(cwd, folder, path), text);
    }
    return plan.rollout.stages.map(({ name }) => name);
  };
  /** Runs a playbook, then traces both classes between all routers with real packets. */
  const playAndTrace = async (args, high, low, classes) => {
    const { status, output } = await playIn(cwd, ...args);
    expect(status, output).toBe(0);
    expect(output).not.toContain('Warning');
    const result = await check(lab, args.join(' '), { high, low }, classes);
    expect(result).toMatchObject({ mismatches: [], traced: 12, astray: [] });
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

  await writePlan('two', { high: DETOUR, low: DIRECT }, 2);
  await playAndTrace(['two/ansible/deploy.yml'], DETOUR, DIRECT, BOTH);
  const deployed = states();

  const stages = await writePlan('one', { high: DETOUR, low: DETOUR }, 1);
  expect(stages).toEqual(['align', 'unclassify', 'topology', 'metrics']);
  const stage = (job, name, ...expected) => playAndTrace([`one/ansible/${job}.yml`, '--tags', name], ...expected);
  await stage('deploy', 'align', DIRECT, DIRECT, BOTH);
  await stage('deploy', 'unclassify', DIRECT, DIRECT, BOTH);
  await stage('deploy', 'topology', DIRECT, DIRECT, ['low']);
  expect(await stage('deploy', 'metrics', DETOUR, DETOUR, ['low'])).toContain('The plan is in place on every router');
  expect(states().join()).not.toMatch(/MTRGEN|4915/);

  await stage('rollback', 'metrics', DIRECT, DIRECT, ['low']);
  await stage('rollback', 'topology', DIRECT, DIRECT, BOTH);
  expect(await stage('rollback', 'unclassify', DIRECT, DIRECT, BOTH)).toContain('Read the OSPF routes');
  await stage('rollback', 'align', DETOUR, DIRECT, BOTH);
  // A block that is written again may move.
  const lines = (texts) => texts.map((text) => text.split('\n').sort());
  expect(lines(states())).toEqual(lines(deployed));
});
