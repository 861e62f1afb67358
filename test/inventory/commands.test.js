import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filled } from '../support/inventory.js';
import { mtrgen, project, ROOT } from '../support/project.js';

test('init writes a valid inventory, and never over a file', () => {
  const cwd = project({ 'mine.yaml': 'mine' });
  expect(mtrgen(['init', '-o', 'new/net.yaml'], { cwd })).toMatchObject({ status: 0, stdout: '' });
  expect(mtrgen(['init']).stdout).toBe(readFileSync(join(cwd, 'new/net.yaml'), 'utf8'));
  expect(mtrgen(['validate', 'new/net.yaml'], { cwd })).toMatchObject({
    status: 0,
    stdout:
      'new/net.yaml is valid: 4 routers and 5 links.\nTraffic: high 4.5 Gbit/s in 3 demands, low 20 Gbit/s in 4 demands.\n',
    stderr: '',
  });
  expect(mtrgen(['init', '-o', 'mine.yaml'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('exists'),
  });
  expect(readFileSync(join(cwd, 'mine.yaml'), 'utf8')).toBe('mine');
});

test('validate shows the place, the line and a suggestion', () => {
  const cwd = project({ 'net.yaml': filled('links: [[ams, fraa]]') });
  expect(mtrgen(['validate', 'net.yaml'], { cwd })).toMatchObject({
    status: 1,
    stdout: '',
    stderr: `net.yaml:1:15: error: Unknown router "fraa". [unknown-router]
  1 | links: [[ams, fraa]]
    |               ^
  Did you mean "fra"?
`,
  });
});

test("--current replaces the inventory's folder", () => {
  const inventory = join(ROOT, 'inventories/backbone/inventory.yaml');
  const cwd = project({ 'few/lon.set': readFileSync(join(ROOT, 'inventories/backbone/configs/lon.set')) });
  const { status, stderr } = mtrgen(['validate', inventory, '--current', 'few'], { cwd });
  expect(status).toBe(1);
  expect(stderr).toContain('ams has no saved config');
  expect(stderr).not.toContain('lon has no saved config');
});
