import { expect, test } from 'vitest';
import { junos } from '../../../src/platforms/junos/index.ts';
import { OSPF, parse } from './support.js';

const AT = `${OSPF} ge-0/0/0.0`;
const EXPORT = 'routing-options forwarding-table export';
const area = (body) => `protocols {\n  ospf {\n    area 0 {\n${body}    }\n  }\n}\n`;
const table = (list) => `routing-options {\n  forwarding-table {\n    export ${list}; # ours\n  }\n}\n`;

test.each([
  ['an entry outlives its last setting', `set ${AT} metric 5\n`, `delete ${AT} metric`, `set ${AT}\n`],
  [
    'the same in curly form',
    area('      interface ge-0/0/0 {\n        metric 5;\n      }\n'),
    `delete ${AT} metric`,
    area('      interface ge-0/0/0;\n'),
  ],
  [
    'a comment keeps its block open',
    area('      interface ge-0/0/0 {\n        /* why */\n        metric 5;\n      }\n'),
    `delete ${AT} metric`,
    area('      interface ge-0/0/0 {\n        /* why */\n      }\n'),
  ],
  [
    'one of two statements on a line goes',
    `set ${AT} metric 5 passive\n`,
    `delete ${AT} metric`,
    `set ${AT} passive\n`,
  ],
  [
    'the first of two on a line changes',
    `set ${AT} metric 5 passive\n`,
    `set ${AT} metric 6`,
    `set ${AT} metric 6\nset ${AT} passive\n`,
  ],
  ['a delete matches whole words', `set ${AT}\nset ${OSPF} ge-0/0/0.01\n`, `delete ${AT}`, `set ${OSPF} ge-0/0/0.01\n`],
  [
    'a delete takes the deactivation with it',
    `set ${OSPF} lo0.0\nset ${AT}\ndeactivate ${AT}\n`,
    `delete ${AT}`,
    `set ${OSPF} lo0.0\n`,
  ],
  [
    'deactivate follows the statement',
    `set ${AT} metric 5\nset ${AT} passive\n`,
    `deactivate ${AT} metric\ndeactivate ${AT} metric`,
    `set ${AT} metric 5\ndeactivate ${AT} metric\nset ${AT} passive\n`,
  ],
  [
    'deactivate tags a block or a statement',
    area('      interface ge-0/0/0 {\n        metric 5;\n      }\n'),
    `deactivate ${AT} metric\ndeactivate ${AT}`,
    area('      inactive: interface ge-0/0/0 {\n        inactive: metric 5;\n      }\n'),
  ],
  ['set appends to a list', table('A'), `set ${EXPORT} B`, table('[ A B ]')],
  ['insert reorders it', table('[ A B C ]'), `insert ${EXPORT} C before B`, table('[ A C B ]')],
  [
    'insert in set form',
    `# head\nset ${EXPORT} A\nset ${EXPORT} B\n`,
    `insert ${EXPORT} B before A`,
    `# head\nset ${EXPORT} B\nset ${EXPORT} A\n`,
  ],
  ['a list of one has no brackets', table('[ A B ]'), `delete ${EXPORT} A`, table('B')],
  ['empty sections go', `system { host-name r1; }\n${table('A')}`, `delete ${EXPORT} A`, 'system { host-name r1; }\n'],
])('%s', (_, before, commands, after) => {
  expect(junos.apply(parse(before), commands).text).toBe(after);
});

test.each(['rename a to b', `insert ${EXPORT} B before A`])('refuses %s', (command) => {
  expect(() => junos.apply(parse(table('A')), command)).toThrow(
    'commands for r1.conf:1: This command cannot be applied',
  );
});
