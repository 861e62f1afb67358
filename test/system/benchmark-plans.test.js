import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadInventory } from '../../src/inventory/load.ts';
import { Random } from '../../src/network/random.ts';
import { evaluate } from '../../src/routing/evaluate.ts';
import { modelOf } from '../../src/routing/graph.ts';
import { mtrgen, project } from '../support/project.js';
import { describeShared, SHARED } from '../support/shared.js';

describeShared('plans for the benchmark networks', () => {
  test.each(['abilene', 'geant2009'])('%s gains tenfold in low cost, and no part of a wave congests', (name) => {
    const file = join(SHARED, 'bench', name, 'inventory.yaml');
    const { links, rollout, cost, current, maxUtilization } = JSON.parse(
      mtrgen(['plan', file, '--json'], { cwd: project() }).stdout,
    );
    expect(cost.low).toBeLessThan(current.cost.low / 10);

    const model = modelOf(loadInventory(file).network);
    const random = new Random(5);
    expect(rollout.waves.length).toBeGreaterThan(1);
    for (const [index, wave] of rollout.waves.entries()) {
      for (let sample = 0; sample < 60; sample++) {
        const moved = [...rollout.waves.slice(0, index).flat(), ...wave.filter(() => random.next() < 0.5)];
        const mix = (key) =>
          Int32Array.from(links, (link) => (moved.includes(link.from) ? link.metric : link.current)[key]);
        const peak = evaluate(model, { high: mix('high'), low: mix('low') }).score.maxUtilization;
        expect(peak).toBeLessThanOrEqual(1.02 * Math.max(current.maxUtilization, maxUtilization));
      }
    }
  });
});
