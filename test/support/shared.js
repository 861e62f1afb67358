import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'vitest';
import { ROOT } from './project.js';

/** Benchmark networks and public data, which are kept beside the project and not in it. */
export const SHARED = join(ROOT, '../shared');

/** A suite that reads that folder, or says that it cannot. The body does not run without it. */
export function describeShared(name, body) {
  if (existsSync(SHARED)) return describe(name, body);
  process.stderr.write(`SKIPPED, ../shared is absent: ${name}\n`);
  return describe.skip(name, (test) => test('needs ../shared'));
}
