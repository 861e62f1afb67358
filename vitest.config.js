import { basename, dirname } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** Started first, in this order, so that none of them is left running alone at the end. */
const LONGEST = [
  'lab-routes',
  'ansible-deploy',
  'tutorial',
  'lab-one-topology',
  'ansible-faults',
  'counters',
  'lab-ansible',
  'junos-backups',
  'lab-networks',
  'lab-areas',
  'lab-command',
  'bird-router',
  'ansible-files',
  'plan',
  'combinations',
];

/** These replace a module, which must not outlast them. */
const MOCKING = ['test/lab/requirements.test.js'];

class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => [...LONGEST, basename(moduleId, '.test.js')].indexOf(basename(moduleId, '.test.js'));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    sequence: { sequencer: LongestFirst },
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.js'],
          exclude: ['test/system/**', ...MOCKING],
          testTimeout: 120_000,
          maxWorkers: 2,
          // Loading the source afresh for each file would take a large part of the run.
          isolate: false,
        },
      },
      { test: { name: 'unit-mocking', include: MOCKING, maxWorkers: 2 } },
      {
        test: {
          name: 'system',
          include: ['test/system/**/*.test.js'],
          testTimeout: 900_000,
          hookTimeout: 200_000,
          // The labs start Python thousands of times, and a version manager's wrapper takes ten times as long to start.
          env: { PATH: `${dirname(process.execPath)}:/usr/bin:${process.env.PATH}` },
          // More than there are cores, because the labs mostly wait for OSPF.
          maxWorkers: 4,
          sequence: { groupOrder: 1 },
        },
      },
    ],
  },
});
