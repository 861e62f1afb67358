import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROUTE_KINDS } from '../../src/network/model.ts';
import { Random } from '../../src/network/random.ts';
import { ios } from '../../src/platforms/ios/index.ts';
import { CANARY } from '../support/configs.js';
import { parse, refusal, step, target } from '../support/ios.js';
import { expectLaws, expectSurvival, randomMetrics } from '../support/laws.js';
import { mtrgen, project, readTree } from '../support/project.js';
import { describeShared, SHARED } from '../support/shared.js';

describeShared('configs captured from IOS routers', () => {
  const folder = join(SHARED, 'data/configs');
  const read = (file) => readFileSync(join(folder, file), 'latin1');
  const files = readdirSync(folder, { recursive: true }).filter((file) => /\.(cfg|conf|set)$/.test(file));
  const isIos = (file) => /^ios-|^mixed-areas.*cfg$|c_csr/.test(file);

  test('are told from Junos', () => {
    expect(files.filter((file) => ios.recognises(read(file)))).toEqual(files.filter(isIos));
  });

  test('NX-OS is refused by name', () => expect(refusal(read('ios-assorted/R5-nxos.cfg')).message).toMatch(/NX-OS/));

  test.each(files.filter((file) => isIos(file) && !/nxos|dept|R7/.test(file)))('%s changes and comes back', (file) => {
    const config = parse(read(file));
    const ports = config.facts.interfaces.filter(({ kind, ospf }) => kind === 'link' && ospf);
    const links = Object.fromEntries(ports.map(({ name }, index) => [name, [7 + index, 3]]));
    const { commands, undo, undone, diagnostics } = step(config, target({ links, process: ports[0].ospf.process }));
    expect(undone.text).toBe(config.text);
    expect(diagnostics.filter(({ message }) => message.includes('not a statement'))).toEqual([]);
    expect(commands + undo).not.toContain(CANARY);
  });

  test.each(files.filter((file) => isIos(file) && !/nxos|dept|R7/.test(file)))('%s carries its routes', (file) => {
    const config = parse(read(file));
    const { process } = config.facts.interfaces.find(({ ospf }) => ospf).ospf;
    const plain = target({ links: {}, process, high: { routes: ROUTE_KINDS } });
    const { after, undone, byHand } = step(config, { ...plain, scope: { ...plain.scope, routes: ROUTE_KINDS } });
    expect(undone.text).toBe(config.text);
    const {
      bgp = [],
      statics = [],
      externals = [],
      carried = [],
    } = ios.apply(after, byHand?.commands ?? '').facts.routes ?? {};
    expect(carried).toEqual(ROUTE_KINDS.filter((_, at) => [bgp, statics, externals][at].length > 0));
  });

  test('none passes for whole when it is cut short', () => {
    const rows = read('mixed-areas/a01.cfg').trimEnd().split('\n');
    for (let kept = 0; kept < rows.length; kept++) refusal(rows.slice(0, kept).join('\n'));
  });
});

describeShared('backups of an IOS network with several areas', () => {
  const folder = join(SHARED, 'data/backups/ios-many-areas');

  /** A copy in which every router has secrets, on its OSPF interfaces too. */
  function withSecrets() {
    const secrets = (text) =>
      text
        .replace(/^hostname .*(\r?\n)/m, `$&enable secret 5 ${CANARY}$1`)
        .replace(/^ ip ospf 1 area .*(\r?\n)/gm, `$& ip ospf authentication-key ${CANARY}$1 frobnicate ${CANARY}$1`);
    const read = (file) => secrets(readFileSync(join(folder, file), 'latin1'));
    return project(Object.fromEntries(readdirSync(folder).map((file) => [`backups/${file}`, read(file)])));
  }

  test.each([
    ['', 10, 15],
    ['--router R20', 2, 1],
    ['--area 1', 4, 4],
    ['--area 3', 4, 4],
    ['--area 4', 5, 7],
  ])('import --keep-going %s plans unedited and keeps the three laws', async (flags, routers, links) => {
    const file = join(project(), 'net.yaml');
    const run = mtrgen(['import', 'configs', folder, '--keep-going', '-o', file, ...flags.split(' ').filter(Boolean)]);
    expect(run.status, run.stderr).toBe(0);
    const chooseMetrics = (inventory) => randomMetrics(inventory, new Random(3));
    const { inventory, plan, predicted } = await expectLaws(file, { chooseMetrics });
    expect([plan.routers.length, plan.links.length / 2]).toEqual([routers, links]);
    for (const [name, { text }] of inventory.configs) expectSurvival(text, predicted.get(name).text);
  });

  test('go to two topologies and back to one, with secrets only in the predictions', () => {
    const cwd = withSecrets();
    const commands = [
      ['import configs backups --keep-going -o net.yaml', 0],
      ['plan net.yaml --out plan --predict next --effort quick --detailed-exitcode', 2],
      ['check plan --current backups --before', 0],
      ['check plan --current next', 0],
      ['plan net.yaml --out again --current next --max-changes 0 --detailed-exitcode', 0],
      ['plan net.yaml --out single --current next --predict last --topologies 1 --effort quick --detailed-exitcode', 2],
      ['check single --current last', 0],
    ];
    for (const [command, expected] of commands) {
      const { status, stdout, stderr } = mtrgen(command.split(' '), { cwd });
      expect(status, `${command}\n${stderr}`).toBe(expected);
      expect(stdout + stderr).not.toContain(CANARY);
    }
    const files = Object.entries(readTree(cwd));
    const holders = files.filter(([, text]) => text.includes(CANARY)).map(([path]) => path.split('/')[0]);
    expect([...new Set(holders)].sort()).toEqual(['backups', 'last', 'next']);
    expect(files.filter(([path, text]) => path.startsWith('last/') && /MTRGEN|topology/.test(text))).toEqual([]);
  });
});
