import { expect, test } from 'vitest';
import { inOrderOf, wavesOf } from '../../src/lab/rehearse.ts';

const stage = (name, ...waves) => ({ name, waves: waves.map((routers) => ({ routers })) });

test("the lab takes the real plan's waves, and its own where other routers move", () => {
  const steps = ['topology', 'metrics'].map((name) => ({ stage: name, commands: name }));
  const lab = {
    routers: ['a', 'b'].map((name) => ({ name, steps })),
    rollout: { stages: [stage('topology', ['a', 'b']), stage('metrics', ['a'], ['b'])] },
  };
  const real = { stages: [stage('topology', ['a']), stage('metrics', ['b'], ['a'])] };
  expect(wavesOf(inOrderOf(real, lab)).map(({ title, files }) => `${title}: ${[...files.keys()]}`)).toEqual([
    'topology: a,b',
    'metrics, wave 1 of 2: b',
    'metrics, wave 2 of 2: a',
  ]);
});
