import { join } from 'node:path';
import { expect, test } from 'vitest';
import { attempt, filled } from '../support/inventory.js';
import { mtrgen, project, readTree } from '../support/project.js';

const inventory = (group) =>
  filled(
    `links: [{ endpoints: [ams, fra], srlg: &g [${JSON.stringify(group)}] }, { endpoints: [fra, lon], srlg: *g }, [ams, lon]]`,
  );

test("a shared-risk group's name stays text in --fail and in the reports", () => {
  const group = 'AT&T <b>duct</b> | "7": a, b (north)';
  const cwd = project({ 'net.yaml': inventory(group) });
  const failed = mtrgen(['evaluate', 'net.yaml', '--fail', `@${group}`, '--json'], { cwd });
  expect(JSON.parse(failed.stdout).failed).toEqual([`@${group}`]);
  expect(mtrgen(['plan', 'net.yaml', '--effort', 'quick', '--out', 'plan'], { cwd }).status).toBe(0);
  const files = readTree(join(cwd, 'plan'));
  expect(files['report.html']).toContain('AT&amp;T &lt;b&gt;duct');
  const raw = Object.keys(files).filter((file) => files[file].includes('<b>duct'));
  expect(raw).toEqual(['plan.json']);
});

test.each(['a\nb', 'a\x1b[2J', '{{ 6 * 7 }}', '$(id)', '`id`', ' '])('%j cannot name one', (group) => {
  expect(new Set(attempt(inventory(group)).codes)).toEqual(new Set(['invalid-value']));
});
