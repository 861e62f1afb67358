import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, readTree } from './support/project.js';

const LAYERS = [
  'index.ts',
  'options.ts',
  'cli',
  'lab',
  'output',
  'plan',
  'inventory',
  'traffic',
  'platforms',
  'optimize',
  'rollout',
  'routing',
  'network',
];
const PLATFORM_LAYERS = ['index.ts', 'change', 'read', 'syntax'];

const sources = Object.entries(readTree(join(ROOT, 'src')));
/** Imports of types count too. */
const imports = sources.flatMap(([file, text]) =>
  [...text.matchAll(/(?:from |import\()'(\.[^']+)'/g)].map(([, path]) => [file, join(dirname(file), path)]),
);

function cyclesIn(edges) {
  const cycles = [];
  const done = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    if (trail.includes(file) || done.has(file)) return;
    for (const [from, to] of edges) if (from === file) visit(to, [...trail, file]);
    done.add(file);
  };
  for (const [file] of edges) visit(file, []);
  return cycles;
}

test('imports point down the layers', () => {
  const depth = (file) => LAYERS.indexOf(file.split('/')[0]);
  expect(imports.length).toBeGreaterThan(sources.length);
  expect(imports.filter(([file, target]) => depth(file) < 0 || depth(target) < depth(file))).toEqual([]);
});

test('within a platform, imports point from change to read to syntax, and into no other platform', () => {
  const place = (file) => /^platforms\/(ios|junos|bird)\/([^/]+)/.exec(file);
  const inside = imports.filter((pair) => pair.every(place));
  const isWrong = (pair) => {
    const [from, to] = pair.map(place);
    const depth = PLATFORM_LAYERS.indexOf(from[2]);
    return from[1] !== to[1] || depth < 0 || PLATFORM_LAYERS.indexOf(to[2]) < depth;
  };
  expect(inside.length).toBeGreaterThan(100);
  expect(inside.filter(isWrong)).toEqual([]);
});

test('no files import each other, directly or by way of others', () => {
  expect(cyclesIn(['ab', 'bc', 'ca', 'cd'])).toEqual(['a → b → c → a']);
  expect(cyclesIn(imports)).toEqual([]);
});
