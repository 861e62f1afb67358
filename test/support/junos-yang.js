import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect } from 'vitest';
import { commandsIn } from '../platforms/junos/router-model.js';
import { project } from './project.js';
import { SHARED } from './shared.js';

export const YANG_TOOL = join(SHARED, 'tools/junos_yang.py');

/** The changes, rollbacks and intended configs of a plan's Junos routers, and the commands in its hints. */
export function junosCommandsOf({ plan, diagnostics }) {
  const routers = plan?.routers.filter(({ platform }) => platform === 'junos') ?? [];
  const texts = routers.flatMap(({ config, steps }) => [
    config,
    ...steps.flatMap((step) => [step.commands, step.rollback]),
  ]);
  return [...texts.flatMap((text) => text.split('\n')), ...diagnostics.flatMap(({ hint }) => commandsIn(hint))];
}

export function expectFitsModels(commands) {
  expect(commands.length).toBeGreaterThan(0);
  const file = join(project({ 'commands.set': [...new Set(commands)].join('\n') }), 'commands.set');
  const { status, stdout, stderr } = spawnSync('python3', ['-B', YANG_TOOL, file], { encoding: 'utf8' });
  expect({ status, output: stdout + stderr }).toEqual({ status: 0, output: '' });
}
