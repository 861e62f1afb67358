import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { project, ROOT } from '../support/project.js';

const TRIANGLE = `defaults: { capacity: 900M }
routers: { a: {}, b: {}, c: {} }
links: [{ endpoints: [a, b] }, { endpoints: [b, c] }, { endpoints: [a, c] }]
traffic:
  high: [{ from: a, to: c, rate: 300 }]
  low: [{ from: a, to: c, rate: 600 }]
`;

function bench(script, ...args) {
  return spawnSync(process.execPath, ['--import', 'tsx', `bench/${script}.ts`, ...args], {
    cwd: ROOT,
    encoding: 'utf8',
  });
}

test('the comparison plans each inventory both ways and sets the default against the reference', () => {
  const reference = { triangle: { paper: { high: 300, low: 2200, budgetShare: 1, cppSeconds: 100 } } };
  const folder = project({ 'triangle/inventory.yaml': TRIANGLE, 'reference.json': JSON.stringify(reference) });
  const { status, stdout, stderr } = bench('compare', folder, '--effort', 'quick');
  expect(status, stderr).toBe(0);
  for (const algorithm of ['default', 'paper']) {
    expect(stdout).toMatch(
      new RegExp(`triangle \\| ${algorithm} \\| 300 \\| 0.00% \\| 1,100 \\| 0.00% .* [1-9]\\d+ \\|\n`),
    );
  }
  expect(stdout).toContain('| triangle | 1.0000 | 0.5000 |');
});

test('a folder with no inventories is refused by name', () => {
  const folder = project();
  expect(bench('compare', folder)).toMatchObject({ status: 1, stderr: expect.stringContaining(`${folder} holds no`) });
});
