// Bundled as ansible/rollout.mjs, so that a stored plan folder needs only Node.js and keeps the parsers that made it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { answer } from './answer.ts';
import { type Answer, Refusal } from './protocol.ts';

function explain(cause: unknown): string[] {
  if (cause instanceof Refusal) return cause.lines;
  // An error from the system names only a file. Any other may quote a config.
  const { syscall, message, name } = cause as NodeJS.ErrnoException;
  return [
    syscall ? message : `rollout.mjs failed with a ${name}: the plan folder is damaged, or this is a bug in mtrgen.`,
  ];
}

let reply: Partial<Answer>;
try {
  const folder = fileURLToPath(new URL('..', import.meta.url));
  const request = JSON.parse(await text(process.stdin));
  reply = answer(folder, JSON.parse(readFileSync(join(folder, 'plan.json'), 'utf8')), request);
} catch (cause) {
  reply = { stop: true, changed: false, say: explain(cause) };
}
// Ansible hides all of a task that is given secrets, so a refusal travels in the answer and not in the exit code.
process.stdout.write(JSON.stringify(reply));
