import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { error, InputError } from '../network/diagnostics.ts';
import { listOf } from '../network/wording.ts';

const PACKAGES = { bird: 'bird2', birdc: 'bird2', ip: 'iproute2', tc: 'iproute2', nft: 'nftables', python3: 'python3' };
type Program = keyof typeof PACKAGES;

/** Programs that are started at once. They mostly wait on the kernel. */
const AT_ONCE = 6;

export function labFault(message: string, hint?: string): InputError {
  return new InputError(error('lab', message, { hint }));
}

/** The system's folders go first: a version manager's python3 may not be there for Ansible. */
export function pathOf(program: Program): string {
  const folders = ['/usr/sbin', '/usr/bin', '/sbin', ...(process.env.PATH ?? '').split(delimiter)];
  return folders.map((folder) => join(folder, program)).find((path) => existsSync(path)) ?? program;
}

export function run(program: Program, args: readonly string[], input = ''): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(pathOf(program), args, { maxBuffer: 2 ** 28, timeout: 600_000 }, (cause, stdout, stderr) => {
      if (cause)
        reject(labFault(`The lab stopped: ${stderr.trim().replace(/\s+/g, ' ').slice(0, 600) || cause.message}`));
      else resolve(stdout);
    });
    // A program that ends without reading its input says why through its exit code.
    child.stdin?.on('error', () => {}).end(input);
  });
}

/** After a failure it starts nothing more, and waits for what is running, so that clean-up has the field to itself. */
export async function inParallel<T, R>(items: readonly T[], job: (item: T, index: number) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  const faults: unknown[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < items.length && faults.length === 0) {
      const index = next++;
      try {
        results[index] = await job(items[index], index);
      } catch (cause) {
        faults.push(cause);
      }
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  if (faults.length > 0) throw faults[0];
  return results;
}

export function checkRequirements(): void {
  if (process.platform !== 'linux') {
    throw labFault('The lab needs Linux, for its network namespaces.', 'Run it in a Linux virtual machine.');
  }
  const missing = (Object.keys(PACKAGES) as Program[]).filter((program) => pathOf(program) === program);
  const needs = [...(process.geteuid?.() === 0 ? [] : ['root']), ...missing];
  if (needs.length === 0) return;
  const packages = [...new Set(missing.map((program) => PACKAGES[program]))].join(' ');
  const hint = packages
    ? `On Debian or Ubuntu: apt-get install ${packages}`
    : 'It creates network namespaces: run it with sudo.';
  throw labFault(`The lab needs ${listOf(needs, 8)}.`, hint);
}
