import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SECRET } from '../../support/bird.js';
import { mtrgen, project, readTree } from '../../support/project.js';

const INVENTORY = `defaults: { platform: bird, capacity: 900M }
routers: { a: { edge: [lan0] }, b: {}, c: {} }
links:
  - { endpoints: ["a:eth1", "b:eth1"] }
  - { endpoints: ["b:eth2", "c:eth1"] }
  - { endpoints: ["a:eth2", "c:eth2"] }
traffic:
  high: [{ from: a, to: c, rate: 300 }]
  low: [{ from: a, to: c, rate: 600 }]
`;

const plainConfig = (id) => `router id 192.0.2.${id};
protocol device { }
protocol kernel { ipv4 { export all; }; }
protocol ospf {
  area 0 {
    interface "eth*" { type ptp; authentication cryptographic; password "${SECRET}"; };
  };
}
`;

function plan(cwd, ...args) {
  return mtrgen(['plan', 'net.yaml', '--effort', 'quick', '--detailed-exitcode', ...args], { cwd });
}

test('plain copies of bird.conf plan, and their passwords reach only the predicted configs', () => {
  const configs = Object.fromEntries(
    ['a', 'b', 'c'].map((name, index) => [`saved/${name}.conf`, plainConfig(index + 1)]),
  );
  const cwd = project({ 'net.yaml': INVENTORY, ...configs });
  const first = plan(cwd, '--current', 'saved', '--out', 'plan', '--predict', 'after');
  expect(first.status, first.stderr).toBe(2);
  expect(first.stderr).toContain('[bird-include]');
  expect([first.stdout, first.stderr, ...Object.values(readTree(join(cwd, 'plan')))].join()).not.toContain(SECRET);
  expect(readTree(join(cwd, 'after'))['a.conf'].split('MTRGEN_high')[1].split(SECRET)).toHaveLength(3);
  expect(plan(cwd, '--current', 'after', '--out', 'again').status).toBe(0);
  expect(mtrgen(['check', 'plan', '--current', 'after'], { cwd }).status).toBe(0);
});

test.each(['', ', new: true'])('with no saved configs, the intended ones leave nothing to change (%s)', (more) => {
  const cwd = project({ 'net.yaml': INVENTORY.replace('900M', `900M${more}`) });
  expect(plan(cwd, '--out', 'plan').status).toBe(2);
  const again = plan(cwd, '--current', 'plan/configs', '--out', 'again');
  expect(again.status, again.stderr + again.stdout).toBe(0);
});
