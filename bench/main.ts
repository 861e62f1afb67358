import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, userPath } from './run.ts';

/** The README's figures, from generated networks. */
const HEADLINES = [
  ['guards', '--no-time'],
  ['estimate', '--effort', 'quick', '--routers', '0'],
  ['scaling', '--plain'],
];

const args = process.argv.slice(2);
const hasFolder = args.some((arg) => statSync(userPath(arg), { throwIfNoEntry: false })?.isDirectory());
for (const [script, ...own] of hasFolder ? [['compare']] : HEADLINES) {
  const words = [...process.execArgv, join(ROOT, `bench/${script}.ts`), ...own, ...args];
  const { status } = spawnSync(process.execPath, words, { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
