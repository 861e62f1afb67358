import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { junos } from '../../src/platforms/junos/index.ts';
import { parse, step, TEMPLATES, targetOf } from '../platforms/junos/support.js';
import { describeShared, SHARED } from '../support/shared.js';

describeShared('configs captured from Junos routers', () => {
  const folder = join(SHARED, 'data/configs');
  const read = (file) => readFileSync(join(folder, file), 'utf8');
  const files = readdirSync(folder, { recursive: true }).filter((file) => /\.(?:cfg|conf|set)$/.test(file));
  const captures = files.filter((file) => /^junos|a02|j_vsrx/.test(file));
  const targetFor = ({ facts }) => {
    const links = facts.interfaces.filter(({ kind, ospf }) => kind === 'link' && ospf && !ospf.passive);
    return targetOf({ links: Object.fromEntries(links.map(({ name }, i) => [name, [20 + i, 3 + i]])) });
  };

  test('are told from the other platforms', () => {
    expect(files.filter((file) => junos.recognises(read(file)))).toEqual(captures);
  });

  test.each(captures)('%s changes, comes back byte for byte, and gives away no secret', (file) => {
    const target = targetFor(parse(read(file)));
    const { commands, undo, diagnostics, after, back } = step(read(file), target);
    expect(back.text).toBe(read(file));
    expect(JSON.stringify([commands, undo, diagnostics, junos.owned(after, target.scope)])).not.toContain(
      'SECRET-CANARY',
    );
  });

  test('one router saved in both forms gets one change', () => {
    const [set, curly] = ['set', 'conf'].map((form) => read(`junos-default-topology/dut.${form}`));
    const target = targetFor(parse(set));
    expect(parse(set).facts.interfaces[0].ospf.cost).toBe(100);
    expect(step(curly, target).commands).toBe(step(set, target).commands);
  });

  test.each(captures)('%s holds no statement that has to be named', (file) => {
    const config = parse(read(file));
    const { diagnostics } = junos.change(config, targetFor(config), TEMPLATES);
    expect(diagnostics.filter(({ code }) => code.endsWith('-statement'))).toEqual([]);
  });

  test('a stray brace in a backup is found on its own line', () => {
    const file = '../backups/junos-vendor-finance/p2_ptx10001-36mr.conf';
    expect(read(file).split('\n').slice(234, 237)).toEqual(['    autonomous-system 64512;', '    }', '}']);
    expect(() => parse(read(file))).toThrow('r1.conf:236: The braces do not pair up');
  });
});
