import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { byClass } from '../../src/network/model.ts';
import { problemOf } from '../../src/optimize/problem.ts';
import { brokenGuards } from '../support/guards.js';
import { mtrgen, project } from '../support/project.js';
import { describeShared, SHARED } from '../support/shared.js';

/** The default plan, once it is seen to keep every guard. */
function guardedPlan(name) {
  const file = join(SHARED, 'bench', name, 'inventory.yaml');
  const plan = JSON.parse(mtrgen(['plan', file, '--json'], { cwd: project() }).stdout);
  const metrics = byClass((each) => Int32Array.from(plan.links, ({ metric }) => metric[each]));
  const names = plan.routers.map((router) => router.name);
  const waves = plan.rollout.waves.map((wave) => wave.map((router) => names.indexOf(router)));
  expect(brokenGuards(problemOf(loadInventory(file).network), metrics, waves)).toEqual([]);
  return plan;
}

describeShared('default plans for the benchmark networks keep every guard', () => {
  test.each(['abilene', 'geant2009'])('%s gains tenfold in low cost', (name) => {
    const { cost, current } = guardedPlan(name);
    expect(cost.low).toBeLessThan(current.cost.low / 10);
  });

  test.each(['goodnet', 'iij', 'rediris'])('%s keeps most of the unguarded gain, with fewer changes', (name) => {
    const { current, unguarded } = JSON.parse(readFileSync(join(SHARED, 'bench/live/unguarded.json'), 'utf8'))[name];
    const { cost, changes } = guardedPlan(join('live', name));
    expect((current.low - cost.low) / (current.low - unguarded.low)).toBeGreaterThan(0.6);
    expect(changes.high + changes.low).toBeLessThan(unguarded.changes.high + unguarded.changes.low);
  });
});
