import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, readTree } from './support/project.js';

const LAYERS = ['index.ts', 'cli', 'lab', 'output', 'plan', 'inventory', 'platforms', 'optimize', 'routing', 'network'];
const sources = Object.entries(readTree(join(ROOT, 'src')));

test('imports point down the layers', () => {
  const depth = (file) => LAYERS.indexOf(file.split('/')[0]);
  const imports = sources.flatMap(([file, text]) =>
    [...text.matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, path]) => [file, join(dirname(file), path)]),
  );
  expect(imports.length).toBeGreaterThan(sources.length);
  expect(imports.filter(([file, target]) => depth(file) < 0 || depth(target) < depth(file))).toEqual([]);
});
