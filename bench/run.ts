import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command, Option } from 'commander';
import { EFFORTS } from '../src/optimize/problem.ts';
import type { Plan } from '../src/plan/types.ts';
import { fillSections } from './markdown.ts';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

export interface Measured {
  plan: Plan;
  seconds: number;
  cpuSeconds: number;
  peakMiB: number;
}

/** npm runs scripts from the package's folder, but a path on its command line is meant from the user's. */
export function userPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '', path);
}

/** A benchmark's command line, with the options that all of them pass on to `plan`. */
export function benchmark(script: string, description: string): Command {
  return new Command(`npm run ${script} --`)
    .description(description)
    .addOption(new Option('--effort <level>', 'how long to search').choices(EFFORTS).default('normal'))
    .option('--seed <n>', 'seed of the search', '1')
    .option('--write', 'also put the tables into docs/benchmarks.md');
}

/** Prints a benchmark's Markdown, and with `--write` replaces its section of the page. */
export function publish(command: Command, section: string, blocks: string[]): void {
  const markdown = blocks.map((block) => `${block.trimEnd()}\n`).join('\n');
  console.log(markdown);
  if (!command.opts().write) return;
  const page = join(ROOT, 'docs/benchmarks.md');
  writeFileSync(page, fillSections(readFileSync(page, 'utf8'), { [section]: markdown }));
}

export function searchFlags(command: Command): string[] {
  const { effort, seed } = command.opts<{ effort: string; seed: string }>();
  return ['--effort', effort, '--seed', seed];
}

/** For the benchmarks of the optimum itself. */
export function unguardedFlags(command: Command): string[] {
  return [...searchFlags(command), '--unguarded'];
}

export function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

/** A new folder that is removed when the benchmark ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'mtrgen-bench-'));
  process.setMaxListeners(0).on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs the `plan` command that is built under `root`, in a process of its own, from start-up to the last file written. */
export function measurePlan(inventory: string, flags: string[], root = ROOT): Measured {
  const out = join(scratchFolder(), 'plan');
  const node = ['--import', new URL('usage.js', import.meta.url).href, join(root, 'dist/cli/main.js')];
  console.error(['plan', inventory, ...flags].join(' '));
  const began = performance.now();
  const { status, stderr, output, error } = spawnSync(
    process.execPath,
    [...node, 'plan', inventory, '--out', out, ...flags],
    {
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    },
  );
  const seconds = (performance.now() - began) / 1000;
  if (status !== 0) fail(`${inventory} did not plan:\n${error?.message ?? stderr}`);
  return { plan: JSON.parse(readFileSync(join(out, 'plan.json'), 'utf8')), seconds, ...JSON.parse(output[3] ?? '') };
}
