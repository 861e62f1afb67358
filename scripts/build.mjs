import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { feature } from 'topojson-client';

// Scripts that run outside the package, each as one file with no imports.
const BUNDLES = [
  {
    entryPoints: ['src/output/ansible/rollout/main.ts'],
    outfile: 'dist/bundles/rollout.mjs',
    platform: 'node',
    format: 'esm',
    minify: true,
  },
  { entryPoints: ['src/output/report/page/main.ts'], outfile: 'dist/bundles/report.js', format: 'iife', minify: true },
];

const require = createRequire(import.meta.url);

rmSync('dist', { recursive: true, force: true });
const typescript = dirname(require.resolve('typescript/package.json'));
const compiled = spawnSync(process.execPath, [join(typescript, 'bin/tsc'), '-p', 'tsconfig.build.json'], {
  stdio: 'inherit',
});
for (const bundle of BUNDLES) buildSync({ bundle: true, logLevel: 'warning', ...bundle });

// Coastlines for the report's map: Natural Earth (public domain), by way of world-atlas.
const atlas = require('world-atlas/land-50m.json');
const rounded = (_, value) => (typeof value === 'number' ? Math.round(value * 1000) / 1000 : value);
writeFileSync('dist/bundles/land.json', JSON.stringify(feature(atlas, atlas.objects.land), rounded));

chmodSync('dist/cli/main.js', 0o755);
process.exitCode = compiled.status ?? 1;
