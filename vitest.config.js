import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    projects: [
      { test: { name: 'unit', include: ['test/**/*.test.js'], exclude: ['test/system/**'], testTimeout: 120_000 } },
      { test: { name: 'system', include: ['test/system/**/*.test.js'], testTimeout: 400_000, hookTimeout: 200_000 } },
    ],
    maxWorkers: 2,
  },
});
