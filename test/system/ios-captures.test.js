import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ios } from '../../src/platforms/ios/index.ts';
import { parse, refusal, step, target } from '../support/ios.js';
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
    const { commands, undo, undone } = step(config, target({ links, process: ports[0].ospf.process }));
    expect(undone.text).toBe(config.text);
    expect(commands + undo).not.toContain('SECRET-CANARY');
  });

  test('none passes for whole when it is cut short', () => {
    const rows = read('mixed-areas/a01.cfg').trimEnd().split('\n');
    for (let kept = 0; kept < rows.length; kept++) refusal(rows.slice(0, kept).join('\n'));
  });
});
