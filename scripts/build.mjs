import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';

// Scripts that run outside the package, each as one file with no imports.
const BUNDLES = [
  {
    entryPoints: ['src/output/ansible/rollout/main.ts'],
    outfile: 'dist/bundles/rollout.mjs',
    platform: 'node',
    format: 'esm',
    minify: true,
  },
];

rmSync('dist', { recursive: true, force: true });
const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
const compiled = spawnSync(process.execPath, [join(typescript, 'bin/tsc'), '-p', 'tsconfig.build.json'], {
  stdio: 'inherit',
});
for (const bundle of BUNDLES) buildSync({ bundle: true, logLevel: 'warning', ...bundle });
chmodSync('dist/cli/main.js', 0o755);
process.exitCode = compiled.status ?? 1;
