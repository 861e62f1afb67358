// Juniper's published designs, as they are: from import to a plan, its rollback, and planning again.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { junos } from '../../src/platforms/junos/index.ts';
import { expectFitsModels, junosCommandsOf } from '../support/junos-yang.js';
import { mtrgen, project, readTree } from '../support/project.js';
import { describeShared, SHARED } from '../support/shared.js';

function textOf(folder, router) {
  const file = readdirSync(folder).find((name) => name.startsWith(`${router}.`));
  return readFileSync(join(folder, file), 'utf8');
}

describeShared('Junos backups', () => {
  test.each([
    // One router has no class of service at all.
    ['junos-vendor-finance', 5, (router) => (router === 'ap2_mx10004' ? 'expedited-forwarding' : 'FC-LLQ')],
    // The class has two queue numbers, and the core routers classify only EXP bits.
    ['junos-vendor-wan', 6, () => 'REALTIME'],
  ])('%s plans unedited, into its own voice class', (name, count, voiceClassOf) => {
    const backups = join(SHARED, 'data/backups', name);
    const cwd = project();
    const run = (...args) => {
      const { status, stdout, stderr } = mtrgen(args, { cwd });
      expect(stdout + stderr).not.toContain('SECRET-CANARY');
      expect(status, stderr).toBe(0);
    };
    run('import', 'configs', backups, '--keep-going', '-o', 'net.yaml');
    run('plan', 'net.yaml', '--effort', 'quick', '--out', 'out', '--predict', 'after');
    const files = readTree(join(cwd, 'out'));
    expect(Object.values(files).join() + readFileSync(join(cwd, 'net.yaml'))).not.toContain('SECRET-CANARY');
    const plan = JSON.parse(files['plan.json']);
    expect(plan.routers).toHaveLength(count);
    expectFitsModels(junosCommandsOf({ plan, diagnostics: plan.warnings }));

    for (const { name: router, steps, config } of plan.routers) {
      const [original, predicted] = [backups, join(cwd, 'after')].map((folder) => textOf(folder, router));
      const commands = steps.map((step) => step.commands).join('');
      for (const text of [commands, config]) expect(text).toContain(`then forwarding-class ${voiceClassOf(router)}\n`);
      if (commands.includes('MTRGEN-QUEUES')) {
        for (const [, defined] of original.matchAll(/^\s*class (\S+) queue-num/gm)) {
          expect(commands).toContain(`MTRGEN-QUEUES forwarding-class ${defined} scheduler`);
        }
      }
      const rollback = steps
        .map((step) => step.rollback)
        .toReversed()
        .join('');
      expect(junos.edit(junos.parse(router, predicted), rollback) === original, `rollback of ${router}`).toBe(true);
    }
    run('check', 'out', '--current', 'after');
    run('plan', 'net.yaml', '--effort', 'quick', '--current', 'after', '--out', 'again', '--detailed-exitcode');
  });
});
