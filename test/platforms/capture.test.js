import { expect, test } from 'vitest';
import { cleanLine, isCliError, typedAtPrompt } from '../../src/platforms/capture.ts';

const back = (count) => '\b'.repeat(count);

test.each([
  [` --More-- ${back(9)}        ${back(9)} ip ospf cost 5`, ' ip ospf cost 5', true],
  [` --More-- ${back(10)}  class A`, '  class A', true],
  ['---(more 40%)---\r                \r    metric 5;', '    metric 5;', true],
  ['\x1b[7m--More--\x1b[m\x1b[8D\x1b[K shutdown', ' shutdown', true],
  [' --More-- ', '', true],
  [' --More--          shutdown', '         shutdown', false],
  ['r1#shw\bow run', 'r1#show run', true],
  ['\x1b[32mend\x1b[0m\r\0', 'end', true],
  [' description see --More--', ' description see --More--', true],
])('cleans %j', (raw, text, exact) => expect(cleanLine(raw)).toEqual({ text, exact }));

test.each([
  ['core-1.ams#show run', 'show run'],
  ['r1(config-if)#', ''],
  ['ops@r1> show configuration', 'show configuration'],
  [' description uplink#2', null],
  ['hostname r1#', null],
  ['## Last commit', null],
])('reads the prompt in %j', (line, typed) => expect(typedAtPrompt(line)).toBe(typed));

test.each([
  ["% Invalid input detected at '^' marker.", true],
  ['Command authorization failed.', true],
  ['error: permission denied', true],
  ['errdisable recovery cause all', false],
  [' description error: none', false],
])('tells whether %j is an error', (line, refused) => expect(isCliError(line)).toBe(refused));
