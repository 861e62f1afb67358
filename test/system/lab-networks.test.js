import { join } from 'node:path';
import { test } from 'vitest';
import { launch } from '../support/lab.js';
import { BIN } from '../support/project.js';
import { describeShared, SHARED } from '../support/shared.js';

describeShared('mtrgen lab on real backbones', () => {
  test.concurrent.for([
    ['abilene', 12, 'chinng:iplsng'],
    ['geant2009', 34, 'de1:nl1'],
  ])(
    '%s: every next hop is as predicted after every wave, and with a link down',
    async ([name, routers, link], { expect }) => {
      const args = [
        'lab',
        join(SHARED, 'bench', name, 'inventory.yaml'),
        '--effort',
        'quick',
        '--fail',
        link,
        '--json',
      ];
      const { status, stdout, stderr } = await launch(process.execPath, [BIN, ...args]).done;
      expect(status, stderr + stdout.slice(-3000)).toBe(0);
      const { checks } = JSON.parse(stdout);
      expect(checks.map(({ title }) => title).join('; ')).toMatch(
        /^start; topology; classify; (metrics[^;]*; )+\w+:\w+ down$/,
      );
      const both = 2 * routers * (routers - 1);
      for (const check of checks.slice(1))
        expect(check).toMatchObject({ compared: both, mismatches: [], traced: both, astray: [] });
      const [marked, unmarked] = checks.at(-1).example;
      expect(marked.path).not.toEqual(unmarked.path);
    },
  );
});
