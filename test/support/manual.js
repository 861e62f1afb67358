import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { project, ROOT } from './project.js';

/** As a user's shell has it: without what "npm run" adds, which would point npm back at this project. */
const USER_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_|INIT_CWD$|NODE_ENV$|VITEST)/.test(name)),
);

export const NPM_ENV = { ...USER_ENV, npm_config_prefer_offline: 'true' };

/** The lines of a page's `sh` blocks. */
export function commandsIn(page) {
  const blocks = [...readFileSync(join(ROOT, page), 'utf8').matchAll(/^```sh\n(.*?)^```/gms)];
  return blocks.flatMap(([, block]) => block.trim().split('\n'));
}

/** A git repository of the project's files as they stand, with nothing installed or built. */
export function freshClone() {
  const clone = project();
  const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8' });
  const files = git(ROOT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0').filter(Boolean);
  for (const file of files) if (existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(clone, file));
  git(clone, 'init', '-q');
  git(clone, 'add', '-A');
  git(clone, '-c', 'user.name=test', '-c', 'user.email=test@example.net', 'commit', '-qm', 'Test');
  return clone;
}
