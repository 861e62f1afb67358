import { spawnSync } from 'node:child_process';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replaceFolders } from '../../src/output/folder.ts';
import { project, readTree } from '../support/project.js';

const folder = (path, files, more) => ({ path, kind: 'plan', files: new Map(Object.entries(files)), ...more });
const write = (path, files, more) => replaceFolders([folder(path, files, more)]);

test('a plan replaces the one before it whole', () => {
  const root = project();
  write(join(root, 'out'), { 'plan.json': 'old', 'diffs/a.diff': 'old' });
  expect(write(join(root, 'out'), { 'plan.json': 'new' })).toEqual([]);
  expect(readTree(root)).toEqual({ 'out/.mtrgen': expect.any(String), 'out/plan.json': 'new' });
});

test.each([
  ['a folder of the user', { 'out/plan.json': 'mine' }],
  ['a file', { out: 'mine' }],
  ['a folder with a broken manifest', { 'out/.mtrgen': 'null', 'out/notes': 'mine' }],
])('%s is left alone', (_, files) => {
  const root = project(files);
  expect(() => write(join(root, 'out'), { 'plan.json': 'new' })).toThrow('not a plan that mtrgen wrote');
  expect(readTree(root)).toEqual(files);
});

test.each([
  ['push-started', 'pushed'],
  ['notes.txt', 'kept'],
  ['plan.json', 'kept'],
])('a folder in which %s was written since is moved aside, each time', (file, suffix) => {
  const out = join(project(), 'out');
  write(out, { 'plan.json': '0', rollback: '0' });
  for (const round of [1, 2]) {
    writeFileSync(join(out, file), 'mine');
    const [{ message }] = write(out, { 'plan.json': `${round}`, rollback: `${round}` });
    expect(message).toContain(`out.${suffix}-${round}`);
    expect(readTree(`${out}.${suffix}-${round}`)).toMatchObject({ [file]: 'mine', rollback: `${round - 1}` });
    expect(existsSync(join(out, 'push-started'))).toBe(false);
  }
});

test("Python's cache, which a dry run of the playbooks leaves, is no reason to keep a folder", () => {
  const out = join(project(), 'out');
  write(out, { 'plan.json': '0' });
  mkdirSync(join(out, '__pycache__'));
  writeFileSync(join(out, '__pycache__/plugin.pyc'), '');
  expect(write(out, { 'plan.json': '1' })).toEqual([]);
});

test('a write that fails partway leaves every earlier folder whole, and nothing else', () => {
  const root = project();
  const [out, predict] = [join(root, 'out'), join(root, 'predict')];
  replaceFolders([folder(out, { a: 'old' }), folder(predict, { a: 'old' })]);
  const before = readTree(root);
  expect(() =>
    replaceFolders([folder(out, { a: 'new' }), folder(predict, { a: 'new', 'a/b': 'under a file' })]),
  ).toThrow('Cannot write');
  expect(readTree(root)).toEqual(before);
  expect(readdirSync(root).sort()).toEqual(['out', 'predict']);
});

test('no file can be written outside the folder', () => {
  const root = project();
  expect(() => write(join(root, 'out'), { '../escape': '' })).toThrow('outside');
  expect(readdirSync(root)).toEqual([]);
});

test('a link to the folder stays a link, and secret files are private', () => {
  const root = project();
  write(join(root, 'real'), { a: 'old' });
  symlinkSync('real', join(root, 'out'));
  write(join(root, 'out'), { a: 'new' }, { secret: () => true });
  expect(lstatSync(join(root, 'out')).isSymbolicLink()).toBe(true);
  expect(readTree(join(root, 'real')).a).toBe('new');
  expect(statSync(join(root, 'real/a')).mode & 0o777).toBe(0o600);
});

test('the plan of another inventory with the same name is kept', () => {
  const out = join(project(), 'out');
  write(out, { 'plan.json': 'east' }, { source: '../east/inventory.yaml' });
  expect(write(out, { 'plan.json': 'east again' }, { source: '../east/inventory.yaml' })).toEqual([]);
  const [{ message }] = write(out, { 'plan.json': 'west' }, { source: '../west/inventory.yaml' });
  expect(message).toMatch(/out\.kept-1\. It was planned from .*east\/inventory\.yaml/);
  expect(readTree(`${out}.kept-1`)['plan.json']).toBe('east again');
});

test("what a killed run left is removed, but not a running one's", () => {
  const [dead, alive] = [spawnSync(process.execPath, ['-v']).pid, process.ppid];
  const names = [`.out.writing-${dead}`, `.old.writing-${dead}`, `.out.writing-${alive}`, `.other.writing-${dead}`];
  const root = project(Object.fromEntries(names.map((name) => [`${name}/a.cfg`, 'secret'])));
  utimesSync(join(root, names[1]), 0, 0);
  write(join(root, 'out'), { 'plan.json': '' });
  expect(readdirSync(root).sort()).toEqual([...names.slice(2), 'out'].sort());
});
