import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { claimFiles, fileForBackup, missingHint, openFolder } from '../../src/inventory/configs/folder.ts';
import { project } from '../support/project.js';

const OSL = { name: 'osl', host: null };
const backup = (hostname, head = '') => `${head}\nhostname ${hostname}\nend\n`;
const folderOf = (files) => project(Object.fromEntries(files.map((file) => [file, backup('osl')])));
const claimOf = (path, router = OSL) => claimFiles(openFolder(path), [router])[0];

/** The live backup, then those that it wins over. */
const FOLDERS = [
  ['osl.example.org', 'osl.old', 'osl.bak', 'osl.orig', 'osl.cfg.1', 'osl.new', 'osl (1).cfg'],
  ['osl.example.org', 'osl.example.org.old', 'osl.pre-upgrade'],
  ['north/osl.cfg', 'osl.cfg.bak', 'archive/osl.cfg', 'north/2019/osl.cfg', 'host_vars/osl.yml'],
  ['osl.cfg', 'north/osl.cfg', 'osl.yml', 'osl_2024-01-31.cfg'],
  ['osl_2024-02-01.txt', 'osl-20240131.conf', '2023-12-31_osl.cfg', 'osl.cfg.2024.01.15'],
  ['osl-2024-02-01T10-30.cfg', 'osl-2024-02-01T09-45.cfg', 'osl-2024-02-01.cfg'],
  ['2024-02-01/osl.cfg', '2024-01-31/osl.cfg', 'osl_2023-05-05.cfg'],
  ['2024/02/01/osl.cfg', '2024/01/31/osl.cfg', '2023/12/31/osl.cfg'],
  ['osl-Feb--1-2024-10-00-01.123-UTC-12', 'osl-Jan-31-2024-11-00-01.456-UTC-9', 'osl_15Dec2023.txt', 'osl.2023-Sep-09'],
  ['osl_1706781600.cfg', 'osl_1706778000.cfg', 'osl_2023-12-31.cfg'],
  ['osl-confg', 'osl-startup.cfg'],
  ['192.0.2.9', 'osl.old'],
  ['device-17/running-config', 'device-17/startup-config'],
];

test.each(FOLDERS)('%s is the live backup beside %s', (live, ...others) => {
  expect(claimOf(folderOf([live, ...others])).file).toBe(live);
});

test.each([
  ['north/osl.cfg', 'south/osl.cfg'],
  ['osl.march', 'osl.example.org'],
  ['osl.old', 'osl.bak'],
  ['osl_01-02-2024.cfg', 'osl_02-01-2024.cfg'],
  ['osl_31-01-2024-11-05.cfg', 'osl_01-02-2024-10-05.cfg'],
  ['osl.cfg', 'osl_config.2024-02-01@10:00:00'],
  ['one.cfg', 'two.cfg'],
])('there is no telling %s from %s, unless the inventory names one', (...files) => {
  const path = folderOf(files);
  expect(claimOf(path)).toMatchObject({ file: null, diagnostics: [{ code: 'ambiguous-config' }] });
  expect(claimOf(path, { ...OSL, configFile: files[1] })).toMatchObject({ file: files[1], diagnostics: [] });
});

test("a name does not win against the router's own word on which is newer", () => {
  const changed = (day) => backup('osl', `! Last configuration change at 09:00:00 UTC Mon ${day} 2024 by ops`);
  const claim = (plain, long) => claimOf(project({ 'osl.cfg': changed(plain), 'osl.example.org': changed(long) }));
  expect(claim('Oct 7', 'Sep 30').file).toBe('osl.cfg');
  expect(claim('Sep 30', 'Oct 7').diagnostics[0].message).toContain('osl.example.org was changed later');
});

test("a lone old copy is read with a warning, and a router's own name marks nothing as old", () => {
  expect(claimOf(folderOf(['osl.old'])).diagnostics).toMatchObject([{ severity: 'warning', code: 'config-chosen' }]);
  for (const name of ['old-town.1', 'sw-20240131']) {
    expect(claimOf(folderOf([`${name}.cfg`]), { name, host: null })).toMatchObject({
      file: `${name}.cfg`,
      diagnostics: [],
    });
  }
});

test('a router that the latest snapshot lacks is read with a warning', () => {
  const claim = (later) => claimOf(project({ '2024-01-31/osl.cfg': backup('osl'), [later]: backup('trd') }));
  expect(claim('2024-02-01/trd.cfg').diagnostics).toMatchObject([
    { severity: 'warning', message: expect.stringContaining('the later 2024-02-01 lacks it') },
  ]);
  expect(claim('trd/2024-02-01/trd.cfg').diagnostics).toEqual([]);
});

test("RANCID's own files are no backups", () => {
  const own = ['core/router.db', 'core/routers.down', 'core/rancid.conf', 'logs/core.20240201.010101'];
  expect(openFolder(folderOf([...own, 'core/configs/osl'])).files).toEqual(['core/configs/osl']);
});

test('a file with no hostname goes by its folder', () => {
  expect(claimOf(project({ 'osl/bird.conf': 'protocol device { }' })).file).toBe('osl/bird.conf');
});

test('plans, predictions, hidden files and links back up are not searched, and the hint says which were there', () => {
  const path = folderOf(['out/plan.json', 'out/configs/osl.cfg', 'next/.mtrgen', 'next/osl.cfg', '.osl.cfg', 'a/b']);
  symlinkSync(path, join(path, 'a/up'));
  symlinkSync('self', join(path, 'self'));
  const folder = openFolder(path);
  expect(folder.files).toEqual(['a/b', 'self']);
  expect(missingHint(folder, OSL)).toMatch(/\.osl\.cfg: hidden[\s\S]*next and out: mtrgen wrote it/);
});

test.each([...FOLDERS, ['osl.old'], ['old/osl.cfg'], ['osl_config.2024-02-01@10:00:00'], ['osl-2099-01-01.cfg']])(
  'a fresh backup wins over %s',
  (...files) => {
    const path = folderOf(files);
    const file = fileForBackup(OSL, claimOf(path), 'cfg', '2024-02-01@12:00:00');
    mkdirSync(dirname(join(path, file)), { recursive: true });
    writeFileSync(join(path, file), backup('osl', '! fresh'));
    expect(readFileSync(join(path, claimOf(path).file), 'utf8')).toContain('fresh');
    if (/2024|old/.test(files[0])) expect(files).not.toContain(file);
  },
);
